"""The strokes in which an axis is made, where it is not cut to the millimetre."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from selector.catalog.model.field_types import whole_if_it_is

if TYPE_CHECKING:
    from selector.catalog.model.records import StockStrokes
    from selector.catalog.model.variants import Variant

MOST_STEPS = 2000


class Stock(NamedTuple):
    """One stroke, with those of its figures that the maker lists."""

    stroke_mm: float
    in_code: str
    length_mm: float | None
    mass_kg: float | None
    max_speed_m_s: float | None
    source: str
    speed_ceiling_m_s: float | None = None
    """Where no speed is known for this stroke, that of the next shorter one, which it cannot exceed."""


def steps_in(row: "StockStrokes") -> int:
    return int((row.up_to_mm - row.stroke_mm) / row.step_mm + 1e-9) if row.up_to_mm and row.step_mm else 0


def stock_of(variant: "Variant", rows: Iterable["StockStrokes"]) -> dict[float, Stock]:
    """By stroke, the shortest first. Steps end where the axis's own range does."""
    strokes = {
        whole_if_it_is(round(row.stroke_mm + step * (row.step_mm or 0), 3)): row
        for row in sorted(rows, key=lambda row: row.step_mm is None)  # a stroke's own row says more than a step
        for step in range(steps_in(row) + 1)
    }
    found, speed = [], None
    for stroke, row in sorted(strokes.items(), reverse=True):
        speed = row.max_speed_m_s or speed  # a longer screw's is safe for a shorter one
        if (variant.min_stroke_mm or stroke) <= stroke <= (variant.max_stroke_mm or stroke):
            in_code = variant.code_pattern.stroke_written(row.in_code or stroke)
            found.append(Stock(stroke, in_code, row.length_mm, row.mass_kg, speed, row.source))
    return {stock.stroke_mm: stock for stock in _with_speed_ceilings(reversed(found))}


def _with_speed_ceilings(shortest_first: Iterable[Stock]) -> Iterator[Stock]:
    """Give each stroke that has no top speed the last one before it as an upper limit."""
    ceiling = None
    for stock in shortest_first:
        ceiling = stock.max_speed_m_s or ceiling
        yield stock if stock.max_speed_m_s else stock._replace(speed_ceiling_m_s=ceiling)
