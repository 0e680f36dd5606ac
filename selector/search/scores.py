"""Scores the rows of an axis candidate from its verdict. As part of a machine, none can rank better than its score."""

import math
from collections.abc import Hashable
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from cachetools import FIFOCache

from selector.application.duty import Duty
from selector.catalog.model.axes import Orderable
from selector.loads.combinations import CombinationTable
from selector.mechanics.arrays import Bools, FloatArray, Floats, IndexArray
from selector.rulebook.verdicts import Verdict
from selector.search.axis_candidates import AxisCandidate
from selector.search.part_counts import packs_needed, pieces_needed
from selector.search.ranking import ParetoSet, Rank, Ranking, Score, round_margin
from selector.search.space import SearchSpace
from selector.search.tree import AxisChoice

_MAX_CACHED_ROWS = 20_000


class ScoreTable:
    """The scores of some rows of an axis candidate, as arrays. An index is a position among those rows."""

    def __init__(self, choice: AxisChoice, verdict: Verdict, costs: FloatArray, *, loads_only: bool) -> None:
        """Take the `costs` in the shape (2, rows): the price in cents, which is NaN if unknown, and the mass in kg."""
        rows = choice.rows
        self.count = len(rows)
        self.verdict = verdict
        self._cents, self._masses_kg = costs
        self._flags = [_at_rows(flag, rows) for flag in (verdict.unverified, verdict.doubtful, verdict.ranks_last)]
        self._common_margins: list[float] = []
        by_row = []
        margins = verdict.reserves(choice.candidate.evaluator.duty) if loads_only else verdict.margins
        for value, _, row_map in margins:
            if not isinstance(value, np.ndarray):
                self._common_margins.append(round_margin(value))
            elif row_map is not None:
                by_row.append(value[row_map[rows]] if len(value) > 1 else value.repeat(len(rows)))
        self._margins: FloatArray = np.sort(round_margin(np.array(by_row).reshape(len(by_row), len(rows))), axis=0)
        """The margins that differ from row to row, in the shape (rules, rows), with each row's smallest first."""
        self._scores: dict[int, Score] = {}
        self._best: dict[Hashable, list[int]] = {}

    def score(self, index: int) -> Score:
        """Return the score of the row at this index."""
        if index not in self._scores:
            price = _price_from_cents(self._cents.item(index))
            own_margins = [margin for margin in self._margins[:, index].tolist() if margin < math.inf]
            flags = [flag if isinstance(flag, bool) else bool(flag[index]) for flag in self._flags]
            margins = sorted(self._common_margins + own_margins)
            self._scores[index] = Score(price, self._masses_kg.item(index), margins, *flags)
        return self._scores[index]

    def best_indices(self, ranking: Ranking, *, with_prices: bool = True) -> list[int]:
        """Return the best row of each tier, as `Ranking.pareto_set` would. Prices can be left out of account."""
        if self.count == 1:
            return [0]
        by_price = ranking.by == "price" and with_prices
        least_margin: Floats = min(self._common_margins, default=math.inf)
        if len(self._margins) and ranking.above_margin is not None:
            least_margin = np.minimum(least_margin, self._margins[0])
        unverified, doubtful, ranks_last = self._flags
        is_unpriced = by_price and np.isnan(self._cents)
        kinds = ranking.tier(unverified, doubtful, ranks_last, least_margin, is_unpriced) + unverified
        if isinstance(kinds, np.ndarray) and len(distinct := set(kinds.tolist())) > 1:
            return [self._best_among(np.flatnonzero(kinds == kind), ranking.by, by_price) for kind in distinct]
        key = (ranking.by, by_price)
        if key not in self._best:  # most rankings have all rows in one tier
            self._best[key] = [self._best_among(np.arange(self.count), *key)]
        return self._best[key]

    def _best_among(self, indices: IndexArray, rank: Rank, by_price: bool) -> int:
        """Return the first of these rows of one tier that is best by cost, then by margins, and then by mass."""
        masses = self._masses_kg.round(7)
        criteria = [*(self._margins if rank == "fit" else -self._margins), masses]
        if by_price or rank == "mass":
            criteria.insert(0, np.fmax(self._cents, 0) if by_price else masses)
        for criterion in criteria:
            if len(indices) == 1:
                break
            values = criterion[indices]
            indices = indices[values == values.min()]
        return int(indices[0])

    def pareto_set(self, ranking: Ranking, *, is_whole_machine: bool) -> ParetoSet:
        """Return the scores that can be part of the best machine under a ranking."""
        scores = [self.score(index) for index in self.best_indices(ranking)]
        if ranking.by == "price" and not is_whole_machine:  # beside an axis with no price, its own decides nothing
            unpriced = self.best_indices(ranking, with_prices=False)
            scores += [self.score(index)._replace(price=None) for index in unpriced]
        return scores


def _price_from_cents(cents: float) -> Decimal | None:
    """Convert cents to a price. NaN stands for an unknown price, and gives None."""
    return None if math.isnan(cents) else Decimal(round(cents)) / 100


def _at_rows(flag: Bools, rows: IndexArray) -> Bools:
    """Take a verdict's flag for these rows. One that is the same for all stays a plain bool."""
    if not isinstance(flag, np.ndarray):
        return flag
    return flag[rows] if len(flag) > 1 else bool(flag[0])


def best_score_of(candidate: AxisCandidate, verdict: Verdict, ranking: Ranking) -> Score:
    """Turn a verdict into a score, without price or mass, that none of the candidate's rows beats.

    It has each rule's best margin in any row, and is doubtful or unverified only if every row is.
    """
    margins = verdict.reserves(candidate.evaluator.duty) if ranking.loads_only else verdict.margins
    best_margins = [value.max().item() if isinstance(value, np.ndarray) else value for value, _, _ in margins]
    flags = (_at_rows(flag, candidate.rows) for flag in (verdict.unverified, verdict.doubtful, verdict.ranks_last))
    return Score(
        Decimal(0),
        0,
        sorted([round_margin(margin) for margin in best_margins if margin < math.inf]),
        *[flag if isinstance(flag, bool) else bool(flag.all()) for flag in flags],
    )


class _Costs(NamedTuple):
    """Price in cents and mass in kg: of a candidate's own parts in the shape (2, 1), and of its rows in (2, rows)."""

    own: FloatArray
    by_row: FloatArray


class Scorer:
    """Makes score tables, and keeps them for all rankings of one selection."""

    def __init__(self, space: SearchSpace) -> None:
        self._space = space
        self._row_costs: dict[Hashable, FloatArray] = {}
        self._costs: dict[AxisCandidate, _Costs] = {}
        self._optimistic: dict[tuple[AxisCandidate, bool], Score] = {}
        self._tables: FIFOCache[Hashable, ScoreTable] = FIFOCache(
            _MAX_CACHED_ROWS, lambda table: min(table.count + 30, _MAX_CACHED_ROWS)
        )

    def table(self, choice: AxisChoice, verdict: Verdict, ranking: Ranking) -> ScoreTable:
        """Return the scores of a choice's rows under this verdict, with the margins that the ranking counts."""
        # The table holds the verdict, so no other can have its id while the entry lasts.
        key = (choice.candidate, choice.rows.tobytes(), id(verdict), ranking.loads_only)
        table = self._tables.get(key)
        if table is None:
            own, by_row = self._costs_of(choice.candidate)
            table = ScoreTable(choice, verdict, own + by_row.take(choice.rows, axis=1), loads_only=ranking.loads_only)
            self._tables[key] = table
        return table

    def optimistic_score(self, candidate: AxisCandidate, ranking: Ranking) -> Score:
        """Return a score that none of a candidate's rows beats in any respect, before its loads are known.

        It takes the best of each figure over all rows. That is a looser bound than a table's, and much quicker to make.
        """
        key = (candidate, ranking.loads_only)
        if key not in self._optimistic:
            own, by_row = self._costs_of(candidate)
            cents, mass_kg = (own[:, 0] + np.fmin.reduce(by_row.take(candidate.rows, axis=1), axis=1)).tolist()
            score = best_score_of(candidate, candidate.own_verdict, ranking)
            self._optimistic[key] = score._replace(price=_price_from_cents(cents), mass_kg=mass_kg)
        return self._optimistic[key]

    def _costs_of(self, candidate: AxisCandidate) -> _Costs:
        """Return the least that a candidate's parts add to a machine's price and mass."""
        if candidate not in self._costs:
            duty = candidate.evaluator.duty
            pieces = pieces_needed(candidate.parts, duty)
            own_parts = ((getattr(candidate.parts, slot), count) for slot, count in pieces.items())
            lines = [self._line_cost(part, count, duty) for part, count in own_parts if part]
            key = (candidate.role, candidate.table, *pieces.values())
            if key not in self._row_costs:
                self._row_costs[key] = self._cost_of_each_row(candidate.table, pieces, duty)
            own = np.array([[sum(column)] for column in zip(*lines, strict=True)])
            self._costs[candidate] = _Costs(own, self._row_costs[key])
        return self._costs[candidate]

    def _cost_of_each_row(self, table: CombinationTable, pieces: dict[str, int], duty: Duty) -> FloatArray:
        """Return the price in cents and the mass in kg of each row's parts, in the shape (2, rows)."""
        total = np.zeros((2, table.count))
        for slot in table.columns:
            parts, row_map = table.used_parts(slot)
            total += np.array([self._line_cost(part, pieces[slot], duty) for part in parts]).T[:, row_map]
        return total

    def _line_cost(self, part: Orderable, pieces: int, duty: Duty) -> tuple[float, float]:
        """Return the least price in cents of this many pieces, or NaN if it is unknown, and their mass in kg."""
        packs = packs_needed(part, pieces, duty)
        price = None
        if prices := self._space.machine.setup.prices:
            price = prices.cost_lower_bound(part, packs, packs + self._space.most_packs_on_other_axes(part))
        return math.nan if price is None else float(price * 100), (part.mass_kg or 0) * packs
