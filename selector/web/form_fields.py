"""The fields of the application form, and the text that a value has in a field."""

import json
import re
from typing import NamedTuple, cast

from selector.application.model import Entries, Key, normalise_keys
from selector.errors import InputError
from selector.files.numbers import format_unambiguously
from selector.i18n.languages import translated
from selector.i18n.messages import Message
from selector.i18n.text import localised

_MOST_USED_COLUMNS = ("distance", "x", "y", "z", "mass", "fx", "fy", "fz", "speed", "force", "dwell")
_SAMPLE_VALUES = {"mass": "20", "stroke": "500"}
# The separators of a list that is typed as plain text. A comma before a digit is a decimal comma, and no separator.
_LIST_SEPARATOR = re.compile(r"[;=]|,\D")


class FormField(NamedTuple):
    """One input of the form: an application key, the text that was typed for it, and any error in that text."""

    name: str
    """The key's name, after its axis's role if it has one: `mass` or `x.stroke`."""
    key: Key
    value: str
    error: str
    is_first: bool = False
    """A flag for the main fields, which stand at the top of the form and outside any group."""

    @property
    def label(self) -> str:
        """Return the translated label. A stroke or a list stands outside its axis's group, so it names the axis too."""
        role, _, name = self.name.rpartition(".")
        label = Message("form.load_height") if name == "offset_z" and self.is_first else translated(self.key.label)
        return f"{role.upper()} {label}" if role and (self.key.is_list or name == "stroke") else label

    @property
    def placeholder(self) -> str:
        """Return the text that the empty field shows: a sample value for a required key, and otherwise the default."""
        if sample := _SAMPLE_VALUES.get(self.name.rpartition(".")[2]):
            return "" if self.name == "z.mass" else Message("form.sample", number=sample)
        default = self.key.default
        is_number = default.replace(".", "").isdecimal()
        return localised(default) if is_number else translated(default)

    @property
    def purpose(self) -> str:
        """Return the help text that says what a list field, such as the moves or the forces, is for."""
        role, _, name = self.name.rpartition(".")
        if role and name != "moves":
            return Message("form.on_axis_purpose")
        return Message(f"form.{name}_purpose")

    @property
    def columns(self) -> dict[str, Key]:
        """Return the keys that a list field's entries can have, by name, as table columns with the most used first."""
        keys = cast(Entries, self.key.read).model.declared()
        return {name: keys[name] for name in (*_MOST_USED_COLUMNS, *keys) if name in keys}

    @property
    def rows(self) -> list[dict[str, str]] | None:
        """Split a list field's text into table rows of cells by column. Return None if a table cannot hold it all."""
        if not self.value:
            return []
        try:
            entries = [normalise_keys(entry) for entry in cast(Entries, self.key.read).tables(self.value)]
        except (ValueError, InputError):
            return None
        if any(entry.keys() - self.columns.keys() for entry in entries):
            return None
        return [{name: field_text(value).replace("\n", "; ") for name, value in entry.items()} for entry in entries]


class FieldGroup(NamedTuple):
    """A collapsible section of the form."""

    title: str
    fields: list[FormField]

    @property
    def filled(self) -> int:
        """Count the group's fields that have a value."""
        return sum(bool(field.value) for field in self.fields)


def field_text(value: object) -> str:
    """Format the value of an application key as somebody would type it in a field. None gives an empty text."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return format_unambiguously(value)
    if isinstance(value, dict):
        # A move's distance is typed without its name.
        return ", ".join(
            field_text(member) if name == "distance" else f"{name} = {field_text(member)}"
            for name, member in value.items()
        )
    if isinstance(value, list):
        return _list_text(value)
    return str(value)


def _list_text(entries: list[object]) -> str:
    """Format a list for a field: tables one to a line, numbers as a range, and words with commas, or else as JSON."""
    if any(map(_needs_json, entries)):
        return json.dumps(entries, ensure_ascii=False)
    if isinstance(entries[0], dict):
        separator = "\n"
    elif isinstance(entries[0], float):
        separator = " to "
    else:
        separator = ", "
    return separator.join(map(field_text, entries))


def _needs_json(entry: object) -> bool:
    """Tell whether a list's entry cannot be typed as plain text, as it holds a list or a text with a separator."""
    values = entry.values() if isinstance(entry, dict) else ()
    return any(
        isinstance(value, list) or (isinstance(value, str) and _LIST_SEPARATOR.search(value)) for value in values
    )
