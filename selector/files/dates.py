"""Dates as Europeans and Americans write them."""

import datetime
import re
from collections.abc import Iterable

from selector.i18n.messages import Message
from selector.i18n.text import key_form, quoted

# How the months begin in English and in the datasheets' languages.
_MONTHS = (
    "jan gen ene янв",
    "feb fev фев",
    "mar mrz мар",
    "apr avr abr апр",
    "may mai mag мая маи",
    "jun juin giu июн",
    "jul juil lug июл",
    "aug aou ago авг",
    "sep set сен",
    "oct okt ott окт",
    "nov ноя",
    "dec dez dic дек",
)
_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d.*$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,2})\.?|(\d{4})(\d\d)(\d\d)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)", re.ASCII)
_SERIAL_ORIGIN = datetime.date(1899, 12, 30)


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """The order that a column's dates prove, unless they prove both or neither."""
    proofs = set()
    for cell in cells:
        if (match := _YEAR_LAST.match(cell)) and match[2] != "." and max(int(match[1]), int(match[3])) > 12:
            proofs.add(int(match[1]) > 12)
    return proofs.pop() if len(proofs) == 1 else None


def read_date(text: str, day_first: bool | None) -> datetime.date:
    """Raises ValueError for what is no date, and for 01/02/2026 when the order is not known."""
    bare = _TIME.sub("", text[:60])
    if re.fullmatch(r"[3-7][0-9]{4}", bare):  # a spreadsheet's day number, shown without its format
        return _SERIAL_ORIGIN + datetime.timedelta(days=int(bare))
    year, month, day = _in_figures(bare, day_first) or _with_month_name(bare) or (0, 0, 0)
    try:
        return datetime.date(year + 2000 if year < 100 else year, month, day)
    except (ValueError, OverflowError):
        raise ValueError(Message("cell.not_a_date", text=quoted(text))) from None


def _in_figures(text: str, day_first: bool | None) -> tuple[int, int, int] | None:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
        return year, month, day
    if not (match := _YEAR_LAST.fullmatch(text)):
        return None
    first, second, year = int(match[1]), int(match[3]), int(match[4])
    if first == second or max(first, second) > 12:
        return year, min(first, second), max(first, second)
    if match[2] == ".":
        return year, second, first
    if day_first is None:
        raise ValueError(Message("cell.ambiguous_date", text=quoted(text)))
    return (year, second, first) if day_first else (year, first, second)


def _with_month_name(text: str) -> tuple[int, int, int] | None:
    plain = key_form(text)
    numbers = [int(number) for number in re.findall("[0-9]+", plain)]
    months = [
        month
        for word in re.findall(r"[^\W\d_]{3,}", plain)
        for month, starts in enumerate(_MONTHS, 1)
        if word.startswith(tuple(starts.split()))
    ]
    if len(numbers) != 2 or not months:
        return None
    day, year = reversed(numbers) if numbers[0] > 31 else numbers
    return year, months[-1], day
