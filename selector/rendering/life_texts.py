"""Words a service life as a distance, in hours and in cycles. A very long life is only said to be "over" a figure."""

import math
from typing import NamedTuple

from selector.application.duty import Duty
from selector.i18n.messages import Message
from selector.i18n.text import figure, in_readers_unit
from selector.results.configurations import Solution
from selector.rulebook.check_messages import longest_life_shown_km

_ROUNDING_TOLERANCE = 1e-9


class LifeFigures(NamedTuple):
    """One life, formatted in three measures."""

    distance: str
    hours: str
    cycles: str


def life_figures(duty: Duty, life_km: float | None) -> LifeFigures:
    """Format a life as a distance, in hours and in cycles of this duty. A life of None reads as unknown."""
    if life_km is None:
        unknown = figure(None)
        return LifeFigures(unknown, unknown, unknown)
    shown_km = min(life_km, longest_life_shown_km(duty.target_km))
    hours = duty.hours(shown_km) if shown_km else 0
    cycles = duty.cycles(shown_km) if shown_km else 0
    if shown_km < life_km:
        distance, distance_unit = in_readers_unit(shown_km, "km")
        return LifeFigures(
            _lower_bound_text(distance, distance_unit), _lower_bound_text(hours, "h"), _lower_bound_text(cycles, "")
        )
    return LifeFigures(figure(life_km, "km"), figure(hours, "h"), figure(cycles))


def _lower_bound_text(value: float, unit: str) -> str:
    """Word a value as "over" a round figure that it is sure to pass. The value is already in the reader's unit."""
    if value < math.inf:
        return Message("word.over", figure=figure(_round_down_to_one_digit(value), unit, 3))
    return figure(value)


def _round_down_to_one_digit(value: float) -> float:
    """Round a positive value down to one significant digit, as 62 137 to 60 000."""
    power_of_ten = 10.0 ** math.floor(math.log10(value))
    return math.floor(value / power_of_ten + _ROUNDING_TOLERANCE) * power_of_ten


def shortest_life_text(solution: Solution) -> str:
    """Format the life of the axis that wears out first, as a distance."""
    shortest_lived = min(solution.axes.values(), key=lambda axis: -1 if axis.life_km is None else axis.life_km)
    return life_figures(shortest_lived.duty, solution.life_km).distance


def life_text(duty: Duty, life_km: float | None) -> str:
    """Word a life as a distance with its hours and cycles. Give only the distance if it is very long or none is run."""
    if life_km is None:
        return Message("solution.life_unknown")
    distance, hours, cycles = life_figures(duty, life_km)
    if life_km > longest_life_shown_km(duty.target_km) or not duty.cycle.distance_m:
        return distance
    return Message("solution.life", distance=distance, hours=hours, cycles=cycles)
