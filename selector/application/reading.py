"""The way in for every application, wherever its keys come from: they are parsed, and then planned into a job."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar

from selector.application.catalogue_names import read_application
from selector.application.duty import plan_duty
from selector.application.job import Job, Statement, SystemStatement, full_key
from selector.application.keys import Application
from selector.application.model import Keys, normalise_keys
from selector.application.system import ROLES, SystemKeys, XKeys, ZKeys, misplaced_keys
from selector.application.system_planning import missing_keys, plan_system, read_cylinder
from selector.catalog.model.catalogue import Catalogue
from selector.errors import InputError, Problem
from selector.files.formats.toml_json import toml_text
from selector.i18n.messages import Message

K = TypeVar("K", bound=Keys)
Changes = dict[str, Any]
"""New values by key, such as `x.stroke`. None takes a key away."""


def read_job(given: Mapping[str, Any], catalogue: Catalogue) -> Job:
    """Read the keys of a single axis or of a system. Raise InputError with as many faults as can be told at once."""
    keys = apply_changes({}, given)
    is_system = "layout" in keys or not keys.keys().isdisjoint(ROLES)
    statement = _parse_system(keys, catalogue) if is_system else _parse_single_axis(keys, catalogue)
    interpretations = list(Application.choices_made(keys))
    for role in ROLES:
        interpretations += Application.choices_made(keys.get(role, {}), f"{role}.")
    return _plan_job(statement._replace(interpretations=tuple(interpretations)), catalogue)


def change_job(job: Job, changes: Mapping[str, Any]) -> Job:
    """Plan a job again with a few keys changed, without parsing the others again. Raise InputError if that fails.

    The changes must be the program's own: keys in their plain spelling, and each in a place where it may stand.
    """
    by_role: dict[str, Changes] = defaultdict(dict)
    for name, value in changes.items():
        role, _, key = name.rpartition(".")
        by_role[role][key] = value

    def changed(keys: K, role: str) -> K:
        return keys.with_changes({name: value for name, value in by_role[role].items() if name in keys.declared()})

    top, system, interpretations = job.statement
    if system:
        tables = {role: changed(table, role) for role, table in system.tables.items()}
        system = SystemStatement(changed(system.keys, ""), tables, changed(system.x, "x"), changed(system.z, "z"))
    return _plan_job(Statement(changed(top, ""), system, interpretations), job.catalogue)


def _plan_job(statement: Statement, catalogue: Catalogue) -> Job:
    """Fill in the defaults of parsed keys, and plan the cycle of each axis."""
    if statement.system:
        return plan_system(statement, catalogue)
    return Job(statement, catalogue, {"": plan_duty(statement.top, catalogue)})


def _parse_single_axis(keys: Mapping[str, Any], catalogue: Catalogue) -> Statement:
    """Parse a single axis's keys. Raise InputError for those that are wrong together with those that are missing."""
    missing = missing_keys(keys)
    try:
        application = read_application(keys, catalogue)
    except InputError as error:
        raise InputError([*error.problems, *missing]) from None
    if missing:
        raise InputError(missing)
    return Statement(application)


def _parse_system(keys: Mapping[str, Any], catalogue: Catalogue) -> Statement:
    """Parse a system's keys, and refuse any that stands at the top or in a table where it does not belong."""
    top = dict(keys)
    system = SystemKeys.read(_pop_keys(top, SystemKeys.declared()))
    implied_by_path: dict[str, Any] = {role: {} for role in system.layout if system.path}
    tables = _axis_tables(system.layout, implied_by_path | _pop_keys(top, ROLES))
    x = _read_table("x", XKeys.read, _pop_keys(tables["x"], XKeys.declared()))
    z = _read_table("z", ZKeys.read, _pop_keys(tables.get("z", {}), ZKeys.declared()))
    read = partial(read_application, catalogue=catalogue)
    z_load = _read_table("z", read, {key: tables.get("z", {}).get(key) for key in ("carries", "mass")})
    _refuse_misplaced(system.layout, {"": top, **tables}, has_cylinder=read_cylinder(z_load, catalogue) is not None)
    application = read(top)
    parsed_tables = {role: _read_table(role, read, table) for role, table in tables.items()}
    return Statement(application, SystemStatement(system, parsed_tables, x, z))


def _pop_keys(table: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Remove those of these keys that the table has, and return them with their values."""
    return {name: table.pop(name) for name in names if name in table}


def _read_table(role: str, read: Callable[[Mapping[str, Any]], K], table: Mapping[str, Any]) -> K:
    """Parse one axis's table, and put its role before the key in any error."""
    try:
        return read(table)
    except InputError as error:
        raise InputError(Problem(full_key(role, field), message) for field, message in error.problems) from None


def _axis_tables(layout: str, tables: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Return each axis's table with its keys in plain spelling. Raise InputError unless they match the layout."""
    for role in ROLES:
        if role in tables and role not in layout:
            raise InputError(Message("system.no_such_axis", layout=layout), field=role)
        if role in layout and role not in tables:
            raise InputError(Message("system.no_table", layout=layout, role=role), field=f"{role}.stroke")
        if role in tables and not isinstance(tables[role], Mapping):
            raise InputError(Message("keys.not_a_table"), field=role)
    return {role: normalise_keys(table) for role, table in tables.items()}


def _refuse_misplaced(layout: str, tables: Mapping[str, Mapping[str, Any]], *, has_cylinder: bool) -> None:
    """Raise InputError for every key that stands where its scope does not allow. The role "" is the top."""
    problems = [
        Problem(full_key(role, key), reason)
        for role, table in tables.items()
        for key, reason in misplaced_keys(layout, role, has_cylinder=has_cylinder).items()
        if key in table
    ]
    if problems:
        raise InputError(problems)


def apply_changes(keys: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Lay changes over unparsed keys. A name such as `x.stroke` reaches into a table, and None removes a key."""
    at_top = {name: value for name, value in changes.items() if str(name)[:2].lower() not in ("x.", "y.", "z.")}
    removed = normalise_keys({name: True for name, value in at_top.items() if value is None})
    result = {name: value for name, value in normalise_keys(keys).items() if name not in removed} | normalise_keys(
        at_top
    )
    for name, value in changes.items():
        if name not in at_top:
            role = name[0].lower()
            table = result.get(role, {})
            if not isinstance(table, Mapping):
                raise InputError(Message("keys.not_a_table"), field=role)
            result[role] = apply_changes(table, {name[2:].replace(".", "_"): value})
            if not result[role]:
                del result[role]
    return result


def flattened(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Return stated keys without nested tables, with an axis's keys named as in `x.stroke`."""
    flat = {name: value for name, value in keys.items() if name not in ROLES}
    return flat | {full_key(role, name): value for role in ROLES for name, value in keys.get(role, {}).items()}


def as_toml(job: Job) -> str:
    """Write an application file that gives this very job again."""
    return toml_text(job.stated(), {name: key.unit for name, key in Application.declared().items()})
