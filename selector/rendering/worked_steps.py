"""How a check's figures came about, in steps that can be redone on a calculator."""

import math
from collections.abc import Callable, Iterator, Sequence

from selector.loads import limits
from selector.loads.axis_loads import lever_m
from selector.loads.drive_train import torques_nm
from selector.loads.limits import FromCurve
from selector.loads.load_case import LoadCase
from selector.mechanics import beams, drive, life
from selector.mechanics.loads import Loads, guide_loads, load_factor
from selector.rendering.step_lines import Step, mean_step, step
from selector.rulebook.checks import Check

_COMPONENTS = (("Fy", "N"), ("Fz", "N"), ("Mx", "Nm"), ("My", "Nm"), ("Mz", "Nm"))


def _distances_mm(case: LoadCase) -> list[float]:
    return [phase.distance_m * 1000 for phase in case.duty.cycle.phases]


def _times_s(case: LoadCase) -> list[float]:
    return [phase.time_s for phase in case.duty.cycle.phases]


def _largest(values: Sequence[float]) -> int:
    return max(range(len(values)), key=lambda index: abs(values[index]))


def _load_factor(case: LoadCase, loads: Loads) -> Step:
    acting = [
        (name, load, rating)
        for (name, _), load, rating in zip(_COMPONENTS, loads, case.variant.ratings, strict=True)
        if load
    ]
    values = {key: value for name, load, rating in acting for key, value in ((name, load), (f"{name}_eq", rating))}
    template = " + ".join(f"{{{name}}} / {{{name}_eq}}" for name, _, _ in acting) or "0"
    return step("fl", template, load_factor(loads=loads, ratings=case.variant.ratings), "", **values)


def _target_life(case: LoadCase) -> Iterator[Step]:
    duty = case.duty
    if duty.application.life and duty.application.life.unit != "km":
        yield step(
            "target",
            "{cycles} · {s} / 1000",
            duty.target_km,
            "km",
            cycles=duty.cycles(duty.target_km),
            s=duty.cycle.distance_m,
        )


def _guide_life(case: LoadCase) -> Iterator[Step]:
    loads = case.loads
    for index, (name, unit) in enumerate(_COMPONENTS):
        if loads.mean[index]:
            yield mean_step(
                name, [each[index] for each in loads.guide], _distances_mm(case), loads.mean[index], unit, cubic=True
            )
    yield _load_factor(case, loads.mean)
    template = f"{life.RATED_LIFE_KM} / ({{fl}} · {{fw}})³"
    yield step("L", template, limits.guide_life_km(case), "km", fl=loads.mean_factor, fw=case.duty.guide_factor)


def _guide_peak(case: LoadCase) -> Iterator[Step]:
    """The loads of the worst phase, from the payload's forces and lever arms."""
    duty, index = case.duty, _largest(case.loads.factors)
    phase, total = duty.cycle.phases[index], case.loads.guide[index]
    (gx, gy, gz), (x, y, z) = duty.gravity_m_s2, lever_m(case.axis, duty)
    own = case.loads.extra_mass_kg - (case.situation.burden.mass_kg if case.situation.burden else 0)
    px = phase.mass_kg * (gx - phase.acceleration_m_s2) - phase.resistance_n
    values = {"m": phase.mass_kg, "m0": own, "a": phase.acceleration_m_s2, "Fp": phase.resistance_n, "Px": px}
    values |= {"gx": gx, "gy": gy, "gz": gz, "x": x, "y": y, "z": z}
    alone = guide_loads(
        mass_kg=phase.mass_kg,
        own_mass_kg=own,
        gravity_m_s2=duty.gravity_m_s2,
        acceleration_m_s2=phase.acceleration_m_s2,
        resistance_n=phase.resistance_n,
        lever_m=(x, y, z),
    )
    templates = (
        "abs(({m} + {m0}) · {gy})",
        "abs(({m} + {m0}) · {gz})",
        "abs({m} · ({y} · {gz} − {z} · {gy}))",
        "abs({z} · {Px} − {x} · {m} · {gz})",
        "abs({x} · {m} · {gy} − {y} · {Px})",
    )
    if px and (alone.my or alone.mz):
        yield step("Px", "{m} · ({gx} − {a}) − {Fp}", px, "N", **values)
    for (name, unit), template, own_share, whole in zip(_COMPONENTS, templates, alone, total, strict=True):
        added = whole - own_share if whole - own_share > 1e-9 else 0
        if own_share:
            yield step(name, template + " + {system}" * bool(added), whole, unit, **values, system=added)
    yield _load_factor(case, total)


def _thrust(case: LoadCase) -> Iterator[Step]:
    loads = case.loads
    phase = case.duty.cycle.phases[_largest(loads.thrusts_n)]
    yield step(
        "F",
        "abs(({m} + {m0}) · ({a} − {gx}) + {Fp})",
        loads.peak_thrust_n,
        "N",
        m=phase.mass_kg,
        m0=loads.extra_mass_kg,
        a=phase.acceleration_m_s2,
        gx=case.duty.gravity_m_s2[0],
        Fp=phase.resistance_n,
    )


def _screw_life(case: LoadCase) -> Iterator[Step]:
    loads, variant = case.loads, case.variant
    yield mean_step("Fm", loads.thrusts_n, _distances_mm(case), loads.mean_thrust_n, "N", cubic=True)
    yield step(
        "L",
        "({C} / ({Fm} · {fw}))³ · {lead}",
        limits.screw_life_km(case) or 0,
        "km",
        C=variant.dynamic_load_n or 0,
        Fm=loads.mean_thrust_n,
        fw=case.duty.screw_factor,
        lead=variant.lead_mm or 0,
    )


def _radius(case: LoadCase) -> Step:
    variant = case.variant
    if variant.lead_mm:
        return step("r", "{lead} / (2000 · π)", variant.radius_m, "m", lead=variant.lead_mm)
    return step("r", "{D} / 2000", variant.radius_m, "m", D=variant.pulley_diameter_mm or 0)


def _in_phase(case: LoadCase, index: int) -> dict[str, float]:
    return {
        "F": case.loads.thrusts_n[index],
        "a": case.duty.cycle.phases[index].acceleration_m_s2,
        "r": case.variant.radius_m,
    }


def _shaft_torque(case: LoadCase) -> Iterator[Step]:
    axis, variant = case.axis, case.variant
    yield _radius(case)
    yield step(
        "J",
        "{Jf} + {Kv} · {stroke}",
        axis.inertia_kgmm2,
        "kg·mm²",
        Jf=variant.inertia_kgmm2 or 0,
        Kv=variant.inertia_per_stroke_kgmm2_mm or 0,
        stroke=axis.stroke_mm,
    )
    index = _largest(torques_nm(axis, case.duty, case.loads, axis.inertia_kgmm2))
    template = f"max({{Fmax}} · {{r}} / {drive.SCREW_EFFICIENCY}, abs({{F}} · {{r}} + {{J}} · {{a}} / (10^6 · {{r}})))"
    yield step(
        "T",
        template,
        limits.shaft_torque_nm(case),
        "Nm",
        Fmax=case.loads.peak_thrust_n,
        J=axis.inertia_kgmm2,
        **_in_phase(case, index),
    )


def _rpm(case: LoadCase) -> Iterator[Step]:
    yield step(
        "n", "60 · {v} / (2 · π · {r})", case.loads.rpm, "rpm", v=case.duty.cycle.speed_m_s, r=case.variant.radius_m
    )


def _screw_limit(
    symbol: str, template: str, unit: str, limit: Callable[[LoadCase], float | None]
) -> Callable[[LoadCase], Iterator[Step]]:
    def steps(case: LoadCase) -> Iterator[Step]:
        length = limits.screw_length_mm(case)
        yield step(
            "L",
            f"{{stroke}} + {limits.EXTRA_STROKE_MM} + {{M1}} / 2",
            length,
            "mm",
            stroke=case.axis.stroke_mm,
            M1=case.variant.carriage_length_mm,
        )
        yield step(symbol, template, limit(case) or 0, unit, d=case.variant.root_diameter_mm or 0, L=length)

    return steps


def _belt_force(case: LoadCase) -> Iterator[Step]:
    if tooth := limits.tooth_force_n_cm(case):
        yield from _rpm(case)
        yield step(
            "Fb",
            f"{{Ftooth}} · {drive.TEETH_IN_MESH} · {{width}} / 10",
            limits.belt_force_n(case) or 0,
            "N",
            Ftooth=tooth[0],
            width=case.variant.belt_width_mm or 0,
        )


def _deflection(case: LoadCase, beam: str) -> Iterator[Step]:
    terms = ("{F} · {L}³ / 3", "1000 · {M} · {L}² / 2", "{w} · {L}⁴ / 8")
    if beam in ("span", "bridge"):
        terms = ("{F} · {L}³ / 48", "1000 · {M} · {L}² / (9 · √(3))", "5 · {w} · {L}⁴ / 384")
    y, z = limits.bendings(case, beam)
    for symbol, each in (("fy", y), ("fz", z)):
        if acting := " + ".join(term for term, load in zip(terms, each, strict=False) if load):
            yield step(
                symbol,
                f"({acting}) / ({{E}} · {{I}})",
                each.deflection_mm,
                "mm",
                F=each.force_n,
                M=each.moment_nm,
                w=each.line_load_n_mm,
                L=each.length_mm,
                E=beams.YOUNGS_MODULUS_N_MM2,
                I=each.inertia_mm4,
            )
    yield step(
        "f",
        "√({fy}² + {fz}²)",
        math.hypot(y.deflection_mm, z.deflection_mm),
        "mm",
        fy=y.deflection_mm,
        fz=z.deflection_mm,
    )


def _allowed_deflection(case: LoadCase) -> Iterator[Step]:
    stroke = case.axis.stroke_mm
    yield step(
        "fmax", f"{beams.DEFLECTION_PER_STROKE} · {{stroke}}", beams.DEFLECTION_PER_STROKE * stroke, "mm", stroke=stroke
    )


def _peak_torque(case: LoadCase) -> Iterator[Step]:
    kit = case.parts.kit
    assert kit is not None
    yield _radius(case)
    yield step(
        "T",
        "abs({F} · {r} + ({J} + {Jkit}) · {a} / (10^6 · {r})) / {η}",
        case.drive.peak_torque_nm,
        "Nm",
        J=case.axis.inertia_kgmm2,
        Jkit=kit.inertia_kgmm2,
        η=kit.efficiency,
        **_in_phase(case, _largest(case.drive.torques_nm)),
    )


def _gearing(case: LoadCase) -> dict[str, float]:
    gearbox, motor = case.parts.gearbox, case.parts.motor
    assert motor is not None
    ratio, efficiency, inertia = (gearbox.ratio, gearbox.efficiency, gearbox.inertia_kgmm2) if gearbox else (1, 1, 0)
    return {"i": ratio, "η": efficiency, "Jgear": inertia, "Jrotor": motor.inertia_kgmm2}


def _motor_peak_torque(case: LoadCase) -> Iterator[Step]:
    index = _largest(case.motor_drive.torques_nm)
    yield step(
        "T",
        "abs({Tkit} / ({i} · {η}) + ({Jrotor} + {Jgear}) · {i} · {a} / (10^6 · {r}))",
        case.motor_drive.peak_torque_nm,
        "Nm",
        Tkit=case.drive.torques_nm[index],
        **_gearing(case),
        **_in_phase(case, index),
    )


def _inertia_ratio(case: LoadCase) -> Iterator[Step]:
    gearing = _gearing(case)
    ratio = case.motor_drive.inertia_kgmm2 / gearing["Jrotor"]
    yield step("ratio", "({Jload} / {i}² + {Jgear}) / {Jrotor}", ratio, "", Jload=case.drive.inertia_kgmm2, **gearing)


_STEPS: dict[str, Callable[[LoadCase], Iterator[Step] | list[Step]]] = {
    "target_life": _target_life,
    "guide_life": _guide_life,
    "guide_peak": _guide_peak,
    "guide_standstill": lambda case: [_load_factor(case, case.loads.at_rest or Loads())],
    "screw_life": _screw_life,
    "thrust": _thrust,
    "shaft_torque": _shaft_torque,
    "rpm": _rpm,
    "critical_speed": _screw_limit("ncrit", "15.1 · 10^7 · {d} / {L}²", "rpm", limits.critical_speed_rpm),
    "buckling_load": _screw_limit("Fcrit", "20 · 10^4 · {d}⁴ / {L}²", "N", limits.buckling_load_n),
    "belt_force": _belt_force,
    "deflection": lambda case: _deflection(case, "span"),
    "bridge_deflection": lambda case: _deflection(case, "bridge"),
    "cantilever_deflection": lambda case: _deflection(case, case.situation.place.beam or "cantilever"),
    "allowed_deflection": _allowed_deflection,
    "peak_torque": _peak_torque,
    "rms_torque": lambda case: [
        mean_step("Trms", case.drive.torques_nm, _times_s(case), case.drive.rms_torque_nm, "Nm", cubic=False)
    ],
    "motor_peak_torque": _motor_peak_torque,
    "motor_rms_torque": lambda case: [
        mean_step(
            "Trms", case.motor_drive.torques_nm, _times_s(case), case.motor_drive.rms_torque_nm, "Nm", cubic=False
        )
    ],
    "motor_rpm": lambda case: [
        step("n", "{nkit} · {i}", case.motor_drive.speed_rpm, "rpm", nkit=case.loads.rpm, **_gearing(case))
    ],
    "inertia_ratio": _inertia_ratio,
}


def working_of(check: Check) -> list[Step]:
    """A figure that was looked up, or read off a curve, has no steps."""
    steps: list[Step] = []
    for quantity, value in ((check.rule.demand, check.demand), (check.rule.capacity, check.capacity)):
        if quantity.name in _STEPS and value is not None and not isinstance(value, FromCurve):
            steps += _STEPS[quantity.name](check.case)
    return [each for each in steps if math.isfinite(each.result)]
