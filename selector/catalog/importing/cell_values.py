"""Converts the text of a cell in a catalogue table into a value of its column's type."""

import re

from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER
from selector.catalog.model.columns import Column
from selector.files.booleans import yes_or_no
from selector.files.numbers import Number, read_number
from selector.files.tables import Table
from selector.i18n.messages import Message
from selector.i18n.text import key_form

CellValue = str | bool | int | float | tuple[int, ...]

_UPPER_CASE_COLUMNS = (
    "code",
    "part",
    "series",
    "carried_series",
    "version",
    "family",
    "thread",
    "belt",
    "flange",
    "protection",
    "size_letters",
)
_SIZE_COLUMNS = ("size", "sizes", "carried_size")
# A size such as 45H. The unit in 45mm does not count as its letters.
_SIZE_WITH_LETTERS = re.compile(r"\b(?P<number>\d{1,4})(?!mm)(?P<letters>[A-Za-z]{1,3})\b")
# Spaces, commas, semicolons, slashes and hyphens separate the items of a list.
_LIST_ITEM = re.compile(r"[^\s,;/-]+")
# A whole number with needless decimals, such as 150.0 or 150,00.
_ZERO_DECIMALS = re.compile(r"^(\d+)[.,]0+$")
_FLANGE_DIGITS = 4
_MAX_INTEGER = 10**9


def parse_cell(table: Table, column: Column, text: str) -> CellValue:
    """Convert a cell's text to its column's type, or raise ValueError. The table decides on the decimal mark.

    A word that is not among the column's choices is returned as it is, for the record's validation to refuse.
    """
    if column.choices:
        return next((choice for choice in column.choices if key_form(choice) == key_form(text)), text)
    if column.type is bool:
        return yes_or_no(text)
    if column.type is str:
        return _normalise_text(column.name, text)
    if column.name in _SIZE_COLUMNS:
        text = _SIZE_WITH_LETTERS.sub(r"\g<number>", text)
    if column.type is tuple:
        return tuple(sorted({_to_integer(read_number(item)) for item in _LIST_ITEM.findall(text)}))
    number = table.number(column.name, text.removesuffix(column.unit).strip())
    return _to_integer(Number(number, None)) if column.type is int else float(number)


def size_letters(text: str) -> str | None:
    """Return the letters of a size in upper case, such as "H" for "45h", or None if it has none."""
    match = _SIZE_WITH_LETTERS.fullmatch(text)
    return match["letters"].upper() if match else None


def _normalise_text(column_name: str, text: str) -> str:
    """Return a text cell as it is stored: codes in upper case, and numbers that a spreadsheet altered put right."""
    if column_name == "flange" and text.isdecimal():  # a spreadsheet turns 0400 into 400
        return text.zfill(_FLANGE_DIGITS)
    if column_name == "in_code":  # some exports turn 150 into 150.0
        return _ZERO_DECIMALS.sub(r"\1", text)
    if column_name in _UPPER_CASE_COLUMNS:
        return text.upper().replace("{STROKE}", STROKE_PLACEHOLDER)
    return text


def _to_integer(number: Number) -> int:
    """Return a number as an int. Raise ValueError if it has a fraction or is absurdly large."""
    if number.value != number.value.to_integral_value() or abs(number.value) > _MAX_INTEGER:
        raise ValueError(Message("admin_row.not_whole", number=number.value))
    return int(number.value)
