"""The errors and warnings about a quote, and the quoted parts that they are reported on."""

from typing import Literal, NamedTuple

from typing_extensions import TypedDict

from selector.catalog.model.axes import Axis, Orderable
from selector.documents.quotes.records import QuoteLine
from selector.i18n.messages import Message, plain_data
from selector.loads.parts import slot_of

Severity = Literal["error", "warning"]


class FindingJson(TypedDict):
    """An error or a warning. `line` and `code` are null if it is about the whole quote."""

    severity: Severity
    line: int | None
    code: str | None
    rule: str
    message: str
    sheet: str


class Finding(NamedTuple):
    """An error or a warning. `line` and `code` are None if it is about the whole quote."""

    severity: Severity
    line: int | None
    code: str | None
    rule: str
    message: str
    sheet: str = ""

    @property
    def is_a_doubt(self) -> bool:
        """Tell whether the finding is about a limit that holds at its likely figure, but not at its cautious one."""
        message: object = self.message
        # A message may wrap another, for example to say which axis of a system it is about.
        while isinstance(message, Message) and "about" in message.values:
            message = message.values["about"]
        return isinstance(message, Message) and message.id.startswith("point.doubtful")

    @classmethod
    def for_line(cls, line: QuoteLine, severity: Severity, rule: str, message: str) -> "Finding":
        """Make a finding about a line of the quote, with the line's code as it was typed."""
        return cls(severity, line.line, line.code, rule, message, line.sheet)

    def to_dict(self) -> FindingJson:
        return {
            "severity": self.severity,
            "line": self.line,
            "code": plain_data(self.code),
            "rule": plain_data(self.rule),
            "message": plain_data(self.message),
            "sheet": plain_data(self.sheet),
        }


def has_error(findings: list[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


class QuotedPart(NamedTuple):
    """A line of a quote, with the catalogue part that it names."""

    line: QuoteLine
    part: Orderable

    @property
    def slot(self) -> str:
        """Return the slot of a configuration that the part can fill, such as "axis" or "kit"."""
        return slot_of(self.part)

    @property
    def quantity(self) -> int:
        """Return the line's quantity, or 1 if it states none."""
        return self.line.pieces

    @property
    def axis(self) -> Axis:
        """Return the part, which the caller knows to be an axis."""
        assert isinstance(self.part, Axis)
        return self.part

    def finding(self, severity: Severity, rule: str, message: str) -> Finding:
        """Make a finding about this line, with the code as the catalogue spells it."""
        return Finding(severity, self.line.line, self.part.code, rule, message, self.line.sheet)

    def error(self, rule: str, message: str) -> Finding:
        """Make a finding about this line that makes the quote invalid."""
        return self.finding("error", rule, message)

    def warning(self, rule: str, message: str) -> Finding:
        """Make a finding about this line that leaves the quote valid."""
        return self.finding("warning", rule, message)
