"""Collects the worked steps that a report shows: for each check, for the motion, and for figures without a check."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from selector.application.duty import Duty
from selector.i18n.messages import Message, key_name, rule_name
from selector.loads.load_case import LoadCase
from selector.mechanics import motion
from selector.results.configurations import Configuration
from selector.rulebook.checks import Check
from selector.rulebook.quantities.system import CANTILEVER_DEFLECTION, FREQUENCY
from selector.rulebook.worked import axis as axis_steps
from selector.rulebook.worked import drive as drive_steps
from selector.rulebook.worked.terms import Term, WorkedStep, step


class UncheckedFigure(NamedTuple):
    """A figure that the answer gives and that no rule compares with a limit."""

    title: str
    remark: str
    steps: list[WorkedStep]


def working_of(check: Check) -> list[WorkedStep]:
    """Return the steps behind a check's two sides. A figure that was looked up, or read off a curve, has none."""
    steps: list[WorkedStep] = []
    for quantity, value in ((check.rule.demand, check.demand), (check.rule.capacity, check.capacity)):
        if quantity.worked_steps and value is not None and quantity not in check.read_off_curve:
            steps += quantity.worked_steps(check.case)
    return [worked for worked in steps if math.isfinite(worked.result)]


def load_legend(case: LoadCase) -> list[Message]:
    """Explain the symbols of those of an axis's loads that the legend's standard text does not cover."""
    kinds = dict.fromkeys(load.kind for load in case.applied_loads.point_loads)
    return [Message(kind.legend) for kind in kinds if kind.legend]


def motion_steps(duty: Duty) -> list[WorkedStep]:
    """Return the steps for the ramps and the time of the longest move, and for the time of the whole cycle."""
    cycle = duty.cycle
    if not cycle.legs:
        return []
    longest = max(cycle.legs, key=lambda leg: leg.spec.distance_m)
    profile = longest.profile
    jerk = Term(duty.application.jerk, "j") if duty.application.jerk else None
    speed = Term(profile.speed_m_s, "v")
    ramps = [
        step(symbol, motion.ramp_time_s(speed_m_s=speed, acceleration_m_s2=Term(peak, name), jerk_m_s3=jerk), "s")
        for symbol, name, peak in (("tup", "a", profile.up_m_s2), ("tdown", "d", profile.down_m_s2))
    ]
    move_time = motion.move_time_s(
        distance_m=Term(longest.spec.distance_m, "s"),
        speed_m_s=speed,
        up_s=Term(profile.up_s, "tup"),
        down_s=Term(profile.down_s, "tdown"),
    )
    cycle_time = Term(sum(leg.profile.time_s for leg in cycle.legs), "tmoves")
    for kind in ("settle", "hold", "dwell"):
        cycle_time += Term(sum(phase.time_s for phase in cycle.phases if phase.kind == kind), f"t{kind}")
    return [*ramps, step("t", move_time, "s"), step("tcycle", cycle_time, "s")]


def bending_steps(case: LoadCase) -> list[WorkedStep]:
    """Return the steps for the deflection of a cantilever."""
    return list(axis_steps.cantilever_deflection(case))


def unchecked_steps(configuration: Configuration) -> Iterator[UncheckedFigure]:
    """Yield the deflection, the frequency and the motor's figures behind a reduction, where no rule checks them."""
    case = configuration.case
    checked = {quantity for check in configuration.checks for quantity in (check.rule.demand, check.rule.capacity)}
    if configuration.deflection_mm and CANTILEVER_DEFLECTION not in checked:
        yield UncheckedFigure(rule_name("cantilever_deflection"), Message("working.bending"), bending_steps(case))
    if configuration.frequency_hz and FREQUENCY not in checked:
        steps = list(axis_steps.frequency(case))
        yield UncheckedFigure(rule_name("min_frequency"), Message("working.frequency"), steps)
    if configuration.motor_drive and not configuration.chosen.motor:
        steps = [
            *drive_steps.rpm(case, "motor"),
            *drive_steps.peak_torque(case, "motor"),
            *drive_steps.rms_torque(case, "motor"),
        ]
        yield UncheckedFigure(key_name("reduction"), Message("working.reduction"), steps)
