"""Lists the defaults that a job uses in place of keys that were not stated, so that an answer can show them."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from selector.application.catalogue_names import flange_notes
from selector.application.duty import (
    DEFAULT_DEFLECTION_MM,
    DEFAULT_INERTIA_RATIO,
    DEFAULT_RAIL_FRICTION,
    DEFAULT_REDUCTION_EFFICIENCY,
    Duty,
    lifting_mountings,
)
from selector.application.keys import Application
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.families import Family
from selector.i18n.messages import Message

if TYPE_CHECKING:
    from selector.application.job import Job

_ABOUT_THE_BASE = ("assumed.orientation", "assumed.no_span", "assumed.lifted_span")
_ABOUT_A_CYLINDER = (
    "assumed.acceleration",
    "assumed.acceleration_to_reach",
    "assumed.acceleration_in_thirds",
    "assumed.force",
)


def job_assumptions(job: "Job") -> list[Message]:
    """List a job's defaults. Those of a system say which axes they are for, unless they are for all."""
    by_role = {role: _duty_assumptions(duty, job.catalogue, role) for role, duty in job.duties.items()}
    system = job.statement.system
    if system is None:
        return by_role[""]
    found = [assumption for assumption in by_role[job.roles[-1]] if assumption.id == "assumed.offsets"]
    if job.path:
        found.append(Message("assumed.path"))
    elif system.keys.simultaneous is None:
        found.append(Message("assumed.simultaneous"))
    by_role = {role: _adapt_to_role(job, role, assumptions) for role, assumptions in by_role.items()}
    for assumption in dict.fromkeys(assumption for assumptions in by_role.values() for assumption in assumptions):
        roles = [role.upper() for role, assumptions in by_role.items() if assumption in assumptions]
        is_for_all = len(roles) == len(by_role)
        found.append(assumption if is_for_all else Message("assumed.for_axes", roles=roles, about=assumption))
    geometry_keys = (key.partition(".")[2] for key in job.unstated_geometry("x") if "." in key)
    return found + [Message(f"assumed.{key}") for key in geometry_keys]


def _adapt_to_role(job: "Job", role: str, assumptions: list[Message]) -> list[Message]:
    """Adapt an axis's assumptions to its role in a system.

    Only X keeps those on orientation and supports, and a cylinder only those on ramps and force. A profile that can
    bend gains the default limit on its deflection.
    """
    if role == "z" and job.cylinder:
        return [assumption for assumption in assumptions if assumption.id in _ABOUT_A_CYLINDER]
    found = [assumption for assumption in assumptions if assumption.id not in (*_ABOUT_THE_BASE, "assumed.offsets")]
    if role == "x":
        return found + [assumption for assumption in assumptions if assumption.id in _ABOUT_THE_BASE]
    if job.duties[role].application.max_deflection is None and not (role == "y" and job.gantry):
        found.append(Message("assumed.max_deflection", deflection=DEFAULT_DEFLECTION_MM))
    return found


def _duty_assumptions(duty: Duty, catalogue: Catalogue, role: str) -> list[Message]:
    """List all defaults of one axis, as if it stood alone."""
    return [
        *duty.planning_assumptions,
        *_life_factor_defaults(duty, catalogue, role),
        *_support_defaults(duty, catalogue),
        *_load_defaults(duty.application),
        *_drive_defaults(duty.application),
        *flange_notes(duty.application, catalogue),
    ]


def _life_factor_defaults(duty: Duty, catalogue: Catalogue, role: str) -> Iterator[Message]:
    """Yield the factors fw that were taken from the tables of the families that can have this role."""

    def of_guide(family: Family) -> Message:
        factor = duty.guide_factor(family)
        if factor > duty._replace(base_acceleration_m_s2=0).guide_factor(family):
            return Message("assumed.shaken_guide_factor", factor=factor)
        return Message("assumed.guide_factor" if family.life.guide_factor else "assumed.no_guide_factor", factor=factor)

    def of_screw(family: Family) -> Message:
        figures = {"factor": duty.screw_factor(family), "duty": duty.duty_ratio}
        if not family.life.screw_factor:
            return Message("assumed.no_screw_factor", **figures)
        return Message("assumed.screw_factor_at_duty" if duty.duty_ratio else "assumed.screw_factor", **figures)

    families = catalogue.families_for(role)
    if role == "z":  # an axis that stands on a plate can be Z if it is asked for
        asked = duty.application.series or ()
        families = families + [family for family in catalogue.families_for("y") if family.series in asked]
    if duty.application.guide_factor is None:
        yield from _describe_families(of_guide, families)
    if duty.application.screw_factor is None:
        with_rated_screws = {variant.series for variant in catalogue.axes if variant.dynamic_load_n}
        yield from _describe_families(of_screw, [family for family in families if family.series in with_rated_screws])


def _describe_families(describe: Callable[[Family], Message], families: list[Family]) -> Iterator[Message]:
    """Yield each distinct message about these families once. They are named only if their messages differ."""
    titles = defaultdict(list)
    for family in families:
        titles[describe(family)].append(family.title)
    for message, its_titles in titles.items():
        yield message if len(titles) == 1 else Message("assumed.for_families", about=message, families=its_titles)


def _support_defaults(duty: Duty, catalogue: Catalogue) -> Iterator[Message]:
    """Yield what was assumed about the supports, unless their span is stated."""
    if duty.span_mm is None:
        yield Message("assumed.no_span")
    elif duty.application.support_span is None:
        mountings = lifting_mountings(duty.application, catalogue)
        yield Message("assumed.lifted_span", span=duty.span_mm, mountings=mountings)


def _load_defaults(application: Application) -> Iterator[Message]:
    """Yield the defaults for offsets, forces, friction and margins that are in use."""
    offsets = [name for name in ("offset_x", "offset_y", "offset_z") if getattr(application, name) is None]
    has_force = bool(application.force) or any(move.force for move in application.moves or ())
    force_point = (application.force_offset_x, application.force_offset_y, application.force_offset_z)
    if offsets and not application.guided:
        yield Message("assumed.offsets", keys=offsets)
    if application.stroke_reserve is None:
        yield Message("assumed.stroke_reserve")
    if application.force is None:
        yield Message("assumed.force")
    if has_force and force_point == (None, None, None):
        yield Message("assumed.force_point")
    if application.friction is None:
        yield Message("assumed.rails" if application.guided else "assumed.friction", friction=DEFAULT_RAIL_FRICTION)
    if application.own_mass is None:
        yield Message("assumed.own_mass")
    if application.min_margin is None:
        yield Message("assumed.min_margin")


def _drive_defaults(application: Application) -> Iterator[Message]:
    """Yield the defaults for a chosen motor and for the user's own reduction that are in use."""
    if application.motor and not application.max_inertia_ratio:
        yield Message("assumed.max_inertia_ratio", ratio=DEFAULT_INERTIA_RATIO)
    if application.reduction and application.reduction_efficiency is None:
        yield Message("assumed.reduction_efficiency", efficiency=DEFAULT_REDUCTION_EFFICIENCY)
    if application.reduction and application.reduction_inertia is None:
        yield Message("assumed.reduction_inertia")
