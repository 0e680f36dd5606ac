"""Finds the parts for an axis that the rules object to least. Their faults explain why the axis is rejected."""

import math

import numpy as np

from selector.loads.combinations import CombinationTable, product_table
from selector.loads.load_case import LoadCase
from selector.loads.parts import DRIVE_SLOTS, Parts, in_slot_order
from selector.mechanics.arrays import where
from selector.rulebook.evaluation import Evaluator
from selector.rulebook.outcomes import evaluate_rules
from selector.rulebook.verdicts import expand_rows
from selector.search.domains import Domains
from selector.search.solver import fitting_combinations, is_fit_among


def complete_with_fewest_faults(
    evaluator: Evaluator, parts: Parts, domains: Domains, *, with_loads: bool = True
) -> Parts:
    """Fill these slots of an axis with the parts that break the fewest rules. Empty domains are left unfilled."""
    # Kit, gearbox and motor depend on each other. Every other slot depends on the axis alone.
    for slots in (DRIVE_SLOTS, *([slot] for slot in domains if slot not in DRIVE_SLOTS)):
        table = _fitting_or_all(evaluator, parts, {slot: domains[slot] for slot in slots if domains.get(slot)})
        row = _row_with_fewest_faults(evaluator, parts, table, with_loads) if table.count > 1 else 0
        parts = table.complete(parts, row)
    return parts


def _fitting_or_all(evaluator: Evaluator, parts: Parts, domains: Domains) -> CombinationTable:
    """Return the combinations of these domains that fit the axis and each other or, if none does, all of them."""
    groups = evaluator.groups(parts.axis.variant.family, in_slot_order(("axis", *domains)))
    fixed = (group for group in groups if is_fit_among(group, domains))
    fits = tuple(group for group in fixed if all(rule.kind == "fit" for rule in group.rules))
    fitting = fitting_combinations(parts.axis, fits, domains, evaluator.setup.strict)
    return fitting if fitting.count else product_table(domains)


def _row_with_fewest_faults(evaluator: Evaluator, parts: Parts, table: CombinationTable, with_loads: bool) -> int:
    """Return the row with the fewest misfits, then unwanted parts, then faults of any kind, then the least overload."""
    misfits, unwanted, faults, overload = np.zeros((4, table.count))
    counts_by_kind = {"fit": misfits, "filter": unwanted}
    for group in evaluator.groups(parts.axis.variant.family, in_slot_order((*parts.slots, *table.columns))):
        if table.columns.keys().isdisjoint(group.slots) or (group.depends_on_load and not with_loads):
            continue
        if not group.depends_on_load and evaluator.verdict(group, parts, table).complies is True:
            continue
        projection, row_map = table.project(group.slots)
        for outcome in evaluate_rules(group.rules, LoadCase(parts, evaluator.context, projection)):
            is_out = outcome.rules_out(evaluator.setup.strict)
            overload -= expand_rows(where(is_out & (outcome.margin < math.inf), outcome.margin, 0), row_map)
            faults += expand_rows(is_out, row_map)
            if outcome.rule.kind in counts_by_kind:
                counts_by_kind[outcome.rule.kind] += expand_rows(is_out, row_map)
    return int(np.lexsort((overload, faults, unwanted, misfits))[0])
