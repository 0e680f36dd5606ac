"""From the life that is asked for, in any unit, to a distance."""

from selector.application.cycle import Cycle
from selector.application.keys import Application
from selector.application.values import Life
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.mechanics.life import travel_km

DEFAULT_DAYS_A_YEAR = 365
_WEEKS_A_YEAR = 52
_DEFAULT_LIFE = Life(2000, "km")
_CALENDAR_KEYS = ("hours_per_day", "days_per_year", "days_per_week", "cycles_per_day")


def days_a_year(application: Application) -> float:
    by_week = application.days_per_week and application.days_per_week * _WEEKS_A_YEAR
    return application.days_per_year or by_week or DEFAULT_DAYS_A_YEAR


def is_in_running_time(application: Application) -> bool:
    """Whether the axis is taken to run for all the time that its life is given in."""
    unit = (application.life or _DEFAULT_LIFE).unit
    return unit == "h" or (unit == "years" and not application.cycles_per_day)


def running_share_of_day(application: Application, cycle: Cycle) -> float | None:
    """Return the share of the day's hours that the day's cycles fill, where that is what gives the duty.

    A stated rest says more, and a life in hours already counts the running time alone.
    """
    hours = application.hours_per_day
    if cycle.rest_is_stated or is_in_running_time(application) or not (hours and application.cycles_per_day):
        return None
    return min(1, _cycles_a_day(application, cycle) * cycle.time_s / (hours * 3600))


def target_km(application: Application, cycle: Cycle, assumptions: list[Message]) -> float:
    if application.life is None:
        assumptions.append(Message("assumed.life", life=_DEFAULT_LIFE.amount))
    amount, unit = application.life or _DEFAULT_LIFE
    if unit == "years":
        cycles = amount * _days(application, assumptions) * _cycles_a_day(application, cycle)
    else:
        used = ("hours_per_day", "cycles_per_day") if running_share_of_day(application, cycle) else ()
        if unused := [key for key in _CALENDAR_KEYS if getattr(application, key) and key not in used]:
            assumptions.append(Message("assumed.calendar_unused", keys=unused))
        cycles = amount if unit == "cycles" else amount * 3600 / cycle.time_s
    return amount if unit == "km" else travel_km(cycles=cycles, cycle_m=cycle.distance_m)


def _days(application: Application, assumptions: list[Message]) -> float:
    """Holidays may make a year's days fewer than its weeks would give, but never more."""
    in_year, in_week = application.days_per_year, application.days_per_week
    if in_year and in_week and in_year > in_week * (_WEEKS_A_YEAR + 1):
        raise InputError(Message("refusal.contradicts", keys=["days_per_week"]), field="days_per_year")
    if not in_year and not in_week:
        assumptions.append(Message("assumed.days_per_year", days=DEFAULT_DAYS_A_YEAR))
    return days_a_year(application)


def _cycles_a_day(application: Application, cycle: Cycle) -> float:
    hours, cycles = application.hours_per_day, application.cycles_per_day
    if not hours and not cycles:
        raise InputError(Message("duty.no_hours_or_cycles"), field="hours_per_day")
    most = (hours or 24) * 3600 / cycle.time_s
    if cycles and cycles > most * (1 + 1e-9):
        said = Message("duty.too_many_cycles", time=cycle.time_s, hours=hours or 24, most=int(most))
        raise InputError(said, field="cycles_per_day")
    return cycles or most
