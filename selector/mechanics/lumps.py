"""Bodies that ride on an axis, summed so that no load cancels another.

Distances are sizes, at the worst position in the strokes, along the machine's X, Y and Z (up).
Every load therefore grows with every mass and distance, which the search over systems relies on.
"""

from typing import NamedTuple

from selector.mechanics.loads import Loads
from selector.mechanics.motion import Vector

X, Y, Z = 0, 1, 2

Frame = tuple[int, int, int]
"""The machine's directions along which an axis's own x, y and z lie."""


class Lump(NamedTuple):
    """A mass in kg, and the sums of mass times distance along X, Y and Z in kg·m."""

    mass: float = 0
    x: float = 0
    y: float = 0
    z: float = 0

    def plus(self, other: "Lump") -> "Lump":
        return Lump(self[0] + other[0], self[1] + other[1], self[2] + other[2], self[3] + other[3])

    def moved(self, by_m: Vector) -> "Lump":
        mass, x, y, z = self
        return Lump(mass, x + mass * by_m[0], y + mass * by_m[1], z + mass * by_m[2])


def body(*, mass_kg: float, at_m: Vector) -> Lump:
    return Lump(mass_kg).moved(at_m)


def lump_loads(*, lump: Lump, acceleration_m_s2: Vector, frame: Frame) -> Loads:
    """The loads on a guide from a lump under accelerations given as sizes along X, Y and Z."""
    along, across, normal = frame
    ax, ay, az = acceleration_m_s2[along], acceleration_m_s2[across], acceleration_m_s2[normal]
    mass, x, y, z = lump[0], lump[1 + along], lump[1 + across], lump[1 + normal]
    return Loads(mass * ay, mass * az, y * az + z * ay, x * az + z * ax, x * ay + y * ax)


def along(direction: int, size: float) -> Vector:
    return (size if direction == X else 0, size if direction == Y else 0, size if direction == Z else 0)


def to_machine(local: Vector, frame: Frame) -> Vector:
    """Sizes along an axis's own x, y and z as sizes along X, Y and Z."""
    return (abs(local[frame.index(X)]), abs(local[frame.index(Y)]), abs(local[frame.index(Z)]))
