"""Discounts and surcharges in rows of their own. The arithmetic of such a row proves which lines it is for."""

from collections.abc import Iterable
from decimal import Decimal

from selector.documents.figures import TextRow
from selector.files.vocabulary import has_word

_ROUNDING = Decimal("0.02")


def sign_of(row: TextRow) -> int:
    """-1 for a discount, 1 for a surcharge, and 0 for any other row."""
    text = row.text
    if not row.figures or has_word("early_payment", text) or any(each.is_total for each in row.figures):
        return 0
    if has_word("tax", text) and not any(has_word(kind, text) for kind in ("with", "without")):
        return 0
    if has_word("discount", text) or (row.percentages and any(each.is_negative for each in row.money)):
        return -1
    return 1 if has_word("surcharge", text) and not has_word("freight", text) else 0


def change_of(worth: Decimal, row: TextRow, after: list[TextRow]) -> Decimal | None:
    """What the row takes off this worth or adds to it, where its percentage or the sum that follows proves that."""
    sign, own = sign_of(row), [each.value for each in row.money]
    later = [each.value for following in after for each in following.money]
    for percent in row.percentages[:3]:
        due = worth * percent / 100
        if due and (printed := _nearest(due, own)) is not None:
            return sign * printed
        if due and (result := _nearest(worth + sign * due, own or later)) is not None:
            return result - worth
    return next((sign * each for each in own[-1:] if each and _nearest(worth + sign * each, later) is not None), None)


def _nearest(wanted: Decimal, figures: Iterable[Decimal]) -> Decimal | None:
    return next((each for each in figures if abs(each - wanted) <= _ROUNDING), None)
