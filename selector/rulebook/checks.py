"""One rule applied to one case. Every result, report and page is made of these records."""

import math
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from selector.deadline import stop_if_overdue
from selector.loads.limits import Figure
from selector.loads.load_case import LoadCase
from selector.loads.motor_limits import asked_of_usual_motor, usual_motor
from selector.loads.parts import Parts
from selector.rulebook.quantities import Quantity, Value
from selector.rulebook.rules import COMPARISONS, Rule
from selector.text import digits
from selector.wording import Amount, Message, plain_data

Status = Literal["pass", "fail", "unverified", "waived"]
_NUMBERS = (float, int)
_SILENT = ("fit", "filter")


class Check(NamedTuple):
    rule: Rule
    status: Status
    demand: Value
    capacity: Value
    margin: float | None
    """Room for more load. None for a gate, and where it is unknown or unbounded."""
    basis: str
    source: str
    case: LoadCase
    read_off: tuple[Quantity, ...] = ()
    """The sides that come from a graph."""
    cautious: tuple[Value, Value] | None = None
    """For a check that passes at the likely figures and not at the cautious ones: that demand and capacity."""

    @property
    def doubtful(self) -> bool:
        return self.cautious is not None

    @property
    def is_open(self) -> bool:
        """Whether it is what --strict drops."""
        return self.status == "unverified" or self.cautious is not None

    def rules_out(self, strict: bool) -> bool:
        return self.status == "fail" or (strict and self.is_open)

    @property
    def name(self) -> str:
        """The rule's id, marked wherever it rests on an estimate."""
        is_estimate = self.basis == "estimate" and self.status != "unverified"
        return Message("check.estimate" if is_estimate else "check.named", rule=self.rule.id)

    @property
    def reason(self) -> Message:
        return Message("check.reason", rule=self.name, about=self.message)

    def shown(self, value: Value) -> object:
        """The demand or the capacity, as a message's value."""
        if isinstance(value, tuple):
            if self.rule.comparison == "between":
                return Message("word.range", values=value, unit=self.rule.unit)
            return Message("word.either", values=[self.shown(each) for each in value if each is not None])
        if value is None and self.status != "unverified":
            return Message("word.none")
        is_life = self.rule.kind == "life" and self.rule.unit == "km" and self.case.has_duty
        most = longest_life_told_km(self.case.duty.target_km) if is_life else None
        return value if isinstance(value, str | bool) else Amount(value, self.rule.unit, self._digits_to_differ, most)

    @property
    def _digits_to_differ(self) -> int | None:
        """A narrow failure must not read "1.92 > 1.92"."""
        demand, capacity = finite(self.demand), finite(self.capacity)
        if self.status != "fail" or not demand or not capacity or not 0 < abs(demand / capacity - 1) < 0.01:
            return None
        return next((count for count in range(4, 12) if digits(demand, count) != digits(capacity, count)), 12)

    @property
    def message(self) -> Message:
        rule, case = self.rule, self.case
        demand = Message("check.figure", label=rule.demand.label, value=self.shown(self.demand))
        capacity = Message(
            "check.figure" if rule.share == 1 else "check.share_of",
            share=round(rule.share * 100),
            label=rule.capacity.label,
            value=self.shown(self.capacity),
        )
        if self.demand is None and COMPARISONS[rule.comparison].needs_both:
            return Message("check.unpublished", label=rule.demand.label)
        if self.capacity is None and COMPARISONS[rule.comparison].needs_both:
            if rule.capacity.falls_with_speed:
                return Message("check.look_up_at_speed", demand=demand, speed=case.rpm, where=rule.look_up)
            return Message("check.look_up", demand=demand, where=rule.look_up)
        if rule.comparison != "at_most":
            figures = [demand] if rule.capacity.constants else [demand, capacity]
            return Message("check.condition", sentence=rule.sentence, figures=figures)
        sides = {"demand": demand, "capacity": capacity}
        if rule.capacity.name == "motor_class_rating":
            return self._of_usual_motor()
        if self.cautious:
            cautious = self.cautious[0] if self.cautious[0] != self.demand else self.cautious[1]
            return Message("check.doubtful", **sides, cautious=self.shown(cautious))
        if not COMPARISONS["at_most"].holds(self.demand, self.capacity):
            return Message("check.too_short" if rule.kind == "life" else "check.exceeded", **sides)
        if self.status == "fail":
            least = case.duty.application.min_margin
            return Message("check.below_min_margin", **sides, margin=self.margin, least=least)
        return Message("check.within", **sides)

    def _of_usual_motor(self) -> Message:
        asked, motor = asked_of_usual_motor(self.case), usual_motor(self.case)
        said = "check.within_usual_motor" if asked.needed_nm <= asked.available_nm else "check.beyond_usual_motor"
        figures = {"needed": asked.needed_nm, "available": asked.available_nm, "speed": self.case.rpm}
        return Message(said, torque=Message(f"quantity.{asked.kind}_torque"), motor=motor and motor.name, **figures)

    def to_dict(self) -> dict[str, Any]:
        demand, capacity = self.demand, self.capacity
        if self.rule.comparison == "between":
            demand, capacity = _nearer_ends(demand, capacity)
        elif self.rule.comparison == "digit_by_digit":
            demand, capacity = (int(each[2:]) if isinstance(each, str) else None for each in (demand, capacity))
        return {
            "rule": self.rule.id,
            "status": self.status,
            "doubtful": self.doubtful,
            "demand": finite(demand),
            "capacity": finite(capacity),
            "unit": self.rule.unit,
            "margin": self.margin,
            "basis": self.basis,
            "source": plain_data(self.source),
            "message": plain_data(self.message),
        }


def longest_life_told_km(target_km: float) -> float:
    """A life far beyond the target says nothing, since other things wear out first."""
    return max(100_000, 10.0 ** math.ceil(math.log10(5 * target_km or 1)))


def _nearer_ends(asked: Any, allowed: Any) -> tuple[float, float | None]:
    """Of two ranges, the lower or the upper ends, whichever leave less room."""
    if allowed is None:
        return asked[-1], None
    return (asked[0], allowed[0]) if asked[0] - allowed[0] < allowed[1] - asked[-1] else (asked[-1], allowed[1])


def finite(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, _NUMBERS):
        return None
    return float(value) if math.isfinite(value) else None


def apply_rules(rules: Iterable[Rule], case: LoadCase) -> list[Check]:
    """The checks of the rules that apply. Fits and filters leave a record only when they fail."""
    stop_if_overdue()
    checks = []
    for rule in rules:
        for quantity, values in rule.applies_to:
            if _plain(quantity.value(case)) not in values:
                break
        else:
            if check := _applied(rule, case):
                checks.append(check)
    return checks


def _plain(value: Value | Figure) -> Value:
    return value.value if isinstance(value, Figure) else value


def _applied(rule: Rule, case: LoadCase) -> Check | None:
    demand, capacity = rule.demand.value(case), rule.capacity.value(case)
    if isinstance(demand, Figure) or isinstance(capacity, Figure):
        return _applied_to_figures(rule, case, (demand, capacity))
    capacity = _usable(rule, capacity)
    status, margin = _outcome(rule, case, demand, capacity)
    if status == "pass" and rule.kind in _SILENT:
        return None
    basis, source = _provenance(rule, case.parts)
    return Check(rule, _unless_waived(status, rule, basis, case), demand, capacity, margin, basis, source, case)


def _applied_to_figures(rule: Rule, case: LoadCase, sides: tuple[Value | Figure, Value | Figure]) -> Check | None:
    """Where a side is read off a graph, leaves out a load, or has a cautious value."""
    demand, capacity = _plain(sides[0]), _usable(rule, _plain(sides[1]))
    status, margin = _outcome(rule, case, demand, capacity)
    if status == "pass" and rule.kind in _SILENT:
        return None
    basis, source = _provenance(rule, case.parts)
    read_off: tuple[Quantity, ...] = ()
    is_partial = False
    for quantity, side in ((rule.demand, sides[0]), (rule.capacity, sides[1])):
        if isinstance(side, Figure):
            is_partial |= side.is_partial
            if side.curve:
                read_off += (quantity,)
                basis, source = "user" if side.curve.from_user else "datasheet", side.curve.source
    if status == "pass" and is_partial:
        status, margin = "unverified", None
        demand, capacity = (None if isinstance(each, Figure) and each.is_partial else _plain(each) for each in sides)
    status = _unless_waived(status, rule, basis, case)
    cautious = _doubt(rule, case, sides) if status == "pass" else None
    return Check(rule, status, demand, capacity, margin, basis, source, case, read_off, cautious)


def _usable(rule: Rule, capacity: Value) -> Value:
    return capacity * rule.share if rule.share != 1 and isinstance(capacity, _NUMBERS) else capacity


def _unless_waived(status: Status, rule: Rule, basis: str, case: LoadCase) -> Status:
    return (
        "waived" if basis == "estimate" and case.has_duty and rule.id in (case.duty.application.waive or ()) else status
    )


def _cautious(side: Value | Figure) -> Value:
    return (side.value if side.cautious is None else side.cautious) if isinstance(side, Figure) else side


def _doubt(rule: Rule, case: LoadCase, sides: tuple[Value | Figure, Value | Figure]) -> tuple[Value, Value] | None:
    demand, capacity = _cautious(sides[0]), _usable(rule, _cautious(sides[1]))
    return (demand, capacity) if _outcome(rule, case, demand, capacity)[0] == "fail" else None


def _outcome(rule: Rule, case: LoadCase, demand: Value, capacity: Value) -> tuple[Status, float | None]:
    comparison = COMPARISONS[rule.comparison]
    if comparison.needs_both and (demand is None or capacity is None):
        return "unverified", None
    holds, margin = comparison.holds(demand, capacity), None
    if rule.kind in ("load", "life") and isinstance(demand, _NUMBERS) and isinstance(capacity, _NUMBERS):
        margin = _margin(rule, demand, capacity)
        if margin is not None and case.least_margin:
            holds &= margin >= case.least_margin - 1e-12
    return "pass" if holds else "fail", margin


def _margin(rule: Rule, demand: float, capacity: float) -> float | None:
    if demand <= 0 or not (ratio := capacity / demand) < math.inf:
        return None
    # A life goes with the cube of the load, so its cube root is room for more load too.
    return (math.cbrt(ratio) if rule.kind == "life" else ratio) - 1


def _provenance(rule: Rule, parts: Parts) -> tuple[str, str]:
    if rule.basis == "datasheet" and (parts.axis.variant.edited or (parts.kit and parts.kit.edited)):
        edited = {"axis": parts.axis.variant.edited, "kit": parts.kit.edited if parts.kit else ()}
        if any(field in edited.get(slot, ()) for slot, field in rule.fields):
            return "user", Message("check.users_row")
    return rule.basis, rule.source
