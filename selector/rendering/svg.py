"""Just enough SVG for charts and sketches. Styles are attributes, so that every PDF engine draws them alike."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from markupsafe import Markup, escape

from selector.i18n.text import figure, format_significant, localised

INK, MUTED, GRID, ACCENT, WARM = "#16283a", "#5a6876", "#e1e6eb", "#0b6b8a", "#b8480f"

Point = tuple[float, float]


def element(name: str, content: str = "", **attributes: object) -> Markup:
    written = "".join(
        f' {key.replace("_", "-")}="{escape(round(value, 1) if isinstance(value, float) else value)}"'
        for key, value in attributes.items()
    )
    return Markup(f"<{name}{written}>{escape(content)}</{name}>")


def points_text(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def line(points: Iterable[Point], colour: str, width: float = 1, *, dashed: bool = False) -> Markup:
    dashes = {"stroke_dasharray": "4 3"} if dashed else {}
    return element(
        "polyline",
        points=points_text(points),
        fill="none",
        stroke=colour,
        stroke_width=width,
        stroke_linejoin="round",
        **dashes,
    )


def label(
    at: Point, text: str, *, anchor: str = "start", colour: str = MUTED, size: float = 10, bold: bool = False
) -> Markup:
    return element(
        "text",
        text,
        x=float(at[0]),
        y=float(at[1]),
        text_anchor=anchor,
        fill=colour,
        font_size=size,
        font_weight="bold" if bold else "normal",
    )


def dot(at: Point, colour: str, radius: float = 4) -> Markup:
    return element("circle", cx=float(at[0]), cy=float(at[1]), r=radius, fill=colour, stroke="#fff", stroke_width=1)


def picture(shapes: Iterable[Markup], title: str, box: tuple[float, float, float, float]) -> Markup:
    left, top, width, height = (round(each) for each in box)
    return element(
        "svg",
        Markup("").join(shapes),
        viewBox=f"{left} {top} {width} {height}",
        width=width,
        height=height,
        role="img",
        aria_label=title,
    )


class Scale(NamedTuple):
    ticks: list[float]
    is_log: bool

    @classmethod
    def linear(cls, values: Sequence[float], steps: int = 4, *, from_zero: bool = True) -> "Scale":
        shown = [*values, 0] if from_zero else values
        low, high = min(shown), max(shown)
        rough = max(high - low, 1e-9) / steps if high > low else 1
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * factor for factor in (1, 2, 2.5, 5, 10) if unit * factor >= rough * 0.999)
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        return cls([index * step for index in range(first, max(last, first + 1) + 1)], is_log=False)

    @classmethod
    def logarithmic(cls, values: Sequence[float]) -> "Scale":
        first, last = math.floor(math.log10(min(values))), math.ceil(math.log10(max(values)))
        stride = math.ceil(max(last - first, 1) / 5)
        return cls([10.0**power for power in range(first, max(last, first + 1) + stride, stride)], is_log=True)

    def share(self, value: float) -> float:
        along = math.log10 if self.is_log else float
        return (along(value) - along(self.ticks[0])) / (along(self.ticks[-1]) - along(self.ticks[0]))


def _tick_text(value: float) -> str:
    if value and not 1e-4 <= abs(value) < 1e6:
        return f"{value:.1e}".replace(".0e", "e").replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
    return figure(value) if abs(value) >= 1e4 else localised(format_significant(value))


class Plot:
    """A pair of axes with a grid, on which shapes are placed by value."""

    def __init__(self, x: Scale, x_title: str, y: Scale, y_title: str, size: tuple[float, float]) -> None:
        self._x, self._y, self._size = x, y, size
        width, height = size
        self._left, self._right, self._top, self._bottom = 46, width - 16, 20, height - (32 if x_title else 18)
        self.shapes = [label((0, 10), y_title, colour=INK, bold=True)]
        for tick in y.ticks:
            level = self.at(x.ticks[0], tick)[1]
            self.shapes.append(line([(self._left, level), (self._right, level)], MUTED if tick == 0 else GRID, 0.7))
            self.shapes.append(label((self._left - 5, level + 3), _tick_text(tick), anchor="end", size=9))
        for tick in x.ticks:
            across = self.at(tick, y.ticks[0])[0]
            self.shapes.append(line([(across, self._top), (across, self._bottom)], GRID, 0.7))
            self.shapes.append(label((across, self._bottom + 12), _tick_text(tick), anchor="middle", size=9))
        self.shapes.append(label(((self._left + self._right) / 2, height - 4), x_title, anchor="middle"))

    def at(self, x: float, y: float) -> Point:
        return (
            self._left + self._x.share(x) * (self._right - self._left),
            self._bottom - self._y.share(y) * (self._bottom - self._top),
        )

    def curve(self, points: Iterable[Point], colour: str = ACCENT) -> None:
        self.shapes.append(line([self.at(*point) for point in points], colour, 1.7))

    def level(self, y: float, text: str) -> None:
        start, end = self.at(self._x.ticks[0], y), self.at(self._x.ticks[-1], y)
        self.shapes += [line([start, end], MUTED, dashed=True), label((start[0] + 3, start[1] - 3), text, size=9)]

    def mark(self, x: float, y: float, text: str, colour: str = WARM, *, below: bool = False) -> None:
        across, level = self.at(x, y)
        side = -1 if below or across > (self._left + 2 * self._right) / 3 else 1
        beside = (across + 7 * side, level - 5 if side > 0 else level + 12)
        self.shapes += [
            dot((across, level), colour),
            label(beside, text, anchor="start" if side > 0 else "end", colour=colour, size=9, bold=True),
        ]

    def finished(self, title: str) -> Markup:
        return picture(self.shapes, title, (0, 0, *self._size))
