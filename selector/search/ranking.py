"""The orders in which results can be ranked."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Literal, NamedTuple, get_args

Rank = Literal["margin", "fit", "price", "mass"]
RANKS: tuple[Rank, ...] = get_args(Rank)


class Score(NamedTuple):
    """What ranking looks at. For a set of configurations, the best that each field could be."""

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


class Ranking(NamedTuple):
    by: Rank
    checked_first: bool = False
    """Under price and mass too, those with no unverified limit come before all others."""
    above_margin: float | None = None
    """Those with more margin than this come before all others."""
    certain_first: bool = False
    """Before even those, the ones with nothing doubtful or unverified."""

    def key(self, score: Score) -> tuple[Any, ...]:
        """Smaller is better. The codes settle what this leaves tied."""
        mass = round(score.mass_kg, 7)  # sums of the same masses in another order must tie
        rest = (score.unverified, self._margin_key(score.margins), mass)
        is_open = self.certain_first and (score.unverified or score.doubtful)
        if self.by in ("margin", "fit"):
            return (is_open, score.ranks_last, *rest)
        too_tight = self.above_margin is not None and bool(score.margins) and score.margins[0] <= self.above_margin
        is_unpriced, cost = (score.price is None, score.price or 0) if self.by == "price" else (False, mass)
        return (is_open, too_tight, self.checked_first and score.unverified, is_unpriced, score.ranks_last, cost, *rest)

    def _margin_key(self, margins: list[float]) -> list[float]:
        # A margin that is missing counts as infinite.
        return [*margins, math.inf] if self.by == "fit" else [-margin for margin in (*margins, math.inf)]

    def best_of(self, scores: Sequence[Score]) -> Score:
        """A score that ranks no worse than any of these, alone or added to another."""
        return Score(
            price=min((score.price for score in scores if score.price is not None), default=None),
            mass_kg=min(score.mass_kg for score in scores),
            unverified=all(score.unverified for score in scores),
            doubtful=all(score.doubtful for score in scores),
            ranks_last=all(score.ranks_last for score in scores),
            margins=(min if self.by == "fit" else max)([*score.margins, math.inf] for score in scores)[:-1],
        )
