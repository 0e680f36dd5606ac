"""The adapter to python-constraint: the parts are its variables, the rules its constraints."""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import product
from typing import Any

from constraint import Problem

from selector.catalog.axes import Axis
from selector.catalog.records import Variant
from selector.loads.load_case import LoadCase
from selector.loads.parts import DRIVE_SLOTS, SLOTS, Parts
from selector.rulebook.checks import apply_rules
from selector.rulebook.evaluation import Evaluator, RuleGroup
from selector.rulebook.rules import ordered_slots
from selector.search.domains import Domains


def solve(evaluator: Evaluator, axis: Axis, domains: Domains, *, with_loads: bool = True) -> list[Parts]:
    """Every way to complete this axis that the rules allow, in no particular order."""
    groups = [
        group
        for group in evaluator.groups(axis.variant.family, ordered_slots(("axis", *domains)))
        if with_loads or not group.depends_on_load
    ]
    alone = Parts(axis)
    if not all(evaluator.verdict(group, alone).complies for group in groups if len(group.slots) == 1):
        return []
    found = _fitting(evaluator, axis, groups, domains)
    for group in groups:
        if len(group.slots) > 1 and not group.is_fixed:
            found = evaluator.passing(group, found)
    return found


def _fitting(evaluator: Evaluator, axis: Axis, groups: list[RuleGroup], domains: Domains) -> list[Parts]:
    """The parts that go together on this axis, by those of the groups that no application changes."""
    fixed = tuple([group for group in groups if group.is_fixed and len(group.slots) > 1])
    choices = tuple([(slot, tuple(parts)) for slot, parts in domains.items()])
    return [Parts(axis, *others) for others in _solved(axis.variant, fixed, choices, evaluator.setup.strict)]


@lru_cache(maxsize=512)
def _solved(
    variant: Variant, groups: tuple[RuleGroup, ...], domains: tuple[tuple[str, tuple[Any, ...]], ...], strict: bool
) -> list[tuple[Any, ...]]:
    """Kept, so that a table's rows and the trials for easings share one solution."""
    if not all(parts for _, parts in domains):  # the solver raises on an empty domain
        return []
    if not domains:  # the solver finds no solution to a problem without variables
        return [()]
    problem, axis = Problem(), Axis(variant, variant.min_stroke_mm)
    for slot, parts in domains:
        problem.addVariable(slot, list(parts))
    for group in groups:
        problem.addConstraint(_constraint(group, axis, strict), group.slots[1:])
    return [tuple(map(solution.get, SLOTS[1:])) for solution in problem.getSolutions()]


def _constraint(group: RuleGroup, axis: Axis, strict: bool) -> Callable[..., bool]:
    @cache
    def complies(*parts: Any) -> bool:
        case = LoadCase(Parts(axis, **dict(zip(group.slots[1:], parts, strict=True))))
        return not any(check.rules_out(strict) for check in apply_rules(group.rules, case))

    return complies


def closest(evaluator: Evaluator, parts: Parts, domains: Domains, *, with_loads: bool = True) -> Parts:
    """The completion that the rules object to least: the one whose faults explain a rejection."""

    def faults(candidate: Parts) -> tuple[int, int, int, float]:
        groups = (group for group in evaluator.groups_of(candidate) if with_loads or not group.depends_on_load)
        verdicts = (evaluator.verdict(group, candidate) for group in groups)
        objections = [check for verdict in verdicts for check in evaluator.objections(verdict.checks)]
        kinds = [check.rule.kind for check in objections]
        return kinds.count("fit"), kinds.count("filter"), len(kinds), -sum(check.margin or 0 for check in objections)

    # Kit, gearbox and motor depend on each other. Every other slot depends on the axis alone.
    together = [slot for slot in DRIVE_SLOTS if domains.get(slot)]
    for slots in (together, *([slot] for slot in domains if slot not in DRIVE_SLOTS and domains[slot])):
        options = _best_fitting(evaluator, parts, {slot: domains[slot] for slot in slots})
        parts = min((parts._replace(**dict(zip(slots, option, strict=True))) for option in options), key=faults)
    return parts


def _best_fitting(evaluator: Evaluator, parts: Parts, domains: Domains) -> list[tuple[Any, ...]]:
    """The combinations that fit each other, or failing any, all of them."""
    groups = evaluator.groups(parts.axis.variant.family, ordered_slots(("axis", *domains)))
    fits = [group for group in groups if all(rule.kind == "fit" for rule in group.rules)]
    fitting = {
        tuple(getattr(each, slot) for slot in domains) for each in _fitting(evaluator, parts.axis, fits, domains)
    }
    options = list(product(*domains.values()))
    return [option for option in options if option in fitting] or options
