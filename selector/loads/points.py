"""The masses and forces that a guide bears. Lengths are in metres, in the frame of the machine's lowest axis."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from selector.application.duty import Duty
from selector.application.entries import Force
from selector.catalog.model.axes import Axis
from selector.catalog.model.estimates import guide_offset_mm
from selector.mechanics.frames import ORIGIN, Frame, Z, added, scaled
from selector.mechanics.motion import Vector


class Point(NamedTuple):
    """A mass, or the place where a force acts."""

    name: tuple[str, str, int]
    """The axis that it belongs to, what it is, and a number among its like."""
    rides: str
    """The axes that move it."""
    at_m: Vector
    """With Y at its motor's end and Z drawn in."""
    mass_kg: float = 0
    kind: Literal["mass", "drive", "payload", "tool", "force", "counterweight"] = "mass"
    """A drive stands for 1 kg of kit and motor. The payload's mass and the tool's forces change through the cycle."""
    with_y_m: Vector = ORIGIN
    """How far it goes over all of Y's travel."""
    with_z_m: Vector = ORIGIN
    farther_m: Vector = ORIGIN
    """How much farther out it is in the cautious geometry."""
    force: tuple[Force, Vector] | None = None
    """As stated, and its components in the machine's frame."""
    factor: float = 1
    """Multiplies the payload's mass in every phase."""

    @property
    def is_carriage(self) -> bool:
        return self.name[1] == "carriage"

    def moved(self, by_m: Vector) -> "Point":
        name, rides, (x, y, z), *rest = self
        return Point(name, rides, (x + by_m[0], y + by_m[1], z + by_m[2]), *rest)  # type: ignore[arg-type]

    def travelling(self, role: str, by_m: Vector) -> "Point":
        return self._replace(with_y_m=by_m) if role == "y" else self._replace(with_z_m=by_m)


class Seat(NamedTuple):
    """Where some points stand, from the guide that carries it."""

    at_m: Vector = ORIGIN
    farther_m: Vector = ORIGIN

    def placed(self, point: Point) -> Point:
        moved = point.moved(self.at_m)
        return moved._replace(farther_m=added(point.farther_m, self.farther_m)) if any(self.farther_m) else moved


def origin_of(axis: Axis) -> Seat:
    """Where offsets are measured from, in the axis's own frame."""
    likely, cautious = guide_offset_mm(axis.variant)
    outward = scaled(Z, -0.001 if axis.variant.family.offsets_from == "centre_line" else 0.001)
    return Seat(scaled(outward, likely), scaled(outward, cautious - likely))


def cautious_height_mm(duty: Duty, axis: Axis) -> float:
    """How much higher than is likely the payload may be."""
    variant = axis.variant
    if variant.family.moving != "carriage" or not duty.cautious_height_mm:
        return 0
    return duty.cautious_height_mm + (variant.size / 2 if variant.family.offsets_from == "guide" else 0)


def counterweight(duty: Duty, rides: str) -> list[Point]:
    """Its rope pulls at the guide, and so has no moment there."""
    mass_kg = duty.application.counterweight
    return [Point((rides[-1], "counterweight", 0), rides, ORIGIN, mass_kg, "counterweight")] if mass_kg else []


def tooling(
    duty: Duty, rides: str, frame: Frame, origin: Vector, *, height_mm: float, has_payload: bool, has_tool: bool
) -> Iterator[Point]:
    """What the application puts on the last of the axes `rides`. The height is the cautious one."""
    role, higher_m = rides[-1], scaled(frame.z, height_mm / 1000)

    def at(offsets_mm: Vector) -> Vector:
        return added(origin, frame.to_machine(scaled(offsets_mm, 0.001)))

    if has_payload:
        yield Point((role, "payload", 0), rides, at(duty.offsets_mm), duty.heaviest_kg, "payload", farther_m=higher_m)
    if has_tool:
        farther_m = higher_m if duty.application.force_offset_z is None else ORIGIN
        yield Point((role, "tool", 0), rides, at(duty.force_at_mm), kind="tool", farther_m=farther_m)
    for number, body in enumerate(duty.application.bodies or (), 1):
        yield Point((role, "body", number), rides, at(body.at_mm), body.mass)
    for number, force in enumerate(dict.fromkeys(each for phase in duty.cycle.phases for each in phase.forces), 1):
        components = frame.to_machine(force.components_n)
        yield Point((role, "force", number), rides, at(force.at_mm), kind="force", force=(force, components))
