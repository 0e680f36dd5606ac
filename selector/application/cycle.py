"""From the motion keys to the phases of one cycle."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple, TypeVar

from selector.application.entries import Force, Move
from selector.application.keys import Application
from selector.application.ramps import (
    DEFAULT_ACCELERATION_M_S2,
    DEFAULT_SPEED_M_S,
    Contradiction,
    Demanded,
    demanded_of,
    profile_for,
    settling_s,
)
from selector.application.rounding import agrees, leeway
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import figure
from selector.mechanics import motion
from selector.mechanics.motion import Profile
from selector.mechanics.steps import Doing, Step, steps_of

_CLOSED_MM = 0.01
_ROUNDING = 1e-9
_REACHED = 1 - 1e-6
FASTEST_M_S = 100.0

T = TypeVar("T")


class Phase(NamedTuple):
    """A stretch of the cycle with constant loads. Speeds and acceleration are signed along x.

    An S-shaped ramp is a staircase of them. An emergency stop has neither distance nor time, so that it is in every
    peak and in no mean.
    """

    move: int
    kind: Literal["accelerate", "cruise", "decelerate", "settle", "dwell", "hold", "emergency"]
    distance_m: float
    time_s: float
    start_speed_m_s: float
    end_speed_m_s: float
    acceleration_m_s2: float
    mass_kg: float
    resistance_n: float
    """The process force, signed like the motion that it opposes."""
    forces: tuple[Force, ...]

    @property
    def direction(self) -> int:
        speed = self.start_speed_m_s + self.end_speed_m_s
        return (speed > 0) - (speed < 0)

    @property
    def peak_speed_m_s(self) -> float:
        return max(abs(self.start_speed_m_s), abs(self.end_speed_m_s))

    def moving(self, sign: float, profile: Profile, step: Step, doing: Doing) -> "Phase":
        """With these loads, in one step of a move."""
        (start_m, first), (end_m, last) = profile.reached(step.start_s), profile.reached(step.end_s)
        motion = (end_m - start_m, step.end_s - step.start_s, sign * first, sign * last, sign * doing.acceleration_m_s2)
        return Phase(self.move, doing.stage, *motion, self.mass_kg, self.resistance_n, self.forces)

    def stopped(self, deceleration_m_s2: float | None) -> "Phase":
        """In an emergency. An axis that has no such stop carries on as it is."""
        braking = -self.direction * deceleration_m_s2 if deceleration_m_s2 else self.acceleration_m_s2
        return self._replace(kind="emergency", distance_m=0, time_s=0, acceleration_m_s2=braking)


class Leg(NamedTuple):
    """A move that goes somewhere: what was asked of it, and what it does."""

    number: int
    demanded: Demanded
    profile: Profile

    @property
    def share_reached(self) -> float:
        """Of its stated speed."""
        share = self.profile.speed_m_s / self.demanded.speed if self.demanded.speed else 1
        return 1 if share > _REACHED else share


class Cycle(NamedTuple):
    phases: tuple[Phase, ...]
    legs: tuple[Leg, ...]
    travel_mm: float
    distance_m: float
    time_s: float
    speed_m_s: float
    """The peak reached."""
    acceleration_m_s2: float
    """The larger ramp."""
    peak_acceleration_m_s2: float
    """That, or the emergency stop."""
    heaviest_kg: float
    force_n: float
    """The largest process force."""
    moving_share: float
    rest_is_stated: bool
    assumptions: tuple[Message, ...]

    @property
    def mean_speed_m_s(self) -> float:
        """The mean speed while the axis moves."""
        return self.distance_m / _time_s(self.legs) if self.legs else 0

    def upward_acceleration_m_s2(self, *, in_emergency: bool) -> float:
        """Return the largest acceleration toward +x, either in the emergency stops or in the rest of the cycle."""
        phases = (phase for phase in self.phases if (phase.kind == "emergency") == in_emergency)
        return max((phase.acceleration_m_s2 for phase in phases), default=0)

    @property
    def reach_mm(self) -> float:
        """Between its two farthest positions, which may be less than the stroke that was stated."""
        positions = list(accumulate((phase.direction * phase.distance_m for phase in self.phases), initial=0.0))
        return round(1000 * (max(positions) - min(positions)), 6)


class Timetable:
    """An axis's moves and rests, and the time that they take at any speed for the moves that state none."""

    def __init__(self, application: Application) -> None:
        self.application = application
        self.assumptions: list[Message] = []
        self.moves, self.travel_mm = _moves_and_travel(application, self.assumptions)
        self.dwells = [_stated_or(move.dwell, application.dwell) for move in self.moves]
        self.settlings = [0 if move.stands else settling_s(application, move) for move in self.moves]
        self.resting_s = sum(filter(None, self.dwells)) + sum(self.settlings)
        self.cycle_key, self.cycle_s = stated_cycle_time(application)
        self.legs = _legs(application, self.moves, None)

    @property
    def has_dwell(self) -> bool:
        return any(each is not None for each in self.dwells)

    def legs_at(self, open_speed: float | None) -> list[Leg]:
        return self.legs if open_speed is None else _legs(self.application, self.moves, open_speed)

    def needed_s(self, open_speed: float | None) -> float:
        return _time_s(self.legs_at(open_speed)) + self.resting_s


def speed_to_fit(timetables: Sequence[Timetable], is_in_time: Callable[[float | None], bool]) -> float | None:
    """For the moves that state none, or None where the default stays. With a dwell, they fill the time that is left.

    If no speed will do it is the fastest, whose time the refusal gives.
    """
    if not any(leg.demanded.leaves_speed_open for each in timetables for leg in each.legs):
        return None
    if is_in_time(None) and not any(each.has_dwell for each in timetables):
        return None
    return motion.least_where(is_in_time, FASTEST_M_S)


def plan_cycle(application: Application) -> Cycle:
    timetable, speed = Timetable(application), None
    if timetable.cycle_s:
        speed = speed_to_fit([timetable], lambda speed: timetable.needed_s(speed) <= timetable.cycle_s)
    return cycle_at(timetable, speed)


def cycle_at(timetable: Timetable, open_speed: float | None) -> Cycle:
    cycle_s, legs = timetable.cycle_s, timetable.legs_at(open_speed)
    spare_s = cycle_s - timetable.resting_s - _time_s(legs) if cycle_s else 0
    if spare_s < -_ROUNDING * cycle_s:
        said = too_short(timetable.cycle_key, legs, cycle_s - spare_s, has_rests=bool(timetable.resting_s))
        raise InputError(said, field=timetable.cycle_key)
    assumptions = [*timetable.assumptions, *motion_assumed(legs, open_speed)]
    phases = _phases(timetable, legs, spare_s if spare_s > _ROUNDING * cycle_s else 0)
    if spare_s > 1e-6 and None not in timetable.dwells:
        assumptions.append(Message("assumed.spare_time", time=spare_s))
    rest_is_stated = bool(cycle_s) or timetable.has_dwell
    cycle = cycle_of(phases, legs, timetable.travel_mm, rest_is_stated=rest_is_stated, assumptions=assumptions)
    return cycle._replace(distance_m=sum(abs(move.distance) for move in timetable.moves) / 1000)


def cycle_of(
    phases: Sequence[Phase],
    legs: Sequence[Leg],
    travel_mm: float,
    *,
    rest_is_stated: bool,
    assumptions: Iterable[Message],
) -> Cycle:
    """On a machine's path, an axis may have no legs."""
    time_s = sum(phase.time_s for phase in phases)
    return Cycle(
        phases=tuple(phases),
        legs=tuple(legs),
        travel_mm=travel_mm,
        distance_m=sum(leg.demanded.metres for leg in legs),
        time_s=time_s,
        speed_m_s=max((leg.profile.speed_m_s for leg in legs), default=0),
        acceleration_m_s2=max((max(leg.profile.up_m_s2, leg.profile.down_m_s2) for leg in legs), default=0),
        peak_acceleration_m_s2=max(abs(phase.acceleration_m_s2) for phase in phases),
        heaviest_kg=max(phase.mass_kg for phase in phases),
        force_n=max(abs(phase.resistance_n) for phase in phases),
        moving_share=min(1, _time_s(legs) / time_s),
        rest_is_stated=rest_is_stated,
        assumptions=tuple(assumptions),
    )


def _stated_or(value: T | None, default: T) -> T:
    return default if value is None else value


def _time_s(legs: Sequence[Leg]) -> float:
    return sum(leg.profile.time_s for leg in legs)


def stated_cycle_time(application: Application) -> tuple[str, float]:
    """With the key that states it. 0 where none does."""
    if application.cycles_per_minute is None:
        return "cycle_time", application.cycle_time or 0
    by_rate_s = 60 / application.cycles_per_minute
    if application.cycle_time is None:
        return "cycles_per_minute", by_rate_s
    rates = (application.cycles_per_minute + way * leeway(application.cycles_per_minute) for way in (-1, 1))
    if not agrees(application.cycle_time, [60 / each for each in rates]):
        raise InputError(
            Message("refusal.time_follows", keys=["cycles_per_minute"], time=by_rate_s), field="cycle_time"
        )
    return "cycle_time", min(application.cycle_time, by_rate_s)


def _legs(application: Application, moves: Sequence[Move], open_speed: float | None) -> list[Leg]:
    legs = []
    for number, move in enumerate(moves, 1):
        try:
            if not move.stands:
                demanded = demanded_of(application, move)
                legs.append(Leg(number, demanded, profile_for(demanded, open_speed)))
        except ValueError as error:
            key = "move_time" if move.move_time or application.move_time else "ramp_time"
            key = error.key if isinstance(error, Contradiction) else key
            field, place = (
                ("moves", Message("motion.in_move", number=number, key=key)) if application.moves else (key, "")
            )
            raise InputError(f"{place}{error}", field=field) from None
    return legs


def too_short(key: str, legs: list[Leg], needed_s: float, *, has_rests: bool) -> str:
    time = figure(needed_s, "s")
    said: str = (
        Message("motion.moves_and_rests_take", time=time) if has_rests else Message("motion.moves_take", time=time)
    )
    if key == "cycles_per_minute":
        said = Message("motion.highest_rate", about=said, rate=figure(60 / needed_s))
    if assumed := [leg.profile.up_m_s2 for leg in legs if leg.demanded.leaves_ramps_open and leg.demanded.speed]:
        said = Message("motion.at_assumed_ramp", about=said, ramp=min(assumed))
    return said


def motion_assumed(legs: list[Leg], open_speed: float | None) -> Iterator[Message]:
    demands = [leg.demanded for leg in legs]
    if any(each.leaves_speed_open for each in demands):
        yield Message("assumed.speed_to_fit" if open_speed else "assumed.speed", speed=open_speed or DEFAULT_SPEED_M_S)
    yield from dict.fromkeys(each for demanded in demands for each in demanded.roundings)
    if ramps := [leg.profile.up_m_s2 for leg in legs if leg.demanded.leaves_ramps_open]:
        said = "assumed.acceleration"
        if max(ramps) > DEFAULT_ACCELERATION_M_S2:
            said = "assumed.acceleration_in_thirds" if open_speed else "assumed.acceleration_to_reach"
        yield Message(said, acceleration=max(*ramps, DEFAULT_ACCELERATION_M_S2))
    if any(each.time_s and not (each.speed or each.up or each.ramp_s) for each in demands):
        yield Message("assumed.thirds")
    if any(not each.down and not each.ramp_s for each in demands):
        yield Message("assumed.deceleration")


def _phases(timetable: Timetable, legs: list[Leg], spare_s: float) -> list[Phase]:
    """The cycle's spare time is shared among the moves that have no dwell. If all have one, it comes at the end."""
    application, moves, dwells = timetable.application, timetable.moves, timetable.dwells
    profiles = {leg.number: leg.profile for leg in legs}
    phases: list[Phase] = []
    sign = math.copysign(1, moves[legs[-1].number - 1].distance)
    for number, (move, dwell_s, settling) in enumerate(zip(moves, dwells, timetable.settlings, strict=True), 1):
        sign = sign if move.stands else math.copysign(1, move.distance)
        force = sign * _stated_or(move.force, application.force or 0)
        forces = (*(application.forces or ()), *(move.forces or ()))
        idle = Phase(number, "dwell", 0, 0, 0, 0, 0, _stated_or(move.mass, application.mass or 0), 0, forces)
        resting = _after(move, idle, force, dwell_s, application)
        if not move.stands:
            phases += _moving(idle._replace(resistance_n=force), sign, profiles[number], application)
        phases.append(resting._replace(kind="settle", time_s=settling))
        phases.append(resting._replace(time_s=spare_s / dwells.count(None) if dwell_s is None else dwell_s))
    if None not in dwells:
        phases.append(idle._replace(time_s=spare_s))
    return [phase for phase in phases if phase.time_s > 0 or phase.kind == "emergency"]


def _after(move: Move, idle: Phase, force_n: float, dwell_s: float | None, application: Application) -> Phase:
    """The loads in the rest that follows a move. One that goes nowhere is there only to hold its force."""
    if move.stands and not (force_n and dwell_s and move.hold is not False):
        why = Message("motion.hold_or_rest")
        raise InputError(Message("motion.zero_distance", number=idle.move, why=why), field="moves")
    holds = move.stands or _stated_or(move.hold, _stated_or(application.hold, move.force is not None))
    return idle._replace(kind="hold", resistance_n=force_n) if holds and force_n else idle


def _moving(loaded: Phase, sign: float, profile: Profile, application: Application) -> Iterator[Phase]:
    for step in steps_of([profile]):
        [doing] = filter(None, step.doings)
        yield loaded.moving(sign, profile, step, doing)
    if application.emergency_deceleration:
        yield loaded._replace(start_speed_m_s=sign * profile.speed_m_s).stopped(application.emergency_deceleration)


def _moves_and_travel(application: Application, assumptions: list[Message]) -> tuple[tuple[Move, ...], float]:
    moves, stroke = application.moves, application.stroke
    if moves is None:
        assert stroke is not None
        assumptions.append(Message("assumed.moves"))
        return (Move.model_construct(distance=stroke), Move.model_construct(distance=-stroke)), stroke
    if application.move_time is not None:
        raise InputError(Message("motion.time_with_moves"), field="move_time")
    if all(move.stands for move in moves):
        raise InputError(Message("motion.goes_nowhere"), field="moves")
    positions = list(accumulate((move.distance for move in moves), initial=0.0))
    if abs(positions[-1]) > _CLOSED_MM:
        message = Message("motion.not_closed", positions=figure(positions[-1], "mm"))
        raise InputError(message, field="moves")
    reach = round(max(positions) - min(positions), 6)
    if stroke is None:
        assumptions.append(Message("assumed.stroke", stroke=reach))
    elif reach > stroke + _CLOSED_MM:
        message = Message("motion.beyond_stroke", reach=figure(reach, "mm"), stroke=figure(stroke, "mm"))
        raise InputError(message, field="moves")
    return moves, _stated_or(stroke, reach)
