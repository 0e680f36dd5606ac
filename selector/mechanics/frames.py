"""Vectors in a machine's coordinate frame, and an axis's own frame within it."""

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


def cross(one: Vector, other: Vector) -> Vector:
    return (
        one[1] * other[2] - one[2] * other[1],
        one[2] * other[0] - one[0] * other[2],
        one[0] * other[1] - one[1] * other[0],
    )


class Frame(NamedTuple):
    """An axis's own x, y and z, as unit vectors of the machine. x is its travel, and z points out of its carriage."""

    x: Vector
    y: Vector
    z: Vector

    @classmethod
    def from_x_and_z(cls, x: Vector, z: Vector) -> "Frame":
        """Complete two perpendicular unit vectors to a right-handed frame."""
        return cls(x, cross(z, x), z)

    def to_machine(self, own: Vector) -> Vector:
        """Convert a vector from this frame to the machine's."""
        return added(*map(scaled, self, own))

    def to_own(self, vector: Vector) -> Vector:
        """Convert a vector from the machine's frame to this one."""
        return dot(vector, self.x), dot(vector, self.y), dot(vector, self.z)


MACHINE_FRAME = Frame(X, Y, Z)
