"""The scores of a mechanism's builds, from their tally. As part of a machine, none can rank better than this."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from selector.application.duty import Duty
from selector.catalog.model.axes import Orderable
from selector.loads.builds import Builds
from selector.mechanics.numbers import Array, Indices, Numbers, smaller
from selector.rulebook.tallies import Margin, Tally
from selector.search.needs import packs_needed, pieces_needed
from selector.search.ranking import Front, Ranking, Score, comparable
from selector.search.structure import Mechanism, Structure
from selector.search.tree import Choice


class Costs:
    """The least that each build adds to a bill, in cents and in kg. A missing price is not a number."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._of_builds: dict[object, Array] = {}
        self._of_mechanisms: dict[Mechanism, tuple[Array, Array]] = {}

    def of(self, choice: Choice) -> Array:
        mechanism = choice.mechanism
        if mechanism not in self._of_mechanisms:
            duty, builds = mechanism.evaluator.duty, mechanism.builds
            pieces = pieces_needed(mechanism.parts, duty)
            own = [
                self._line(part, count, duty)
                for slot, count in pieces.items()
                if (part := getattr(mechanism.parts, slot))
            ]
            if (key := (mechanism.role, builds, *pieces.values())) not in self._of_builds:
                self._of_builds[key] = self._columns(builds, pieces, duty)
            self._of_mechanisms[mechanism] = (
                np.array([[sum(each)] for each in zip(*own, strict=True)]),
                self._of_builds[key],
            )
        shared, by_build = self._of_mechanisms[mechanism]
        return shared + by_build[:, choice.rows]

    def _columns(self, builds: Builds, pieces: dict[str, int], duty: Duty) -> Array:
        total = np.zeros((2, builds.count))
        for slot, column in builds.columns.items():
            total += np.array([self._line(part, pieces[slot], duty) for part in builds.parts[slot]]).T[:, column]
        return total

    def _line(self, part: Orderable, pieces: int, duty: Duty) -> tuple[float, float]:
        packs, prices = packs_needed(part, pieces, duty), self._structure.setup.prices
        price = prices.cost_lower_bound(part, packs, packs + self._structure.shared_packs(part)) if prices else None
        return math.nan if price is None else float(price * 100), (part.mass_kg or 0) * packs


class Scores:
    """Of a choice's builds, by their places in it."""

    def __init__(self, choice: Choice, tally: Tally, costs: Costs, ranking: Ranking) -> None:
        rows, self._ranking = choice.rows, ranking
        self._cents, self._masses_kg = costs.of(choice)
        flags = (tally.unverified, tally.doubtful, tally.ranks_last)
        self._flags: list[Any] = [
            each if not isinstance(each, np.ndarray) else each[rows] if len(each) > 1 else bool(each[0])
            for each in flags
        ]
        counted = list(_reserves(tally, choice.mechanism.evaluator.duty) if ranking.loads_only else tally.margins)
        self._shared_margins = [comparable(each.value) for each in counted if each.places is None]
        own = [
            margins[places[rows]] if len(margins) > 1 else margins.repeat(len(rows))
            for margins, places, _ in counted
            if places is not None
        ]
        self._margins: Array = np.sort(comparable(np.array(own).reshape(len(own), len(rows))), axis=0)

    def at(self, place: int) -> Score:
        cents, own = self._cents.item(place), [each for each in self._margins[:, place].tolist() if each < math.inf]
        unverified, doubtful, ranks_last = (
            each if isinstance(each, bool) else each.item(place) for each in self._flags
        )
        price = None if math.isnan(cents) else Decimal(round(cents)) / 100
        return Score(
            price, self._masses_kg.item(place), sorted(self._shared_margins + own), unverified, doubtful, ranks_last
        )

    def best_places(self, *, by_price: bool) -> list[int]:
        """Of each tier, as `Ranking.front` finds it among single scores."""
        count, ranking = len(self._cents), self._ranking
        if count == 1:
            return [0]
        least: Numbers = min(self._shared_margins, default=math.inf)
        least = smaller(least, self._margins[0]) if len(self._margins) and ranking.above_margin is not None else least
        is_unpriced: Any = by_price and np.isnan(self._cents)
        kinds = ranking.tier(Score(None, 0, [], *self._flags), least, is_unpriced) + self._flags[0]
        masses = self._masses_kg.round(7)
        costs = [np.where(is_unpriced, 0, self._cents)] if by_price else [masses] if ranking.by == "mass" else []
        columns = [*costs, *(self._margins if ranking.by == "fit" else -self._margins), masses]
        if not isinstance(kinds, np.ndarray):
            return [_least(np.arange(count), columns)]
        return [_least(np.flatnonzero(kinds == kind), columns) for kind in set(kinds.tolist())]

    def front(self, *, is_alone: bool) -> Front:
        by_price = self._ranking.by == "price"
        front = [self.at(each) for each in self.best_places(by_price=by_price)]
        if by_price and not is_alone:  # beside an axis with no price, its own price decides nothing
            front += [self.at(each)._replace(price=None) for each in self.best_places(by_price=False)]
        return front


def _reserves(tally: Tally, duty: Duty) -> Iterator[Margin]:
    """Yield the margins as the recommendation counts them."""
    for margin in tally.margins:
        if margin.rule is None:
            yield margin
        elif not margin.rule.is_commanded:
            yield margin._replace(value=margin.rule.reserve(margin.value, duty))


def _least(places: Indices, columns: list[Array]) -> int:
    for column in columns:
        if len(places) == 1:
            break
        values = column[places]
        places = places[values == values.min()]
    return int(places[0])
