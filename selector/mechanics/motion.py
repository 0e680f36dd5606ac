"""Point-to-point motion profiles: trapezoidal, or S-curves with a limit on the jerk."""

import math
from typing import NamedTuple

from selector.mechanics.bisection import smallest_where

GRAVITY_M_S2 = 9.81

Vector = tuple[float, float, float]


class Profile(NamedTuple):
    """The motion profile of one move: its top speed, the peak and the duration of each ramp, and its whole time."""

    speed_m_s: float
    up_m_s2: float
    down_m_s2: float
    up_s: float
    down_s: float
    time_s: float

    def position_and_speed(self, at_s: float) -> tuple[float, float]:
        """Return the distance covered in m and the speed in m/s, this long after the start of the move."""
        top_speed = self.speed_m_s
        left_s = max(0, self.time_s - at_s)
        if at_s < self.up_s:
            return _position_and_speed_in_ramp(top_speed, self.up_m_s2, self.up_s, at_s)
        if left_s >= self.down_s:
            return top_speed * (at_s - self.up_s / 2), top_speed
        left_m, speed = _position_and_speed_in_ramp(top_speed, self.down_m_s2, self.down_s, left_s)
        return top_speed * (self.time_s - (self.up_s + self.down_s) / 2) - left_m, speed


def _position_and_speed_in_ramp(top_speed: float, peak_m_s2: float, ramp_s: float, at_s: float) -> tuple[float, float]:
    """Return the distance in m and the speed in m/s, this long into a ramp up from rest."""
    jerk_s = ramp_s - top_speed / peak_m_s2  # how long the acceleration takes to build up; 0 for a straight ramp
    left_s = ramp_s - at_s
    if at_s < jerk_s:
        return peak_m_s2 * at_s**3 / (6 * jerk_s), peak_m_s2 * at_s**2 / (2 * jerk_s)
    if left_s < jerk_s:  # the end of the ramp mirrors its start
        distance_m, missing_speed = _position_and_speed_in_ramp(top_speed, peak_m_s2, ramp_s, left_s)
        return top_speed * (ramp_s / 2 - left_s) + distance_m, top_speed - missing_speed
    return peak_m_s2 * ((at_s - jerk_s / 2) ** 2 / 2 + jerk_s**2 / 24), peak_m_s2 * (at_s - jerk_s / 2)


def ramp_time_s(*, speed_m_s: float, acceleration_m_s2: float, jerk_m_s3: float | None = None) -> float:
    """Return the time to reach a speed. With a jerk limit it is a/j longer, or the acceleration is never reached."""
    if jerk_m_s3 is None:
        return speed_m_s / acceleration_m_s2
    if speed_m_s * jerk_m_s3 < acceleration_m_s2**2:
        return shortest_ramp_s(speed_m_s=speed_m_s, jerk_m_s3=jerk_m_s3)
    return speed_m_s / acceleration_m_s2 + acceleration_m_s2 / jerk_m_s3


def shortest_ramp_s(*, speed_m_s: float, jerk_m_s3: float) -> float:
    """Return the time to reach a speed when only the jerk is limited."""
    root: float = (speed_m_s / jerk_m_s3) ** 0.5
    return 2 * root


def ramp_peak_m_s2(*, speed_m_s: float, time_s: float, jerk_m_s3: float | None = None) -> float:
    """Return the peak acceleration that reaches a speed in this time, which must be at least `shortest_ramp_s`."""
    if jerk_m_s3 is None:
        return speed_m_s / time_s
    # The smaller root of t = v/a + a/j, in the form that avoids cancellation.
    return 2 * speed_m_s / (time_s + math.sqrt(max(0, time_s**2 - 4 * speed_m_s / jerk_m_s3)))


def move_time_s(*, distance_m: float, speed_m_s: float, up_s: float, down_s: float) -> float:
    """Return the time of a whole move. Each ramp, straight or S-shaped, runs at half the speed on average."""
    return distance_m / speed_m_s + (up_s + down_s) / 2


def plan_profile(
    *, distance_m: float, speed_m_s: float, up_m_s2: float, down_m_s2: float, jerk_m_s3: float | None
) -> Profile:
    """Plan a move at the speed asked for or, if the distance is too short for that, at the highest that fits."""

    def ramp_times_s(speed: float) -> list[float]:
        peaks = (up_m_s2, down_m_s2)
        return [ramp_time_s(speed_m_s=speed, acceleration_m_s2=peak, jerk_m_s3=jerk_m_s3) for peak in peaks]

    def overruns(speed: float) -> bool:
        return speed * sum(ramp_times_s(speed)) / 2 > distance_m

    speed = min(speed_m_s, math.sqrt(2 * distance_m / (1 / up_m_s2 + 1 / down_m_s2)))
    if jerk_m_s3 and overruns(speed):
        speed = smallest_where(overruns, speed)
    up_s, down_s = ramp_times_s(speed)
    reachable_m_s2 = math.sqrt(speed * jerk_m_s3) if jerk_m_s3 else math.inf
    time_s = move_time_s(distance_m=distance_m, speed_m_s=speed, up_s=up_s, down_s=down_s)
    return Profile(speed, min(up_m_s2, reachable_m_s2), min(down_m_s2, reachable_m_s2), up_s, down_s, time_s)


def inclined_gravity(*, incline_deg: float) -> Vector:
    """Return gravity in m/s², in the frame of an axis whose x points up a slope."""
    if incline_deg == 90:
        return (-GRAVITY_M_S2, 0, 0)
    angle = math.radians(incline_deg)
    return (-GRAVITY_M_S2 * math.sin(angle), 0, -GRAVITY_M_S2 * math.cos(angle))
