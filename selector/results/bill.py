"""The lines of a bill of materials."""

from decimal import Decimal
from typing import Any, NamedTuple

from selector.catalog.model.prices import PriceList, cents
from selector.i18n.messages import plain_data
from selector.search.needs import Needs


class Line(NamedTuple):
    code: str
    description: str
    quantity: int
    mass_kg: float | None
    """Of the whole line. None where the datasheets give none."""
    unit_price: Decimal | None
    price: Decimal | None

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {
            "description": plain_data(self.description),
            "unit_price": as_text(self.unit_price),
            "price": as_text(self.price),
        }


def as_text(amount: Decimal | None) -> str | None:
    return None if amount is None else f"{amount:f}"


def as_order(needs: Needs) -> list[str]:
    """`KIT`, `4 x CLAMP`."""
    return [part.code if count == 1 else f"{count} x {part.code}" for part, count in needs]


def lines_of(needs: Needs, prices: PriceList | None) -> list[Line]:
    lines = []
    for part, quantity in needs:
        unit = prices.unit_price(part, quantity) if prices else None
        mass = None if part.mass_kg is None else part.mass_kg * quantity
        price = None if unit is None else cents(unit * quantity)
        lines.append(Line(part.code, part.description, quantity, mass, None if unit is None else exact(unit), price))
    return lines


def exact(amount: Decimal) -> Decimal:
    """In cents, or with all its decimals where a discount leaves more, so that quantity times it is the line."""
    return cents(amount) if amount == cents(amount) else amount.normalize()
