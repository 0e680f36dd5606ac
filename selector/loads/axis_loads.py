"""What a duty does to the guide and the thrust of one axis, phase by phase."""

from typing import Literal, NamedTuple

from selector.application.cycle import Phase
from selector.application.duty import Duty
from selector.catalog.axes import Axis
from selector.mechanics import drive, loads
from selector.mechanics.loads import Loads, Wrench
from selector.mechanics.lumps import Lump
from selector.mechanics.motion import Vector


class Place(NamedTuple):
    """Where an axis stands in a system."""

    role: str = ""
    """Empty for an axis by itself."""
    beam: Literal["cantilever", "bridge", "moving_profile"] | None = None
    shaking_m_s2: Vector = (0, 0, 0)
    """What the axes beneath accelerate this one by, along its own x, y and z."""
    y_profile_must_stand: bool = False
    stands_while_others_move: bool = False


class Burden(NamedTuple):
    """What the rest of a system adds to an axis's own loads. All are sizes, so none cancels another."""

    mass_kg: float
    steady: Loads
    per_acceleration: Loads
    per_force: Loads
    at_rest: Loads | None
    """Takes the place of `steady` while this axis stands and the others accelerate."""
    bodies: tuple[tuple[str, Lump], ...]
    """What these loads come from, for reports."""


class AxisLoads(NamedTuple):
    guide: list[Loads]
    thrusts_n: list[float]
    mean: Loads
    mean_factor: float
    factors: list[float]
    mean_thrust_n: float
    peak_thrust_n: float
    extra_mass_kg: float
    """All that moves besides the payload and the bodies."""
    holding_n: float
    """The largest pull along the travel at rest, without the process force."""
    at_rest: Loads | None
    rpm: float

    @property
    def peaks(self) -> Loads:
        """The largest of each component."""
        return Loads(*map(max, *self.guide, self.at_rest or Loads()))


def origin_m(axis: Axis) -> Vector:
    """From the guide to where offsets are measured from."""
    offset = axis.variant.guide_offset_mm / 1000
    return 0, 0, -offset if axis.variant.family.offsets_from == "centre_line" else offset


def lever_m(axis: Axis, at_mm: Vector) -> Vector:
    return at_mm[0] / 1000, at_mm[1] / 1000, at_mm[2] / 1000 + origin_m(axis)[2]


def applied_loads(duty: Duty) -> list[Wrench]:
    """In each phase, of the payload, the bodies and all forces, about the point that offsets are measured from."""

    def at(force_n: Vector, at_mm: Vector) -> Wrench:
        return loads.force_at(force_n=force_n, at_m=(at_mm[0] / 1000, at_mm[1] / 1000, at_mm[2] / 1000))

    found = []
    for phase in duty.cycle.phases:
        total = at((-phase.resistance_n, 0, 0), duty.force_at_mm)
        for mass_kg, at_mm in (
            (phase.mass_kg, duty.offsets_mm),
            *((b.mass, b.at_mm) for b in duty.application.bodies or ()),
        ):
            force = loads.mass_force_n(
                mass_kg=mass_kg, gravity_m_s2=duty.gravity_m_s2, acceleration_m_s2=phase.acceleration_m_s2
            )
            total = total.plus(at(force, at_mm))
        for each in phase.forces:
            total = total.plus(at(each.components_n, each.at_mm))
        found.append(total)
    return found


def pull_at_rest_n(duty: Duty, phase: Phase, extra_kg: float) -> float:
    mass_kg = phase.mass_kg + duty.carried_kg - duty.heaviest_kg + extra_kg
    return mass_kg * duty.gravity_m_s2[0] + sum(each.fx or 0 for each in phase.forces)


def axis_loads(axis: Axis, duty: Duty, applied: list[Wrench], burden: Burden | None) -> AxisLoads:
    variant, gravity, origin = axis.variant, duty.gravity_m_s2, origin_m(axis)
    own_kg = 0 if duty.application.own_mass is False else axis.moving_mass_kg
    extra_kg = own_kg + (burden.mass_kg if burden else 0)
    friction = duty.application.friction or 0
    guide, thrusts, distances, holding = [], [], [], 0.0
    for phase, wrench in zip(duty.cycle.phases, applied, strict=True):
        acceleration, resistance = phase.acceleration_m_s2, phase.resistance_n
        # The axis's own moving mass has no lever arm.
        in_phase = wrench.moved(origin).plus(Wrench(0, own_kg * gravity[1], own_kg * gravity[2])).on_guide
        if burden:
            in_phase = in_phase.plus(burden.steady)
            if acceleration:
                in_phase = in_phase.plus(burden.per_acceleration, abs(acceleration))
            if resistance:
                in_phase = in_phase.plus(burden.per_force, abs(resistance))
        guide.append(in_phase)
        distances.append(phase.distance_m)
        drag = loads.friction_n(friction=friction, fy_n=in_phase.fy, fz_n=in_phase.fz) if friction else 0
        pull = wrench.fx + extra_kg * (gravity[0] - acceleration)
        thrusts.append(loads.thrust_n(fx_n=pull, friction_n=drag, direction=phase.direction))
        if phase.kind != "cruise":
            holding = max(holding, abs(pull_at_rest_n(duty, phase, extra_kg)))
    at_rest = None
    if burden and burden.at_rest:
        weight = loads.mass_force_n(mass_kg=duty.heaviest_kg, gravity_m_s2=gravity, acceleration_m_s2=0)
        own = Wrench(0, own_kg * gravity[1], own_kg * gravity[2])
        at_rest = (
            loads.force_at(force_n=weight, at_m=lever_m(axis, duty.offsets_mm)).plus(own).on_guide.plus(burden.at_rest)
        )
    mean = Loads(*[loads.cubic_mean(values=each, distances=distances) for each in zip(*guide, strict=True)])
    ratings = variant.ratings
    return AxisLoads(
        guide=guide,
        thrusts_n=thrusts,
        mean=mean,
        mean_factor=loads.load_factor(loads=mean, ratings=ratings),
        factors=[loads.load_factor(loads=each, ratings=ratings) for each in guide],
        mean_thrust_n=loads.cubic_mean(values=thrusts, distances=distances),
        peak_thrust_n=max(map(abs, thrusts)),
        extra_mass_kg=extra_kg,
        holding_n=holding,
        at_rest=at_rest,
        rpm=drive.rpm(speed_m_s=duty.cycle.speed_m_s, radius_m=variant.radius_m) if variant.radius_m else 0,
    )
