"""A stage of a drive train: a shaft, a kit, a gearbox or a rotor. All pass speed, torque and inertia on alike."""

from typing import NamedTuple

from selector.mechanics.drive import turning_torque_nm
from selector.mechanics.numbers import Numbers


class Stage(NamedTuple):
    name: str
    ratio: Numbers = 1
    efficiency: Numbers = 1
    output_kgmm2: Numbers = 0
    """What turns with its output, and so is driven through its losses."""
    input_kgmm2: Numbers = 0
    no_load_nm: Numbers = 0
    """At its input."""


def input_radius_m(stage: Stage, *, radius_m: Numbers) -> Numbers:
    """The travel for one radian of its input, from that for one of its output."""
    return radius_m / stage.ratio


def input_torque_nm(
    stage: Stage, *, torque_nm: Numbers, radius_m: Numbers, acceleration_m_s2: Numbers, direction: Numbers
) -> Numbers:
    """From the torque and the radius at its output. The direction is that of the motion: 1, −1, or 0 at rest."""
    output, input = (
        turning_torque_nm(inertia_kgmm2=inertia, acceleration_m_s2=acceleration_m_s2, radius_m=radius_m)
        for inertia in (stage.output_kgmm2, stage.input_kgmm2 * stage.ratio)
    )
    return (torque_nm + output) / (stage.ratio * stage.efficiency) + input + direction * stage.no_load_nm


def input_inertia_kgmm2(stage: Stage, *, inertia_kgmm2: Numbers) -> Numbers:
    return (inertia_kgmm2 + stage.output_kgmm2) / stage.ratio**2 + stage.input_kgmm2
