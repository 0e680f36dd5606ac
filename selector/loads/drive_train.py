"""The drive train: the stages from the screw or belt to the motor, and what each of its shafts must deliver."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from typing_extensions import TypedDict

from selector.application.duty import DEFAULT_REDUCTION_EFFICIENCY, Duty
from selector.catalog.model.estimates import inertia_kgmm2
from selector.catalog.model.families import UsualMotor
from selector.catalog.model.records import Kit
from selector.catalog.model.variants import Variant
from selector.loads.axis_loads import Thrusts
from selector.loads.load_case import LoadCase
from selector.loads.parts import DRIVE_SLOTS
from selector.loads.resultants import Interval
from selector.mechanics import drive, loads
from selector.mechanics.arrays import FloatArray, Floats, scalar, scalar_or_array
from selector.mechanics.life import interpolate
from selector.mechanics.overload import worst_root_mean_square
from selector.mechanics.stages import Stage, input_inertia_kgmm2, input_radius_m, input_torque_nm
from selector.runtime.lazy import cached_property

ShaftName = Literal["axis", "kit", "gearbox", "motor", "typical motor"]
"""The axis's own shaft, the kit's or the gearbox's input, the chosen motor's shaft, or that of a typical motor."""

_FLOATS_PER_BLOCK = 100_000
_UNIT_THRUST, _UNIT_ACCELERATION, _UNIT_DIRECTION = np.eye(3)[..., None]


class NoLoadTorque(NamedTuple):
    """The torque that turns an empty axis, and where that figure comes from."""

    torque_nm: float
    origin: Literal["stated", "published", "estimated", "unknown"]


def no_load_torque(variant: Variant, duty: Duty) -> NoLoadTorque:
    """Return the application's no-load torque, or else the maker's, or else the family's estimate, or else 0."""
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


def axis_efficiency(variant: Variant) -> float:
    """Return the efficiency of an axis without a kit. A belt's losses are in its no-load torque."""
    return drive.SCREW_EFFICIENCY if variant.drive == "screw" else 1


def typical_motor(case: LoadCase, kit: Kit | None = None) -> UsualMotor | None:
    """Return the motor that is typical for the flange of this kit, by default the case's own, if there is one."""
    kit = kit or case.parts.kit
    return case.variant.family.usual_motors.get(kit.flange) if kit else None


def _typical_motor_figure(case: LoadCase, figure: Callable[[UsualMotor], float | None]) -> Floats:
    """Return a figure of the typical motor for the case's kit, or 0 where it is not known."""

    def for_kit(kit: Kit | None) -> float:
        motor = typical_motor(case, kit)
        return (figure(motor) or 0) if motor else 0

    return case.map_part("kit", for_kit)


def needs_brake(case: LoadCase, pull_n: float) -> bool:
    """Tell whether the unpowered axis could move: it is not level, or this pull overcomes its no-load torque."""
    is_level = not case.duty.gravity_m_s2[0]
    return not is_level or pull_n * case.variant.radius_m > no_load_torque(case.variant, case.duty).torque_nm + 1e-9


def assumed_motor_kg(case: LoadCase) -> Floats:
    """Return the typical motor's mass, with a brake if the axis needs one. It is 0 once a motor or a mass is given."""
    if case.has("motor") or case.duty.application.motor_mass is not None:
        return 0
    has_brake = needs_brake(case, case.duty.forces_along_travel_n + case.placement.carried_forces_n)
    return _typical_motor_figure(case, lambda motor: (has_brake and motor.mass_with_brake_kg) or motor.mass_kg)


def drive_mass_kg(case: LoadCase) -> Floats:
    """Return the mass of kit, gearbox and motor, rounded so that equal sums of different parts compare equal."""
    stated_kg = 0 if case.has("motor") else case.duty.application.motor_mass or 0
    parts_kg = sum(case.part_figure(slot, "mass_kg", 0) for slot in DRIVE_SLOTS)
    return scalar_or_array(np.round(stated_kg + assumed_motor_kg(case) + parts_kg, 9))


def _stages(case: LoadCase, up_to: ShaftName) -> list[Stage]:
    """List the stages from the axis up to this shaft. All drive figures, and the report's steps, follow from them."""
    stages = [Stage("axis", input_kgmm2=inertia_kgmm2(case.axis))]
    if up_to == "axis":
        return stages
    # A kit's efficiency includes the screw's. At a bare shaft, that alone counts.
    stages.append(
        Stage(
            "kit",
            efficiency=case.part_figure("kit", "efficiency", axis_efficiency(case.variant)),
            output_kgmm2=case.part_figure("kit", "inertia_kgmm2", 0),
            no_load_nm=no_load_torque(case.variant, case.duty).torque_nm,
        )
    )
    if up_to == "kit":
        return stages
    if up_to == "typical motor":
        return [*stages, Stage("rotor", input_kgmm2=_typical_motor_figure(case, lambda motor: motor.inertia_kgmm2))]
    if case.has("gearbox"):
        ratio = case.part_figure("gearbox", "ratio")
        efficiency = case.part_figure("gearbox", "efficiency")
        stages.append(Stage("gear", ratio, efficiency, input_kgmm2=case.part_figure("gearbox", "inertia_kgmm2")))
    if up_to == "gearbox":
        return stages
    application = case.duty.application
    if application.reduction:
        efficiency = application.reduction_efficiency or DEFAULT_REDUCTION_EFFICIENCY
        stages.append(Stage("red", application.reduction, efficiency, input_kgmm2=application.reduction_inertia or 0))
    return [*stages, Stage("rotor", input_kgmm2=case.part_figure("motor", "inertia_kgmm2", 0))]


def shaft(case: LoadCase, name: ShaftName) -> "Shaft":
    """Return a shaft of the case's drive train. It is computed once for each case."""
    # The shaft gets a copy of the case. A reference cycle would keep their arrays alive as garbage.
    return case.memoized(name, lambda: Shaft(LoadCase(case.parts, case.context, case.table), _stages(case, name)))


class DriveJson(TypedDict):
    """The torques, speed and power that one shaft must deliver."""

    peak_torque_nm: float
    rms_torque_nm: float
    holding_torque_nm: float
    speed_rpm: float
    inertia_kgmm2: float
    peak_power_w: float
    regenerated_energy_j: float


class Drive(NamedTuple):
    """The torques, speed and power that one shaft of one configuration must deliver."""

    torques_nm: list[float]
    """The signed torque in each phase."""
    peak_torque_nm: float
    rms_torque_nm: float
    holding_torque_nm: float
    speed_rpm: float
    inertia_kgmm2: float
    """The inertia of all that the shaft drives, the moving masses included."""
    peak_power_w: float
    regenerated_energy_j: float
    """The most energy that braking can return in one cycle."""

    def to_dict(self) -> DriveJson:
        return {
            "peak_torque_nm": self.peak_torque_nm,
            "rms_torque_nm": self.rms_torque_nm,
            "holding_torque_nm": self.holding_torque_nm,
            "speed_rpm": self.speed_rpm,
            "inertia_kgmm2": self.inertia_kgmm2,
            "peak_power_w": self.peak_power_w,
            "regenerated_energy_j": self.regenerated_energy_j,
        }


class Shaft:
    """The input shaft of the last of some stages. Where the case has a table, its figures have the shape (rows,)."""

    def __init__(self, case: LoadCase, stages: Sequence[Stage]) -> None:
        self._case = case
        self.stages = stages
        self.radii_m: list[Floats] = [case.variant.radius_m]
        """The travel for one radian at each stage's output, and last at this shaft."""
        for stage in stages:
            self.radii_m.append(input_radius_m(stage, radius_m=self.radii_m[-1]))

    @cached_property
    def speed_rpm(self) -> Floats:
        """The speed at the axis's top speed."""
        return drive.rpm(speed_m_s=self._case.duty.cycle.speed_m_s, radius_m=self.radii_m[-1])

    @property
    def mean_speed_rpm(self) -> Floats:
        """The mean speed while the axis moves."""
        return drive.rpm(speed_m_s=self._case.duty.cycle.mean_speed_m_s, radius_m=self.radii_m[-1])

    @property
    def _thrusts(self) -> Thrusts:
        """The forces that the screw or belt exerts over the cycle."""
        return self._case.loads.thrusts

    @cached_property
    def _unit_torques(self) -> FloatArray:
        """The torques for a unit of thrust, of acceleration and of direction, in the shape (3, drives).

        The train is linear, so these give the torque in every phase.
        """
        torque: Floats = _UNIT_THRUST * self.radii_m[0]
        for stage, radius_m in zip(self.stages, self.radii_m, strict=False):
            torque = input_torque_nm(
                stage,
                torque_nm=torque,
                radius_m=radius_m,
                acceleration_m_s2=_UNIT_ACCELERATION,
                direction=_UNIT_DIRECTION,
            )
        return np.asarray(torque)

    def _torques_nm(self, drives: slice = slice(None)) -> Interval:
        """Return the signed torques in the shape (drives, phases), or (phases,) if all drives are alike."""
        units = self._unit_torques
        phases = self._thrusts.phases
        per_newton, per_m_s2, in_motion = units[:, drives, None] if units.shape[1] > 1 else units
        without_thrust = per_m_s2 * phases.acceleration_m_s2 + in_motion * phases.direction
        return self._thrusts.by_phase.map(lambda thrusts_n: per_newton * thrusts_n + without_thrust)

    @cached_property
    def _all_magnitudes_nm(self) -> FloatArray:
        """The torques' magnitudes for all drives at once, in the shape (drives, phases) or (phases,)."""
        return self._torques_nm().magnitudes()

    def _magnitudes_in_blocks(self, block_size: int) -> Iterator[FloatArray]:
        """Yield the torques' magnitudes for this many drives at a time."""
        for start in range(0, self._unit_torques.shape[1], block_size):
            yield self._torques_nm(slice(start, start + block_size)).magnitudes()

    def _reduce_phases(self, reduce: Callable[[FloatArray], Floats]) -> Floats:
        """Reduce each drive's torque magnitudes over the phases. Many drives are done in blocks, to save memory."""
        block_size = max(1, _FLOATS_PER_BLOCK // self._thrusts.by_phase.low.size)
        if self._unit_torques.shape[1] <= block_size:
            return reduce(self._all_magnitudes_nm)
        return np.concatenate([reduce(block) for block in self._magnitudes_in_blocks(block_size)], axis=-1)

    @cached_property
    def peak_torque_nm(self) -> Floats:
        """The largest torque in any phase, an emergency stop included."""
        return self._reduce_phases(lambda torques: scalar_or_array(torques.max(axis=-1)))

    @cached_property
    def rms_torque_nm(self) -> Floats:
        """The RMS torque over the whole cycle, rests included."""
        times_s = self._thrusts.phases.time_s
        return self._reduce_phases(lambda torques: loads.root_mean_square(values=torques, times=times_s))

    def worst_rms_torque_nm(self, window_s: float) -> Floats:
        """Return the highest RMS torque within any stretch of this length, as the cycle repeats."""
        times_s = self._thrusts.phases.time_s
        return self._reduce_phases(
            lambda torques: worst_root_mean_square(values=torques, times_s=times_s, window_s=window_s)
        )

    @property
    def peak_power_w(self) -> Floats:
        """The largest mechanical power in any phase."""
        speeds = self._thrusts.phases.peak_speed_m_s
        return self._reduce_phases(lambda torques: scalar_or_array((torques * speeds).max(axis=-1))) / self.radii_m[-1]

    @property
    def holding_torque_nm(self) -> Floats:
        """The torque that holds the axis at rest, with no help from friction."""
        return self._thrusts.holding_n * self.radii_m[-1]

    @property
    def load_inertia_kgmm2(self) -> Floats:
        """The inertia of all that this shaft drives, which leaves out a motor's own rotor."""
        inertia = drive.reflected_inertia_kgmm2(mass_kg=self._thrusts.moving_kg, radius_m=self.radii_m[0])
        for stage in self.stages:
            if stage.name != "rotor":
                inertia = input_inertia_kgmm2(stage, inertia_kgmm2=inertia)
        return inertia

    def _braking_work_j(self) -> float:
        """Return the work of braking in one cycle, without any losses, since they only lessen what comes back."""
        lossless = Shaft(self._case, [stage._replace(efficiency=1, no_load_nm=0) for stage in self.stages])
        phases = self._thrusts.phases
        braking_nm = np.maximum(0, -lossless._torques_nm().low * phases.direction)
        return float(braking_nm @ phases.distance_m / self.radii_m[-1])

    def figures(self) -> Drive:
        """Return all figures of this shaft. The case must be one configuration under one exact load."""
        return Drive(
            torques_nm=self._torques_nm().low.tolist(),
            peak_torque_nm=scalar(self.peak_torque_nm),
            rms_torque_nm=scalar(self.rms_torque_nm),
            holding_torque_nm=scalar(self.holding_torque_nm),
            speed_rpm=scalar(self.speed_rpm),
            inertia_kgmm2=scalar(self.load_inertia_kgmm2),
            peak_power_w=scalar(self.peak_power_w),
            regenerated_energy_j=self._braking_work_j(),
        )
