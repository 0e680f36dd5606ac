"""Tries the numbers in a run of rows in every combination, to find quantity × unit price − discount = line total."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from selector.documents.quotes.text_rows import NumberToken, TextRow
from selector.files.vocabulary import has_word

MAX_TOKENS_IN_ITEM = 14
_MAX_FACTORS = 2
"""The greatest number of percentages and price units that one line total may depend on."""
_PRICE_UNITS = (10, 100, 1000)
_CENT_TOLERANCE = 0.011
_ROUNDING_PER_PIECE = 0.005
_MAX_RELATIVE_ROUNDING = 0.002


class LineEquation(NamedTuple):
    """A quantity and a unit price that make a line total, within the rows from index `first_row` to `last_row`."""

    first_row: int
    last_row: int
    quantity: NumberToken
    unit_price: NumberToken
    line_total: NumberToken


def find_equations(
    rows: list[TextRow], first_row: int, last_row: int, item_numbers: set[NumberToken]
) -> Iterator[LineEquation]:
    """Yield every equation among the numbers of these rows that uses both the first row and the last.

    `item_numbers` are the tokens that number the quote's lines. They can be quantities, but never money or discounts.
    """
    own_rows = rows[first_row : last_row + 1]
    tokens = [token for row in own_rows for token in row.tokens if not token.is_carried_forward][-MAX_TOKENS_IN_ITEM:]
    amounts = [token for token in tokens if token.may_be_money and not token.is_negative and token not in item_numbers]
    prices = [token for token in amounts if not token.is_total or has_word("each", token.label)]
    quantities = [token for token in tokens if token.may_be_quantity]
    for main_tokens in product(quantities, prices, amounts):
        quantity, price, total = main_tokens
        if len(set(main_tokens)) < len(main_tokens) or _is_item_number_one(quantity, quantities, item_numbers):
            continue
        # Zeros multiply too easily. They count only within one row, and with the total in a numeric cell.
        if (not total.value and first_row != last_row) or (not price.value and not total.is_alone):
            continue
        others = [token for token in tokens if token not in main_tokens and token not in item_numbers]
        for adjustments in _find_adjustments(quantity, price, total, others):
            if {first_row, last_row} <= {token.row_index for token in (*main_tokens, *adjustments)}:
                yield LineEquation(first_row, last_row, quantity, price, total)
                break


def _is_item_number_one(token: NumberToken, quantities: list[NumberToken], item_numbers: set[NumberToken]) -> bool:
    """Tell whether the token is a 1 that only numbers the line, since its row has what is plainly the quantity.

    One times a price proves nothing, so such a 1 must not be preferred.
    """
    if token.value != 1 or token.cell_index != 0 or token.has_quantity_word:
        return False
    rivals = (
        other
        for other in quantities
        if other.row_index == token.row_index and other.value != 1 and not other.may_be_money
    )
    return any(rival.has_quantity_word or token in item_numbers for rival in rivals)


def _find_adjustments(
    quantity: NumberToken, price: NumberToken, total: NumberToken, others: list[NumberToken]
) -> Iterator[tuple[NumberToken, ...]]:
    """Yield each set of other numbers with which the quantity and the price make the total, perhaps the empty set.

    The numbers may be discounts in per cent, a price unit such as 100, or a discount in money.
    """
    pieces = float(quantity.value)
    undiscounted = float(quantity.value * price.value)
    target = float(total.value)
    # A printed price may be rounded, and so may the price after its discount.
    tolerance = _CENT_TOLERANCE + min(_ROUNDING_PER_PIECE * pieces, _MAX_RELATIVE_ROUNDING * target)
    if target > undiscounted + tolerance:
        return

    percentages = [token for token in others if 0 < token.value <= 100 and not token.has_quantity_word]
    factors = [(token, 1 - float(token.value) / 100) for token in percentages]
    factors += [(token, 1 / float(token.value)) for token in others if token.value in _PRICE_UNITS]
    for size in range(_MAX_FACTORS + 1):
        for chosen in combinations(factors, size):
            result = undiscounted
            for _, factor in chosen:
                result *= factor
            if abs(result - target) <= tolerance:
                tokens = tuple(token for token, _ in chosen)
                if len(set(tokens)) == size:  # A 10 cannot be both a discount and a price unit.
                    yield tokens

    for token in others:
        if token.may_be_money and not token.is_bare_integer and 0 < token.value < total.value:
            # The money may come off the whole line, or off each piece.
            discounts = (float(token.value), float(token.value) * pieces)
            if any(abs(undiscounted - discount - target) <= _CENT_TOLERANCE for discount in discounts):
                yield (token,)


def choose_likeliest_equation(equations: list[LineEquation]) -> LineEquation:
    """Pick the one of several equations in the same rows that most probably is the line item.

    A natural quantity and price go first, and then a quantity other than 1. Of totals before and after a discount, or
    with and without tax, the lower wins. One that is less than half the highest is no line total.
    """
    candidates = [equation for equation in equations if not _looks_swapped(equation)] or equations
    candidates = [equation for equation in candidates if equation.quantity.value != 1] or candidates
    highest_total = max(equation.line_total.value for equation in candidates)
    candidates = [equation for equation in candidates if equation.line_total.value * 2 >= highest_total]
    return min(
        candidates,
        key=lambda equation: (equation.line_total.value, -equation.line_total.index_in_row, -equation.unit_price.value),
    )


def _looks_swapped(equation: LineEquation) -> bool:
    """Tell whether the quantity and the price are plainly the wrong way round, by their spelling or their size."""
    quantity = equation.quantity
    price = equation.unit_price
    is_quantity_written_as_price = quantity.may_be_money and not quantity.is_bare_integer and price.is_bare_integer
    return is_quantity_written_as_price or (quantity.value > price.value and price.may_be_quantity)
