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

    def reached(self, at_s: float) -> tuple[float, float]:
        """The way in m and the speed, that long after the start."""
        speed, left_s = self.speed_m_s, max(0, self.time_s - at_s)
        if at_s < self.up_s:
            return _in_ramp(speed, self.up_m_s2, self.up_s, at_s)
        if left_s >= self.down_s:
            return speed * (at_s - self.up_s / 2), speed
        left_m, now = _in_ramp(speed, self.down_m_s2, self.down_s, left_s)
        return speed * (self.time_s - (self.up_s + self.down_s) / 2) - left_m, now


def _in_ramp(speed: float, peak: float, ramp_s: float, at_s: float) -> tuple[float, float]:
    """The way and the speed in a ramp up from rest. An S-shaped one is rounded for a/j at each end."""
    rounded_s, left_s = ramp_s - speed / peak, ramp_s - at_s
    if at_s < rounded_s:
        return peak * at_s**3 / (6 * rounded_s), peak * at_s**2 / (2 * rounded_s)
    if left_s < rounded_s:
        way, lacking = _in_ramp(speed, peak, ramp_s, left_s)
        return speed * (ramp_s / 2 - left_s) + way, speed - lacking
    return peak * ((at_s - rounded_s / 2) ** 2 / 2 + rounded_s**2 / 24), peak * (at_s - rounded_s / 2)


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


def least_where(holds: Callable[[float], bool], high: float, closely: float = 1e-13) -> float:
    """By bisection, the least positive value for which it holds. It must hold from there up to `high`."""
    low = 0.0
    while high - low > closely * high and high > 1e-30:
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def inclined_gravity(*, incline_deg: float) -> Vector:
    """Gravity in the frame of an axis whose x points up a slope."""
    if incline_deg == 90:
        return (-GRAVITY_M_S2, 0, 0)
    angle = math.radians(incline_deg)
    return (-GRAVITY_M_S2 * math.sin(angle), 0, -GRAVITY_M_S2 * math.cos(angle))
