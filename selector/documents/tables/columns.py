"""Identifies a table's columns. The user's choice comes first, then codes in the cells, and then the heading.

A heading's meaning is dropped where the cells contradict it.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from typing_extensions import TypedDict

from selector.documents.tables.blocks import TableBlock
from selector.documents.tables.meanings import (
    IRRELEVANT,
    MONEY_MEANINGS,
    RANK_PLAIN,
    UNKNOWN,
    ColumnMeaning,
    HeadingVocabulary,
    interpret_money_heading,
)
from selector.documents.tables.rows import SheetRow
from selector.errors import InputError, Problem
from selector.files.column_choices import IGNORE
from selector.files.sheet import column_letter
from selector.files.tables import Table, describe_columns
from selector.files.vocabulary import currencies_in, currency_named, is_word
from selector.i18n.messages import KEY_LABELS, Message
from selector.i18n.text import quoted

_NUMERIC_MEANINGS = (*MONEY_MEANINGS, "quantity", "discount", "price_unit", "min_quantity")
_MAX_LABEL_LENGTH = 80
_MAX_COLUMNS_IN_SUMMARY = 40
_SAMPLE_CELLS = 3
_MAX_SAMPLE_LENGTH = 60
_MIN_ARTICLE_NUMBER = 10_000

# 1, 10, 100 or 1000, with a short word that is no currency code: "100 pcs".
_PRICE_UNIT = re.compile(r"10{0,3} ?(?![A-Z]{3}$)[^\W\d]{2,6}\.?")
# "4", "x4", "4.00" or "4 piece(s)".
_WHOLE_NUMBER = re.compile(r"[x×]? ?\d+(?:[.,]0+)? ?[^\W\d]{0,10}(?:\(\w+\))?\.?")
_CENTS = re.compile(r"[.,]\d\d(?!\d)")
_ZERO_OR_LONG_INTEGER = re.compile(r"[0.,\s%-]+|\d{6,}")
_ORDINAL = re.compile(r"\d+\.?")

KEY_LABELS.update(
    code="Order code", quantity="Quantity", price="Price", amount="Amount", discount="Discount",
    price_unit="Price unit", currency="Currency", description="Description", item="Assembly", ignore="Ignore",
    price_per_mm="Price per mm", min_quantity="From quantity", valid_from="Valid from", valid_to="Valid to",
)  # fmt: skip

ColumnEvidence = Literal["heading", "content", "user"]


class SheetColumnJson(TypedDict):
    """One column of a table, with a sample of its cells. `meaning` is null if it could not be identified."""

    column: str
    heading: str
    meaning: str | None
    by: ColumnEvidence
    cells: list[str]


@dataclass(eq=False)
class SheetColumn:
    """One column of a table, with the meaning that it has been given so far."""

    index: int
    heading: str
    cells: list[str]
    """The column's filled cells in the rows that have a code."""
    has_numbers: bool
    meaning: ColumnMeaning
    by: ColumnEvidence = "heading"
    """The evidence that decided the meaning."""
    shares_heading: bool = False
    """True if another column has the same heading."""

    @property
    def name(self) -> str:
        """Return the name of the column's meaning, such as "price". It is empty while the meaning is unknown."""
        return self.meaning.name

    @property
    def letter(self) -> str:
        """Return the column's letter, as a spreadsheet shows it."""
        return column_letter(self.index)

    @property
    def label(self) -> str:
        """Return what --column calls the column: its heading, or its letter if that is empty, long or shared."""
        has_usable_heading = not self.shares_heading and 0 < len(self.heading) <= _MAX_LABEL_LENGTH
        return self.heading if has_usable_heading else self.letter

    @property
    def is_unidentified(self) -> bool:
        """Tell whether the column has numbers whose meaning is not known."""
        return self.has_numbers and not self.name

    @property
    def has_only_whole_numbers(self) -> bool:
        """Tell whether every cell is a whole number, perhaps with a unit but with no currency."""
        return all(_WHOLE_NUMBER.fullmatch(cell) and not currencies_in(cell) for cell in self.cells)

    @property
    def reported_meaning(self) -> str | None:
        """Return the meaning that the user is shown: "ignore" for an unused column, None for an unidentified one."""
        if self.is_unidentified:
            return None
        return IGNORE if self.name in (UNKNOWN, IRRELEVANT, "tax", "position") else self.name

    def reassign(self, name: str) -> None:
        """Give the column another meaning, and record that its content decided this, unless the user had chosen."""
        self.meaning = self.meaning._replace(name=name)
        if self.by != "user":
            self.by = "content"

    def to_dict(self) -> SheetColumnJson:
        """Return the column as JSON data, with its first few cells as a sample."""
        return {
            "column": self.letter,
            "heading": self.heading,
            "meaning": self.reported_meaning,
            "by": self.by,
            "cells": [cell[:_MAX_SAMPLE_LENGTH] for cell in self.cells[:_SAMPLE_CELLS]],
        }


def _preference_key(column: SheetColumn) -> tuple[bool, int]:
    """Return a sort key that puts the user's choice first, and the other columns in the order of their ranks."""
    return column.by != "user", column.meaning.rank


class TableReadingJson(TypedDict):
    """The meanings that the columns of one table were given. `line` is the line of its header."""

    sheet: str | None
    line: int
    columns: list[SheetColumnJson]


class TableReading(NamedTuple):
    """The columns of one table, with the meaning that each was given."""

    sheet: str
    header_line: int
    columns: list[SheetColumn]

    def columns_for(self, *names: str) -> list[SheetColumn]:
        """Return the columns that have any of these meanings, the preferred one first."""
        return sorted((column for column in self.columns if column.name in names), key=_preference_key)

    def best_column_for(self, name: str) -> SheetColumn | None:
        """Return the preferred column with this meaning, or None if no column has it."""
        return next(iter(self.columns_for(name)), None)

    @property
    def unidentified_columns(self) -> list[SheetColumn]:
        """Return the columns that have numbers whose meaning is not known."""
        return [column for column in self.columns if column.is_unidentified]

    def discard_others(self, name: str, kept: list[SheetColumn]) -> None:
        """Mark every column with this meaning as irrelevant, except for those in `kept`."""
        for column in self.columns_for(name):
            if column not in kept:
                column.reassign(IRRELEVANT)

    def add_sheet_to_place(self, place: str) -> str:
        """Return a place such as "line 4" with the name of the table's sheet, if the file has several sheets."""
        return Message("place.on_sheet", sheet=quoted(self.sheet), place=place) if self.sheet else place

    def add_sheet_to_problems(self, problems: Iterable[Problem]) -> list[Problem]:
        """Return the problems with the name of the table's sheet in their places, if the file has several sheets."""
        return [Problem(self.add_sheet_to_place(problem.field), problem.message) for problem in problems]

    def report_column(self, column: SheetColumn, message_id: str, meaning: str = "price", **values: object) -> Problem:
        """Return a problem about the column. `meaning` is the one that the message suggests giving it with --column."""
        message = Message(message_id, heading=quoted(column.label), label=column.label, meaning=meaning, **values)
        return Problem(self.add_sheet_to_place(Message("place.column", letter=column.letter)), message)

    def report_rival_column(self, rival: SheetColumn, chosen: SheetColumn, meaning: str = "price") -> Problem:
        """Return a problem saying that `rival` could have this meaning just as well as `chosen`."""
        return self.report_column(
            rival, "reading.two_columns", meaning, other=quoted(chosen.label), other_label=chosen.label
        )

    @property
    def summary(self) -> Message:
        """Return the sentence that tells the user which columns were read as what, and which were not read."""
        shown = self.columns[:_MAX_COLUMNS_IN_SUMMARY]
        read = [(column.label, column.name) for column in shown if column.reported_meaning not in (None, IGNORE)]
        unread = [column.label for column in shown if column.reported_meaning in (None, IGNORE)]
        where = Message("reading.of_sheet", sheet=quoted(self.sheet)) if self.sheet else ""
        return describe_columns(read, unread, where)

    def to_dict(self) -> TableReadingJson:
        """Return the table's place and columns as JSON data."""
        columns = [column.to_dict() for column in self.columns]
        return {"sheet": self.sheet or None, "line": self.header_line, "columns": columns}


class UnclearDocumentError(InputError):
    """A document cannot be read with certainty. `readings` lets the user see and change how its columns were read."""

    def __init__(self, problems: list[Problem], readings: list[TableReading], source: str) -> None:
        super().__init__(dict.fromkeys(problems), source=source)
        self.readings = readings


def describe_line(sheet: str, number: int) -> Message:
    """Return a line's place for a message, such as "line 4", with the sheet's name unless that is empty."""
    if sheet:
        return Message("place.line_of_sheet", sheet=quoted(sheet), number=number)
    return Message("word.line", number=number)


def identify_columns(
    block: TableBlock, rows: list[SheetRow], vocabulary: HeadingVocabulary, user_meanings: dict[int, str]
) -> TableReading:
    """Give each column of the block a meaning, judging its content by `rows`, which are normally those with codes.

    `user_meanings` has the user's choices by column index. Arithmetic may later identify a column left unknown here.
    """
    columns = []
    for index, heading in enumerate(block.headings):
        column = SheetColumn(
            index,
            heading,
            cells=[text for row in rows if (text := row.text(index))],
            has_numbers=any(index in row.numeric_columns for row in rows),
            meaning=vocabulary.meaning_of(heading),
            shares_heading=block.headings.count(heading) > 1,
        )
        if index in user_meanings:
            _apply_user_meaning(column, user_meanings[index])
        elif _holds_codes(column, rows):
            column.by = "heading" if column.name == "code" else "content"
            column.meaning = ColumnMeaning("code", is_exact=column.name == "description")
        elif (name := _infer_meaning_from_cells(column)) is not None:
            column.reassign(name)
        if heading or column.cells:
            columns.append(column)
    return TableReading(block.sheet, block.header_line, columns)


def _apply_user_meaning(column: SheetColumn, name: str) -> None:
    """Give the column the user's meaning. Its heading can still mark a price as net, or as one for 100 pieces."""
    meaning = column.meaning
    if name in MONEY_MEANINGS and name != meaning.name:
        meaning = interpret_money_heading(name, column.heading)
    column.meaning = meaning._replace(name=name, rank=min(meaning.rank, RANK_PLAIN), is_exact=True)
    column.by = "user"


def _holds_codes(column: SheetColumn, rows: list[SheetRow]) -> bool:
    """Tell whether most of the column's cells contain a code, or one of them is nothing but a code."""
    codes_by_cell = [row.codes[column.index] for row in rows if column.index in row.codes]
    return len(codes_by_cell) * 2 > len(column.cells) or any(matches[0].is_alone for matches in codes_by_cell)


def _infer_meaning_from_cells(column: SheetColumn) -> str | None:
    """Return the meaning that the cells of a column without codes call for, or None if they agree with its heading."""
    cells = column.cells
    if column.name in _NUMERIC_MEANINGS and not column.has_numbers and not _matters_without_numbers(column):
        return IRRELEVANT
    if column.has_numbers and _numbers_contradict_heading(column):
        return UNKNOWN
    if column.name == "price" and cells and all(_PRICE_UNIT.fullmatch(cell) for cell in cells):
        return "price_unit"
    if not column.name and cells and all(currencies_in(cell) and currency_named(cell) for cell in cells):
        return "currency"
    if column.name == "code" or (column.is_unidentified and _has_only_irrelevant_numbers(column)):
        return IRRELEVANT
    return None


def _matters_without_numbers(column: SheetColumn) -> bool:
    """Tell whether a column keeps its numeric meaning though no cell is a plain number.

    It does if its heading leaves no doubt, or if it has money among words.
    """
    if column.meaning.is_exact and column.name != "price_unit":
        return True
    if column.name not in MONEY_MEANINGS:
        return False
    return any(re.search(r"\d", cell) and not is_word("no_price", cell) for cell in column.cells)


def _numbers_contradict_heading(column: SheetColumn) -> bool:
    """Tell whether the cells hold money under a code heading, repeats under a line number's, or a numeric currency."""
    if column.name == "code":
        return any(_CENTS.search(cell) or currencies_in(cell) for cell in column.cells)
    if column.name == "position":
        return column.index > 0 and len(set(column.cells)) < len(column.cells)
    return column.name == "currency"


def _has_only_irrelevant_numbers(column: SheetColumn) -> bool:
    """Tell whether the column holds only zeros or the seller's article numbers, or is the first and numbers lines."""
    if all(_ZERO_OR_LONG_INTEGER.fullmatch(cell) for cell in column.cells):
        return True
    if column.index > 0 or not all(_ORDINAL.fullmatch(cell) for cell in column.cells):
        return False
    numbers = [int(cell.rstrip(".")) for cell in column.cells]
    step = numbers[0]
    rises_evenly = all(later == earlier + step for earlier, later in pairwise(numbers))
    numbers_the_lines = len(numbers) > 2 and step in (1, 10) and rises_evenly
    return numbers_the_lines or min(numbers) >= _MIN_ARTICLE_NUMBER


def discard_duplicate_columns(reading: TableReading, names: tuple[str, ...]) -> list[Problem]:
    """Keep only the preferred column for each of these meanings. Report one that is as good and has other cells."""
    problems = []
    for name in names:
        columns = reading.columns_for(name)
        if not columns:
            continue
        best, *others = columns
        equally_good = [column for column in others if _preference_key(column) == _preference_key(best)]
        rivals = [column for column in equally_good if column.cells not in ([], best.cells)]
        if rivals and name != "description":
            problems.append(reading.report_rival_column(rivals[0], best, name))
        reading.discard_others(name, [best])
    return problems


def build_numeric_table(block: TableBlock, reading: TableReading, rows: list[SheetRow]) -> Table:
    """Return the rows as a table of the columns that may bear on a price, each under its letter.

    Letters serve as names because several of these columns may share a meaning, or have none yet.
    """
    names = ("quantity", "price", "amount", "discount", "price_unit", "price_per_mm", "tax", UNKNOWN)
    columns = (column for column in reading.columns_for(*names) if column.name or column.has_numbers)
    return block.to_table({column.index: column.letter for column in columns}, rows)
