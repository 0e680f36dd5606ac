"""The words around a quantity, in the six languages, reduced to the spelling that the tables of units know."""

import re
import unicodedata

_ROUGHLY = (
    r"about|approximately|approx\.?|around|roughly|circa|ca\.?|etwa|ungefähr|zirka|rund"
    r"|aproximadamente|aprox\.?|alrededor de|cerca de|unos|unas|environ|env\.?|approximativement|à peu près"
    r"|all['’]incirca|approssimativamente|intorno a|около|ок\.?|примерно|приблизительно|прибл\.?|порядка"
)
_BEFORE = re.compile(rf"^\s*(?:[~≈≃∼]|{_ROUGHLY})\s*(?=[-+−±.,\d¼-¾⅐-⅞])", re.IGNORECASE)
_AFTER = re.compile(rf"\s+(?:{_ROUGHLY})\s*$", re.IGNORECASE)
_EITHER_WAY = re.compile(r"^\s*(?:±|\+/?[-−])\s*")
_PER = re.compile(r"(?:^|\s)(?:per|pro|je|por|par|al|a|в|на|за)\s(?!\s*(?:cent|ciento))")
# 6 min-1, 6 min⁻¹ and 6 1/min. Without a time before it, -1 would be the end of a range.
_INVERSE = re.compile(r"(?<=[\d\s])(min|мин|h|ч|s|с)\s?\^?(?:[-−]1|⁻¹)\s*$", re.IGNORECASE)
_ONE_OVER = re.compile(r"(?<=\d)\s1/(?=[^\W\d])")


def is_roughly(word: str) -> bool:
    return re.fullmatch(_ROUGHLY, word, re.IGNORECASE) is not None


def bare_quantity(text: str) -> str:
    """`about 6 min-1` becomes `6 /min`."""
    text = _AFTER.sub("", _BEFORE.sub("", text))
    return _ONE_OVER.sub(" /", _INVERSE.sub(r"/\1", text))


def either_way(text: str) -> str | None:
    """What follows the sign of `±1 mm`, or None where there is no such sign."""
    rest, count = _EITHER_WAY.subn("", bare_quantity(text))
    return rest if count else None


def unit_spelling(unit: str) -> str:
    return re.sub(r"[\s^*.]", "", _PER.sub("/", unicodedata.normalize("NFKC", unit).casefold()))
