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


class Wrench(NamedTuple):
    """A force in N and a moment in Nm about some point, with their signs."""

    fx: float = 0
    fy: float = 0
    fz: float = 0
    mx: float = 0
    my: float = 0
    mz: float = 0

    def plus(self, other: "Wrench") -> "Wrench":
        fx, fy, fz, mx, my, mz = self
        return Wrench(fx + other[0], fy + other[1], fz + other[2], mx + other[3], my + other[4], mz + other[5])

    def moved(self, by_m: Vector) -> "Wrench":
        """The same loads, acting that much farther from the point: M + r × F."""
        (fx, fy, fz, mx, my, mz), (x, y, z) = self, by_m
        return Wrench(fx, fy, fz, mx + (y * fz - z * fy), my + (z * fx - x * fz), mz + (x * fy - y * fx))

    @property
    def on_guide(self) -> Loads:
        """The sizes of all but the force along the travel, which the drive takes."""
        return Loads(abs(self[1]), abs(self[2]), abs(self[3]), abs(self[4]), abs(self[5]))


def force_at(*, force_n: Vector, at_m: Vector) -> Wrench:
    return Wrench(*force_n).moved(at_m)


def mass_force_n(*, mass_kg: float, gravity_m_s2: Vector, acceleration_m_s2: float) -> Vector:
    """F = m·(g − a·x̂): a body's weight and its inertia."""
    gx, gy, gz = gravity_m_s2
    return mass_kg * (gx - acceleration_m_s2), mass_kg * gy, mass_kg * gz


def friction_n(*, friction: float, fy_n: float, fz_n: float) -> float:
    return friction * (abs(fy_n) + abs(fz_n))


def thrust_n(*, fx_n: float, friction_n: float, direction: float) -> float:
    """What the screw or belt exerts along x. The direction is that of the motion: 1, −1, or 0 at rest."""
    return direction * friction_n - fx_n


def load_factor(*, loads: Loads, ratings: Loads) -> float:
    """fl of the datasheets: the sum of each load over its rating."""
    fy, fz, mx, my, mz = loads
    return fy / ratings[0] + fz / ratings[1] + mx / ratings[2] + my / ratings[3] + mz / ratings[4]


def cubic_mean(*, values: Iterable[float], distances: Sequence[float]) -> float:
    """P = (Σ |Pi|³·si / Σ si)^(1/3), from the datasheets."""
    total = 0.0
    for value, distance in zip(values, distances, strict=True):
        total += abs(value * value * value) * distance
    return math.cbrt(total / (sum(distances) or 1))


def root_mean_square(*, values: Iterable[float], times: Sequence[float]) -> float:
    total = 0.0
    for value, time in zip(values, times, strict=True):
        total += value * value * time
    return math.sqrt(total / sum(times))
