"""What a motor can give: the one chosen, or the usual one for a kit's flange."""

import math
from typing import Any, NamedTuple

import numpy as np

from selector.application.duty import DEFAULT_INERTIA_RATIO
from selector.catalog.model.catalogue import Curve
from selector.catalog.model.families import UsualMotor
from selector.catalog.model.records import Kit, Motor
from selector.loads.drive_train import shaft, usual_motor
from selector.loads.limits import Figure, least_up_to
from selector.loads.load_case import LoadCase
from selector.mechanics import drive
from selector.mechanics.life import interpolate
from selector.mechanics.numbers import Numbers, Truths, anywhere, each, is_unknown, objects, smaller, where

USUAL_RATED_RPM = 3000
USUAL_TOP_RPM = 6000
USUAL_STEPPER_SHARE = 0.8
"""A stepper stalls without warning, so the usual one is held to the same share of its curve as a chosen motor."""
USUAL_OVERLOAD_S = 30.0
"""Our estimate, for want of any drive's overload curve."""


def _curves(case: LoadCase) -> Any:
    """Each motor's torque curve, or None."""
    catalogue = case.situation.catalogue

    def curve(motor: Motor) -> Curve | None:
        return next(iter(catalogue.curves_for(motor.code, "motor_torque")), None)

    return case.of_each("motor", curve, objects) if "motor_torque" in catalogue.curve_names else None


def motor_rating_nm(case: LoadCase, printed_nm: Numbers) -> Numbers:
    if (curves := _curves(case)) is None:
        return printed_nm
    by_curve = each(
        lambda curve, rpm: least_up_to(curve, rpm) if curve else math.inf, curves, shaft(case, "motor").speed_rpm
    )
    return smaller(printed_nm, by_curve)


def _curve_end_rpm(case: LoadCase) -> Numbers:
    return each(lambda curve: curve.points[-1][0] if curve else math.nan, _curves(case))


def motor_top_speed_rpm(case: LoadCase) -> Numbers:
    printed, end = case.figure("motor", "max_speed_rpm"), _curve_end_rpm(case)
    return where(is_unknown(printed), end, smaller(printed, end))


def rated_speed_rpm(case: LoadCase) -> Numbers:
    """A curve takes the place of the usual rated speed."""
    printed = case.figure("motor", "rated_speed_rpm")
    return where(is_unknown(printed), where(is_unknown(_curve_end_rpm(case)), USUAL_RATED_RPM, math.inf), printed)


def motor_peak_rating_nm(case: LoadCase) -> Figure:
    """Return the motor's peak torque at speed. Without a curve, the cautious figure falls above the rated speed."""
    printed_nm = case.figure("motor", "peak_torque_nm")
    likely_nm = motor_rating_nm(case, printed_nm)
    at_constant_power_nm = drive.rated_at_speed_nm(
        rated_nm=printed_nm, rated_rpm=rated_speed_rpm(case), speed_rpm=shaft(case, "motor").speed_rpm
    )
    return Figure(likely_nm, cautious=where(is_unknown(_curve_end_rpm(case)), at_constant_power_nm, likely_nm))


def motor_rms_rating_nm(case: LoadCase) -> Numbers:
    rated = drive.rated_at_speed_nm(
        rated_nm=case.figure("motor", "rated_torque_nm"),
        rated_rpm=rated_speed_rpm(case),
        speed_rpm=shaft(case, "motor").speed_rpm,
    )
    return motor_rating_nm(case, rated)


def allowed_inertia_ratio(case: LoadCase) -> Numbers:
    return case.duty.application.max_inertia_ratio or case.figure("motor", "inertia_ratio", DEFAULT_INERTIA_RATIO)


def overload_time_s(case: LoadCase) -> Numbers:
    return case.figure("motor", "overload_time_s", USUAL_OVERLOAD_S)


def overload_torque_nm(case: LoadCase) -> Numbers:
    """The RMS torque over the worst stretch of the time for which each motor may be overloaded."""
    windows_s, torques = overload_time_s(case), 0.0
    for window_s in set(np.ravel(windows_s).tolist()):
        torques = where(windows_s == window_s, shaft(case, "motor").worst_rms_torque_nm(window_s), torques)
    return torques


def overload_rating_nm(case: LoadCase) -> Figure:
    """Without the maker's time, ours is too rough to fail a motor by."""
    rated, is_ours = motor_rms_rating_nm(case), is_unknown(case.figure("motor", "overload_time_s"))
    motor = case.parts.motor
    origin = ("user", motor.source) if motor and motor.overload_time_s else None
    return Figure(where(is_ours, math.inf, rated), cautious=rated, origin=origin)


def has_usual_torque(case: LoadCase) -> bool:
    return bool((motor := usual_motor(case)) and motor.peak_torque_nm)


def _usable_peak_nm(motor: UsualMotor | None, rpm: float) -> float:
    """Return the peak torque that a usual motor can be relied on for at this speed, or 0 beyond its top speed."""
    curve = motor and motor.peak_torque_nm
    if motor is None or not curve or rpm > curve[-1][0] * (1 + 1e-9):
        return 0
    peak_nm = interpolate(curve, rpm)
    if motor.rated_torque_nm is None:
        return USUAL_STEPPER_SHARE * peak_nm
    is_one_figure = len({torque for _, torque in curve}) == 1
    if is_one_figure:
        return float(drive.rated_at_speed_nm(rated_nm=peak_nm, rated_rpm=USUAL_RATED_RPM, speed_rpm=rpm))
    return peak_nm


def is_usual_motor_a_stepper(case: LoadCase) -> bool:
    motor = usual_motor(case)
    return motor is not None and motor.rated_torque_nm is None


class AskedOfMotor(NamedTuple):
    is_rms: Truths
    is_overload: Truths
    needed_nm: Numbers
    available_nm: Numbers


def asked_of_usual_motor(case: LoadCase) -> AskedOfMotor:
    """The peak or the RMS torque, whichever takes more of what it gives at speed. If both will do, any overload."""
    at_motor = shaft(case, "usual motor")
    rpm = at_motor.speed_rpm

    def peak_nm(kit: Kit) -> float:
        return _usable_peak_nm(usual_motor(case, kit), rpm)

    def printed_nm(kit: Kit) -> float:
        motor = usual_motor(case, kit)
        return math.nan if motor is None or motor.rated_torque_nm is None else motor.rated_torque_nm

    peak, printed = case.of_each("kit", peak_nm), case.of_each("kit", printed_nm)
    rated = drive.rated_at_speed_nm(rated_nm=printed, rated_rpm=USUAL_RATED_RPM, speed_rpm=rpm)
    is_rms = at_motor.rms_torque_nm * peak > at_motor.peak_torque_nm * rated  # never, where there is no rating
    needed, available = where(is_rms, at_motor.rms_torque_nm, at_motor.peak_torque_nm), where(is_rms, rated, peak)
    if not anywhere(may_overload := (needed <= available) & (at_motor.peak_torque_nm > rated)):
        return AskedOfMotor(is_rms, False, needed, available)
    worst = at_motor.worst_rms_torque_nm(USUAL_OVERLOAD_S)
    is_overload = may_overload & (worst > rated)
    return AskedOfMotor(is_rms, is_overload, where(is_overload, worst, needed), where(is_overload, rated, available))
