"""A selection: the ranked answer to one application, with its advice and its reasons."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NotRequired, cast

from typing_extensions import TypedDict

from selector.advice.advisor import Advisor
from selector.advice.highlights import Highlight, HighlightJson
from selector.advice.relaxations import Relaxation, RelaxationJson, find_relaxations
from selector.advice.solutions import RankedSolutions
from selector.application.job import Job
from selector.catalog.model.codes import CodeError
from selector.catalog.model.prices import PriceListJson
from selector.errors import InputError
from selector.i18n.messages import Message, plain_data
from selector.results.assumptions import all_assumptions, defaults_behind
from selector.results.configurations import Solution, make_solution
from selector.results.json_records import ConfigurationJson, SystemJson
from selector.rulebook.evaluation import Setup
from selector.runtime.lazy import cached_property
from selector.search.candidates import Candidate
from selector.search.ranking import RANKS, Rank, Ranking
from selector.search.rejections import Rejection, RejectionJson
from selector.search.search import Count
from selector.systems.machines import search_for

SYSTEMS_SHOWN = 10
RECOMMENDED = "recommended"
_MAX_VARIATIONS = 3000
_MAX_SOLUTIONS_KEPT = 100
"""A longer list is streamed, and so not kept in memory."""


class _AnswerJson(TypedDict):
    """The keys that a full and a brief answer share."""

    application: dict[str, Any]
    assumptions: list[str]
    rank: Rank
    prices: PriceListJson | None
    total: int | None
    rests_on: str | None
    configurations: list[ConfigurationJson | SystemJson]


class SelectionJson(_AnswerJson):
    """The answer to an application. With count=false, `total` is null and a system has no `steps`."""

    summary: dict[str, HighlightJson]
    recommendation: str | None
    question: str | None
    steps: NotRequired[list[ConfigurationJson | SystemJson]]
    rejected: list[RejectionJson]
    relaxations: list[RelaxationJson]


class BriefSelectionJson(_AnswerJson):
    """The answer with brief=true. It has the rejected axes only if nothing complies."""

    rejected: NotRequired[list[RejectionJson]]


class Selection:
    """The answer to one application. Its lists are drawn from one search when they are first asked for."""

    def __init__(
        self,
        setup: Setup,
        job: Job,
        *,
        rank: Rank = "margin",
        top: int | None = None,
        every: bool = False,
        brief: bool = False,
        count: bool = True,
    ) -> None:
        """Prepare the answer, and raise InputError if the job or these options cannot be used.

        It lists the first `top` solutions: each set of axes once or, with `every`, in all its configurations. A
        `brief` one has no advice, and gives the rejected axes only if nothing complies.
        """
        check_options(setup, rank, top, every=every)
        self.setup = setup
        self.job = job
        self.rank = rank
        self.top = top or (SYSTEMS_SHOWN if job.is_system and not every else None)
        self.every = every
        self.is_brief = brief
        self.is_counted = count
        self.search = search_for(setup, job)
        self._solutions = RankedSolutions(self.search)
        self._advisor = Advisor(self._solutions) if self.complies and not brief else None
        if not self.complies:
            _ = self.rejected  # explaining them can still refuse the input, which callers expect here

    @property
    def complies(self) -> bool:
        """Whether any configuration complies."""
        return self.search.complies

    @property
    def total(self) -> int | None:
        """The number of all valid configurations, shown or not. For a system, counting them can take long."""
        return self.search.total if self.is_counted else None

    @property
    def count(self) -> Count:
        """The number of valid configurations, as far as they can be counted quickly."""
        return self.search.count

    @property
    def application(self) -> dict[str, Any]:
        """The keys as they were stated."""
        return self.job.stated()

    @cached_property
    def assumptions(self) -> list[Message]:
        """The defaults and other assumptions behind the answer, in words."""
        return all_assumptions(self.setup, self.job)

    @property
    def recommended(self) -> Solution | None:
        """The solution that we would order, or None if nothing complies or all are in doubt."""
        return self._advisor.recommendation.solution if self._advisor else None

    @property
    def recommendation(self) -> str:
        """The reason for the recommendation, or for there being none."""
        return self._advisor.recommendation.reason if self._advisor else ""

    @property
    def question(self) -> str:
        """A sentence that asks for a figure worth stating, and says what it could save. It may be empty."""
        return (self._advisor and self._advisor.question) or ""

    @property
    def highlights(self) -> list[Highlight]:
        """The recommended solution, the cheapest, the lightest, and the one with most margin."""
        return self._advisor.highlights if self._advisor else []

    @property
    def steps(self) -> list[Solution]:
        """The upgrade path: the cheapest solution, and each next that has 20 points more margin or fewer doubts."""
        return self._advisor.upgrade_path if self._advisor else []

    @cached_property
    def configurations(self) -> list[Solution]:
        """The solutions in the order of the ranking."""
        return list(self.stream())

    def stream(self) -> Iterator[Solution]:
        """Yield the same solutions as `configurations` one by one, for when there are too many to hold."""
        if "configurations" in vars(self):
            return iter(self.configurations)
        ranking = Ranking(self.rank)
        if self.every or (self.top or 0) > _MAX_SOLUTIONS_KEPT:
            return map(make_solution, islice(self.search.ranked(ranking, every=self.every), self.top))
        return islice(self._solutions.ranked(ranking), self.top)

    @cached_property
    def rejected(self) -> list[Rejection]:
        """The axes that comply in no configuration, with the reasons."""
        return [] if self.complies and self.is_brief else self.search.rejections()

    @cached_property
    def relaxations(self) -> list[Relaxation]:
        """Changes to the application that would give a result, if nothing complies."""
        if self.complies or self.is_brief:
            return []
        return find_relaxations(self.setup, self.job, Ranking(self.rank), self.rejected)

    @property
    def obstacle(self) -> str:
        """A sentence that names the role which no axis can take and the nearest axis, if no system complies."""
        if self.complies or not self.rejected or not (role := self.rejected[0].role):
            return ""
        in_role = (rejection for rejection in self.rejected if rejection.role == role)
        nearest = min(in_role, key=lambda rejection: rejection.distance)
        return Message("summary.obstacle", role=role, axis=nearest.shown_as, reasons=nearest.reasons)

    @property
    def rests_on(self) -> str:
        """A sentence that names the defaults which had a part in it, if nothing complies."""
        if self.complies:
            return ""
        defaults = defaults_behind(self.job, (check for rejection in self.rejected for check in rejection.checks))
        return Message("summary.rests_on", defaults=defaults) if defaults else ""

    def shortlist(self, count: int | None) -> list[Solution]:
        """Return the first `count` solutions for a reader. A list of systems ends early if more would take long."""
        return list(map(self._solutions.finish, islice(self.search.quickly_ranked(Ranking(self.rank)), count)))

    def variations(self, solution: Solution) -> Iterator[Candidate]:
        """Yield the valid configurations that have the same axes as this solution, best first."""
        codes = {axis.axis for axis in solution.axes.values()} if self.job.is_system else set()
        found = self.search.containing(codes, Ranking(self.rank))
        return islice((candidate for candidate in found if candidate.identity == solution.identity), _MAX_VARIATIONS)

    def choose(self, codes: Iterable[str] = ()) -> Solution | None:
        """Return the best solution that has all these codes, or without codes the first. Raise InputError if none has.

        The word "recommended" stands for that solution or, where there is none, for the first.
        """
        codes = list(codes)
        if [code.strip().lower() for code in codes] == [RECOMMENDED]:
            return self.recommended or self.choose()
        if not codes:
            return next(self.stream(), None)
        wanted = [self._catalogue_code(code) for code in codes]
        found = self.search.containing(set(wanted), Ranking(self.rank))
        chosen = next(found, None)
        if chosen is None:
            reasons = [
                reason for rejection in self.rejected if rejection.axis in wanted for reason in rejection.reasons
            ]
            message_id = "refusal.not_compliant_because" if reasons else "refusal.not_compliant"
            raise InputError(Message(message_id, codes=wanted, reasons=reasons), field="choose")
        if len(chosen.codes) == len(wanted) and chosen.codes != wanted:
            # A whole bill in its order also says which axis has which kit.
            chosen = next((candidate for candidate in found if candidate.codes == wanted), chosen)
        return self._solutions.finish(chosen)

    def _catalogue_code(self, typed: str) -> str:
        """Spell an order code as the catalogue does, or raise InputError."""
        try:
            return self.setup.catalogue.codes.decode(typed).code
        except CodeError as error:
            raise InputError(Message("refusal.code", code=typed, about=error.args[0]), field="choose") from None

    def to_dict(self) -> SelectionJson | BriefSelectionJson:
        return self.to_dict_with(self.stream())

    def to_dict_with(self, solutions: Iterable[Solution]) -> SelectionJson | BriefSelectionJson:
        """Return the JSON with these solutions as its configurations, for a caller that limits or streams them."""
        answer: _AnswerJson = {
            "application": self.application,
            "assumptions": plain_data(self.assumptions),
            "rank": self.rank,
            "prices": self.setup.prices.about() if self.setup.prices else None,
            "total": self.total,
            "rests_on": plain_data(self.rests_on) or None,
            "configurations": [solution.to_dict() for solution in solutions],
        }
        rejected = [rejection.to_dict() for rejection in self.rejected]
        if self.is_brief:
            brief = cast(BriefSelectionJson, answer)
            if not self.complies:
                brief["rejected"] = rejected
            return brief
        full = SelectionJson(
            **answer,  # type: ignore[typeddict-item]  # mypy wants the optional keys after ** too
            summary={highlight.key: highlight.to_dict() for highlight in self.highlights},
            recommendation=plain_data(self.recommendation) or None,
            question=plain_data(self.question) or None,
            rejected=rejected,
            relaxations=[relaxation.to_dict() for relaxation in self.relaxations],
        )
        if self.is_counted or not self.job.is_system:
            full["steps"] = [step.to_dict() for step in self.steps]
        return full


def check_options(setup: Setup, rank: Rank, top: int | None, *, every: bool) -> None:
    """Raise InputError for an unknown rank, for a rank by price without prices, and for a `top` that cannot be."""
    if rank not in RANKS:
        raise InputError(Message("refusal.not_one_of", given=rank, choices=RANKS), field="rank")
    if rank == "price" and setup.prices is None:
        raise InputError(Message("refusal.needs_prices"), field="rank")
    if top is not None and (every or top < 1):
        raise InputError(Message("refusal.top_with_all" if every else "refusal.top_too_small"), field="top")
