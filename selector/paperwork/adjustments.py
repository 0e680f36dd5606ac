"""Discounts and surcharges in rows of their own. The sum in such a row proves which lines it is for."""

import contextlib
import re
from decimal import Decimal

from selector.files.numbers import NUMBER, read_number
from selector.files.vocabulary import has_word
from selector.paperwork.blocks import SheetLine
from selector.paperwork.quote_lines import QuoteLine
from selector.wording import Message

_PERCENT = re.compile(r"(\d+(?:[.,]\d+)?) ?-? ?%")
_MOST_ROWS = 1000
_ROUNDING = Decimal("0.02")


def adjusted(
    lines: list[QuoteLine], rows: list[SheetLine], worths: list[Decimal | None]
) -> tuple[list[QuoteLine], list[Message]]:
    """`worths` are the lines' amounts. A row that proves nothing changes no price, and gets a remark."""
    lines, worths, remarks = list(lines), list(worths), []
    signs = {at: sign for at, row in enumerate(rows) if not lines[at].is_ours and (sign := _sign(row))}
    for at, sign in list(signs.items())[:_MOST_ROWS]:
        percent = _PERCENT.search(" ".join(rows[at].texts))
        share = Decimal(percent[1].replace(",", ".")) / 100 if percent else Decimal(0)
        above = [each for each in range(at) if worths[each] and each not in signs]
        sums = _sums(rows[at])
        for scope in (above[-1:], above, [each for each in above if lines[each].is_ours]):
            if _is_among(share * sum(worths[each] or 0 for each in scope), sums):
                for each in scope:
                    price, worth, factor = lines[each].price, worths[each], 1 + sign * share
                    lines[each] = lines[each]._replace(price=price and price * factor)
                    worths[each] = worth and worth * factor
                break
        else:
            remarks.append(Message("reading.not_applied", line=str(rows[at].number)))
    return lines, remarks[:5]


def _is_among(due: Decimal, sums: list[Decimal]) -> bool:
    return due != 0 and any(abs(each - due) <= _ROUNDING for each in sums)


def _sign(row: SheetLine) -> int:
    text = " ".join(row.texts)
    if not row.figures or has_word("tax", text):
        return 0
    if has_word("discount", text):
        return -1
    return 1 if has_word("surcharge", text) and "%" in text else 0


def _sums(row: SheetLine) -> list[Decimal]:
    found = []
    for match in filter(None, (NUMBER.search(row.texts[at]) for at in row.figures)):
        with contextlib.suppress(ValueError):
            found.append(abs(read_number(match[0]).value))
    return found
