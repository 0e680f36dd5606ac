"""Moves with ramps, straight or S-shaped."""

import math
from collections.abc import Callable
from typing import NamedTuple

GRAVITY_M_S2 = 9.81

Vector = tuple[float, float, float]


class Profile(NamedTuple):
    """One move: the speed that it reaches, and the peak and the time of each ramp."""

    speed_m_s: float
    up_m_s2: float
    down_m_s2: float
    up_s: float
    down_s: float
    time_s: float


def ramp_time_s(*, speed_m_s: float, acceleration_m_s2: float, jerk_m_s3: float | None = None) -> float:
    """With a jerk, the ramp takes a/j longer, or is over before it gets to that acceleration."""
    if jerk_m_s3 is None:
        return speed_m_s / acceleration_m_s2
    if speed_m_s * jerk_m_s3 < acceleration_m_s2**2:
        return shortest_ramp_s(speed_m_s=speed_m_s, jerk_m_s3=jerk_m_s3)
    return speed_m_s / acceleration_m_s2 + acceleration_m_s2 / jerk_m_s3


def shortest_ramp_s(*, speed_m_s: float, jerk_m_s3: float) -> float:
    root: float = (speed_m_s / jerk_m_s3) ** 0.5
    return 2 * root


def ramp_peak_m_s2(*, speed_m_s: float, time_s: float, jerk_m_s3: float | None = None) -> float:
    """The smaller root of t = v/a + a/j, in the form that keeps its digits. The time must allow one."""
    if jerk_m_s3 is None:
        return speed_m_s / time_s
    return 2 * speed_m_s / (time_s + math.sqrt(max(0, time_s**2 - 4 * speed_m_s / jerk_m_s3)))


def move_time_s(*, distance_m: float, speed_m_s: float, up_s: float, down_s: float) -> float:
    """A ramp, straight or S-shaped, runs at half the speed on average."""
    return distance_m / speed_m_s + (up_s + down_s) / 2


def profile_of(
    *, distance_m: float, speed_m_s: float, up_m_s2: float, down_m_s2: float, jerk_m_s3: float | None
) -> Profile:
    """At the speed asked for or, where the distance is too short for it, at the highest that fits."""

    def ramps_s(speed: float) -> list[float]:
        return [
            ramp_time_s(speed_m_s=speed, acceleration_m_s2=each, jerk_m_s3=jerk_m_s3) for each in (up_m_s2, down_m_s2)
        ]

    def overruns(speed: float) -> bool:
        return speed * sum(ramps_s(speed)) / 2 > distance_m

    speed = min(speed_m_s, math.sqrt(2 * distance_m / (1 / up_m_s2 + 1 / down_m_s2)))
    if jerk_m_s3 and overruns(speed):
        speed = least_where(overruns, speed)
    up_s, down_s = ramps_s(speed)
    most = math.sqrt(speed * jerk_m_s3) if jerk_m_s3 else math.inf
    time_s = move_time_s(distance_m=distance_m, speed_m_s=speed, up_s=up_s, down_s=down_s)
    return Profile(speed, min(up_m_s2, most), min(down_m_s2, most), up_s, down_s, time_s)


def least_where(holds: Callable[[float], bool], high: float) -> float:
    """By bisection, the least positive value for which it holds. It must hold from there up to `high`."""
    low = 0.0
    while high - low > 1e-13 * high and high > 1e-30:
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def inclined_gravity(*, incline_deg: float) -> Vector:
    """Gravity in the frame of an axis whose x points up a slope."""
    if incline_deg == 90:
        return (-GRAVITY_M_S2, 0, 0)
    angle = math.radians(incline_deg)
    return (-GRAVITY_M_S2 * math.sin(angle), 0, -GRAVITY_M_S2 * math.cos(angle))
