"""The orders in which results can be ranked."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Literal, NamedTuple, get_args

from selector.mechanics.numbers import Numbers, Truths, where

Rank = Literal["margin", "fit", "price", "mass"]
RANKS: tuple[Rank, ...] = get_args(Rank)


class Score(NamedTuple):
    """What ranking looks at."""

    price: Decimal | None
    mass_kg: float
    margins: list[float]
    """Smallest first."""
    unverified: bool = False
    doubtful: bool = False
    ranks_last: bool = False

    def plus(self, other: "Score") -> "Score":
        return Score(
            None if self.price is None or other.price is None else self.price + other.price,
            self.mass_kg + other.mass_kg,
            sorted(self.margins + other.margins),
            self.unverified or other.unverified,
            self.doubtful or other.doubtful,
            self.ranks_last or other.ranks_last,
        )


Front = list[Score]
"""What stands for a set of scores. Whatever is added to them, the best of the sums is of one of these."""

_COARSE = 2.0**22


def comparable(margin: Numbers) -> Numbers:
    """Rounded to some nine decimals by a sum that has room for no more, so that loads summed in any order tie."""
    return (margin + _COARSE) - _COARSE


class Ranking(NamedTuple):
    by: Rank
    checked_first: bool = False
    """Under price and mass too, those with no unverified limit come before all others."""
    above_margin: float | None = None
    """Those with at least this margin come before all others."""
    certain_first: bool = False
    """Before even those, the ones with nothing doubtful or unverified."""
    loads_only: bool = False
    """Whether the margins of what the controller commands are left out."""
    heeds_motor_size: bool = True
    """Whether those that their usual motor may not drive come after the others."""

    def tier(self, score: Score, least_margin: Numbers, is_unpriced: Truths) -> Numbers:
        """The sum of the faults that put a score after all without them, whatever its cost. It may hold arrays."""
        faults = (
            (score.unverified | score.doubtful) & self.certain_first,
            self.above_margin is not None and least_margin < comparable(self.above_margin),
            score.unverified & self.checked_first,
            is_unpriced & (self.by == "price"),
            score.ranks_last & self.heeds_motor_size,
        )
        return sum([where(fault, weight, 0) for fault, weight in zip(faults, (32, 16, 8, 4, 2), strict=True)])

    def key(self, score: Score) -> tuple[Any, ...]:
        """Smaller is better. The codes settle what this leaves tied."""
        mass = round(score.mass_kg, 7)  # sums of the same masses in another order must tie
        cost = (score.price or 0) if self.by == "price" else mass if self.by == "mass" else 0
        # A margin that is missing counts as infinite.
        margins = [*score.margins, math.inf]
        tier = self.tier(score, margins[0], score.price is None)
        return tier, cost, score.unverified, margins if self.by == "fit" else [-each for each in margins], mass

    def front(self, scores: Iterable[Score]) -> Front:
        """The best of each tier, with and without an unverified limit."""
        best: dict[object, tuple[Any, Score]] = {}
        for score in scores:
            key = self.key(score)
            if (kind := (key[0], score.unverified)) not in best or key < best[kind][0]:
                best[kind] = key, score
        return [score for _, score in best.values()]

    def together(self, one: Front, other: Front) -> Front:
        """Of any from the one set, added to any from the other."""
        sums = [first.plus(second) for first in one for second in other]
        return self.front(sums) if len(sums) > 1 else sums
