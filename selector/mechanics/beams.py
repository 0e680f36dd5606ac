"""Deflection of an aluminium profile, by elementary beam theory."""

YOUNGS_MODULUS_N_MM2 = 70_000
DEFLECTION_PER_STROKE = 5e-4
"""What the 5ES datasheet allows between supports."""


def span_deflection_mm(
    *, force_n: float, moment_nm: float, line_load_n_mm: float, length_mm: float, inertia_mm4: float
) -> float:
    """Simply supported, with the force at mid-span and the moment where it bends most: at an end."""
    bending = (
        force_n * length_mm**3 / 48
        + 1000 * moment_nm * length_mm**2 / (9 * 3.0**0.5)
        + 5 * line_load_n_mm * length_mm**4 / 384
    )
    return float(bending / (YOUNGS_MODULUS_N_MM2 * inertia_mm4))


def cantilever_deflection_mm(
    *, force_n: float, moment_nm: float, line_load_n_mm: float, length_mm: float, inertia_mm4: float
) -> float:
    """Clamped at one end, with force and moment at the other."""
    bending = force_n * length_mm**3 / 3 + 1000 * moment_nm * length_mm**2 / 2 + line_load_n_mm * length_mm**4 / 8
    return bending / (YOUNGS_MODULUS_N_MM2 * inertia_mm4)
