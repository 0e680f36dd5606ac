"""Look-ups in words.toml, which lists the words that may appear in an application's values in the six languages.

The file has tables such as `unit`. An entry of a table, such as `metre`, lists all the words with that meaning.
"""

import re
import tomllib
from functools import cache
from pathlib import Path

from selector.i18n.text import key_form

_TABLES: dict[str, dict[str, str]] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_MAX_WORD_LENGTH = 40


def entry_words(table: str, entry: str) -> list[str]:
    """Return the words that one entry of words.toml lists, in all languages."""
    return [word.strip() for word in _TABLES[table][entry].split(",")]


def entry_pattern(table: str, entry: str) -> str:
    """Return a regular expression for any one word of an entry of words.toml, with or without a final full stop."""
    longest_first = sorted(entry_words(table, entry), key=len, reverse=True)
    alternatives = "|".join(map(re.escape, longest_first)).replace("'", "['’]")
    # The full stop must follow a letter, and is left alone if it could be a decimal point.
    return rf"(?:{alternatives})(?:(?<=\w)\.(?!\d))?"


def synonyms(table: str) -> dict[str, list[str]]:
    """Return the name of every entry in a table of words.toml, with the other words that mean the same."""
    return {entry: entry_words(table, entry) for entry in _TABLES[table]}


@cache
def entries_by_word(table: str) -> dict[str, str]:
    """Map every word in a table of words.toml, normalised by `key_form`, to the name of its entry."""
    return {key_form(word): entry for entry, words in synonyms(table).items() for word in (entry, *words)}


def means_any(value: object) -> bool:
    """Tell whether a value is a word for "any" in one of the languages."""
    return isinstance(value, str) and entries_by_word("open").get(key_form(value[:_MAX_WORD_LENGTH])) == "any"


def means_none(value: object) -> bool:
    """Tell whether a value is a word for "none" in one of the languages."""
    return isinstance(value, str) and entries_by_word("open").get(key_form(value[:_MAX_WORD_LENGTH])) == "none"
