"""A duty: one axis's application with its defaults filled in and its cycle planned, as the checks need it."""

import math
from typing import Any, NamedTuple

from selector.application.catalogue_names import flange_notes, refuse_standalone_families
from selector.application.keys import Application
from selector.application.motion import service_life
from selector.application.motion.cycle import Cycle
from selector.application.motion.single_axis import plan_cycle
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.families import Factors, Family
from selector.errors import InputError
from selector.i18n.languages import translated
from selector.i18n.messages import Message
from selector.mechanics.motion import GRAVITY_M_S2, Vector, inclined_gravity

DEFAULT_SPAN_MM = 500.0
DEFAULT_DEFLECTION_MM = 1.0
DEFAULT_INERTIA_RATIO = 10.0
DEFAULT_REDUCTION_EFFICIENCY = 0.95
DEFAULT_RAIL_FRICTION = 0.01
DEFAULT_RESERVE = 0.2
"""The margin that a recommended configuration keeps, unless a safety factor is stated."""
_ALUMINIUM_KG_M3 = 2700
_INCLINES_DEG = {"horizontal": 0, "vertical": 90}


class Duty(NamedTuple):
    """The work that one axis has to do: its cycle, its loads and its target life."""

    application: Application
    cycle: Cycle
    orientation: str
    """One of horizontal, side, inverted, vertical and inclined."""
    gravity_m_s2: Vector
    """Gravity in the axis's own frame."""
    offsets_mm: Vector
    """The position of the payload's centre of gravity."""
    force_at_mm: Vector
    """The point where the process force acts."""
    target_km: float
    duty_ratio: float | None
    """The fraction of the time in which the axis moves, or None if nothing that was stated gives it."""
    base_acceleration_m_s2: float
    """The largest acceleration of the axes beneath, in a system."""
    span_mm: float | None
    """The distance between supports, or None for a profile that is supported all along."""
    planning_assumptions: tuple[Message, ...]
    """The defaults that went into its cycle, orientation, life and duty ratio."""
    is_twin: bool = False
    """Whether two such axes, each with its drive, carry a bridge."""

    def with_keys(self, **values: Any) -> "Duty":
        """Return a copy whose application has these parsed values. The cycle is not planned again."""
        return self._replace(application=self.application.model_copy(update=values))

    @property
    def heaviest_kg(self) -> float:
        """The heaviest payload in the cycle."""
        return self.cycle.heaviest_kg

    @property
    def stroke_mm(self) -> float:
        """The stroke that is needed, which is the travel with the reserve at both ends."""
        return self.cycle.travel_mm + 2 * (self.application.stroke_reserve or 0)

    @property
    def friction(self) -> float:
        """The coefficient of friction: as stated, or else that of typical rails for a load on its own rails, or 0."""
        if self.application.friction is not None:
            return self.application.friction
        return DEFAULT_RAIL_FRICTION if self.application.guided else 0

    @property
    def cautious_height_mm(self) -> float:
        """The cautious height of a payload whose height is not stated: the middle of a solid cube of aluminium.

        It is 0 if the height is stated, or does not matter.
        """
        if self.application.offset_z is not None or self.application.guided:
            return 0
        return 1000 * math.cbrt(self.heaviest_kg / _ALUMINIUM_KG_M3) / 2

    def least_margin(self, *, with_safety_factor: bool) -> float:
        """Return the margin that a check must leave, as a fraction. The safety factor is for loads and lives only."""
        factor = (self.application.safety_factor or 1) if with_safety_factor else 1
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
        """Return fw for the guide's life: as stated, or else the family's for the largest acceleration it feels."""
        acceleration = max(self.cycle.acceleration_m_s2, self.base_acceleration_m_s2)
        return self.application.guide_factor or self._tabulated_factor(family.life.guide_factor, acceleration)

    def screw_factor(self, family: Family) -> float:
        """Return fw for the screw's life: as stated, or else the family's for this motion."""
        acceleration = self.cycle.acceleration_m_s2
        return self.application.screw_factor or self._tabulated_factor(family.life.screw_factor, acceleration)

    def _tabulated_factor(self, factors: Factors, acceleration: float) -> float:
        """Look up fw in a maker's table, for this acceleration and the cycle's speed and duty ratio."""
        return factors.at(acceleration_m_s2=acceleration, speed_m_s=self.cycle.speed_m_s, duty=self.duty_ratio or 0)

    def cycles(self, km: float) -> float:
        """Convert a life in km to a number of cycles."""
        return km * 1000 / self.cycle.distance_m if self.cycle.distance_m else math.inf

    def hours(self, km: float) -> float:
        """Convert a life in km to hours of cycling, with the dwells."""
        return self.cycles(km) * self.cycle.time_s / 3600


def plan_duty(
    application: Application,
    catalogue: Catalogue,
    role: str = "",
    base_acceleration_m_s2: float = 0,
    cycle: Cycle | None = None,
) -> Duty:
    """Fill in an application's defaults and plan its cycle, unless its machine has planned that `cycle` already.

    Raise InputError if its keys contradict each other.
    """
    _refuse_contradictions(application)
    if role:
        refuse_standalone_families(application, role, catalogue)
    is_planned_by_machine = cycle is not None
    cycle = cycle or plan_cycle(application)
    assumptions = list(cycle.assumptions)
    orientation, gravity = _orientation_and_gravity(application, assumptions)
    if application.counterweight and not gravity[0]:
        raise InputError(Message("duty.level_counterweight"), field="counterweight")
    target_km = service_life.target_km(application, cycle, assumptions)
    duty_ratio = _duty_ratio(application, cycle, assumptions, is_planned_by_machine=is_planned_by_machine)
    flange_notes(application, catalogue)  # refuses flanges that no kit has

    offsets = (application.offset_x or 0, application.offset_y or 0, application.offset_z or 0)
    force_offsets = (application.force_offset_x, application.force_offset_y, application.force_offset_z)
    x, y, z = (offset if stated is None else stated for stated, offset in zip(force_offsets, offsets, strict=True))
    return Duty(
        application=application,
        cycle=cycle,
        orientation=orientation,
        gravity_m_s2=gravity,
        offsets_mm=offsets,
        force_at_mm=(x, y, z),
        target_km=target_km,
        duty_ratio=duty_ratio,
        base_acceleration_m_s2=base_acceleration_m_s2,
        span_mm=application.support_span or (DEFAULT_SPAN_MM if lifting_mountings(application, catalogue) else None),
        planning_assumptions=tuple(assumptions),
    )


def _refuse_contradictions(application: Application) -> None:
    """Raise InputError for keys that exclude each other, and for one that makes no sense without another."""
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


def orientation_at(incline_deg: float) -> str:
    """Name the orientation of an axis with this slope: horizontal, vertical or inclined."""
    return next((name for name, angle in _INCLINES_DEG.items() if angle == incline_deg), "inclined")


def gravity_for(orientation: str) -> Vector:
    """Return gravity in m/s², in the own frame of an axis that has this orientation."""
    g = GRAVITY_M_S2
    return {"horizontal": (0, 0, -g), "side": (0, -g, 0), "inverted": (0, 0, g), "vertical": (-g, 0, 0)}[orientation]


def _orientation_and_gravity(application: Application, assumptions: list[Message]) -> tuple[str, Vector]:
    """Resolve the keys `orientation` and `incline`. If neither is stated, add the default to the assumptions."""
    orientation = application.orientation
    incline = application.incline
    if orientation and incline is not None and _INCLINES_DEG.get(orientation) != incline:
        raise InputError(Message("duty.incline_and_orientation", orientation=translated(orientation)), field="incline")
    if orientation:
        return orientation, gravity_for(orientation)
    if incline is None:
        assumptions.append(Message("assumed.orientation"))
        incline = 0
    return orientation_at(incline), inclined_gravity(incline_deg=incline)


def lifting_mountings(application: Application, catalogue: Catalogue) -> list[str]:
    """Return the kinds of mounting asked for that lift the profile off its base, so that it spans between them."""
    if not application.mounting:
        return []
    asked = set(application.mounting)
    lifting = (part for part in catalogue.mountings if part.lifts_profile and not asked.isdisjoint(part.names))
    return list(dict.fromkeys(part.family for part in lifting))
