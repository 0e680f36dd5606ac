"""What is found about a quote, and the lines that it is found on."""

from typing import Any, Literal, NamedTuple

from selector.catalog.model.axes import Axis, Orderable
from selector.documents.quotes.records import QuoteLine
from selector.i18n.messages import Message, plain_data
from selector.loads.parts import slot_of

Severity = Literal["error", "warning"]


class Finding(NamedTuple):
    severity: Severity
    line: int | None
    code: str | None
    rule: str
    message: str
    sheet: str = ""

    @property
    def is_a_doubt(self) -> bool:
        """Whether a limit holds at its likely figure, and not at its cautious one."""
        message: object = self.message
        while isinstance(message, Message) and "about" in message.values:
            message = message.values["about"]
        return isinstance(message, Message) and message.id.startswith("point.doubtful")

    @classmethod
    def on(cls, line: QuoteLine, severity: Severity, rule: str, message: str) -> "Finding":
        return cls(severity, line.line, line.code, rule, message, line.sheet)

    def to_dict(self) -> dict[str, Any]:
        return {name: plain_data(value) for name, value in self._asdict().items()}


class Quoted(NamedTuple):
    """A line that names a part of the catalogue."""

    line: QuoteLine
    part: Orderable

    @property
    def slot(self) -> str:
        return slot_of(self.part)

    @property
    def quantity(self) -> int:
        return self.line.pieces

    @property
    def axis(self) -> Axis:
        assert isinstance(self.part, Axis)
        return self.part

    def finding(self, severity: Severity, rule: str, message: str) -> Finding:
        return Finding(severity, self.line.line, self.part.code, rule, message, self.line.sheet)

    def error(self, rule: str, message: str) -> Finding:
        return self.finding("error", rule, message)

    def warning(self, rule: str, message: str) -> Finding:
        return self.finding("warning", rule, message)
