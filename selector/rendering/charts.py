"""Charts of cycles, operating points and alternatives. Their curves come from the same quantities as the checks."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from markupsafe import Markup

from selector.application.duty import Duty
from selector.application.motion.cycle import Phase
from selector.i18n.messages import Message
from selector.i18n.text import MAX_MARGIN_SHOWN, figure, in_readers_unit
from selector.loads import limits
from selector.loads.load_case import LoadCase
from selector.mechanics import drive, life
from selector.mechanics.arrays import scalar
from selector.rendering.plots import Plot, PlotSize, Scale
from selector.rendering.svg import ACCENT, MUTED, WARM, Point
from selector.results.configurations import Configuration, Solution

_FULL_WIDTH = PlotSize(660, 200)
_THIRD_WIDTH = PlotSize(220, 170)
_THIRD_WIDTH_LOW = PlotSize(220, 150)
_BESIDE_FORM = PlotSize(260, 160)
_CURVE_SEGMENTS = 40
_MARGIN_SCALE_STEPS = 8
_MIN_LABEL_DISTANCE_PX = 12


class _LabelGroup(NamedTuple):
    """A point of the price chart, and the ranks of all solutions at it or too near it for a label of their own."""

    point: Point
    ranks: list[int]


def speed_chart(duties: Mapping[str, Duty]) -> Markup:
    """Chart the speed over one cycle, with a curve for each axis. The duties are given by role."""
    curves = {role: _speed_curve(duty.cycle.phases, skip_instant_phases=True) for role, duty in duties.items()}
    times, speeds = zip(*(point for curve in curves.values() for point in curve), strict=True)
    plot = Plot(Scale.linear(times), Message("chart.time"), Scale.linear(speeds), Message("chart.speed"), _BESIDE_FORM)
    for (role, curve), colour in zip(curves.items(), (ACCENT, WARM, MUTED), strict=False):
        plot.add_curve(curve, colour)
        if role:
            fastest = max(curve, key=lambda point: point[1])
            plot.add_marker(*fastest, role.upper(), colour)
    return plot.to_svg(Message("chart.over_cycle", title=Message("chart.speed")))


def cycle_charts(configuration: Configuration) -> list[Markup]:
    """Chart an axis's speed, its thrust and, if it is driven, its torque over one cycle."""
    phases = configuration.duty.cycle.phases
    times_s = _boundary_times_s(phases)
    curves = {
        Message("chart.speed"): _speed_curve(phases, skip_instant_phases=False),
        Message("chart.thrust"): _step_curve(times_s, configuration.case.loads.thrusts_n),
    }
    if configuration.drive:
        title = Message("chart.kit_torque") if configuration.chosen.kit else Message("chart.shaft_torque")
        curves[title] = _step_curve(times_s, configuration.drive.torques_nm)
    charts = []
    for title, curve in curves.items():
        value_scale = Scale.linear([value for _, value in curve])
        plot = Plot(Scale.linear(times_s), Message("chart.time"), value_scale, title, _THIRD_WIDTH_LOW)
        plot.add_curve(curve)
        charts.append(plot.to_svg(Message("chart.over_cycle", title=title)))
    return charts


def _boundary_times_s(phases: Sequence[Phase]) -> list[float]:
    """Return the time at which each phase starts, and then the time at which the last one ends."""
    return list(accumulate((phase.time_s for phase in phases), initial=0.0))


def _speed_curve(phases: Sequence[Phase], *, skip_instant_phases: bool) -> list[Point]:
    """Return the time and the speed at both ends of each phase, or only of each phase that takes any time."""
    curve = []
    for phase, (start_s, end_s) in zip(phases, pairwise(_boundary_times_s(phases)), strict=True):
        if end_s > start_s or not skip_instant_phases:
            curve += [(start_s, phase.start_speed_m_s), (end_s, phase.end_speed_m_s)]
    return curve


def _step_curve(boundary_times_s: Sequence[float], values: Iterable[float]) -> list[Point]:
    """Return the corners of a curve that keeps one value throughout each phase."""
    curve = []
    for index, value in enumerate(values):
        curve += [(boundary_times_s[index], value), (boundary_times_s[index + 1], value)]
    return curve


def operating_charts(configuration: Configuration) -> list[Markup]:
    """Chart the operating point on the curves of guide life, screw life and top speed, as far as the axis has them."""
    case = configuration.case
    charts = (_guide_life_chart(case), _screw_life_chart(case), _top_speed_chart(case))
    return [chart for chart in charts if chart]


def _guide_life_chart(case: LoadCase) -> Markup | None:
    """Chart the guide's life against its load factor. Return None if a rating is missing or the life is infinite."""
    family = case.variant.family
    rated_km = family.life.distance_km
    if not rated_km or math.inf in case.variant.ratings:
        return None
    fw = case.duty.guide_factor(family)
    return _life_chart(
        title=Message("chart.guide_life"),
        load_title=Message("chart.load_factor"),
        operating_load=scalar(case.loads.mean_factor),
        target_km=case.duty.target_km,
        life_km_at=lambda load: scalar(life.guide_life_km(load_factor=load, fw=fw, rated_km=rated_km)),
    )


def _screw_life_chart(case: LoadCase) -> Markup | None:
    """Chart the screw's life against its mean thrust. Return None without a rated screw, or if the life is infinite."""
    rating_n = case.variant.dynamic_load_n
    lead_mm = case.variant.lead_mm
    if not rating_n or not lead_mm:
        return None
    fw = case.duty.screw_factor(case.variant.family)
    return _life_chart(
        title=Message("chart.screw_life"),
        load_title=Message("chart.mean_thrust"),
        operating_load=scalar(case.loads.thrusts.mean_n),
        target_km=case.duty.target_km,
        life_km_at=lambda load: scalar(
            life.screw_life_km(dynamic_load_n=rating_n, mean_thrust_n=load, fw=fw, lead_mm=lead_mm)
        ),
    )


def _life_chart(
    *, title: str, load_title: str, operating_load: float, target_km: float, life_km_at: Callable[[float], float]
) -> Markup | None:
    """Chart life against load, with the operating point and the required life. Return None for an infinite life."""
    life_km = life_km_at(operating_load)
    if not math.isfinite(life_km):
        return None
    # Life falls with the cube of the load. The curve runs a little beyond both the operating point and the target.
    load_at_target = operating_load * math.cbrt(life_km / target_km)
    low = 0.7 * min(operating_load, load_at_target)
    high = 1.3 * max(operating_load, load_at_target)
    loads = [low * (high / low) ** (step / _CURVE_SEGMENTS) for step in range(_CURVE_SEGMENTS + 1)]
    curve = [(load, km) for load in loads if math.isfinite(km := life_km_at(load))]
    plot = Plot(Scale.linear([high]), load_title, Scale.logarithmic([km for _, km in curve]), title, _THIRD_WIDTH)
    plot.add_horizontal_line(target_km, Message("chart.target"))
    plot.add_curve(curve)
    plot.add_marker(operating_load, life_km, figure(life_km, "km", 3))
    return plot.to_svg(Message("chart.life_against_load", title=title))


def _top_speed_chart(case: LoadCase) -> Markup | None:
    """Chart the permitted speed against the stroke, with the operating point. Return None if no top speed is known."""
    top_speed = limits.top_speed_m_s(case)
    if top_speed is None:
        return None
    curve, is_estimate = _top_speed_curve(case, top_speed)
    shortest_mm, longest_mm = case.variant.stroke_range_mm
    stroke_mm = case.axis.stroke_mm
    speed = case.duty.cycle.speed_m_s
    highest = max(top_speed, *(permitted for _, permitted in curve))
    plot = Plot(
        Scale.linear([longest_mm, stroke_mm]),
        Message("chart.stroke"),
        Scale.linear([highest * 1.05, speed]),
        Message("chart.estimated_top_speed") if is_estimate else Message("chart.top_speed"),
        _THIRD_WIDTH,
    )
    plot.add_curve(curve)
    has_room_at_lower_left = speed > top_speed / 8 and stroke_mm > (longest_mm - shortest_mm) / 4
    plot.add_marker(stroke_mm, speed, figure(speed, "m/s", 3), below=has_room_at_lower_left)
    return plot.to_svg(Message("chart.speed_against_stroke"))


def _top_speed_curve(case: LoadCase, fallback_m_s: float) -> tuple[list[Point], bool]:
    """Return the permitted speed in m/s over the axis's strokes in mm, and whether any of it is an estimate.

    That speed is the top speed, or a screw's critical speed if it is lower. The fallback serves a stroke without one.
    """
    variant = case.variant
    shortest_mm, longest_mm = variant.stroke_range_mm
    span_mm = longest_mm - shortest_mm
    evenly_spaced = (shortest_mm + round(span_mm * step / _CURVE_SEGMENTS) for step in range(_CURVE_SEGMENTS + 1))
    curve: list[Point] = []
    is_estimate = False
    for stroke_mm in variant.stock or evenly_spaced:
        at_stroke = LoadCase(case.parts._replace(axis=case.axis._replace(stroke_mm=stroke_mm)), case.context)
        speed_m_s = limits.top_speed_m_s(at_stroke) or fallback_m_s
        critical_rpm = limits.critical_speed_rpm(at_stroke) if variant.drive == "screw" else None
        if critical_rpm is not None:
            is_estimate |= not critical_rpm.curve
            rpm_at_1_m_s = scalar(drive.rpm(speed_m_s=1, radius_m=variant.radius_m))
            speed_m_s = min(speed_m_s, critical_rpm.value / rpm_at_1_m_s)
        curve.append((stroke_mm, speed_m_s))
    return curve, is_estimate


def price_chart(solutions: Sequence[Solution], chosen: Solution) -> Markup | None:
    """Chart price against margin, with each solution labelled by its rank. Return None for fewer than two points.

    Only a company's templates use this chart.
    """
    ranks_by_point: dict[Point, list[int]] = {}
    for rank, solution in enumerate(solutions, 1):
        if solution.price is not None and solution.margin is not None:
            ranks_by_point.setdefault((solution.margin * 100, float(solution.price)), []).append(rank)
    if len(ranks_by_point) < 2:
        return None
    currency = f", {chosen.currency}" if chosen.currency else ""
    margin_scale = Scale.linear([margin for margin, _ in ranks_by_point], _MARGIN_SCALE_STEPS)
    price_scale = _padded_scale([price for _, price in ranks_by_point], padding=0.02)
    plot = Plot(margin_scale, Message("chart.margin"), price_scale, Message("label.price") + currency, _FULL_WIDTH)
    groups: list[_LabelGroup] = []
    for point, ranks in ranks_by_point.items():
        for group in groups:
            if math.dist(plot.to_page(*group.point), plot.to_page(*point)) < _MIN_LABEL_DISTANCE_PX:
                group.ranks.extend(ranks)
                plot.add_marker(*point, "", ACCENT)
                break
        else:
            groups.append(_LabelGroup(point, list(ranks)))
    for point, ranks in groups:
        is_chosen = any(solutions[rank - 1].identity == chosen.identity for rank in ranks)
        plot.add_marker(*point, ", ".join(map(str, ranks)), WARM if is_chosen else ACCENT)
    return plot.to_svg(Message("chart.price_against_margin"))


def steps_chart(steps: Sequence[Solution], recommended: Solution | None) -> Markup | None:
    """Chart price against margin for the numbered steps of an upgrade path. Return None for fewer than two steps.

    The chart shows masses instead unless every step has a price.
    """
    if len(steps) < 2:
        return None
    is_priced = all(step.price is not None for step in steps)
    margins = [_capped_margin_percent(step) for step in steps]
    costs = [float(step.price or 0) if is_priced else in_readers_unit(step.mass_kg, "kg")[0] for step in steps]
    unit = steps[0].currency if is_priced else in_readers_unit(1, "kg")[1]
    cost_title = ", ".join(filter(None, (Message("label.price" if is_priced else "label.mass"), unit)))
    margin_scale = Scale.linear([1.04 * margin for margin in margins], _MARGIN_SCALE_STEPS)
    plot = Plot(margin_scale, Message("chart.margin"), _padded_scale(costs, padding=0.01), cost_title, _FULL_WIDTH)
    for number, (step, margin, cost) in enumerate(zip(steps, margins, costs, strict=True), 1):
        is_recommended = recommended is not None and step.codes == recommended.codes
        plot.add_marker(margin, cost, str(number), WARM if is_recommended else ACCENT)
    return plot.to_svg(Message("staircase.price_against_margin" if is_priced else "staircase.mass_against_margin"))


def _capped_margin_percent(solution: Solution) -> float:
    """Return a solution's margin in per cent, up to the largest that is shown. No margin counts as that largest."""
    margin = MAX_MARGIN_SHOWN if solution.margin is None else solution.margin
    return 100 * min(margin, MAX_MARGIN_SHOWN)


def _padded_scale(values: Iterable[float], *, padding: float) -> Scale:
    """Make a linear scale that covers each value plus or minus this fraction of it, and need not include 0."""
    return Scale.linear([value * factor for value in values for factor in (1 - padding, 1 + padding)], from_zero=False)
