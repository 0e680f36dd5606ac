"""A quote as it has been read."""

from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import PurePath
from typing import Any, NamedTuple

from selector.catalog.model.prices import cents
from selector.documents.columns import TableReading, Unsettled
from selector.documents.figures import TextRow
from selector.errors import Problem
from selector.i18n.messages import Message, Money, for_current_reader
from selector.i18n.text import money, printable

_MOST_LINES_TOLD = 20


class QuoteLine(NamedTuple):
    line: int
    code: str
    """As it was typed."""
    quantity: int | None = None
    price: Decimal | None = None
    """For one, after any discount."""
    currencies: frozenset[str] = frozenset()
    description: str = ""
    item: str = ""
    keys: tuple[tuple[str, str], ...] = ()
    faults: tuple[str, ...] = ()
    mentions: tuple[str, ...] = ()
    """Codes of ours in its text that it is not about."""
    sheet: str = ""
    is_ours: bool = True
    """False for freight and other makers' parts."""
    is_ordered: bool = True
    """False for an alternative or an option."""
    is_on_request: bool = False
    """Whether the paper says that it gives no price."""
    amount: Decimal | None = None
    """For all its pieces, where the paper prints that."""
    before_discount: Decimal | None = None
    figure_lines: range = range(0)
    """Where its figures run over several lines of the paper."""

    @property
    def pieces(self) -> int:
        """One, where no quantity is stated."""
        return 1 if self.quantity is None else self.quantity

    @property
    def as_read(self) -> str:
        quantity = "" if self.quantity is None else f"{self.quantity} x "
        price = "" if self.price is None else f", {money(cents(self.price), None)}"
        return f"{quantity}{self.code or self.description[:40]}{price}"


class Proof(NamedTuple):
    """What the lines make, beside the total that the paper states."""

    lines: int
    read: Decimal
    stated: Decimal
    row: TextRow
    has_extras: bool = False
    """Whether freight, discounts or tax are part of it."""
    is_in_sections: bool = False
    """Whether each part of the paper has its own sum, and the whole has none."""
    currency: str | None = None

    @property
    def holds(self) -> bool:
        return cents(self.read) == cents(self.stated)

    @property
    def told(self) -> Message:
        read, stated = (Money(cents(each), self.currency) for each in (self.read, self.stated))
        if not self.holds:
            return Message("proof.fails", count=self.lines, read=read, stated=stated)
        if self.is_in_sections:
            return Message("proof.in_sections", count=self.lines)
        return Message("proof.with_extras" if self.has_extras else "proof.holds", count=self.lines, stated=stated)

    def to_dict(self) -> dict[str, Any]:
        total = None if self.is_in_sections else f"{cents(self.stated)}"
        return {"holds": self.holds, "lines": self.lines, "total": total, "currency": self.currency}


@dataclass
class LinesRead:
    """What one way of reading makes of a paper."""

    lines: list[QuoteLine]
    rows: list[TextRow]
    mentions: list[tuple[str, int, str]]
    """The sheet, line and code of each that stands outside the lines."""
    remarks: list[Message]
    problems: list[Problem] = field(default_factory=list)
    """These stop any verdict."""
    doubts: list[Problem] = field(default_factory=list)
    """These stop a verdict until the user has corrected the lines."""
    unread_amounts: list[Problem] = field(default_factory=list)
    proof: Proof | None = None
    counts_may_be_unsaid: bool = False
    """In a sentence, a code with no quantity is one piece."""

    @property
    def is_settled(self) -> bool:
        return not (self.problems or self.doubts or self.unread_amounts) and (self.proof is None or self.proof.holds)


class Quote(NamedTuple):
    name: str
    lines: list[QuoteLine]
    remarks: tuple[str, ...] = ()
    typed: bool = False
    """Codes typed one by one are all meant to be ours; a file may have freight and motors too."""
    title: str = ""
    readings: tuple[TableReading, ...] = ()
    unread_amounts: tuple[Problem, ...] = ()
    """These stop the verdict where a price list is in use."""
    proof: Proof | None = None

    @property
    def short_name(self) -> str:
        """Without the folders, which are nobody else's business."""
        return for_current_reader(self.name) if isinstance(self.name, Message) else printable(PurePath(self.name).name)


class UnsettledQuote(Unsettled):
    """With the lines as far as they were read, for the user to correct."""

    def __init__(self, problems: list[Problem], quote: Quote, source: str) -> None:
        super().__init__(problems, list(quote.readings), source)
        self.quote = quote

    def __str__(self) -> str:
        lines = [line for line in self.quote.lines if line.is_ours or line.price is not None][:_MOST_LINES_TOLD]
        told = [f"  {Message('word.line', number=line.line)}: {line.as_read}" for line in lines]
        return "\n".join([super().__str__(), *([Message("proof.lines_read"), *told] if told else [])])
