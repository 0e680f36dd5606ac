"""The solutions of one search in any ranking, remembered so that no piece of advice repeats another's work."""

from collections.abc import Iterator
from itertools import count

from selector.loads.parts import Parts
from selector.results.configurations import Solution, make_solution
from selector.search.candidates import Candidate
from selector.search.ranking import Ranking
from selector.search.search import Search


class RankedSolutions:
    """Walks one search, and keeps each walk and each finished solution for as long as the selection lives."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.setup = search.setup
        self.job = search.job
        self._walks: dict[tuple[Ranking, bool], tuple[list[Solution], Iterator[Candidate]]] = {}
        self._finished: dict[tuple[Parts, ...], Solution] = {}

    def finish(self, candidate: Candidate) -> Solution:
        """Return a machine's finished record, which is the same object in whichever ranking it is found."""
        key = tuple(candidate.parts_by_role.values())
        if key not in self._finished:
            self._finished[key] = make_solution(candidate)
        return self._finished[key]

    def ranked(self, ranking: Ranking, *, every: bool = False) -> Iterator[Solution]:
        """Yield solutions as `Search.ranked` does. All that are taken stay in memory, so take few."""
        if (ranking, every) not in self._walks:
            self._walks[ranking, every] = [], self.search.ranked(ranking, every=every)
        found, walk = self._walks[ranking, every]
        for index in count():
            if index == len(found):
                candidate = next(walk, None)
                if candidate is None:
                    return
                found.append(self.finish(candidate))
            yield found[index]

    def best(self, ranking: Ranking) -> Solution:
        """Return the first solution in a ranking. Something must comply."""
        return next(self.ranked(ranking))
