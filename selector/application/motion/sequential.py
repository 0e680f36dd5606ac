"""Plans the cycles of a machine whose axes move one at a time, and so must share a stated cycle time."""

from collections.abc import Mapping

from selector.application.keys import Application
from selector.application.motion.cycle import Cycle
from selector.application.motion.single_axis import plan_cycle_at_speed
from selector.application.motion.timing import CycleTiming, cycle_too_short_message, fit_speed_m_s
from selector.application.parsing.rounding import FLOAT_TOLERANCE
from selector.errors import InputError
from selector.i18n.messages import Message


def plan_sequential_cycles(applications: Mapping[str, Application]) -> dict[str, Cycle]:
    """Return each axis's cycle by role (x, y or z), or an empty dict if no cycle time is stated.

    The moves of all axes, with their settling times and dwells, must fit one after another into the longest stated
    cycle time. Raise InputError if they do not.
    """
    timings = {role: CycleTiming(application) for role, application in applications.items()}
    longest = max((timing.cycle_time for timing in timings.values()), key=lambda cycle_time: cycle_time.time_s)
    if not longest.time_s:
        return {}

    def repetitions(timing: CycleTiming) -> float:
        """Return how often an axis's cycle runs in the longest cycle. An axis with no rate of its own runs once."""
        return longest.time_s / (timing.cycle_time.time_s or longest.time_s)

    def total_time_s(fitted_speed_m_s: float | None) -> float:
        """Return the time that all axes need in the longest cycle, using this speed for moves that specify none."""
        return sum(timing.required_time_s(fitted_speed_m_s) * repetitions(timing) for timing in timings.values())

    speed_m_s = fit_speed_m_s(list(timings.values()), lambda speed: total_time_s(speed) <= longest.time_s)
    required_s = total_time_s(speed_m_s)
    if required_s > longest.time_s * (1 + FLOAT_TOLERANCE):
        legs = [leg for timing in timings.values() for leg in timing.legs_at(speed_m_s)]
        has_rests = any(timing.rest_time_s for timing in timings.values())
        reason = cycle_too_short_message(longest.key, legs, required_s, has_rests=has_rests)
        raise InputError(Message("refusal.turns", about=reason), field=longest.key)
    return {role: plan_cycle_at_speed(timing, speed_m_s) for role, timing in timings.items()}
