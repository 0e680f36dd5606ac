"""What an answer rests on besides what was stated."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from selector.application.reading import Job, duties_of
from selector.application.system import SystemDuty
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.flanges import near_misses
from selector.i18n.messages import Message
from selector.loads.drive_train import assumed_motor_kg
from selector.loads.load_case import LoadCase
from selector.rulebook.checks import Check
from selector.rulebook.evaluation import Setup
from selector.search.candidates import Candidate
from selector.search.domains import named_drives
from selector.systems.geometry import geometry_assumed

_NAMED = 3


def without_motor(system: SystemDuty, chosen: Mapping[str, Candidate] | None = None) -> list[str]:
    """The axes whose motors weigh nothing: a cylinder's, and of chosen parts those whose kits have no usual motor."""

    def is_weighed(role: str) -> bool:
        if role not in system.sized_roles or not chosen:
            return role in system.sized_roles
        each = chosen[role]
        return bool(each.chosen.motor or assumed_motor_kg(LoadCase(each.chosen, each.evaluator.situation)))

    roles = (role for role in system.layout[1:] if system.duties[role].application.motor_mass is None)
    return [role.upper() for role in roles if not is_weighed(role)]


def _of_motors(system: SystemDuty) -> Iterator[Message]:
    stated = {role: system.duties[role].application for role in system.sized_roles[1:]}
    if roles := [role.upper() for role, each in stated.items() if not each.motor and each.motor_mass is None]:
        yield Message("assumed.usual_motors", roles=roles)
    if roles := without_motor(system):
        yield Message("note.uncounted_motors", roles=roles)


def assumptions_of(setup: Setup, job: Job) -> list[Message]:
    found = list(job.assumptions)
    if waived := dict.fromkeys(rule for duty in duties_of(job) for rule in duty.application.waive or ()):
        found.append(Message("assumed.waived", rules=list(waived)))
    if isinstance(job, SystemDuty):
        found += [*_of_motors(job), *geometry_assumed(job)]
    return [*found, *_near_misses(setup.catalogue, job), *(setup.prices.remarks if setup.prices else [])]


def _near_misses(catalogue: Catalogue, job: Job) -> Iterator[Message]:
    """Or the axes that take those kits would be missing from the answer for no reason that it shows."""
    for code in dict.fromkeys(filter(None, (duty.application.motor for duty in duties_of(job)))):
        kits = (kit for kit in catalogue.kits if kit.mount != "gearbox")
        for miss in islice(near_misses(kits, named_drives(code, catalogue.motors, catalogue)), _NAMED):
            figures = {"kits_mm": miss.kits_mm, "motors_mm": miss.motors_mm}
            yield Message("flange.near_miss", kits=_first_few(miss.kits), motors=_first_few(miss.motors), **figures)


def _first_few(codes: list[str]) -> list[str]:
    return (
        codes
        if len(codes) <= _NAMED
        else [*codes[: _NAMED - 1], Message("flange.further", count=len(codes) - _NAMED + 1)]
    )


_MOTION_DEFAULTS = (
    "speed",
    "speed_to_fit",
    "acceleration",
    "acceleration_to_reach",
    "acceleration_in_thirds",
    "thirds",
    "orientation",
    "range",
)
_LIFE_DEFAULTS = ("life", "no_dwell", "daily_duty", "days_per_year", "strokes")


def defaults_behind(job: Job, objections: Iterable[Check]) -> list[Message]:
    """The defaults that a refusal rests on, and that a stated value could change."""
    kinds = {"load" if check.rule.demand.name == "orientation" else check.rule.kind for check in objections}
    names = (*(_MOTION_DEFAULTS if kinds & {"load", "life"} else ()), *(_LIFE_DEFAULTS if "life" in kinds else ()))
    return [each for each in job.assumptions if each.topic.removeprefix("assumed.") in names]
