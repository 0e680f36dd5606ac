"""Combines a move's own keys with those inherited from the application, and checks that they agree.

Users often state more values than a motion profile needs. A time that follows from the other values must agree with
them to the digits given, and is then dropped. Values that contradict each other raise ValueError.
"""

import math
from contextlib import suppress

from selector.application.entries import Move
from selector.application.keys import Application
from selector.application.motion.move_profile import TIME_TOLERANCE_S, MoveSpec, ramp_duration_s, solve_profile
from selector.application.parsing.rounding import agrees_within_rounding, rounding_extremes
from selector.i18n.messages import Message

_MIN_REPORTED_ROUNDING = 1e-6
"""A stated time that differs from the derived one by more than this fraction is listed among the assumptions."""


class TimeConflictError(ValueError):
    """A stated time differs from the one that follows from other keys."""

    def __init__(self, key: str, other_keys: list[str], derived_s: float | None) -> None:
        """Report that `key` contradicts `other_keys`. `derived_s` is the time that they give, or None if unknown."""
        message_id = "refusal.time_follows" if derived_s else "refusal.contradicts"
        super().__init__(Message(message_id, keys=other_keys, time=derived_s))
        self.key = key


def settling_time_s(application: Application, move: Move) -> float:
    """Return the move's own settling time, or else the application's, or else 0."""
    return (application.settling_time or 0) if move.settling_time is None else move.settling_time


def resolve_move_spec(application: Application, move: Move) -> MoveSpec:
    """Return the values that define a move, with redundant times removed. Raise ValueError if they contradict."""
    spec = _inherit_keys(application, move)
    if move.deceleration and not move.ramp_time:
        # Beside the move's own deceleration, an inherited ramp time applies only to the acceleration ramp.
        without_deceleration = _reconcile_ramp_time(spec._replace(deceleration_m_s2=None))
        spec = without_deceleration._replace(deceleration_m_s2=spec.deceleration_m_s2)
    else:
        spec = _reconcile_ramp_time(spec)
    return _reconcile_move_time(spec, move.move_time or application.move_time, settling_time_s(application, move))


def _inherit_keys(application: Application, move: Move) -> MoveSpec:
    """Fill in the speed and ramps that a move omits from the application, unless its own keys would contradict them.

    The result has no move time yet.
    """
    speed = move.speed or application.speed
    acceleration = move.acceleration
    deceleration = move.deceleration
    ramp_time = move.ramp_time
    if not move.ramp_time:
        acceleration = acceleration or application.acceleration
        deceleration = deceleration or application.deceleration
        if not (move.acceleration or (move.speed and acceleration)):
            ramp_time = application.ramp_time

    # A move time, a speed and a ramp are one value too many, so an inherited one gives way.
    is_overdetermined = move.move_time and speed and (acceleration or ramp_time)
    has_own_ramp = move.acceleration or move.ramp_time
    if is_overdetermined and not move.speed:
        speed = None
    elif is_overdetermined and not has_own_ramp:
        acceleration = None
        ramp_time = None
    return MoveSpec(
        distance_m=abs(move.distance) / 1000,
        speed_m_s=speed,
        acceleration_m_s2=acceleration,
        deceleration_m_s2=deceleration,
        ramp_time_s=ramp_time,
        time_s=None,
        jerk_m_s3=application.jerk,
    )


def _reconcile_ramp_time(spec: MoveSpec) -> MoveSpec:
    """Drop a stated ramp time that already follows from the speed and an acceleration or deceleration.

    Raise TimeConflictError if it disagrees with them.
    """
    speed = spec.speed_m_s
    stated_s = spec.ramp_time_s
    jerk = spec.jerk_m_s3
    if not stated_s or not (spec.deceleration_m_s2 or (speed and spec.acceleration_m_s2)):
        return spec
    if not speed:
        raise TimeConflictError("ramp_time", ["deceleration"], None)
    for key, ramp_m_s2 in (("acceleration", spec.acceleration_m_s2), ("deceleration", spec.deceleration_m_s2)):
        if not ramp_m_s2:
            continue
        possible_times_s = [
            ramp_duration_s(extreme_speed, extreme_ramp, jerk)
            for extreme_speed, extreme_ramp in rounding_extremes(speed, ramp_m_s2)
        ]
        if not agrees_within_rounding(stated_s, possible_times_s):
            raise TimeConflictError("ramp_time", ["speed", key], ramp_duration_s(speed, ramp_m_s2, jerk))
    acceleration = spec.acceleration_m_s2 or spec.deceleration_m_s2
    assert acceleration is not None
    spec = spec._replace(acceleration_m_s2=acceleration, ramp_time_s=None)
    return _mark_redundant(spec, "ramp_time", stated_s, ramp_duration_s(speed, acceleration, jerk))


def _reconcile_move_time(spec: MoveSpec, stated_s: float | None, settling_s: float) -> MoveSpec:
    """Add a stated move time, less its settling time, to the spec, unless the other values already determine it.

    If they do, raise TimeConflictError unless it agrees with them.
    """
    if not stated_s:
        return spec
    if stated_s - settling_s <= TIME_TOLERANCE_S:
        raise ValueError(Message("motion.all_settling"))
    # Any two of these determine the move time.
    determining = {"speed": spec.speed_m_s, "acceleration": spec.acceleration_m_s2, "ramp_time": spec.ramp_time_s}
    stated_keys = [key for key, value in determining.items() if value]
    if len(stated_keys) < 2:
        return spec._replace(time_s=stated_s - settling_s)

    def move_time_s(speed: float | None, acceleration: float | None, ramp_time: float | None) -> float:
        """Return the time of the move, including settling, with these three values in place of its own."""
        variant = spec._replace(speed_m_s=speed, acceleration_m_s2=acceleration, ramp_time_s=ramp_time)
        return solve_profile(variant).time_s + settling_s

    derived_s = move_time_s(*determining.values())
    possible_times_s = [derived_s]
    for extremes in rounding_extremes(*determining.values()):
        with suppress(ValueError):  # a ramp that the jerk only just allows may be impossible at one extreme
            possible_times_s.append(move_time_s(*extremes))
    if not agrees_within_rounding(stated_s, possible_times_s):
        raise TimeConflictError("move_time", stated_keys, derived_s)
    return _mark_redundant(spec, "move_time", stated_s, derived_s)


def _mark_redundant(spec: MoveSpec, key: str, stated_s: float, derived_s: float) -> MoveSpec:
    """Record in the spec that the time under `key` follows from other values, with a note if it was stated rounded."""
    notes = spec.rounding_notes
    if not math.isclose(stated_s, derived_s, rel_tol=_MIN_REPORTED_ROUNDING):
        notes += (Message("assumed.rounded_time", key=key, time=derived_s, stated=stated_s),)
    return spec._replace(rounding_notes=notes, redundant_keys=(*spec.redundant_keys, key))
