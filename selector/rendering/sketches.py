"""Sketches of an axis and of a system: boxes seen obliquely, and not to scale."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from selector.i18n.messages import Message
from selector.i18n.text import figure
from selector.mechanics.motion import Vector
from selector.rendering import svg
from selector.rendering.svg import ACCENT, INK, MUTED, WARM, Point

Basis = tuple[Vector, Vector, Vector]

_WORLD: Basis = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
_BASES: dict[str, Basis] = {
    "horizontal": _WORLD,
    "inverted": ((1, 0, 0), (0, -1, 0), (0, 0, -1)),
    "side": ((1, 0, 0), (0, 0, 1), (0, -1, 0)),
    "vertical": ((0, 0, 1), (0, -1, 0), (1, 0, 0)),
}
_DEPTH = (0.62, 0.42)
"""How far right and up the page a step into it goes."""
_MOST_MARKS = 6
_PROFILE = ("#eef1f4", "#d9dfe5", "#c3ccd5")
_CARRIAGE = ("#bfe0ea", "#8ec6d8", "#64abc3")
_PAYLOAD = ("#f8d9c3", "#f0b68f", "#e39a67")


class _Scene:
    def __init__(self, basis: Basis = _WORLD) -> None:
        self.basis = basis
        self._shapes: list[Markup] = []
        self._extent: list[Point] = []

    def _world(self, local: Sequence[float]) -> Vector:
        x, y, z = (sum(size * axis[i] for size, axis in zip(local, self.basis, strict=True)) for i in range(3))
        return x, y, z

    def at(self, local: Sequence[float]) -> Point:
        x, y, z = self._world(local)
        self._extent.append(point := (x + _DEPTH[0] * y, -z - _DEPTH[1] * y))
        return point

    def faces_us(self, normal: Sequence[float]) -> bool:
        x, y, z = self._world(normal)
        return _DEPTH[0] * x - y + _DEPTH[1] * z > 0

    def box(self, low: Vector, high: Vector, shades: tuple[str, str, str]) -> None:
        for axis in range(3):
            normal = [float(each == axis) for each in range(3)]
            level = high[axis] if self.faces_us(normal) else low[axis]
            first, second = (other for other in range(3) if other != axis)
            corners = []
            for one, two in ((low, low), (high, low), (high, high), (low, high)):
                corner = {axis: level, first: one[first], second: two[second]}
                corners.append(self.at([corner[each] for each in range(3)]))
            sideways, inward, _ = map(abs, self._world(normal))
            shade = shades[1 if inward > 0.7 else 2 if sideways > 0.75 else 0]
            outline = {"stroke": INK, "stroke_width": 0.7, "stroke_linejoin": "round"}
            self._shapes.append(svg.element("polygon", "", points=svg.points_text(corners), fill=shade, **outline))

    def arrow(self, start: Point, end: Point, colour: str, text: str = "") -> None:
        length = math.dist(start, end) or 1
        dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length
        barbs = [(end[0] - 7 * dx + side * dy, end[1] - 7 * dy - side * dx) for side in (2.6, -2.6)]
        self._shapes += [
            svg.line([start, end], colour, 1.1),
            svg.element("polygon", points=svg.points_text([end, *barbs]), fill=colour),
        ]
        self.text((end[0] + 8 * dx, end[1] + 8 * dy + 3.5), text, colour, "middle")

    def line(self, points: Sequence[Point], colour: str, *, dashed: bool = False) -> None:
        self._shapes.append(svg.line(points, colour, 1.3 if dashed else 0.7, dashed=dashed))

    def dot(self, at: Point, colour: str = WARM, radius: float = 6) -> None:
        self._shapes.append(svg.dot(at, colour, radius))

    def text(self, at: Point, text: str, colour: str = INK, anchor: str = "start") -> None:
        width = 5.7 * len(text)
        left = at[0] - {"start": 0, "middle": width / 2, "end": width}[anchor]
        self._extent += [(left, at[1] - 10), (left + width, at[1] + 3)]
        self._shapes.append(svg.label(at, text, anchor=anchor, colour=colour, size=10.5))

    def _bounds(self) -> tuple[float, float, float, float]:
        xs, ys = zip(*self._extent, strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    def finished(self, title: str, frame: str, legend: Sequence[tuple[str, str]]) -> Markup:
        """With the frame and gravity on the left, and the legend on the right."""
        left, top, right, bottom = self._bounds()
        middle = (top + bottom) / 2
        for row, (text, colour) in enumerate(legend):
            self.text((right + 18, middle + 15 * (row - len(legend) / 2) + 10), text, colour)
        origin = (left - 52, middle)
        for name, direction in zip(frame, _WORLD, strict=True):
            x, y, z = self._world([30 * each for each in direction])
            self.arrow(origin, (origin[0] + x + _DEPTH[0] * y, origin[1] - z - _DEPTH[1] * y), ACCENT, name)
        self.arrow((left - 96, middle - 16), (left - 96, middle + 14), MUTED, "g")
        left, top, right, bottom = self._bounds()
        return svg.picture(self._shapes, title, (left - 4, top - 4, right - left + 8, bottom - top + 8))


class Mark(NamedTuple):
    """A further body or, with a direction, a force."""

    text: str
    at_mm: Vector
    direction: Vector | None = None


def _draw_marks(scene: _Scene, origin: Sequence[float], marks: Sequence[Mark]) -> None:
    farthest = max((abs(each) for mark in marks for each in mark.at_mm), default=0) or 1
    for number, mark in enumerate(marks, 1):
        place = [start + 62 * each / farthest for start, each in zip(origin, mark.at_mm, strict=True)]
        point, size = scene.at(place), math.hypot(*mark.direction or (0,))
        scene.line([scene.at(origin), point], MUTED)
        scene.dot(point, ACCENT, 2.5 if mark.direction else 4.5)
        if mark.direction and size:
            tip = [start + 34 * each / size for start, each in zip(place, mark.direction, strict=True)]
            scene.arrow(point, scene.at(tip), ACCENT, str(number))
        else:
            scene.text((point[0] + 7, point[1] - 4), str(number), ACCENT)


def axis_sketch(
    orientation: str,
    incline_deg: float = 0,
    offsets_mm: Vector | None = None,
    *,
    from_centre_line: bool = False,
    legend: Sequence[str] = (),
    marks: Sequence[Mark] = (),
    has_legend: bool = True,
) -> Markup:
    """Without offsets, it shows what they mean."""
    angle = math.radians(14 if incline_deg < 45 else 62)  # in between, x would hide y
    inclined: Basis = ((math.cos(angle), 0, math.sin(angle)), (0, 1, 0), (-math.sin(angle), 0, math.cos(angle)))
    scene = _Scene(_BASES.get(orientation, inclined))
    half = 78 if orientation == "vertical" else 110
    profile = ((-half, -11, -22), (half, 11, -2), _PROFILE)
    carriage = ((-22, -14, -2), (22, 14, 4), _CARRIAGE)
    for box in (profile, carriage) if scene.faces_us((0, 0, 1)) else (carriage, profile):
        scene.box(*box)
    # A moving profile carries its load at its end.
    here = [-half, 0.0, -12.0] if from_centre_line else [0.0, 0.0, 4.0]
    _draw_marks(scene, here, marks[:_MOST_MARKS])
    for axis, length in ((2, {"vertical": 84, "side": 165}.get(orientation, 52)), (0, 48), (1, 46)):
        offset = offsets_mm[axis] if offsets_mm else 1
        if offset:
            start = scene.at(here)
            here[axis] += math.copysign(length, offset)
            end = scene.at(here)
            scene.line([start, end], WARM, dashed=True)
            is_level = abs(end[1] - start[1]) < 10
            beside = (
                (start[0] + end[0]) / 2 - (0 if is_level else 5),
                (start[1] + end[1]) / 2 - (5 if is_level else 1),
            )
            scene.text(beside, "xyz"[axis], WARM, "middle" if is_level else "end")
    scene.dot(scene.at(here))
    title = Message("sketch.axis_title", orientation=orientation)
    return scene.finished(title, "xyz", _axis_legend(offsets_mm, marks, legend) if has_legend else [])


def _axis_legend(offsets_mm: Vector | None, marks: Sequence[Mark], sizes: Sequence[str]) -> list[tuple[str, str]]:
    """Each line with its colour."""
    lines: list[tuple[str, str]] = []
    if offsets_mm:
        lines.append((Message("sketch.centre_of_gravity"), WARM))
        lines += [(f"{name} {figure(each, 'mm')}", WARM) for name, each in zip("xyz", offsets_mm, strict=True)]
    lines += [(f"{number} {mark.text}"[:58], ACCENT) for number, mark in enumerate(marks[:_MOST_MARKS], 1)]
    if len(marks) > _MOST_MARKS:
        lines.append((Message("sketch.more_marks", number=len(marks) - _MOST_MARKS), ACCENT))
    return lines + [(text, INK) for text in sizes]


class SystemShape(NamedTuple):
    layout: str
    far_end: str
    """What carries a bridge's far end: support or twin. Empty for a cantilever."""
    on_wall: bool
    has_z_on_plate: bool


def system_sketch(shape: SystemShape, *, legend: Mapping[str, str] | None) -> Markup:
    layout, far_end, on_wall, _ = shape
    # On a wall, the drawing is turned about X.
    scene = _Scene(((1, 0, 0), (0, 0, 1), (0, -1, 0))) if on_wall else _Scene()
    for offset, name in ([(149, "X" if far_end == "twin" else Message("sketch.support"))] if far_end else []) + [
        (0, "X")
    ]:
        scene.box((-90, offset - 9, 0), (90, offset + 9, 16), _PROFILE)
        scene.box((-18, offset - 11, 16), (18, offset + 11, 21), _CARRIAGE)
        if name == "X":
            scene.box((90, offset - 7, 1), (108, offset + 7, 15), _CARRIAGE)
        scene.text(scene.at((120, offset, 2)), name, INK if name == "X" else MUTED)
    if "y" in layout:
        scene.box((-9, -16, 21), (9, 162 if far_end else 120, 37), _PROFILE)
        scene.box(
            *(((9, 55, 19), (14, 101, 39)) if shape.has_z_on_plate else ((-11, 55, 37), (11, 101, 42))), _CARRIAGE
        )
        scene.text(scene.at((-22, 10, 40)), "Y")
    if "z" not in layout:
        scene.box((-10, 64, 42), (10, 92, 58), _PAYLOAD)
    elif on_wall:
        scene.basis = _WORLD
        _draw_z(scene, (-8, -39, -36), shape)
    else:
        _draw_z(scene, (14, 70, 0) if "y" in layout else (-8, -30, -13), shape)
    lines = [(f"{role.upper()}: {text}", INK) for role, text in (legend or {}).items()]
    return scene.finished(
        Message("sketch.system_title", layout=layout),
        "XYZ",
        [(Message("sketch.payload"), WARM), *lines] if legend else [],
    )


def _draw_z(scene: _Scene, corner: Vector, shape: SystemShape) -> None:
    x, y, z = corner
    if shape.has_z_on_plate:
        scene.box((x, y, z - 50), (x + 16, y + 16, z + 45), _PROFILE)
        scene.box((x + 1, y + 1, z + 45), (x + 15, y + 15, z + 62), _CARRIAGE)
        side = (0, -16) if shape.on_wall else (16, 0)
        scene.box((x + side[0], y + side[1], z - 42), (x + side[0] + 16, y + side[1] + 16, z - 22), _PAYLOAD)
    else:
        scene.box((x - 4, y - 4, z - 46), (x + 20, y + 20, z - 32), _PAYLOAD)
        scene.box((x, y, z - 32), (x + 16, y + 16, z + 22), _PROFILE)
        scene.box((x - 2, y - 2, z + 22), (x + 18, y + 18, z + 52), _CARRIAGE)
        scene.box((x, y, z + 52), (x + 16, y + 16, z + 92), _PROFILE)
    scene.text(scene.at((x + 30, y, z + 56)), "Z")
