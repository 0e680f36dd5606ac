"""The quantities of the axis itself and of its kit: stroke, speed, lives, thrust, torque and sag."""

from selector.catalog.model.field_types import ORIENTATIONS
from selector.catalog.model.guide_ratings import DYNAMIC_FIELDS, STATIC_FIELDS
from selector.loads import limits
from selector.loads.bending import beam_deflection_mm
from selector.loads.drive_train import axis_efficiency, shaft
from selector.loads.load_case import LoadCase
from selector.rulebook.quantities.quantity import (
    BELT_AXES,
    DRIVEN_AXES,
    SCREW_AXES,
    YES_OR_NO,
    Quantity,
    Trend,
    Value,
    duty_quantity,
    load_quantity,
    part_quantity,
)
from selector.rulebook.worked import axis as axis_steps
from selector.rulebook.worked import drive as drive_steps

GUIDE_RATINGS = tuple(f"axis.{rating}" for rating in (*DYNAMIC_FIELDS, *STATIC_FIELDS))


def _temperature_range(case: LoadCase) -> Value:
    variant = case.variant
    return None if variant.min_temperature_c is None else (variant.min_temperature_c, variant.max_temperature_c)


def _has_shaft_limit(case: LoadCase) -> bool:
    """Tell whether the axis's shaft needs a check. Where a belt's maker rates no shaft, the kit is the limit."""
    variant = case.variant
    if variant.drive == "belt":
        return bool(variant.shaft_torque_nm or not variant.family.has_kits)
    return variant.drive == "screw"


# fmt: off
THRUST = load_quantity(
    "thrust", "N", lambda case: case.loads.thrusts.peak_n, only_for=DRIVEN_AXES, worked_steps=axis_steps.thrust,
    jam_torque_per_unit=lambda case: case.variant.radius_m / axis_efficiency(case.variant))

QUANTITIES = (
    duty_quantity("travel", "mm", lambda case: case.duty.stroke_mm, worked_steps=axis_steps.travel),
    part_quantity(
        "usable_stroke", "mm", lambda case: min(case.axis.stroke_mm, case.variant.stroke_range_mm[1]),
        fields=("axis.max_stroke_mm",)),
    duty_quantity(
        "orientation", None, lambda case: case.duty.orientation, choices=ORIENTATIONS, is_mounting_position=True),
    part_quantity(
        "allowed_orientations", None, lambda case: tuple((case.variant.orientations or "").split()),
        only_for={"limits_orientation": (True,)}, fields=("axis.orientations",)),
    part_quantity("limits_orientation", None, lambda case: bool(case.variant.orientations), choices=YES_OR_NO),
    part_quantity(
        "operating_temperature", None, _temperature_range, fields=("axis.min_temperature_c", "axis.max_temperature_c")),
    duty_quantity("target_life", "km", lambda case: case.duty.target_km, worked_steps=axis_steps.target_life),
    duty_quantity("speed", "m/s", lambda case: case.duty.cycle.speed_m_s, is_commanded=True),
    part_quantity("top_speed", "m/s", limits.speed_limit_m_s, fields=("axis.max_speed_m_s", "axis.max_speed_rpm")),
    duty_quantity("acceleration", "m/s²", lambda case: case.duty.cycle.peak_acceleration_m_s2, is_commanded=True),
    duty_quantity(
        "upward_acceleration", "m/s²", lambda case: case.duty.cycle.upward_acceleration_m_s2(in_emergency=False),
        is_commanded=True, exists=lambda duty, _: duty.application.counterweight),
    part_quantity("overall_length", "mm", lambda case: case.axis.length_mm),
    Quantity(
        "length_with_kit", "mm", limits.length_with_kit_mm, optional_slots=("kit",),
        worked_steps=axis_steps.length_with_kit),
    part_quantity("axis_mass", "kg", lambda case: case.axis.mass_kg),
    part_quantity(
        "family.maker", None, lambda case: case.variant.family.maker,
        catalogue_choices=lambda catalogue: catalogue.codes.makers),
    part_quantity("family.moving", None, lambda case: case.variant.family.moving, choices=("carriage", "profile")),
    part_quantity("family.has_kits", None, lambda case: case.variant.family.has_kits, choices=YES_OR_NO),
    part_quantity("has_shaft_limit", None, _has_shaft_limit, choices=YES_OR_NO),

    Quantity(
        "guide_life", "km", limits.guide_life_km, with_load=Trend.FALLS, fields=GUIDE_RATINGS,
        life_factor_key="guide_factor", worked_steps=axis_steps.guide_life),
    load_quantity("guide_peak", "", limits.guide_peak_factor, fields=GUIDE_RATINGS, worked_steps=axis_steps.guide_peak),
    Quantity(
        "screw_life", "km", limits.screw_life_km, with_load=Trend.FALLS, fields=("axis.dynamic_load_n",),
        only_for=SCREW_AXES, life_factor_key="screw_factor",
        worked_steps=lambda case: axis_steps.rolling_life(case, case.variant.dynamic_load_n)),
    Quantity(
        "bearing_life", "km", limits.bearing_life_km, with_load=Trend.FALLS, fields=("axis.bearing_dynamic_load_n",),
        only_for={"has_bearing_life": (True,)}, life_factor_key="screw_factor",
        worked_steps=lambda case: axis_steps.rolling_life(case, case.variant.bearing_dynamic_load_n)),
    part_quantity("has_bearing_life", None, lambda case: bool(case.variant.bearing_dynamic_load_n), choices=YES_OR_NO),
    part_quantity("has_bearing_limit", None, lambda case: bool(case.variant.bearing_static_load_n), choices=YES_OR_NO),
    THRUST,
    load_quantity(
        "shaft_torque", "Nm", limits.shaft_torque_nm, only_for={"has_shaft_limit": (True,)},
        jam_torque_per_unit=lambda _: 1, worked_steps=drive_steps.shaft_torque),
    Quantity(
        "rpm", "rpm", lambda case: shaft(case, "axis").speed_rpm, only_for=DRIVEN_AXES, worked_steps=drive_steps.rpm),
    Quantity(
        "critical_speed", "rpm", limits.critical_speed_rpm, only_for=SCREW_AXES,
        worked_steps=axis_steps.critical_speed),
    Quantity("buckling_load", "N", limits.buckling_load_n, only_for=SCREW_AXES, worked_steps=axis_steps.buckling_load),
    Quantity(
        "belt_force", "N", limits.belt_force_n, only_for=BELT_AXES, falls_with_speed=True,
        worked_steps=axis_steps.belt_force),
    load_quantity(
        "deflection", "mm", lambda case: beam_deflection_mm(case, "span"), exists=lambda duty, _: duty.span_mm,
        replaced_by_curve="deflection", worked_steps=lambda case: axis_steps.deflection(case, "span")),
    Quantity(
        "allowed_deflection", "mm", limits.allowed_sag_mm, fields=("axis.max_sag_mm",),
        worked_steps=axis_steps.allowed_deflection),

    load_quantity(
        "peak_torque", "Nm", lambda case: shaft(case, "kit").peak_torque_nm, optional_slots=("kit",),
        only_for=DRIVEN_AXES, jam_torque_per_unit=lambda _: 1,
        worked_steps=lambda case: drive_steps.peak_torque(case, "kit")),
    load_quantity(
        "rms_torque", "Nm", lambda case: shaft(case, "kit").rms_torque_nm, optional_slots=("kit",),
        only_for=DRIVEN_AXES, worked_steps=lambda case: drive_steps.rms_torque(case, "kit")),
    Quantity(
        "kit_peak_rating", "Nm", lambda case: limits.kit_rating_nm(case, "peak_torque_nm"), ("kit",),
        fields=("kit.peak_torque_nm",), falls_with_speed=True),
    Quantity(
        "kit_rms_rating", "Nm", lambda case: limits.kit_rating_nm(case, "rated_torque_nm"), ("kit",),
        fields=("kit.rated_torque_nm",), falls_with_speed=True),
)
# fmt: on
