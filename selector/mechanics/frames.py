"""Directions and points in a machine's frame, and an axis's own frame within it."""

from typing import NamedTuple

from selector.mechanics.motion import Vector

ORIGIN: Vector = (0.0, 0.0, 0.0)
X: Vector = (1.0, 0.0, 0.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)


def scaled(vector: Vector, factor: float) -> Vector:
    return vector[0] * factor, vector[1] * factor, vector[2] * factor


def added(*vectors: Vector) -> Vector:
    x, y, z = map(sum, zip(*vectors, strict=True))
    return x, y, z


def dot(one: Vector, other: Vector) -> float:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


class Frame(NamedTuple):
    """An axis's own x, y and z, as directions of the machine."""

    x: Vector
    y: Vector
    z: Vector

    @classmethod
    def of(cls, x: Vector, z: Vector) -> "Frame":
        return cls(x, (z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0]), z)

    def to_machine(self, own: Vector) -> Vector:
        return added(*map(scaled, self, own))

    def to_own(self, vector: Vector) -> Vector:
        return dot(vector, self.x), dot(vector, self.y), dot(vector, self.z)
