"""Solves one move's motion profile from whichever of its speed, ramps and time are given.

The profile is trapezoidal, or an S-curve if a jerk is given. It is triangular if the move is too short to cruise. A
ramp is the acceleration or the deceleration part of a move. A move that is impossible raises ValueError.
"""

import math
from typing import NamedTuple

from selector.application.parsing.rounding import FLOAT_TOLERANCE, rounding_tolerance
from selector.i18n.messages import Message
from selector.i18n.text import figure
from selector.mechanics import motion
from selector.mechanics.bisection import smallest_where
from selector.mechanics.motion import Profile

DEFAULT_SPEED_M_S = 0.1
DEFAULT_ACCELERATION_M_S2 = 1.0
TIME_TOLERANCE_S = 1e-9
"""A time no longer than this counts as zero."""


class MoveSpec(NamedTuple):
    """The values that are specified for one move, by its own keys or the application's. The others are None."""

    distance_m: float
    """The length of the move, without its sign."""
    speed_m_s: float | None
    acceleration_m_s2: float | None
    deceleration_m_s2: float | None
    ramp_time_s: float | None
    time_s: float | None
    """The move time, without the settling time."""
    jerk_m_s3: float | None
    rounding_notes: tuple[Message, ...] = ()
    """Notes on the redundant times that agree with the other values only to the digits given."""
    redundant_keys: tuple[str, ...] = ()
    """The keys of all stated times that follow from the other values."""

    @property
    def is_speed_unspecified(self) -> bool:
        """Tell whether the speed is neither stated nor determined by the other values."""
        return not (self.speed_m_s or self.time_s or (self.acceleration_m_s2 and self.ramp_time_s))

    @property
    def is_acceleration_unspecified(self) -> bool:
        """Tell whether the acceleration is neither stated nor determined by a ramp time or a move time."""
        return not (self.acceleration_m_s2 or self.ramp_time_s or self.time_s)

    @property
    def description(self) -> Message:
        """Return the move's distance and time as an error message names them, such as "300 mm in 0.5 s"."""
        return Message("admin_motion.distance_in_time", distance=self.distance_m * 1000, time=self.time_s)


class _MotionLimits(NamedTuple):
    """The speed, acceleration and deceleration that a move may use. A short move does not reach all of them."""

    speed_m_s: float
    acceleration_m_s2: float
    deceleration_m_s2: float


def solve_profile(spec: MoveSpec, fitted_speed_m_s: float | None = None) -> Profile:
    """Return the motion profile that meets a move's specification. Raise ValueError if there is none.

    `fitted_speed_m_s` replaces the default speed in a move that specifies none. Unlike the default, it is meant to be
    reached, so an unspecified acceleration is raised to suit it.
    """
    if spec.time_s:
        return _profile_within_limits(spec, _limits_for_move_time(spec, spec.time_s))
    return _profile_within_limits(spec, _limits_without_move_time(spec, fitted_speed_m_s))


def ramp_duration_s(speed_m_s: float, acceleration_m_s2: float, jerk_m_s3: float | None) -> float:
    """Return the time to accelerate from rest to a speed. A jerk of None means constant acceleration."""
    return motion.ramp_time_s(speed_m_s=speed_m_s, acceleration_m_s2=acceleration_m_s2, jerk_m_s3=jerk_m_s3)


def _profile_within_limits(spec: MoveSpec, limits: _MotionLimits) -> Profile:
    """Return the fastest profile over the move's distance, at its jerk, that stays within the limits."""
    return motion.plan_profile(
        distance_m=spec.distance_m,
        speed_m_s=limits.speed_m_s,
        up_m_s2=limits.acceleration_m_s2,
        down_m_s2=limits.deceleration_m_s2,
        jerk_m_s3=spec.jerk_m_s3,
    )


def _limits_without_move_time(spec: MoveSpec, fitted_speed_m_s: float | None) -> _MotionLimits:
    """Return the speed and ramps of a move with no move time, using defaults for what its values leave open."""
    speed = spec.speed_m_s
    acceleration = spec.acceleration_m_s2
    ramp_s = spec.ramp_time_s
    fallback_speed = fitted_speed_m_s or DEFAULT_SPEED_M_S
    if acceleration and ramp_s:
        speed = _speed_after_ramp(acceleration, ramp_s, spec.jerk_m_s3)
    elif ramp_s:
        distance_limit_m_s = spec.distance_m / ramp_s  # a triangular profile
        jerk_limit_m_s = (spec.jerk_m_s3 or math.inf) * ramp_s**2 / 4
        speed = speed or min(fallback_speed, distance_limit_m_s, jerk_limit_m_s)
        acceleration = _peak_acceleration(speed, ramp_s, spec.jerk_m_s3)
    if acceleration is None:
        acceleration = DEFAULT_ACCELERATION_M_S2
        if speed:
            acceleration = max(acceleration, _min_acceleration_to_reach(spec, speed))
        elif fitted_speed_m_s:
            acceleration = max(acceleration, _acceleration_by_thirds_rule(spec, fitted_speed_m_s))
    return _MotionLimits(speed or fallback_speed, acceleration, spec.deceleration_m_s2 or acceleration)


def _speed_after_ramp(acceleration_m_s2: float, ramp_s: float, jerk_m_s3: float | None) -> float:
    """Return the speed in m/s after a ramp from rest with this duration and peak acceleration.

    Raise ValueError if the jerk is too low to reach that acceleration and return to zero in the time.
    """
    if not jerk_m_s3:
        return acceleration_m_s2 * ramp_s
    shortest_s = 2 * acceleration_m_s2 / jerk_m_s3
    if ramp_s < shortest_s * (1 - FLOAT_TOLERANCE):
        peak = figure(acceleration_m_s2, "m/s²")
        raise ValueError(Message("motion.jerk_limits_peak", up=peak, value=figure(shortest_s, "s")))
    return acceleration_m_s2 * (ramp_s - acceleration_m_s2 / jerk_m_s3)


def _peak_acceleration(speed_m_s: float, ramp_s: float, jerk_m_s3: float | None) -> float:
    """Return the peak acceleration in m/s² of a ramp that goes from rest to this speed in this time.

    Raise ValueError if the jerk is too low for that.
    """
    shortest_s = motion.shortest_ramp_s(speed_m_s=speed_m_s, jerk_m_s3=jerk_m_s3) if jerk_m_s3 else 0
    if ramp_s < shortest_s * (1 - FLOAT_TOLERANCE):
        speed = figure(speed_m_s, "m/s")
        raise ValueError(Message("motion.jerk_limits_speed", speed=speed, least_s=figure(shortest_s, "s")))
    return motion.ramp_peak_m_s2(speed_m_s=speed_m_s, time_s=ramp_s, jerk_m_s3=jerk_m_s3)


def _acceleration_by_thirds_rule(spec: MoveSpec, speed_m_s: float) -> float:
    """Return the lowest acceleration in m/s² with which this peak speed is at most 1.5 times the move's mean speed.

    This is the 1/3-1/3-1/3 trapezoidal profile, whose two ramps take two thirds of the move's time. A stated
    deceleration that needs less than its third leaves the rest to the acceleration ramp.
    """
    both_ramps_s = spec.distance_m / speed_m_s
    accelerating_s = both_ramps_s / 2
    if spec.deceleration_m_s2:
        decelerating_s = ramp_duration_s(speed_m_s, spec.deceleration_m_s2, spec.jerk_m_s3)
        accelerating_s = max(accelerating_s, both_ramps_s - decelerating_s)
    return motion.ramp_peak_m_s2(speed_m_s=speed_m_s, time_s=accelerating_s, jerk_m_s3=spec.jerk_m_s3)


def _min_acceleration_to_reach(spec: MoveSpec, speed_m_s: float) -> float:
    """Return the lowest acceleration in m/s² with which the move just reaches this speed, in a triangular profile.

    If no acceleration is enough, return the stated deceleration, or a value as high as the jerk allows.
    """
    both_ramps_s = 2 * spec.distance_m / speed_m_s
    if spec.deceleration_m_s2:
        accelerating_s = both_ramps_s - ramp_duration_s(speed_m_s, spec.deceleration_m_s2, spec.jerk_m_s3)
    else:
        accelerating_s = both_ramps_s / 2
    if accelerating_s <= TIME_TOLERANCE_S:
        return spec.deceleration_m_s2 or DEFAULT_ACCELERATION_M_S2
    return motion.ramp_peak_m_s2(speed_m_s=speed_m_s, time_s=accelerating_s, jerk_m_s3=spec.jerk_m_s3)


def _limits_for_move_time(spec: MoveSpec, time_s: float) -> _MotionLimits:
    """Return the speed and ramps with which the move takes `time_s`. Raise ValueError if there are none.

    If only the time is given, a third of it goes to each of accelerating, cruising and decelerating.
    """
    if spec.acceleration_m_s2:
        return _limits_for_time_and_acceleration(spec, time_s, spec.acceleration_m_s2)
    if spec.speed_m_s:
        return _limits_for_time_and_speed(spec, time_s, spec.speed_m_s)
    if spec.deceleration_m_s2:
        raise ValueError(Message("motion.deceleration_alone"))
    if spec.ramp_time_s and 2 * spec.ramp_time_s > time_s * (1 + FLOAT_TOLERANCE):
        raise ValueError(Message("motion.ramps_too_long", move=spec.description, ramp_s=figure(spec.ramp_time_s, "s")))
    ramp_s = spec.ramp_time_s or time_s / 3
    speed = spec.distance_m / (time_s - ramp_s)
    acceleration = _peak_acceleration(speed, ramp_s, spec.jerk_m_s3)
    return _MotionLimits(speed, acceleration, acceleration)


def _limits_for_time_and_speed(spec: MoveSpec, time_s: float, speed_m_s: float) -> _MotionLimits:
    """Solve for the acceleration with which the move takes `time_s` and peaks at this speed.

    Raise ValueError if the speed is too low to arrive in time, or too high to be reached.
    """
    triangular_peak_m_s = 2 * spec.distance_m / time_s
    if 0 < speed_m_s - triangular_peak_m_s <= rounding_tolerance(speed_m_s):
        speed_m_s = triangular_peak_m_s  # the user stated that peak, rounded up
    deceleration = spec.deceleration_m_s2
    both_ramps_s = 2 * (time_s - spec.distance_m / speed_m_s)
    decelerating_s = ramp_duration_s(speed_m_s, deceleration, spec.jerk_m_s3) if deceleration else both_ramps_s / 2
    accelerating_s = both_ramps_s - decelerating_s
    if accelerating_s <= TIME_TOLERANCE_S:
        shortest_s = spec.distance_m / speed_m_s + (decelerating_s / 2 if deceleration else 0)
        speed = figure(speed_m_s, "m/s")
        shortest = figure(shortest_s, "s")
        raise ValueError(Message("motion.speed_too_low", move=spec.description, speed=speed, least_s=shortest))
    if time_s > 2 * spec.distance_m / speed_m_s * (1 + FLOAT_TOLERANCE):
        speed = figure(speed_m_s, "m/s")
        highest = figure(triangular_peak_m_s, "m/s")
        raise ValueError(Message("motion.speed_too_high", move=spec.description, speed=speed, value=highest))
    acceleration = _peak_acceleration(speed_m_s, accelerating_s, spec.jerk_m_s3)
    return _MotionLimits(speed_m_s, acceleration, deceleration or acceleration)


def _limits_for_time_and_acceleration(spec: MoveSpec, time_s: float, acceleration_m_s2: float) -> _MotionLimits:
    """Solve by bisection for the lowest speed with which the move takes `time_s` at this acceleration.

    Raise ValueError if even a triangular profile takes longer.
    """
    deceleration_m_s2 = spec.deceleration_m_s2 or acceleration_m_s2

    def profile_at_speed(speed_m_s: float) -> Profile:
        return _profile_within_limits(spec, _MotionLimits(speed_m_s, acceleration_m_s2, deceleration_m_s2))

    fastest = profile_at_speed(math.inf)
    # The user may have stated the ramps of a triangular profile, rounded down.
    steepest = _MotionLimits(
        speed_m_s=math.inf,
        acceleration_m_s2=acceleration_m_s2 + rounding_tolerance(acceleration_m_s2),
        deceleration_m_s2=deceleration_m_s2 + rounding_tolerance(deceleration_m_s2),
    )
    if time_s < _profile_within_limits(spec, steepest).time_s * (1 - FLOAT_TOLERANCE):
        raise ValueError(Message("motion.ramps_too_gentle", move=spec.description, time_s=figure(fastest.time_s, "s")))
    speed_m_s = smallest_where(lambda speed: profile_at_speed(speed).time_s <= time_s, fastest.speed_m_s)
    return _MotionLimits(speed_m_s, acceleration_m_s2, deceleration_m_s2)
