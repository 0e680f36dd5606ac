"""Makes a quote of order codes that the user has typed, each perhaps with a quantity as in "4 x CODE"."""

import re
from collections.abc import Iterator, Sequence

from selector.catalog.model.catalogue import Catalogue
from selector.documents.code_finder import MAX_WORDS_IN_CODE, CodeFinder
from selector.documents.quotes.records import MAX_CODE_LENGTH, MAX_LINES, Quote, QuoteLine
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import printable

_CODE_WITH_QUANTITY = re.compile(
    r"(?P<leading_quantity>[0-9]{1,6}) ?[x×*] ?(?P<trailing_code>.+)"  # 4 x CODE
    r"|(?P<leading_code>.+) [x×] ?(?P<trailing_quantity>[0-9]{1,6})",  # CODE x 4
    re.IGNORECASE,
)
_LEADING_QUANTITY = re.compile(r"\d{1,6} ?[x×*]", re.IGNORECASE)  # 4 x
_TRAILING_QUANTITY = re.compile(r"[x×] ?\d{1,6}", re.IGNORECASE)  # x 4
_MAX_WORDS_IN_QUANTITY = 2


def read_typed_quote(words: Sequence[str], catalogue: Catalogue) -> Quote:
    """Return a quote with a line for each code among the words. Raise InputError for no codes, or too many."""
    if len(words) > MAX_LINES:
        raise InputError(Message("quote_lines.too_many_codes", max_lines=MAX_LINES), field="codes")
    cleaned_words = [printable(word).strip(" ,;") for word in words if word.strip(" ,;")]
    entries = _group_words_by_code(cleaned_words, CodeFinder(catalogue.codes))
    lines = [QuoteLine(number, *_split_code_and_quantity(entry)) for number, entry in enumerate(entries, 1)]
    if not lines:
        raise InputError(Message("quote_lines.no_codes"), field="codes")
    return Quote(Message("quote_lines.typed"), lines, typed=True)


def _split_code_and_quantity(text: str) -> tuple[str, int | None]:
    """Split "4 x CODE" or "CODE x 4" into the code and its quantity, which is None if the text has none."""
    text = text[:MAX_CODE_LENGTH]
    match = _CODE_WITH_QUANTITY.fullmatch(text)
    if not match:
        return text, None
    return match["trailing_code"] or match["leading_code"], int(match["leading_quantity"] or match["trailing_quantity"])


def _group_words_by_code(words: list[str], finder: CodeFinder) -> Iterator[str]:
    """Yield one text for each code and its quantity, joining the words into which a shell has split them."""
    start = 0
    while start < len(words):
        quantity_words = _count_quantity_words(_LEADING_QUANTITY, words, start)
        code_start = start + quantity_words
        code_words = words[code_start : code_start + MAX_WORDS_IN_CODE]
        if code_words:
            code_words[0], _ = _split_code_and_quantity(code_words[0])
        end = code_start + finder.count_words_in_code(code_words)
        if not quantity_words:
            end += _count_quantity_words(_TRAILING_QUANTITY, words, end)
        yield " ".join(words[start:end])
        start = end


def _count_quantity_words(pattern: re.Pattern[str], words: list[str], start: int) -> int:
    """Return how many words from index `start` together match the pattern of a quantity: 2, 1, or 0 if none do."""
    candidates = words[start : start + _MAX_WORDS_IN_QUANTITY]
    for count in range(len(candidates), 0, -1):
        if pattern.fullmatch(" ".join(candidates[:count])):
            return count
    return 0
