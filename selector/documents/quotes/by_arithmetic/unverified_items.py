"""Finds the rows that sell something without a line total that adds up, such as options and prices on request.

They have to be known, so that no code reaches past them to the numbers of another line item.
"""

from collections.abc import Iterator

from selector.documents.quotes.by_arithmetic.line_items import LineItem
from selector.documents.quotes.options import is_price_on_request
from selector.documents.quotes.text_rows import NumberToken, TextRow
from selector.files.vocabulary import has_word

_MAX_ROWS_BELOW_QUANTITY = 11


def find_unverified_items(rows: list[TextRow], verified: list[LineItem], numbered_rows: set[int]) -> Iterator[LineItem]:
    """Yield an item for each unverified row with a price beside a quantity or a code, or with a price on request."""
    verified_rows = {index for item in verified for index in item.row_indices}
    # A quantity waits for an "on request" in the rows below it.
    pending_quantity: NumberToken | None = None
    for index, row in enumerate(rows):
        if index in verified_rows:
            pending_quantity = None
            continue
        if row.has_total_or_carried_sum:
            continue
        is_numbered = index in numbered_rows
        own_quantity = _find_quantity(row, is_numbered=is_numbered)
        is_too_far = pending_quantity is not None and index - pending_quantity.row_index > _MAX_ROWS_BELOW_QUANTITY
        if own_quantity or is_numbered or is_too_far:
            pending_quantity = own_quantity
        prices = [
            token for token in row.amounts if token != own_quantity and _is_value_cell(token, is_numbered=is_numbered)
        ]
        is_on_request = is_price_on_request(row) and bool(pending_quantity or row.codes)
        sells_something = bool(row.codes) or (own_quantity is not None and not _names_adjustment(row))
        if prices and (is_on_request or sells_something):
            yield LineItem(index, index, own_quantity, prices[0], line_total=None)
            pending_quantity = None
        elif is_on_request:
            first_row = pending_quantity.row_index if pending_quantity else index
            yield LineItem(first_row, index, pending_quantity, unit_price=None, line_total=None)
            pending_quantity = None


def _names_adjustment(row: TextRow) -> bool:
    """Tell whether the row has a word for a discount, a surcharge, a net sum or tax."""
    return any(has_word(kind, row.text) for kind in ("discount", "surcharge", "net", "tax"))


def _is_value_cell(token: NumberToken, *, is_numbered: bool) -> bool:
    """Tell whether the token stands in a cell of nothing but numbers, other than the first cell of a numbered row."""
    return token.is_alone and not (is_numbered and token.cell_index == 0)


def _find_quantity(row: TextRow, *, is_numbered: bool) -> NumberToken | None:
    """Return the row's quantity: the first marked as one, or else its only likely number. None if that is unclear."""
    for token in row.quantities:
        if token.has_quantity_word:
            return token
    candidates = [token for token in row.quantities if _is_value_cell(token, is_numbered=is_numbered)]
    # Where all have decimals, the last is the price.
    likely = [token for token in candidates if token.is_bare_integer] or candidates[:-1]
    return likely[0] if len(likely) == 1 else None
