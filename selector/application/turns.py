"""Axes that move one at a time, and so share a stated cycle time."""

from collections.abc import Mapping

from selector.application.cycle import Cycle, Timetable, cycle_at, speed_to_fit, too_short
from selector.application.keys import Application
from selector.errors import InputError
from selector.i18n.messages import Message

_ROUNDING = 1e-9


def plan_turns(applications: Mapping[str, Application]) -> dict[str, Cycle]:
    """By role, or nothing where no cycle time is stated. Each move has its turn, with its settling and its dwell."""
    timetables = {role: Timetable(each) for role, each in applications.items()}
    longest = max(timetables.values(), key=lambda each: each.cycle_s)
    if not longest.cycle_s:
        return {}

    def turns(timetable: Timetable) -> float:
        """In the longest cycle. An axis may have a rate of its own, and one with none runs once."""
        return longest.cycle_s / (timetable.cycle_s or longest.cycle_s)

    def needed_s(open_speed: float | None) -> float:
        return sum(each.needed_s(open_speed) * turns(each) for each in timetables.values())

    speed = speed_to_fit(list(timetables.values()), lambda speed: needed_s(speed) <= longest.cycle_s)
    if needed_s(speed) > longest.cycle_s * (1 + _ROUNDING):
        legs = [leg for each in timetables.values() for leg in each.legs_at(speed)]
        rests = any(each.resting_s for each in timetables.values())
        about = too_short(longest.cycle_key, legs, needed_s(speed), has_rests=rests)
        raise InputError(Message("refusal.turns", about=about), field=longest.cycle_key)
    return {role: cycle_at(each, speed) for role, each in timetables.items()}
