"""Reads a file of any format as grids: the filled rows of each sheet, before any of them is known to be the header."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from selector.errors import InputError
from selector.files.child_process import read_mail, read_sheets
from selector.files.format_detection import detect_format, is_mail
from selector.files.formats.aligned_text import read_aligned_text
from selector.files.formats.csv import guess_separator, split_rows
from selector.files.headings import KnownHeadings, match_heading
from selector.files.numbers import format_unambiguously
from selector.files.sheet import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    ROWS_ABOVE_HEADER,
    TOO_MANY_CELLS,
    Cell,
    MergedCellText,
    RowCounter,
    Sheet,
    TextSpan,
)
from selector.files.text import MEGABYTE, decode, read_bytes
from selector.i18n.messages import Message
from selector.i18n.text import printable

MAX_BYTES = 50 * MEGABYTE
_MAX_ROWS_WITH_EMPTY_ONES = 2 * MAX_ROWS
_MAX_ALIGNED_TEXT_LENGTH = 30_000
_MIN_ALIGNED_COLUMNS = 3
_MAX_ATTACHMENT_NAME_LENGTH = 100
_ASCII_FOR_FULL_WIDTH = {code_point: code_point - 0xFEE0 for code_point in range(0xFF01, 0xFF5F)}
"""A table for `str.translate` that turns East Asian full-width letters, digits and signs into ASCII."""
_ZERO_WIDTH_SPACES = "\u200b\ufeff"
_CSV_SEPARATOR = re.compile(r"[;\t|]|, ")

Grid = list[tuple[int, list[Cell]]]
"""The filled rows of one sheet, each as its line number, counted from 1, and its cells."""
SpanRows = list[tuple[int, list[TextSpan]]]
"""The filled lines of a PDF or of aligned text, each as its line number and its spans."""


class Source(NamedTuple):
    """A file's bytes, and the name by which messages call it."""

    name: str
    content: bytes

    @classmethod
    def from_file(cls, path: Path) -> "Source":
        """Read a file from disk. Raises InputError if it cannot be read or is too large."""
        return cls(str(path), read_bytes(path, MAX_BYTES))


class FileGrids(NamedTuple):
    """The grids of a file's visible sheets, and everything else that reading the file revealed."""

    by_sheet: dict[str, Grid]
    span_rows: SpanRows | None
    """The original spans if the grid was rebuilt from a PDF or from aligned text, and otherwise None."""
    text: str | None
    """The whole text of a plain text file, or None for any other format."""
    hidden_sheets: list[str]
    remarks: list[Message]


def read_grids(source: Source, known: KnownHeadings) -> dict[str, Grid]:
    """Return the filled rows of each visible sheet, by name. The known headings help to find a text's columns.

    An e-mail gives its body. Raises InputError if it has attachments, or if the file cannot be read.
    """
    if is_mail(source.name, source.content):
        source, *attachments = parts_of_mail(source)
        if attachments:
            raise InputError(Message("file.mail_with_attachment"), source=source.name)
    return read_all_grids(source, known).by_sheet


def read_all_grids(source: Source, known: KnownHeadings, max_lines: int | None = None) -> FileGrids:
    """Return the grids of a file other than an e-mail, together with its text, hidden sheets and remarks.

    Raises InputError if the file cannot be read, or as soon as a sheet has too many rows for a quote of `max_lines`.
    """
    try:
        if detect_format(source.content) is not None:
            return _grids_from_sheets(read_sheets(source.content, max_lines), None, max_lines)
        text = decode(source.content, source.name)
        if _has_aligned_header(text, known):
            return _grids_from_sheets({"": read_aligned_text(text)}, text, max_lines)
        grid = _collect_filled_rows(split_rows(text, guess_separator(text, known)), max_lines)
        return FileGrids({"": grid}, span_rows=None, text=text, hidden_sheets=[], remarks=[])
    except ValueError as error:
        raise InputError(str(error), source=source.name) from None


def parts_of_mail(mail: Source) -> list[Source]:
    """Return an e-mail's body, under the e-mail's own name, and then its attachments. Raises InputError."""
    try:
        parts = read_mail(mail.content)
    except ValueError as error:
        raise InputError(str(error), source=mail.name) from None
    return [Source(printable(part.name)[-_MAX_ATTACHMENT_NAME_LENGTH:] or mail.name, part.content) for part in parts]


def _grids_from_sheets(sheets: dict[str, Sheet], text: str | None, max_lines: int | None) -> FileGrids:
    """Reduce the visible sheets to grids, and gather the sheets' spans and remarks. `text` is passed through."""
    grids = {}
    hidden_sheets = []
    for name, sheet in sheets.items():
        if sheet.is_hidden:
            hidden_sheets.append(name)
        else:
            _fill_down_merged_cells(sheet)
            grids[name] = _collect_filled_rows(enumerate(sheet.rows, 1), max_lines)
    spans = next((sheet.spans for sheet in sheets.values() if sheet.spans), None)
    span_rows = [(line, row) for line, row in enumerate(spans, 1) if row] if spans else None
    remarks = [Message(remark.message_id, **remark.values) for sheet in sheets.values() for remark in sheet.remarks]
    return FileGrids(grids, span_rows, text, hidden_sheets, remarks)


def _fill_down_merged_cells(sheet: Sheet) -> None:
    """Repeat each merged cell's text, in place, in those of its later rows that hold anything else."""
    if not sheet.merged:
        return
    rows = sheet.rows
    if sum(min(merged.last_row, len(rows)) - merged.first_row for merged in sheet.merged) > MAX_CELLS:
        raise ValueError(TOO_MANY_CELLS)
    is_filled = [any(cell != "" for cell in row) for row in rows]
    for first_row, last_row, column in sheet.merged:
        is_on_sheet = first_row < len(rows) and column < len(rows[first_row])
        text = cell_text(rows[first_row][column]) if is_on_sheet else ""
        if not text:
            continue
        for index in range(first_row + 1, min(last_row + 1, len(rows))):
            if is_filled[index]:
                rows[index] += [""] * (column + 1 - len(rows[index]))
                rows[index][column] = MergedCellText(text)


def _collect_filled_rows(numbered_rows: Iterator[tuple[int, list[Cell]]], max_lines: int | None) -> Grid:
    """Return the rows that hold anything. Raises ValueError as soon as there are too many rows or columns."""
    grid: Grid = []
    row_counter = RowCounter(max_lines)
    for line, cells in numbered_rows:
        if line > _MAX_ROWS_WITH_EMPTY_ONES:
            raise ValueError(Message("table.too_many_rows", max_rows=MAX_ROWS))
        if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
            raise ValueError(Message("table.too_many_columns", line=line, max_columns=MAX_COLUMNS))
        if cells and row_counter.add(cells):
            grid.append((line, cells[:MAX_COLUMNS]))
    return grid


def _has_aligned_header(text: str, known: KnownHeadings) -> bool:
    """Tell whether a short text has a header whose columns are set apart by spaces, as tables in e-mails are."""
    if len(text) >= _MAX_ALIGNED_TEXT_LENGTH:
        return False
    for line in text.split("\n")[:ROWS_ABOVE_HEADER]:
        if _CSV_SEPARATOR.search(line):
            continue
        cells = re.split(" {2,}", line.strip())
        if (
            len(cells) >= _MIN_ALIGNED_COLUMNS
            and any(match_heading(cell, known) for cell in cells)
            and not any(cell[0].isdigit() for cell in cells)
        ):
            return True
    return False


def cell_text(cell: Cell) -> str:
    """Return a cell as trimmed, printable text, without the escapes that guard it against a spreadsheet."""
    if isinstance(cell, float):
        return format_unambiguously(cell) if math.isfinite(cell) else str(cell)
    text = cell.strip() if cell.isascii() else cell.translate(_ASCII_FOR_FULL_WIDTH).strip().strip(_ZERO_WIDTH_SPACES)
    if text.startswith('="') and text.endswith('"'):  # Exports write this to keep leading zeros.
        text = text[2:-1]
    elif text.startswith(("'=", "'+", "'-", "'@")):  # We write this to keep a text from running as a formula.
        text = text[1:]
    return text if text.isprintable() else " ".join(printable(text).split())
