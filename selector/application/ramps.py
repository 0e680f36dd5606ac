"""From a move's keys to its speed and ramps. What cannot be done raises ValueError."""

import math
from typing import NamedTuple

from selector.application.entries import Move
from selector.application.keys import Application
from selector.mechanics import motion
from selector.mechanics.motion import Profile
from selector.text import figure, listed
from selector.wording import say

DEFAULT_SPEED_M_S = 0.1
DEFAULT_ACCELERATION_M_S2 = 1.0
_ROUNDING = 1e-9


class Demanded(NamedTuple):
    """What is stated for one move, by itself or by the application."""

    metres: float
    speed: float | None
    up: float | None
    down: float | None
    ramp_s: float | None
    time_s: float | None
    """Without the settling time."""
    jerk: float | None

    @property
    def leaves_speed_open(self) -> bool:
        return not (self.speed or self.time_s or (self.up and self.ramp_s))

    @property
    def leaves_ramps_open(self) -> bool:
        return not (self.up or self.ramp_s or self.time_s)


def demanded_of(application: Application, move: Move) -> Demanded:
    """A move's own key takes the place of the inherited ones that it would contradict."""
    if move.ramp_time and move.deceleration:
        raise ValueError(say("ramp_time, which is of each ramp, contradicts deceleration; give one of the two"))
    speed, time_s = move.speed or application.speed, move.move_time or application.move_time
    up = move.acceleration or (None if move.ramp_time else application.acceleration)
    down = move.deceleration or (None if move.ramp_time else application.deceleration)
    ramp_s = move.ramp_time or (None if move.acceleration or (move.speed and up) else application.ramp_time)
    has_own_ramp = move.acceleration or move.ramp_time
    if move.move_time and speed and (up or ramp_s) and not (move.speed and has_own_ramp):
        speed, up, ramp_s = (speed, None, None) if move.speed else (None, up, ramp_s)
    if time_s:
        time_s -= settling_s(application, move)
        if time_s <= _ROUNDING:
            raise ValueError(say("the settling time leaves none of it for the move"))
    return Demanded(abs(move.distance) / 1000, speed, up, down, ramp_s, time_s, application.jerk)


def settling_s(application: Application, move: Move) -> float:
    return (application.settling_time or 0) if move.settling_time is None else move.settling_time


def profile_for(demanded: Demanded, open_speed: float | None = None) -> Profile:
    """`open_speed` is for a move that states none. Unlike the default, it is meant to be reached."""
    speed, up, down = _for_time(demanded) if demanded.time_s else _for_speed(demanded, open_speed)
    return motion.profile_of(
        distance_m=demanded.metres, speed_m_s=speed, up_m_s2=up, down_m_s2=down, jerk_m_s3=demanded.jerk
    )


def _for_speed(demanded: Demanded, open_speed: float | None) -> tuple[float, float, float]:
    metres, speed, up, down, ramp_s, _, jerk = demanded
    if up and ramp_s:
        if speed:
            raise ValueError(
                say("ramp_time contradicts speed and acceleration, which already fix it; give two of the three")
            )
        if jerk and ramp_s < 2 * up / jerk * (1 - _ROUNDING):
            raise ValueError(
                say(
                    "with this jerk, a ramp that peaks at {up} takes {value} at least",
                    up=figure(up, "m/s²"),
                    value=figure(2 * up / jerk, "s"),
                )
            )
        speed = up * (ramp_s - (up / jerk if jerk else 0))
    elif ramp_s:
        speed = speed or min(open_speed or DEFAULT_SPEED_M_S, metres / ramp_s, (jerk or math.inf) * ramp_s**2 / 4)
        up = _peak(speed, ramp_s, jerk)
    speed = speed or open_speed
    if up is None:
        up = max(DEFAULT_ACCELERATION_M_S2, _least_to_reach(demanded, speed) if speed else 0)
    return speed or DEFAULT_SPEED_M_S, up, down or up


def _least_to_reach(demanded: Demanded, speed: float) -> float:
    """Where no ramp up is steep enough, it is as steep as the ramp down, or as the jerk allows."""
    both_s, jerk = 2 * demanded.metres / speed, demanded.jerk
    up_s = both_s - _ramp_s(speed, demanded.down, jerk) if demanded.down else both_s / 2
    if up_s <= _ROUNDING:
        return demanded.down or DEFAULT_ACCELERATION_M_S2
    return motion.ramp_peak_m_s2(speed_m_s=speed, time_s=up_s, jerk_m_s3=jerk)


def _ramp_s(speed: float, acceleration: float, jerk: float | None) -> float:
    return motion.ramp_time_s(speed_m_s=speed, acceleration_m_s2=acceleration, jerk_m_s3=jerk)


def _peak(speed: float, ramp_s: float, jerk: float | None) -> float:
    least_s = motion.shortest_ramp_s(speed_m_s=speed, jerk_m_s3=jerk) if jerk else 0
    if ramp_s < least_s * (1 - _ROUNDING):
        raise ValueError(
            say(
                "with this jerk, a ramp to {speed} takes {least_s} at least",
                speed=figure(speed, "m/s"),
                least_s=figure(least_s, "s"),
            )
        )
    return motion.ramp_peak_m_s2(speed_m_s=speed, time_s=ramp_s, jerk_m_s3=jerk)


def _for_time(demanded: Demanded) -> tuple[float, float, float]:
    metres, speed, up, down, ramp_s, time_s, jerk = demanded
    assert time_s is not None
    move = f"{figure(metres * 1000, 'mm')} in {figure(time_s, 's')}"
    stated = [name for name, value in (("speed", speed), ("acceleration", up), ("ramp_time", ramp_s)) if value]
    if len(stated) > 1:
        raise ValueError(
            say("contradicts {stated}, which already fix the time; give two of the three", stated=listed(stated))
        )
    if up:
        return _speed_for_time(demanded, time_s, up, down or up, move), up, down or up
    if speed:
        both_s = 2 * (time_s - metres / speed)
        down_s = _ramp_s(speed, down, jerk) if down else both_s / 2
        if both_s - down_s <= _ROUNDING:
            least_s = metres / speed + (down_s / 2 if down else 0)
            raise ValueError(
                say(
                    "{move} is impossible at {speed}: it takes over {least_s}",
                    move=move,
                    speed=figure(speed, "m/s"),
                    least_s=figure(least_s, "s"),
                )
            )
        if time_s > 2 * metres / speed * (1 + _ROUNDING):
            raise ValueError(
                say(
                    "{move} never reaches {speed}: it peaks at {value} at most. Lower the speed, or leave it out",
                    move=move,
                    speed=figure(speed, "m/s"),
                    value=figure(2 * metres / time_s, "m/s"),
                )
            )
        up = _peak(speed, both_s - down_s, jerk)
        return speed, up, down or up
    if down:
        raise ValueError(say("with a deceleration, give the speed or the acceleration too"))
    if ramp_s and 2 * ramp_s > time_s * (1 + _ROUNDING):
        raise ValueError(say("{move} has no room for two ramps of {ramp_s}", move=move, ramp_s=figure(ramp_s, "s")))
    ramp_s = ramp_s or time_s / 3
    speed = metres / (time_s - ramp_s)
    up = _peak(speed, ramp_s, jerk)
    return speed, up, up


def _speed_for_time(demanded: Demanded, time_s: float, up: float, down: float, move: str) -> float:
    def at(speed: float) -> Profile:
        return motion.profile_of(
            distance_m=demanded.metres, speed_m_s=speed, up_m_s2=up, down_m_s2=down, jerk_m_s3=demanded.jerk
        )

    fastest = at(math.inf)
    if time_s < fastest.time_s * (1 - _ROUNDING):
        raise ValueError(
            say(
                "{move} is impossible with these ramps, which take at least {time_s}",
                move=move,
                time_s=figure(fastest.time_s, "s"),
            )
        )
    return motion.least_where(lambda speed: at(speed).time_s <= time_s, fastest.speed_m_s)
