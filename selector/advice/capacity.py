"""The capacity of a solution: the largest payload, and the highest speed, that its parts would still comply with."""

import gc
import math
from collections.abc import Callable
from typing import Any, NamedTuple

from selector.application.job import Job, full_key
from selector.application.reading import Changes, change_job, flattened
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import format_significant, in_readers_unit
from selector.mechanics.bisection import bisect, geometric_midpoint
from selector.results.configurations import Solution
from selector.rulebook.checks import Check
from selector.search.candidates import Candidate
from selector.systems.machines import assemble_machine

_MAX_FACTOR = 1000
_PRECISION = 1.004
_LEGS_IN_A_LONG_CYCLE = 30


class Maximum(NamedTuple):
    """The largest value found to comply."""

    value: float
    limited_by: Message | None
    """The fault beyond it, or None if the search found none."""


class Capacity(NamedTuple):
    """A solution's maxima, each with all else as it is and with no new doubt. One that cannot be told is None."""

    mass_kg: Maximum | None
    speed_m_s: Maximum | None
    """The highest speed of a single axis."""
    speed_factor: Maximum | None
    """The largest factor on the speeds of all of a system's axes."""


def capacity_of(solution: Solution) -> Capacity:
    """Find the largest payload and the highest speed by bisection. Stated move times leave no speed to vary."""
    job = solution.job
    objection_to = _objection_finder(solution.candidate)

    def maximum(present: float, unit: str, changes_for: Callable[[Job, float], Changes]) -> Maximum:
        return _find_maximum(present, unit, lambda value: objection_to(changes_for(job, value / present)))

    payload_kg = job.payload_duty.heaviest_kg
    mass_kg = maximum(payload_kg, "kg", _scale_payload) if payload_kg else None
    if any(leg.spec.time_s or leg.spec.redundant_keys for duty in job.sized_duties for leg in duty.cycle.legs):
        return Capacity(mass_kg, None, None)
    if job.is_system:
        return Capacity(mass_kg, None, maximum(1, "", _scale_speeds))
    return Capacity(mass_kg, maximum(job.payload_duty.cycle.speed_m_s, "m/s", _scale_speeds), None)


def _objection_finder(machine: Candidate) -> Callable[[Changes], Message | None]:
    """Make a function that tries this machine under a changed job, and returns the objection to it or None.

    An objection is a failed check, a new doubt, a motion that cannot be planned, or a speed that is no longer reached.
    """
    job = machine.job
    fractions_reached = _speed_fractions_reached(job)
    open_before = _rule_names(machine, lambda check: check.is_open)
    has_long_cycle = any(len(duty.cycle.legs) > _LEGS_IN_A_LONG_CYCLE for duty in job.sized_duties)

    def objection_to(changes: Changes) -> Message | None:
        try:
            changed = change_job(job, changes)
        except InputError:
            return Message("headroom.motion_ends")
        if has_long_cycle:
            gc.collect(0)  # the last trial's arrays are large, and too few to set off a collection
        trial = assemble_machine(machine.setup, changed, machine.parts_by_role)
        if failed := _rule_names(trial, lambda check: check.status == "fail"):
            return Message("headroom.fails", rule=failed[0])
        if new_doubts := [name for name in _rule_names(trial, lambda check: check.is_open) if name not in open_before]:
            return Message("headroom.in_doubt", rule=new_doubts[0])
        pairs = zip(_speed_fractions_reached(changed), fractions_reached, strict=True)
        return None if all(now >= before for now, before in pairs) else Message("headroom.not_reached")

    return objection_to


def _scale_in_lists(job: Job, key: str, factor: float) -> Changes:
    """Multiply this key by a factor in every move and path point that states it."""

    def scaled(entry: dict[str, Any]) -> dict[str, Any]:
        # A value that would be implausible as a bare number is stated with its unit.
        return entry | {key: f"{float(str(entry[key]).split()[0]) * factor:.9e}"} if key in entry else entry

    stated = flattened(job.stated())
    return {name: list(map(scaled, entries)) for name, entries in stated.items() if name.endswith(("moves", "path"))}


def _scale_payload(job: Job, factor: float) -> Changes:
    """Return the changes that multiply the payload by a factor throughout the cycle."""
    mass_kg = job.statement.top.mass
    return _scale_in_lists(job, "mass", factor) | ({} if mass_kg is None else {"mass": mass_kg * factor})


def _scale_speeds(job: Job, factor: float) -> Changes:
    """Return the changes that multiply every axis's speeds by a factor."""
    changes = _scale_in_lists(job, "speed", factor)
    for role, duty in job.duties.items():
        if speed := duty.application.speed or duty.cycle.speed_m_s:
            changes[full_key(role, "speed")] = f"{speed * factor:.9e} m/s"
    return changes


def _rule_names(machine: Candidate, is_wanted: Callable[[Check], bool]) -> list[str]:
    """Name those of a machine's failed or open checks that are wanted, as in "X guide_life"."""
    return [
        f"{role.upper()} {check.rule.id}".strip()
        for role, axis in machine.axes.items()
        for check in axis.failed_or_open_checks
        if is_wanted(check)
    ]


def _speed_fractions_reached(job: Job) -> list[float]:
    """Return for each move the fraction of its stated speed that it reaches."""
    return [round(leg.speed_fraction_reached, 6) for duty in job.sized_duties for leg in duty.cycle.legs]


def _find_maximum(present: float, unit: str, objection_to: Callable[[float], Message | None]) -> Maximum:
    """Find the largest value without an objection. Each is tried as it would be shown, so that it holds when typed."""
    maximum = Maximum(present, None)
    objections: dict[float, Message | None] = {}

    def holds_at(factor: float) -> bool:
        nonlocal maximum
        value = _round_down_for_reader(present * factor, unit)
        if value > maximum.value:
            if value not in objections:
                objections[value] = objection_to(value)
            objection = objections[value]
            maximum = maximum._replace(limited_by=objection) if objection else maximum._replace(value=value)
        return value <= maximum.value

    good, bad = 1.0, 2.0
    while bad < _MAX_FACTOR and holds_at(bad):
        good, bad = bad, bad * bad
    bisect(holds_at, good, bad, geometric_midpoint(_PRECISION))
    return maximum


def _round_down_for_reader(value: float, unit: str) -> float:
    """Round a value down to three digits of the unit that the reader sees it in."""
    shown = in_readers_unit(value, unit)[0]
    step = 10.0 ** (math.floor(math.log10(shown)) - 2)
    return float(format_significant(math.floor(shown / step + 1e-9) * step, 3)) * value / shown
