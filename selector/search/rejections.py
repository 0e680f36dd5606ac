"""An axis that is out, and why."""

from typing import Any, NamedTuple

from selector.i18n.messages import Message, plain_data
from selector.rulebook.checks import Check
from selector.search.candidates import Candidate
from selector.search.domains import Domains


class Rejection(NamedTuple):
    axis: str
    checks: list[Check]
    role: str = ""
    lacking: tuple[str, ...] = ()
    """Slots for which the catalogue has no part at all."""
    pattern: str = ""
    """In place of a code whose stroke cannot be ordered."""

    @classmethod
    def of(cls, candidate: Candidate, domains: Domains, role: str = "") -> "Rejection":
        lacking = tuple(slot for slot, parts in domains.items() if not parts)
        axis = candidate.chosen.axis
        pattern = axis.pattern if axis.stroke_mm > axis.variant.stroke_range_mm[1] else ""
        return cls(axis.code, candidate.objections, role, lacking, pattern)

    @property
    def shown_as(self) -> str:
        return self.pattern or self.axis

    @property
    def failed(self) -> list[str]:
        return list(dict.fromkeys([*(check.rule.id for check in self.checks), *self.lacking]))

    @property
    def _worst_first(self) -> list[Check]:
        """Where an axis is out whatever it carries, its loads are beside the point."""
        ruling_out = [check for check in self.checks if check.rule.rules_out_any_load]
        return sorted(ruling_out or self.checks, key=lambda check: -1 if check.margin is None else check.margin)

    @property
    def decisive(self) -> str:
        return self._worst_first[0].rule.id if self.checks else self.lacking[0]

    @property
    def reasons(self) -> list[Message]:
        reasons = [check.reason for check in self._worst_first]
        return list(dict.fromkeys(reasons)) + [Message("check.lacking", slot=slot) for slot in self.lacking]

    @property
    def distance(self) -> tuple[int, float, int]:
        """Smaller is nearer to passing."""
        beside_the_point = sum(check.rule.kind == "fit" or check.rule.rules_out_any_load for check in self.checks)
        worst = min((-1 if check.margin is None else check.margin for check in self.checks), default=-1)
        return beside_the_point, -worst, len(self.failed)

    def to_dict(self) -> dict[str, Any]:
        shown = {"axis": self.axis, "failed": self.failed, "reasons": plain_data(self.reasons)}
        return (
            shown | {"checks": [check.to_dict() for check in self.checks]} | ({"role": self.role} if self.role else {})
        )
