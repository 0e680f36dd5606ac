"""The quantities of the gearbox, the motor and its brake, and of the typical motor where none is chosen."""

import math
from typing import TYPE_CHECKING, Any

from selector.application.duty import Duty
from selector.catalog.model.flanges import bolt_circle_mm
from selector.i18n.messages import Message
from selector.loads import motor_limits
from selector.loads.drive_train import no_load_torque, shaft, typical_motor
from selector.loads.load_case import LoadCase, Placement
from selector.loads.parts import DRIVE_SLOTS
from selector.loads.qualified_values import Qualified
from selector.mechanics.arrays import Floats, is_nan
from selector.rulebook.quantities.quantity import (
    DRIVEN_AXES,
    YES_OR_NO,
    Quantity,
    Trend,
    duty_quantity,
    load_quantity,
    part_quantity,
)
from selector.rulebook.worked import drive as drive_steps

if TYPE_CHECKING:
    from selector.rulebook.checks import Check


def _bolt_circle_quantity(slot: str) -> Quantity:
    return part_quantity(f"{slot}_bolt_circle", "mm", lambda case: bolt_circle_mm(getattr(case.parts, slot)), slot)


def _has_figure_quantity(name: str, slot: str, column: str) -> Quantity:
    """Declare a quantity that tells whether the part in this slot has a figure in this column."""
    return part_quantity(name, None, lambda case: not is_nan(case.part_figure(slot, column)), slot, choices=YES_OR_NO)


def _has_no_reduction(duty: Duty, _: Placement) -> bool:
    return not duty.application.reduction


def _is_level_under_forces(duty: Duty, placement: Placement) -> bool:
    """Tell whether the axis is level, and yet a stated force could move it while it is unpowered."""
    return not duty.gravity_m_s2[0] and bool(duty.forces_along_travel_n or placement.carried_forces_n)


def _inertia_ratio(case: LoadCase) -> Floats:
    return shaft(case, "motor").load_inertia_kgmm2 / case.part_figure("motor", "inertia_kgmm2")


def _describe_overload(check: "Check") -> Message | None:
    """Word a check that is doubtful because the motor's overload time is only our estimate."""
    if not check.doubtful or check.margin is not None:
        return None
    time_s = motor_limits.overload_time_s(check.case)
    return Message("check.overloaded", needed=check.demand, rated=check.capacity, time=time_s)


def _describe_typical_motor(check: "Check") -> Message | None:
    """Word a check of the typical motor, naming the motor and the torque that decides."""
    if check.rule.comparison != "at_most":
        return None
    decisive = motor_limits.typical_motor_torque(check.case)
    if decisive.is_overload:
        torque = Message("check.worst_rms", time=motor_limits.TYPICAL_OVERLOAD_S)
    else:
        torque = Message("quantity.rms_torque" if decisive.is_rms else "quantity.peak_torque")
    if motor_limits.is_typical_motor_a_stepper(check.case):
        message_id = "check.usual_stepper"
    elif decisive.needed_nm <= decisive.available_nm:
        message_id = "check.within_usual_motor"
    else:
        message_id = "check.beyond_usual_motor"
    motor = typical_motor(check.case)
    return Message(
        message_id,
        share=round(motor_limits.TYPICAL_STEPPER_SHARE * 100),
        torque=torque,
        motor=motor and motor.name,
        needed=decisive.needed_nm,
        available=decisive.available_nm,
        speed=shaft(check.case, "kit").speed_rpm,
    )


_AT_MOTOR: dict[str, Any] = {"slots": ("motor",), "optional_slots": ("kit", "gearbox")}
_FOR_TYPICAL_MOTOR: dict[str, Any] = {
    "slots": ("kit",),
    "unless_filled": "motor",
    "only_for": {"has_usual_motor": (True,)},
    "exists": _has_no_reduction,
}

# fmt: off
HAS_NO_REDUCTION = duty_quantity(
    "has_no_reduction", None, lambda _: True, needs_duty=False, choices=YES_OR_NO, exists=_has_no_reduction)
# Its likely value is infinite, so that a typical motor can put a check in doubt and never fail it.
TYPICAL_MOTOR_RATING = Quantity(
    "motor_class_rating", "Nm",
    lambda case: Qualified(math.inf, cautious=motor_limits.typical_motor_torque(case).available_nm),
    with_load=Trend.FALLS, describe_check=_describe_typical_motor, **_FOR_TYPICAL_MOTOR)

QUANTITIES = (
    *map(_bolt_circle_quantity, DRIVE_SLOTS),
    Quantity("coupling_bore", "mm", lambda _: None),
    Quantity("reduction_bore", "mm", lambda _: None, exists=lambda duty, _: duty.application.reduction),
    HAS_NO_REDUCTION,
    duty_quantity("brake_needed", None, lambda _: True, exists=lambda duty, _: duty.gravity_m_s2[0]),
    load_quantity(
        "holding_torque", "Nm", lambda case: shaft(case, "kit").holding_torque_nm, only_for=DRIVEN_AXES,
        worked_steps=lambda case: drive_steps.holding_torque(case, "kit")),
    Quantity("no_load_torque", "Nm", lambda case: no_load_torque(case.variant, case.duty).torque_nm),
    duty_quantity("is_level_under_forces", None, lambda _: True, choices=YES_OR_NO, exists=_is_level_under_forces),

    load_quantity(
        "motor_peak_torque", "Nm", lambda case: shaft(case, "motor").peak_torque_nm,
        worked_steps=lambda case: drive_steps.peak_torque(case, "motor"), **_AT_MOTOR),
    load_quantity(
        "motor_rms_torque", "Nm", lambda case: shaft(case, "motor").rms_torque_nm,
        worked_steps=lambda case: drive_steps.rms_torque(case, "motor"), **_AT_MOTOR),
    Quantity(
        "motor_peak_rating", "Nm", motor_limits.motor_peak_rating_nm, worked_steps=drive_steps.cautious_peak_rating,
        **_AT_MOTOR),
    Quantity(
        "motor_rms_rating", "Nm", motor_limits.motor_rms_rating_nm, worked_steps=drive_steps.rating_at_speed,
        **_AT_MOTOR),
    load_quantity(
        "motor_overload_torque", "Nm", motor_limits.overload_torque_nm, worked_steps=drive_steps.overload_torque,
        **_AT_MOTOR),
    Quantity(
        "motor_overload_rating", "Nm", motor_limits.overload_rating_nm, describe_check=_describe_overload,
        doubt_message="point.doubtful_overload", **_AT_MOTOR),
    Quantity(
        "motor_rpm", "rpm", lambda case: shaft(case, "motor").speed_rpm, is_commanded=True,
        worked_steps=lambda case: drive_steps.rpm(case, "motor"), **_AT_MOTOR),
    Quantity("motor_top_speed", "rpm", motor_limits.motor_top_speed_rpm, ("motor",)),
    Quantity(
        "reduction_rpm", "rpm", lambda case: shaft(case, "motor").speed_rpm, optional_slots=("gearbox",),
        unless_filled="motor", only_for=DRIVEN_AXES, is_commanded=True,
        exists=lambda duty, _: duty.application.reduction, worked_steps=lambda case: drive_steps.rpm(case, "motor")),
    duty_quantity("usual_top_speed", "rpm", lambda _: Qualified(math.inf, cautious=motor_limits.TYPICAL_TOP_RPM)),
    Quantity(
        "gearbox_rpm", "rpm", lambda case: shaft(case, "gearbox").speed_rpm, ("gearbox",), is_commanded=True,
        worked_steps=lambda case: drive_steps.rpm(case, "gearbox")),
    Quantity(
        "gearbox_mean_rpm", "rpm", lambda case: shaft(case, "gearbox").mean_speed_rpm, ("gearbox",), is_commanded=True,
        worked_steps=lambda case: drive_steps.mean_rpm(case, "gearbox")),
    _has_figure_quantity("has_gearbox_rated_speed", "gearbox", "rated_speed_rpm"),
    load_quantity("inertia_ratio", "", _inertia_ratio, worked_steps=drive_steps.inertia_ratio, **_AT_MOTOR),
    duty_quantity("max_inertia_ratio", "", motor_limits.allowed_inertia_ratio, optional_slots=("motor",)),
    load_quantity(
        "motor_holding_torque", "Nm", lambda case: shaft(case, "motor").holding_torque_nm,
        worked_steps=lambda case: drive_steps.holding_torque(case, "motor"), **_AT_MOTOR),
    _has_figure_quantity("has_brake_rating", "motor", "brake_torque_nm"),
    load_quantity(
        "peak_power", "W", lambda case: shaft(case, "kit").peak_power_w, optional_slots=("kit",), only_for=DRIVEN_AXES),

    part_quantity("has_usual_motor", None, motor_limits.has_typical_motor_torque, "kit", choices=YES_OR_NO),
    load_quantity(
        "motor_class_torque", "Nm", lambda case: motor_limits.typical_motor_torque(case).needed_nm,
        worked_steps=drive_steps.typical_motor_torque, **_FOR_TYPICAL_MOTOR),
    TYPICAL_MOTOR_RATING,
)
# fmt: on
