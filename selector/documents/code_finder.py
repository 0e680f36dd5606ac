"""Finds the catalogue's order codes in a text, even where they are mistyped, prefixed or written with spaces."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER, code_key
from selector.catalog.model.codes import CodeBook
from selector.files.vocabulary import is_word

MAX_WORDS_IN_CODE = 12
_MAX_CODE_LENGTH = 80
_MAX_LENGTH_WITH_PLACEHOLDER = 59
_MAX_TEXT_LENGTH = 5000
_MAX_CHARACTERS_AROUND_LONE_CODE = 2
_MAX_NEAR_MISS_LOOKUPS = 500
_PREFIX_LENGTH = 2
"""The number of leading characters that is compared first, to rule most texts out cheaply."""

# A run of characters up to a space, a bracket or a separator. A sentence's closing ".", "!" or "?" is no part of it.
_WORD = re.compile(r"[^\s,;:()\[\]{}\"'«»“”„<>|/=•+&]*[^\s,;:()\[\]{}\"'«»“”„<>|/=•+&.!?]")
# The ways in which price lists write "any stroke": xxxx, ????, an ellipsis, or a word in brackets.
_STROKE_PLACEHOLDER = re.compile(r"[xXхХ×#?_n.]{4}|…|[{<\[(]\w+[}>\])]")
# A quantity ("4x") or a seller's own prefix ("ABC-") that is joined to the front of a code.
_JOINED_PREFIX = re.compile(r"^\d{1,6}[x×*]|^[^\W_]{2,15}?[-_.#]", re.IGNORECASE)


class CodeMatch(NamedTuple):
    """An order code that was found in a text, between the character offsets `start` and `end`."""

    code: str
    """The code as it was typed."""
    start: int
    end: int
    is_exact: bool
    """True for a catalogue code, and False for a text that only resembles one."""
    is_alone: bool = False
    """True if the text holds nothing but the code."""
    is_mention: bool = False
    """True if the text is about something else, as in "motor for …", or has only the beginning of a code."""


class CodeFinder:
    """Searches texts for the codes of one catalogue."""

    def __init__(self, codes: CodeBook) -> None:
        self._codes = codes
        self._prefixes = {key[:_PREFIX_LENGTH] for key in codes.by_key}
        self._near_misses: dict[str, bool] = {}

    def find(self, text: str) -> list[CodeMatch]:
        """Return the codes in the text from left to right, including near misses and mere mentions."""
        if len(text) < _PREFIX_LENGTH:
            return []
        whole_text = self._normalise_stroke_placeholder(text)
        if self._is_code(whole_text):
            return [CodeMatch(whole_text, 0, len(text), is_exact=True, is_alone=True)]
        matches = list(self._find_among_words(text[:_MAX_TEXT_LENGTH]))
        if len(matches) == 1 and len(text) - len(matches[0].code) <= _MAX_CHARACTERS_AROUND_LONE_CODE:
            return [matches[0]._replace(is_alone=True, is_mention=False)]
        return matches

    def rejoin_wrapped_codes(self, cells: list[str], cells_below: list[str]) -> None:
        """Move the end of a code up from the row below, where a narrow column has broken it. Both lists are changed."""
        for index, cell in enumerate(cells):
            head = cell.rpartition(" ")[2].lstrip("([")
            if code_key(head)[:_PREFIX_LENGTH] not in self._prefixes or self._is_code(head):
                continue
            for index_below, cell_below in enumerate(cells_below):
                tail, _, rest = cell_below.partition(" ")
                if tail and self._is_code(head + tail.rstrip(",.;)]")):
                    cells[index] = cell + tail
                    cells_below[index_below] = rest
                    break

    def count_words_in_code(self, words: Sequence[str]) -> int:
        """Return how many of the leading words make one code that is written with spaces, or 1 if they make none.

        The longest run counts, unless it would swallow a word that looks like a code by itself.
        """
        if len(words) < 2:
            return 1
        first_prefix = code_key(words[0])[:_PREFIX_LENGTH]
        if not any(prefix.startswith(first_prefix) for prefix in self._prefixes):
            return 1
        for count in range(min(len(words), MAX_WORDS_IN_CODE), 1, -1):
            if self._is_code(" ".join(words[:count])) and not any(
                map(self._codes.resembles_known_code, words[1:count])
            ):
                return count
        return 1

    def _normalise_stroke_placeholder(self, text: str) -> str:
        """Replace a placeholder such as xxxx with our ****, if that makes the text a code. Otherwise keep the text."""
        if len(text) > _MAX_LENGTH_WITH_PLACEHOLDER:
            return text
        normalised, replacements = _STROKE_PLACEHOLDER.subn(STROKE_PLACEHOLDER, text)
        return normalised if replacements == 1 and self._is_code(normalised) else text

    def _is_code(self, text: str) -> bool:
        """Tell whether the whole text is a catalogue code. The cheap tests come first."""
        return (
            len(text) <= _MAX_CODE_LENGTH
            and code_key(text)[:_PREFIX_LENGTH] in self._prefixes
            and self._codes.is_code(text)
        )

    def _find_among_words(self, text: str) -> Iterator[CodeMatch]:
        """Split the text into words, and yield each word or run of words that is a code or resembles one."""
        words = list(_WORD.finditer(text))
        index = 0
        while index < len(words):
            count = self.count_words_in_code([word[0] for word in words[index : index + MAX_WORDS_IN_CODE]])
            if match := self._match_words(words, index, count):
                yield match
            index += count

    def _match_words(self, words: list[re.Match[str]], first: int, count: int) -> CodeMatch | None:
        """Return the code that `count` words from index `first` spell, with or without a prefix, or None if none."""
        typed = " ".join([word[0] for word in words[first : first + count]])
        unprefixed = _JOINED_PREFIX.sub("", typed, count=1)
        forms = [self._normalise_stroke_placeholder(typed), self._normalise_stroke_placeholder(unprefixed)]
        exact_code = next((form for form in forms if self._is_code(form) and not form.isdecimal()), None)
        code = exact_code or next((form for form in forms if self._codes.resembles_known_code(form)), None)
        if not code:
            return None
        start = words[first].start()
        end = words[first + count - 1].end()
        if count == 1 and code != forms[0]:
            start = end - len(unprefixed)
        is_about_another_part = any(is_word("about", word[0]) for word in words[max(first - 2, 0) : first])
        is_mention = is_about_another_part or not (exact_code or self._is_near_miss(code))
        return CodeMatch(code, start, end, is_exact=bool(exact_code), is_mention=is_mention)

    def _is_near_miss(self, text: str) -> bool:
        """Tell whether the text is close enough to a catalogue code to be a typing error. Answers are cached."""
        if text not in self._near_misses:
            # The comparison is slow, and a file with so many near misses is beyond telling them apart.
            has_too_many = len(self._near_misses) > _MAX_NEAR_MISS_LOOKUPS
            self._near_misses[text] = has_too_many or self._codes.is_near_miss(text)
        return self._near_misses[text]
