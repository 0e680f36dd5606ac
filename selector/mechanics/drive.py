"""Torque, speed and inertia at a shaft, and the limits of ball screws and toothed belts.

A drive is described by its effective radius: the travel for one radian of the shaft. For a pulley that is its real
radius, and for a screw it is the lead over 2π.
"""

import math

from selector.mechanics.arrays import Floats, maximum, where

# The bundled datasheets derive their shaft limits with it: static load · lead / (2π · 0.9).
SCREW_EFFICIENCY = 0.9
TEETH_IN_MESH = 12
_SLOWEST_RPM = 1e-9
_STEEL_KG_MM3 = 7.85e-6
CAUTIOUS_END_FACTOR = 3.8
"""The end factor with which the buckling load lies under the curves of the example family's maker."""


def screw_radius_m(*, lead_mm: float) -> float:
    """Return the travel for one radian of a screw."""
    return lead_mm / math.tau / 1000


def pulley_radius_m(*, diameter_mm: float) -> float:
    return diameter_mm / 2000


def rpm(*, speed_m_s: float, radius_m: Floats) -> Floats:
    """Return the speed of a shaft with this effective radius when the carriage moves at this speed."""
    return speed_m_s * 60 / (math.tau * radius_m)


def inertia_torque_nm(*, inertia_kgmm2: Floats, acceleration_m_s2: Floats, radius_m: Floats) -> Floats:
    """Return J·a/r: the torque that accelerates an inertia on a shaft with this effective radius."""
    return inertia_kgmm2 * acceleration_m_s2 / (1e6 * radius_m)


def screw_torque_nm(*, thrust_n: Floats, radius_m: float) -> Floats:
    """Return the torque with which a ball screw gives this thrust, with its losses."""
    return thrust_n * radius_m / SCREW_EFFICIENCY


def rated_at_speed_nm(*, rated_nm: Floats, rated_rpm: Floats, speed_rpm: Floats) -> Floats:
    """Return a servo motor's torque at a speed: the rated torque up to its rated speed, and constant power above."""
    return where(speed_rpm > rated_rpm, rated_nm * rated_rpm / maximum(speed_rpm, _SLOWEST_RPM), rated_nm)


def free_length_mm(*, stroke_mm: float, carriage_length_mm: float) -> float:
    """Estimate the screw's unsupported length, from its bearing to the nut."""
    return stroke_mm + 10 + carriage_length_mm / 2


def longest_free_length_mm(*, stroke_mm: float, carriage_length_mm: float) -> float:
    """Estimate the screw's unsupported length cautiously, from bearing to bearing, as if the nut held nothing."""
    return stroke_mm + 30 + carriage_length_mm


def reflected_inertia_kgmm2(*, mass_kg: Floats, radius_m: Floats) -> Floats:
    """Return the inertia that a linearly moving mass has at a shaft with this effective radius."""
    return mass_kg * (radius_m * 1000) ** 2


def steel_cylinder_kgmm2(*, diameter_mm: float, length_mm: float) -> float:
    """Return the moment of inertia of a solid steel cylinder about its own axis."""
    return math.pi / 32 * _STEEL_KG_MM3 * diameter_mm**4 * length_mm


def critical_speed_rpm(*, root_diameter_mm: float, length_mm: float) -> float:
    """Estimate the allowed speed of a steel screw that is fixed at one end and supported at the other.

    The result is the usual 0.8 of the speed at which it whips.
    """
    return 15.1e7 * root_diameter_mm / length_mm**2


def buckling_load_n(*, root_diameter_mm: float, length_mm: float, end_factor: float = 20) -> float:
    """Estimate a screw's allowed thrust as the usual 0.5 of Euler's buckling load.

    The end factor is 20 with both ends fixed, and 10 with one.
    """
    return end_factor * 1e4 * root_diameter_mm**4 / length_mm**2


def belt_force_n(*, tooth_force_n_cm: float, width_mm: float) -> float:
    """Estimate a toothed belt's allowed force from its maker's figure for one tooth and one centimetre of width."""
    return tooth_force_n_cm * TEETH_IN_MESH * width_mm / 10
