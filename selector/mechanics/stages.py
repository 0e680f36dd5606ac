"""One stage of a drive train: a shaft, a kit, a gearbox or a rotor. All pass on speed, torque and inertia alike.

A stage's output faces the load, and its input faces the motor.
"""

from typing import NamedTuple

from selector.mechanics.arrays import Floats
from selector.mechanics.drive import inertia_torque_nm


class Stage(NamedTuple):
    """The ratio, losses and inertias of one stage. Its name is the index of its symbols in a report."""

    name: str
    ratio: Floats = 1
    efficiency: Floats = 1
    output_kgmm2: Floats = 0
    """The inertia that turns with its output, and so is driven through its losses."""
    input_kgmm2: Floats = 0
    no_load_nm: Floats = 0
    """The torque at its input that turns it without any load."""


def input_radius_m(stage: Stage, *, radius_m: Floats) -> Floats:
    """Return the travel for one radian of a stage's input, given that for one radian of its output."""
    return radius_m / stage.ratio


def input_torque_nm(
    stage: Stage, *, torque_nm: Floats, radius_m: Floats, acceleration_m_s2: Floats, direction: Floats
) -> Floats:
    """Return the torque at a stage's input, given the torque and the effective radius at its output.

    The direction of motion is 1, −1, or 0 at rest.
    """
    for_output, for_input = (
        inertia_torque_nm(inertia_kgmm2=inertia, acceleration_m_s2=acceleration_m_s2, radius_m=radius_m)
        for inertia in (stage.output_kgmm2, stage.input_kgmm2 * stage.ratio)
    )
    return (torque_nm + for_output) / (stage.ratio * stage.efficiency) + for_input + direction * stage.no_load_nm


def input_inertia_kgmm2(stage: Stage, *, inertia_kgmm2: Floats) -> Floats:
    """Return the inertia at a stage's input, given that of the load at its output."""
    return (inertia_kgmm2 + stage.output_kgmm2) / stage.ratio**2 + stage.input_kgmm2
