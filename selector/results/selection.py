"""A selection: the ranked answer to an application, with its reasons."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from selector.application.duty import Duty
from selector.application.reading import Job
from selector.catalog.model.codes import CodeError
from selector.errors import InputError
from selector.i18n.messages import Message, plain_data
from selector.results.assumptions import assumptions_of, defaults_behind
from selector.results.configurations import Solution, System, finished
from selector.results.highlights import Highlight, Summary
from selector.results.relaxations import Relaxation, relaxations_for
from selector.rulebook.evaluation import Setup
from selector.runtime.lazy import cached_property
from selector.search.candidates import Contender
from selector.search.ranking import RANKS, Rank, Ranking
from selector.search.rejections import Rejection
from selector.search.search import Count, Search
from selector.systems.searches import search_for

SYSTEMS_SHOWN = 10
RECOMMENDED = "recommended"
_MOST_VARIATIONS = 3000


@dataclass(frozen=True, eq=False, repr=False)
class Selection:
    """The answer to one application. Its lists are drawn from the search when they are first asked for."""

    setup: Setup
    job: Job
    rank: Rank
    top: int | None
    every: bool
    search: Search
    is_brief: bool
    is_counted: bool

    @property
    def complies(self) -> bool:
        return self.search.complies

    @property
    def total(self) -> int | None:
        """Of all valid configurations, shown or not. For a system, that can take long."""
        return self.search.total if self.is_counted else None

    @property
    def count(self) -> Count:
        return self.search.count

    @cached_property
    def assumptions(self) -> list[Message]:
        return assumptions_of(self.setup, self.job)

    @cached_property
    def _summary(self) -> Summary | None:
        return Summary(self.setup, self.job, self.search) if self.complies and not self.is_brief else None

    @property
    def recommended(self) -> Solution | None:
        return self._summary.recommendation.solution if self._summary else None

    @property
    def recommendation(self) -> str:
        """Why that one, or why there is none."""
        return self._summary.recommendation.reason if self._summary else ""

    @property
    def question(self) -> str:
        """What is worth stating, and what that could save."""
        return (self._summary and self._summary.question) or ""

    @property
    def highlights(self) -> list[Highlight]:
        return self._summary.highlights if self._summary else []

    @property
    def steps(self) -> list[Solution]:
        """From the cheapest up, each next cheapest that has 20 points more margin or ends a doubt."""
        return self._summary.steps if self._summary else []

    @property
    def application(self) -> dict[str, Any]:
        return self.job.stated()

    @cached_property
    def configurations(self) -> list[Solution]:
        return list(_ranked(self.search, self.rank, self.top, every=self.every))

    @cached_property
    def rejected(self) -> list[Rejection]:
        return [] if self.complies and self.is_brief else self.search.rejections()

    @cached_property
    def relaxations(self) -> list[Relaxation]:
        if self.complies or self.is_brief:
            return []
        return relaxations_for(self.setup, self.job, Ranking(self.rank), self.rejected)

    def stream(self) -> Iterator[Solution]:
        """The configurations one by one, for when there are too many to hold."""
        if "configurations" in vars(self):
            return iter(self.configurations)
        return _ranked(self.search, self.rank, self.top, every=self.every)

    @property
    def obstacle(self) -> str:
        """For a system that nothing fits: the axis at which the search ends, and the rule nearest to being met."""
        if self.complies or not self.rejected or not (role := self.rejected[0].role):
            return ""
        nearest = min((each for each in self.rejected if each.role == role), key=lambda each: each.distance)
        return Message("summary.obstacle", role=role, axis=nearest.shown_as, reasons=nearest.reasons)

    @property
    def rests_on(self) -> str:
        """When nothing complies: the defaults that had a part in it."""
        objections = [] if self.complies else [check for each in self.rejected for check in each.checks]
        defaults = defaults_behind(self.job, objections)
        return Message("summary.rests_on", defaults=defaults) if defaults else ""

    def shortlist(self, count: int | None) -> list[Solution]:
        """The top of the ranking, for a reader. Of systems, it may end early."""
        return list(map(finished, islice(self.search.quickly_ranked(Ranking(self.rank)), count)))

    def variations(self, of: Solution) -> Iterator[Contender]:
        """The valid configurations of the same axes."""
        codes = {each.axis for each in of.axes.values()} if isinstance(of, System) else set()
        found = self.search.containing(codes, Ranking(self.rank))
        return islice((each for each in found if each.identity == of.identity), _MOST_VARIATIONS)

    def choose(self, codes: Iterable[str] = ()) -> Solution | None:
        """The best configuration with all these codes in it. With none, the first in the ranking.

        The word "recommended" stands for that configuration, or where there is none, for the first.
        """
        wanted, codes = [], list(codes)
        if [code.strip().lower() for code in codes] == [RECOMMENDED]:
            return self.recommended or self.choose()
        for code in codes:
            try:
                wanted.append(self.setup.catalogue.codes.decode(code).code)
            except CodeError as error:
                raise InputError(Message("refusal.code", code=code, about=error.args[0]), field="choose") from None
        if not wanted:
            return next(self.stream(), None)
        found = self.search.containing(set(wanted), Ranking(self.rank))
        chosen = next(found, None)
        if chosen is None:
            reasons = [reason for each in self.rejected if each.axis in wanted for reason in each.reasons]
            said = "refusal.not_compliant_because" if reasons else "refusal.not_compliant"
            raise InputError(Message(said, codes=wanted, reasons=reasons), field="choose")
        if len(chosen.codes) == len(wanted) and chosen.codes != wanted:
            # A whole bill in its order also says which axis has which kit.
            chosen = next((each for each in found if each.codes == wanted), chosen)
        return finished(chosen)

    def to_dict(self) -> dict[str, Any]:
        return self.dict_with([each.to_dict() for each in self.stream()])

    def dict_with(self, configurations: object) -> dict[str, Any]:
        """The JSON around the configurations, which a caller may want to write one at a time."""
        is_quick = self.is_counted or isinstance(self.job, Duty)
        steps = {"steps": [each.to_dict() for each in self.steps]} if is_quick else {}
        return {
            "application": self.application,
            "assumptions": plain_data(self.assumptions),
            "rank": self.rank,
            "prices": self.setup.prices.about() if self.setup.prices else None,
            "total": self.total,
            "summary": {each.key: each.to_dict() for each in self.highlights},
            "recommendation": plain_data(self.recommendation) or None,
            "question": plain_data(self.question) or None,
            "rests_on": plain_data(self.rests_on) or None,
            **steps,
            "configurations": configurations,
            "rejected": [each.to_dict() for each in self.rejected],
            "relaxations": [each.to_dict() for each in self.relaxations],
        }


def check_options(setup: Setup, rank: Rank, top: int | None, *, every: bool) -> None:
    if rank not in RANKS:
        raise InputError(Message("refusal.not_one_of", given=rank, choices=RANKS), field="rank")
    if rank == "price" and setup.prices is None:
        raise InputError(Message("refusal.needs_prices"), field="rank")
    if top is not None and (every or top < 1):
        raise InputError(Message("refusal.top_with_all" if every else "refusal.top_too_small"), field="top")


def selection_for(
    setup: Setup,
    job: Job,
    *,
    rank: Rank = "margin",
    top: int | None = None,
    every: bool = False,
    brief: bool = False,
    count: bool = True,
) -> Selection:
    """A brief one has no summary and no easings, and gives the rejected axes only if nothing complies."""
    check_options(setup, rank, top, every=every)
    top = top or (None if every or isinstance(job, Duty) else SYSTEMS_SHOWN)
    selection = Selection(setup, job, rank, top, every, search_for(setup, job), is_brief=brief, is_counted=count)
    if not selection.complies:
        _ = selection.rejected  # explaining them can still refuse the input, which callers expect here
    return selection


def _ranked(search: Search, rank: Rank, count: int | None, *, every: bool = False) -> Iterator[Solution]:
    return map(finished, islice(search.ranked(Ranking(rank), every=every), count))
