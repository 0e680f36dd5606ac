"""Bisection: finding where a condition stops holding, between a value where it holds and one where it does not."""

import math
from collections.abc import Callable
from typing import NamedTuple

Midpoint = Callable[[float, float], float | None]
"""Gives the next value to try between a good and a bad one, or None once they are close enough."""


class Boundary(NamedTuple):
    """The result of a bisection."""

    good: float
    """The value nearest to the bad end at which the condition was seen to hold, or else the good end itself."""
    failures: list[float]
    """The values at which it did not hold, in the order tried."""


def bisect(holds: Callable[[float], bool], good: float, bad: float, midpoint: Midpoint) -> Boundary:
    """Narrow the interval between `good` and `bad`, either of which may be the larger. The ends are not tested."""
    failures = []
    while (middle := midpoint(good, bad)) is not None:
        if holds(middle):
            good = middle
        else:
            bad = middle
            failures.append(middle)
    return Boundary(good, failures)


def arithmetic_midpoint(tolerance: float, smallest: float) -> Midpoint:
    """Halve the interval until it is within this fraction of the good end, which counts as at least `smallest`."""
    return lambda good, bad: (good + bad) / 2 if abs(bad - good) > tolerance * max(good, smallest) else None


def geometric_midpoint(ratio: float) -> Midpoint:
    """Take the geometric mean until the bad end, which is the larger, is within this ratio of the good one."""
    return lambda good, bad: math.sqrt(good * bad) if bad / good > ratio else None


def largest_integer_where(holds: Callable[[int], bool], lowest: int, highest: int) -> int | None:
    """Return the largest integer in this closed range found to satisfy the condition, or None if `lowest` does not."""
    if lowest > highest or not holds(lowest):
        return None
    boundary = bisect(lambda value: holds(int(value)), lowest, highest + 1, _integer_midpoint)
    return int(boundary.good)


def _integer_midpoint(good: float, bad: float) -> float | None:
    return (good + bad) // 2 if bad - good > 1 else None


def smallest_where(holds: Callable[[float], bool], high: float, tolerance: float = 1e-13) -> float:
    """Return the smallest positive value that satisfies a condition which holds from there up to `high`."""
    return bisect(holds, high, 0.0, arithmetic_midpoint(tolerance, smallest=1e-17)).good
