"""Places the masses and forces of a system. The machine's frame is that of X, and lengths are in metres.

The datasheets' drawings are missing, so the positions come from overall dimensions. docs/systems.md lists them.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from selector.application.duty import Duty, gravity_for
from selector.application.job import Job
from selector.catalog.model.axes import Axis
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.loads import point_loads as kinds
from selector.loads.instants import Kinematics
from selector.loads.parts import Parts
from selector.loads.point_loads import (
    LoadKind,
    MountOffset,
    PointLoad,
    application_loads,
    cautious_height_mm,
    counterweight_loads,
    offset_origin,
)
from selector.mechanics.frames import MACHINE_FRAME, ORIGIN, Frame, X, Y, Z, added, dot, scaled
from selector.mechanics.motion import GRAVITY_M_S2, Vector
from selector.runtime.lazy import cached_property

CLAMP_FROM_END_M = 0.08
CYLINDER_BODY_M = 0.25
_DRIVE_BEYOND_END_M = 0.09
_DRIVE_BESIDE_BODY_M = 0.12
_OVER_THE_FACE_M = 0.013
_UNKNOWN_STANDOFF_FACTOR = 1.5
# Two half masses at these fractions of a length stand for an even mass, up to the third power of its position.
_GAUSS_POINTS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


@dataclass(frozen=True)
class LoadSet:
    """Point loads, measured from the face of the plate under them or, on a flange, from their axis's centre line."""

    loads: tuple[PointLoad, ...]
    span_m: float = 0
    """The distance from X to the support, if the loads are those of a bridge."""

    @cached_property
    def _hash(self) -> int:
        return hash((self.loads, self.span_m))

    def __hash__(self) -> int:
        return self._hash  # load sets are cache keys in the search's inner loop


class MovingParts(NamedTuple):
    """All that an axis's loads depend on, apart from the axes above it. Positions are from its guide."""

    own: LoadSet
    at_far_end: LoadSet
    """The carriage and plate under a bridge's far end, measured from the guide there."""
    mount_offset: MountOffset
    """The offset to the origin of the axis above."""

    def under_bridge(self, span_m: float) -> LoadSet:
        """Return all these parts as one set of loads, under a bridge of this span."""
        far_loads = (load.shifted(scaled(Y, span_m)) for load in self.at_far_end.loads)
        return LoadSet((*self.own.loads, *far_loads), span_m)


class MountingDirections(NamedTuple):
    """The directions that place an upper axis on its carrier, as unit vectors of the machine."""

    carrier: Vector
    """The travel of the axis beneath."""
    along: Vector
    """The direction from this axis's motor to its far end."""
    outward: Vector
    """The direction away from the carrier."""


class Standoff(NamedTuple):
    """The likely and the cautious distance from a carrier's guide to Z's centre line."""

    likely_m: float
    cautious_m: float


def up_direction(job: Job) -> Vector:
    """Return which way is up, in the frame of X."""
    return Y if job.on_wall else Z


def kinematics_of(job: Job) -> Kinematics:
    """Describe how a system's axes move, for the load model."""
    up = up_direction(job)
    return Kinematics(
        {role: duty.cycle for role, duty in job.duties.items()},
        {role: direction for role, direction in zip("xyz", (X, Y, up), strict=True) if role in job.duties},
        gravity_m_s2=scaled(up, -GRAVITY_M_S2),
        simultaneous=job.simultaneous,
        path=job.path,
        fixity=job.fixity,
        is_twin=job.twin,
        has_counterweight=bool(job.application.counterweight),
    )


def mounting_directions(job: Job, role: str) -> MountingDirections:
    """Return the directions that place Y, or else Z, on the axis beneath."""
    if role == "y":
        return MountingDirections(X, Y, Z)
    down = scaled(up_direction(job), -1)
    if "y" in job.layout:
        return MountingDirections(Y, down, X)
    return MountingDirections(X, down, Z if job.on_wall else Y)


def frame_of(job: Job, role: str, posture: str) -> Frame:
    """Return an axis's own frame within the machine's."""
    if role == "x":
        return MACHINE_FRAME
    carrier, along, outward = mounting_directions(job, role)
    facing = {"horizontal": outward, "side": carrier}.get(posture, scaled(outward, -1))
    return Frame.from_x_and_z(along if role == "y" else up_direction(job), facing)


def duty_in_posture(job: Job, role: str, posture: str) -> Duty:
    """Return an axis's duty with the orientation and gravity that it has in this posture."""
    duty = job.duties[role]
    if role != "y":
        return duty
    orientation = "vertical" if job.on_wall else posture
    return duty._replace(orientation=orientation, gravity_m_s2=gravity_for(orientation))


def _roles_up_to(job: Job, role: str) -> str:
    """Return the roles from X up to this one, such as "xy"."""
    return job.layout[: job.layout.index(role) + 1]


def _add_travel(job: Job, role: str, axis: Axis, loads: Iterable[PointLoad]) -> list[PointLoad]:
    """Let loads move with an axis: as far as a path goes, starting behind the reserve, or else over all its stroke."""
    duty = job.duties[role]
    along = mounting_directions(job, role).along
    start_mm = (duty.application.stroke_reserve or 0) if job.path else 0
    travel_m = scaled(along, (duty.cycle.travel_mm if job.path else axis.stroke_mm) / 1000)
    if start_mm:
        loads = (load.shifted(scaled(along, start_mm / 1000)) for load in loads)
    return [load.with_travel(role, travel_m) for load in loads]


def _stated_loads(job: Job, role: str, frame: Frame, origin_m: Vector, axis: Axis | None = None) -> Iterator[PointLoad]:
    """Yield the masses and forces that the application puts on one axis, with their offsets from this origin."""
    duty = job.duties[role]
    is_last = role == job.layout[-1]
    return application_loads(
        duty,
        _roles_up_to(job, role),
        frame,
        origin_m,
        cautious_rise_mm=cautious_height_mm(duty, axis) if axis else 0,
        has_payload=is_last,
        has_process_force=is_last and any(other.cycle.force_n for other in job.duties.values()),
    )


def _guide_depth_mm(variant: Variant) -> float:
    """Return the guide's offset from the carriage's face or the centre line, which every axis for systems states."""
    return variant.guide_offset_mm or 0


def guide_to_centre_m(axis: Axis, frame: Frame) -> Vector:
    """Return the vector from an axis's guide to its profile's centre line."""
    variant = axis.variant
    if variant.family.offsets_from == "centre_line":
        return scaled(frame.z, -_guide_depth_mm(variant) / 1000)
    return scaled(frame.z, (_guide_depth_mm(variant) + variant.size / 2 - (variant.height_mm or 0)) / 1000)


def _carriage_load(role: str, moved_by: str, axis: Axis, frame: Frame, kind: LoadKind = kinds.CARRIAGE) -> PointLoad:
    """Return a carriage's mass, halfway between the guide and its face."""
    return PointLoad(kind, role, moved_by, scaled(frame.z, _guide_depth_mm(axis.variant) / 2000), axis.moving_mass_kg)


def _plate_load(role: str, moved_by: str, parts: Parts, axis: Axis, frame: Frame, kind: LoadKind) -> PointLoad:
    """Return the mass of these parts' plate, as it lies on this axis's carriage."""
    assert parts.plate is not None
    height_m = (_guide_depth_mm(axis.variant) + parts.plate.thickness_mm / 2) / 1000
    return PointLoad(kind, role, moved_by, scaled(frame.z, height_m), parts.plate.mass_kg or 0)


def _profile_and_drive_loads(
    job: Job, role: str, moved_by: str, axis: Axis, motor_end_m: Vector, span_m: float = 0
) -> list[PointLoad]:
    """Return the masses of a profile and of the drive at its end. A bridge's overhangs are pieces of their own."""
    along = mounting_directions(job, role).along
    length_m = axis.length_mm / 1000
    mass_kg = axis.mass_kg - axis.moving_mass_kg
    clamps_m = [min(CLAMP_FROM_END_M + offset_m, length_m) for offset_m in (0, span_m)] if span_m else []
    loads: list[PointLoad] = []
    for start_m, end_m in pairwise((0, *clamps_m, length_m)):
        for fraction in _GAUSS_POINTS:
            at_m = added(motor_end_m, scaled(along, start_m + fraction * (end_m - start_m)))
            half_kg = mass_kg * ((end_m - start_m) / 2) / length_m
            loads.append(PointLoad(kinds.PROFILE, role, moved_by, at_m, half_kg, len(loads)))
    drive_at_m = added(motor_end_m, scaled(along, -_DRIVE_BEYOND_END_M))
    return [*loads, PointLoad(kinds.DRIVE, role, moved_by, drive_at_m, 1)]


def _moved_loads(job: Job, role: str, posture: str, parts: Parts) -> list[PointLoad]:
    """Return what an axis moves, apart from the axes on its plate, measured from its guide."""
    axis = parts.axis
    frame = frame_of(job, role, posture)
    moved_by = _roles_up_to(job, role)
    origin_m = frame.to_machine(offset_origin(axis).at_m)
    counterweight = counterweight_loads(job.duties[role], moved_by)
    if axis.variant.family.moving == "carriage" and posture != "inverted":
        loads = [_carriage_load(role, moved_by, axis, frame), *_stated_loads(job, role, frame, origin_m, axis)]
        has_plate = parts.plate and role != job.layout[-1]
        plate = [_plate_load(role, moved_by, parts, axis, frame, kinds.PLATE)] if has_plate else []
        return loads + counterweight + plate

    along = mounting_directions(job, role).along
    centre_m = guide_to_centre_m(axis, frame)
    if axis.variant.family.moving == "profile":
        tip_m = scaled(along, axis.variant.bare_length_mm / 2000)
        middle_m = added(centre_m, tip_m, scaled(along, -axis.length_mm / 2000))
        profile = [PointLoad(kinds.PROFILE, role, moved_by, middle_m, axis.moving_mass_kg)]
    else:
        motor_end_m = scaled(along, -(axis.variant.carriage_start_mm + axis.stroke_mm) / 1000)
        tip_m = added(motor_end_m, scaled(along, axis.length_mm / 1000))
        profile = _profile_and_drive_loads(job, role, moved_by, axis, added(centre_m, motor_end_m))
    at_tip = _stated_loads(job, role, frame, added(origin_m, tip_m), axis)
    return _add_travel(job, role, axis, (*profile, *at_tip)) + counterweight


def mount_offset(job: Job, role: str, posture: str, parts: Parts) -> MountOffset:
    """Return the offset from an axis's guide to the origin of the axis on its plate."""
    if parts.plate is None or role == job.layout[-1]:
        return MountOffset()
    frame = frame_of(job, role, posture)
    if not parts.plate.holds_upright:
        return MountOffset(scaled(frame.z, _plate_face_m(parts)))
    outward = mounting_directions(job, "z").outward
    likely_m, cautious_m = z_standoff(job, parts)
    # Beside an upright carrier, Z is held over the carriage's face.
    over_m = 0 if dot(frame.z, outward) else _guide_depth_mm(parts.axis.variant) / 1000 + _OVER_THE_FACE_M
    at_m = added(scaled(outward, likely_m), scaled(frame.z, over_m))
    return MountOffset(at_m, scaled(outward, cautious_m - likely_m))


def _plate_face_m(parts: Parts) -> float:
    """Return the distance from an axis's guide to the outer face of its plate."""
    assert parts.plate is not None
    return (_guide_depth_mm(parts.axis.variant) + parts.plate.thickness_mm) / 1000


def z_standoff(job: Job, carrier: Parts) -> Standoff:
    """Return how far out the Z on these parts' flange is: as stated, or from its family's table, or else estimated."""
    plate = carrier.plate
    assert plate is not None
    if job.standoff_mm is not None:
        return Standoff(job.standoff_mm / 1000, job.standoff_mm / 1000)
    if job.cylinder:
        standoff_m = _plate_face_m(carrier) + 2 * job.cylinder.size / 1000
        return Standoff(standoff_m, standoff_m)
    family = job.catalogue.families.get(plate.carried_series)
    for carrier_size, size, likely_mm, cautious_mm in reversed(family.dimensions.standoffs_mm if family else ()):
        if (carrier_size, size) == (carrier.axis.variant.size, plate.carried_size):
            return Standoff(likely_mm / 1000, cautious_mm / 1000)
    estimate_m = _plate_face_m(carrier) + plate.carried_size / 1000
    return Standoff(estimate_m, estimate_m * _UNKNOWN_STANDOFF_FACTOR)


def moving_parts(job: Job, role: str, posture: str, parts: Parts) -> MovingParts:
    """Return what an axis moves itself, as it loads that axis's own guide."""
    own = _moved_loads(job, role, posture, parts)
    at_far_end = []
    if role == "x" and job.gantry:
        far_axis = parts.support or parts.axis
        at_far_end = [
            _carriage_load(role, role, far_axis, MACHINE_FRAME, kinds.FAR_CARRIAGE),
            _plate_load(role, role, parts, far_axis, MACHINE_FRAME, kinds.FAR_PLATE),
        ]
    if job.duties[role].application.own_mass is False:
        own = [load for load in own if not load.kind.is_own_mass]
        at_far_end = [load for load in at_far_end if not load.kind.is_own_mass]
    return MovingParts(LoadSet(tuple(own)), LoadSet(tuple(at_far_end)), mount_offset(job, role, posture, parts))


def cylinder_loads(job: Job) -> LoadSet:
    """Return the loads of a cylinder or guide as Z, with its payload, for the axis beneath."""
    assert job.cylinder is not None
    duty = job.duties["z"]
    along = mounting_directions(job, "z").along
    travel_m = duty.cycle.travel_mm / 1000
    mass_kg = job.cylinder.mass_kg + (duty.application.motor_mass or 0)
    body = PointLoad(kinds.CYLINDER, "z", job.layout, scaled(along, CYLINDER_BODY_M / 2), mass_kg)
    at_tip = _stated_loads(job, "z", frame_of(job, "z", "vertical"), scaled(along, CYLINDER_BODY_M + travel_m))
    return LoadSet(tuple(load.with_travel("z", scaled(along, travel_m)) for load in (body, *at_tip)))


def bridge_span_m(axis: Axis) -> float:
    """Return the distance between the two carriages under a gantry's Y."""
    return max(axis.length_mm / 1000 - 2 * CLAMP_FROM_END_M, CLAMP_FROM_END_M)


def whole_axis_loads(job: Job, role: str, posture: str, parts: Parts, above: LoadSet | None) -> LoadSet:
    """Return an upper axis's fixed and moving parts with all that it carries, as loads for the axis beneath."""
    axis = parts.axis
    variant = axis.variant
    frame = frame_of(job, role, posture)
    carrier, along, outward = mounting_directions(job, role)
    beneath = _roles_up_to(job, role)[:-1]
    carried = map(mount_offset(job, role, posture, parts).apply, above.loads if above else ())
    moving = [*_moved_loads(job, role, posture, parts), *carried]
    centre_to_guide_m = scaled(guide_to_centre_m(axis, frame), -1)
    if variant.family.moving == "profile":
        beside_m = scaled(carrier, variant.body_width_mm / 2000 + _DRIVE_BESIDE_BODY_M)
        housing = PointLoad(kinds.HOUSING, role, beneath, ORIGIN, axis.mass_kg - axis.moving_mass_kg)
        drive = PointLoad(kinds.DRIVE, role, beneath, beside_m, 1)
        return LoadSet((*(load.shifted(centre_to_guide_m) for load in moving), housing, drive))
    if posture == "inverted":
        guide_m = scaled(outward, _guide_depth_mm(variant) / 1000)
        return LoadSet(tuple(load.shifted(guide_m) for load in (*moving, _carriage_load(role, beneath, axis, frame))))
    motor_end_m = added(scaled(outward, variant.size / 2000), scaled(along, -CLAMP_FROM_END_M))
    guide_m = added(motor_end_m, centre_to_guide_m, scaled(along, variant.carriage_start_mm / 1000))
    travelling = _add_travel(job, role, axis, (load.shifted(guide_m) for load in moving))
    span_m = bridge_span_m(axis) if role == "y" and job.gantry else 0
    return LoadSet((*travelling, *_profile_and_drive_loads(job, role, beneath, axis, motor_end_m, span_m)), span_m)


def geometry_assumptions(job: Job) -> list[Message]:
    """Say in sentences what is assumed about the lever arms of this system."""
    applies = {
        "path" if job.path else "all": True,
        "simultaneous": job.simultaneous and not job.path,
        "offsets": True,
        "forces": any(phase.forces for role in job.layout[1:] for phase in job.duties[role].cycle.phases),
        "wall": job.on_wall and "y" in job.layout,
        "y": "y" in job.layout,
        "bending": True,
        "twin" if job.twin else "gantry": job.gantry,
        "z": "z" in job.sized_roles and not job.has_z_on_plate,
        "z_on_plate": job.has_z_on_plate,
        "cylinder": job.cylinder is not None,
    }
    return [Message(f"lever_arms.{name}", body=CYLINDER_BODY_M * 1000) for name, holds in applies.items() if holds]
