"""Plans the cycle of one axis from its own keys, and splits it into phases of constant load."""

import math
from collections.abc import Iterator
from typing import TypeVar

from selector.application.entries import Move
from selector.application.keys import Application
from selector.application.motion.cycle import Cycle, CycleLeg, Phase, assemble_cycle, moving_time_s
from selector.application.motion.timing import CycleTiming, cycle_too_short_message, fit_speed_m_s, motion_assumptions
from selector.application.parsing.rounding import FLOAT_TOLERANCE
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.mechanics.motion import Profile
from selector.mechanics.segments import time_segments

_MIN_REPORTED_SPARE_TIME_S = 1e-6

T = TypeVar("T")


def plan_cycle(application: Application) -> Cycle:
    """Plan an axis's cycle, fitting unspecified speeds to its cycle time. Raise InputError if that is impossible."""
    timing = CycleTiming(application)
    fitted_speed_m_s = None
    if cycle_time_s := timing.cycle_time.time_s:
        fitted_speed_m_s = fit_speed_m_s([timing], lambda speed: timing.required_time_s(speed) <= cycle_time_s)
    return plan_cycle_at_speed(timing, fitted_speed_m_s)


def plan_cycle_at_speed(timing: CycleTiming, fitted_speed_m_s: float | None) -> Cycle:
    """Plan a cycle in which the moves that specify no speed use this one, or the default speed if it is None.

    Raise InputError if the moves and rests take longer than the stated cycle time.
    """
    cycle_key, cycle_time_s = timing.cycle_time
    legs = timing.legs_at(fitted_speed_m_s)
    spare_s = cycle_time_s - timing.rest_time_s - moving_time_s(legs) if cycle_time_s else 0
    tolerance_s = FLOAT_TOLERANCE * cycle_time_s
    if spare_s < -tolerance_s:
        message = cycle_too_short_message(cycle_key, legs, cycle_time_s - spare_s, has_rests=bool(timing.rest_time_s))
        raise InputError(message, field=cycle_key)

    assumptions = [*timing.assumptions, *motion_assumptions(legs, fitted_speed_m_s)]
    phases = _cycle_phases(timing, legs, spare_s if spare_s > tolerance_s else 0)
    if spare_s > _MIN_REPORTED_SPARE_TIME_S and None not in timing.dwells_s:
        assumptions.append(Message("assumed.spare_time", time=spare_s))
    rest_is_stated = bool(cycle_time_s) or timing.has_dwell
    cycle = assemble_cycle(phases, legs, timing.travel_mm, rest_is_stated=rest_is_stated, assumptions=assumptions)
    return cycle._replace(distance_m=sum(abs(move.distance) for move in timing.moves) / 1000)


def _cycle_phases(timing: CycleTiming, legs: list[CycleLeg], spare_s: float) -> list[Phase]:
    """Return all phases of the cycle in order, including `spare_s`, the unused part of the cycle time, as rest.

    The spare time is shared equally among the moves that state no dwell. If all state one, it comes at the end.
    """
    application = timing.application
    profiles = {leg.number: leg.profile for leg in legs}
    phases: list[Phase] = []
    # A move of zero distance keeps the direction of the one before. The cycle repeats, so the first follows the last.
    direction = math.copysign(1, timing.moves[legs[-1].number - 1].distance)
    moves_with_rests = zip(timing.moves, timing.dwells_s, timing.settling_times_s, strict=True)
    for number, (move, dwell_s, settling_s) in enumerate(moves_with_rests, 1):
        if not move.is_stationary:
            direction = math.copysign(1, move.distance)
        force_n = direction * _stated_or_default(move.force, application.force or 0)
        mass_kg = _stated_or_default(move.mass, application.mass or 0)
        idle = Phase.dwell(number, mass_kg, (*(application.forces or ()), *(move.forces or ())))
        resting = _rest_after_move(move, idle, force_n, dwell_s, application)
        if not move.is_stationary:
            phases += _move_phases(idle._replace(resistance_n=force_n), direction, profiles[number], application)
        phases.append(resting._replace(kind="settle", time_s=settling_s))
        phases.append(resting._replace(time_s=spare_s / timing.dwells_s.count(None) if dwell_s is None else dwell_s))
    if None not in timing.dwells_s:
        phases.append(idle._replace(time_s=spare_s))
    return [phase for phase in phases if phase.time_s > 0 or phase.kind == "emergency"]


def _rest_after_move(move: Move, idle: Phase, force_n: float, dwell_s: float | None, application: Application) -> Phase:
    """Return the loads in the rest after a move: the phase `idle`, with the process force added if that is held.

    A move of zero distance exists only to hold a force through a dwell. Raise InputError if it does not.
    """
    if move.is_stationary and not (force_n and dwell_s and move.hold is not False):
        why = Message("motion.hold_or_rest")
        raise InputError(Message("motion.zero_distance", number=idle.move, why=why), field="moves")
    # Unless `hold` is stated, a move's own force is held and one inherited from the application is not.
    holds_by_default = _stated_or_default(application.hold, move.force is not None)
    holds_force = move.is_stationary or _stated_or_default(move.hold, holds_by_default)
    return idle._replace(kind="hold", resistance_n=force_n) if holds_force and force_n else idle


def _move_phases(loads: Phase, direction: float, profile: Profile, application: Application) -> Iterator[Phase]:
    """Yield the phases of one move under the loads of `loads`, then its emergency stop from top speed, if it has one.

    `direction` is 1 or -1 along x.
    """
    for step in time_segments([profile]):
        [state] = filter(None, step.states)
        yield loads.with_motion(direction, profile, step, state)
    if application.emergency_deceleration:
        at_top_speed = loads._replace(start_speed_m_s=direction * profile.speed_m_s)
        yield at_top_speed.as_emergency_stop(application.emergency_deceleration)


def _stated_or_default(value: T | None, default: T) -> T:
    """Return the value, even if it is 0 or False, or the default if it is None."""
    return default if value is None else value
