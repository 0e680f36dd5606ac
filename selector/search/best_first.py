"""Machines in the order of a ranking. Each branch waits under the best rank that it could hold, until that comes up."""

import heapq
import math
from collections.abc import Iterator
from decimal import Decimal
from functools import reduce
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from selector.loads.burdens import HEAVY
from selector.rulebook.tallies import Margin, Tally
from selector.runtime.deadline import stop_if_overdue
from selector.search.candidates import Contender
from selector.search.ranking import Front, Ranking, Score
from selector.search.scores import Costs, Scores
from selector.search.structure import Mechanism
from selector.search.tree import Branch, Choice, Tree, Wanted, is_exact, with_rows

_MOST_AT_ONCE = 32
"""Of more builds than this, only the best are taken out of a branch."""
_NOTHING = Score(Decimal(0), 0, [])


class _Waiting(NamedTuple):
    branch: Branch
    fronts: tuple[Front, ...]
    """Of its upper levels, as far as they have been judged."""


class BestFirst:
    def __init__(self, tree: Tree, costs: Costs, ranking: Ranking) -> None:
        self._tree, self._costs, self._ranking = tree, costs, ranking
        self._outlooks: dict[Mechanism, Front] = {}
        self._floors: dict[int, Front] = {}
        self.branches_opened = 0

    def contenders(self, wanted: Wanted) -> Iterator[Contender]:
        """`wanted` is asked as late as can be, so it may go by what has been found."""
        # A branch has no codes, and so goes before a machine of the same rank: it may hold one with smaller codes.
        serial, queue = count(), list[tuple[Any, ...]]()
        found: Iterator[tuple[Any, _Waiting]] = self._extended(_Waiting((), ()), wanted)
        while True:
            for key, each in found:
                heapq.heappush(queue, (key, [], -next(serial), each, None))
            if not queue:
                return
            stop_if_overdue()
            key, _, _, waiting, contender = heapq.heappop(queue)
            found = iter(())
            if not wanted(waiting.branch):
                continue
            if contender:
                yield contender
            elif self._is_one_machine(waiting):
                stack, chosen = zip(*((each.mechanism, each.first_parts) for each in waiting.branch), strict=True)
                contender = self._tree.structure.contender(stack, chosen)
                key = self._ranking.key(contender.score(self._ranking))
                heapq.heappush(queue, (key, contender.codes, next(serial), waiting, contender))
            else:
                found = self._opened(waiting, key, wanted)

    def _is_one_machine(self, waiting: _Waiting) -> bool:
        return len(waiting.fronts) == self._tree.depth and all(len(each.rows) == 1 for each in waiting.branch)

    def _opened(self, waiting: _Waiting, key: Any, wanted: Wanted) -> Iterator[tuple[Any, _Waiting]]:
        branch, fronts = waiting
        self.branches_opened += 1
        if len(fronts) < len(branch):
            yield from self._judged(waiting)
        elif len(branch) < self._tree.depth:
            yield from self._extended(waiting, wanted)
        elif halves := self._tree.halved(branch):
            yield from ((key, _Waiting(each, fronts[: halves[0]])) for each in halves[1])
        else:
            yield from self._singled_out(waiting)

    def _judged(self, waiting: _Waiting) -> Iterator[tuple[Any, _Waiting]]:
        start = len(waiting.fronts)
        if narrowed := self._tree.narrowed(waiting.branch, start):
            branch, tallies = narrowed
            judged = (self._loaded_front(branch[: level + 1], each) for level, each in enumerate(tallies, start))
            fronts = (*waiting.fronts, *judged)
            yield from self._ranked(_Waiting(branch, fronts), *fronts, self._floor(branch))

    def _extended(self, waiting: _Waiting, wanted: Wanted) -> Iterator[tuple[Any, _Waiting]]:
        above = reduce(self._ranking.together, waiting.fronts, [_NOTHING])
        for branch in filter(wanted, self._tree.extended(waiting.branch)):
            yield from self._ranked(_Waiting(branch, waiting.fronts), above, self._outlook(branch))

    def _singled_out(self, waiting: _Waiting) -> Iterator[tuple[Any, _Waiting]]:
        """All loads are known by now, so one axis's builds can be parted without judging any again."""
        branch, fronts = waiting
        level = next(level for level, each in enumerate(branch) if len(each.rows) > 1)
        rows, tally = branch[level].rows, self._tree.tally(branch[: level + 1])
        scores = Scores(branch[level], tally, self._costs, self._ranking)
        is_few = len(rows) <= _MOST_AT_ONCE
        places = range(len(rows)) if is_few else scores.best_places(by_price=self._ranking.by == "price")
        parted = [(rows[place : place + 1], [scores.at(place)]) for place in places]
        if len(places) < len(rows):
            rest = np.delete(rows, places)
            parted.append((rest, self._front(Choice(branch[level].mechanism, rest), tally)))
        for some, front in parted:
            each = (*fronts[:level], front, *fronts[level + 1 :])
            yield from self._ranked(_Waiting(with_rows(branch, level, some), each), *each)

    def _ranked(self, waiting: _Waiting, *fronts: Front) -> Iterator[tuple[Any, _Waiting]]:
        *others, last = fronts
        above = reduce(self._ranking.together, others) if others else [_NOTHING]
        if keys := [self._ranking.key(one.plus(other)) for one in above for other in last]:
            yield min(keys), waiting

    def _front(self, choice: Choice, tally: Tally) -> Front:
        return Scores(choice, tally, self._costs, self._ranking).front(is_alone=self._tree.depth == 1)

    def _loaded_front(self, branch: Branch, tally: Tally) -> Front:
        if self._ranking.by == "fit" and not is_exact(branch):  # the tightest margins come with the heaviest load
            heavy = self._tree.tally(branch, HEAVY)
            if heavy.passes is False or not branch[-1].mechanism.can_be_bounded:
                return self._front(branch[-1], _of_any_margin(tally))
            tally = tally._replace(margins=heavy.margins)
        return self._front(branch[-1], tally)

    def _outlook(self, branch: Branch) -> Front:
        """Of its last mechanism and all beneath it, before any load is known."""
        mechanism = branch[-1].mechanism
        if mechanism not in self._outlooks:
            tally = _of_any_margin(mechanism.unloaded) if self._ranking.by == "fit" else mechanism.unloaded
            self._outlooks[mechanism] = self._ranking.together(self._front(branch[-1], tally), self._floor(branch))
        return self._outlooks[mechanism]

    def _floor(self, branch: Branch) -> Front:
        """Of all that can stand beneath its last mechanism. Axes of one size share their list of those."""
        if len(branch) == self._tree.depth:
            return [_NOTHING]
        key = id(self._tree.structure.carriers(branch[-1].mechanism))
        if key not in self._floors:
            outlooks = map(self._outlook, self._tree.extended(branch))
            self._floors[key] = self._ranking.front(score for each in outlooks for score in each)
        return self._floors[key]


def _of_any_margin(tally: Tally) -> Tally:
    return tally._replace(margins=(Margin(-math.inf, None),))
