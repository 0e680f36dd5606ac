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
    unverified: bool
    margins: list[float]
    """Smallest first."""

    def plus(self, other: "Score") -> "Score":
        price = None if self.price is None or other.price is None else self.price + other.price
        margins = sorted(self.margins + other.margins)
        return Score(price, self.mass_kg + other.mass_kg, self.unverified or other.unverified, margins)


class Ranking(NamedTuple):
    by: Rank
    checked_first: bool = False
    """Under price and mass too, fully checked configurations come before all others."""
    above_margin: float | None = None
    """Configurations with more margin than this come before all others."""

    def key(self, score: Score) -> tuple[Any, ...]:
        """Smaller is better. The codes settle what this leaves tied."""
        mass = round(score.mass_kg, 7)  # sums of the same masses in another order must tie
        margins = self._margin_key(score.margins)
        if self.by in ("margin", "fit"):
            return (score.unverified, margins, mass)
        cost = (score.price is None, score.price or 0) if self.by == "price" else mass
        too_tight = self.above_margin is not None and bool(score.margins) and score.margins[0] <= self.above_margin
        return (too_tight, self.checked_first and score.unverified, cost, score.unverified, margins, mass)

    def _margin_key(self, margins: list[float]) -> list[float]:
        # A margin that is missing counts as infinite.
        return [*margins, math.inf] if self.by == "fit" else [-margin for margin in (*margins, math.inf)]

    def best_of(self, scores: Sequence[Score]) -> Score:
        """A score that ranks no worse than any of these, alone or added to another."""
        return Score(
            price=min((score.price for score in scores if score.price is not None), default=None),
            mass_kg=min(score.mass_kg for score in scores),
            unverified=all(score.unverified for score in scores),
            margins=(min if self.by == "fit" else max)([*score.margins, math.inf] for score in scores)[:-1],
        )
