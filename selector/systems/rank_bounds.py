"""The best rank that any system from a base and a set of uppers could have."""

from decimal import Decimal
from functools import reduce

from selector.application.system import SystemDuty
from selector.catalog.axes import Orderable
from selector.catalog.prices import PriceList
from selector.catalog.records import Accessory
from selector.search.candidates import Candidate
from selector.search.needs import sum_known, total_mass_kg
from selector.search.ranking import Ranking, Score
from selector.systems.upper_sets import Base, UpperSet

_NOTHING = Score(Decimal(0), 0, [])
_ROUNDING_KG = 1e-9


class LeastCosts:
    """The least price and mass that an axis adds to a bill, in which it may share lines with the other axes."""

    def __init__(self, system: SystemDuty, prices: PriceList | None) -> None:
        self._prices = prices
        stated = [duty.application for duty in system.duties.values()]
        self._most_accessories = 2 * sum(
            max(each.sensors or 1, each.centring_rings or 1, each.slot_nuts.pieces if each.slot_nuts else 1)
            for each in stated
        )
        self._lines: dict[tuple[Orderable, int], Decimal | None] = {}
        self._axes: dict[object, Score] = {}

    def of(self, candidate: Candidate) -> Score:
        """With no word on margins, which costs nothing to work out, and bounds any."""
        score = self._axes.get(key := (id(candidate.evaluator.duty), candidate.chosen))
        if score is None:
            price = sum_known(map(self._line, candidate.needs))
            score = self._axes[key] = Score(price, total_mass_kg(candidate.needs) - _ROUNDING_KG, [])
        return score

    def _line(self, need: tuple[Orderable, int]) -> Decimal | None:
        if need not in self._lines:
            part, quantity = need
            shared = self._most_accessories if isinstance(part, Accessory) else 3
            self._lines[need] = self._prices.least_share(part, quantity, quantity + shared) if self._prices else None
        return self._lines[need]


class Bounds:
    def __init__(self, ranking: Ranking, costs: LeastCosts) -> None:
        self._ranking, self._costs = ranking, costs
        self._of_uppers: dict[UpperSet, Score] = {}

    def of(self, base: Base, uppers: UpperSet) -> Score:
        builds = base.passing(uppers)
        own = self._ranking.best_of([self._score(each) for each in builds])
        if self._ranking.by == "fit":  # the tightest margins come with the heaviest load
            heavy = self._ranking.best_of([self._score(each) for each in base.under_heaviest(uppers, builds)])
            own = own._replace(margins=heavy.margins)
        return own.plus(self._best_upper(uppers))

    def _best_upper(self, uppers: UpperSet) -> Score:
        if uppers not in self._of_uppers:
            scores = [reduce(Score.plus, map(self._score, upper.axes.values()), _NOTHING) for upper in uppers.uppers]
            self._of_uppers[uppers] = self._ranking.best_of(scores)
        return self._of_uppers[uppers]

    def _score(self, candidate: Candidate) -> Score:
        least, verdict = self._costs.of(candidate), candidate.verdict
        return Score(
            least.price, least.mass_kg, verdict.margins, verdict.unverified, verdict.doubtful, verdict.ranks_last
        )
