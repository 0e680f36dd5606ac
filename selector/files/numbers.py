"""Numbers as people write them, with either decimal mark and any grouping of thousands."""

import contextlib
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from selector.i18n.messages import Message
from selector.i18n.text import quoted

_LONGEST = 60
_SPACES = "[ '’\xa0\u2009\u202f]"
NUMBER = re.compile(rf"[-+−–]?(?:\d|[.,]\d)(?:[\d.,]|{_SPACES}(?=\d))*(?:[eE][-+]?\d{{1,3}})?", re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPING = {".": rf"(?:,|{_SPACES})", ",": rf"(?:\.|{_SPACES})"}
_FORMS = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}})(?:[{mark}](\d*))?"
    )
    for mark, group in _GROUPING.items()
}


class Number(NamedTuple):
    value: Decimal
    mark: str | None
    """The decimal mark that this spelling proves, if it proves one."""
    as_thousands: Decimal | None = None
    """The other reading of a spelling such as 1,500."""


def read_number(text: str, mark: str | None = None) -> Number:
    """`mark` settles spellings such as 1,500. Raises ValueError for what is no number."""
    if len(text) > _LONGEST or not NUMBER.fullmatch(text):
        raise ValueError(Message("cell.not_a_number", text=quoted(text)))
    sign = "-" if text[0] in "-−–" else ""
    mantissa, _, exponent = text.lstrip("-+−–").lower().partition("e")
    readings = {
        each: Decimal(f"{sign}{re.sub('[^0-9]', '', match[1]) or 0}.{match[2] or ''}e{exponent or 0}")
        for each, form in _FORMS.items()
        if (match := form.fullmatch(mantissa))
    }
    if not readings:
        raise ValueError(Message("cell.not_a_number", text=quoted(text)))
    if len(readings) == 1:
        [(proven, value)] = readings.items()
        return Number(value, proven)
    if mark or exponent or not _EITHER.fullmatch(mantissa):
        return Number(readings[mark or ("," if "," in mantissa else ".")], None)
    decimal, thousands = sorted(readings.values(), key=abs)
    return Number(decimal, None, thousands)


def ambiguity(text: str, number: Number) -> str:
    assert number.as_thousands is not None
    thousands, decimal = f"{number.as_thousands:f}", unambiguous(number.value.normalize())
    return Message("cell.ambiguous_number", text=quoted(text), as_thousands=thousands, normalize=decimal)


def unambiguous(value: Decimal | float) -> str:
    """A spelling that reads back as this value everywhere: 1.125 gets a fourth decimal."""
    text = f"{value:f}" if isinstance(value, Decimal) else f"{value:.12g}"
    return text + "0" if _EITHER.fullmatch(text.lstrip("-")) else text


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that a column's numbers prove, unless they prove both or neither."""
    marks = set()
    for cell in cells:
        if ("," in cell or "." in cell) and (match := NUMBER.search(cell[:_LONGEST])):
            with contextlib.suppress(ValueError):
                marks.add(read_number(match[0]).mark)
    marks.discard(None)
    return marks.pop() if len(marks) == 1 else None
