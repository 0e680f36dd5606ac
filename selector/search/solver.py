"""The adapter to python-constraint: the parts are its variables, and the rules on their fit are its constraints."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from functools import cache
from itertools import chain, product
from threading import Lock
from typing import Any

import numpy as np
from cachetools import LRUCache, cached
from constraint import Problem

from selector.catalog.model.axes import Axis
from selector.loads.builds import Builds
from selector.loads.load_case import LoadCase
from selector.loads.parts import Parts
from selector.rulebook.checks import apply_rules
from selector.rulebook.evaluation import RuleGroup
from selector.search.domains import Domains

_MOST_ROWS_KEPT = 1_000_000

Groups = tuple[RuleGroup, ...]


def is_for_the_solver(group: RuleGroup, slots: Collection[str]) -> bool:
    """Whether its rules are about the parts of these slots, and are the same for every application."""
    return group.is_fixed and len(group.slots) > 1 and all(slot in slots for slot in group.slots[1:])


def _traits(groups: Groups, slot: str, parts: Parts) -> tuple[Hashable, ...]:
    """All that the rules ask about the part in this slot."""
    case = LoadCase(parts)
    return tuple([each.value(case) for group in groups for each in group.quantities if each.slots == (slot,)])


def _problem_key(axis: Axis, groups: Groups, domains: Domains, strict: bool) -> Hashable:
    choices = tuple([(slot, *parts) for slot, parts in domains.items()])
    return axis.variant.family, _traits(groups, "axis", Parts(axis)), groups, choices, strict


@cached(LRUCache(_MOST_ROWS_KEPT, lambda builds: builds.count + 100), _problem_key, Lock())
def solve(axis: Axis, groups: Groups, domains: Domains, strict: bool) -> Builds:
    """Every way to fill the slots that these fixed rules allow. Axes that take the same kits share the answer."""
    if not all(domains.values()):  # the solver raises on an empty domain
        return Builds.of(domains, np.zeros((0, len(domains)), np.intp))
    if not domains:  # and it finds no solution to a problem without variables
        return Builds({}, {}, 1)
    kinds = {slot: _kinds(axis, groups, slot, parts) for slot, parts in domains.items()}
    problem, unverified = Problem(), set[RuleGroup]()
    for slot, each in kinds.items():
        problem.addVariable(slot, list(each))
    for group in groups:
        problem.addConstraint(_constraint(group, axis, strict, unverified), group.slots[1:])
    rows = (product(*(kinds[slot][solution[slot]] for slot in domains)) for solution in problem.getSolutions())
    builds = Builds.of(domains, np.fromiter(chain(*chain(*rows)), np.intp).reshape(-1, len(domains)))
    builds.may_not_fit = bool(unverified)
    return builds


@cached(LRUCache(256), lambda axis, groups, slot, parts: (axis.variant.family, groups, slot, *parts), Lock())
def _kinds(axis: Axis, groups: Groups, slot: str, parts: Sequence[Any]) -> dict[Any, list[int]]:
    """Parts that the rules cannot tell apart are one value to the solver: the first of them, for the places of all."""
    alike = defaultdict(list)
    for place, part in enumerate(parts):
        alike[_traits(groups, slot, Parts(axis).filled(slot, part))].append(place)
    return {parts[places[0]]: places for places in alike.values()}


def _constraint(group: RuleGroup, axis: Axis, strict: bool, unverified: set[RuleGroup]) -> Callable[..., bool]:
    @cache
    def complies(*parts: Any) -> bool:
        case = LoadCase(Parts(axis, **dict(zip(group.slots[1:], parts, strict=True))))
        checks = apply_rules(group.rules, case)
        if any(check.status == "unverified" for check in checks):
            unverified.add(group)
        return not any(check.rules_out(strict) for check in checks)

    return complies
