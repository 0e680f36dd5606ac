"""Suggests the name that a user meant to type.

difflib's similarity ratio finds the candidates, and a limit on changed letters tells a typo from another word.
"""

from collections.abc import Iterable, Mapping

from selector.i18n.languages import translated
from selector.runtime.deadline import stop_if_overdue

_MAX_COMPARED_LENGTH = 60
_MAX_TYPOS = 2
_CANDIDATES_TRIED = 5
# The least similarity, on difflib's scale from 0 to 1, between a typo and the word that was meant.
_MIN_SIMILARITY = 0.72
_MIN_SIMILARITY_WITH_OTHER_INITIAL = 0.82
# Words of the trade that are within two letters of a name that we know, and mean something else.
_REAL_WORDS = frozenset(
    """fraction head height hole lift line marker motion production projection reaction rotor service side slide
    spread string traction""".split()  # noqa: SIM905
)


def close_matches(word: str, known: Iterable[str], *, count: int = 1, cutoff: float = 0.6) -> list[str]:
    """Return up to `count` known words like this one, the best first. `cutoff` is the least similarity, 0 to 1."""
    import difflib

    stop_if_overdue()
    return difflib.get_close_matches(word[:_MAX_COMPARED_LENGTH], list(known), n=count, cutoff=cutoff)


def _count_edits(typed: str, intended: str) -> int:
    """Count the letters to add, drop or replace to turn one word into the other."""
    import difflib

    opcodes = difflib.SequenceMatcher(None, typed[:_MAX_COMPARED_LENGTH], intended).get_opcodes()
    return sum(
        max(typed_end - typed_start, intended_end - intended_start)
        for operation, typed_start, typed_end, intended_start, intended_end in opcodes
        if operation != "equal"
    )


def _is_typo(typed: str, intended: str) -> bool:
    """Tell whether one name is a mistyping of the other, judging only by the words in which they differ.

    Underscores separate the words of a name.
    """
    typed_words = typed.split("_")
    intended_words = intended.split("_")
    typed_rest = "".join(word for word in typed_words if word not in intended_words)
    intended_rest = "".join(word for word in intended_words if word not in typed_words)
    # Long words share their endings, as reliability and repeatability do, so similarity alone proves nothing.
    if typed_rest in _REAL_WORDS or _count_edits(typed_rest, intended_rest) > _MAX_TYPOS:
        return False
    # A typo leaves most letters in place, or at least the first. A word that merely rhymes is no typo.
    has_same_initial = typed_rest[:1] == intended_rest[:1]
    cutoff = _MIN_SIMILARITY if has_same_initial else _MIN_SIMILARITY_WITH_OTHER_INITIAL
    return bool(close_matches(typed_rest, [intended_rest], cutoff=cutoff))


def find_intended_name(word: str, known: Iterable[str]) -> str | None:
    """Return the known name of which this is a typo, or None. Merely sharing words with a name is not enough."""
    candidates = close_matches(word, known, count=_CANDIDATES_TRIED, cutoff=_MIN_SIMILARITY)
    return next((name for name in candidates if _is_typo(word, name)), None)


def suggestion(word: str, known: Iterable[str], synonyms: Mapping[str, str] | None = None) -> str:
    """Return "; did you mean 'x'?" if the word is a typo of a known name or of a synonym, or else an empty string.

    `synonyms` maps each further word to the known name that is suggested for it.
    """
    names_by_spelling = {**(synonyms or {}), **{name: name for name in known}}
    spelling = find_intended_name(word, names_by_spelling)
    return translated("; did you mean '{word}'?").format(word=names_by_spelling[spelling]) if spelling else ""
