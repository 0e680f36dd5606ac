"""A check: the record of one rule applied to one configuration. Every result, report and page is made of these."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from typing_extensions import TypedDict

from selector.catalog.model.catalogue import Curve
from selector.i18n.messages import Message, for_current_reader, plain_data
from selector.loads.load_case import LoadCase
from selector.loads.parts import Parts
from selector.loads.qualified_values import Provenance, Qualified
from selector.mechanics.arrays import finite_or_none, scalar
from selector.rulebook import check_messages
from selector.rulebook.outcomes import (
    Outcome,
    evaluate_as_stated,
    evaluate_rules,
    evaluate_with_factored_payload,
    none_for_nan,
)
from selector.rulebook.quantities.quantity import Quantity, Value
from selector.rulebook.rules import Rule
from selector.runtime.lazy import cached_property

Status = Literal["pass", "fail", "unverified", "waived"]


class CheckJson(TypedDict):
    """One rule applied to one configuration."""

    rule: str
    status: Status
    doubtful: bool
    demand: float | None
    capacity: float | None
    unit: str
    margin: float | None
    basis: str
    source: str
    message: str


class CautiousSides(NamedTuple):
    """A check's demand and capacity at their cautious figures."""

    demand: Value
    capacity: Value


@dataclass(eq=False)
class Check:
    """One rule's status for one configuration, with the figures compared and their source."""

    rule: Rule
    status: Status
    demand: Value
    capacity: Value
    margin: float | None
    """The room for more load, as a fraction. It is None for a rule without one, and where it is unknown or endless."""
    basis: str
    source: str
    case: LoadCase
    read_off_curve: tuple[Quantity, ...] = ()
    """The sides that come from a maker's graph."""
    cautious: CautiousSides | None = None
    """The cautious figures, if the check passes at the likely ones and not at these."""
    payload_factor: float = 1
    """If this is above 1, the figures are those with the payload multiplied by this safety factor."""

    @property
    def doubtful(self) -> bool:
        return self.cautious is not None

    @property
    def is_open(self) -> bool:
        """Whether it is unverified or doubtful, which is what strict mode rejects."""
        return self.status == "unverified" or self.cautious is not None

    def rules_out(self, strict: bool) -> bool:
        """Tell whether the configuration is rejected by it. In strict mode, an open check rejects too."""
        return self.status == "fail" or (strict and self.is_open)

    @property
    def name(self) -> str:
        """The rule's id, marked as an estimate if it is one."""
        is_estimate = self.basis == "estimate" and self.status != "unverified"
        return Message("check.estimate" if is_estimate else "check.named", rule=self.rule.id)

    @property
    def message(self) -> Message:
        """The comparison in words, with its figures."""
        message: Message = for_current_reader(self._message)
        return message

    @cached_property
    def _message(self) -> Message:
        message = check_messages.describe(self)
        if self.payload_factor > 1:
            return Message("check.factored_payload", about=message, factor=self.payload_factor)
        return message

    @property
    def reason(self) -> Message:
        """The rule's name followed by the message, as a reason for a rejection."""
        return Message("check.reason", rule=self.name, about=self.message)

    def shown(self, value: Value) -> object:
        """Prepare this check's demand or capacity for a message, with its unit."""
        return check_messages.displayed_value(self, value)

    def to_dict(self) -> CheckJson:
        demand, capacity = check_messages.sides_as_numbers(self)
        return {
            "rule": self.rule.id,
            "status": self.status,
            "doubtful": self.doubtful,
            "demand": finite_or_none(demand),
            "capacity": finite_or_none(capacity),
            "unit": self.rule.unit,
            "margin": self.margin,
            "basis": self.basis,
            "source": plain_data(self.source),
            "message": plain_data(self.message),
        }


def apply_rules(rules: Iterable[Rule], case: LoadCase) -> list[Check]:
    """Apply rules to one configuration, and return the checks to show."""
    return checks_from_outcomes(evaluate_rules(rules, case), case)


def checks_from_outcomes(outcomes: Iterable[Outcome], case: LoadCase) -> list[Check]:
    """Record one configuration's outcomes as checks. A fit or a filter that holds leaves no record."""
    return [
        _decisive_check(outcome, case)
        for outcome in outcomes
        if outcome.rule.kind not in ("fit", "filter") or outcome.fails or outcome.unverified or outcome.waived
    ]


def _decisive_check(outcome: Outcome, case: LoadCase) -> Check:
    """Record the rule under the stated payload, or under the factored one if it fares worse there."""
    heavier = evaluate_with_factored_payload(outcome.rule, case)
    if heavier is None:
        return _new_check(outcome, case)
    stated = evaluate_as_stated(outcome.rule, case) or outcome
    if stated.fails or not (heavier.fails or (heavier.doubtful and not stated.doubtful)):
        return _new_check(stated, case)
    check = replace(_new_check(heavier, case.with_factored_payload), payload_factor=case.duty.payload_factor)
    return check if heavier.fails else replace(check, margin=finite_or_none(stated.margin))


def _status(outcome: Outcome) -> Status:
    """Name an outcome's status. A doubtful one counts as a pass."""
    if outcome.waived:
        return "waived"
    if outcome.fails:
        return "fail"
    return "unverified" if outcome.unverified else "pass"


def _new_check(outcome: Outcome, case: LoadCase) -> Check:
    """Record one outcome, with the basis and source of the figures that it really used."""
    rule = outcome.rule
    basis, source = _provenance(rule, case.parts)
    read_off_curve = []
    for quantity, side in ((rule.demand, outcome.demand), (rule.capacity, outcome.capacity)):
        basis, source = side.provenance or (basis, source)
        if isinstance(side.curve, Curve):
            read_off_curve.append(quantity)
            basis = "user" if side.curve.from_user else "datasheet"
            source = side.curve.source
    cautious = None
    if outcome.doubtful:
        demand: Any = outcome.demand.cautious_or_likely
        cautious = CautiousSides(demand, _usable_capacity(rule, outcome.capacity.cautious_or_likely))
    return Check(
        rule,
        _status(outcome),
        _value_to_show(outcome, outcome.demand),
        _usable_capacity(rule, _value_to_show(outcome, outcome.capacity)),
        None if outcome.margin == math.inf else scalar(outcome.margin),
        basis,
        source,
        case,
        tuple(read_off_curve),
        cautious,
    )


def _value_to_show(outcome: Outcome, side: Qualified[Any]) -> Any:
    """Return one side's value: None for a mere bound that has not failed, and the cautious one if it has no other."""
    if side.is_bound and outcome.margin == math.inf and not outcome.fails:
        return None
    has_only_cautious_value = outcome.rule.kind == "load" and side.value == math.inf
    return none_for_nan(side.cautious_or_likely if has_only_cautious_value else side.value)


def _usable_capacity(rule: Rule, capacity: Any) -> Any:
    """Return the part of a capacity that the rule allows to be used."""
    return capacity * rule.share if rule.share != 1 and capacity is not None else capacity


def _provenance(rule: Rule, parts: Parts) -> Provenance:
    """Return the rule's basis and source, unless a user edited a figure behind it or its drive parts are bundled."""
    if rule.basis == "datasheet" and (parts.axis.variant.edited or (parts.kit and parts.kit.edited)):
        edited = {"axis": parts.axis.variant.edited, "kit": parts.kit.edited if parts.kit else ()}
        if any(field in edited.get(slot, ()) for slot, field in rule.fields):
            return Provenance("user", Message("check.users_row"))
    if rule.basis == "user":
        drives = [part for slot in ("gearbox", "motor") if slot in rule.slots and (part := getattr(parts, slot))]
        if drives and all(part.is_bundled for part in drives):
            return Provenance("datasheet", drives[0].source)
    return Provenance(rule.basis, rule.source)
