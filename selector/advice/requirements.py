"""The requirements of a job that could be relaxed, each with the changes of keys that relax it by a given amount.

Most follow from the `relax` of a key's declaration. The keys with `Relax.SPECIAL` have functions of their own here.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from selector.application.axis_key import Relax, Scope
from selector.application.duty import DEFAULT_DEFLECTION_MM, DEFAULT_INERTIA_RATIO, Duty
from selector.application.job import Job, full_key
from selector.application.keys import Application
from selector.application.model import Keys
from selector.application.motion.service_life import running_share_of_day
from selector.application.parsing.values import Life
from selector.application.reading import Changes, flattened

_ROOM_TEMPERATURE_C = 20
_KEYS_THAT_SET_TIMES = ("stroke", "speed", "acceleration", "ramp_time", "cycles_per_minute")
_RELAXED_AXIS_BY_AXIS = ("speed", "acceleration", "move_time", "ramp_time")


class Requirement(NamedTuple):
    """Something that a job asks for. It is relaxed to a fraction of itself or, if it has no size, dropped."""

    name: str
    changes_at: Callable[[float], Changes]
    """Gives the changes that leave this fraction of it, where 1 is all of it."""
    has_size: bool = True
    may_vanish: bool = False
    """Whether the fraction may be 0."""
    is_limit: bool = False
    """Whether it changes no load, so that it can only get easier the further it is relaxed."""

    @property
    def key(self) -> str:
        """The name without the role of its axis."""
        return self.name.rpartition(".")[2]


def requirements_of(job: Job, *, needs_upright: bool) -> list[Requirement]:
    """List what could be relaxed. `needs_upright` says that every single axis asked for has to stand upright."""
    if job.is_system:
        return list(_system_requirements(job))
    return list(_axis_requirements(job.payload_duty, needs_upright=needs_upright))


def _round(value: float, *, up: bool = False) -> float:
    """Round a value's magnitude to three digits, down or else up, so that it errs on the easier side."""
    if value == 0:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    steps = math.ceil(abs(value) / step - 1e-9) if up else math.floor(abs(value) / step + 1e-9)
    return math.copysign(float(f"{steps * step:.3g}"), value)


def _as_stated(key: str, value: float) -> Any:
    """Write a key's value as a user would have to state it, which for an implausible one is with its unit."""
    return Application.declared()[key].plain(value)


def _all_or_nothing(name: str, changes: Changes) -> Requirement:
    """Make a requirement without a size, which these changes drop."""
    return Requirement(name, lambda _: changes, has_size=False)


def _scaled(application: Application, name: str, *, up: bool = False, **values: float | None) -> Requirement:
    """Make a requirement that lowers, or else raises, these values and the same keys in every move.

    By default the value is that of the key `name`. Lowering only changes values above the new ceiling, so that a
    gentle ramp stays as it is beside a harsh one.
    """
    values = values or {name: getattr(application, name)}
    moves = application.moves or ()
    in_moves = [{key: value for key in values if (value := getattr(move, key, None))} for move in moves]
    largest = max([abs(value) for group in (values, *in_moves) for value in group.values() if value], default=0)

    def relaxed(value: float, fraction: float) -> float:
        if up:
            return _round(value / fraction, up=True)
        return math.copysign(min(abs(value), _round(largest * fraction)), value)

    def changes_at(fraction: float) -> Changes:
        changes = {key: _as_stated(key, relaxed(value, fraction)) for key, value in values.items() if value}
        if any(in_moves):
            changes["moves"] = [
                move.model_copy(update={key: relaxed(value, fraction) for key, value in own.items()}).stated()
                for move, own in zip(moves, in_moves, strict=True)
            ]
        return changes

    return Requirement(name, changes_at)


def _is_stated(application: Application, name: str) -> bool:
    """Tell whether the application or any of its moves gives this key a value other than 0."""
    return any(getattr(keys, name, None) for keys in (application, *(application.moves or ())))


def _declared_requirements(application: Application, *kinds: Relax) -> Iterator[Requirement]:
    """Yield a requirement for each stated key that is declared to be relaxed in one of these ways."""
    for name, key in Application.axis_keys().items():
        if key.relax not in kinds:
            continue
        if key.relax is Relax.DROP:
            if getattr(application, name) not in (None, "any"):
                yield _all_or_nothing(name, {name: None})
        elif _is_stated(application, name):
            yield _scaled(application, name, up=key.relax is Relax.RAISE_LIMIT)._replace(
                may_vanish=key.relax in (Relax.LOWER_TO_ZERO, Relax.LOWER_LIMIT_TO_ZERO),
                is_limit=key.relax not in (Relax.LOWER, Relax.LOWER_TO_ZERO),
            )


def _axis_requirements(duty: Duty, *, needs_upright: bool = False) -> Iterator[Requirement]:
    """Yield one axis's requirements. A time that only repeats what other keys fix is dropped when those change."""
    application = duty.application
    redundant = {key for leg in duty.cycle.legs for key in leg.spec.redundant_keys if getattr(application, key)}
    if application.cycle_time and application.cycles_per_minute:
        redundant.add("cycle_time")
    dropped: Changes = dict.fromkeys(sorted(redundant))
    for requirement in _requirements_in_order(duty.with_keys(**dropped), needs_upright):
        yield _together_with(requirement, dropped) if requirement.name in _KEYS_THAT_SET_TIMES else requirement


def _together_with(requirement: Requirement, changes: Changes) -> Requirement:
    """Return a requirement whose relaxation also makes these changes."""
    return requirement._replace(changes_at=lambda fraction: changes | requirement.changes_at(fraction))


def _requirements_in_order(duty: Duty, needs_upright: bool) -> Iterator[Requirement]:
    """Yield the loads first, then the motion and the use, and last the limits and the wishes."""
    application = duty.application
    yield from _declared_requirements(application, Relax.LOWER, Relax.LOWER_TO_ZERO, Relax.LOWER_LIMIT_TO_ZERO)
    yield from _travel_requirements(application)
    yield from _speed_and_ramp_requirements(duty)
    for name, keys in (("bodies", ("mass",)), ("forces", ("fx", "fy", "fz"))):
        if entries := getattr(application, name):
            yield _scaled_entries(name, entries, keys)
    yield from _usage_requirements(duty)
    if needs_upright and duty.orientation != "vertical":
        no_incline = {} if application.incline is None else {"incline": None}
        yield _all_or_nothing("orientation", {"orientation": "vertical"} | no_incline)
    yield from _declared_requirements(application, Relax.LOWER_LIMIT, Relax.RAISE_LIMIT)
    yield from _special_limits(application)
    yield from _declared_requirements(application, Relax.DROP)


def _scaled_entries(name: str, entries: Sequence[Keys], keys: tuple[str, ...]) -> Requirement:
    """Make a requirement that lowers these keys in all entries of a list, such as the mass of every body."""

    def changes_at(fraction: float) -> Changes:
        stated = [entry.stated() for entry in entries]
        return {
            name: [entry | {key: _round(entry[key] * fraction) for key in keys if key in entry} for entry in stated]
        }

    return Requirement(name, changes_at, may_vanish=True)


def _travel_requirements(application: Application) -> list[Requirement]:
    """List the move time and the stroke. With a speed stated beside the time, either must lower that speed too."""
    found = [_scaled(application, "move_time", up=True)] if _is_stated(application, "move_time") else []
    found.append(_stroke_of_moves(application) if application.moves else _scaled(application, "stroke"))
    if application.move_time and application.speed:
        return [_with_lower_speed(requirement, application.speed) for requirement in found]
    return found


def _stroke_of_moves(application: Application) -> Requirement:
    """Make a requirement that shortens all moves by one fraction, since the cycle must still close."""

    def changes_at(fraction: float) -> Changes:
        changes: Changes = {}
        if application.stroke:
            changes["stroke"] = _as_stated("stroke", _round(application.stroke * fraction, up=True))
        changes["moves"] = [
            move.model_copy(update={"distance": round(move.distance * _round(fraction), 9)}).stated()
            for move in application.moves or ()
        ]
        return changes

    return Requirement("stroke", changes_at)


def _with_lower_speed(requirement: Requirement, speed: float) -> Requirement:
    """Return a requirement whose relaxation also lowers this speed by the same fraction."""

    def changes_at(fraction: float) -> Changes:
        return requirement.changes_at(fraction) | {"speed": _as_stated("speed", _round(speed * fraction))}

    return requirement._replace(changes_at=changes_at)


def _speed_and_ramp_requirements(duty: Duty) -> Iterator[Requirement]:
    """Yield the speed and the ramps, whether they are stated or defaults, and any stated ramp or cycle time."""
    application = duty.application
    legs = duty.cycle.legs
    default_speeds = [leg.profile.speed_m_s for leg in legs if leg.spec.is_speed_unspecified]
    if _is_stated(application, "speed") or default_speeds:
        yield _scaled(application, "speed", speed=application.speed or max(default_speeds, default=None))
    default_ramps = [leg.profile.up_m_s2 for leg in legs if leg.spec.is_acceleration_unspecified]
    if _is_stated(application, "acceleration") or _is_stated(application, "deceleration") or default_ramps:
        ramp = application.acceleration or max(default_ramps, default=None)
        yield _scaled(application, "acceleration", acceleration=ramp, deceleration=application.deceleration)
    for name in ("ramp_time", "cycle_time"):
        if _is_stated(application, name):
            yield _scaled(application, name, up=True)


def _usage_requirements(duty: Duty) -> Iterator[Requirement]:
    """Yield the life, and whichever of the cycle rate, the daily cycles and the dwell decides the duty ratio."""
    application = duty.application
    moves = application.moves or ()
    amount, unit = application.life or Life(duty.target_km, "km")
    yield Requirement("life", lambda fraction: {"life": Life(_round(amount * fraction), unit).plain()}, is_limit=True)
    if application.cycles_per_minute:
        yield _scaled(application, "cycles_per_minute")
    elif running_share_of_day(application, duty.cycle):
        yield _scaled(application, "cycles_per_day")
    elif duty.duty_ratio is not None and not application.cycle_time and all(move.dwell is None for move in moves):
        dwell_s = application.dwell or 0
        per_move_s = duty.cycle.time_s / max(len(moves), 2)
        yield Requirement(
            "dwell", lambda fraction: {"dwell": _round(dwell_s + per_move_s * (1 / fraction - 1), up=True)}
        )


def _special_limits(application: Application) -> Iterator[Requirement]:
    """Yield the safety factor, the temperature, and a chosen motor with its inertia ratio."""
    if excess := (application.safety_factor or 1) - 1:
        yield Requirement(
            "safety_factor",
            lambda fraction: {"safety_factor": _round(1 + excess * fraction)},
            may_vanish=True,
            is_limit=True,
        )
    if temperatures := application.temperature:
        yield Requirement(
            "temperature", lambda fraction: {"temperature": _milder(temperatures, fraction)}, is_limit=True
        )
    if application.motor:
        ratio = application.max_inertia_ratio or DEFAULT_INERTIA_RATIO
        yield _scaled(application, "max_inertia_ratio", up=True, max_inertia_ratio=ratio)._replace(is_limit=True)
        no_motor = dict.fromkeys(("motor", "gearbox") if application.gearbox else ("motor",))
        yield _all_or_nothing("motor", no_motor if application.motor == "any" else {"motor": "any"})


def _milder(temperatures_c: tuple[float, ...], fraction: float) -> float | list[float]:
    """Narrow a temperature or a range toward room temperature, in whole degrees, from whichever end is farther out."""
    reach = round(max(abs(end - _ROOM_TEMPERATURE_C) for end in temperatures_c) * fraction)
    milder = [float(min(max(end, _ROOM_TEMPERATURE_C - reach), _ROOM_TEMPERATURE_C + reach)) for end in temperatures_c]
    return milder[0] if len(milder) == 1 else milder


def _system_requirements(job: Job) -> Iterator[Requirement]:
    """Yield the requirements of a path, of each axis from the top down, on all deflections, and of the layout."""
    stated = job.stated()
    found: dict[str, Requirement] = {}
    for name in ("mass", "force"):
        if any(name in point for point in stated.get("path", ())):
            found[name] = _scaled_along_path(stated, name)
    for role in reversed(job.roles):
        for requirement in _role_requirements(job, role):
            found.setdefault(requirement.name, requirement)
    yield from found.values()
    stated_limits = {key: value for key, value in flattened(stated).items() if key.endswith("max_deflection")}
    limits_mm = {"max_deflection": DEFAULT_DEFLECTION_MM} | stated_limits
    yield Requirement(
        "max_deflection",
        lambda fraction: {key: _round(limit / fraction, up=True) for key, limit in limits_mm.items()},
        is_limit=True,
    )
    yield from _layout_requirements(job)


def _scaled_along_path(stated: dict[str, Any], name: str) -> Requirement:
    """Make a requirement that lowers the mass or the force at every point of a path, and at the top."""

    def changes_at(fraction: float) -> Changes:
        def scaled(keys: dict[str, Any]) -> Changes:
            return {name: _round(keys[name] * fraction)} if name in keys else {}

        return {"path": [point | scaled(point) for point in stated["path"]]} | scaled(stated)

    return Requirement(name, changes_at, may_vanish=Application.axis_keys()[name].relax is Relax.LOWER_TO_ZERO)


def _role_requirements(job: Job, role: str) -> Iterator[Requirement]:
    """Yield one axis's requirements. What is stated at the top is relaxed there, except for the motion."""
    stated = job.stated()
    at_top = {"life", *stated}.difference(_RELAXED_AXIS_BY_AXIS)
    own = stated.get(role, ())
    for requirement in _axis_requirements(job.duties[role]):
        name = requirement.name
        scope = Application.axis_keys()[name].scope
        # A cylinder is not sized, so only what it does to the other axes counts.
        has_effect = role in job.sized_roles or scope is Scope.PAYLOAD or name in ("stroke", "acceleration", "force")
        is_in_both_places = scope is Scope.PAYLOAD_OR_AXIS and name in stated and name in own
        is_set_by_path = job.path and name in ("stroke", "dwell")
        if has_effect and not is_in_both_places and not is_set_by_path and name != "max_deflection":
            yield _place_in_system(
                requirement, role, at_top=scope is Scope.PAYLOAD or (name in at_top and name not in own)
            )


def _place_in_system(requirement: Requirement, role: str, *, at_top: bool) -> Requirement:
    """Put a requirement's keys into an axis's table. If it is stated at the top, only its moves go there."""

    def changes_at(fraction: float) -> Changes:
        changes = requirement.changes_at(fraction).items()
        return {key if at_top and key != "moves" else full_key(role, key): value for key, value in changes}

    return requirement._replace(
        name=requirement.name if at_top else full_key(role, requirement.name), changes_at=changes_at
    )


def _layout_requirements(job: Job) -> Iterator[Requirement]:
    """Yield other ways to build the machine: a screw axis as Z, one axis moving at a time, and a support for Y."""
    if job.z_series and not job.has_z_on_plate and job.plate_series:
        changes: Changes = {"z.series": job.plate_series[0]}
        if job.layout == "xz" and not job.on_wall:
            changes["x.orientation"] = "side"
        if job.standoff_mm:
            changes["z.standoff"] = None
        yield _all_or_nothing("z.series", changes)
    if job.simultaneous and not job.path:
        yield _all_or_nothing("simultaneous", {"simultaneous": False})
    if "y" in job.layout and not job.gantry:
        yield _all_or_nothing("x.support", {"x.support": True})
