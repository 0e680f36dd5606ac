"""An application with its defaults filled in: all that the checks need to know about one axis's job."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from selector.application.cycle import Cycle, plan_cycle
from selector.application.keys import Application
from selector.application.model import tidy_keys
from selector.application.values import Life
from selector.errors import InputError, Problem
from selector.mechanics import life
from selector.mechanics.motion import GRAVITY_M_S2, Vector, inclined_gravity
from selector.wording import Message

DEFAULT_SPAN_MM = 500.0
DEFAULT_INERTIA_RATIO = 10.0
_DEFAULT_LIFE = Life(life.RATED_LIFE_KM, "km")
_INCLINES = {"horizontal": 0, "vertical": 90}


class Duty(NamedTuple):
    application: Application
    cycle: Cycle
    orientation: str
    """horizontal, side, inverted, vertical or inclined."""
    gravity_m_s2: Vector
    offsets_mm: Vector
    target_km: float
    duty_ratio: float | None
    guide_factor: float
    screw_factor: float
    span_mm: float | None
    assumptions: tuple[Message, ...]

    @property
    def heaviest_kg(self) -> float:
        return self.cycle.heaviest_kg

    def cycles(self, km: float) -> float:
        return km * 1000 / self.cycle.distance_m

    def hours(self, km: float) -> float:
        return self.cycles(km) * self.cycle.time_s / 3600

    def stated(self) -> dict[str, Any]:
        return self.application.stated()


def read_duty(given: Mapping[str, Any]) -> Duty:
    """Raises InputError, with the faults of all keys at once."""
    problems = _missing(tidy_keys(given))
    try:
        application = Application.read(given)
    except InputError as error:
        raise InputError([*error.problems, *problems]) from None
    if problems:
        raise InputError(problems)
    return _resolve(application)


def _missing(given: Mapping[str, Any]) -> list[Problem]:
    if "moves" in given:
        return []
    examples = {"mass": "20 kg", "stroke": "500 mm"}
    return [Problem(key, f'is missing; give it as in "{each}"') for key, each in examples.items() if key not in given]


def _resolve(application: Application) -> Duty:
    if application.mass is None and any(move.mass is None for move in application.moves or ()):
        raise InputError("is missing, and not every move has a mass of its own", field="mass")
    if application.motor and application.motor_mass is not None:
        raise InputError("contradicts motor, whose own mass is counted; give one of the two", field="motor_mass")
    if application.gearbox and not application.motor:
        raise InputError('is chosen together with a motor; add motor = "any"', field="gearbox")
    cycle = plan_cycle(application)
    assumptions = list(cycle.assumptions)
    orientation, gravity = _posture(application, assumptions)
    target_km = _target_km(application, cycle, assumptions)
    counts_time = application.life is not None and application.life.unit in ("h", "years")
    duty_ratio = cycle.moving_share if cycle.rest_is_stated or counts_time else None
    if not cycle.rest_is_stated:
        assumptions.append(Message("assumed.no_dwell" if counts_time else "assumed.duty_unknown"))

    peaks = {"acceleration_m_s2": cycle.acceleration_m_s2, "speed_m_s": cycle.speed_m_s}
    guide_factor = application.guide_factor or life.guide_factor(**peaks)
    screw_factor = application.screw_factor or life.screw_factor(**peaks, duty=duty_ratio or 0)
    if application.guide_factor is None:
        assumptions.append(Message("assumed.guide_factor", factor=guide_factor))
    if application.screw_factor is None:
        said = "assumed.screw_factor_at_duty" if duty_ratio else "assumed.screw_factor"
        assumptions.append(Message(said, factor=screw_factor, duty=duty_ratio))
    span_mm = _span_mm(application, assumptions)
    return Duty(
        application=application,
        cycle=cycle,
        orientation=orientation,
        gravity_m_s2=gravity,
        offsets_mm=(application.offset_x or 0, application.offset_y or 0, application.offset_z or 0),
        target_km=target_km,
        duty_ratio=duty_ratio,
        guide_factor=guide_factor,
        screw_factor=screw_factor,
        span_mm=span_mm,
        assumptions=(*assumptions, *_plain_defaults(application)),
    )


def orientation_at(incline_deg: float) -> str:
    return next((name for name, angle in _INCLINES.items() if angle == incline_deg), "inclined")


def gravity_for(orientation: str) -> Vector:
    g = GRAVITY_M_S2
    return {"horizontal": (0, 0, -g), "side": (0, -g, 0), "inverted": (0, 0, g), "vertical": (-g, 0, 0)}[orientation]


def _posture(application: Application, assumptions: list[Message]) -> tuple[str, Vector]:
    orientation, incline = application.orientation, application.incline
    if orientation and incline is not None and _INCLINES.get(orientation) != incline:
        raise InputError(f"contradicts the orientation '{orientation}'; give one of the two", field="incline")
    if orientation:
        return orientation, gravity_for(orientation)
    if incline is None:
        assumptions.append(Message("assumed.orientation"))
        incline = 0
    return orientation_at(incline), inclined_gravity(incline_deg=incline)


def _target_km(application: Application, cycle: Cycle, assumptions: list[Message]) -> float:
    if application.life is None:
        assumptions.append(Message("assumed.life", life=_DEFAULT_LIFE.amount))
    amount, unit = application.life or _DEFAULT_LIFE
    if unit == "km":
        return amount
    if unit == "years":
        if application.hours_per_day is None:
            raise InputError("is needed with a life in years", field="hours_per_day")
        if application.days_per_year is None:
            assumptions.append(Message("assumed.days_per_year", days=365))
        amount *= application.hours_per_day * (application.days_per_year or 365)
    cycles = amount if unit == "cycles" else amount * 3600 / cycle.time_s
    return life.travel_km(cycles=cycles, cycle_m=cycle.distance_m)


def _span_mm(application: Application, assumptions: list[Message]) -> float | None:
    if application.support_span is not None:
        return application.support_span
    if any(name.startswith(("X-P", "XP")) for name in application.mounting or ()):
        assumptions.append(Message("assumed.lifted_span", span=DEFAULT_SPAN_MM, mountings=["X-P"]))
        return DEFAULT_SPAN_MM
    assumptions.append(Message("assumed.no_span"))
    return None


def _plain_defaults(application: Application) -> list[Message]:
    offsets = [name for name in ("offset_x", "offset_y", "offset_z") if getattr(application, name) is None]
    used = {
        Message("assumed.offsets", keys=offsets): bool(offsets),
        Message("assumed.force"): application.force is None,
        Message("assumed.own_mass"): application.own_mass is None,
        Message("assumed.min_margin"): application.min_margin is None,
        Message("assumed.max_inertia_ratio", ratio=DEFAULT_INERTIA_RATIO): application.motor
        and not application.max_inertia_ratio,
    }
    return [assumption for assumption, is_used in used.items() if is_used]
