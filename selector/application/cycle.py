"""From the motion keys to the phases of one cycle."""

from itertools import accumulate
from typing import NamedTuple, TypeVar

from selector.application.keys import Application, Move
from selector.errors import InputError
from selector.mechanics import motion
from selector.mechanics.motion import Phase
from selector.text import figure
from selector.wording import Message

DEFAULT_SPEED_M_S = 0.1
DEFAULT_ACCELERATION_M_S2 = 1.0
_CLOSED_MM = 0.01
_ROUNDING = 1e-9

T = TypeVar("T")


class Cycle(NamedTuple):
    phases: tuple[Phase, ...]
    travel_mm: float
    distance_m: float
    time_s: float
    speed_m_s: float
    """The peak reached."""
    acceleration_m_s2: float
    """The larger ramp."""
    heaviest_kg: float
    force_n: float
    """The largest process force."""
    moving_share: float
    rest_is_stated: bool
    assumptions: tuple[Message, ...]
    notes: tuple[Message, ...]


class _Ramps(NamedTuple):
    speed: float
    acceleration: float
    deceleration: float


def plan_cycle(application: Application) -> Cycle:
    assumptions: list[Message] = []
    notes: list[Message] = []
    moves, travel_mm = _moves_and_travel(application, assumptions)
    ramps = [_ramps(application, move, number, assumptions) for number, move in enumerate(moves, 1)]

    def phases_with(dwell_s: float) -> list[Phase]:
        phases = []
        for number, (move, (speed, up, down)) in enumerate(zip(moves, ramps, strict=True), 1):
            distance_m = move.distance / 1000
            peak = motion.peak_speed_m_s(
                distance_m=abs(distance_m), speed_m_s=speed, acceleration_m_s2=up, deceleration_m_s2=down
            )
            if peak < speed * (1 - 1e-6):
                notes.append(Message("note.triangle", distance=abs(move.distance), speed=speed, peak=peak))
            phases += motion.move_phases(
                move=number,
                distance_m=distance_m,
                peak_m_s=peak,
                acceleration_m_s2=up,
                deceleration_m_s2=down,
                dwell_s=_stated_or(move.dwell, dwell_s),
                mass_kg=_stated_or(move.mass, application.mass or 0),
                force_n=_stated_or(move.force, application.force or 0),
            )
        return phases

    phases = phases_with(application.dwell or 0)
    moving_s = sum(phase.time_s for phase in phases if phase.kind != "dwell")
    dwell_is_stated = application.dwell is not None or any(move.dwell is not None for move in moves)
    if application.cycles_per_minute is not None:
        if dwell_is_stated:
            raise InputError("contradicts the dwell; give one of the two", field="cycles_per_minute")
        phases = phases_with(_rest_s(application.cycles_per_minute, moving_s) / len(moves))
    time_s = sum(phase.time_s for phase in phases)
    return Cycle(
        phases=tuple(phases),
        travel_mm=travel_mm,
        distance_m=sum(abs(move.distance) for move in moves) / 1000,
        time_s=time_s,
        speed_m_s=max(abs(phase.end_speed_m_s) for phase in phases),
        acceleration_m_s2=max(abs(phase.acceleration_m_s2) for phase in phases),
        heaviest_kg=max(phase.mass_kg for phase in phases),
        force_n=max(abs(phase.resistance_n) for phase in phases),
        moving_share=moving_s / time_s,
        rest_is_stated=dwell_is_stated or application.cycles_per_minute is not None,
        assumptions=tuple(dict.fromkeys(assumptions)),
        notes=tuple(dict.fromkeys(notes)),
    )


def _stated_or(value: T | None, default: T) -> T:
    return default if value is None else value


def _rest_s(cycles_per_minute: float, moving_s: float) -> float:
    rest_s = 60 / cycles_per_minute - moving_s
    if rest_s < -_ROUNDING:
        message = f"the moves alone take {figure(moving_s, 's')}, which allows {figure(60 / moving_s)} at most"
        raise InputError(message, field="cycles_per_minute")
    return rest_s if rest_s > _ROUNDING else 0


def _moves_and_travel(application: Application, assumptions: list[Message]) -> tuple[tuple[Move, ...], float]:
    moves, stroke = application.moves, application.stroke
    if moves is None:
        assert stroke is not None
        assumptions.append(Message("assumed.moves"))
        return (Move.model_construct(distance=stroke), Move.model_construct(distance=-stroke)), stroke
    if application.move_time is not None:
        raise InputError("contradicts the list of moves; give each move its own move_time", field="move_time")
    positions = list(accumulate((move.distance for move in moves), initial=0.0))
    if abs(positions[-1]) > _CLOSED_MM:
        message = f"the cycle ends {figure(positions[-1], 'mm')} from where it starts; add the move back"
        raise InputError(message, field="moves")
    reach = round(max(positions) - min(positions), 6)
    if stroke is None:
        assumptions.append(Message("assumed.stroke", stroke=reach))
    elif reach > stroke + _CLOSED_MM:
        message = f"they cover {figure(reach, 'mm')}, more than the stroke of {figure(stroke, 'mm')}"
        raise InputError(message, field="moves")
    return moves, _stated_or(stroke, reach)


def _ramps(application: Application, move: Move, number: int, assumptions: list[Message]) -> _Ramps:
    speed = move.speed or application.speed
    up = move.acceleration or application.acceleration
    down = move.deceleration or application.deceleration
    time_s = move.move_time or application.move_time
    if time_s is None:
        if speed is None:
            assumptions.append(Message("assumed.speed", speed=DEFAULT_SPEED_M_S))
        if up is None:
            assumptions.append(Message("assumed.acceleration", acceleration=DEFAULT_ACCELERATION_M_S2))
        up = up or DEFAULT_ACCELERATION_M_S2
        ramps = _Ramps(speed or DEFAULT_SPEED_M_S, up, down or up)
    else:
        if move.move_time and speed and up and not (move.speed and move.acceleration):
            # The move's own time takes the place of one of the two that it would inherit.
            speed, up = (speed, None) if move.speed else (None, up)
        try:
            ramps = _ramps_for_time(abs(move.distance) / 1000, time_s, speed, up, down)
        except ValueError as error:
            field, place = ("moves", f"move {number}: move_time: ") if move.move_time else ("move_time", "")
            raise InputError(f"{place}{error}", field=field) from None
        if speed is None and up is None:
            assumptions.append(Message("assumed.thirds"))
    if down is None:
        assumptions.append(Message("assumed.deceleration"))
    return ramps


def _ramps_for_time(metres: float, time_s: float, speed: float | None, up: float | None, down: float | None) -> _Ramps:
    move = f"{figure(metres * 1000, 'mm')} in {figure(time_s, 's')}"
    if speed and up:
        raise ValueError("contradicts speed and acceleration, which already fix the time; give two of the three")
    if up:
        down = down or up
        least_s = motion.shortest_time_s(distance_m=metres, acceleration_m_s2=up, deceleration_m_s2=down)
        if time_s < least_s * (1 - _ROUNDING):
            raise ValueError(f"{move} is impossible with these ramps, which take at least {figure(least_s, 's')}")
        speed = motion.speed_for_time_m_s(
            distance_m=metres, time_s=time_s, acceleration_m_s2=up, deceleration_m_s2=down
        )
        return _Ramps(speed, up, down)
    if speed:
        # From t = s/v + v/2 · (1/a + 1/d).
        inverse_ramps = 2 * (time_s - metres / speed) / speed
        inverse_up = inverse_ramps - 1 / down if down else inverse_ramps / 2
        if inverse_up <= _ROUNDING:
            least_s = metres / speed + (speed / (2 * down) if down else 0)
            raise ValueError(f"{move} is impossible at {figure(speed, 'm/s')}: it takes over {figure(least_s, 's')}")
        if time_s > 2 * metres / speed * (1 + _ROUNDING):
            raise ValueError(
                f"{move} never reaches {figure(speed, 'm/s')}: it peaks at {figure(2 * metres / time_s, 'm/s')} "
                "at most. Lower the speed, or leave it out"
            )
        return _Ramps(speed, 1 / inverse_up, down or 1 / inverse_up)
    if down:
        raise ValueError("with a deceleration, give the speed or the acceleration too")
    speed, ramp = motion.three_equal_phases(distance_m=metres, time_s=time_s)
    return _Ramps(speed, ramp, ramp)
