"""How many of each part a configuration needs, and what they weigh and cost."""

import math
from collections.abc import Iterable
from decimal import Decimal

from selector.application.duty import DEFAULT_SPAN_MM, Duty
from selector.catalog.axes import Axis, Orderable
from selector.catalog.prices import PriceList
from selector.loads.parts import Parts

Needs = list[tuple[Orderable, int]]
"""Parts, each with the number of packs to order."""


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
    return [(part, 2 * quantity) for part, quantity in needs] if duty.is_twin else needs


def added_up(needs: Iterable[tuple[Orderable, int]]) -> Needs:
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
    return sum_known(prices.line_price(part, quantity) for part, quantity in needs)


def sum_known(amounts: Iterable[Decimal | None]) -> Decimal | None:
    total = Decimal("0.00")
    for amount in amounts:
        if amount is None:
            return None
        total += amount
    return total
