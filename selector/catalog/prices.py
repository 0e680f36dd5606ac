"""A user's price list, and what it says a line costs."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

from selector.catalog.codes import code_key, split_stroke
from selector.wording import Message

CENT = Decimal("0.01")


class PriceRow(NamedTuple):
    code: str
    price: Decimal
    price_per_mm: Decimal = Decimal(0)
    min_quantity: int = 1
    discount: Decimal = Decimal(0)
    """In per cent."""
    valid_from: datetime.date | None = None
    valid_to: datetime.date | None = None

    def holds_on(self, day: datetime.date) -> bool:
        return (self.valid_from or day) <= day <= (self.valid_to or day)

    def unit_price(self, stroke_mm: int) -> Decimal:
        return (self.price + self.price_per_mm * stroke_mm) * (100 - self.discount) / 100


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(CENT, ROUND_HALF_UP)


class PriceList:
    """The rows that hold on one day."""

    def __init__(
        self,
        name: str,
        rows: Iterable[PriceRow],
        *,
        currency: str | None = None,
        made_up: bool = False,
        day: datetime.date | None = None,
        unread: Iterable[Message] = (),
    ) -> None:
        self.name, self.currency, self.made_up = name, currency, made_up
        self.rows = tuple(rows)
        self.day = day or datetime.date.today()
        self.out_of_date, self._unread = 0, tuple(unread)
        self._by_key: dict[str, list[PriceRow]] = defaultdict(list)
        self._stock: dict[str, set[int]] = defaultdict(set)
        # A selection asks for the same few lines again and again.
        self.line_price = lru_cache(maxsize=4096)(self._line_price)
        for row in self.rows:
            if not row.holds_on(self.day):
                self.out_of_date += 1
                continue
            self._by_key[key := code_key(row.code)].append(row)
            if axis := split_stroke(key):
                self._stock[axis[0]].add(axis[1])

    @property
    def remarks(self) -> list[Message]:
        """What every output that uses this list says about it."""
        remarks = [Message("prices.made_up", name=self.name)] if self.made_up else []
        if self.out_of_date:
            remarks.append(Message("prices.out_of_date", name=self.name, count=self.out_of_date, day=self.day))
        return [*remarks, *self._unread]

    def unit_price(self, code: str, quantity: int) -> Decimal | None:
        """Not rounded. The exact code wins over the pattern, and the highest quantity reached over lower ones."""
        key = code_key(code)
        pattern, stroke_mm = split_stroke(key) or (key, 0)
        for name in (key, pattern):
            if reached := [row for row in self._by_key.get(name, ()) if row.min_quantity <= quantity]:
                return max(reached, key=lambda row: row.min_quantity).unit_price(stroke_mm)
        return None

    def _line_price(self, code: str, quantity: int) -> Decimal | None:
        unit = self.unit_price(code, quantity)
        return None if unit is None else cents(unit * quantity)

    def least_share(self, code: str, quantity: int, line_quantity_at_most: int) -> Decimal | None:
        """The least that these pieces can add to a line which they may share with other axes of a system."""
        units = (self.unit_price(code, each) for each in range(quantity, line_quantity_at_most + 1))
        least = min((unit for unit in units if unit is not None), default=None)
        return None if least is None else (least * quantity).quantize(CENT, ROUND_DOWN)

    def stock_strokes(self, pattern: str, at_least_mm: int) -> list[int]:
        """Where the list cannot price every stroke, the listed ones that are long enough, cheapest first."""
        key = code_key(pattern)
        if any(row.min_quantity <= 1 for row in self._by_key.get(key, ())):
            return []
        strokes = (stroke for stroke in self._stock.get(key, ()) if stroke >= at_least_mm)
        priced = ((self.unit_price(key.replace("****", f"{stroke:04d}"), 1), stroke) for stroke in strokes)
        return [stroke for _, stroke in sorted(each for each in priced if each[0] is not None)]

    @property
    def has_stock_strokes(self) -> bool:
        return bool(self._stock)

    def about(self) -> dict[str, object]:
        return {"name": self.name, "currency": self.currency, "made_up": self.made_up}
