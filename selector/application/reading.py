"""The way in for every application, wherever its keys come from."""

from collections.abc import Mapping
from typing import Any

from selector.application.duty import Duty, read_duty
from selector.application.keys import Application
from selector.application.model import tidy_keys
from selector.application.system import ROLES, SystemDuty
from selector.application.system_reading import read_system
from selector.catalog.model.catalogue import Catalogue
from selector.errors import InputError
from selector.files.formats.toml_json import toml_text
from selector.i18n.messages import Message

Job = Duty | SystemDuty
"""What one selection is for: an axis, or a machine."""


def read_job(given: Mapping[str, Any], catalogue: Catalogue) -> Job:
    keys = merged({}, given)
    job = read_system(keys, catalogue) if "layout" in keys or keys.keys() & ROLES else read_duty(keys, catalogue)
    made = [*Application.choices_made(keys)]
    made += [each for role in ROLES if role in keys for each in Application.choices_made(keys[role], f"{role}.")]
    if isinstance(job, Duty) and job.application.motor_mass is not None:
        made.append(Message("assumed.motor_mass_unused"))
    return job._replace(assumptions=(*job.assumptions, *made))


def merged(keys: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The keys with changes laid over them. `x.stroke` reaches into an axis's table, and None removes a key."""
    result = tidy_keys(keys)
    plain = {name: value for name, value in changes.items() if str(name)[:2].lower() not in ("x.", "y.", "z.")}
    removed = tidy_keys({name: True for name, value in plain.items() if value is None})
    result = {name: value for name, value in result.items() if name not in removed} | tidy_keys(plain)
    for name, value in changes.items():
        if name not in plain:
            role, table = name[0].lower(), result.get(name[0].lower(), {})
            if not isinstance(table, Mapping):
                raise InputError(Message("keys.not_a_table"), field=role)
            result[role] = merged(table, {name[2:].replace(".", "_"): value})
            if not result[role]:
                del result[role]
    return result


def flattened(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Stated keys with each axis's table spelled `x.stroke`."""
    flat = {name: value for name, value in keys.items() if name not in ROLES}
    return flat | {f"{role}.{name}": value for role in ROLES for name, value in keys.get(role, {}).items()}


def as_toml(job: Job) -> str:
    """Text that gives this very job again."""
    return toml_text(job.stated(), {name: key.unit for name, key in Application.declared().items()})


def duties_of(job: Job) -> list[Duty]:
    return [job] if isinstance(job, Duty) else [job.duties[role] for role in job.sized_roles]
