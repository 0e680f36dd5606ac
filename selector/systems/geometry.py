"""Where the masses and forces of a system are. The machine's frame is that of X, and lengths are in metres.

The datasheets' drawings are missing, so the places come from overall dimensions. docs/systems.md lists them.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from selector.application.duty import Duty, gravity_for
from selector.application.system import SystemDuty
from selector.catalog.model.axes import Axis
from selector.catalog.model.records import Plate
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.loads.instants import Rig
from selector.loads.parts import Parts
from selector.loads.points import Point, Seat, cautious_height_mm, counterweight, origin_of, tooling
from selector.mechanics.frames import ORIGIN, Frame, X, Y, Z, added, dot, scaled
from selector.mechanics.motion import GRAVITY_M_S2, Vector

_POSTURES = {"left": "side", "right": "side", "carriage_on_carriage": "inverted"}
_OWN = ("carriage", "profile", "far_carriage")
CLAMP_FROM_END_M = 0.08
_DRIVE_BEYOND_END_M = 0.09
_DRIVE_BESIDE_BODY_M = 0.12
_OVER_THE_FACE_M = 0.013
CYLINDER_BODY_M = 0.25
_UNKNOWN_STANDOFF_FACTOR = 1.5
# Two halves at these shares of a length stand for an even mass, up to the third power of its position.
_EVEN = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


class Stack(NamedTuple):
    """An axis with all that it carries, from the face of the plate under it or, on a flange, from its centre line."""

    points: tuple[Point, ...]
    span_m: float = 0
    """From X to the support, if this is a bridge."""


def posture_on(plate: Plate) -> str:
    """How an axis lies on this plate, named as if the plate were level."""
    return "vertical" if plate.holds_upright else _POSTURES.get(plate.style, "horizontal")


def up_of(system: SystemDuty) -> Vector:
    return Y if system.on_wall else Z


def rig_of(system: SystemDuty) -> Rig:
    cycles, up = {role: each.cycle for role, each in system.duties.items()}, up_of(system)
    travels = {role: travel for role, travel in zip("xyz", (X, Y, up), strict=True) if role in cycles}
    return Rig(
        cycles,
        travels,
        gravity_m_s2=scaled(up, -GRAVITY_M_S2),
        simultaneous=system.simultaneous,
        path=system.path,
        fixity=system.fixity,
        is_twin=system.twin,
        has_counterweight=bool(system.application.counterweight),
    )


def basis_of(system: SystemDuty, role: str) -> tuple[Vector, Vector, Vector]:
    """The travel of the axis beneath, the way from this one's motor to its far end, and out from its carrier."""
    if role == "y":
        return X, Y, Z
    carrier, out = (Y, X) if "y" in system.layout else (X, Z if system.on_wall else Y)
    return carrier, scaled(up_of(system), -1), out


def frame_of(system: SystemDuty, role: str, posture: str) -> Frame:
    if role == "x":
        return Frame(X, Y, Z)
    carrier, run, out = basis_of(system, role)
    facing = {"horizontal": out, "side": carrier}.get(posture, scaled(out, -1))
    return Frame.of(run if role == "y" else up_of(system), facing)


def posed(system: SystemDuty, role: str, posture: str) -> Duty:
    """The axis's duty, with gravity as it feels it there."""
    duty = system.duties[role]
    if role != "y":
        return duty
    orientation = "vertical" if system.on_wall else posture
    return duty._replace(orientation=orientation, gravity_m_s2=gravity_for(orientation))


def _roles_to(system: SystemDuty, role: str) -> str:
    return system.layout[: system.layout.index(role) + 1]


def _travelling(system: SystemDuty, role: str, axis: Axis, points: Iterable[Point]) -> list[Point]:
    """A path goes no farther than its points, and starts behind the reserve. Otherwise all the stroke may be used."""
    duty, run = system.duties[role], basis_of(system, role)[1]
    start_mm, way_mm = (
        (duty.application.stroke_reserve or 0, duty.cycle.travel_mm) if system.path else (0, axis.stroke_mm)
    )
    moved = (each.moved(scaled(run, start_mm / 1000)) for each in points) if start_mm else points
    way_m = scaled(run, way_mm / 1000)
    return [each.travelling(role, way_m) for each in moved]


def _tooling(system: SystemDuty, role: str, frame: Frame, origin: Vector, axis: Axis | None = None) -> Iterator[Point]:
    duty, is_last = system.duties[role], role == system.layout[-1]
    has_tool = is_last and any(each.cycle.force_n for each in system.duties.values())
    height_mm = cautious_height_mm(duty, axis) if axis else 0
    return tooling(
        duty, _roles_to(system, role), frame, origin, height_mm=height_mm, has_payload=is_last, has_tool=has_tool
    )


def _depth_mm(variant: Variant) -> float:
    """Every axis that has a place in a system states it."""
    return variant.guide_offset_mm or 0


def to_centre_m(axis: Axis, frame: Frame) -> Vector:
    """From the guide to the profile's centre line."""
    variant = axis.variant
    if variant.family.offsets_from == "centre_line":
        return scaled(frame.z, -_depth_mm(variant) / 1000)
    return scaled(frame.z, (_depth_mm(variant) + variant.size / 2 - (variant.height_mm or 0)) / 1000)


def _carriage(role: str, rides: str, axis: Axis, frame: Frame, what: str = "carriage") -> Point:
    return Point((role, what, 0), rides, scaled(frame.z, _depth_mm(axis.variant) / 2000), axis.moving_mass_kg)


def _profile(
    system: SystemDuty, role: str, rides: str, parts: Parts, motor_end_m: Vector, span_m: float = 0
) -> list[Point]:
    """Of an axis whose motor is at one end, with its drive. A bridge's overhangs are pieces of their own."""
    axis, run = parts.axis, basis_of(system, role)[1]
    length_m, mass_kg = axis.length_mm / 1000, axis.mass_kg - axis.moving_mass_kg
    cuts = (0, *(min(CLAMP_FROM_END_M + each, length_m) for each in (0, span_m) if span_m), length_m)
    halves = [(start + share * (end - start), (end - start) / 2) for start, end in pairwise(cuts) for share in _EVEN]
    points = [
        Point((role, "profile", number), rides, added(motor_end_m, scaled(run, at_m)), mass_kg * piece_m / length_m)
        for number, (at_m, piece_m) in enumerate(halves)
    ]
    beyond = added(motor_end_m, scaled(run, -_DRIVE_BEYOND_END_M))
    return [*points, Point((role, "drive", 0), rides, beyond, 1, "drive")]


def riding(system: SystemDuty, role: str, posture: str, parts: Parts) -> list[Point]:
    """What an axis moves, apart from what stands on its plate, measured from its guide."""
    axis, frame, rides = parts.axis, frame_of(system, role, posture), _roles_to(system, role)
    origin, weight = frame.to_machine(origin_of(axis).at_m), counterweight(system.duties[role], rides)
    if axis.variant.family.moving == "carriage" and posture != "inverted":
        points = [_carriage(role, rides, axis, frame), *_tooling(system, role, frame, origin, axis), *weight]
        if parts.plate and role != system.layout[-1]:
            height = (_depth_mm(axis.variant) + parts.plate.thickness_mm / 2) / 1000
            points.append(Point((role, "plate", 0), rides, scaled(frame.z, height), parts.plate.mass_kg or 0))
        return points
    run, centre = basis_of(system, role)[1], to_centre_m(axis, frame)
    if axis.variant.family.moving == "profile":
        end = scaled(run, axis.variant.bare_length_mm / 2000)
        own = [
            Point(
                (role, "profile", 0),
                rides,
                added(centre, end, scaled(run, -axis.length_mm / 2000)),
                axis.moving_mass_kg,
            )
        ]
    else:
        motor_end = scaled(run, -(axis.variant.carriage_start_mm + axis.stroke_mm) / 1000)
        end = added(motor_end, scaled(run, axis.length_mm / 1000))
        own = _profile(system, role, rides, parts, added(centre, motor_end))
    carried = _tooling(system, role, frame, added(origin, end), axis)
    return _travelling(system, role, axis, (*own, *carried)) + weight


def far_end(role: str, parts: Parts) -> list[Point]:
    """The carriage and the plate under a bridge's far end, measured from the guide there."""
    assert parts.plate is not None
    axis = parts.support or parts.axis
    height = (_depth_mm(axis.variant) + parts.plate.thickness_mm / 2) / 1000
    plate = Point((role, "far_plate", 0), role, scaled(Z, height), parts.plate.mass_kg or 0)
    return [_carriage(role, role, axis, Frame(X, Y, Z), "far_carriage"), plate]


def seat_on(system: SystemDuty, role: str, posture: str, parts: Parts) -> Seat:
    if parts.plate is None or role == system.layout[-1]:
        return Seat()
    variant, frame = parts.axis.variant, frame_of(system, role, posture)
    lift_m = (_depth_mm(variant) + parts.plate.thickness_mm) / 1000
    if not parts.plate.holds_upright:
        return Seat(scaled(frame.z, lift_m))
    out = basis_of(system, "z")[2]
    likely, cautious = _standoffs_m(system, parts.plate, variant.size, lift_m)
    # Beside an upright carrier, Z is held over the carriage's face.
    over = 0 if dot(frame.z, out) else _depth_mm(variant) / 1000 + _OVER_THE_FACE_M
    return Seat(added(scaled(out, likely), scaled(frame.z, over)), scaled(out, cautious - likely))


def standoffs_mm(system: SystemDuty, carrier: Parts) -> tuple[float, float]:
    """The likely one and the cautious one, of the Z that these parts hold."""
    assert carrier.plate is not None
    lift_m = (_depth_mm(carrier.axis.variant) + carrier.plate.thickness_mm) / 1000
    likely, cautious = _standoffs_m(system, carrier.plate, carrier.axis.variant.size, lift_m)
    return likely * 1000, cautious * 1000


def _standoffs_m(system: SystemDuty, plate: Plate, carrier_size: int, lift_m: float) -> tuple[float, float]:
    """The likely one and the cautious one."""
    if system.standoff_mm is not None:
        return system.standoff_mm / 1000, system.standoff_mm / 1000
    if system.cylinder:
        return (lift_m + 2 * system.cylinder.size / 1000,) * 2
    if known := system.standoffs_mm.get((plate.carried_series, carrier_size, plate.carried_size)):
        return known[0] / 1000, known[1] / 1000
    guessed = lift_m + plate.carried_size / 1000
    return guessed, guessed * _UNKNOWN_STANDOFF_FACTOR


class Mount(NamedTuple):
    """All about a mechanism that its own loads depend on."""

    own: tuple[Point, ...]
    far: tuple[Point, ...]
    seat: Seat

    def under(self, span_m: float) -> Stack:
        """What it moves itself, under a bridge of this span."""
        return Stack((*self.own, *(point.moved(scaled(Y, span_m)) for point in self.far)), span_m)


def mount_of(system: SystemDuty, role: str, posture: str, parts: Parts) -> Mount:
    own = riding(system, role, posture, parts)
    far = far_end(role, parts) if role == "x" and system.gantry else []
    if system.duties[role].application.own_mass is False:
        own, far = ([point for point in each if point.name[1] not in _OWN] for each in (own, far))
    return Mount(tuple(own), tuple(far), seat_on(system, role, posture, parts))


def cylinder_stack(system: SystemDuty) -> Stack:
    assert system.cylinder is not None
    duty, run = system.duties["z"], basis_of(system, "z")[1]
    travel_m = duty.cycle.travel_mm / 1000
    mass_kg = system.cylinder.mass_kg + (duty.application.motor_mass or 0)
    body = Point(("z", "cylinder", 0), system.layout, scaled(run, CYLINDER_BODY_M / 2), mass_kg)
    carried = _tooling(system, "z", frame_of(system, "z", "vertical"), scaled(run, CYLINDER_BODY_M + travel_m))
    return Stack(tuple(point.travelling("z", scaled(run, travel_m)) for point in (body, *carried)))


def bridge_span_m(axis: Axis) -> float:
    return max(axis.length_mm / 1000 - 2 * CLAMP_FROM_END_M, CLAMP_FROM_END_M)


def stack_of(system: SystemDuty, role: str, posture: str, parts: Parts, above: Stack | None) -> Stack:
    """This axis with all that it carries, for the axis beneath."""
    axis, frame, (carrier, run, out) = parts.axis, frame_of(system, role, posture), basis_of(system, role)
    variant, beneath, seat = axis.variant, _roles_to(system, role)[:-1], seat_on(system, role, posture, parts)
    moving = [*riding(system, role, posture, parts), *map(seat.placed, above.points if above else ())]
    to_guide = scaled(to_centre_m(axis, frame), -1)
    if variant.family.moving == "profile":
        beside = scaled(carrier, variant.body_width_mm / 2000 + _DRIVE_BESIDE_BODY_M)
        standing = [
            Point((role, "housing", 0), beneath, ORIGIN, axis.mass_kg - axis.moving_mass_kg),
            Point((role, "drive", 0), beneath, beside, 1, "drive"),
        ]
        return Stack((*(point.moved(to_guide) for point in moving), *standing))
    if posture == "inverted":
        guide = scaled(out, _depth_mm(variant) / 1000)
        return Stack(tuple(point.moved(guide) for point in (*moving, _carriage(role, beneath, axis, frame))))
    motor_end = added(scaled(out, variant.size / 2000), scaled(run, -CLAMP_FROM_END_M))
    guide = added(motor_end, to_guide, scaled(run, variant.carriage_start_mm / 1000))
    points = _travelling(system, role, axis, (point.moved(guide) for point in moving))
    is_bridge = role == "y" and system.gantry
    span_m = bridge_span_m(axis) if is_bridge else 0
    return Stack((*points, *_profile(system, role, beneath, parts, motor_end, span_m)), span_m)


def geometry_assumed(system: SystemDuty) -> list[Message]:
    applies = {
        "path" if system.path else "all": True,
        "simultaneous": system.simultaneous and not system.path,
        "offsets": True,
        "forces": any(phase.forces for role in system.layout[1:] for phase in system.duties[role].cycle.phases),
        "wall": system.on_wall and "y" in system.layout,
        "y": "y" in system.layout,
        "bending": True,
        "twin" if system.twin else "gantry": system.gantry,
        "z": "z" in system.sized_roles and not system.has_z_on_plate,
        "z_on_plate": system.has_z_on_plate,
        "cylinder": system.cylinder is not None,
    }
    return [Message(f"lever_arms.{name}", body=CYLINDER_BODY_M * 1000) for name, holds in applies.items() if holds]
