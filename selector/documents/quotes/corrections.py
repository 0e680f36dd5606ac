"""Applies the user's corrections to the lines of a quote that was misread, or could not be read with certainty."""

from decimal import Decimal
from typing import NamedTuple, Self

from selector.documents.quotes.records import MAX_CODE_LENGTH, Quote, QuoteLine, TotalCheck
from selector.documents.tables.cells import MAX_AMOUNT, MAX_DECIMALS, MAX_QUANTITY
from selector.errors import InputError, Problem
from selector.files.numbers import ambiguity_message, read_number
from selector.i18n.messages import Message
from selector.i18n.text import printable, quoted

_MAX_QUANTITY_DIGITS = 8


class Correction(NamedTuple):
    """One line of a quote, as the user has typed it into the form."""

    code: str
    quantity: str = ""
    price: str = ""
    is_ordered: bool = True

    @classmethod
    def from_line(cls, line: QuoteLine) -> Self:
        """Return the texts with which the form shows this line before the user changes it."""
        quantity = "" if line.quantity is None else str(line.quantity)
        price = "" if line.price is None else _format_price(line.price)
        return cls(line.code, quantity, price, line.is_ordered)


def _format_price(price: Decimal) -> str:
    """Write the price with two, four or eight decimals, as it needs. Three could be taken for thousands."""
    for decimals in (2, 4):
        text = f"{price:.{decimals}f}"
        if Decimal(text) == price:
            return text
    return f"{price:.{MAX_DECIMALS}f}"


def list_correctable_lines(quote: Quote) -> list[QuoteLine]:
    """Return the lines that the user can correct, which are those for catalogue parts."""
    return [line for line in quote.lines if line.is_ours]


def apply_corrections(quote: Quote, corrections: list[Correction]) -> Quote:
    """Return the quote with its correctable lines replaced by the corrections in turn. Raise InputError for bad ones.

    Further corrections add lines, and one with an empty code removes its line.
    """
    correctable = list_correctable_lines(quote)
    last_line = quote.lines[-1]
    last_assembly = (correctable[-1] if correctable else last_line).item
    added = [
        QuoteLine(last_line.line + 1 + offset, "", item=last_assembly, sheet=last_line.sheet)
        for offset in range(len(corrections) - len(correctable))
    ]
    # Lines are keyed by identity, since two of them may be equal.
    replacements: dict[int, QuoteLine | None] = {}
    problems = []
    for line, correction in zip([*correctable, *added], corrections, strict=False):
        try:
            replacements[id(line)] = _correct_line(line, correction)
        except ValueError as error:
            problems.append(Problem(Message("word.line", number=line.line), str(error)))
    if problems:
        raise InputError(problems)
    corrected = (replacements.get(id(line), line) for line in (*quote.lines, *added))
    lines = [line for line in corrected if line is not None]
    return quote._replace(
        lines=lines,
        proof=_update_total_check(quote.proof, quote.lines, lines) if quote.proof else None,
        unread_amounts=(),
        remarks=(Message("reading.corrected"), *quote.remarks),
    )


def _update_total_check(check: TotalCheck, old_lines: list[QuoteLine], new_lines: list[QuoteLine]) -> TotalCheck:
    """Return the check with its sum and line count changed by as much as the ordered catalogue lines have changed."""
    before = [line for line in old_lines if line.is_ours and line.is_ordered]
    after = [line for line in new_lines if line.is_ours and line.is_ordered]
    return check._replace(
        computed=check.computed + _sum_prices(after) - _sum_prices(before),
        line_count=check.line_count + len(after) - len(before),
    )


def _sum_prices(lines: list[QuoteLine]) -> Decimal:
    """Return the sum of unit price times quantity over the lines that have a price."""
    return sum((line.price * line.pieces for line in lines if line.price), Decimal(0))


def _correct_line(line: QuoteLine, correction: Correction) -> QuoteLine | None:
    """Return the line with the typed values, or None if it is to be removed. Raise ValueError for a bad value."""
    code = printable(correction.code).strip()
    quantity = printable(correction.quantity).strip()
    price = printable(correction.price).strip()
    if not code:
        if not line.code and (quantity or price):  # a new line that lacks its code
            raise ValueError(Message("quote_lines.no_codes"))
        return None
    return line._replace(
        code=code[:MAX_CODE_LENGTH],
        quantity=_parse_quantity(quantity) if quantity else None,
        price=_parse_price(price) if price else None,
        is_ordered=correction.is_ordered,
        faults=(),
    )


def _parse_quantity(text: str) -> int:
    """Parse a typed quantity. Raise ValueError unless it is plain digits, and at most MAX_QUANTITY."""
    if text.isascii() and text.isdecimal() and len(text) <= _MAX_QUANTITY_DIGITS and int(text) <= MAX_QUANTITY:
        return int(text)
    raise ValueError(Message("cell.quantity_range", column="quantity", text=quoted(text), max_quantity=MAX_QUANTITY))


def _parse_price(text: str) -> Decimal:
    """Parse a typed price. Raise ValueError if it is no number, is out of range, or is ambiguous as "1,500" is."""
    number = read_number(text)
    if number.as_thousands is not None:
        raise ValueError(ambiguity_message(text, number))
    if not 0 <= number.value < MAX_AMOUNT:
        raise ValueError(Message("cell.negative" if number.value < 0 else "cell.too_large", text=quoted(text)))
    return round(number.value, MAX_DECIMALS)
