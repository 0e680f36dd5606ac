"""Formats figures, money, dates and lists for the current reader, and cleans up text that users have typed."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from selector.i18n.languages import current_reader, translated
from selector.runtime.deadline import stop_if_overdue

MAX_MARGIN_SHOWN = 5
"""The margin, as a fraction, above which a person is only told that it is over this."""
IMPERIAL = {
    "kg": ("lb", 0.45359237),
    "mm": ("in", 25.4),
    "km": ("mi", 1.609344),
    "m/s": ("in/s", 0.0254),
    "m/s²": ("in/s²", 0.0254),
    "N": ("lbf", 4.4482216),
    "Nm": ("lbf·in", 0.11298483),
    "kg·mm²": ("lb·in²", 292.63965),
}
"""The imperial unit that replaces each metric one, with its size in the metric unit."""

# Control characters, direction overrides and lone surrogates: none belongs in a name or a cell.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LETTERS_AND_DIGITS = re.compile(r"[^\W_]+")
_MAX_QUOTED_LENGTH = 60
_MAX_DECIMAL_PLACES = 12
_MAX_UNGROUPED_DIGITS = 4
_DIGITS_FOR_PERSON = 3
_DIGITS_FOR_PROGRAM = 4
_WHOLE_NUMBERS_FROM = 1e4
_EXPONENTS_FROM = 1e10
_MAX_RATIO_WITH_DECIMAL = 10


def format_significant(value: float, significant: int = 4) -> str:
    """Write a value to so many significant digits, with no exponent or trailing zeros. Whole digits are all kept."""
    if value == 0:
        return "0"
    places = max(0, significant - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{min(places, _MAX_DECIMAL_PLACES)}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def localised(number: str) -> str:
    """Replace a number's decimal point with the reader's decimal mark. All our languages but English have the comma."""
    return number if current_reader().language == "en" else number.replace(".", ",")


def _group_and_localise(number: str) -> str:
    """Group the thousands of a long number, and give it the reader's decimal mark.

    Every language gets spaces between the groups, since a point or a comma could be typed back in as a decimal mark.
    """
    whole, point, decimals = number.partition(".")
    if len(whole.lstrip("-")) > _MAX_UNGROUPED_DIGITS:
        whole = f"{int(whole):,}".replace(",", " ")
    return localised(whole + point + decimals)


def in_readers_unit(value: float, unit: str) -> tuple[float, str]:
    """Convert a metric value to imperial if a person has asked for that, and return it with its translated unit."""
    current = current_reader()
    size: float = 1
    if current.is_person and current.units == "imperial" and unit in IMPERIAL:
        unit, size = IMPERIAL[unit]
    return value / size, translated(unit) if unit else ""


def figure(value: float | None, unit: str = "", significant: int | None = None) -> str:
    """Format a number and its metric unit for the reader, as in "21 700 km". None and NaN read as "unknown".

    A figure whose `significant` digits are given is part of a calculation, so it is not converted to imperial units.
    """
    if value is None or math.isnan(value):
        return translated("unknown")
    if math.isinf(value):
        return translated("unlimited")
    if not significant:
        value, unit = in_readers_unit(value, unit)
    elif unit:
        unit = translated(unit)
    if abs(value) >= _EXPONENTS_FROM:
        text = localised(f"{value:.1e}".replace("e+", "e"))
    elif abs(value) >= _WHOLE_NUMBERS_FROM:
        text = _group_and_localise(f"{value:.0f}")
    elif value % 1 == 0.5 and not significant:  # A catalogue figure, such as a stroke of 211.5 mm, is not rounded.
        text = _group_and_localise(f"{value:.1f}")
    else:
        digit_count = significant or (_DIGITS_FOR_PERSON if current_reader().is_person else _DIGITS_FOR_PROGRAM)
        text = _group_and_localise(format_significant(value, digit_count))
    return f"{text} {unit}".strip()


def figure_without_unit(value: float | None, unit: str) -> str:
    """Format a metric value in the reader's units but leave the unit out, for a column whose heading shows it."""
    if value:
        value, _ = in_readers_unit(value, unit)
    return figure(value)


def percent(ratio: float | None) -> str:
    """Format a fraction as a percentage, or as a dash if None or infinite. A person reads "over 500 %" at most."""
    if ratio is None or math.isinf(ratio):
        return "-"
    if current_reader().is_person:
        if ratio > MAX_MARGIN_SHOWN:
            return translated("over {figure}").format(figure=f"{100 * MAX_MARGIN_SHOWN} %")
        return figure(round(ratio * 100, 3), "%")
    if abs(ratio) < _MAX_RATIO_WITH_DECIMAL:
        return localised(f"{ratio * 100:.1f} %")
    return figure(ratio * 100, "%")


def money(amount: Decimal | None, currency: str | None = None) -> str:
    """Format an amount of money with all of its decimals and its currency. None reads as "no price"."""
    if amount is None:
        return translated("no price")
    number = _group_and_localise(f"{amount:f}") if current_reader().is_person else localised(f"{amount:f}")
    return f"{number} {currency or ''}".strip()


def format_day(date: datetime.date) -> str:
    """Format a date in ISO form for a reader of English, and in the language's own form for any other."""
    if current_reader().language == "en":
        return date.isoformat()
    from babel.dates import format_date

    return format_date(date, locale=current_reader().language)


def counted(count: int, noun: str, plural: str = "") -> str:
    """Write a count with its English noun, as in "3 rules". The plural adds an s unless it is given."""
    if count != 1:
        noun = plural or noun + "s"
    return f"{figure(count)} {noun}"


def join_words(words: Iterable[object], conjunction: str = "and") -> str:
    """Join words as in "a, b and c", in the reader's language. The conjunction is "and", "or" or "to"."""
    *leading, last = [str(word) for word in words] or [""]
    if not leading:
        return last
    if conjunction == "to":
        return translated("{first} to {last}").format(first=", ".join(leading), last=last)
    if current_reader().language == "en":
        return f"{', '.join(leading)} {conjunction} {last}"
    from babel.lists import format_list

    return format_list([*leading, last], "or" if conjunction == "or" else "standard", locale=current_reader().language)


def printable(text: str) -> str:
    """Replace each control character, and any other character that is unsafe to show, with a space."""
    return _UNPRINTABLE.sub(" ", text)


def quoted(value: object) -> str:
    """Quote a user's input for a message, shortened and safe to show. A dictionary or a list is only named as such."""
    if isinstance(value, dict | list):
        return translated("a table") if isinstance(value, dict) else translated("a list")
    text = printable(str(value)[: _MAX_QUOTED_LENGTH + 1])
    return f"'{text[:_MAX_QUOTED_LENGTH]}…'" if len(text) > _MAX_QUOTED_LENGTH else f"'{text}'"


def key_form(text: str) -> str:
    """Normalise text to lower-case words without accents, joined by underscores: "Offset-Y" becomes "offset_y"."""
    stop_if_overdue()
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    without_accents = "".join([character for character in decomposed if not unicodedata.combining(character)])
    return "_".join(_LETTERS_AND_DIGITS.findall(without_accents))


def is_marked_made_up(text: str) -> bool:
    """Tell whether a title or a source contains "made up", which marks its data as an example."""
    return re.search(r"made[ -]up", text, re.IGNORECASE) is not None
