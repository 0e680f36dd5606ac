"""The one reader of tables: CSV in any common form, XLSX, XLS and ODS."""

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
from selector.files.grids import ROWS_ABOVE_HEADER, Grid, Source, cell_text, read_grids
from selector.files.headings import Heading, Known, match_heading, spellings, squeezed, unit_in, unit_of
from selector.files.numbers import NUMBER, ambiguity, decimal_mark, read_number, unambiguous
from selector.files.sheet_cells import UNSAVED, column_letter, is_error
from selector.i18n.messages import Message
from selector.i18n.text import key_form, listed, misspelt, nearest, quoted

OVERFLOW = Message("table.overflow")
_TOTALS = ("total", "totale", "sum", "summe", "gesamt", "итого", "всего")
_TWO_OR_MORE = re.compile(r"([2-9]|[1-9]\d+)([.,]\d*)?")
_TEXT_COLUMNS = ("code", "part", "description", "source", "name", "item", "valid_from", "valid_to")


class Layout(NamedTuple):
    """The columns that a kind of table may have. Its header is a row with one of `telling`."""

    columns: tuple[str, ...]
    telling: tuple[str, ...]
    short_names: Mapping[str, str] = MappingProxyType({})
    """Further headings, each with the column that it means."""
    choices: ColumnChoices | None = None

    def headings(self) -> Known:
        return spellings(self.columns, self.short_names)


class Row(NamedTuple):
    line: int
    cells: dict[str, str]
    """The filled cells of known columns."""
    others: tuple[str, ...] = ()
    """Those of the other columns."""
    overflow: bool = False
    """Whether there are cells beyond the header, as when a decimal comma has split a number."""

    @property
    def is_total(self) -> bool:
        """A row with a name of its own is no total, even if its customer is called Total."""
        names = [self.cells[column] for column in ("code", "part", "name") if column in self.cells]
        return any(key_form(text[:20]) in _TOTALS for text in names or (*self.cells.values(), *self.others))


@dataclass
class Table:
    source: str
    header_line: int
    headings: dict[str, str]
    """The known columns, as the file heads them."""
    units: dict[str, str]
    """The known columns, each with the unit in or under its heading."""
    rows: list[Row]
    letters: dict[str, str]
    """The known columns, each with its letter."""
    ignored: list[str] = field(default_factory=list)
    has_cells_without_heading: bool = False
    ignored_cells: dict[str, list[str]] = field(default_factory=dict)
    """The first cells of each other column that the user has not set aside, by heading."""
    mark_from: "Table | None" = None
    """Other columns of the same rows, whose numbers are spelt alike."""
    _marks: dict[str, str | None] = field(default_factory=dict)
    _is_in_per_cent: dict[str, bool] = field(default_factory=dict)
    _day_first: dict[tuple[str, ...], bool | None] = field(default_factory=dict)

    def _column(self, *names: str) -> Iterable[str]:
        return (row.cells[name] for row in self.rows for name in names if name in row.cells)

    def _mark(self, column: str) -> str | None:
        """The decimal mark that the column's numbers prove or, if they prove none, the rest of the table's."""
        if column not in self._marks:
            numeric = [name for name in self.units if name not in _TEXT_COLUMNS]
            mark = decimal_mark(self._column(column)) or decimal_mark(self._column(*numeric))
            if not mark and (other := self.mark_from):
                mark = decimal_mark(other._column(*other.units))
            self._marks[column] = mark
        return self._marks[column]

    def number(self, column: str, text: str) -> Decimal:
        """A number spelled as the rest of its column is. Raises ValueError."""
        number = read_number(text)
        if number.as_thousands is None:
            return number.value
        if mark := self._mark(column):
            return read_number(text, mark).value
        raise ValueError(ambiguity(text, number))

    def percentage(self, column: str, text: str) -> Decimal:
        """A spreadsheet stores 10 % as 0.1, so a column of nothing but such numbers is ambiguous."""
        value = self.number(column, text.removesuffix("%").strip())
        if text.endswith("%") or not 0 < value <= 1 or self.units[column] == "%":
            return value
        if column not in self._is_in_per_cent:
            self._is_in_per_cent[column] = any(map(_TWO_OR_MORE.fullmatch, self._column(column)))
        if self._is_in_per_cent[column] or value == 1:
            return value
        in_per_cent = f"{value * 100:.6g}"
        raise ValueError(Message("cell.ambiguous_percentage", text=quoted(text), value=in_per_cent, value2=value))

    def date(self, columns: tuple[str, ...], text: str) -> datetime.date:
        if columns not in self._day_first:
            self._day_first[columns] = day_comes_first(self._column(*columns))
        return read_date(text, self._day_first[columns])

    def measure(self, column: str, text: str) -> str:
        """The cell as it would be typed alone: with the column's decimal mark settled, and its unit."""
        match = NUMBER.match(text)
        if not match:
            return text
        if re.match(r"[^A-Za-zА-я]*[\d¼-¾⅐-⅞]", text[match.end() :]):  # a range, a sum or a fraction
            return f"{text} {self.units[column]}".strip() if text[-1].isnumeric() else text
        try:
            number = unambiguous(self.number(column, match[0]))
        except ValueError:
            number = match[0]
        return f"{number} {text[match.end() :].strip() or self.units[column]}".strip()

    def errors_in(self, row: Row, columns: Iterable[str]) -> list[Problem]:
        """Cells that show an error, or whose formula has no saved value, by their addresses."""
        return [
            Problem(
                Message("place.cell", letters=self.letters[column], line=row.line),
                Message("reading.unsaved" if text == UNSAVED else "reading.error_cell", shown=text),
            )
            for column in columns
            if is_error(text := row.cells.get(column, ""))
        ]

    def refuse_misspelt_columns(self, columns: Iterable[str]) -> None:
        """A mistyped or shortened heading would drop its column, and with it a load or a discount."""
        absent = {squeezed(column): column for column in columns if column not in self.units}
        problems = []
        for heading in self.ignored_cells:
            name = re.split(r"[\[(]", heading[:80])[0]
            typed = squeezed(name)
            begun = [each for each in absent if len(typed) > 3 and each.startswith(typed)]
            for near in begun[:1] or nearest(typed, absent, cutoff=0.82):
                is_slip = begun or misspelt(key_form(name), [key_form(absent[near])])
                said = "reading.misspelt_column" if is_slip else "reading.similar_column"
                message = Message(said, heading=quoted(heading), absent=absent[near])
                problems.append(on_line(self.header_line, message))
        if problems:
            raise InputError(problems, source=self.source)

    @property
    def remarks(self) -> list[str]:
        return [columns_told(((heading, name) for name, heading in self.headings.items()), self.ignored[:20])]


def on_line(number: int, message: str) -> Problem:
    return Problem(Message("word.line", number=number), message)


def columns_told(read: Iterable[tuple[str, str]], unread: list[str], where: str = "") -> Message:
    """`read` has each heading with its meaning."""
    columns = [Message("reading.column", label=quoted(heading), meaning=meaning) for heading, meaning in read]
    others = [quoted(heading) for heading in unread]
    return Message("reading.told_with_others" if others else "reading.told", where=where, read=columns, others=others)


def read_table(source: Source, layout: Layout) -> Table:
    tables = list(tables_in(source, read_grids(source, layout.headings()), layout).values())
    # A cover sheet may have a lone "Reference" on it.
    tables = [table for table in tables if len(table.units) > 1] or tables
    if not tables:
        raise no_header(source, listed(map(repr, layout.telling), "or"))
    if len(tables) > 1:
        raise InputError(Message("table.several_sheets", tables=len(tables)), source=source.name)
    return tables[0]


def no_header(source: Source, wanted: str) -> InputError:
    message = Message("table.no_header", wanted=wanted, rows_above_header=ROWS_ABOVE_HEADER)
    return InputError(message, source=source.name)


def tables_in(source: Source, sheets: Mapping[str, Grid], layout: Layout) -> dict[str, Table]:
    known, tables = layout.headings(), {}
    for name, grid in sheets.items():
        header = _find_header(grid, layout, known)
        if header is not None:
            sheet = Message("admin_file.sheet", name=source.name, sheet=quoted(name))
            tables[name] = _table(sheet if len(sheets) > 1 else source.name, grid[header:], layout)
    return tables


def _find_header(grid: Grid, layout: Layout, known: Known) -> int | None:
    """The row with most known headings, since a letterhead may have a lone "Reference" above it."""
    best, most = None, 0
    for index, (_, cells) in enumerate(grid[:ROWS_ABOVE_HEADER]):
        names = {match.column for cell in cells if (match := match_heading(cell_text(cell), known))}
        if len(names) > most and names.intersection(layout.telling):
            best, most = index, len(names)
    return best


def _table(source: str, grid: Grid, layout: Layout) -> Table:
    """`grid` begins with the header."""
    (header_line, header_cells), *body = grid
    headings, known = [cell_text(cell) for cell in header_cells], layout.headings()
    stated = layout.choices.of(headings, layout.columns) if layout.choices else {}
    matches = [
        Heading(stated[at], -1, unit_of(heading)) if at in stated else match_heading(heading, known)
        for at, heading in enumerate(headings)
    ]
    columns = _best_columns(source, header_line, matches)
    rows = _rows(source, grid, {at: each.column for at, each in columns.items()}, known)
    units = {each.column: each.unit for each in columns.values()}
    if rows and _holds_units(rows[0]):
        units |= {name: unit_in(text) or units[name] for name, text in rows.pop(0).cells.items()}
    others = {at: heading for at, heading in enumerate(headings) if heading and at not in columns}
    return Table(
        source=source,
        header_line=header_line,
        headings={each.column: headings[at] for at, each in columns.items()},
        units=units,
        rows=rows,
        letters={each.column: column_letter(at) for at, each in columns.items()},
        ignored=list(others.values()),
        has_cells_without_heading=any(any(_texts_at(at, body)) for at, each in enumerate(headings) if not each),
        ignored_cells={each: list(_texts_at(at, body[:199])) for at, each in others.items() if at not in stated},
    )


def _best_columns(source: str, line: int, matches: list[Heading | None]) -> dict[int, Heading]:
    """By position. Of the headings that name one column, the best spelling counts."""
    best: dict[str, tuple[int, Heading]] = {}
    for position, match in enumerate(matches):
        if match and match.column != IGNORE:
            rival = best[match.column][1] if match.column in best else None
            if rival and rival.rank == match.rank:
                message = Message("table.repeated_heading", name=quoted(match.column))
                raise InputError([on_line(line, message)], source=source)
            if not rival or match.rank < rival.rank:
                best[match.column] = position, match
    return dict(best.values())


def _rows(source: str, grid: Grid, columns: dict[int, str], known: Known) -> list[Row]:
    (_, header_cells), *body = grid
    headings, rows = [cell_text(cell) for cell in header_cells], []
    for line, cells in body:
        if cells != header_cells:  # which comes again at the top of each printed page
            texts = [cell_text(cell) for cell in cells]
            if _is_another_header(texts, headings, known):
                raise InputError([on_line(line, Message("table.second_table"))], source=source)
            filled = {columns[at]: text for at, text in enumerate(texts) if text and at in columns}
            others = tuple([text for at, text in enumerate(texts) if text and at not in columns])
            rows.append(Row(line, filled, others, any(texts[len(headings) :])))
    return rows


def _holds_units(row: Row) -> bool:
    return bool(row.cells) and all(unit_in(text) or text == "-" for text in row.cells.values())


def _texts_at(position: int, grid: Grid) -> Iterable[str]:
    return (cell_text(cells[position]) for _, cells in grid if position < len(cells))


def _is_another_header(texts: list[str], headings: list[str], known: Known) -> bool:
    if any(text[:1].isdigit() for text in texts):
        return False
    named = [match and match.column for match in (match_heading(text, known) for text in texts)]
    before = [match and match.column for match in (match_heading(text, known) for text in headings)]
    return len(set(named) - {None}) > 1 and any(new and new != old for new, old in zip_longest(named, before))
