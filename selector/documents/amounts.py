"""Finds amounts of money in running text, by a currency beside them or by their two decimals."""

import re
from functools import cache

from selector.errors import Problem
from selector.files.tables import problem_on_line
from selector.files.vocabulary import currency_pattern
from selector.i18n.messages import Message
from selector.i18n.text import quoted

# "1 252,50", with its thousands set off by spaces, or any run of digits and separators.
_DIGITS = r"\d{1,3}(?:[ \xa0\u202f]\d{3})+[.,]\d\d|\d(?:[\d.,'’]*\d)?"
_DIGITS_WITH_CENTS = r"(?:\d{1,3}(?:[ \xa0\u202f]\d{3})+|\d[\d.,'’]*)[.,]\d\d"
# More digits make it a date or a longer number, and a unit makes it a measurement.
_NO_DIGIT_OR_UNIT_FOLLOWS = r"(?![.,]?\d| ?(?:%|[mck]?[mg]|Nm?|k?W)(?!\w))"


@cache
def amount_pattern() -> re.Pattern[str]:
    """Return the pattern for "EUR 15", "15,- €" and a bare "15.00". The one group that matches holds the digits."""
    currency = currency_pattern()
    after_currency = rf"{currency}\.? ?({_DIGITS})"
    before_currency = rf"(?<![\w.,])({_DIGITS})(?:[.,][-–])? ?{currency}(?! ?\d)"
    without_currency = rf"(?<!\d\.)(?<![\w.,])({_DIGITS_WITH_CENTS}){_NO_DIGIT_OR_UNIT_FOLLOWS}"
    return re.compile(f"{after_currency}|{before_currency}|{without_currency}")


def find_amounts(text: str) -> list[str]:
    """Return the digits of every amount of money in the text, as they are written and without the currency."""
    return [next(filter(None, match.groups())) for match in amount_pattern().finditer(text)]


def report_stray_amounts(line_number: int, amounts: list[str]) -> list[Problem]:
    """Return one problem saying that the first of the amounts belongs to no quote line, or none for no amounts."""
    if not amounts:
        return []
    return [problem_on_line(line_number, Message("reading.amount_apart", text=quoted(amounts[0])))]
