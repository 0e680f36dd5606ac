"""The resultant load on an axis at every instant, kept within a budget of memory.

A long cycle has up to 200 000 instants, and a search holds thousands of load cases. So only the newest resultants keep
their arrays. An older one computes them again if it is asked.
"""

import weakref
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from selector.mechanics.numbers import Array

_NUMBERS_KEPT = 3_000_000


class Bounded(NamedTuple):
    """Signed figures that lie between two ends, of whose sizes the least or the most is wanted."""

    low: Array
    high: Array
    """The very same array, where they are exact."""
    is_heavy: bool = True

    @property
    def is_exact(self) -> bool:
        return self.low is self.high

    def sizes(self) -> Array:
        if self.is_exact:
            return abs(self.low)
        if self.is_heavy:
            return np.maximum(self.high, -self.low)
        return np.maximum(np.maximum(self.low, -self.high), 0)

    def through(self, rising: Callable[[Array], Array]) -> "Bounded":
        low = rising(self.low)
        return Bounded(low, low if self.is_exact else rising(self.high), self.is_heavy)


class ResultantArrays(NamedTuple):
    """A resultant's arrays, whose last dimensions are the carriage, the component and the instant."""

    wrench: Bounded
    guide_sizes: Array
    """The magnitudes of the components that reach the guide."""


class MemoryBudget:
    """Makes the oldest resultants drop their arrays once all of them together hold too many numbers."""

    def __init__(self) -> None:
        self._holders: deque[tuple[weakref.ref[Resultant], int]] = deque()
        self._numbers = 0

    def add(self, resultant: "Resultant", numbers: int) -> None:
        self._numbers += numbers
        while self._holders and self._numbers > _NUMBERS_KEPT:
            oldest, its_numbers = self._holders.popleft()
            self._numbers -= its_numbers
            if holder := oldest():
                holder.drop_arrays()
        self._holders.append((weakref.ref(resultant), numbers))


class Resultant:
    """The sum of all loads on an axis, whose arrays are computed on demand and kept while the budget allows."""

    def __init__(self, compute: Callable[[], ResultantArrays], budget: MemoryBudget) -> None:
        self._compute, self._budget = compute, budget
        self._arrays: ResultantArrays | None = None

    @property
    def arrays(self) -> ResultantArrays:
        if self._arrays is None:
            self._arrays = self._compute()
            self._budget.add(self, 2 * self._arrays.guide_sizes.size)
        return self._arrays

    def drop_arrays(self) -> None:
        self._arrays = None
