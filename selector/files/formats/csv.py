"""Reads CSV and other delimited text, and guesses its separator from the headings that each candidate would give."""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from selector.files.headings import KnownHeadings, match_heading
from selector.files.sheet import MAX_COLUMNS, ROWS_ABOVE_HEADER, Cell
from selector.files.text import MEGABYTE
from selector.i18n.messages import Message

_SEPARATORS = ",;\t|"
_MAX_LINE_LENGTH = MEGABYTE
_SAMPLE_LENGTH = 200_000


class _SeparatorScore(NamedTuple):
    """The evidence for one separator, the strongest kind first, so that scores compare as tuples."""

    known_headings: int
    """The greatest number of known headings in one line."""
    header_width: int
    """The number of cells in that line, or 0 if no line has a known heading."""
    regularity: int
    """A measure of how many lines are split at all, and how many into the same number of cells."""


def guess_separator(text: str, known: KnownHeadings) -> str:
    """Return the separator that splits one of the first lines into the most known headings.

    `csv.Sniffer` is not used, because titles and decimal commas mislead it.
    """
    filled_lines = (line for line in text[:_SAMPLE_LENGTH].split("\n") if line.strip())
    lines = list(islice(filled_lines, ROWS_ABOVE_HEADER))
    candidates = [separator for separator in _SEPARATORS if any(separator in line for line in lines)]
    return max(candidates or [","], key=lambda separator: _score_separator(separator, lines, known))


def _score_separator(separator: str, lines: list[str], known: KnownHeadings) -> _SeparatorScore:
    """Rate how much the lines look like a table when they are split at this separator."""
    rows = [[cell.strip(' "') for cell in line.split(separator, MAX_COLUMNS)] for line in lines]
    heading_counts = [sum(match_heading(cell, known) is not None for cell in row) for row in rows]
    known_headings, header_width = max(zip(heading_counts, map(len, rows), strict=True), default=(0, 0))
    rows_by_width = Counter(len(row) for row in rows if len(row) > 1)
    regularity = rows_by_width.total() + max(rows_by_width.values(), default=0)
    if separator != ",":  # A comma loses a tie, because it also occurs in numbers and sentences.
        regularity += 1
    return _SeparatorScore(known_headings, header_width if known_headings else 0, regularity)


def split_rows(text: str, separator: str) -> Iterator[tuple[int, list[Cell]]]:
    """Yield the cells of each row, with the number of the line on which the row begins.

    Raises ValueError for a quotation mark that is never closed, and for a line or a cell that is too long.
    """
    reader = csv.reader(_lines_within_limit(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quotation mark that is never closed swallows every line after it.
            if reader.line_num > line and "\n" in cells[-1].strip() and text.endswith(cells[-1]):
                raise ValueError(Message("table.open_quote", line=line))
            yield line, list(cells)
            line = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error):
            # A cell that runs over several lines has most likely lost its closing quotation mark.
            message_id = "table.quoted_cell_too_long" if reader.line_num > line else "table.cell_too_long"
            raise ValueError(Message(message_id, line=line, most=csv.field_size_limit())) from None
        raise ValueError(Message("table.bad_line", line=line, error=error)) from None


def _lines_within_limit(text: str) -> Iterator[str]:
    """Yield the lines of the text, and raise ValueError at the first that is too long."""
    for number, line in enumerate(io.StringIO(text), 1):
        if len(line) > _MAX_LINE_LENGTH:
            raise ValueError(Message("table.line_too_long", number=number))
        yield line
