"""Makes a quote line of every code in running text, and reports the amounts that belong to none of them."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from selector.documents.amounts import amount_pattern, find_amounts, report_stray_amounts
from selector.documents.code_finder import CodeFinder, CodeMatch
from selector.documents.document import Document
from selector.documents.email_threads import NumberedLine
from selector.documents.quotes.by_text.quantities import NUMBER_WITH_UNIT, counts_pieces, find_quantity
from selector.documents.quotes.by_text.unit_prices import DETAIL_SEPARATOR, AmountTooLargeError, add_unit_price
from selector.documents.quotes.records import MAX_CODE_LENGTH, QuoteLine, ReadingAttempt
from selector.documents.quotes.text_rows import rows_from_text
from selector.documents.quotes.tokenizer import tokenize_rows
from selector.errors import Problem
from selector.files.numbers import decimal_mark
from selector.files.tables import problem_on_line
from selector.files.vocabulary import has_word
from selector.i18n.messages import Message
from selector.i18n.text import quoted

_MAX_LINE_LENGTH = 2000
_MAX_STRAY_AMOUNTS_REPORTED = 5
_MAX_WORDS_IN_LABEL = 3
_LEADING_BULLET = re.compile(r"^\W+")
_END_OF_LABEL = re.compile(r"[\d:€$£]")
_LONG_OR_HYPHENATED_WORD = re.compile(r"[^\W\d]{7}|\w-\w")


class _CodeInContext(NamedTuple):
    """A code, with the parts of its line that belong to it."""

    code: str
    text_before: str
    text_after: str


def read_lines_from_text(document: Document) -> ReadingAttempt:
    """Read a document that has no table as running text, one sheet after the other."""
    rows = rows_from_text(document)
    attempt = ReadingAttempt(
        lines=[],
        rows=tokenize_rows(rows, is_printed=True),
        mentions=[],
        remarks=[Message("reading.as_text")],
        are_quantities_optional=True,
    )
    for sheet in dict.fromkeys(row.sheet for row in rows):
        text_lines = [(row.number, " | ".join(row.cells)) for row in rows if row.sheet == sheet]
        lines, unread_amounts = _read_sheet_text(text_lines, document.code_finder, sheet)
        attempt.lines += lines
        attempt.unread_amounts += unread_amounts
    return attempt


def _read_sheet_text(
    text_lines: list[NumberedLine], finder: CodeFinder, sheet: str
) -> tuple[list[QuoteLine], list[Problem]]:
    """Return the quote lines in one sheet's text, and a problem for each amount that could not be given to a line."""
    text_lines = _strip_comments(text_lines)
    if not text_lines:
        return [], []
    last_number, _ = text_lines[-1]
    text_lines = _join_detail_lines(text_lines, finder)
    next_numbers = dict(pairwise([*(number for number, _ in text_lines), last_number + 1]))
    mark = decimal_mark(amount for _, text in text_lines for amount in find_amounts(text))
    is_reply = any(finder.find(text) for _, text in text_lines if not text.startswith(">"))

    lines: list[QuoteLine] = []
    unclear_prices: list[Problem] = []
    stray_amounts: list[Problem] = []
    for number, text in text_lines:
        # The enquiry may be quoted under its answer. Its codes then count as mentions.
        is_quoted = is_reply and text.startswith(">")
        matches = finder.find(text)
        own_codes = [match for match in matches if not (is_quoted or match.is_mention)]
        mentions = tuple(match.code for match in matches if is_quoted or match.is_mention)
        if not own_codes:
            lines.append(QuoteLine(number, text[:MAX_CODE_LENGTH], mentions=mentions, sheet=sheet, is_ours=False))
            stray_amounts += report_stray_amounts(number, find_amounts(text))
        for code, before, after in _split_at_codes(text, own_codes):
            span = range(number, next_numbers[number])
            line = QuoteLine(number, code, find_quantity(before, after), mentions=mentions, sheet=sheet, line_span=span)
            try:
                if len(own_codes) > 1 and find_amounts(text) and not find_amounts(before + after):
                    raise ValueError(text)  # One sum stands for several parts.
                line = add_unit_price(line, f"{before} | {after}", mark)
            except AmountTooLargeError as error:
                unclear_prices.append(problem_on_line(number, str(error)))
            except ValueError:
                unclear_prices.append(problem_on_line(number, Message("reading.unclear_amount", text=quoted(text))))
            lines.append(line)
    # An amount elsewhere in the text matters only if it could be the price that a line lacks.
    if not unclear_prices and any(line.is_ours and line.price is None for line in lines):
        return lines, stray_amounts[:_MAX_STRAY_AMOUNTS_REPORTED]
    return lines, unclear_prices


def _strip_comments(text_lines: list[NumberedLine]) -> list[NumberedLine]:
    """Return the lines without "#" comments and cut to a safe length, and drop those that are left empty."""
    stripped = []
    for number, text in text_lines:
        content = text.partition(" #")[0].strip()[:_MAX_LINE_LENGTH]
        if content and not text.lstrip().startswith("#"):
            stripped.append((number, content))
    return stripped


def _join_detail_lines(text_lines: list[NumberedLine], finder: CodeFinder) -> list[NumberedLine]:
    """Append each line such as "Price: 15.00" to the line with a code directly above it."""
    joined: list[NumberedLine] = []
    previous_number = 0
    for number, text in text_lines:
        is_adjacent = bool(joined) and number == previous_number + 1
        previous_number = number
        if is_adjacent:
            first_number, text_above = joined[-1]
            if _is_detail_line(text, text_above) and not finder.find(text) and finder.find(text_above):
                joined[-1] = (first_number, f"{text_above}{DETAIL_SEPARATOR}{text}"[:_MAX_LINE_LENGTH])
                continue
        joined.append((number, text))
    return joined


def _is_detail_line(text: str, text_above: str) -> bool:
    """Tell whether the text gives a price, quantity or discount for the line above, by a label or by bare numbers."""
    content = _LEADING_BULLET.sub("", text)
    label = " ".join(_END_OF_LABEL.split(content)[0].split()[:_MAX_WORDS_IN_LABEL])
    if has_word("amount", label):  # It may be the total of the whole quote.
        return False
    if any(has_word(kind, label) for kind in ("price", "quantity", "discount")):
        return True
    begins_with_number = bool(NUMBER_WITH_UNIT.match(content) or amount_pattern().match(content))
    return begins_with_number and not _LONG_OR_HYPHENATED_WORD.search(content) and not find_amounts(text_above)


def _split_at_codes(text: str, matches: list[CodeMatch]) -> Iterator[_CodeInContext]:
    """Yield each code with the text that belongs to it. A quantity just before a code goes with that code."""
    starts = [0]
    for earlier, later in pairwise(matches):
        quantities = [
            quantity
            for quantity in NUMBER_WITH_UNIT.finditer(text, earlier.end, later.start)
            if counts_pieces(quantity) and not find_amounts(text[quantity.end() : later.start])
        ]
        starts.append(quantities[-1].start() if quantities else later.start)
    for match, (start, end) in zip(matches, pairwise([*starts, len(text)]), strict=False):
        yield _CodeInContext(match.code, text[start : match.start], text[match.end : end])
