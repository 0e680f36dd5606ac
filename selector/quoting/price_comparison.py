"""Compares a quote's prices with the price list, and keeps count of those that could not be compared, and why."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from selector.catalog.model.prices import PriceList, cents
from selector.documents.quotes.records import QuoteLine
from selector.i18n.messages import Message, Money, plain_data
from selector.quoting.findings import Finding, Quoted

_MOST_REASONS_TOLD = 4


class PriceComparison:
    """The comparison of one quote's prices with the list in use, if there is one."""

    def __init__(self, prices: PriceList | None) -> None:
        self._prices = prices
        self._compared = 0
        self._skipped: dict[Message, list[QuoteLine]] = defaultdict(list)

    def compare(self, lines: Iterable[Quoted], *, in_one_currency: bool) -> list[Finding]:
        """Compare these lines' prices, and return the findings."""
        lines = list(lines)
        if self._prices is None:
            self.skip((quoted.line for quoted in lines), Message("uncompared.no_list"))
        elif not in_one_currency:
            self.skip((quoted.line for quoted in lines), Message("uncompared.other_currency"))
        elif any(quoted.line.price is not None for quoted in lines):
            return [finding for quoted in lines for finding in self._compare_line(quoted, self._prices)]
        return []

    def skip(self, lines: Iterable[QuoteLine], reason: Message) -> None:
        """Record why the prices of these lines, where they have one, are not compared."""
        for line in lines:
            if line.price is not None:
                self._skipped[reason].append(line)

    def _compare_line(self, quoted: Quoted, prices: PriceList) -> Iterator[Finding]:
        asked, quantity = quoted.line.price, max(quoted.quantity, 1)
        if asked is None:
            yield quoted.warning("price", Message("quote.line_unpriced"))
            return
        in_list = prices.unit_price(quoted.part, quantity)
        if in_list is None:
            reason = prices.why_unpriced(quoted.part, quantity)
            self.skip([quoted.line], reason)
            if reason.id == "uncompared.not_in_list":
                yield quoted.warning("price", Message("quote.list_unpriced", name=prices.name))
            else:
                yield quoted.warning("price", Message("quote.price_unchecked", reason=reason))
            return
        self._compared += 1
        if excess := cents(asked) - cents(in_list):
            price, listed = (Money(cents(amount), prices.currency) for amount in (asked, in_list))
            said = "quote.above_list" if excess > 0 else "quote.below_list"
            message = Message(said, price=price, by=Money(abs(excess)), listed=listed)
            yield quoted.finding("error" if excess > 0 else "warning", "price", message)

    @property
    def is_complete(self) -> bool:
        """Whether the quote has prices for our parts, and every one of them was compared."""
        return self._compared > 0 and not self._skipped

    @property
    def reasons(self) -> list[str]:
        """Why prices were not compared, for a headline. A reason that holds for only some of them says how many."""
        if len(self._skipped) == 1 and not self._compared:
            return list(self._skipped)
        total = self._compared + sum(map(len, self._skipped.values()))
        told: list[str] = [
            Message("quote.some_prices", number=len(lines), total=total, reason=reason)
            for reason, lines in self._skipped.items()
        ]
        return told if len(told) <= _MOST_REASONS_TOLD else [*told[:_MOST_REASONS_TOLD], "…"]

    def to_list(self) -> list[dict[str, Any]]:
        """Return a JSON record for each line whose price was not compared."""
        return [
            {
                "line": line.line,
                "sheet": line.sheet,
                "code": line.code,
                "reason": reason.id.removeprefix("uncompared."),
                "message": plain_data(reason),
            }
            for reason, lines in self._skipped.items()
            for line in lines
        ]
