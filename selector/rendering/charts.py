"""Charts of a configuration. Their curves come from the same quantities as its checks."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate

from markupsafe import Markup

from selector.application.duty import Duty
from selector.i18n.messages import Message
from selector.i18n.text import MAX_MARGIN_SHOWN, figure, in_readers_unit
from selector.loads import limits
from selector.loads.load_case import LoadCase
from selector.mechanics import drive, life
from selector.mechanics.arrays import scalar
from selector.rendering.svg import ACCENT, MUTED, WARM, Plot, Point, Scale
from selector.results.configurations import Configuration, Solution

# Widths and heights.
_WIDE, _THIRD, _LOW_THIRD, _BESIDE_FORM = (660, 200), (220, 170), (220, 150), (260, 160)
_SAMPLES = 40


def speed_chart(duties: Mapping[str, Duty]) -> Markup:
    """Over one cycle, with a line for each axis."""
    lines = {}
    for role, duty in duties.items():
        times = list(accumulate((phase.time_s for phase in duty.cycle.phases), initial=0.0))
        ends = [(phase.start_speed_m_s, phase.end_speed_m_s) for phase in duty.cycle.phases]
        lines[role] = [
            (times[at + side], pair[side])
            for at, pair in enumerate(ends)
            if times[at + 1] > times[at]
            for side in (0, 1)
        ]
    xs, ys = zip(*(point for line in lines.values() for point in line), strict=True)
    plot = Plot(Scale.linear(xs), Message("chart.time"), Scale.linear(ys), Message("chart.speed"), _BESIDE_FORM)
    for (role, line), colour in zip(lines.items(), (ACCENT, WARM, MUTED), strict=False):
        plot.curve(line, colour)
        if role:
            plot.mark(*max(line, key=lambda point: point[1]), role.upper(), colour)
    return plot.finished(Message("chart.over_cycle", title=Message("chart.speed")))


def cycle_charts(configuration: Configuration) -> list[Markup]:
    phases = configuration.duty.cycle.phases
    times = list(accumulate((phase.time_s for phase in phases), initial=0.0))

    def over_time(ends: Sequence[tuple[float, float]]) -> list[Point]:
        return [(times[index + side], pair[side]) for index, pair in enumerate(ends) for side in (0, 1)]

    series = {
        Message("chart.speed"): over_time([(phase.start_speed_m_s, phase.end_speed_m_s) for phase in phases]),
        Message("chart.thrust"): over_time([(thrust, thrust) for thrust in configuration.case.loads.thrusts_n]),
    }
    if configuration.drive:
        title = Message("chart.kit_torque") if configuration.chosen.kit else Message("chart.shaft_torque")
        series[title] = over_time([(torque, torque) for torque in configuration.drive.torques_nm])
    charts = []
    for title, points in series.items():
        plot = Plot(Scale.linear(times), Message("chart.time"), Scale.linear([y for _, y in points]), title, _LOW_THIRD)
        plot.curve(points)
        charts.append(plot.finished(Message("chart.over_cycle", title=title)))
    return charts


def operating_charts(configuration: Configuration) -> list[Markup]:
    case, duty, variant = configuration.case, configuration.duty, configuration.chosen.axis.variant
    charts, family = [], variant.family
    if (rated_km := family.life.distance_km) and math.inf not in variant.ratings:

        def guide_km(load: float) -> float:
            return scalar(life.guide_life_km(load_factor=load, fw=duty.guide_factor(family), rated_km=rated_km))

        titles = Message("chart.guide_life"), Message("chart.load_factor")
        charts.append(_life_chart(*titles, scalar(case.loads.mean_factor), duty.target_km, guide_km))
    if (rating := variant.dynamic_load_n) and (lead := variant.lead_mm):

        def screw_km(load: float) -> float:
            fw = duty.screw_factor(family)
            return scalar(life.screw_life_km(dynamic_load_n=rating, mean_thrust_n=load, fw=fw, lead_mm=lead))

        titles = Message("chart.screw_life"), Message("chart.mean_thrust")
        charts.append(_life_chart(*titles, scalar(case.loads.thrusts.mean_n), duty.target_km, screw_km))
    return [chart for chart in (*charts, _top_speed_chart(case)) if chart]


def _life_chart(
    title: str, x_title: str, load: float, target_km: float, life_km: Callable[[float], float]
) -> Markup | None:
    if not math.isfinite(life_km(load)):
        return None
    at_target = load * math.cbrt(life_km(load) / target_km)
    low, high = 0.7 * min(load, at_target), 1.3 * max(load, at_target)
    points = [(x, life_km(x)) for x in (low * (high / low) ** (step / _SAMPLES) for step in range(_SAMPLES + 1))]
    points = [point for point in points if math.isfinite(point[1])]
    plot = Plot(Scale.linear([high]), x_title, Scale.logarithmic([y for _, y in points]), title, _THIRD)
    plot.level(target_km, Message("chart.target"))
    plot.curve(points)
    plot.mark(load, life_km(load), figure(life_km(load), "km", 3))
    return plot.finished(Message("chart.life_against_load", title=title))


def _top_speed_chart(case: LoadCase) -> Markup | None:
    variant, top, speed = case.variant, limits.top_speed_m_s(case), case.duty.cycle.speed_m_s
    if top is None:
        return None
    shortest, longest = variant.stroke_range_mm
    span, points, is_estimate = longest - shortest, [], False
    for stroke in variant.stock or (shortest + round(span * step / _SAMPLES) for step in range(_SAMPLES + 1)):
        longer = LoadCase(case.parts._replace(axis=case.axis._replace(stroke_mm=stroke)), case.context)
        critical = limits.critical_speed_rpm(longer) if variant.drive == "screw" else None
        is_estimate |= critical is not None and not critical.curve
        whipping = (
            math.inf if critical is None else critical.value / scalar(drive.rpm(speed_m_s=1, radius_m=variant.radius_m))
        )
        points.append((stroke, min(limits.top_speed_m_s(longer) or top, whipping)))
    title = Message("chart.estimated_top_speed") if is_estimate else Message("chart.top_speed")
    across = Scale.linear([longest, case.axis.stroke_mm])
    up = Scale.linear([max(top, *(y for _, y in points)) * 1.05, speed])
    plot = Plot(across, Message("chart.stroke"), up, title, _THIRD)
    plot.curve(points)
    plot.mark(
        case.axis.stroke_mm, speed, figure(speed, "m/s", 3), below=speed > top / 8 and case.axis.stroke_mm > span / 4
    )
    return plot.finished(Message("chart.speed_against_stroke"))


def price_chart(solutions: Sequence[Solution], chosen: Solution) -> Markup | None:
    """For a company's templates. Each is labelled with its place in the ranking."""
    places: dict[Point, list[int]] = {}
    for place, each in enumerate(solutions, 1):
        if each.price is not None and each.margin is not None:
            places.setdefault((each.margin * 100, float(each.price)), []).append(place)
    if len(places) < 2:
        return None
    currency = f", {chosen.currency}" if chosen.currency else ""
    across = Scale.linear([x for x, _ in places], 8)
    up = Scale.linear([y * room for _, y in places for room in (0.98, 1.02)], from_zero=False)
    plot = Plot(across, Message("chart.margin"), up, Message("label.price") + currency, _WIDE)
    groups: list[tuple[Point, list[int]]] = []
    for point, numbers in places.items():  # points that would cover each other share a label
        near = next((each for at, each in groups if math.dist(plot.at(*at), plot.at(*point)) < 12), None)
        if near is None:
            groups.append((point, list(numbers)))
        else:
            near += numbers
            plot.mark(*point, "", ACCENT)
    for point, numbers in groups:
        is_chosen = any(solutions[number - 1].identity == chosen.identity for number in numbers)
        plot.mark(*point, ", ".join(map(str, numbers)), WARM if is_chosen else ACCENT)
    return plot.finished(Message("chart.price_against_margin"))


def steps_chart(steps: Sequence[Solution], recommended: Solution | None) -> Markup | None:
    """Each is labelled with its place among the steps. With no prices, it shows their masses."""
    is_priced = all(each.price is not None for each in steps)
    points = [
        (
            100 * min(MAX_MARGIN_SHOWN if each.margin is None else each.margin, MAX_MARGIN_SHOWN),
            _cost(each, is_priced),
        )
        for each in steps
    ]
    if len(points) < 2:
        return None
    unit = steps[0].currency if is_priced else in_readers_unit(1, "kg")[1]
    name = ", ".join(filter(None, (Message("label.price" if is_priced else "label.mass"), unit)))
    up = Scale.linear([y * room for _, y in points for room in (0.99, 1.01)], from_zero=False)
    plot = Plot(Scale.linear([1.04 * x for x, _ in points], 8), Message("chart.margin"), up, name, _WIDE)
    for number, (point, each) in enumerate(zip(points, steps, strict=True), 1):
        plot.mark(*point, str(number), WARM if recommended and each.codes == recommended.codes else ACCENT)
    return plot.finished(Message("staircase.price_against_margin" if is_priced else "staircase.mass_against_margin"))


def _cost(solution: Solution, is_priced: bool) -> float:
    return float(solution.price or 0) if is_priced else in_readers_unit(solution.mass_kg, "kg")[0]
