"""A table's file as rows of cells, before any of them is known to be the header."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from selector.errors import InputError
from selector.files.aligned_cells import Phrase, aligned_text
from selector.files.headings import Known, match_heading
from selector.files.kinds import is_mail
from selector.files.numbers import unambiguous
from selector.files.sheet_cells import MAX_CELLS, MAX_ROWS, TOO_MANY_CELLS, Cell, Continued, RowCounter, Sheet
from selector.files.sheets import has_sheets, read_mail, read_sheets
from selector.files.text import MEGABYTE, decode, read_bytes
from selector.i18n.messages import Message
from selector.i18n.text import printable

MAX_BYTES = 50 * MEGABYTE
MAX_COLUMNS = 500
ROWS_ABOVE_HEADER = 50
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
DOCUMENT_SUFFIXES = (*TABLE_SUFFIXES, ".txt", ".pdf", ".html", ".htm", ".xml", ".eml", ".docx", ".doc", ".msg", ".001")
_MAX_LINE = MEGABYTE
_MOST_ALIGNED = 30_000
_FULL_WIDTH = {point: point - 0xFEE0 for point in range(0xFF01, 0xFF5F)}
_SEPARATORS = ",;\t|"

Grid = list[tuple[int, list[Cell]]]
"""Rows with their line numbers."""
Printed = list[tuple[int, list[Phrase]]]


class Source(NamedTuple):
    """A table's bytes, and the name by which messages call it."""

    name: str
    content: bytes

    @classmethod
    def from_file(cls, path: Path) -> "Source":
        return cls(str(path), read_bytes(path, MAX_BYTES))


class Grids(NamedTuple):
    by_sheet: dict[str, Grid]
    printed: Printed | None
    """Of text that lines up: the phrases of each row."""
    text: str | None
    """Of a plain text file."""
    hidden: list[str]
    """The names of the hidden sheets."""
    remarks: list[Message]


def read_grids(source: Source, known: Known) -> dict[str, Grid]:
    """The rows that hold anything, by visible sheet. The known headings help to tell a text file's separator."""
    if is_mail(source.name, source.content):
        source, *attached = parts_of_mail(source)
        if attached:
            raise InputError(Message("file.mail_with_attachment"), source=source.name)
    return read_all_grids(source, known).by_sheet


def read_all_grids(source: Source, known: Known, most_lines: int | None = None) -> Grids:
    """Reading stops at a sheet that has too many rows for a quote of `most_lines`."""
    try:
        if has_sheets(source.content):
            return _of_sheets(read_sheets(source.content, most_lines), None, most_lines)
        text = decode(source.content, source.name)
        if _is_aligned(text, known):
            return _of_sheets({"": aligned_text(text)}, text, most_lines)
        return Grids({"": _filled(_split(text, _separator(text, known)), most_lines)}, None, text, [], [])
    except ValueError as error:
        raise InputError(str(error), source=source.name) from None


def _of_sheets(sheets: dict[str, Sheet], text: str | None, most_lines: int | None) -> Grids:
    grids = {
        name: _filled(enumerate(_spread(each), 1), most_lines) for name, each in sheets.items() if not each.is_hidden
    }
    rows = next((each.printed for each in sheets.values() if each.printed), None)
    printed = [(number, [Phrase(*each) for each in row]) for number, row in enumerate(rows, 1) if row] if rows else None
    remarks = [Message(id, **values) for each in sheets.values() for id, values in each.remarks]
    return Grids(grids, printed, text, [name for name in sheets if name not in grids], remarks)


def parts_of_mail(mail: Source) -> list[Source]:
    """Its text, under the e-mail's own name, and then its attachments."""
    try:
        return [Source(printable(name)[-100:] or mail.name, part) for name, part in read_mail(mail.content)]
    except ValueError as error:
        raise InputError(str(error), source=mail.name) from None


def _spread(sheet: Sheet) -> list[list[Cell]]:
    """A merged cell holds for each of its rows that has anything else in it."""
    rows = sheet.rows
    is_filled = [any(cell != "" for cell in row) for row in rows] if sheet.merged else []
    if sum(min(last, len(rows)) - first for first, last, _ in sheet.merged) > MAX_CELLS:
        raise ValueError(TOO_MANY_CELLS)
    for first, last, column in sheet.merged:
        text = cell_text(rows[first][column]) if first < len(rows) and column < len(rows[first]) else ""
        if not text:
            continue
        for at in range(first + 1, min(last + 1, len(rows))):
            if is_filled[at]:
                rows[at] += [""] * (column + 1 - len(rows[at]))
                rows[at][column] = Continued(text)
    return rows


def _filled(rows: Iterator[tuple[int, list[Cell]]], most_lines: int | None) -> Grid:
    grid: Grid = []
    counter = RowCounter(most_lines)
    for line, cells in rows:
        if line > 2 * MAX_ROWS:
            raise ValueError(Message("table.too_many_rows", max_rows=MAX_ROWS))
        if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
            raise ValueError(Message("table.too_many_columns", line=line, max_columns=MAX_COLUMNS))
        if cells and counter.add(cells):
            grid.append((line, cells[:MAX_COLUMNS]))
    return grid


def _lines(text: str) -> Iterator[str]:
    for number, line in enumerate(io.StringIO(text), 1):
        if len(line) > _MAX_LINE:
            raise ValueError(Message("table.line_too_long", number=number))
        yield line


def _split(text: str, separator: str) -> Iterator[tuple[int, list[Cell]]]:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote that is never closed swallows every line after it.
            if reader.line_num > line and "\n" in cells[-1].strip() and text.endswith(cells[-1]):
                raise ValueError(Message("table.open_quote", line=line))
            yield line, list(cells)
            line = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error):
            # A cell that runs over several lines has most likely lost its closing quotation mark.
            said = "table.quoted_cell_too_long" if reader.line_num > line else "table.cell_too_long"
            raise ValueError(Message(said, line=line, most=csv.field_size_limit())) from None
        raise ValueError(Message("table.bad_line", line=line, error=error)) from None


def _is_aligned(text: str, known: Known) -> bool:
    """Whether a short text has a header that is set with spaces, as tables in e-mails are."""
    lines = text.split("\n")[:ROWS_ABOVE_HEADER] if len(text) < _MOST_ALIGNED else []
    headers = (re.split(" {2,}", line.strip()) for line in lines if not re.search(r"[;\t|]|, ", line))
    return any(
        len(cells) > 2
        and any(match_heading(cell, known) for cell in cells)
        and not any(cell[0].isdigit() for cell in cells)
        for cells in headers
    )


def _separator(text: str, known: Known) -> str:
    """The one that makes the most known headings of one line. csv.Sniffer is misled by titles and decimal commas."""
    lines = list(islice((line for line in text[:200_000].split("\n") if line.strip()), ROWS_ABOVE_HEADER))

    def score(separator: str) -> tuple[int, int, int]:
        rows = [[cell.strip(' "') for cell in line.split(separator, MAX_COLUMNS)] for line in lines]
        named = [(sum(match_heading(cell, known) is not None for cell in row), len(row)) for row in rows]
        headings, width = max(named, default=(0, 0))
        # With no heading to go by, the separator is the one that cuts most lines into as many cells.
        widths = Counter(len(row) for row in rows if len(row) > 1)
        regularity = widths.total() + max(widths.values(), default=0)
        if separator != ",":  # which also stands in numbers and in sentences
            regularity += 1
        return headings, width if headings else 0, regularity

    return max([each for each in _SEPARATORS if any(each in line for line in lines)] or ",", key=score)


def cell_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return unambiguous(cell) if math.isfinite(cell) else str(cell)
    text = cell.strip() if cell.isascii() else cell.translate(_FULL_WIDTH).strip().strip("\u200b\ufeff")
    if text.startswith('="') and text.endswith('"'):  # how exports keep a spreadsheet from dropping zeros
        text = text[2:-1]
    elif text.startswith(("'=", "'+", "'-", "'@")):  # how we keep one from running a formula
        text = text[1:]
    return text if text.isprintable() else " ".join(printable(text).split())
