"""Reads dates as Europeans and Americans write them, and refuses to guess whether the day or the month comes first."""

import contextlib
import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple

from selector.i18n.messages import Message
from selector.i18n.text import key_form, quoted

# How the months begin in English and in the datasheets' languages.
_MONTH_PREFIXES = (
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
_LAST_MONTH = 12
_LAST_DAY = 31
_MAX_LENGTH = 60
_TRAILING_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d.*$")
# 2026-12-31, 2026/12/31, 2026. 12. 31. or 20261231.
_YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,2})\.?|(\d{4})(\d\d)(\d\d)", re.ASCII)
# 31.12.2026, 12/31/26 and the like, with the same separator twice.
_YEAR_LAST = re.compile(
    r"(?P<first>\d{1,2})(?P<separator>[-/.]) ?(?P<second>\d{1,2})(?P=separator) ?(?P<year>\d{4}|\d\d)", re.ASCII
)
# A spreadsheet's day number for a date from 1982 to 2119, which shows when a cell has lost its format.
_SERIAL_NUMBER = re.compile(r"[3-7][0-9]{4}")
_SERIAL_ORIGIN = datetime.date(1899, 12, 30)
_WORD = re.compile(r"[^\W\d_]{3,}")


class _DateParts(NamedTuple):
    """The numbers of a date that has not been validated. The year may have two digits."""

    year: int
    month: int
    day: int


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """Tell whether a column's dates put the day before the month. Return None if they prove both orders or neither."""
    proven_orders = set()
    for cell in cells:
        match = _YEAR_LAST.match(cell)
        if not match or match["separator"] == ".":
            continue
        first = int(match["first"])
        if max(first, int(match["second"])) > _LAST_MONTH:
            proven_orders.add(first > _LAST_MONTH)
    return proven_orders.pop() if len(proven_orders) == 1 else None


def read_date(text: str, day_first: bool | None) -> datetime.date:
    """Read a date, ignoring any time of day.

    Raises ValueError if the text is not a date, or if it is like 01/02/2026 and `day_first` is None.
    """
    date_text = _TRAILING_TIME.sub("", text[:_MAX_LENGTH])
    if _SERIAL_NUMBER.fullmatch(date_text):
        return _SERIAL_ORIGIN + datetime.timedelta(days=int(date_text))
    parts = _parse_numeric_date(date_text, day_first) or _parse_date_with_month_name(date_text)
    if parts:
        year = parts.year + 2000 if parts.year < 100 else parts.year
        with contextlib.suppress(ValueError, OverflowError):
            return datetime.date(year, parts.month, parts.day)
    raise ValueError(Message("cell.not_a_date", text=quoted(text)))


def _parse_numeric_date(text: str, day_first: bool | None) -> _DateParts | None:
    """Split a date written in digits, or return None for other text. Raises ValueError if its order is ambiguous."""
    if match := _YEAR_FIRST.fullmatch(text):
        return _DateParts(*(int(part) for part in match.groups() if part))
    match = _YEAR_LAST.fullmatch(text)
    if not match:
        return None
    first = int(match["first"])
    second = int(match["second"])
    year = int(match["year"])
    if first == second or max(first, second) > _LAST_MONTH:
        return _DateParts(year, month=min(first, second), day=max(first, second))
    if match["separator"] == "." or day_first:  # Only those who put the day first write dates with points.
        return _DateParts(year, month=second, day=first)
    if day_first is None:
        raise ValueError(Message("cell.ambiguous_date", text=quoted(text)))
    return _DateParts(year, month=first, day=second)


def _parse_date_with_month_name(text: str) -> _DateParts | None:
    """Split a date such as "Feb 1, 2026", or return None unless the text has a month's name and two numbers."""
    normalised = key_form(text)
    numbers = [int(number) for number in re.findall("[0-9]+", normalised)]
    months = [
        month
        for word in _WORD.findall(normalised)
        for month, prefixes in enumerate(_MONTH_PREFIXES, 1)
        if word.startswith(tuple(prefixes.split()))
    ]
    if len(numbers) != 2 or not months:
        return None
    day, year = reversed(numbers) if numbers[0] > _LAST_DAY else numbers
    # The last match counts, because a weekday before it, such as "mardi", may begin like a month.
    return _DateParts(year, months[-1], day)
