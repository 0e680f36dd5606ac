"""Worked steps from the thrust to each shaft of the drive train. Each function yields those of one quantity."""

import numpy as np

from selector.loads import motor_limits
from selector.loads.drive_train import ShaftName, shaft
from selector.loads.load_case import LoadCase
from selector.mechanics import drive
from selector.mechanics.arrays import Floats, magnitude, scalar
from selector.mechanics.overload import times_in_worst_window
from selector.mechanics.stages import Stage, input_inertia_kgmm2, input_radius_m, input_torque_nm
from selector.rulebook.worked.terms import Term, WorkedStep, WorkedSteps, index_of_largest, mean_step, step


def _with_symbols(stage: Stage) -> Stage:
    """Return a stage whose figures are terms. A ratio or efficiency of 1 stays plain, and so drops out of formulas."""
    name, ratio, efficiency, output_kgmm2, input_kgmm2, no_load_nm = stage
    return Stage(
        name,
        1 if ratio == 1 else Term(ratio, f"i{name}"),
        1 if efficiency == 1 else Term(efficiency, f"η{name}"),
        Term(output_kgmm2, f"J{name}"),
        Term(input_kgmm2, f"J{name}"),
        Term(no_load_nm, "T0"),
    )


def _radius_at_shaft(case: LoadCase, name: ShaftName) -> Floats:
    """Return the term for the travel per radian of this shaft, with every ratio on the way to it."""
    radius: Floats = Term(case.variant.radius_m, "r")
    for stage in shaft(case, name).stages:
        radius = input_radius_m(_with_symbols(stage), radius_m=radius)
    return radius


def _radius_step(case: LoadCase) -> WorkedStep:
    """Show the travel for one radian of the screw or pulley."""
    variant = case.variant
    if variant.lead_mm:
        return step("r", drive.screw_radius_m(lead_mm=Term(variant.lead_mm, "lead")), "m")
    return step("r", drive.pulley_radius_m(diameter_mm=Term(variant.pulley_diameter_mm or 0, "D")), "m")


def peak_torque(case: LoadCase, name: ShaftName) -> WorkedSteps:
    """Show the torque after each stage up to this shaft, in the phase that asks most of it."""
    train = shaft(case, name)
    index = index_of_largest(train.figures().torques_nm)
    phase = case.duty.cycle.phases[index]
    acceleration = Term(phase.acceleration_m_s2, "a")
    yield _radius_step(case)
    radius: Floats = Term(case.variant.radius_m, "r")
    torque: Floats = Term(case.loads.thrusts_n[index], "F") * scalar(radius)
    for stage in map(_with_symbols, train.stages):
        torque = input_torque_nm(
            stage, torque_nm=torque, radius_m=radius, acceleration_m_s2=acceleration, direction=phase.direction
        )
        if stage.name == train.stages[-1].name:
            yield step("T", magnitude(torque), "Nm")
        elif stage.name != "axis":
            yield step(f"T{stage.name}", torque, "Nm")
            torque = Term(torque, f"T{stage.name}")
            radius = input_radius_m(stage, radius_m=radius)


def rms_torque(case: LoadCase, name: ShaftName) -> WorkedSteps:
    """Show this shaft's RMS torque over the whole cycle."""
    times_s = [phase.time_s for phase in case.duty.cycle.phases]
    figures = shaft(case, name).figures()
    yield mean_step("Trms", figures.torques_nm, times_s, figures.rms_torque_nm, "Nm", cubic=False)


def worst_rms_torque(case: LoadCase, name: ShaftName, window_s: float) -> WorkedSteps:
    """Show this shaft's RMS torque over the worst stretch of this length."""
    train = shaft(case, name)
    torques = train.figures().torques_nm
    times_s = times_in_worst_window(
        values=np.array(torques), times_s=case.loads.thrusts.phases.time_s, window_s=window_s
    )
    yield mean_step("Trms", torques, times_s.tolist(), train.worst_rms_torque_nm(window_s), "Nm", cubic=False)


def overload_torque(case: LoadCase) -> WorkedSteps:
    """Show the motor's RMS torque over the worst stretch that is as long as its overload time."""
    return worst_rms_torque(case, "motor", scalar(motor_limits.overload_time_s(case)))


def holding_torque(case: LoadCase, name: ShaftName) -> WorkedSteps:
    """Show the torque at this shaft that holds the axis at rest."""
    yield step("Thold", Term(case.loads.thrusts.holding_n, "Frest") * scalar(_radius_at_shaft(case, name)), "Nm")


def shaft_torque(case: LoadCase) -> WorkedSteps:
    """Show the peak torque on the axis's own shaft and, for a screw, the thrust's torque with losses."""
    yield from peak_torque(case, "axis")
    if case.variant.drive == "screw":
        thrust = Term(case.loads.thrusts.peak_n, "Fmax")
        yield step("T", drive.screw_torque_nm(thrust_n=thrust, radius_m=Term(case.variant.radius_m, "r")), "Nm")


def rpm(case: LoadCase, name: ShaftName = "axis") -> WorkedSteps:
    """Show this shaft's peak speed."""
    speed = Term(case.duty.cycle.speed_m_s, "v")
    yield step("n", drive.rpm(speed_m_s=speed, radius_m=_radius_at_shaft(case, name)), "rpm")


def mean_rpm(case: LoadCase, name: ShaftName) -> WorkedSteps:
    """Show this shaft's mean speed while the axis moves."""
    cycle = case.duty.cycle
    if moving_s := sum(leg.profile.time_s for leg in cycle.legs):
        yield step("vm", Term(cycle.distance_m, "s") / Term(moving_s, "tmoves"), "m/s")
        mean_speed = Term(cycle.mean_speed_m_s, "vm")
        yield step("nm", drive.rpm(speed_m_s=mean_speed, radius_m=_radius_at_shaft(case, name)), "rpm")


def typical_motor_torque(case: LoadCase) -> WorkedSteps:
    """Show whichever torque decides whether the typical motor will do."""
    decisive = motor_limits.typical_motor_torque(case)
    if decisive.is_overload:
        return worst_rms_torque(case, "typical motor", motor_limits.TYPICAL_OVERLOAD_S)
    return rms_torque(case, "typical motor") if decisive.is_rms else peak_torque(case, "typical motor")


def rating_at_speed(case: LoadCase) -> WorkedSteps:
    """Show how the motor's rated torque falls, if it runs above its rated speed."""
    speed_rpm = shaft(case, "motor").speed_rpm
    rated_rpm = motor_limits.rated_speed_rpm(case)
    if speed_rpm > rated_rpm:
        torque = drive.rated_at_speed_nm(
            rated_nm=Term(case.part_figure("motor", "rated_torque_nm"), "Trated"),
            rated_rpm=Term(rated_rpm, "nrated"),
            speed_rpm=Term(speed_rpm, "n"),
        )
        yield step("T", torque, "Nm")


def cautious_peak_rating(case: LoadCase) -> WorkedSteps:
    """Show our estimate of the peak torque above the rated speed, for a motor that has no curve."""
    rating = motor_limits.motor_peak_rating_nm(case)
    if rating.cautious_or_likely < rating.value:
        torque = drive.rated_at_speed_nm(
            rated_nm=Term(rating.value, "Tpeak"),
            rated_rpm=Term(motor_limits.rated_speed_rpm(case), "nrated"),
            speed_rpm=Term(shaft(case, "motor").speed_rpm, "n"),
        )
        yield step("T*", torque, "Nm")


def inertia_ratio(case: LoadCase) -> WorkedSteps:
    """Show the load's inertia at the motor, and its ratio to the rotor's."""
    *stages, rotor = map(_with_symbols, shaft(case, "motor").stages)
    moving = Term(case.loads.thrusts.moving_kg, "Σm")
    inertia = drive.reflected_inertia_kgmm2(mass_kg=moving, radius_m=Term(case.variant.radius_m, "r"))
    for stage in stages:
        inertia = input_inertia_kgmm2(stage, inertia_kgmm2=inertia)
    yield step("Jload", inertia, "kg·mm²")
    yield step("ratio", Term(inertia, "Jload") / scalar(rotor.input_kgmm2), "")
