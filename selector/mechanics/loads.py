"""Forces and moments on the guide, and the thrust. x runs along the travel."""

from typing import NamedTuple

import numpy as np

from selector.mechanics.motion import Vector
from selector.mechanics.numbers import Array, Numbers, unboxed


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


def mass_force_n(*, mass_kg: float, gravity_m_s2: Numbers, acceleration_m_s2: Numbers) -> Vector:
    """F = m·(g − a): a body's weight and its inertia."""
    x, y, z = (mass_kg * (g - a) for g, a in zip(gravity_m_s2, acceleration_m_s2, strict=True))
    return x, y, z


def rope_pull_n(*, mass_kg: float, gravity_m_s2: Numbers, acceleration_m_s2: Numbers) -> Numbers:
    """Of a counterweight, which falls as the axis rises. Less than 0 is a slack rope."""
    return mass_kg * (gravity_m_s2 - acceleration_m_s2)


def friction_n(*, friction: float, fy_n: Numbers, fz_n: Numbers) -> Numbers:
    return friction * (abs(fy_n) + abs(fz_n))


def thrust_n(*, fx_n: Numbers, friction_n: Numbers, direction: Numbers) -> Numbers:
    """What the screw or belt exerts along x. The direction is that of the motion: 1, −1, or 0 at rest."""
    return direction * friction_n - fx_n


def load_factor(*, loads: Loads, ratings: Loads) -> float:
    """fl of the datasheets: the sum of each load over its rating."""
    fy, fz, mx, my, mz = loads
    return fy / ratings[0] + fz / ratings[1] + mx / ratings[2] + my / ratings[3] + mz / ratings[4]


def cubic_mean(*, values: Numbers, distances: Numbers) -> Numbers:
    """P = (Σ |Pi|³·si / Σ si)^(1/3), from the datasheets. The sum is over the last dimension."""
    sizes = np.abs(values)
    return unboxed(np.cbrt((sizes * sizes * sizes) @ distances / (np.add.reduce(distances) or 1)))


def root_mean_square(*, values: Array, times: Array) -> Numbers:
    return unboxed(np.sqrt((values * values) @ times / np.add.reduce(times)))
