"""The chain of stages from the screw or belt to the motor, and what each of its shafts must deliver."""

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import Any, Literal, NamedTuple

import numpy as np

from selector.application.duty import DEFAULT_REDUCTION_EFFICIENCY, Duty
from selector.catalog.model.estimates import inertia_kgmm2
from selector.catalog.model.families import UsualMotor
from selector.catalog.model.records import Kit
from selector.catalog.model.variants import Variant
from selector.loads.axis_loads import Thrusts
from selector.loads.load_case import LoadCase
from selector.loads.parts import DRIVE_SLOTS
from selector.loads.resultants import Bounded
from selector.mechanics import drive, loads
from selector.mechanics.life import interpolate
from selector.mechanics.numbers import Array, Numbers, unboxed
from selector.mechanics.overload import worst_root_mean_square
from selector.mechanics.stages import Stage, input_inertia_kgmm2, input_radius_m, input_torque_nm
from selector.runtime.lazy import cached_property

ShaftName = Literal["axis", "kit", "gearbox", "motor", "usual motor"]
_NUMBERS_IN_A_BLOCK = 100_000
_UNIT_THRUST, _UNIT_ACCELERATION, _UNIT_DIRECTION = np.eye(3)[..., None]


class NoLoadTorque(NamedTuple):
    torque_nm: float
    origin: Literal["stated", "published", "estimated", "unknown"]


def no_load_torque(variant: Variant, duty: Duty) -> NoLoadTorque:
    estimates = variant.family.no_load
    if duty.application.no_load_torque is not None:
        return NoLoadTorque(duty.application.no_load_torque, "stated")
    if variant.no_load_torque_nm is not None:
        return NoLoadTorque(variant.no_load_torque_nm, "published")
    if estimates.torque_nm:
        return NoLoadTorque(interpolate(estimates.torque_nm, variant.size), "estimated")
    if estimates.force_n:
        return NoLoadTorque(interpolate(estimates.force_n, variant.size) * variant.radius_m, "estimated")
    return NoLoadTorque(0, "unknown")


def bare_efficiency(variant: Variant) -> float:
    return drive.SCREW_EFFICIENCY if variant.drive == "screw" else 1


def usual_motor(case: LoadCase, kit: Kit | None = None) -> UsualMotor | None:
    kit = kit or case.parts.kit
    return case.variant.family.usual_motors.get(kit.flange) if kit else None


def _of_usual_motor(case: LoadCase, figure: Callable[[UsualMotor], float | None]) -> Numbers:
    """0 where it is not known."""
    return case.of_each("kit", lambda kit: ((motor := usual_motor(case, kit)) and figure(motor)) or 0)


def needs_brake(case: LoadCase, pull_n: float) -> bool:
    """Tell whether the unpowered axis could move: it is not level, or this pull overcomes its no-load torque."""
    is_level = not case.duty.gravity_m_s2[0]
    return not is_level or pull_n * case.variant.radius_m > no_load_torque(case.variant, case.duty).torque_nm + 1e-9


def assumed_motor_kg(case: LoadCase) -> Numbers:
    """Where none is chosen and no mass is stated, that of the usual motor, with a brake if the axis needs one."""
    if case.has("motor") or case.duty.application.motor_mass is not None:
        return 0
    pull_n = case.duty.forces_along_travel_n + case.situation.place.carried_forces_n
    has_brake = needs_brake(case, pull_n)
    return _of_usual_motor(case, lambda motor: (has_brake and motor.mass_with_brake_kg) or motor.mass_kg)


def _stages(case: LoadCase, up_to: ShaftName) -> list[Stage]:
    """The one place that knows the kinds of stage. All figures, and the report's steps, follow from this list."""
    stages = [Stage("axis", input_kgmm2=inertia_kgmm2(case.axis))]
    if up_to == "axis":
        return stages
    # A kit's efficiency includes the screw's. At a bare shaft, that alone counts.
    stages.append(
        Stage(
            "kit",
            efficiency=case.figure("kit", "efficiency", bare_efficiency(case.variant)),
            output_kgmm2=case.figure("kit", "inertia_kgmm2", 0),
            no_load_nm=no_load_torque(case.variant, case.duty).torque_nm,
        )
    )
    if up_to == "kit":
        return stages
    if up_to == "usual motor":
        return [*stages, Stage("rotor", input_kgmm2=_of_usual_motor(case, attrgetter("inertia_kgmm2")))]
    if case.has("gearbox"):
        ratio, efficiency, inertia = (case.figure("gearbox", each) for each in ("ratio", "efficiency", "inertia_kgmm2"))
        stages.append(Stage("gear", ratio, efficiency, input_kgmm2=inertia))
    if up_to == "gearbox":
        return stages
    if (stated := case.duty.application).reduction:
        efficiency = stated.reduction_efficiency or DEFAULT_REDUCTION_EFFICIENCY
        stages.append(Stage("red", stated.reduction, efficiency, input_kgmm2=stated.reduction_inertia or 0))
    return [*stages, Stage("rotor", input_kgmm2=case.figure("motor", "inertia_kgmm2", 0))]


def shaft(case: LoadCase, name: ShaftName) -> "Shaft":
    """Return a shaft of the drive train: the axis's own, the kit's or the gearbox's input, or the motor's."""
    if name not in case.shafts:
        case.shafts[name] = Shaft(LoadCase(case.parts, case.situation, case.builds), _stages(case, name))
    found: Shaft = case.shafts[name]
    return found


def drive_mass_kg(case: LoadCase) -> Numbers:
    """Of kit, gearbox and motor. It is rounded, so that the same mass from other parts is the same number."""
    stated_kg = 0 if case.has("motor") else case.duty.application.motor_mass or 0
    parts_kg = sum(case.figure(slot, "mass_kg", 0) for slot in DRIVE_SLOTS)
    return unboxed(np.round(stated_kg + assumed_motor_kg(case) + parts_kg, 9))


class Drive(NamedTuple):
    """What one shaft of one configuration must deliver."""

    torques_nm: list[float]
    peak_torque_nm: float
    rms_torque_nm: float
    holding_torque_nm: float
    speed_rpm: float
    inertia_kgmm2: float
    """Of all that the shaft drives, the moving masses included."""
    peak_power_w: float
    regenerated_energy_j: float
    """What braking returns in one cycle, at most."""

    def to_dict(self) -> dict[str, float]:
        return {name: value for name, value in self._asdict().items() if name != "torques_nm"}


class Shaft:
    """The input of the last of some stages."""

    def __init__(self, case: LoadCase, stages: Sequence[Stage]) -> None:
        """The case must not refer back to this shaft, or their arrays would outlive them as cyclic garbage."""
        self._case, self.stages = case, stages
        self.radii_m = [case.variant.radius_m]
        """The travel for one radian, at each stage's output and at this shaft."""
        for stage in stages:
            self.radii_m.append(input_radius_m(stage, radius_m=self.radii_m[-1]))

    @property
    def speed_rpm(self) -> Numbers:
        return drive.rpm(speed_m_s=self._case.duty.cycle.speed_m_s, radius_m=self.radii_m[-1])

    @property
    def mean_speed_rpm(self) -> Numbers:
        """The mean speed while the axis moves."""
        return drive.rpm(speed_m_s=self._case.duty.cycle.mean_speed_m_s, radius_m=self.radii_m[-1])

    def torque_nm(self, thrust_n: Numbers, acceleration_m_s2: Numbers = 0, direction: Numbers = 0) -> Numbers:
        torque = thrust_n * self.radii_m[0]
        for stage, radius_m in zip(self.stages, self.radii_m, strict=False):
            torque = input_torque_nm(
                stage, torque_nm=torque, radius_m=radius_m, acceleration_m_s2=acceleration_m_s2, direction=direction
            )
        return torque

    @property
    def _thrusts(self) -> Thrusts:
        return self._case.loads.thrusts

    @cached_property
    def _unit_torques(self) -> Array:
        """The chain is linear, so the torques for a unit of thrust, acceleration and direction give all others.

        Their shape is (3, drives).
        """
        return np.asarray(self.torque_nm(_UNIT_THRUST, _UNIT_ACCELERATION, _UNIT_DIRECTION))

    def _torques_nm(self, drives: slice = slice(None)) -> Bounded:
        """Return the torques by drive, where there are several, and by phase."""
        units, phases = self._unit_torques, self._thrusts.phases
        per_newton, per_m_s2, in_motion = units[:, drives, None] if units.shape[1] > 1 else units
        unloaded = per_m_s2 * phases.acceleration_m_s2 + in_motion * phases.direction
        return self._thrusts.by_phase.through(lambda thrusts_n: per_newton * thrusts_n + unloaded)

    @cached_property
    def _all_sizes_nm(self) -> Array:
        return self._torques_nm().sizes()

    def _sizes_in_blocks(self) -> Iterator[Array]:
        """Yield the torques' magnitudes for some drives at a time, so that a long cycle needs little memory."""
        count = self._unit_torques.shape[1]
        at_a_time = max(1, _NUMBERS_IN_A_BLOCK // self._thrusts.by_phase.low.size)
        if count <= at_a_time:
            yield self._all_sizes_nm
            return
        for start in range(0, count, at_a_time):
            yield self._torques_nm(slice(start, start + at_a_time)).sizes()

    def _over_the_cycle(self, figure: Callable[[Array], Numbers]) -> Numbers:
        """Reduce each drive's torques over the phases to one figure."""
        blocks = [figure(sizes) for sizes in self._sizes_in_blocks()]
        return blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis=-1)

    @cached_property
    def peak_torque_nm(self) -> Numbers:
        return self._over_the_cycle(lambda sizes: unboxed(sizes.max(axis=-1)))

    @cached_property
    def rms_torque_nm(self) -> Numbers:
        times_s = self._thrusts.phases.time_s
        return self._over_the_cycle(lambda sizes: loads.root_mean_square(values=sizes, times=times_s))

    def worst_rms_torque_nm(self, window_s: float) -> Numbers:
        times_s = self._thrusts.phases.time_s
        return self._over_the_cycle(
            lambda sizes: worst_root_mean_square(values=sizes, times_s=times_s, window_s=window_s)
        )

    @property
    def peak_power_w(self) -> Numbers:
        speeds = self._thrusts.phases.peak_speed_m_s
        return self._over_the_cycle(lambda sizes: unboxed((sizes * speeds).max(axis=-1))) / self.radii_m[-1]

    @property
    def holding_torque_nm(self) -> Numbers:
        return self._case.loads.thrusts.holding_n * self.radii_m[-1]

    @property
    def load_inertia_kgmm2(self) -> Numbers:
        """A rotor is no load."""
        inertia = drive.reflected_inertia_kgmm2(mass_kg=self._case.loads.thrusts.moving_kg, radius_m=self.radii_m[0])
        for stage in (each for each in self.stages if each.name != "rotor"):
            inertia = input_inertia_kgmm2(stage, inertia_kgmm2=inertia)
        return inertia

    def _braking_work_j(self) -> float:
        """Before any loss, since losses only lessen what comes back."""
        lossless = Shaft(self._case, [each._replace(efficiency=1, no_load_nm=0) for each in self.stages])
        phases = self._case.loads.thrusts.phases
        braking: Any = np.maximum(0, -lossless._torques_nm().low * phases.direction)
        return float(braking @ phases.distance_m / self.radii_m[-1])

    def figures(self) -> Drive:
        return Drive(
            torques_nm=self._torques_nm().low.tolist(),
            peak_torque_nm=self.peak_torque_nm,
            rms_torque_nm=self.rms_torque_nm,
            holding_torque_nm=self.holding_torque_nm,
            speed_rpm=self.speed_rpm,
            inertia_kgmm2=self.load_inertia_kgmm2,
            peak_power_w=self.peak_power_w,
            regenerated_energy_j=self._braking_work_j(),
        )
