"""The search for one job, which answers all questions about its machines: whether any complies, how many, and which."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.catalog.model.variants import Variant
from selector.loads.parts import Parts
from selector.runtime.lazy import cached_property
from selector.search.axis_candidates import AxisCandidate
from selector.search.best_first import BestFirstSearch
from selector.search.candidates import Candidate
from selector.search.counting import count_in_steps
from selector.search.ranking import Ranking
from selector.search.rejections import Rejection, RejectionFinder
from selector.search.scores import Scorer
from selector.search.space import SearchSpace
from selector.search.tree import AxisChoice, Branch, SearchTree

# Limits on quick answers go by the work done and not by the clock, so that they always give the same result.
_QUICK_COUNT_EFFORT = 1000
_QUICK_RANKING_NODES = 2000
_FLOATS_IN_AN_ORDINARY_LOAD_CASE = 50_000
_QUICK_COUNT_LIMIT = 250_000
"""Whether there are more machines than this changes nothing for a reader."""


class Count(NamedTuple):
    """A number of machines that comply."""

    number: int
    is_exact: bool
    """If this is false, there are at least that many."""


class Search:
    """One search space with all that has been learnt about it. Every ranking reuses the same verdicts and scores."""

    def __init__(self, space: SearchSpace) -> None:
        self.setup = space.machine.setup
        self.job = space.machine.job
        self._space = space
        self._tree = SearchTree(space)
        self._scorer = Scorer(space)
        self._by_ranking: dict[Ranking, BestFirstSearch] = {}

    @cached_property
    def example(self) -> dict[str, Parts] | None:
        """The parts of any one machine that complies, by role, or None if none does."""
        branch = next(self._tree.complying_branches(), None)
        return {choice.candidate.role: choice.first_parts for choice in branch} if branch else None

    @property
    def complies(self) -> bool:
        """Whether any machine complies."""
        return self.example is not None

    @cached_property
    def total(self) -> int:
        """The exact number of machines that comply. For a system, counting can take minutes."""
        return sum(progress.found for progress in count_in_steps(self._tree)) if self.complies else 0

    @cached_property
    def count(self) -> Count:
        """The number of machines that comply, as far as it can be counted quickly."""
        if self._tree.depth == 1 or not self.complies:
            return Count(self.total, True)
        found = 0
        effort = 0.0
        for progress in count_in_steps(self._tree):
            found += progress.found
            effort += progress.effort
            if effort > _QUICK_COUNT_EFFORT or found > _QUICK_COUNT_LIMIT:
                return Count(max(found, 1), False)
        self.total = found
        return Count(found, True)

    def rejections(self) -> list[Rejection]:
        """List the axes that are in no machine, each with its reasons."""
        return RejectionFinder(self._space, self._scorer).rejections()

    def _best_first(self, ranking: Ranking) -> BestFirstSearch:
        """Return the search for a ranking, which keeps its bounds from one walk to the next."""
        if ranking not in self._by_ranking:
            self._by_ranking[ranking] = BestFirstSearch(self._tree, self._scorer, ranking)
        return self._by_ranking[ranking]

    def ranked(self, ranking: Ranking, *, every: bool = False) -> Iterator[Candidate]:
        """Yield the machines that comply, best first. Unless `every`, each set of variants comes only in its best."""
        seen: set[tuple[Variant, ...]] = set()

        def is_new(branch: Branch) -> bool:
            return not seen or tuple([choice.candidate.parts.axis.variant for choice in reversed(branch)]) not in seen

        for candidate in self._best_first(ranking).machines(is_new):
            if not every:
                seen.add(candidate.identity)
            yield candidate

    def quickly_ranked(self, ranking: Ranking) -> Iterator[Candidate]:
        """Yield the best machine, and those after it that are quickly found. Telling like drives apart takes long."""
        best_first = self._best_first(ranking)
        floats = self._space.machine.floats_per_load_case(self._space.roles[-1], 0)
        budget = _QUICK_RANKING_NODES / max(1, floats / _FLOATS_IN_AN_ORDINARY_LOAD_CASE)
        limit: float | None = None
        for candidate in self.ranked(ranking):
            yield candidate
            limit = limit or best_first.nodes_expanded + budget
            if self._tree.depth > 1 and best_first.nodes_expanded > limit:
                return

    def containing(self, codes: set[str], ranking: Ranking) -> Iterator[Candidate]:
        """Yield the machines that have all these order codes in their bill, best first."""
        wanted_in_table: dict[AxisCandidate, list[tuple[str, str, int]]] = {}

        def codes_in(choice: AxisChoice) -> set[str]:
            candidate, rows = choice
            table = candidate.table
            if candidate not in wanted_in_table:
                wanted_in_table[candidate] = [
                    (part.code, slot, index)
                    for slot, parts in table.domains.items()
                    for index, part in enumerate(parts)
                    if part.code in codes
                ]
            wanted = wanted_in_table[candidate]
            in_rows = {code for code, slot, index in wanted if np.any(table.columns[slot][rows] == index)}
            return in_rows | {part.code for part in candidate.parts if part}

        codes_by_level = [
            {code for found in self._space.candidates(role) for code in codes_in(AxisChoice(found, found.rows))}
            for role in self._space.roles
        ]

        def can_have_all(branch: Branch) -> bool:
            return not codes.difference(*map(codes_in, branch), *codes_by_level[len(branch) :])

        return self._best_first(ranking).machines(can_have_all)
