"""How a check's figures came about, in steps that can be redone on a calculator."""

import math
from collections.abc import Callable, Iterator, Sequence

from selector.application.duty import Duty
from selector.application.motion.service_life import working_days_per_year
from selector.i18n.messages import Message, key_name, rule_name
from selector.loads import limits
from selector.loads.bending import bendings, formula_for, swinging
from selector.loads.burdens import coupling_force_n
from selector.loads.load_case import LoadCase
from selector.loads.motor_limits import overload_time_s
from selector.loads.points import Point
from selector.mechanics import beams, drive, life, motion
from selector.mechanics.loads import (
    Loads,
    Wrench,
    force_at,
    friction_n,
    load_factor,
    mass_force_n,
    rope_pull_n,
    thrust_n,
)
from selector.mechanics.motion import GRAVITY_M_S2, Vector
from selector.rendering import drive_steps
from selector.rendering.step_lines import Step, Steps, Term, largest_at, mean_step, step
from selector.results.configurations import Configuration
from selector.rulebook.checks import Check

_SUFFIXES = {"payload": "", "body": "{}", "force": "F{}", "tool": "p", "carriage": "0", "counterweight": "c"}
_COMPONENTS = (("Fy", "N"), ("Fz", "N"), ("Mx", "Nm"), ("My", "Nm"), ("Mz", "Nm"))


def _vector(values: Vector, prefix: str = "", suffix: str = "") -> Vector:
    x, y, z = (Term(value, prefix + name + suffix) for value, name in zip(values, "xyz", strict=True))
    return x, y, z


def _cubic_mean(case: LoadCase, symbol: str, values: Sequence[float], result: float, unit: str) -> Step:
    distances_mm = [phase.distance_m * 1000 for phase in case.duty.cycle.phases]
    return mean_step(symbol, values, distances_mm, result, unit, cubic=True)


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
        if (stated := duty.application).life and stated.life.unit == "years":
            in_hours = Term(stated.hours_per_day or 0, "hours") * 3600 / Term(duty.cycle.time_s, "tcycle")
            daily = Term(stated.cycles_per_day, "daily") if stated.cycles_per_day else in_hours
            yield step(
                "cycles", Term(stated.life.amount, "years") * Term(working_days_per_year(stated), "days") * daily, ""
            )
        yield step("target", life.travel_km(cycles=cycles, cycle_m=distance), "km")


def _guide_life(case: LoadCase) -> Steps:
    loads, family = case.loads, case.variant.family
    for (name, unit), values, mean in zip(_COMPONENTS, zip(*loads.guide, strict=True), loads.mean, strict=True):
        if mean:
            yield _cubic_mean(case, name, values, mean, unit)
    yield from _load_factor(case, loads.mean, at_peak=False)
    fl, fw = Term(loads.mean_factor, "fl"), Term(case.duty.guide_factor(family), "fw")
    yield step("L", life.guide_life_km(load_factor=fl, fw=fw, rated_km=family.life.distance_km or 0), "km")


def _wrench(case: LoadCase, instant: int, points: Sequence[Point]) -> Wrench:
    """Of the masses and forces that the load model puts on an axis by itself."""
    wrenches, total = case.burden.wrenches, Wrench()
    gravity = _vector(case.duty.gravity_m_s2, "g")
    acceleration = (Term(wrenches.accelerations_m_s2["x"][instant], "a"), 0, 0)
    for point in points:
        _, what, number = point.name
        suffix = _SUFFIXES[what].format(number)
        if point.kind in ("tool", "force"):
            force = _vector(wrenches.force_n(point)[:, instant].tolist(), f"F{suffix.removeprefix('F')}")
        elif point.kind == "counterweight":
            weight = {"mass_kg": Term(point.mass_kg, "mc"), "gravity_m_s2": Term(GRAVITY_M_S2, "g")}
            force = (max(0, rope_pull_n(**weight, acceleration_m_s2=acceleration[0])), 0, 0)
        else:
            mass_kg = wrenches.payload_kg[instant] * point.factor if point.kind == "payload" else point.mass_kg
            mass = Term(mass_kg, f"m{suffix}")
            force = mass_force_n(mass_kg=mass, gravity_m_s2=gravity, acceleration_m_s2=acceleration)
        total = total.plus(force_at(force_n=force, at_m=_vector(point.at_m, suffix=suffix)))
    return total


def _guide_peak(case: LoadCase) -> Steps:
    """The loads of the worst phase, from the forces and their lever arms."""
    if not case.situation.place.role:  # a system's bodies have a table of their own
        burden, instant = case.burden, case.loads.worst_at[1]
        wrench = _wrench(case, instant, burden.on_guide)
        if burden.coupling:
            pull = Term(coupling_force_n(burden.wrenches, burden.points, case.duty.friction)[instant], "Fx")
            wrench = wrench.plus(force_at(force_n=(pull, 0, 0), at_m=_vector(burden.coupling.at_m)))
        summed = wrench.on_guide
        yield from (step(name, each, unit) for (name, unit), each in zip(_COMPONENTS, summed, strict=True) if each)
    yield from _load_factor(case, case.loads.peak)


def _thrust(case: LoadCase) -> Steps:
    thrusts_n = case.loads.thrusts_n
    index = largest_at(thrusts_n)
    phase = case.duty.cycle.phases[index]
    if case.situation.place.role:
        moving = Term(case.loads.thrusts.moving_kg, "Σm")
        inertia = moving * (Term(phase.acceleration_m_s2, "a") - Term(case.duty.gravity_m_s2[0], "gx"))
        yield step("F", abs(inertia + Term(round(thrusts_n[index] - float(inertia), 9), "Fother")), "N")
        return
    wrench = _wrench(case, case.loads.instant_in(index), case.burden.points)
    across = {"fy_n": Term(abs(wrench.fy), "Fy"), "fz_n": Term(abs(wrench.fz), "Fz")}
    drag = friction_n(friction=Term(case.duty.friction, "μ"), **across)
    if drag and phase.direction:
        yield step("Ff", drag, "N")
    yield step("Fx", pull := wrench.fx, "N")
    yield step("F", abs(thrust_n(fx_n=Term(pull, "Fx"), friction_n=Term(drag, "Ff"), direction=phase.direction)), "N")


def motion_steps(duty: Duty) -> list[Step]:
    """Of the longest move, and of the cycle."""
    if not duty.cycle.legs:
        return []
    leg, application = max(duty.cycle.legs, key=lambda each: each.spec.distance_m), duty.application
    profile, jerk = leg.profile, Term(application.jerk, "j") if application.jerk else None
    speed = Term(profile.speed_m_s, "v")
    steps = [
        step(symbol, motion.ramp_time_s(speed_m_s=speed, acceleration_m_s2=Term(peak, name), jerk_m_s3=jerk), "s")
        for symbol, name, peak in (("tup", "a", profile.up_m_s2), ("tdown", "d", profile.down_m_s2))
    ]
    up, down = Term(profile.up_s, "tup"), Term(profile.down_s, "tdown")
    time = motion.move_time_s(distance_m=Term(leg.spec.distance_m, "s"), speed_m_s=speed, up_s=up, down_s=down)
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
        yield from drive_steps.rpm(case)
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
    if not case.variant.max_sag_mm:
        yield step("fmax", beams.allowed_deflection_mm(stroke_mm=Term(case.axis.stroke_mm, "stroke")), "mm")


def _frequency(case: LoadCase) -> Steps:
    formula, carried_kg, own_kg, length_mm, inertia_mm4 = swinging(case)
    masses = {"carried_kg": Term(carried_kg, "m"), "own_kg": Term(own_kg, "mprofile")}
    yield step("f", formula(**masses, length_mm=Term(length_mm, "L"), inertia_mm4=Term(inertia_mm4, "I")), "Hz")


def _travel(case: LoadCase) -> Steps:
    if reserve := case.duty.application.stroke_reserve:
        yield step("stroke", Term(case.duty.cycle.travel_mm, "s") + 2 * Term(reserve, "reserve"), "mm")


def _length_with_kit(case: LoadCase) -> Steps:
    kit_mm = limits.length_with_kit_mm(case) - case.axis.length_mm
    yield step("L", Term(case.axis.length_mm, "Laxis") + Term(kit_mm, "Lkit"), "mm")


_STEPS: dict[str, Callable[[LoadCase], Steps]] = {
    "travel": _travel,
    "length_with_kit": _length_with_kit,
    "frequency": _frequency,
    "target_life": _target_life,
    "guide_life": _guide_life,
    "guide_peak": _guide_peak,
    "guide_standstill": lambda case: _load_factor(case, case.loads.at_rest),
    "screw_life": lambda case: _screw_life(case, case.variant.dynamic_load_n),
    "bearing_life": lambda case: _screw_life(case, case.variant.bearing_dynamic_load_n),
    "thrust": _thrust,
    "shaft_torque": drive_steps.shaft_torque,
    "rpm": drive_steps.rpm,
    "critical_speed": _critical_speed,
    "buckling_load": _buckling_load,
    "belt_force": _belt_force,
    "deflection": lambda case: _deflection(case, "span"),
    "bridge_deflection": lambda case: _deflection(case, "bridge"),
    "cantilever_deflection": lambda case: _deflection(case, case.beam or "cantilever"),
    "allowed_deflection": _allowed_deflection,
    "peak_torque": lambda case: drive_steps.peak_torque(case, "kit"),
    "rms_torque": lambda case: drive_steps.rms_torque(case, "kit"),
    "motor_peak_torque": lambda case: drive_steps.peak_torque(case, "motor"),
    "motor_rms_torque": lambda case: drive_steps.rms_torque(case, "motor"),
    "motor_overload_torque": lambda case: drive_steps.worst_rms_torque(case, "motor", overload_time_s(case)),
    "motor_holding_torque": lambda case: drive_steps.holding_torque(case, "motor"),
    "motor_class_torque": drive_steps.usual_motor_torque,
    "motor_rms_rating": drive_steps.rating_at_speed,
    "motor_rpm": lambda case: drive_steps.rpm(case, "motor"),
    "reduction_rpm": lambda case: drive_steps.rpm(case, "motor"),
    "gearbox_rpm": lambda case: drive_steps.rpm(case, "gearbox"),
    "gearbox_mean_rpm": lambda case: drive_steps.mean_rpm(case, "gearbox"),
    "holding_torque": lambda case: drive_steps.holding_torque(case, "kit"),
    "motor_peak_rating": drive_steps.cautious_peak_rating,
    "inertia_ratio": drive_steps.inertia_ratio,
}


def bending_steps(case: LoadCase) -> list[Step]:
    return list(_STEPS["cantilever_deflection"](case))


def unchecked_steps(configuration: Configuration) -> Iterator[tuple[str, str, list[Step]]]:
    """Figures that the answer gives, and that no rule compares with a limit. Each has a title and a remark."""
    case = configuration.case
    checked = {each.name for check in configuration.checks for each in (check.rule.demand, check.rule.capacity)}
    if configuration.deflection_mm and "cantilever_deflection" not in checked:
        yield rule_name("cantilever_deflection"), Message("working.bending"), bending_steps(case)
    if configuration.frequency_hz and "frequency" not in checked:
        yield rule_name("min_frequency"), Message("working.frequency"), list(_frequency(case))
    if configuration.motor_drive and not configuration.chosen.motor:
        steps = [
            *drive_steps.rpm(case, "motor"),
            *drive_steps.peak_torque(case, "motor"),
            *drive_steps.rms_torque(case, "motor"),
        ]
        yield key_name("reduction"), Message("working.reduction"), steps


def working_of(check: Check) -> list[Step]:
    """A figure that was looked up, or read off a curve, has no steps."""
    steps: list[Step] = []
    for quantity, value in ((check.rule.demand, check.demand), (check.rule.capacity, check.capacity)):
        if quantity.name in _STEPS and value is not None and quantity not in check.read_off:
            steps += _STEPS[quantity.name](check.case)
    return [each for each in steps if math.isfinite(each.result)]
