"""From a machine's keys to the duty of each of its axes."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar

from selector.application.catalogue_names import carried_part, read_application
from selector.application.duty import Duty, read_duty
from selector.application.keys import Application
from selector.application.model import tidy_keys
from selector.application.motion.paths import MachinePath, plan_path
from selector.application.motion.sequential import plan_sequential_cycles
from selector.application.motion.waypoints import path_extent_mm, payloads_kg
from selector.application.system import (
    DEFAULT_DEFLECTION_MM,
    OF_THE_TOOL,
    PAYLOAD_KEYS,
    ROLES,
    Cylinder,
    SystemDuty,
    SystemKeys,
    XKeys,
    ZKeys,
    misplaced_keys,
)
from selector.catalog.model.catalogue import Catalogue
from selector.errors import InputError, Problem
from selector.i18n.messages import Message

T = TypeVar("T")
Tables = dict[str, dict[str, Any]]
"""The keys of each axis, by role."""

_EITHER_WAY = {
    "ramp_time": ("acceleration", "deceleration"),
    "acceleration": ("ramp_time",),
    "cycle_time": ("cycles_per_minute",),
    "cycles_per_minute": ("cycle_time",),
}
_OF_THE_SPAN = ("assumed.no_span", "assumed.lifted_span")
_OF_A_CYLINDER = (
    "assumed.acceleration",
    "assumed.acceleration_to_reach",
    "assumed.acceleration_in_thirds",
    "assumed.force",
)
_SET_BY_THE_LAYOUT = ("assumed.orientation", "assumed.offsets", *_OF_THE_SPAN)


def read_system(given: Mapping[str, Any], catalogue: Catalogue) -> SystemDuty:
    top = tidy_keys(given)
    system = SystemKeys.read(_taken_from(top, SystemKeys.declared()))
    unstated: dict[str, Any] = {role: {} for role in system.layout if system.path}
    tables = _tables(system.layout, unstated | _taken_from(top, ROLES))
    x = _named("x", XKeys.read, _taken_from(tables["x"], XKeys.declared()))
    z = _named("z", ZKeys.read, _taken_from(tables.get("z", {}), ZKeys.declared()))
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
    duties = _duties(system, keys, path, catalogue, partial(_as_typed, shared, own))
    duties["x"] = duties["x"]._replace(is_twin=bool(x.twin))
    gantry = bool(x.support or x.twin)
    found = SystemDuty(
        layout=system.layout,
        simultaneous=system.simultaneous is not False,
        gantry=gantry,
        duties=duties,
        cylinder=cylinder,
        assumptions=_assumptions(system, duties, cylinder, gantry=gantry),
        keys=system.stated() | shared | _stated_tables(own, {"x": x.stated(), "z": z.stated()}),
        twin=bool(x.twin),
        fixity=x.bridge_fixity,
        standoff_mm=z.standoff,
        standoffs_mm=_standoffs_mm(catalogue),
        path=path,
        z_series=z_series,
        plate_series=plate_series,
    )
    doubted = (Message(f"assumed.{key[2:]}") for key in found.doubts_of("x") if "." in key)
    return found._replace(assumptions=(*found.assumptions, *doubted))


def _taken_from(table: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: table.pop(name) for name in names if name in table}


def _stated_tables(own: Tables, special: Tables) -> Tables:
    tables = {role: each | special.get(role, {}) for role, each in own.items()}
    return {role: each for role, each in tables.items() if each}


def _as_typed(shared: Mapping[str, Any], own: Tables, role: str, key: str) -> str:
    """The name under which the user stated an axis's key, or should have."""
    return key if key in (*shared, "mass") and key not in own[role] else f"{role}.{key}"


def _duties(
    system: SystemKeys, keys: Tables, path: MachinePath | None, catalogue: Catalogue, name: Callable[[str, str], str]
) -> dict[str, Duty]:
    duties: dict[str, Duty] = {}
    problems: list[Problem] = []
    takes_turns = system.simultaneous is False
    for role in system.layout:
        shaking = 0 if takes_turns else max((each.cycle.acceleration_m_s2 for each in duties.values()), default=0)
        try:
            duties[role] = read_duty(keys[role], catalogue, role, shaking, path.cycles[role] if path else None)
        except InputError as error:
            problems += [Problem(name(role, key), message) for key, message in error.problems]
    if problems:
        raise InputError(dict.fromkeys(problems))
    if takes_turns:
        for role, cycle in plan_sequential_cycles({role: each.application for role, each in duties.items()}).items():
            duties[role] = read_duty(keys[role], catalogue, role, cycle=cycle)
    return duties


def _standoffs_mm(catalogue: Catalogue) -> dict[tuple[str, int, int], tuple[float, float]]:
    return {
        (family.series, int(carrier), int(size)): (likely, cautious)
        for family in catalogue.families.values()
        for carrier, size, likely, cautious in family.dimensions.standoffs_mm
    }


def _z_series(application: Application, catalogue: Catalogue) -> tuple[str, ...]:
    asked = set(application.series or ())
    asked |= {each.series for each in catalogue.axes if each.drive in asked}
    on_plates = [each.series for each in catalogue.families_for("y") if each.series in asked]
    return (*on_plates, *(each.series for each in catalogue.families_for("z") if each.series in asked or not on_plates))


def _path(
    system: SystemKeys, keys: Tables, payload: Any, read: Callable[[Mapping[str, Any]], Application]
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
    masses = payloads_kg(points, read({"mass": payload}).mass)
    keys[system.layout[-1]]["mass"] = max(masses)
    applications = {role: _named(role, read, each) for role, each in keys.items()}
    for role, each in applications.items():
        applications[role] = each.model_copy(update={"stroke": each.stroke or path_extent_mm(points, role)})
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


def _tables(layout: str, tables: Mapping[str, Any]) -> Tables:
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
    if role == "x" and "support_span" not in own and "min_frequency" not in own:
        keys.pop("min_frequency", None)  # at the top, it is meant for the profiles that can swing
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
    by_role = {role: _assumed_for(role, duty, cylinder, gantry=gantry) for role, duty in duties.items()}
    for assumption in dict.fromkeys(each for assumed in by_role.values() for each in assumed):
        roles = [role.upper() for role, assumed in by_role.items() if assumption in assumed]
        found.append(
            assumption if len(roles) == len(duties) else Message("assumed.for_axes", roles=roles, about=assumption)
        )
    return tuple(found)


def _assumed_for(role: str, duty: Duty, cylinder: Cylinder | None, *, gantry: bool) -> list[Message]:
    if role == "z" and cylinder:
        return [each for each in duty.assumptions if each.id in _OF_A_CYLINDER]
    found = [each for each in duty.assumptions if each.id not in _SET_BY_THE_LAYOUT]
    if role == "x":
        return found + [each for each in duty.assumptions if each.id in (*_OF_THE_SPAN, "assumed.orientation")]
    if duty.application.max_deflection is None and not (role == "y" and gantry):
        found.append(Message("assumed.max_deflection", deflection=DEFAULT_DEFLECTION_MM))
    return found
