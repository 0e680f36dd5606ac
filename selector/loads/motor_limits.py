"""The limits of a motor: the chosen one or, where none is chosen, a typical one for the kit's flange."""

import math
from typing import NamedTuple

import numpy as np

from selector.application.duty import DEFAULT_INERTIA_RATIO
from selector.catalog.model.catalogue import Curve
from selector.catalog.model.families import UsualMotor
from selector.catalog.model.records import Kit, Motor
from selector.loads.drive_train import shaft, typical_motor
from selector.loads.limits import lowest_torque_up_to
from selector.loads.load_case import LoadCase
from selector.loads.qualified_values import Provenance, Qualified, QualifiedFloats
from selector.mechanics import drive
from selector.mechanics.arrays import (
    Bools,
    Floats,
    ObjectArray,
    any_true,
    is_nan,
    map_to_floats,
    minimum,
    scalar,
    where,
)
from selector.mechanics.life import interpolate

TYPICAL_RATED_RPM = 3000
TYPICAL_TOP_RPM = 6000
TYPICAL_STEPPER_SHARE = 0.8
"""A stepper stalls without warning, so a typical one is held to the same share of its curve as a chosen motor."""
TYPICAL_OVERLOAD_S = 30.0
"""How long a motor may exceed its rated torque. It is our estimate, for want of any drive's overload curve."""


def _torque_curves(case: LoadCase) -> Curve | ObjectArray | None:
    """Return the motor's torque curve, or None if it has none. With a table, there is one for each row."""
    catalogue = case.context.catalogue

    def curve_of(motor: Motor) -> Curve | None:
        return next(iter(catalogue.curves_for(motor.code, "motor_torque")), None)

    return case.map_part_to_objects("motor", curve_of) if "motor_torque" in catalogue.curve_names else None


def _capped_by_curve_nm(case: LoadCase, torque_nm: Floats) -> Floats:
    """Limit a motor's torque to the lowest that its curve has up to the peak speed, if it has a curve."""
    curves = _torque_curves(case)
    if curves is None:
        return torque_nm
    by_curve = map_to_floats(
        lambda curve, rpm: lowest_torque_up_to(curve, rpm) if curve else math.inf,
        curves,
        shaft(case, "motor").speed_rpm,
    )
    return minimum(torque_nm, by_curve)


def _curve_end_rpm(case: LoadCase) -> Floats:
    """Return the highest speed of the motor's torque curve, or NaN if it has no curve."""
    return map_to_floats(lambda curve: curve.points[-1][0] if curve else math.nan, _torque_curves(case))


def motor_top_speed_rpm(case: LoadCase) -> Floats:
    """Return the lower of the motor's listed top speed and the end of its curve, or NaN if it has neither."""
    listed = case.part_figure("motor", "max_speed_rpm")
    curve_end = _curve_end_rpm(case)
    return where(is_nan(listed), curve_end, minimum(listed, curve_end))


def rated_speed_rpm(case: LoadCase) -> Floats:
    """Return the motor's rated speed. If none is listed, it is the typical one, or infinite given a curve."""
    listed = case.part_figure("motor", "rated_speed_rpm")
    return where(is_nan(listed), where(is_nan(_curve_end_rpm(case)), TYPICAL_RATED_RPM, math.inf), listed)


def motor_peak_rating_nm(case: LoadCase) -> QualifiedFloats:
    """Return the motor's peak torque at speed. Without a curve, the cautious figure falls above the rated speed."""
    listed_nm = case.part_figure("motor", "peak_torque_nm")
    likely_nm = _capped_by_curve_nm(case, listed_nm)
    at_constant_power_nm = drive.rated_at_speed_nm(
        rated_nm=listed_nm, rated_rpm=rated_speed_rpm(case), speed_rpm=shaft(case, "motor").speed_rpm
    )
    return Qualified(likely_nm, cautious=where(is_nan(_curve_end_rpm(case)), at_constant_power_nm, likely_nm))


def motor_rms_rating_nm(case: LoadCase) -> Floats:
    """Return the torque that the motor can give continuously at the peak speed."""
    rated_nm = drive.rated_at_speed_nm(
        rated_nm=case.part_figure("motor", "rated_torque_nm"),
        rated_rpm=rated_speed_rpm(case),
        speed_rpm=shaft(case, "motor").speed_rpm,
    )
    return _capped_by_curve_nm(case, rated_nm)


def allowed_inertia_ratio(case: LoadCase) -> Floats:
    """Return the application's limit on the inertia ratio, or else the motor's, or else the default."""
    return case.duty.application.max_inertia_ratio or case.part_figure("motor", "inertia_ratio", DEFAULT_INERTIA_RATIO)


def overload_time_s(case: LoadCase) -> Floats:
    """Return how long the motor may exceed its rated torque, by its maker or else by our estimate."""
    return case.part_figure("motor", "overload_time_s", TYPICAL_OVERLOAD_S)


def overload_torque_nm(case: LoadCase) -> Floats:
    """Return the RMS torque over the worst stretch of the cycle that is as long as the motor's overload time."""
    windows_s = overload_time_s(case)
    torques: Floats = 0.0
    for window_s in set(np.ravel(windows_s).tolist()):
        torques = where(windows_s == window_s, shaft(case, "motor").worst_rms_torque_nm(window_s), torques)
    return torques


def overload_rating_nm(case: LoadCase) -> QualifiedFloats:
    """Return the limit on `overload_torque_nm`. It is only a cautious one where the overload time is our estimate."""
    rated_nm = motor_rms_rating_nm(case)
    is_estimated = is_nan(case.part_figure("motor", "overload_time_s"))
    motor = case.parts.motor
    provenance = Provenance("user", motor.source) if motor and motor.overload_time_s else None
    return Qualified(where(is_estimated, math.inf, rated_nm), cautious=rated_nm, provenance=provenance)


def has_typical_motor_torque(case: LoadCase) -> bool:
    """Tell whether the family names a typical motor for the kit's flange, with its torque."""
    motor = typical_motor(case)
    return bool(motor and motor.peak_torque_nm)


def is_typical_motor_a_stepper(case: LoadCase) -> bool:
    motor = typical_motor(case)
    return motor is not None and motor.rated_torque_nm is None


def _usable_peak_nm(motor: UsualMotor | None, rpm: float) -> float:
    """Return the peak torque that a typical motor can be relied on for at this speed, or 0 beyond its top speed."""
    curve = motor and motor.peak_torque_nm
    if motor is None or not curve or rpm > curve[-1][0] * (1 + 1e-9):
        return 0
    peak_nm = interpolate(curve, rpm)
    if motor.rated_torque_nm is None:
        return TYPICAL_STEPPER_SHARE * peak_nm
    is_flat = len({torque for _, torque in curve}) == 1
    if is_flat:
        return scalar(drive.rated_at_speed_nm(rated_nm=peak_nm, rated_rpm=TYPICAL_RATED_RPM, speed_rpm=rpm))
    return peak_nm


class TypicalMotorTorque(NamedTuple):
    """The torque that decides whether a typical motor will do: the peak, the RMS, or the RMS of the worst stretch."""

    is_rms: Bools
    is_overload: Bools
    needed_nm: Floats
    available_nm: Floats


def typical_motor_torque(case: LoadCase) -> TypicalMotorTorque:
    """Return the peak or the RMS torque, whichever takes more of what the typical motor gives at speed.

    If both are within the motor's, and the worst stretch of the cycle overloads it, return that stretch's RMS torque.
    """
    return case.memoized("typical_motor_torque", lambda: _compute_typical_motor_torque(case))


def _compute_typical_motor_torque(case: LoadCase) -> TypicalMotorTorque:
    """Compute what `typical_motor_torque` returns and remembers."""
    at_motor = shaft(case, "typical motor")
    rpm = scalar(at_motor.speed_rpm)

    def listed_rating_nm(kit: Kit) -> float:
        motor = typical_motor(case, kit)
        return math.nan if motor is None or motor.rated_torque_nm is None else motor.rated_torque_nm

    peak_nm = case.map_part("kit", lambda kit: _usable_peak_nm(typical_motor(case, kit), rpm))
    rated_nm = drive.rated_at_speed_nm(
        rated_nm=case.map_part("kit", listed_rating_nm), rated_rpm=TYPICAL_RATED_RPM, speed_rpm=rpm
    )
    is_rms = at_motor.rms_torque_nm * peak_nm > at_motor.peak_torque_nm * rated_nm  # false where the rating is NaN
    needed_nm = where(is_rms, at_motor.rms_torque_nm, at_motor.peak_torque_nm)
    available_nm = where(is_rms, rated_nm, peak_nm)
    may_overload = (needed_nm <= available_nm) & (at_motor.peak_torque_nm > rated_nm)
    if not any_true(may_overload):
        return TypicalMotorTorque(is_rms, False, needed_nm, available_nm)
    worst_nm = at_motor.worst_rms_torque_nm(TYPICAL_OVERLOAD_S)
    is_overload = may_overload & (worst_nm > rated_nm)
    return TypicalMotorTorque(
        is_rms, is_overload, where(is_overload, worst_nm, needed_nm), where(is_overload, rated_nm, available_nm)
    )
