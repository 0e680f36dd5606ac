"""Finds the points of a curve that go against its physical trend, which are mistakes in reading or typing."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.columns import row_key
from selector.catalog.model.field_types import CURVE_UNITS
from selector.catalog.model.records import CurvePoint
from selector.catalog.model.rows import Record
from selector.i18n.messages import Message

if TYPE_CHECKING:  # every start loads this module, and few need the readers of tables
    from selector.catalog.importing.table_reader import ImportedRow

# A longer screw whirls and buckles sooner, and a faster belt's teeth carry less.
# Torque curves are left out, because a resonance can give them a real dip.
_ONLY_FALLING = ("critical_speed", "buckling", "belt_force", "tooth_force")
_ONLY_RISING = ("deflection",)

_log = logging.getLogger("selector")


def _breaks_trend(earlier: CurvePoint, later: CurvePoint) -> bool:
    """Tell whether y rises between two points of a curve that can only fall, or falls on one that can only rise."""
    if later.curve in _ONLY_FALLING:
        return later.y > earlier.y
    return later.curve in _ONLY_RISING and later.y < earlier.y


def _describe_break(earlier: CurvePoint, later: CurvePoint) -> Message:
    """Return the message that names two points which go against their curve's trend."""
    x_unit, y_unit = CURVE_UNITS[later.curve]
    first, second = (
        Message("admin_curve.point", x=f"{point.x:.12g}", x_unit=x_unit, y=f"{point.y:.12g}", y_unit=y_unit)
        for point in (earlier, later)
    )
    message_id = "admin_curve.rises" if later.curve in _ONLY_FALLING else "admin_curve.falls"
    return Message(message_id, curve=later.curve, part=later.part, first=first, second=second)


def _group_by_curve(rows: Iterable[Record]) -> dict[tuple[str, float], list[CurvePoint]]:
    """Group the curve points among these rows by (`row_key`, load), each group in the order of x."""
    curves = defaultdict(list)
    for point in sorted((row for row in rows if isinstance(row, CurvePoint)), key=lambda point: point.x):
        curves[row_key(point), point.load_n].append(point)
    return curves


def check_trend(imported_rows: Sequence["ImportedRow"], replaced: Iterable[Record] = ()) -> None:
    """Raise InputError if two imported points of one curve go against its trend. Other kinds of row are ignored.

    `replaced` holds the points that the user had stored for the curve. Those outside the range of the new ones were
    not read again, so they still count as evidence of a typing mistake.
    """
    imported_by_point = {imported.record: imported for imported in imported_rows}
    stored = _group_by_curve(replaced)
    for key, points in _group_by_curve(imported_by_point).items():
        before = [point for point in stored.get(key, ()) if point.x < points[0].x]
        after = [point for point in stored.get(key, ()) if point.x > points[-1].x]
        for earlier, later in pairwise([*before[-1:], *points, *after[:1]]):
            if not _breaks_trend(earlier, later):
                continue
            fault = _describe_break(earlier, later)
            if earlier in imported_by_point and later in imported_by_point:
                other = imported_by_point[earlier]
                message = Message("admin_curve.other_line", fault=fault, source=other.source, line=other.line)
                raise imported_by_point[later].error(message)
            new, old = (later, earlier) if later in imported_by_point else (earlier, later)
            message = Message("admin_curve.other_stored", fault=fault, x=old.x, x_unit=CURVE_UNITS[old.curve][0])
            raise imported_by_point[new].error(message)


def with_safe_curves(catalogue: Catalogue) -> Catalogue:
    """Return the catalogue with a cautious version of each stored curve that goes against its trend.

    Releases up to 1.2.0 accepted such curves. Each is reported in the log, and in the source that its checks cite.
    """
    points: list[CurvePoint] = []
    is_changed = False
    for curve in _group_by_curve(catalogue.curves).values():
        fault = next((_describe_break(*pair) for pair in pairwise(curve) if _breaks_trend(*pair)), None)
        if fault is None:
            points += curve
            continue
        is_changed = True
        _log.warning("%s", Message("admin_curve.stored_warning", fault=fault))
        source = Message("admin_curve.stored_source", source=curve[0].source, fault=fault)
        points += (replace(point, source=source) for point in _cautious_points(curve))
    return replace(catalogue, curves=tuple(points)) if is_changed else catalogue


def _cautious_points(curve: Sequence[CurvePoint]) -> Iterator[CurvePoint]:
    """Yield a curve's points, giving each that breaks the trend the y of the next sound one, or else dropping it.

    Its true value lies between those of its sound neighbours, and only the later one is on the safe side of it.
    """
    last_sound = curve[0]
    suspects = []
    for point in curve:
        if _breaks_trend(last_sound, point):
            suspects.append(point)
            continue
        yield from (replace(suspect, y=point.y) for suspect in suspects)
        yield point
        suspects.clear()
        last_sound = point
