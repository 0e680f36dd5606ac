"""Checks the points that a user has entered in the graph sheet, for wrong units and for wide gaps."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from selector.catalog.importing.graph_estimates import SCREW_CURVES, estimate_graph_value, graph_ceiling
from selector.catalog.importing.graph_sheet import STROKE_GRID_MM
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.field_types import CURVE_UNITS
from selector.catalog.model.records import CurvePoint, Kit
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.i18n.text import format_significant

# The factor by which a real value may differ from our estimate, either way.
# The nearest other units differ by 3.3 (ft/s) and 4.4 (lbf).
_TOLERATED_FACTOR = {"critical_speed": 2, "buckling": 3, "belt_force": 3, "deflection": 10}
# No kit is made for much more, or much less, than the shafts that it drives.
_KIT_TIMES_WEAKER = 30
_KIT_TIMES_STRONGER = 10
_ANY_VALUE = (0, math.inf)
# Neighbouring strokes leave a gap if the longer exceeds this multiple of the shorter by more than a step of the grid.
_MAX_STROKE_RATIO = 1.5


def suspected_unit_error(catalogue: Catalogue, point: CurvePoint) -> Message | None:
    """Return a message if a point's y is so far from our estimate that it is probably in another unit, or else None."""
    lowest, highest = _plausible_range(catalogue, point)
    if lowest <= point.y <= highest:
        return None
    x_unit, y_unit = CURVE_UNITS[point.curve]
    return Message(
        "admin_graphs.other_unit",
        x_unit=x_unit,
        y_unit=y_unit,
        x=point.x,
        y=point.y,
        least=float(format_significant(lowest, 2)),
        most=float(format_significant(highest, 2)),
    )


def _plausible_range(catalogue: Catalogue, point: CurvePoint) -> tuple[float, float]:
    """Return the lowest and highest believable y at the point's x, or 0 and infinity if there is no estimate."""
    part = catalogue.codes.part(point.part)
    if isinstance(part, Kit):
        return _plausible_kit_range(catalogue, part, point)
    if not isinstance(part, Variant):
        return _ANY_VALUE
    estimate = estimate_graph_value(catalogue, part, point.curve, point.x, point.load_n)
    if estimate is None:
        return _ANY_VALUE
    ceiling = graph_ceiling(part, point.curve)
    factor = _TOLERATED_FACTOR[point.curve]
    likely = min(estimate.likely, ceiling) if point.curve == "critical_speed" else estimate.likely
    return min(estimate.cautious, ceiling) / factor, likely * factor


def _plausible_kit_range(catalogue: Catalogue, kit: Kit, point: CurvePoint) -> tuple[float, float]:
    """Return the lowest and highest believable torque or power of a kit, judged by the strongest shaft it drives."""
    driven = [variant for variant in catalogue.axes if kit in catalogue.parts_made_for("kits", variant)]
    expected = max((variant.shaft_torque_nm or 0 for variant in driven), default=0)
    if point.curve == "kit_power":
        expected *= point.x * math.tau / 60  # from Nm to W, at x rpm
    return (expected / _KIT_TIMES_WEAKER, expected * _KIT_TIMES_STRONGER) if expected else _ANY_VALUE


def wide_gap_warnings(points: Iterable[CurvePoint]) -> list[Message]:
    """Warn of each wide gap between the strokes of a screw's curve, where a straight line may lie above the graph.

    Such gaps come from rows that were left empty. A gap that several parts share is reported for the first alone.
    """
    strokes_by_curve = defaultdict(list)
    for point in points:
        if point.curve in SCREW_CURVES:
            strokes_by_curve[point.part, point.curve].append(point.x)
    first_part_by_gap: dict[tuple[str, float, float], str] = {}
    for (part, curve), strokes in strokes_by_curve.items():
        for shorter, longer in pairwise(sorted(strokes)):
            if longer > shorter * _MAX_STROKE_RATIO + STROKE_GRID_MM:
                first_part_by_gap.setdefault((curve, shorter, longer), part)
    return [
        Message("admin_graphs.gap", curve=curve, part=part, near=shorter, far=longer)
        for (curve, shorter, longer), part in first_part_by_gap.items()
    ]
