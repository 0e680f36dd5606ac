"""The lines of a quote as the user has corrected them."""

from decimal import Decimal
from typing import NamedTuple

from selector.documents.cells import MAX_AMOUNT, MAX_QUANTITY
from selector.documents.quote_lines import Quote, QuoteLine
from selector.errors import InputError, Problem
from selector.files.numbers import ambiguity_message, read_number
from selector.i18n.messages import Message
from selector.i18n.text import printable, quoted


class Correction(NamedTuple):
    """One line, as typed."""

    code: str
    quantity: str = ""
    price: str = ""
    is_ordered: bool = True

    @classmethod
    def of(cls, line: QuoteLine) -> "Correction":
        quantity = "" if line.quantity is None else str(line.quantity)
        return cls(line.code, quantity, "" if line.price is None else _typed(line.price), line.is_ordered)


def _typed(price: Decimal) -> str:
    """With two decimals, or with four or more, since three could be taken for thousands."""
    return next(text for places in (2, 4, 8) if Decimal(text := f"{price:.{places}f}") == price or places == 8)


def correctable(quote: Quote) -> list[QuoteLine]:
    return [line for line in quote.lines if line.is_ours]


def corrected(quote: Quote, corrections: list[Correction]) -> Quote:
    """The corrections stand for the `correctable` lines in turn. Any more are new lines, and an empty one is none."""
    old = correctable(quote)
    last = quote.lines[-1]
    added = [
        QuoteLine(last.line + 1 + at, "", item=(old or [last])[-1].item, sheet=last.sheet)
        for at in range(len(corrections) - len(old))
    ]
    new, problems = {}, []
    for line, typed in zip([*old, *added], corrections, strict=False):
        try:
            new[id(line)] = _with(line, typed)
        except ValueError as error:
            problems.append(Problem(Message("word.line", number=line.line), str(error)))
    if problems:
        raise InputError(problems)
    lines = [kept for line in (*quote.lines, *added) if (kept := new.get(id(line), line))]
    proof = quote.proof
    if proof:
        before, after = _ordered(quote.lines), _ordered(lines)
        proof = proof._replace(
            read=proof.read + _worth(after) - _worth(before), lines=proof.lines + len(after) - len(before)
        )
    return quote._replace(
        lines=lines, proof=proof, unread_amounts=(), remarks=(Message("reading.corrected"), *quote.remarks)
    )


def _ordered(lines: list[QuoteLine]) -> list[QuoteLine]:
    return [line for line in lines if line.is_ours and line.is_ordered]


def _worth(lines: list[QuoteLine]) -> Decimal:
    return sum((line.price * line.pieces for line in lines if line.price), Decimal(0))


def _with(line: QuoteLine, typed: Correction) -> QuoteLine | None:
    """Raises ValueError."""
    code, quantity, price = (printable(each).strip() for each in typed[:3])
    if not code and (line.code or not (quantity or price)):
        return None
    if not code:
        raise ValueError(Message("quote_lines.no_codes"))
    if quantity and not (
        quantity.isascii() and quantity.isdecimal() and len(quantity) < 9 and int(quantity) <= MAX_QUANTITY
    ):
        raise ValueError(
            Message("cell.quantity_range", column="quantity", text=quoted(quantity), max_quantity=MAX_QUANTITY)
        )
    return line._replace(
        code=code[:200],
        quantity=int(quantity) if quantity else None,
        price=_price(price) if price else None,
        is_ordered=typed.is_ordered,
        faults=(),
    )


def _price(text: str) -> Decimal:
    number = read_number(text)
    if number.as_thousands is not None:
        raise ValueError(ambiguity_message(text, number))
    if not 0 <= number.value < MAX_AMOUNT:
        raise ValueError(Message("cell.negative" if number.value < 0 else "cell.too_large", text=quoted(text)))
    return round(number.value, 8)
