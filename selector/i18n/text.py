"""Small helpers for the figures and words in messages."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal

from selector.i18n.languages import reader, translated
from selector.runtime.deadline import stop_if_overdue

# Control characters, direction overrides and lone surrogates: none belongs in a name or a cell.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_QUOTED_LENGTH = 60
_MOST_TYPOS = 2
# Words of the trade that are within two letters of a name that we know, and mean something else.
_REAL_WORDS = frozenset(
    """fraction head height hole lift line marker motion production projection reaction rotor service side slide
    spread string traction""".split()  # noqa: SIM905
)
HIGHEST_MARGIN_TOLD = 5
"""People are told only that a margin is over this."""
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


def digits(value: float, significant: int = 4) -> str:
    """The value to so many significant digits, with no exponent. Whole digits are all kept."""
    if value == 0:
        return "0"
    places = max(0, significant - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{min(places, 12)}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def localised(number: str) -> str:
    """With the reader's decimal mark. Every language here but English has the comma."""
    return number if reader().language == "en" else number.replace(".", ",")


def _grouped(number: str) -> str:
    """By spaces in every language, since a point or a comma could be typed back in as the decimal mark."""
    whole, mark, decimals = number.partition(".")
    return localised((f"{int(whole):,}".replace(",", " ") if len(whole.lstrip("-")) > 4 else whole) + mark + decimals)


def in_readers_unit(value: float, unit: str) -> tuple[float, str]:
    now = reader()
    shown, size = IMPERIAL.get(unit, (unit, 1)) if now.is_person and now.units == "imperial" else (unit, 1)
    return value / size, translated(shown) if shown else ""


def figure(value: float | None, unit: str = "", significant: int | None = None) -> str:
    """`3318 km`, `21 700 km`. A figure whose digits are stated is part of a calculation, and keeps its unit."""
    if value is None or math.isnan(value):
        return translated("unknown")
    if math.isinf(value):
        return translated("unlimited")
    value, unit = (value, translated(unit) if unit else "") if significant else in_readers_unit(value, unit)
    if abs(value) >= 1e10:
        text = localised(f"{value:.1e}".replace("e+", "e"))
    elif abs(value) < 1e4 and value % 1 == 0.5 and not significant:  # a listed figure, such as a stroke of 211.5 mm
        text = _grouped(f"{value:.1f}")
    else:
        text = _grouped(
            f"{value:.0f}" if abs(value) >= 1e4 else digits(value, significant or (3 if reader().is_person else 4))
        )
    return f"{text} {unit}".strip()


def bare(value: float | None, unit: str) -> str:
    """For a column whose heading has the unit."""
    return figure(value and in_readers_unit(value, unit)[0])


def percent(ratio: float | None) -> str:
    if ratio is None or math.isinf(ratio):
        return "-"
    if reader().is_person:
        return (
            translated("over {figure}").format(figure=f"{100 * HIGHEST_MARGIN_TOLD} %")
            if ratio > HIGHEST_MARGIN_TOLD
            else figure(round(ratio * 100, 3), "%")
        )
    return localised(f"{ratio * 100:.1f} %") if abs(ratio) < 10 else figure(ratio * 100, "%")


def money(amount: Decimal | None, currency: str | None = None) -> str:
    if amount is None:
        return translated("no price")
    return f"{_grouped(f'{amount:f}') if reader().is_person else localised(f'{amount:f}')} {currency or ''}".strip()


def day(date: datetime.date) -> str:
    if reader().language == "en":
        return date.isoformat()
    from babel.dates import format_date

    return format_date(date, locale=reader().language)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{figure(count)} {noun if count == 1 else plural or noun + 's'}"


def listed(words: Iterable[object], last: str = "and") -> str:
    *most, final = [str(word) for word in words] or [""]
    if not most:
        return final
    if last == "to":
        return translated("{first} to {last}").format(first=", ".join(most), last=final)
    if reader().language == "en":
        return f"{', '.join(most)} {last} {final}"
    from babel.lists import format_list

    return format_list([*most, final], "or" if last == "or" else "standard", locale=reader().language)


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def quoted(value: object) -> str:
    """The user's own words, short and safe to show."""
    if isinstance(value, dict | list):
        return translated("a table") if isinstance(value, dict) else translated("a list")
    text = printable(str(value)[: _QUOTED_LENGTH + 1])
    return f"'{text[:_QUOTED_LENGTH]}…'" if len(text) > _QUOTED_LENGTH else f"'{text}'"


def key_form(text: str) -> str:
    """`Offset-Y`, `offset y` and `OFFSET_Y` all become `offset_y`. Accents are dropped."""
    stop_if_overdue()
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "_".join(re.findall(r"[^\W_]+", "".join(c for c in decomposed if not unicodedata.combining(c))))


def nearest(word: str, known: Iterable[str], *, count: int = 1, cutoff: float = 0.6) -> list[str]:
    import difflib

    stop_if_overdue()
    return difflib.get_close_matches(word[:_QUOTED_LENGTH], list(known), n=count, cutoff=cutoff)


def _letters_changed(typed: str, meant: str) -> int:
    """Count the letters to add, drop or replace to turn one word into the other."""
    import difflib

    edits = difflib.SequenceMatcher(None, typed[:_QUOTED_LENGTH], meant).get_opcodes()
    return sum(max(end - start, to - since) for edit, start, end, since, to in edits if edit != "equal")


def misspelt(word: str, known: Iterable[str]) -> str | None:
    """The known name of which this is a slip of the finger. One that merely shares words with it is another name."""

    def is_slip(name: str) -> bool:
        typed, meant = word.split("_"), name.split("_")
        typed, meant = ([each for each in one if each not in other] for one, other in ((typed, meant), (meant, typed)))
        rest, wanted = "".join(typed), "".join(meant)
        # Long words share their endings, as reliability and repeatability do, so likeness alone proves nothing.
        if rest in _REAL_WORDS or _letters_changed(rest, wanted) > _MOST_TYPOS:
            return False
        # A slip leaves most letters in place, or at least the first. A rhyme is no slip.
        return bool(nearest(rest, [wanted], cutoff=0.72 if rest[:1] == wanted[:1] else 0.82))

    return next(filter(is_slip, nearest(word, known, count=5, cutoff=0.72)), None)


def suggestion(word: str, known: Iterable[str], synonyms: Mapping[str, str] | None = None) -> str:
    """`; did you mean 'x'?`, or nothing unless it is a known word or a synonym, misspelt."""
    meant = {**(synonyms or {}), **{name: name for name in known}}
    match = misspelt(word, meant)
    return translated("; did you mean '{word}'?").format(word=meant[match]) if match else ""


def says_made_up(text: str) -> bool:
    """Whether a title or a source marks its data as an example."""
    return re.search(r"made[ -]up", text, re.IGNORECASE) is not None
