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
from selector.text import key_form, listed, misspelt, nearest, quoted
from selector.wording import Message, say

OVERFLOW = say("has more cells than the header; a number with a comma needs quotes in a comma-separated file")
_TOTALS = ("total", "totale", "sum", "summe", "gesamt", "итого", "всего")
_TEXT_COLUMNS = ("code", "part", "description", "source", "name", "item", "valid_from", "valid_to")


class Layout(NamedTuple):
    """The columns that a kind of table may have. Its header is a row with one of `telling`."""

    columns: tuple[str, ...]
    telling: tuple[str, ...]
    short_names: Mapping[str, str] = MappingProxyType({})
    """Further headings, each with the column that it means."""
    choices: ColumnChoices | None = None

    def headings(self) -> Known:
        short = {squeezed(heading): (column, 99) for heading, column in self.short_names.items()}
        return short | spellings(self.columns)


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
    ignored: list[str]
    has_cells_without_heading: bool
    title: str
    rows: list[Row]
    letters: dict[str, str]
    """The known columns, each with its letter."""
    ignored_cells: dict[str, list[str]] = field(default_factory=dict)
    """The first cells of each other column that the user has not set aside, by heading."""
    mark_from: "Table | None" = None
    """Other columns of the same rows, whose numbers are spelt alike."""
    _judged: dict[object, str | bool | None] = field(default_factory=dict)

    def _column(self, *names: str) -> Iterable[str]:
        return (row.cells[name] for row in self.rows for name in names if name in row.cells)

    def _mark(self, column: str) -> str | None:
        """The decimal mark that the column's numbers prove or, if they prove none, the rest of the table's."""
        if column not in self._judged:
            numeric = [name for name in self.units if name not in _TEXT_COLUMNS]
            self._judged[column] = decimal_mark(self._column(column)) or decimal_mark(self._column(*numeric))
            if not self._judged[column] and (other := self.mark_from):
                self._judged[column] = decimal_mark(other._column(*other.units))
        return str(self._judged[column] or "") or None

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
        if (key := (column, "%")) not in self._judged:
            self._judged[key] = any(re.fullmatch(r"([2-9]|[1-9]\d+)([.,]\d*)?", cell) for cell in self._column(column))
        if self._judged[key] or value == 1:
            return value
        raise ValueError(
            say(
                "{text} is ambiguous; write it as text, {value} % or {value2} %",
                text=quoted(text),
                value=f"{value * 100:.6g}",
                value2=value,
            )
        )

    def date(self, columns: tuple[str, ...], text: str) -> datetime.date:
        if columns not in self._judged:
            self._judged[columns] = day_comes_first(self._column(*columns))
        order = self._judged[columns]
        return read_date(text, None if order is None else bool(order))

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
                say("cell {letters}{line}", letters=self.letters[column], line=row.line),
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
                problems.append(Problem(say("line {number}", number=self.header_line), message))
        if problems:
            raise InputError(problems, source=self.source)

    @property
    def unread(self) -> list[str]:
        """The headings of the columns left out, fit to be shown."""
        return [quoted(heading) for heading in self.ignored[:20]]

    @property
    def remarks(self) -> list[str]:
        read = [
            Message("reading.column", label=quoted(heading), meaning=name) for name, heading in self.headings.items()
        ]
        return [
            Message(
                "reading.told_with_others" if self.ignored else "reading.told", where="", read=read, others=self.unread
            )
        ]


def read_table(source: Source, layout: Layout) -> Table:
    table = the_table(source, read_grids(source, layout.headings()), layout)
    if table is None:
        raise no_header(source, listed(map(repr, layout.telling), "or"))
    return table


def the_table(source: Source, sheets: Mapping[str, Grid], layout: Layout) -> Table | None:
    tables = list(tables_in(source, sheets, layout).values())
    # A cover sheet may have a lone "Reference" on it.
    tables = [table for table in tables if len(table.units) > 1] or tables
    if len(tables) > 1:
        message = say("{tables} of its sheets could be meant; keep one, or hide the others", tables=len(tables))
        raise InputError(message, source=source.name)
    return tables[0] if tables else None


def no_header(source: Source, wanted: str) -> InputError:
    return InputError(
        say(
            "has no header with {wanted} in its first {rows_above_header} rows",
            wanted=wanted,
            rows_above_header=ROWS_ABOVE_HEADER,
        ),
        source=source.name,
    )


def tables_in(source: Source, sheets: Mapping[str, Grid], layout: Layout) -> dict[str, Table]:
    known, tables = layout.headings(), {}
    for name, grid in sheets.items():
        header = _find_header(grid, layout, known)
        if header is not None:
            place = f"{source.name}, sheet {quoted(name)}" if len(sheets) > 1 else source.name
            tables[name] = _table(source._replace(name=place), grid, header, layout)
    return tables


def _find_header(grid: Grid, layout: Layout, known: Known) -> int | None:
    """The row with most known headings, since a letterhead may have a lone "Reference" above it."""
    best, most = None, 0
    for index, (_, cells) in enumerate(grid[:ROWS_ABOVE_HEADER]):
        names = {match.column for cell in cells if (match := match_heading(cell_text(cell), known))}
        if len(names) > most and names.intersection(layout.telling):
            best, most = index, len(names)
    return best


def _table(source: Source, grid: Grid, header: int, layout: Layout) -> Table:
    header_line, header_cells = grid[header]
    headings = [cell_text(cell) for cell in header_cells]
    chosen: dict[str, tuple[int, int, str]] = {}
    known, letters = layout.headings(), list(map(column_letter, range(len(headings))))
    stated = layout.choices.of(headings, letters, layout.columns) if layout.choices else {}
    for position, heading in enumerate(headings):
        match = Heading(stated[position], -1, unit_of(heading)) if position in stated else match_heading(heading, known)
        if match and match.column != IGNORE:
            name, rank, unit = match
            if name in chosen and chosen[name][0] == rank:
                message = say("two columns are headed {name}", name=quoted(name))
                raise InputError(message, field=say("line {number}", number=header_line), source=source.name)
            chosen[name] = min(chosen.get(name, (rank, position, unit)), (rank, position, unit))
    columns = {position: name for name, (_, position, _) in chosen.items()}
    units = {name: unit for name, (_, _, unit) in chosen.items()}
    rows, blank = [], [at for at, heading in enumerate(headings) if not heading]
    for line, cells in grid[header + 1 :]:
        if cells != header_cells:  # which comes again at the top of each printed page
            texts = [cell_text(cell) for cell in cells]
            if _is_another_header(texts, headings, known):
                message = say("begins a second table with other columns; give each table a file of its own")
                raise InputError(message, field=say("line {number}", number=line), source=source.name)
            filled = {columns[at]: text for at, text in enumerate(texts) if text and at in columns}
            others = tuple([text for at, text in enumerate(texts) if text and at not in columns])
            rows.append(Row(line, filled, others, any(texts[len(headings) :])))
    if rows and rows[0].cells and all(unit_in(text) or text == "-" for text in rows[0].cells.values()):
        units |= {name: unit_in(text) or units[name] for name, text in rows.pop(0).cells.items()}
    return Table(
        source=source.name,
        header_line=header_line,
        headings={name: headings[position] for position, name in columns.items()},
        units=units,
        ignored=[heading for position, heading in enumerate(headings) if heading and position not in columns],
        has_cells_without_heading=any(
            at < len(cells) and cell_text(cells[at]) for at in blank for _, cells in grid[header + 1 :]
        ),
        title=" ".join(cell_text(cell) for _, cells in grid[:header] for cell in cells).strip(),
        rows=rows,
        letters={name: letters[position] for position, name in columns.items()},
        ignored_cells={
            heading: [cell_text(cells[at]) for _, cells in grid[header + 1 : header + 200] if at < len(cells)]
            for at, heading in enumerate(headings)
            if heading and at not in columns and at not in stated
        },
    )


def _is_another_header(texts: list[str], headings: list[str], known: Known) -> bool:
    if any(text[:1].isdigit() for text in texts):
        return False
    named, before = (
        [match and match.column for match in (match_heading(text, known) for text in row)] for row in (texts, headings)
    )
    return len(set(named) - {None}) > 1 and any(new and new != old for new, old in zip_longest(named, before))
