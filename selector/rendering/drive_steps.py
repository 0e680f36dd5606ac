"""The steps from the thrust to each shaft of the drive train."""

import numpy as np

from selector.loads.drive_train import ShaftName, shaft
from selector.loads.load_case import LoadCase
from selector.loads.motor_limits import USUAL_OVERLOAD_S, asked_of_usual_motor, motor_peak_rating_nm, rated_speed_rpm
from selector.mechanics import drive
from selector.mechanics.overload import times_in_worst_window
from selector.mechanics.stages import Stage, input_inertia_kgmm2, input_radius_m, input_torque_nm
from selector.rendering.step_lines import Step, Steps, Term, largest_at, mean_step, step


def rms_torque(case: LoadCase, name: ShaftName) -> Steps:
    times, figures = [phase.time_s for phase in case.duty.cycle.phases], shaft(case, name).figures()
    yield mean_step("Trms", figures.torques_nm, times, figures.rms_torque_nm, "Nm", cubic=False)


def _in_symbols(stage: Stage) -> Stage:
    """A ratio or an efficiency of 1 stays a plain number, and so drops out of the formula."""
    name, ratio, efficiency, output_kgmm2, input_kgmm2, no_load_nm = stage
    return Stage(
        name,
        1 if ratio == 1 else Term(ratio, f"i{name}"),
        1 if efficiency == 1 else Term(efficiency, f"η{name}"),
        Term(output_kgmm2, f"J{name}"),
        Term(input_kgmm2, f"J{name}"),
        Term(no_load_nm, "T0"),
    )


def _geared_radius(case: LoadCase, name: ShaftName) -> float:
    radius: float = Term(case.variant.radius_m, "r")
    for stage in shaft(case, name).stages:
        radius = input_radius_m(_in_symbols(stage), radius_m=radius)
    return radius


def peak_torque(case: LoadCase, name: ShaftName) -> Steps:
    """Through each stage of the chain, in the phase that asks most of this shaft."""
    chain = shaft(case, name)
    index = largest_at(chain.figures().torques_nm)
    phase, radius = case.duty.cycle.phases[index], Term(case.variant.radius_m, "r")
    motion = {"acceleration_m_s2": Term(phase.acceleration_m_s2, "a"), "direction": phase.direction}
    yield _radius(case)
    torque = Term(case.loads.thrusts_n[index], "F") * radius
    for stage in map(_in_symbols, chain.stages):
        torque = input_torque_nm(stage, torque_nm=torque, radius_m=radius, **motion)
        if stage.name == chain.stages[-1].name:
            yield step("T", abs(torque), "Nm")
        elif stage.name != "axis":
            yield step(f"T{stage.name}", torque, "Nm")
            torque, radius = Term(torque, f"T{stage.name}"), input_radius_m(stage, radius_m=radius)


def holding_torque(case: LoadCase, name: ShaftName) -> Steps:
    yield step("Thold", Term(case.loads.thrusts.holding_n, "Frest") * _geared_radius(case, name), "Nm")


def _radius(case: LoadCase) -> Step:
    variant = case.variant
    if variant.lead_mm:
        return step("r", drive.screw_radius_m(lead_mm=Term(variant.lead_mm, "lead")), "m")
    return step("r", drive.pulley_radius_m(diameter_mm=Term(variant.pulley_diameter_mm or 0, "D")), "m")


def shaft_torque(case: LoadCase) -> Steps:
    yield from peak_torque(case, "axis")
    if case.variant.drive == "screw":
        thrust, radius = Term(case.loads.thrusts.peak_n, "Fmax"), Term(case.variant.radius_m, "r")
        yield step("T", drive.screw_torque_nm(thrust_n=thrust, radius_m=radius), "Nm")


def rpm(case: LoadCase, name: ShaftName = "axis") -> Steps:
    yield step(
        "n", drive.rpm(speed_m_s=Term(case.duty.cycle.speed_m_s, "v"), radius_m=_geared_radius(case, name)), "rpm"
    )


def mean_rpm(case: LoadCase, name: ShaftName) -> Steps:
    cycle = case.duty.cycle
    moving_s = sum(leg.profile.time_s for leg in cycle.legs)
    if moving_s:
        yield step("vm", Term(cycle.distance_m, "s") / Term(moving_s, "tmoves"), "m/s")
        yield step(
            "nm", drive.rpm(speed_m_s=Term(cycle.mean_speed_m_s, "vm"), radius_m=_geared_radius(case, name)), "rpm"
        )


def worst_rms_torque(case: LoadCase, name: ShaftName, window_s: float) -> Steps:
    chain, times_s = shaft(case, name), case.loads.thrusts.phases.time_s
    torques = chain.figures().torques_nm
    within = times_in_worst_window(values=np.array(torques), times_s=times_s, window_s=window_s)
    yield mean_step("Trms", torques, within.tolist(), chain.worst_rms_torque_nm(window_s), "Nm", cubic=False)


def usual_motor_torque(case: LoadCase) -> Steps:
    asked = asked_of_usual_motor(case)
    if asked.is_overload:
        return worst_rms_torque(case, "usual motor", USUAL_OVERLOAD_S)
    return rms_torque(case, "usual motor") if asked.is_rms else peak_torque(case, "usual motor")


def rating_at_speed(case: LoadCase) -> Steps:
    if (speed := shaft(case, "motor").speed_rpm) > (rated := rated_speed_rpm(case)):
        torque, rated = Term(case.figure("motor", "rated_torque_nm"), "Trated"), Term(rated, "nrated")
        yield step("T", drive.rated_at_speed_nm(rated_nm=torque, rated_rpm=rated, speed_rpm=Term(speed, "n")), "Nm")


def cautious_peak_rating(case: LoadCase) -> Steps:
    """Show our estimate of the peak torque above the rated speed, for a motor that has no curve."""
    rating = motor_peak_rating_nm(case)
    if rating.cautious < rating.value:
        peak, rated = Term(rating.value, "Tpeak"), Term(rated_speed_rpm(case), "nrated")
        speed = Term(shaft(case, "motor").speed_rpm, "n")
        yield step("T*", drive.rated_at_speed_nm(rated_nm=peak, rated_rpm=rated, speed_rpm=speed), "Nm")


def inertia_ratio(case: LoadCase) -> Steps:
    *stages, rotor = map(_in_symbols, shaft(case, "motor").stages)
    moving, radius = Term(case.loads.thrusts.moving_kg, "Σm"), Term(case.variant.radius_m, "r")
    load = drive.reflected_inertia_kgmm2(mass_kg=moving, radius_m=radius)
    for stage in stages:
        load = input_inertia_kgmm2(stage, inertia_kgmm2=load)
    yield step("Jload", load, "kg·mm²")
    yield step("ratio", Term(load, "Jload") / rotor.input_kgmm2, "")
