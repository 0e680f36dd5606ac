"""The parts that the readers of UBL and CII share: lines and charges, and the sheet that they are laid out on.

UBL and CII are the two XML standards for quotations, orders and invoices.
"""

from typing import NamedTuple

from selector.files.sheet import Cell, Sheet
from selector.i18n.messages import Message

_HEADER = ("position", "code", "part number", "description", "quantity", "price", "amount", "currency")


class TradeCharge(NamedTuple):
    """A charge or an allowance, on one line or on the whole document."""

    amount: float
    """The sum of money, which is negative for an allowance."""
    percent: float | None

    @property
    def label(self) -> str:
        """Return the words that a printed quote would have for it, such as "Discount 5 %"."""
        if not self.percent:
            return "Discount" if self.amount < 0 else "Charge"
        kind = "Discount" if self.amount < 0 else "Surcharge"
        return f"{kind} {self.percent:g} %"


class TradeLine(NamedTuple):
    """One line item. A number is None if the document leaves it out."""

    position: str
    makers_code: str
    sellers_code: str
    description: str
    quantity: float | None
    price: float | None
    pieces_priced: float | None
    """The number of pieces that `price` is for."""
    charges: list[TradeCharge]
    amount: float | None

    @property
    def unit_price(self) -> float | None:
        """Return the price of one piece, with its share of the line's charges and allowances, or None if unpriced."""
        if self.price is None:
            return None
        price = self.price and self.price / (self.pieces_priced or 1)
        if self.quantity:
            price += sum(charge.amount for charge in self.charges) / self.quantity
        return price

    def to_row(self, currency: str) -> list[Cell]:
        """Return the line's cells in the order of the sheet's header."""
        numbers = ("" if number is None else number for number in (self.quantity, self.unit_price, self.amount))
        return [self.position, self.makers_code, self.sellers_code, self.description, *numbers, currency]


class TradeTotals(NamedTuple):
    """The totals that a document states. One that it leaves out is None."""

    of_lines: float | None
    net: float | None
    tax: float | None
    gross: float | None


def charge_sign(charge_indicator: str) -> int:
    """Return 1 if the XML boolean marks a charge, and -1 if it marks an allowance."""
    return 1 if charge_indicator.lower() in ("true", "1") else -1


def build_trade_sheet(lines: list[TradeLine], charges: list[TradeCharge], totals: TradeTotals, currency: str) -> Sheet:
    """Lay a document out like a printed quote: header, lines, charges and totals. Raises ValueError without lines."""
    if not lines:
        raise ValueError(Message("quote_lines.empty"))
    # These labels are among the words by which the totals of any quote are recognised.
    closing_rows = [
        ("Subtotal", totals.of_lines),
        *((charge.label, charge.amount) for charge in charges),
        ("Net total", totals.net),
        ("Tax", totals.tax),
        ("Total", totals.gross),
    ]
    rows: list[list[Cell]] = [list(_HEADER), *(line.to_row(currency) for line in lines)]
    rows += [["", "", "", label, "", "", f"{amount:.2f}"] for label, amount in closing_rows if amount]
    return Sheet(rows, [])
