"""Room to grow: how much mass, and how much speed, a configuration would still take."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from selector.application.duty import Duty
from selector.application.reading import Job, duties_of, flattened, merged, read_job
from selector.errors import InputError
from selector.results.configurations import Solution
from selector.rulebook.evaluation import Setup
from selector.search.candidates import Contender
from selector.search.easable_demands import Changes
from selector.systems.searches import judged
from selector.text import digits, in_readers_unit

_MOST_TIMES = 1000
_CLOSE = 1.004


class Headroom(NamedTuple):
    """Each with all else as it is, and with no further point in doubt. None where it cannot be told."""

    mass_kg: float | None
    speed_m_s: float | None
    """Of an axis by itself."""
    speed_gain: float | None
    """Of a system, whose axes all get faster by this share."""


def headroom_of(setup: Setup, solution: Solution) -> Headroom:
    job, parts = solution.duty, {role: each.chosen for role, each in solution.axes.items()}
    reached, open_before = _reached(job), _open_checks(judged(setup, job, parts))

    def holds(changes: Changes) -> bool:
        try:
            changed = read_job(merged(job.stated(), changes), setup.catalogue)
        except InputError:
            return False
        again = judged(setup, changed, parts)
        is_as_fast = all(now >= before for now, before in zip(_reached(changed), reached, strict=True))
        return is_as_fast and again.verdict.complies and _open_checks(again) <= open_before

    def most(now: float, unit: str, changed: Callable[[Job, float], Changes]) -> float:
        return _most(now, unit, lambda value: holds(changed(job, value / now)))

    last = job if isinstance(job, Duty) else job.duties[job.layout[-1]]
    mass_kg = most(last.heaviest_kg, "kg", _heavier) if last.heaviest_kg else None
    if any(leg.demanded.time_s or leg.demanded.redundant for duty in duties_of(job) for leg in duty.cycle.legs):
        return Headroom(mass_kg, None, None)
    if isinstance(job, Duty):
        return Headroom(mass_kg, most(job.cycle.speed_m_s, "m/s", _faster), None)
    return Headroom(mass_kg, None, most(1, "", _faster) - 1)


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


def _open_checks(contender: Contender) -> set[tuple[str, str]]:
    return {
        (role, check.rule.id) for role, each in contender.axes.items() for check in each.verdict.checks if check.is_open
    }


def _reached(job: Job) -> list[float]:
    return [round(leg.share_reached, 6) for duty in duties_of(job) for leg in duty.cycle.legs]


def _most(now: float, unit: str, holds: Callable[[float], bool]) -> float:
    """The largest value found to hold. Each is tried just as it would be shown, so that it holds when it is typed."""
    best = now

    def holds_at(times: float) -> bool:
        nonlocal best
        if (value := _rounded_down(now * times, unit)) > best and holds(value):
            best = value
        return value <= best

    good, bad = 1.0, 2.0
    while bad < _MOST_TIMES and holds_at(bad):
        good, bad = bad, bad * bad
    while bad / good > _CLOSE:
        middle = (good * bad) ** 0.5
        good, bad = (middle, bad) if holds_at(middle) else (good, middle)
    return best


def _rounded_down(value: float, unit: str) -> float:
    """To three digits of the reader's unit."""
    shown = in_readers_unit(value, unit)[0]
    step = 10.0 ** (math.floor(math.log10(shown)) - 2)
    return float(digits(math.floor(shown / step + 1e-9) * step, 3)) * value / shown
