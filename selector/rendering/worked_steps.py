"""How a check's figures came about, in steps that can be redone on a calculator."""

import math
from collections.abc import Callable, Iterator, Sequence

from selector.application.cycle import Phase
from selector.application.duty import Duty
from selector.loads import limits
from selector.loads.axis_loads import lever_m
from selector.loads.bending import bendings, formula_for
from selector.loads.drive_train import Drive, gearing, kit_losses, no_load_torque, torques_nm
from selector.loads.load_case import LoadCase
from selector.loads.motor_limits import asked_of_usual_motor, rated_speed_rpm
from selector.mechanics import beams, drive, life, motion
from selector.mechanics.loads import Loads, Wrench, force_at, friction_n, load_factor, mass_force_n, thrust_n
from selector.mechanics.motion import Vector
from selector.rendering.step_lines import Step, Term, mean_step, step
from selector.rulebook.checks import Check

Steps = Iterator[Step]

_COMPONENTS = (("Fy", "N"), ("Fz", "N"), ("Mx", "Nm"), ("My", "Nm"), ("Mz", "Nm"))


def _largest(values: Sequence[float]) -> int:
    return max(range(len(values)), key=lambda index: abs(values[index]))


def _vector(values: Vector, prefix: str = "", suffix: str = "") -> Vector:
    x, y, z = (Term(value, prefix + name + suffix) for value, name in zip(values, "xyz", strict=True))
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


def _wrench(case: LoadCase, phase: Phase) -> Wrench:
    """Of the payload, each body, each force and the axis's own moving mass."""
    duty = case.duty
    gravity, acceleration = _vector(duty.gravity_m_s2, "g"), Term(phase.acceleration_m_s2, "a")

    def weight(mass_kg: float, symbol: str) -> Vector:
        return mass_force_n(mass_kg=Term(mass_kg, symbol), gravity_m_s2=gravity, acceleration_m_s2=acceleration)

    def at(force: Vector, at_mm: Vector, suffix: str) -> Wrench:
        return force_at(force_n=force, at_m=_vector(lever_m(case.axis, at_mm), suffix=suffix))

    total = at(weight(phase.mass_kg, "m"), duty.offsets_mm, "")
    for number, body in enumerate(duty.application.bodies or (), 1):
        total = total.plus(at(weight(body.mass, f"m{number}"), body.at_mm, str(number)))
    for number, force in enumerate(phase.forces, 1):
        total = total.plus(at(_vector(force.components_n, f"F{number}"), force.at_mm, f"F{number}"))
    total = total.plus(at((-Term(phase.resistance_n, "Fp"), 0, 0), duty.force_at_mm, "p"))
    return total.plus(Wrench(*weight(case.loads.extra_mass_kg, "m0")))


def _guide_peak(case: LoadCase) -> Steps:
    """The loads of the worst phase, from the forces and their lever arms."""
    peak = case.loads.peak
    if not case.situation.burden:  # a system's bodies have a table of their own
        summed = _wrench(case, case.duty.cycle.phases[case.loads.guide.index(peak)]).on_guide
        yield from (step(name, each, unit) for (name, unit), each in zip(_COMPONENTS, summed, strict=True) if each)
    yield from _load_factor(case, peak)


def _thrust(case: LoadCase) -> Steps:
    index = _largest(case.loads.thrusts_n)
    phase, guide = case.duty.cycle.phases[index], case.loads.guide[index]
    if case.situation.burden:
        moving = Term(case.duty.carried_kg + case.loads.extra_mass_kg, "Σm")
        inertia = moving * (Term(phase.acceleration_m_s2, "a") - Term(case.duty.gravity_m_s2[0], "gx"))
        yield step("F", abs(inertia + Term(round(case.loads.thrusts_n[index] - float(inertia), 9), "Fother")), "N")
        return
    friction = Term(case.duty.application.friction or 0, "μ")
    drag = friction_n(friction=friction, fy_n=Term(guide.fy, "Fy"), fz_n=Term(guide.fz, "Fz"))
    if drag and phase.direction:
        yield step("Ff", drag, "N")
    yield step("Fx", pull := _wrench(case, phase).fx, "N")
    yield step("F", abs(thrust_n(fx_n=Term(pull, "Fx"), friction_n=Term(drag, "Ff"), direction=phase.direction)), "N")


def _holding_torque(case: LoadCase) -> Steps:
    ratio = Term(gearing(case.parts.gearbox)[0], "i")
    yield step("Thold", Term(case.loads.holding_n, "Frest") * Term(case.variant.radius_m, "r") / ratio, "Nm")


def motion_steps(duty: Duty) -> list[Step]:
    """Of the longest move, and of the cycle."""
    if not duty.cycle.legs:
        return []
    leg, application = max(duty.cycle.legs, key=lambda each: each.demanded.metres), duty.application
    profile, jerk = leg.profile, Term(application.jerk, "j") if application.jerk else None
    speed = Term(profile.speed_m_s, "v")
    steps = [
        step(symbol, motion.ramp_time_s(speed_m_s=speed, acceleration_m_s2=Term(peak, name), jerk_m_s3=jerk), "s")
        for symbol, name, peak in (("tup", "a", profile.up_m_s2), ("tdown", "d", profile.down_m_s2))
    ]
    up, down = Term(profile.up_s, "tup"), Term(profile.down_s, "tdown")
    time = motion.move_time_s(distance_m=Term(leg.demanded.metres, "s"), speed_m_s=speed, up_s=up, down_s=down)
    total: float = Term(sum(each.profile.time_s for each in duty.cycle.legs), "tmoves")
    for kind in ("settle", "hold", "dwell"):
        total += Term(sum(phase.time_s for phase in duty.cycle.phases if phase.kind == kind), f"t{kind}")
    return [*steps, step("t", time, "s"), step("tcycle", total, "s")]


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
    index = _largest(torques_nm(axis, case.duty, case.loads.thrusts_n, axis.inertia_kgmm2))
    yield step("T", abs(_torque(case, index, Term(axis.inertia_kgmm2, "J"))), "Nm")
    if case.variant.drive == "screw":
        thrust, radius = Term(case.loads.peak_thrust_n, "Fmax"), Term(case.variant.radius_m, "r")
        yield step("T", drive.screw_torque_nm(thrust_n=thrust, radius_m=radius), "Nm")


def _rpm(case: LoadCase) -> Steps:
    speed, radius = Term(case.duty.cycle.speed_m_s, "v"), Term(case.variant.radius_m, "r")
    yield step("n", drive.rpm(speed_m_s=speed, radius_m=radius), "rpm")


def _screw_length(case: LoadCase, formula: Callable[..., float]) -> float:
    return formula(
        stroke_mm=Term(case.axis.stroke_mm, "stroke"), carriage_length_mm=Term(case.variant.carriage_length_mm, "M1")
    )


def _critical_speed(case: LoadCase) -> Steps:
    diameter = Term(case.variant.root_diameter_mm or 0, "d")
    for mark, formula in (("", drive.free_length_mm), ("*", drive.longest_free_length_mm)):
        yield step(f"L{mark}", length := _screw_length(case, formula), "mm")
        speed = drive.critical_speed_rpm(root_diameter_mm=diameter, length_mm=Term(length, f"L{mark}"))
        yield step(f"ncrit{mark}", speed, "rpm")


def _buckling_load(case: LoadCase) -> Steps:
    yield step("L", length := _screw_length(case, drive.free_length_mm), "mm")
    screw = {"root_diameter_mm": Term(case.variant.root_diameter_mm or 0, "d"), "length_mm": Term(length, "L")}
    yield step("Fcrit", drive.buckling_load_n(**screw), "N")
    yield step("Fcrit*", drive.buckling_load_n(**screw, fixity=drive.CAUTIOUS_FIXITY), "N")


def _belt_force(case: LoadCase) -> Steps:
    if tooth := limits.tooth_force_n_cm(case):
        yield from _rpm(case)
        width = Term(case.variant.belt_width_mm or 0, "width")
        yield step("Fb", drive.belt_force_n(tooth_force_n_cm=Term(tooth[0], "Ftooth"), width_mm=width), "N")


def _deflection(case: LoadCase, beam: str) -> Steps:
    y, z = bendings(case, beam, case.loads)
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
    index = _largest(case.drive.torques_nm)
    no_load = case.duty.cycle.phases[index].direction * Term(no_load_torque(case.variant, case.duty).torque_nm, "T0")
    torque = drive.input_torque_nm(
        torque_nm=_torque(case, index, inertia), efficiency=Term(efficiency, "η"), no_load_nm=no_load
    )
    yield step("T", abs(torque), "Nm")


def _asked_of_usual_motor(case: LoadCase) -> Steps:
    return _peak_torque(case) if asked_of_usual_motor(case).kind == "peak" else _rms_torque(case, case.drive)


def _rating_at_speed(case: LoadCase) -> Steps:
    if (speed := case.motor_drive.speed_rpm) > (rated := rated_speed_rpm(case)):
        torque = Term(case.motor.rated_torque_nm, "Trated")
        yield step(
            "T",
            drive.rated_at_speed_nm(rated_nm=torque, rated_rpm=Term(rated, "nrated"), speed_rpm=Term(speed, "n")),
            "Nm",
        )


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
    yield step("n", Term(case.rpm, "nkit") * Term(gearing(case.parts.gearbox)[0], "i"), "rpm")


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
    "critical_speed": _critical_speed,
    "buckling_load": _buckling_load,
    "belt_force": _belt_force,
    "deflection": lambda case: _deflection(case, "span"),
    "bridge_deflection": lambda case: _deflection(case, "bridge"),
    "cantilever_deflection": lambda case: _deflection(case, case.beam or "cantilever"),
    "allowed_deflection": _allowed_deflection,
    "peak_torque": _peak_torque,
    "rms_torque": lambda case: _rms_torque(case, case.drive),
    "motor_peak_torque": _motor_peak_torque,
    "motor_rms_torque": lambda case: _rms_torque(case, case.motor_drive),
    "motor_holding_torque": _holding_torque,
    "motor_class_torque": _asked_of_usual_motor,
    "motor_rms_rating": _rating_at_speed,
    "motor_rpm": _motor_rpm,
    "inertia_ratio": _inertia_ratio,
}


def bending_steps(case: LoadCase) -> list[Step]:
    return list(_STEPS["cantilever_deflection"](case))


def working_of(check: Check) -> list[Step]:
    """A figure that was looked up, or read off a curve, has no steps."""
    steps: list[Step] = []
    for quantity, value in ((check.rule.demand, check.demand), (check.rule.capacity, check.capacity)):
        if quantity.name in _STEPS and value is not None and quantity not in check.read_off:
            steps += _STEPS[quantity.name](check.case)
    return [each for each in steps if math.isfinite(each.result)]
