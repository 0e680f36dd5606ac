"""Torque, speed and inertia at the shaft, and the limits of screw and belt."""

import math

from selector.mechanics.numbers import Numbers, larger, where

# The bundled datasheets derive their shaft limits with it: static load · lead / (2π · 0.9).
SCREW_EFFICIENCY = 0.9
TEETH_IN_MESH = 12
_SLOWEST_RPM = 1e-9
_STEEL_KG_MM3 = 7.85e-6
CAUTIOUS_END_FACTOR = 3.8
"""With it, the buckling load lies under the curves of the example family's maker."""


def screw_radius_m(*, lead_mm: float) -> float:
    """The travel for one radian."""
    return lead_mm / math.tau / 1000


def pulley_radius_m(*, diameter_mm: float) -> float:
    return diameter_mm / 2000


def rpm(*, speed_m_s: float, radius_m: float) -> float:
    return speed_m_s * 60 / (math.tau * radius_m)


def turning_torque_nm(*, inertia_kgmm2: Numbers, acceleration_m_s2: Numbers, radius_m: Numbers) -> Numbers:
    """J·a/r, where r is the travel for one radian of the shaft that J turns with."""
    return inertia_kgmm2 * acceleration_m_s2 / (1e6 * radius_m)


def screw_torque_nm(*, thrust_n: float, radius_m: float) -> float:
    return thrust_n * radius_m / SCREW_EFFICIENCY


def power_w(*, torque_nm: Numbers, speed_m_s: Numbers, radius_m: Numbers) -> Numbers:
    return torque_nm * speed_m_s / radius_m


def rated_at_speed_nm(*, rated_nm: Numbers, rated_rpm: Numbers, speed_rpm: Numbers) -> Numbers:
    """Above its rated speed, a servo motor gives constant power."""
    return where(speed_rpm > rated_rpm, rated_nm * rated_rpm / larger(speed_rpm, _SLOWEST_RPM), rated_nm)


def free_length_mm(*, stroke_mm: float, carriage_length_mm: float) -> float:
    """An estimate of the screw's length between its bearing and the nut."""
    return stroke_mm + 10 + carriage_length_mm / 2


def longest_free_length_mm(*, stroke_mm: float, carriage_length_mm: float) -> float:
    """The cautious one: from bearing to bearing, as if the nut held nothing."""
    return stroke_mm + 30 + carriage_length_mm


def reflected_inertia_kgmm2(*, mass_kg: float, radius_m: float) -> float:
    return mass_kg * (radius_m * 1000) ** 2


def steel_cylinder_kgmm2(*, diameter_mm: float, length_mm: float) -> float:
    return math.pi / 32 * _STEEL_KG_MM3 * diameter_mm**4 * length_mm


def critical_speed_rpm(*, root_diameter_mm: float, length_mm: float) -> float:
    """An estimate: a steel screw, fixed at one end and supported at the other, with the usual 0.8."""
    return 15.1e7 * root_diameter_mm / length_mm**2


def buckling_load_n(*, root_diameter_mm: float, length_mm: float, end_factor: float = 20) -> float:
    """An estimate: Euler's load with the usual 0.5. The factor is 20 with both ends fixed, and 10 with one."""
    return end_factor * 1e4 * root_diameter_mm**4 / length_mm**2


def belt_force_n(*, tooth_force_n_cm: float, width_mm: float) -> float:
    """An estimate from the belt maker's force for one tooth and one centimetre of width."""
    return tooth_force_n_cm * TEETH_IN_MESH * width_mm / 10
