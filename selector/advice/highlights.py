"""The few solutions that a summary names: the recommended, the cheapest, the lightest, and the one with most margin."""

from collections.abc import Iterator
from typing import NamedTuple, NotRequired

from typing_extensions import TypedDict

from selector.advice.solutions import RankedSolutions
from selector.i18n.messages import Message, Money, plain_data
from selector.results.configurations import Solution
from selector.search.ranking import Rank, Ranking

_NOTICEABLY_MORE_MARGIN = 0.005


class HighlightJson(TypedDict):
    """A configuration that is the best in one respect."""

    axis: str
    codes: list[str]
    remark: NotRequired[str]


class Highlight(NamedTuple):
    """A solution that is the best in the respect that `key` names."""

    key: str
    solution: Solution
    remark: str = ""

    @property
    def title(self) -> Message:
        return Message(f"summary.{self.key}")

    def to_dict(self) -> HighlightJson:
        record: HighlightJson = {"axis": self.solution.axis, "codes": self.solution.codes}
        if self.remark:
            record["remark"] = plain_data(self.remark)
        return record


def find_highlights(solutions: RankedSolutions, recommended: Solution | None) -> list[Highlight]:
    """List the highlights of a search in which something complies."""
    found = [Highlight("recommended", recommended)] if recommended else []
    if solutions.setup.prices and (cheapest := solutions.best(Ranking("price"))).price is not None:
        found += _best_and_best_verified(solutions, "price", "cheapest")
        found += _next_with_more_margin(solutions, cheapest)
    found += _best_and_best_verified(solutions, "mass", "lightest")
    found += _best_and_best_verified(solutions, "margin", "most_margin")
    return found


def _reservation(solution: Solution) -> str:
    """Say that a solution has unverified limits, or else which are doubtful. It is empty if it has neither."""
    if solution.unverified:
        return Message("summary.unverified")
    if not solution.doubtful:
        return ""
    rules = dict.fromkeys(point.rule for point in solution.open_points if point.kind == "doubtful")
    return Message("summary.doubtful", rules=list(rules))


def _best_and_best_verified(solutions: RankedSolutions, rank: Rank, key: str) -> Iterator[Highlight]:
    """Yield the best solution by a rank and, if that has an unverified limit, also the best that has none."""
    best = solutions.best(Ranking(rank))
    yield Highlight(key, best, _reservation(best))
    if best.unverified and rank != "margin":
        verified = solutions.best(Ranking(rank, checked_first=True))
        if not verified.unverified and (rank != "price" or verified.price is not None):
            yield Highlight(f"{key}_checked", verified, _reservation(verified))


def _next_with_more_margin(solutions: RankedSolutions, cheapest: Solution) -> Iterator[Highlight]:
    """Yield the cheapest solution with noticeably more margin than the cheapest of all, if there is one."""
    if cheapest.margin is None or cheapest.price is None:
        return
    threshold = cheapest.margin + _NOTICEABLY_MORE_MARGIN
    step = solutions.best(Ranking("price", above_margin=threshold))
    if step.price is not None and step.price >= cheapest.price and (step.margin is None or step.margin > threshold):
        extra = Money(step.price - cheapest.price, step.currency)
        remark = Message("summary.step", extra=extra, margin=step.margin, before=cheapest.margin)
        if reservation := _reservation(step):
            remark = Message("word.clauses", parts=[remark, reservation])
        yield Highlight("next_step", step, remark)
