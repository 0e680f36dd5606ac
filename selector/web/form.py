"""The application form, which is read from a page's query string and written back to one."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from urllib.parse import urlencode

from selector.application.keys import Application
from selector.application.model import Key
from selector.application.reading import flattened
from selector.application.system import LAYOUTS, SystemKeys, XKeys, misplaced_keys, role_keys
from selector.errors import Problem
from selector.files.formats.toml_json import read_document
from selector.i18n.messages import Message
from selector.i18n.text import printable
from selector.runtime.resources import resource_folder
from selector.web.form_fields import FieldGroup, FormField, field_text

_SELECTION_OPTIONS = ("rank", "strict", "prices")
_PAGE_PARAMETERS = ("choose", "compare", "submitted", "to", "page", "language", "units")
_NOT_APPLICATION_KEYS = (*_SELECTION_OPTIONS, *_PAGE_PARAMETERS)
_EXAMPLES = ("lift", "picker", "press-cycle", "xy-cantilever", "xyz-gantry", "pick-and-place")
_ONLY_IN_SYSTEMS = tuple(name for name, key in Application.axis_keys().items() if key.only_in_systems)
_IN_TOOLBAR = ("series", "size")
_MAX_CHOSEN_CODES = 40
_MAX_COMPARED_ROWS = 3


class ApplicationForm:
    """The state of the form: what the visitor has typed and chosen, the errors in it, and the fields to show."""

    def __init__(self, query: Iterable[tuple[str, str]]) -> None:
        """Sort a query's names and values into application keys, options and page state. Blank ones are dropped."""
        pairs = [(printable(name), value.strip()) for name, value in query if value.strip()]
        self.keys = {name: value for name, value in pairs if name not in _NOT_APPLICATION_KEYS}
        """The application's keys, with their values as typed."""
        self.options = {name: value for name, value in pairs if name in _SELECTION_OPTIONS}
        chosen_codes = [code for name, value in pairs if name == "choose" for code in value.split(",")]
        self.choose = chosen_codes[:_MAX_CHOSEN_CODES]
        """The order codes of the configuration that the visitor has chosen."""
        self.compare = [value for name, value in pairs if name == "compare"][:_MAX_COMPARED_ROWS]
        """The ids of the result rows that are ticked for comparison."""
        layout = self.keys.get("layout", "").lower()
        self.layout = layout if layout in LAYOUTS else ""
        """A system's layout, such as "xy", whose letters are the roles of its axes. It is empty for a single axis."""
        self._is_submitted = any(name == "submitted" for name, _ in pairs)
        self.errors: dict[str, str] = {}
        self.choices: dict[str, tuple[str, ...]] = {}
        """The values to offer for those keys, such as `series`, whose values come from the catalogue."""

    @property
    def is_complete(self) -> bool:
        """Tell whether the form has a load and a travel for every axis, which is enough to try a selection."""
        prefixes = [f"{role}." for role in self.layout] or [""]
        has_strokes = "path" in self.keys or all(
            self.keys.keys() & {f"{prefix}stroke", f"{prefix}moves"} for prefix in prefixes
        )
        return has_strokes and bool(self.keys.keys() & {"mass", "moves", "path"})

    def record_errors(self, problems: Iterable[Problem]) -> None:
        """Keep the first problem of each field. An empty field is no error until the form is complete or submitted."""
        for field, message in problems:
            if self.is_complete or self._is_submitted or field in (*self.keys, "price_file"):
                self.errors.setdefault(field, message)

    def field(self, name: str, key: Key | None = None) -> FormField:
        """Build the field for a name such as `mass` or `x.stroke`. A `key` replaces the name's usual declaration."""
        name_without_role = name.rpartition(".")[2]
        key = key or role_keys().get(name) or Application.declared()[name_without_role]
        if name == "x.orientation":
            key = replace(key, choices=("horizontal", "side"))
        if choices := self.choices.get(name_without_role):
            key = replace(key, choices=choices)
        return FormField(name, key, self.keys.get(name, ""), self.errors.get(name, ""))

    @property
    def first_fields(self) -> list[FormField]:
        """Return the main fields at the top of the form: mass, strokes, life, mounting, speed and the load's height."""
        strokes = [f"{role}.stroke" for role in self.layout] or ["stroke"]
        if "y" in self.layout:
            mounting = "x.support"
        elif self.layout:
            mounting = "x.orientation"
        else:
            mounting = "orientation"
        names = ("mass", *strokes, "life", mounting, "speed", "offset_z")
        return [self.field(name)._replace(is_first=True) for name in names]

    @property
    def groups(self) -> list[FieldGroup]:
        """Return the form's collapsible sections, without the main fields and the lists, which are shown elsewhere."""
        main_names = {field.name for field in self.first_fields}
        return [
            FieldGroup(title, [field for field in fields if field.name not in main_names and not field.key.is_list])
            for title, fields in self._fields_by_group().items()
        ]

    @property
    def lists(self) -> list[FormField]:
        """Return the fields that are edited as tables. An axis's own bodies and forces are left out if empty."""
        fields = (field for group in self._fields_by_group().values() for field in group if field.key.is_list)
        return [field for field in fields if field.value or "." not in field.name or field.name.endswith("moves")]

    def _fields_by_group(self) -> dict[str, list[FormField]]:
        """Return the fields of every section by its title: the general sections, then one for each axis of a system."""
        misplaced = misplaced_keys(self.layout, "") if self.layout else _ONLY_IN_SYSTEMS
        groups: dict[str, list[FormField]] = {}
        for name, key in Application.declared().items():
            # A misplaced key that has a value keeps its field, so that the visitor can clear it.
            is_shown = name not in misplaced or name in self.keys
            if is_shown and key.group != "Basics" and name not in _IN_TOOLBAR:
                groups.setdefault(Message(f"form.{key.group.lower()}_group"), []).append(self.field(name))
        if self.layout:
            motion = groups[Message("form.motion_group")]
            motion[:0] = [self.field(name, SystemKeys.declared()[name]) for name in ("path", "simultaneous")]
        for role in self.layout:
            groups[Message("form.axis_group", role=role)] = self._axis_fields(role)
        return groups

    def _axis_fields(self, role: str) -> list[FormField]:
        """Return the fields in the section of one axis of a system, beginning with those that only its role has."""
        left_out = {*misplaced_keys(self.layout, role), "stroke"}
        fields = [self.field(f"{role}.{name}") for name in Application.declared() if name not in left_out]
        if role == "z":
            cylinder_mass = Key(
                Message("form.cylinder_mass"), Application.declared()["mass"].read, Message("form.cylinder_mass_help")
            )
            position = [field.name for field in fields].index("z.carries") + 1
            fields.insert(position, self.field("z.mass", cylinder_mass))
        role_fields = [self.field(name) for name in role_keys() if name[0] == role]
        # X's own keys describe the bridge that Y forms, so they mean nothing without a Y.
        role_keys_apply = role == "z" or "y" in self.layout
        return [field for field in role_fields if role_keys_apply or field.value] + fields

    def query(self, changes: Mapping[str, object] | None = None, **parameters: str) -> str:
        """Return the form as a query string, with `changes` to its keys and more `parameters`. None removes a key."""
        keys = self.keys | {name: field_text(value) for name, value in (changes or {}).items()}
        values = keys | self.options | parameters
        return urlencode({name: value for name, value in values.items() if value}, safe=",/")

    def query_for_layout(self, layout: str) -> str:
        """Return the query string for another layout, with every typed value that still has a place there.

        An empty layout means a single axis. The keys of a single axis become those of X, and the other way round.
        """
        kept = {"layout": layout}
        for name, value in self.keys.items():
            new_name = _name_in_system(name, value, layout) if layout else _name_for_single_axis(name)
            if new_name is not None:
                kept[new_name] = value
        return urlencode({name: value for name, value in (kept | self.options).items() if value})


def _name_for_single_axis(name: str) -> str | None:
    """Return the name that a typed key has in a single axis's form, or None if it has no place there."""
    role, _, key = name.rpartition(".")
    has_place = role in ("", "x") and key in Application.declared() and key not in _ONLY_IN_SYSTEMS
    return key if has_place else None


def _name_in_system(name: str, value: str, layout: str) -> str | None:
    """Return the name that a typed key has in the form of a system of this layout, or None if it has no place there."""
    role, _, key = name.rpartition(".")
    if key == "layout" or (key in XKeys.declared() and "y" not in layout):
        return None
    # Horizontal is the default, and the only other orientation is on a wall, which XYZ does not have.
    if key == "orientation" and (value != "side" or layout == "xyz"):
        return None
    if not role and key in misplaced_keys(layout, ""):
        role = "x"
    # The empty role, which stands for the whole system, is in every layout.
    if role not in layout or key in misplaced_keys(layout, role):
        return None
    return f"{role}.{key}".lstrip(".")


@cache
def examples() -> dict[str, str]:
    """Return the query string that opens each bundled example, by the example's English name."""
    documents = (read_document(resource_folder("examples") / f"{name}.toml") for name in _EXAMPLES)
    return {document["name"]: ApplicationForm([]).query(flattened(document)) for document in documents}
