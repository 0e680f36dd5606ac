"""Puts a check into words, and its two sides into figures to show."""

import math
from typing import TYPE_CHECKING, Any

from selector.i18n.messages import Amount, Message
from selector.i18n.text import format_significant
from selector.loads.drive_train import shaft
from selector.mechanics.arrays import finite_or_none
from selector.rulebook.quantities.quantity import Value
from selector.rulebook.rules import COMPARISONS

if TYPE_CHECKING:
    from selector.rulebook.checks import Check

_MAX_DIGITS = 12


def longest_life_shown_km(target_km: float) -> float:
    """Return the life above which a reader is only told "over" that, since other things would wear out first."""
    return max(100_000, 10.0 ** math.ceil(math.log10(5 * target_km or 1)))


def displayed_value(check: "Check", value: Value) -> object:
    """Prepare one side of a check as a message's value: an amount with its unit, a range, a list or a word."""
    rule = check.rule
    if isinstance(value, tuple):
        if rule.comparison == "between":
            return Message("word.range", values=value, unit=rule.unit)
        return Message("word.either", values=[displayed_value(check, item) for item in value if item is not None])
    if value is None and check.status != "unverified":
        return Message("word.none")
    if isinstance(value, str | bool):
        return value
    is_life = rule.kind == "life" and rule.unit == "km" and check.case.has_duty
    longest = longest_life_shown_km(check.case.duty.target_km) if is_life else None
    return Amount(value, rule.unit, _digits_to_differ(check), longest)


def _digits_to_differ(check: "Check") -> int | None:
    """Return the digits that keep a narrow failure from reading "1.92 > 1.92", or None if the usual ones will do."""
    if check.status != "fail":
        return None
    demand = finite_or_none(check.demand)
    capacity = finite_or_none(check.capacity)
    if not demand or not capacity or not 0 < abs(demand / capacity - 1) < 0.01:
        return None
    enough = (
        count
        for count in range(4, _MAX_DIGITS)
        if format_significant(demand, count) != format_significant(capacity, count)
    )
    return next(enough, _MAX_DIGITS)


def describe(check: "Check") -> Message:
    """Word a check's comparison with its figures, or say which figure is missing and where to look it up."""
    rule = check.rule
    needs_both = COMPARISONS[rule.comparison].needs_both
    if check.demand is None and needs_both:
        return Message("check.unpublished", label=rule.demand.label)
    if rule.capacity.describe_check and (own_wording := rule.capacity.describe_check(check)):
        return own_wording
    demand = Message("check.figure", label=rule.demand.label, value=displayed_value(check, check.demand))
    if check.capacity is None and needs_both:
        if rule.capacity.falls_with_speed:
            speed = shaft(check.case, "kit").speed_rpm
            return Message("check.look_up_at_speed", demand=demand, speed=speed, where=rule.look_up)
        return Message("check.look_up", demand=demand, where=rule.look_up)
    capacity = Message(
        "check.figure" if rule.share == 1 else "check.share_of",
        share=round(rule.share * 100),
        label=rule.capacity.label,
        value=displayed_value(check, check.capacity),
    )
    if rule.comparison == "at_most":
        return _describe_limit(check, demand=demand, capacity=capacity)
    figures = [demand] if rule.capacity.constants else [demand, capacity]
    return Message("check.condition", sentence=rule.sentence, figures=figures)


def _describe_limit(check: "Check", **sides: Message) -> Message:
    """Word a check of an upper limit, given its worded `demand` and `capacity`."""
    if check.cautious and check.margin is None and check.demand:  # there is no likely limit, only a cautious one
        return Message("check.exceeded", **sides)
    if check.cautious:
        cautious = check.cautious.demand if check.cautious.demand != check.demand else check.cautious.capacity
        return Message("check.doubtful", **sides, cautious=displayed_value(check, cautious))
    if not COMPARISONS["at_most"].holds(check.demand, check.capacity):
        return Message("check.too_short" if check.rule.kind == "life" else "check.exceeded", **sides)
    if check.status == "fail":
        application = check.case.duty.application
        if (check.margin or 0) >= (application.min_margin or 0) / 100:
            return Message("check.below_safety_factor", **sides, margin=check.margin, factor=application.safety_factor)
        return Message("check.below_min_margin", **sides, margin=check.margin, least=application.min_margin)
    return Message("check.within", **sides)


def sides_as_numbers(check: "Check") -> tuple[object, object]:
    """Return demand and capacity for JSON. IP40 becomes 40, and two ranges give the ends with less room."""
    asked: Any = check.demand
    allowed: Any = check.capacity
    if check.rule.comparison == "digit_by_digit":
        asked, allowed = (int(side[2:]) if isinstance(side, str) else None for side in (asked, allowed))
    elif check.rule.comparison == "between":
        if allowed is None:
            return asked[-1], None
        return (asked[0], allowed[0]) if asked[0] - allowed[0] < allowed[1] - asked[-1] else (asked[-1], allowed[1])
    return asked, allowed
