"""Lists the assumptions behind an answer, and picks out those that could change it."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Literal, NamedTuple

from selector.application.job import Job
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.flanges import near_misses
from selector.i18n.messages import Message
from selector.loads.drive_train import assumed_motor_kg
from selector.rulebook.checks import Check
from selector.rulebook.evaluation import Setup
from selector.search.candidates import ConfiguredAxis
from selector.search.domains import named_drives
from selector.systems.geometry import geometry_assumptions

_MAX_CODES_NAMED = 3


class _Influence(NamedTuple):
    """How one kind of assumption bears on an answer."""

    key: str | None
    """The key to state in its place. It is empty if the message names it, and None if it is not worth pointing out."""
    can_fail: Literal["load", "life"] | None = None
    """The kind of rule that it can make an axis fail. What raises a load also shortens a life."""


_INFLUENCES = {
    "assumed.speed": _Influence("speed", "load"),
    "assumed.speed_to_fit": _Influence("speed", "load"),
    "assumed.acceleration": _Influence("acceleration", "load"),
    "assumed.acceleration_to_reach": _Influence("acceleration", "load"),
    "assumed.acceleration_in_thirds": _Influence("acceleration", "load"),
    "assumed.thirds": _Influence(None, "load"),
    "assumed.orientation": _Influence("orientation", "load"),
    "assumed.range": _Influence("", "load"),
    "assumed.life": _Influence("life", "life"),
    "assumed.no_dwell": _Influence(None, "life"),
    "assumed.daily_duty": _Influence("dwell", "life"),
    "assumed.days_per_year": _Influence("days_per_year", "life"),
    "assumed.strokes": _Influence("life", "life"),
    "assumed.offsets": _Influence("offset_z"),
    "assumed.duty_unknown": _Influence("dwell"),
    "assumed.stroke_reserve": _Influence("stroke_reserve"),
    "assumed.usual_motors": _Influence("motor_mass"),
    "assumed.rails": _Influence("friction"),
    "assumed.reduction_efficiency": _Influence("reduction_efficiency"),
    "assumed.calendar_unused": _Influence("life"),
    "assumed.bound": _Influence(""),
    "assumed.weight": _Influence(""),
    "assumed.threads_per_inch": _Influence(""),
    "assumed.reduction": _Influence(""),
    "assumed.step_up": _Influence(""),
    "assumed.rounded_time": _Influence(""),
    "assumed.waived": _Influence("waive"),
    "note.uncounted_motors": _Influence("motor_mass"),
}
_NO_INFLUENCE = _Influence(None)


def all_assumptions(setup: Setup, job: Job) -> list[Message]:
    """List the job's defaults, its waivers, what a system's geometry assumes, and remarks on motors and prices."""
    found = list(job.assumptions)
    if waived := dict.fromkeys(rule for duty in job.sized_duties for rule in duty.application.waive or ()):
        found.append(Message("assumed.waived", rules=list(waived)))
    if job.is_system:
        found += [*_motor_mass_assumptions(job), *geometry_assumptions(job)]
    return [*found, *_flange_near_misses(setup.catalogue, job), *(setup.prices.remarks if setup.prices else [])]


def roles_without_motor_mass(job: Job, axes: Mapping[str, ConfiguredAxis] | None = None) -> list[str]:
    """List, in capitals, the upper axes whose motors count as weightless.

    That is a cylinder's and, if the `axes` are given, any whose kit has no typical motor.
    """

    def has_motor_mass(role: str) -> bool:
        if job.duties[role].application.motor_mass is not None:
            return True
        if role not in job.sized_roles or not axes:
            return role in job.sized_roles
        return bool(axes[role].chosen.motor or assumed_motor_kg(axes[role].case))

    return [role.upper() for role in job.roles[1:] if not has_motor_mass(role)]


def _motor_mass_assumptions(job: Job) -> Iterator[Message]:
    """Say for which upper axes a typical motor's mass is counted, and for which none."""
    applications = {role: job.duties[role].application for role in job.sized_roles[1:]}
    if roles := [role.upper() for role, keys in applications.items() if not keys.motor and keys.motor_mass is None]:
        yield Message("assumed.usual_motors", roles=roles)
    if roles := roles_without_motor_mass(job):
        yield Message("note.uncounted_motors", roles=roles)


def _flange_near_misses(catalogue: Catalogue, job: Job) -> Iterator[Message]:
    """Name the kits that a motor just fails to fit, whose axes would otherwise be missing for no visible reason."""
    for code in dict.fromkeys(filter(None, (duty.application.motor for duty in job.sized_duties))):
        kits = (kit for kit in catalogue.kits if kit.mount != "gearbox")
        for miss in islice(near_misses(kits, named_drives(code, catalogue.motors, catalogue)), _MAX_CODES_NAMED):
            figures = {"kits_mm": miss.kits_mm, "motors_mm": miss.motors_mm}
            yield Message("flange.near_miss", kits=_first_few(miss.kits), motors=_first_few(miss.motors), **figures)


def _first_few(codes: list[str]) -> list[str]:
    """Shorten a long list of codes to its first ones and a count of the rest."""
    if len(codes) <= _MAX_CODES_NAMED:
        return codes
    named = codes[: _MAX_CODES_NAMED - 1]
    return [*named, Message("flange.further", count=len(codes) - len(named))]


def defaults_that_matter(assumptions: Iterable[Message]) -> list[tuple[Message, str]]:
    """Pick the assumptions that could change the answer, each with the key that would replace it."""
    found = []
    for assumption in assumptions:
        key = _INFLUENCES.get(assumption.topic, _NO_INFLUENCE).key
        # An offset in the carriage's plane that is left out is meant to be 0, but a height is not.
        if key is None or (assumption.id == "assumed.offsets" and "offset_z" not in assumption.values["keys"]):
            continue
        key = assumption.values.get("key", key)
        is_of_x = assumption.topic == "assumed.orientation" and assumption.id != assumption.topic
        found.append((assumption, f"x.{key}" if is_of_x else key))
    return found


def defaults_behind(job: Job, objections: Iterable[Check]) -> list[Message]:
    """Return the job's defaults that can have made these checks fail."""
    kinds = {"load" if check.rule.demand.is_mounting_position else check.rule.kind for check in objections}
    if "life" in kinds:
        kinds.add("load")
    return [default for default in job.assumptions if _INFLUENCES.get(default.topic, _NO_INFLUENCE).can_fail in kinds]
