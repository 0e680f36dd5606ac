"""Computes a line's net price from the columns of quantity × unit price − discount = line total.

The tables and rows here are those of `build_numeric_table`, which names its columns by their letters.
"""

import contextlib
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from selector.documents.tables.cells import MAX_CHARACTERS_READ, read_discount
from selector.documents.tables.columns import SheetColumn
from selector.documents.tables.meanings import RANK_NET, find_pieces_per_price
from selector.files.numbers import NUMBER
from selector.files.tables import Row, Table

CENT = Decimal("0.01")


class PriceFormula(NamedTuple):
    """The columns of a table that give a line's price. A table may lack any of them."""

    quantity: SheetColumn | None
    unit_price: SheetColumn | None
    line_total: SheetColumn | None
    discounts: tuple[SheetColumn, ...] = ()
    price_unit: SheetColumn | None = None
    """The column that says how many pieces the unit price is for."""
    taxes: tuple[SheetColumn, ...] = ()

    @property
    def main_columns(self) -> tuple[SheetColumn | None, ...]:
        """Return the columns of the quantity, the unit price and the line total, in that order."""
        return self.quantity, self.unit_price, self.line_total

    def net_price(self, table: Table, row: Row) -> Decimal | None:
        """Return the price of one piece after discounts, or None if the row shows no price.

        Raise ValueError if a discount cannot be read, or, with no message, if the other cells do not make the total.
        """
        quantity, price, line_total = (read_cell_number(table, row, column) for column in self.main_columns)
        if quantity is None:
            quantity = Decimal(1)
        if price is None or self.unit_price is None:
            return line_total / quantity if line_total is not None and quantity else None
        price_text = row.cells[self.unit_price.letter]
        pieces_per_price = read_cell_number(table, row, self.price_unit) or find_pieces_per_price(price_text)
        price /= pieces_per_price if pieces_per_price != 1 else self.unit_price.meaning.price_basis
        if line_total is None or not quantity:
            return price if self.unit_price.meaning.rank == RANK_NET else price * self._discount_factor(table, row)

        taxes = [tax for column in self.taxes if (tax := read_cell_number(table, row, column))]
        # A printed price may be rounded, and so may the price after its discount.
        tolerance = CENT + quantity * CENT / 2
        for net_price in self._possible_net_prices(table, row, price, quantity):
            net_total = net_price * quantity
            # The line total may include tax, whose column may hold a rate or an amount.
            with_tax_rate = [net_total * (1 + tax / 100) for tax in taxes]
            with_tax_amount = [net_total + tax for tax in taxes]
            if any(abs(total - line_total) <= tolerance for total in (net_total, *with_tax_rate, *with_tax_amount)):
                return net_price
        raise ValueError

    def _discount_factor(self, table: Table, row: Row) -> Decimal:
        """Return the fraction of the price that is left after the row's discounts, all read as percentages."""
        factor = Decimal(1)
        for column in self.discounts:
            factor *= 1 - read_discount(table, row, column.letter) / 100
        return factor

    def _possible_net_prices(self, table: Table, row: Row, price: Decimal, quantity: Decimal) -> Iterator[Decimal]:
        """Yield the net unit price for each way of reading the row's discounts, the likeliest first.

        A discount may be per cent, a fraction, money off the line, money off each piece, or already taken off.
        """
        with contextlib.suppress(ValueError):
            yield price * self._discount_factor(table, row)
        for column in self.discounts:
            discount = abs(read_cell_number(table, row, column) or Decimal(0))
            if discount <= 1:
                yield price * (1 - discount / 100)
                yield price * (1 - discount)
            if column.name == "discount":
                yield price - discount / quantity
                yield price - discount
                yield price


def read_cell_number(table: Table, row: Row, column: SheetColumn | None) -> Decimal | None:
    """Return the first number in the row's cell, or None if there is no such column or no readable number."""
    if column is None:
        return None
    text = row.cells.get(column.letter)
    if not text or text.startswith("#"):  # An error such as #DIV/0! has a digit in it.
        return None
    match = NUMBER.search(text[:MAX_CHARACTERS_READ])
    try:
        return table.number(column.letter, match[0]) if match else None
    except ValueError:
        return None
