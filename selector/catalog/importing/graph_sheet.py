"""Builds the graph sheet, in which a user enters points read off the makers' graphs that the catalogue lacks."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from selector.catalog.importing.graph_estimates import SCREW_CURVES, estimate_graph_value, graph_ceiling
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.families import Family
from selector.catalog.model.field_types import CURVE_UNITS
from selector.catalog.model.records import Kit
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.i18n.text import format_significant

if TYPE_CHECKING:  # every selection loads this module, and few need the readers of tables
    from selector.files.tables import Table
    from selector.files.writing import Value

GUIDANCE_COLUMNS = ("graph", "x_unit", "y_unit", "likely", "cautious", "where")
"""The columns of the sheet that only guide the user, and are not imported."""
STROKE_GRID_MM = 50
"""The step to which the strokes to be read are rounded."""

_HEADER = ("graph", "x", "x_unit", "y", "y_unit", "likely", "cautious", "load_n", "curve", "part", "where", "source")
_CURVE_BY_RULE = {
    "critical_speed": "critical_speed",
    "buckling": "buckling",
    "belt_force": "belt_force",
    "deflection": "deflection",
    "kit_peak_torque": "kit_torque",
    "kit_rms_torque": "kit_torque",
}
_DRIVES_BY_CURVE = {
    "critical_speed": ("screw",),
    "buckling": ("screw",),
    "belt_force": ("belt",),
    "deflection": ("screw", "belt", "none"),
    "kit_torque": ("screw", "belt"),
}
_INSTRUCTIONS_BY_CURVE = {"deflection": "admin_graphs.where_deflection", "kit_torque": "admin_graphs.where_kit_torque"}

# A straight line between lengths in this ratio lies at most 3 % above a limit that falls with the length squared.
_LENGTH_RATIO = 1.22
_SHARES_OF_LONGEST_STROKE = (0.25, 0.5, 1)
_SHARES_OF_TOP_SPEED = (0, 1 / 6, 1 / 3, 2 / 3, 1)
_KIT_SPEEDS_RPM = (500, 1500, 3000, 4500, 6000)
_DEFAULT_TOP_SPEED_M_S = 3
_DEFAULT_TOP_SPEED_RPM = 3000
_MAX_SOURCE_LENGTH = 300  # the limit of the column `source`


class _MissingGraph(NamedTuple):
    """One graph in a maker's documents, which may serve several parts."""

    family: Family
    curve: str
    location: str
    """The text that tells the user where to find the graph."""
    size: int | str
    lead_mm: float | None
    """The screw's lead, or None if all leads of the size share the graph."""


class _PartWithoutCurve(NamedTuple):
    """An axis or a kit that lacks a curve, with that axis itself or one that the kit is for."""

    part: Variant | Kit
    variant: Variant


def is_graph_sheet(table: "Table") -> bool:
    """Tell whether a table is a graph sheet, which is the only kind with the column `likely`."""
    return "likely" in table.units


def has_graph(family: Family, rule_id: str) -> bool:
    """Tell whether the family's maker publishes this rule's limit as a graph that the graph sheet can take."""
    return rule_id in _CURVE_BY_RULE and any(rule_id in rule_ids for rule_ids in family.look_up.values())


def graph_sheet(catalogue: Catalogue) -> "list[list[Value]]":
    """Return the cells of the graph sheet: the header, and a row for each point to be read off a missing graph."""
    rows: list[list[Value]] = [list(_HEADER)]
    for graph, parts in _missing_graphs(catalogue).items():
        rows += _rows_for_graph(catalogue, graph, parts)
    return rows


def _missing_graphs(catalogue: Catalogue) -> dict[_MissingGraph, list[_PartWithoutCurve]]:
    """Return the graphs that the families refer to and the catalogue lacks, each with the parts that need it."""
    parts_by_graph = defaultdict(list)
    for family in catalogue.families.values():
        for curve, location in _graph_locations(family).items():
            depends_on_lead = curve in SCREW_CURVES and curve not in family.graph_for_each_size
            for lacking in _parts_without_curve(catalogue, family, curve):
                lead_mm = lacking.variant.lead_mm if depends_on_lead else None
                graph = _MissingGraph(family, curve, location, lacking.variant.size_name, lead_mm)
                parts_by_graph[graph].append(lacking)
    return parts_by_graph


def _graph_locations(family: Family) -> dict[str, str]:
    """Return, by the name of the curve, the text that says where the family's maker publishes its graph."""
    locations = {}
    for location, rule_ids in family.look_up.items():
        for rule_id in rule_ids:
            if rule_id in _CURVE_BY_RULE:
                locations[_CURVE_BY_RULE[rule_id]] = location
    return locations


def _parts_without_curve(catalogue: Catalogue, family: Family, curve: str) -> Iterator[_PartWithoutCurve]:
    """Yield the family's axes that lack this curve or, for "kit_torque", their kits with neither curve nor rating."""
    for variant in catalogue.axes:
        if variant.family is not family or variant.drive not in _DRIVES_BY_CURVE[curve]:
            continue
        parts: list[Variant | Kit] = [variant]
        if curve == "kit_torque":
            parts = [kit for kit in catalogue.parts_made_for("kits", variant) if kit.peak_torque_nm is None]
        for part in parts:
            # A kit's power curve serves in place of its torque curve.
            if not catalogue.curves_for(part.code, curve) and not catalogue.curves_for(part.code, "kit_power"):
                yield _PartWithoutCurve(part, variant)


def _rows_for_graph(
    catalogue: Catalogue, graph: _MissingGraph, parts: list[_PartWithoutCurve]
) -> "Iterator[list[Value]]":
    """Yield a row of the sheet for each point to be read off one graph, with y left empty for the user."""
    curve = graph.curve
    variants = [lacking.variant for lacking in parts]
    representative = _representative_variant(variants, curve)
    x_unit, y_unit = CURVE_UNITS[curve]
    title = Message(
        "admin_graphs.of_lead" if graph.lead_mm else "admin_graphs.of_size",
        what=Message(f"admin_graphs.{curve}"),
        size=graph.size,
        lead=graph.lead_mm,
    )
    codes = "; ".join(dict.fromkeys(lacking.part.code for lacking in parts))
    instructions = Message(_INSTRUCTIONS_BY_CURVE.get(curve, "admin_graphs.where"), where=graph.location)
    source = Message("admin_graphs.source", where=graph.location)[:_MAX_SOURCE_LENGTH]
    for x in _x_values_to_read(catalogue, curve, variants):
        likely, cautious = _estimate_cells(catalogue, representative, curve, x)
        yield [title, round(x, 2), x_unit, None, y_unit, likely, cautious, None, curve, codes, instructions, source]


def _estimate_cells(catalogue: Catalogue, variant: Variant, curve: str, x: float) -> list[float | None]:
    """Return the likely and cautious y at x, capped at the graph's ceiling and rounded. Both are None if unknown."""
    estimate = estimate_graph_value(catalogue, variant, curve, x)
    if estimate is None:
        return [None, None]
    ceiling = graph_ceiling(variant, curve)
    return [float(format_significant(min(y, ceiling), 3)) for y in estimate]


def _representative_variant(variants: list[Variant], curve: str) -> Variant:
    """Choose the axis whose estimates stand for a shared graph, by the highest ceiling and then longest carriage."""
    return max(variants, key=lambda variant: (graph_ceiling(variant, curve), variant.carriage_length_mm))


def _x_values_to_read(catalogue: Catalogue, curve: str, variants: list[Variant]) -> list[float]:
    """Return the rising values of x, in the graph's unit, at which to read a graph that these axes share."""
    longest_mm = max(variant.stroke_range_mm[1] for variant in variants)
    if curve in SCREW_CURVES:
        return _strokes_to_read(catalogue, _representative_variant(variants, curve), curve, longest_mm)
    if curve == "deflection":
        return [longest_mm * share for share in _SHARES_OF_LONGEST_STROKE]
    if curve == "belt_force":
        top_speed_m_s = max(variant.max_speed_m_s or _DEFAULT_TOP_SPEED_M_S for variant in variants)
        return [top_speed_m_s * share for share in _SHARES_OF_TOP_SPEED]
    top_rpm = max(variant.max_speed_rpm or _DEFAULT_TOP_SPEED_RPM for variant in variants)
    return [rpm for rpm in _KIT_SPEEDS_RPM if rpm <= top_rpm]


def _strokes_to_read(catalogue: Catalogue, variant: Variant, curve: str, longest_mm: float) -> list[float]:
    """Return the strokes in mm, shortest first, at which to read a screw's graph of critical speed or buckling.

    They run from the longest down to the first at which even the cautious estimate reaches the graph's ceiling,
    or else to the last that is above zero.
    """
    strokes = [longest_mm]
    while 0 < (shorter_mm := _next_shorter_stroke_mm(variant, strokes[-1])) < strokes[-1]:
        estimate = estimate_graph_value(catalogue, variant, curve, strokes[-1])
        if len(strokes) > 1 and estimate and estimate.cautious >= graph_ceiling(variant, curve):
            break
        strokes.append(shorter_mm)
    return strokes[::-1]


def _next_shorter_stroke_mm(variant: Variant, stroke_mm: float) -> float:
    """Return the stroke at which the screw's free length is shorter by `_LENGTH_RATIO`, rounded up to the grid."""
    half_carriage_mm = variant.carriage_length_mm / 2
    shorter_mm = (stroke_mm + half_carriage_mm) / _LENGTH_RATIO - half_carriage_mm
    return math.ceil(shorter_mm / STROKE_GRID_MM) * STROKE_GRID_MM
