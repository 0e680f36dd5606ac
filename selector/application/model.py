"""What all groups of keys share: how a key is declared, read, refused and written back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import core_schema

from selector.application.units import Measure
from selector.application.values import Doubted
from selector.errors import InputError, Problem
from selector.files.numbers import unambiguous
from selector.text import key_form, printable, suggestion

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
}


@dataclass(frozen=True)
class Key:
    """One key, for files, flags, table columns, the web form and the API alike."""

    label: str
    read: Callable[[Any], Any]
    help: str
    group: str = ""
    default: str = ""
    choices: tuple[str, ...] = ()
    unit_of_text: str = ""

    @property
    def unit(self) -> str:
        measure = self.read.measure if isinstance(self.read, Doubted) else self.read
        return measure.kind.unit if isinstance(measure, Measure) else self.unit_of_text

    def plain(self, value: Any) -> Any:
        """The value as JSON or TOML holds it, such that reading it gives the same value."""
        if hasattr(value, "plain"):
            return value.plain()
        if isinstance(value, Keys):
            return value.stated()
        if isinstance(value, tuple):
            items = [self.plain(item) for item in value]
            return items[0] if len(items) == 1 and not isinstance(items[0], dict) else items
        if isinstance(self.read, Doubted) and self.read.doubts(value):
            return f"{unambiguous(value)} {self.unit}"
        return value

    def __get_pydantic_core_schema__(self, *_: object) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)


class Keys(BaseModel):
    """Values in the keys' own units. What the user did not state is None."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    @cache
    def declared(cls) -> dict[str, Key]:
        return {name: field.metadata[0] for name, field in cls.model_fields.items()}

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        """Raises InputError with every fault at once."""
        try:
            return cls.model_validate(tidy_keys(given))
        except ValidationError as error:
            faults = sorted(error.errors(include_url=False), key=lambda fault: fault["type"] == "missing")
            raise InputError(map(cls._problem, faults)) from None

    @classmethod
    def _problem(cls, fault: Mapping[str, Any]) -> Problem:
        name = str(fault["loc"][0])
        if fault["type"] == "extra_forbidden":
            synonyms = {word: key for word, key in _SYNONYMS.items() if key in cls.declared()}
            return Problem(name, f"unknown key{suggestion(name, cls.declared(), synonyms)}")
        if fault["type"] == "missing":
            return Problem(name, f"is missing: {cls.declared()[name].help}")
        return Problem(name, str(fault["ctx"]["error"]))

    def stated(self) -> dict[str, Any]:
        keys = self.declared()
        return {name: keys[name].plain(value) for name, value in self.__dict__.items() if value is not None}


def tidy_keys(given: Mapping[str, Any]) -> dict[str, Any]:
    """Keys in their plain spelling. An empty value counts as not stated."""
    if len(given) > _MAX_KEYS:
        raise InputError(f"has more than the limit of {_MAX_KEYS} keys")
    tidy: dict[str, Any] = {}
    for key, value in given.items():
        spelling = str(key)[:60]
        name = spelling if spelling.isidentifier() and spelling.islower() else key_form(spelling)
        if name in tidy:
            raise InputError("is given twice", field=name)
        if value is not None and not (isinstance(value, str) and not value.strip()):
            tidy[name or printable(spelling) or "''"] = value
    return tidy
