"""Bills of materials."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from selector.application.duty import DEFAULT_SPAN_MM, Duty
from selector.catalog.codes import Axis, Orderable
from selector.catalog.prices import PriceList, cents
from selector.loads.parts import Parts

Needs = list[tuple[Orderable, int]]
"""Parts, each with the number of packs to order."""


class Line(NamedTuple):
    code: str
    description: str
    quantity: int
    mass_kg: float | None
    """Of the whole line. None where the datasheets give none."""
    unit_price: Decimal | None
    price: Decimal | None

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"unit_price": as_text(self.unit_price), "price": as_text(self.price)}


def as_text(amount: Decimal | None) -> str | None:
    return None if amount is None else f"{amount:f}"


def as_typed(needs: Needs) -> list[str]:
    """`AM-5E-65-0400`, `4 x BGS-5E-M6`."""
    return [part.code if count == 1 else f"{count} x {part.code}" for part, count in needs]


def mountings_needed(axis: Axis, span_mm: float | None) -> int:
    return math.ceil(axis.length_mm / (span_mm or DEFAULT_SPAN_MM) - 1e-9) + 1


def needs_of(parts: Parts, duty: Duty) -> Needs:
    application = duty.application
    rails = 2 if parts.support else 1
    needs: Needs = [(part, 1) for part in (parts.axis, parts.support, parts.kit, parts.gearbox, parts.motor) if part]
    if parts.mounting:
        needs.append((parts.mounting, rails * mountings_needed(parts.axis, duty.span_mm)))
    if parts.plate:
        needs.append((parts.plate, rails))
    if parts.holder or parts.magnet or parts.nut or parts.ring:
        nuts = application.slot_nuts.pieces if application.slot_nuts else None
        pieces = (
            (parts.holder, application.sensors),
            (parts.magnet, 1),
            (parts.nut, nuts),
            (parts.ring, application.centring_rings),
        )
        needs += [(part, math.ceil((count or 1) / part.pack)) for part, count in pieces if part]
    return needs


def merged(needs: Iterable[tuple[Orderable, int]]) -> Needs:
    total: dict[Orderable, int] = {}
    for part, quantity in needs:
        total[part] = total.get(part, 0) + quantity
    return list(total.items())


def total_mass_kg(needs: Needs) -> float:
    return sum([(part.mass_kg or 0) * quantity for part, quantity in needs])


def total_price(needs: Needs, prices: PriceList | None) -> Decimal | None:
    """None unless every line has a price: a missing one is never taken as free."""
    if prices is None:
        return None
    return sum_known(prices.line_price(part.code, quantity) for part, quantity in needs)


def sum_known(amounts: Iterable[Decimal | None]) -> Decimal | None:
    total = Decimal("0.00")
    for amount in amounts:
        if amount is None:
            return None
        total += amount
    return total


def lines_of(needs: Needs, prices: PriceList | None) -> list[Line]:
    lines = []
    for part, quantity in needs:
        unit = prices.unit_price(part.code, quantity) if prices else None
        mass = None if part.mass_kg is None else part.mass_kg * quantity
        price = None if unit is None else cents(unit * quantity)
        lines.append(Line(part.code, part.description, quantity, mass, None if unit is None else exact(unit), price))
    return lines


def exact(amount: Decimal) -> Decimal:
    """In cents, or with all its decimals where a discount leaves more, so that quantity times it is the line."""
    return cents(amount) if amount == cents(amount) else amount.normalize()
