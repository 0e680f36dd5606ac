"""The records of a quote that has been read: its lines, the check of its total, and what remained unclear."""

from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import PurePath
from typing import NamedTuple

from typing_extensions import TypedDict

from selector.catalog.model.prices import cents
from selector.documents.quotes.text_rows import TextRow
from selector.documents.tables.columns import TableReading, UnclearDocumentError
from selector.errors import Problem
from selector.i18n.messages import Message, Money, for_current_reader
from selector.i18n.text import money, printable

MAX_LINES = 100_000
MAX_CODE_LENGTH = 200
"""The length at which the text in a line's code is cut off."""
MAX_DESCRIPTION_LENGTH = 300
_MAX_DESCRIPTION_SHOWN = 40
_MAX_LINES_SHOWN = 20


class QuoteLine(NamedTuple):
    """One line of a quote."""

    line: int
    """The line's number in the file."""
    code: str
    """The order code as it was typed."""
    quantity: int | None = None
    price: Decimal | None = None
    """The price of one piece, after any discount."""
    currencies: frozenset[str] = frozenset()
    description: str = ""
    item: str = ""
    """The name of the assembly that the line belongs to."""
    keys: tuple[tuple[str, str], ...] = ()
    """The application keys that the line states, such as a mass, each with its value."""
    faults: tuple[str, ...] = ()
    """Messages about cells of the line that could not be read."""
    mentions: tuple[str, ...] = ()
    """The catalogue codes in the line's text that the line is not about."""
    sheet: str = ""
    is_ours: bool = True
    """True for a catalogue part, and False for freight and other makers' parts."""
    is_ordered: bool = True
    """False for an alternative or an option."""
    is_on_request: bool = False
    """True if the quote says that it gives no price for this line."""
    line_total: Decimal | None = None
    """The amount for all pieces, if the quote prints it."""
    total_before_discount: Decimal | None = None
    """The quantity times the printed unit price, if the quote also prints the line total."""
    line_span: range = range(0)
    """The numbers of the file's lines over which the quantity and prices run. It is empty for a table's row."""

    @property
    def pieces(self) -> int:
        """Return the quantity, or 1 if none is stated."""
        return 1 if self.quantity is None else self.quantity

    @property
    def as_read(self) -> str:
        """Return the line in the form "4 x CODE, 15.00", so that the user can compare it with the quote."""
        quantity = "" if self.quantity is None else f"{self.quantity} x "
        price = "" if self.price is None else f", {money(cents(self.price), None)}"
        return f"{quantity}{self.code or self.description[:_MAX_DESCRIPTION_SHOWN]}{price}"


class CodeMention(NamedTuple):
    """An order code that a quote names without ordering it, and the place where it does so."""

    sheet: str
    line: int
    code: str


class TotalCheckJson(TypedDict):
    """A quote's lines, checked against its total. That is a decimal string, or null if only sections have sums."""

    holds: bool
    lines: int
    total: str | None
    currency: str | None


class TotalCheck(NamedTuple):
    """The sum of a quote's lines, compared with its stated total. JSON and message ids call this the proof."""

    line_count: int
    computed: Decimal
    stated: Decimal
    row: TextRow
    """The row that states the total."""
    has_extras: bool = False
    """True if freight, discounts or tax are part of the total."""
    is_in_sections: bool = False
    """True if each section of the quote has its own sum, and the whole has none."""
    currency: str | None = None

    @property
    def holds(self) -> bool:
        """Tell whether the computed and the stated total agree to the cent."""
        return cents(self.computed) == cents(self.stated)

    @property
    def message(self) -> Message:
        """Return the sentence that tells the user whether the lines add up to the stated total."""
        stated = Money(cents(self.stated), self.currency)
        if not self.holds:
            computed = Money(cents(self.computed), self.currency)
            return Message("proof.fails", count=self.line_count, read=computed, stated=stated)
        if self.is_in_sections:
            return Message("proof.in_sections", count=self.line_count)
        return Message("proof.with_extras" if self.has_extras else "proof.holds", count=self.line_count, stated=stated)

    def to_dict(self) -> TotalCheckJson:
        """Return the check as JSON data. The total is None if only sections have sums."""
        total = None if self.is_in_sections else f"{cents(self.stated)}"
        return {"holds": self.holds, "lines": self.line_count, "total": total, "currency": self.currency}


@dataclass
class ReadingAttempt:
    """The result of reading a quote in one way: by headings, by arithmetic or as text."""

    lines: list[QuoteLine]
    rows: list[TextRow]
    """The document's rows, with their numbers marked, in which the totals are looked for."""
    mentions: list[CodeMention]
    """The codes that stand outside the lines."""
    remarks: list[Message]
    problems: list[Problem] = field(default_factory=list)
    """The problems that stop any verdict."""
    doubts: list[Problem] = field(default_factory=list)
    """The problems that stop a verdict until the user has corrected the lines."""
    unread_amounts: list[Problem] = field(default_factory=list)
    """The problems with prices, which stop a verdict only where a price list is in use."""
    proof: TotalCheck | None = None
    are_quantities_optional: bool = False
    """True for running text, where a code with no quantity is one piece."""

    @property
    def is_conclusive(self) -> bool:
        """Tell whether the attempt left no problem of any kind, and agrees with the total if there is one."""
        return not (self.problems or self.doubts or self.unread_amounts) and (self.proof is None or self.proof.holds)


class Quote(NamedTuple):
    """A quote that has been read, and is ready to be validated."""

    name: str
    lines: list[QuoteLine]
    remarks: tuple[str, ...] = ()
    typed: bool = False
    """True for codes typed one by one. Those are all meant to be ours, while a file may have freight and motors too."""
    title: str = ""
    readings: tuple[TableReading, ...] = ()
    """The meanings that the columns of each table were given."""
    unread_amounts: tuple[Problem, ...] = ()
    """The problems with prices, which stop a verdict only where a price list is in use."""
    proof: TotalCheck | None = None
    """The check against the stated total, or None if the quote states none."""

    @property
    def short_name(self) -> str:
        """Return the file's name without its folders, which a report should not disclose."""
        return for_current_reader(self.name) if isinstance(self.name, Message) else printable(PurePath(self.name).name)


class UnclearQuoteError(UnclearDocumentError):
    """A quote cannot be read with certainty. `quote` has the lines as they were read, for the user to correct."""

    def __init__(self, problems: list[Problem], quote: Quote, source: str) -> None:
        super().__init__(problems, list(quote.readings), source)
        self.quote = quote

    def __str__(self) -> str:
        """Return the problems, followed by the first lines as they were read."""
        lines = [line for line in self.quote.lines if line.is_ours or line.price is not None][:_MAX_LINES_SHOWN]
        texts = [super().__str__()]
        if lines:
            texts.append(Message("proof.lines_read"))
            texts += [f"  {Message('word.line', number=line.line)}: {line.as_read}" for line in lines]
        return "\n".join(texts)
