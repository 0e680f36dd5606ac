"""Finds the nearest jobs that something complies with, when nothing complies with the one stated.

Each requirement is relaxed by itself, by a coarse scan and then bisection. If none is enough, all are relaxed at once,
and a smallest set of them is found by a deletion filter. Every result is confirmed by running it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, islice
from typing import Any

from selector.advice.requirements import Requirement
from selector.advice.trials import Trials
from selector.application.job import Job
from selector.application.reading import Changes, change_job, flattened
from selector.errors import InputError
from selector.mechanics.bisection import Boundary, arithmetic_midpoint, bisect

# Fractions of the stated value, tried from near to far. Slower is not always easier, so none is skipped.
_SCAN = (0.95, 0.85, 0.7, 0.55, 0.4, 0.25, 0.12, 0.05, 0.01, 0.001)
_SCAN_OF_A_SYSTEM = (0.8, 0.5, 0.2, 0.02)  # each of its trials costs ten times as much
_MAX_SETS_TRIED = 400
# A longer cycle leaves room for a lower speed, and that for a shorter stroke or gentler ramps.
_ORDER_OF_RELAXING = {"speed": 1, "stroke": 2, "acceleration": 3, "ramp_time": 3}
# A lower speed can raise the duty or break a cycle rate, and ramps and stroke decide whether a speed is reached.
_KEYS_TO_TRY_KEEPING = (
    (),
    ("acceleration", "ramp_time", "stroke"),
    ("acceleration", "ramp_time"),
    ("speed", "acceleration", "ramp_time"),
    ("speed", "acceleration", "ramp_time", "stroke"),
)

Fractions = dict[Requirement, float]
"""Some requirements, each with the fraction of it that is kept."""
_Variation = Callable[[float], Fractions]


class RelaxationSearch:
    """Searches the relaxations of one job, and remembers each trial."""

    def __init__(self, job: Job, trials: Trials) -> None:
        self._job = job
        self._trials = trials
        self._stated = flattened(job.stated())
        self._speed_fractions = _speed_fractions_reached(job)
        self._scan: Sequence[float] = _SCAN_OF_A_SYSTEM if job.is_system else _SCAN
        self._midpoint = arithmetic_midpoint(0.01 if job.is_system else 0.001, smallest=0.001)
        self._jobs: dict[str, Job | None] = {}
        self._results: dict[str, bool] = {}
        self._dropped_for_last_machine: set[Requirement] | None = None

    def find(self, requirements: list[Requirement]) -> list[Fractions]:
        """Relax each requirement that is enough by itself, the least sacrifice first, or else one smallest set."""
        limits_may_help = self._works(self._furthest([limit for limit in requirements if limit.is_limit]))
        found = []
        for requirement in requirements:
            if limits_may_help or not requirement.is_limit:
                fraction = self._largest_working_fraction(requirement)
                if fraction is not None:
                    found.append({requirement: fraction})
        found.sort(key=lambda fractions: -min(fractions.values()))
        if not found and (together := self._smallest_set(requirements)):
            return [together]
        return found

    def changes_for(self, fractions: Fractions) -> Changes:
        """Return the changes of keys that relax all these requirements at once."""
        changes: Changes = {}
        for requirement, fraction in fractions.items():
            for key, value in requirement.changes_at(fraction).items():
                changes[key] = _merge_changes(self._stated, key, changes[key], value) if key in changes else value
        return changes

    def _relaxed_job(self, fractions: Fractions) -> tuple[str, Job | None]:
        """Return a cache key for a relaxation, and its job. That is None if the relaxed keys make no sense."""
        changes = self.changes_for(fractions)
        key = repr(changes)
        if key not in self._jobs:
            self._jobs[key] = self._plan(changes)
        return key, self._jobs[key]

    def _plan(self, changes: Changes) -> Job | None:
        """Plan the job with these changes, or return None if it is impossible or silently gives up some speed."""
        try:
            job = change_job(self._job, changes)
        except InputError:  # such as a speed too low for the cycle rate
            return None
        # A shorter stroke or a gentler ramp must not work merely because the stated speed is no longer reached.
        pairs = zip(_speed_fractions_reached(job), self._speed_fractions, strict=True)
        return None if any(now < before for now, before in pairs) else job

    def _makes_sense(self, fractions: Fractions) -> bool:
        """Tell whether a relaxed job can be planned at all."""
        return self._relaxed_job(fractions)[1] is not None

    def _works(self, fractions: Fractions) -> bool:
        """Tell whether any machine complies with a relaxed job."""
        key, job = self._relaxed_job(fractions)
        if job is None:
            return False
        if key not in self._results:
            try:
                self._results[key] = self._trials.any_complies(job)
            except InputError:
                self._results[key] = False
            if self._results[key]:
                self._dropped_for_last_machine = _dropped(fractions)
        return self._results[key]

    def _works_with_last_machine(self, fractions: Fractions) -> bool:
        """Tell whether the last machine found complies with a relaxed job. If not, another still may."""
        key, job = self._relaxed_job(fractions)
        if job is None:
            return False
        has_same_slots = _dropped(fractions) == self._dropped_for_last_machine
        if key not in self._results and has_same_slots and self._trials.last_machine_complies(job):
            self._results[key] = True
        return self._results.get(key, False)

    def _fractions_to_scan(self, requirement: Requirement) -> Sequence[float]:
        if not requirement.has_size:
            return (0.0,)
        return (*self._scan, 0.0) if requirement.may_vanish else self._scan

    def _bisect(self, holds: Callable[[Fractions], bool], vary: _Variation, good: float, bad: float) -> Boundary:
        """Bisect for the fraction between `good` and `bad` up to which a test of the varied relaxation holds."""
        return bisect(lambda fraction: holds(vary(fraction)), good, bad, self._midpoint)

    def _largest_working_fraction(self, requirement: Requirement) -> float | None:
        """Return the most of one requirement that can be kept, or None if relaxing it alone never works."""
        vary = _variation(requirement, {})
        failing = 1.0
        for fraction in self._fractions_to_scan(requirement):
            is_last = requirement.has_size and not self._makes_sense(vary(fraction))
            if is_last:  # what works may lie just short of the impossible
                fraction = self._bisect(self._makes_sense, vary, failing, fraction).good
            if self._works(vary(fraction)):
                return self._refine(vary, fraction, failing) if requirement.has_size else fraction
            if is_last:
                break
            failing = fraction
        return None

    def _refine(self, vary: _Variation, good: float, bad: float) -> float:
        """Return the fraction nearest to `bad` that works. It bisects with the last machine, and searches seldom."""
        while True:
            furthest, failures = self._bisect(self._works_with_last_machine, vary, good, bad)
            if not failures or not self._works(vary(failures[-1])):
                return furthest
            # The new machine may go only a little further, so the first step that failed is settled by a search too.
            middle = failures[0]
            good, bad = (middle, bad) if self._works(vary(middle)) else (good, middle)

    def _smallest_set(self, requirements: list[Requirement]) -> Fractions | None:
        """Find as few requirements as possible that work when relaxed together, or None if even all do not."""
        everything = next(filter(self._works, self._all_relaxed(requirements)), None)
        if everything is None:
            return None

        def works_without(kept: Requirement, fractions: Fractions) -> bool:
            rest = {requirement: fraction for requirement, fraction in fractions.items() if requirement is not kept}
            return self._works_with_last_machine(rest) or self._works(rest)

        minimal = dict(everything)
        for requirement in reversed(everything):
            if works_without(requirement, minimal):
                del minimal[requirement]
        # Nothing can be left out of this set, but another may be smaller. It has those that no others make up for.
        essential = [requirement for requirement in minimal if not works_without(requirement, everything)]
        others = [requirement for requirement in requirements if requirement not in essential]
        sizes = range(max(0, 2 - len(essential)), len(minimal) - len(essential))
        smaller_sets = (
            self._furthest([requirement for requirement in requirements if requirement in (*essential, *more)])
            for size in sizes
            for more in combinations(others, size)
        )
        return self._tighten(next(filter(self._works, islice(smaller_sets, _MAX_SETS_TRIED)), minimal))

    def _furthest(self, requirements: Sequence[Requirement]) -> Fractions:
        """Relax each of these as far as the job still makes sense, which for a stroke depends on the speed."""
        relaxed: Fractions = {}
        for requirement in sorted(requirements, key=lambda requirement: _ORDER_OF_RELAXING.get(requirement.key, 0)):
            for fraction in reversed(self._fractions_to_scan(requirement)):
                if self._makes_sense(relaxed | {requirement: fraction}):
                    relaxed[requirement] = fraction
                    break
        return {requirement: relaxed[requirement] for requirement in requirements if requirement in relaxed}

    def _all_relaxed(self, requirements: list[Requirement]) -> Iterator[Fractions]:
        """Yield all requirements relaxed to the full, and then the same with more and more of the motion kept."""
        for kept in _KEYS_TO_TRY_KEEPING:
            yield self._furthest([requirement for requirement in requirements if requirement.key not in kept])

    def _tighten(self, furthest: Fractions) -> Fractions:
        """Take a working relaxation back toward what was asked: first all its requirements together, then each."""

        def together(fraction: float) -> Fractions:
            return {
                requirement: max(fraction, least) if requirement.has_size else least
                for requirement, least in furthest.items()
            }

        fractions = together(self._refine(together, 0.0, 1.0))
        for requirement in list(fractions):
            if requirement.has_size:
                vary = _variation(requirement, dict(fractions))
                fractions[requirement] = self._refine(vary, fractions[requirement], 1.0)
        return fractions


def _dropped(fractions: Fractions) -> set[Requirement]:
    """Return the requirements without a size, whose dropping can change which slots a machine has."""
    return {requirement for requirement in fractions if not requirement.has_size}


def _speed_fractions_reached(job: Job) -> list[float]:
    """Return for each move the fraction of its stated speed that it reaches."""
    return [round(leg.speed_fraction_reached, 9) for duty in job.duties.values() for leg in duty.cycle.legs]


def _variation(requirement: Requirement, others: Fractions) -> _Variation:
    """Make a function that gives these other relaxations together with any fraction of one requirement."""
    return lambda fraction: {**others, requirement: fraction}


def _merge_changes(stated: Mapping[str, Any], key: str, first: Any, second: Any) -> Any:
    """Combine two new values for one key. For a list of moves both sets of changes count, and otherwise the second."""
    original = stated.get(key)
    if not isinstance(original, list) or not key.endswith("moves"):
        return second
    return [
        one | {name: value for name, value in other.items() if value != before[name]}
        for before, one, other in zip(original, first, second, strict=True)
    ]
