"""Look-ups in words.toml, the vocabulary of an application's values in the six languages."""

import re
import tomllib
from functools import cache
from pathlib import Path

from selector.i18n.text import key_form

_TABLES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def words(table: str, name: str) -> list[str]:
    return [word.strip() for word in _TABLES[table][name].split(",")]


def pattern(table: str, name: str) -> str:
    """Return a regular expression for any one of an entry's words, with or without a final full stop."""
    longest_first = sorted(words(table, name), key=len, reverse=True)
    alternatives = "|".join(map(re.escape, longest_first)).replace("'", "['’]")
    return rf"(?:{alternatives})(?:(?<=\w)\.(?!\d))?"


def synonyms(table: str) -> dict[str, list[str]]:
    """Return each choice in a table with the other words that mean it."""
    return {name: words(table, name) for name in _TABLES[table]}


@cache
def meanings(table: str) -> dict[str, str]:
    """Return the choice that each word in a table means, by the word's `key_form`."""
    return {key_form(word): name for name, others in synonyms(table).items() for word in (name, *others)}


def means_any(value: object) -> bool:
    return isinstance(value, str) and meanings("open").get(key_form(value[:40])) == "any"


def means_none(value: object) -> bool:
    return isinstance(value, str) and meanings("open").get(key_form(value[:40])) == "none"
