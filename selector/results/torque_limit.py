"""The torque to set in a motor's drive, so that running into an obstacle does not overload the axis."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from selector.loads.drive_train import bare_efficiency, shaft
from selector.loads.limits import Figure
from selector.loads.load_case import LoadCase
from selector.rulebook.check_words import finite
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
    radius_m = case.variant.radius_m
    ratio = radius_m / shaft(case, "motor").radii_m[-1]
    # The torque at the axis's shaft for one unit of each demand that a jam raises.
    torque_per_unit = {"thrust": radius_m / bare_efficiency(case.variant), "shaft_torque": 1, "peak_torque": 1}
    for check in checks:
        demand = check.rule.demand.name
        if demand in torque_per_unit and check.rule.kind == "load" and check.status != "waived":
            yield TorqueLimit(_cautious_capacity(check) * torque_per_unit[demand] / ratio, check)


def _cautious_capacity(check: Check) -> float:
    """Return a check's limit at its cautious value, or infinity if nobody has published one."""
    capacity = check.rule.capacity.of(check.case)
    if isinstance(capacity, Figure) and capacity.cautious is not None:
        return float(capacity.cautious * check.rule.share)
    return finite(check.capacity) or math.inf
