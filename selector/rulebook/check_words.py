"""A check in words and in figures to show."""

import math
from typing import TYPE_CHECKING, Any

from selector.i18n.messages import Amount, Message
from selector.i18n.text import format_significant
from selector.loads.drive_train import shaft, usual_motor
from selector.loads.motor_limits import (
    USUAL_OVERLOAD_S,
    USUAL_STEPPER_SHARE,
    asked_of_usual_motor,
    is_usual_motor_a_stepper,
    overload_time_s,
)
from selector.rulebook.quantities import Value
from selector.rulebook.rules import COMPARISONS

if TYPE_CHECKING:
    from selector.rulebook.checks import Check


def finite(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, float | int):
        return None
    return float(value) if math.isfinite(value) else None


def longest_life_told_km(target_km: float) -> float:
    """A life far beyond the target says nothing, since other things wear out first."""
    return max(100_000, 10.0 ** math.ceil(math.log10(5 * target_km or 1)))


def shown(check: "Check", value: Value) -> object:
    rule = check.rule
    if isinstance(value, tuple):
        if rule.comparison == "between":
            return Message("word.range", values=value, unit=rule.unit)
        return Message("word.either", values=[shown(check, each) for each in value if each is not None])
    if value is None and check.status != "unverified":
        return Message("word.none")
    is_life = rule.kind == "life" and rule.unit == "km" and check.case.has_duty
    most = longest_life_told_km(check.case.duty.target_km) if is_life else None
    return value if isinstance(value, str | bool) else Amount(value, rule.unit, _digits_to_differ(check), most)


def _digits_to_differ(check: "Check") -> int | None:
    """A narrow failure must not read "1.92 > 1.92"."""
    if check.status != "fail":
        return None
    demand, capacity = finite(check.demand), finite(check.capacity)
    if not demand or not capacity or not 0 < abs(demand / capacity - 1) < 0.01:
        return None
    return next(
        (count for count in range(4, 12) if format_significant(demand, count) != format_significant(capacity, count)),
        12,
    )


def message_of(check: "Check") -> Message:
    rule, needs_both = check.rule, COMPARISONS[check.rule.comparison].needs_both
    if check.demand is None and needs_both:
        return Message("check.unpublished", label=rule.demand.label)
    if rule.capacity.name == "motor_class_rating" and rule.comparison == "at_most":
        return _of_usual_motor(check)
    if rule.capacity.name == "motor_overload_rating" and check.cautious and check.margin is None:
        return Message("check.overloaded", needed=check.demand, rated=check.capacity, time=overload_time_s(check.case))
    demand = Message("check.figure", label=rule.demand.label, value=shown(check, check.demand))
    if check.capacity is None and needs_both:
        if rule.capacity.falls_with_speed:
            speed = shaft(check.case, "kit").speed_rpm
            return Message("check.look_up_at_speed", demand=demand, speed=speed, where=rule.look_up)
        return Message("check.look_up", demand=demand, where=rule.look_up)
    said = "check.figure" if rule.share == 1 else "check.share_of"
    capacity = Message(
        said, share=round(rule.share * 100), label=rule.capacity.label, value=shown(check, check.capacity)
    )
    if rule.comparison == "at_most":
        return _of_limit(check, demand=demand, capacity=capacity)
    figures = [demand] if rule.capacity.constants else [demand, capacity]
    return Message("check.condition", sentence=rule.sentence, figures=figures)


def _of_limit(check: "Check", **sides: Message) -> Message:
    if check.cautious and check.margin is None and check.demand:  # there is no likely limit, only a cautious one
        return Message("check.exceeded", **sides)
    if check.cautious:
        cautious = check.cautious[0] if check.cautious[0] != check.demand else check.cautious[1]
        return Message("check.doubtful", **sides, cautious=shown(check, cautious))
    if not COMPARISONS["at_most"].holds(check.demand, check.capacity):
        return Message("check.too_short" if check.rule.kind == "life" else "check.exceeded", **sides)
    if check.status == "fail":
        stated = check.case.duty.application
        if (check.margin or 0) >= (stated.min_margin or 0) / 100:
            return Message("check.below_safety_factor", **sides, margin=check.margin, factor=stated.safety_factor)
        return Message("check.below_min_margin", **sides, margin=check.margin, least=stated.min_margin)
    return Message("check.within", **sides)


def _of_usual_motor(check: "Check") -> Message:
    asked, motor = asked_of_usual_motor(check.case), usual_motor(check.case)
    usual = "quantity.rms_torque" if asked.is_rms else "quantity.peak_torque"
    said = "check.within_usual_motor" if asked.needed_nm <= asked.available_nm else "check.beyond_usual_motor"
    return Message(
        "check.usual_stepper" if is_usual_motor_a_stepper(check.case) else said,
        share=round(USUAL_STEPPER_SHARE * 100),
        torque=Message("check.worst_rms", time=USUAL_OVERLOAD_S) if asked.is_overload else Message(usual),
        motor=motor and motor.name,
        needed=asked.needed_nm,
        available=asked.available_nm,
        speed=shaft(check.case, "kit").speed_rpm,
    )


def as_numbers(check: "Check") -> tuple[Any, Any]:
    """Demand and capacity, for JSON. Of two ranges, these are the ends that leave less room."""
    asked: Any = check.demand
    allowed: Any = check.capacity
    if check.rule.comparison == "digit_by_digit":
        asked, allowed = (int(each[2:]) if isinstance(each, str) else None for each in (asked, allowed))
    elif check.rule.comparison == "between":
        if allowed is None:
            return asked[-1], None
        return (asked[0], allowed[0]) if asked[0] - allowed[0] < allowed[1] - asked[-1] else (asked[-1], allowed[1])
    return asked, allowed
