"""Finds a quote's line items as runs of rows in which quantity × unit price − discount = line total.

The search is greedy. It slides a window over the rows, the shortest windows first, and takes each window that has an
equation and shares no row with an earlier one. It is run for each vertical arrangement of the three numbers, and the
arrangement that explains the most wins.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from selector.documents.quotes.by_arithmetic.row_arithmetic import (
    MAX_TOKENS_IN_ITEM,
    LineEquation,
    choose_likeliest_equation,
    find_equations,
)
from selector.documents.quotes.text_rows import NumberToken, TextRow
from selector.runtime.deadline import stop_if_overdue

_MAX_ROWS_IN_ITEM = 40
"""A line item's numbers may be parted by a long description, a page's foot and the next page's head."""
_PRICE_UNITS = (1, 10, 100, 1000)


class LineItem(NamedTuple):
    """The numbers of one line of a quote, which stand in the rows from index `first_row` to `last_row`."""

    first_row: int
    last_row: int
    quantity: NumberToken | None
    unit_price: NumberToken | None
    line_total: NumberToken | None
    """The total that verifies the item, or None if no arithmetic does."""

    @property
    def row_indices(self) -> range:
        """Return the indices of all the item's rows, including the last."""
        return range(self.first_row, self.last_row + 1)


class _VerticalArrangement(NamedTuple):
    """The order of a line item's numbers where they are in different rows. One order holds for a whole quote."""

    is_quantity_above_price: bool
    is_total_below_price: bool

    def allows(self, equation: LineEquation) -> bool:
        """Tell whether the equation's numbers stand in this order. Numbers in the same row always do."""
        price_row = equation.unit_price.row_index
        quantity_row = equation.quantity.row_index
        total_row = equation.line_total.row_index
        quantity_fits = quantity_row == price_row or (quantity_row < price_row) == self.is_quantity_above_price
        total_fits = total_row == price_row or (total_row > price_row) == self.is_total_below_price
        return quantity_fits and total_fits


def find_verified_items(rows: list[TextRow], numbered_rows: list[int]) -> list[LineItem]:
    """Return the line items whose arithmetic holds, from top to bottom.

    `numbered_rows` are the indices of the rows that begin with an item number.
    """
    first_tokens = (token for index in numbered_rows for token in rows[index].tokens[:1])
    item_numbers = {token for token in first_tokens if token.cell_index == 0 and not token.has_quantity_word}
    search = _WindowSearch(_rule_out_price_units(rows, set(numbered_rows)), item_numbers)
    arrangements = (_VerticalArrangement(*order) for order in product((True, False), repeat=2))
    equations = max(map(search.run, arrangements), key=search.score)
    return [LineItem(*equation) for equation in _unify_quantity_price_order(equations)]


class _WindowSearch:
    """The greedy search for line items in one quote. It keeps each window's equations for all arrangements."""

    def __init__(self, rows: list[TextRow], item_numbers: set[NumberToken]) -> None:
        self._rows = rows
        self._item_numbers = item_numbers
        self._equations_by_window: dict[tuple[int, int], list[LineEquation]] = {}

    def run(self, arrangement: _VerticalArrangement) -> list[LineEquation]:
        """Return equations in this arrangement that share no rows, from top to bottom."""
        is_free = [True] * len(self._rows)
        chosen = []
        # An item's number is taken for its quantity only as a last resort.
        for may_use_item_numbers in (False, True):
            for first, last in _list_free_windows(self._rows, is_free):
                equations = [
                    equation
                    for equation in self._find_equations(first, last)
                    if arrangement.allows(equation)
                    and (may_use_item_numbers or equation.quantity not in self._item_numbers)
                ]
                if equations:
                    chosen.append(choose_likeliest_equation(equations))
                    is_free[first : last + 1] = [False] * (last + 1 - first)
        return sorted(chosen, key=lambda equation: equation.first_row)

    def score(self, equations: list[LineEquation]) -> tuple[int, int, int]:
        """Return a sort key that is higher for more items with a real quantity, then more items, then shorter ones."""
        with_real_quantity = sum(equation.quantity not in self._item_numbers for equation in equations)
        rows_spanned = sum(equation.last_row - equation.first_row for equation in equations)
        return with_real_quantity, len(equations), -rows_spanned

    def _find_equations(self, first_row: int, last_row: int) -> list[LineEquation]:
        """Return the equations that span exactly these rows, working them out only once."""
        window = (first_row, last_row)
        if window not in self._equations_by_window:
            equations = find_equations(self._rows, first_row, last_row, self._item_numbers)
            self._equations_by_window[window] = list(equations)
        return self._equations_by_window[window]


def _rule_out_price_units(rows: list[TextRow], numbered_rows: set[int]) -> list[TextRow]:
    """Return the rows with "1 pc" or "100 pcs" no longer a possible quantity where it only says what a price is for.

    That is so after a price, in a numbered item that has already given its quantity.
    """
    result = []
    item_has_quantity = False
    for index, row in enumerate(rows):
        if index in numbered_rows:
            item_has_quantity = False
        follows_amount = False
        tokens = []
        for token in row.tokens:
            is_price_unit = (
                item_has_quantity and follows_amount and token.has_quantity_word and token.value in _PRICE_UNITS
            )
            tokens.append(token._replace(may_be_quantity=False) if is_price_unit else token)
            follows_amount |= token.may_be_money
            item_has_quantity |= token.has_quantity_word and bool(numbered_rows)
        result.append(row._replace(tokens=tuple(tokens)))
    return result


def _list_free_windows(rows: list[TextRow], is_free: list[bool]) -> Iterator[tuple[int, int]]:
    """Yield the first and last index of each run of free rows that begins and ends with numbers, the shortest first.

    The caller may take rows out of `is_free` between two windows.
    """
    starts = [index for index, row in enumerate(rows) if row.tokens]
    for extra_rows in range(_MAX_ROWS_IN_ITEM):
        stop_if_overdue()
        # A window that cannot be one item cannot become one by growing.
        starts = [first for first in starts if _may_be_one_item(rows, first, first + extra_rows, is_free)]
        for first in starts:
            last = first + extra_rows
            if rows[last].tokens and all(is_free[first : last + 1]):
                yield first, last


def _may_be_one_item(rows: list[TextRow], first: int, last: int, is_free: list[bool]) -> bool:
    """Tell whether the rows from index `first` to `last` are free at both ends, and have few codes and numbers."""
    if last >= len(rows) or not is_free[first] or not is_free[last]:
        return False
    if first == last:
        return True
    window = rows[first : last + 1]
    lone_codes = {match.code for row in window for match in row.codes if match.is_alone}
    return len(lone_codes) < 2 and sum(len(row.tokens) for row in window) <= MAX_TOKENS_IN_ITEM


def _unify_quantity_price_order(equations: list[LineEquation]) -> list[LineEquation]:
    """Swap the quantity and the price where either could be the other, to follow the order of the other lines.

    4.00 × 15.00 is also 15.00 × 4.00. If no line shows which comes first, the quantity does.
    """
    clear_orders = {_is_quantity_first(equation) for equation in equations if not _is_swappable(equation)} or {True}
    unified = []
    for equation in equations:
        if _is_swappable(equation) and _is_quantity_first(equation) not in clear_orders:
            equation = equation._replace(quantity=equation.unit_price, unit_price=equation.quantity)
        unified.append(equation)
    return unified


def _is_swappable(equation: LineEquation) -> bool:
    """Tell whether the quantity and the price are written so alike that each could be the other."""
    quantity = equation.quantity
    price = equation.unit_price
    are_written_alike = quantity.is_bare_integer == price.is_bare_integer
    return quantity.may_be_money and price.may_be_quantity and quantity.value != 1 and are_written_alike


def _is_quantity_first(equation: LineEquation) -> bool:
    """Tell whether the quantity comes before the unit price in reading order."""
    quantity = equation.quantity
    price = equation.unit_price
    return (quantity.row_index, quantity.index_in_row) < (price.row_index, price.index_in_row)
