"""A user's price list, and what it says a line costs."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.codes import CodeBook
from selector.i18n.messages import Message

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

    def unit_price(self, stroke_mm: float) -> Decimal:
        return (self.price + self.price_per_mm * Decimal(str(stroke_mm))) * (100 - self.discount) / 100


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(CENT, ROUND_HALF_UP)


def _name(part: Orderable) -> tuple[str, float]:
    """An axis's pattern and stroke, which is 0 for any, or another part's code."""
    return (part.pattern, part.stroke_mm) if isinstance(part, Axis) else (part.code, 0)


class PriceList:
    """The rows that hold on one day."""

    def __init__(
        self,
        name: str,
        rows: Iterable[PriceRow],
        codes: CodeBook,
        *,
        currency: str | None = None,
        made_up: bool = False,
        day: datetime.date | None = None,
        unread: Iterable[Message] = (),
        file_name: str | None = None,
    ) -> None:
        """`file_name` is None for a stored list."""
        self.file_name = file_name
        self.name, self.currency, self.made_up = name, currency, made_up
        self.rows = tuple(rows)
        self.day = day or datetime.date.today()
        self.out_of_date, self._unread = 0, tuple(unread)
        self._makers = codes.makers
        self._by_part: dict[tuple[str, float], list[PriceRow]] = defaultdict(list)
        self._out_of_date_rows: dict[tuple[str, float], list[PriceRow]] = defaultdict(list)
        self._stock: dict[str, set[float]] = defaultdict(set)
        # A selection asks for the same few lines again and again.
        self.line_price = lru_cache(maxsize=4096)(self._line_price)
        self.least_share = lru_cache(maxsize=8192)(self._least_share)
        self.has_none_of_ours = not any(codes.named(row.code) for row in self.rows)
        for row in self.rows:
            part = codes.named(row.code)
            if not row.holds_on(self.day):
                self.out_of_date += 1
                if part:
                    self._out_of_date_rows[_name(part)].append(row)
                continue
            if part:
                self._by_part[_name(part)].append(row)
            if isinstance(part, Axis) and part.stroke_mm:
                self._stock[part.pattern].add(part.stroke_mm)

    def renewed(self, codes: CodeBook, day: datetime.date) -> "PriceList":
        """For another day, or a catalogue that has changed."""
        return PriceList(
            self.name,
            self.rows,
            codes,
            currency=self.currency,
            made_up=self.made_up,
            day=day,
            unread=self._unread,
            file_name=self.file_name,
        )

    @property
    def remarks(self) -> list[Message]:
        """What every output that uses this list says about it."""
        remarks = [Message("prices.made_up", name=self.name, makers=self._makers)] if self.made_up else []
        if self.out_of_date:
            remarks.append(Message("prices.out_of_date", name=self.name, count=self.out_of_date, day=self.day))
        if self.has_none_of_ours:
            remarks.append(Message("prices.none_of_ours", name=self.name))
        return [*remarks, *self._unread]

    def unit_price(self, part: Orderable, quantity: int) -> Decimal | None:
        """Not rounded. The exact code wins over the pattern, and the highest quantity reached over lower ones."""
        code, stroke_mm = _name(part)
        for name in ((code, stroke_mm), (code, 0)):
            if reached := [row for row in self._by_part.get(name, ()) if row.min_quantity <= quantity]:
                return max(reached, key=lambda row: row.min_quantity).unit_price(stroke_mm)
        return None

    def why_unpriced(self, part: Orderable, quantity: int) -> Message:
        """Say why `unit_price` has no price for this quantity of the part."""
        code, stroke_mm = _name(part)
        names = ((code, stroke_mm), (code, 0))
        current = [row for name in names for row in self._by_part.get(name, ())]
        dated = [row for name in names for row in self._out_of_date_rows.get(name, ())]
        dated = [row for row in dated if row.min_quantity <= quantity or not current]
        if ends := [row.valid_to for row in dated if row.valid_to and row.valid_to < self.day]:
            return Message("uncompared.expired", name=self.name, day=max(ends))
        if starts := [row.valid_from for row in dated if row.valid_from]:
            return Message("uncompared.not_yet_valid", name=self.name, day=min(starts))
        if current:
            least = min(row.min_quantity for row in current)
            return Message("uncompared.below_min_quantity", name=self.name, least=least)
        return Message("uncompared.not_in_list", name=self.name)

    def _line_price(self, part: Orderable, quantity: int) -> Decimal | None:
        unit = self.unit_price(part, quantity)
        return None if unit is None else cents(unit * quantity)

    def _least_share(self, part: Orderable, quantity: int, line_quantity_at_most: int) -> Decimal | None:
        """The least that these pieces can add to a line which they may share with other axes of a system."""
        units = (self.unit_price(part, each) for each in range(quantity, line_quantity_at_most + 1))
        least = min((unit for unit in units if unit is not None), default=None)
        return None if least is None else (least * quantity).quantize(CENT, ROUND_DOWN)

    def stock_strokes(self, axis: Axis) -> list[float]:
        """Where the list cannot price every stroke, the listed ones that are long enough, cheapest first."""
        if any(row.min_quantity <= 1 for row in self._by_part.get((axis.pattern, 0), ())):
            return []
        strokes = (stroke for stroke in self._stock.get(axis.pattern, ()) if stroke >= axis.stroke_mm)
        priced = ((self.unit_price(axis._replace(stroke_mm=stroke), 1), stroke) for stroke in strokes)
        return [stroke for _, stroke in sorted(each for each in priced if each[0] is not None)]

    @property
    def has_stock_strokes(self) -> bool:
        return bool(self._stock)

    def about(self) -> dict[str, object]:
        return {"name": self.name, "currency": self.currency, "made_up": self.made_up}
