"""What the kit, the gearbox and the motor must deliver, phase by phase."""

from typing import Literal, NamedTuple

from selector.application.duty import Duty
from selector.catalog.axes import Axis
from selector.catalog.records import Gearbox, Kit, Motor, Variant
from selector.loads.axis_loads import AxisLoads
from selector.loads.parts import Parts
from selector.mechanics import drive, loads
from selector.mechanics.life import interpolate


class Torques(NamedTuple):
    """What the rules ask of every kit. The rest of a Drive is worked out only for what is shown."""

    by_phase_nm: list[float]
    peak_nm: float
    rms_nm: float

    @classmethod
    def of(cls, duty: Duty, torques: list[float]) -> "Torques":
        rms = loads.root_mean_square(values=torques, times=[phase.time_s for phase in duty.cycle.phases])
        return cls(torques, max(map(abs, torques)), rms)


class Drive(NamedTuple):
    """What a shaft must deliver: the kit's input, the axis's own where it has no kits, or the motor's."""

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


def torques_nm(axis: Axis, duty: Duty, thrusts_n: list[float], inertia_kgmm2: float) -> list[float]:
    """In each phase, before losses."""
    radius = axis.variant.radius_m
    return [
        drive.torque_nm(
            thrust_n=thrust, acceleration_m_s2=phase.acceleration_m_s2, radius_m=radius, inertia_kgmm2=inertia_kgmm2
        )
        for thrust, phase in zip(thrusts_n, duty.cycle.phases, strict=True)
    ]


def holding_torque_nm(axis: Axis, on_axis: AxisLoads) -> float:
    return on_axis.holding_n * axis.variant.radius_m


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


def kit_losses(axis: Axis, kit: Kit | None) -> tuple[float, float]:
    """Efficiency and inertia. A kit's efficiency includes the screw's; at a bare shaft, that alone counts."""
    if kit:
        return kit.efficiency, kit.inertia_kgmm2
    return drive.SCREW_EFFICIENCY if axis.variant.drive == "screw" else 1, 0


def _input_torques_nm(axis: Axis, kit: Kit | None, duty: Duty, thrusts_n: list[float]) -> list[float]:
    (efficiency, kit_inertia), no_load = kit_losses(axis, kit), no_load_torque(axis.variant, duty).torque_nm
    torques = torques_nm(axis, duty, thrusts_n, axis.inertia_kgmm2 + kit_inertia)
    return [
        drive.input_torque_nm(torque_nm=torque, efficiency=efficiency, no_load_nm=phase.direction * no_load)
        for torque, phase in zip(torques, duty.cycle.phases, strict=True)
    ]


def kit_torques(axis: Axis, kit: Kit | None, duty: Duty, on_axis: AxisLoads) -> Torques:
    return Torques.of(duty, on_axis.from_thrusts(lambda thrusts: _input_torques_nm(axis, kit, duty, thrusts)))


def kit_drive(axis: Axis, kit: Kit | None, duty: Duty, on_axis: AxisLoads, torques: Torques) -> Drive:
    radius, moving_kg = axis.variant.radius_m, duty.carried_kg + on_axis.extra_mass_kg
    load_kgmm2 = (
        axis.inertia_kgmm2
        + kit_losses(axis, kit)[1]
        + drive.reflected_inertia_kgmm2(mass_kg=moving_kg, radius_m=radius)
    )
    before_losses = torques_nm(axis, duty, on_axis.thrusts_n, axis.inertia_kgmm2 + kit_losses(axis, kit)[1])
    returned = _braking_work_j(duty, before_losses, radius)
    return _drive(
        duty,
        torques,
        returned_j=returned,
        holding_nm=holding_torque_nm(axis, on_axis),
        radius_m=radius,
        inertia_kgmm2=load_kgmm2,
    )


def gearing(gearbox: Gearbox | None) -> tuple[float, float, float]:
    """Ratio, efficiency and inertia."""
    return (gearbox.ratio, gearbox.efficiency, gearbox.inertia_kgmm2) if gearbox else (1, 1, 0)


def motor_drive(parts: Parts, motor: Motor, duty: Duty, on_axis: AxisLoads, at_kit: Drive) -> Drive:
    """The torques include the rotor's own inertia; the inertia is the load's alone."""
    axis, (ratio, efficiency, gear_inertia) = parts.axis, gearing(parts.gearbox)

    def at_motor(thrusts_n: list[float]) -> list[float]:
        return [
            drive.motor_torque_nm(
                load_nm=torque,
                ratio=ratio,
                efficiency=efficiency,
                inertia_kgmm2=motor.inertia_kgmm2 + gear_inertia,
                acceleration_m_s2=phase.acceleration_m_s2,
                radius_m=axis.variant.radius_m,
            )
            for torque, phase in zip(
                _input_torques_nm(axis, parts.kit, duty, thrusts_n), duty.cycle.phases, strict=True
            )
        ]

    turning = axis.inertia_kgmm2 + kit_losses(axis, parts.kit)[1] + (motor.inertia_kgmm2 + gear_inertia) * ratio**2
    return _drive(
        duty,
        Torques.of(duty, on_axis.from_thrusts(at_motor)),
        returned_j=_braking_work_j(duty, torques_nm(axis, duty, on_axis.thrusts_n, turning), axis.variant.radius_m),
        holding_nm=at_kit.holding_torque_nm / ratio,
        radius_m=axis.variant.radius_m / ratio,
        inertia_kgmm2=drive.geared_inertia_kgmm2(
            load_kgmm2=at_kit.inertia_kgmm2, ratio=ratio, gearbox_kgmm2=gear_inertia
        ),
    )


def _braking_work_j(duty: Duty, torques: list[float], radius_m: float) -> float:
    """Of torques before any loss, since losses only lessen what comes back."""
    phases = zip(torques, duty.cycle.phases, strict=True)
    return sum(max(0, -torque * phase.direction) * phase.distance_m for torque, phase in phases) / radius_m


def _drive(
    duty: Duty, torques: Torques, *, returned_j: float, holding_nm: float, radius_m: float, inertia_kgmm2: float
) -> Drive:
    """The radius is the travel for one radian of this shaft."""
    phases, power = duty.cycle.phases, 0.0
    for torque, phase in zip(torques.by_phase_nm, phases, strict=True):
        power = max(power, abs(drive.power_w(torque_nm=torque, speed_m_s=phase.peak_speed_m_s, radius_m=radius_m)))
    rpm = drive.rpm(speed_m_s=duty.cycle.speed_m_s, radius_m=radius_m)
    return Drive(*torques, holding_nm, rpm, inertia_kgmm2, power, returned_j)
