"""From a machine's keys to the duty of each of its axes."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from selector.application.duty import Duty, read_duty
from selector.application.keys import Application
from selector.application.model import tidy_keys
from selector.application.names import carried_part, read_application
from selector.application.paths import MachinePath, masses_kg, plan_path, span_mm
from selector.application.system import (
    DEFAULT_DEFLECTION_MM,
    OF_THE_TOOL,
    PAYLOAD_KEYS,
    ROLE_KEYS,
    ROLES,
    Cylinder,
    SystemDuty,
    SystemKeys,
    XKeys,
    ZKeys,
    misplaced_keys,
)
from selector.application.turns import plan_turns
from selector.catalog.snapshot import Catalogue
from selector.errors import InputError, Problem
from selector.wording import Message

T = TypeVar("T")

_EITHER_WAY = {
    "ramp_time": ("acceleration", "deceleration"),
    "acceleration": ("ramp_time",),
    "cycle_time": ("cycles_per_minute",),
    "cycles_per_minute": ("cycle_time",),
}
_OF_THE_SPAN = ("assumed.no_span", "assumed.lifted_span")
_SET_BY_THE_LAYOUT = ("assumed.orientation", "assumed.offsets", *_OF_THE_SPAN)


def read_system(given: Mapping[str, Any], catalogue: Catalogue) -> SystemDuty:
    top = tidy_keys(given)
    system = SystemKeys.read({key: top.pop(key) for key in SystemKeys.declared() if key in top})
    unstated: dict[str, Any] = {role: {} for role in system.layout if system.path}
    tables = _tables(system.layout, unstated | {role: top.pop(role) for role in ROLES if role in top})
    special = {
        role: {key: tables[role].pop(key) for key in model.declared() if key in tables.get(role, ())}
        for role, model in ROLE_KEYS.items()
    }
    x, z = _named("x", XKeys.read, special["x"]), _named("z", ZKeys.read, special["z"])
    read = partial(read_application, catalogue=catalogue)
    cylinder = _cylinder(tables.get("z", {}), catalogue)
    _refuse_misplaced(system.layout, {"": top, **tables}, has_cylinder=cylinder is not None)
    shared = read(top).stated()
    applications = {role: _named(role, read, table) for role, table in tables.items()}
    own = {role: each.stated() for role, each in applications.items()}
    plate_series = tuple(each.series for each in catalogue.families_for("y"))
    z_series = _z_series(applications["z"], catalogue) if "z" in tables and not cylinder else ()
    refuse_impossible(
        system.layout, x, z, applications["x"].orientation, on_plate=[each in plate_series for each in z_series]
    )
    keys = {role: _keys_of(role, system.layout, shared, own[role], cylinder) for role in system.layout}
    path = _path(system, keys, shared.get("mass"), read) if system.path else None

    duties: dict[str, Duty] = {}
    problems: list[Problem] = []
    for role in system.layout:
        beneath = [] if system.simultaneous is False else [each.cycle.acceleration_m_s2 for each in duties.values()]
        try:
            duty = read_duty(keys[role], catalogue, role, max(beneath, default=0), path.cycles[role] if path else None)
            duties[role] = duty._replace(is_twin=role == "x" and bool(x.twin))
        except InputError as error:
            problems += [
                Problem(field if field in (*shared, "mass") and field not in own[role] else f"{role}.{field}", message)
                for field, message in error.problems
            ]
    if problems:
        raise InputError(dict.fromkeys(problems))
    if system.simultaneous is False:
        for role, cycle in plan_turns({role: each.application for role, each in duties.items()}).items():
            duties[role] = read_duty(keys[role], catalogue, role, cycle=cycle)._replace(is_twin=duties[role].is_twin)
    own = {role: each | {"x": x.stated(), "z": z.stated()}.get(role, {}) for role, each in own.items()}
    gantry = bool(x.support or x.twin)
    found = SystemDuty(
        layout=system.layout,
        simultaneous=system.simultaneous is not False,
        gantry=gantry,
        duties=duties,
        cylinder=cylinder,
        assumptions=_assumptions(system, duties, cylinder, gantry=gantry),
        keys=system.stated() | shared | {role: each for role, each in own.items() if each},
        twin=bool(x.twin),
        fixity=x.bridge_fixity,
        standoff_mm=z.standoff,
        standoffs_mm={
            (family.series, int(carrier), int(size)): (likely, cautious)
            for family in catalogue.families.values()
            for carrier, size, likely, cautious in family.dimensions.standoffs_mm
        },
        path=path,
        z_series=z_series,
        plate_series=plate_series,
    )
    doubted = (Message(f"assumed.{key[2:]}") for key in found.doubts_of("x"))
    return found._replace(assumptions=(*found.assumptions, *doubted))


def _z_series(application: Application, catalogue: Catalogue) -> tuple[str, ...]:
    asked = set(application.series or ())
    asked |= {each.series for each in catalogue.axes if each.drive in asked}
    on_plates = [each.series for each in catalogue.families_for("y") if each.series in asked]
    return (*on_plates, *(each.series for each in catalogue.families_for("z") if each.series in asked or not on_plates))


def _path(
    system: SystemKeys, keys: dict[str, dict[str, Any]], payload: Any, read: Callable[[Mapping[str, Any]], Application]
) -> MachinePath:
    """Gives each axis's keys the stroke that follows from it, and the last one's the mass."""
    points = system.path or ()
    if system.simultaneous is False:
        raise InputError(Message("path.not_simultaneous"), field="simultaneous")
    for role in ROLES:
        if role not in system.layout and any(getattr(point, role) is not None for point in points):
            raise InputError(Message("path.no_such_axis", role=role, layout=system.layout), field="path")
        for key in keys.get(role, {}).keys() & {"moves", "move_time"}:
            raise InputError(Message("path.sets_the_moves"), field=f"{role}.{key}")
    masses = masses_kg(points, read({"mass": payload}).mass)
    keys[system.layout[-1]]["mass"] = max(masses)
    applications = {role: _named(role, read, each) for role, each in keys.items()}
    for role, each in applications.items():
        applications[role] = each.model_copy(update={"stroke": each.stroke or span_mm(points, role)})
    return plan_path(points, applications, masses)


def refuse_impossible(layout: str, x: XKeys, z: ZKeys, orientation: str | None, *, on_plate: list[bool]) -> None:
    """Machines that the plates and flanges cannot make. `on_plate` has an entry for each series that may be Z."""
    is_bridge, on_wall = bool(x.support or x.twin), orientation == "side"
    faults = (
        ("x.twin" if x.twin else "x.support", is_bridge and "y" not in layout, "no_bridge"),
        ("x.twin", x.twin and x.support, "twin_and_support"),
        ("x.bridge_fixity", x.bridge_fixity is not None and not is_bridge, "fixity_without_bridge"),
        ("x.orientation", orientation not in (None, "horizontal", "side"), "x_orientation"),
        ("x.orientation", on_wall and layout == "xyz", "xyz_on_wall"),
        ("z.series", layout == "xz" and not on_wall and on_plate and all(on_plate), "z_needs_wall"),
        ("z.standoff", z.standoff is not None and on_plate and all(on_plate), "standoff_on_plate"),
    )
    if problems := [Problem(key, Message(f"refusal.{said}")) for key, is_wrong, said in faults if is_wrong]:
        raise InputError(problems)


def _named(role: str, read: Callable[[Mapping[str, Any]], T], table: Mapping[str, Any]) -> T:
    try:
        return read(table)
    except InputError as error:
        raise InputError(Problem(f"{role}.{field}", message) for field, message in error.problems) from None


def _tables(layout: str, tables: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    for role in ROLES:
        if role in tables and role not in layout:
            raise InputError(Message("system.no_such_axis", layout=layout), field=role)
        if role in layout and role not in tables:
            raise InputError(Message("system.no_table", layout=layout, role=role), field=f"{role}.stroke")
        if role in tables and not isinstance(tables[role], Mapping):
            raise InputError(Message("keys.not_a_table"), field=role)
    return {role: tidy_keys(table) for role, table in tables.items()}


def _cylinder(table: Mapping[str, Any], catalogue: Catalogue) -> Cylinder | None:
    stated = _named(
        "z", partial(read_application, catalogue=catalogue), {key: table.get(key) for key in ("carries", "mass")}
    )
    if stated.carries is None:
        return None
    if stated.mass is None:
        raise InputError(Message("system.no_cylinder_mass"), field="z.mass")
    return Cylinder(stated.carries, carried_part(stated.carries, catalogue)[1], stated.mass)


def _refuse_misplaced(layout: str, tables: Mapping[str, Mapping[str, Any]], *, has_cylinder: bool) -> None:
    problems = [
        Problem(f"{role}.{key}".lstrip("."), reason)
        for role, table in tables.items()
        for key, reason in misplaced_keys(layout, role, has_cylinder=has_cylinder).items()
        if key in table
    ]
    if problems:
        raise InputError(problems)


def _keys_of(
    role: str, layout: str, shared: dict[str, Any], own: dict[str, Any], cylinder: Cylinder | None
) -> dict[str, Any]:
    keys = shared | own
    # An axis's own way of stating its ramps or its cycle takes the place of the other way at the top.
    for one, others in _EITHER_WAY.items():
        keys = {key: value for key, value in keys.items() if one not in own or key in own or key not in others}
    # The bodies and forces at the top go with the payload. An axis's own ride on that axis.
    for name in ("bodies", "forces"):
        keys[name] = [*(shared.get(name, ()) if role == layout[-1] else ()), *own.get(name, ())] or None
    if role == "z":
        keys["orientation"] = "vertical"
        if cylinder:
            keys["mass"] = shared.get("mass")
    if role != layout[-1]:
        if any("mass" in move for move in own.get("moves", ())):
            raise InputError(Message("system.lower_axis_changes_payload"), field=f"{role}.moves")
        # The payload reaches a lower axis as part of what it carries.
        keys = {key: value for key, value in keys.items() if key not in (*PAYLOAD_KEYS, *OF_THE_TOOL)} | {"mass": 0}
    return keys


def _assumptions(
    system: SystemKeys, duties: Mapping[str, Duty], cylinder: Cylinder | None, *, gantry: bool
) -> tuple[Message, ...]:
    last = system.layout[-1]
    found = [each for each in duties[last].assumptions if each.id == "assumed.offsets"]
    if system.path:
        found.append(Message("assumed.path"))
    elif system.simultaneous is None:
        found.append(Message("assumed.simultaneous"))
    by_role = {}
    for role, duty in duties.items():
        by_role[role] = [each for each in duty.assumptions if each.id not in _SET_BY_THE_LAYOUT]
        if role == "z" and cylinder:
            by_role[role] = [
                each
                for each in by_role[role]
                if each.id in ("assumed.acceleration", "assumed.acceleration_to_reach", "assumed.force")
            ]
        elif role == "x":
            by_role[role] += [each for each in duty.assumptions if each.id in (*_OF_THE_SPAN, "assumed.orientation")]
        elif duty.application.max_deflection is None and not (role == "y" and gantry):
            by_role[role].append(Message("assumed.max_deflection", deflection=DEFAULT_DEFLECTION_MM))
    for assumption in dict.fromkeys(each for assumed in by_role.values() for each in assumed):
        roles = [role.upper() for role, assumed in by_role.items() if assumption in assumed]
        found.append(
            assumption if len(roles) == len(duties) else Message("assumed.for_axes", roles=roles, about=assumption)
        )
    return tuple(found)
