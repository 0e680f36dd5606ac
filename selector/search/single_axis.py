"""Every valid configuration of a single axis, and why the other axes are out."""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import Any

from selector.application.duty import Duty
from selector.catalog.axes import Axis
from selector.catalog.records import Variant
from selector.lazy import cached_property
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Evaluator, Setup, Verdict
from selector.search.candidates import Candidate
from selector.search.domains import domains_for, strokes_to_try
from selector.search.interface import Rejection
from selector.search.needs import needs_of, total_mass_kg, total_price
from selector.search.ranking import Ranking, Score
from selector.search.solver import closest, solve


def axis_to_explain(variant: Variant, duty: Duty) -> Axis:
    """Made to measure, and with shock absorbers only if they are asked for."""
    options = strokes_to_try(variant, duty, None)
    return options[-1 if duty.application.shock_absorber else 0][0]


class AxisSearch:
    def __init__(self, setup: Setup, duty: Duty) -> None:
        self._setup, self._duty = setup, duty
        self._evaluator = Evaluator(setup, duty)
        self._variants = [variant for variant in setup.catalogue.axes if variant.drive != "none"]

    def _solutions(self) -> Iterator[list[Parts]]:
        """For each axis that has any."""
        for variant in self._variants:
            for strokes in strokes_to_try(variant, self._duty, self._setup.prices):
                domains = domains_for(strokes[0], self._duty, self._setup.catalogue)
                if found := next(filter(None, (solve(self._evaluator, axis, domains) for axis in strokes)), None):
                    yield found

    @cached_property
    def by_axis(self) -> list[list[Parts]]:
        return list(self._solutions())

    @property
    def total(self) -> int:
        return sum(map(len, self.by_axis))

    def any(self) -> bool:
        return next(self._solutions(), None) is not None

    def _bound(self, parts: Parts, ranking: Ranking) -> Score:
        """No configuration of this axis ranks better: further parts only add cost, checks and doubts."""
        evaluator, needs = self._evaluator, needs_of(Parts(parts.axis), self._duty)
        own = Verdict.of_all(
            evaluator.verdict(each, parts) for each in evaluator.groups_of(parts) if len(each.slots) == 1
        )
        margins = [-math.inf] if ranking.by == "fit" else own.margins
        price = total_price(needs, self._setup.prices)
        return Score(price, total_mass_kg(needs), margins, own.unverified, own.doubtful, own.ranks_last)

    def ranked(self, ranking: Ranking, *, every: bool = False) -> Iterator[Candidate]:
        """An axis's configurations are scored only once its bound comes up, so the first few cost little."""
        serial, seen = count(), set()
        queue: list[tuple[Any, list[str], int, Any]] = [
            (ranking.key(self._bound(found[0], ranking)), [], next(serial), found) for found in self.by_axis
        ]
        heapq.heapify(queue)
        while queue:
            *_, entry = heapq.heappop(queue)
            if isinstance(entry, list):
                for each in (Candidate(self._evaluator, parts) for parts in entry):
                    heapq.heappush(queue, (ranking.key(each.score), each.codes, next(serial), each))
            elif every or entry.identity not in seen:
                seen.add(entry.identity)
                yield entry

    def containing(self, codes: set[str], ranking: Ranking) -> Iterator[Candidate]:
        return (each for each in self.ranked(ranking, every=True) if codes.issubset(each.codes))

    def rejections(self) -> list[Rejection]:
        accepted = {found[0].axis.variant for found in self.by_axis}
        return [self._rejection(variant) for variant in self._variants if variant not in accepted]

    def _rejection(self, variant: Variant) -> Rejection:
        axis = axis_to_explain(variant, self._duty)
        domains = domains_for(axis, self._duty, self._setup.catalogue)
        return Rejection.of(Candidate(self._evaluator, closest(self._evaluator, Parts(axis), domains)), domains)
