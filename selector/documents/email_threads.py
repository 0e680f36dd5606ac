"""Splits an e-mail thread into its messages, and picks the one that holds the quote."""

import re
from itertools import pairwise

from selector.documents.amounts import find_amounts
from selector.documents.code_finder import CodeFinder
from selector.files.vocabulary import has_word, is_word

MAX_LINES_IN_THREAD = 2000
"""A text of this many lines or more is not taken for an e-mail."""
_MAX_SENDER_LABEL_LENGTH = 12
_MAX_LINES_FROM_SENDER_TO_SUBJECT = 5
_DATE_OR_ADDRESS = re.compile(r"\d|@")

NumberedLine = tuple[int, str]
"""A line's number in its file, and its text."""


def find_quote_message(lines: list[NumberedLine], finder: CodeFinder) -> range | None:
    """Return the line numbers of the newest message with codes and prices, or else of the newest with codes.

    Return None if fewer than two messages have codes, since there is then nothing to leave out.
    """
    if len(lines) >= MAX_LINES_IN_THREAD:
        return None
    starts = [index for index in range(1, len(lines)) if _begins_earlier_message(lines, index)]
    if not starts:
        return None
    messages = [lines[start:end] for start, end in pairwise([0, *starts, len(lines)])]
    with_codes = [message for message in messages if any(finder.find(text) for _, text in message)]
    if len(with_codes) < 2:
        return None
    with_prices = [message for message in with_codes if any(find_amounts(text) for _, text in message)]
    numbers = [number for number, _ in (with_prices or with_codes)[0]]
    return range(numbers[0], numbers[-1] + 1)


def _begins_earlier_message(lines: list[NumberedLine], index: int) -> bool:
    """Tell whether the line is "On … wrote:", a "From:" with a subject under it, or "--- Original message ---"."""
    _, previous_text = lines[index - 1]
    text = lines[index][1].strip("> ")
    if text.endswith(":") and has_word("wrote", text) and _DATE_OR_ADDRESS.search(f"{previous_text} {text}"):
        return True
    if ":" in text[:_MAX_SENDER_LABEL_LENGTH] and is_word("sender", text.partition(":")[0]):
        following = lines[index + 1 : index + 1 + _MAX_LINES_FROM_SENDER_TO_SUBJECT]
        return any(is_word("subject", later_text.partition(":")[0]) for _, later_text in following)
    return text.startswith(("--", "__")) and is_word("earlier_message", text)
