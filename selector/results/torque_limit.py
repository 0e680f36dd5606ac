"""The torque to set in a motor's drive, so that running into an obstacle does not overload the axis."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from selector.loads.drive_train import shaft
from selector.loads.load_case import LoadCase
from selector.mechanics.arrays import finite_or_none, scalar
from selector.rulebook.checks import Check


class TorqueLimit(NamedTuple):
    """The motor torque at which a jammed axis reaches the limit of one check."""

    torque_nm: float
    check: Check


def torque_limit(case: LoadCase, checks: list[Check]) -> TorqueLimit | None:
    """Return the lowest motor torque that would overload a jammed axis, or None if the motor cannot give that much.

    Losses in the kit, the gearbox and a reduction are not certain enough to protect anything, so only the screw's own
    efficiency is credited.
    """
    motor = case.parts.motor
    if motor is None or not case.has_drive:
        return None
    lowest = min(_limits_at_motor(case, checks), key=lambda limit: limit.torque_nm, default=None)
    return lowest if lowest and lowest.torque_nm < motor.peak_torque_nm else None


def _limits_at_motor(case: LoadCase, checks: list[Check]) -> Iterator[TorqueLimit]:
    """Yield the motor torque that reaches the limit of each check whose demand rises in a jam."""
    ratio = case.variant.radius_m / scalar(shaft(case, "motor").radii_m[-1])
    for check in checks:
        torque_per_unit = check.rule.demand.jam_torque_per_unit
        if torque_per_unit and check.rule.kind == "load" and check.status != "waived":
            yield TorqueLimit(_cautious_capacity(check) * torque_per_unit(case) / ratio, check)


def _cautious_capacity(check: Check) -> float:
    """Return a check's limit at its cautious value, or infinity if nobody has published one."""
    capacity = check.rule.capacity.evaluate(check.case)
    if capacity.cautious is not None:
        return float(capacity.cautious * check.rule.share)
    return finite_or_none(check.capacity) or math.inf
