"""One rule applied to one configuration. Every result, report and page is made of these records."""

import math
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from selector.i18n.messages import Message, plain_data
from selector.loads.load_case import LoadCase
from selector.loads.parts import Parts
from selector.rulebook import check_words
from selector.rulebook.check_words import finite
from selector.rulebook.outcomes import Outcome, cautious, outcome_as_stated, outcome_with_factored_payload, stated
from selector.rulebook.quantities import Quantity, Value
from selector.rulebook.rules import Rule
from selector.runtime.deadline import stop_if_overdue

Status = Literal["pass", "fail", "unverified", "waived"]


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
    payload_factor: float = 1
    """Above 1, the figures are those with the payload multiplied by this safety factor."""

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
    def message(self) -> Message:
        message = check_words.message_of(self)
        if self.payload_factor > 1:
            return Message("check.factored_payload", about=message, factor=self.payload_factor)
        return message

    @property
    def reason(self) -> Message:
        return Message("check.reason", rule=self.name, about=self.message)

    def shown(self, value: Value) -> object:
        """The demand or the capacity, as a message's value."""
        return check_words.shown(self, value)

    def to_dict(self) -> dict[str, Any]:
        demand, capacity = check_words.as_numbers(self)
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


def apply_rules(rules: Iterable[Rule], case: LoadCase) -> list[Check]:
    """The checks of the rules that apply. Fits and filters leave a record only when they fail."""
    stop_if_overdue()
    checks = []
    for rule in rules:
        outcome = outcome_as_stated(rule, case)
        if outcome and (rule.kind not in ("fit", "filter") or outcome.fails or outcome.unverified or outcome.waived):
            checks.append(_decisive_check(rule, case, outcome))
    return checks


def _decisive_check(rule: Rule, case: LoadCase, outcome: Outcome) -> Check:
    """Record the rule under the stated payload, or under the factored one if it fares worse there."""
    heavier = None if outcome.fails else outcome_with_factored_payload(rule, case)
    if heavier is None or not (heavier.fails or (heavier.doubtful and not outcome.doubtful)):
        return _check(rule, case, outcome)
    check = _check(rule, case.with_factored_payload, heavier)._replace(payload_factor=case.duty.payload_factor)
    return check if heavier.fails else check._replace(margin=finite(outcome.margin))


def _check(rule: Rule, case: LoadCase, outcome: Outcome) -> Check:
    fails, unverified, waived, doubtful, margin, demand, capacity = outcome
    status: Status = "waived" if waived else "fail" if fails else "unverified" if unverified else "pass"
    basis, source = _provenance(rule, case.parts)
    read_off: tuple[Quantity, ...] = ()
    values = []
    for quantity, side in ((rule.demand, demand), (rule.capacity, capacity)):
        # A limit that has only a cautious value is shown as that.
        value = cautious(side) if rule.kind == "load" and side.value == math.inf else side.value
        values.append(None if side.is_partial and math.isinf(margin) and not fails else stated(value))
        basis, source = side.origin or (basis, source)
        if side.curve:
            read_off += (quantity,)
            basis, source = "user" if side.curve.from_user else "datasheet", side.curve.source
    doubt = (cautious(demand), _usable(rule, cautious(capacity))) if doubtful else None
    known_margin = None if margin == math.inf else margin
    return Check(rule, status, values[0], _usable(rule, values[1]), known_margin, basis, source, case, read_off, doubt)


def _usable(rule: Rule, capacity: Any) -> Any:
    return capacity * rule.share if rule.share != 1 and capacity is not None else capacity


def _provenance(rule: Rule, parts: Parts) -> tuple[str, str]:
    if rule.basis == "datasheet" and (parts.axis.variant.edited or (parts.kit and parts.kit.edited)):
        edited = {"axis": parts.axis.variant.edited, "kit": parts.kit.edited if parts.kit else ()}
        if any(field in edited.get(slot, ()) for slot, field in rule.fields):
            return "user", Message("check.users_row")
    if rule.basis == "user":
        drives = [part for slot in ("gearbox", "motor") if slot in rule.slots and (part := getattr(parts, slot))]
        if drives and all(each.is_bundled for each in drives):
            return "datasheet", drives[0].source
    return rule.basis, rule.source
