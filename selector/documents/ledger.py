"""Adds up a quote's lines from top to bottom, and compares each sum that the paper states on the way."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from selector.documents.adjustments import change_of, sign_of
from selector.documents.figures import Figure, TextRow
from selector.documents.owners import is_freight
from selector.files.vocabulary import has_word
from selector.runtime.deadline import stop_if_overdue

_MOST_EXTRAS = 400
"""Of the sums that freight, tax and the like can make, so that no total is met by chance."""
_MOST_ADJUSTMENTS_OF_ALL, _MOST_LOOSE_FIGURES = 50, 2000
_ZERO = Decimal(0)


class Entry(NamedTuple):
    """A line with an amount."""

    first: int
    last: int
    """The places of its rows."""
    line: int
    """Its place among the quote's lines."""
    amount: Decimal
    before_discount: Decimal
    quantity: int
    is_ours: bool


class Stated(NamedTuple):
    """A sum in the paper."""

    figure: Figure
    covers: int
    """How many lines, from the first, it confirms. 0 where it is not what they make, and -1 where only some make it."""
    is_of_section: bool = False
    is_plain: bool = False
    """Whether the amounts make it as they stand."""


class Ledger:
    def __init__(
        self, rows: list[TextRow], entries: list[Entry], left_out: frozenset[Entry], tax_rates: set[Decimal]
    ) -> None:
        self._rows, self._left_out, self._tax_rates = rows, left_out, tax_rates
        self.worths: dict[Entry, Decimal] = {}
        """Of the lines that count, after discounts and surcharges in other rows."""
        self.sum = _ZERO
        self.sums: list[Stated] = []
        """Since the last line."""
        self.earlier_sums: list[Stated] = []
        self.figures_of_sums: set[Figure] = set()
        self.not_applied: list[TextRow] = []
        self._section: list[Entry] = []
        self._before_section = _ZERO
        self._confirmed = self._confirmed_before_section = self._adjustments_of_all = self._loose_figures = 0
        self._extras: dict[Decimal, int] = {_ZERO: 0}
        """What freight, tax and the like may add, each with how many figures make it."""
        self._latest: Entry | None = None
        self._slack = (
            Decimal("0.02") + Decimal("0.01") * Decimal(len(entries)).sqrt()
        )  # roundings add up, and partly cancel
        self._add_up(entries)

    def _add_up(self, entries: list[Entry]) -> None:
        at = 0
        for entry in entries:
            for between in range(at, entry.first):
                self._read(between, has_line_after=True)
            self._enter(entry)
            at = max(at, entry.last + 1)
        for after in range(at, len(self._rows)):
            self._read(after, has_line_after=False)

    def _enter(self, entry: Entry) -> None:
        self._latest = None if entry in self._left_out else entry
        if entry in self._left_out:
            return
        if self.sums:
            self.earlier_sums += self.sums
            self.sums, self._section, self._before_section = [], [], self.sum
            self._confirmed_before_section = self._confirmed
        self.worths[entry] = entry.amount
        self._section.append(entry)
        self.sum += entry.amount

    def _read(self, at: int, *, has_line_after: bool) -> None:
        stop_if_overdue()
        row = self._rows[at]
        if not row.figures or has_word("early_payment", row.text):
            return
        sign = sign_of(row) if self.worths else 0
        if sign and self._adjust(at, has_line_after=has_line_after):
            return
        if (
            sign
            and any(each.value and (each.is_alone or each.is_percent) for each in row.figures)
            and not self._is_already_off(row)
        ):
            self.not_applied.append(row)
        for figure in (each for each in row.money if each.value and not each.is_carried):
            self._loose_figures += not figure.is_total
            if self._loose_figures > _MOST_LOOSE_FIGURES and not figure.is_total:
                continue
            stated = self.compared(figure)
            if figure.is_total or (stated.covers > 1 and not stated.is_of_section):
                self.sums.append(stated)
                self.figures_of_sums.add(figure)
                self._confirmed = max(self._confirmed, stated.covers)
                self._latest = None
            elif self.worths and not has_word("option", figure.label) and not self._is_restated(figure):
                self._allow_extra(figure, sign)

    def _is_restated(self, figure: Figure) -> bool:
        return self._latest is not None and figure.value == self.worths[self._latest]

    def _is_already_off(self, row: TextRow) -> bool:
        """Whether it only tells of the discount that is in the amount above it."""
        entry = self._latest
        if entry is None or entry.before_discount == entry.amount:
            return False
        off = entry.before_discount - entry.amount
        told = [*(each.value for each in row.money), *(entry.before_discount * each / 100 for each in row.percentages)]
        return any(abs(each - off) <= self._slack for each in told)

    def _adjust(self, at: int, *, has_line_after: bool) -> bool:
        row, after = self._rows[at], self._rows[at + 1 : at + 3]
        if self._is_already_off(row):
            return False
        for scope in self._scopes():
            worth = sum(self.worths[each] for each in scope)
            if worth and (change := change_of(worth, row, after)) is not None:
                self._change(scope, change, worth)
                return True
        # Between two lines, a plain sum can only be for the one above.
        if has_line_after and self._latest and len(row.money) == 1 and not row.percentages and row.money[0].is_alone:
            worth = self.worths[self._latest]
            if row.money[0].value < worth:
                self._change([self._latest], sign_of(row) * row.money[0].value, worth)
                return True
        return False

    def _scopes(self) -> Iterator[list[Entry]]:
        if self._latest:
            yield [self._latest]
        self._adjustments_of_all += 1
        if self._adjustments_of_all <= _MOST_ADJUSTMENTS_OF_ALL:
            yield list(self.worths)
            yield self._section
            yield [each for each in self.worths if not is_freight(self._rows[each.first])]
            yield [each for each in self.worths if each.is_ours]

    def _change(self, scope: list[Entry], change: Decimal, worth: Decimal) -> None:
        for each in scope:
            self.worths[each] += change * self.worths[each] / worth
        self.sum += change

    def _allow_extra(self, figure: Figure, sign: int) -> None:
        """It may be freight or tax, or only a figure in the text. The sums that follow will tell."""
        is_taken_off = sign < 0 or figure.is_negative or has_word("discount", figure.label)
        change = -figure.value if is_taken_off else figure.value
        more = {extra + change: used + 1 for extra, used in self._extras.items()}
        extras = sorted((more | self._extras).items(), key=lambda each: each[1])
        half = _MOST_EXTRAS // 2
        self._extras = dict(extras if len(extras) <= _MOST_EXTRAS else extras[:half] + extras[-half:])

    def compared(self, figure: Figure) -> Stated:
        count, is_unchanged = len(self.worths), all(each.amount == self.worths[each] for each in self._section[-1:])
        bases = [(self.sum, False)]
        if self._before_section:
            bases.append((self.sum - self._before_section, True))
        for base, is_of_section in bases:
            for rate in (_ZERO, *self._tax_rates):
                for extra, used in self._extras.items():
                    if abs((base + extra) * (1 + rate / 100) - figure.value) <= self._slack:
                        has_gap = is_of_section and self._confirmed_before_section < count - len(self._section)
                        is_plain = not rate and not used and is_unchanged
                        return Stated(figure, -1 if has_gap else count, is_of_section, is_plain)
        return Stated(figure, 0)

    def row_of(self, figure: Figure) -> TextRow:
        return self._rows[figure.row]

    def is_explained(self, stated: Stated) -> bool:
        """Whether it is some other sum of what was read, such as that before discounts, or of the quantities."""
        others = (
            sum(each.before_discount for each in self.worths),
            sum(each.quantity for each in self.worths),
            self.sum + sum(each.amount for each in self._left_out if any(one.covers for one in self.sums)),
            *(self.worths[each] for each in self._section[-1:]),
        )
        return bool(stated.covers) or any(abs(each - stated.figure.value) <= self._slack for each in others)
