"""How many of each part a configuration needs, and what they weigh and cost."""

import math
from collections.abc import Iterable
from decimal import Decimal

from selector.application.duty import DEFAULT_SPAN_MM, Duty
from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.prices import PriceList
from selector.catalog.model.records import Accessory
from selector.loads.parts import DRIVE_SLOTS, Parts

PartCounts = list[tuple[Orderable, int]]
"""Parts, each with the number of packs to order."""


def mountings_needed(axis: Axis, span_mm: float | None) -> int:
    """Return how many mountings hold an axis: one at each end, and no more than this span, or the default, apart."""
    return math.ceil(axis.length_mm / (span_mm or DEFAULT_SPAN_MM) - 1e-9) + 1


def pieces_needed(parts: Parts, duty: Duty) -> dict[str, int]:
    """Return the number of pieces for each slot that can be ordered, filled or not, in the order of a bill."""
    application = duty.application
    rails = 2 if parts.support else 1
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
    """Return how many packs of a part give this many pieces, for both axes if the duty is a twin's."""
    packs = math.ceil(pieces / part.pack) if isinstance(part, Accessory) else pieces
    return 2 * packs if duty.is_twin else packs


def count_parts(parts: Parts, duty: Duty) -> PartCounts:
    """Return one axis's parts, each with the number of packs to order."""
    filled = ((getattr(parts, slot), pieces) for slot, pieces in pieces_needed(parts, duty).items())
    return [(part, packs_needed(part, pieces, duty)) for part, pieces in filled if part]


def merge_counts(counts: Iterable[tuple[Orderable, int]]) -> PartCounts:
    """Add up the quantities of equal parts."""
    total: dict[Orderable, int] = {}
    for part, quantity in counts:
        total[part] = total.get(part, 0) + quantity
    return list(total.items())


def total_mass_kg(counts: PartCounts) -> float:
    """Return the mass of these parts. One whose mass is not published counts as 0."""
    return sum([(part.mass_kg or 0) * quantity for part, quantity in counts])


def total_price(counts: PartCounts, prices: PriceList | None) -> Decimal | None:
    """Return the price of these parts, or None unless every one has a price. A missing one is never taken as free."""
    if prices is None:
        return None
    return sum_if_all_known(prices.line_price(part, quantity) for part, quantity in counts)


def sum_if_all_known(amounts: Iterable[Decimal | None]) -> Decimal | None:
    """Add up amounts of money, or return None if any of them is None."""
    total = Decimal("0.00")
    for amount in amounts:
        if amount is None:
            return None
        total += amount
    return total
