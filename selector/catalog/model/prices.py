"""A user's price list, and the prices that it gives for parts and quantities."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

from typing_extensions import TypedDict

from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.codes import CodeBook
from selector.i18n.messages import Message

CENT = Decimal("0.01")
_ANY_STROKE = 0

# A plain tuple, because one is built for every price that is looked up.
_PriceKey = tuple[str, float]


class PriceRow(NamedTuple):
    """One row of a price list. A code with **** prices an axis in any stroke."""

    code: str
    price: Decimal
    price_per_mm: Decimal = Decimal(0)
    """The surcharge for each millimetre of stroke."""
    min_quantity: int = 1
    discount: Decimal = Decimal(0)
    """The discount, in per cent."""
    valid_from: datetime.date | None = None
    valid_to: datetime.date | None = None

    def is_valid_on(self, day: datetime.date) -> bool:
        """Tell whether the day lies within the row's dates, both included. A missing date sets no limit."""
        return (self.valid_from or day) <= day <= (self.valid_to or day)

    def unit_price(self, stroke_mm: float) -> Decimal:
        """Return the unrounded price of one piece with this stroke, after the discount."""
        return (self.price + self.price_per_mm * Decimal(str(stroke_mm))) * (100 - self.discount) / 100


def cents(amount: Decimal) -> Decimal:
    """Round an amount of money to two decimals, with halves rounded up."""
    return amount.quantize(CENT, ROUND_HALF_UP)


def _price_key(part: Orderable) -> _PriceKey:
    """Return the key of a part's prices: an axis's code with **** and its stroke, or another part's code and 0."""
    return (part.pattern, part.stroke_mm) if isinstance(part, Axis) else (part.code, _ANY_STROKE)


class PriceListJson(TypedDict):
    """The price list in use. `made_up` marks example prices."""

    name: str
    currency: str | None
    made_up: bool


class PriceList:
    """A price list as it applies on one day, with its rows matched to the parts of one catalogue."""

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
        """Index the rows by part, for `day` or else for today.

        `made_up` marks example prices. `unread` holds remarks on what was skipped in reading the file.
        `file_name` is None for a list that comes from the database.
        """
        self.name = name
        self.file_name = file_name
        self.currency = currency
        self.made_up = made_up
        self.rows = tuple(rows)
        self.day = day or datetime.date.today()
        self.out_of_date = 0
        """The number of rows that are not valid on the day."""
        self.has_no_known_codes = True
        """Whether no row, valid or not, names a part of the catalogue."""
        self._unread = tuple(unread)
        self._makers = codes.makers
        self._current_rows: dict[_PriceKey, list[PriceRow]] = defaultdict(list)
        self._out_of_date_rows: dict[_PriceKey, list[PriceRow]] = defaultdict(list)
        self._listed_strokes: dict[str, set[float]] = defaultdict(set)
        for row in self.rows:
            self._index_row(row, codes.find_orderable(row.code))
        # A selection asks for the same few lines again and again.
        self.line_price = lru_cache(maxsize=4096)(self._line_price)
        self.cost_lower_bound = lru_cache(maxsize=8192)(self._cost_lower_bound)

    def _index_row(self, row: PriceRow, part: Orderable | None) -> None:
        """File a row under its part, as current or out of date. `part` is None if the catalogue lacks the code."""
        is_current = row.is_valid_on(self.day)
        if not is_current:
            self.out_of_date += 1
        if part is None:
            return
        self.has_no_known_codes = False
        index = self._current_rows if is_current else self._out_of_date_rows
        index[_price_key(part)].append(row)
        if is_current and isinstance(part, Axis) and part.stroke_mm:
            self._listed_strokes[part.pattern].add(part.stroke_mm)

    def renewed(self, codes: CodeBook, day: datetime.date) -> "PriceList":
        """Return a list with the same rows, indexed anew for another day or a changed catalogue."""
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
        """Return the warnings about this list that every output shows, such as that some rows are out of date."""
        remarks = [Message("prices.made_up", name=self.name, makers=self._makers)] if self.made_up else []
        if self.out_of_date:
            remarks.append(Message("prices.out_of_date", name=self.name, count=self.out_of_date, day=self.day))
        if self.has_no_known_codes:
            remarks.append(Message("prices.none_of_ours", name=self.name))
        return [*remarks, *self._unread]

    def unit_price(self, part: Orderable, quantity: int) -> Decimal | None:
        """Return the unrounded price of one piece when this many are ordered, or None if the list has none.

        A row for an axis's exact stroke wins over one for any stroke. The highest quantity break reached applies.
        """
        code, stroke_mm = _price_key(part)
        for key in ((code, stroke_mm), (code, _ANY_STROKE)):
            if reached := [row for row in self._current_rows.get(key, ()) if row.min_quantity <= quantity]:
                return max(reached, key=lambda row: row.min_quantity).unit_price(stroke_mm)
        return None

    def why_unpriced(self, part: Orderable, quantity: int) -> Message:
        """Say why `unit_price` has no price for this quantity of the part."""
        code, stroke_mm = _price_key(part)
        keys = ((code, stroke_mm), (code, _ANY_STROKE))
        current = [row for key in keys for row in self._current_rows.get(key, ())]
        out_of_date = [row for key in keys for row in self._out_of_date_rows.get(key, ())]
        if current:
            out_of_date = [row for row in out_of_date if row.min_quantity <= quantity]
        if ends := [row.valid_to for row in out_of_date if row.valid_to and row.valid_to < self.day]:
            return Message("uncompared.expired", name=self.name, day=max(ends))
        if starts := [row.valid_from for row in out_of_date if row.valid_from]:
            return Message("uncompared.not_yet_valid", name=self.name, day=min(starts))
        if current:
            min_quantity = min(row.min_quantity for row in current)
            return Message("uncompared.below_min_quantity", name=self.name, least=min_quantity)
        return Message("uncompared.not_in_list", name=self.name)

    def _line_price(self, part: Orderable, quantity: int) -> Decimal | None:
        """Return the total for this many pieces, rounded to cents, or None if the list has no price."""
        unit_price = self.unit_price(part, quantity)
        return None if unit_price is None else cents(unit_price * quantity)

    def _cost_lower_bound(self, part: Orderable, quantity: int, max_line_quantity: int) -> Decimal | None:
        """Return a lower bound on the cost of these pieces, or None if the list has no price.

        Other axes of a system may order the same part, so the line may reach a quantity break at any quantity up to
        `max_line_quantity`.
        """
        prices = (self.unit_price(part, line_quantity) for line_quantity in range(quantity, max_line_quantity + 1))
        lowest = min((price for price in prices if price is not None), default=None)
        return None if lowest is None else (lowest * quantity).quantize(CENT, ROUND_DOWN)

    def stock_strokes(self, axis: Axis) -> list[float]:
        """Return the strokes, in mm, that have a price of their own and are at least the axis's, cheapest first.

        The result is empty if the list can price a single such axis in any stroke.
        """
        if any(row.min_quantity <= 1 for row in self._current_rows.get((axis.pattern, _ANY_STROKE), ())):
            return []
        priced = []
        for stroke_mm in self._listed_strokes.get(axis.pattern, ()):
            if stroke_mm >= axis.stroke_mm:
                price = self.unit_price(axis._replace(stroke_mm=stroke_mm), 1)
                if price is not None:
                    priced.append((price, stroke_mm))
        return [stroke_mm for _, stroke_mm in sorted(priced)]

    @property
    def has_stock_strokes(self) -> bool:
        """Tell whether any current row prices an axis in one particular stroke."""
        return bool(self._listed_strokes)

    def about(self) -> PriceListJson:
        """Return the list's name, its currency and whether it is made up, for the JSON output."""
        return {"name": self.name, "currency": self.currency, "made_up": self.made_up}
