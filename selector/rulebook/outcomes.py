"""Applies one rule to a load case: to one configuration, or to all rows of a combination table at once."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from selector.loads.load_case import LoadCase
from selector.loads.qualified_values import Qualified
from selector.mechanics.arrays import Bools, Floats, any_true, cube_root, is_nan, logical_not, map_to_bools, where
from selector.rulebook.quantities.quantity import Value, Values
from selector.rulebook.rules import COMPARISONS, Rule
from selector.runtime.deadline import stop_if_overdue


class Outcome(NamedTuple):
    """The result of one rule. At most one of the four flags is true; where none is, it holds or does not apply."""

    rule: Rule
    fails: Bools
    unverified: Bools
    """A figure that the rule needs is not published."""
    waived: Bools
    doubtful: Bools
    """The rule holds at the likely figures, and not at the cautious ones."""
    margin: Floats
    """The room for more load, as a fraction. It is infinite for a rule without one, and where it is unknown."""
    demand: Qualified[Values]
    capacity: Qualified[Values]

    def rules_out(self, strict: bool) -> Bools:
        """Tell whether the parts are rejected by it. In strict mode, what is unverified or doubtful rejects too."""
        return self.fails | self.unverified | self.doubtful if strict else self.fails


def evaluate_rules(rules: Iterable[Rule], case: LoadCase) -> list[Outcome]:
    """Return the outcomes of those of these rules that apply to the case."""
    stop_if_overdue()
    outcomes = []
    for rule in rules:
        if outcome := evaluate_as_stated(rule, case):
            heavier = evaluate_with_factored_payload(rule, case)
            outcomes.append(_worse_of(outcome, heavier) if heavier else outcome)
    return outcomes


def _worse_of(stated: Outcome, heavier: Outcome) -> Outcome:
    """Merge a rule's outcomes under two payloads. The margin is the stated one's, unless only the heavier fails."""
    fails = stated.fails | heavier.fails
    return stated._replace(
        fails=fails,
        unverified=stated.unverified & logical_not(fails),
        doubtful=(stated.doubtful | heavier.doubtful) & logical_not(fails),
        margin=where(heavier.fails & logical_not(stated.fails), heavier.margin, stated.margin),
    )


def evaluate_with_factored_payload(rule: Rule, case: LoadCase) -> Outcome | None:
    """Apply a rule under the payload times the safety factor, or return None where that is not required."""
    if rule.takes_safety_factor and case.duty.payload_factor > 1:
        return evaluate_as_stated(rule, case.with_factored_payload)
    return None


def evaluate_as_stated(rule: Rule, case: LoadCase) -> Outcome | None:
    """Apply a rule under exactly this load case, or return None if it applies to none of its parts."""
    applies: Bools = True
    for quantity, allowed in rule.applies_to:
        applies = applies & _is_among(quantity.evaluate(case).value, allowed)
        if applies is not True and not any_true(applies):
            return None
    demand = rule.demand.evaluate(case)
    capacity = rule.capacity.evaluate(case)
    if rule.only_where_rated:
        applies = applies & logical_not(is_nan(_as_floats(capacity.value)))
        if not any_true(applies):
            return None

    unverified, fails, margin = _compare(rule, case, demand.value, capacity.value)
    if demand.is_bound is not False or capacity.is_bound is not False:
        unverified = unverified | ((demand.is_bound | capacity.is_bound) & logical_not(fails))
        margin = where(unverified, math.inf, margin)
    doubtful: Bools = False
    if demand.cautious is not None or capacity.cautious is not None:
        _, fails_if_cautious, _ = _compare(rule, case, demand.cautious_or_likely, capacity.cautious_or_likely)
        doubtful = fails_if_cautious & logical_not(fails | unverified)
    waived: Bools = False
    if rule.basis == "estimate" and case.has_duty and rule.id in (case.duty.application.waive or ()):
        waived = applies & _is_estimate(demand) & _is_estimate(capacity)
    if applies is not True or waived is not False:
        counts = applies & logical_not(waived)
        fails, unverified, doubtful = fails & counts, unverified & counts, doubtful & counts
        margin = where(applies, margin, math.inf)
    return Outcome(rule, fails, unverified, waived, doubtful, margin, demand, capacity)


def _is_estimate(side: Qualified[Values]) -> Bools:
    """Tell whether one side of an estimated rule is still an estimate, and neither published nor read off a graph."""
    if side.provenance and side.provenance.basis != "estimate":
        return False
    return map_to_bools(lambda curve: not curve, side.curve)


def _is_among(value: Values, allowed: tuple[Value, ...]) -> Bools:
    """Tell whether a value, or each in an array, is one of the allowed ones."""
    return map_to_bools(allowed.__contains__, value) if isinstance(value, np.ndarray) else value in allowed


def _as_floats(value: Any) -> Floats:
    """Convert the value of a numeric quantity for arithmetic, with NaN for a figure that nobody has published."""
    if isinstance(value, np.ndarray):
        return value.astype(np.float64, copy=False)
    return math.nan if value is None else value


def none_for_nan(value: Any) -> Any:
    """Return None for NaN, which stands for a figure that nobody has published, and any other value as it is."""
    return None if isinstance(value, float) and math.isnan(value) else value


def _compare(rule: Rule, case: LoadCase, demand: Values, capacity: Values) -> tuple[Bools, Bools, Floats]:
    """Compare a rule's two sides. Return whether a side is unknown, whether the rule fails, and the margin."""
    comparison = COMPARISONS[rule.comparison]
    if not comparison.is_numeric:
        return *_compare_values(rule, demand, capacity), math.inf
    needed = _as_floats(demand)
    allowed = _as_floats(capacity) * rule.share
    is_unknown = is_nan(needed) | is_nan(allowed)
    holds: Bools = comparison.holds(needed, allowed)
    margin: Floats = math.inf
    if rule.has_margin:
        ratio = allowed / where(needed > 0, needed, math.nan)
        # A life goes with the cube of the load, so its cube root is room for more load too.
        margin = where(ratio < math.inf, (cube_root(ratio) if rule.kind == "life" else ratio) - 1, math.inf)
        if case.has_duty and (least := case.duty.least_margin(with_safety_factor=rule.takes_safety_factor)):
            holds = holds & (margin >= least - 1e-12)
    return is_unknown, logical_not(holds | is_unknown), margin


def _compare_values(rule: Rule, demand: Values, capacity: Values) -> tuple[Bools, Bools]:
    """Compare names, lists or flags one by one. Return whether a side is unknown, and whether the rule fails."""
    comparison = COMPARISONS[rule.comparison]

    def is_unknown(one: Value, other: Value) -> bool:
        return comparison.needs_both and (one is None or other is None)

    def fails(one: Value, other: Value) -> bool:
        return not is_unknown(one, other) and not comparison.holds(none_for_nan(one), none_for_nan(other))

    return comparison.needs_both and map_to_bools(is_unknown, demand, capacity), map_to_bools(fails, demand, capacity)
