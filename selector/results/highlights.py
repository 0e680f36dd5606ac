"""The few configurations that a summary names."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from selector.results.configurations import Solution, finished
from selector.search.interface import Search
from selector.search.ranking import Rank, Ranking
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


def best_by(search: Search, ranking: Ranking) -> Solution | None:
    best = next(search.ranked(ranking), None)
    return finished(best) if best else None


def highlights_of(search: Search, *, has_prices: bool) -> list[Highlight]:
    """The cheapest, the lightest, and the one with most margin."""
    found = list(_best_with_checked(search, "price", "cheapest")) if has_prices else []
    if found:
        found += _next_step(search, found[0].solution)
    return [
        *found,
        *_best_with_checked(search, "mass", "lightest"),
        *_best_with_checked(search, "margin", "most_margin"),
    ]


def recommendation(search: Search, *, has_prices: bool) -> tuple[Solution | None, Message]:
    """With the reason for it or, if there is none, with what stands in the way. Something must comply."""

    def first(rank: Rank, above: float | None = None) -> Solution:
        best = best_by(search, Ranking(rank, above_margin=above, certain_first=True))
        assert best is not None
        return best

    least = RECOMMENDED_MARGIN - 1e-12
    best = first("price" if has_prices else "mass", least)
    if best.unverified or best.doubtful:
        nearest = first("margin")
        points = dict.fromkeys(
            (each.rule, each.kind) for each in nearest.open_points if each.kind in ("unverified", "doubtful")
        )
        open_points = [Message("summary.is_open", rule=rule, kind=kind) for rule, kind in points]
        return None, Message("summary.none_recommended", axis=nearest.axis, points=open_points)
    if best.margin is not None and best.margin <= least:
        return first("margin"), Message("summary.why_most_margin", margin=RECOMMENDED_MARGIN * 100)
    if best.price is None:
        return first("mass", least) if has_prices else best, Message(
            "summary.why_lightest", margin=RECOMMENDED_MARGIN * 100
        )
    return best, Message("summary.why_cheapest", margin=RECOMMENDED_MARGIN * 100)


def _reservation(solution: Solution) -> str:
    if solution.unverified:
        return Message("summary.unverified")
    doubts = dict.fromkeys(each.rule for each in solution.open_points if each.kind == "doubtful")
    return Message("summary.doubtful", rules=list(doubts)) if doubts else ""


def _best_with_checked(search: Search, rank: Rank, key: str) -> Iterator[Highlight]:
    best = best_by(search, Ranking(rank))
    if best is None or (rank == "price" and best.price is None):
        return
    yield Highlight(key, best, _reservation(best))
    checked = best_by(search, Ranking(rank, checked_first=True)) if best.unverified else None
    if checked and not checked.unverified and (rank != "price" or checked.price is not None):
        yield Highlight(f"{key}_checked", checked, _reservation(checked))


def _next_step(search: Search, cheapest: Solution) -> Iterator[Highlight]:
    if cheapest.margin is None or cheapest.price is None:
        return
    threshold = cheapest.margin + _NOTICEABLY_MORE_MARGIN
    step = best_by(search, Ranking("price", above_margin=threshold))
    if (
        step
        and step.price is not None
        and step.price >= cheapest.price
        and (step.margin is None or step.margin > threshold)
    ):
        extra = Money(step.price - cheapest.price, step.currency)
        remark = Message("summary.step", extra=extra, margin=step.margin, before=cheapest.margin)
        reservation = _reservation(step)
        yield Highlight(
            "next_step", step, Message("word.clauses", parts=[remark, reservation]) if reservation else remark
        )
