"""The completion of an axis that the rules object to least: the one whose faults explain a rejection."""

import math

import numpy as np

from selector.loads.builds import Builds
from selector.loads.parts import DRIVE_SLOTS, Parts
from selector.mechanics.numbers import where
from selector.rulebook.evaluation import Evaluator
from selector.rulebook.rules import ordered_slots
from selector.rulebook.tallies import for_each_build, outcomes_of
from selector.search.domains import Domains
from selector.search.solver import is_for_the_solver, solve


def closest(evaluator: Evaluator, parts: Parts, domains: Domains, *, with_loads: bool = True) -> Parts:
    # Kit, gearbox and motor depend on each other. Every other slot depends on the axis alone.
    for slots in (DRIVE_SLOTS, *([slot] for slot in domains if slot not in DRIVE_SLOTS)):
        builds = _best_fitting(evaluator, parts, {slot: domains[slot] for slot in slots if domains.get(slot)})
        parts = builds.completed(parts, _least_faulty(evaluator, parts, builds, with_loads) if builds.count > 1 else 0)
    return parts


def _best_fitting(evaluator: Evaluator, parts: Parts, domains: Domains) -> Builds:
    """The combinations that fit each other, or failing any, all of them."""
    groups = evaluator.groups(parts.axis.variant.family, ordered_slots(("axis", *domains)))
    fits = (
        each for each in groups if is_for_the_solver(each, domains) and all(rule.kind == "fit" for rule in each.rules)
    )
    fitting = solve(parts.axis, tuple(fits), domains, evaluator.setup.strict)
    return fitting if fitting.count else solve(parts.axis, (), domains, False)


def _least_faulty(evaluator: Evaluator, parts: Parts, builds: Builds, with_loads: bool) -> int:
    misfits, unwanted, faults, shortfall = np.zeros((4, builds.count))
    for group in evaluator.groups(parts.axis.variant.family, ordered_slots((*parts.slots, *builds.columns))):
        if builds.columns.keys().isdisjoint(group.slots) or (group.depends_on_load and not with_loads):
            continue
        for rule, outcome, places in outcomes_of(group.rules, group.slots, parts, builds, evaluator.situation):
            is_out = outcome.rules_out(evaluator.setup.strict)
            shortfall -= for_each_build(where(is_out & (outcome.margin < math.inf), outcome.margin, 0), places)
            for counts in (faults, {"fit": misfits, "filter": unwanted}.get(rule.kind)):
                if counts is not None:
                    counts += for_each_build(is_out, places)
    return int(np.lexsort((shortfall, faults, unwanted, misfits))[0])
