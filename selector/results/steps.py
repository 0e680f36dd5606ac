"""The steps worth paying for: from the cheapest configuration up, each next one that is clearly safer."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import islice

from selector.i18n.text import MAX_MARGIN_SHOWN
from selector.results.configurations import Solution, System, finished
from selector.search.ranking import Rank, Ranking, comparable
from selector.search.search import Search

MOST_STEPS = 6
MORE_MARGIN = 0.2
_MOST_AXES_TRIED, _MOST_SYSTEMS_TRIED = 100, 8
"""In looking for one that ends some doubts and not all."""


def doubts_of(solution: Solution) -> set[str]:
    return {point.rule for point in solution.open_points if point.bars_recommending}


class Staircase:
    """Of a search in which something complies."""

    def __init__(self, search: Search, rank: Rank, best_by: Callable[[Ranking], Solution]) -> None:
        self._search, self._rank, self._best_by = search, rank, best_by

    def steps(self, recommended: Solution | None) -> list[Solution]:
        steps = [self._best_by(Ranking(self._rank))]
        while len(steps) < MOST_STEPS:
            is_due = recommended is not None and all(each.codes != recommended.codes for each in steps)
            if recommended and is_due and len(steps) == MOST_STEPS - 1:
                return [*steps, recommended]
            # Of two that cost the same, the recommended one comes first here, and so is taken.
            step = self._next(steps, [recommended] if recommended and is_due else [])
            if step is None:
                break
            steps.append(step)
        return steps

    def _cost(self, solution: Solution) -> Decimal | float:
        if self._rank == "mass":
            return round(solution.mass_kg, 7)
        return math.inf if solution.price is None else solution.price

    def _next(self, steps: list[Solution], due: list[Solution]) -> Solution | None:
        last = steps[-1]

        def is_above(solution: Solution) -> bool:
            is_new = all(solution.codes != each.codes for each in steps)
            return is_new and self._cost(last) <= self._cost(solution) < math.inf

        found = [*due, *filter(is_above, self._with_more_margin(steps))]
        if doubts := doubts_of(last):
            certain = self._best_by(Ranking(self._rank, certain_first=True))
            found += [certain] if is_above(certain) and not doubts_of(certain) else []
            limit = min(map(self._cost, found), default=math.inf)
            fewer = (each for each in self._cheaper_than(limit, last) if is_above(each) and doubts_of(each) < doubts)
            found += islice(fewer, 1)
        return min(found, key=self._cost, default=None)

    def _with_more_margin(self, steps: list[Solution]) -> Iterator[Solution]:
        most = max(map(_margin, steps))
        if most <= MAX_MARGIN_SHOWN:
            best = self._best_by(Ranking(self._rank, above_margin=most + MORE_MARGIN))
            if comparable(_margin(best)) >= comparable(most + MORE_MARGIN):
                yield best

    def _cheaper_than(self, limit: Decimal | float, last: Solution) -> Iterator[Solution]:
        """Systems come in thousands that differ by a clamp, so each set of axes is tried once."""
        is_system = isinstance(last, System)
        ranked = self._search.ranked(Ranking(self._rank), every=not is_system)
        for solution in map(finished, islice(ranked, _MOST_SYSTEMS_TRIED if is_system else _MOST_AXES_TRIED)):
            if self._cost(solution) >= limit:
                return
            yield solution


def _margin(solution: Solution) -> float:
    return math.inf if solution.margin is None else solution.margin
