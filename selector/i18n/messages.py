"""Messages: strings that remember their id and values, so that they can be formatted again for another reader.

Code names a message by its id, and its English wording is in the folder `english`. That wording is also the key to the
gettext catalogues in `translations` and to a company's own, so a changed wording needs an entry in `earlier_texts`.
"""

import datetime
import re
import string
import tomllib
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from selector.i18n.languages import Reader, current_reader, translate_plural, translated
from selector.i18n.text import figure, format_day, join_words, money, percent, quoted
from selector.runtime.deadline import stop_if_overdue

KEY_LABELS: dict[str, str] = {}
"""The English label of each application key. The keys fill it in themselves, because this layer cannot import them."""

Wording = str | tuple[str, str]
"""An English format string, or a singular and a plural one between which the value `count` chooses."""

_KEY_PLACEHOLDER = re.compile(r"\{@(?:[xyz]\.)?(\w+)")
"""A pattern for a placeholder such as {@speed} or {@x.speed}, which stands for the name of a key."""
_ID_WITH_AXIS = re.compile(r"(?:([xyzXYZ])[ .])?(.*)", re.DOTALL)
"""A pattern that splits "X guide_life" or "x.stroke" into its axis, which is optional, and the rest."""


class Amount(NamedTuple):
    """A number that carries its own unit into a message, for a wording that cannot know the unit beforehand."""

    value: float | None
    unit: str
    digits: int | None = None
    """The number of significant digits to show, or None for the reader's usual number."""
    most: float | None = None
    """The limit above which a person is only told that the value is over it."""


class Money(NamedTuple):
    """An amount of money as a value in a message. An amount of None reads as "no price"."""

    amount: Decimal | None
    currency: str | None = None


class Message(str):
    """A string made from an id and values, in the language and units of the reader who is current at the time."""

    id: str
    values: dict[str, Any]
    wording: Wording
    reader: Reader

    def __new__(cls, id: str, /, **values: Any) -> Self:
        """Look up the wording with this id, translate it, and fill in the values."""
        return cls.from_wording(id, wordings()[id], values)

    @classmethod
    def from_wording(cls, id: str, wording: Wording, values: dict[str, Any]) -> Self:
        """Make a message from a given English wording, such as a template's own, instead of looking it up by its id."""
        stop_if_overdue()
        if isinstance(wording, str):
            text = _fill_placeholders(translated(wording, values.get("count")), values)
        else:
            count = values["count"]
            text = _fill_placeholders(translate_plural(*wording, count), values | {"count": figure(count)})
        message = super().__new__(cls, text)
        message.id = id
        message.values = values
        message.wording = wording
        message.reader = current_reader()
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle or copy the message as its id, wording and values, from which its text is formatted anew."""
        return Message.from_wording, (self.id, self.wording, self.values)

    def __str__(self) -> str:
        """Return the message itself, so that its id and values survive `str(error)` on an exception that holds it."""
        return self

    @property
    def keys_named(self) -> set[str]:
        """Return the application keys that the message mentions, or that the message which it wraps mentions."""
        if isinstance(wrapped := self.values.get("about"), Message):
            return wrapped.keys_named
        return {*_KEY_PLACEHOLDER.findall(str(self.wording)), *self.values.get("keys", ())}

    @property
    def topic(self) -> str:
        """Return the message's id or, if it only wraps another message in its value `about`, the innermost one's id."""
        wrapped = self.values.get("about")
        return wrapped.topic if isinstance(wrapped, Message) else self.id


@cache
def wordings() -> dict[str, Wording]:
    """Return the English wording of every message, by its id of the form "group.name"."""
    by_id: dict[str, Wording] = {}
    for path in sorted(Path(__file__).with_name("english").glob("*.toml")):
        for group, table in tomllib.loads(path.read_text(encoding="utf-8")).items():
            for name, wording in table.items():
                by_id[f"{group}.{name}"] = wording if isinstance(wording, str) else (wording["one"], wording["other"])
    return by_id


@lru_cache(maxsize=8192)
def _parse_format_string(format_string: str) -> list[tuple[str, str | None, str | None, str | None]]:
    """Split a format string into literal texts, each with the name, style and conversion of the next placeholder."""
    return list(string.Formatter().parse(format_string))


def _fill_placeholders(format_string: str, values: dict[str, Any]) -> str:
    """Replace each {name:style} with its formatted value, and each {@key} with the name of that application key."""
    pieces = []
    for literal, name, style, _ in _parse_format_string(format_string):
        pieces.append(literal)
        if name is not None:
            is_key = name[0] == "@"
            pieces.append(format_value(name[1:], style or "key") if is_key else format_value(values[name], style or ""))
    return "".join(pieces)


def for_current_reader(text: Any) -> Any:
    """Format a message again if it was made for another reader than the current one. Return anything else unchanged."""
    is_stale = isinstance(text, Message) and text.reader != current_reader()
    return Message.from_wording(text.id, text.wording, text.values) if is_stale else text


def plain_data(value: Any) -> Any:
    """Copy nested data with plain strings, floats, lists and dictionaries only, so that any serialiser accepts it."""
    if isinstance(value, str):
        return str.__str__(for_current_reader(value))  # str(value) would leave a Message as it is.
    if isinstance(value, float):
        return float(value)
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    if isinstance(value, dict):
        return {plain_data(key): plain_data(item) for key, item in value.items()}
    return value


def join_texts(texts: Iterable[object], separator: str = ", ") -> str:
    """Join texts with a separator, after formatting any messages among them for the current reader."""
    return separator.join(str(for_current_reader(text)) for text in texts)


def capitalised(text: str) -> str:
    """Return a text or message for the current reader, with its first letter in upper case and the rest unchanged."""
    text = str(for_current_reader(text))
    return text[:1].upper() + text[1:]


def _display_name(kind: Literal["key", "rule"], id: str, *, in_sentence: bool = False) -> str:
    """Return the translated name of a key or a rule for a person, and the id itself for a program.

    An axis may stand before the id, as in "X guide_life" or "x.stroke". With `in_sentence`, the name loses its
    first capital, except in German.
    """
    if not current_reader().is_person or isinstance(id, Message):
        return str(for_current_reader(id))
    axis, name = _ID_WITH_AXIS.fullmatch(id).groups()  # type: ignore[union-attr]
    english = KEY_LABELS.get(name) if kind == "key" else wordings().get(f"rule.{name}")
    if english:
        title = translated(str(english))
    elif kind == "rule":
        title = capitalised(name.replace("_", " "))
    else:
        title = name
    is_abbreviation = title[:2].isupper()
    if in_sentence and not is_abbreviation and current_reader().language != "de":
        title = title[:1].lower() + title[1:]
    return f"{axis.upper()} {title}" if axis else title


rule_name = partial(_display_name, "rule")
key_name = partial(_display_name, "key")


def _format_as_clause(sentence: str) -> str:
    """Translate a sentence to stand within another: without its full stop and, except in German, its first capital."""
    text = translated(sentence).rstrip(".")
    return text if current_reader().language == "de" else text[:1].lower() + text[1:]


def _format_as_text(value: object) -> str:
    """Translate a plain English string, and format any other value, including a message, in the default style."""
    return translated(value) if type(value) is str else format_value(value)


_LIST_STYLES: dict[str, Callable[[list[str]], str]] = {
    "and": partial(join_words, conjunction="and"),
    "or": partial(join_words, conjunction="or"),
    "to": partial(join_words, conjunction="to"),
    "commas": ", ".join,
    "semicolons": "; ".join,
    "spaces": " ".join,
}
_VALUE_STYLES: dict[str, Callable[[Any], str]] = {
    "percent": percent,
    "quoted": quoted,
    "capitals": str.upper,
    "clause": _format_as_clause,
    "rule": rule_name,
    "rule_in_text": partial(rule_name, in_sentence=True),
    "key": key_name,
    "typed": "`{}`".format,
    "text": _format_as_text,
}


def format_value(value: Any, style: str = "") -> str:
    """Format a value for the current reader, as the placeholder {value:style} in a message would.

    The style is a unit, or one of those listed at the top of english/engine.toml.
    """
    if style in _VALUE_STYLES:
        return _VALUE_STYLES[style](value)
    list_style, _, item_style = style.partition("/")
    if list_style in _LIST_STYLES:
        return _LIST_STYLES[list_style]([format_value(item, item_style) for item in value if item is not None])
    if isinstance(value, Amount):
        if current_reader().is_person and value.most and value.value and value.value > value.most:
            return Message("word.over", figure=figure(value.most, value.unit))
        return figure(value.value, value.unit, value.digits)
    if isinstance(value, Money):
        return money(*value)
    if isinstance(value, bool):
        return Message("word.yes" if value else "word.no")
    if isinstance(value, datetime.date):
        return format_day(value)
    if style or isinstance(value, float):
        return figure(value, unit=style)
    return str(for_current_reader(value))
