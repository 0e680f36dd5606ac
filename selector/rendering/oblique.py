"""Draws boxes, arrows and labels in an oblique projection, for the sketches.

The world's x runs right, its y into the page and its z up. Later shapes cover earlier ones, so draw from the back.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from selector.mechanics.motion import Vector
from selector.rendering import svg
from selector.rendering.svg import ACCENT, INK, MUTED, WARM, Point

Basis = tuple[Vector, Vector, Vector]
"""The directions in the world of a scene's own x, y and z."""

WORLD: Basis = ((1, 0, 0), (0, 1, 0), (0, 0, 1))

# One step into the page is drawn so far to the right, and so far up.
_DEPTH_RIGHT = 0.62
_DEPTH_UP = 0.42
_FONT_SIZE = 10.5
_CHARACTER_WIDTH = 5.7
_LEGEND_LINE_HEIGHT = 15
_ARROWHEAD_LENGTH = 7
_ARROWHEAD_HALF_WIDTH = 2.6
_FRAME_ARROW_LENGTH = 30
_PADDING = 4


class FaceColours(NamedTuple):
    """The colours of a box's three visible faces."""

    top: str
    front: str
    side: str


class LegendLine(NamedTuple):
    """One line of a sketch's legend."""

    text: str
    colour: str


class ObliqueScene:
    """A sketch in the making. Boxes are given in its own coordinates, and all else in positions on the page."""

    def __init__(self, basis: Basis = WORLD) -> None:
        self.basis = basis
        self._shapes: list[Markup] = []
        self._points_to_show: list[Point] = []

    def _to_world(self, local: Sequence[float]) -> Vector:
        """Convert a vector from the scene's own coordinates to the world's."""
        x, y, z = (sum(size * axis[index] for size, axis in zip(local, self.basis, strict=True)) for index in range(3))
        return x, y, z

    def project(self, local: Sequence[float]) -> Point:
        """Return the position on the page of a point in the scene's coordinates, and make the picture include it."""
        x, y, z = self._to_world(local)
        point = (x + _DEPTH_RIGHT * y, -z - _DEPTH_UP * y)
        self._points_to_show.append(point)
        return point

    def faces_viewer(self, normal: Sequence[float]) -> bool:
        """Tell whether a face with this outward normal, in the scene's coordinates, can be seen."""
        x, y, z = self._to_world(normal)
        return _DEPTH_RIGHT * x - y + _DEPTH_UP * z > 0

    def add_box(self, low: Vector, high: Vector, colours: FaceColours) -> None:
        """Draw the three visible faces of the box between two opposite corners."""
        for axis in range(3):
            normal = [float(index == axis) for index in range(3)]
            level = high[axis] if self.faces_viewer(normal) else low[axis]
            first, second = (other for other in range(3) if other != axis)
            corners = []
            for first_end, second_end in ((low, low), (high, low), (high, high), (low, high)):
                corner = [level] * 3
                corner[first] = first_end[first]
                corner[second] = second_end[second]
                corners.append(self.project(corner))
            face = svg.element(
                "polygon",
                points=svg.points_text(corners),
                fill=self._face_colour(normal, colours),
                stroke=INK,
                stroke_width=0.7,
                stroke_linejoin="round",
            )
            self._shapes.append(face)

    def _face_colour(self, normal: Sequence[float], colours: FaceColours) -> str:
        """Choose a face's colour by whether its normal points mostly out of the page, sideways or up."""
        sideways, into_page, _ = map(abs, self._to_world(normal))
        if into_page > 0.7:
            return colours.front
        return colours.side if sideways > 0.75 else colours.top

    def add_arrow(self, start: Point, end: Point, colour: str, text: str = "") -> None:
        """Draw an arrow, with a text just beyond its tip."""
        length = math.dist(start, end) or 1
        dx = (end[0] - start[0]) / length
        dy = (end[1] - start[1]) / length
        barbs = [
            (end[0] - _ARROWHEAD_LENGTH * dx + side * dy, end[1] - _ARROWHEAD_LENGTH * dy - side * dx)
            for side in (_ARROWHEAD_HALF_WIDTH, -_ARROWHEAD_HALF_WIDTH)
        ]
        self._shapes += [
            svg.line([start, end], colour, 1.1),
            svg.element("polygon", points=svg.points_text([end, *barbs]), fill=colour),
        ]
        self.add_text((end[0] + 8 * dx, end[1] + 8 * dy + 3.5), text, colour, "middle")

    def add_line(self, points: Sequence[Point], colour: str, *, dashed: bool = False) -> None:
        self._shapes.append(svg.line(points, colour, 1.3 if dashed else 0.7, dashed=dashed))

    def add_dot(self, at: Point, colour: str = WARM, radius: float = 6) -> None:
        self._shapes.append(svg.dot(at, colour, radius))

    def add_text(self, at: Point, text: str, colour: str = INK, anchor: str = "start") -> None:
        """Draw a text with its start, middle or end at a point, and make the picture include its estimated width."""
        width = _CHARACTER_WIDTH * len(text)
        left = at[0] - {"start": 0, "middle": width / 2, "end": width}[anchor]
        self._points_to_show += [(left, at[1] - 10), (left + width, at[1] + 3)]
        self._shapes.append(svg.label(at, text, anchor=anchor, colour=colour, size=_FONT_SIZE))

    def _bounds(self) -> tuple[float, float, float, float]:
        """Return the left, top, right and bottom of all that the picture must include so far."""
        xs, ys = zip(*self._points_to_show, strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    def finish(self, title: str, axis_names: str, legend: Sequence[LegendLine]) -> Markup:
        """Add the coordinate frame and gravity on the left and the legend on the right, and return the picture.

        `axis_names` holds the frame's three letters.
        """
        left, top, right, bottom = self._bounds()
        middle = (top + bottom) / 2
        for row, (text, colour) in enumerate(legend):
            self.add_text((right + 18, middle + _LEGEND_LINE_HEIGHT * (row - len(legend) / 2) + 10), text, colour)
        self._add_frame((left - 52, middle), axis_names)
        self.add_arrow((left - 96, middle - 16), (left - 96, middle + 14), MUTED, "g")
        left, top, right, bottom = self._bounds()
        width = right - left + 2 * _PADDING
        height = bottom - top + 2 * _PADDING
        return svg.picture(self._shapes, title, svg.ViewBox(left - _PADDING, top - _PADDING, width, height))

    def _add_frame(self, origin: Point, axis_names: str) -> None:
        """Draw a named arrow for each of the scene's three directions, from this position on the page."""
        for name, direction in zip(axis_names, WORLD, strict=True):
            x, y, z = self._to_world([_FRAME_ARROW_LENGTH * component for component in direction])
            self.add_arrow(origin, (origin[0] + x + _DEPTH_RIGHT * y, origin[1] - z - _DEPTH_UP * y), ACCENT, name)
