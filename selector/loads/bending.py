"""How far a profile bends, and how fast it swings: between supports, as a bridge, or as a cantilever."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from selector.loads.axis_loads import AxisLoads
from selector.loads.load_case import Beam, LoadCase
from selector.loads.point_loads import application_mass_kg
from selector.loads.qualified_values import Qualified, QualifiedFloats
from selector.mechanics import beams, life
from selector.mechanics.arrays import Floats, finite_or_none, where

_Y, _Z = 1, 2


class Bending(NamedTuple):
    """The loads that bend a profile in one direction, its length and section, and the deflection that results."""

    force_n: Floats
    moment_nm: Floats
    line_load_n_mm: float
    length_mm: float
    inertia_mm4: float
    deflection_mm: Floats


def _is_held_at_both_ends(beam: Beam) -> bool:
    return beam in ("span", "bridge")


def deflection_formula(beam: Beam) -> Callable[..., Floats]:
    return beams.span_deflection_mm if _is_held_at_both_ends(beam) else beams.cantilever_deflection_mm


def _free_length_mm(case: LoadCase, beam: Beam) -> float:
    """Return the length of the profile that is unsupported when it is this kind of beam."""
    if beam == "span":
        return min(case.duty.span_mm or 0, case.axis.length_mm)
    return case.axis.length_mm if beam == "bridge" else case.axis.reach_mm


def bending_in_y_and_z(case: LoadCase, beam: Beam, loads: AxisLoads) -> tuple[Bending, Bending]:
    """Return how the largest loads bend the profile along y and along z. An unknown section gives NaN deflections."""
    variant = case.variant
    fy, fz, _, my, mz = loads.largest_peaks
    length_mm = _free_length_mm(case, beam)
    iy = variant.iy_mm4 or math.nan
    iz = variant.iz_mm4 or math.nan

    def bending(direction: int, force: Floats, moment: Floats, inertia: float) -> Bending:
        acceleration = abs(case.duty.gravity_m_s2[direction]) + case.placement.base_acceleration_m_s2[direction]
        line_load = variant.profile_kg_m / 1000 * acceleration
        if beam == "span" and not case.placement.role:
            moment = 0
        elif beam == "moving_profile":
            # The guide's moment sums all that hangs on the arm. Taken as constant along it, it bounds the bending.
            force = 0
            line_load = 0
            inertia = min(iy, iz)
        deflection = deflection_formula(beam)(
            force_n=force, moment_nm=moment, line_load_n_mm=line_load, length_mm=length_mm, inertia_mm4=inertia
        )
        return Bending(force, moment, line_load, length_mm, inertia, deflection)

    return bending(_Y, fy, mz, iz), bending(_Z, fz, my, iy)


def _estimated_deflection_mm(case: LoadCase, beam: Beam, loads: AxisLoads) -> Floats:
    along_y, along_z = bending_in_y_and_z(case, beam, loads)
    return beams.resultant(one=along_y.deflection_mm, other=along_z.deflection_mm)


def beam_deflection_mm(case: LoadCase, beam: Beam) -> QualifiedFloats:
    """Return the profile's deflection as this kind of beam, which is NaN if neither its section nor a curve is known.

    For a span, the maker's curve for the lightest load that covers ours takes the place of the estimate.
    """
    loads = case.loads
    likely = _estimated_deflection_mm(case, beam, loads)
    cautious = _estimated_deflection_mm(case, beam, loads.cautious) if loads.cautious else likely
    curves = case.context.catalogue.curves_for(case.variant.code, "deflection") if beam == "span" else []
    used_curve: Any = None
    for curve in reversed(curves):
        along_y, along_z = bending_in_y_and_z(case, beam, loads)
        from_curve = life.interpolate(curve.points, along_y.length_mm)
        covers_load = curve.load_n >= beams.resultant(one=along_y.force_n, other=along_z.force_n)
        applies = covers_load & (along_y.length_mm <= curve.points[-1][0])
        if curve is curves[-1]:  # beyond the curves, our estimate holds, but never less than they end with
            applies = applies | (from_curve > likely)
        likely = where(applies, from_curve, likely)
        cautious = where(applies, from_curve, cautious)
        if isinstance(applies, np.ndarray):
            used_curve = np.where(applies, np.array(curve), used_curve)
        elif applies:
            used_curve = curve
    return Qualified(likely, used_curve, cautious=cautious if loads.cautious else None)


def is_cantilever(case: LoadCase) -> bool:
    return case.beam in ("cantilever", "moving_profile")


def cantilever_deflection_mm(case: LoadCase) -> float | None:
    """Return the likely deflection of one configuration's profile, or None if it is no cantilever or it is unknown."""
    return finite_or_none(beam_deflection_mm(case, case.beam).value) if case.beam and is_cantilever(case) else None


class Oscillator(NamedTuple):
    """A profile as a spring with a mass on it, in its weaker direction."""

    formula: Callable[..., Floats]
    carried_kg: Floats
    own_kg: float
    length_mm: float
    inertia_mm4: float


def swinging_beam(case: LoadCase) -> Beam | None:
    """Return the kind of beam that the profile swings as, or None if it is supported all along."""
    return case.beam or ("span" if case.duty.span_mm else None)


def oscillator(case: LoadCase) -> Oscillator:
    """Return the masses, length and section that decide the profile's natural frequency."""
    axis = case.axis
    variant = case.variant
    application = case.duty.application
    beam = swinging_beam(case) or "cantilever"
    length_mm = _free_length_mm(case, beam)
    own_kg = axis.moving_mass_kg if variant.family.moving == "profile" else axis.mass_kg - axis.moving_mass_kg
    carried_kg: Floats
    if application.guided:
        carried_kg = 0 if beam == "moving_profile" else axis.moving_mass_kg
    elif beam == "moving_profile":
        carried_kg = application_mass_kg(case.duty)
    else:
        carried_kg = case.loads.thrusts.moving_kg - (application.counterweight or 0)
    return Oscillator(
        beams.span_frequency_hz if _is_held_at_both_ends(beam) else beams.cantilever_frequency_hz,
        carried_kg,
        own_kg * (length_mm / axis.length_mm if beam == "span" else 1),
        length_mm,
        min(variant.iy_mm4, variant.iz_mm4) if variant.iy_mm4 and variant.iz_mm4 else math.nan,
    )


def frequency_hz(case: LoadCase) -> Floats:
    """Return the profile's natural frequency, or NaN for an unknown section.

    It is an upper limit, since guides, plates and twist also yield.
    """
    formula, carried_kg, own_kg, length_mm, inertia_mm4 = oscillator(case)
    return formula(carried_kg=carried_kg, own_kg=own_kg, length_mm=length_mm, inertia_mm4=inertia_mm4)
