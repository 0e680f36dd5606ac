"""Money, discounts and quantities in the cells of price lists and quotes. Each reader raises ValueError."""

import re
from decimal import Decimal

from selector.files.numbers import NUMBER
from selector.files.tables import Row, Table
from selector.text import quoted

MAX_QUANTITY = 1_000_000
_MAX_AMOUNT = Decimal(10) ** 10
_FINEST = Decimal("1e-8")
_CURRENCIES = {
    "€": "EUR", "EURO": "EUR", "EUROS": "EUR", "ЕВРО": "EUR", "$": "USD", "US$": "USD", "£": "GBP", "₽": "RUB",
    "РУБ": "RUB", "Р": "RUB", "FR": "CHF", "SFR": "CHF", "ZŁ": "PLN", "KČ": "CZK", "₹": "INR", "R$": "BRL",
}  # fmt: skip
_NO_CURRENCY = {"NET", "PER", "MM", "VAT", "PCS", "NEW", "OLD"}
_NO_PRICE = re.compile(
    r"[-–—?]+|n/?\.?a\.?|tb[acd]|poa|in[ck]l\.?|included|"
    r"on request|auf anfrage|a consultar|sur demande|su richiesta|по запросу"
)


def currency_named(text: str) -> str | None:
    word = text.strip().rstrip(".").upper()
    is_code = re.fullmatch("[A-Z]{3}", word) and word not in _NO_CURRENCY
    return _CURRENCIES.get(word) or (word if is_code else None)


def read_money(table: Table, row: Row, column: str) -> tuple[Decimal | None, set[str]]:
    """The amount, and the currencies that the cell and its heading name."""
    text = row.cells.get(column, "")
    if not text or _NO_PRICE.fullmatch(text.lower()):
        return None, set()
    match = NUMBER.search(text[:80])
    around = (text[: match.start()] + " " + text[match.end() :]).strip() if match else ""
    if match and match[0][-1] in ".,":  # 120,- is 120 and no cents
        around = around.replace("-", "").replace("–", "").strip()
    around = re.sub(r"/ ?mm$", "", around).strip()
    if not match or (around and not currency_named(around)):
        raise ValueError(f"{column}: {quoted(text)} is not an amount of money")
    amount = _number(table, column, match[0])
    if not 0 <= amount < _MAX_AMOUNT:
        raise ValueError(f"{column}: {quoted(text)} is {'negative' if amount < 0 else 'too large'}")
    unit, _, per = table.units[column].partition("/")
    if re.search("[0-9]", per) or per.strip() in ("m", "cm", "in"):
        raise ValueError(f"{column}: its heading has it per {per.strip()}; it must be for one piece, or for 1 mm")
    named = (currency_named(around), currency_named(unit))
    return amount, {currency for currency in named if currency}


def _number(table: Table, column: str, text: str) -> Decimal:
    try:
        number = table.number(column, text)
    except ValueError as error:
        raise ValueError(f"{column}: {error}") from None
    exponent = number.as_tuple().exponent
    is_too_fine = isinstance(exponent, int) and exponent < -8 and abs(number) < _MAX_AMOUNT
    return number.quantize(_FINEST) if is_too_fine else number


def row_currencies(row: Row) -> set[str]:
    if "currency" not in row.cells:
        return set()
    currency = currency_named(row.cells["currency"])
    if currency is None:
        raise ValueError(f"currency: {quoted(row.cells['currency'])} is not a currency such as EUR")
    return {currency}


def is_net(table: Table) -> bool:
    """Whether the price column's heading says that a discount is already taken off."""
    return "net" in table.headings.get("price", "").lower()


def read_discount(table: Table, row: Row) -> Decimal:
    """In per cent. A chain such as 30+5 takes one off after the other."""
    text = row.cells.get("discount", "").lstrip("-–— ")
    if not text:
        return Decimal(0)
    left = Decimal(100)
    for link in text[:80].split("+"):
        try:
            discount = table.percentage("discount", link.strip())
        except ValueError as error:
            raise ValueError(f"discount: {error}") from None
        if not 0 <= discount <= 100:
            raise ValueError(f"discount: {quoted(text)} is not from 0 to 100 %")
        left = left * (100 - discount) / 100
    return (100 - left).quantize(_FINEST)


def read_quantity(table: Table, row: Row, column: str) -> int | None:
    text = row.cells.get(column)
    if text is None:
        return None
    match = NUMBER.match(text[:80])
    if not match or not re.fullmatch(r"[^\W\d]{0,8}\.?|×", text[match.end() :].strip()):
        raise ValueError(f"{column}: {quoted(text)} is not a number of pieces")
    quantity = _number(table, column, match[0])
    if not 0 <= quantity <= MAX_QUANTITY or quantity != int(quantity):
        raise ValueError(f"{column}: {quoted(text)} is not a whole number from 0 to {MAX_QUANTITY}")
    return int(quantity)
