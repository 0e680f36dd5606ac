"""Torque, speed and inertia at the shaft, and the limits of screw and belt."""

import math

# In the Spanish edition every shaft limit equals static load · lead / (2π · 0.9).
SCREW_EFFICIENCY = 0.9
TEETH_IN_MESH = 12


def rpm(*, speed_m_s: float, radius_m: float) -> float:
    """For a screw, the radius is lead / 2π."""
    return speed_m_s * 60 / (2 * math.pi * radius_m)


def torque_nm(*, thrust_n: float, acceleration_m_s2: float, radius_m: float, inertia_kgmm2: float) -> float:
    """thrust·r + J·a/r, signed and before losses: the datasheets' CM1 + CM2 + CM3."""
    return thrust_n * radius_m + inertia_kgmm2 * 1e-6 * acceleration_m_s2 / radius_m


def reflected_inertia_kgmm2(*, mass_kg: float, radius_m: float) -> float:
    return mass_kg * (radius_m * 1000) ** 2


def critical_speed_rpm(*, root_diameter_mm: float, length_mm: float) -> float:
    """An estimate: a steel screw, fixed at one end and supported at the other, with the usual 0.8."""
    return 15.1e7 * root_diameter_mm / length_mm**2


def buckling_load_n(*, root_diameter_mm: float, length_mm: float, fixity: float = 20) -> float:
    """An estimate: Euler's load with the usual 0.5. Fixity 20 is fixed at both ends, 10 at one."""
    return fixity * 1e4 * root_diameter_mm**4 / length_mm**2


def belt_force_n(*, tooth_force_n_cm: float, width_mm: float) -> float:
    """An estimate from the belt maker's force for one tooth and one centimetre of width."""
    return tooth_force_n_cm * TEETH_IN_MESH * width_mm / 10
