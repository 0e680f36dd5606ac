"""When nothing complies: the nearest applications for which something does, each confirmed by running it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, islice
from typing import Any, NamedTuple, Protocol

from selector.application.reading import Job, flattened, merged, read_job
from selector.application.system import SystemDuty
from selector.catalog.model.catalogue import Catalogue
from selector.errors import InputError
from selector.search.easable_demands import Changes, Demand, demands_of

# Shares of the stated value, tried from near to far. Slower is not always easier, so none is skipped.
_SCAN = (0.95, 0.85, 0.7, 0.55, 0.4, 0.25, 0.12, 0.05, 0.01, 0.001)
_SCAN_OF_A_SYSTEM = (0.8, 0.5, 0.2, 0.02)
_MOST_SETS_TRIED = 400
# A longer cycle leaves room for a lower speed, and that for a shorter stroke or gentler ramps.
_ORDER = {"speed": 1, "stroke": 2, "acceleration": 3, "ramp_time": 3}

Shares = Mapping[Demand, float]


class Judge(Protocol):
    def complies(self, job: Job) -> bool:
        """Whether any machine does."""

    def complies_as_before(self, job: Job) -> bool:
        """Whether the last one that did still does, which is quickly told."""


class Easing(NamedTuple):
    demands: tuple[str, ...]
    changes: Changes
    job: Job


def easings(job: Job, catalogue: Catalogue, judge: Judge, *, upright_only: bool) -> list[Easing]:
    """One for each demand that is enough by itself. Where none is, one smallest set. The least sacrifice is first."""
    search = _Search(job, catalogue, judge)
    demands = demands_of(job, upright_only)
    limits = [each for each in demands if each.is_a_limit]
    limits_may_help = search.works(search.far(limits))
    worth_trying = [each for each in demands if limits_may_help or each not in limits]
    found = [{demand: share} for demand in worth_trying if (share := search.nearest(demand)) is not None]
    found.sort(key=lambda shares: -min(shares.values()))
    if not found and (together := search.smallest_set(demands)):
        found = [together]
    return [Easing(tuple(demand.name for demand in shares), *search.applied(shares)) for shares in found]


class _Search:
    def __init__(self, job: Job, catalogue: Catalogue, judge: Judge) -> None:
        self._stated, self._catalogue, self._judge = job.stated(), catalogue, judge
        self._reached = _speeds_reached(job)
        is_system = isinstance(job, SystemDuty)  # for which each run costs ten times as much
        self._scan: Sequence[float] = _SCAN_OF_A_SYSTEM if is_system else _SCAN
        self._close = 0.01 if is_system else 0.001
        self._jobs: dict[str, Job] = {}
        self._known: dict[str, bool] = {}
        self._last_dropped: set[Demand] | None = None

    def applied(self, shares: Shares) -> tuple[Changes, Job]:
        changes: Changes = {}
        for demand, share in shares.items():
            for key, value in demand.at(share).items():
                changes[key] = _overlaid(self._stated, key, changes[key], value) if key in changes else value
        if (name := repr(changes)) not in self._jobs:
            self._jobs[name] = read_job(merged(self._stated, changes), self._catalogue)
        return changes, self._jobs[name]

    def _job(self, shares: Shares) -> tuple[str, Job] | None:
        try:
            changes, job = self.applied(shares)
        except InputError:  # such as a speed too low for the cycle rate
            return None
        # A shorter stroke or a gentler ramp must not work merely because the stated speed is no longer reached.
        if any(now < before for now, before in zip(_speeds_reached(job), self._reached, strict=True)):
            return None
        return repr(changes), job

    def works(self, shares: Shares) -> bool:
        if (found := self._job(shares)) is None:
            return False
        name, job = found
        if name not in self._known:
            try:
                self._known[name] = self._judge.complies(job)
            except InputError:
                self._known[name] = False
            self._last_dropped = _dropped(shares) if self._known[name] else self._last_dropped
        return self._known[name]

    def _works_as_before(self, shares: Shares) -> bool:
        """Where this says no, another machine may still work."""
        if (found := self._job(shares)) is None:
            return False
        name, job = found
        if name not in self._known and _dropped(shares) == self._last_dropped and self._judge.complies_as_before(job):
            self._known[name] = True
        return self._known.get(name, False)

    def _shares(self, demand: Demand) -> Sequence[float]:
        if not demand.has_size:
            return (0.0,)
        return (*self._scan, 0.0) if demand.may_vanish else self._scan

    def nearest(self, demand: Demand) -> float | None:
        """The largest share found to work: a scan, then bisection."""
        failing = 1.0
        for share in self._shares(demand):
            is_last = demand.has_size and not self._makes_sense({demand: share})
            if is_last:  # what works may lie just short of the impossible
                share = self._bisected(_varying(demand, {}), failing, share, self._makes_sense)[0]
            if self.works({demand: share}):
                return self._refined(_varying(demand, {}), share, failing) if demand.has_size else share
            if is_last:
                break
            failing = share
        return None

    def _makes_sense(self, shares: Shares) -> bool:
        return self._job(shares) is not None

    def _bisected(
        self, shares_at: Callable[[float], Shares], good: float, bad: float, holds: Callable[[Shares], bool]
    ) -> tuple[float, list[float]]:
        """The farthest share that holds, and those on the way that did not."""
        failed = []
        while abs(bad - good) > self._close * max(good, 0.001):
            if holds(shares_at(middle := (good + bad) / 2)):
                good = middle
            else:
                failed.append(bad := middle)
        return good, failed

    def _refined(self, shares_at: Callable[[float], Shares], good: float, bad: float) -> float:
        """As far as the last machine goes. A search is needed only to learn whether another goes any farther."""
        while True:
            farthest, failed = self._bisected(shares_at, good, bad, self._works_as_before)
            if not failed or not self.works(shares_at(failed[-1])):
                return farthest
            # That one may go only a little farther, so the first step in doubt is settled too.
            middle = failed[0]
            good, bad = (middle, bad) if self.works(shares_at(middle)) else (good, middle)

    def smallest_set(self, demands: list[Demand]) -> dict[Demand, float] | None:
        everything = next(filter(self.works, self._everything_eased(demands)), None)
        if everything is None:
            return None

        def works_without(demand: Demand, shares: Shares) -> bool:
            rest = {each: share for each, share in shares.items() if each is not demand}
            return self._works_as_before(rest) or self.works(rest)

        found = dict(everything)
        for demand in reversed(everything):
            if works_without(demand, found):
                del found[demand]
        # Nothing can be left out of this set, but another may be smaller. It has those that no others make up for.
        needed = [each for each in found if not works_without(each, everything)]
        others = [each for each in demands if each not in needed]
        sets = (
            more
            for size in range(max(0, 2 - len(needed)), len(found) - len(needed))
            for more in combinations(others, size)
        )
        smaller = (self.far([each for each in demands if each in needed or each in more]) for more in sets)
        return self._tightened(next(filter(self.works, islice(smaller, _MOST_SETS_TRIED)), found))

    def far(self, demands: Sequence[Demand]) -> dict[Demand, float]:
        """Each as far as it goes while the application still makes sense, which for a stroke depends on the speed."""
        eased: dict[Demand, float] = {}
        for demand in sorted(demands, key=lambda each: _ORDER.get(each.key, 0)):
            for share in reversed(self._shares(demand)):
                if self._makes_sense(eased | {demand: share}):
                    eased[demand] = share
                    break
        return {demand: eased[demand] for demand in demands if demand in eased}

    def _everything_eased(self, demands: list[Demand]) -> Iterator[dict[Demand, float]]:
        """A lower speed can raise the duty or break a cycle rate. Ramps and stroke decide whether it is reached."""
        for left_alone in (
            (),
            ("acceleration", "ramp_time", "stroke"),
            ("acceleration", "ramp_time"),
            ("speed", "acceleration", "ramp_time"),
            ("speed", "acceleration", "ramp_time", "stroke"),
        ):
            yield self.far([each for each in demands if each.key not in left_alone])

    def _tightened(self, far: dict[Demand, float]) -> dict[Demand, float]:
        """All back toward what was asked, first together so that they share the change, then each by itself."""

        def together(share: float) -> dict[Demand, float]:
            return {demand: max(share, least) if demand.has_size else least for demand, least in far.items()}

        shares = together(self._refined(together, 0.0, 1.0))
        for demand in [each for each in shares if each.has_size]:
            shares[demand] = self._refined(_varying(demand, dict(shares)), shares[demand], 1.0)
        return shares


def _dropped(shares: Shares) -> set[Demand]:
    """These can change which parts a machine has."""
    return {demand for demand in shares if not demand.has_size}


def _speeds_reached(job: Job) -> list[float]:
    duties = job.duties.values() if isinstance(job, SystemDuty) else [job]
    return [round(leg.speed_fraction_reached, 9) for duty in duties for leg in duty.cycle.legs]


def _varying(demand: Demand, others: Shares) -> Callable[[float], dict[Demand, float]]:
    return lambda share: {**others, demand: share}


def _overlaid(stated: Mapping[str, Any], key: str, first: Any, second: Any) -> Any:
    """Two demands' changes to one list of moves."""
    original = flattened(stated).get(key)
    if not isinstance(original, list) or not key.endswith("moves"):
        return second
    return [
        one | {name: value for name, value in two.items() if value != before[name]}
        for before, one, two in zip(original, first, second, strict=True)
    ]
