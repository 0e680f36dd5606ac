"""The adapter to python-constraint: the parts are its variables, the rules its constraints."""

from collections.abc import Callable
from itertools import product
from operator import itemgetter
from typing import Any

from constraint import Problem

from selector.catalog.axes import Axis
from selector.loads.parts import DRIVE_SLOTS, SLOTS, Parts
from selector.rulebook.evaluation import Evaluator, RuleGroup
from selector.rulebook.rules import ordered_slots
from selector.search.domains import Domains

_EMPTY = dict.fromkeys(SLOTS)
_IN_ORDER = itemgetter(*SLOTS)


def solve(evaluator: Evaluator, axis: Axis, domains: Domains, *, with_loads: bool = True) -> list[Parts]:
    """Every way to complete this axis that the rules allow, in no particular order.

    One problem for each axis makes most constraints unary, and the solver applies those before it searches.
    """
    if not all(domains.values()):  # the solver raises on an empty domain
        return []
    groups = [
        group
        for group in evaluator.groups(axis.variant.family, ordered_slots(("axis", *domains)))
        if with_loads or not group.depends_on_load
    ]
    alone = Parts(axis)
    if not all(evaluator.verdict(group, alone).complies for group in groups if len(group.slots) == 1):
        return []
    if not domains:  # the solver finds no solution to a problem without variables
        return [alone]
    problem = Problem()
    for slot, parts in domains.items():
        problem.addVariable(slot, parts)
    # The groups come with the fits first, so loads are only worked out for parts that fit.
    for group in groups:
        if len(group.slots) > 1:
            problem.addConstraint(_constraint(evaluator, group, axis), group.slots[1:])
    fixed = _EMPTY | {"axis": axis}
    return [Parts._make(_IN_ORDER(fixed | solution)) for solution in problem.getSolutions()]


def _constraint(evaluator: Evaluator, group: RuleGroup, axis: Axis) -> Callable[..., bool]:
    slots = group.slots[1:]

    def complies(*parts: Any) -> bool:
        return evaluator.verdict(group, Parts(axis, **dict(zip(slots, parts, strict=True)))).complies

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
        options = product(*(domains[slot] for slot in slots))
        parts = min((parts._replace(**dict(zip(slots, option, strict=True))) for option in options), key=faults)
    return parts
