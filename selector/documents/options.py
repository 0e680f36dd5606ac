"""The words by which a paper offers a position without ordering it, or without pricing it."""

import re

from selector.documents.figures import TextRow
from selector.files.vocabulary import begins_with, has_word, is_word

_WORDS_IN_A_HEADING = 10


def says_no_price(row: TextRow) -> bool:
    """As "on request" does. A delivery time on request says nothing of the price."""
    for cell in row.cells:
        is_about_price = has_word("price", cell) or any(spot.code in cell for spot in row.spots)
        if is_word("no_price", cell) or (is_about_price and has_word("on_request", cell)):
            return True
    return False


def is_marked_as_option(rows: list[TextRow], first: int, last: int, item: str = "") -> bool:
    """`item` is the name of its assembly, which may well be "Option A"."""
    own = rows[first : last + 1]
    cells = [cell for row in own if row.figures or row.spots for cell in row.cells if cell != item]
    in_brackets = [each for cell in cells for each in re.findall(r"[(\[]([^()\[\]]{3,60})[)\]]", cell)]
    if any(begins_with("option", each) for each in cells) or any(is_word("option", each) for each in in_brackets):
        return True
    money = [each for row in own for each in row.money]
    return bool(money and money[-1].is_bracketed and money[-1].is_alone) or (
        first > 0 and heads_options(rows[first - 1])
    )


def heads_options(row: TextRow) -> bool:
    """Such as "Alternative to item 1". "Option: cover strip" only describes the position above."""
    is_short = len(row.text.split()) <= _WORDS_IN_A_HEADING and not row.text.partition(":")[2].strip()
    return (
        is_short and not row.money and not row.spots and any(has_word("option", each) for each in row.text.split()[:2])
    )
