"""Deflection of an aluminium profile, by elementary beam theory."""

import math

YOUNGS_MODULUS_N_MM2 = 70_000


def allowed_deflection_mm(*, stroke_mm: float) -> float:
    """Between supports: 0.05 % of the stroke."""
    return 5e-4 * stroke_mm


def resultant(*, one: float, other: float) -> float:
    """Of two at right angles."""
    root: float = (one**2 + other**2) ** 0.5
    return root


def span_deflection_mm(
    *, force_n: float, moment_nm: float, line_load_n_mm: float, length_mm: float, inertia_mm4: float
) -> float:
    """Simply supported, with the force at mid-span and the moment where it bends most: at an end."""
    bending = (
        force_n * length_mm**3 / 48
        + 1000 * moment_nm * length_mm**2 / (9 * math.sqrt(3))
        + 5 * line_load_n_mm * length_mm**4 / 384
    )
    return bending / (YOUNGS_MODULUS_N_MM2 * inertia_mm4)


def cantilever_deflection_mm(
    *, force_n: float, moment_nm: float, line_load_n_mm: float, length_mm: float, inertia_mm4: float
) -> float:
    """Clamped at one end, with force and moment at the other."""
    bending = force_n * length_mm**3 / 3 + 1000 * moment_nm * length_mm**2 / 2 + line_load_n_mm * length_mm**4 / 8
    return bending / (YOUNGS_MODULUS_N_MM2 * inertia_mm4)


def cantilever_frequency_hz(*, carried_kg: float, own_kg: float, length_mm: float, inertia_mm4: float) -> float:
    """The lowest at which it swings, by Rayleigh's share of its own mass."""
    return _frequency_hz(3 * YOUNGS_MODULUS_N_MM2 * inertia_mm4 / length_mm**3, carried_kg + 0.24 * own_kg)


def span_frequency_hz(*, carried_kg: float, own_kg: float, length_mm: float, inertia_mm4: float) -> float:
    return _frequency_hz(48 * YOUNGS_MODULUS_N_MM2 * inertia_mm4 / length_mm**3, carried_kg + 0.49 * own_kg)


def _frequency_hz(stiffness_n_mm: float, mass_kg: float) -> float:
    hertz: float = (1000 * stiffness_n_mm / mass_kg) ** 0.5 / math.tau
    return hertz
