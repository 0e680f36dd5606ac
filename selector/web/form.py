"""The application as the page's form holds it, and as its address does."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple, cast
from urllib.parse import urlencode

from selector.application.keys import Application
from selector.application.model import Entries, Key, normalise_keys
from selector.application.reading import flattened
from selector.application.system import LAYOUTS, SystemKeys, XKeys, misplaced_keys, role_keys
from selector.errors import InputError, Problem
from selector.files.formats.toml_json import read_document
from selector.files.numbers import format_unambiguously
from selector.i18n.languages import translated
from selector.i18n.messages import Message
from selector.i18n.text import localised, printable
from selector.runtime.resources import resource_folder

VIEW_OPTIONS = ("rank", "strict", "prices")
_NOT_KEYS = ("choose", "compare", "submitted", "to", "page", "language", "units")
_EXAMPLES = ("lift", "picker", "press-cycle", "xy-cantilever", "xyz-gantry", "pick-and-place")
_ONLY_IN_SYSTEMS = tuple(name for name, key in Application.axis_keys().items() if key.only_in_systems)
_IN_TOOLBAR = ("series", "size")
_MOST_USED_COLUMNS = ("distance", "x", "y", "z", "mass", "fx", "fy", "fz", "speed", "force", "dwell")
_SAMPLES = {"mass": "20", "stroke": "500"}


class Field(NamedTuple):
    name: str
    key: Key
    value: str
    error: str
    is_first: bool = False
    """Among the first fields, the axis is named too."""

    @property
    def label(self) -> str:
        role, _, name = self.name.rpartition(".")
        label = Message("form.load_height") if name == "offset_z" and self.is_first else translated(self.key.label)
        return f"{role.upper()} {label}" if role and (self.key.is_list or name == "stroke") else label

    @property
    def placeholder(self) -> str:
        if sample := _SAMPLES.get(self.name.rpartition(".")[2]):
            return "" if self.name == "z.mass" else Message("form.sample", number=sample)
        default = self.key.default
        return localised(default) if default.replace(".", "").isdecimal() else translated(default)

    @property
    def purpose(self) -> str:
        is_on_axis = "." in self.name and not self.name.endswith("moves")
        return (
            Message("form.on_axis_purpose") if is_on_axis else Message(f"form.{self.name.rpartition('.')[2]}_purpose")
        )

    @property
    def columns(self) -> dict[str, Key]:
        """Of a list, the most used first."""
        keys = cast(Entries, self.key.read).model.declared()
        return {name: keys[name] for name in (*_MOST_USED_COLUMNS, *keys) if name in keys}

    @property
    def rows(self) -> list[dict[str, str]] | None:
        """None for text that a table cannot hold whole."""
        try:
            tables = (
                [normalise_keys(each) for each in cast(Entries, self.key.read).tables(self.value)] if self.value else []
            )
        except (ValueError, InputError):
            return None
        if any(table.keys() - self.columns.keys() for table in tables):
            return None
        return [{name: as_typed(each).replace("\n", "; ") for name, each in table.items()} for table in tables]


class Group(NamedTuple):
    title: str
    fields: list[Field]

    @property
    def filled(self) -> int:
        return sum(bool(field.value) for field in self.fields)


class Form:
    def __init__(self, query: Iterable[tuple[str, str]]) -> None:
        pairs = [(printable(name), value.strip()) for name, value in query if value.strip()]
        self.keys = {name: value for name, value in pairs if name not in (*VIEW_OPTIONS, *_NOT_KEYS)}
        self.options = {name: value for name, value in pairs if name in VIEW_OPTIONS}
        self.choose = [code for name, value in pairs if name == "choose" for code in value.split(",")][:40]
        self.compare = [value for name, value in pairs if name == "compare"][:3]
        self.layout = layout if (layout := self.keys.get("layout", "").lower()) in LAYOUTS else ""
        self._is_submitted = any(name == "submitted" for name, _ in pairs)
        self.errors: dict[str, str] = {}
        self.choices: dict[str, tuple[str, ...]] = {}
        """For the keys whose values the catalogue decides."""

    @property
    def is_complete(self) -> bool:
        """Whether there is enough to try. Until then, what is missing is no mistake."""
        strokes = [f"{role}." for role in self.layout] or [""]
        has_strokes = "path" in self.keys or all(
            self.keys.keys() & {f"{prefix}stroke", f"{prefix}moves"} for prefix in strokes
        )
        return has_strokes and bool(self.keys.keys() & {"mass", "moves", "path"})

    def note(self, problems: Iterable[Problem]) -> None:
        for field, message in problems:
            if self.is_complete or self._is_submitted or field in (*self.keys, "price_file"):
                self.errors.setdefault(field, message)

    def field(self, name: str, key: Key | None = None) -> Field:
        key = key or role_keys().get(name) or Application.declared()[name.rpartition(".")[2]]
        if name == "x.orientation":
            key = replace(key, choices=("horizontal", "side"))
        if choices := self.choices.get(name.rpartition(".")[2]):
            key = replace(key, choices=choices)
        return Field(name, key, self.keys.get(name, ""), self.errors.get(name, ""))

    @property
    def first_fields(self) -> list[Field]:
        strokes = [f"{role}.stroke" for role in self.layout] or ["stroke"]
        posture = ["x.support"] if "y" in self.layout else ["x.orientation" if self.layout else "orientation"]
        return [
            self.field(name)._replace(is_first=True)
            for name in ("mass", *strokes, "life", *posture, "speed", "offset_z")
        ]

    def _all_groups(self) -> dict[str, list[Field]]:
        refused = misplaced_keys(self.layout, "") if self.layout else _ONLY_IN_SYSTEMS
        groups: dict[str, list[Field]] = {}
        for name, key in Application.declared().items():
            if key.group != "Basics" and name not in _IN_TOOLBAR and (name not in refused or name in self.keys):
                groups.setdefault(Message(f"form.{key.group.lower()}_group"), []).append(self.field(name))
        if self.layout:
            motion = groups[Message("form.motion_group")]
            motion[:0] = [self.field(name, SystemKeys.declared()[name]) for name in ("path", "simultaneous")]
        return groups | self._axis_groups()

    @property
    def groups(self) -> list[Group]:
        shown = {field.name for field in self.first_fields}
        return [
            Group(title, [each for each in fields if each.name not in shown and not each.key.is_list])
            for title, fields in self._all_groups().items()
        ]

    @property
    def lists(self) -> list[Field]:
        """Of an axis's own bodies and forces, only those that are in use."""
        fields = (field for group in self._all_groups().values() for field in group if field.key.is_list)
        return [each for each in fields if each.value or "." not in each.name or each.name.endswith("moves")]

    def _axis_groups(self) -> dict[str, list[Field]]:
        groups: dict[str, list[Field]] = {}
        for role in self.layout:
            refused = {*misplaced_keys(self.layout, role), "stroke"}
            fields = [self.field(f"{role}.{name}") for name in Application.declared() if name not in refused]
            if role == "z":
                own_mass = Key(
                    Message("form.cylinder_mass"),
                    Application.declared()["mass"].read,
                    Message("form.cylinder_mass_help"),
                )
                fields.insert([field.name for field in fields].index("z.carries") + 1, self.field("z.mass", own_mass))
            special = [self.field(name) for name in role_keys() if name[0] == role]
            has_use = role == "z" or "y" in self.layout
            groups[Message("form.axis_group", role=role)] = [each for each in special if has_use or each.value] + fields
        return groups

    def query(self, changes: Mapping[str, Any] | None = None, **more: str) -> str:
        """The address of this application, with changes."""
        keys = self.keys | {name: as_typed(value) for name, value in (changes or {}).items()}
        return urlencode({name: value for name, value in (keys | self.options | more).items() if value}, safe=",/")

    def query_for_layout(self, layout: str) -> str:
        """With all that was typed and still has a place. A lone axis and X stand for each other."""
        kept = {"layout": layout}
        for name, value in self.keys.items():
            role, _, key = name.rpartition(".")
            if not layout:
                if role in ("", "x") and key in Application.declared() and key not in _ONLY_IN_SYSTEMS:
                    kept[key] = value
            elif key != "layout" and (key not in XKeys.declared() or "y" in layout):
                role = "x" if not role and key in misplaced_keys(layout, "") else role
                is_possible = key != "orientation" or (value == "side" and layout != "xyz")
                if role in layout and key not in misplaced_keys(layout, role) and is_possible:
                    kept[f"{role}.{key}".lstrip(".")] = value
        return urlencode({name: value for name, value in (kept | self.options).items() if value})


def as_typed(value: Any) -> str:
    """A stated value as somebody would type it in a field."""
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    if isinstance(value, dict):
        return ", ".join(
            as_typed(each) if name == "distance" else f"{name} = {as_typed(each)}" for name, each in value.items()
        )
    if isinstance(value, list) and any(_needs_json(each) for each in value):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, list):
        separator = "\n" if isinstance(value[0], dict) else " to " if isinstance(value[0], float) else ", "
        return separator.join(map(as_typed, value))
    return format_unambiguously(value) if isinstance(value, float) else str(value)


def _needs_json(entry: object) -> bool:
    """Whether it has a list of its own, or a name that the plain form would cut."""
    values = entry.values() if isinstance(entry, dict) else ()
    return any(isinstance(each, list) or (isinstance(each, str) and re.search("[;=]|,\\D", each)) for each in values)


@cache
def examples() -> dict[str, str]:
    """Each example's name, with its address."""
    documents = (read_document(resource_folder("examples") / f"{name}.toml") for name in _EXAMPLES)
    return {document["name"]: Form([]).query(flattened(document)) for document in documents}
