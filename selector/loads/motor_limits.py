"""What a motor can give: the one chosen, or the usual one for a kit's flange."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from selector.application.duty import DEFAULT_INERTIA_RATIO
from selector.catalog.families import UsualMotor
from selector.loads.drive_train import gearing, kit_losses
from selector.loads.limits import least_up_to
from selector.loads.load_case import LoadCase
from selector.mechanics import drive
from selector.mechanics.life import interpolate

USUAL_RATED_RPM = 3000


def motor_speed_rpm(case: LoadCase) -> float:
    return case.rpm * gearing(case.parts.gearbox)[0]


def motor_rating_nm(case: LoadCase, printed_nm: float) -> float:
    curves = case.situation.catalogue.curves_for(case.motor.code, "motor_torque")
    return min([printed_nm, *(least_up_to(curve, motor_speed_rpm(case)) for curve in curves)])


def motor_top_speed_rpm(case: LoadCase) -> float | None:
    motor = case.motor
    ends = [curve.points[-1][0] for curve in case.situation.catalogue.curves_for(motor.code, "motor_torque")]
    return min((speed for speed in (motor.max_speed_rpm, *ends) if speed is not None), default=None)


def rated_speed_rpm(case: LoadCase) -> float:
    """A curve takes the place of the usual rated speed."""
    has_curve = case.situation.catalogue.curves_for(case.motor.code, "motor_torque")
    return case.motor.rated_speed_rpm or (math.inf if has_curve else USUAL_RATED_RPM)


def motor_rms_rating_nm(case: LoadCase) -> float:
    rated = drive.rated_at_speed_nm(
        rated_nm=case.motor.rated_torque_nm, rated_rpm=rated_speed_rpm(case), speed_rpm=motor_speed_rpm(case)
    )
    return motor_rating_nm(case, rated)


def allowed_inertia_ratio(case: LoadCase) -> float:
    motor = case.parts.motor
    return case.duty.application.max_inertia_ratio or (motor and motor.inertia_ratio) or DEFAULT_INERTIA_RATIO


def usual_motor(case: LoadCase) -> UsualMotor | None:
    return case.variant.family.usual_motors.get(case.kit.flange)


class AskedOfMotor(NamedTuple):
    kind: Literal["peak", "rms"]
    needed_nm: float
    available_nm: float


def asked_of_usual_motor(case: LoadCase) -> AskedOfMotor:
    """The peak or the RMS torque, whichever takes more of what that motor gives at the peak speed."""
    motor, at_kit, rpm = usual_motor(case), case.torques, case.rpm
    assert motor is not None
    is_too_fast = rpm > motor.peak_torque_nm[-1][0] * (1 + 1e-9)
    peak = AskedOfMotor("peak", at_kit.peak_nm, 0 if is_too_fast else interpolate(motor.peak_torque_nm, rpm))
    if motor.rated_torque_nm is None:
        return peak
    rated = drive.rated_at_speed_nm(rated_nm=motor.rated_torque_nm, rated_rpm=USUAL_RATED_RPM, speed_rpm=rpm)
    rms = AskedOfMotor("rms", at_kit.rms_nm, rated)
    return rms if rms.needed_nm * peak.available_nm > peak.needed_nm * rms.available_nm else peak


def safe_motor_torque_nm(case: LoadCase, limits: Mapping[str, float]) -> float:
    """The motor's torque at which a blocked axis reaches the first of `limits`, which are keyed by quantity."""
    radius, (efficiency, _) = case.variant.radius_m, kit_losses(case.axis, case.parts.kit)
    to_thrust = drive.SCREW_EFFICIENCY if case.variant.drive == "screw" else 1
    at_axis = min(limits.get("thrust", math.inf) * radius, limits.get("shaft_torque", math.inf) * to_thrust)
    # No no-load torque is added: a blocked axis does not turn.
    at_kit = min(at_axis / efficiency, limits.get("peak_torque", math.inf))
    ratio, gear_efficiency, _ = gearing(case.parts.gearbox)
    return at_kit / (ratio * gear_efficiency)
