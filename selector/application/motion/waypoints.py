"""Reads coordinates and payloads from the waypoints of a machine's path, and places the path within the strokes.

A role is an axis's place in the machine: "x", "y" or "z".
"""

from collections.abc import Sequence

from selector.application.entries import MIN_MOVE_MM, Waypoint
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import figure


def coordinates_mm(points: Sequence[Waypoint], role: str) -> list[float]:
    """Return the coordinate of axis `role` at every waypoint, with omitted ones taken from the point before."""
    return _forward_fill([getattr(point, role) for point in points])


def path_extent_mm(points: Sequence[Waypoint], role: str) -> float:
    """Return the distance between the lowest and the highest coordinate of axis `role` on the path."""
    coordinates = coordinates_mm(points, role)
    return round(max(coordinates) - min(coordinates), 6)


def payloads_kg(points: Sequence[Waypoint], stated_mass_kg: float | None) -> list[float]:
    """Return the payload that is carried from each waypoint to the next.

    `stated_mass_kg` is the application's `mass`, which applies until a point gives its own. Raise InputError if there
    is no mass at all, or if the application's is larger than any that is carried.
    """
    if stated_mass_kg is None and all(point.mass is None for point in points):
        raise InputError(Message("path.no_mass"), field="mass")
    masses_kg = _forward_fill([point.mass for point in points], stated_mass_kg)
    if stated_mass_kg is not None and stated_mass_kg > max(masses_kg):
        raise InputError(Message("path.mass_never_carried"), field="mass")
    return masses_kg


def stroke_origin_mm(coordinates: list[float], role: str, stroke_mm: float) -> float:
    """Return the path coordinate at which an axis's stroke begins: the motor end of Y, or the top of Z.

    Coordinate 0 is one end of the stroke if the path then fits. Otherwise the stroke begins at the path's own extreme.
    Raise InputError if the path is longer than the stroke.
    """
    lowest = min(coordinates)
    highest = max(coordinates)
    if highest - lowest > stroke_mm + MIN_MOVE_MM:
        message = Message("path.beyond_stroke", high=figure(highest - lowest, "mm"), stroke_mm=figure(stroke_mm, "mm"))
        raise InputError(message, field=f"{role}.stroke")
    fits_above_zero = lowest >= 0 and highest <= stroke_mm
    if role != "z":
        return 0 if fits_above_zero else lowest
    if fits_above_zero and highest > 0:
        return stroke_mm
    fits_below_zero = highest <= 0 and lowest >= -stroke_mm
    return 0 if fits_below_zero else highest


def _forward_fill(values: Sequence[float | None], initial: float | None = None) -> list[float]:
    """Replace every None with the value before it.

    Leading Nones take `initial`. Without that they take the last stated value, since the path is closed, or else 0.
    """
    previous = next((value for value in (initial, *reversed(values)) if value is not None), 0)
    filled = []
    for value in values:
        if value is not None:
            previous = value
        filled.append(previous)
    return filled
