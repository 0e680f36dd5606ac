"""Every valid configuration of a single axis, and why the other axes are out."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from selector.application.duty import Duty
from selector.catalog.axes import Axis
from selector.catalog.records import Variant
from selector.lazy import cached_property
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.candidates import Candidate
from selector.search.domains import domains_for, strokes_to_try
from selector.search.interface import Rejection
from selector.search.ranking import Ranking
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

    def _solutions(self) -> Iterator[Candidate]:
        for variant in self._variants:
            for strokes in strokes_to_try(variant, self._duty, self._setup.prices):
                domains = domains_for(strokes[0], self._duty, self._setup.catalogue)
                found = next(filter(None, (solve(self._evaluator, axis, domains) for axis in strokes)), [])
                yield from (Candidate(self._evaluator, parts) for parts in found)

    @cached_property
    def candidates(self) -> list[Candidate]:
        return list(self._solutions())

    @property
    def total(self) -> int:
        return len(self.candidates)

    def any(self) -> bool:
        return next(self._solutions(), None) is not None

    def ranked(self, ranking: Ranking, *, every: bool = False) -> Iterator[Candidate]:
        seen = set()
        keyed = sorted(((ranking.key(each.score), each) for each in self.candidates), key=itemgetter(0))
        for _, tied in groupby(keyed, key=itemgetter(0)):
            for candidate in sorted((each for _, each in tied), key=lambda each: each.codes):
                if every or candidate.identity not in seen:
                    seen.add(candidate.identity)
                    yield candidate

    def containing(self, codes: set[str], ranking: Ranking) -> Iterator[Candidate]:
        return (each for each in self.ranked(ranking, every=True) if codes.issubset(each.codes))

    def rejections(self) -> list[Rejection]:
        accepted = {candidate.identity for candidate in self.candidates}
        return [self._rejection(variant) for variant in self._variants if (variant,) not in accepted]

    def _rejection(self, variant: Variant) -> Rejection:
        axis = axis_to_explain(variant, self._duty)
        domains = domains_for(axis, self._duty, self._setup.catalogue)
        return Rejection.of(Candidate(self._evaluator, closest(self._evaluator, Parts(axis), domains)), domains)
