"""From the motion keys to the phases of one cycle."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple, TypeVar

from selector.application.entries import Force, Move
from selector.application.keys import Application
from selector.application.ramps import (
    DEFAULT_ACCELERATION_M_S2,
    DEFAULT_SPEED_M_S,
    Demanded,
    demanded_of,
    profile_for,
    settling_s,
)
from selector.errors import InputError
from selector.mechanics import motion
from selector.mechanics.motion import Profile
from selector.text import figure
from selector.wording import Message, say

_CLOSED_MM = 0.01
_ROUNDING = 1e-9
_REACHED = 1 - 1e-6
_FASTEST_M_S = 100.0

T = TypeVar("T")


class Phase(NamedTuple):
    """A stretch of the cycle with constant loads. Speeds and acceleration are signed along x.

    An S-shaped ramp counts at its peak throughout. An emergency stop has neither distance nor time, so that it is in
    every peak and in no mean.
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


def plan_cycle(application: Application) -> Cycle:
    assumptions: list[Message] = []
    moves, travel_mm = _moves_and_travel(application, assumptions)
    dwells = [_stated_or(move.dwell, application.dwell) for move in moves]
    settlings = [0 if move.stands else settling_s(application, move) for move in moves]
    key, cycle_s = stated_cycle_time(application)
    legs = _legs(application, moves, None)
    speed_assumed = Message("assumed.speed", speed=DEFAULT_SPEED_M_S)
    spare_s = 0.0
    if cycle_s:
        resting_s = sum(filter(None, dwells)) + sum(settlings)
        fills = any(each is not None for each in dwells)
        if any(leg.demanded.leaves_speed_open for leg in legs) and (fills or _time_s(legs) > cycle_s - resting_s):
            speed = _speed_to_fit(application, moves, cycle_s - resting_s)
            legs = _legs(application, moves, speed)
            speed_assumed = Message("assumed.speed_to_fit", speed=speed)
        spare_s = cycle_s - resting_s - _time_s(legs)
        if spare_s < -_ROUNDING * cycle_s:
            raise InputError(_too_short(key, legs, resting_s), field=key)
    assumptions += motion_assumed(legs, speed_assumed)
    phases = _phases(application, moves, legs, dwells, settlings, spare_s if spare_s > _ROUNDING * cycle_s else 0)
    if spare_s > 1e-6 and None not in dwells:
        assumptions.append(Message("assumed.spare_time", time=spare_s))
    rest_is_stated = bool(cycle_s) or any(each is not None for each in dwells)
    cycle = cycle_of(phases, legs, travel_mm, rest_is_stated=rest_is_stated, assumptions=assumptions)
    return cycle._replace(distance_m=sum(abs(move.distance) for move in moves) / 1000)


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
    if application.cycle_time is not None:
        raise InputError(say("contradicts cycles_per_minute; give one of the two"), field="cycle_time")
    return "cycles_per_minute", 60 / application.cycles_per_minute


def _legs(application: Application, moves: Sequence[Move], open_speed: float | None) -> list[Leg]:
    if application.ramp_time and application.deceleration:
        raise InputError(say("is of each ramp, and contradicts deceleration; give one of the two"), field="ramp_time")
    legs = []
    for number, move in enumerate(moves, 1):
        try:
            if not move.stands:
                demanded = demanded_of(application, move)
                legs.append(Leg(number, demanded, profile_for(demanded, open_speed)))
        except ValueError as error:
            key = "move_time" if move.move_time or application.move_time else "ramp_time"
            field, place = (
                ("moves", say("move {number}: {key}: ", number=number, key=key)) if application.moves else (key, "")
            )
            raise InputError(f"{place}{error}", field=field) from None
    return legs


def _speed_to_fit(application: Application, moves: Sequence[Move], time_s: float) -> float:
    """For the moves that state none. If no speed will do, the fastest, whose time the refusal gives."""
    return motion.least_where(lambda speed: _time_s(_legs(application, moves, speed)) <= time_s, _FASTEST_M_S)


def _too_short(key: str, legs: list[Leg], resting_s: float) -> str:
    needed_s = _time_s(legs) + resting_s
    time = figure(needed_s, "s")
    said: str = (
        say("the moves and rests take {time}", time=time)
        if resting_s
        else say("the moves alone take {time}", time=time)
    )
    if key == "cycles_per_minute":
        said = say("{about}, which allows {rate} at most", about=said, rate=figure(60 / needed_s))
    if assumed := [leg.profile.up_m_s2 for leg in legs if leg.demanded.leaves_ramps_open and leg.demanded.speed]:
        said = say("{about}. That is at the assumed acceleration of {ramp:m/s²}", about=said, ramp=min(assumed))
    return said


def motion_assumed(legs: list[Leg], speed_assumed: Message) -> Iterator[Message]:
    demands = [leg.demanded for leg in legs]
    if any(each.leaves_speed_open for each in demands):
        yield speed_assumed
    if ramps := [leg.profile.up_m_s2 for leg in legs if leg.demanded.leaves_ramps_open]:
        is_raised = max(ramps) > DEFAULT_ACCELERATION_M_S2
        said = "assumed.acceleration_to_reach" if is_raised else "assumed.acceleration"
        yield Message(said, acceleration=max(*ramps, DEFAULT_ACCELERATION_M_S2))
    if any(each.time_s and not (each.speed or each.up or each.ramp_s) for each in demands):
        yield Message("assumed.thirds")
    if any(not each.down and not each.ramp_s for each in demands):
        yield Message("assumed.deceleration")


def _phases(
    application: Application,
    moves: Sequence[Move],
    legs: list[Leg],
    dwells: list[float | None],
    settlings: Sequence[float],
    spare_s: float,
) -> list[Phase]:
    """The cycle's spare time is shared among the moves that have no dwell. If all have one, it comes at the end."""
    profiles = {leg.number: leg.profile for leg in legs}
    phases: list[Phase] = []
    sign = math.copysign(1, moves[legs[-1].number - 1].distance)
    for number, (move, dwell_s, settling) in enumerate(zip(moves, dwells, settlings, strict=True), 1):
        sign = sign if move.stands else math.copysign(1, move.distance)
        force = sign * _stated_or(move.force, application.force or 0)
        if move.stands and not (force and dwell_s and move.hold is not False):
            why = say("With a force and a dwell that is a hold; a rest is the dwell of the move before")
            raise InputError(say("move {number}: the distance is zero. {why}", number=number, why=why), field="moves")
        holds = move.stands or _stated_or(move.hold, _stated_or(application.hold, move.force is not None))
        forces = (*(application.forces or ()), *(move.forces or ()))
        idle = Phase(number, "dwell", 0, 0, 0, 0, 0, _stated_or(move.mass, application.mass or 0), 0, forces)
        resting = idle._replace(kind="hold", resistance_n=force) if holds and force else idle
        if not move.stands:
            phases += _moving(idle._replace(resistance_n=force), move.distance / 1000, profiles[number], application)
        phases.append(resting._replace(kind="settle", time_s=settling))
        phases.append(resting._replace(time_s=spare_s / dwells.count(None) if dwell_s is None else dwell_s))
    if None not in dwells:
        phases.append(idle._replace(time_s=spare_s))
    return [phase for phase in phases if phase.time_s > 0 or phase.kind == "emergency"]


def _moving(loaded: Phase, distance_m: float, profile: Profile, application: Application) -> Iterator[Phase]:
    sign, peak = math.copysign(1, distance_m), profile.speed_m_s
    speed, loads = sign * peak, (loaded.mass_kg, loaded.resistance_n, loaded.forces)
    up_m, down_m = peak * profile.up_s / 2, peak * profile.down_s / 2
    cruise_m = abs(distance_m) - up_m - down_m
    yield Phase(loaded.move, "accelerate", up_m, profile.up_s, 0, speed, sign * profile.up_m_s2, *loads)
    if cruise_m > _ROUNDING * abs(distance_m):
        yield Phase(loaded.move, "cruise", cruise_m, cruise_m / peak, speed, speed, 0, *loads)
    yield Phase(loaded.move, "decelerate", down_m, profile.down_s, speed, 0, -sign * profile.down_m_s2, *loads)
    if application.emergency_deceleration:
        yield Phase(loaded.move, "emergency", 0, 0, speed, 0, -sign * application.emergency_deceleration, *loads)


def _moves_and_travel(application: Application, assumptions: list[Message]) -> tuple[tuple[Move, ...], float]:
    moves, stroke = application.moves, application.stroke
    if moves is None:
        assert stroke is not None
        assumptions.append(Message("assumed.moves"))
        return (Move.model_construct(distance=stroke), Move.model_construct(distance=-stroke)), stroke
    if application.move_time is not None:
        raise InputError(say("contradicts the list of moves; give each move its own move_time"), field="move_time")
    if all(move.stands for move in moves):
        raise InputError(say("none of them goes anywhere"), field="moves")
    positions = list(accumulate((move.distance for move in moves), initial=0.0))
    if abs(positions[-1]) > _CLOSED_MM:
        message = say(
            "the cycle ends {positions} from where it starts; add the move back", positions=figure(positions[-1], "mm")
        )
        raise InputError(message, field="moves")
    reach = round(max(positions) - min(positions), 6)
    if stroke is None:
        assumptions.append(Message("assumed.stroke", stroke=reach))
    elif reach > stroke + _CLOSED_MM:
        message = say(
            "they cover {reach}, more than the stroke of {stroke}",
            reach=figure(reach, "mm"),
            stroke=figure(stroke, "mm"),
        )
        raise InputError(message, field="moves")
    return moves, _stated_or(stroke, reach)
