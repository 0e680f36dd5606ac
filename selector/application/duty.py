"""An application with its defaults filled in: all that the checks need to know about one axis's job."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from selector.application.catalogue_names import flange_notes, read_application, refuse_standalone_families
from selector.application.keys import Application
from selector.application.model import tidy_keys
from selector.application.motion import service_life
from selector.application.motion.cycle import Cycle
from selector.application.motion.single_axis import plan_cycle
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.families import Factors, Family
from selector.errors import InputError, Problem
from selector.i18n.languages import translated
from selector.i18n.messages import Message, plain_data
from selector.mechanics.motion import GRAVITY_M_S2, Vector, inclined_gravity

DEFAULT_SPAN_MM = 500.0
DEFAULT_INERTIA_RATIO = 10.0
DEFAULT_REDUCTION_EFFICIENCY = 0.95
DEFAULT_RESERVE = 0.2
"""The margin that a recommended configuration keeps, unless a safety factor is stated."""
_FRICTION_OF_RAILS = 0.01
_ALUMINIUM_KG_M3 = 2700
_INCLINES = {"horizontal": 0, "vertical": 90}


class Duty(NamedTuple):
    application: Application
    cycle: Cycle
    orientation: str
    """horizontal, side, inverted, vertical or inclined."""
    gravity_m_s2: Vector
    offsets_mm: Vector
    force_at_mm: Vector
    """Where the process force acts."""
    target_km: float
    duty_ratio: float | None
    shaking_m_s2: float
    """The largest acceleration of the axes beneath, in a system."""
    span_mm: float | None
    assumptions: tuple[Message, ...]
    is_twin: bool = False
    """Whether two such axes, each with its drive, carry a bridge."""

    @property
    def heaviest_kg(self) -> float:
        return self.cycle.heaviest_kg

    @property
    def stroke_mm(self) -> float:
        """The travel, with the reserve at both ends."""
        return self.cycle.travel_mm + 2 * (self.application.stroke_reserve or 0)

    @property
    def friction(self) -> float:
        stated = self.application.friction
        return stated if stated is not None else _FRICTION_OF_RAILS if self.application.guided else 0

    @property
    def cautious_height_mm(self) -> float:
        """Of a payload on a carriage whose height is not stated: the middle of a solid cube of aluminium."""
        if self.application.offset_z is not None or self.application.guided:
            return 0
        return 1000 * math.cbrt(self.heaviest_kg / _ALUMINIUM_KG_M3) / 2

    def least_margin(self, *, is_load: bool) -> float:
        """Return the margin that a check must leave. The safety factor applies only to checks of a load or a life."""
        factor = (self.application.safety_factor or 1) if is_load else 1
        return max((self.application.min_margin or 0) / 100, factor - 1)

    @property
    def payload_factor(self) -> float:
        """The factor on the payload under which every rule must hold as well.

        A counterweight cancels most of the payload's weight, so a margin on the little that is left would not cover a
        heavier payload.
        """
        return (self.application.safety_factor or 1) if self.application.counterweight else 1

    @property
    def forces_along_travel_n(self) -> float:
        """The largest resultant along x of this axis's own `forces`."""
        force_sets = {phase.forces for phase in self.cycle.phases}
        return max(abs(sum(force.fx or 0 for force in forces)) for forces in force_sets)

    def guide_factor(self, family: Family) -> float:
        """It goes by the largest acceleration that the guide feels, which may be that of an axis beneath."""
        felt = max(self.cycle.acceleration_m_s2, self.shaking_m_s2)
        return self.application.guide_factor or self._factor(family.life.guide_factor, felt)

    def screw_factor(self, family: Family) -> float:
        return self.application.screw_factor or self._factor(family.life.screw_factor, self.cycle.acceleration_m_s2)

    def _factor(self, factors: Factors, acceleration: float) -> float:
        return factors.at(acceleration_m_s2=acceleration, speed_m_s=self.cycle.speed_m_s, duty=self.duty_ratio or 0)

    @property
    def carried_kg(self) -> float:
        """The heaviest payload, with the bodies."""
        return self.cycle.heaviest_kg + sum(body.mass for body in self.application.bodies or ())

    def cycles(self, km: float) -> float:
        return km * 1000 / self.cycle.distance_m if self.cycle.distance_m else math.inf

    def hours(self, km: float) -> float:
        return self.cycles(km) * self.cycle.time_s / 3600

    def stated(self) -> dict[str, Any]:
        return dict(plain_data(self.application.stated()))


def read_duty(
    given: Mapping[str, Any], catalogue: Catalogue, role: str = "", shaking_m_s2: float = 0, cycle: Cycle | None = None
) -> Duty:
    """Raises InputError, with the faults of all keys at once. A machine's path gives the `cycle`."""
    problems = [] if cycle else _missing(tidy_keys(given))
    try:
        application = read_application(given, catalogue)
    except InputError as error:
        raise InputError([*error.problems, *problems]) from None
    if problems:
        raise InputError(problems)
    return _resolve(application, catalogue, role, shaking_m_s2, cycle)


def _missing(given: Mapping[str, Any]) -> list[Problem]:
    if "moves" in given:
        return []
    examples = {"mass": "20 kg", "stroke": "500 mm"}
    return [Problem(key, Message("duty.missing", each=each)) for key, each in examples.items() if key not in given]


def _refuse_contradictions(application: Application) -> None:
    if application.mass is None and any(move.mass is None for move in application.moves or ()):
        raise InputError(Message("duty.no_mass"), field="mass")
    if application.motor and application.motor_mass is not None:
        raise InputError(Message("duty.motor_and_mass"), field="motor_mass")
    if application.gearbox and not application.motor:
        raise InputError(Message("duty.gearbox_without_motor"), field="gearbox")
    if application.gearbox and application.reduction:
        raise InputError(Message("refusal.contradicts", keys=["gearbox"]), field="reduction")
    for key in ("reduction_efficiency", "reduction_inertia"):
        if getattr(application, key) is not None and not application.reduction:
            raise InputError(Message("duty.no_reduction"), field=key)


def _resolve(
    application: Application, catalogue: Catalogue, role: str, shaking_m_s2: float, cycle: Cycle | None
) -> Duty:
    _refuse_contradictions(application)
    if role:
        refuse_standalone_families(application, role, catalogue)
    is_planned_by_machine = cycle is not None
    cycle = cycle or plan_cycle(application)
    assumptions = list(cycle.assumptions)
    orientation, gravity = _posture(application, assumptions)
    if application.counterweight and not gravity[0]:
        raise InputError(Message("duty.level_counterweight"), field="counterweight")
    target_km = service_life.target_km(application, cycle, assumptions)
    duty_ratio = _duty_ratio(application, cycle, assumptions, is_planned_by_machine=is_planned_by_machine)

    span_mm, span_assumed = _span_mm(application, catalogue)
    offsets = (application.offset_x or 0, application.offset_y or 0, application.offset_z or 0)
    stated = (application.force_offset_x, application.force_offset_y, application.force_offset_z)
    x, y, z = (offset if own is None else own for own, offset in zip(stated, offsets, strict=True))
    duty = Duty(
        application, cycle, orientation, gravity, offsets, (x, y, z), target_km, duty_ratio, shaking_m_s2, span_mm, ()
    )
    assumptions += [*_factors_assumed(duty, catalogue, role), *span_assumed, *_plain_defaults(application)]
    assumptions += flange_notes(application, catalogue)
    return duty._replace(assumptions=tuple(assumptions))


def _duty_ratio(
    application: Application, cycle: Cycle, assumptions: list[Message], *, is_planned_by_machine: bool
) -> float | None:
    """Return the share of the time that the axis moves, or None if nothing that was stated gives it."""
    if running_share := service_life.running_share_of_day(application, cycle):
        duty_ratio = cycle.moving_share * running_share
        assumptions.append(Message("assumed.daily_duty", duty=duty_ratio))
        return duty_ratio
    if cycle.rest_is_stated or is_planned_by_machine:
        return cycle.moving_share
    if service_life.is_life_in_running_time(application):
        assumptions.append(Message("assumed.no_dwell"))
        return cycle.moving_share
    assumptions.append(Message("assumed.duty_unknown"))
    return None


def _factors_assumed(duty: Duty, catalogue: Catalogue, role: str) -> Iterator[Message]:
    """Each family has its own. They are named only where they differ."""

    def of_guide(family: Family) -> Message:
        factor = duty.guide_factor(family)
        if factor > duty._replace(shaking_m_s2=0).guide_factor(family):
            return Message("assumed.shaken_guide_factor", factor=factor)
        return Message("assumed.guide_factor" if family.life.guide_factor else "assumed.no_guide_factor", factor=factor)

    def of_screw(family: Family) -> Message:
        said = "assumed.screw_factor_at_duty" if duty.duty_ratio else "assumed.screw_factor"
        figures = {"factor": duty.screw_factor(family), "duty": duty.duty_ratio}
        return Message(said if family.life.screw_factor else "assumed.no_screw_factor", **figures)

    families = catalogue.families_for(role) + [
        each for each in catalogue.families_for("y") if role == "z" and each.series in (duty.application.series or ())
    ]
    rated_screws = {each.series for each in catalogue.axes if each.dynamic_load_n}
    for stated, wording, those in (
        (duty.application.guide_factor, of_guide, families),
        (duty.application.screw_factor, of_screw, [each for each in families if each.series in rated_screws]),
    ):
        names = defaultdict(list)
        for family in those if stated is None else ():
            names[wording(family)].append(family.title)
        for message, titles in names.items():
            yield message if len(names) == 1 else Message("assumed.for_families", about=message, families=titles)


def orientation_at(incline_deg: float) -> str:
    return next((name for name, angle in _INCLINES.items() if angle == incline_deg), "inclined")


def gravity_for(orientation: str) -> Vector:
    g = GRAVITY_M_S2
    return {"horizontal": (0, 0, -g), "side": (0, -g, 0), "inverted": (0, 0, g), "vertical": (-g, 0, 0)}[orientation]


def _posture(application: Application, assumptions: list[Message]) -> tuple[str, Vector]:
    orientation, incline = application.orientation, application.incline
    if orientation and incline is not None and _INCLINES.get(orientation) != incline:
        raise InputError(Message("duty.incline_and_orientation", orientation=translated(orientation)), field="incline")
    if orientation:
        return orientation, gravity_for(orientation)
    if incline is None:
        assumptions.append(Message("assumed.orientation"))
        incline = 0
    return orientation_at(incline), inclined_gravity(incline_deg=incline)


def _span_mm(application: Application, catalogue: Catalogue) -> tuple[float | None, list[Message]]:
    if application.support_span is not None:
        return application.support_span, []
    asked = set(application.mounting or ())
    if lifting := {each.family: None for each in catalogue.mountings if each.lifts_profile and asked & {*each.names}}:
        return DEFAULT_SPAN_MM, [Message("assumed.lifted_span", span=DEFAULT_SPAN_MM, mountings=list(lifting))]
    return None, [Message("assumed.no_span")]


def _plain_defaults(application: Application) -> list[Message]:
    offsets = [name for name in ("offset_x", "offset_y", "offset_z") if getattr(application, name) is None]
    has_force = bool(application.force) or any(move.force for move in application.moves or ())
    force_point = (application.force_offset_x, application.force_offset_y, application.force_offset_z)
    used = {
        Message("assumed.offsets", keys=offsets): offsets and not application.guided,
        Message("assumed.stroke_reserve"): application.stroke_reserve is None,
        Message("assumed.force"): application.force is None,
        Message("assumed.force_point"): has_force and all(each is None for each in force_point),
        Message("assumed.friction"): application.friction is None and not application.guided,
        Message("assumed.rails", friction=_FRICTION_OF_RAILS): application.friction is None and application.guided,
        Message("assumed.own_mass"): application.own_mass is None,
        Message("assumed.min_margin"): application.min_margin is None,
        Message("assumed.max_inertia_ratio", ratio=DEFAULT_INERTIA_RATIO): application.motor
        and not application.max_inertia_ratio,
    }
    if application.reduction:
        efficiency = Message("assumed.reduction_efficiency", efficiency=DEFAULT_REDUCTION_EFFICIENCY)
        used[efficiency] = application.reduction_efficiency is None
        used[Message("assumed.reduction_inertia")] = application.reduction_inertia is None
    return [assumption for assumption, is_used in used.items() if is_used]
