"""The nominal (L10) service life of a linear guide and of a ball screw."""

import math
from collections.abc import Sequence
from itertools import pairwise

from selector.mechanics.arrays import Floats, maximum, where

Points = Sequence[tuple[float, float]]

# A load below this share of the rating wears nothing, and its cube would overflow.
_NO_LOAD = 1e-30


def interpolate(points: Points, x: float) -> float:
    """Interpolate linearly between points sorted by x. Beyond either end, return that end's value."""
    if x <= points[0][0]:
        return points[0][1]
    for (x0, y0), (x1, y1) in pairwise(points):
        if x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return points[-1][1]


def travel_km(*, cycles: float, cycle_m: float) -> float:
    return cycles * cycle_m / 1000


def guide_life_km(*, load_factor: Floats, fw: float, rated_km: float) -> Floats:
    """Return rated_km / (fl·fw)³, where fl is the load factor and fw the maker's factor for shocks and vibration."""
    return where(load_factor > _NO_LOAD, rated_km / (maximum(load_factor, _NO_LOAD) * fw) ** 3, math.inf)


def screw_life_km(*, dynamic_load_n: float, mean_thrust_n: Floats, fw: float, lead_mm: float) -> Floats:
    """Return (C / (Fm·fw))³ million turns of one lead each, as in ISO 3408-5."""
    km = (dynamic_load_n / (maximum(mean_thrust_n, _NO_LOAD) * fw)) ** 3 * lead_mm
    return where(mean_thrust_n > _NO_LOAD, km, math.inf)
