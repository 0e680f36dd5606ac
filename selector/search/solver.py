"""The constraint satisfaction problem, solved by python-constraint.

There is one problem for each family of axes and, in a system, for each role and posture. Its variables are the axis,
kit, mounting, plate, support and accessories, over all sizes. Every rule whose inputs are known is a constraint. For a
single axis that includes load, stroke and life, so the solutions are exactly the valid configurations.

Motors and gearboxes come in hundreds. A second, cached problem finds those that fit each kit, and they are joined to
the solutions as columns of a table, on which the rules about them are applied as arrays.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from functools import cache
from itertools import chain, compress, product
from threading import Lock
from typing import Any

import numpy as np
from cachetools import LRUCache, cached
from constraint import Problem

from selector.catalog.model.axes import Axis
from selector.loads.combinations import CombinationTable, product_table
from selector.loads.load_case import LoadCase
from selector.loads.parts import STRUCTURAL_SLOTS, Parts
from selector.rulebook.evaluation import Evaluator
from selector.rulebook.groups import RuleGroup
from selector.rulebook.outcomes import evaluate_rules
from selector.rulebook.verdicts import Verdict
from selector.search.domains import Domains

JOINED_SLOTS = ("gearbox", "motor")
MAX_CACHED_ROWS = 1_000_000

Assignment = dict[str, Any]
"""A solution of the problem: the part in each slot."""
Groups = tuple[RuleGroup, ...]


def solve_family(
    evaluator: Evaluator, groups: Iterable[RuleGroup], domains_by_axis: Mapping[Axis, Domains]
) -> list[Assignment]:
    """Find every way to choose one of a family's axes and fill its slots, apart from motor and gearbox.

    Of these groups of rules, each one that the evaluator can apply, and that names neither of those two, must hold.
    """
    problem = Problem()
    problem.addVariable("axis", list(domains_by_axis))
    slots = [slot for slot in next(iter(domains_by_axis.values())) if slot not in JOINED_SLOTS]
    for slot in slots:
        offered = {axis: frozenset(domains[slot]) for axis, domains in domains_by_axis.items()}
        values = dict.fromkeys(chain.from_iterable(domains[slot] for domains in domains_by_axis.values()))
        if not values:  # the solver raises on an empty domain
            return []
        problem.addVariable(slot, list(values))
        # This goes first, so that the rules are asked only about the parts that are offered for each axis.
        problem.addConstraint(lambda axis, part, offered=offered: part in offered[axis], ("axis", slot))
    for group in groups:
        if evaluator.can_apply(group) and set(group.slots).isdisjoint(JOINED_SLOTS):
            problem.addConstraint(*_rule_constraint(evaluator, group, domains_by_axis))
    if "support" in slots:
        problem.addConstraint(lambda support: _support_complies(evaluator, support), ("support",))
    return list(problem.getSolutions())


def _rule_constraint(
    evaluator: Evaluator, group: RuleGroup, domains_by_axis: Mapping[Axis, Domains]
) -> tuple[Callable[..., bool], list[str]]:
    """Turn a group of rules into a constraint function, and return it with the variables that it takes.

    The first time that it is asked about an axis, it checks all of that axis's kits, say, at once as an array.
    """
    structural_slots = [slot for slot in group.slots if slot in STRUCTURAL_SLOTS]
    column_slots = [slot for slot in group.slots if slot not in STRUCTURAL_SLOTS]
    split = len(structural_slots)

    @cache
    def allowed_with(structure: tuple[Any, ...]) -> set[tuple[Any, ...]]:
        parts = Parts(**dict(zip(structural_slots, structure, strict=True)))
        table = product_table({slot: domains_by_axis[parts.axis][slot] for slot in column_slots})
        complies = table.count > 0 and evaluator.verdict(group, parts, table).complies
        combinations = product(*table.domains.values())
        if isinstance(complies, np.ndarray) and len(complies) > 1:
            return set(compress(combinations, complies.tolist()))
        return set(combinations) if complies else set()

    def holds(*chosen: Any) -> bool:
        return chosen[split:] in allowed_with(chosen[:split])

    return holds, structural_slots + column_slots


def _support_complies(evaluator: Evaluator, support: Axis) -> bool:
    """Tell whether a gantry's support axis meets those of its own rules that can be applied yet."""
    parts = Parts(support)
    groups = filter(evaluator.can_apply, evaluator.groups_for(parts, with_filters=False))
    return all(evaluator.verdict(group, parts).complies for group in groups)


def is_fit_among(group: RuleGroup, slots: Collection[str]) -> bool:
    """Tell whether a group's rules are the same for every application, and only about the axis and these slots."""
    return group.is_fixed and len(group.slots) > 1 and all(slot in slots for slot in group.slots[1:])


def _traits(groups: Groups, slot: str, parts: Parts) -> tuple[Hashable, ...]:
    """Return the values of all quantities that these rules take from the part in this slot."""
    case = LoadCase(parts)
    quantities = (quantity for group in groups for quantity in group.quantities if quantity.slots == (slot,))
    values: list[Any] = [quantity.compute(case) for quantity in quantities]
    return tuple(values)


def _fit_problem_key(axis: Axis, groups: Groups, domains: Domains, strict: bool) -> Hashable:
    """Return a cache key that is equal for all axes which these rules cannot tell apart."""
    choices = tuple([(slot, *parts) for slot, parts in domains.items()])
    return axis.variant.family, _traits(groups, "axis", Parts(axis)), groups, choices, strict


@cached(LRUCache(MAX_CACHED_ROWS, lambda table: table.count + 100), _fit_problem_key, Lock())
def fitting_combinations(axis: Axis, groups: Groups, domains: Domains, strict: bool) -> CombinationTable:
    """Find every way to fill these slots of an axis that these fixed rules allow. The answer is kept for later."""
    if not domains or not all(domains.values()):  # the solver takes no problem without variables or values
        return product_table(domains)
    classes = {slot: _equivalence_classes(axis, groups, slot, parts) for slot, parts in domains.items()}
    problem = Problem()
    verdicts: list[Verdict] = []
    for slot, representatives in classes.items():
        problem.addVariable(slot, list(representatives))
    for group in groups:
        problem.addConstraint(_fit_constraint(group, axis, strict, verdicts), group.slots[1:])
    rows = (product(*(classes[slot][solution[slot]] for slot in domains)) for solution in problem.getSolutions())
    indices = np.fromiter(chain(*chain(*rows)), np.intp).reshape(-1, len(domains))
    has_unverified_fits = any(verdict.unverified for verdict in verdicts)
    return CombinationTable.from_rows(domains, indices, has_unverified_fits=has_unverified_fits)


@cached(LRUCache(256), lambda axis, groups, slot, parts: (axis.variant.family, groups, slot, *parts), Lock())
def _equivalence_classes(axis: Axis, groups: Groups, slot: str, parts: Sequence[Any]) -> dict[Any, list[int]]:
    """Group the parts that these rules cannot tell apart. Map the first of each group to the indices of all in it."""
    by_traits = defaultdict(list)
    for index, part in enumerate(parts):
        by_traits[_traits(groups, slot, Parts(axis).with_part(slot, part))].append(index)
    return {parts[indices[0]]: indices for indices in by_traits.values()}


def _fit_constraint(group: RuleGroup, axis: Axis, strict: bool, verdicts: list[Verdict]) -> Callable[..., bool]:
    """Turn a group of fixed rules into a constraint on one axis's parts, which adds each verdict to `verdicts`."""

    @cache
    def holds(*parts: Any) -> bool:
        case = LoadCase(Parts(axis, **dict(zip(group.slots[1:], parts, strict=True))))
        verdicts.append(Verdict.from_outcomes(evaluate_rules(group.rules, case), strict))
        return bool(verdicts[-1].complies)

    return holds
