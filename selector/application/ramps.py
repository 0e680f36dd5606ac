"""From a move's keys to its speed and ramps. What cannot be done raises ValueError."""

import math
from contextlib import suppress
from typing import NamedTuple

from selector.application.entries import Move
from selector.application.keys import Application
from selector.application.rounding import agrees, corners, leeway
from selector.i18n.messages import Message
from selector.i18n.text import figure
from selector.mechanics import motion
from selector.mechanics.motion import Profile

DEFAULT_SPEED_M_S = 0.1
DEFAULT_ACCELERATION_M_S2 = 1.0
_ROUNDING = 1e-9


class Contradiction(ValueError):
    """A stated time is not the one that follows from other keys."""

    def __init__(self, key: str, others: list[str], follows_s: float | None) -> None:
        super().__init__(
            Message("refusal.time_follows" if follows_s else "refusal.contradicts", keys=others, time=follows_s)
        )
        self.key = key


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
    roundings: tuple[Message, ...] = ()
    """Of the times that were stated too, and follow from the rest only to the digits given."""
    redundant: tuple[str, ...] = ()
    """The keys of all times that follow from the rest."""

    @property
    def leaves_speed_open(self) -> bool:
        return not (self.speed or self.time_s or (self.up and self.ramp_s))

    @property
    def leaves_ramps_open(self) -> bool:
        return not (self.up or self.ramp_s or self.time_s)

    @property
    def described(self) -> Message:
        return Message("admin_motion.distance_in_time", distance=self.metres * 1000, time=self.time_s)


def demanded_of(application: Application, move: Move) -> Demanded:
    """A move's own key takes the place of the inherited ones that it would contradict."""
    speed, time_s = move.speed or application.speed, move.move_time or application.move_time
    up = move.acceleration or (None if move.ramp_time else application.acceleration)
    down = move.deceleration or (None if move.ramp_time else application.deceleration)
    ramp_s = move.ramp_time or (None if move.acceleration or (move.speed and up) else application.ramp_time)
    has_own_ramp = move.acceleration or move.ramp_time
    if move.move_time and speed and (up or ramp_s) and not (move.speed and has_own_ramp):
        speed, up, ramp_s = (speed, None, None) if move.speed else (None, up, ramp_s)
    demanded = Demanded(abs(move.distance) / 1000, speed, up, down, ramp_s, None, application.jerk)
    if move.deceleration and not move.ramp_time:  # an inherited time is then of the ramp up alone
        demanded = _one_ramp_time(demanded._replace(down=None))._replace(down=down)
    else:
        demanded = _one_ramp_time(demanded)
    return _timed(demanded, time_s, settling_s(application, move))


def _one_ramp_time(demanded: Demanded) -> Demanded:
    """Where a speed and a ramp fix the ramp's time, one that is stated too must agree, and is then not needed."""
    speed, ramp_s = demanded.speed, demanded.ramp_s
    if not ramp_s or not (demanded.down or (speed and demanded.up)):
        return demanded
    if not speed:
        raise Contradiction("ramp_time", ["deceleration"], None)
    for key, ramp in (("acceleration", demanded.up), ("deceleration", demanded.down)):
        if ramp and not agrees(ramp_s, [_ramp_s(one, other, demanded.jerk) for one, other in corners(speed, ramp)]):
            raise Contradiction("ramp_time", ["speed", key], _ramp_s(speed, ramp, demanded.jerk))
    up = demanded.up or demanded.down
    assert up is not None
    return _without("ramp_time", ramp_s, _ramp_s(speed, up, demanded.jerk), demanded._replace(up=up, ramp_s=None))


def _timed(demanded: Demanded, stated_s: float | None, settling: float) -> Demanded:
    """With the move's time, unless the other keys fix that already. It must then agree with them."""
    if not stated_s:
        return demanded
    if stated_s - settling <= _ROUNDING:
        raise ValueError(Message("motion.all_settling"))
    fixing = {"speed": demanded.speed, "acceleration": demanded.up, "ramp_time": demanded.ramp_s}
    keys = [key for key, value in fixing.items() if value]
    if len(keys) < 2:
        return demanded._replace(time_s=stated_s - settling)

    def time_s(speed: float | None, up: float | None, ramp_s: float | None) -> float:
        return profile_for(demanded._replace(speed=speed, up=up, ramp_s=ramp_s)).time_s + settling

    follows_s, times = time_s(*fixing.values()), []
    for corner in corners(*fixing.values()):
        with suppress(ValueError):  # a ramp that the jerk only just allows
            times.append(time_s(*corner))
    if not agrees(stated_s, [follows_s, *times]):
        raise Contradiction("move_time", keys, follows_s)
    return _without("move_time", stated_s, follows_s, demanded)


def _without(key: str, stated_s: float, follows_s: float, demanded: Demanded) -> Demanded:
    roundings = demanded.roundings
    if not math.isclose(stated_s, follows_s, rel_tol=1e-6):
        roundings += (Message("assumed.rounded_time", key=key, time=follows_s, stated=stated_s),)
    return demanded._replace(roundings=roundings, redundant=(*demanded.redundant, key))


def settling_s(application: Application, move: Move) -> float:
    return (application.settling_time or 0) if move.settling_time is None else move.settling_time


def profile_for(demanded: Demanded, open_speed: float | None = None) -> Profile:
    """`open_speed` is for a move that states none. Unlike the default, it is meant to be reached."""
    speed, up, down = _for_time(demanded) if demanded.time_s else _for_speed(demanded, open_speed)
    return motion.profile_of(
        distance_m=demanded.metres, speed_m_s=speed, up_m_s2=up, down_m_s2=down, jerk_m_s3=demanded.jerk
    )


def _for_speed(demanded: Demanded, open_speed: float | None) -> tuple[float, float, float]:
    metres, speed, up, down, ramp_s, _, jerk, *_ = demanded
    if up and ramp_s:
        if jerk and ramp_s < 2 * up / jerk * (1 - _ROUNDING):
            raise ValueError(
                Message("motion.jerk_limits_peak", up=figure(up, "m/s²"), value=figure(2 * up / jerk, "s"))
            )
        speed = up * (ramp_s - (up / jerk if jerk else 0))
    elif ramp_s:
        speed = speed or min(open_speed or DEFAULT_SPEED_M_S, metres / ramp_s, (jerk or math.inf) * ramp_s**2 / 4)
        up = _peak(speed, ramp_s, jerk)
    if up is None:
        up = DEFAULT_ACCELERATION_M_S2
        if speed:
            up = max(up, _least_to_reach(demanded, speed))
        elif open_speed:
            up = max(up, _acceleration_in_thirds(demanded, open_speed))
    return speed or open_speed or DEFAULT_SPEED_M_S, up, down or up


def _acceleration_in_thirds(demanded: Demanded, speed: float) -> float:
    """Return the least acceleration with which this peak speed is at most 1.5 times the move's mean speed.

    The two ramps then take two thirds of the move's time. A stated deceleration that needs less than its third
    leaves the rest to the ramp up.
    """
    both_ramps_s = demanded.metres / speed
    up_s = both_ramps_s / 2
    if demanded.down:
        up_s = max(up_s, both_ramps_s - _ramp_s(speed, demanded.down, demanded.jerk))
    return motion.ramp_peak_m_s2(speed_m_s=speed, time_s=up_s, jerk_m_s3=demanded.jerk)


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
        raise ValueError(Message("motion.jerk_limits_speed", speed=figure(speed, "m/s"), least_s=figure(least_s, "s")))
    return motion.ramp_peak_m_s2(speed_m_s=speed, time_s=ramp_s, jerk_m_s3=jerk)


def _for_time(demanded: Demanded) -> tuple[float, float, float]:
    metres, speed, up, down, ramp_s, time_s, jerk, *_ = demanded
    assert time_s is not None
    if up:
        return _speed_for_time(demanded, time_s, up, down or up), up, down or up
    if speed:
        if 0 < speed - 2 * metres / time_s <= leeway(speed):  # the peak of a triangle, rounded up
            speed = 2 * metres / time_s
        both_s = 2 * (time_s - metres / speed)
        down_s = _ramp_s(speed, down, jerk) if down else both_s / 2
        if both_s - down_s <= _ROUNDING:
            least_s = metres / speed + (down_s / 2 if down else 0)
            raise ValueError(
                Message(
                    "motion.speed_too_low",
                    move=demanded.described,
                    speed=figure(speed, "m/s"),
                    least_s=figure(least_s, "s"),
                )
            )
        if time_s > 2 * metres / speed * (1 + _ROUNDING):
            raise ValueError(
                Message(
                    "motion.speed_too_high",
                    move=demanded.described,
                    speed=figure(speed, "m/s"),
                    value=figure(2 * metres / time_s, "m/s"),
                )
            )
        up = _peak(speed, both_s - down_s, jerk)
        return speed, up, down or up
    if down:
        raise ValueError(Message("motion.deceleration_alone"))
    if ramp_s and 2 * ramp_s > time_s * (1 + _ROUNDING):
        raise ValueError(Message("motion.ramps_too_long", move=demanded.described, ramp_s=figure(ramp_s, "s")))
    ramp_s = ramp_s or time_s / 3
    speed = metres / (time_s - ramp_s)
    up = _peak(speed, ramp_s, jerk)
    return speed, up, up


def _speed_for_time(demanded: Demanded, time_s: float, up: float, down: float) -> float:
    def at(speed: float, up: float = up, down: float = down) -> Profile:
        return motion.profile_of(
            distance_m=demanded.metres, speed_m_s=speed, up_m_s2=up, down_m_s2=down, jerk_m_s3=demanded.jerk
        )

    fastest = at(math.inf)
    at_steepest = at(math.inf, up + leeway(up), down + leeway(down))  # the ramps of a triangle may be rounded down
    if time_s < at_steepest.time_s * (1 - _ROUNDING):
        raise ValueError(
            Message("motion.ramps_too_gentle", move=demanded.described, time_s=figure(fastest.time_s, "s"))
        )
    return motion.least_where(lambda speed: at(speed).time_s <= time_s, fastest.speed_m_s)
