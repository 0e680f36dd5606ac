"""Draws the chosen machine to scale in three orthographic views, with its strokes and the space that it sweeps."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from markupsafe import Markup

from selector.i18n.messages import Message
from selector.i18n.text import figure, in_readers_unit
from selector.mechanics.frames import added
from selector.mechanics.motion import Vector
from selector.rendering import svg
from selector.rendering.solids import BoundingBox, BoxModel, Solid, StrokeArrow
from selector.rendering.svg import ACCENT, INK, MUTED, WARM, Point
from selector.results.configurations import Solution

# The most pixels that the views take together, without the gaps and labels.
_MAX_WIDTH = 500
_MAX_AXIS_HEIGHT = 270
_MAX_SYSTEM_HEIGHT = 390
_GAP = 46
_MIN_VIEW_WIDTH = 90
"""The width that a view needs for its title."""
_FILLS = {"profile": "#d9dfe5", "carriage": "#8ec6d8", "plate": "#64abc3", "drive": "#b9c2cb", "motor": "#f0b68f"}
_ESTIMATE_FILLS = {
    "profile": "#f1f3f6",
    "carriage": "#dceef4",
    "plate": "#dceef4",
    "drive": "#eef1f4",
    "motor": "#fbe9dc",
}
_SWEPT_FILL = "#eef6f9"

# The index of each direction in a vector.
_X = 0
_Y = 1
_Z = 2


class Drawing(NamedTuple):
    """A machine's drawing as SVG, with its caption and the sizes that the caption gives."""

    picture: Markup
    caption: str
    overall_mm: Vector
    """The machine's size with every axis at the start of its stroke."""
    swept_mm: Vector
    """The size of the space that the machine passes through."""


class _Projection(NamedTuple):
    """The machine's directions that run right, up and out of the page in one view, as indices into a vector."""

    right: int
    up: int
    depth: int
    depth_sign: int
    """The sign of the depth direction that points at the viewer."""


_FROM_ABOVE = _Projection(right=_X, up=_Y, depth=_Z, depth_sign=1)
_FROM_FRONT = _Projection(right=_X, up=_Z, depth=_Y, depth_sign=-1)
_FROM_SIDE = _Projection(right=_Y, up=_Z, depth=_X, depth_sign=1)


class _View(NamedTuple):
    """One of the three views, with its position on the page."""

    title: str
    projection: _Projection
    corner: Point
    """The position on the page of the envelope's bottom left corner."""
    envelope: BoundingBox
    """The space that the whole machine sweeps."""
    px_per_mm: float

    def to_page(self, point: Vector) -> Point:
        """Convert a point of the machine to a position in pixels."""
        right = self.projection.right
        up = self.projection.up
        low = self.envelope.low
        return (
            self.corner[0] + self.px_per_mm * (point[right] - low[right]),
            self.corner[1] - self.px_per_mm * (point[up] - low[up]),
        )

    def rectangle(self, box: BoundingBox, **style: object) -> Markup:
        """Draw a box as this view sees it, with these SVG attributes."""
        (left, bottom), (right, top) = map(self.to_page, box)
        return svg.element("rect", "", x=left, y=top, width=right - left, height=bottom - top, **style)

    def nearness(self, solid: Solid) -> float:
        """Return how far a solid reaches toward the viewer. Sorting by this puts solids in order from the back."""
        return max(self.projection.depth_sign * corner[self.projection.depth] for corner in solid.box)


def drawing_of(solution: Solution) -> Drawing:
    """Draw a solution from above, from the front and from the side, all to one scale."""
    model = BoxModel(solution)
    if solution.job.is_system and solution.job.on_wall:
        _turn_onto_wall(model)
    envelope = _enclosing_box(solid.swept_box for solid in model.solids)
    swept_mm = envelope.size
    overall_mm = _enclosing_box(solid.box for solid in model.solids).size
    max_height = _MAX_SYSTEM_HEIGHT if solution.job.is_system else _MAX_AXIS_HEIGHT
    px_per_mm = min(_MAX_WIDTH / (swept_mm[_X] + swept_mm[_Y]), max_height / (swept_mm[_Y] + swept_mm[_Z]))
    width, depth, height = (px_per_mm * length_mm for length_mm in swept_mm)
    side_left = max(width, _MIN_VIEW_WIDTH) + _GAP + 14
    bottom = depth + _GAP + height

    top = _View(Message("drawing.top"), _FROM_ABOVE, (0, depth), envelope, px_per_mm)
    front = _View(Message("drawing.front"), _FROM_FRONT, (0, bottom), envelope, px_per_mm)
    side = _View(Message("drawing.side"), _FROM_SIDE, (side_left, bottom), envelope, px_per_mm)
    shapes = [shape for view in (top, front, side) for shape in _draw_view(view, model)]
    shapes += [*_draw_width_dimension(front), *_draw_width_dimension(side), *_draw_height_dimension(side)]
    shapes += _draw_stroke_legend(model.strokes, side_left)
    # The margins hold the titles and the dimensions.
    view_box = svg.ViewBox(-22, -28, side_left + max(depth + 70, _MIN_VIEW_WIDTH) + 22, bottom + 56)
    picture = svg.picture(shapes, Message("drawing.title"), view_box)
    return Drawing(picture, _caption(overall_mm, swept_mm), overall_mm, swept_mm)


def _turn_onto_wall(model: BoxModel) -> None:
    """Turn a model about X, in place, so that the machine's Y points up and its Z toward the viewer."""

    def turn(vector: Vector) -> Vector:
        return vector[_X], -vector[_Z], vector[_Y]

    def turn_solid(solid: Solid) -> Solid:
        left, back, bottom = turn(solid.low)
        right, front, top = turn(solid.high)
        travels = tuple(map(turn, solid.travels))
        return solid._replace(low=(left, front, bottom), high=(right, back, top), travels=travels)

    model.solids = list(map(turn_solid, model.solids))
    model.strokes = [StrokeArrow(role, turn(start), turn(travel)) for role, start, travel in model.strokes]


def _enclosing_box(boxes: Iterable[BoundingBox]) -> BoundingBox:
    """Return the smallest box that holds all these boxes."""
    xs, ys, zs = zip(*(corner for box in boxes for corner in box), strict=True)
    return BoundingBox((min(xs), min(ys), min(zs)), (max(xs), max(ys), max(zs)))


def _caption(overall_mm: Vector, swept_mm: Vector) -> Message:
    """Give the machine's size and, if it differs, the size that it sweeps. Then explain the drawing's styles."""
    overall = _size_text(overall_mm)
    swept = _size_text(swept_mm)
    sizes = Message("drawing.same_sizes" if swept == overall else "drawing.sizes", overall=overall, swept=swept)
    return Message("word.sentences", parts=[sizes, Message("drawing.key")])


def _size_text(size_mm: Vector) -> str:
    """Format three lengths in the reader's unit, as in "65 × 65 × 1064 mm"."""
    numbers = (figure(in_readers_unit(round(length_mm), "mm")[0]) for length_mm in size_mm)
    return f"{' × '.join(numbers)} {in_readers_unit(1, 'mm')[1]}"


def _draw_view(view: _View, model: BoxModel) -> Iterator[Markup]:
    """Draw one view: its title, the envelope, the space that moving parts sweep, the solids and the strokes."""
    _, top = view.to_page(view.envelope.high)
    yield svg.label((view.corner[0], top - 16), view.title)
    yield view.rectangle(view.envelope, fill="none", stroke=MUTED, stroke_width=0.6, stroke_dasharray="5 3")
    for solid in model.solids:
        if solid.travels:
            yield view.rectangle(solid.swept_box, fill=_SWEPT_FILL)
    for solid in sorted(model.solids, key=view.nearness):
        yield from _draw_solid(view, solid)
    for stroke in model.strokes:
        # A stroke is drawn once: from above if it is a system's and horizontal, and otherwise from the front.
        direction = max((_X, _Y, _Z), key=lambda index: abs(stroke.travel[index]))
        shown_in = _FROM_ABOVE if stroke.role and direction != _Z else _FROM_FRONT
        if view.projection == shown_in:
            runs_across = direction == view.projection.right
            yield from _draw_stroke(view, stroke, _label_clearance_px(view, model), runs_across=runs_across)


def _draw_solid(view: _View, solid: Solid) -> Iterator[Markup]:
    """Draw a solid, pale and dotted if its size is an estimate. A motor is marked with an M."""
    dotted = {"stroke_dasharray": "1.5 1.5"} if solid.is_estimate else {}
    fills = _ESTIMATE_FILLS if solid.is_estimate else _FILLS
    yield view.rectangle(solid.box, fill=fills[solid.kind], stroke=INK, stroke_width=0.6, **dotted)
    if solid.kind == "motor":
        (left, bottom), (right, top) = map(view.to_page, solid.box)
        yield svg.label(((left + right) / 2, (top + bottom) / 2 + 2.8), "M", anchor="middle", colour=WARM, size=8)


def _label_clearance_px(view: _View, model: BoxModel) -> float:
    """Return how far from its arrow a stroke's label must be to clear the thickest profile."""
    thickest_mm = max(min(solid.box.size) for solid in model.solids if solid.kind == "profile")
    return 4 + 0.8 * view.px_per_mm * thickest_mm


def _draw_stroke(view: _View, stroke: StrokeArrow, clearance_px: float, *, runs_across: bool) -> Iterator[Markup]:
    """Draw a stroke's arrow with its role, or for a single axis its length, above it if it runs across the page."""
    start = view.to_page(stroke.start)
    end = view.to_page(added(stroke.start, stroke.travel))
    yield from _draw_double_arrow(start, end, ACCENT)
    text = stroke.role.upper() or _stroke_length_text(stroke)
    middle_x = (start[0] + end[0]) / 2
    middle_y = (start[1] + end[1]) / 2
    if runs_across:
        yield svg.label((middle_x, middle_y - clearance_px), text, anchor="middle", colour=ACCENT, bold=True)
    else:
        yield svg.label((middle_x + clearance_px, middle_y + 3), text, colour=ACCENT, bold=True)


def _stroke_length_text(stroke: StrokeArrow) -> str:
    """Format a stroke's length in the reader's unit."""
    return figure(max(map(abs, stroke.travel)), "mm")


def _draw_stroke_legend(strokes: list[StrokeArrow], left: float) -> Iterator[Markup]:
    """List a system's strokes in the corner that the views leave free. A single axis gets no such list."""
    system_strokes = [stroke for stroke in strokes if stroke.role]
    for row, stroke in enumerate(system_strokes):
        text = Message("drawing.stroke", role=stroke.role, stroke=_stroke_length_text(stroke))
        yield svg.label((left, 4 + 14 * row), text, colour=ACCENT, bold=True)


def _draw_double_arrow(start: Point, end: Point, colour: str) -> Iterator[Markup]:
    """Draw a horizontal or vertical line with an arrowhead at each end."""
    yield svg.line([start, end], colour, 0.9)
    for tip, tail in ((start, end), (end, start)):
        dx = _sign(tail[0] - tip[0])
        dy = _sign(tail[1] - tip[1])
        barbs = [(tip[0] + 5 * dx + side * dy, tip[1] + 5 * dy + side * dx) for side in (2, -2)]
        yield svg.element("polygon", points=svg.points_text([tip, *barbs]), fill=colour)


def _sign(value: float) -> int:
    """Return 1, 0 or -1 for a positive, zero or negative value."""
    return (value > 0) - (value < 0)


def _draw_width_dimension(view: _View) -> Iterator[Markup]:
    """Draw a dimension line with the envelope's width beneath a view."""
    (left, bottom), (right, _) = map(view.to_page, view.envelope)
    width = figure(round(view.envelope.size[view.projection.right]), "mm")
    yield from _draw_double_arrow((left, bottom + 8), (right, bottom + 8), INK)
    yield svg.label(((left + right) / 2, bottom + 21), width, anchor="middle", colour=INK)


def _draw_height_dimension(view: _View) -> Iterator[Markup]:
    """Draw a dimension line with the envelope's height to the right of a view."""
    (_, bottom), (right, top) = map(view.to_page, view.envelope)
    height = figure(round(view.envelope.size[view.projection.up]), "mm")
    yield from _draw_double_arrow((right + 8, bottom), (right + 8, top), INK)
    yield svg.label((right + 13, (top + bottom) / 2 + 3), height, colour=INK)
