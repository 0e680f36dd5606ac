"""Recognises discounts and surcharges in rows of their own, and tests by arithmetic which sum they are for."""

from collections.abc import Iterable
from decimal import Decimal

from selector.documents.quotes.text_rows import TextRow
from selector.files.vocabulary import has_word

_TOLERANCE = Decimal("0.02")
_MAX_PERCENTAGES_TRIED = 3


def find_adjustment_sign(row: TextRow) -> int:
    """Return -1 if the row is a discount, 1 if it is a surcharge, and 0 for any other row, such as tax or freight."""
    text = row.text
    if not row.tokens or has_word("early_payment", text) or row.has_total:
        return 0
    if has_word("tax", text) and not any(has_word(kind, text) for kind in ("with", "without")):
        return 0
    if has_word("discount", text) or (row.percentages and any(token.is_negative for token in row.amounts)):
        return -1
    return 1 if has_word("surcharge", text) and not has_word("freight", text) else 0


def verify_adjustment(base: Decimal, row: TextRow, following_rows: list[TextRow]) -> Decimal | None:
    """Return the signed amount by which a discount or surcharge row changes `base`, or None if it is not for `base`.

    The row's percentage must give an amount that is printed, or its amount must give a sum in the following rows.
    """
    sign = find_adjustment_sign(row)
    own_amounts = [token.value for token in row.amounts]
    later_amounts = [token.value for following in following_rows for token in following.amounts]
    for percent in row.percentages[:_MAX_PERCENTAGES_TRIED]:
        expected = base * percent / 100
        if not expected:
            continue
        if (printed_change := _find_close_amount(expected, own_amounts)) is not None:
            return sign * printed_change
        if (printed_result := _find_close_amount(base + sign * expected, own_amounts or later_amounts)) is not None:
            return printed_result - base
    if own_amounts and own_amounts[-1]:
        change = sign * own_amounts[-1]
        if _find_close_amount(base + change, later_amounts) is not None:
            return change
    return None


def _find_close_amount(expected: Decimal, amounts: Iterable[Decimal]) -> Decimal | None:
    """Return the first of the amounts that equals `expected` but for rounding, or None."""
    return next((amount for amount in amounts if abs(amount - expected) <= _TOLERANCE), None)
