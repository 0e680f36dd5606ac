"""Finds our codes wherever they stand in a text."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER, code_key
from selector.catalog.model.codes import CodeBook
from selector.files.vocabulary import is_word

_WORDS_IN_A_CODE = 12
_LONGEST = 5000
_WORD = re.compile(r"[^\s,;:()\[\]{}\"'«»“”„<>|/=•+&]*[^\s,;:()\[\]{}\"'«»“”„<>|/=•+&.!?]")
_ANY_STROKE = re.compile(r"[xXхХ×#?_n.]{4}|…|[{<\[(]\w+[}>\])]")
_BEFORE_A_CODE = re.compile(r"^\d{1,6}[x×*]|^[^\W_]{2,15}?[-_.#]", re.IGNORECASE)


class Spot(NamedTuple):
    code: str
    """As it was typed."""
    start: int
    end: int
    is_real: bool
    """As opposed to a near miss."""
    is_alone: bool = False
    """Whether the text holds nothing else."""
    is_mention: bool = False
    """Whether the text is about something else, as in "motor for …", or has only the beginning of a code."""


class Spotter:
    def __init__(self, codes: CodeBook) -> None:
        self.codes = codes
        self._beginnings = {key[:2] for key in codes.by_key}
        self._near: dict[str, bool] = {}

    def spots(self, text: str) -> list[Spot]:
        if len(text) < 2:
            return []
        whole = self._with_any_stroke(text)
        if self._is_code(whole):
            return [Spot(whole, 0, len(text), is_real=True, is_alone=True)]
        found = list(self._among_words(text[:_LONGEST]))
        if len(found) == 1 and len(text) - len(found[0].code) <= 2:
            return [found[0]._replace(is_alone=True, is_mention=False)]
        return found

    def mend_wrapped_code(self, cells: list[str], below: list[str]) -> None:
        """Moves the end of a code up from the row below, where a narrow column has broken it."""
        for at, cell in enumerate(cells):
            start = cell.rpartition(" ")[2].lstrip("([")
            if code_key(start)[:2] not in self._beginnings or self._is_code(start):
                continue
            for place, text in enumerate(below):
                end, _, rest = text.partition(" ")
                if end and self._is_code(start + end.rstrip(",.;)]")):
                    cells[at], below[place] = cell + end, rest
                    break

    def _with_any_stroke(self, text: str) -> str:
        """Lists write xxxx and the like for ****."""
        written, count = _ANY_STROKE.subn(STROKE_PLACEHOLDER, text) if len(text) < 60 else (text, 0)
        return written if count == 1 and self._is_code(written) else text

    def _is_code(self, text: str) -> bool:
        return len(text) <= 80 and code_key(text)[:2] in self._beginnings and self.codes.is_code(text)

    def _among_words(self, text: str) -> Iterator[Spot]:
        words, at = list(_WORD.finditer(text)), 0
        while at < len(words):
            run = [word[0] for word in words[at : at + _WORDS_IN_A_CODE]]
            count = self.words_in_code(run)
            typed = " ".join(run[:count])
            bare = _BEFORE_A_CODE.sub("", typed, count=1)
            forms = [self._with_any_stroke(typed), self._with_any_stroke(bare)]
            real = next((each for each in forms if self._is_code(each) and not each.isdecimal()), None)
            if code := real or next((each for each in forms if self.codes.resembles_known_code(each)), None):
                end = words[at + count - 1].end()
                start = end - len(typed if code == forms[0] else bare) if count == 1 else words[at].start()
                is_about = any(is_word("about", word[0]) for word in words[max(at - 2, 0) : at])
                yield Spot(code, start, end, bool(real), is_mention=is_about or not (real or self._is_near(code)))
            at += count

    def words_in_code(self, words: Sequence[str]) -> int:
        """Of a code that is written with spaces: the longest run that makes one, and takes in no other."""
        if len(words) < 2 or not any(each.startswith(code_key(words[0])[:2]) for each in self._beginnings):
            return 1
        counts = range(min(len(words), _WORDS_IN_A_CODE), 1, -1)
        runs = (words[:count] for count in counts if self._is_code(" ".join(words[:count])))
        return next((len(run) for run in runs if not any(map(self.codes.resembles_known_code, run[1:]))), 1)

    def _is_near(self, code: str) -> bool:
        if code not in self._near:
            # The comparison is slow, and a file with so many near misses is beyond telling them apart.
            self._near[code] = len(self._near) > 500 or self.codes.is_near_miss(code)
        return self._near[code]
