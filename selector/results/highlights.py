"""The few configurations that a summary names."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from selector.lazy import cached_property
from selector.results.configurations import Solution, finished
from selector.search.ranking import Rank, Ranking, comparable
from selector.search.search import Search
from selector.wording import Message, Money, plain_data

RECOMMENDED_MARGIN = 0.2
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

    def __init__(self, search: Search, *, has_prices: bool) -> None:
        self._has_prices = has_prices
        self._best = cache(lambda ranking: finished(next(search.ranked(ranking))))

    @cached_property
    def recommendation(self) -> tuple[Solution | None, Message]:
        """With the reason for it or, if there is none, with what stands in the way."""

        def first(rank: Rank, above: float | None = None) -> Solution:
            return self._best(Ranking(rank, above_margin=above, certain_first=True))

        best, percent = first("price" if self._has_prices else "mass", RECOMMENDED_MARGIN), RECOMMENDED_MARGIN * 100
        if best.unverified or best.doubtful:
            nearest = first("margin")
            points = dict.fromkeys(
                (each.rule, each.kind) for each in nearest.open_points if each.kind in ("unverified", "doubtful")
            )
            open_points = [Message("summary.is_open", rule=rule, kind=kind) for rule, kind in points]
            return None, Message("summary.none_recommended", axis=nearest.axis, points=open_points)
        if best.margin is not None and comparable(best.margin) < comparable(RECOMMENDED_MARGIN):
            return first("margin"), Message("summary.why_most_margin", margin=percent)
        if best.price is None:
            return first("mass", RECOMMENDED_MARGIN), Message("summary.why_lightest", margin=percent)
        return best, Message("summary.why_cheapest", margin=percent)

    @cached_property
    def highlights(self) -> list[Highlight]:
        """The recommended one, the cheapest, the lightest, and the one with most margin."""
        found = [Highlight("recommended", recommended)] if (recommended := self.recommendation[0]) else []
        if self._has_prices and (cheapest := self._best(Ranking("price"))).price is not None:
            found += [*self._best_with_checked("price", "cheapest"), *self._next_step(cheapest)]
        return [*found, *self._best_with_checked("mass", "lightest"), *self._best_with_checked("margin", "most_margin")]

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
