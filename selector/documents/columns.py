"""The meaning of a table's columns, from what the user says, their headings and their cells."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from selector.documents.blocks import Block, SheetLine
from selector.documents.meanings import NET, Meaning, Vocabulary, money_meaning
from selector.errors import InputError, Problem
from selector.files.column_choices import IGNORE
from selector.files.sheet import column_letter
from selector.files.tables import describe_columns
from selector.files.vocabulary import currencies_in, currency_named, is_word
from selector.i18n.messages import KEY_LABELS, Message
from selector.i18n.text import quoted

MONEY = ("price", "amount", "price_per_mm")
_FIGURES = (*MONEY, "quantity", "discount", "price_unit", "min_quantity")
_SHOWN_CELLS = 3
_PER_PIECES = re.compile(r"10{0,3} ?(?![A-Z]{3}$)[^\W\d]{2,6}\.?")
_WHOLE_NUMBER = re.compile(r"[x×]? ?\d+(?:[.,]0+)? ?[^\W\d]{0,10}(?:\(\w+\))?\.?")
KEY_LABELS.update(
    code="Order code", quantity="Quantity", price="Price", amount="Amount", discount="Discount",
    price_unit="Price unit", currency="Currency", description="Description", item="Assembly", ignore="Ignore",
    price_per_mm="Price per mm", min_quantity="From quantity", valid_from="Valid from", valid_to="Valid to",
)  # fmt: skip


@dataclass(eq=False)
class SheetColumn:
    position: int
    heading: str
    cells: list[str]
    """The filled ones of our lines."""
    has_figures: bool
    meaning: Meaning
    by: Literal["heading", "content", "user"] = "heading"
    shares_heading: bool = False

    @property
    def name(self) -> str:
        return self.meaning.name

    @property
    def letter(self) -> str:
        return column_letter(self.position)

    @property
    def label(self) -> str:
        """What --column takes for it."""
        return self.letter if self.shares_heading or not 0 < len(self.heading) <= 80 else self.heading

    @property
    def is_open(self) -> bool:
        """Whether it has figures whose meaning is not known."""
        return self.has_figures and not self.name

    @property
    def is_whole_numbers(self) -> bool:
        return all(_WHOLE_NUMBER.fullmatch(each) and not currencies_in(each) for each in self.cells)

    @property
    def taken_as(self) -> str | None:
        """What the user is told. None while it is open."""
        if self.is_open:
            return None
        return IGNORE if self.name in ("", "aside", "tax", "position") else self.name

    def take_as(self, name: str) -> None:
        self.meaning = self.meaning._replace(name=name)
        if self.by != "user":
            self.by = "content"

    def to_dict(self) -> dict[str, Any]:
        about = {"column": self.letter, "heading": self.heading, "meaning": self.taken_as, "by": self.by}
        return about | {"cells": [each[:60] for each in self.cells[:_SHOWN_CELLS]]}


def _precedence(column: SheetColumn) -> tuple[bool, int]:
    return column.by != "user", column.meaning.rank


class TableReading(NamedTuple):
    """Which column of a table was taken as what."""

    sheet: str
    line: int
    columns: list[SheetColumn]

    def named(self, *names: str) -> list[SheetColumn]:
        """The best first."""
        return sorted((each for each in self.columns if each.name in names), key=_precedence)

    def best(self, name: str) -> SheetColumn | None:
        return next(iter(self.named(name)), None)

    @property
    def open_columns(self) -> list[SheetColumn]:
        return [each for each in self.columns if each.is_open]

    def keep(self, name: str, kept: list[SheetColumn]) -> None:
        for column in self.named(name):
            if column not in kept:
                column.take_as("aside")

    def place(self, place: str) -> str:
        return Message("place.on_sheet", sheet=quoted(self.sheet), place=place) if self.sheet else place

    def placed(self, problems: Iterable[Problem]) -> list[Problem]:
        return [Problem(self.place(each.field), each.message) for each in problems]

    def problem(self, column: SheetColumn, said: str, meaning: str = "price", **values: object) -> Problem:
        message = Message(said, heading=quoted(column.label), label=column.label, meaning=meaning, **values)
        return Problem(self.place(Message("place.column", letter=column.letter)), message)

    @property
    def told(self) -> Message:
        shown = self.columns[:40]
        read = [(each.label, each.name) for each in shown if each.taken_as not in (None, IGNORE)]
        unread = [each.label for each in shown if each.taken_as in (None, IGNORE)]
        where = Message("reading.of_sheet", sheet=quoted(self.sheet)) if self.sheet else ""
        return describe_columns(read, unread, where)

    def to_dict(self) -> dict[str, Any]:
        return {"sheet": self.sheet or None, "line": self.line, "columns": [each.to_dict() for each in self.columns]}


class Unsettled(InputError):
    """A paper that cannot be read for sure, with what was made of its columns."""

    def __init__(self, problems: list[Problem], readings: list[TableReading], source: str) -> None:
        super().__init__(dict.fromkeys(problems), source=source)
        self.readings = readings


def line_of_sheet(sheet: str, number: int) -> Message:
    if sheet:
        return Message("place.line_of_sheet", sheet=quoted(sheet), number=number)
    return Message("word.line", number=number)


def reading_of(block: Block, lines: list[SheetLine], vocabulary: Vocabulary, stated: dict[int, str]) -> TableReading:
    """`lines` are ours. What is left open here, the arithmetic may yet settle."""
    columns = []
    for at, heading in enumerate(block.headings):
        cells = [text for line in lines if (text := line.text(at))]
        meaning = vocabulary.meaning_of(heading)
        column = SheetColumn(at, heading, cells, any(at in line.figures for line in lines), meaning)
        column.shares_heading = block.headings.count(heading) > 1
        if at in stated:
            name = stated[at]
            own = money_meaning(name, heading) if name in MONEY and name != meaning.name else meaning
            column.meaning, column.by = own._replace(name=name, rank=min(own.rank, NET + 1), is_spelt=True), "user"
        elif sum(at in line.spots for line in lines) * 2 > len(cells) or any(
            each[0].is_alone for line in lines if (each := line.spots.get(at))
        ):
            column.meaning = Meaning("code", is_spelt=meaning.name == "description")
            column.by = "heading" if meaning.name == "code" else "content"
        elif (borne_out := _name_by_cells(column)) is not None:
            column.take_as(borne_out)
        if heading or cells:
            columns.append(column)
    return TableReading(block.sheet, block.header_line, columns)


def _name_by_cells(column: SheetColumn) -> str | None:
    """None where the cells bear out the heading."""
    cells, name = column.cells, column.name
    if name in _FIGURES and not column.has_figures and not _counts_without_figures(column):
        return "aside"
    if column.has_figures and _figures_belie_heading(column):
        return ""
    if name == "price" and cells and all(_PER_PIECES.fullmatch(each) for each in cells):
        return "price_unit"
    if not name and cells and all(currencies_in(each) and currency_named(each) for each in cells):
        return "currency"
    return "aside" if name == "code" or (column.is_open and _only_labels(column)) else None


def _counts_without_figures(column: SheetColumn) -> bool:
    """Its heading leaves no doubt, or it has money among words."""
    if column.meaning.is_spelt and column.name != "price_unit":
        return True
    return column.name in MONEY and any(
        re.search(r"\d", each) and not is_word("no_price", each) for each in column.cells
    )


def _figures_belie_heading(column: SheetColumn) -> bool:
    if column.name == "code":
        return any(re.search(r"[.,]\d\d(?!\d)", each) or currencies_in(each) for each in column.cells)
    if column.name == "position":
        return column.position > 0 and len(set(column.cells)) < len(column.cells)
    return column.name == "currency"


def _only_labels(column: SheetColumn) -> bool:
    """Zeros, house numbers, or in the first column the numbers of the lines."""
    if all(re.fullmatch(r"[0.,\s%-]+|\d{6,}", each) for each in column.cells):
        return True
    if column.position > 0 or not all(re.fullmatch(r"\d+\.?", each) for each in column.cells):
        return False
    numbers = [int(each.rstrip(".")) for each in column.cells]
    step = numbers[0]
    is_count = len(numbers) > 2 and step in (1, 10) and all(b == a + step for a, b in pairwise(numbers))
    return is_count or min(numbers) > 9999


def doubled(reading: TableReading, names: tuple[str, ...]) -> Iterator[Problem]:
    """Keeps the best column for each name. Two that are as good must agree."""
    for name in names:
        if not reading.named(name):
            continue
        best, *others = reading.named(name)
        equals = (each for each in others if _precedence(each) == _precedence(best))
        rivals = [each for each in equals if each.cells not in ([], best.cells)]
        if rivals and name != "description":
            yield reading.problem(
                rivals[0], "reading.two_columns", name, other=quoted(best.label), other_label=best.label
            )
        reading.keep(name, [best])
