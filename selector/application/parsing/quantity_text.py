"""Splits the text of a quantity into its parts with regular expressions, and normalises the spelling of its unit.

In `max. 100-200 lbs (90 kg)`, `max.` is a bound, `100-200 lbs` is a range and `90 kg` is a restatement in another unit.
This module handles only text. `quantity_parser` turns the parts into a number.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, partial
from typing import Literal, NamedTuple

from selector.application.parsing.words import entry_pattern

MAX_QUANTITY_LENGTH = 100
"""No quantity is written with more characters than this."""

Bound = Literal["upper", "lower"]


def _compile_on_first_use(pattern: str, flags: int = 0) -> Callable[[], re.Pattern[str]]:
    """Return a function that gives the compiled pattern. Those with words in six languages are slow to compile."""
    return cache(partial(re.compile, pattern, flags))


# The usual case, such as `750 mm`, which has no words to look for.
_PLAIN_QUANTITY = re.compile(r"[0-9.]+(?: (?:kg|mm|km|N|s|m/s|m/s²))?")
# The ranges ¼-¾ and ⅐-⅞ cover Unicode's fraction characters, and [^\W\d] is any letter.
_FRACTION_CHARACTER = re.compile("[¼-¾⅐-⅞]")
_BEFORE_NUMBER = r"(?=[-+−±.,\d¼-¾⅐-⅞])"
# A number up to its first digit, as in `5`, `-5` and `.5`.
_NUMBER_START = r"[-+−]?[.,]?\d"

# `about 80 g`, `~80 g` and `80 g circa`.
_APPROXIMATELY = entry_pattern("qualifier", "roughly")
_APPROXIMATELY_PREFIX = _compile_on_first_use(rf"^\s*(?:[~≈≃∼]|{_APPROXIMATELY}\.?)\s*{_BEFORE_NUMBER}", re.IGNORECASE)
_APPROXIMATELY_SUFFIX = _compile_on_first_use(rf"\s+{_APPROXIMATELY}\s*$", re.IGNORECASE)

# A word or sign such as `max` or `≥`. The name of the group that matches tells which bound it is.
_BOUND = rf"(?:(?P<upper>{entry_pattern('qualifier', 'upper')})|(?P<lower>{entry_pattern('qualifier', 'lower')}))"
# A leading bound that is not the start of a longer word. In `max.5 kg`, the point ends the word.
_BOUND_PREFIX = _compile_on_first_use(rf"^{_BOUND}(?:(?<=\w)[.:])?(?![^\W\d])\s*", re.IGNORECASE)
# A trailing bound, which must be a word and not a sign: `5 kg max` or `5 kg, maximum`.
_BOUND_SUFFIX = _compile_on_first_use(rf",?\s+(?=\w){_BOUND}$", re.IGNORECASE)

# The words for "per" and "of", followed by a space or ending in an apostrophe, as in `all'ora` and `d'heures`.
_PER = rf"(?:^|\s){entry_pattern('joining', 'per')}(?:\s|(?<=['’]))"
_OF = _compile_on_first_use(rf"\s{entry_pattern('joining', 'of')}(?:\s|(?<='))")
# A "per" that divides two units, unlike that of `per cent`.
_PER_IN_UNIT = _compile_on_first_use(rf"{_PER}(?!\s*(?:cent|ciento))")
_WORD_BREAK = re.compile(r"[\s']")
# After a number, a slash or "per", `min` means minutes and not minimum.
_ENDS_IN_MINUTES = _compile_on_first_use(rf"(?:[\d¼-¾⅐-⅞/]|{_PER})\s*(?:min|mín|мин)\.?$", re.IGNORECASE)

# `±`, `+-` or `+/-` before the first digit. The group is any text before the sign.
_PLUS_MINUS = re.compile(r"^(\D*?)(?:±|\+/?[-−])\s*")
# `6 min-1` and `6 min⁻¹`. Without a unit of time before it, -1 would be the end of a range.
_INVERSE_TIME = _compile_on_first_use(r"(?<=[\d\s])(min|мин|h|ч|s|с)\s?\^?(?:[-−]1|⁻¹)\s*$", re.IGNORECASE)
# The `1/` of `6 1/min`.
_ONE_OVER_UNIT = re.compile(r"(?<=\d)\s1/(?=[^\W\d])")

# `from 2 to 5` or `2 kg to 5 kg`, up to the second number. The group is the first end of the range.
_RANGE_IN_WORDS = _compile_on_first_use(
    rf"^\s*(?:{entry_pattern('joining', 'from')}\s+)?({_NUMBER_START}.*?)"
    rf"\s+{entry_pattern('joining', 'to')}\s+(?={_NUMBER_START})",
    re.IGNORECASE,
)
# Dots, `÷`, `~` or a dash, unless the dash is a minus sign, or part of `1e-3` or of the mixed number `1-1/2`.
_RANGE_SEPARATOR = re.compile(r"\.{2,3}|…|÷|~|(?<=[^\s(eE/…-]) ?[-–—] ?(?=\.?\d)(?!\d\d?/\d)")
# A plus between two terms, unlike a leading sign or that of `1e+3`.
_SUM_SEPARATOR = re.compile(r"(?<=[^\seE]) ?\+ ?")

_TO_ROUND_BRACKETS = str.maketrans("[{（]}）", "((()))")
# Brackets around words, as in `5 (kg)` and `5 kg (max)`. The only digit allowed is a unit's exponent, as in `(m/s2)`.
_WORDS_IN_BRACKETS = re.compile(r"(?<=\S)\s*\(([^\d()]+(?:(?<=[^\W\d])[23])?)\)")
# A quantity, then the same in brackets: `50 lbs (23 kg)` or `50 lbs (= 23 kg)`.
_WITH_RESTATEMENT = re.compile(r"([^()]+)\(\s*=?([^()]+)\)")

_TO_ASCII_QUOTES = str.maketrans({**dict.fromkeys("’‘´`′ʼ", "'"), **dict.fromkeys("”“″", '"')})
# Spaces, carets, full stops, multiplication signs, combining accents, and the hyphen of `ft-lb`.
_IGNORED_IN_UNIT = re.compile(r"[\s^*.·⋅•×\u0300-\u036f]|(?<=[^\W\d])[-–](?=\D)")


class QuantityPhrase(NamedTuple):
    """The parts of a value such as `max. 100-200 lbs (90 kg)`."""

    quantity: str
    """The main part: a number with its unit, a range or a sum."""
    bound: Bound | None = None
    """The kind of limit that a qualifier such as `max.` or `at least` makes of the quantity."""
    restatement: str | None = None
    """The text in brackets that gives the quantity again, usually in another unit."""

    @property
    def range_ends(self) -> list[str]:
        """Return the two ends of the quantity if it is a range, and an empty list otherwise."""
        ends = _RANGE_SEPARATOR.split(self.quantity)
        is_range = len(ends) == 2 and all(re.match(rf"\s*{_NUMBER_START}", end) for end in ends)
        return ends if is_range else []

    @property
    def terms(self) -> list[str]:
        """Return the ends of a range, the terms of a sum, or a list of the single quantity."""
        return self.range_ends or _SUM_SEPARATOR.split(self.quantity)


def split_phrase(value: object) -> QuantityPhrase:
    """Split a value into its quantity, bound and restatement. A non-string or overlong value gives an empty phrase."""
    if not isinstance(value, str) or len(value) > MAX_QUANTITY_LENGTH:
        return QuantityPhrase("")
    bound, text = _split_bound(normalise_quantity(value).strip())
    restated = _WITH_RESTATEMENT.fullmatch(text)
    if not restated:
        return QuantityPhrase(text, bound)
    quantity, restatement = restated.groups()
    if not bound:  # it may stand before the brackets, as in `2500 lbs max (1134 kg)`
        bound, quantity = _split_bound(normalise_quantity(quantity).strip())
    return QuantityPhrase(quantity.strip(), bound, restatement)


def _split_bound(text: str) -> tuple[Bound | None, str]:
    """Return the bound that a leading or trailing qualifier such as `max.` states, and the text without it."""
    if _PLAIN_QUANTITY.fullmatch(text):
        return None, text
    match = _BOUND_PREFIX().search(text)
    if not match and not _ENDS_IN_MINUTES().search(text):
        match = _BOUND_SUFFIX().search(text)
    if not match:
        return None, text
    bound: Bound = "upper" if match["upper"] else "lower"
    return bound, normalise_quantity(text[: match.start()] + text[match.end() :])


def means_approximately(word: str) -> bool:
    """Tell whether a word means "approximately" in one of the languages, like `about` or `ca.`."""
    return re.fullmatch(_APPROXIMATELY, word, re.IGNORECASE) is not None


def is_connective(word: str) -> bool:
    """Tell whether a word may stand among a number's units without being one, like `max.` or `per`."""
    connectives = rf"{_BOUND}|{entry_pattern('joining', 'per')}|{entry_pattern('joining', 'of')}"
    return re.fullmatch(connectives, word, re.IGNORECASE) is not None


def normalise_quantity(text: str) -> str:
    """Drop words such as `about`, and write ranges, brackets and inverse units in one standard way each.

    For example, `about 2 to 5 [kg]` becomes `2 … 5 kg`, and `6 min-1` becomes `6 /min`.
    """
    if len(text) > MAX_QUANTITY_LENGTH or _PLAIN_QUANTITY.fullmatch(text):
        return text
    text = _WORDS_IN_BRACKETS.sub(r" \1", text.translate(_TO_ROUND_BRACKETS))
    text = _APPROXIMATELY_PREFIX().sub("", text)
    text = _APPROXIMATELY_SUFFIX().sub("", text)
    text = _RANGE_IN_WORDS().sub(r"\1 … ", text)
    text = _INVERSE_TIME().sub(r"/\1", text)
    return _ONE_OVER_UNIT.sub(" /", text)


def expand_fractions(text: str) -> str:
    """Write Unicode fraction characters out in digits, so that `1½` becomes `1 1⁄2`."""
    return _FRACTION_CHARACTER.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]), text).strip()


def strip_plus_minus(text: str) -> str | None:
    """Return a quantity such as `±1 mm` without its plus-minus sign, or None if it has no such sign."""
    unsigned, sign_count = _PLUS_MINUS.subn(r"\1", normalise_quantity(text))
    return unsigned if sign_count else None


def normalise_unit(unit: str) -> str:
    """Reduce a unit to the form that the tables of units use: `Tage pro Jahr` becomes `tage/jahr`."""
    text = unicodedata.normalize("NFKD", unit.translate(_TO_ASCII_QUOTES)).casefold()
    if _WORD_BREAK.search(text):
        text = _OF().sub(" ", text)
        text = _PER_IN_UNIT().sub("/", text)
    return _IGNORED_IN_UNIT.sub("", text)
