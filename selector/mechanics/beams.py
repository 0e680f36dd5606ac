"""Deflection and natural frequency of an aluminium profile, by Euler-Bernoulli beam theory."""

import math

from selector.mechanics.arrays import Floats

YOUNGS_MODULUS_N_MM2 = 70_000
# The share of a beam's own mass that counts as swinging with its load, by Rayleigh's method.
_CANTILEVER_MASS_SHARE = 0.24
_SPAN_MASS_SHARE = 0.49


def allowed_deflection_mm(*, stroke_mm: float) -> float:
    """Return the usual limit on the sag between supports, which is 0.05 % of the stroke."""
    return 5e-4 * stroke_mm


def resultant(*, one: Floats, other: Floats) -> Floats:
    """Return the magnitude of two components at right angles."""
    return (one**2 + other**2) ** 0.5


def span_deflection_mm(
    *, force_n: Floats, moment_nm: Floats, line_load_n_mm: float, length_mm: float, inertia_mm4: float
) -> Floats:
    """Return the deflection of a simply supported beam, with the force at mid-span and the moment at an end.

    Those are the places where each bends it most.
    """
    bending = (
        force_n * length_mm**3 / 48
        + 1000 * moment_nm * length_mm**2 / (9 * math.sqrt(3))
        + 5 * line_load_n_mm * length_mm**4 / 384
    )
    return bending / (YOUNGS_MODULUS_N_MM2 * inertia_mm4)


def cantilever_deflection_mm(
    *, force_n: Floats, moment_nm: Floats, line_load_n_mm: float, length_mm: float, inertia_mm4: float
) -> Floats:
    """Return the deflection of a beam that is clamped at one end, with the force and the moment at the other."""
    bending = force_n * length_mm**3 / 3 + 1000 * moment_nm * length_mm**2 / 2 + line_load_n_mm * length_mm**4 / 8
    return bending / (YOUNGS_MODULUS_N_MM2 * inertia_mm4)


def cantilever_frequency_hz(*, carried_kg: Floats, own_kg: float, length_mm: float, inertia_mm4: float) -> Floats:
    """Return the lowest natural frequency of a cantilever with a mass at its free end."""
    stiffness_n_mm = 3 * YOUNGS_MODULUS_N_MM2 * inertia_mm4 / length_mm**3
    return _natural_frequency_hz(stiffness_n_mm, carried_kg + _CANTILEVER_MASS_SHARE * own_kg)


def span_frequency_hz(*, carried_kg: Floats, own_kg: float, length_mm: float, inertia_mm4: float) -> Floats:
    """Return the lowest natural frequency of a simply supported beam with a mass at mid-span."""
    stiffness_n_mm = 48 * YOUNGS_MODULUS_N_MM2 * inertia_mm4 / length_mm**3
    return _natural_frequency_hz(stiffness_n_mm, carried_kg + _SPAN_MASS_SHARE * own_kg)


def _natural_frequency_hz(stiffness_n_mm: float, mass_kg: Floats) -> Floats:
    return (1000 * stiffness_n_mm / mass_kg) ** 0.5 / math.tau
