"""How a check's figures came about, in steps that can be redone on a calculator."""

import math
from collections.abc import Callable, Iterator, Sequence

from selector.loads import limits
from selector.loads.axis_loads import lever_m
from selector.loads.bending import bendings, formula_for
from selector.loads.drive_train import Drive, gearing, kit_losses, torques_nm
from selector.loads.load_case import LoadCase
from selector.mechanics import beams, drive, life
from selector.mechanics.loads import Loads, guide_loads, load_factor, thrust_n
from selector.mechanics.motion import Vector
from selector.rendering.step_lines import Step, Term, mean_step, step
from selector.rulebook.checks import Check

Steps = Iterator[Step]

_COMPONENTS = (("Fy", "N"), ("Fz", "N"), ("Mx", "Nm"), ("My", "Nm"), ("Mz", "Nm"))


def _largest(values: Sequence[float]) -> int:
    return max(range(len(values)), key=lambda index: abs(values[index]))


def _vector(values: Vector, prefix: str = "") -> Vector:
    x, y, z = (Term(value, prefix + name) for value, name in zip(values, "xyz", strict=True))
    return x, y, z


def _cubic_mean(case: LoadCase, symbol: str, values: Sequence[float], result: float, unit: str) -> Step:
    distances_mm = [phase.distance_m * 1000 for phase in case.duty.cycle.phases]
    return mean_step(symbol, values, distances_mm, result, unit, cubic=True)


def _rms_torque(case: LoadCase, shaft: Drive) -> Steps:
    times = [phase.time_s for phase in case.duty.cycle.phases]
    yield mean_step("Trms", shaft.torques_nm, times, shaft.rms_torque_nm, "Nm", cubic=False)


def _load_factor(case: LoadCase, loads: Loads) -> Steps:
    def named(values: Loads, suffix: str) -> Loads:
        return Loads(*(Term(value, name + suffix) for value, (name, _) in zip(values, _COMPONENTS, strict=True)))

    yield step("fl", load_factor(loads=named(loads, ""), ratings=named(case.variant.ratings, ",eq")), "")


def _target_life(case: LoadCase) -> Steps:
    duty = case.duty
    if duty.application.life and duty.application.life.unit != "km":
        cycles, distance = Term(duty.cycles(duty.target_km), "cycles"), Term(duty.cycle.distance_m, "s")
        yield step("target", life.travel_km(cycles=cycles, cycle_m=distance), "km")


def _guide_life(case: LoadCase) -> Steps:
    loads, family = case.loads, case.variant.family
    for (name, unit), values, mean in zip(_COMPONENTS, zip(*loads.guide, strict=True), loads.mean, strict=True):
        if mean:
            yield _cubic_mean(case, name, values, mean, unit)
    yield from _load_factor(case, loads.mean)
    fl, fw = Term(loads.mean_factor, "fl"), Term(case.duty.guide_factor(family), "fw")
    yield step("L", life.guide_life_km(load_factor=fl, fw=fw, rated_km=family.life.distance_km or 0), "km")


def _guide_peak(case: LoadCase) -> Steps:
    """The loads of the worst phase, from the payload's forces and lever arms."""
    duty, index, burden = case.duty, _largest(case.loads.factors), case.situation.burden
    phase, total = duty.cycle.phases[index], case.loads.guide[index]
    alone = guide_loads(
        mass_kg=Term(phase.mass_kg, "m"),
        own_mass_kg=Term(case.loads.extra_mass_kg - (burden.mass_kg if burden else 0), "m0"),
        gravity_m_s2=_vector(duty.gravity_m_s2, "g"),
        acceleration_m_s2=Term(phase.acceleration_m_s2, "a"),
        resistance_n=Term(phase.resistance_n, "Fp"),
        lever_m=_vector(lever_m(case.axis, duty)),
    )
    for (name, unit), own, whole in zip(_COMPONENTS, alone, total, strict=True):
        if own:
            yield step(name, own + Term(round(whole - float(own), 9), "system"), unit)
    yield from _load_factor(case, total)


def _thrust(case: LoadCase) -> Steps:
    phase = case.duty.cycle.phases[_largest(case.loads.thrusts_n)]
    thrust = thrust_n(
        mass_kg=Term(phase.mass_kg, "m") + Term(case.loads.extra_mass_kg, "m0"),
        gravity_x_m_s2=Term(case.duty.gravity_m_s2[0], "gx"),
        acceleration_m_s2=Term(phase.acceleration_m_s2, "a"),
        resistance_n=Term(phase.resistance_n, "Fp"),
    )
    yield step("F", abs(thrust), "N")


def _screw_life(case: LoadCase) -> Steps:
    loads, variant = case.loads, case.variant
    yield _cubic_mean(case, "Fm", loads.thrusts_n, loads.mean_thrust_n, "N")
    km = life.screw_life_km(
        dynamic_load_n=Term(variant.dynamic_load_n or 0, "C"),
        mean_thrust_n=Term(loads.mean_thrust_n, "Fm"),
        fw=Term(case.duty.screw_factor(variant.family), "fw"),
        lead_mm=Term(variant.lead_mm or 0, "lead"),
    )
    yield step("L", km, "km")


def _radius(case: LoadCase) -> Step:
    variant = case.variant
    if variant.lead_mm:
        return step("r", drive.screw_radius_m(lead_mm=Term(variant.lead_mm, "lead")), "m")
    return step("r", drive.pulley_radius_m(diameter_mm=Term(variant.pulley_diameter_mm or 0, "D")), "m")


def _torque(case: LoadCase, index: int, inertia: float) -> float:
    return drive.torque_nm(
        thrust_n=Term(case.loads.thrusts_n[index], "F"),
        acceleration_m_s2=Term(case.duty.cycle.phases[index].acceleration_m_s2, "a"),
        radius_m=Term(case.variant.radius_m, "r"),
        inertia_kgmm2=inertia,
    )


def _shaft_torque(case: LoadCase) -> Steps:
    axis = case.axis
    yield _radius(case)
    index = _largest(torques_nm(axis, case.duty, case.loads, axis.inertia_kgmm2))
    yield step("T", abs(_torque(case, index, Term(axis.inertia_kgmm2, "J"))), "Nm")
    if case.variant.drive == "screw":
        thrust, radius = Term(case.loads.peak_thrust_n, "Fmax"), Term(case.variant.radius_m, "r")
        yield step("T", drive.screw_torque_nm(thrust_n=thrust, radius_m=radius), "Nm")


def _rpm(case: LoadCase) -> Steps:
    speed, radius = Term(case.duty.cycle.speed_m_s, "v"), Term(case.variant.radius_m, "r")
    yield step("n", drive.rpm(speed_m_s=speed, radius_m=radius), "rpm")


def _screw_limit(case: LoadCase, symbol: str, formula: Callable[..., float], unit: str) -> Steps:
    stroke, carriage = Term(case.axis.stroke_mm, "stroke"), Term(case.variant.carriage_length_mm, "M1")
    length = drive.free_length_mm(stroke_mm=stroke, carriage_length_mm=carriage)
    yield step("L", length, "mm")
    diameter = Term(case.variant.root_diameter_mm or 0, "d")
    yield step(symbol, formula(root_diameter_mm=diameter, length_mm=Term(length, "L")), unit)


def _belt_force(case: LoadCase) -> Steps:
    if tooth := limits.tooth_force_n_cm(case):
        yield from _rpm(case)
        width = Term(case.variant.belt_width_mm or 0, "width")
        yield step("Fb", drive.belt_force_n(tooth_force_n_cm=Term(tooth[0], "Ftooth"), width_mm=width), "N")


def _deflection(case: LoadCase, beam: str) -> Steps:
    y, z = bendings(case, beam)
    for symbol, each in (("fy", y), ("fz", z)):
        if each.deflection_mm:
            deflection = formula_for(beam)(
                force_n=Term(each.force_n, "F"),
                moment_nm=Term(each.moment_nm, "M"),
                line_load_n_mm=Term(each.line_load_n_mm, "w"),
                length_mm=Term(each.length_mm, "L"),
                inertia_mm4=Term(each.inertia_mm4, "I"),
            )
            yield step(symbol, deflection, "mm")
    yield step("f", beams.resultant(one=Term(y.deflection_mm, "fy"), other=Term(z.deflection_mm, "fz")), "mm")


def _allowed_deflection(case: LoadCase) -> Steps:
    yield step("fmax", beams.allowed_deflection_mm(stroke_mm=Term(case.axis.stroke_mm, "stroke")), "mm")


def _peak_torque(case: LoadCase) -> Steps:
    yield _radius(case)
    efficiency, kit_inertia = kit_losses(case.axis, case.parts.kit)
    inertia = Term(case.axis.inertia_kgmm2, "J") + Term(kit_inertia, "Jkit")
    torque = _torque(case, _largest(case.drive.torques_nm), inertia)
    yield step("T", abs(drive.input_torque_nm(torque_nm=torque, efficiency=Term(efficiency, "η"))), "Nm")


def _motor_peak_torque(case: LoadCase) -> Steps:
    index, (ratio, efficiency, inertia) = _largest(case.motor_drive.torques_nm), gearing(case.parts.gearbox)
    torque = drive.motor_torque_nm(
        load_nm=Term(case.drive.torques_nm[index], "Tkit"),
        ratio=Term(ratio, "i"),
        efficiency=Term(efficiency, "η"),
        inertia_kgmm2=Term(case.motor.inertia_kgmm2, "Jrotor") + Term(inertia, "Jgear"),
        acceleration_m_s2=Term(case.duty.cycle.phases[index].acceleration_m_s2, "a"),
        radius_m=Term(case.variant.radius_m, "r"),
    )
    yield step("T", abs(torque), "Nm")


def _motor_rpm(case: LoadCase) -> Steps:
    yield step("n", Term(case.loads.rpm, "nkit") * Term(gearing(case.parts.gearbox)[0], "i"), "rpm")


def _inertia_ratio(case: LoadCase) -> Steps:
    ratio, _, inertia = gearing(case.parts.gearbox)
    load = drive.geared_inertia_kgmm2(
        load_kgmm2=Term(case.drive.inertia_kgmm2, "Jload"), ratio=Term(ratio, "i"), gearbox_kgmm2=Term(inertia, "Jgear")
    )
    yield step("ratio", load / Term(case.motor.inertia_kgmm2, "Jrotor"), "")


_STEPS: dict[str, Callable[[LoadCase], Steps]] = {
    "target_life": _target_life,
    "guide_life": _guide_life,
    "guide_peak": _guide_peak,
    "guide_standstill": lambda case: _load_factor(case, case.loads.at_rest or Loads()),
    "screw_life": _screw_life,
    "thrust": _thrust,
    "shaft_torque": _shaft_torque,
    "rpm": _rpm,
    "critical_speed": lambda case: _screw_limit(case, "ncrit", drive.critical_speed_rpm, "rpm"),
    "buckling_load": lambda case: _screw_limit(case, "Fcrit", drive.buckling_load_n, "N"),
    "belt_force": _belt_force,
    "deflection": lambda case: _deflection(case, "span"),
    "bridge_deflection": lambda case: _deflection(case, "bridge"),
    "cantilever_deflection": lambda case: _deflection(case, case.situation.place.beam or "cantilever"),
    "allowed_deflection": _allowed_deflection,
    "peak_torque": _peak_torque,
    "rms_torque": lambda case: _rms_torque(case, case.drive),
    "motor_peak_torque": _motor_peak_torque,
    "motor_rms_torque": lambda case: _rms_torque(case, case.motor_drive),
    "motor_rpm": _motor_rpm,
    "inertia_ratio": _inertia_ratio,
}


def working_of(check: Check) -> list[Step]:
    """A figure that was looked up, or read off a curve, has no steps."""
    steps: list[Step] = []
    for quantity, value in ((check.rule.demand, check.demand), (check.rule.capacity, check.capacity)):
        if quantity.name in _STEPS and value is not None and quantity not in check.read_off:
            steps += _STEPS[quantity.name](check.case)
    return [each for each in steps if math.isfinite(each.result)]
