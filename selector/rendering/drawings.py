"""The chosen machine to scale, in three views, with its strokes and the room that it sweeps."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from selector.i18n.messages import Message
from selector.i18n.text import figure, in_readers_unit
from selector.mechanics.frames import added
from selector.mechanics.motion import Vector
from selector.rendering import svg
from selector.rendering.solids import Outline, Solid, Stroke
from selector.rendering.svg import ACCENT, INK, MUTED, WARM, Point
from selector.results.configurations import Solution, System

_WIDTH, _HEIGHT_OF_AN_AXIS, _HEIGHT_OF_A_SYSTEM = 500, 270, 390
"""The most that the views take together, without the gaps and labels."""
_GAP = 46
_LEAST_WIDTH = 90
"""Of a view, for its title."""
_FILLS = {"profile": "#d9dfe5", "carriage": "#8ec6d8", "plate": "#64abc3", "drive": "#b9c2cb", "motor": "#f0b68f"}
_PALE = {"profile": "#f1f3f6", "carriage": "#dceef4", "plate": "#dceef4", "drive": "#eef1f4", "motor": "#fbe9dc"}

Box = tuple[Sequence[float], Sequence[float]]


class Drawing(NamedTuple):
    picture: Markup
    caption: str
    overall_mm: tuple[float, ...]
    swept_mm: tuple[float, ...]


class _View(NamedTuple):
    """Which of the machine's directions run right, up and toward us."""

    title: str
    right: int
    up: int
    near: int
    near_sign: int
    corner: Point
    """On the page: the bottom left of the swept room."""
    low: Sequence[float]
    scale: float

    def at(self, point: Sequence[float]) -> Point:
        right, up = (self.scale * (point[each] - self.low[each]) for each in (self.right, self.up))
        return self.corner[0] + right, self.corner[1] - up

    def rectangle(self, box: Box, **style: object) -> Markup:
        (left, bottom), (right, top) = map(self.at, box)
        return svg.element("rect", "", x=left, y=top, width=right - left, height=bottom - top, **style)


def drawing_of(solution: Solution) -> Drawing:
    outline = Outline(solution)
    if solution.job.is_system and solution.job.on_wall:
        _stand_up(outline)
    room = _around(each.swept for each in outline.solids)
    swept, overall = _size(room), _size(_around(each[:2] for each in outline.solids))
    height = _HEIGHT_OF_A_SYSTEM if isinstance(solution, System) else _HEIGHT_OF_AN_AXIS
    scale = min(_WIDTH / (swept[0] + swept[1]), height / (swept[1] + swept[2]))
    wide, deep, high = (scale * each for each in swept)
    beside, bottom = max(wide, _LEAST_WIDTH) + _GAP + 14, deep + _GAP + high
    views = (
        _View(Message("drawing.top"), 0, 1, 2, 1, (0, deep), room[0], scale),
        _View(Message("drawing.front"), 0, 2, 1, -1, (0, bottom), room[0], scale),
        _View(Message("drawing.side"), 1, 2, 0, 1, (beside, bottom), room[0], scale),
    )
    shapes = [shape for view in views for shape in _drawn(view, outline, room)]
    shapes += [*_width(views[1], room), *_width(views[2], room), *_height(views[2], room)]
    shapes += _strokes_told(outline.strokes, beside)
    box = (-22, -28, beside + max(deep + 70, _LEAST_WIDTH) + 22, bottom + 56)
    said = "drawing.same_sizes" if _told(swept) == _told(overall) else "drawing.sizes"
    sizes = Message(said, overall=_told(overall), swept=_told(swept))
    caption = Message("word.sentences", parts=[sizes, Message("drawing.key")])
    return Drawing(svg.picture(shapes, Message("drawing.title"), box), caption, overall, swept)


def _stand_up(outline: Outline) -> None:
    """On a wall, the machine's Y is up, and its Z comes toward us."""

    def turned(point: Vector) -> Vector:
        return point[0], -point[2], point[1]

    def upright(solid: Solid) -> Solid:
        (left, back, bottom), (right, front, top) = turned(solid.low), turned(solid.high)
        return solid._replace(low=(left, front, bottom), high=(right, back, top), ways=tuple(map(turned, solid.ways)))

    outline.solids = list(map(upright, outline.solids))
    outline.strokes = [Stroke(role, turned(start), turned(way)) for role, start, way in outline.strokes]


def _around(boxes: Iterable[Box]) -> Box:
    lows, highs = zip(*boxes, strict=True)
    return [min(each) for each in zip(*lows, strict=True)], [max(each) for each in zip(*highs, strict=True)]


def _size(box: Box) -> tuple[float, ...]:
    return tuple(high - low for low, high in zip(*box, strict=True))


def _told(sizes: Sequence[float]) -> str:
    numbers = (figure(in_readers_unit(round(each), "mm")[0]) for each in sizes)
    return f"{' × '.join(numbers)} {in_readers_unit(1, 'mm')[1]}"


def _drawn(view: _View, outline: Outline, room: Box) -> Iterator[Markup]:
    yield svg.label((view.corner[0], view.at(room[1])[1] - 16), view.title)
    yield view.rectangle(room, fill="none", stroke=MUTED, stroke_width=0.6, stroke_dasharray="5 3")
    for solid in (each for each in outline.solids if each.ways):
        yield view.rectangle(solid.swept, fill="#eef6f9")
    for solid in sorted(outline.solids, key=lambda each: max(view.near_sign * end[view.near] for end in each[:2])):
        dots = {"stroke_dasharray": "1.5 1.5"} if solid.is_estimate else {}
        fill = (_PALE if solid.is_estimate else _FILLS)[solid.kind]
        yield view.rectangle(solid[:2], fill=fill, stroke=INK, stroke_width=0.6, **dots)
        if solid.kind == "motor":
            (left, bottom), (right, top) = map(view.at, solid[:2])
            yield svg.label(((left + right) / 2, (top + bottom) / 2 + 2.8), "M", anchor="middle", colour=WARM, size=8)
    for stroke in outline.strokes:
        # Each is drawn once: a system's level strokes from above, and the others from the front.
        along = max(range(3), key=lambda each: abs(stroke.way[each]))
        if view.near == (1 if along == 2 or not stroke.role else 2):
            yield from _stroke(view, stroke, _clearance(view, outline), is_level=along == view.right)


def _clearance(view: _View, outline: Outline) -> float:
    """How far from its arrow a label is clear of the thickest profile."""
    return 4 + 0.8 * view.scale * max(min(_size(each[:2])) for each in outline.solids if each.kind == "profile")


def _stroke(view: _View, stroke: Stroke, clearance: float, *, is_level: bool) -> Iterator[Markup]:
    start, end = view.at(stroke.start), view.at(added(stroke.start, stroke.way))
    yield from _arrows(start, end, ACCENT)
    text = stroke.role.upper() or _length(stroke)
    across, down = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    yield svg.label(
        (across, down - clearance) if is_level else (across + clearance, down + 3),
        text,
        anchor="middle" if is_level else "start",
        colour=ACCENT,
        bold=True,
    )


def _length(stroke: Stroke) -> str:
    return figure(max(map(abs, stroke.way)), "mm")


def _strokes_told(strokes: list[Stroke], left: float) -> Iterator[Markup]:
    """Of a system, in the corner that the views leave free."""
    for row, stroke in enumerate(each for each in strokes if each.role):
        text = Message("drawing.stroke", role=stroke.role, stroke=_length(stroke))
        yield svg.label((left, 4 + 14 * row), text, colour=ACCENT, bold=True)


def _arrows(start: Point, end: Point, colour: str) -> Iterator[Markup]:
    """A level or upright line with a head at each end."""
    yield svg.line([start, end], colour, 0.9)
    for tip, other in ((start, end), (end, start)):
        dx, dy = ((far > near) - (far < near) for near, far in zip(tip, other, strict=True))
        barbs = [(tip[0] + 5 * dx + side * dy, tip[1] + 5 * dy + side * dx) for side in (2, -2)]
        yield svg.element("polygon", points=svg.points_text([tip, *barbs]), fill=colour)


def _width(view: _View, room: Box) -> Iterator[Markup]:
    (left, bottom), (right, _) = map(view.at, room)
    yield from _arrows((left, bottom + 8), (right, bottom + 8), INK)
    yield svg.label(
        ((left + right) / 2, bottom + 21), figure(round(_size(room)[view.right]), "mm"), anchor="middle", colour=INK
    )


def _height(view: _View, room: Box) -> Iterator[Markup]:
    (_, bottom), (right, top) = map(view.at, room)
    yield from _arrows((right + 8, bottom), (right + 8, top), INK)
    yield svg.label((right + 13, (top + bottom) / 2 + 3), figure(round(_size(room)[view.up]), "mm"), colour=INK)
