"""What a duty does to the guide and the thrust of one axis, phase by phase."""

from typing import Literal, NamedTuple

from selector.application.duty import Duty
from selector.catalog.axes import Axis
from selector.mechanics import drive, loads
from selector.mechanics.loads import Loads
from selector.mechanics.lumps import Lump
from selector.mechanics.motion import Vector


class Place(NamedTuple):
    """Where an axis stands in a system."""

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
    """All that moves besides the payload."""
    at_rest: Loads | None
    rpm: float

    @property
    def peaks(self) -> Loads:
        """The largest of each component."""
        return Loads(*map(max, *self.guide, self.at_rest or Loads()))


def lever_m(axis: Axis, duty: Duty) -> Vector:
    """From the guide to the payload's centre of gravity."""
    x, y, z = duty.offsets_mm
    offset = axis.variant.guide_offset_mm
    return (
        x / 1000,
        y / 1000,
        (z - offset if axis.variant.family.offsets_from == "centre_line" else z + offset) / 1000,
    )


def axis_loads(axis: Axis, duty: Duty, burden: Burden | None) -> AxisLoads:
    variant, phases, gravity = axis.variant, duty.cycle.phases, duty.gravity_m_s2
    own_kg = 0 if duty.application.own_mass is False else axis.moving_mass_kg
    extra_kg = own_kg + (burden.mass_kg if burden else 0)
    lever = lever_m(axis, duty)

    def on_guide(mass_kg: float, acceleration: float, resistance: float) -> Loads:
        return loads.guide_loads(
            mass_kg=mass_kg,
            own_mass_kg=own_kg,
            gravity_m_s2=gravity,
            acceleration_m_s2=acceleration,
            resistance_n=resistance,
            lever_m=lever,
        )

    guide, thrusts, distances = [], [], []
    for phase in phases:
        acceleration, resistance = phase.acceleration_m_s2, phase.resistance_n
        in_phase = on_guide(phase.mass_kg, acceleration, resistance)
        if burden:
            in_phase = in_phase.plus(burden.steady)
            if acceleration:
                in_phase = in_phase.plus(burden.per_acceleration, abs(acceleration))
            if resistance:
                in_phase = in_phase.plus(burden.per_force, abs(resistance))
        guide.append(in_phase)
        distances.append(phase.distance_m)
        thrusts.append(
            loads.thrust_n(
                mass_kg=phase.mass_kg + extra_kg,
                gravity_x_m_s2=gravity[0],
                acceleration_m_s2=acceleration,
                resistance_n=resistance,
            )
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
        at_rest=on_guide(duty.heaviest_kg, 0, 0).plus(burden.at_rest) if burden and burden.at_rest else None,
        rpm=drive.rpm(speed_m_s=duty.cycle.speed_m_s, radius_m=variant.radius_m) if variant.radius_m else 0,
    )
