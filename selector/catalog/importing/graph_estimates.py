"""Estimates what a maker's graph shows, to guide and to check a user who reads points off it."""

import math

from selector.catalog.model import estimates
from selector.catalog.model.axes import Axis
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.estimates import EstimateRange
from selector.catalog.model.variants import Variant
from selector.mechanics import beams, drive
from selector.mechanics.arrays import scalar
from selector.mechanics.life import interpolate
from selector.mechanics.motion import GRAVITY_M_S2

SCREW_CURVES = ("critical_speed", "buckling")
"""The curves that give a limit of the screw against the stroke."""


def estimate_graph_value(
    catalogue: Catalogue, variant: Variant, curve: str, x: float, load_n: float = 0
) -> EstimateRange | None:
    """Estimate y at x on an axis's named curve, in the graph's units and regardless of the axis's other limits.

    `load_n` is the load of a deflection curve. Return None for a kit's curve, or if a needed figure is missing.
    """
    if curve == "buckling":
        return estimates.buckling_load_n(Axis(variant, x))
    if curve == "critical_speed":
        return _critical_speed_m_s(variant, stroke_mm=x)
    if curve == "belt_force":
        return _belt_force_n(catalogue, variant, speed_m_s=x)
    if curve == "deflection":
        return _deflection_mm(variant, span_mm=x, load_n=load_n)
    return None


def _critical_speed_m_s(variant: Variant, stroke_mm: float) -> EstimateRange | None:
    """Estimate the carriage's speed at which the screw whirls. Return None if its root diameter is unknown."""
    rpm = estimates.critical_speed_rpm(Axis(variant, stroke_mm))
    if rpm is None:
        return None
    rpm_per_m_s = scalar(drive.rpm(speed_m_s=1, radius_m=variant.radius_m))
    return EstimateRange(rpm.likely / rpm_per_m_s, rpm.cautious / rpm_per_m_s)


def _belt_force_n(catalogue: Catalogue, variant: Variant, speed_m_s: float) -> EstimateRange | None:
    """Estimate the force that the belt can transmit. Return None if its width or its tooth force is unknown."""
    tooth_curves = catalogue.curves_for(variant.belt or "", "tooth_force")
    if not variant.belt_width_mm or not tooth_curves:
        return None
    pulley_rpm = scalar(drive.rpm(speed_m_s=speed_m_s, radius_m=variant.radius_m))
    tooth_force_n_cm = interpolate(tooth_curves[0].points, pulley_rpm)
    force_n = drive.belt_force_n(tooth_force_n_cm=tooth_force_n_cm, width_mm=variant.belt_width_mm)
    return EstimateRange(force_n, force_n)


def _deflection_mm(variant: Variant, span_mm: float, load_n: float) -> EstimateRange | None:
    """Estimate the sag between two supports, own weight included. Return None without a load or the profile's Iy."""
    if not variant.iy_mm4 or not load_n:
        return None
    weight_n_mm = variant.profile_kg_m * GRAVITY_M_S2 / 1000
    sag_mm = scalar(
        beams.span_deflection_mm(
            force_n=load_n, moment_nm=0, line_load_n_mm=weight_n_mm, length_mm=span_mm, inertia_mm4=variant.iy_mm4
        )
    )
    return EstimateRange(sag_mm, sag_mm)


def graph_ceiling(variant: Variant, curve: str) -> float:
    """Return the y at which a maker's graph levels off, which is the axis's top speed or thrust, or else infinity."""
    limits = {"critical_speed": variant.max_speed_m_s, "buckling": variant.static_load_n or variant.fx_n}
    return limits.get(curve) or math.inf
