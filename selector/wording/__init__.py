"""Messages. The engine names one by its id and gives the values; its words are in english.toml."""

import string
import tomllib
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple, Self

from selector.text import figure, listed, money, percent, quoted


class Amount(NamedTuple):
    """A figure whose unit the wording cannot know beforehand."""

    value: float | None
    unit: str
    digits: int = 4


class Money(NamedTuple):
    amount: Decimal | None
    currency: str | None = None


class Message(str):
    """An id with values. As text it is the English wording, which is what programs have been promised."""

    id: str
    values: dict[str, Any]

    def __new__(cls, id: str, /, **values: Any) -> Self:
        wording = wordings()[id]
        if isinstance(wording, dict):
            wording = wording["one" if values["count"] == 1 else "other"]
        text = "".join(
            words if name is None else words + worded(values[name], style or "")
            for words, name, style, _ in _pieces(wording)
        )
        message = super().__new__(cls, text)
        message.id, message.values = id, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.id,), self.values

    @property
    def topic(self) -> str:
        """The id, or that of the message which this one only passes on, as `about`."""
        about = self.values.get("about")
        return about.topic if isinstance(about, Message) else self.id


@cache
def wordings() -> dict[str, str | dict[str, str]]:
    groups = tomllib.loads(Path(__file__).with_name("english.toml").read_text(encoding="utf-8"))
    return {f"{group}.{name}": wording for group, table in groups.items() for name, wording in table.items()}


@cache
def _pieces(wording: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(string.Formatter().parse(wording))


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
    "clause": lambda sentence: sentence[:1].lower() + sentence[1:].rstrip("."),
}


def worded(value: Any, style: str = "") -> str:
    """A value as a message shows it. The top of english.toml lists the styles."""
    if style in _STYLES:
        return _STYLES[style](value)
    if style in _LISTS:
        return _LISTS[style]([worded(each) for each in value if each is not None])
    if isinstance(value, Amount):
        return figure(*value)
    if isinstance(value, Money):
        return money(*value)
    if isinstance(value, bool):
        return Message("word.yes" if value else "word.no")
    return figure(value, style) if style or isinstance(value, float) else str(value)
