"""How many of each part a configuration needs, and what they weigh and cost."""

import math
from collections.abc import Iterable
from decimal import Decimal

from selector.application.duty import DEFAULT_SPAN_MM, Duty
from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.prices import PriceList
from selector.catalog.model.records import Accessory
from selector.loads.parts import DRIVE_SLOTS, Parts

Needs = list[tuple[Orderable, int]]
"""Parts, each with the number of packs to order."""


def mountings_needed(axis: Axis, span_mm: float | None) -> int:
    return math.ceil(axis.length_mm / (span_mm or DEFAULT_SPAN_MM) - 1e-9) + 1


def pieces_needed(parts: Parts, duty: Duty) -> dict[str, int]:
    """For each slot that is ordered, whether it is filled or not, in the order of a bill."""
    application, rails = duty.application, 2 if parts.support else 1
    return {
        **dict.fromkeys(("axis", "support", *DRIVE_SLOTS), 1),
        "mounting": rails * mountings_needed(parts.axis, duty.span_mm),
        "plate": rails,
        "holder": application.sensors or 1,
        "magnet": 1,
        "nut": application.slot_nuts.pieces if application.slot_nuts else 1,
        "ring": application.centring_rings or 1,
    }


def packs_needed(part: Orderable, pieces: int, duty: Duty) -> int:
    packs = math.ceil(pieces / part.pack) if isinstance(part, Accessory) else pieces
    return 2 * packs if duty.is_twin else packs


def needs_of(parts: Parts, duty: Duty) -> Needs:
    filled = ((getattr(parts, slot), pieces) for slot, pieces in pieces_needed(parts, duty).items())
    return [(part, packs_needed(part, pieces, duty)) for part, pieces in filled if part]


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
