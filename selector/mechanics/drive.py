"""Torque, speed and inertia at the shaft, and the limits of screw and belt."""

import math

# The bundled datasheets derive their shaft limits with it: static load · lead / (2π · 0.9).
SCREW_EFFICIENCY = 0.9
TEETH_IN_MESH = 12
CAUTIOUS_FIXITY = 3.8
"""With it, the buckling load lies under the curves of the example family's maker."""


def screw_radius_m(*, lead_mm: float) -> float:
    """The travel for one radian."""
    return lead_mm / math.tau / 1000


def pulley_radius_m(*, diameter_mm: float) -> float:
    return diameter_mm / 2000


def rpm(*, speed_m_s: float, radius_m: float) -> float:
    return speed_m_s * 60 / (math.tau * radius_m)


def torque_nm(*, thrust_n: float, acceleration_m_s2: float, radius_m: float, inertia_kgmm2: float) -> float:
    """thrust·r + J·a/r, signed and before losses: the datasheets' CM1 + CM2 + CM3."""
    return thrust_n * radius_m + inertia_kgmm2 * acceleration_m_s2 / (1e6 * radius_m)


def screw_torque_nm(*, thrust_n: float, radius_m: float) -> float:
    return thrust_n * radius_m / SCREW_EFFICIENCY


def input_torque_nm(*, torque_nm: float, efficiency: float, no_load_nm: float) -> float:
    """The no-load torque is signed like the motion, and 0 at rest."""
    return torque_nm / efficiency + no_load_nm


def power_w(*, torque_nm: float, speed_m_s: float, radius_m: float) -> float:
    return torque_nm * speed_m_s / radius_m


def rated_at_speed_nm(*, rated_nm: float, rated_rpm: float, speed_rpm: float) -> float:
    """Above its rated speed, a servo motor gives constant power."""
    return rated_nm * rated_rpm / speed_rpm if speed_rpm > rated_rpm else rated_nm


def motor_torque_nm(
    *, load_nm: float, ratio: float, efficiency: float, inertia_kgmm2: float, acceleration_m_s2: float, radius_m: float
) -> float:
    """Through a gearbox. The inertia is what turns at the motor's speed."""
    return load_nm / (ratio * efficiency) + inertia_kgmm2 * ratio * acceleration_m_s2 / (1e6 * radius_m)


def geared_inertia_kgmm2(*, load_kgmm2: float, ratio: float, gearbox_kgmm2: float) -> float:
    return load_kgmm2 / ratio**2 + gearbox_kgmm2


def free_length_mm(*, stroke_mm: float, carriage_length_mm: float) -> float:
    """An estimate of the screw's length between its bearing and the nut."""
    return stroke_mm + 10 + carriage_length_mm / 2


def longest_free_length_mm(*, stroke_mm: float, carriage_length_mm: float) -> float:
    """The cautious one: from bearing to bearing, as if the nut held nothing."""
    return stroke_mm + 30 + carriage_length_mm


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
