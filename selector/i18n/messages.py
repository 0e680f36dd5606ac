"""Messages, which can be worded again for another reader.

Python names one by its id, and its words are in the folder `english`. Those words are also the key to the gettext
catalogues in this folder, and to a company's own, so a text that is reworded needs an entry in the folder `aliases`.
"""

import datetime
import re
import string
import tomllib
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple, Self

from selector.i18n.languages import Reader, plural_form, reader, translated
from selector.i18n.text import day, figure, listed, money, percent, quoted
from selector.runtime.deadline import stop_if_overdue

KEY_LABELS: dict[str, str] = {}
"""Filled by the application's keys, which this layer cannot import."""

Wording = str | tuple[str, str]
"""With two forms, it goes by the value `count`."""


class Amount(NamedTuple):
    """A figure whose unit the wording cannot know beforehand."""

    value: float | None
    unit: str
    digits: int | None = None
    most: float | None = None
    """Beyond this, a person reads "over" and this figure."""


class Money(NamedTuple):
    amount: Decimal | None
    currency: str | None = None


class Message(str):
    """An id with values. As text it is worded for the reader at the time, by default a program that reads English."""

    id: str
    values: dict[str, Any]
    wording: Wording
    reader: Reader

    def __new__(cls, id: str, /, **values: Any) -> Self:
        return cls.of(id, wordings()[id], values)

    @classmethod
    def of(cls, id: str, wording: Wording, values: dict[str, Any]) -> Self:
        stop_if_overdue()
        shown = values | {"count": figure(values["count"])} if isinstance(wording, tuple) else values
        if isinstance(wording, str):
            form = translated(wording, values.get("count"))
        else:
            form = plural_form(*wording, values["count"])
        text = "".join(
            words
            if name is None
            else words + (key_name(name[1:]) if name[0] == "@" else worded(shown[name], style or ""))
            for words, name, style, _ in _pieces(form)
        )
        message = super().__new__(cls, text)
        message.id, message.values, message.wording, message.reader = id, values, wording, reader()
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message.of, (self.id, self.wording, self.values)

    def __str__(self) -> str:
        return self

    @property
    def keys_named(self) -> set[str]:
        """The keys of an application that it names."""
        if isinstance(about := self.values.get("about"), Message):
            return about.keys_named
        named = re.findall(r"\{@(?:[xyz]\.)?(\w+)", str(self.wording))
        return {*named, *self.values.get("keys", ())}

    @property
    def topic(self) -> str:
        """The id, or that of the message which this one only passes on, as `about`."""
        about = self.values.get("about")
        return about.topic if isinstance(about, Message) else self.id


def reworded(text: Any) -> Any:
    """A message for the present reader. Anything else is left as it is."""
    is_stale = isinstance(text, Message) and text.reader != reader()
    return Message.of(text.id, text.wording, text.values) if is_stale else text


def plain_data(value: Any) -> Any:
    """Of Python's own types alone, as JSON holds it, so that any serialiser takes it."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, float):
        return float(value)
    if isinstance(value, list | tuple):
        return [plain_data(each) for each in value]
    if isinstance(value, dict):
        return {plain_data(key): plain_data(each) for key, each in value.items()}
    return value


def joined(texts: Iterable[object], separator: str = ", ") -> str:
    return separator.join(str(reworded(each)) for each in texts)


def capitalised(text: str) -> str:
    text = str(reworded(text))
    return text[:1].upper() + text[1:]


@cache
def wordings() -> dict[str, Wording]:
    files = sorted(Path(__file__).with_name("english").glob("*.toml"))
    return {
        f"{group}.{name}": wording if isinstance(wording, str) else (wording["one"], wording["other"])
        for path in files
        for group, table in tomllib.loads(path.read_text(encoding="utf-8")).items()
        for name, wording in table.items()
    }


@lru_cache(maxsize=8192)
def _pieces(wording: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(string.Formatter().parse(wording))


def _named(group: str, id: str) -> str:
    """An id as a person reads it. An axis may stand before it, as in "X guide_life" or "x.stroke"."""
    if not reader().is_person or isinstance(id, Message):
        return str(reworded(id))
    axis, name = re.fullmatch(r"(?:([xyzXYZ])[ .])?(.*)", id, re.DOTALL).groups()  # type: ignore[union-attr]
    known = KEY_LABELS.get(name) if group == "key" else wordings().get(f"rule.{name}")
    title = translated(str(known)) if known else capitalised(name.replace("_", " ")) if group == "rule" else name
    return f"{axis.upper()} {title}" if axis else title


rule_name = partial(_named, "rule")
key_name = partial(_named, "key")


def _clause(sentence: str) -> str:
    text = translated(sentence).rstrip(".")
    return text if reader().language == "de" else text[:1].lower() + text[1:]


_LISTS: dict[str, Callable[[list[str]], str]] = {
    **{word: partial(listed, last=word) for word in ("and", "or", "to")},
    "commas": ", ".join,
    "semicolons": "; ".join,
    "spaces": " ".join,
}
_STYLES: dict[str, Callable[[Any], str]] = {
    "percent": percent,
    "quoted": quoted,
    "capitals": str.upper,
    "clause": _clause,
    "rule": rule_name,
    "key": key_name,
    "text": lambda value: translated(value) if type(value) is str else worded(value),
}


def worded(value: Any, style: str = "") -> str:
    """A value as a message shows it. The top of english/engine.toml lists the styles."""
    if style in _STYLES:
        return _STYLES[style](value)
    kind, _slash, of_each = style.partition("/")
    if kind in _LISTS:
        return _LISTS[kind]([worded(each, of_each) for each in value if each is not None])
    if isinstance(value, Amount):
        if reader().is_person and value.most and value.value and value.value > value.most:
            return Message("word.over", figure=figure(value.most, value.unit))
        return figure(value.value, value.unit, value.digits)
    if isinstance(value, Money):
        return money(*value)
    if isinstance(value, bool):
        return Message("word.yes" if value else "word.no")
    if isinstance(value, datetime.date):
        return day(value)
    return figure(value, style) if style or isinstance(value, float) else str(reworded(value))
