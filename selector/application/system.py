"""An application for a machine of two or three axes."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Annotated, Any, NamedTuple, TypeVar

from selector.application import values
from selector.application.duty import Duty, read_duty
from selector.application.keys import Application
from selector.application.model import Key, Keys, tidy_keys
from selector.application.names import carried_part, read_application
from selector.catalog.snapshot import Catalogue
from selector.errors import InputError, Problem
from selector.files.booleans import yes_or_no
from selector.wording import Message

T = TypeVar("T")

ROLES = ("x", "y", "z")
LAYOUTS = ("xy", "xz", "xyz")
DEFAULT_DEFLECTION_MM = 1.0

PAYLOAD_KEYS = ("mass", "offset_x", "offset_y", "offset_z")
_TOP_KEYS = (*PAYLOAD_KEYS, "name", "customer", "reference")
_AXIS_KEYS = (
    *("stroke", "moves", "force", "support_span", "series", "lead", "no_load_torque"),
    *("motor_mount", "motor_flange", "mounting", "shock_absorber", "carries"),
)
_OF_ONE_AXIS = ("bodies", "forces", "emergency_deceleration", "force_offset_x", "force_offset_y", "force_offset_z")
_CYLINDER_KEYS = (
    "carries",
    "mass",
    "stroke",
    "speed",
    "acceleration",
    "deceleration",
    "move_time",
    "ramp_time",
    "force",
    "dwell",
    "motor_mass",
)
_EITHER_WAY = {
    "ramp_time": ("acceleration", "deceleration"),
    "acceleration": ("ramp_time",),
    "cycle_time": ("cycles_per_minute",),
    "cycles_per_minute": ("cycle_time",),
}
_OF_THE_SPAN = ("assumed.no_span", "assumed.lifted_span")
_SET_BY_THE_LAYOUT = ("assumed.orientation", "assumed.offsets", *_OF_THE_SPAN)


class SystemKeys(Keys):
    layout: Annotated[str, Key("Layout", values.choice(dict.fromkeys(LAYOUTS, "")), "xy, xz or xyz", choices=LAYOUTS)]
    simultaneous: Annotated[
        bool | None,
        Key("Simultaneous", yes_or_no, "all axes accelerate at once", "", "true", ("true", "false")),
    ] = None


class SupportKeys(Keys):
    support: Annotated[
        bool | None,
        Key("Gantry", yes_or_no, "a support axis carries the far end of Y", "", "false", ("true", "false")),
    ] = None


class Cylinder(NamedTuple):
    """A cylinder or guide as Z. It loads the other axes, and is not checked itself."""

    name: str
    size: int
    mass_kg: float


class SystemDuty(NamedTuple):
    layout: str
    simultaneous: bool
    gantry: bool
    duties: dict[str, Duty]
    """By role, from X up."""
    cylinder: Cylinder | None
    assumptions: tuple[Message, ...]
    keys: dict[str, Any]

    @property
    def application(self) -> Application:
        """The last axis's, which has the payload and all the keys from the top."""
        return self.duties[self.layout[-1]].application

    @property
    def sized_roles(self) -> str:
        return self.layout.removesuffix("z") if self.cylinder else self.layout

    def stated(self) -> dict[str, Any]:
        return {key: dict(value) if key in ROLES else value for key, value in self.keys.items()}


def read_system(given: Mapping[str, Any], catalogue: Catalogue) -> SystemDuty:
    top = tidy_keys(given)
    system = SystemKeys.read({key: top.pop(key) for key in SystemKeys.declared() if key in top})
    tables = _tables(system.layout, {role: top.pop(role) for role in ROLES if role in top})
    support = _named("x", SupportKeys.read, {"support": tables["x"].pop("support", None)})
    if support.support and "y" not in system.layout:
        raise InputError("a support axis carries the far end of Y, and this layout has no Y", field="x.support")
    read = partial(read_application, catalogue=catalogue)
    cylinder = _cylinder(tables.get("z", {}), catalogue)
    _refuse_misplaced(system.layout, {"": top, **tables}, has_cylinder=cylinder is not None)
    shared = read(top).stated()
    own = {role: _named(role, read, table).stated() for role, table in tables.items()}

    duties: dict[str, Duty] = {}
    problems: list[Problem] = []
    for role in system.layout:
        beneath = [] if system.simultaneous is False else [each.cycle.acceleration_m_s2 for each in duties.values()]
        try:
            keys = _keys_of(role, system.layout, shared, own[role], cylinder)
            duties[role] = read_duty(keys, catalogue, role, max(beneath, default=0))
        except InputError as error:
            problems += [
                Problem(field if field in (*shared, "mass") and field not in own[role] else f"{role}.{field}", message)
                for field, message in error.problems
            ]
    if problems:
        raise InputError(dict.fromkeys(problems))
    own["x"] |= support.stated()
    assumptions = _assumptions(system, duties, cylinder, gantry=bool(support.support))
    keys = system.stated() | shared | own
    return SystemDuty(
        system.layout, system.simultaneous is not False, bool(support.support), duties, cylinder, assumptions, keys
    )


def _named(role: str, read: Callable[[Mapping[str, Any]], T], table: Mapping[str, Any]) -> T:
    try:
        return read(table)
    except InputError as error:
        raise InputError(Problem(f"{role}.{field}", message) for field, message in error.problems) from None


def _tables(layout: str, tables: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    for role in ROLES:
        if role in tables and role not in layout:
            raise InputError(f"the layout '{layout}' has no such axis", field=role)
        if role in layout and role not in tables:
            raise InputError(f"is missing: the layout '{layout}' needs a table [{role}]", field=f"{role}.stroke")
        if role in tables and not isinstance(tables[role], Mapping):
            raise InputError("must be a table of keys", field=role)
    return {role: tidy_keys(table) for role, table in tables.items()}


def _cylinder(table: Mapping[str, Any], catalogue: Catalogue) -> Cylinder | None:
    stated = _named(
        "z", partial(read_application, catalogue=catalogue), {key: table.get(key) for key in ("carries", "mass")}
    )
    if stated.carries is None:
        return None
    if stated.mass is None:
        raise InputError("is missing: the cylinder's or guide's own mass, which we do not know", field="z.mass")
    return Cylinder(stated.carries, carried_part(stated.carries, catalogue)[1], stated.mass)


def misplaced_keys(layout: str, role: str, *, has_cylinder: bool = False) -> dict[str, str]:
    """The keys that an axis's table, or with no role the top, does not take, each with the reason."""
    refused = dict.fromkeys(("orientation", "incline"), "is set by the layout: X and Y are level, Z is vertical")
    refused |= dict.fromkeys(_OF_ONE_AXIS, "is for a single axis")
    if not role:
        return refused | dict.fromkeys(_AXIS_KEYS, "belongs in the table of one axis") | {"support": "belongs in [x]"}
    if role == "z" and has_cylinder:
        others = (key for key in Application.declared() if key not in _CYLINDER_KEYS)
        return dict.fromkeys(others, "does not apply to a cylinder or guide")
    refused |= dict.fromkeys(_TOP_KEYS, "belongs at the top, above the axes' tables")
    if role != "x":
        refused |= dict.fromkeys(("support_span", "mounting", "support"), "applies to X alone")
    if role != layout[-1]:
        refused["carries"] = "belongs in the table [z], with the mass of the cylinder or guide"
    return refused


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
    if any("forces" in move for move in own.get("moves", ())):
        raise InputError("a move's forces are for a single axis", field="moves")
    if role == "z":
        keys["orientation"] = "vertical"
        if cylinder:
            keys["mass"] = shared.get("mass")
    if role != layout[-1]:
        if any("mass" in move for move in own.get("moves", ())):
            raise InputError("only the last axis's moves may change the payload", field="moves")
        # The payload reaches a lower axis as part of what it carries.
        keys = {key: value for key, value in keys.items() if key not in PAYLOAD_KEYS} | {"mass": 0}
    return keys


def _assumptions(
    system: SystemKeys, duties: Mapping[str, Duty], cylinder: Cylinder | None, *, gantry: bool
) -> tuple[Message, ...]:
    last = system.layout[-1]
    found = [each for each in duties[last].assumptions if each.id == "assumed.offsets"]
    if system.simultaneous is None:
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
            by_role[role] += [each for each in duty.assumptions if each.id in _OF_THE_SPAN]
        elif duty.application.max_deflection is None and not (role == "y" and gantry):
            by_role[role].append(Message("assumed.max_deflection", deflection=DEFAULT_DEFLECTION_MM))
    for assumption in dict.fromkeys(each for assumed in by_role.values() for each in assumed):
        roles = [role.upper() for role, assumed in by_role.items() if assumption in assumed]
        found.append(
            assumption if len(roles) == len(duties) else Message("assumed.for_axes", roles=roles, about=assumption)
        )
    return tuple(found)
