"""Expands a table of stock strokes, for axes that are made in certain strokes only and not to the millimetre."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from selector.catalog.model.field_types import int_if_whole

if TYPE_CHECKING:
    from selector.catalog.model.records import StockStrokes
    from selector.catalog.model.variants import Variant

MAX_STEPS = 2000
"""The most steps that one row of strokes may have."""
_ROUNDING_ALLOWANCE = 1e-9
_STROKE_DECIMALS = 3


class StockItem(NamedTuple):
    """One stroke in which an axis is made, with the figures that the maker lists for it."""

    stroke_mm: float
    in_code: str
    """The text that replaces **** in the order code."""
    length_mm: float | None
    mass_kg: float | None
    max_speed_m_s: float | None
    source: str
    speed_ceiling_m_s: float | None = None
    """The top speed of the next shorter stroke, as an upper bound. It is set only if this stroke's is unknown."""


def count_steps(row: "StockStrokes") -> int:
    """Return how many whole steps lie between a row's first and last stroke, which is 0 for a single stroke."""
    if not (row.up_to_mm and row.step_mm):
        return 0
    return int((row.up_to_mm - row.stroke_mm) / row.step_mm + _ROUNDING_ALLOWANCE)


def expand_stock_strokes(variant: "Variant", rows: Iterable["StockStrokes"]) -> dict[float, StockItem]:
    """Return the stock items that the rows describe, by stroke in mm, shortest first.

    Strokes outside the variant's own range are left out. One without a top speed takes that of the next longer one.
    """
    longest_first = []
    speed_m_s = None
    for stroke_mm, row in sorted(_rows_by_stroke(rows).items(), reverse=True):
        speed_m_s = row.max_speed_m_s or speed_m_s  # a longer screw's speed is safe for a shorter one
        if (variant.min_stroke_mm or stroke_mm) <= stroke_mm <= (variant.max_stroke_mm or stroke_mm):
            in_code = variant.code_pattern.format_stroke(row.in_code or stroke_mm)
            longest_first.append(StockItem(stroke_mm, in_code, row.length_mm, row.mass_kg, speed_m_s, row.source))
    return {item.stroke_mm: item for item in _add_speed_ceilings(reversed(longest_first))}


def _rows_by_stroke(rows: Iterable["StockStrokes"]) -> dict[float, "StockStrokes"]:
    """Map each stroke in mm to the row that lists it. A stroke's own row says more than a row of steps, and wins."""
    by_stroke = {}
    for row in sorted(rows, key=lambda row: row.step_mm is None):
        for step in range(count_steps(row) + 1):
            stroke_mm = round(row.stroke_mm + step * (row.step_mm or 0), _STROKE_DECIMALS)
            by_stroke[int_if_whole(stroke_mm)] = row
    return by_stroke


def _add_speed_ceilings(shortest_first: Iterable[StockItem]) -> Iterator[StockItem]:
    """Yield the items, giving each that has no top speed the last known one before it as an upper bound."""
    ceiling = None
    for item in shortest_first:
        ceiling = item.max_speed_m_s or ceiling
        yield item if item.max_speed_m_s else item._replace(speed_ceiling_m_s=ceiling)
