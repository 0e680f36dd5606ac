"""The one reader of tables: CSV in any common form, XLSX, XLS and ODS."""

import csv
import datetime
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from selector.errors import InputError, Problem
from selector.files.dates import day_comes_first, read_date
from selector.files.headings import match_heading, spellings, squeezed
from selector.files.numbers import NUMBER, ambiguity, decimal_mark, read_number, unambiguous
from selector.files.text import MEGABYTE, decode, read_bytes
from selector.files.workbooks import Cell, is_workbook, read_sheets
from selector.text import listed, nearest, printable, quoted

MAX_BYTES = 50 * MEGABYTE
MAX_ROWS = 500_000
MAX_COLUMNS = 500
_ROWS_ABOVE_HEADER = 50
_SEPARATORS = ",;\t|"

Grid = list[tuple[int, list[Cell]]]
"""Rows with their line numbers."""


class Source(NamedTuple):
    """A table's bytes, and the name by which messages call it."""

    name: str
    content: bytes

    @classmethod
    def from_file(cls, path: Path) -> "Source":
        return cls(str(path), read_bytes(path, MAX_BYTES))


class Layout(NamedTuple):
    """The columns that a kind of table may have. Its header is the first row with one of `telling`."""

    columns: tuple[str, ...]
    telling: tuple[str, ...]
    short_names: Mapping[str, str] = MappingProxyType({})
    """Further headings, each with the column that it means."""

    def headings(self) -> dict[str, tuple[str, int]]:
        short = {squeezed(heading): (column, 99) for heading, column in self.short_names.items()}
        return short | spellings(self.columns)


class Row(NamedTuple):
    line: int
    cells: dict[str, str]
    """The filled cells of known columns."""
    overflow: bool = False
    """Whether there are cells beyond the header, as when a decimal comma has split a number."""


@dataclass
class Table:
    source: str
    header_line: int
    units: dict[str, str]
    """The known columns, each with the unit in its heading."""
    ignored: list[str]
    title: str
    from_workbook: bool
    rows: list[Row]
    _marks: dict[str, str | None] = field(default_factory=dict)
    _orders: dict[tuple[str, ...], bool | None] = field(default_factory=dict)

    def mark(self, column: str) -> str | None:
        if column not in self._marks:
            self._marks[column] = decimal_mark(row.cells.get(column, "") for row in self.rows)
        return self._marks[column]

    def number(self, column: str, text: str) -> Decimal:
        """A number spelled as the rest of its column is. Raises ValueError."""
        number = read_number(text, self.mark(column))
        if number.as_thousands is not None:
            raise ValueError(ambiguity(text, number))
        return number.value

    def date(self, columns: tuple[str, ...], text: str) -> datetime.date:
        if columns not in self._orders:
            cells = (row.cells.get(column, "") for row in self.rows for column in columns)
            self._orders[columns] = day_comes_first(cells)
        return read_date(text, self._orders[columns])

    def measure(self, column: str, text: str) -> str:
        """The cell as it would be typed alone: with the column's decimal mark settled, and its unit."""
        match = NUMBER.match(text)
        if not match:
            return text
        try:
            number = unambiguous(self.number(column, match[0]))
        except ValueError:
            number = match[0]
        return f"{number} {text[match.end() :].strip() or self.units[column]}".strip()

    def refuse_misspelt_columns(self, columns: Iterable[str]) -> None:
        """A mistyped or shortened heading would drop its column, and with it a load or a discount."""
        absent = {squeezed(column): column for column in columns if column not in self.units}
        problems = []
        for heading in self.ignored:
            typed = squeezed(re.split(r"[\[(]", heading[:80])[0])
            begun = [name for name in absent if len(typed) > 3 and name.startswith(typed)]
            for near in begun[:1] or nearest(typed, absent, cutoff=0.82):
                message = f"unknown column {quoted(heading)}; did you mean '{absent[near]}'? If not, rename it"
                problems.append(Problem(f"line {self.header_line}", message))
        if problems:
            raise InputError(problems, source=self.source)

    @property
    def remarks(self) -> list[str]:
        return [f"Columns not read from {self.source}: {listed(map(quoted, self.ignored[:20]))}."] * bool(self.ignored)


OVERFLOW = "has more cells than the header; a number with a comma needs quotes in a comma-separated file"


def read_tables(source: Source, layout: Layout) -> list[Table]:
    """Each sheet that has this layout's header."""
    return _tables(source, read_grids(source, layout), layout)


def read_table(source: Source, layout: Layout) -> Table:
    table = the_table(source, read_grids(source, layout), layout)
    if table is None:
        raise no_header(source, listed(map(repr, layout.telling), "or"))
    return table


def the_table(source: Source, sheets: Mapping[str, Grid], layout: Layout) -> Table | None:
    tables = _tables(source, sheets, layout)
    if len(tables) > 1:
        message = f"{len(tables)} of its sheets could be meant; keep one, or hide the others"
        raise InputError(message, source=source.name)
    return tables[0] if tables else None


def no_header(source: Source, wanted: str) -> InputError:
    return InputError(f"has no header with {wanted} in its first {_ROWS_ABOVE_HEADER} rows", source=source.name)


def _tables(source: Source, sheets: Mapping[str, Grid], layout: Layout) -> list[Table]:
    known, tables = layout.headings(), []
    for name, grid in sheets.items():
        header = _find_header(grid, layout, known)
        if header is not None:
            place = f"{source.name}, sheet {quoted(name)}" if len(sheets) > 1 else source.name
            tables.append(_table(place, grid, header, known, is_workbook(source.content)))
    return tables


def read_grids(source: Source, layout: Layout) -> dict[str, Grid]:
    """The rows that hold anything, by sheet. The layout helps to tell a text file's separator."""
    try:
        if is_workbook(source.content):
            return {name: _filled(enumerate(rows, 1)) for name, rows in read_sheets(source.content).items()}
        text = decode(source.content, source.name)
        return {"": _filled(_split(text, _separator(text, layout)))}
    except ValueError as error:
        raise InputError(str(error), source=source.name) from None


def _filled(rows: Iterator[tuple[int, list[Cell]]]) -> Grid:
    grid: Grid = []
    for line, cells in rows:
        if line > 2 * MAX_ROWS or len(grid) > MAX_ROWS:
            raise ValueError(f"has more than the limit of {MAX_ROWS} rows")
        if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
            raise ValueError(f"line {line}: has more than the limit of {MAX_COLUMNS} columns")
        if any(cell != "" and str(cell).strip() for cell in cells):
            grid.append((line, cells[:MAX_COLUMNS]))
    return grid


def _split(text: str, separator: str) -> Iterator[tuple[int, list[Cell]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote that is never closed swallows every line after it.
            if reader.line_num > line and cells[-1].count(separator) > 1 and text.endswith(cells[-1]):
                raise ValueError(f'line {line}: a quotation mark (") is never closed')
            yield line, list(cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line}: {error}") from None


def _separator(text: str, layout: Layout) -> str:
    """The one that makes the most known headings of one line. csv.Sniffer is misled by titles and decimal commas."""
    known = layout.headings()
    lines = list(islice((line for line in text[:200_000].split("\n") if line.strip()), _ROWS_ABOVE_HEADER))

    def score(separator: str) -> tuple[int, int, int]:
        rows = [[cell.strip(' "') for cell in line.split(separator, MAX_COLUMNS)] for line in lines]
        named = [(sum(match_heading(cell, known) is not None for cell in row), len(row)) for row in rows]
        headings, width = max(named, default=(0, 0))
        return headings, width if headings else 0, sum(len(row) > 1 for row in rows) + (separator != ",")

    return max(_SEPARATORS, key=score)


def cell_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return unambiguous(cell) if math.isfinite(cell) else str(cell)
    text = cell.strip().strip("\u200b\ufeff")
    if text.startswith('="') and text.endswith('"'):  # how exports keep a spreadsheet from dropping zeros
        text = text[2:-1]
    elif text.startswith(("'=", "'+", "'-", "'@")):  # how we keep one from running a formula
        text = text[1:]
    return text if text.isprintable() else " ".join(printable(text).split())


def _find_header(grid: Grid, layout: Layout, known: dict[str, tuple[str, int]]) -> int | None:
    """The row with most known headings, since a letterhead may have a lone "Reference" above it."""
    best, most = None, 0
    for index, (_, cells) in enumerate(grid[:_ROWS_ABOVE_HEADER]):
        names = {match[0] for cell in cells if (match := match_heading(cell_text(cell), known))}
        if len(names) > most and names.intersection(layout.telling):
            best, most = index, len(names)
    return best


def _table(place: str, grid: Grid, header: int, known: dict[str, tuple[str, int]], workbook: bool) -> Table:
    header_line, header_cells = grid[header]
    headings = [cell_text(cell) for cell in header_cells]
    chosen: dict[str, tuple[int, int, str]] = {}
    for position, heading in enumerate(headings):
        if match := match_heading(heading, known):
            name, rank, unit = match
            if name in chosen and chosen[name][0] == rank:
                raise InputError(f"two columns are headed {quoted(name)}", field=f"line {header_line}", source=place)
            chosen[name] = min(chosen.get(name, (rank, position, unit)), (rank, position, unit))
    columns = {position: name for name, (_, position, _) in chosen.items()}
    rows = []
    for line, cells in grid[header + 1 :]:
        if cells == header_cells:  # the header again, at the top of a printed page
            continue
        texts = {name: text for at, name in columns.items() if at < len(cells) and (text := cell_text(cells[at]))}
        overflow = not workbook and any(str(cell).strip() for cell in cells[len(headings) :])
        if texts:
            rows.append(Row(line, texts, overflow))
    return Table(
        source=place,
        header_line=header_line,
        units={name: unit for name, (_, _, unit) in chosen.items()},
        ignored=[heading for position, heading in enumerate(headings) if heading and position not in columns],
        title=" ".join(cell_text(cell) for _, cells in grid[:header] for cell in cells).strip(),
        from_workbook=workbook,
        rows=rows,
    )
