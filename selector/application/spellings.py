"""Takes a typed quantity apart: its qualifiers, range and restatement, and the plain spelling of its unit."""

import re
import unicodedata
from typing import Literal, NamedTuple

from selector.application.words import pattern

LONGEST = 100
"""No quantity is written with more characters than this."""

Bound = Literal["upper", "lower"]

_STARTS_NUMBER = r"(?=[-+−±.,\d¼-¾⅐-⅞])"
_SIGNED_DIGIT = r"[-+−]?[.,]?\d"
_ROUGHLY = pattern("qualifier", "roughly")
_ROUGHLY_BEFORE = re.compile(rf"^\s*(?:[~≈≃∼]|{_ROUGHLY}\.?)\s*{_STARTS_NUMBER}", re.IGNORECASE)
_ROUGHLY_AFTER = re.compile(rf"\s+{_ROUGHLY}\s*$", re.IGNORECASE)
_BOUND = rf"(?:(?P<upper>{pattern('qualifier', 'upper')})|(?P<lower>{pattern('qualifier', 'lower')}))"
# In `max.5 kg`, the point ends the word.
_BOUND_BEFORE = re.compile(rf"^{_BOUND}(?:(?<=\w)[.:])?(?![^\W\d])\s*", re.IGNORECASE)
_BOUND_AFTER = re.compile(rf",?\s+(?=\w){_BOUND}$", re.IGNORECASE)
_PER = rf"(?:^|\s){pattern('joining', 'per')}(?:\s|(?<=['’]))"
_PER_IN_UNIT = re.compile(rf"{_PER}(?!\s*(?:cent|ciento))")
_OF = re.compile(rf"\s{pattern('joining', 'of')}(?:\s|(?<='))")
# After a number, a slash or "per", `min` is the minute and no minimum.
_ENDS_IN_MINUTES = re.compile(rf"(?:[\d¼-¾⅐-⅞/]|{_PER})\s*(?:min|mín|мин)\.?$", re.IGNORECASE)
_EITHER_WAY = re.compile(r"^(\D*?)(?:±|\+/?[-−])\s*")
# 6 min-1, 6 min⁻¹ and 6 1/min. Without a time before it, -1 would be the end of a range.
_INVERSE = re.compile(r"(?<=[\d\s])(min|мин|h|ч|s|с)\s?\^?(?:[-−]1|⁻¹)\s*$", re.IGNORECASE)
_ONE_OVER = re.compile(r"(?<=\d)\s1/(?=[^\W\d])")
_RANGE_IN_WORDS = re.compile(
    rf"^\s*(?:{pattern('joining', 'from')}\s+)?({_SIGNED_DIGIT}.*?)\s+{pattern('joining', 'to')}\s+(?={_SIGNED_DIGIT})",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"\.{2,3}|…|÷|~|(?<=[^\s(eE/…-]) ?[-–—] ?(?=\.?\d)(?!\d\d?/\d)")
_BRACKETS = str.maketrans("[{（]}）", "((()))")
_WORDS_IN_BRACKETS = re.compile(r"(?<=\S)\s*\(([^\d()]+(?:(?<=[^\W\d])[23])?)\)")
_RESTATED = re.compile(r"([^()]+)\(\s*=?([^()]+)\)")
_VULGAR = re.compile("[¼-¾⅐-⅞]")
_QUOTES = str.maketrans({**dict.fromkeys("’‘´`′ʼ", "'"), **dict.fromkeys("”“″", '"')})
_IGNORED_IN_UNIT = re.compile(r"[\s^*.·⋅•×\u0300-\u036f]|(?<=[^\W\d])[-–](?=\D)")


class Phrase(NamedTuple):
    """The parts of a value such as `max. 100-200 lbs (90 kg)`."""

    quantity: str
    """This is a number with its unit, a range or a sum."""
    bound: Bound | None = None
    restatement: str | None = None

    @property
    def range_ends(self) -> list[str]:
        """Both ends of a range are returned, and none of anything else."""
        ends = _BETWEEN.split(self.quantity)
        return ends if len(ends) == 2 and all(re.match(rf"\s*{_SIGNED_DIGIT}", end) for end in ends) else []

    @property
    def terms(self) -> list[str]:
        """The ends of a range, the terms of a sum, or the one number are returned."""
        return self.range_ends or re.split(r"(?<=[^\seE]) ?\+ ?", self.quantity)


def phrase_of(value: object) -> Phrase:
    """Take a value apart. One that is no text, or too long, gives an empty phrase."""
    if not isinstance(value, str) or len(value) > LONGEST:
        return Phrase("")
    bound, text = _split_bound(bare_quantity(value).strip())
    if restated := _RESTATED.fullmatch(text):
        inner_bound, text = (bound, restated[1]) if bound else _split_bound(bare_quantity(restated[1]).strip())
        return Phrase(text.strip(), inner_bound, restated[2])
    return Phrase(text, bound)


def _split_bound(text: str) -> tuple[Bound | None, str]:
    match = _BOUND_BEFORE.search(text) or (None if _ENDS_IN_MINUTES.search(text) else _BOUND_AFTER.search(text))
    if not match:
        return None, text
    return "upper" if match["upper"] else "lower", bare_quantity(text[: match.start()] + text[match.end() :])


def is_roughly(word: str) -> bool:
    return re.fullmatch(_ROUGHLY, word, re.IGNORECASE) is not None


def is_connective(word: str) -> bool:
    """Tell whether a word may stand among a number's units without being one, like `max.` or `per`."""
    connectives = rf"{_BOUND}|{pattern('joining', 'per')}|{pattern('joining', 'of')}"
    return re.fullmatch(connectives, word, re.IGNORECASE) is not None


def bare_quantity(text: str) -> str:
    """Drop words such as `about`, and write ranges, brackets and inverse units in one way each."""
    if len(text) > LONGEST:
        return text
    text = _WORDS_IN_BRACKETS.sub(r" \1", text.translate(_BRACKETS))
    text = _ROUGHLY_AFTER.sub("", _ROUGHLY_BEFORE.sub("", text))
    text = _RANGE_IN_WORDS.sub(r"\1 … ", text)
    return _ONE_OVER.sub(" /", _INVERSE.sub(r"/\1", text))


def with_plain_fractions(text: str) -> str:
    """Write `1½` as `1 1⁄2`."""
    return _VULGAR.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]), text).strip()


def either_way(text: str) -> str | None:
    """Return `±1 mm` without its sign, or None where there is no such sign."""
    rest, count = _EITHER_WAY.subn(r"\1", bare_quantity(text))
    return rest if count else None


def unit_spelling(unit: str) -> str:
    """Reduce a unit to the form that the tables of units use: `Tage pro Jahr` becomes `tage/jahr`."""
    text = unicodedata.normalize("NFKD", unit.translate(_QUOTES)).casefold()
    return _IGNORED_IN_UNIT.sub("", _PER_IN_UNIT.sub("/", _OF.sub(" ", text)))
