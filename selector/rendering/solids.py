"""The chosen machine as boxes, in mm and in the machine's frame, with every axis at the start of its stroke.

The parts stand where `systems/geometry.py` puts their masses.
"""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from selector.application.job import Job
from selector.catalog.model.records import Gearbox, Kit, Motor
from selector.loads.parts import Parts
from selector.mechanics.frames import ORIGIN, Frame, X, Y, Z, added, scaled
from selector.mechanics.motion import Vector
from selector.results.configurations import Configuration, Solution, System
from selector.systems import geometry

Kind = Literal["profile", "carriage", "plate", "drive", "motor"]
_CARRIAGE_OVER_PROFILE = 0.15
"""Of the size, where the height is not published."""
_MOTOR_KG_MM3 = 4.5e-6
"""A servo's mass over the box around it."""
_FRAMES = {
    "vertical": Frame.from_x_and_z(scaled(Z, -1), scaled(Y, -1)),
    "inverted": Frame.from_x_and_z(X, scaled(Z, -1)),
    "side": Frame.from_x_and_z(X, scaled(Y, -1)),
}


class Solid(NamedTuple):
    low: Vector
    high: Vector
    kind: Kind
    is_estimate: bool
    ways: tuple[Vector, ...]
    """The strokes that move it."""

    @property
    def swept(self) -> tuple[Vector, Vector]:
        back, forth = ([_each(pick, way, ORIGIN) for way in self.ways] for pick in (min, max))
        return added(self.low, *back), added(self.high, *forth)


class Stroke(NamedTuple):
    role: str
    start: Vector
    way: Vector


def _each(pick: Callable[[float, float], float], one: Vector, other: Vector) -> Vector:
    return pick(one[0], other[0]), pick(one[1], other[1]), pick(one[2], other[2])


class _Place(NamedTuple):
    """From the profile's centre line at the middle of the carriage: x away from the motor, z out of the carriage."""

    origin: Vector
    frame: Frame
    ways: tuple[Vector, ...] = ()

    def box(self, kind: Kind, centre: Vector, size: Vector, *, is_estimate: bool) -> Solid:
        one, other = (
            added(self.origin, self.frame.to_machine(added(centre, scaled(size, half)))) for half in (-0.5, 0.5)
        )
        return Solid(_each(min, one, other), _each(max, one, other), kind, is_estimate, self.ways)

    def moved_by(self, way: Vector) -> "_Place":
        return self._replace(ways=(*self.ways, way))


class Outline:
    def __init__(self, solution: Solution) -> None:
        self.solids: list[Solid] = []
        self.strokes: list[Stroke] = []
        if isinstance(solution, System):
            self._add_system(solution)
        elif isinstance(solution, Configuration):
            self._add_axis("", solution.chosen, _Place(ORIGIN, _FRAMES.get(solution.duty.orientation, Frame(X, Y, Z))))

    def _add_axis(self, role: str, parts: Parts, place: _Place, *, stands_on_carriage: bool = False) -> _Place:
        """Gives the place of what it moves."""
        axis, variant = parts.axis, parts.axis.variant
        moving = place.moved_by(way := scaled(place.frame.x, axis.stroke_mm))
        moves_profile = stands_on_carriage or variant.family.moving == "profile"
        motor_end = -variant.carriage_start_mm - (axis.stroke_mm if moves_profile else 0)
        of_profile, of_carriage = (moving, place) if moves_profile else (place, moving)
        profile = (motor_end + axis.length_mm / 2, 0, 0), (axis.length_mm, variant.size, variant.size)
        self.solids += [of_profile.box("profile", *profile, is_estimate=False), _carriage(parts, of_carriage)]
        if variant.drive == "screw":
            self.solids += _drive_at_end(parts, of_profile, motor_end)
        elif variant.family.moving == "profile":
            self.solids += _drive_beside(parts, place, 0, variant.body_width_mm)
        elif variant.drive == "belt":
            self.solids += _drive_beside(parts, of_profile, motor_end + variant.size / 2, variant.size)
        if variant.drive != "none" and all(each.role != role for each in self.strokes):
            start = motor_end + axis.length_mm if moves_profile else 0
            self.strokes.append(Stroke(role, added(place.origin, scaled(place.frame.x, start)), way))
        return moving

    def _add_system(self, system: System) -> None:
        place = _Place(ORIGIN, Frame(X, Y, Z))
        for role, each in system.axes.items():
            posture = each.case.placement.posture
            if role != "x":
                place = _on_seat(system.job, role, posture, each.chosen, place)
            moving = self._add_axis(role, each.chosen, place, stands_on_carriage=posture == "inverted")
            self._add_plate(each.chosen, moving)
            if role == "x" and system.job.gantry:
                self._add_far_end(system, place)
            place = _seat(system.job, role, each, moving)
        if cylinder := system.job.cylinder:
            self._add_cylinder(system.job, cylinder.size, place)

    def _add_plate(self, parts: Parts, place: _Place) -> None:
        if (plate := parts.plate) and parts.axis.variant.family.moving == "carriage":
            variant = parts.axis.variant
            size = (plate.length_mm or variant.carriage_length_mm, plate.width_mm or variant.size, plate.thickness_mm)
            centre = (0, 0, _face_mm(parts) + plate.thickness_mm / 2)
            self.solids.append(place.box("plate", centre, size, is_estimate=not (plate.length_mm and plate.width_mm)))

    def _add_far_end(self, system: System, place: _Place) -> None:
        own = system.axes["x"].chosen
        parts = Parts(own.support, plate=own.plate) if own.support else own
        span_mm = 1000 * geometry.bridge_span_m(system.axes["y"].chosen.axis)
        self._add_plate(parts, self._add_axis("x", parts, place._replace(origin=scaled(Y, span_mm))))

    def _add_cylinder(self, system: Job, size: float, seat: _Place) -> None:
        _, run, out = geometry.mounting_directions(system, "z")
        place, travel_mm = seat._replace(frame=Frame.from_x_and_z(run, out)), system.duties["z"].cycle.travel_mm
        length_mm, way = 1000 * geometry.CYLINDER_BODY_M + travel_mm, scaled(run, travel_mm)
        self.solids += [
            place.box("profile", (length_mm / 2, 0, 0), (length_mm, 2 * size, 2 * size), is_estimate=True),
            place.moved_by(way).box("carriage", (length_mm, 0, 0), (size / 2, 2 * size, 2 * size), is_estimate=True),
        ]
        self.strokes.append(Stroke("z", added(place.origin, scaled(run, length_mm)), way))


def _seat(system: Job, role: str, configuration: Configuration, moving: _Place) -> _Place:
    """Where the next axis is held."""
    parts, posture = configuration.chosen, configuration.case.placement.posture
    to_guide_m = scaled(geometry.guide_to_centre_m(parts.axis, moving.frame), -1)
    to_seat_m = geometry.mount_offset(system, role, posture, parts).at_m
    return moving._replace(origin=added(moving.origin, scaled(added(to_guide_m, to_seat_m), 1000)))


def _on_seat(system: Job, role: str, posture: str, parts: Parts, seat: _Place) -> _Place:
    variant, (_, run, out) = parts.axis.variant, geometry.mounting_directions(system, role)
    if variant.family.moving == "profile":
        shift: Vector = ORIGIN
    elif posture == "inverted":
        shift = scaled(out, _face_mm(parts))
    else:
        along_mm = variant.carriage_start_mm - 1000 * geometry.CLAMP_FROM_END_M
        shift = added(scaled(out, variant.size / 2), scaled(run, along_mm))
    return _Place(
        added(seat.origin, shift), Frame.from_x_and_z(run, geometry.frame_of(system, role, posture).z), seat.ways
    )


def _face_mm(parts: Parts) -> float:
    """From the profile's centre line."""
    variant = parts.axis.variant
    return (variant.height_mm or (1 + _CARRIAGE_OVER_PROFILE) * variant.size) - variant.size / 2


def _carriage(parts: Parts, place: _Place) -> Solid:
    variant = parts.axis.variant
    length, is_estimate = variant.carriage_length_mm, not (variant.height_mm and variant.carriage_width_mm)
    if variant.family.moving == "profile":  # the body, through which the profile runs
        size = (length, variant.body_width_mm, variant.height_mm or 2 * variant.size)
        return place.box("carriage", ORIGIN, size, is_estimate=not variant.height_mm)
    height = max(_face_mm(parts) - variant.size / 2, 0.1 * variant.size)
    size = (length, variant.carriage_width_mm or variant.size, height)
    return place.box("carriage", (0, 0, _face_mm(parts) - height / 2), size, is_estimate=is_estimate)


class _Link(NamedTuple):
    """A part of the drive train."""

    kind: Kind
    length: float
    width: float
    is_estimate: bool = True


def _train(parts: Parts) -> Iterator[_Link]:
    """From the axis to the motor. A motor that was not chosen is drawn too, since it needs its room."""
    size, kit, motor = parts.axis.variant.size, parts.kit, parts.motor
    if kit and kit.mount != "parallel":
        yield _Link("drive", kit.length_mm or size, kit.width_mm or size, is_estimate=not kit.length_mm)
    if parts.gearbox:
        width = _flange_mm(kit) or size
        yield _Link("drive", 1.4 * width, width)
    width = _flange_mm(motor) or _flange_mm(parts.gearbox) or _flange_mm(kit) or size
    by_mass = motor.mass_kg / _MOTOR_KG_MM3 / width**2 if motor and motor.mass_kg else 0
    yield _Link("motor", min(by_mass, 4 * width) or 2 * width, width)


def _flange_mm(part: Kit | Gearbox | Motor | None) -> float | None:
    """A square flange is a little wider than its holes are apart."""
    if part is None:
        return None
    return 1.2 * (part.hole_spacing_mm or (part.bolt_circle_mm or 0) / 2**0.5)


def _drive_at_end(parts: Parts, place: _Place, end: float) -> Iterator[Solid]:
    links, size, below, step = list(_train(parts)), parts.axis.variant.size, 0.0, -1
    if parts.kit and parts.kit.mount == "parallel":  # the motor lies back along the profile
        width = max(each.width for each in links)
        below, step = -(size + width) / 2 - 5, 1
        housing = (
            (end - size / 3, 0, (size - width) / 4 + below / 2),
            (2 * size / 3, max(size, width), size + width + 5),
        )
        yield place.box("drive", *housing, is_estimate=True)
    for kind, length, width, is_estimate in links:
        yield place.box(kind, (end + step * length / 2, 0, below), (length, width, width), is_estimate=is_estimate)
        end += step * length


def _drive_beside(parts: Parts, place: _Place, along: float, body_width: float) -> Iterator[Solid]:
    out = body_width / 2
    for kind, length, width, is_estimate in _train(parts):
        yield place.box(kind, (along, out + length / 2, 0), (width, length, width), is_estimate=is_estimate)
        out += length
