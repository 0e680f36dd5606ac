"""The makers' graphs that the catalogue lacks, as a sheet in which to enter points read off them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from selector.catalog.model import estimates
from selector.catalog.model.axes import Axis
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.families import Family
from selector.catalog.model.field_types import CURVE_UNITS
from selector.catalog.model.records import CurvePoint, Kit
from selector.catalog.model.variants import Variant
from selector.files.tables import Table
from selector.files.writing import Value
from selector.i18n.messages import Message
from selector.i18n.text import digits
from selector.mechanics import beams, drive
from selector.mechanics.life import interpolate
from selector.mechanics.motion import GRAVITY_M_S2

SHEET_COLUMNS = ("graph", "x_unit", "y_unit", "likely", "cautious", "where")
_HEADER = ("graph", "x", "x_unit", "y", "y_unit", "likely", "cautious", "load_n", "curve", "part", "where", "source")
_CURVE_FOR_RULE = {
    "critical_speed": "critical_speed", "buckling": "buckling", "belt_force": "belt_force", "deflection": "deflection",
    "kit_peak_torque": "kit_torque", "kit_rms_torque": "kit_torque",
}  # fmt: skip
# A straight line between points this far apart lies at most 3 % above a limit that falls with the length squared.
_NEXT_LENGTH = 1.22
_GRID_MM = 50
_HOW_TO_READ = {"deflection": "admin_graphs.where_deflection", "kit_torque": "admin_graphs.where_kit_torque"}
# How many times our figure a real one may be, either way. The nearest other units are 3.3 (ft/s) and 4.4 (lbf).
_OFF_BY = {"critical_speed": 2, "buckling": 3, "belt_force": 3, "deflection": 10}

Owner = Variant | Kit


class _Graph(NamedTuple):
    family: Family
    curve: str
    where: str
    size: int | str
    lead_mm: float | None


def is_graph_sheet(table: Table) -> bool:
    return "likely" in table.units


def has_graph(family: Family, rule_id: str) -> bool:
    return rule_id in _CURVE_FOR_RULE and any(rule_id in ids for ids in family.look_up.values())


def _lacking(catalogue: Catalogue, family: Family, curve: str) -> Iterator[tuple[Owner, Variant]]:
    """The parts without this curve, each with an axis that it is for."""
    drives = {"belt_force": ("belt",), "deflection": ("screw", "belt", "none"), "kit_torque": ("screw", "belt")}
    for variant in catalogue.axes:
        if variant.family is family and variant.drive in drives.get(curve, ("screw",)):
            kits = (each for each in catalogue.made_for("kits", variant) if each.peak_torque_nm is None)
            for owner in kits if curve == "kit_torque" else [variant]:
                if not catalogue.curves_for(owner.code, curve) and not catalogue.curves_for(owner.code, "kit_power"):
                    yield owner, variant


def _missing_graphs(catalogue: Catalogue) -> dict[_Graph, list[tuple[Owner, Variant]]]:
    found = defaultdict(list)
    for family in catalogue.families.values():
        curves = {_CURVE_FOR_RULE.get(rule): where for where, rules in family.look_up.items() for rule in rules}
        for curve, where in curves.items():
            goes_by_lead = curve in ("critical_speed", "buckling") and curve not in family.graph_for_each_size
            for owner, variant in _lacking(catalogue, family, curve) if curve else ():
                graph = _Graph(family, curve or "", where, variant.size_name, variant.lead_mm if goes_by_lead else None)
                found[graph].append((owner, variant))
    return found


def _estimate(
    catalogue: Catalogue, variant: Variant, curve: str, x: float, load_n: float = 0
) -> estimates.Range | None:
    """In the graph's unit, and with no regard to the axis's other limits."""
    if curve == "buckling":
        return estimates.buckling_load_n(Axis(variant, x))
    if curve == "critical_speed" and (rpm := estimates.critical_speed_rpm(Axis(variant, x))):
        return estimates.Range._make(each / drive.rpm(speed_m_s=1, radius_m=variant.radius_m) for each in rpm)
    if curve == "belt_force" and variant.belt_width_mm:
        for teeth in catalogue.curves_for(variant.belt or "", "tooth_force"):
            per_tooth = interpolate(teeth.points, drive.rpm(speed_m_s=x, radius_m=variant.radius_m))
            force = drive.belt_force_n(tooth_force_n_cm=per_tooth, width_mm=variant.belt_width_mm)
            return estimates.Range(force, force)
    if curve == "deflection" and variant.iy_mm4 and load_n:
        weight = variant.profile_kg_m * GRAVITY_M_S2 / 1000
        sag = beams.span_deflection_mm(
            force_n=load_n, moment_nm=0, line_load_n_mm=weight, length_mm=x, inertia_mm4=variant.iy_mm4
        )
        return estimates.Range(sag, sag)
    return None


def _ceiling(variant: Variant, curve: str) -> float:
    """Where a maker's graph levels off."""
    limits = {"critical_speed": variant.max_speed_m_s, "buckling": variant.static_load_n or variant.fx_n}
    return limits.get(curve) or math.inf


def _strokes_to_read(catalogue: Catalogue, variant: Variant, curve: str, longest: float) -> list[float]:
    """From the longest down to the first at which even our cautious figure is no limit."""
    strokes, beside = [longest], variant.carriage_length_mm / 2
    while (stroke := math.ceil(((strokes[-1] + beside) / _NEXT_LENGTH - beside) / _GRID_MM) * _GRID_MM) < strokes[-1]:
        estimate = _estimate(catalogue, variant, curve, strokes[-1])
        if len(strokes) > 1 and estimate and estimate.cautious >= _ceiling(variant, curve):
            break
        strokes.append(stroke)
    return strokes[::-1]


def _places_to_read(catalogue: Catalogue, curve: str, variants: list[Variant]) -> list[float]:
    longest = max(each.stroke_range_mm[1] for each in variants)
    if curve in ("critical_speed", "buckling"):
        return _strokes_to_read(catalogue, _governing(variants, curve), curve, longest)
    if curve == "deflection":
        return [longest * share for share in (0.25, 0.5, 1)]
    if curve == "belt_force":
        return [max(each.max_speed_m_s or 3 for each in variants) * share for share in (0, 1 / 6, 1 / 3, 2 / 3, 1)]
    top_rpm = max(each.max_speed_rpm or 3000 for each in variants)
    return [rpm for rpm in (500, 1500, 3000, 4500, 6000) if rpm <= top_rpm]


def _governing(variants: list[Variant], curve: str) -> Variant:
    return max(variants, key=lambda each: (_ceiling(each, curve), each.carriage_length_mm))


def graph_sheet(catalogue: Catalogue) -> list[list[Value]]:
    """The header, and a row for each point to read."""
    rows: list[list[Value]] = [list(_HEADER)]
    for graph, members in _missing_graphs(catalogue).items():
        curve, variants = graph.curve, [variant for _, variant in members]
        variant, (x_unit, y_unit) = _governing(variants, curve), CURVE_UNITS[curve]
        said = "admin_graphs.of_lead" if graph.lead_mm else "admin_graphs.of_size"
        name = Message(said, what=Message(f"admin_graphs.{curve}"), size=graph.size, lead=graph.lead_mm)
        parts = "; ".join(dict.fromkeys(owner.code for owner, _ in members))
        where = Message(
            _HOW_TO_READ.get(curve, "admin_graphs.where"),
            where=graph.where,
        )
        source = Message("admin_graphs.source", where=graph.where)[:300]
        for x in _places_to_read(catalogue, curve, variants):
            estimate = _estimate(catalogue, variant, curve, x)
            ours = (
                [float(digits(min(each, _ceiling(variant, curve)), 3)) for each in estimate] if estimate else [None] * 2
            )
            rows.append([name, round(x, 2), x_unit, None, y_unit, *ours, None, curve, parts, where, source])
    return rows


def implausible(catalogue: Catalogue, point: CurvePoint) -> Message | None:
    """A figure so far from ours that it is most likely in another unit."""
    least, most = _plausible(catalogue, point)
    if least <= point.y <= most:
        return None
    x_unit, y_unit = CURVE_UNITS[point.curve]
    figures = {"x": point.x, "y": point.y, "least": float(digits(least, 2)), "most": float(digits(most, 2))}
    return Message("admin_graphs.other_unit", x_unit=x_unit, y_unit=y_unit, **figures)


def _plausible(catalogue: Catalogue, point: CurvePoint) -> tuple[float, float]:
    owner = catalogue.codes.part(point.part)
    if isinstance(owner, Kit):
        # No kit is made for much more, or much less, than the shafts that it drives.
        shafts = [each.shaft_torque_nm or 0 for each in catalogue.axes if owner in catalogue.made_for("kits", each)]
        usual = max(shafts, default=0)
        if point.curve == "kit_power":
            usual *= point.x * math.tau / 60
        return (usual / 30, usual * 10) if usual else (0, math.inf)
    estimate = _estimate(catalogue, owner, point.curve, point.x, point.load_n) if isinstance(owner, Variant) else None
    if not estimate or not isinstance(owner, Variant):
        return 0, math.inf
    ceiling, times = _ceiling(owner, point.curve), _OFF_BY[point.curve]
    likely = min(estimate.likely, ceiling) if point.curve == "critical_speed" else estimate.likely
    return min(estimate.cautious, ceiling) / times, likely * times


def wide_gaps(points: Iterable[CurvePoint]) -> Iterator[Message]:
    """Where rows were left empty, so that the straight line between the others may lie well above the graph."""
    lengths, gaps = defaultdict(list), dict[tuple[str, float, float], str]()
    for point in (each for each in points if each.curve in ("critical_speed", "buckling")):
        lengths[point.part, point.curve].append(point.x)
    for (part, curve), each in lengths.items():
        for near, far in pairwise(sorted(each)):
            if far > near * 1.5 + _GRID_MM:
                gaps.setdefault((curve, near, far), part)
    return (
        Message("admin_graphs.gap", curve=curve, part=part, near=near, far=far)
        for (curve, near, far), part in gaps.items()
    )
