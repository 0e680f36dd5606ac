"""The few configurations that a summary names."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from selector.application.reading import Job
from selector.i18n.messages import Message, Money, plain_data
from selector.results.configurations import Solution, finished
from selector.results.questions import question_for
from selector.results.recommendation import Recommendation, recommendation_for
from selector.results.steps import Staircase
from selector.rulebook.evaluation import Setup
from selector.runtime.lazy import cached_property
from selector.search.ranking import Rank, Ranking
from selector.search.search import Search

_NOTICEABLY_MORE_MARGIN = 0.005


class Highlight(NamedTuple):
    key: str
    solution: Solution
    remark: str = ""

    @property
    def title(self) -> Message:
        return Message(f"summary.{self.key}")

    def to_dict(self) -> dict[str, Any]:
        shown: dict[str, Any] = {"axis": self.solution.axis, "codes": self.solution.codes}
        return shown | {"remark": plain_data(self.remark)} if self.remark else shown


def _reservation(solution: Solution) -> str:
    if solution.unverified:
        return Message("summary.unverified")
    doubts = dict.fromkeys(each.rule for each in solution.open_points if each.kind == "doubtful")
    return Message("summary.doubtful", rules=list(doubts)) if doubts else ""


class Summary:
    """Of a search in which something complies. Each of its searches is made when it is first needed."""

    def __init__(self, setup: Setup, job: Job, search: Search) -> None:
        self._setup, self._job, self._search = setup, job, search
        self._best = cache(lambda ranking: finished(next(search.ranked(ranking))))

    @cached_property
    def recommendation(self) -> Recommendation:
        return recommendation_for(self._setup, self._job, self._best)

    @cached_property
    def question(self) -> Message | None:
        """A recommendation that has a condition has asked already."""
        recommended = self.recommendation.solution
        if recommended and recommended.doubtful:
            return None
        return question_for(self._setup, self._job, self._search, recommended)

    @cached_property
    def highlights(self) -> list[Highlight]:
        """The recommended one, the cheapest, the lightest, and the one with most margin."""
        found = [Highlight("recommended", recommended)] if (recommended := self.recommendation.solution) else []
        if self._setup.prices and (cheapest := self._best(Ranking("price"))).price is not None:
            found += [*self._best_with_checked("price", "cheapest"), *self._next_step(cheapest)]
        return [*found, *self._best_with_checked("mass", "lightest"), *self._best_with_checked("margin", "most_margin")]

    @cached_property
    def steps(self) -> list[Solution]:
        """By price, or by mass where nothing has a price."""
        has_prices = self._setup.prices and self._best(Ranking("price")).price is not None
        return Staircase(self._search, "price" if has_prices else "mass", self._best).steps(
            self.recommendation.solution
        )

    def _best_with_checked(self, rank: Rank, key: str) -> Iterator[Highlight]:
        yield Highlight(key, best := self._best(Ranking(rank)), _reservation(best))
        checked = self._best(Ranking(rank, checked_first=True)) if best.unverified and rank != "margin" else None
        if checked and not checked.unverified and (rank != "price" or checked.price is not None):
            yield Highlight(f"{key}_checked", checked, _reservation(checked))

    def _next_step(self, cheapest: Solution) -> Iterator[Highlight]:
        if cheapest.margin is None or cheapest.price is None:
            return
        threshold = cheapest.margin + _NOTICEABLY_MORE_MARGIN
        step = self._best(Ranking("price", above_margin=threshold))
        if step.price is not None and step.price >= cheapest.price and (step.margin is None or step.margin > threshold):
            extra = Money(step.price - cheapest.price, step.currency)
            remark = Message("summary.step", extra=extra, margin=step.margin, before=cheapest.margin)
            reservation = _reservation(step)
            yield Highlight(
                "next_step", step, Message("word.clauses", parts=[remark, reservation]) if reservation else remark
            )
