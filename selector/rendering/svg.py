"""Just enough SVG for charts and sketches. Styles are attributes, so that every PDF engine draws them alike.

Positions are in pixels, with x to the right and y down the page.
"""

from collections.abc import Iterable
from typing import NamedTuple

from markupsafe import Markup, escape

INK = "#16283a"
MUTED = "#5a6876"
GRID = "#e1e6eb"
ACCENT = "#0b6b8a"
WARM = "#b8480f"

Point = tuple[float, float]


class ViewBox(NamedTuple):
    """The rectangle of the page that a picture shows."""

    left: float
    top: float
    width: float
    height: float


def element(name: str, content: str = "", **attributes: object) -> Markup:
    """Write an element with escaped content. Underscores in attribute names become hyphens, and floats are rounded."""
    attribute_text = "".join(
        f' {key.replace("_", "-")}="{escape(round(value, 1) if isinstance(value, float) else value)}"'
        for key, value in attributes.items()
    )
    return Markup(f"<{name}{attribute_text}>{escape(content)}</{name}>")


def points_text(points: Iterable[Point]) -> str:
    """Format points for the `points` attribute of a polyline or a polygon."""
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def line(points: Iterable[Point], colour: str, width: float = 1, *, dashed: bool = False) -> Markup:
    """Draw a polyline through these points."""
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
    """Draw a text on a baseline through `at`. The anchor says whether its start, middle or end is at that point."""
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
    """Draw a filled circle with a white rim."""
    return element("circle", cx=float(at[0]), cy=float(at[1]), r=radius, fill=colour, stroke="#fff", stroke_width=1)


def picture(shapes: Iterable[Markup], title: str, view_box: ViewBox) -> Markup:
    """Wrap shapes in an `svg` element. The title is for screen readers, and is not drawn."""
    left, top, width, height = map(round, view_box)
    return element(
        "svg",
        Markup("").join(shapes),
        viewBox=f"{left} {top} {width} {height}",
        width=width,
        height=height,
        role="img",
        aria_label=title,
    )
