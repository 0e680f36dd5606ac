"""Plans a system: hands each axis the keys that its scope gives it, and plans the duties of all axes together."""

from collections.abc import Collection, Mapping
from typing import Any

from selector.application.axis_key import Scope
from selector.application.catalogue_names import carried_part
from selector.application.duty import Duty, plan_duty
from selector.application.job import Cylinder, Job, Statement, SystemStatement, full_key
from selector.application.keys import Application
from selector.application.motion.paths import MachinePath, plan_path
from selector.application.motion.sequential import plan_sequential_cycles
from selector.application.motion.waypoints import path_extent_mm, payloads_kg
from selector.application.system import ROLES, SystemKeys
from selector.catalog.model.catalogue import Catalogue
from selector.errors import InputError, Problem
from selector.i18n.messages import Message

_REQUIRED_KEY_EXAMPLES = {"mass": "20 kg", "stroke": "500 mm"}


def missing_keys(stated: Collection[str]) -> list[Problem]:
    """Return a problem for each key that an axis needs and that is not among these. Moves can stand in for both."""
    if "moves" in stated:
        return []
    missing = {key: example for key, example in _REQUIRED_KEY_EXAMPLES.items() if key not in stated}
    return [Problem(key, Message("duty.missing", each=example)) for key, example in missing.items()]


def read_cylinder(z_table: Application, catalogue: Catalogue) -> Cylinder | None:
    """Return the cylinder or guide that Z's table names in `carries`, or None if Z is an axis to be selected."""
    if z_table.carries is None:
        return None
    if z_table.mass is None:
        raise InputError(Message("system.no_cylinder_mass"), field="z.mass")
    return Cylinder(z_table.carries, carried_part(z_table.carries, catalogue).size, z_table.mass)


def plan_system(statement: Statement, catalogue: Catalogue) -> Job:
    """Plan the job of a system. Raise InputError if its keys contradict each other, or no parts could build it."""
    system = statement.system
    assert system is not None
    layout = system.keys.layout
    z_table = system.tables.get("z")
    cylinder = read_cylinder(z_table, catalogue) if z_table else None
    plate_series = tuple(family.series for family in catalogue.families_for("y"))
    z_series = _z_series(z_table, catalogue) if z_table and not cylinder else ()
    _refuse_impossible(system, z_must_be_on_plate=bool(z_series) and set(z_series) <= set(plate_series))

    applications = {role: _keys_for_axis(role, layout, statement.top, system.tables[role]) for role in layout}
    path = None
    if system.keys.path:
        _refuse_keys_against_path(system.keys, applications)
        masses_kg = payloads_kg(system.keys.path, statement.top.mass)
        applications[layout[-1]] = applications[layout[-1]].model_copy(update={"mass": max(masses_kg)})
        with_strokes = {
            role: keys.model_copy(update={"stroke": keys.stroke or path_extent_mm(system.keys.path, role)})
            for role, keys in applications.items()
        }
        path = plan_path(system.keys.path, with_strokes, masses_kg)
    duties = _plan_duties(statement.top, system, applications, path, catalogue)
    duties["x"] = duties["x"]._replace(is_twin=bool(system.x.twin))
    return Job(
        statement,
        catalogue,
        duties,
        layout=layout,
        simultaneous=system.keys.simultaneous is not False,
        path=path,
        gantry=bool(system.x.support or system.x.twin),
        twin=bool(system.x.twin),
        fixity=system.x.bridge_fixity,
        standoff_mm=system.z.standoff,
        cylinder=cylinder,
        z_series=z_series,
        plate_series=plate_series,
    )


def _keys_for_axis(role: str, layout: str, top: Application, table: Application) -> Application:
    """Merge the keys at the top that apply to one axis with those in its own table, which take precedence."""
    declared = Application.axis_keys()
    has_payload = role == layout[-1]
    own = table.stated_values()
    overridden = {other for name in own for other in declared[name].replaces}
    if role == "x" and "support_span" not in own:
        overridden.add("min_frequency")  # at the top, it is meant for the profiles that can swing
    values: dict[str, Any] = dict(own)
    for name, value in top.stated_values().items():
        scope = declared[name].scope
        if scope is Scope.PAYLOAD_OR_AXIS and has_payload:
            values[name] = (*value, *own.get(name, ()))
        elif scope in (Scope.SHARED, Scope.MACHINE) and name not in overridden:
            values.setdefault(name, value)
        elif scope is Scope.PAYLOAD and has_payload:
            values[name] = value
    if role == "z":
        values["orientation"] = "vertical"
    if has_payload:
        values["mass"] = top.mass  # the mass in a cylinder's table is its own
    elif any(move.mass is not None for move in table.moves or ()):
        raise InputError(Message("system.lower_axis_changes_payload"), field=f"{role}.moves")
    else:
        values["mass"] = 0.0  # the payload reaches a lower axis as part of what it carries
    return table.model_copy(update=values)


def _plan_duties(
    top: Application,
    system: SystemStatement,
    applications: Mapping[str, Application],
    path: MachinePath | None,
    catalogue: Catalogue,
) -> dict[str, Duty]:
    """Plan each axis's duty from the lowest up. Raise InputError with the faults of all axes at once."""
    duties: dict[str, Duty] = {}
    problems: list[Problem] = []
    is_sequential = system.keys.simultaneous is False
    for role, application in applications.items():
        beneath = [] if is_sequential else list(duties.values())
        base_acceleration = max((duty.cycle.acceleration_m_s2 for duty in beneath), default=0)
        try:
            if not path and (missing := missing_keys(application.stated_values())):
                raise InputError(missing)
            cycle = path.cycles[role] if path else None
            duties[role] = plan_duty(application, catalogue, role, base_acceleration, cycle)
        except InputError as error:
            at_top = {*top.stated_values(), "mass"} - system.tables[role].stated_values().keys()
            problems += [Problem(key if key in at_top else full_key(role, key), why) for key, why in error.problems]
    if problems:
        raise InputError(dict.fromkeys(problems))
    if is_sequential:
        for role, cycle in plan_sequential_cycles(applications).items():
            duties[role] = plan_duty(applications[role], catalogue, role, cycle=cycle)
    return duties


def _z_series(z_table: Application, catalogue: Catalogue) -> tuple[str, ...]:
    """List the series that may be Z: those asked for that stand on a plate, and those that are made for a flange."""
    asked = set(z_table.series or ())
    if asked:
        asked |= {variant.series for variant in catalogue.axes if variant.drive in asked}
    on_plates = [family.series for family in catalogue.families_for("y") if family.series in asked]
    on_flanges = [family.series for family in catalogue.families_for("z") if family.series in asked or not on_plates]
    return (*on_plates, *on_flanges)


def _refuse_keys_against_path(system: SystemKeys, applications: Mapping[str, Application]) -> None:
    """Raise InputError for keys that a path decides itself, and for a coordinate of an axis that the layout lacks."""
    if system.simultaneous is False:
        raise InputError(Message("path.not_simultaneous"), field="simultaneous")
    for role in ROLES:
        if role not in system.layout:
            if any(getattr(point, role) is not None for point in system.path or ()):
                raise InputError(Message("path.no_such_axis", role=role, layout=system.layout), field="path")
            continue
        for key in ("moves", "move_time"):
            if getattr(applications[role], key) is not None:
                raise InputError(Message("path.sets_the_moves"), field=full_key(role, key))


def _refuse_impossible(system: SystemStatement, *, z_must_be_on_plate: bool) -> None:
    """Raise InputError for a machine that the plates and flanges cannot make."""
    layout = system.keys.layout
    x = system.x
    orientation = system.tables["x"].orientation
    is_bridge = bool(x.support or x.twin)
    on_wall = orientation == "side"
    faults = (
        ("x.twin" if x.twin else "x.support", is_bridge and "y" not in layout, "refusal.no_bridge"),
        ("x.twin", x.twin and x.support, "refusal.twin_and_support"),
        ("x.bridge_fixity", x.bridge_fixity is not None and not is_bridge, "refusal.fixity_without_bridge"),
        ("x.orientation", orientation not in (None, "horizontal", "side"), "refusal.x_orientation"),
        ("x.orientation", on_wall and layout == "xyz", "refusal.xyz_on_wall"),
        ("z.series", layout == "xz" and not on_wall and z_must_be_on_plate, "refusal.z_needs_wall"),
        ("z.standoff", system.z.standoff is not None and z_must_be_on_plate, "refusal.standoff_on_plate"),
    )
    if problems := [Problem(key, Message(reason)) for key, is_wrong, reason in faults if is_wrong]:
        raise InputError(problems)
