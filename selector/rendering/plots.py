"""Draws x-y plots as SVG, on linear or logarithmic scales with round ticks."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from markupsafe import Markup

from selector.i18n.text import figure, format_significant, localised
from selector.rendering import svg
from selector.rendering.svg import ACCENT, GRID, INK, MUTED, WARM, Point

_ROUND_STEPS = (1, 2, 2.5, 5, 10)
_TOLERANCE = 1e-9
_MAX_LOGARITHMIC_STEPS = 5
_SMALL_FONT = 9
_GRID_WIDTH = 0.7
_CURVE_WIDTH = 1.7


class PlotSize(NamedTuple):
    """The size of a whole plot in pixels, with its titles."""

    width: float
    height: float


class Scale(NamedTuple):
    """The scale of one axis of a plot. It runs from its first tick to its last."""

    ticks: list[float]
    is_log: bool

    @classmethod
    def linear(cls, values: Sequence[float], steps: int = 4, *, from_zero: bool = True) -> "Scale":
        """Make a linear scale that covers these values, and by default 0, in about so many round steps."""
        covered = [*values, 0] if from_zero else values
        low = min(covered)
        high = max(covered)
        rough_step = max(high - low, _TOLERANCE) / steps if high > low else 1
        power_of_ten = 10.0 ** math.floor(math.log10(rough_step))
        round_steps = (power_of_ten * factor for factor in _ROUND_STEPS)
        step = next(round_step for round_step in round_steps if round_step >= rough_step * 0.999)
        first = math.floor(low / step + _TOLERANCE)
        last = max(math.ceil(high / step - _TOLERANCE), first + 1)
        return cls([index * step for index in range(first, last + 1)], is_log=False)

    @classmethod
    def logarithmic(cls, values: Sequence[float]) -> "Scale":
        """Make a logarithmic scale that covers these positive values, with ticks at powers of ten."""
        first = math.floor(math.log10(min(values)))
        last = max(math.ceil(math.log10(max(values))), first + 1)
        decades_per_step = math.ceil((last - first) / _MAX_LOGARITHMIC_STEPS)
        return cls([10.0**power for power in range(first, last + decades_per_step, decades_per_step)], is_log=True)

    def fraction_at(self, value: float) -> float:
        """Return how far along the scale a value is: 0 at the first tick, and 1 at the last."""
        transform = math.log10 if self.is_log else float
        start = transform(self.ticks[0])
        return (transform(value) - start) / (transform(self.ticks[-1]) - start)


def _tick_text(value: float) -> str:
    """Format a tick's value. A very small or very large one gets a short exponent, as in "2e6"."""
    if value and not 1e-4 <= abs(value) < 1e6:
        mantissa, exponent = f"{value:.1e}".split("e")
        return f"{mantissa.removesuffix('.0')}e{int(exponent)}"
    return figure(value) if abs(value) >= 1e4 else localised(format_significant(value))


class Plot:
    """A pair of axes with a grid, on which shapes are placed by value."""

    def __init__(self, x_scale: Scale, x_title: str, y_scale: Scale, y_title: str, size: PlotSize) -> None:
        self._x_scale = x_scale
        self._y_scale = y_scale
        self._size = size
        # The edges of the grid leave room for the ticks' values and the titles.
        self._left = 46
        self._right = size.width - 16
        self._top = 20
        self._bottom = size.height - (32 if x_title else 18)
        self._shapes = [svg.label((0, 10), y_title, colour=INK, bold=True)]
        self._add_grid()
        self._shapes.append(svg.label(((self._left + self._right) / 2, size.height - 4), x_title, anchor="middle"))

    def _add_grid(self) -> None:
        """Draw a line and a value at every tick of both scales."""
        for tick in self._y_scale.ticks:
            _, y = self.to_page(self._x_scale.ticks[0], tick)
            self._shapes += [
                svg.line([(self._left, y), (self._right, y)], MUTED if tick == 0 else GRID, _GRID_WIDTH),
                svg.label((self._left - 5, y + 3), _tick_text(tick), anchor="end", size=_SMALL_FONT),
            ]
        for tick in self._x_scale.ticks:
            x, _ = self.to_page(tick, self._y_scale.ticks[0])
            self._shapes += [
                svg.line([(x, self._top), (x, self._bottom)], GRID, _GRID_WIDTH),
                svg.label((x, self._bottom + 12), _tick_text(tick), anchor="middle", size=_SMALL_FONT),
            ]

    def to_page(self, x: float, y: float) -> Point:
        """Convert a pair of values to a position in pixels."""
        return (
            self._left + self._x_scale.fraction_at(x) * (self._right - self._left),
            self._bottom - self._y_scale.fraction_at(y) * (self._bottom - self._top),
        )

    def add_curve(self, points: Iterable[Point], colour: str = ACCENT) -> None:
        """Draw straight lines through these pairs of values."""
        self._shapes.append(svg.line([self.to_page(*point) for point in points], colour, _CURVE_WIDTH))

    def add_horizontal_line(self, y: float, text: str) -> None:
        """Draw a dashed line across the plot at this value, with a text above its left end."""
        start = self.to_page(self._x_scale.ticks[0], y)
        end = self.to_page(self._x_scale.ticks[-1], y)
        self._shapes += [
            svg.line([start, end], MUTED, dashed=True),
            svg.label((start[0] + 3, start[1] - 3), text, size=_SMALL_FONT),
        ]

    def add_marker(self, x: float, y: float, text: str, colour: str = WARM, *, below: bool = False) -> None:
        """Draw a dot with a text to its upper right. It goes to the lower left if asked, or near the right edge."""
        page_x, page_y = self.to_page(x, y)
        is_in_right_third = page_x > (self._left + 2 * self._right) / 3
        if below or is_in_right_third:
            text_at = (page_x - 7, page_y + 12)
            anchor = "end"
        else:
            text_at = (page_x + 7, page_y - 5)
            anchor = "start"
        self._shapes += [
            svg.dot((page_x, page_y), colour),
            svg.label(text_at, text, anchor=anchor, colour=colour, size=_SMALL_FONT, bold=True),
        ]

    def to_svg(self, title: str) -> Markup:
        """Return the finished picture. The title is for screen readers."""
        return svg.picture(self._shapes, title, svg.ViewBox(0, 0, *self._size))
