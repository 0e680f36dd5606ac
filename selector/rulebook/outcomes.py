"""Whether a rule holds, for one configuration or for a whole column of them at once."""

import math
from typing import Any, NamedTuple

import numpy as np

from selector.loads.limits import Figure
from selector.loads.load_case import LoadCase
from selector.mechanics.numbers import Numbers, Truths, anywhere, cube_root, each, is_unknown, negated, where
from selector.rulebook.rules import COMPARISONS, Rule


class Outcome(NamedTuple):
    """At most one of the four is true. Where none is, the rule holds or does not apply."""

    fails: Truths
    unverified: Truths
    waived: Truths
    doubtful: Truths
    margin: Numbers
    """Room for more load. Infinite for a gate, and where it is unknown or unbounded."""
    demand: Figure
    capacity: Figure

    def rules_out(self, strict: bool) -> Truths:
        return self.fails | self.unverified | self.doubtful if strict else self.fails

    @property
    def counted_margin(self) -> Numbers:
        return where(self.waived, math.inf, self.margin)


def outcome_of(rule: Rule, case: LoadCase) -> Outcome | None:
    """Judge one rule, or return None where it does not apply.

    With a counterweight and a safety factor, the rule must also hold with the payload multiplied by that factor.
    Where only that fails, the margin is the one under the heavier payload.
    """
    outcome = outcome_as_stated(rule, case)
    heavier = outcome and outcome_with_factored_payload(rule, case)
    if outcome is None or heavier is None:
        return outcome
    fails = outcome.fails | heavier.fails
    return outcome._replace(
        fails=fails,
        unverified=outcome.unverified & negated(fails),
        doubtful=(outcome.doubtful | heavier.doubtful) & negated(fails),
        margin=where(heavier.fails & negated(outcome.fails), heavier.margin, outcome.margin),
    )


def outcome_with_factored_payload(rule: Rule, case: LoadCase) -> Outcome | None:
    """Judge a rule under the payload times the safety factor, or return None where that is not required."""
    if rule.is_load and case.duty.payload_factor > 1:
        return outcome_as_stated(rule, case.with_factored_payload)
    return None


def outcome_as_stated(rule: Rule, case: LoadCase) -> Outcome | None:
    """Judge one rule under exactly this load case, or return None where it does not apply."""
    applies: Truths = True
    for quantity, values in rule.applies_to:
        applies = applies & _is_among(_figure(quantity.of(case)).value, values)
        if not anywhere(applies):
            return None
    demand, capacity = _figure(rule.demand.of(case)), _figure(rule.capacity.of(case))
    if rule.only_where_rated:
        applies = applies & negated(is_unknown(_number(capacity.value)))
        if not anywhere(applies):
            return None
    unknown, fails, margin = _compared(rule, case, demand.value, capacity.value)
    unverified = unknown | ((demand.is_partial | capacity.is_partial) & negated(fails))
    margin, doubtful, waived = where(unverified, math.inf, margin), False, False
    if demand.cautious is not None or capacity.cautious is not None:
        doubtful = _compared(rule, case, cautious(demand), cautious(capacity))[1] & negated(fails | unverified)
    if rule.basis == "estimate" and case.has_duty and rule.id in (case.duty.application.waive or ()):
        waived = applies & _is_estimate(demand) & _is_estimate(capacity)
    if applies is not True or waived is not False:
        counts = applies & negated(waived)
        fails, unverified, doubtful = fails & counts, unverified & counts, doubtful & counts
        margin = where(applies, margin, math.inf)
    return Outcome(fails, unverified, waived, doubtful, margin, demand, capacity)


def _is_estimate(side: Figure) -> Truths:
    """What is published, or read off a graph, is none."""
    return (side.origin is None or side.origin[0] == "estimate") and each(
        lambda curve: not curve, side.curve, kind=bool
    )


def cautious(figure: Figure) -> Any:
    return figure.value if figure.cautious is None else figure.cautious


def _figure(value: Any) -> Figure:
    return value if type(value) is Figure else Figure(value)


def _is_among(value: Any, values: tuple[Any, ...]) -> Truths:
    return each(values.__contains__, value, kind=bool) if isinstance(value, np.ndarray) else value in values


def _number(value: Any) -> Numbers:
    if isinstance(value, np.ndarray):
        return value.astype(float, copy=False)
    return math.nan if value is None else value


def stated(value: Any) -> Any:
    """None for a figure that nobody has published."""
    return None if isinstance(value, float) and math.isnan(value) else value


def _compared(rule: Rule, case: LoadCase, demand: Any, capacity: Any) -> tuple[Truths, Truths, Numbers]:
    """Whether a side is unknown, whether the rule fails, and the margin."""
    comparison = COMPARISONS[rule.comparison]
    if not comparison.numeric:
        return *_compared_as_words(rule, demand, capacity), math.inf
    demand, capacity = _number(demand), _number(capacity) * rule.share
    unknown, holds, margin = is_unknown(demand) | is_unknown(capacity), comparison.holds(demand, capacity), math.inf
    if rule.kind in ("load", "life"):
        ratio = capacity / where(demand > 0, demand, math.nan)
        # A life goes with the cube of the load, so its cube root is room for more load too.
        margin = where(ratio < math.inf, (cube_root(ratio) if rule.kind == "life" else ratio) - 1, math.inf)
        if case.has_duty and (least := case.duty.least_margin(is_load=rule.is_load)):
            holds = holds & (margin >= least - 1e-12)
    return unknown, negated(holds | unknown), margin


def _compared_as_words(rule: Rule, demand: Any, capacity: Any) -> tuple[Truths, Truths]:
    comparison = COMPARISONS[rule.comparison]

    def is_unpublished(one: Any, other: Any) -> bool:
        return one is None or other is None

    def fails(one: Any, other: Any) -> bool:
        return not (comparison.needs_both and is_unpublished(one, other)) and not comparison.holds(
            stated(one), stated(other)
        )

    unknown = comparison.needs_both and each(is_unpublished, demand, capacity, kind=bool)
    return unknown, each(fails, demand, capacity, kind=bool)
