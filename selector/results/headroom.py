"""Room to grow: how much mass, and how much speed, a configuration would still take."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from selector.application.duty import Duty
from selector.application.reading import Job, duties_of, flattened, merged, read_job
from selector.errors import InputError
from selector.results.configurations import Solution
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.candidates import Candidate, Contender
from selector.systems.machine import Machine
from selector.text import digits

_MOST_TIMES = 1000
_CLOSE = 1.004


class Headroom(NamedTuple):
    """Each with all else as it is, and with no further point in doubt. None where it cannot be told."""

    mass_kg: float | None
    speed_m_s: float | None


def headroom_of(setup: Setup, solution: Solution) -> Headroom:
    job = solution.duty
    stated, reached = flattened(job.stated()), _reached(job)
    open_before = _open_checks(_judged(setup, job, solution))

    def holds(changes: dict[str, Any]) -> bool:
        try:
            changed = read_job(merged(job.stated(), changes), setup.catalogue)
        except InputError:
            return False
        judged = _judged(setup, changed, solution)
        is_as_fast = all(now >= before for now, before in zip(_reached(changed), reached, strict=True))
        return is_as_fast and judged.verdict.complies and _open_checks(judged) <= open_before

    def in_lists(name: str, value: Callable[[float], float]) -> dict[str, Any]:
        lists = {key: each for key, each in stated.items() if key.endswith(("moves", "path"))}
        return {
            key: [
                entry | {name: f"{value(float(str(entry[name]).split()[0])):.6e}"} if name in entry else entry
                for entry in entries
            ]
            for key, entries in lists.items()
        }

    last = job if isinstance(job, Duty) else job.duties[job.layout[-1]]
    mass_kg, speed = last.heaviest_kg, max(each.cycle.speed_m_s for each in duties_of(job))

    def heavier(times: float) -> dict[str, Any]:
        return in_lists("mass", lambda kg: kg * times) | ({"mass": stated["mass"] * times} if "mass" in stated else {})

    def faster(times: float) -> dict[str, Any]:
        duties = {"": job} if isinstance(job, Duty) else {f"{role}.": each for role, each in job.duties.items()}
        own = {f"{prefix}speed": each.application.speed or each.cycle.speed_m_s for prefix, each in duties.items()}
        return in_lists("speed", lambda each: each * times) | {
            key: f"{each * times:.6e} m/s" for key, each in own.items() if each
        }

    is_timed = any(leg.demanded.time_s for duty in duties_of(job) for leg in duty.cycle.legs)
    return Headroom(
        _rounded_down(mass_kg * _most(lambda times: holds(heavier(times))), mass_kg) if mass_kg else None,
        None if is_timed else _rounded_down(speed * _most(lambda times: holds(faster(times))), speed),
    )


def _judged(setup: Setup, job: Job, solution: Solution) -> Contender:
    parts = {role: each.chosen for role, each in solution.axes.items()}
    return Candidate(Evaluator(setup, job), parts[""]) if isinstance(job, Duty) else Machine(setup, job).assemble(parts)


def _open_checks(judged: Contender) -> set[tuple[str, str]]:
    return {
        (role, check.rule.id) for role, each in judged.axes.items() for check in each.verdict.checks if check.is_open
    }


def _reached(job: Job) -> list[float]:
    return [round(leg.share_reached, 6) for duty in duties_of(job) for leg in duty.cycle.legs]


def _most(holds: Callable[[float], bool]) -> float:
    """The largest factor found to hold."""
    good, bad = 1.0, 2.0
    while bad < _MOST_TIMES and holds(bad):
        good, bad = bad, bad * bad
    while bad / good > _CLOSE:
        middle = (good * bad) ** 0.5
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good


def _rounded_down(value: float, least: float) -> float:
    """To two or three digits, so that what is shown holds too."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return max(least, float(digits(math.floor(value / step + 1e-9) * step, 3)))
