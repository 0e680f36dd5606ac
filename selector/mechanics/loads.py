"""Forces and moments on the guide, and the thrust. x runs along the travel."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from selector.mechanics.motion import Vector


class Loads(NamedTuple):
    """What a guide takes, or is rated for: forces in N, moments in Nm."""

    fy: float = 0
    fz: float = 0
    mx: float = 0
    my: float = 0
    mz: float = 0

    def plus(self, other: "Loads", times: float = 1) -> "Loads":
        fy, fz, mx, my, mz = self
        return Loads(
            fy + other[0] * times,
            fz + other[1] * times,
            mx + other[2] * times,
            my + other[3] * times,
            mz + other[4] * times,
        )


def guide_loads(
    *,
    mass_kg: float,
    own_mass_kg: float,
    gravity_m_s2: Vector,
    acceleration_m_s2: float,
    resistance_n: float,
    lever_m: Vector,
) -> Loads:
    """The sizes of F = m·(g − a·x̂) − resistance·x̂ and M = r × F. The own mass has no lever arm."""
    gx, gy, gz = gravity_m_s2
    x, y, z = lever_m
    fx, fy, fz = mass_kg * (gx - acceleration_m_s2) - resistance_n, mass_kg * gy, mass_kg * gz
    return Loads(
        abs(fy + own_mass_kg * gy),
        abs(fz + own_mass_kg * gz),
        abs(y * fz - z * fy),
        abs(z * fx - x * fz),
        abs(x * fy - y * fx),
    )


def thrust_n(*, mass_kg: float, gravity_x_m_s2: float, acceleration_m_s2: float, resistance_n: float) -> float:
    """What the screw or belt exerts along x."""
    return mass_kg * (acceleration_m_s2 - gravity_x_m_s2) + resistance_n


def load_factor(*, loads: Loads, ratings: Loads) -> float:
    """fl of the datasheets: the sum of each load over its rating."""
    fy, fz, mx, my, mz = loads
    return fy / ratings[0] + fz / ratings[1] + mx / ratings[2] + my / ratings[3] + mz / ratings[4]


def cubic_mean(*, values: Iterable[float], distances: Sequence[float]) -> float:
    """P = (Σ |Pi|³·si / Σ si)^(1/3), from the datasheets."""
    total = 0.0
    for value, distance in zip(values, distances, strict=True):
        total += abs(value * value * value) * distance
    return math.cbrt(total / sum(distances))


def root_mean_square(*, values: Iterable[float], times: Sequence[float]) -> float:
    total = 0.0
    for value, time in zip(values, times, strict=True):
        total += value * value * time
    return math.sqrt(total / sum(times))
