"""Schematic sketches of an axis with its loads, and of a system. They are not to scale: their numbers are pixels."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from selector.application.duty import Duty
from selector.i18n.messages import Message
from selector.i18n.text import figure
from selector.mechanics.motion import Vector
from selector.rendering.application_summary import body_texts, described_forces, process_force_text
from selector.rendering.oblique import WORLD, Basis, FaceColours, LegendLine, ObliqueScene
from selector.rendering.svg import ACCENT, INK, MUTED, WARM
from selector.results.configurations import Configuration, Solution

_BASIS_BY_ORIENTATION: dict[str, Basis] = {
    "horizontal": WORLD,
    "inverted": ((1, 0, 0), (0, -1, 0), (0, 0, -1)),
    "side": ((1, 0, 0), (0, 0, 1), (0, -1, 0)),
    "vertical": ((0, 0, 1), (0, -1, 0), (1, 0, 0)),
}
_MAX_MARKS = 6
_MAX_MARK_TEXT_LENGTH = 58
_FARTHEST_MARK_PX = 62
_FORCE_ARROW_PX = 34
_FAR_RAIL_Y = 149
_PROFILE = FaceColours("#eef1f4", "#d9dfe5", "#c3ccd5")
_CARRIAGE = FaceColours("#bfe0ea", "#8ec6d8", "#64abc3")
_PAYLOAD = FaceColours("#f8d9c3", "#f0b68f", "#e39a67")


class LoadMark(NamedTuple):
    """A body besides the payload or, if it has a direction, a force, as a sketch marks it."""

    text: str
    at_mm: Vector
    direction: Vector | None = None


class SystemShape(NamedTuple):
    """The features of a system that decide how its sketch looks."""

    layout: str
    far_end: str
    """The axis under a bridge's far end: "support" or "twin". A cantilever has the empty string."""
    on_wall: bool
    has_z_on_plate: bool


def solution_sketch(solution: Solution) -> Markup:
    """Sketch a solution's axis or system, with its strokes and lengths in the legend."""
    return _chosen_system_sketch(solution) if solution.job.is_system else _chosen_axis_sketch(solution.axes[""])


def _chosen_axis_sketch(configuration: Configuration) -> Markup:
    """Sketch a single axis with its payload's offsets, its bodies and its forces."""
    axis = configuration.chosen.axis
    duty = configuration.duty
    return axis_sketch(
        duty.orientation,
        duty.application.incline or 0,
        duty.offsets_mm,
        from_centre_line=axis.variant.family.offsets_from == "centre_line",
        legend=(Message("sketch.stroke", stroke=axis.stroke_mm), Message("sketch.length", length=axis.length_mm)),
        marks=load_marks(duty),
    )


def _chosen_system_sketch(system: Solution) -> Markup:
    """Sketch a system, with the stroke and length of each axis in the legend."""
    job = system.job
    legend = {}
    for role, configuration in system.axes.items():
        axis = configuration.chosen.axis
        legend[role] = Message("sketch.stroke_and_length", stroke=axis.stroke_mm, length=axis.length_mm)
    far_end = ""
    if job.twin:
        far_end = "twin"
    elif job.gantry:
        far_end = "support"
    z_axis = system.axes.get("z")
    has_z_on_plate = z_axis is not None and z_axis.case.variant.family.moving == "carriage"
    return system_sketch(SystemShape(job.layout, far_end, job.on_wall, has_z_on_plate), legend=legend)


def load_marks(duty: Duty) -> list[LoadMark]:
    """Return a mark for each of a duty's bodies, for its process force, and for each of its other forces."""
    bodies = duty.application.bodies or ()
    marks = [LoadMark(text, body.at_mm) for text, body in zip(body_texts(duty), bodies, strict=True)]
    if duty.cycle.force_n:
        marks.append(LoadMark(process_force_text(duty), duty.force_at_mm, direction=(-1, 0, 0)))
    return marks + [LoadMark(text, force.at_mm, force.components_n) for text, force in described_forces(duty)]


def axis_sketch(
    orientation: str,
    incline_deg: float = 0,
    offsets_mm: Vector | None = None,
    *,
    from_centre_line: bool = False,
    legend: Sequence[str] = (),
    marks: Sequence[LoadMark] = (),
    has_legend: bool = True,
) -> Markup:
    """Sketch an axis with its payload's offsets and its other loads. Without offsets, show what all three mean.

    The offsets run from the carriage or, with `from_centre_line`, from the profile's end. `legend` adds further lines.
    """
    scene = ObliqueScene(_BASIS_BY_ORIENTATION.get(orientation) or _inclined_basis(incline_deg))
    half_length = 78 if orientation == "vertical" else 110
    profile = ((-half_length, -11, -22), (half_length, 11, -2), _PROFILE)
    carriage = ((-22, -14, -2), (22, 14, 4), _CARRIAGE)
    back_to_front = (profile, carriage) if scene.faces_viewer((0, 0, 1)) else (carriage, profile)
    for box in back_to_front:
        scene.add_box(*box)
    # A moving profile carries its load at its end.
    origin = (-half_length, 0.0, -12.0) if from_centre_line else (0.0, 0.0, 4.0)
    _draw_marks(scene, origin, marks[:_MAX_MARKS])
    _draw_offsets(scene, origin, offsets_mm or (1, 1, 1), orientation)
    title = Message("sketch.axis_title", orientation=orientation)
    return scene.finish(title, "xyz", _axis_legend(offsets_mm, marks, legend) if has_legend else [])


def _inclined_basis(incline_deg: float) -> Basis:
    """Return the basis for an inclined axis, drawn either shallow or steep. In between, its x would hide its y."""
    angle = math.radians(14 if incline_deg < 45 else 62)
    return (math.cos(angle), 0, math.sin(angle)), (0, 1, 0), (-math.sin(angle), 0, math.cos(angle))


def _draw_marks(scene: ObliqueScene, origin: Vector, marks: Sequence[LoadMark]) -> None:
    """Draw each body as a numbered dot and each force as a numbered arrow, with their positions to a common scale."""
    farthest_mm = max((abs(offset) for mark in marks for offset in mark.at_mm), default=0) or 1
    for number, mark in enumerate(marks, 1):
        position = [
            start + _FARTHEST_MARK_PX * offset / farthest_mm for start, offset in zip(origin, mark.at_mm, strict=True)
        ]
        point = scene.project(position)
        scene.add_line([scene.project(origin), point], MUTED)
        scene.add_dot(point, ACCENT, 2.5 if mark.direction else 4.5)
        if mark.direction and (magnitude := math.hypot(*mark.direction)):
            tip = [
                start + _FORCE_ARROW_PX * component / magnitude
                for start, component in zip(position, mark.direction, strict=True)
            ]
            scene.add_arrow(point, scene.project(tip), ACCENT, str(number))
        else:
            scene.add_text((point[0] + 7, point[1] - 4), str(number), ACCENT)


def _draw_offsets(scene: ObliqueScene, origin: Vector, offsets_mm: Vector, orientation: str) -> None:
    """Draw a dashed path along z, x and y to the payload's centre of gravity. Only the offsets' signs count."""
    lengths_px = {"z": {"vertical": 84, "side": 165}.get(orientation, 52), "x": 48, "y": 46}
    position = list(origin)
    for name, length_px in lengths_px.items():
        index = "xyz".index(name)
        if not offsets_mm[index]:
            continue
        start = scene.project(position)
        position[index] += math.copysign(length_px, offsets_mm[index])
        end = scene.project(position)
        scene.add_line([start, end], WARM, dashed=True)
        middle_x = (start[0] + end[0]) / 2
        middle_y = (start[1] + end[1]) / 2
        is_nearly_horizontal = abs(end[1] - start[1]) < 10
        if is_nearly_horizontal:
            scene.add_text((middle_x, middle_y - 5), name, WARM, "middle")
        else:
            scene.add_text((middle_x - 5, middle_y - 1), name, WARM, "end")
    scene.add_dot(scene.project(position))


def _axis_legend(offsets_mm: Vector | None, marks: Sequence[LoadMark], last_lines: Sequence[str]) -> list[LegendLine]:
    """Return the legend of an axis's sketch: the payload's offsets, the numbered marks, and then these last lines."""
    lines = []
    if offsets_mm:
        lines.append(LegendLine(Message("sketch.centre_of_gravity"), WARM))
        for name, offset in zip("xyz", offsets_mm, strict=True):
            lines.append(LegendLine(f"{name} {figure(offset, 'mm')}", WARM))
    for number, mark in enumerate(marks[:_MAX_MARKS], 1):
        lines.append(LegendLine(f"{number} {mark.text}"[:_MAX_MARK_TEXT_LENGTH], ACCENT))
    if len(marks) > _MAX_MARKS:
        lines.append(LegendLine(Message("sketch.more_marks", number=len(marks) - _MAX_MARKS), ACCENT))
    return lines + [LegendLine(text, INK) for text in last_lines]


def system_sketch(shape: SystemShape, *, legend: Mapping[str, str] | None) -> Markup:
    """Sketch a system of this shape with its payload. The legend has a text for each role, and None leaves it out."""
    # On a wall, the drawing is turned about X.
    scene = ObliqueScene(_BASIS_BY_ORIENTATION["side"] if shape.on_wall else WORLD)
    if shape.far_end:
        _draw_x_rail(scene, _FAR_RAIL_Y, is_driven=shape.far_end == "twin")
    _draw_x_rail(scene, 0, is_driven=True)
    if "y" in shape.layout:
        _draw_y_axis(scene, shape)
    if "z" not in shape.layout:
        scene.add_box((-10, 64, 42), (10, 92, 58), _PAYLOAD)
    elif shape.on_wall:
        scene.basis = WORLD
        _draw_z_axis(scene, (-8, -39, -36), shape)
    else:
        _draw_z_axis(scene, (14, 70, 0) if "y" in shape.layout else (-8, -30, -13), shape)
    lines = []
    if legend:
        lines.append(LegendLine(Message("sketch.payload"), WARM))
        lines += [LegendLine(f"{role.upper()}: {text}", INK) for role, text in legend.items()]
    return scene.finish(Message("sketch.system_title", layout=shape.layout), "XYZ", lines)


def _draw_x_rail(scene: ObliqueScene, y: float, *, is_driven: bool) -> None:
    """Draw an X axis with its motor, or else a support axis without one, at this distance along Y."""
    scene.add_box((-90, y - 9, 0), (90, y + 9, 16), _PROFILE)
    scene.add_box((-18, y - 11, 16), (18, y + 11, 21), _CARRIAGE)
    label_at = scene.project((120, y, 2))
    if is_driven:
        scene.add_box((90, y - 7, 1), (108, y + 7, 15), _CARRIAGE)
        scene.add_text(label_at, "X")
    else:
        scene.add_text(label_at, Message("sketch.support"), MUTED)


def _draw_y_axis(scene: ObliqueScene, shape: SystemShape) -> None:
    """Draw Y as a bridge or a cantilever. Its carriage is on its side if Z hangs on a plate, and else on top."""
    scene.add_box((-9, -16, 21), (9, 162 if shape.far_end else 120, 37), _PROFILE)
    if shape.has_z_on_plate:
        scene.add_box((9, 55, 19), (14, 101, 39), _CARRIAGE)
    else:
        scene.add_box((-11, 55, 37), (11, 101, 42), _CARRIAGE)
    scene.add_text(scene.project((-22, 10, 40)), "Y")


def _draw_z_axis(scene: ObliqueScene, corner: Vector, shape: SystemShape) -> None:
    """Draw Z and the payload from a corner of Z's profile: as a fixed profile on a plate, or else as a moving one."""
    x, y, z = corner
    if shape.has_z_on_plate:
        scene.add_box((x, y, z - 50), (x + 16, y + 16, z + 45), _PROFILE)
        scene.add_box((x + 1, y + 1, z + 45), (x + 15, y + 15, z + 62), _CARRIAGE)
        payload_x = x if shape.on_wall else x + 16
        payload_y = y - 16 if shape.on_wall else y
        scene.add_box((payload_x, payload_y, z - 42), (payload_x + 16, payload_y + 16, z - 22), _PAYLOAD)
    else:
        scene.add_box((x - 4, y - 4, z - 46), (x + 20, y + 20, z - 32), _PAYLOAD)
        scene.add_box((x, y, z - 32), (x + 16, y + 16, z + 22), _PROFILE)
        scene.add_box((x - 2, y - 2, z + 22), (x + 18, y + 18, z + 52), _CARRIAGE)
        scene.add_box((x, y, z + 52), (x + 16, y + 16, z + 92), _PROFILE)
    scene.add_text(scene.project((x + 30, y, z + 56)), "Z")
