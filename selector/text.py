"""Small helpers for the figures and words in messages."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal

# Control characters, direction overrides and lone surrogates: none belongs in a name or a cell.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_QUOTED_LENGTH = 60


def digits(value: float, significant: int = 4) -> str:
    """The value to so many significant digits, with no exponent. Whole digits are all kept."""
    if value == 0:
        return "0"
    places = max(0, significant - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{min(places, 12)}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def figure(value: float | None, unit: str = "", significant: int = 4) -> str:
    """A number for people: `3318 km`, `21 700 km`."""
    if value is None:
        return "unknown"
    if math.isinf(value):
        return "unlimited"
    if abs(value) >= 1e10:
        text = f"{value:.1e}".replace("e+", "e")
    elif abs(value) >= 1e4:
        text = f"{value:,.0f}".replace(",", " ")
    else:
        text = digits(value, significant)
    return f"{text} {unit}".strip()


def percent(ratio: float | None) -> str:
    if ratio is None or math.isinf(ratio):
        return "-"
    return f"{ratio * 100:.1f} %" if abs(ratio) < 10 else figure(ratio * 100, "%")


def money(amount: Decimal | None, currency: str | None = None) -> str:
    return "no price" if amount is None else f"{amount:f} {currency or ''}".strip()


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{figure(count)} {noun if count == 1 else plural or noun + 's'}"


def listed(words: Iterable[object], last: str = "and") -> str:
    *most, final = [str(word) for word in words] or [""]
    return f"{', '.join(most)} {last} {final}" if most else final


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def quoted(value: object) -> str:
    """The user's own words, short and safe to show."""
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    text = printable(str(value)[: _QUOTED_LENGTH + 1])
    return f"'{text[:_QUOTED_LENGTH]}…'" if len(text) > _QUOTED_LENGTH else f"'{text}'"


def key_form(text: str) -> str:
    """`Offset-Y`, `offset y` and `OFFSET_Y` all become `offset_y`. Accents are dropped."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "_".join(re.findall(r"[^\W_]+", "".join(c for c in decomposed if not unicodedata.combining(c))))


def nearest(word: str, known: Iterable[str], *, count: int = 1, cutoff: float = 0.6) -> list[str]:
    import difflib

    return difflib.get_close_matches(word[:_QUOTED_LENGTH], list(known), n=count, cutoff=cutoff)


def suggestion(word: str, known: Iterable[str], synonyms: Mapping[str, str] | None = None) -> str:
    """`; did you mean 'x'?`, or nothing when no known word is near."""
    meant = {**(synonyms or {}), **{name: name for name in known}}
    # A slip of the finger leaves most letters in place, or at least the first. A rhyme is no slip.
    alike = nearest(word, meant, cutoff=0.82) or nearest(
        word, (each for each in meant if each[:1] == word[:1]), cutoff=0.72
    )
    return "".join(f"; did you mean '{meant[match]}'?" for match in alike)


def says_made_up(text: str) -> bool:
    """Whether a title or a source marks its data as an example."""
    return re.search(r"made[ -]up", text, re.IGNORECASE) is not None
