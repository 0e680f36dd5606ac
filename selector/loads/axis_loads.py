"""What a duty does to the guide and the thrust of one axis, phase by phase."""

from collections.abc import Callable
from typing import Literal, NamedTuple, Protocol

from selector.application.cycle import Phase
from selector.application.duty import Duty
from selector.catalog.axes import Axis
from selector.mechanics import loads
from selector.mechanics.loads import Loads, Wrench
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
    posture: str = "horizontal"
    """How it lies on its plate."""
    carries_z: bool = False
    doubts: tuple[str, ...] = ()
    """The keys that would settle its loads."""
    path_time_s: float | None = None
    allowed_time_s: float | None = None


class ThrustRange(NamedTuple):
    """For a bound on a set of systems: between what each phase's thrust lies, and which bound is wanted."""

    lows_n: list[float]
    highs_n: list[float]
    wants_most: bool

    def through(self, linear: Callable[[list[float]], list[float]]) -> list[float]:
        ends = zip(linear(self.lows_n), linear(self.highs_n), strict=True)
        if self.wants_most:
            return [max(one, other, key=abs) for one, other in ends]
        return [0 if one * other < 0 else min(one, other, key=abs) for one, other in ends]


class AxisLoads(NamedTuple):
    guide: list[Loads]
    thrusts_n: list[float]
    mean: Loads
    mean_factor: float
    peak: Loads
    """At the instant with the highest load factor."""
    peaks: Loads
    """The largest of each component."""
    mean_thrust_n: float
    peak_thrust_n: float
    extra_mass_kg: float
    """All that moves besides the payload and the bodies."""
    holding_n: float
    """The largest pull along the travel at rest, without the process force."""
    at_rest: Loads | None = None
    """While this axis stands and another accelerates."""
    cautious: "AxisLoads | None" = None
    """Where a system's geometry is in doubt."""
    worst_at: tuple[int, int] = (0, 0)
    thrust_range: ThrustRange | None = None

    def from_thrusts(self, linear: Callable[[list[float]], list[float]]) -> list[float]:
        """Any figure that is linear in each phase's thrust."""
        return self.thrust_range.through(linear) if self.thrust_range else linear(self.thrusts_n)


class Borne(NamedTuple):
    """One mass or force of a system, from the guide that bears it, in the machine's frame."""

    name: str
    mass_kg: float
    at_mm: tuple[float, ...]
    force_n: tuple[float, ...]


class Worst(NamedTuple):
    """The instant at which a guide in a system has its highest load factor."""

    positions_mm: dict[str, float]
    """Y from its motor's end, and Z from the top. An axis whose position makes no difference is left out."""
    accelerations_m_s2: dict[str, float]
    borne: list[Borne]


class Burden(Protocol):
    """All that an axis carries in a system."""

    def loads_on(self, axis: Axis) -> AxisLoads: ...

    def worst_of(self, on_axis: AxisLoads) -> Worst: ...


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


def axis_loads(axis: Axis, duty: Duty, applied: list[Wrench]) -> AxisLoads:
    variant, gravity, origin = axis.variant, duty.gravity_m_s2, origin_m(axis)
    own_kg = 0 if duty.application.own_mass is False else axis.moving_mass_kg
    friction = duty.application.friction or 0
    guide, thrusts, distances, holding = [], [], [], 0.0
    for phase, wrench in zip(duty.cycle.phases, applied, strict=True):
        # The axis's own moving mass has no lever arm.
        in_phase = wrench.moved(origin).plus(Wrench(0, own_kg * gravity[1], own_kg * gravity[2])).on_guide
        guide.append(in_phase)
        distances.append(phase.distance_m)
        drag = loads.friction_n(friction=friction, fy_n=in_phase.fy, fz_n=in_phase.fz) if friction else 0
        pull = wrench.fx + own_kg * (gravity[0] - phase.acceleration_m_s2)
        thrusts.append(loads.thrust_n(fx_n=pull, friction_n=drag, direction=phase.direction))
        if phase.kind != "cruise":
            holding = max(holding, abs(pull_at_rest_n(duty, phase, own_kg)))
    mean = Loads(*[loads.cubic_mean(values=each, distances=distances) for each in zip(*guide, strict=True)])
    ratings = variant.ratings
    return AxisLoads(
        guide=guide,
        thrusts_n=thrusts,
        mean=mean,
        mean_factor=loads.load_factor(loads=mean, ratings=ratings),
        peak=max(guide, key=lambda each: loads.load_factor(loads=each, ratings=ratings)),
        peaks=Loads(*map(max, *guide, Loads())),
        mean_thrust_n=loads.cubic_mean(values=thrusts, distances=distances),
        peak_thrust_n=max(map(abs, thrusts)),
        extra_mass_kg=own_kg,
        holding_n=holding,
    )
