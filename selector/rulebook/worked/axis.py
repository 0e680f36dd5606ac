"""Worked steps for the guide, the screw or belt, and the profile. Each public function yields those of one quantity."""

from collections.abc import Callable, Sequence

from selector.application.motion.service_life import working_days_per_year
from selector.loads import limits
from selector.loads.applied_loads import coupling_force_n
from selector.loads.bending import bending_in_y_and_z, deflection_formula, oscillator
from selector.loads.load_case import Beam, LoadCase
from selector.loads.point_loads import PAYLOAD, PointLoad
from selector.mechanics import beams, drive, life, loads
from selector.mechanics.arrays import Floats, magnitude, maximum
from selector.mechanics.loads import Components, Loads, Wrench, force_at
from selector.mechanics.motion import GRAVITY_M_S2
from selector.rulebook.worked import drive as drive_steps
from selector.rulebook.worked.terms import Term, WorkedStep, WorkedSteps, index_of_largest, mean_step, step

_GUIDE_COMPONENTS = (("Fy", "N"), ("Fz", "N"), ("Mx", "Nm"), ("My", "Nm"), ("Mz", "Nm"))


def _vector_terms(values: Sequence[float], prefix: str = "", suffix: str = "") -> list[Term]:
    """Name a vector's components x, y and z, between this prefix and suffix."""
    return [Term(value, prefix + name + suffix) for value, name in zip(values, "xyz", strict=True)]


def _cubic_mean_step(case: LoadCase, symbol: str, values: Sequence[float], result: Floats, unit: str) -> WorkedStep:
    distances_mm = [phase.distance_m * 1000 for phase in case.duty.cycle.phases]
    return mean_step(symbol, values, distances_mm, result, unit, cubic=True)


def _load_factor_step(case: LoadCase, acting: Loads, *, at_peak: bool = True) -> WorkedStep:
    """Show the sum of these loads over their ratings. At a peak, those are the static ones if the maker gives any."""

    def as_terms(values: Loads, suffix: str) -> Loads:
        return Loads(*(Term(value, name + suffix) for value, (name, _) in zip(values, _GUIDE_COMPONENTS, strict=True)))

    variant = case.variant
    is_static = at_peak and variant.peak_ratings != variant.ratings
    ratings = as_terms(variant.peak_ratings, ",0") if is_static else as_terms(variant.ratings, ",eq")
    return step("fl", loads.load_factor(loads=as_terms(acting, ""), ratings=ratings), "")


def target_life(case: LoadCase) -> WorkedSteps:
    """Show how a life in years, hours or cycles becomes a distance."""
    duty = case.duty
    application = duty.application
    if not application.life or application.life.unit == "km":
        return
    if application.life.unit == "years":
        if application.cycles_per_day:
            daily = Term(application.cycles_per_day, "daily")
        else:
            daily = Term(application.hours_per_day or 0, "hours") * 3600 / Term(duty.cycle.time_s, "tcycle")
        days = Term(application.life.amount, "years") * Term(working_days_per_year(application), "days")
        yield step("cycles", days * daily, "")
    cycles = Term(duty.cycles(duty.target_km), "cycles")
    yield step("target", life.travel_km(cycles=cycles, cycle_m=Term(duty.cycle.distance_m, "s")), "km")


def guide_life(case: LoadCase) -> WorkedSteps:
    """Show each component's cubic mean, their load factor, and the life that follows."""
    family = case.variant.family
    by_component = zip(*case.loads.by_phase, strict=True)
    for (name, unit), values, mean in zip(_GUIDE_COMPONENTS, by_component, case.loads.mean, strict=True):
        if mean:
            yield _cubic_mean_step(case, name, values, mean, unit)
    yield _load_factor_step(case, case.loads.mean, at_peak=False)
    life_km = life.guide_life_km(
        load_factor=Term(case.loads.mean_factor, "fl"),
        fw=Term(case.duty.guide_factor(family), "fw"),
        rated_km=family.life.distance_km or 0,
    )
    yield step("L", life_km, "km")


def _wrench_terms(case: LoadCase, instant: int, point_loads: Sequence[PointLoad]) -> Wrench:
    """Sum a single axis's point loads at one instant, in terms that name each mass, force and lever arm."""
    calculator = case.applied_loads.calculator
    gravity = _vector_terms(case.duty.gravity_m_s2, "g")
    acceleration = Term(calculator.accelerations_m_s2["x"][instant], "a")
    total = Wrench()
    for load in point_loads:
        symbol = load.kind.symbol.format(load.number)
        force: Components
        if load.kind.model in ("process force", "force"):
            force = _vector_terms(calculator.force_n(load)[:, instant].tolist(), f"F{symbol.removeprefix('F')}")
        elif load.kind.model == "counterweight":
            pull = loads.rope_pull_n(
                mass_kg=Term(load.mass_kg, f"m{symbol}"),
                gravity_m_s2=Term(GRAVITY_M_S2, "g"),
                acceleration_m_s2=acceleration,
            )
            force = (maximum(0, pull), 0, 0)
        else:
            mass_kg = calculator.payload_kg[instant] * load.factor if load.kind is PAYLOAD else load.mass_kg
            force = loads.mass_force_n(
                mass_kg=Term(mass_kg, f"m{symbol}"), gravity_m_s2=gravity, acceleration_m_s2=(acceleration, 0, 0)
            )
        total = total.plus(force_at(force_n=force, at_m=_vector_terms(load.at_m, suffix=symbol)))
    return total


def guide_peak(case: LoadCase) -> WorkedSteps:
    """Show the guide's loads at the worst instant, from the forces and their lever arms, and their load factor."""
    if not case.placement.role:  # a system's loads have a table of their own
        applied = case.applied_loads
        instant = case.loads.worst_at.instant
        wrench = _wrench_terms(case, instant, applied.on_guide)
        if applied.coupling:
            pull = Term(coupling_force_n(applied.calculator, applied.point_loads, case.duty.friction)[instant], "Fx")
            wrench = wrench.plus(force_at(force_n=(pull, 0, 0), at_m=_vector_terms(applied.coupling.at_m)))
        for (name, unit), component in zip(_GUIDE_COMPONENTS, wrench[1:], strict=True):
            if component:
                yield step(name, magnitude(component), unit)
    yield _load_factor_step(case, case.loads.peak)


def guide_standstill(case: LoadCase) -> WorkedSteps:
    """Show the guide's load factor while it stands and another axis accelerates."""
    yield _load_factor_step(case, case.loads.at_standstill)


def thrust(case: LoadCase) -> WorkedSteps:
    """Show the thrust in the phase where it is largest."""
    thrusts_n = case.loads.thrusts_n
    index = index_of_largest(thrusts_n)
    phase = case.duty.cycle.phases[index]
    if case.placement.role:
        moving = Term(case.loads.thrusts.moving_kg, "Σm")
        inertia = moving * (Term(phase.acceleration_m_s2, "a") - Term(case.duty.gravity_m_s2[0], "gx"))
        yield step("F", abs(inertia + Term(round(thrusts_n[index] - float(inertia), 9), "Fother")), "N")
        return
    wrench = _wrench_terms(case, case.loads.first_instant_of(index), case.applied_loads.point_loads)
    friction = loads.friction_n(
        friction=Term(case.duty.friction, "μ"),
        fy_n=Term(magnitude(wrench.fy), "Fy"),
        fz_n=Term(magnitude(wrench.fz), "Fz"),
    )
    if friction and phase.direction:
        yield step("Ff", friction, "N")
    yield step("Fx", wrench.fx, "N")
    total = loads.thrust_n(fx_n=Term(wrench.fx, "Fx"), friction_n=Term(friction, "Ff"), direction=phase.direction)
    yield step("F", magnitude(total), "N")


def rolling_life(case: LoadCase, rating_n: float | None) -> WorkedSteps:
    """Show the mean thrust, and the life of a screw or bearing with this dynamic rating."""
    mean_n = case.loads.thrusts.mean_n
    yield _cubic_mean_step(case, "Fm", case.loads.thrusts_n, mean_n, "N")
    life_km = life.screw_life_km(
        dynamic_load_n=Term(rating_n or 0, "C"),
        mean_thrust_n=Term(mean_n, "Fm"),
        fw=Term(case.duty.screw_factor(case.variant.family), "fw"),
        lead_mm=Term(case.variant.lead_mm or 0, "lead"),
    )
    yield step("L", life_km, "km")


def _screw_length_term(case: LoadCase, formula: Callable[..., float]) -> float:
    stroke = Term(case.axis.stroke_mm, "stroke")
    return formula(stroke_mm=stroke, carriage_length_mm=Term(case.variant.carriage_length_mm, "M1"))


def critical_speed(case: LoadCase) -> WorkedSteps:
    """Show the screw's free length and allowed speed: first the likely figures, then the cautious ones with a star."""
    diameter = Term(case.variant.root_diameter_mm or 0, "d")
    for mark, formula in (("", drive.free_length_mm), ("*", drive.longest_free_length_mm)):
        length = _screw_length_term(case, formula)
        yield step(f"L{mark}", length, "mm")
        speed = drive.critical_speed_rpm(root_diameter_mm=diameter, length_mm=Term(length, f"L{mark}"))
        yield step(f"ncrit{mark}", speed, "rpm")


def buckling_load(case: LoadCase) -> WorkedSteps:
    """Show the screw's free length, its likely buckling load, and the cautious one with a star."""
    length = _screw_length_term(case, drive.free_length_mm)
    yield step("L", length, "mm")
    screw = {"root_diameter_mm": Term(case.variant.root_diameter_mm or 0, "d"), "length_mm": Term(length, "L")}
    yield step("Fcrit", drive.buckling_load_n(**screw), "N")
    yield step("Fcrit*", drive.buckling_load_n(**screw, end_factor=drive.CAUTIOUS_END_FACTOR), "N")


def belt_force(case: LoadCase) -> WorkedSteps:
    """Show the pulley's speed, and the force that the belt's teeth take at it."""
    if tooth := limits.tooth_force_n_cm(case):
        yield from drive_steps.rpm(case)
        width = Term(case.variant.belt_width_mm or 0, "width")
        yield step("Fb", drive.belt_force_n(tooth_force_n_cm=Term(tooth[0], "Ftooth"), width_mm=width), "N")


def deflection(case: LoadCase, beam: Beam) -> WorkedSteps:
    """Show the profile's deflection along y and along z as this kind of beam, and their resultant."""
    along_y, along_z = bending_in_y_and_z(case, beam, case.loads)
    for symbol, bending in (("fy", along_y), ("fz", along_z)):
        if bending.deflection_mm:
            deflection_mm = deflection_formula(beam)(
                force_n=Term(bending.force_n, "F"),
                moment_nm=Term(bending.moment_nm, "M"),
                line_load_n_mm=Term(bending.line_load_n_mm, "w"),
                length_mm=Term(bending.length_mm, "L"),
                inertia_mm4=Term(bending.inertia_mm4, "I"),
            )
            yield step(symbol, deflection_mm, "mm")
    resultant = beams.resultant(one=Term(along_y.deflection_mm, "fy"), other=Term(along_z.deflection_mm, "fz"))
    yield step("f", resultant, "mm")


def cantilever_deflection(case: LoadCase) -> WorkedSteps:
    """Show the deflection of a profile that is held at one end or by its carriage."""
    return deflection(case, case.beam or "cantilever")


def allowed_deflection(case: LoadCase) -> WorkedSteps:
    """Show the usual limit on the sag, unless the maker gives one."""
    if not case.variant.max_sag_mm:
        yield step("fmax", beams.allowed_deflection_mm(stroke_mm=Term(case.axis.stroke_mm, "stroke")), "mm")


def frequency(case: LoadCase) -> WorkedSteps:
    """Show the profile's natural frequency."""
    formula, carried_kg, own_kg, length_mm, inertia_mm4 = oscillator(case)
    hertz = formula(
        carried_kg=Term(carried_kg, "m"),
        own_kg=Term(own_kg, "mprofile"),
        length_mm=Term(length_mm, "L"),
        inertia_mm4=Term(inertia_mm4, "I"),
    )
    yield step("f", hertz, "Hz")


def travel(case: LoadCase) -> WorkedSteps:
    """Show the stroke that the travel needs with its reserve, if there is a reserve."""
    if reserve := case.duty.application.stroke_reserve:
        yield step("stroke", Term(case.duty.cycle.travel_mm, "s") + 2 * Term(reserve, "reserve"), "mm")


def length_with_kit(case: LoadCase) -> WorkedSteps:
    """Show the sum of the axis's length and its kit's."""
    kit_mm = limits.length_with_kit_mm(case) - case.axis.length_mm
    yield step("L", Term(case.axis.length_mm, "Laxis") + Term(kit_mm, "Lkit"), "mm")
