"""Trapezoidal moves and their phases."""

import math
from typing import Literal, NamedTuple

GRAVITY_M_S2 = 9.81

Vector = tuple[float, float, float]


class Phase(NamedTuple):
    """A stretch of the cycle with constant loads. Speeds and acceleration are signed along x."""

    move: int
    kind: Literal["accelerate", "cruise", "decelerate", "dwell"]
    distance_m: float
    time_s: float
    start_speed_m_s: float
    end_speed_m_s: float
    acceleration_m_s2: float
    mass_kg: float
    resistance_n: float
    """The process force, signed like the motion that it opposes."""


def peak_speed_m_s(*, distance_m: float, speed_m_s: float, acceleration_m_s2: float, deceleration_m_s2: float) -> float:
    """The speed asked for, or the tip of the triangle where the distance is too short for it."""
    return min(speed_m_s, math.sqrt(2 * distance_m / (1 / acceleration_m_s2 + 1 / deceleration_m_s2)))


def move_phases(
    *,
    move: int,
    distance_m: float,
    peak_m_s: float,
    acceleration_m_s2: float,
    deceleration_m_s2: float,
    dwell_s: float,
    mass_kg: float,
    force_n: float,
) -> list[Phase]:
    """The phases of one move over a signed distance. Those that take no time are left out."""
    sign = math.copysign(1, distance_m)
    up_m = peak_m_s**2 / (2 * acceleration_m_s2)
    down_m = peak_m_s**2 / (2 * deceleration_m_s2)
    cruise_m = abs(distance_m) - up_m - down_m
    speed, load = sign * peak_m_s, (mass_kg, sign * force_n)
    up_s, down_s = peak_m_s / acceleration_m_s2, peak_m_s / deceleration_m_s2
    phases = [Phase(move, "accelerate", up_m, up_s, 0, speed, sign * acceleration_m_s2, *load)]
    if cruise_m > 1e-9 * abs(distance_m):
        phases.append(Phase(move, "cruise", cruise_m, cruise_m / peak_m_s, speed, speed, 0, *load))
    phases.append(Phase(move, "decelerate", down_m, down_s, speed, 0, -sign * deceleration_m_s2, *load))
    if dwell_s > 0:
        phases.append(Phase(move, "dwell", 0, dwell_s, 0, 0, 0, mass_kg, 0))
    return phases


def three_equal_phases(*, distance_m: float, time_s: float) -> tuple[float, float]:
    """Speed and ramp of a move whose ramps and cruise each take a third of the time."""
    return 1.5 * distance_m / time_s, 4.5 * distance_m / time_s**2


def shortest_time_s(*, distance_m: float, acceleration_m_s2: float, deceleration_m_s2: float) -> float:
    """The time of a triangular move."""
    return math.sqrt(2 * distance_m * (1 / acceleration_m_s2 + 1 / deceleration_m_s2))


def speed_for_time_m_s(
    *, distance_m: float, time_s: float, acceleration_m_s2: float, deceleration_m_s2: float
) -> float:
    """The smaller root of t = s/v + v/2 · (1/a + 1/d), in the form that keeps its digits."""
    ramps = 1 / acceleration_m_s2 + 1 / deceleration_m_s2
    return 2 * distance_m / (time_s + math.sqrt(max(0, time_s**2 - 2 * distance_m * ramps)))


def inclined_gravity(*, incline_deg: float) -> Vector:
    """Gravity in the frame of an axis whose x points up a slope."""
    if incline_deg == 90:
        return (-GRAVITY_M_S2, 0, 0)
    angle = math.radians(incline_deg)
    return (-GRAVITY_M_S2 * math.sin(angle), 0, -GRAVITY_M_S2 * math.cos(angle))
