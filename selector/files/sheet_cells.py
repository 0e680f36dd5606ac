"""What every format is read into: sheets of cells."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from selector.i18n.messages import Message

MAX_CELLS = 10_000_000
MAX_ROWS = 500_000
ROWS_AROUND_LINES = 50
"""How many rows a quote may have beside its lines, for its letterhead, header and totals."""
TOO_MANY_CELLS = Message("file.too_many_cells", most=MAX_CELLS)
UNSAVED = "#UNSAVED!"
"""Stands in a cell whose formula has no saved value."""
_ERROR = re.compile(r"#(?:N/?[AVD]|Н/Д|¡?[^\W\d_][\w/]{1,11}[!?]|¿\w+\?|#{2,})|Err:\d{3}")

Cell = str | float


class Sheet(NamedTuple):
    rows: list[list[Cell]]
    merged: list[tuple[int, int, int]]
    """The first row, last row and first column of each merged range."""
    is_hidden: bool = False
    printed: list[list[tuple[float, float, str]]] | None = None
    """Of text that lines up: the phrases of each row, each with its left and right."""
    remarks: Sequence[tuple[str, dict[str, Any]]] = ()
    """The ids and values of messages about what was read."""


class Continued(str):
    """A merged cell's text, in a row after its first."""

    __slots__ = ()


class RowCounter:
    """Counts the filled rows of a sheet as they are read, so that a reader stops as soon as there are too many."""

    def __init__(self, most_lines: int | None) -> None:
        """`most_lines` is the limit for a quote. Any other table has the general limit."""
        self._most_lines = most_lines
        self._left = most_lines + ROWS_AROUND_LINES if most_lines else MAX_ROWS + 1

    def add(self, cells: Sequence[object]) -> bool:
        """Count the row if it holds anything, and return whether it does. Raises ValueError past the limit."""
        is_filled = any(cell != "" and str(cell).strip() for cell in cells)
        self._left -= is_filled
        if self._left < 0 and self._most_lines:
            raise ValueError(Message("reading.too_long", most=str(self._most_lines)))
        if self._left < 0:
            raise ValueError(Message("table.too_many_rows", max_rows=MAX_ROWS))
        return is_filled


def is_error(text: str) -> bool:
    """Such as #N/A, in any language."""
    return text[:1] in "#E" and _ERROR.fullmatch(text) is not None


def column_letter(position: int) -> str:
    return (column_letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def sign_in_format(number_format: str) -> str:
    """The per cent or currency sign that a format shows. Quoted, a per cent sign is only decoration."""
    if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return "%"
    shown = number_format.replace("[$", "[").replace("\\", "")
    found = re.search(r"[€£$₽¥₹]|zł|Kč|руб|(?<=[\"\[ ])[A-Z]{3}(?=[\"\] -])|\b(?:EUR|USD|GBP|CHF)\b", shown)
    return found[0] if found and found[0] not in ("RED", "MMM") else ""


def as_shown(value: float, sign: str) -> str:
    # Eight decimals cannot be taken for a group of thousands.
    return f"{value * 100 if sign == '%' else value:.8f} {sign}"
