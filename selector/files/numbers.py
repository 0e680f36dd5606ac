"""Reads numbers as people write them, with either decimal mark and any grouping of thousands.

A text is parsed once with the point and once with the comma as its decimal mark. If only one reading is valid, the
text proves that mark. A text such as 1,500 is valid both ways, and the caller must settle it or refuse it.
"""

import contextlib
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from selector.i18n.messages import Message
from selector.i18n.text import quoted

_MAX_LENGTH = 60
_MINUS_SIGNS = "-−–"
_GROUPING_SPACE = "[ '’\xa0\u2009\u202f]"
"""A pattern for the spaces and apostrophes that group thousands."""
NUMBER = re.compile(
    r"[-+−–]?(?:\d|[.,]\d)"  # a sign and the first digit
    rf"(?:[\d.,]|{_GROUPING_SPACE}(?=\d))*"  # further digits and marks, in any order
    r"(?:[eE][-+]?\d{1,3})?",  # an exponent
    re.ASCII,
)
"""A pattern for anything that looks like a number. `read_number` decides whether it is one."""
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
"""A pattern for numbers such as 1,500, whose only mark could either group thousands or start the decimals."""


def _mantissa_pattern(mark: str, grouping_mark: str) -> re.Pattern[str]:
    """Compile a pattern for unsigned numbers with this decimal mark. Its groups are the whole part and the decimals."""
    separator = rf"(?:[{grouping_mark}]|{_GROUPING_SPACE})"
    in_thousands = rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}})+"  # 1,234,567
    in_lakhs = rf"[1-9]\d?(?:{separator}\d\d)+{separator}\d{{3}}"  # 12,34,567, as written in India
    return re.compile(rf"(\d*|{in_thousands}|{in_lakhs})(?:[{mark}](\d*))?")


_MANTISSA_BY_MARK = {".": _mantissa_pattern(".", ","), ",": _mantissa_pattern(",", ".")}


class Number(NamedTuple):
    """A number that was read from text, with what its spelling shows about the decimal mark."""

    value: Decimal
    """The value, for which the mark of an ambiguous spelling such as 1,500 is taken as the decimal mark."""
    mark: str | None
    """The decimal mark that the spelling proves, or None if it proves neither."""
    as_thousands: Decimal | None = None
    """The other reading of an ambiguous spelling, or None if the spelling is not ambiguous."""


def read_number(text: str, mark: str | None = None) -> Number:
    """Read a number, or raise ValueError. `mark` is the decimal mark that settles a spelling such as 1,500."""
    if len(text) > _MAX_LENGTH or not NUMBER.fullmatch(text):
        raise ValueError(Message("cell.not_a_number", text=quoted(text)))
    sign = "-" if text[0] in _MINUS_SIGNS else ""
    mantissa, _, exponent = text.lstrip("+" + _MINUS_SIGNS).lower().partition("e")
    values_by_mark = {}
    for possible_mark, pattern in _MANTISSA_BY_MARK.items():
        if match := pattern.fullmatch(mantissa):
            whole_digits = re.sub("[^0-9]", "", match[1]) or "0"
            decimals = match[2] or ""
            values_by_mark[possible_mark] = Decimal(f"{sign}{whole_digits}.{decimals}e{exponent or 0}")
    if not values_by_mark:
        raise ValueError(Message("cell.not_a_number", text=quoted(text)))
    if len(values_by_mark) == 1:
        [(proven_mark, value)] = values_by_mark.items()
        return Number(value, proven_mark)
    if mark or exponent or not _AMBIGUOUS.fullmatch(mantissa):
        written_mark = "," if "," in mantissa else "."
        return Number(values_by_mark[mark or written_mark], None)
    as_decimal, as_thousands = sorted(values_by_mark.values(), key=abs)
    return Number(as_decimal, None, as_thousands)


def ambiguity_message(text: str, number: Number) -> str:
    """Return the message that refuses an ambiguous number such as 1,500, and shows how to write either reading."""
    assert number.as_thousands is not None
    as_thousands = f"{number.as_thousands:f}"
    as_decimal = format_unambiguously(number.value.normalize())
    return Message("cell.ambiguous_number", text=quoted(text), as_thousands=as_thousands, normalize=as_decimal)


def format_unambiguously(value: Decimal | float) -> str:
    """Write a number so that it reads back as the same value under either decimal mark: 1.125 becomes 1.1250."""
    text = f"{value:f}" if isinstance(value, Decimal) else f"{value:.12g}"
    return text + "0" if _AMBIGUOUS.fullmatch(text.lstrip("-")) else text


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that the numbers in these cells prove, or None if they prove both or neither."""
    marks = set()
    for cell in cells:
        if ("," in cell or "." in cell) and (match := NUMBER.search(cell[:_MAX_LENGTH])):
            with contextlib.suppress(ValueError):
                marks.add(read_number(match[0]).mark)
    marks.discard(None)
    return marks.pop() if len(marks) == 1 else None
