"""Finds the lines that have lost a price or a quantity, in a paper that shows prices."""

from collections.abc import Iterator
from dataclasses import replace

from selector.documents.columns import line_of_sheet
from selector.documents.figures import TextRow
from selector.documents.options import says_no_price
from selector.documents.quote_lines import LinesRead, QuoteLine
from selector.documents.totals import totalled
from selector.errors import Problem
from selector.i18n.messages import Message
from selector.i18n.text import quoted

_MOST_TOLD = 20


def accounted_for(read: LinesRead, *, has_choices: bool) -> LinesRead:
    """With its total's proof, and a problem for each hole. A user who sets the prices aside has lost none."""
    rows = {(row.sheet, row.number): row for row in read.rows}
    lines, proof, remarks = totalled([_with_request(line, rows) for line in read.lines], read.rows)
    ordered = [line for line in lines if line.is_ours and line.is_ordered]
    has_prices = any(line.price for line in lines)
    has_total = any(each.is_total and not each.is_whole for row in read.rows for each in row.figures)
    unread = read.unread_amounts or list(_all_zero(ordered))
    if not unread and (has_prices or (has_total and not has_choices)):
        unread = _problems(
            [line for line in ordered if line.price is None and not line.is_on_request], "reading.lost_price"
        )
    doubts = read.doubts
    if not doubts and has_prices and not read.counts_may_be_unsaid and any(line.quantity for line in ordered):
        lost = [line for line in ordered if line.quantity is None and not line.faults and not line.is_on_request]
        doubts = _problems(lost, "reading.lost_quantity")
    # Prices that could not be read make no sum.
    proof = None if unread and not (proof and proof.holds) else proof
    return replace(
        read, lines=lines, remarks=[*read.remarks, *remarks], doubts=doubts, unread_amounts=unread, proof=proof
    )


def _with_request(line: QuoteLine, rows: dict[tuple[str, int], TextRow]) -> QuoteLine:
    if not line.is_ours or line.price is not None or line.is_on_request:
        return line
    own = (rows.get((line.sheet, number)) for number in line.figure_lines or [line.line])
    return line._replace(is_on_request=any(row and says_no_price(row) for row in own))


def _problems(lines: list[QuoteLine], said: str) -> list[Problem]:
    return [
        Problem(line_of_sheet(line.sheet, line.line), Message(said, code=quoted(line.code)))
        for line in lines[:_MOST_TOLD]
    ]


def _all_zero(ordered: list[QuoteLine]) -> Iterator[Problem]:
    priced = [line for line in ordered if line.price is not None]
    if priced and not any(line.price for line in priced):
        yield Problem(line_of_sheet(priced[0].sheet, priced[0].line), Message("reading.all_zero"))
