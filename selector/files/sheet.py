"""The sheet of cells that every file format is read into, and the limits on its size."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from selector.i18n.messages import Message

MAX_CELLS = 10_000_000
MAX_ROWS = 500_000
MAX_COLUMNS = 500
MAX_CELL_SPAN = 1000
"""The greatest number of columns or rows that one cell is allowed to span or skip."""
ROWS_ABOVE_HEADER = 50
"""The number of leading rows that are searched for a table's header."""
ROWS_AROUND_LINES = 50
"""The number of rows that a quote may have beside its lines, for its letterhead, header and totals."""
ISO_DATE_LENGTH = len("2026-12-31")
TOO_MANY_CELLS = Message("file.too_many_cells", most=MAX_CELLS)
UNSAVED = "#UNSAVED!"
"""The text that stands in a cell whose formula has no saved value."""
_SPREADSHEET_ERROR = re.compile(
    r"#(?:N/?[AVD]|Н/Д"  # #N/A in several languages
    r"|¡?[^\W\d_][\w/]{1,11}[!?]"  # #REF!, #DIV/0!, #NAME?, #¡VALOR!
    r"|¿\w+\?"  # #¿NOMBRE?
    r"|#{2,})"  # a number that is too wide for its column
    r"|Err:\d{3}"  # LibreOffice's numbered errors
)

Cell = str | float


class TextSpan(NamedTuple):
    """A run of words on one line, with its left and right edges: in points in a PDF, or in characters in plain text."""

    left: float
    right: float
    text: str

    def overlap(self, other: "TextSpan") -> float:
        """Return the width that two spans share horizontally, which is negative if there is a gap between them."""
        return min(self.right, other.right) - max(self.left, other.left)


class MergedRange(NamedTuple):
    """The rows that a merged cell covers and its first column, all counted from 0."""

    first_row: int
    last_row: int
    column: int


class SheetRemark(NamedTuple):
    """A message about what was read. It is kept as an id with values so that it can leave the child process as JSON."""

    message_id: str
    values: dict[str, object]


class Sheet(NamedTuple):
    """A worksheet or a whole document as rows of cells. The rows may differ in length."""

    rows: list[list[Cell]]
    merged: list[MergedRange]
    is_hidden: bool = False
    spans: list[list[TextSpan]] | None = None
    """The original spans of each row if the sheet was rebuilt from aligned text, and otherwise None."""
    remarks: Sequence[SheetRemark] = ()


class MailPart(NamedTuple):
    """The body of an e-mail, whose name is empty, or one of its attachments."""

    name: str
    content: bytes


class MergedCellText(str):
    """The text of a merged cell, repeated in a row after its first."""

    __slots__ = ()


class RowCounter:
    """A count of a sheet's filled rows, kept during reading so that a reader stops as soon as there are too many."""

    def __init__(self, max_lines: int | None) -> None:
        """Allow enough rows for a quote of `max_lines`, or the general limit for a table if that is None."""
        self._max_lines = max_lines
        self._rows_left = max_lines + ROWS_AROUND_LINES if max_lines else MAX_ROWS + 1

    def add(self, cells: Sequence[object]) -> bool:
        """Count the row if it holds anything, and return whether it does. Raises ValueError past the limit."""
        is_filled = any(cell != "" and str(cell).strip() for cell in cells)
        self._rows_left -= is_filled
        if self._rows_left < 0 and self._max_lines:
            raise ValueError(Message("reading.too_long", most=str(self._max_lines)))
        if self._rows_left < 0:
            raise ValueError(Message("table.too_many_rows", max_rows=MAX_ROWS))
        return is_filled


def is_error(text: str) -> bool:
    """Tell whether a cell's text is a spreadsheet's error value, such as #N/A, in any language."""
    return text[:1] in "#E" and _SPREADSHEET_ERROR.fullmatch(text) is not None


def column_letter(position: int) -> str:
    """Return a spreadsheet's name for a column: A for position 0, Z for 25 and AA for 26."""
    prefix = column_letter(position // 26 - 1) if position >= 26 else ""
    return prefix + chr(ord("A") + position % 26)
