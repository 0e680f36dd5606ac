"""What the kit, the gearbox and the motor must deliver, phase by phase."""

from typing import NamedTuple

from selector.application.duty import Duty
from selector.catalog.axes import Axis
from selector.catalog.records import Gearbox, Kit, Motor
from selector.loads.axis_loads import AxisLoads
from selector.mechanics import drive, loads


class Drive(NamedTuple):
    """What a shaft must deliver: the kit's input, the axis's own where it has no kits, or the motor's."""

    torques_nm: list[float]
    peak_torque_nm: float
    rms_torque_nm: float
    holding_torque_nm: float
    speed_rpm: float
    inertia_kgmm2: float
    """Of all that the shaft drives, the moving masses included."""

    def to_dict(self) -> dict[str, float]:
        return {name: value for name, value in self._asdict().items() if name != "torques_nm"}


def torques_nm(axis: Axis, duty: Duty, on_axis: AxisLoads, inertia_kgmm2: float) -> list[float]:
    """In each phase, before losses."""
    radius = axis.variant.radius_m
    return [
        drive.torque_nm(
            thrust_n=thrust, acceleration_m_s2=phase.acceleration_m_s2, radius_m=radius, inertia_kgmm2=inertia_kgmm2
        )
        for thrust, phase in zip(on_axis.thrusts_n, duty.cycle.phases, strict=True)
    ]


def holding_torque_nm(axis: Axis, duty: Duty, on_axis: AxisLoads) -> float:
    """At the kit's input, against the heaviest load's weight."""
    return (duty.heaviest_kg + on_axis.extra_mass_kg) * abs(duty.gravity_m_s2[0]) * axis.variant.radius_m


def kit_losses(axis: Axis, kit: Kit | None) -> tuple[float, float]:
    """Efficiency and inertia. A kit's efficiency includes the screw's; at a bare shaft, that alone counts."""
    if kit:
        return kit.efficiency, kit.inertia_kgmm2
    return drive.SCREW_EFFICIENCY if axis.variant.drive == "screw" else 1, 0


def kit_drive(axis: Axis, kit: Kit | None, duty: Duty, on_axis: AxisLoads) -> Drive:
    efficiency, kit_inertia = kit_losses(axis, kit)
    radius, inertia = axis.variant.radius_m, axis.inertia_kgmm2 + kit_inertia
    moving_kg = duty.heaviest_kg + on_axis.extra_mass_kg
    return _drive(
        duty,
        [
            drive.input_torque_nm(torque_nm=torque, efficiency=efficiency)
            for torque in torques_nm(axis, duty, on_axis, inertia)
        ],
        holding_nm=holding_torque_nm(axis, duty, on_axis),
        rpm=on_axis.rpm,
        inertia_kgmm2=inertia + drive.reflected_inertia_kgmm2(mass_kg=moving_kg, radius_m=radius),
    )


def gearing(gearbox: Gearbox | None) -> tuple[float, float, float]:
    """Ratio, efficiency and inertia."""
    return (gearbox.ratio, gearbox.efficiency, gearbox.inertia_kgmm2) if gearbox else (1, 1, 0)


def motor_drive(axis: Axis, gearbox: Gearbox | None, motor: Motor, duty: Duty, at_kit: Drive) -> Drive:
    """The torques include the rotor's own inertia; the inertia is the load's alone."""
    ratio, efficiency, gear_inertia = gearing(gearbox)
    torques = [
        drive.motor_torque_nm(
            load_nm=torque,
            ratio=ratio,
            efficiency=efficiency,
            inertia_kgmm2=motor.inertia_kgmm2 + gear_inertia,
            acceleration_m_s2=phase.acceleration_m_s2,
            radius_m=axis.variant.radius_m,
        )
        for torque, phase in zip(at_kit.torques_nm, duty.cycle.phases, strict=True)
    ]
    return _drive(
        duty,
        torques,
        holding_nm=at_kit.holding_torque_nm / ratio,
        rpm=at_kit.speed_rpm * ratio,
        inertia_kgmm2=drive.geared_inertia_kgmm2(
            load_kgmm2=at_kit.inertia_kgmm2, ratio=ratio, gearbox_kgmm2=gear_inertia
        ),
    )


def _drive(duty: Duty, torques: list[float], *, holding_nm: float, rpm: float, inertia_kgmm2: float) -> Drive:
    rms = loads.root_mean_square(values=torques, times=[phase.time_s for phase in duty.cycle.phases])
    return Drive(torques, max(map(abs, torques)), rms, holding_nm, rpm, inertia_kgmm2)
