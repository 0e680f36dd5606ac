"""Adds up a quote's lines from top to bottom, and compares each sum that the quote states on the way.

An amount outside the lines may be freight or tax, or only a number in the text. So it is kept as a possible *extra*,
and a stated sum is met if the lines and any subset of the extras make it: a subset-sum search of bounded size.
A *section* is the run of lines since the last stated sum.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from selector.documents.quotes.text_rows import NumberToken, TextRow
from selector.documents.quotes.totals.adjustments import find_adjustment_sign, verify_adjustment
from selector.files.vocabulary import has_word
from selector.runtime.deadline import stop_if_overdue

_MAX_EXTRA_SUMS = 400
"""The number of different sums of extras that is kept. It is limited so that no total is met by chance."""
_MAX_ADJUSTMENTS_TRIED_ON_ALL_LINES = 50
_MAX_UNLABELLED_AMOUNTS = 2000
_ROWS_SEARCHED_FOR_ADJUSTED_SUM = 2
_BASE_TOLERANCE = Decimal("0.02")
_ROUNDING_PER_LINE = Decimal("0.01")
_ZERO = Decimal(0)

_NOT_MET = 0
_MET_BY_SOME_LINES = -1


class SummedLine(NamedTuple):
    """A quote line that may count towards the total. It stands in the rows from index `first_row` to `last_row`."""

    first_row: int
    last_row: int
    line_index: int
    """The line's place among the quote's lines."""
    line_total: Decimal
    total_before_discount: Decimal
    quantity: int
    is_ours: bool


class StatedSum(NamedTuple):
    """A total or subtotal that the quote prints, compared with the lines above it."""

    token: NumberToken
    confirmed_lines: int
    """The number of lines, from the first, that the sum confirms.

    It is 0 if the lines do not make the sum, and -1 if its section does but some earlier lines are unconfirmed.
    """
    is_section_sum: bool = False
    is_plain_sum: bool = False
    """True if the line totals make the sum as they stand, with no extras, tax or adjustment."""


class RunningTotal:
    """One pass over a quote's rows, which is made when the object is.

    `lines` are sorted from the top, and those in `excluded` are left out as options. `tax_rates` are in per cent.
    """

    def __init__(
        self, rows: list[TextRow], lines: list[SummedLine], excluded: frozenset[SummedLine], tax_rates: set[Decimal]
    ) -> None:
        self.rows = rows
        self.net_totals: dict[SummedLine, Decimal] = {}
        """The total of each line that counts, after the discounts and surcharges in other rows."""
        self.total = _ZERO
        self.closing_sums: list[StatedSum] = []
        """The sums that are stated after the last line."""
        self.earlier_sums: list[StatedSum] = []
        self.sum_tokens: set[NumberToken] = set()
        """The tokens of all stated sums."""
        self.unapplied_adjustments: list[TextRow] = []
        """The rows of discounts and surcharges that could not be tied to any lines."""

        self._excluded = excluded
        self._tax_rates = tax_rates
        self._section: list[SummedLine] = []
        self._total_before_section = _ZERO
        self._confirmed_lines = 0
        self._confirmed_before_section = 0
        self._adjustments_tried_on_all_lines = 0
        self._unlabelled_amounts = 0
        self._extra_sums: dict[Decimal, int] = {_ZERO: 0}
        """Every sum that the extras can make, with the number of extras in it."""
        self._line_above: SummedLine | None = None
        """The latest line, unless it is excluded or a sum has followed it."""
        # Rounding errors add up and partly cancel, so they grow with the root of the number of lines.
        self._tolerance = _BASE_TOLERANCE + _ROUNDING_PER_LINE * Decimal(len(lines)).sqrt()
        self._process_all_rows(lines)

    def compare_with_lines(self, token: NumberToken) -> StatedSum:
        """Test whether the lines so far, or those of the current section, make this amount with any extras and tax."""
        line_count = len(self.net_totals)
        is_last_line_unadjusted = all(line.line_total == self.net_totals[line] for line in self._section[-1:])
        bases = [(self.total, False)]
        if self._total_before_section:
            bases.append((self.total - self._total_before_section, True))
        for base, is_section_sum in bases:
            for tax_rate in (_ZERO, *self._tax_rates):
                for extra_sum, extras_used in self._extra_sums.items():
                    if abs((base + extra_sum) * (1 + tax_rate / 100) - token.value) <= self._tolerance:
                        has_gap = is_section_sum and self._confirmed_before_section < line_count - len(self._section)
                        is_plain_sum = not tax_rate and not extras_used and is_last_line_unadjusted
                        confirmed_lines = _MET_BY_SOME_LINES if has_gap else line_count
                        return StatedSum(token, confirmed_lines, is_section_sum, is_plain_sum)
        return StatedSum(token, _NOT_MET)

    def is_explained(self, stated: StatedSum) -> bool:
        """Tell whether the stated sum is met, or is some other sum of what was read.

        That may be the sum before discounts, of the quantities, or with the options, or the last line's total.
        """
        if stated.confirmed_lines:
            return True
        has_met_sum = any(closing.confirmed_lines for closing in self.closing_sums)
        options_total = sum(line.line_total for line in self._excluded) if has_met_sum else 0
        other_sums = (
            sum(line.total_before_discount for line in self.net_totals),
            sum(line.quantity for line in self.net_totals),
            self.total + options_total,
            *(self.net_totals[line] for line in self._section[-1:]),
        )
        return any(abs(other_sum - stated.token.value) <= self._tolerance for other_sum in other_sums)

    def _process_all_rows(self, lines: list[SummedLine]) -> None:
        """Go down the quote, adding each line and examining each row that lies outside the lines."""
        next_row = 0
        for line in lines:
            for row_index in range(next_row, line.first_row):
                self._process_row_outside_lines(row_index, has_line_below=True)
            self._add_line(line)
            next_row = max(next_row, line.last_row + 1)
        for row_index in range(next_row, len(self.rows)):
            self._process_row_outside_lines(row_index, has_line_below=False)

    def _add_line(self, line: SummedLine) -> None:
        """Add the line to the total unless it is excluded. After a stated sum, it begins a new section."""
        if line in self._excluded:
            self._line_above = None
            return
        self._line_above = line
        if self.closing_sums:
            self.earlier_sums += self.closing_sums
            self.closing_sums = []
            self._section = []
            self._total_before_section = self.total
            self._confirmed_before_section = self._confirmed_lines
        self.net_totals[line] = line.line_total
        self._section.append(line)
        self.total += line.line_total

    def _process_row_outside_lines(self, row_index: int, *, has_line_below: bool) -> None:
        """Apply the row as a discount or surcharge if possible, or else take its amounts as stated sums or extras."""
        stop_if_overdue()
        row = self.rows[row_index]
        if not row.tokens or has_word("early_payment", row.text):
            return
        sign = find_adjustment_sign(row) if self.net_totals else 0
        if sign and not self._restates_line_discount(row):
            if self._try_adjustment(row_index, has_line_below=has_line_below):
                return
            if any(token.value and (token.is_alone or token.is_percent) for token in row.tokens):
                self.unapplied_adjustments.append(row)
        for token in row.amounts:
            if token.value and not token.is_carried_forward:
                self._process_amount(token, is_in_discount_row=sign < 0)

    def _process_amount(self, token: NumberToken, *, is_in_discount_row: bool) -> None:
        """Record the amount as a stated sum if its label or its value makes it one, or else as a possible extra."""
        is_labelled_total = token.is_total
        if not is_labelled_total:
            self._unlabelled_amounts += 1
            if self._unlabelled_amounts > _MAX_UNLABELLED_AMOUNTS:
                return
        stated = self.compare_with_lines(token)
        if is_labelled_total or (stated.confirmed_lines > 1 and not stated.is_section_sum):
            self.closing_sums.append(stated)
            self.sum_tokens.add(token)
            self._confirmed_lines = max(self._confirmed_lines, stated.confirmed_lines)
            self._line_above = None
        elif self.net_totals and not has_word("option", token.label) and not self._restates_line_total(token):
            is_deduction = is_in_discount_row or token.is_negative or has_word("discount", token.label)
            self._add_possible_extra(-token.value if is_deduction else token.value)

    def _restates_line_total(self, token: NumberToken) -> bool:
        """Tell whether the amount only repeats the total of the line above."""
        return self._line_above is not None and token.value == self.net_totals[self._line_above]

    def _restates_line_discount(self, row: TextRow) -> bool:
        """Tell whether the row only describes the discount that is already in the total of the line above."""
        line = self._line_above
        if line is None or line.total_before_discount == line.line_total:
            return False
        discount = line.total_before_discount - line.line_total
        stated_discounts = [token.value for token in row.amounts]
        stated_discounts += [line.total_before_discount * percent / 100 for percent in row.percentages]
        return any(abs(stated - discount) <= self._tolerance for stated in stated_discounts)

    def _try_adjustment(self, row_index: int, *, has_line_below: bool) -> bool:
        """Apply a discount or surcharge row to the lines that its arithmetic fits, and tell whether there were any."""
        row = self.rows[row_index]
        following_rows = self.rows[row_index + 1 : row_index + 1 + _ROWS_SEARCHED_FOR_ADJUSTED_SUM]
        for scope in self._list_adjustment_scopes():
            base = sum(self.net_totals[line] for line in scope)
            if base and (change := verify_adjustment(base, row, following_rows)) is not None:
                self._spread_change(scope, change, base)
                return True
        # Between two lines, a plain amount can only be for the one above.
        amounts = row.amounts
        is_plain_amount = len(amounts) == 1 and amounts[0].is_alone and not row.percentages
        if has_line_below and self._line_above and is_plain_amount:
            base = self.net_totals[self._line_above]
            if amounts[0].value < base:
                self._spread_change([self._line_above], find_adjustment_sign(row) * amounts[0].value, base)
                return True
        return False

    def _list_adjustment_scopes(self) -> Iterator[list[SummedLine]]:
        """Yield the lines that an adjustment may be for: the one above, all, the section, all but freight, or ours."""
        if self._line_above:
            yield [self._line_above]
        self._adjustments_tried_on_all_lines += 1
        if self._adjustments_tried_on_all_lines <= _MAX_ADJUSTMENTS_TRIED_ON_ALL_LINES:
            yield list(self.net_totals)
            yield self._section
            yield [line for line in self.net_totals if not self.rows[line.first_row].is_freight]
            yield [line for line in self.net_totals if line.is_ours]

    def _spread_change(self, lines: list[SummedLine], change: Decimal, base: Decimal) -> None:
        """Share a signed amount among the lines in proportion to their totals, which add up to `base`."""
        for line in lines:
            self.net_totals[line] += change * self.net_totals[line] / base
        self.total += change

    def _add_possible_extra(self, signed_amount: Decimal) -> None:
        """Let later sums be met with or without this amount. At the limit, keep those of fewest and most extras."""
        with_amount = {extra_sum + signed_amount: used + 1 for extra_sum, used in self._extra_sums.items()}
        by_extras_used = sorted((with_amount | self._extra_sums).items(), key=lambda pair: pair[1])
        if len(by_extras_used) > _MAX_EXTRA_SUMS:
            half = _MAX_EXTRA_SUMS // 2
            by_extras_used = by_extras_used[:half] + by_extras_used[-half:]
        self._extra_sums = dict(by_extras_used)
