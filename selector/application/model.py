"""The base of all groups of keys: how a key is declared, read, refused and written back."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import core_schema

from selector.application.parsing.interpretations import interpretation_notes
from selector.application.parsing.quantity_parser import QuantityParser
from selector.application.parsing.values import PlausibleRangeParser
from selector.application.parsing.words import means_any, means_none
from selector.errors import InputError, Problem
from selector.files.formats.toml_json import parse_json
from selector.files.numbers import format_unambiguously
from selector.i18n.languages import translated
from selector.i18n.messages import KEY_LABELS, Message
from selector.i18n.spelling import close_matches, suggestion
from selector.i18n.text import join_words, key_form, printable, quoted

_MAX_KEYS = 200
_SYNONYMS = {
    "payload": "mass",
    "weight": "mass",
    "load": "mass",
    "travel": "stroke",
    "velocity": "speed",
    "lifetime": "life",
    "service_life": "life",
    "pitch": "lead",
    "project": "name",
    "thrust": "force",
    "process_force": "force",
    "spring": "forces",
    "tooling": "bodies",
    "friction_coefficient": "friction",
    "slope": "incline",
    "inclination": "incline",
    "acceleration_time": "ramp_time",
    "emergency_stop": "emergency_deceleration",
    "manufacturer": "maker",
    "overtravel": "stroke_reserve",
    "gear_ratio": "reduction",
    "counterbalance": "counterweight",
}
# Words of the trade that are none of our keys, with the keys that serve their purpose.
_RELATED_KEYS = dict.fromkeys(("service_factor", "safety", "margin"), ("safety_factor", "min_margin"))


@dataclass(frozen=True)
class Key:
    """The declaration of one key, for files, flags, table columns, the web form and the API alike."""

    label: str
    read: Callable[[Any], Any]
    """Parses a value as a user gives it, and raises ValueError with a message if it cannot."""
    help: str
    group: str = ""
    """The heading that it stands under in the form and in `--help`."""
    default: str = ""
    """The default in words, for the form and `--help`. The default itself is applied where the key is used."""
    choices: tuple[str, ...] = ()
    unit_of_text: str = ""
    """The unit of a bare number, for a key whose parser is no `QuantityParser`."""

    @property
    def measure(self) -> QuantityParser | None:
        """The parser with its unit and range, if the key is one number."""
        measure = self.read.parser if isinstance(self.read, PlausibleRangeParser) else self.read
        return measure if isinstance(measure, QuantityParser) else None

    @property
    def unit(self) -> str:
        return self.measure.kind.unit if self.measure else self.unit_of_text

    @property
    def is_list(self) -> bool:
        return isinstance(self.read, Entries)

    def parse(self, value: object) -> Any:
        """Read a value. A default that is printed in words, such as `estimated`, leaves the key unstated."""
        try:
            return self.read(value)
        except ValueError:
            if self.is_default(value):
                return None
            raise

    def is_default(self, value: object) -> bool:
        """Tell whether a value is the key's default as printed, in English or the reader's language."""
        if not isinstance(value, str) or self.default in ("", "required"):
            return False
        if self.default in ("any", "none"):
            return means_any(value) if self.default == "any" else means_none(value)
        typed = " ".join(value.replace("’", "'").casefold().split())
        return typed in (self.default.casefold(), translated(self.default).casefold())

    def plain(self, value: Any) -> Any:
        """Convert a parsed value to what JSON or TOML can hold, such that reading that gives the same value."""
        if hasattr(value, "plain"):
            return value.plain()
        if isinstance(value, Keys):
            return value.stated()
        if isinstance(value, tuple):
            items = [self.plain(item) for item in value]
            return items[0] if len(items) == 1 and not isinstance(items[0], dict) else items
        if isinstance(self.read, PlausibleRangeParser) and self.read.is_implausible(value):
            return f"{format_unambiguously(value)} {self.unit}"
        return value

    def __get_pydantic_core_schema__(self, *_: object) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)


class Keys(BaseModel):
    """A group of keys with their parsed values, in the keys' own units. What the user did not state is None."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        for name, key in cls.declared().items():
            # An application's own label goes over that of a list's entry.
            if cls.__name__ == "Application" or name not in KEY_LABELS:
                KEY_LABELS[name] = key.label

    @classmethod
    @cache
    def declared(cls) -> dict[str, Key]:
        """Return the declaration of each key by its name."""
        return {name: field.metadata[0] for name, field in cls.model_fields.items()}

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        """Parse keys as a user gives them. Raise InputError with every fault at once."""
        try:
            return cls.model_validate(normalise_keys(given))
        except ValidationError as error:
            faults = sorted(error.errors(include_url=False), key=lambda fault: fault["type"] == "missing")
            raise InputError(map(cls._problem, faults)) from None

    @classmethod
    def _problem(cls, fault: Mapping[str, Any]) -> Problem:
        """Convert one of Pydantic's errors to ours, with a suggestion for a key that is unknown."""
        name = str(fault["loc"][0])
        if fault["type"] == "extra_forbidden":
            synonyms = {word: key for word, key in _SYNONYMS.items() if key in cls.declared()}
            hint = suggestion(name, cls.declared(), synonyms) or cls.explain_similar_keys(name)
            return Problem(name, Message("keys.unknown", hint=hint))
        if fault["type"] == "missing":
            return Problem(name, Message("keys.missing", help=cls.declared()[name].help))
        return Problem(name, str(fault["ctx"]["error"]))

    @classmethod
    def explain_similar_keys(cls, name: str) -> str:
        """Say what the keys that resemble this unknown name mean, so that nobody takes one for what it is not."""
        keys = cls.declared()
        near = dict.fromkeys((*_RELATED_KEYS.get(name, ()), *close_matches(name, keys, count=2)))
        meanings = [Message("refusal.key_means", key=key, help=keys[key].help) for key in near if key in keys]
        return Message("refusal.keys_near", keys=meanings) if meanings else ""

    @classmethod
    def choices_made(cls, given: Mapping[str, Any], prefix: str = "") -> Iterator[Message]:
        """Say how values with more than one possible reading were taken. The keys must have been read already."""
        for name, value in normalise_keys(given).items():
            key = cls.declared().get(name)
            if key is None or key.is_default(value):
                continue
            if isinstance(key.read, Entries):
                for number, table in enumerate(key.read.tables(value), 1):
                    yield from key.read.model.choices_made(table, f"{prefix}{name}.{number}.")
            elif key.measure or key.unit or name == "reduction":
                yield from interpretation_notes(prefix + name, value, key.read, key.unit)

    def stated_values(self) -> dict[str, Any]:
        """Return the parsed value of each key that was stated."""
        return {name: value for name, value in self.__dict__.items() if value is not None}

    def stated(self) -> dict[str, Any]:
        """Return each key that was stated with its value as JSON or TOML holds it."""
        keys = self.declared()
        return {name: keys[name].plain(value) for name, value in self.stated_values().items()}

    def with_changes(self, changes: Mapping[str, Any]) -> Self:
        """Return a copy with some keys given anew, or taken away by None. Only those are parsed."""
        keys = self.declared()
        parsed = {}
        for name, value in changes.items():
            try:
                parsed[name] = None if value is None else keys[name].parse(value)
            except ValueError as error:
                raise InputError(error.args[0], field=name) from None
        return self.model_copy(update=parsed) if parsed else self


class Entries(NamedTuple):
    """A parser for a list of groups of keys: tables, JSON, or text such as `300 mm, mass = 5 kg; -300 mm`."""

    model: type[Keys]
    noun: str
    """The word for one entry in a message."""
    most: int
    bare: str = ""
    """The key that a value without one is for."""
    one_of: tuple[str, ...] = ()
    """Keys of which each entry must state at least one."""

    def __call__(self, value: object) -> tuple[Keys, ...] | None:
        entries = []
        for number, given in enumerate(self.tables(value), 1):
            try:
                entries.append(self.model.read(given))
            except InputError as error:
                raise ValueError(
                    Message("keys.in_entry", noun=self.noun, number=number, problems=error.problems)
                ) from None
            if self.one_of and all(getattr(entries[-1], key) is None for key in self.one_of):
                raise ValueError(
                    Message("keys.entry_needs", noun=self.noun, number=number, one_of=join_words(self.one_of, "or"))
                )
        return tuple(entries) or None

    def tables(self, value: object) -> list[Mapping[str, Any]]:
        """Split a list in any of its forms into one mapping for each entry, whose values are not parsed yet."""
        if isinstance(value, str):
            value = parse_json(value) if value.lstrip().startswith(("[", "{")) else self._from_text(value)
        value = [value] if isinstance(value, Mapping) else value
        least = 1 if self.bare == "distance" else 0
        if not isinstance(value, list | tuple) or not least <= len(value) <= self.most:
            raise ValueError(Message("keys.not_a_list", least=least, most=self.most))
        return [entry if isinstance(entry, Mapping) else {self.bare or self.one_of[0][0]: entry} for entry in value]

    def _from_text(self, text: str) -> list[dict[str, str]]:
        """Split text into entries at semicolons and line breaks, and each into `key = value` pairs at commas."""
        tables = []
        for line in filter(str.strip, re.split(r"[;\n]", text, maxsplit=2 * self.most)):
            parts = [part.rpartition("=") for part in re.split(r",(?=\s{0,9}[A-Za-z])", line)]
            if not self.bare and not all(key.strip() for key, _, _ in parts):
                raise ValueError(Message("keys.value_without_key", line=quoted(line), one_of=self.one_of[0]))
            tables.append({key.strip() or self.bare: value.strip() for key, _, value in parts})
            if len(tables[-1]) < len(parts):
                raise ValueError(Message("keys.repeated_in_entry", line=quoted(line)))
        return tables


def normalise_keys(given: Mapping[str, Any]) -> dict[str, Any]:
    """Spell the keys in lower case with underscores, and leave out empty values. Refuse a key that is repeated."""
    if len(given) > _MAX_KEYS:
        raise InputError(Message("keys.too_many", max_keys=_MAX_KEYS))
    normalised: dict[str, Any] = {}
    for key, value in given.items():
        spelling = str(key)[:60]
        name = spelling if spelling.isidentifier() and spelling.islower() else key_form(spelling)
        if name in normalised:
            raise InputError(Message("keys.repeated"), field=name)
        if value is not None and not (isinstance(value, str) and not value.strip()):
            normalised[name or printable(spelling) or "''"] = value
    return normalised
