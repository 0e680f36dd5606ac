"""An axis's lives and limits, each from a formula of ours or, where the catalogue has one, from the maker's graph."""

import math
from collections.abc import Callable
from functools import partial

from selector.catalog.model import estimates
from selector.catalog.model.catalogue import Curve
from selector.catalog.model.records import Kit
from selector.i18n.messages import Message
from selector.loads.axis_loads import AxisLoads
from selector.loads.drive_train import shaft
from selector.loads.load_case import LoadCase
from selector.loads.qualified_values import Provenance, Qualified, QualifiedFloats
from selector.mechanics import beams, drive, life
from selector.mechanics.arrays import Bools, Floats, maximum, minimum, scalar
from selector.mechanics.loads import Loads

_SPEED_ROUNDING = 1.02
"""A listed top speed may exceed what the listed top rpm gives by this factor, since both are rounded."""


def _curve_or_estimate(
    case: LoadCase, curve_name: str, x: float, estimate: Qualified[float] | None, scale: float = 1
) -> Qualified[float] | None:
    """Read a limit off the axis's curve at x. Beyond the curve, return the estimate, capped at the curve's end."""
    for curve in case.context.catalogue.curves_for(case.variant.code, curve_name):
        from_curve = life.interpolate(curve.points, x) * scale
        if x <= curve.points[-1][0]:
            return Qualified(from_curve, curve)
        if estimate is not None and from_curve < estimate.value:
            return Qualified(from_curve, curve, cautious=estimate.cautious)
    return estimate


def _guide_figure(
    case: LoadCase, ratings: Loads, figure: Callable[[AxisLoads], Floats], acting: Callable[[AxisLoads], list[Floats]]
) -> QualifiedFloats:
    """Compute a figure of the guide in the likely and the cautious geometry.

    It is only a bound if one of the `acting` load components has none of these ratings.
    """
    loads = case.loads
    has_unrated_load: Bools = False
    if math.inf in ratings:
        for load, rating in zip(acting(loads), ratings, strict=True):
            has_unrated_load = has_unrated_load | ((load > 0) & math.isinf(rating))
    return Qualified(figure(loads), None, has_unrated_load, figure(loads.cautious) if loads.cautious else None)


def guide_life_km(case: LoadCase) -> QualifiedFloats | None:
    """Return the guide's life, or None if its maker does not say what distance the ratings hold for."""
    family = case.variant.family
    if family.life.distance_km is None:
        return None
    life_km = partial(life.guide_life_km, fw=case.duty.guide_factor(family), rated_km=family.life.distance_km)
    return _guide_figure(
        case,
        case.variant.ratings,
        lambda loads: life_km(load_factor=loads.mean_factor),
        lambda loads: loads.largest_means,
    )


def _static_load_factor(case: LoadCase, factor: Callable[[AxisLoads], Floats]) -> QualifiedFloats:
    """Compute a load factor against the peak ratings. It is no estimate if the maker publishes static ratings."""
    variant = case.variant
    figure = _guide_figure(case, variant.peak_ratings, factor, lambda loads: loads.largest_peaks)
    return figure._replace(provenance=Provenance("datasheet", variant.source)) if variant.has_static_ratings else figure


def guide_peak_factor(case: LoadCase) -> QualifiedFloats:
    """Return the guide's highest load factor in the cycle."""
    return _static_load_factor(case, lambda loads: loads.peak_factor)


def guide_standstill_factor(case: LoadCase) -> QualifiedFloats:
    """Return the guide's highest load factor while it stands and another axis accelerates."""
    return _static_load_factor(case, lambda loads: loads.standstill_factor)


def axis_life_km(case: LoadCase) -> float | None:
    """Return the life of whichever of guide, screw and bearing wears out first, or None if a rating is unknown."""
    guide = guide_life_km(case)
    screw_km = screw_drive_life_km(case) if case.variant.drive == "screw" else math.inf
    if guide is None or guide.is_bound or screw_km is None:
        return None
    return float(minimum(guide.value, screw_km))


def top_speed_m_s(case: LoadCase) -> float | None:
    """Return the listed top speed, or what the top rpm allows if that is clearly less, or None if neither is known."""
    variant = case.variant
    stock = case.axis.stock
    listed = min(filter(None, (variant.max_speed_m_s, stock and stock.max_speed_m_s)), default=None)
    if not variant.max_speed_rpm or not variant.radius_m:
        return listed
    by_rpm = variant.max_speed_rpm / scalar(drive.rpm(speed_m_s=1, radius_m=variant.radius_m))
    return listed if listed and listed <= by_rpm * _SPEED_ROUNDING else by_rpm


def speed_limit_m_s(case: LoadCase) -> Qualified[float] | None:
    """Return the top speed or, for a stock stroke whose own is unknown, the upper limit that a shorter one gives."""
    top_speed = top_speed_m_s(case)
    stock = case.axis.stock
    if stock and stock.speed_ceiling_m_s and (top_speed is None or stock.speed_ceiling_m_s < top_speed):
        provenance = Provenance("datasheet", Message("check.shorter_stroke"))
        return Qualified(stock.speed_ceiling_m_s, is_bound=True, provenance=provenance)
    return None if top_speed is None else Qualified(top_speed)


def _rolling_life_km(case: LoadCase, rating_n: float | None, fw: float | None = None) -> Floats | None:
    """Return the life of a screw or bearing with this dynamic rating, or None without one. `fw` replaces the duty's."""
    variant = case.variant
    if not rating_n or not variant.lead_mm:
        return None
    return life.screw_life_km(
        dynamic_load_n=rating_n,
        mean_thrust_n=case.loads.thrusts.mean_n,
        fw=fw or case.duty.screw_factor(variant.family),
        lead_mm=variant.lead_mm,
    )


def screw_life_km(case: LoadCase) -> Floats | None:
    """Return the ball screw's life, or None if it has no dynamic rating."""
    return _rolling_life_km(case, case.variant.dynamic_load_n)


def bearing_life_km(case: LoadCase) -> Floats | None:
    """Return the life of the screw's fixed bearing, which follows the screw's law with its own rating."""
    return _rolling_life_km(case, case.variant.bearing_dynamic_load_n)


def screw_drive_life_km(case: LoadCase, fw: float | None = None) -> Floats | None:
    """Return the life of the screw or of its fixed bearing, whichever is shorter. `fw` replaces the duty's factor."""
    screw_n = case.variant.dynamic_load_n
    bearing_n = case.variant.bearing_dynamic_load_n or math.inf
    return _rolling_life_km(case, screw_n and min(screw_n, bearing_n), fw)


def shaft_torque_nm(case: LoadCase) -> Floats:
    """Return the peak torque on the axis's own shaft. For a screw it is at least the thrust's torque with losses."""
    with_inertia = shaft(case, "axis").peak_torque_nm
    if case.variant.drive != "screw":
        return with_inertia
    with_losses = drive.screw_torque_nm(thrust_n=case.loads.thrusts.peak_n, radius_m=case.variant.radius_m)
    return maximum(with_losses, with_inertia)


def _likely_and_cautious(estimate: estimates.EstimateRange | None) -> Qualified[float] | None:
    return estimate and Qualified(estimate.likely, cautious=estimate.cautious)


def critical_speed_rpm(case: LoadCase) -> Qualified[float] | None:
    """Return the speed that the screw may turn at without whipping, or None if it cannot even be estimated."""
    rpm_per_m_s = scalar(drive.rpm(speed_m_s=1, radius_m=case.variant.radius_m or 1))
    stock = case.axis.stock
    without_curve = _likely_and_cautious(estimates.critical_speed_rpm(case.axis))
    if stock and stock.max_speed_m_s:  # a top speed for each length is the maker's graph as a table
        without_curve = Qualified(stock.max_speed_m_s * rpm_per_m_s, Curve((), 0, stock.source, from_user=False))
    return _curve_or_estimate(case, "critical_speed", case.axis.stroke_mm, without_curve, rpm_per_m_s)


def buckling_load_n(case: LoadCase) -> Qualified[float] | None:
    """Return the thrust that the screw takes without buckling, or None if it cannot even be estimated."""
    estimate = _likely_and_cautious(estimates.buckling_load_n(case.axis))
    return _curve_or_estimate(case, "buckling", case.axis.stroke_mm, estimate)


def tooth_force_n_cm(case: LoadCase) -> tuple[float, Curve] | None:
    """Return the force that 1 cm of one belt tooth takes at the peak speed, with its curve, or None if unknown."""
    rpm = scalar(shaft(case, "axis").speed_rpm)
    for curve in case.context.catalogue.curves_for(case.variant.belt or "", "tooth_force"):
        # At its top speed, an axis may turn within rounding of the table's last row.
        if case.variant.belt_width_mm and rpm <= curve.points[-1][0] * 1.001:
            return life.interpolate(curve.points, rpm), curve
    return None


def belt_force_n(case: LoadCase) -> Qualified[float] | None:
    """Return the thrust that the belt takes at the peak speed, from the axis's curve or else from its teeth."""
    by_teeth = None
    if tooth := tooth_force_n_cm(case):
        per_cm, curve = tooth
        force_n = drive.belt_force_n(tooth_force_n_cm=per_cm, width_mm=case.variant.belt_width_mm or 0)
        provenance = Provenance("estimate", Message("check.tooth_force", source=curve.source))
        by_teeth = Qualified(force_n, curve) if curve.from_user else Qualified(force_n, provenance=provenance)
    return _curve_or_estimate(case, "belt_force", case.duty.cycle.speed_m_s, by_teeth)


def kit_rating_nm(case: LoadCase, column: str) -> QualifiedFloats:
    """Return the torque that the kit takes at the peak speed: from its curve, or else from this catalogue column."""
    catalogue = case.context.catalogue
    if catalogue.curve_names.isdisjoint(("kit_torque", "kit_power")):
        return Qualified(case.part_figure("kit", column))
    speed_rpm = scalar(shaft(case, "kit").speed_rpm)

    def rating_and_curve(kit: Kit) -> tuple[float, Curve | None]:
        for curve in catalogue.curves_for(kit.code, "kit_torque"):
            if speed_rpm <= curve.points[-1][0]:
                return lowest_torque_up_to(curve, speed_rpm), curve
        for curve in catalogue.curves_for(kit.code, "kit_power"):
            rpm = max(speed_rpm, curve.points[0][0])
            if rpm <= curve.points[-1][0]:
                return life.interpolate(curve.points, rpm) / (rpm * math.tau / 60), curve
        return getattr(kit, column) or math.nan, None

    ratings = case.map_part("kit", lambda kit: rating_and_curve(kit)[0])
    return Qualified(ratings, case.map_part_to_objects("kit", lambda kit: rating_and_curve(kit)[1]))


def lowest_torque_up_to(curve: Curve, rpm: float) -> float:
    """Return the lowest torque of a curve between rest and this speed, since a ramp passes through them all."""
    return min([life.interpolate(curve.points, rpm), *(torque for speed, torque in curve.points if speed < rpm)])


def length_with_kit_mm(case: LoadCase) -> Floats:
    """Return the length of the axis and its kit, which is NaN if the kit's is unknown."""

    def added_mm(kit: Kit | None) -> float:
        if kit is None:
            return 0
        return math.nan if kit.added_length_mm is None else kit.added_length_mm

    return case.axis.length_mm + case.map_part("kit", added_mm)


def allowed_sag_mm(case: LoadCase) -> Qualified[float]:
    """Return the sag that the axis's maker allows, or else the usual fraction of the stroke."""
    if case.variant.max_sag_mm:
        return Qualified(case.variant.max_sag_mm, provenance=Provenance("estimate", Message("check.makers_sag_limit")))
    return Qualified(beams.allowed_deflection_mm(stroke_mm=case.axis.stroke_mm))
