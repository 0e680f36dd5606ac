"""Finds the header in a grid, and gives the rows below it by column, whatever format the file had.

A `Table` also settles what one cell leaves open, such as its decimal mark or the order of day and month, from the other
cells of its column.
"""

import datetime
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import zip_longest
from types import MappingProxyType
from typing import NamedTuple

from selector.errors import InputError, Problem
from selector.files.column_choices import IGNORE, ColumnChoices
from selector.files.dates import day_comes_first, read_date
from selector.files.grids import Grid, Source, cell_text, read_grids
from selector.files.headings import (
    HeadingMatch,
    KnownHeadings,
    heading_key,
    known_headings,
    match_heading,
    unit_in_cell,
    unit_in_heading,
)
from selector.files.numbers import NUMBER, ambiguity_message, decimal_mark, format_unambiguously, read_number
from selector.files.sheet import ROWS_ABOVE_HEADER, UNSAVED, column_letter, is_error
from selector.i18n.messages import Message
from selector.i18n.spelling import close_matches, find_intended_name
from selector.i18n.text import join_words, key_form, quoted

OVERFLOW = Message("table.overflow")
"""The message for a row that has more cells than the header."""
_WORDS_FOR_TOTAL = ("total", "totale", "sum", "summe", "gesamt", "итого", "всего")
_TEXT_COLUMNS = ("code", "part", "description", "source", "name", "item", "valid_from", "valid_to")
_NUMBER_FROM_TWO_UP = re.compile(r"([2-9]|[1-9]\d+)([.,]\d*)?")
_FURTHER_NUMBER = re.compile(r"[^A-Za-zА-я]*[\d¼-¾⅐-⅞]")
"""A pattern for a digit or a fraction that comes before any letter, as in the rest of a range, a sum or a fraction."""
_MAX_TOTAL_LABEL_LENGTH = 20
_MAX_HEADING_LENGTH = 80
_MIN_ABBREVIATION_LENGTH = 4
_MIN_HEADING_SIMILARITY = 0.82
_IGNORED_HEADINGS_SHOWN = 20
_IGNORED_CELLS_KEPT = 199
_USER_CHOICE_RANK = -1
"""The rank of a meaning that the user chose, which beats that of every spelling."""


class TableLayout(NamedTuple):
    """The columns that one kind of table may have."""

    columns: tuple[str, ...]
    key_columns: tuple[str, ...]
    """The columns of which a row must name at least one to be the header."""
    short_names: Mapping[str, str] = MappingProxyType({})
    """Further headings, each with the column that it means."""
    choices: ColumnChoices | None = None

    def headings(self) -> KnownHeadings:
        """Return every heading that may name one of the columns."""
        return known_headings(self.columns, self.short_names)


class Row(NamedTuple):
    """One row below a table's header, with its line number in the file."""

    line: int
    cells: dict[str, str]
    """The filled cells of the known columns, by column."""
    others: tuple[str, ...] = ()
    """The filled cells of all other columns."""
    overflow: bool = False
    """A flag for cells beyond the header's last column, as when a decimal comma has split a number."""

    @property
    def is_total(self) -> bool:
        """Tell whether the row is labelled as a total.

        If the row has a code or a name, only that counts, so that a customer who is called Total makes no total of it.
        """
        names = [self.cells[column] for column in ("code", "part", "name") if column in self.cells]
        labels = names or (*self.cells.values(), *self.others)
        return any(key_form(label[:_MAX_TOTAL_LABEL_LENGTH]) in _WORDS_FOR_TOTAL for label in labels)


@dataclass
class Table:
    """The rows below one header, with what is known about each column. `source` names the file in messages."""

    source: str
    header_line: int
    headings: dict[str, str]
    """The heading of each known column, as the file writes it."""
    units: dict[str, str]
    """The unit in or under the heading of each known column, or an empty string."""
    rows: list[Row]
    letters: dict[str, str]
    """The spreadsheet letter of each known column."""
    ignored: list[str] = field(default_factory=list)
    """The headings of the columns that are not read."""
    has_cells_without_heading: bool = False
    ignored_cells: dict[str, list[str]] = field(default_factory=dict)
    """The first cells of each unread column that the user has not set aside, by heading."""
    decimal_mark_source: "Table | None" = None
    """A table of other columns of the same rows, whose numbers can prove the decimal mark if this table's do not."""
    _mark_by_column: dict[str, str | None] = field(default_factory=dict)
    _is_in_per_cent_by_column: dict[str, bool] = field(default_factory=dict)
    _day_first_by_columns: dict[tuple[str, ...], bool | None] = field(default_factory=dict)

    def _cells_in(self, *columns: str) -> Iterable[str]:
        """Return the filled cells of these columns, row by row."""
        return (row.cells[column] for row in self.rows for column in columns if column in row.cells)

    def _decimal_mark(self, column: str) -> str | None:
        """Return the decimal mark that the column's numbers prove, or else the rest of the table's, or else None."""
        if column not in self._mark_by_column:
            numeric_columns = [name for name in self.units if name not in _TEXT_COLUMNS]
            mark = decimal_mark(self._cells_in(column)) or decimal_mark(self._cells_in(*numeric_columns))
            if not mark and (other_table := self.decimal_mark_source):
                mark = decimal_mark(other_table._cells_in(*other_table.units))
            self._mark_by_column[column] = mark
        return self._mark_by_column[column]

    def number(self, column: str, text: str) -> Decimal:
        """Read a number with its column's decimal mark. Raises ValueError if it is no number, or stays ambiguous."""
        number = read_number(text)
        if number.as_thousands is None:
            return number.value
        if mark := self._decimal_mark(column):
            return read_number(text, mark).value
        raise ValueError(ambiguity_message(text, number))

    def percentage(self, column: str, text: str) -> Decimal:
        """Read a percentage, and return it in per cent. Raises ValueError if it is no number, or could be a fraction.

        A spreadsheet stores 10 % as 0.1. So a number between 0 and 1 is ambiguous, unless it or its heading has a per
        cent sign, or the column also holds a number of 2 or more.
        """
        value = self.number(column, text.removesuffix("%").strip())
        if text.endswith("%") or not 0 < value <= 1 or self.units[column] == "%":
            return value
        if column not in self._is_in_per_cent_by_column:
            self._is_in_per_cent_by_column[column] = any(map(_NUMBER_FROM_TWO_UP.fullmatch, self._cells_in(column)))
        if self._is_in_per_cent_by_column[column] or value == 1:
            return value
        in_per_cent = f"{value * 100:.6g}"
        raise ValueError(Message("cell.ambiguous_percentage", text=quoted(text), value=in_per_cent, value2=value))

    def date(self, columns: tuple[str, ...], text: str) -> datetime.date:
        """Read a date, taking the order of day and month from all the dates in these columns. Raises ValueError."""
        if columns not in self._day_first_by_columns:
            self._day_first_by_columns[columns] = day_comes_first(self._cells_in(*columns))
        return read_date(text, self._day_first_by_columns[columns])

    def text_with_unit(self, column: str, text: str) -> str:
        """Rewrite a cell so that it can be read without its table: "1,5" under "Stroke [in]" becomes "1.5 in".

        A cell keeps a unit of its own, and one that does not begin with a number is returned as it is.
        """
        match = NUMBER.match(text)
        if not match:
            return text
        rest = text[match.end() :]
        if _FURTHER_NUMBER.match(rest):
            return f"{text} {self.units[column]}".strip() if text[-1].isnumeric() else text
        try:
            number = format_unambiguously(self.number(column, match[0]))
        except ValueError:
            number = match[0]
        unit = rest.strip() or self.units[column]
        return f"{number} {unit}".strip()

    def errors_in(self, row: Row, columns: Iterable[str]) -> list[Problem]:
        """Return a problem for each of these cells that shows a spreadsheet error or is a formula without a value."""
        return [
            Problem(
                Message("place.cell", letters=self.letters[column], line=row.line),
                Message("reading.unsaved" if text == UNSAVED else "reading.error_cell", shown=text),
            )
            for column in columns
            if is_error(text := row.cells.get(column, ""))
        ]

    def refuse_misspelt_columns(self, columns: Iterable[str]) -> None:
        """Raise InputError if an unread heading resembles one of these columns that the table lacks.

        A mistyped or shortened heading would otherwise drop its column, and with it a load or a discount.
        """
        absent_columns = {heading_key(column): column for column in columns if column not in self.units}
        messages = [_misspelt_heading_message(heading, absent_columns) for heading in self.ignored_cells]
        if problems := [problem_on_line(self.header_line, message) for message in messages if message is not None]:
            raise InputError(problems, source=self.source)

    @property
    def remarks(self) -> list[str]:
        """Return the remark that tells the user how each column was read, as a list of one."""
        read_columns = [(heading, column) for column, heading in self.headings.items()]
        return [describe_columns(read_columns, self.ignored[:_IGNORED_HEADINGS_SHOWN])]


def _misspelt_heading_message(heading: str, absent_columns: dict[str, str]) -> Message | None:
    """Return a message if the heading abbreviates or resembles one of the absent columns, and otherwise None.

    `absent_columns` holds each column under its `heading_key`.
    """
    name = re.split(r"[\[(]", heading[:_MAX_HEADING_LENGTH])[0]  # without a unit in brackets
    typed = heading_key(name)
    completions = [key for key in absent_columns if len(typed) >= _MIN_ABBREVIATION_LENGTH and key.startswith(typed)]
    candidates = completions or close_matches(typed, absent_columns, cutoff=_MIN_HEADING_SIMILARITY)
    if not candidates:
        return None
    column = absent_columns[candidates[0]]
    is_typo = completions or find_intended_name(key_form(name), [key_form(column)])
    message_id = "reading.misspelt_column" if is_typo else "reading.similar_column"
    return Message(message_id, heading=quoted(heading), absent=column)


def problem_on_line(number: int, message: str) -> Problem:
    """Return a problem that is located at this line of a file."""
    return Problem(Message("word.line", number=number), message)


def describe_columns(read: Iterable[tuple[str, str]], unread: list[str], where: str = "") -> Message:
    """Return the remark that lists the headings that were read, each with its meaning, and those that were not."""
    columns = [Message("reading.column", label=quoted(heading), meaning=meaning) for heading, meaning in read]
    others = [quoted(heading) for heading in unread]
    return Message("reading.told_with_others" if others else "reading.told", where=where, read=columns, others=others)


def missing_header_error(source: Source, wanted: str) -> InputError:
    """Return the error for a file that has no header. `wanted` names the headings that were looked for."""
    message = Message("table.no_header", wanted=wanted, rows_above_header=ROWS_ABOVE_HEADER)
    return InputError(message, source=source.name)


def read_table(source: Source, layout: TableLayout) -> Table:
    """Return the one table of this layout in a file. Raises InputError if there is none, or several."""
    tables = list(find_tables(source, read_grids(source, layout.headings()), layout).values())
    # A cover sheet may have a lone "Reference" on it.
    tables = [table for table in tables if len(table.units) > 1] or tables
    if not tables:
        raise missing_header_error(source, join_words(map(repr, layout.key_columns), "or"))
    if len(tables) > 1:
        raise InputError(Message("table.several_sheets", tables=len(tables)), source=source.name)
    return tables[0]


def find_tables(source: Source, sheets: Mapping[str, Grid], layout: TableLayout) -> dict[str, Table]:
    """Return a table for each sheet that has a header of this layout, by the sheet's name."""
    known = layout.headings()
    tables = {}
    for name, grid in sheets.items():
        header_index = _find_header(grid, layout, known)
        if header_index is not None:
            name_with_sheet = Message("admin_file.sheet", name=source.name, sheet=quoted(name))
            source_name = name_with_sheet if len(sheets) > 1 else source.name
            tables[name] = _build_table(source_name, grid[header_index:], layout)
    return tables


def _find_header(grid: Grid, layout: TableLayout, known: KnownHeadings) -> int | None:
    """Return the index of the leading row with the most known headings, or None if no row names a key column."""
    # The first row with a known heading would not do, since a letterhead may have a lone "Reference" in it.
    best_index = None
    best_count = 0
    for index, (_, cells) in enumerate(grid[:ROWS_ABOVE_HEADER]):
        columns = {match.column for cell in cells if (match := match_heading(cell_text(cell), known))}
        if len(columns) > best_count and columns.intersection(layout.key_columns):
            best_index = index
            best_count = len(columns)
    return best_index


def _build_table(source: str, grid: Grid, layout: TableLayout) -> Table:
    """Build a table from a grid whose first row is the header. A second row of nothing but units supplies the units."""
    (header_line, header_cells), *body = grid
    headings = [cell_text(cell) for cell in header_cells]
    known = layout.headings()
    chosen = layout.choices.meanings_by_position(headings, layout.columns) if layout.choices else {}
    matches: list[HeadingMatch | None] = []
    for position, heading in enumerate(headings):
        if position in chosen:
            matches.append(HeadingMatch(chosen[position], _USER_CHOICE_RANK, unit_in_heading(heading)))
        else:
            matches.append(match_heading(heading, known))
    best_matches = _best_match_for_each_column(source, header_line, matches)
    columns = {position: match.column for position, match in best_matches.items()}
    rows = _read_rows(source, grid, columns, known)
    units = {match.column: match.unit for match in best_matches.values()}
    if rows and _is_row_of_units(rows[0]):
        units_row = rows.pop(0)
        units |= {column: unit_in_cell(text) or units[column] for column, text in units_row.cells.items()}
    unread = {position: heading for position, heading in enumerate(headings) if heading and position not in columns}
    unheaded_positions = [position for position, heading in enumerate(headings) if not heading]
    return Table(
        source=source,
        header_line=header_line,
        headings={column: headings[position] for position, column in columns.items()},
        units=units,
        rows=rows,
        letters={column: column_letter(position) for position, column in columns.items()},
        ignored=list(unread.values()),
        has_cells_without_heading=any(any(_column_texts(position, body)) for position in unheaded_positions),
        ignored_cells={
            heading: list(_column_texts(position, body[:_IGNORED_CELLS_KEPT]))
            for position, heading in unread.items()
            if position not in chosen
        },
    )


def _best_match_for_each_column(source: str, line: int, matches: list[HeadingMatch | None]) -> dict[int, HeadingMatch]:
    """Keep the best ranked of the headings that name the same column, and return those kept by position.

    Raises InputError if two headings name a column equally well.
    """
    best: dict[str, tuple[int, HeadingMatch]] = {}
    for position, match in enumerate(matches):
        if not match or match.column == IGNORE:
            continue
        _, rival = best.get(match.column, (None, None))
        if rival and rival.rank == match.rank:
            message = Message("table.repeated_heading", name=quoted(match.column))
            raise InputError([problem_on_line(line, message)], source=source)
        if not rival or match.rank < rival.rank:
            best[match.column] = position, match
    return dict(best.values())


def _read_rows(source: str, grid: Grid, columns: dict[int, str], known: KnownHeadings) -> list[Row]:
    """Return the rows below the grid's first row, its header. `columns` gives the known columns by position.

    Raises InputError if a table with other columns begins further down.
    """
    (_, header_cells), *body = grid
    headings = [cell_text(cell) for cell in header_cells]
    rows = []
    for line, cells in body:
        if cells == header_cells:  # The header comes again at the top of each printed page.
            continue
        texts = [cell_text(cell) for cell in cells]
        if _is_different_header(texts, headings, known):
            raise InputError([problem_on_line(line, Message("table.second_table"))], source=source)
        known_cells = {columns[position]: text for position, text in enumerate(texts) if text and position in columns}
        other_cells = [text for position, text in enumerate(texts) if text and position not in columns]
        overflows = any(texts[len(headings) :])
        rows.append(Row(line, known_cells, tuple(other_cells), overflows))
    return rows


def _is_row_of_units(row: Row) -> bool:
    """Tell whether a row's known columns hold nothing but units and dashes."""
    return bool(row.cells) and all(unit_in_cell(text) or text == "-" for text in row.cells.values())


def _column_texts(position: int, grid: Grid) -> Iterable[str]:
    """Return the text at this position in every row that is long enough to have one."""
    return (cell_text(cells[position]) for _, cells in grid if position < len(cells))


def _is_different_header(texts: list[str], headings: list[str], known: KnownHeadings) -> bool:
    """Tell whether a row's texts name at least two columns, and in other positions than `headings` does."""
    if any(text[:1].isdigit() for text in texts):
        return False
    new_columns = _columns_named(texts, known)
    if len(set(new_columns) - {None}) < 2:
        return False
    return any(new and new != old for new, old in zip_longest(new_columns, _columns_named(headings, known)))


def _columns_named(texts: list[str], known: KnownHeadings) -> list[str | None]:
    """Return the column that each text would name as a heading, with None for a text that names none."""
    matches = (match_heading(text, known) for text in texts)
    return [match.column if match else None for match in matches]
