"""The masses and forces that a guide carries, as point loads. Lengths are in metres, in the lowest axis's frame.

To add a mass or a force that an application states, declare its `LoadKind` here and yield it in `application_loads`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from selector.application.duty import Duty
from selector.application.entries import Force
from selector.catalog.model.axes import Axis
from selector.catalog.model.estimates import guide_offset_mm
from selector.mechanics.frames import MACHINE_FRAME, ORIGIN, Frame, Z, added, scaled
from selector.mechanics.motion import Vector

LoadModel = Literal["mass", "payload", "drive", "process force", "force", "counterweight"]
"""How a point load's force is computed.

A `mass` is constant. The `payload`'s mass and the `process force` change from phase to phase. A `drive` stands for
1 kg of kit and motor, and is scaled later. A `force` keeps its direction, and a `counterweight` pulls through a rope.
"""


@dataclass(frozen=True, eq=False)
class LoadKind:
    """A kind of point load, with all that the calculation and the report need to know about it."""

    label: str
    """The id of the message that names it in a system's table of loads. It is given `role` and `number`."""
    symbol: str
    """The index of its symbols in a worked step: with "c", its mass is mc. `{}` stands for its number."""
    model: LoadModel = "mass"
    is_own_mass: bool = False
    """Whether it is a moving part of the axis itself, which `own_mass = false` leaves out."""
    legend: str = ""
    """The id of the sentence that explains its symbol in a report, unless the legend's standard text does."""


PAYLOAD = LoadKind("load.payload", "", "payload")
PROCESS_FORCE = LoadKind("load.process_force", "p", "process force")
BODY = LoadKind("load.body", "{}")
FORCE = LoadKind("load.force", "F{}", "force")
COUNTERWEIGHT = LoadKind("load.counterweight", "c", "counterweight", legend="load.counterweight_legend")
CARRIAGE = LoadKind("load.carriage", "0", is_own_mass=True)
# These occur only in systems, whose reports list their loads in a table and not by symbol.
FAR_CARRIAGE = LoadKind("load.far_carriage", "", is_own_mass=True)
PLATE = LoadKind("load.plate", "")
FAR_PLATE = LoadKind("load.far_plate", "")
PROFILE = LoadKind("load.profile", "", is_own_mass=True)
HOUSING = LoadKind("load.housing", "")
DRIVE = LoadKind("load.drive", "", "drive")
CYLINDER = LoadKind("load.cylinder", "")


class PointLoad(NamedTuple):
    """A mass, or the point where a force acts."""

    kind: LoadKind
    role: str
    """The axis that it belongs to."""
    moved_by: str
    """The roles of all axes that move it, from the lowest up, such as "xy"."""
    at_m: Vector
    """The load's position with Y at its motor's end and Z drawn in."""
    mass_kg: float = 0
    number: int = 0
    """Tells it from others of its kind on the same axis."""
    y_travel_m: Vector = ORIGIN
    """How far it moves over Y's whole travel."""
    z_travel_m: Vector = ORIGIN
    cautious_shift_m: Vector = ORIGIN
    """How much farther out it is in the cautious geometry than in the likely one."""
    force: tuple[Force, Vector] | None = None
    """The force as it was stated, and its components in the machine's frame."""
    factor: float = 1
    """A factor on the payload's mass in every phase."""

    def shifted(self, by_m: Vector) -> "PointLoad":
        x, y, z = self.at_m
        return self._replace(at_m=(x + by_m[0], y + by_m[1], z + by_m[2]))

    def with_travel(self, role: str, travel_m: Vector) -> "PointLoad":
        """Return this load as one that the axis Y or Z moves by this vector over its whole travel."""
        return self._replace(y_travel_m=travel_m) if role == "y" else self._replace(z_travel_m=travel_m)


class MountOffset(NamedTuple):
    """The offset from a guide to the origin of the loads that are mounted on it."""

    at_m: Vector = ORIGIN
    cautious_shift_m: Vector = ORIGIN
    """How much farther out that origin is in the cautious geometry."""

    def apply(self, load: PointLoad) -> PointLoad:
        """Convert a load's position from the mounting origin to the guide."""
        shifted = load.shifted(self.at_m)
        if not any(self.cautious_shift_m):
            return shifted
        return shifted._replace(cautious_shift_m=added(load.cautious_shift_m, self.cautious_shift_m))


def offset_origin(axis: Axis) -> MountOffset:
    """Return the point that an application's offsets are measured from, relative to the guide in the axis's frame."""
    likely_mm, cautious_mm = guide_offset_mm(axis.variant)
    outward = scaled(Z, -0.001 if axis.variant.family.offsets_from == "centre_line" else 0.001)
    return MountOffset(scaled(outward, likely_mm), scaled(outward, cautious_mm - likely_mm))


def cautious_height_mm(duty: Duty, axis: Axis) -> float:
    """Return how far above its likely height the payload is also checked, or 0 if its height is not in doubt."""
    variant = axis.variant
    if variant.family.moving != "carriage" or not duty.cautious_height_mm:
        return 0
    return duty.cautious_height_mm + (variant.size / 2 if variant.family.offsets_from == "guide" else 0)


def counterweight_loads(duty: Duty, moved_by: str) -> list[PointLoad]:
    """Return the axis's counterweight, if it has one. The rope pulls at the guide, and so has no moment there."""
    mass_kg = duty.application.counterweight
    return [PointLoad(COUNTERWEIGHT, moved_by[-1], moved_by, ORIGIN, mass_kg)] if mass_kg else []


def application_loads(
    duty: Duty,
    moved_by: str,
    frame: Frame = MACHINE_FRAME,
    origin_m: Vector = ORIGIN,
    *,
    cautious_rise_mm: float = 0,
    has_payload: bool = True,
    has_process_force: bool = False,
) -> Iterator[PointLoad]:
    """Yield the masses and forces that the application puts on one axis, which is the last of `moved_by`.

    Their offsets count from `origin_m`, along the axis's own `frame`. In a system this is called for each axis with
    that axis's duty, and only the last has the payload and the process force.
    """
    role = moved_by[-1]
    rise_m = scaled(frame.z, cautious_rise_mm / 1000)

    def position_m(offsets_mm: Vector) -> Vector:
        return added(origin_m, frame.to_machine(scaled(offsets_mm, 0.001)))

    if has_payload:
        yield PointLoad(PAYLOAD, role, moved_by, position_m(duty.offsets_mm), duty.heaviest_kg, cautious_shift_m=rise_m)
    if has_process_force:
        shift_m = rise_m if duty.application.force_offset_z is None else ORIGIN
        yield PointLoad(PROCESS_FORCE, role, moved_by, position_m(duty.force_at_mm), cautious_shift_m=shift_m)
    for number, body in enumerate(duty.application.bodies or (), 1):
        yield PointLoad(BODY, role, moved_by, position_m(body.at_mm), body.mass, number)
    forces = dict.fromkeys(force for phase in duty.cycle.phases for force in phase.forces)
    for number, force in enumerate(forces, 1):
        components = frame.to_machine(force.components_n)
        yield PointLoad(FORCE, role, moved_by, position_m(force.at_mm), number=number, force=(force, components))


def application_mass_kg(duty: Duty) -> float:
    """Return all the mass that the application puts on one axis, with the heaviest payload."""
    return sum(load.mass_kg for load in application_loads(duty, "x"))
