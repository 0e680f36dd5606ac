"""Works out how long an axis's moves and dwells take, and fits unspecified speeds to the cycle time by bisection."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from selector.application.entries import Move
from selector.application.keys import Application
from selector.application.motion.cycle import CycleLeg, moving_time_s
from selector.application.motion.move_keys import TimeConflictError, resolve_move_spec, settling_time_s
from selector.application.motion.move_profile import DEFAULT_ACCELERATION_M_S2, DEFAULT_SPEED_M_S, solve_profile
from selector.application.parsing.rounding import agrees_within_rounding, rounding_extremes
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import figure
from selector.mechanics.bisection import smallest_where

MAX_FITTED_SPEED_M_S = 100.0
"""The upper end of the search for a speed that meets a cycle time."""
_POSITION_TOLERANCE_MM = 0.01


class StatedCycleTime(NamedTuple):
    """The cycle time that the user asks for, and the key that gives it."""

    key: str
    time_s: float
    """The cycle time, or 0 if none is stated."""


class CycleTiming:
    """One axis's moves, settling times and dwells, before they are fitted to its cycle time.

    A fitted speed applies only to the moves whose own keys do not determine one. None selects the default speed.
    """

    def __init__(self, application: Application) -> None:
        """Collect the application's moves. Raise InputError if they are inconsistent or impossible."""
        self.application = application
        self.assumptions: list[Message] = []
        self.moves = _moves_or_default(application, self.assumptions)
        self.travel_mm = _travel_mm(application, self.moves, self.assumptions)
        self.dwells_s = [application.dwell if move.dwell is None else move.dwell for move in self.moves]
        self.settling_times_s = [0 if move.is_stationary else settling_time_s(application, move) for move in self.moves]
        self.rest_time_s = sum(filter(None, self.dwells_s)) + sum(self.settling_times_s)
        self.cycle_time = stated_cycle_time(application)
        self.default_legs = _plan_legs(application, self.moves, None)

    @property
    def has_dwell(self) -> bool:
        """Tell whether a dwell, even one of 0 s, is stated for any move."""
        return any(dwell_s is not None for dwell_s in self.dwells_s)

    def legs_at(self, fitted_speed_m_s: float | None) -> list[CycleLeg]:
        """Return the planned moves, using this speed for those that specify none. None means the default speed."""
        if fitted_speed_m_s is None:
            return self.default_legs
        return _plan_legs(self.application, self.moves, fitted_speed_m_s)

    def required_time_s(self, fitted_speed_m_s: float | None) -> float:
        """Return the time of all moves, settling times and dwells, using this speed for moves that specify none."""
        return moving_time_s(self.legs_at(fitted_speed_m_s)) + self.rest_time_s


def fit_speed_m_s(timings: Sequence[CycleTiming], meets_cycle_time: Callable[[float | None], bool]) -> float | None:
    """Return the lowest speed, for the moves that specify none, that meets the cycle time.

    Return None if there are no such moves, or if the default speed is fast enough and no dwell is stated. A stated
    dwell makes the moves fill the time that is left. If no speed is enough, return the highest one tried, so that the
    error message can give the shortest possible time.
    """
    if not any(leg.spec.is_speed_unspecified for timing in timings for leg in timing.default_legs):
        return None
    if meets_cycle_time(None) and not any(timing.has_dwell for timing in timings):
        return None
    return smallest_where(meets_cycle_time, MAX_FITTED_SPEED_M_S)


def stated_cycle_time(application: Application) -> StatedCycleTime:
    """Return the cycle time given by `cycle_time` or `cycles_per_minute`. Raise InputError if the two disagree."""
    rate = application.cycles_per_minute
    if rate is None:
        return StatedCycleTime("cycle_time", application.cycle_time or 0)
    time_from_rate_s = 60 / rate
    if application.cycle_time is None:
        return StatedCycleTime("cycles_per_minute", time_from_rate_s)
    possible_times_s = [60 / extreme_rate for (extreme_rate,) in rounding_extremes(rate)]
    if not agrees_within_rounding(application.cycle_time, possible_times_s):
        message = Message("refusal.time_follows", keys=["cycles_per_minute"], time=time_from_rate_s)
        raise InputError(message, field="cycle_time")
    return StatedCycleTime("cycle_time", min(application.cycle_time, time_from_rate_s))


def cycle_too_short_message(key: str, legs: list[CycleLeg], required_s: float, *, has_rests: bool) -> Message:
    """Return the error text for a cycle time, stated under `key`, that is shorter than the `required_s` needed."""
    time = figure(required_s, "s")
    message = Message("motion.moves_and_rests_take" if has_rests else "motion.moves_take", time=time)
    if key == "cycles_per_minute":
        message = Message("motion.highest_rate", about=message, rate=figure(60 / required_s))
    assumed_m_s2 = [leg.profile.up_m_s2 for leg in legs if leg.spec.is_acceleration_unspecified and leg.spec.speed_m_s]
    if assumed_m_s2:
        message = Message("motion.at_assumed_ramp", about=message, ramp=min(assumed_m_s2))
    return message


def motion_assumptions(legs: list[CycleLeg], fitted_speed_m_s: float | None) -> Iterator[Message]:
    """Yield a message for every speed, acceleration or rounded time that was assumed in planning these moves."""
    specs = [leg.spec for leg in legs]
    if any(spec.is_speed_unspecified for spec in specs):
        yield Message(
            "assumed.speed_to_fit" if fitted_speed_m_s else "assumed.speed", speed=fitted_speed_m_s or DEFAULT_SPEED_M_S
        )
    yield from dict.fromkeys(note for spec in specs for note in spec.rounding_notes)
    if assumed_m_s2 := [leg.profile.up_m_s2 for leg in legs if leg.spec.is_acceleration_unspecified]:
        message_id = "assumed.acceleration"
        if max(assumed_m_s2) > DEFAULT_ACCELERATION_M_S2:
            message_id = "assumed.acceleration_in_thirds" if fitted_speed_m_s else "assumed.acceleration_to_reach"
        yield Message(message_id, acceleration=max(*assumed_m_s2, DEFAULT_ACCELERATION_M_S2))
    if any(spec.time_s and not (spec.speed_m_s or spec.acceleration_m_s2 or spec.ramp_time_s) for spec in specs):
        yield Message("assumed.thirds")
    if any(not spec.deceleration_m_s2 and not spec.ramp_time_s for spec in specs):
        yield Message("assumed.deceleration")


def _plan_legs(application: Application, moves: Sequence[Move], fitted_speed_m_s: float | None) -> list[CycleLeg]:
    """Solve the motion profile of every move of non-zero distance. Raise InputError if one is impossible."""
    legs = []
    for number, move in enumerate(moves, 1):
        if move.is_stationary:
            continue
        try:
            spec = resolve_move_spec(application, move)
            legs.append(CycleLeg(number, spec, solve_profile(spec, fitted_speed_m_s)))
        except ValueError as error:
            raise _move_input_error(application, move, number, error) from None
    return legs


def _move_input_error(application: Application, move: Move, number: int, error: ValueError) -> InputError:
    """Convert the error from planning a move into one that names the key at fault, and the move if it is in a list."""
    if isinstance(error, TimeConflictError):
        key = error.key
    elif move.move_time or application.move_time:
        key = "move_time"
    else:
        key = "ramp_time"
    if not application.moves:
        return InputError(f"{error}", field=key)
    prefix = Message("motion.in_move", number=number, key=key)
    return InputError(f"{prefix}{error}", field="moves")


def _moves_or_default(application: Application, assumptions: list[Message]) -> tuple[Move, ...]:
    """Return the stated moves, or else a full stroke out and back, which is then noted in `assumptions`."""
    if application.moves is None:
        assert application.stroke is not None
        assumptions.append(Message("assumed.moves"))
        return Move.model_construct(distance=application.stroke), Move.model_construct(distance=-application.stroke)
    if application.move_time is not None:
        raise InputError(Message("motion.time_with_moves"), field="move_time")
    if all(move.is_stationary for move in application.moves):
        raise InputError(Message("motion.goes_nowhere"), field="moves")
    return application.moves


def _travel_mm(application: Application, moves: Sequence[Move], assumptions: list[Message]) -> float:
    """Return the stated stroke, or else the range that the moves cover, which is then noted in `assumptions`.

    Raise InputError if the moves do not return to their start, or exceed the stated stroke.
    """
    positions_mm = list(accumulate((move.distance for move in moves), initial=0.0))
    if abs(positions_mm[-1]) > _POSITION_TOLERANCE_MM:
        raise InputError(Message("motion.not_closed", positions=figure(positions_mm[-1], "mm")), field="moves")
    reach_mm = round(max(positions_mm) - min(positions_mm), 6)
    if application.stroke is None:
        assumptions.append(Message("assumed.stroke", stroke=reach_mm))
        return reach_mm
    if reach_mm > application.stroke + _POSITION_TOLERANCE_MM:
        message = Message("motion.beyond_stroke", reach=figure(reach_mm, "mm"), stroke=figure(application.stroke, "mm"))
        raise InputError(message, field="moves")
    return application.stroke
