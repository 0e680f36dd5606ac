"""Recognises the wording by which a quote offers a line without ordering it, or without pricing it."""

import re

from selector.documents.quotes.text_rows import TextRow
from selector.files.vocabulary import begins_with, has_word, is_word

_MAX_WORDS_IN_HEADING = 10
_BRACKETED_TEXT = re.compile(r"[(\[]([^()\[\]]{3,60})[)\]]")


def is_price_on_request(row: TextRow) -> bool:
    """Tell whether the row says "on request" or the like of its price. A delivery time on request does not count."""
    for cell in row.cells:
        is_about_price = has_word("price", cell) or any(match.code in cell for match in row.codes)
        if is_word("no_price", cell) or (is_about_price and has_word("on_request", cell)):
            return True
    return False


def is_marked_as_option(rows: list[TextRow], first_row: int, last_row: int, assembly_name: str = "") -> bool:
    """Tell whether the line in these rows is an option: by its words, a bracketed amount, or the heading above it.

    Both indices are inclusive. A cell that is the `assembly_name` does not count, since that may well be "Option A".
    """
    own_rows = rows[first_row : last_row + 1]
    cells = [cell for row in own_rows if row.tokens or row.codes for cell in row.cells if cell != assembly_name]
    if any(begins_with("option", cell) for cell in cells):
        return True
    if any(is_word("option", text) for cell in cells for text in _BRACKETED_TEXT.findall(cell)):
        return True
    amounts = [token for row in own_rows for token in row.amounts]
    if amounts and amounts[-1].is_bracketed and amounts[-1].is_alone:
        return True
    return first_row > 0 and is_options_heading(rows[first_row - 1])


def is_options_heading(row: TextRow) -> bool:
    """Tell whether the row announces options, as "Alternative to item 1" does.

    "Option: cover strip" does not, since it only describes the line above.
    """
    words = row.text.split()
    has_text_after_colon = bool(row.text.partition(":")[2].strip())
    if len(words) > _MAX_WORDS_IN_HEADING or has_text_after_colon or row.amounts or row.codes:
        return False
    return any(has_word("option", word) for word in words[:2])
