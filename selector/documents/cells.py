"""Money, discounts and quantities in the cells of price lists and quotes. Each reader raises ValueError."""

import re
from decimal import Decimal

from selector.files.numbers import NUMBER
from selector.files.tables import Row, Table
from selector.files.vocabulary import currency_named, is_word
from selector.i18n.messages import Message
from selector.i18n.text import quoted

MAX_QUANTITY = 1_000_000
MAX_AMOUNT = Decimal(10) ** 10
FINEST = Decimal("1e-8")


def read_money(table: Table, row: Row, column: str) -> tuple[Decimal | None, set[str]]:
    """The amount, and the currencies that the cell and its heading name."""
    text = row.cells.get(column, "")
    if not text.strip("-–—?") or is_word("no_price", text):
        return None, set()
    match = NUMBER.search(text[:80])
    around = (text[: match.start()] + " " + text[match.end() :]).strip() if match else ""
    if match and match[0][-1] in ".,":  # 120,- is 120 and no cents
        around = around.replace("-", "").replace("–", "").strip()
    words = around.partition("/")[0].split()
    around = " ".join(word for word in words if not any(is_word(kind, word) for kind in ("each", "net", "pieces")))
    if not match or (around and not currency_named(around)):
        raise ValueError(Message("cell.not_money", column=column, text=quoted(text)))
    amount = _number(table, column, match[0])
    if not 0 <= amount < MAX_AMOUNT:
        fault = Message("cell.negative" if amount < 0 else "cell.too_large", text=quoted(text))
        raise ValueError(f"{column}: {fault}")
    return amount, {currency for currency in (currency_named(around), currency_named(table.units[column])) if currency}


def _number(table: Table, column: str, text: str) -> Decimal:
    try:
        number = table.number(column, text)
    except ValueError as error:
        raise ValueError(f"{column}: {error}") from None
    exponent = number.as_tuple().exponent
    is_too_fine = isinstance(exponent, int) and exponent < -8 and abs(number) < MAX_AMOUNT
    return number.quantize(FINEST) if is_too_fine else number


def row_currencies(row: Row) -> set[str]:
    if "currency" not in row.cells:
        return set()
    currency = currency_named(row.cells["currency"])
    if currency is None:
        raise ValueError(Message("cell.not_a_currency", cells=quoted(row.cells["currency"])))
    return {currency}


def read_discount(table: Table, row: Row, column: str) -> Decimal:
    """In per cent. A chain such as 30+5 takes one off after the other."""
    text = row.cells.get(column, "").strip("-–— ")
    if not text:
        return Decimal(0)
    left = Decimal(100)
    for link in text[:80].split("+"):
        try:
            discount = table.percentage(column, link.strip())
        except ValueError as error:
            raise ValueError(f"discount: {error}") from None
        if not 0 <= discount <= 100:
            raise ValueError(Message("cell.discount_range", text=quoted(text)))
        left = left * (100 - discount) / 100
    return (100 - left).quantize(FINEST)


def read_quantity(table: Table, row: Row, column: str) -> int | None:
    text = row.cells.get(column)
    if text is None:
        return None
    match = NUMBER.match(text[:80])
    if not match or not re.fullmatch(r"[^\W\d]{0,10}(?:\(\w+\))?\.?|×", text[match.end() :].strip()):
        raise ValueError(Message("cell.not_pieces", column=column, text=quoted(text)))
    quantity = _number(table, column, match[0])
    if not 0 <= quantity <= MAX_QUANTITY or quantity != int(quantity):
        raise ValueError(Message("cell.quantity_range", column=column, text=quoted(text), max_quantity=MAX_QUANTITY))
    return int(quantity)
