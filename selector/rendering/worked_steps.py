"""How a check's figures came about, in steps that can be redone on a calculator."""

import math
from collections.abc import Callable, Iterator, Sequence

from selector.application.duty import Duty
from selector.loads import limits
from selector.loads.bending import bendings, formula_for
from selector.loads.drive_train import ShaftName, shaft
from selector.loads.load_case import LoadCase
from selector.loads.motor_limits import asked_of_usual_motor, rated_speed_rpm
from selector.mechanics import beams, drive, life, motion
from selector.mechanics.loads import Loads, Wrench, force_at, friction_n, load_factor, mass_force_n, thrust_n
from selector.mechanics.motion import Vector
from selector.mechanics.stages import Stage, input_inertia_kgmm2, input_radius_m, input_torque_nm
from selector.rendering.step_lines import Step, Term, mean_step, step
from selector.rulebook.checks import Check

Steps = Iterator[Step]

_SUFFIXES = {"payload": "", "body": "{}", "force": "F{}", "tool": "p", "carriage": "0"}
_COMPONENTS = (("Fy", "N"), ("Fz", "N"), ("Mx", "Nm"), ("My", "Nm"), ("Mz", "Nm"))


def _largest(values: Sequence[float]) -> int:
    return max(range(len(values)), key=lambda index: abs(values[index]))


def _vector(values: Vector, prefix: str = "", suffix: str = "") -> Vector:
    x, y, z = (Term(value, prefix + name + suffix) for value, name in zip(values, "xyz", strict=True))
    return x, y, z


def _cubic_mean(case: LoadCase, symbol: str, values: Sequence[float], result: float, unit: str) -> Step:
    distances_mm = [phase.distance_m * 1000 for phase in case.duty.cycle.phases]
    return mean_step(symbol, values, distances_mm, result, unit, cubic=True)


def _rms_torque(case: LoadCase, name: ShaftName) -> Steps:
    times, figures = [phase.time_s for phase in case.duty.cycle.phases], shaft(case, name).figures()
    yield mean_step("Trms", figures.torques_nm, times, figures.rms_torque_nm, "Nm", cubic=False)


def _load_factor(case: LoadCase, loads: Loads, *, at_peak: bool = True) -> Steps:
    def named(values: Loads, suffix: str) -> Loads:
        return Loads(*(Term(value, name + suffix) for value, (name, _) in zip(values, _COMPONENTS, strict=True)))

    variant = case.variant
    is_static = at_peak and variant.peak_ratings != variant.ratings
    ratings = named(variant.peak_ratings, ",0") if is_static else named(variant.ratings, ",eq")
    yield step("fl", load_factor(loads=named(loads, ""), ratings=ratings), "")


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
    yield from _load_factor(case, loads.mean, at_peak=False)
    fl, fw = Term(loads.mean_factor, "fl"), Term(case.duty.guide_factor(family), "fw")
    yield step("L", life.guide_life_km(load_factor=fl, fw=fw, rated_km=family.life.distance_km or 0), "km")


def _wrench(case: LoadCase, instant: int) -> Wrench:
    """Of all the masses and forces that the load model puts on an axis by itself."""
    wrenches, total = case.burden.wrenches, Wrench()
    gravity = _vector(case.duty.gravity_m_s2, "g")
    acceleration = (Term(wrenches.accelerations_m_s2["x"][instant], "a"), 0, 0)
    for point in case.burden.points:
        _, what, number = point.name
        suffix = _SUFFIXES[what].format(number)
        if point.kind in ("tool", "force"):
            force = _vector(wrenches.force_n(point)[:, instant].tolist(), f"F{suffix.removeprefix('F')}")
        else:
            mass = Term(wrenches.payload_kg[instant] if point.kind == "payload" else point.mass_kg, f"m{suffix}")
            force = mass_force_n(mass_kg=mass, gravity_m_s2=gravity, acceleration_m_s2=acceleration)
        total = total.plus(force_at(force_n=force, at_m=_vector(point.at_m, suffix=suffix)))
    return total


def _guide_peak(case: LoadCase) -> Steps:
    """The loads of the worst phase, from the forces and their lever arms."""
    if not case.situation.place.role:  # a system's bodies have a table of their own
        summed = _wrench(case, case.loads.worst_at[1]).on_guide
        yield from (step(name, each, unit) for (name, unit), each in zip(_COMPONENTS, summed, strict=True) if each)
    yield from _load_factor(case, case.loads.peak)


def _thrust(case: LoadCase) -> Steps:
    thrusts_n = case.loads.thrusts_n
    index = _largest(thrusts_n)
    phase, guide = case.duty.cycle.phases[index], case.loads.guide[index]
    if case.situation.place.role:
        moving = Term(case.loads.thrusts.moving_kg, "Σm")
        inertia = moving * (Term(phase.acceleration_m_s2, "a") - Term(case.duty.gravity_m_s2[0], "gx"))
        yield step("F", abs(inertia + Term(round(thrusts_n[index] - float(inertia), 9), "Fother")), "N")
        return
    friction = Term(case.duty.application.friction or 0, "μ")
    drag = friction_n(friction=friction, fy_n=Term(guide.fy, "Fy"), fz_n=Term(guide.fz, "Fz"))
    if drag and phase.direction:
        yield step("Ff", drag, "N")
    yield step("Fx", pull := _wrench(case, case.loads.instant_in(index)).fx, "N")
    yield step("F", abs(thrust_n(fx_n=Term(pull, "Fx"), friction_n=Term(drag, "Ff"), direction=phase.direction)), "N")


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


def _peak_torque(case: LoadCase, name: ShaftName) -> Steps:
    """Through each stage of the chain, in the phase that asks most of this shaft."""
    chain = shaft(case, name)
    index = _largest(chain.figures().torques_nm)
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


def _holding_torque(case: LoadCase) -> Steps:
    yield step("Thold", Term(case.loads.thrusts.holding_n, "Frest") * _geared_radius(case, "motor"), "Nm")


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


def _screw_life(case: LoadCase, rating_n: float | None) -> Steps:
    loads, variant = case.loads, case.variant
    yield _cubic_mean(case, "Fm", loads.thrusts_n, loads.thrusts.mean_n, "N")
    km = life.screw_life_km(
        dynamic_load_n=Term(rating_n or 0, "C"),
        mean_thrust_n=Term(loads.thrusts.mean_n, "Fm"),
        fw=Term(case.duty.screw_factor(variant.family), "fw"),
        lead_mm=Term(variant.lead_mm or 0, "lead"),
    )
    yield step("L", km, "km")


def _radius(case: LoadCase) -> Step:
    variant = case.variant
    if variant.lead_mm:
        return step("r", drive.screw_radius_m(lead_mm=Term(variant.lead_mm, "lead")), "m")
    return step("r", drive.pulley_radius_m(diameter_mm=Term(variant.pulley_diameter_mm or 0, "D")), "m")


def _shaft_torque(case: LoadCase) -> Steps:
    yield from _peak_torque(case, "axis")
    if case.variant.drive == "screw":
        thrust, radius = Term(case.loads.thrusts.peak_n, "Fmax"), Term(case.variant.radius_m, "r")
        yield step("T", drive.screw_torque_nm(thrust_n=thrust, radius_m=radius), "Nm")


def _rpm(case: LoadCase, name: ShaftName = "axis") -> Steps:
    yield step(
        "n", drive.rpm(speed_m_s=Term(case.duty.cycle.speed_m_s, "v"), radius_m=_geared_radius(case, name)), "rpm"
    )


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
    yield step("Fcrit*", drive.buckling_load_n(**screw, end_factor=drive.CAUTIOUS_END_FACTOR), "N")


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


def _asked_of_usual_motor(case: LoadCase) -> Steps:
    return _rms_torque(case, "kit") if asked_of_usual_motor(case).is_rms else _peak_torque(case, "kit")


def _rating_at_speed(case: LoadCase) -> Steps:
    if (speed := shaft(case, "motor").speed_rpm) > (rated := rated_speed_rpm(case)):
        torque, rated = Term(case.figure("motor", "rated_torque_nm"), "Trated"), Term(rated, "nrated")
        yield step("T", drive.rated_at_speed_nm(rated_nm=torque, rated_rpm=rated, speed_rpm=Term(speed, "n")), "Nm")


def _inertia_ratio(case: LoadCase) -> Steps:
    *stages, rotor = map(_in_symbols, shaft(case, "motor").stages)
    moving, radius = Term(case.loads.thrusts.moving_kg, "Σm"), Term(case.variant.radius_m, "r")
    load = drive.reflected_inertia_kgmm2(mass_kg=moving, radius_m=radius)
    for stage in stages:
        load = input_inertia_kgmm2(stage, inertia_kgmm2=load)
    yield step("Jload", load, "kg·mm²")
    yield step("ratio", Term(load, "Jload") / rotor.input_kgmm2, "")


_STEPS: dict[str, Callable[[LoadCase], Steps]] = {
    "target_life": _target_life,
    "guide_life": _guide_life,
    "guide_peak": _guide_peak,
    "guide_standstill": lambda case: _load_factor(case, case.loads.at_rest),
    "screw_life": lambda case: _screw_life(case, case.variant.dynamic_load_n),
    "bearing_life": lambda case: _screw_life(case, case.variant.bearing_dynamic_load_n),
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
    "peak_torque": lambda case: _peak_torque(case, "kit"),
    "rms_torque": lambda case: _rms_torque(case, "kit"),
    "motor_peak_torque": lambda case: _peak_torque(case, "motor"),
    "motor_rms_torque": lambda case: _rms_torque(case, "motor"),
    "motor_holding_torque": _holding_torque,
    "motor_class_torque": _asked_of_usual_motor,
    "motor_rms_rating": _rating_at_speed,
    "motor_rpm": lambda case: _rpm(case, "motor"),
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
