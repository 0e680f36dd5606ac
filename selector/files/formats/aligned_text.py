"""Rebuilds a table from text that is only aligned visually, as in a PDF or a plain e-mail.

The algorithm has four steps:

1. Group consecutive pages whose columns lie in the same places.
2. Find the columns greedily: they are where the spans of the lines with most numbers overlap horizontally.
3. Put each span into a slot. Column n is slot 2n + 1, and the even slots are the gaps beside the columns.
4. Join the lines of a wrapped description to the line that holds its numbers.
"""

import re
from itertools import groupby, pairwise
from typing import NamedTuple

from selector.files.sheet import Cell, Sheet, TextSpan

_NUMERIC_TEXT = re.compile(
    r"(?:\W{1,2}|[A-Z]{3} ?)?"  # a sign or a currency code
    r"\d[\d.,'’ \xa0\u202f+]*"  # digits, with any decimal and grouping marks
    r"(?:\W{1,2}| ?[^\W\d]{1,4}\.?)?"  # a sign or a short unit
)
_WORDS_WITH_SINGLE_SPACES = re.compile(r"\S+(?: \S+)*")
_WRAPPED_AT_HYPHEN = re.compile(r"(?<=\w)-\n")
_MAX_WRAP_GAP = 0.65
"""The widest gap between two lines of one wrapped text, as a fraction of the line's height."""
_GAP_BETWEEN_PAGES = 1e6
_ROW_START_BIAS = 0.7
"""An addition to the gap above a line of numbers, so that its row starts there unless another gap is clearly wider."""
_LINES_SAMPLED_FOR_COLUMNS = 300

_SlotRow = dict[int, str]
"""The texts of one row, by slot."""


class TextLine(NamedTuple):
    """A line of text with its spans from left to right. `top` and `bottom` grow down the page."""

    page: int
    top: float
    bottom: float
    spans: list[TextSpan]

    @property
    def has_numbers(self) -> bool:
        """Tell whether any span after the first is a number, as in the row of a table."""
        return any(_NUMERIC_TEXT.fullmatch(span.text) for span in self.spans[1:])


def read_aligned_text(text: str) -> Sheet:
    """Read plain text whose columns are set apart by runs of spaces."""
    lines = []
    for index, line in enumerate(text.split("\n")):
        spans = [TextSpan(*match.span(), match[0]) for match in _WORDS_WITH_SINGLE_SPACES.finditer(line)]
        # The gaps are as high as the lines, so that no line is taken for the wrapped end of another.
        lines.append(TextLine(page=1, top=2 * index, bottom=2 * index + 1, spans=spans))
    return sheet_from_lines(lines)


def sheet_from_lines(lines: list[TextLine]) -> Sheet:
    """Arrange positioned lines of text as a sheet that has one row for each line."""
    cells: list[list[Cell]] = []
    for section in _split_where_columns_change(lines):
        columns = _find_columns(section)
        rows = _join_wrapped_lines(section, [_assign_slots(line, columns) for line in section])
        used_slots = sorted({slot for row in rows for slot in row})
        cells += [[row.get(slot, "") for slot in used_slots] for row in rows]
    return Sheet(cells, [], spans=[list(line.spans) for line in lines])


def _split_where_columns_change(lines: list[TextLine]) -> list[list[TextLine]]:
    """Split the lines into sections, each made of consecutive pages whose columns lie in the same places."""
    sections: list[list[TextLine]] = []
    for _, lines_on_page in groupby(lines, lambda line: line.page):
        page = list(lines_on_page)
        if sections and _continues_section(page, sections[-1]):
            sections[-1] += page
        else:
            sections.append(page)
    return sections


def _continues_section(page: list[TextLine], section: list[TextLine]) -> bool:
    """Tell whether the page's line with most numbers fits the section's columns, or the page has no table at all."""
    fullest_line = max(page, key=_count_numbers)
    if _count_numbers(fullest_line) < 2:
        return True
    columns = _find_columns(section[:_LINES_SAMPLED_FOR_COLUMNS])
    columns_by_span = [_columns_under(span, columns) for span in fullest_line.spans]
    if any(len(overlapped) != 1 for overlapped in columns_by_span):
        return False
    return len({column for [column] in columns_by_span}) == len(columns_by_span)


def _count_numbers(line: TextLine) -> int:
    """Count the spans of a line that are numbers."""
    return sum(bool(_NUMERIC_TEXT.fullmatch(span.text)) for span in line.spans)


def _columns_under(span: TextSpan, columns: list[TextSpan]) -> list[TextSpan]:
    """Return the columns that the span overlaps horizontally."""
    return [column for column in columns if column.overlap(span) > 0]


def _find_columns(lines: list[TextLine]) -> list[TextSpan]:
    """Return the extents of the columns from left to right, as spans without text.

    The lines with most numbers are taken first. A later line widens the columns or adds to them, but is ignored if it
    cuts across them or shares fewer than two with them.
    """
    columns: list[TextSpan] = []
    table_lines = [line for line in lines if line.has_numbers]
    for line in sorted(table_lines, key=_count_numbers, reverse=True):
        columns_by_span = [_columns_under(span, columns) for span in line.spans]
        touched = [column for overlapped in columns_by_span for column in overlapped]
        bridges_columns = any(len(overlapped) > 1 for overlapped in columns_by_span)
        splits_column = len(set(touched)) < len(touched)
        if bridges_columns or splits_column or (columns and len(touched) < 2):
            continue
        untouched = [column for column in columns if column not in touched]
        widened = [
            _enclosing_extent([span, *overlapped]) for span, overlapped in zip(line.spans, columns_by_span, strict=True)
        ]
        columns = sorted(untouched + widened)
    return columns


def _enclosing_extent(spans: list[TextSpan]) -> TextSpan:
    """Return the narrowest span, without text, that covers all of these."""
    return TextSpan(min(span.left for span in spans), max(span.right for span in spans), "")


def _nearest_slot(span: TextSpan, columns: list[TextSpan]) -> int:
    """Return the odd slot of the column that the span overlaps most, or else the even slot of the gap that it is in."""
    overlapped = [index for index, column in enumerate(columns) if column.overlap(span) > 0]
    if overlapped:
        return 2 * max(overlapped, key=lambda index: columns[index].overlap(span)) + 1
    return 2 * sum(column.right <= span.left for column in columns)


def _assign_slots(line: TextLine, columns: list[TextSpan]) -> _SlotRow:
    """Return the line's texts by slot. Spans that share a slot are joined with a space."""
    nearest_slots = [_nearest_slot(span, columns) for span in line.spans]
    row: _SlotRow = {}
    for span, slot in zip(line.spans, nearest_slots, strict=True):
        is_in_gap = slot % 2 == 0
        if is_in_gap and len(line.spans) > 1:
            # A left-aligned heading may not reach over right-aligned numbers, so it takes a free column beside it.
            neighbours = [neighbour for neighbour in (slot + 1, slot - 1) if 0 < neighbour < 2 * len(columns)]
            free = [neighbour for neighbour in neighbours if neighbour not in nearest_slots and neighbour not in row]
            if free:
                slot = free[0]
        row[slot] = f"{row.get(slot, '')} {span.text}".strip()
    return row


class _WrapFinder:
    """A search for the lines of wrapped text above and below each line of numbers, which is called their anchor."""

    def __init__(self, lines: list[TextLine], rows: list[_SlotRow]) -> None:
        self._lines = lines
        self._rows = rows
        self._anchors = {index for index, line in enumerate(lines) if line.has_numbers}
        self._gap_above = [0.0]
        for above, below in pairwise(lines):
            self._gap_above.append(below.top - above.bottom if above.page == below.page else _GAP_BETWEEN_PAGES)

    def lines_by_anchor(self) -> dict[int, range]:
        """Return the indices of the lines that make up each row of the table, by the index of the row's anchor."""
        first_lines = {anchor: self._first_line(anchor) for anchor in sorted(self._anchors)}
        taken = {index for anchor, first in first_lines.items() for index in range(first, anchor + 1)}
        return {anchor: range(first, self._last_line(anchor, taken) + 1) for anchor, first in first_lines.items()}

    def _first_line(self, anchor: int) -> int:
        """Return the index of the line at which the anchor's row begins."""
        highest = anchor
        while self._may_belong_to(highest - 1, anchor) and self._is_close_to_previous(highest):
            highest -= 1

        def weighted_gap(index: int) -> float:
            """Return the gap above a line, with the bias in favour of the anchor."""
            return self._gap_above[index] + (_ROW_START_BIAS if index == anchor else 0)

        # Numbers may be centred beside their text. The row then begins at the widest gap above them.
        return max(range(highest, anchor + 1), key=weighted_gap)

    def _last_line(self, anchor: int, taken: set[int]) -> int:
        """Return the index of the line at which the anchor's row ends. Lines in `taken` begin other rows."""
        last = anchor
        while self._may_belong_to(last + 1, anchor) and last + 1 not in taken and self._is_close_to_previous(last + 1):
            last += 1
        return last

    def _may_belong_to(self, index: int, anchor: int) -> bool:
        """Tell whether line `index` holds text, is no anchor, and leaves the anchor's columns of numbers empty."""
        if not 0 <= index < len(self._lines) or index in self._anchors or not self._rows[index]:
            return False
        anchor_row = self._rows[anchor]
        first_slot = min(anchor_row)
        number_slots = {
            slot for slot, text in anchor_row.items() if slot > first_slot and _NUMERIC_TEXT.fullmatch(text)
        }
        return number_slots.isdisjoint(self._rows[index])

    def _is_close_to_previous(self, index: int) -> bool:
        """Tell whether the gap above a line is as narrow as it is within a wrapped text."""
        line = self._lines[index]
        return self._gap_above[index] < _MAX_WRAP_GAP * (line.bottom - line.top)


def _join_wrapped_lines(lines: list[TextLine], rows: list[_SlotRow]) -> list[_SlotRow]:
    """Move wrapped text into the row of its numbers. An emptied row stays, so that lines keep their line numbers."""
    joined_rows = list(rows)
    for anchor, indices in _WrapFinder(lines, rows).lines_by_anchor().items():
        for index in indices:
            joined_rows[index] = {}
        joined_rows[anchor] = _merge_rows([rows[index] for index in indices])
    return joined_rows


def _merge_rows(rows: list[_SlotRow]) -> _SlotRow:
    """Join the texts of several rows slot by slot, with a space except after a hyphen that ends a line."""
    merged_row = {}
    for slot in {slot for row in rows for slot in row}:
        text = "\n".join(row[slot] for row in rows if slot in row)
        merged_row[slot] = _WRAPPED_AT_HYPHEN.sub("-", text).replace("\n", " ")
    return merged_row
