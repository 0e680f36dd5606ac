"""When nothing complies: the nearest applications for which something does, each confirmed by running it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, islice
from typing import Any, NamedTuple

from selector.application.cycle import DEFAULT_ACCELERATION_M_S2, DEFAULT_SPEED_M_S
from selector.application.duty import DEFAULT_INERTIA_RATIO, Duty
from selector.application.keys import Application
from selector.application.reading import Job, flattened, merged, read_job
from selector.application.system import DEFAULT_DEFLECTION_MM, PAYLOAD_KEYS, SystemDuty
from selector.application.values import Life
from selector.errors import InputError
from selector.text import figure, listed

# Shares of the stated value, tried from near to far. Slower is not always easier, so none is skipped.
_SCAN = (0.95, 0.85, 0.7, 0.55, 0.4, 0.25, 0.12, 0.05, 0.01, 0.001)
_SCAN_OF_A_SYSTEM = (0.8, 0.5, 0.2, 0.02)
_CLOSE = 0.01
_MOST_SETS_TRIED = 400
_FILTERS = (
    *("series", "size", "lead", "carriage", "motor_mount", "motor_flange", "mounting", "shock_absorber", "carries"),
    *("slot_nuts", "centring_rings", "sensors", "protection", "temperature", "repeatability"),
    *("gearbox", "motor", "support_span"),
)
_MOVE_KEYS = {"mass": ("mass",), "force": ("force",), "speed": ("speed",), "stroke": ("distance",),
              "acceleration": ("acceleration", "deceleration")}  # fmt: skip

Changes = dict[str, Any]
"""New values by key. None takes a key away."""


class Demand(NamedTuple):
    """Something asked for that could be eased, to a share of itself or, if it has no size, dropped."""

    name: str
    at: Callable[[float], Changes]
    has_size: bool = True
    may_vanish: bool = False


class Easing(NamedTuple):
    demands: tuple[str, ...]
    changes: Changes
    job: Job


def easings(job: Job, complies: Callable[[Job], bool]) -> list[Easing]:
    """One for each demand that is enough by itself. Where none is, one smallest set."""
    search = _Search(job, complies)
    demands = list(_demands_of_system(job) if isinstance(job, SystemDuty) else _demands(job, ""))
    found = [{demand: share} for demand in demands if (share := search.nearest(demand, {})) is not None]
    if not found and (together := search.smallest_set(demands)):
        found = [together]
    return [Easing(tuple(demand.name for demand in shares), *search.applied(shares)) for shares in found]


class _Search:
    def __init__(self, job: Job, complies: Callable[[Job], bool]) -> None:
        self._stated, self._complies = job.stated(), complies
        self._scan = _SCAN_OF_A_SYSTEM if isinstance(job, SystemDuty) else _SCAN
        self._known: dict[str, bool] = {}

    def applied(self, shares: Mapping[Demand, float]) -> tuple[Changes, Job]:
        changes: Changes = {}
        for demand, share in shares.items():
            for key, value in demand.at(share).items():
                changes[key] = _overlaid(self._stated, key, changes[key], value) if key in changes else value
        return changes, read_job(merged(self._stated, changes))

    def _job(self, shares: Mapping[Demand, float]) -> tuple[str, Job] | None:
        try:
            changes, job = self.applied(shares)
        except InputError:  # such as a speed too low for the cycle rate
            return None
        return repr(changes), job

    def works(self, shares: Mapping[Demand, float]) -> bool:
        if (found := self._job(shares)) is None:
            return False
        if found[0] not in self._known:
            try:
                self._known[found[0]] = self._complies(found[1])
            except InputError:
                self._known[found[0]] = False
        return self._known[found[0]]

    def _shares(self, demand: Demand) -> Sequence[float]:
        return (*self._scan, *[0.0] * demand.may_vanish) if demand.has_size else (0.0,)

    def nearest(self, demand: Demand, others: Mapping[Demand, float]) -> float | None:
        """The largest share found to work: a scan, then bisection."""
        failing = 1.0
        for share in self._shares(demand):
            if self.works({**others, demand: share}):
                return (
                    self._refined(lambda each: {**others, demand: each}, share, failing) if demand.has_size else share
                )
            failing = share
        return None

    def _refined(self, shares_at: Callable[[float], Mapping[Demand, float]], working: float, failing: float) -> float:
        while failing - working > _CLOSE * max(working, 0.001):
            middle = (working + failing) / 2
            working, failing = (middle, failing) if self.works(shares_at(middle)) else (working, middle)
        return working

    def smallest_set(self, demands: list[Demand]) -> dict[Demand, float] | None:
        # Each demand as far as it can go while the application still makes sense.
        far = {demand: next((share for share in reversed(self._shares(demand)) if self._job({demand: share})), 1.0)
               for demand in demands}  # fmt: skip
        found = next(filter(self.works, self._everything_eased(far)), None)
        if found is None:
            return None
        for demand in reversed(list(found)):
            if self.works(rest := {each: share for each, share in found.items() if each is not demand}):
                found = rest
        # Nothing can be left out of this set, but another may be smaller.
        smaller = (dict(each) for size in range(2, len(found)) for each in combinations(far.items(), size))
        return self._tightened(next(filter(self.works, islice(smaller, _MOST_SETS_TRIED)), found))

    def _everything_eased(self, far: dict[Demand, float]) -> Iterator[dict[Demand, float]]:
        """The second leaves the speed alone, which can raise the duty or contradict a cycle rate."""
        yield far
        yield {demand: share for demand, share in far.items() if not demand.name.endswith(("speed", "acceleration"))}

    def _tightened(self, far: dict[Demand, float]) -> dict[Demand, float]:
        """All back toward what was asked, first together so that they share the change, then each by itself."""

        def together(share: float) -> dict[Demand, float]:
            return {demand: max(share, least) if demand.has_size else least for demand, least in far.items()}

        shares = together(self._refined(together, 0.0, 1.0))
        for demand in [each for each in shares if each.has_size]:
            fixed = dict(shares)
            shares[demand] = self._refined(lambda each, d=demand, f=fixed: {**f, d: each}, shares[demand], 1.0)
        return shares


def _overlaid(stated: Mapping[str, Any], key: str, first: Any, second: Any) -> Any:
    """Two demands' changes to one list of moves."""
    original = flattened(stated).get(key)
    if not isinstance(original, list) or not key.endswith("moves"):
        return second
    return [
        one | {name: value for name, value in two.items() if value != before[name]}
        for before, one, two in zip(original, first, second, strict=True)
    ]


def _round(value: float, *, up: bool = False) -> float:
    """To three digits, toward the easier side."""
    if value == 0:
        return 0
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    steps = math.ceil(abs(value) / step - 1e-9) if up else math.floor(abs(value) / step + 1e-9)
    return math.copysign(float(f"{steps * step:.3g}"), value)


def _written(name: str, value: float) -> Any:
    return Application.declared()[name].plain(value)


def _scaled(duty: Duty, prefix: str, name: str, values: Mapping[str, float | None], *, up: bool = False) -> Demand:
    """A demand that scales these keys, and the same keys in every move."""
    moves, in_moves = duty.application.moves or (), _MOVE_KEYS.get(name, (name,))

    def at(share: float) -> Changes:
        factor = 1 / share if up else share
        changes = {prefix + key: _written(key, _round(value * factor, up=up)) for key, value in values.items() if value}
        if any(getattr(move, key, None) for move in moves for key in in_moves):
            # Distances are not rounded, or the cycle would no longer close.
            factor = _round(factor, up=up)
            changes[prefix + "moves"] = [
                move.model_copy(
                    update={key: float(f"{getattr(move, key) * factor:.10g}") for key in in_moves if getattr(move, key)}
                ).stated()
                for move in moves
            ]
            if name == "stroke" and values[name]:
                changes[prefix + name] = _written(name, _round(values[name] * factor, up=True))
        return changes

    return Demand(prefix + name, at, may_vanish=name.startswith(("offset", "force", "min_margin")))


def _demands(duty: Duty, prefix: str) -> Iterator[Demand]:
    application, moves = duty.application, duty.application.moves or ()

    def is_stated(name: str) -> bool:
        return bool(getattr(application, name) or any(getattr(move, name, None) for move in moves))

    for name in ("mass", "offset_x", "offset_y", "offset_z", "force", "min_margin"):
        if is_stated(name):
            yield _scaled(duty, prefix, name, {name: getattr(application, name)})
    if is_stated("move_time"):
        yield _scaled(duty, prefix, "move_time", {"move_time": application.move_time}, up=True)
    else:
        yield _scaled(duty, prefix, "speed", {"speed": application.speed or DEFAULT_SPEED_M_S})
        ramps = {
            "acceleration": application.acceleration or DEFAULT_ACCELERATION_M_S2,
            "deceleration": application.deceleration,
        }
        yield _scaled(duty, prefix, "acceleration", ramps)
    yield _scaled(duty, prefix, "stroke", {"stroke": application.stroke})
    amount, unit = application.life or Life(duty.target_km, "km")
    yield Demand(prefix + "life", lambda share: {prefix + "life": Life(_round(amount * share), unit).plain()})
    if application.cycles_per_minute:
        yield _scaled(duty, prefix, "cycles_per_minute", {"cycles_per_minute": application.cycles_per_minute})
    elif duty.duty_ratio is not None and all(move.dwell is None for move in moves):
        rest_s = duty.cycle.time_s / max(len(moves), 2)
        dwell = application.dwell or 0
        yield Demand(
            prefix + "dwell", lambda share: {prefix + "dwell": _round(dwell + rest_s * (1 / share - 1), up=True)}
        )
    if application.motor:
        ratio = application.max_inertia_ratio or DEFAULT_INERTIA_RATIO
        yield _scaled(duty, prefix, "max_inertia_ratio", {"max_inertia_ratio": ratio}, up=True)
    yield from _filters(application, prefix)


def _filters(application: Application, prefix: str) -> Iterator[Demand]:
    for name in _FILTERS:
        value = getattr(application, name)
        if value is None or (name == "gearbox" and value == "any"):
            continue
        if name == "support_span":
            yield Demand(prefix + name, lambda share, span=value: {prefix + "support_span": _round(span * share)})
        elif name == "repeatability":
            yield Demand(
                prefix + name, lambda share, limit=value: {prefix + "repeatability": _round(limit / share, up=True)}
            )
        elif name == "temperature":
            yield Demand(prefix + name, lambda share, ends=value: {prefix + "temperature": _milder(ends, share)})
        else:
            dropped = {prefix + name: "any" if name == "motor" and value != "any" else None}
            dropped |= {prefix + "gearbox": None} if name == "motor" and application.gearbox else {}
            yield Demand(prefix + name, lambda _, changes=dropped: changes, has_size=False)


def _milder(ends: tuple[float, ...], share: float) -> Any:
    """In whole degrees, with the range closing in on room temperature from whichever end is farther out."""
    reach = max(abs(end - 20) for end in ends) * share
    milder = [end if abs(end - 20) <= reach else 20 + math.copysign(math.floor(reach + 0.5), end - 20) for end in ends]
    return milder[0] if len(milder) == 1 else milder


def _demands_of_system(system: SystemDuty) -> Iterator[Demand]:
    """A key stated at the top is eased there, for all axes at once. The rest are eased axis by axis."""
    stated, last = system.stated(), system.layout[-1]
    at_top = {"life", *PAYLOAD_KEYS, *(key for key in stated if key not in ("speed", "acceleration", "move_time"))}
    for role in reversed(system.layout):
        duty, own = system.duties[role], stated[role]
        is_sized = role in system.sized_roles
        for shared, single in zip(_demands(duty, ""), _demands(duty, f"{role}."), strict=True):
            if shared.name in PAYLOAD_KEYS or (shared.name in at_top and shared.name not in own):
                if role == last:
                    yield shared._replace(at=lambda share, at=shared.at: _moves_under(last, at(share)))
            elif is_sized or shared.name in ("stroke", "acceleration", "force"):
                yield single
    limit = stated.get("max_deflection", DEFAULT_DEFLECTION_MM)
    yield Demand("max_deflection", lambda share: {
        key: _round(flattened(stated).get(key, limit) / share, up=True)
        for key in ("max_deflection", *(f"{role}.max_deflection" for role in "yz" if "max_deflection" in stated.get(role, ())))
    })  # fmt: skip
    if system.simultaneous:
        yield Demand("simultaneous", lambda _: {"simultaneous": False}, has_size=False)
    if "y" in system.layout and not system.gantry:
        yield Demand("x.support", lambda _: {"x.support": True}, has_size=False)


def _moves_under(role: str, changes: Changes) -> Changes:
    return {f"{role}.moves" if key == "moves" else key: value for key, value in changes.items()}


def describe(job: Job, changes: Changes) -> str:
    """`mass 41.5 kg instead of 50 kg`."""
    stated, keys, phrases = flattened(job.stated()), Application.declared(), []

    def shown(name: str, value: Any) -> str:
        key = keys.get(name.rpartition(".")[2])
        if isinstance(value, list):
            return listed((shown(name, each) for each in value), "to" if name.endswith("temperature") else "or")
        if isinstance(value, bool):
            return str(value).lower()
        return value if isinstance(value, str) else figure(value, key.unit if key else "")

    for name, value in changes.items():
        if name.endswith("moves"):
            changed = {
                key: None for old, new in zip(stated[name], value, strict=True) for key in new if old[key] != new[key]
            }
            per_move = (", ".join(f"{key} {shown(key.replace('distance', 'stroke'), move[key])}" for key in changed if key in move) or "as before"
                        for move in value)  # fmt: skip
            phrases.append(f"{name} with {'; '.join(islice(per_move, 6))}{'; …' * (len(value) > 6)}")
        elif value is None:
            phrases.append(f"no demand on {name} (was {shown(name, stated[name])})")
        else:
            before = stated.get(name, stated.get(name.rpartition(".")[2]))
            phrases.append(
                f"{name} {shown(name, value)}" + ("" if before is None else f" instead of {shown(name, before)}")
            )
    return listed(phrases)
