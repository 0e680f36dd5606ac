"""The resultant load on an axis at every instant, as intervals, kept within a memory budget.

A long cycle has up to 200 000 instants, and a search holds thousands of load cases. So only the newest resultants keep
their arrays. An older one computes them again if it is asked.
"""

import weakref
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from selector.mechanics.arrays import FloatArray

_MAX_CACHED_FLOATS = 3_000_000
_MAX_CACHED_RESULTANTS = 100


class Interval(NamedTuple):
    """Signed values that are each known to lie between a low and a high end."""

    low: FloatArray
    high: FloatArray
    """The very same array as `low`, if the values are exact."""
    is_upper_bound: bool = True
    """Whether `magnitudes` gives the largest that each can be, or else the smallest."""

    @property
    def is_exact(self) -> bool:
        return self.low is self.high

    def magnitudes(self) -> FloatArray:
        """Return the absolute values or, if they are not exact, their upper or lower bounds."""
        if self.is_exact:
            return abs(self.low)
        if self.is_upper_bound:
            return np.maximum(self.high, -self.low)
        return np.maximum(np.maximum(self.low, -self.high), 0)

    def map(self, increasing: Callable[[FloatArray], FloatArray]) -> "Interval":
        """Apply a function to both ends. It must never give a smaller result for a larger value."""
        low = increasing(self.low)
        return Interval(low, low if self.is_exact else increasing(self.high), self.is_upper_bound)


class ResultantArrays(NamedTuple):
    """A resultant's arrays, each of shape (..., carriages, 6 components, instants)."""

    wrench: Interval
    guide_magnitudes: FloatArray
    """The magnitudes of the components that reach the guide."""


class MemoryBudget:
    """Makes the oldest resultants drop their arrays once there are too many, or they hold too many floats."""

    def __init__(self) -> None:
        self._holders: deque[tuple[weakref.ref[Resultant], int]] = deque()
        self._floats = 0

    def add(self, resultant: "Resultant", floats: int) -> None:
        """Count a resultant's new arrays against the budget, and make room for them."""
        self._floats += floats
        while self._holders and (self._floats > _MAX_CACHED_FLOATS or len(self._holders) > _MAX_CACHED_RESULTANTS):
            oldest, its_floats = self._holders.popleft()
            self._floats -= its_floats
            if holder := oldest():
                holder.drop_arrays()
        self._holders.append((weakref.ref(resultant), floats))


class Resultant:
    """The sum of all loads on an axis, whose arrays are computed on demand and kept while the budget allows."""

    def __init__(self, compute: Callable[[], ResultantArrays], budget: MemoryBudget) -> None:
        self._compute = compute
        self._budget = budget
        self._arrays: ResultantArrays | None = None

    @property
    def arrays(self) -> ResultantArrays:
        """The summed loads at every instant, which are computed again if they were dropped."""
        if self._arrays is None:
            self._arrays = self._compute()
            self._budget.add(self, 2 * self._arrays.guide_magnitudes.size)
        return self._arrays

    def drop_arrays(self) -> None:
        """Free the arrays' memory until they are next needed."""
        self._arrays = None
