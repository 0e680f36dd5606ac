"""The few configurations that a summary names."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from selector.results.configurations import Solution, finished
from selector.search.interface import Search
from selector.search.ranking import Rank, Ranking
from selector.wording import Message, Money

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
        return shown | {"remark": self.remark} if self.remark else shown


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


def _best_with_checked(search: Search, rank: Rank, key: str) -> Iterator[Highlight]:
    best = best_by(search, Ranking(rank))
    if best is None or (rank == "price" and best.price is None):
        return
    yield Highlight(key, best, Message("summary.unverified") if best.unverified else "")
    checked = best_by(search, Ranking(rank, checked_first=True)) if best.unverified else None
    if checked and not checked.unverified and (rank != "price" or checked.price is not None):
        yield Highlight(f"{key}_checked", checked)


def _next_step(search: Search, cheapest: Solution) -> Iterator[Highlight]:
    if cheapest.margin is None or cheapest.price is None:
        return
    threshold = cheapest.margin + _NOTICEABLY_MORE_MARGIN
    step = best_by(search, Ranking("price", above_margin=threshold))
    if step and step.price is not None and (step.margin is None or step.margin > threshold):
        extra = Money(step.price - cheapest.price, step.currency)
        remark = Message("summary.step", extra=extra, margin=step.margin, before=cheapest.margin)
        yield Highlight(
            "next_step", step, Message("summary.unverified_step", about=remark) if step.unverified else remark
        )
