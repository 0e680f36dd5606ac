"""How far a profile bends: between supports, as a bridge, or as a cantilever."""

import math
from collections.abc import Callable
from typing import NamedTuple

from selector.loads.axis_loads import AxisLoads
from selector.loads.limits import Figure
from selector.loads.load_case import LoadCase
from selector.mechanics import beams, life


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


def bendings(case: LoadCase, beam: str, loads: AxisLoads) -> tuple[Bending, Bending]:
    """Along y and along z, for a span between supports or for the beam that the axis is in a system.

    The deflections are not numbers where the section is not known.
    """
    variant, peaks, gravity = case.variant, loads.peaks, case.duty.gravity_m_s2
    shaking = case.situation.place.shaking_m_s2
    length = {"span": min(case.duty.span_mm or 0, case.axis.length_mm), "bridge": case.axis.length_mm}.get(beam)
    length = case.axis.reach_mm if length is None else length

    iy, iz = variant.iy_mm4 or math.nan, variant.iz_mm4 or math.nan

    def bending(direction: int, force: float, moment: float, inertia: float) -> Bending:
        line_load = variant.mass_per_stroke_kg_m / 1000 * (abs(gravity[direction]) + shaking[direction])
        if beam == "span" and not case.situation.burden:
            moment = 0
        elif beam == "moving_profile":
            # The guide's moment sums all that hangs on the arm. Taken as constant along it, it bounds the bending.
            force, line_load, inertia = 0, 0, min(iy, iz)
        deflection = formula_for(beam)(
            force_n=force, moment_nm=moment, line_load_n_mm=line_load, length_mm=length, inertia_mm4=inertia
        )
        return Bending(force, moment, line_load, length, inertia, deflection)

    return bending(1, peaks.fy, peaks.mz, iz), bending(2, peaks.fz, peaks.my, iy)


def beam_deflection_mm(case: LoadCase, beam: str) -> Figure | None:
    y, z = bendings(case, beam, case.loads)
    estimate = beams.resultant(one=y.deflection_mm, other=z.deflection_mm)
    curves = case.situation.catalogue.curves_for(case.variant.code, "deflection") if beam == "span" else []
    for curve in curves:
        read = Figure(life.interpolate(curve.points, y.length_mm), curve)
        covers = curve.load_n >= math.hypot(y.force_n, z.force_n) and y.length_mm <= curve.points[-1][0]
        # Beyond the curves, our estimate holds, but never less than they end with.
        if covers or (curve is curves[-1] and read.value > estimate):
            return read
    doubted = bendings(case, beam, case.loads.cautious) if case.loads.cautious else None
    cautious = beams.resultant(one=doubted[0].deflection_mm, other=doubted[1].deflection_mm) if doubted else None
    return Figure(estimate, cautious=cautious) if case.variant.iy_mm4 and case.variant.iz_mm4 else None
