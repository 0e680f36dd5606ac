"""Forces and moments on a linear guide, and the thrust along it. x runs along the travel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from selector.mechanics.arrays import FloatArray, Floats, magnitude, scalar_or_array

Components = Sequence[Floats] | FloatArray
"""The x, y and z of a vector, each of which may be an array."""


class Loads(NamedTuple):
    """The magnitudes that a guide takes, or is rated for: forces in N, moments in Nm."""

    fy: float = 0
    fz: float = 0
    mx: float = 0
    my: float = 0
    mz: float = 0


class Wrench(NamedTuple):
    """A force in N and a moment in Nm about some point, with their signs."""

    fx: Floats = 0
    fy: Floats = 0
    fz: Floats = 0
    mx: Floats = 0
    my: Floats = 0
    mz: Floats = 0

    def plus(self, other: "Wrench") -> "Wrench":
        return Wrench._make(own + others for own, others in zip(self, other, strict=True))


def force_at(*, force_n: Components, at_m: Components) -> Wrench:
    """Return a force that acts at this position, with its moment r × F about the origin."""
    fx, fy, fz = force_n
    x, y, z = at_m
    return Wrench(fx, fy, fz, y * fz - z * fy, z * fx - x * fz, x * fy - y * fx)


def mass_force_n(*, mass_kg: Floats, gravity_m_s2: Components, acceleration_m_s2: Components) -> list[Floats]:
    """Return the components of F = m·(g − a), which is a body's weight plus its inertia force."""
    return [mass_kg * (g - a) for g, a in zip(gravity_m_s2, acceleration_m_s2, strict=True)]


def rope_pull_n(*, mass_kg: float, gravity_m_s2: Floats, acceleration_m_s2: Floats) -> Floats:
    """Return the pull of a counterweight, which falls as the axis rises. A negative result means a slack rope."""
    return mass_kg * (gravity_m_s2 - acceleration_m_s2)


def friction_n(*, friction: float, fy_n: Floats, fz_n: Floats) -> Floats:
    """Return the friction force of a guide with this coefficient, under these two forces across it."""
    return friction * (magnitude(fy_n) + magnitude(fz_n))


def thrust_n(*, fx_n: Floats, friction_n: Floats, direction: Floats) -> Floats:
    """Return the force that the screw or belt exerts along x. The direction of motion is 1, −1, or 0 at rest."""
    return direction * friction_n - fx_n


def load_factor(*, loads: Loads, ratings: Loads) -> float:
    """Return fl of the datasheets, which is the sum of each load over its rating."""
    fy, fz, mx, my, mz = loads
    return fy / ratings.fy + fz / ratings.fz + mx / ratings.mx + my / ratings.my + mz / ratings.mz


def cubic_mean(*, values: FloatArray, distances: FloatArray) -> Floats:
    """Return the datasheets' equivalent load, P = (Σ |Pi|³·si / Σ si)^(1/3), summed over the last dimension."""
    magnitudes = np.abs(values)
    cubes = magnitudes * magnitudes * magnitudes
    return scalar_or_array(np.cbrt(cubes @ distances / (np.add.reduce(distances) or 1)))


def root_mean_square(*, values: FloatArray, times: FloatArray) -> Floats:
    """Return the RMS over the last dimension, with each value weighted by its time."""
    return scalar_or_array(np.sqrt((values * values) @ times / np.add.reduce(times)))
