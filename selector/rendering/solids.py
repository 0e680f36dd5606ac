"""Models the chosen machine as boxes, in mm and in the machine's frame, with every axis at the start of its stroke.

The parts stand where `systems/geometry.py` puts their masses. A size that is not published is estimated.
"""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from selector.application.job import Job
from selector.catalog.model.records import Gearbox, Kit, Motor
from selector.loads.parts import Parts
from selector.mechanics.frames import MACHINE_FRAME, ORIGIN, Frame, X, Y, Z, added, scaled
from selector.mechanics.motion import Vector
from selector.results.configurations import Configuration, Solution
from selector.systems import geometry

SolidKind = Literal["profile", "carriage", "plate", "drive", "motor"]

_CARRIAGE_HEIGHT_PER_SIZE = 0.15
"""The height of a carriage over its profile as a fraction of the axis's size, where it is not published."""
_MIN_CARRIAGE_HEIGHT_PER_SIZE = 0.1
_MOTOR_KG_MM3 = 4.5e-6
"""A servo's mass divided by the volume of the box around it."""
_GEARBOX_LENGTH_PER_WIDTH = 1.4
_USUAL_MOTOR_LENGTH_PER_WIDTH = 2
_MAX_MOTOR_LENGTH_PER_WIDTH = 4
_FLANGE_WIDTH_PER_HOLE_SPACING = 1.2
_PARALLEL_MOTOR_GAP_MM = 5
_FRAME_BY_ORIENTATION = {
    "vertical": Frame.from_x_and_z(scaled(Z, -1), scaled(Y, -1)),
    "inverted": Frame.from_x_and_z(X, scaled(Z, -1)),
    "side": Frame.from_x_and_z(X, scaled(Y, -1)),
}


class BoundingBox(NamedTuple):
    """A box along the machine's directions, given by its corners with the lowest and the highest coordinates."""

    low: Vector
    high: Vector

    @property
    def size(self) -> Vector:
        """Return the box's lengths along x, y and z."""
        return self.high[0] - self.low[0], self.high[1] - self.low[1], self.high[2] - self.low[2]


class Solid(NamedTuple):
    """One part of the machine as a box, given by its corners with the lowest and the highest coordinates."""

    low: Vector
    high: Vector
    kind: SolidKind
    is_estimate: bool
    travels: tuple[Vector, ...]
    """The full stroke of each axis that moves this part."""

    @property
    def box(self) -> BoundingBox:
        """Return the space that the part takes with every axis at the start of its stroke."""
        return BoundingBox(self.low, self.high)

    @property
    def swept_box(self) -> BoundingBox:
        """Return the space that the part passes through as the axes run their strokes."""
        backward = [_componentwise(min, travel, ORIGIN) for travel in self.travels]
        forward = [_componentwise(max, travel, ORIGIN) for travel in self.travels]
        return BoundingBox(added(self.low, *backward), added(self.high, *forward))


class StrokeArrow(NamedTuple):
    """The arrow that shows one axis's stroke. The role of a single axis is the empty string."""

    role: str
    start: Vector
    travel: Vector


class _AxisPose(NamedTuple):
    """An origin and a frame in which to place parts, and the strokes that move them.

    An axis's origin is on its profile's centre line, at the middle of the carriage. Its x points away from the motor,
    and its z out of the carriage.
    """

    origin: Vector
    frame: Frame
    travels: tuple[Vector, ...] = ()

    def solid(self, kind: SolidKind, centre: Vector, size: Vector, *, is_estimate: bool) -> Solid:
        """Make a solid in the machine's frame from a centre and a size in this pose's frame."""
        corner, opposite = (
            added(self.origin, self.frame.to_machine(added(centre, scaled(size, half)))) for half in (-0.5, 0.5)
        )
        low = _componentwise(min, corner, opposite)
        high = _componentwise(max, corner, opposite)
        return Solid(low, high, kind, is_estimate, self.travels)

    def with_travel(self, travel: Vector) -> "_AxisPose":
        """Return the same pose for parts that one more stroke moves."""
        return self._replace(travels=(*self.travels, travel))


class _DriveBlock(NamedTuple):
    """A kit, gearbox or motor as a block with a square cross-section."""

    kind: SolidKind
    length_mm: float
    width_mm: float
    is_estimate: bool = True


class BoxModel:
    """A solution's machine as a list of solids, with an arrow for each stroke."""

    def __init__(self, solution: Solution) -> None:
        self.solids: list[Solid] = []
        self.strokes: list[StrokeArrow] = []
        if solution.job.is_system:
            self._add_system(solution)
        else:
            # A system is modelled in X's frame, whereas a single axis is turned the way that it is mounted.
            axis = solution.axes[""]
            frame = _FRAME_BY_ORIENTATION.get(axis.duty.orientation, MACHINE_FRAME)
            self._add_axis("", axis.chosen, _AxisPose(ORIGIN, frame))

    def _add_axis(self, role: str, parts: Parts, fixed: _AxisPose, *, stands_on_carriage: bool = False) -> _AxisPose:
        """Add an axis's profile, carriage, drive and stroke at a pose, and return the pose of whatever it moves."""
        axis = parts.axis
        variant = axis.variant
        travel = scaled(fixed.frame.x, axis.stroke_mm)
        moving = fixed.with_travel(travel)
        moves_profile = stands_on_carriage or variant.family.moving == "profile"
        profile_pose = moving if moves_profile else fixed
        carriage_pose = fixed if moves_profile else moving
        motor_end_mm = -variant.carriage_start_mm - (axis.stroke_mm if moves_profile else 0)
        profile_centre = (motor_end_mm + axis.length_mm / 2, 0, 0)
        profile_size = (axis.length_mm, variant.size, variant.size)
        self.solids.append(profile_pose.solid("profile", profile_centre, profile_size, is_estimate=False))
        self.solids.append(_carriage_solid(parts, carriage_pose))
        if variant.drive == "screw":
            self.solids += _drive_solids_at_end(parts, profile_pose, motor_end_mm)
        elif variant.family.moving == "profile":
            self.solids += _drive_solids_at_side(parts, fixed, 0, variant.body_width_mm)
        elif variant.drive == "belt":
            self.solids += _drive_solids_at_side(parts, profile_pose, motor_end_mm + variant.size / 2, variant.size)
        # Twin axes share one arrow.
        if variant.drive != "none" and all(stroke.role != role for stroke in self.strokes):
            start_mm = motor_end_mm + axis.length_mm if moves_profile else 0
            self.strokes.append(StrokeArrow(role, added(fixed.origin, scaled(fixed.frame.x, start_mm)), travel))
        return moving

    def _add_system(self, system: Solution) -> None:
        """Add a system's axes and plates from the lowest up, each where the one beneath holds it."""
        job = system.job
        pose = _AxisPose(ORIGIN, MACHINE_FRAME)
        for role, configuration in system.axes.items():
            parts = configuration.chosen
            posture = configuration.case.placement.posture
            if role != "x":
                pose = _pose_on_mount(job, role, posture, parts, pose)
            moving = self._add_axis(role, parts, pose, stands_on_carriage=posture == "inverted")
            self._add_plate(parts, moving)
            if role == "x" and job.gantry:
                self._add_far_rail(system, pose)
            pose = _mount_for_next_axis(job, role, configuration, moving)
        if job.cylinder:
            self._add_cylinder(job, job.cylinder.size, pose)

    def _add_plate(self, parts: Parts, carriage_pose: _AxisPose) -> None:
        """Add the plate on an axis's carriage, if it has a plate and its carriage is what moves."""
        plate = parts.plate
        variant = parts.axis.variant
        if not plate or variant.family.moving != "carriage":
            return
        size = (plate.length_mm or variant.carriage_length_mm, plate.width_mm or variant.size, plate.thickness_mm)
        centre = (0, 0, _carriage_face_mm(parts) + plate.thickness_mm / 2)
        is_estimate = not (plate.length_mm and plate.width_mm)
        self.solids.append(carriage_pose.solid("plate", centre, size, is_estimate=is_estimate))

    def _add_far_rail(self, gantry: Solution, x_pose: _AxisPose) -> None:
        """Add the support axis, or else the twin of X, under the far end of a gantry's bridge."""
        x_parts = gantry.axes["x"].chosen
        parts = Parts(x_parts.support, plate=x_parts.plate) if x_parts.support else x_parts
        span_mm = 1000 * geometry.bridge_span_m(gantry.axes["y"].chosen.axis)
        moving = self._add_axis("x", parts, x_pose._replace(origin=scaled(Y, span_mm)))
        self._add_plate(parts, moving)

    def _add_cylinder(self, job: Job, size_mm: float, mount: _AxisPose) -> None:
        """Add a cylinder as Z: a body and a moving end plate, whose cross-sections are estimated from its size."""
        directions = geometry.mounting_directions(job, "z")
        fixed = mount._replace(frame=Frame.from_x_and_z(directions.along, directions.outward))
        travel_mm = job.duties["z"].cycle.travel_mm
        travel = scaled(directions.along, travel_mm)
        moving = fixed.with_travel(travel)
        length_mm = 1000 * geometry.CYLINDER_BODY_M + travel_mm
        width_mm = 2 * size_mm
        self.solids += [
            fixed.solid("profile", (length_mm / 2, 0, 0), (length_mm, width_mm, width_mm), is_estimate=True),
            moving.solid("carriage", (length_mm, 0, 0), (size_mm / 2, width_mm, width_mm), is_estimate=True),
        ]
        self.strokes.append(StrokeArrow("z", added(fixed.origin, scaled(directions.along, length_mm)), travel))


def _componentwise(pick: Callable[[float, float], float], one: Vector, other: Vector) -> Vector:
    """Apply `min` or `max` to each pair of components of two vectors."""
    return pick(one[0], other[0]), pick(one[1], other[1]), pick(one[2], other[2])


def _mount_for_next_axis(job: Job, role: str, carrier: Configuration, moving: _AxisPose) -> _AxisPose:
    """Shift the pose of an axis's moving part to the point at which it holds the next axis."""
    parts = carrier.chosen
    centre_to_guide_m = scaled(geometry.guide_to_centre_m(parts.axis, moving.frame), -1)
    guide_to_mount_m = geometry.mount_offset(job, role, carrier.case.placement.posture, parts).at_m
    return moving._replace(origin=added(moving.origin, scaled(added(centre_to_guide_m, guide_to_mount_m), 1000)))


def _pose_on_mount(job: Job, role: str, posture: str, parts: Parts, mount: _AxisPose) -> _AxisPose:
    """Return the pose of an upper axis, given the point at which the axis beneath holds it."""
    variant = parts.axis.variant
    directions = geometry.mounting_directions(job, role)
    if variant.family.moving == "profile":  # held by its body
        shift = ORIGIN
    elif posture == "inverted":  # held by its carriage
        shift = scaled(directions.outward, _carriage_face_mm(parts))
    else:  # clamped near the motor end of its profile
        along_mm = variant.carriage_start_mm - 1000 * geometry.CLAMP_FROM_END_M
        shift = added(scaled(directions.outward, variant.size / 2), scaled(directions.along, along_mm))
    frame = Frame.from_x_and_z(directions.along, geometry.frame_of(job, role, posture).z)
    return _AxisPose(added(mount.origin, shift), frame, mount.travels)


def _carriage_face_mm(parts: Parts) -> float:
    """Return the distance from the profile's centre line to the carriage's mounting face."""
    variant = parts.axis.variant
    overall_height_mm = variant.height_mm or (1 + _CARRIAGE_HEIGHT_PER_SIZE) * variant.size
    return overall_height_mm - variant.size / 2


def _carriage_solid(parts: Parts, pose: _AxisPose) -> Solid:
    """Model an axis's carriage or, if its profile is what moves, the body through which the profile runs."""
    variant = parts.axis.variant
    if variant.family.moving == "profile":
        size = (variant.carriage_length_mm, variant.body_width_mm, variant.height_mm or 2 * variant.size)
        return pose.solid("carriage", ORIGIN, size, is_estimate=not variant.height_mm)
    face_mm = _carriage_face_mm(parts)
    height_mm = max(face_mm - variant.size / 2, _MIN_CARRIAGE_HEIGHT_PER_SIZE * variant.size)
    size = (variant.carriage_length_mm, variant.carriage_width_mm or variant.size, height_mm)
    is_estimate = not (variant.height_mm and variant.carriage_width_mm)
    return pose.solid("carriage", (0, 0, face_mm - height_mm / 2), size, is_estimate=is_estimate)


def _drive_blocks(parts: Parts) -> Iterator[_DriveBlock]:
    """Yield the blocks of the drive train from the axis to the motor, except for a parallel kit's housing.

    There is a motor even if none was chosen, since it needs its room.
    """
    axis_size = parts.axis.variant.size
    kit = parts.kit
    motor = parts.motor
    if kit and kit.mount != "parallel":
        yield _DriveBlock("drive", kit.length_mm or axis_size, kit.width_mm or axis_size, is_estimate=not kit.length_mm)
    if parts.gearbox:
        width_mm = _flange_width_mm(kit) or axis_size
        yield _DriveBlock("drive", _GEARBOX_LENGTH_PER_WIDTH * width_mm, width_mm)
    width_mm = _flange_width_mm(motor) or _flange_width_mm(parts.gearbox) or _flange_width_mm(kit) or axis_size
    if motor and motor.mass_kg:
        length_mm = min(motor.mass_kg / _MOTOR_KG_MM3 / width_mm**2, _MAX_MOTOR_LENGTH_PER_WIDTH * width_mm)
    else:
        length_mm = _USUAL_MOTOR_LENGTH_PER_WIDTH * width_mm
    yield _DriveBlock("motor", length_mm, width_mm)


def _flange_width_mm(part: Kit | Gearbox | Motor | None) -> float:
    """Estimate a square flange's width as a little more than its holes are apart. Return 0 if those are unknown."""
    if part is None:
        return 0
    hole_spacing_mm: float = part.hole_spacing_mm or (part.bolt_circle_mm or 0) / 2**0.5
    return _FLANGE_WIDTH_PER_HOLE_SPACING * hole_spacing_mm


def _drive_solids_at_end(parts: Parts, pose: _AxisPose, motor_end_mm: float) -> Iterator[Solid]:
    """Model a screw's drive train at the profile's end: in line, or with a parallel kit folded back beneath it."""
    blocks = list(_drive_blocks(parts))
    if parts.kit and parts.kit.mount == "parallel":
        axis_size = parts.axis.variant.size
        widest_mm = max(block.width_mm for block in blocks)
        direction = 1
        z_mm = -(axis_size + widest_mm) / 2 - _PARALLEL_MOTOR_GAP_MM
        housing_centre = (motor_end_mm - axis_size / 3, 0, (axis_size - widest_mm) / 4 + z_mm / 2)
        housing_size = (2 * axis_size / 3, max(axis_size, widest_mm), axis_size + widest_mm + _PARALLEL_MOTOR_GAP_MM)
        yield pose.solid("drive", housing_centre, housing_size, is_estimate=True)
    else:
        direction = -1
        z_mm = 0.0
    x_mm = motor_end_mm
    for kind, length_mm, width_mm, is_estimate in blocks:
        centre = (x_mm + direction * length_mm / 2, 0, z_mm)
        yield pose.solid(kind, centre, (length_mm, width_mm, width_mm), is_estimate=is_estimate)
        x_mm += direction * length_mm


def _drive_solids_at_side(parts: Parts, pose: _AxisPose, x_mm: float, body_width_mm: float) -> Iterator[Solid]:
    """Model a belt's drive train, which stands out sideways from a body of this width at this point along the axis."""
    y_mm = body_width_mm / 2
    for kind, length_mm, width_mm, is_estimate in _drive_blocks(parts):
        centre = (x_mm, y_mm + length_mm / 2, 0)
        yield pose.solid(kind, centre, (width_mm, length_mm, width_mm), is_estimate=is_estimate)
        y_mm += length_mm
