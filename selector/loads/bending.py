"""How far a profile bends: between supports, as a bridge, or as a cantilever."""

import math
from collections.abc import Callable
from typing import NamedTuple

from selector.loads.axis_loads import AxisLoads
from selector.loads.limits import Figure
from selector.loads.load_case import LoadCase
from selector.mechanics import beams, life
from selector.mechanics.numbers import Numbers, where


class Bending(NamedTuple):
    """What bends a profile in one direction, and by how much."""

    force_n: float
    moment_nm: float
    line_load_n_mm: float
    length_mm: float
    inertia_mm4: float
    deflection_mm: float


def formula_for(beam: str) -> Callable[..., float]:
    return beams.span_deflection_mm if beam in ("span", "bridge") else beams.cantilever_deflection_mm


def _free_length_mm(case: LoadCase, beam: str) -> float:
    lengths = {"span": min(case.duty.span_mm or 0, case.axis.length_mm), "bridge": case.axis.length_mm}
    return lengths.get(beam, case.axis.reach_mm)


def bendings(case: LoadCase, beam: str, loads: AxisLoads) -> tuple[Bending, Bending]:
    """Along y and along z, for a span between supports or for the beam that the axis is in a system.

    The deflections are not numbers where the section is not known.
    """
    variant, peaks, gravity = case.variant, loads.peaks, case.duty.gravity_m_s2
    shaking = case.situation.place.shaking_m_s2
    length = _free_length_mm(case, beam)
    iy, iz = variant.iy_mm4 or math.nan, variant.iz_mm4 or math.nan

    def bending(direction: int, force: float, moment: float, inertia: float) -> Bending:
        line_load = variant.profile_kg_m / 1000 * (abs(gravity[direction]) + shaking[direction])
        if beam == "span" and not case.situation.place.role:
            moment = 0
        elif beam == "moving_profile":
            # The guide's moment sums all that hangs on the arm. Taken as constant along it, it bounds the bending.
            force, line_load, inertia = 0, 0, min(iy, iz)
        deflection = formula_for(beam)(
            force_n=force, moment_nm=moment, line_load_n_mm=line_load, length_mm=length, inertia_mm4=inertia
        )
        return Bending(force, moment, line_load, length, inertia, deflection)

    return bending(1, peaks.fy, peaks.mz, iz), bending(2, peaks.fz, peaks.my, iy)


def _estimate_mm(case: LoadCase, beam: str, loads: AxisLoads) -> Numbers:
    y, z = bendings(case, beam, loads)
    return beams.resultant(one=y.deflection_mm, other=z.deflection_mm)


def beam_deflection_mm(case: LoadCase, beam: str) -> Figure:
    """Not a number, where neither the section nor a curve is known."""
    loads = case.loads
    value, read_off = _estimate_mm(case, beam, loads), None
    cautious = _estimate_mm(case, beam, loads.cautious) if loads.cautious else value
    curves = case.situation.catalogue.curves_for(case.variant.code, "deflection") if beam == "span" else []
    for curve in reversed(curves):  # so that the lightest that covers the load counts
        y, z = bendings(case, beam, loads)
        read = life.interpolate(curve.points, y.length_mm)
        counts = (curve.load_n >= beams.resultant(one=y.force_n, other=z.force_n)) & (
            y.length_mm <= curve.points[-1][0]
        )
        if curve is curves[-1]:  # beyond the curves, our estimate holds, but never less than they end with
            counts |= read > value
        value, cautious, read_off = (
            where(counts, read, value),
            where(counts, read, cautious),
            where(counts, curve, read_off),
        )
    return Figure(value, read_off, cautious=cautious if loads.cautious else None)


class Swinging(NamedTuple):
    """A profile as a spring with a mass, in its weaker direction."""

    formula: Callable[..., float]
    carried_kg: Numbers
    own_kg: float
    length_mm: float
    inertia_mm4: float


def swinging_beam(case: LoadCase) -> str | None:
    """None for a profile that is supported all along."""
    return case.beam or ("span" if case.duty.span_mm else None)


def swinging(case: LoadCase) -> Swinging:
    axis, variant, duty, beam = case.axis, case.variant, case.duty, swinging_beam(case) or ""
    length_mm = _free_length_mm(case, beam)
    own_kg = axis.moving_mass_kg if variant.family.moving == "profile" else axis.mass_kg - axis.moving_mass_kg
    if duty.application.guided:
        carried_kg = 0 if beam == "moving_profile" else axis.moving_mass_kg
    elif beam == "moving_profile":
        carried_kg = duty.carried_kg
    else:
        carried_kg = case.loads.thrusts.moving_kg - (duty.application.counterweight or 0)
    return Swinging(
        beams.span_frequency_hz if beam in ("span", "bridge") else beams.cantilever_frequency_hz,
        carried_kg,
        own_kg * (length_mm / axis.length_mm if beam == "span" else 1),
        length_mm,
        min(variant.iy_mm4, variant.iz_mm4) if variant.iy_mm4 and variant.iz_mm4 else math.nan,
    )


def frequency_hz(case: LoadCase) -> Numbers:
    """At most, since guides, plates and twist also yield. Not a number, where the section is not known."""
    formula, carried_kg, own_kg, length_mm, inertia_mm4 = swinging(case)
    return formula(carried_kg=carried_kg, own_kg=own_kg, length_mm=length_mm, inertia_mm4=inertia_mm4)
