"""The details of spreadsheet cells that a bare value lacks: per cent and currency symbols, errors and merged rows."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from selector.files.sheet import MAX_CELLS, TOO_MANY_CELLS, MergedRange, Sheet

_QUOTED_OR_ESCAPED = re.compile(r'"[^"]*"|\\.')
_CURRENCY_IN_FORMAT = re.compile(
    r"[€£$₽¥₹]|zł|Kč|руб"
    r"|(?<=[\"\[ ])[A-Z]{3}(?=[\"\] -])"  # any code that is set off by quotes, brackets or spaces
    r"|\b(?:EUR|USD|GBP|CHF)\b"
)
_FORMAT_KEYWORDS = ("RED", "MMM")
"""A colour and a month's name, which look like currency codes in a number format."""


class CellDetail(NamedTuple):
    """The details of one cell, whose row and column are counted from 0."""

    row: int
    column: int
    symbol: str = ""
    """The per cent sign or the currency that the cell's format shows."""
    error: str = ""
    """The error that the cell shows in place of a value, such as #N/A."""
    rows_spanned: int = 1


def symbol_in_format(number_format: str) -> str:
    """Return the per cent sign or the currency that an Excel number format shows, or an empty string."""
    # A quoted or escaped per cent sign is only decoration: it does not scale the value.
    if "%" in _QUOTED_OR_ESCAPED.sub("", number_format):
        return "%"
    # In "[$€-407]", the dollar sign only introduces the currency.
    match = _CURRENCY_IN_FORMAT.search(number_format.replace("[$", "[").replace("\\", ""))
    return match[0] if match and match[0] not in _FORMAT_KEYWORDS else ""


def format_with_symbol(value: float, symbol: str) -> str:
    """Write a stored number with its currency or per cent sign. A stored 0.1 is 10 %."""
    shown_value = value * 100 if symbol == "%" else value
    # Eight decimals cannot be taken for a group of thousands.
    return f"{shown_value:.8f} {symbol}"


def apply_details(sheet: Sheet, details: Iterable[CellDetail]) -> None:
    """Write errors, symbols and merged ranges into the sheet. Raises ValueError if an error lies too far out."""
    rows = sheet.rows
    for row, column, symbol, error, rows_spanned in details:
        if error:
            if (row + 1) * (column + 1) > MAX_CELLS:
                raise ValueError(TOO_MANY_CELLS)
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = error
        elif symbol and row < len(rows) and column < len(rows[row]):
            value = rows[row][column]
            if isinstance(value, float):
                rows[row][column] = format_with_symbol(value, symbol)
        if rows_spanned > 1:
            sheet.merged.append(MergedRange(row, row + rows_spanned - 1, column))
