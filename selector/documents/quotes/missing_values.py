"""Finds the lines that have lost a price or a quantity, in a quote that otherwise shows them."""

from dataclasses import replace

from selector.documents.quotes.options import is_price_on_request
from selector.documents.quotes.records import QuoteLine, ReadingAttempt
from selector.documents.quotes.text_rows import TextRow
from selector.documents.quotes.totals.check import reconcile_with_totals
from selector.documents.tables.columns import describe_line
from selector.errors import Problem
from selector.i18n.messages import Message
from selector.i18n.text import quoted

_MAX_LINES_REPORTED = 20


def check_completeness(attempt: ReadingAttempt, *, has_user_choices: bool) -> ReadingAttempt:
    """Return the attempt checked against the quote's total, with a problem for each missing price or quantity.

    `has_user_choices` says that the user has named columns. A user who has set the prices aside has lost none.
    """
    lines, proof, remarks = reconcile_with_totals(_mark_prices_on_request(attempt.lines, attempt.rows), attempt.rows)
    ordered = [line for line in lines if line.is_ours and line.is_ordered]
    has_prices = any(line.price for line in lines)
    has_total = any(token.is_total and not token.is_bare_integer for row in attempt.rows for token in row.tokens)

    unread_amounts = attempt.unread_amounts or _report_all_zero_prices(ordered)
    if not unread_amounts and (has_prices or (has_total and not has_user_choices)):
        unpriced = [line for line in ordered if line.price is None and not line.is_on_request]
        unread_amounts = _report_lines(unpriced, "reading.lost_price")

    doubts = attempt.doubts
    if not doubts and has_prices and not attempt.are_quantities_optional and any(line.quantity for line in ordered):
        uncounted = [line for line in ordered if line.quantity is None and not line.faults and not line.is_on_request]
        doubts = _report_lines(uncounted, "reading.lost_quantity")

    # Prices that could not be read cannot be expected to add up.
    if unread_amounts and proof and not proof.holds:
        proof = None
    return replace(
        attempt,
        lines=lines,
        remarks=[*attempt.remarks, *remarks],
        doubts=doubts,
        unread_amounts=unread_amounts,
        proof=proof,
    )


def _mark_prices_on_request(lines: list[QuoteLine], rows: list[TextRow]) -> list[QuoteLine]:
    """Return the lines, with `is_on_request` set on each unpriced catalogue line whose rows say so."""
    rows_by_place = {(row.sheet, row.number): row for row in rows}
    marked = []
    for line in lines:
        if line.is_ours and line.price is None and not line.is_on_request:
            own_rows = (rows_by_place.get((line.sheet, number)) for number in line.line_span or [line.line])
            line = line._replace(is_on_request=any(row and is_price_on_request(row) for row in own_rows))
        marked.append(line)
    return marked


def _report_lines(lines: list[QuoteLine], message_id: str) -> list[Problem]:
    """Return a problem with this message, which names the line's code, for each of the first few lines."""
    return [
        Problem(describe_line(line.sheet, line.line), Message(message_id, code=quoted(line.code)))
        for line in lines[:_MAX_LINES_REPORTED]
    ]


def _report_all_zero_prices(lines: list[QuoteLine]) -> list[Problem]:
    """Return one problem if the lines have prices and all are 0, as unsaved formulas are, and otherwise none."""
    priced = [line for line in lines if line.price is not None]
    if not priced or any(line.price for line in priced):
        return []
    return [Problem(describe_line(priced[0].sheet, priced[0].line), Message("reading.all_zero"))]
