"""The parts that may fill each slot of an axis, which are the domains of the solver's variables."""

from collections.abc import Collection, Iterable
from typing import Any

from selector.application.duty import Duty
from selector.catalog.model.axes import Axis
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.prices import PriceList
from selector.catalog.model.variants import Variant

Domains = dict[str, list[Any]]
"""The parts worth trying in each slot."""


def strokes_to_try(variant: Variant, duty: Duty, prices: PriceList | None) -> list[list[Axis]]:
    """List a variant's axes that cover a duty's travel: one list without shock absorbers, and one with if offered.

    Each has the price list's stock strokes, the cheapest first, and then the shortest stroke that is made.
    """
    needed = variant.stroke_for(duty.stroke_mm)
    found = []
    for shock_absorber in (False, True) if variant.shock_option == "offered" else (False,):
        axis = Axis(variant, needed, shock_absorber)
        stock = prices.stock_strokes(axis) if prices else []
        found.append([Axis(variant, stroke, shock_absorber) for stroke in dict.fromkeys([*stock, needed])])
    return found


def axis_to_explain(variant: Variant, duty: Duty) -> Axis:
    """Return the axis by which a variant's rejection is explained: made to measure, with the option asked for."""
    options = strokes_to_try(variant, duty, None)
    return options[-1 if duty.application.shock_absorber else 0][0]


def domains_for(axis: Axis, duty: Duty, catalogue: Catalogue) -> Domains:
    """Return the slots that this axis needs filled for this duty, each with the parts that the rules choose among."""
    application = duty.application
    variant = axis.variant
    domains = {}
    slots = variant.family.slots
    if "kit" in slots:
        domains["kit"] = parts_to_try(catalogue, "kits", variant)
    if application.motor:
        if "gearbox" in slots and not application.reduction:
            domains["gearbox"] = named_drives(application.gearbox, catalogue.gearboxes, catalogue)
        domains["motor"] = named_drives(application.motor, catalogue.motors, catalogue)
    if "mounting" in slots:
        domains["mounting"] = parts_to_try(catalogue, "mountings", variant)
    if application.carries:
        domains["plate"] = parts_to_try(catalogue, "plates", variant, style=("cylinder",))
    wanted = {
        "holder": application.sensors and "holder" in slots,
        "magnet": application.sensors and "magnet" in slots,
        "nut": application.slot_nuts,
        "ring": application.centring_rings,
    }
    return domains | {
        kind: parts_to_try(catalogue, "accessories", variant, kind=(kind,)) for kind in wanted if wanted[kind]
    }


def named_drives(code: str | None, parts: tuple[Any, ...], catalogue: Catalogue) -> list[Any]:
    """Return the motor or gearbox with this code, or all these `parts` if any will do."""
    return list(parts) if code is None or code == "any" else [catalogue.codes.part(code)]


def parts_to_try(catalogue: Catalogue, table: str, variant: Variant, **having: Collection[str]) -> list[Any]:
    """Return a catalogue table's parts that are made for a variant, and whose columns have the values in `having`.

    If there are none, return the nearest others, so that a rule can say why they do not fit.
    """

    def matching(parts: Iterable[Any]) -> list[Any]:
        return [part for part in parts if all(getattr(part, name) in values for name, values in having.items())]

    if own := matching(catalogue.parts_made_for(table, variant)):
        return own
    others = matching(getattr(catalogue, table))
    of_its_series = [part for part in others if part.series == variant.series]
    return of_its_series[:1] or [part for part in others if variant.size in getattr(part, "sizes", ())] or others[:1]
