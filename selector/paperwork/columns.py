"""The meaning of a table's columns, from what the user says, their headings and their cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from selector.errors import InputError, Problem
from selector.files.column_choices import IGNORE, ColumnChoices
from selector.files.sheet_cells import column_letter
from selector.files.vocabulary import currencies_in, currency_named, is_word
from selector.paperwork.blocks import Block, Line
from selector.paperwork.meanings import NET, Meaning, Vocabulary, money_meaning
from selector.text import quoted
from selector.wording import KEY_LABELS, Message, say

MONEY = ("price", "amount", "price_per_mm")
_FIGURES = (*MONEY, "quantity", "discount", "price_unit", "min_quantity")
_SHOWN_CELLS = 3
_PER_PIECES = re.compile(r"10{0,3} ?(?![A-Z]{3}$)[^\W\d]{2,6}\.?")
KEY_LABELS.update(
    code="Order code", quantity="Quantity", price="Price", amount="Amount", discount="Discount",
    price_unit="Price unit", currency="Currency", description="Description", item="Assembly", ignore="Ignore",
    price_per_mm="Price per mm", min_quantity="From quantity", valid_from="Valid from", valid_to="Valid to",
)  # fmt: skip


@dataclass(eq=False)
class Column:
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
        return all(
            re.fullmatch(r"[x×]? ?\d+(?:[.,]0+)? ?[^\W\d]{0,10}(?:\(\w+\))?\.?", each) and not currencies_in(each)
            for each in self.cells
        )

    def take_as(self, name: str) -> None:
        self.meaning, self.by = self.meaning._replace(name=name), "user" if self.by == "user" else "content"

    def to_dict(self) -> dict[str, Any]:
        meaning = None if self.is_open else IGNORE if self.name in ("", "aside", "tax", "position") else self.name
        about = {"column": self.letter, "heading": self.heading, "meaning": meaning, "by": self.by}
        return about | {"cells": [each[:60] for each in self.cells[:_SHOWN_CELLS]]}


class Reading(NamedTuple):
    """Which column of a table was taken as what."""

    sheet: str
    line: int
    columns: list[Column]

    def named(self, *names: str) -> list[Column]:
        """The best first."""
        return sorted(
            (each for each in self.columns if each.name in names),
            key=lambda each: (each.by != "user", each.meaning.rank),
        )

    def keep(self, name: str, kept: list[Column]) -> None:
        for column in self.named(name):
            if column not in kept:
                column.take_as("aside")

    def place(self, place: str) -> str:
        return say("sheet {sheet}, {place}", sheet=quoted(self.sheet), place=place) if self.sheet else place

    def problem(self, column: Column, said: str, meaning: str = "price", **values: object) -> Problem:
        message = Message(said, heading=quoted(column.label), label=column.label, meaning=meaning, **values)
        return Problem(self.place(say("column {letter}", letter=column.letter)), message)

    @property
    def told(self) -> Message:
        shown = [each.to_dict() | {"label": quoted(each.label)} for each in self.columns[:40]]
        read = [
            Message("reading.column", label=each["label"], meaning=each["meaning"])
            for each in shown
            if each["meaning"] not in (None, IGNORE)
        ]
        others = [each["label"] for each in shown if each["meaning"] in (None, IGNORE)]
        where = Message("reading.of_sheet", sheet=quoted(self.sheet)) if self.sheet else ""
        return Message("reading.told_with_others" if others else "reading.told", where=where, read=read, others=others)

    def to_dict(self) -> dict[str, Any]:
        return {"sheet": self.sheet or None, "line": self.line, "columns": [each.to_dict() for each in self.columns]}


class Unsettled(InputError):
    """A paper that cannot be read for sure, with what was made of its columns."""

    def __init__(self, problems: list[Problem], readings: list[Reading], source: str) -> None:
        super().__init__(dict.fromkeys(problems), source=source)
        self.readings = readings


def stated_columns(block: Block, vocabulary: Vocabulary, choices: ColumnChoices) -> dict[int, str]:
    return choices.of(block.headings, list(map(column_letter, range(len(block.headings)))), vocabulary.columns)


def reading_of(block: Block, lines: list[Line], vocabulary: Vocabulary, stated: dict[int, str]) -> Reading:
    """`lines` are ours. What is left open here, the arithmetic may yet settle."""
    columns = []
    for at, heading in enumerate(block.headings):
        cells = [text for line in lines if (text := line.text(at))]
        meaning = vocabulary.meaning_of(heading)
        column = Column(at, heading, cells, any(at in line.figures for line in lines), meaning)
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
        else:
            _bear_out(column)
        if heading or cells:
            columns.append(column)
    return Reading(block.sheet, block.header_line, columns)


def _bear_out(column: Column) -> None:
    cells, name = column.cells, column.name
    is_wordy = not column.has_figures and not all(
        is_word("no_price", each) or not re.search(r"\d", each) for each in cells
    )
    if (
        name in _FIGURES
        and not column.has_figures
        and not (column.meaning.is_spelt and name != "price_unit")
        and not (is_wordy and name in MONEY)
    ):
        column.take_as("aside")
    elif (
        name in ("code", "position", "aside")
        and any(re.search(r"[.,]\d\d(?!\d)", each) or currencies_in(each) for each in cells)
        and column.has_figures
        and name == "code"
    ) or (name == "position" and column.has_figures and len(set(cells)) < len(cells) and column.position):
        column.take_as("")
    elif name == "price" and cells and all(_PER_PIECES.fullmatch(each) for each in cells):
        column.take_as("price_unit")
    elif name == "code":
        column.take_as("aside")
    elif not name and cells and all(currencies_in(each) and currency_named(each) for each in cells):
        column.take_as("currency")
    elif name == "currency" and column.has_figures:
        column.take_as("")
    elif column.is_open and _only_labels(column):
        column.take_as("aside")


def _only_labels(column: Column) -> bool:
    """Zeros, house numbers, or in the first column the numbers of the lines."""
    if all(re.fullmatch(r"[0.,\s%-]+|\d{6,}", each) for each in column.cells):
        return True
    if column.position > 0 or not all(re.fullmatch(r"\d+\.?", each) for each in column.cells):
        return False
    numbers = [int(each.rstrip(".")) for each in column.cells]
    step = numbers[0]
    return (len(numbers) > 2 and step in (1, 10) and all(b == a + step for a, b in pairwise(numbers))) or min(
        numbers
    ) > 9999


def doubled(reading: Reading, names: tuple[str, ...]) -> Iterator[Problem]:
    """Keeps the best column for each name. Two that are as good must agree."""
    for name in names:
        if not reading.named(name):
            continue
        best, *others = reading.named(name)
        rivals = [
            each
            for each in others
            if (each.by == "user", each.meaning.rank) == (best.by == "user", best.meaning.rank)
            and each.cells not in ([], best.cells)
        ]
        if rivals and name != "description":
            yield reading.problem(rivals[0], "reading.two_columns", name, other=quoted(best.label))
        reading.keep(name, [best])
