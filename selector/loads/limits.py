"""Lives and limits that come from a formula of ours or, where a user has entered one, from a graph."""

import math
from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from selector.catalog.model import estimates
from selector.catalog.model.catalogue import Curve
from selector.catalog.model.records import Kit
from selector.i18n.messages import Message
from selector.loads.axis_loads import AxisLoads
from selector.loads.drive_train import shaft
from selector.loads.load_case import LoadCase
from selector.mechanics import beams, drive, life
from selector.mechanics.loads import Loads
from selector.mechanics.numbers import Numbers, Truths, larger, objects


class Figure(NamedTuple):
    """A number or an array of them, and what qualifies it."""

    value: Numbers
    curve: Any = None
    """The graph that it was read off."""
    is_partial: Truths = False
    """Whether it is only a bound, as when a load has no rating. It can then fail a rule, and never pass one."""
    cautious: Numbers | None = None
    """Where the value is only the likely one."""
    origin: tuple[str, str] | None = None
    """A basis and a source that take the place of the rule's."""


def _limit(case: LoadCase, curve_name: str, x: float, estimate: Figure | None, scale: float = 1) -> Figure | None:
    """The curve where it reaches. Beyond, our estimate, but never more than the curve ends with."""
    for curve in case.situation.catalogue.curves_for(case.variant.code, curve_name):
        read = life.interpolate(curve.points, x) * scale
        if x <= curve.points[-1][0] or (estimate is not None and read < estimate.value):
            return Figure(read, curve, cautious=estimate.cautious if estimate and x > curve.points[-1][0] else None)
    return estimate


def _on_guide(case: LoadCase, ratings: Loads, figure: Callable[[AxisLoads], Numbers], acting: str) -> Figure:
    """A figure that rests on these ratings. `acting` names the loads that it is about."""
    loads, is_unrated = case.loads, False
    for load, rating in zip(getattr(loads, acting), ratings, strict=True) if math.inf in ratings else ():
        is_unrated |= (load > 0) & math.isinf(rating)
    return Figure(figure(loads), None, is_unrated, figure(loads.cautious) if loads.cautious else None)


def guide_life_km(case: LoadCase) -> Figure | None:
    family = case.variant.family
    if (rated_km := family.life.distance_km) is None:
        return None
    lasts = partial(life.guide_life_km, fw=case.duty.guide_factor(family), rated_km=rated_km)
    return _on_guide(case, case.variant.ratings, lambda loads: lasts(load_factor=loads.mean_factor), "largest_means")


def _at_peak(case: LoadCase, factor: str) -> Figure:
    variant = case.variant
    figure = _on_guide(case, variant.peak_ratings, attrgetter(factor), "peaks")
    return figure._replace(origin=("datasheet", variant.source)) if variant.has_static_ratings else figure


def guide_peak(case: LoadCase) -> Figure:
    return _at_peak(case, "peak_factor")


def guide_standstill(case: LoadCase) -> Figure:
    return _at_peak(case, "standstill_factor")


def life_km(case: LoadCase) -> float | None:
    """Of whichever wears out first. None if the guide's or the screw's is unknown."""
    guide, screw = guide_life_km(case), screw_drive_life_km(case) if case.variant.drive == "screw" else math.inf
    return None if guide is None or guide.is_partial or screw is None else float(min(guide.value, screw))


def top_speed_m_s(case: LoadCase) -> float | None:
    """The table's speed, or what its top rpm allows where that is less by more than rounding."""
    variant, stock = case.variant, case.axis.stock
    listed = min(filter(None, (variant.max_speed_m_s, stock and stock.max_speed_m_s)), default=None)
    if not variant.max_speed_rpm or not variant.radius_m:
        return listed
    by_rpm = variant.max_speed_rpm / drive.rpm(speed_m_s=1, radius_m=variant.radius_m)
    return listed if listed and listed <= by_rpm * 1.02 else by_rpm


def speed_limit_m_s(case: LoadCase) -> Figure | None:
    """Return the top speed or, for a stock stroke whose own is unknown, the upper limit that a shorter one gives."""
    top_speed, stock = top_speed_m_s(case), case.axis.stock
    if stock and stock.speed_ceiling_m_s and (top_speed is None or stock.speed_ceiling_m_s < top_speed):
        return Figure(stock.speed_ceiling_m_s, is_partial=True, origin=("datasheet", Message("check.shorter_stroke")))
    return None if top_speed is None else Figure(top_speed)


def _turning_life_km(case: LoadCase, rating_n: float | None, fw: float | None) -> Numbers | None:
    variant = case.variant
    if not rating_n or not variant.lead_mm:
        return None
    return life.screw_life_km(
        dynamic_load_n=rating_n,
        mean_thrust_n=case.loads.thrusts.mean_n,
        fw=fw or case.duty.screw_factor(variant.family),
        lead_mm=variant.lead_mm,
    )


def screw_life_km(case: LoadCase) -> Numbers | None:
    return _turning_life_km(case, case.variant.dynamic_load_n, None)


def bearing_life_km(case: LoadCase) -> Numbers | None:
    """It follows the screw's law, with its own rating."""
    return _turning_life_km(case, case.variant.bearing_dynamic_load_n, None)


def screw_drive_life_km(case: LoadCase, fw: float | None = None) -> Numbers | None:
    """Of the screw or of its fixed bearing, whichever is the weaker."""
    screw_n, bearing_n = case.variant.dynamic_load_n, case.variant.bearing_dynamic_load_n
    return _turning_life_km(case, screw_n and min(screw_n, bearing_n or math.inf), fw)


def shaft_torque_nm(case: LoadCase) -> Numbers:
    with_inertia = shaft(case, "axis").peak_torque_nm
    if case.variant.drive != "screw":
        return with_inertia
    return larger(
        drive.screw_torque_nm(thrust_n=case.loads.thrusts.peak_n, radius_m=case.variant.radius_m), with_inertia
    )


def _in_doubt(estimate: estimates.EstimateRange | None) -> Figure | None:
    return estimate and Figure(estimate.likely, cautious=estimate.cautious)


def critical_speed_rpm(case: LoadCase) -> Figure | None:
    rpm_per_speed, stock = drive.rpm(speed_m_s=1, radius_m=case.variant.radius_m or 1), case.axis.stock
    if stock and stock.max_speed_m_s:  # a top speed for each length is the maker's graph as a table
        known: Figure | None = Figure(stock.max_speed_m_s * rpm_per_speed, Curve((), 0, stock.source, from_user=False))
    else:
        known = _in_doubt(estimates.critical_speed_rpm(case.axis))
    return _limit(case, "critical_speed", case.axis.stroke_mm, known, rpm_per_speed)


def buckling_load_n(case: LoadCase) -> Figure | None:
    return _limit(case, "buckling", case.axis.stroke_mm, _in_doubt(estimates.buckling_load_n(case.axis)))


def tooth_force_n_cm(case: LoadCase) -> tuple[float, Curve] | None:
    rpm = shaft(case, "axis").speed_rpm
    for curve in case.situation.catalogue.curves_for(case.variant.belt or "", "tooth_force"):
        # At its top speed, an axis may turn within rounding of the table's last row.
        if case.variant.belt_width_mm and rpm <= curve.points[-1][0] * 1.001:
            return life.interpolate(curve.points, rpm), curve
    return None


def belt_force_n(case: LoadCase) -> Figure | None:
    force = None
    if tooth := tooth_force_n_cm(case):
        by_teeth = drive.belt_force_n(tooth_force_n_cm=tooth[0], width_mm=case.variant.belt_width_mm or 0)
        origin = "estimate", Message("check.tooth_force", source=tooth[1].source)
        force = Figure(by_teeth, tooth[1]) if tooth[1].from_user else Figure(by_teeth, origin=origin)
    return _limit(case, "belt_force", case.duty.cycle.speed_m_s, force)


def kit_rating_nm(case: LoadCase, printed: str) -> Figure:
    """By a curve where there is one, or else the kit's figure of this name."""
    catalogue = case.situation.catalogue
    if catalogue.curve_names.isdisjoint(("kit_torque", "kit_power")):
        return Figure(case.figure("kit", printed))
    speed_rpm = shaft(case, "kit").speed_rpm

    def rating(kit: Kit) -> tuple[float, Curve | None]:
        for curve in catalogue.curves_for(kit.code, "kit_torque"):
            if speed_rpm <= curve.points[-1][0]:
                return least_up_to(curve, speed_rpm), curve
        for curve in catalogue.curves_for(kit.code, "kit_power"):
            if (rpm := max(speed_rpm, curve.points[0][0])) <= curve.points[-1][0]:
                return life.interpolate(curve.points, rpm) / (rpm * math.tau / 60), curve
        return getattr(kit, printed) or math.nan, None

    return Figure(
        case.of_each("kit", lambda kit: rating(kit)[0]), case.of_each("kit", lambda kit: rating(kit)[1], objects)
    )


def least_up_to(curve: Curve, rpm: float) -> float:
    """A ramp passes through every lower speed, so a dip on the way counts."""
    return min([life.interpolate(curve.points, rpm), *(torque for speed, torque in curve.points if speed < rpm)])


def length_with_kit_mm(case: LoadCase) -> Numbers:
    """Return the length of the axis and its kit, which is not a number if the kit's is unknown."""

    def added_mm(kit: Kit | None) -> float:
        if kit is None:
            return 0
        return math.nan if kit.added_length_mm is None else kit.added_length_mm

    return case.axis.length_mm + case.of_each("kit", added_mm)


def allowed_sag_mm(case: LoadCase) -> Figure:
    """Return the sag that the axis's maker allows, or else the usual share of the stroke."""
    if case.variant.max_sag_mm:
        return Figure(case.variant.max_sag_mm, origin=("estimate", Message("check.makers_sag_limit")))
    return Figure(beams.allowed_deflection_mm(stroke_mm=case.axis.stroke_mm))
