"""When nothing complies: the nearest applications for which something does, each confirmed by running it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, islice
from typing import Any, NamedTuple

from selector.application.reading import Job, flattened, merged, read_job
from selector.application.system import SystemDuty
from selector.catalog.snapshot import Catalogue
from selector.errors import InputError
from selector.search.easable_demands import Changes, Demand, demands_of

# Shares of the stated value, tried from near to far. Slower is not always easier, so none is skipped.
_SCAN = (0.95, 0.85, 0.7, 0.55, 0.4, 0.25, 0.12, 0.05, 0.01, 0.001)
_SCAN_OF_A_SYSTEM = (0.8, 0.5, 0.2, 0.02)
_MOST_SETS_TRIED = 400
# A longer cycle leaves room for a lower speed, and that for a shorter stroke or gentler ramps.
_ORDER = {"speed": 1, "stroke": 2, "acceleration": 3, "ramp_time": 3}

Shares = Mapping[Demand, float]


class Easing(NamedTuple):
    demands: tuple[str, ...]
    changes: Changes
    job: Job


def easings(job: Job, catalogue: Catalogue, complies: Callable[[Job], bool], *, upright_only: bool) -> list[Easing]:
    """One for each demand that is enough by itself. Where none is, one smallest set. The least sacrifice is first."""
    search = _Search(job, catalogue, complies)
    demands = demands_of(job, upright_only)
    found = [{demand: share} for demand in demands if (share := search.nearest(demand)) is not None]
    found.sort(key=lambda shares: -min(shares.values()))
    if not found and (together := search.smallest_set(demands)):
        found = [together]
    return [Easing(tuple(demand.name for demand in shares), *search.applied(shares)) for shares in found]


class _Search:
    def __init__(self, job: Job, catalogue: Catalogue, complies: Callable[[Job], bool]) -> None:
        self._stated, self._catalogue, self._complies = job.stated(), catalogue, complies
        self._reached = _speeds_reached(job)
        is_system = isinstance(job, SystemDuty)  # for which each run costs ten times as much
        self._scan: Sequence[float] = _SCAN_OF_A_SYSTEM if is_system else _SCAN
        self._close = 0.01 if is_system else 0.001
        self._jobs: dict[str, Job] = {}
        self._known: dict[str, bool] = {}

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
        if found[0] not in self._known:
            try:
                self._known[found[0]] = self._complies(found[1])
            except InputError:
                self._known[found[0]] = False
        return self._known[found[0]]

    def _shares(self, demand: Demand) -> Sequence[float]:
        return (*self._scan, *[0.0] * demand.may_vanish) if demand.has_size else (0.0,)

    def nearest(self, demand: Demand) -> float | None:
        """The largest share found to work: a scan, then bisection."""
        failing = 1.0
        for share in self._shares(demand):
            is_last = demand.has_size and not self._makes_sense({demand: share})
            if is_last:  # what works may lie just short of the impossible
                share = self._refined(_varying(demand, {}), failing, share, self._makes_sense)
            if self.works({demand: share}):
                return self._refined(_varying(demand, {}), share, failing, self.works) if demand.has_size else share
            if is_last:
                break
            failing = share
        return None

    def _makes_sense(self, shares: Shares) -> bool:
        return self._job(shares) is not None

    def _refined(
        self, shares_at: Callable[[float], Shares], good: float, bad: float, holds: Callable[[Shares], bool]
    ) -> float:
        while abs(bad - good) > self._close * max(good, 0.001):
            middle = (good + bad) / 2
            good, bad = (middle, bad) if holds(shares_at(middle)) else (good, middle)
        return good

    def smallest_set(self, demands: list[Demand]) -> dict[Demand, float] | None:
        found = next(filter(self.works, self._everything_eased(demands)), None)
        if found is None:
            return None
        for demand in [each for each in reversed(demands) if each in found]:
            if self.works(rest := {each: share for each, share in found.items() if each is not demand}):
                found = rest
        # Nothing can be left out of this set, but another may be smaller.
        smaller = (self._far(each) for size in range(2, len(found)) for each in combinations(demands, size))
        return self._tightened(next(filter(self.works, islice(smaller, _MOST_SETS_TRIED)), found))

    def _far(self, demands: Sequence[Demand]) -> dict[Demand, float]:
        """Each as far as it goes while the application still makes sense, which for a stroke depends on the speed."""
        eased: dict[Demand, float] = {}
        for demand in sorted(demands, key=lambda each: _ORDER.get(each.name.rpartition(".")[2], 0)):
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
            yield self._far([each for each in demands if each.name.rpartition(".")[2] not in left_alone])

    def _tightened(self, far: dict[Demand, float]) -> dict[Demand, float]:
        """All back toward what was asked, first together so that they share the change, then each by itself."""

        def together(share: float) -> dict[Demand, float]:
            return {demand: max(share, least) if demand.has_size else least for demand, least in far.items()}

        shares = together(self._refined(together, 0.0, 1.0, self.works))
        for demand in [each for each in shares if each.has_size]:
            shares[demand] = self._refined(_varying(demand, dict(shares)), shares[demand], 1.0, self.works)
        return shares


def _speeds_reached(job: Job) -> list[float]:
    duties = job.duties.values() if isinstance(job, SystemDuty) else [job]
    return [round(leg.share_reached, 9) for duty in duties for leg in duty.cycle.legs]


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
