"""Compares a quote's prices with the price list, and keeps count of those that could not be compared, and why."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from typing_extensions import TypedDict

from selector.catalog.model.prices import PriceList, cents
from selector.documents.quotes.records import QuoteLine
from selector.i18n.messages import Message, Money, plain_data
from selector.quoting.findings import Finding, QuotedPart

_MAX_REASONS_SHOWN = 4


class UncomparedPriceJson(TypedDict):
    """A line whose price was not compared with the price list. `reason` is a fixed word, such as "expired"."""

    line: int
    sheet: str
    code: str
    reason: str
    message: str


class PriceComparison:
    """The comparison of one quote's prices with the list in use, if there is one."""

    def __init__(self, prices: PriceList | None) -> None:
        self._prices = prices
        self._compared_count = 0
        self._skipped_by_reason: dict[Message, list[QuoteLine]] = defaultdict(list)

    def compare(self, quoted_parts: list[QuotedPart], *, is_in_one_currency: bool) -> list[Finding]:
        """Compare the prices of these parts with the list, and return the findings. Unpriced quotes have none."""
        lines = [quoted.line for quoted in quoted_parts]
        if self._prices is None:
            self.skip(lines, Message("uncompared.no_list"))
        elif not is_in_one_currency:
            self.skip(lines, Message("uncompared.other_currency"))
        elif any(line.price is not None for line in lines):
            return [finding for quoted in quoted_parts for finding in self._compare_line(quoted, self._prices)]
        return []

    def skip(self, lines: Iterable[QuoteLine], reason: Message) -> None:
        """Record why the prices of these lines, where they have one, are not compared."""
        for line in lines:
            if line.price is not None:
                self._skipped_by_reason[reason].append(line)

    def _compare_line(self, quoted: QuotedPart, prices: PriceList) -> Iterator[Finding]:
        """Yield a finding if a line's unit price differs from the list's, or if either is missing."""
        quoted_price = quoted.line.price
        if quoted_price is None:
            yield quoted.warning("price", Message("quote.line_unpriced"))
            return
        quantity = max(quoted.quantity, 1)
        list_price = prices.unit_price(quoted.part, quantity)
        if list_price is None:
            reason = prices.why_unpriced(quoted.part, quantity)
            self.skip([quoted.line], reason)
            if reason.id == "uncompared.not_in_list":
                yield quoted.warning("price", Message("quote.list_unpriced", name=prices.name))
            else:
                yield quoted.warning("price", Message("quote.price_unchecked", reason=reason))
            return
        self._compared_count += 1
        if cents(quoted_price) != cents(list_price):
            yield _report_difference(quoted, cents(quoted_price), cents(list_price), prices.currency)

    @property
    def is_complete(self) -> bool:
        """Tell whether the quote has prices for catalogue parts, and every one of them was compared."""
        return self._compared_count > 0 and not self._skipped_by_reason

    @property
    def reasons(self) -> list[str]:
        """Return why prices were not compared, for a headline. A reason that holds for only some says for how many."""
        if len(self._skipped_by_reason) == 1 and not self._compared_count:
            return list(self._skipped_by_reason)
        total = self._compared_count + sum(map(len, self._skipped_by_reason.values()))
        reasons: list[str] = [
            Message("quote.some_prices", number=len(lines), total=total, reason=reason)
            for reason, lines in self._skipped_by_reason.items()
        ]
        if len(reasons) > _MAX_REASONS_SHOWN:
            reasons[_MAX_REASONS_SHOWN:] = ["…"]
        return reasons

    def to_list(self) -> list[UncomparedPriceJson]:
        """Return a JSON record for each line whose price was not compared."""
        return [
            {
                "line": line.line,
                "sheet": line.sheet,
                "code": line.code,
                "reason": reason.id.removeprefix("uncompared."),
                "message": plain_data(reason),
            }
            for reason, lines in self._skipped_by_reason.items()
            for line in lines
        ]


def _report_difference(quoted: QuotedPart, quoted_price: Decimal, list_price: Decimal, currency: str | None) -> Finding:
    """Return an error for a unit price above the list's, or a warning for one below it."""
    is_above = quoted_price > list_price
    message = Message(
        "quote.above_list" if is_above else "quote.below_list",
        price=Money(quoted_price, currency),
        by=Money(abs(quoted_price - list_price)),
        listed=Money(list_price, currency),
    )
    return quoted.finding("error" if is_above else "warning", "price", message)
