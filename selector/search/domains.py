"""What may fill each slot of an axis: the domains of the solver's variables."""

import math
from typing import Any

from selector.application.duty import Duty
from selector.catalog.codes import Axis, code_key
from selector.catalog.prices import PriceList
from selector.catalog.records import Variant
from selector.catalog.snapshot import Catalogue

Domains = dict[str, list[Any]]


def strokes_to_try(variant: Variant, duty: Duty, prices: PriceList | None) -> list[list[Axis]]:
    """For the plain axis and for its SA option: the stock strokes, cheapest first, then the stroke made to measure."""
    needed = max(math.ceil(duty.cycle.travel_mm - 1e-9), variant.min_stroke_mm)
    found = []
    for shock_absorber in (False, True) if variant.shock_option == "offered" else (False,):
        axis = Axis(variant, needed, shock_absorber)
        stock = prices.stock_strokes(axis.pattern, needed) if prices else []
        strokes = [*(stroke for stroke in stock if stroke <= variant.max_stroke_mm), needed]
        found.append([Axis(variant, stroke, shock_absorber) for stroke in dict.fromkeys(strokes)])
    return found


def domains_for(axis: Axis, duty: Duty, catalogue: Catalogue) -> Domains:
    """The slots that this axis needs filled for this duty, each with its candidates. The rules do the choosing."""
    application, is_belt = duty.application, axis.variant.drive == "belt"
    domains = {"kit": candidates(catalogue, "kits", axis)}
    if application.motor:
        if is_belt:
            domains["gearbox"] = _named(application.gearbox, catalogue.gearboxes, catalogue)
        domains["motor"] = _named(application.motor, catalogue.motors, catalogue)
    if not is_belt:
        domains["mounting"] = candidates(catalogue, "mountings", axis)
    if application.carries:
        domains["plate"] = candidates(catalogue, "plates", axis, style="cylinder")
    # Series 5E takes its sensors in grooves of its own.
    wanted = {
        "holder": application.sensors and is_belt,
        "magnet": application.sensors and is_belt,
        "nut": application.slot_nuts,
        "ring": application.centring_rings,
    }
    return domains | {kind: candidates(catalogue, "accessories", axis, kind=kind) for kind in wanted if wanted[kind]}


def _named(code: str | None, parts: tuple[Any, ...], catalogue: Catalogue) -> list[Any]:
    return list(parts) if code is None or code == "any" else [catalogue.by_key[code_key(code)]]


def candidates(catalogue: Catalogue, table: str, axis: Axis, **having: str) -> list[Any]:
    """Those of the axis's size. Failing any, one of another, so that a rule can say why it does not fit."""

    def matching(parts: list[Any]) -> list[Any]:
        return [part for part in parts if all(getattr(part, name) == value for name, value in having.items())]

    sized = catalogue.for_size(table, axis.variant.size)
    return (matching(sized) if having else sized) or matching(getattr(catalogue, table))[:1]
