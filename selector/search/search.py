"""What a search answers, whether it is for one axis or for a system."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.loads.parts import Parts
from selector.runtime.lazy import cached_property
from selector.search.best_first import BestFirst
from selector.search.candidates import Contender
from selector.search.counting import count_in_steps
from selector.search.ranking import Ranking
from selector.search.rejections import Rejection
from selector.search.scores import Costs
from selector.search.structure import Mechanism, Structure
from selector.search.tree import Branch, Choice, Tree, Wanted

_QUICK_EFFORT, _QUICK_BRANCHES = 1000, 2000
_ENOUGH_TO_KNOW = 250_000
"""Whether there are more than this many changes nothing for a reader."""


class Count(NamedTuple):
    number: int
    is_exact: bool
    """Otherwise there are at least so many."""


class Search:
    def __init__(self, structure: Structure) -> None:
        self._structure, self._tree, self._costs = structure, Tree(structure), Costs(structure)
        self._orders: dict[Ranking, BestFirst] = {}

    @cached_property
    def example(self) -> dict[str, Parts] | None:
        """The parts of any one machine that complies, by role."""
        branch = next(self._tree.complying(), None)
        return {each.mechanism.role: each.first_parts for each in branch} if branch else None

    @property
    def complies(self) -> bool:
        return self.example is not None

    @cached_property
    def total(self) -> int:
        return sum(step.found for step in count_in_steps(self._tree)) if self.complies else 0

    @cached_property
    def count(self) -> Count:
        """As far as it is quickly had. That goes by the work done and not by the clock, so it is always the same."""
        if self._tree.depth == 1 or not self.complies:
            return Count(self.total, True)
        found, effort = 0, 0.0
        for step in count_in_steps(self._tree):
            found, effort = found + step.found, effort + step.effort
            if effort > _QUICK_EFFORT or found > _ENOUGH_TO_KNOW:
                return Count(max(found, 1), False)
        self.total = found
        return Count(found, True)

    def rejections(self) -> list[Rejection]:
        return self._structure.rejections()

    def _contenders(self, ranking: Ranking, wanted: Wanted) -> Iterator[Contender]:
        if ranking not in self._orders:
            self._orders[ranking] = BestFirst(self._tree, self._costs, ranking)
        return self._orders[ranking].contenders(wanted)

    def ranked(self, ranking: Ranking, *, every: bool = False) -> Iterator[Contender]:
        """Best first. Unless `every`, each axis or set of axes comes once."""
        seen: set[object] = set()

        def is_new(branch: Branch) -> bool:
            return not seen or tuple([each.mechanism.parts.axis.variant for each in reversed(branch)]) not in seen

        for contender in self._contenders(ranking, is_new):
            if not every:
                seen.add(contender.identity)
            yield contender

    def quickly_ranked(self, ranking: Ranking) -> Iterator[Contender]:
        """The first, and those after it that are quickly had. Telling hundreds of like drives apart takes long."""
        most: int | None = None
        for contender in self.ranked(ranking):
            yield contender
            opened = self._orders[ranking].branches_opened
            most = most or opened + _QUICK_BRANCHES
            if self._tree.depth > 1 and opened > most:
                return

    def containing(self, codes: set[str], ranking: Ranking) -> Iterator[Contender]:
        """Those that have all these codes in their bill, best first."""
        structure = self._structure
        by_mechanism: dict[Mechanism, list[tuple[str, str, int]]] = {}

        def had_by(choice: Choice) -> set[str]:
            mechanism, builds = choice.mechanism, choice.mechanism.builds
            if mechanism not in by_mechanism:
                parts = ((slot, place, part) for slot in builds.parts for place, part in enumerate(builds.parts[slot]))
                by_mechanism[mechanism] = [
                    (part.code, slot, place) for slot, place, part in parts if part.code in codes
                ]
            found = {
                code
                for code, slot, place in by_mechanism[mechanism]
                if np.any(builds.columns[slot][choice.rows] == place)
            }
            return found | {part.code for part in mechanism.parts if part}

        in_role = [
            set().union(*(had_by(Choice(each, each.rows)) for each in structure.mechanisms(role)))
            for role in structure.roles
        ]

        def can_have(branch: Branch) -> bool:
            return not codes.difference(*map(had_by, branch), *in_role[len(branch) :])

        return self._contenders(ranking, can_have)
