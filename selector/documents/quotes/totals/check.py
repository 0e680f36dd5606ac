"""Checks a quote's lines against its stated total. A line that lies outside the total is not ordered.

The wording says first which lines are options. If the total is then not met, small changes to that set are tried, and
one is accepted if it alone meets the total.
"""

from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from selector.documents.quotes.options import is_marked_as_option, is_options_heading
from selector.documents.quotes.records import QuoteLine, TotalCheck
from selector.documents.quotes.text_rows import TextRow
from selector.documents.quotes.totals.running_total import RunningTotal, StatedSum, SummedLine
from selector.documents.tables.cells import PRECISION
from selector.files.vocabulary import begins_with, has_word
from selector.i18n.messages import Message

_MAX_OPTIONS_FOR_SUBSET_SEARCH = 6
_MAX_LINES_FOR_UNMARKED_SEARCH = 30
_MAX_UNMARKED_OPTIONS = 2
_MAX_TAX_RATES = 3
_MAX_UNAPPLIED_REPORTED = 5

_RowIndices = dict[tuple[str, int], int]
"""The index of each row, by its sheet and its line number."""


class ReconciledLines(NamedTuple):
    """A quote's lines after they have been compared with its totals."""

    lines: list[QuoteLine]
    """The lines, with the discounts of other rows in their prices, and without the rows that are only sums."""
    check: TotalCheck | None
    """The comparison with the stated total, or None if the quote states none."""
    remarks: list[Message]


def reconcile_with_totals(lines: list[QuoteLine], rows: list[TextRow]) -> ReconciledLines:
    """Compare the lines with the totals in the quote's rows, apply separate discounts, and mark what is not ordered."""
    row_indices = {(row.sheet, row.number): index for index, row in enumerate(rows)}
    spans = [_find_row_span(line, row_indices) for line in lines]
    has_quantities = any(line.quantity for line in lines if line.is_ours)
    summed: dict[int, SummedLine] = {}
    for index, (line, span) in enumerate(zip(lines, spans, strict=True)):
        if span and (line.is_ours or _sells_something(line, rows[span[0]], has_quantities=has_quantities)):
            summed[index] = _to_summed_line(index, line, span)
    options = _find_marked_options(lines, list(summed.values()), rows, row_indices)
    running, check = _search_for_matching_total(rows, sorted(summed.values()), options)

    reconciled = []
    for index, (line, span) in enumerate(zip(lines, spans, strict=True)):
        if index in summed:
            reconciled.append(_apply_net_total(line, summed[index], running))
        elif line.mentions or not span or not _is_sum_row(rows[span[0]], running):
            reconciled.append(line)
    unapplied = running.unapplied_adjustments[:_MAX_UNAPPLIED_REPORTED]
    remarks = [Message("reading.not_applied", line=str(row.number)) for row in unapplied]
    return ReconciledLines(reconciled, check, remarks)


def _find_row_span(line: QuoteLine, row_indices: _RowIndices) -> list[int]:
    """Return the indices of the rows that hold the line's quantity and prices. It may have none among these rows."""
    places = ((line.sheet, number) for number in line.line_span or [line.line])
    return [row_indices[place] for place in places if place in row_indices]


def _sells_something(line: QuoteLine, row: TextRow, *, has_quantities: bool) -> bool:
    """Tell whether a line with no catalogue code is goods or a service, as opposed to a total, a discount or tax.

    A table has all of those in the same column. `has_quantities` says whether the catalogue lines state quantities.
    """
    if line.total_before_discount is not None:
        return True
    if line.price is None or row.has_total_or_carried_sum:
        return False
    if has_quantities:
        return bool(line.quantity)
    return not any(has_word(kind, row.text) for kind in ("discount", "surcharge", "tax"))


def _to_summed_line(line_index: int, line: QuoteLine, span: list[int]) -> SummedLine:
    """Return the line's share of the total: its printed line total, or else its price times its quantity."""
    line_total = line.line_total
    if line_total is None:
        line_total = (line.price or Decimal(0)) * line.pieces
    return SummedLine(
        first_row=span[0],
        last_row=span[-1],
        line_index=line_index,
        line_total=line_total,
        total_before_discount=line.total_before_discount or line_total,
        quantity=line.pieces,
        is_ours=line.is_ours,
    )


def _find_marked_options(
    lines: list[QuoteLine], summed: list[SummedLine], rows: list[TextRow], row_indices: _RowIndices
) -> frozenset[SummedLine]:
    """Return the lines that are called options or alternatives, or that follow such a heading under the total.

    Return none if that would leave no catalogue line ordered.
    """
    end = len(rows)
    first_line_row = min((entry.first_row for entry in summed), default=0)
    total_row = next((index for index in range(first_line_row + 1, end) if rows[index].has_total), end)
    heading_row = next((index for index in range(total_row, end) if _heads_excluded_lines(rows[index])), end)
    options = []
    has_ordered_part = False
    for entry in summed:
        line = lines[entry.line_index]
        # The line's code may stand above its numbers.
        first_row = row_indices.get((line.sheet, line.line), entry.first_row)
        if entry.first_row > heading_row or is_marked_as_option(rows, first_row, entry.last_row, line.item):
            options.append(entry)
        elif entry.is_ours:
            has_ordered_part = True
    return frozenset(options) if has_ordered_part else frozenset()


def _heads_excluded_lines(row: TextRow) -> bool:
    """Tell whether the row is a heading such as "Options", "Variant" or "Not included"."""
    return is_options_heading(row) or (not row.amounts and not row.codes and begins_with("variant", row.text))


def _search_for_matching_total(
    rows: list[TextRow], summed: list[SummedLine], options: frozenset[SummedLine]
) -> tuple[RunningTotal, TotalCheck | None]:
    """Add up the lines without the marked options, unless exactly one other exclusion meets the stated total."""
    tax_rates = _find_tax_rates(rows)
    as_marked = RunningTotal(rows, summed, options, tax_rates)
    check_as_marked = _check_final_total(as_marked)
    if check_as_marked is None or check_as_marked.holds:
        return as_marked, check_as_marked
    for equally_likely in _list_other_exclusions(summed, options):
        solutions = []
        for excluded in equally_likely:
            running = RunningTotal(rows, summed, excluded, tax_rates)
            check = _check_final_total(running)
            if check and check.holds:
                solutions.append((running, check))
        if len(solutions) == 1:
            return solutions[0]
        if solutions:
            break
    return as_marked, check_as_marked


def _list_other_exclusions(
    summed: list[SummedLine], options: frozenset[SummedLine]
) -> Iterator[list[frozenset[SummedLine]]]:
    """Yield other sets of lines to leave out of the total, in groups that are equally likely.

    Subsets of the marked options come first, and then the options together with one or two unmarked lines.
    """
    subset_sizes = range(len(options)) if len(options) <= _MAX_OPTIONS_FOR_SUBSET_SEARCH else (0,)
    for size in subset_sizes:
        yield [frozenset(subset) for subset in combinations(sorted(options), size)]
    unmarked = [line for line in summed if line not in options and line.line_total]
    our_unmarked = {line for line in unmarked if line.is_ours}
    for size in range(1, _MAX_UNMARKED_OPTIONS + 1):
        if 2 * size <= len(unmarked) <= _MAX_LINES_FOR_UNMARKED_SEARCH:
            # At least one catalogue line must stay ordered.
            yield [options.union(added) for added in combinations(unmarked, size) if our_unmarked.difference(added)]


def _find_tax_rates(rows: list[TextRow]) -> set[Decimal]:
    """Return the first few tax rates in per cent: those beside a word for tax, or else in a column under that word."""
    tax_rows = [row for row in rows if has_word("tax", row.text)]
    rates = [rate for row in tax_rows for rate in row.percentages]
    if tax_rows and not rates:
        rates = [rate for row in rows for rate in row.percentages[-1:]]
    distinct_rates = list(dict.fromkeys(rates))
    return set(distinct_rates[:_MAX_TAX_RATES])


def _check_final_total(running: RunningTotal) -> TotalCheck | None:
    """Return a failed check if a stated total is unexplained, or else a passed one if one is met, or else None."""
    if not running.total:
        return None
    line_count = len(running.net_totals)
    sums = running.closing_sums or _find_totals_above_last_line(running)
    met = [stated for stated in sums if stated.confirmed_lines == line_count]
    # Any sums above the one that the lines make as they stand are subtotals of some of them.
    start = next((index for index, stated in enumerate(sums) if stated in met and stated.is_plain_sum), 0)
    unexplained = [stated.token for stated in sums[start:] if not running.is_explained(stated)]
    if met:
        # Beside a total that is met, a small sum is a deposit or the like.
        unexplained = [token for token in unexplained if token.value * 2 > running.total]
    if unexplained:
        # Of a net and a gross total, the nearer tells the user more.
        nearest = min(unexplained, key=lambda token: abs(token.value - running.total))
        return TotalCheck(line_count, running.total, nearest.value, running.rows[nearest.row_index])
    if not met:
        return None
    best = min(met, key=lambda stated: stated.is_section_sum)
    return TotalCheck(
        line_count,
        computed=best.token.value,
        stated=best.token.value,
        row=running.rows[best.token.row_index],
        has_extras=not best.is_plain_sum,
        is_in_sections=best.is_section_sum,
    )


def _find_totals_above_last_line(running: RunningTotal) -> list[StatedSum]:
    """Return the sums to judge if none follows the lines: those above them, as on a cover, and unmet ones between."""
    first_line_row = next(iter(running.net_totals)).first_row
    sums = []
    for stated in running.earlier_sums:
        if not stated.token.is_bare_integer and not stated.confirmed_lines:
            is_above_all_lines = stated.token.row_index < first_line_row
            sums.append(running.compare_with_lines(stated.token) if is_above_all_lines else stated)
    return sums


def _is_sum_row(row: TextRow, running: RunningTotal) -> bool:
    """Tell whether the row states a total, a subtotal or a sum carried forward."""
    return any(token.is_carried_forward or token in running.sum_tokens for token in row.amounts)


def _apply_net_total(line: QuoteLine, summed: SummedLine, running: RunningTotal) -> QuoteLine:
    """Return the line with separate discounts and surcharges in its price, or as not ordered if it was left out."""
    if summed not in running.net_totals:
        return line._replace(is_ordered=False)
    net_total = running.net_totals[summed]
    if line.price is None or net_total == summed.line_total:
        return line
    factor = net_total / summed.line_total
    return line._replace(price=(line.price * factor).quantize(PRECISION), line_total=net_total)
