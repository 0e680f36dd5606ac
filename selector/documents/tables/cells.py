"""Reads money, discounts and quantities from a table's cells. A cell that cannot be read raises ValueError."""

import re
from decimal import Decimal
from typing import NamedTuple

from selector.files.numbers import NUMBER
from selector.files.tables import Row, Table
from selector.files.vocabulary import currency_named, is_word
from selector.i18n.messages import Message
from selector.i18n.text import quoted

MAX_QUANTITY = 1_000_000
MAX_AMOUNT = Decimal(10) ** 10
MAX_DECIMALS = 8
PRECISION = Decimal(f"1e-{MAX_DECIMALS}")
"""The step to which prices and discounts are rounded."""
MAX_CHARACTERS_READ = 80
"""The number of characters at the start of a cell in which its number is looked for."""

# The text that may follow a quantity: nothing, "pcs.", "piece(s)" or "×".
_QUANTITY_UNIT = re.compile(r"[^\W\d]{0,10}(?:\(\w+\))?\.?|×")


class MoneyCell(NamedTuple):
    """The content of a cell that should hold money."""

    amount: Decimal | None
    """The amount, or None if the cell is empty, a dash, or says "on request" or the like."""
    currencies: set[str]
    """The currencies that the cell and its heading name."""


def read_money(table: Table, row: Row, column: str) -> MoneyCell:
    """Read a cell such as "1.252,50 € each". Raise ValueError for other words, or an amount that is out of range."""
    text = row.cells.get(column, "")
    if not text.strip("-–—?") or is_word("no_price", text):
        return MoneyCell(None, set())
    number = NUMBER.search(text[:MAX_CHARACTERS_READ])
    currency_text = _extract_currency_text(text, number) if number else ""
    if not number or (currency_text and not currency_named(currency_text)):
        raise ValueError(Message("cell.not_money", column=column, text=quoted(text)))
    amount = _parse_number(table, column, number[0])
    if not 0 <= amount < MAX_AMOUNT:
        fault = Message("cell.negative" if amount < 0 else "cell.too_large", text=quoted(text))
        raise ValueError(f"{column}: {fault}")
    currencies = (currency_named(currency_text), currency_named(table.units[column]))
    return MoneyCell(amount, {currency for currency in currencies if currency})


def _extract_currency_text(text: str, number: re.Match[str]) -> str:
    """Return what is left of a money cell without its number, any "/ piece", and words such as "each" or "net"."""
    rest = f"{text[: number.start()]} {text[number.end() :]}"
    if number[0][-1] in ".,":  # "120,-" is 120 and no cents
        rest = rest.replace("-", "").replace("–", "")
    words = rest.partition("/")[0].split()
    return " ".join(word for word in words if not any(is_word(kind, word) for kind in ("each", "net", "pieces")))


def _parse_number(table: Table, column: str, text: str) -> Decimal:
    """Parse a number with its column's decimal mark, and round it to PRECISION if it has more decimals than that."""
    try:
        number = table.number(column, text)
    except ValueError as error:
        raise ValueError(f"{column}: {error}") from None
    exponent = number.as_tuple().exponent
    has_too_many_decimals = isinstance(exponent, int) and exponent < -MAX_DECIMALS and abs(number) < MAX_AMOUNT
    return number.quantize(PRECISION) if has_too_many_decimals else number


def read_currency_cell(row: Row) -> set[str]:
    """Return the currency in the row's currency column as a set of one, or an empty set if there is no such cell."""
    if "currency" not in row.cells:
        return set()
    currency = currency_named(row.cells["currency"])
    if currency is None:
        raise ValueError(Message("cell.not_a_currency", cells=quoted(row.cells["currency"])))
    return {currency}


def read_discount(table: Table, row: Row, column: str) -> Decimal:
    """Return the cell's discount in per cent, or 0 if it is empty. "30+5" takes one off after the other: 33.5."""
    text = row.cells.get(column, "").strip("-–— ")
    if not text:
        return Decimal(0)
    percent_left = Decimal(100)
    for part in text[:MAX_CHARACTERS_READ].split("+"):
        try:
            discount = table.percentage(column, part.strip())
        except ValueError as error:
            raise ValueError(f"discount: {error}") from None
        if not 0 <= discount <= 100:
            raise ValueError(Message("cell.discount_range", text=quoted(text)))
        percent_left = percent_left * (100 - discount) / 100
    return (100 - percent_left).quantize(PRECISION)


def read_quantity(table: Table, row: Row, column: str) -> int | None:
    """Return the whole number in a cell such as "4 pcs", or None if the cell is empty."""
    text = row.cells.get(column)
    if text is None:
        return None
    number = NUMBER.match(text[:MAX_CHARACTERS_READ])
    if not number or not _QUANTITY_UNIT.fullmatch(text[number.end() :].strip()):
        raise ValueError(Message("cell.not_pieces", column=column, text=quoted(text)))
    quantity = _parse_number(table, column, number[0])
    if not 0 <= quantity <= MAX_QUANTITY or quantity != int(quantity):
        raise ValueError(Message("cell.quantity_range", column=column, text=quoted(text), max_quantity=MAX_QUANTITY))
    return int(quantity)
