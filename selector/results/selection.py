"""A selection: the ranked answer to an application, with its reasons."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from selector.application.duty import Duty
from selector.application.reading import Job, duties_of
from selector.catalog.codes import CodeError, decode
from selector.errors import InputError
from selector.lazy import cached_property
from selector.rulebook.evaluation import Setup
from selector.search.candidates import Configuration
from selector.search.easable_demands import Changes, describe
from selector.search.easing import easings
from selector.search.ranking import RANKS, Rank, Ranking
from selector.search.single_axis import AxisSearch, Rejection
from selector.systems.machine import System, uncounted_motors
from selector.systems.search import SystemSearch
from selector.systems.stacking import lever_arms
from selector.text import listed, money, percent, quoted

SYSTEMS_SHOWN = 10
_MOST_VARIATIONS = 3000
_NOTICEABLY_MORE_MARGIN = 0.005

Solution = Configuration | System


def search_for(setup: Setup, job: Job) -> AxisSearch | SystemSearch:
    if isinstance(job, Duty):
        return AxisSearch(setup, job)
    search = SystemSearch(setup, job)
    # Stock strokes that are too long to comply must not hide a system made to measure.
    if setup.prices and setup.prices.has_stock_strokes and not search.any():
        return SystemSearch(setup, job, from_stock=False)
    return search


def check_options(setup: Setup, rank: Rank, top: int | None, *, every: bool) -> None:
    if rank not in RANKS:
        raise InputError(f"{quoted(rank)} is not {listed(RANKS, 'or')}", field="rank")
    if rank == "price" and setup.prices is None:
        raise InputError(
            "ranking by price needs a price list, and the datasheets have none. Store yours with "
            "`axis-selector prices import FILE` or pass --prices FILE. Without one, try --rank mass",
            field="rank",
        )
    if top is not None and (every or top < 1):
        raise InputError("cannot go together with all" if every else "must be 1 or more", field="top")


def assumptions_of(setup: Setup, job: Job) -> list[str]:
    waived = dict.fromkeys(rule for duty in duties_of(job) for rule in duty.application.waive or ())
    return [
        *job.assumptions,
        *[f"waived, and so not held against any axis: {listed(waived)}"] * bool(waived),
        *(() if isinstance(job, Duty) else (*uncounted_motors(job), *lever_arms(job))),
        *(setup.prices.remarks if setup.prices else ()),
    ]


class Relaxation(NamedTuple):
    """A change to the application that is known to give a result."""

    demands: tuple[str, ...]
    changes: Changes
    message: str
    best: Solution

    def to_dict(self) -> dict[str, Any]:
        return {
            "demands": list(self.demands),
            "changes": self.changes,
            "message": self.message,
            "axis": self.best.axis,
            "margin": self.best.margin,
        }


class Highlight(NamedTuple):
    key: str
    title: str
    solution: Solution
    remark: str = ""


class Selection:
    """The answer to one application. Each part of it is worked out when it is first asked for."""

    def __init__(
        self, setup: Setup, job: Job, *, rank: Rank = "margin", top: int | None = None, every: bool = False
    ) -> None:
        check_options(setup, rank, top, every=every)
        self.setup, self.job, self.rank, self.every = setup, job, rank, every
        self.top = top or (None if every or isinstance(job, Duty) else SYSTEMS_SHOWN)
        self._search = search_for(setup, job)

    @property
    def application(self) -> dict[str, Any]:
        return self.job.stated()

    @property
    def assumptions(self) -> list[str]:
        return assumptions_of(self.setup, self.job)

    @property
    def total(self) -> int:
        """Of all valid configurations, shown or not."""
        return self._search.total

    def stream(self) -> Iterator[Solution]:
        """The configurations one by one, for when there are too many to hold."""
        return islice(self._search.ranked(Ranking(self.rank), every=self.every), self.top)

    @cached_property
    def configurations(self) -> list[Solution]:
        return list(self.stream())

    @property
    def rejected(self) -> list[Rejection]:
        return self._search.rejected

    @property
    def obstacle(self) -> str:
        """For a system that nothing fits: the axis at which the search ends, and the rule nearest to being met."""
        if self.total or not self.rejected or not (role := self.rejected[0].role):
            return ""
        nearest = min((each for each in self.rejected if each.role == role), key=lambda each: each.distance)
        return f"No axis will do for {role.upper()}. The nearest is {nearest.axis}: {'; '.join(nearest.reasons)}."

    def shortlist(self, count: int) -> list[Solution]:
        return list(islice(self._search.ranked(Ranking(self.rank)), count))

    def variations(self, of: Solution) -> Iterator[Solution]:
        """The valid configurations of the same axes."""
        codes = {each.axis for each in of.axes.values()} if isinstance(of, System) else set()
        found = self._search.containing(codes, Ranking(self.rank))
        return islice((each for each in found if each.identity == of.identity), _MOST_VARIATIONS)

    def best(self, ranking: Ranking) -> Solution | None:
        return next(self._search.ranked(ranking), None)

    def choose(self, codes: Iterable[str] = ()) -> Solution | None:
        """The best configuration with all these codes in it. With none, the first in the ranking."""
        wanted = []
        for code in codes:
            try:
                wanted.append(decode(code, self.setup.catalogue).code)
            except CodeError as error:
                raise InputError(f"{quoted(code)} {error}", field="choose") from None
        if not wanted:
            return self.best(Ranking(self.rank))
        found = self._search.containing(set(wanted), Ranking(self.rank))
        chosen = next(found, None)
        if chosen and len(chosen.codes) == len(wanted) and chosen.codes != wanted:
            # A whole bill in its order also says which axis has which kit.
            chosen = next((each for each in found if each.codes == wanted), chosen)
        if chosen is None:
            reasons = [reason for each in self.rejected if each.axis in wanted for reason in each.reasons]
            why = f" ({'; '.join(reasons)})" if reasons else ""
            raise InputError(f"no compliant configuration has {listed(wanted)}{why}", field="choose")
        return chosen

    @cached_property
    def highlights(self) -> list[Highlight]:
        """The cheapest, the lightest, and the one with most margin."""
        if not self.total:
            return []
        found = list(self._cheapest()) if self.setup.prices else []
        found += self._best_with_checked("mass", "lightest", "Lightest")
        return [*found, *self._best_with_checked("margin", "most_margin", "Most margin")]

    def _best_with_checked(self, rank: Rank, key: str, title: str) -> Iterator[Highlight]:
        best = self.best(Ranking(rank))
        if best is None or (rank == "price" and best.price is None):
            return
        yield Highlight(key, title, best, "has unverified limits" * best.unverified)
        checked = self.best(Ranking(rank, checked_first=True)) if best.unverified else None
        if checked and not checked.unverified and (rank != "price" or checked.price is not None):
            yield Highlight(f"{key}_checked", f"{title} fully checked", checked)

    def _cheapest(self) -> Iterator[Highlight]:
        found = list(self._best_with_checked("price", "cheapest", "Cheapest"))
        yield from found
        cheapest = found[0].solution if found else None
        if cheapest and cheapest.margin is not None and cheapest.price is not None:
            threshold = cheapest.margin + _NOTICEABLY_MORE_MARGIN
            step = self.best(Ranking("price", above_margin=threshold))
            if step and step.price is not None and (step.margin is None or step.margin > threshold):
                extra = money(step.price - cheapest.price, step.currency)
                remark = f"{extra} more for {percent(step.margin)} instead of {percent(cheapest.margin)}"
                yield Highlight("next_step", "Next step in margin", step, remark + ", unverified" * step.unverified)

    @cached_property
    def relaxations(self) -> list[Relaxation]:
        if self.total:
            return []
        # Prices change the strokes that are offered, never whether something complies.
        setup = self.setup._replace(prices=None)
        found = []
        for demands, changes, job in easings(self.job, lambda job: search_for(setup, job).any()):
            best = next(search_for(self.setup, job).ranked(Ranking(self.rank)), None)
            if best:
                found.append(Relaxation(demands, changes, describe(self.job, changes), best))
        return found

    def to_dict(self) -> dict[str, Any]:
        return self.dict_with([each.to_dict() for each in self.configurations])

    def dict_with(self, configurations: object) -> dict[str, Any]:
        """The JSON around the configurations, which a caller may want to write one at a time."""
        summary = {
            each.key: {"axis": each.solution.axis, "codes": each.solution.codes}
            | ({"remark": each.remark} if each.remark else {})
            for each in self.highlights
        }
        return {
            "application": self.application,
            "assumptions": self.assumptions,
            "rank": self.rank,
            "prices": self.setup.prices.about() if self.setup.prices else None,
            "total": self.total,
            "summary": summary,
            "configurations": configurations,
            "rejected": [each.to_dict() for each in self.rejected],
            "relaxations": [each.to_dict() for each in self.relaxations],
        }
