"""One rule applied to one case. Every result, report and page is made of these records."""

import math
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from selector.loads.limits import FromCurve
from selector.loads.load_case import LoadCase
from selector.loads.parts import Parts
from selector.rulebook.rules import COMPARISONS, Rule
from selector.text import figure, listed, percent

Status = Literal["pass", "fail", "unverified", "waived"]

_USER_SOURCE = "Your own row of the catalogue"


class Check(NamedTuple):
    rule: Rule
    status: Status
    demand: Any
    capacity: Any
    margin: float | None
    """Room for more load. None for a gate, and where it is unknown or unbounded."""
    basis: str
    source: str
    case: LoadCase

    @property
    def name(self) -> str:
        """The rule's id, marked wherever it rests on an estimate."""
        return self.rule.id + " (estimate)" * (self.basis == "estimate" and self.status != "unverified")

    @property
    def demand_text(self) -> str:
        return _shown(self.demand, self.rule)

    @property
    def capacity_text(self) -> str:
        return _shown(self.capacity, self.rule)

    @property
    def message(self) -> str:
        rule = self.rule
        demand = f"{rule.demand.label} {self.demand_text}"
        share = f"{rule.share:.0%} of ".replace("%", " %") if rule.share != 1 else ""
        capacity = f"{share}{rule.capacity.label}{':' if share else ''} {self.capacity_text}"
        if self.status == "unverified":
            if self.demand is None:
                return f"no {rule.demand.label} is published"
            speed = figure(self.case.loads.rpm, "rpm") if self.case.has_duty else ""
            at_speed = f" at {speed}" if speed and rule.id.startswith(("kit", "belt")) else ""
            return f"no limit is published as a figure: look up {demand}{at_speed} in {rule.look_up}"
        if rule.comparison != "at_most":
            against = "" if rule.capacity.label == "limit" else f"; {capacity}"
            return f"{rule.sentence[0].lower()}{rule.sentence[1:].rstrip('.')} ({demand}{against})"
        if self.demand is None or self.capacity is None:
            return f"{demand}, {capacity}"
        if COMPARISONS["at_most"].holds(self.demand, self.capacity):
            least = self.case.duty.application.min_margin if self.status == "fail" else None
            short = f": margin {percent(self.margin)}, below min_margin {figure(least, '%')}" if least else ""
            return f"{demand} ≤ {capacity}{short}"
        return f"{capacity} < {demand}" if rule.kind == "life" else f"{demand} > {capacity}"

    def to_dict(self) -> dict[str, Any]:
        demand, capacity = self.demand, self.capacity
        if self.rule.comparison == "between":
            too_cold = demand[0] - capacity[0] < capacity[1] - demand[-1]
            demand, capacity = (demand[0], capacity[0]) if too_cold else (demand[-1], capacity[1])
        elif self.rule.comparison == "digit_by_digit":
            demand, capacity = int(demand[2:]), int(capacity[2:])
        return {
            "rule": self.rule.id,
            "status": self.status,
            "demand": finite(demand),
            "capacity": finite(capacity),
            "unit": self.rule.unit,
            "margin": self.margin,
            "basis": self.basis,
            "source": self.source,
            "message": self.message,
        }


def finite(value: object) -> float | None:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(value) if is_number and math.isfinite(value) else None  # type: ignore[arg-type]


def _shown(value: Any, rule: Rule) -> str:
    if isinstance(value, tuple):
        if rule.comparison == "between":
            return f"{listed(map(figure, value), 'to')} {rule.unit}"
        return listed((_shown(each, rule) for each in value if each is not None), "or")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None and not COMPARISONS[rule.comparison].numeric:
        return "none"
    return value if isinstance(value, str) else figure(value, rule.unit)


def apply_rules(
    rules: Iterable[Rule], case: LoadCase, *, min_margin: float = 0, waived: tuple[str, ...] = ()
) -> list[Check]:
    """The checks of the rules that apply. Fits and filters leave a record only when they fail."""
    checks = []
    for rule in rules:
        for quantity, values in rule.applies_to:
            if quantity.value(case) not in values:
                break
        else:
            demand, capacity = rule.demand.value(case), rule.capacity.value(case)
            comparison = COMPARISONS[rule.comparison]
            status: Status
            margin = None
            if comparison.numeric and (demand is None or capacity is None):
                status = "unverified"
            else:
                usable = capacity if rule.share == 1 else capacity * rule.share
                status = "pass" if comparison.holds(demand, usable) else "fail"
                if rule.kind in ("fit", "filter") and status == "pass":
                    continue
                if rule.kind in ("load", "life") and demand > 0 and (ratio := usable / demand) < math.inf:
                    # A life goes with the cube of the load, so its cube root is room for more load too.
                    margin = (math.cbrt(ratio) if rule.kind == "life" else ratio) - 1
                    if min_margin and margin < min_margin - 1e-12:
                        status = "fail"
            basis, source = _provenance(rule, case.parts, demand, capacity)
            if basis == "estimate" and rule.id in waived:
                status = "waived"
            if rule.share != 1 and capacity is not None:
                capacity *= rule.share
            checks.append(Check(rule, status, demand, capacity, margin, basis, source, case))
    return checks


def _provenance(rule: Rule, parts: Parts, demand: Any, capacity: Any) -> tuple[str, str]:
    if type(capacity) is FromCurve or type(demand) is FromCurve:
        return "user", (capacity if type(capacity) is FromCurve else demand).source
    if rule.basis == "datasheet" and (parts.axis.variant.edited or (parts.kit and parts.kit.edited)):
        edited = {"axis": parts.axis.variant.edited, "kit": parts.kit.edited if parts.kit else ()}
        if any(field in edited.get(slot, ()) for slot, field in rule.fields):
            return "user", _USER_SOURCE
    return rule.basis, rule.source
