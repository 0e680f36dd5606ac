"""Converts the required service life, given in km, hours, cycles or years, into a travel distance."""

from selector.application.keys import Application
from selector.application.motion.cycle import Cycle
from selector.application.parsing.rounding import FLOAT_TOLERANCE
from selector.application.parsing.values import Life
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.mechanics.life import travel_km

_DEFAULT_DAYS_PER_YEAR = 365
_WEEKS_PER_YEAR = 52
_HOURS_PER_DAY = 24
_SECONDS_PER_HOUR = 3600
_DEFAULT_LIFE = Life(2000, "km")
_CALENDAR_KEYS = ("hours_per_day", "days_per_year", "days_per_week", "cycles_per_day")


def working_days_per_year(application: Application) -> float:
    """Return the stated days per year, or else 52 weeks of the stated days per week, or else 365."""
    if application.days_per_year:
        return application.days_per_year
    if application.days_per_week:
        return application.days_per_week * _WEEKS_PER_YEAR
    return _DEFAULT_DAYS_PER_YEAR


def is_life_in_running_time(application: Application) -> bool:
    """Tell whether the life is a time throughout which the axis is taken to cycle without a break."""
    unit = (application.life or _DEFAULT_LIFE).unit
    return unit == "h" or (unit == "years" and not application.cycles_per_day)


def running_share_of_day(application: Application, cycle: Cycle) -> float | None:
    """Return the fraction of the daily working hours that the daily cycles fill, as a basis for the duty cycle.

    Return None unless both are stated, and also where there is a better basis: a stated rest is more precise, and a
    life in hours already counts only the running time.
    """
    hours = application.hours_per_day
    if cycle.rest_is_stated or is_life_in_running_time(application) or not (hours and application.cycles_per_day):
        return None
    return min(1, _cycles_per_day(application, cycle) * cycle.time_s / (hours * _SECONDS_PER_HOUR))


def target_km(application: Application, cycle: Cycle, assumptions: list[Message]) -> float:
    """Return the distance that the axis must travel in its life. Note defaults and unused keys in `assumptions`."""
    if application.life is None:
        assumptions.append(Message("assumed.life", life=_DEFAULT_LIFE.amount))
    amount, unit = application.life or _DEFAULT_LIFE
    if unit == "years":
        _check_working_days(application, assumptions)
        cycles = amount * working_days_per_year(application) * _cycles_per_day(application, cycle)
        return travel_km(cycles=cycles, cycle_m=cycle.distance_m)

    used_keys = ("hours_per_day", "cycles_per_day") if running_share_of_day(application, cycle) else ()
    if unused_keys := [key for key in _CALENDAR_KEYS if getattr(application, key) and key not in used_keys]:
        assumptions.append(Message("assumed.calendar_unused", keys=unused_keys))
    if unit == "km":
        return amount
    cycles = amount if unit == "cycles" else amount * _SECONDS_PER_HOUR / cycle.time_s
    return travel_km(cycles=cycles, cycle_m=cycle.distance_m)


def _check_working_days(application: Application, assumptions: list[Message]) -> None:
    """Raise InputError if the days per year contradict the days per week. If neither is stated, note the default.

    Holidays may leave a year fewer working days than its weeks would give, but never more.
    """
    per_year = application.days_per_year
    per_week = application.days_per_week
    if per_year and per_week and per_year > per_week * (_WEEKS_PER_YEAR + 1):
        raise InputError(Message("refusal.contradicts", keys=["days_per_week"]), field="days_per_year")
    if not per_year and not per_week:
        assumptions.append(Message("assumed.days_per_year", days=_DEFAULT_DAYS_PER_YEAR))


def _cycles_per_day(application: Application, cycle: Cycle) -> float:
    """Return the stated cycles per day, or else as many as fit into the hours per day.

    Raise InputError if neither key is stated, or if the stated cycles do not fit into the day.
    """
    stated_cycles = application.cycles_per_day
    if not application.hours_per_day and not stated_cycles:
        raise InputError(Message("duty.no_hours_or_cycles"), field="hours_per_day")
    hours = application.hours_per_day or _HOURS_PER_DAY
    max_cycles = hours * _SECONDS_PER_HOUR / cycle.time_s
    if stated_cycles and stated_cycles > max_cycles * (1 + FLOAT_TOLERANCE):
        message = Message("duty.too_many_cycles", time=cycle.time_s, hours=hours, most=int(max_cycles))
        raise InputError(message, field="cycles_per_day")
    return stated_cycles or max_cycles
