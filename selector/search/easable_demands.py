"""What an application asks for that could be eased, and how each easing is written."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from selector.application.duty import DEFAULT_INERTIA_RATIO, Duty
from selector.application.keys import Application
from selector.application.model import Keys
from selector.application.motion.service_life import running_share_of_day
from selector.application.parsing.values import Life
from selector.application.reading import Job, flattened
from selector.application.system import DEFAULT_DEFLECTION_MM, PAYLOAD_KEYS, SystemDuty

_ROOM_TEMPERATURE_C = 20
_DROPPABLE = (
    *("series", "maker", "size", "lead", "carriage", "motor_mount", "motor_flange", "mounting", "shock_absorber"),
    *("carries", "slot_nuts", "centring_rings", "sensors", "protection", "gearbox"),
)
_MAY_VANISH = (
    "offset_x",
    "offset_y",
    "offset_z",
    "force",
    "min_margin",
    "friction",
    "stroke_reserve",
    "force_offset_x",
    "force_offset_y",
    "force_offset_z",
)
_LIMITS = (
    *("life", "min_margin", "safety_factor", "min_frequency", "max_deflection", "max_length", "max_inertia_ratio"),
    *("repeatability", "temperature"),
)
_MOTION = ("stroke", "speed", "acceleration", "ramp_time", "cycles_per_minute")
_IN_MOVES = {"acceleration": ("acceleration", "deceleration")}

Changes = dict[str, Any]
"""New values by key. None takes a key away."""


class Demand(NamedTuple):
    """It is eased to a share of itself or, if it has no size, dropped."""

    name: str
    at: Callable[[float], Changes]
    has_size: bool = True
    may_vanish: bool = False

    @property
    def key(self) -> str:
        """Its name, without its axis."""
        return self.name.rpartition(".")[2]

    @property
    def is_a_limit(self) -> bool:
        """Whether it changes no load. Then it can only get easier, the farther it is eased."""
        return self.key in _LIMITS


def demands_of(job: Job, upright_only: bool) -> list[Demand]:
    """`upright_only` says that every axis asked for has to stand upright."""
    return list(_of_system(job) if isinstance(job, SystemDuty) else _of_axis(job, upright_only))


def _round(value: float, *, up: bool = False) -> float:
    """To three digits, toward the easier side."""
    if value == 0:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    steps = math.ceil(abs(value) / step - 1e-9) if up else math.floor(abs(value) / step + 1e-9)
    return math.copysign(float(f"{steps * step:.3g}"), value)


def _fixed(name: str, changes: Changes) -> Demand:
    return Demand(name, lambda _: changes, has_size=False)


def _scaled(application: Application, name: str, *, up: bool = False, **values: float | None) -> Demand:
    """Eases these values, by default the key's own, and the same keys in every move.

    Downward, only those above the new ceiling change: a gentle ramp stays as it is beside a harsh one.
    """
    values = values or {name: getattr(application, name)}
    moves, in_moves = application.moves or (), _IN_MOVES.get(name, (name,))
    stated = [{key: value for key in in_moves if (value := getattr(move, key, None))} for move in moves]
    largest = max([abs(value) for each in (values, *stated) for value in each.values() if value], default=0)

    def eased(value: float, share: float) -> float:
        return _round(value / share, up=True) if up else math.copysign(min(abs(value), _round(largest * share)), value)

    def at(share: float) -> Changes:
        changes = {key: _written(key, eased(value, share)) for key, value in values.items() if value}
        if any(stated):
            changes["moves"] = [
                move.model_copy(update={key: eased(value, share) for key, value in own.items()}).stated()
                for move, own in zip(moves, stated, strict=True)
            ]
        return changes

    return Demand(name, at, may_vanish=name in _MAY_VANISH)


def _scaled_entries(name: str, entries: Sequence[Keys], sizes: tuple[str, ...]) -> Demand:
    def at(share: float) -> Changes:
        stated = [entry.stated() for entry in entries]
        return {name: [each | {key: _round(each[key] * share) for key in sizes if key in each} for each in stated]}

    return Demand(name, at, may_vanish=True)


def _written(key: str, value: float) -> Any:
    return Application.declared()[key].plain(value)


def _stroke_of_moves(application: Application) -> Demand:
    """All distances by one share, or the cycle would no longer close."""

    def at(share: float) -> Changes:
        moves = [
            move.model_copy(update={"distance": round(move.distance * _round(share), 9)})
            for move in application.moves or ()
        ]
        stroke = (
            {"stroke": _written("stroke", _round(application.stroke * share, up=True))} if application.stroke else {}
        )
        return stroke | {"moves": [move.stated() for move in moves]}

    return Demand("stroke", at)


def _with_speed(demand: Demand, speed: float) -> Demand:
    """With a move time and a speed both stated, a longer time or a shorter stroke makes sense only if slower too."""
    return demand._replace(at=lambda share: demand.at(share) | {"speed": _written("speed", _round(speed * share))})


def _of_axis(duty: Duty, upright_only: bool = False) -> Iterator[Demand]:
    """A time that only repeats what other keys fix goes when one of those is eased, since it would contradict it."""
    application = duty.application
    repeated = {key for leg in duty.cycle.legs for key in leg.spec.redundant_keys if getattr(application, key)}
    repeated |= {"cycle_time"} if application.cycle_time and application.cycles_per_minute else set()
    dropped: Changes = dict.fromkeys(sorted(repeated))
    duty = duty._replace(application=application.model_copy(update=dropped))
    for demand in _of_plain_axis(duty, upright_only):
        yield _along_with(demand, dropped) if demand.name in _MOTION else demand


def _along_with(demand: Demand, changes: Changes) -> Demand:
    return demand._replace(at=lambda share: changes | demand.at(share))


def _is_stated(application: Application, name: str) -> bool:
    return any(getattr(each, name, None) for each in (application, *(application.moves or ())))


def _of_plain_axis(duty: Duty, upright_only: bool) -> Iterator[Demand]:
    application = duty.application
    yield from (_scaled(application, name) for name in ("mass", *_MAY_VANISH) if _is_stated(application, name))
    yield from _of_travel(application)
    yield from _of_speed_and_ramps(duty)
    for name, sizes in (("bodies", ("mass",)), ("forces", ("fx", "fy", "fz"))):
        if entries := getattr(application, name):
            yield _scaled_entries(name, entries, sizes)
    yield from _of_use(duty)
    if upright_only and duty.orientation != "vertical":
        no_incline = {} if application.incline is None else {"incline": None}
        yield _fixed("orientation", {"orientation": "vertical"} | no_incline)
    yield from _of_site_and_choice(application)


def _of_travel(application: Application) -> list[Demand]:
    demands = [_scaled(application, "move_time", up=True)] if _is_stated(application, "move_time") else []
    demands.append(_stroke_of_moves(application) if application.moves else _scaled(application, "stroke"))
    if application.move_time and application.speed:
        return [_with_speed(each, application.speed) for each in demands]
    return demands


def _of_speed_and_ramps(duty: Duty) -> Iterator[Demand]:
    application, legs = duty.application, duty.cycle.legs
    is_stated = partial(_is_stated, application)
    open_speeds = [leg.profile.speed_m_s for leg in legs if leg.spec.is_speed_unspecified]
    if is_stated("speed") or open_speeds:
        yield _scaled(application, "speed", speed=application.speed or max(open_speeds, default=None))
    open_ramps = [leg.profile.up_m_s2 for leg in legs if leg.spec.is_acceleration_unspecified]
    if is_stated("acceleration") or is_stated("deceleration") or open_ramps:
        ramp = application.acceleration or max(open_ramps, default=None)
        yield _scaled(application, "acceleration", acceleration=ramp, deceleration=application.deceleration)
    yield from (_scaled(application, name, up=True) for name in ("ramp_time", "cycle_time") if is_stated(name))
    if application.emergency_deceleration:
        yield _scaled(application, "emergency_deceleration")


def _of_use(duty: Duty) -> Iterator[Demand]:
    application, moves = duty.application, duty.application.moves or ()
    amount, unit = application.life or Life(duty.target_km, "km")
    yield Demand("life", lambda share: {"life": Life(_round(amount * share), unit).plain()})
    if application.cycles_per_minute:
        yield _scaled(application, "cycles_per_minute")
    elif running_share_of_day(application, duty.cycle):
        yield _scaled(application, "cycles_per_day")
    elif duty.duty_ratio is not None and not application.cycle_time and all(move.dwell is None for move in moves):
        dwell_s, per_move_s = application.dwell or 0, duty.cycle.time_s / max(len(moves), 2)
        yield Demand("dwell", lambda share: {"dwell": _round(dwell_s + per_move_s * (1 / share - 1), up=True)})


def _of_site_and_choice(application: Application) -> Iterator[Demand]:
    yield from (_scaled(application, name) for name in ("support_span", "min_frequency") if getattr(application, name))
    for name in ("max_deflection", "max_length", "repeatability"):
        if getattr(application, name):
            yield _scaled(application, name, up=True)
    if spare := (application.safety_factor or 1) - 1:
        yield Demand("safety_factor", lambda share: {"safety_factor": _round(1 + spare * share)}, may_vanish=True)
    if temperatures := application.temperature:
        yield Demand("temperature", lambda share: {"temperature": _milder(temperatures, share)})
    if application.motor:
        ratio = application.max_inertia_ratio or DEFAULT_INERTIA_RATIO
        yield _scaled(application, "max_inertia_ratio", up=True, max_inertia_ratio=ratio)
        unchosen = dict.fromkeys(("motor", "gearbox") if application.gearbox else ("motor",))
        yield _fixed("motor", unchosen if application.motor == "any" else {"motor": "any"})
    yield from (_fixed(name, {name: None}) for name in _DROPPABLE if getattr(application, name) not in (None, "any"))


def _milder(ends: tuple[float, ...], share: float) -> Any:
    """In whole degrees, closing in on room temperature from whichever end is farther out."""
    reach = round(max(abs(end - _ROOM_TEMPERATURE_C) for end in ends) * share)
    milder = [float(min(max(end, _ROOM_TEMPERATURE_C - reach), _ROOM_TEMPERATURE_C + reach)) for end in ends]
    return milder[0] if len(milder) == 1 else milder


def _for_role(demand: Demand, role: str, *, at_top: bool) -> Demand:
    """With its keys in an axis's table. Of a demand stated at the top, only the moves are there."""

    def at(share: float) -> Changes:
        changes = demand.at(share).items()
        return {key if at_top and key != "moves" else f"{role}.{key}": value for key, value in changes}

    return demand._replace(name=demand.name if at_top else f"{role}.{demand.name}", at=at)


def _of_path(stated: dict[str, Any], name: str) -> Demand:
    def at(share: float) -> Changes:
        points = [each | {name: _round(each[name] * share)} if name in each else each for each in stated["path"]]
        return {"path": points} | ({name: _round(stated[name] * share)} if name in stated else {})

    return Demand(name, at, may_vanish=name in _MAY_VANISH)


def _of_system(system: SystemDuty) -> Iterator[Demand]:
    stated, found = system.stated(), dict[str, Demand]()
    for name in ("mass", "force"):
        if any(name in point for point in stated.get("path", ())):
            found[name] = _of_path(stated, name)
    for role in reversed(system.layout):
        for demand in _of_role(system, role):
            found.setdefault(demand.name, demand)
    yield from found.values()
    own_limits = {key: value for key, value in flattened(stated).items() if key.endswith("max_deflection")}
    limits = {"max_deflection": DEFAULT_DEFLECTION_MM} | own_limits
    yield Demand("max_deflection", lambda share: {key: _round(each / share, up=True) for key, each in limits.items()})
    yield from _of_layout(system)


def _of_role(system: SystemDuty, role: str) -> Iterator[Demand]:
    """What is stated at the top is eased there, for all axes at once. Motion is eased axis by axis."""
    stated = system.stated()
    shared, own = {"life", *stated} - {"speed", "acceleration", "move_time", "ramp_time"}, stated.get(role, ())
    for demand in _of_axis(system.duties[role]):
        name = demand.name
        is_felt = role in system.sized_roles or name in (*PAYLOAD_KEYS, "stroke", "acceleration", "force")
        is_mixed = name in ("bodies", "forces") and name in stated and name in own
        is_set_by_path = system.path and name in ("stroke", "dwell")
        if is_felt and not is_mixed and not is_set_by_path and name != "max_deflection":
            yield _for_role(demand, role, at_top=name in PAYLOAD_KEYS or (name in shared and name not in own))


def _of_layout(system: SystemDuty) -> Iterator[Demand]:
    if system.z_series and not system.has_z_on_plate and system.plate_series:
        on_wall = {"x.orientation": "side"} if system.layout == "xz" and not system.on_wall else {}
        unplaced = {"z.standoff": None} if system.standoff_mm else {}
        yield _fixed("z.series", {"z.series": system.plate_series[0]} | on_wall | unplaced)
    if system.simultaneous and not system.path:
        yield _fixed("simultaneous", {"simultaneous": False})
    if "y" in system.layout and not system.gantry:
        yield _fixed("x.support", {"x.support": True})
