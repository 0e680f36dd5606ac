"""The orders in which machines can be ranked, and the Pareto sets that bound the rank of a partial machine."""

import math
from collections.abc import Iterable
from decimal import Decimal
from operator import neg
from typing import Any, Literal, NamedTuple, TypeVar, get_args

from selector.mechanics.arrays import Bools, FloatArray, Floats

Rank = Literal["margin", "fit", "price", "mass"]
RANKS: tuple[Rank, ...] = get_args(Rank)
SortKey = tuple[Any, ...]
_Margins = TypeVar("_Margins", float, FloatArray)


class Score(NamedTuple):
    """All that a ranking looks at, for one axis or for several together."""

    price: Decimal | None
    mass_kg: float
    margins: list[float]
    """The margins of all checks, the smallest first."""
    unverified: bool = False
    doubtful: bool = False
    ranks_last: bool = False

    def plus(self, other: "Score") -> "Score":
        """Return the score of both sets of axes together."""
        return Score(
            None if self.price is None or other.price is None else self.price + other.price,
            self.mass_kg + other.mass_kg,
            sorted(self.margins + other.margins),
            self.unverified or other.unverified,
            self.doubtful or other.doubtful,
            self.ranks_last or other.ranks_last,
        )


ParetoSet = list[Score]
"""The scores of a set that no other in it dominates. Whatever is added to all, the best sum comes from one of these."""

_ROUNDING_OFFSET = 2.0**22


def round_margin(margin: _Margins) -> _Margins:
    """Round a margin to about nine decimals, so that margins tie although their loads were summed in another order."""
    return (margin + _ROUNDING_OFFSET) - _ROUNDING_OFFSET


class Ranking(NamedTuple):
    """An order of machines: first by tier, and within a tier by the criterion `by`."""

    by: Rank
    checked_first: bool = False
    """Whether those with no unverified limit come before all others, under price and mass too."""
    above_margin: float | None = None
    """A margin such that those which reach it come before all others."""
    certain_first: bool = False
    """Whether those with nothing doubtful or unverified come first, before even those with that margin."""
    loads_only: bool = False
    """Whether the margins of what the controller commands are left out."""
    weak_motor_last: bool = True
    """Whether those that a typical motor may not drive come after the others."""

    def tier(
        self, unverified: Bools, doubtful: Bools, ranks_last: Bools, least_margin: Floats, is_unpriced: Bools
    ) -> Floats:
        """Weigh the faults that put a machine after all without them, whatever it costs. Lower is better.

        The weights are powers of two, so that each fault outweighs all lesser ones together.
        """
        tier: Any = 0
        if self.certain_first:
            tier = tier + 32 * (unverified | doubtful)
        if self.above_margin is not None:
            tier = tier + 16 * (least_margin < round_margin(self.above_margin))
        if self.checked_first:
            tier = tier + 8 * unverified
        if self.by == "price":
            tier = tier + 4 * is_unpriced
        if self.weak_motor_last:
            tier = tier + 2 * ranks_last
        weight: Floats = tier
        return weight

    def sort_key(self, score: Score) -> SortKey:
        """Return a key by which better scores sort first. Order codes settle what it leaves tied."""
        price, mass_kg, margins, unverified, doubtful, ranks_last = score
        mass_kg = round(mass_kg, 7)  # sums of the same masses in another order must tie
        cost: Decimal | float = 0
        if self.by == "mass":
            cost = mass_kg
        elif self.by == "price":
            cost = price or 0
        margins = [*margins, math.inf]  # a margin that is missing counts as infinite
        tier = self.tier(unverified, doubtful, ranks_last, margins[0], price is None)
        return tier, cost, unverified, margins if self.by == "fit" else list(map(neg, margins)), mass_kg

    def pareto_set(self, scores: Iterable[Score]) -> ParetoSet:
        """Keep the best score of each tier, both with and without an unverified limit."""
        best: dict[tuple[int, bool], tuple[SortKey, Score]] = {}
        for score in scores:
            key = self.sort_key(score)
            kind = (key[0], score.unverified)
            if kind not in best or key < best[kind][0]:
                best[kind] = key, score
        return [score for _, score in best.values()]

    def combine(self, one: ParetoSet, other: ParetoSet) -> ParetoSet:
        """Return the Pareto set of all sums of a score from the one set and a score from the other."""
        sums = [first.plus(second) for first in one for second in other]
        return self.pareto_set(sums) if len(sums) > 1 else sums
