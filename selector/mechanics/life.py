"""Service life of guide and ball screw, and the datasheets' safety factor fw."""

import math
from collections.abc import Sequence
from itertools import pairwise

RATED_LIFE_KM = 2000

Points = Sequence[tuple[float, float]]

# The datasheets' classes as knots (value, fw). The last knot of each row closes an open class and is ours.
_GUIDE_BY_ACCELERATION = ((0, 1), (10, 1.5), (25, 2.5), (40, 3.5))
_GUIDE_BY_SPEED = ((0, 1), (1, 1.5), (2, 2.5), (3, 3.5))
_SCREW_BY_ACCELERATION = ((0, 1), (5, 1.25), (15, 1.5), (25, 3))
_SCREW_BY_SPEED = ((0, 1), (0.5, 1.25), (1, 1.5), (2, 3))
_SCREW_BY_DUTY = ((0, 1), (0.35, 1.25), (0.65, 1.5), (1, 3))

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


def guide_factor(*, acceleration_m_s2: float, speed_m_s: float) -> float:
    return max(interpolate(_GUIDE_BY_ACCELERATION, acceleration_m_s2), interpolate(_GUIDE_BY_SPEED, speed_m_s))


def screw_factor(*, acceleration_m_s2: float, speed_m_s: float, duty: float) -> float:
    return max(
        interpolate(_SCREW_BY_ACCELERATION, acceleration_m_s2),
        interpolate(_SCREW_BY_SPEED, speed_m_s),
        interpolate(_SCREW_BY_DUTY, duty),
    )


def travel_km(*, cycles: float, cycle_m: float) -> float:
    return cycles * cycle_m / 1000


def guide_life_km(*, load_factor: float, fw: float) -> float:
    """Leq = 2000 km / (fl·fw)³, from both datasheets."""
    return RATED_LIFE_KM / (load_factor * fw) ** 3 if load_factor > _NO_LOAD else math.inf


def screw_life_km(*, dynamic_load_n: float, mean_thrust_n: float, fw: float, lead_mm: float) -> float:
    """(C / (Fm·fw))³ million turns of one lead each, from the 5ES datasheet."""
    return (dynamic_load_n / (mean_thrust_n * fw)) ** 3 * lead_mm if mean_thrust_n > _NO_LOAD else math.inf
