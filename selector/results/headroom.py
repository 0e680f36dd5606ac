"""Room to grow: how much mass, and how much speed, a configuration would still take."""

import gc
import math
from collections.abc import Callable
from typing import Any, NamedTuple

from selector.application.duty import Duty
from selector.application.reading import Job, duties_of, flattened
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import format_significant, in_readers_unit
from selector.results.configurations import Solution
from selector.results.trials import job_with, parts_of
from selector.rulebook.checks import Check
from selector.rulebook.evaluation import Setup
from selector.search.candidates import Contender
from selector.search.easable_demands import Changes
from selector.systems.searches import judged

_MOST_TIMES = 1000
_CLOSE = 1.004

_MANY_LEGS = 30


class Room(NamedTuple):
    most: float
    ended_by: Message | None
    """What happens beyond. None where the search found no end."""


class Headroom(NamedTuple):
    """Each with all else as it is, and with no further point in doubt. None where it cannot be told."""

    mass_kg: Room | None
    speed_m_s: Room | None
    """Of an axis by itself."""
    speed_times: Room | None
    """Of a system, whose axes all get so many times faster."""


def headroom_of(setup: Setup, solution: Solution) -> Headroom:
    job, parts = solution.duty, parts_of(solution)
    reached, open_before = _reached(job), _checks(judged(setup, job, parts), lambda check: check.is_open)
    is_long = any(len(duty.cycle.legs) > _MANY_LEGS for duty in duties_of(job))

    def objection(changes: Changes) -> Message | None:
        try:
            changed = job_with(setup, job, changes)
        except InputError:
            return Message("headroom.motion_ends")
        if is_long:
            gc.collect(0)  # the last trial's arrays are large, and too few to set off a collection
        again = judged(setup, changed, parts)
        if failed := _checks(again, lambda check: check.status == "fail"):
            return Message("headroom.fails", rule=failed[0])
        if doubted := [each for each in _checks(again, lambda check: check.is_open) if each not in open_before]:
            return Message("headroom.in_doubt", rule=doubted[0])
        is_as_fast = all(now >= before for now, before in zip(_reached(changed), reached, strict=True))
        return None if is_as_fast else Message("headroom.not_reached")

    def most(now: float, unit: str, changed: Callable[[Job, float], Changes]) -> Room:
        return _most(now, unit, lambda value: objection(changed(job, value / now)))

    last = job if isinstance(job, Duty) else job.duties[job.layout[-1]]
    mass_kg = most(last.heaviest_kg, "kg", _heavier) if last.heaviest_kg else None
    if any(leg.spec.time_s or leg.spec.redundant_keys for duty in duties_of(job) for leg in duty.cycle.legs):
        return Headroom(mass_kg, None, None)
    if isinstance(job, Duty):
        return Headroom(mass_kg, most(job.cycle.speed_m_s, "m/s", _faster), None)
    return Headroom(mass_kg, None, most(1, "", _faster))


def _in_lists(job: Job, name: str, times: float) -> Changes:
    def scaled(entry: dict[str, Any]) -> dict[str, Any]:
        return entry | {name: f"{float(str(entry[name]).split()[0]) * times:.9e}"} if name in entry else entry

    stated = flattened(job.stated())
    return {key: list(map(scaled, entries)) for key, entries in stated.items() if key.endswith(("moves", "path"))}


def _heavier(job: Job, times: float) -> Changes:
    mass_kg = job.stated().get("mass")
    return _in_lists(job, "mass", times) | ({} if mass_kg is None else {"mass": mass_kg * times})


def _faster(job: Job, times: float) -> Changes:
    duties = {"": job} if isinstance(job, Duty) else {f"{role}.": each for role, each in job.duties.items()}
    speeds = {f"{prefix}speed": each.application.speed or each.cycle.speed_m_s for prefix, each in duties.items()}
    return _in_lists(job, "speed", times) | {key: f"{each * times:.9e} m/s" for key, each in speeds.items() if each}


def _checks(contender: Contender, is_wanted: Callable[[Check], bool]) -> list[str]:
    return [
        f"{role.upper()} {check.rule.id}".strip()
        for role, each in contender.axes.items()
        for check in each.verdict.checks
        if is_wanted(check)
    ]


def _reached(job: Job) -> list[float]:
    return [round(leg.speed_fraction_reached, 6) for duty in duties_of(job) for leg in duty.cycle.legs]


def _most(now: float, unit: str, objection: Callable[[float], Message | None]) -> Room:
    """The largest value found to hold. Each is tried just as it would be shown, so that it holds when it is typed."""
    room = Room(now, None)

    def holds_at(times: float) -> bool:
        nonlocal room
        if (value := _rounded_down(now * times, unit)) > room.most:
            said = objection(value)
            room = room._replace(ended_by=said) if said else room._replace(most=value)
        return value <= room.most

    good, bad = 1.0, 2.0
    while bad < _MOST_TIMES and holds_at(bad):
        good, bad = bad, bad * bad
    while bad / good > _CLOSE:
        middle = (good * bad) ** 0.5
        good, bad = (middle, bad) if holds_at(middle) else (good, middle)
    return room


def _rounded_down(value: float, unit: str) -> float:
    """To three digits of the reader's unit."""
    shown = in_readers_unit(value, unit)[0]
    step = 10.0 ** (math.floor(math.log10(shown)) - 2)
    return float(format_significant(math.floor(shown / step + 1e-9) * step, 3)) * value / shown
