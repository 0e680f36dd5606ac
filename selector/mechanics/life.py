"""Service life of guide and ball screw."""

import math
from collections.abc import Sequence
from itertools import pairwise

Points = Sequence[tuple[float, float]]

# A load below this share of the rating wears nothing, and its cube would overflow.
_NO_LOAD = 1e-30


def interpolate(points: Points, x: float) -> float:
    """Straight lines between sorted points, and level beyond the ends."""
    if x <= points[0][0]:
        return points[0][1]
    for (x0, y0), (x1, y1) in pairwise(points):
        if x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return points[-1][1]


def travel_km(*, cycles: float, cycle_m: float) -> float:
    return cycles * cycle_m / 1000


def guide_life_km(*, load_factor: float, fw: float, rated_km: float) -> float:
    """The distance that the ratings hold for, over (fl·fw)³."""
    return rated_km / (load_factor * fw) ** 3 if load_factor > _NO_LOAD else math.inf


def screw_life_km(*, dynamic_load_n: float, mean_thrust_n: float, fw: float, lead_mm: float) -> float:
    """(C / (Fm·fw))³ million turns of one lead each, as in ISO 3408-5."""
    return (dynamic_load_n / (mean_thrust_n * fw)) ** 3 * lead_mm if mean_thrust_n > _NO_LOAD else math.inf
