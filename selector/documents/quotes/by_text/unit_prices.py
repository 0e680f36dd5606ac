"""Finds a code's net unit price in the words around it, where words such as "each" or arithmetic leave no doubt."""

import math
import re
from decimal import Decimal
from itertools import product

from selector.documents.amounts import amount_pattern, find_amounts
from selector.documents.quotes.records import QuoteLine
from selector.documents.tables.cells import MAX_AMOUNT
from selector.documents.tables.meanings import find_pieces_per_price
from selector.files.numbers import read_number
from selector.files.vocabulary import currencies_in, has_word
from selector.i18n.messages import Message
from selector.i18n.text import quoted

DETAIL_SEPARATOR = " ; "
"""The text that stands between a code's line and each of the lines of details that were joined to it."""
PERCENTAGE = re.compile(r"(\d+(?:[.,]\d+)?) ?%")

_BARE_INTEGER = re.compile(r"(?<![\w.,])\d{1,4}(?![\w.,%])")
_MAX_DISCOUNTS = 3
_MAX_PRICES_TRIED = 5
_WORDS_NEAR_AMOUNT = 2
_ROUNDING_PER_AMOUNT = Decimal("0.006")
_PRICE_PRECISION = Decimal("0.0001")


class AmountTooLargeError(ValueError):
    """An amount in running text that exceeds the limit for money. Its message is meant for the user."""


def add_unit_price(line: QuoteLine, text: str, decimal_mark: str | None) -> QuoteLine:
    """Return the line with the net price of one piece from the text around its code, or unchanged if that has none.

    Raise ValueError unless the words or the arithmetic say which amount is the price of one piece, before tax.
    Raise AmountTooLargeError if an amount exceeds the limit that also holds for a table's cells.
    """
    text = _drop_list_prices(text)
    amounts = [read_number(amount, decimal_mark) for amount in find_amounts(text)]
    if not amounts:
        return line
    largest = max(amount.value for amount in amounts)
    if largest >= MAX_AMOUNT:
        raise AmountTooLargeError(Message("cell.too_large", text=quoted(str(largest))))
    words = amount_pattern().sub(" ", text)
    names_tax = has_word("tax", words)
    if any(amount.as_thousands for amount in amounts) or (names_tax and has_word("with", words)):
        raise ValueError(text)

    discounts = [] if names_tax else PERCENTAGE.findall(text)[:_MAX_DISCOUNTS]
    discount_factors = (1 - read_number(discount, ",").value / 100 for discount in discounts)
    pieces_per_price = find_pieces_per_price(text)
    factor = math.prod(discount_factors, start=Decimal(1)) / pieces_per_price
    if len(amounts) == 1:
        if factor != 1 and pieces_per_price == 1 and not has_word("discount", words):
            raise ValueError(text)  # Nothing says that the percentage is a discount.
        line = line._replace(price=amounts[0].value * factor / _count_pieces_paid_for(text, line.quantity or 1))
    else:
        line = _solve_quantity_and_price(line, [amount.value for amount in amounts], factor, words)
    return line._replace(currencies=frozenset(currencies_in(text)))


def _drop_list_prices(text: str) -> str:
    """Return the text without the details that give a list price or a discount, if another gives a net price."""
    details = text.split(DETAIL_SEPARATOR)
    if not any(has_word("net", detail) and not has_word("list", detail) and find_amounts(detail) for detail in details):
        return text
    kept = (detail for detail in details if not (has_word("list", detail) or has_word("discount", detail)))
    return DETAIL_SEPARATOR.join(kept)


def _count_pieces_paid_for(text: str, quantity: int) -> int:
    """Return 1 if the words beside the text's one amount make it a unit price, or `quantity` if they make it a total.

    Raise ValueError if there are several pieces, and the words say neither or both.
    """
    before, *_, after = amount_pattern().split(text)
    nearby = " ".join(before.split()[-_WORDS_NEAR_AMOUNT:] + after.split()[:_WORDS_NEAR_AMOUNT])
    is_unit_price = has_word("each", nearby) or "@" in nearby or "/" in nearby
    is_total = has_word("amount", nearby) or "=" in nearby
    if quantity > 1 and is_unit_price == is_total:
        raise ValueError(text)
    return quantity if is_total else 1


def _solve_quantity_and_price(line: QuoteLine, amounts: list[Decimal], factor: Decimal, words: str) -> QuoteLine:
    """Return the line with the quantity and price by which an earlier amount, perhaps times `factor`, makes the last.

    `words` is the line's text without its amounts. Raise ValueError unless there is exactly one solution.
    """
    *prices, total = amounts
    # Without a stated quantity, one of the line's bare numbers may be it.
    quantities = [line.quantity] if line.quantity else [1, *map(int, _BARE_INTEGER.findall(words))]
    solutions = set()
    for quantity, price, applied_factor in product(quantities, prices[:_MAX_PRICES_TRIED], (factor, Decimal(1))):
        if quantity and abs(price * applied_factor * quantity - total) <= _ROUNDING_PER_AMOUNT * (quantity + 1):
            solutions.add((quantity, (total / quantity).quantize(_PRICE_PRECISION)))
    if len(solutions) != 1:
        raise ValueError(words)
    [(quantity, price)] = solutions
    return line._replace(quantity=quantity, price=price)
