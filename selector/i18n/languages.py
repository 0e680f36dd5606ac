"""Keeps track of who the output is for, and translates English texts into that reader's language.

The current reader is held in a context variable, so each request to the server has its own.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from selector.errors import InputError
from selector.i18n import aliases
from selector.i18n.aliases import placeholders
from selector.i18n.gettext_catalogues import (
    CORRECTIONS_VARIABLE,
    Translations,
    UnmatchedEntry,
    current_texts,
    load_translations,
)

LANGUAGES = {"en": "English", "de": "Deutsch", "es": "Español", "fr": "Français", "it": "Italiano", "ru": "Русский"}
UNITS = ("metric", "imperial")


class Reader(NamedTuple):
    """The person or program that output is written for. The default is a program, in English and metric units."""

    language: str = "en"
    units: str = "metric"
    is_person: bool = False
    """A flag for a human reader, who gets names in place of ids, and figures rounded to three digits."""


_DEFAULT_READER = Reader()
_CURRENT_READER = ContextVar("reader", default=_DEFAULT_READER)
_READERS_TRANSLATIONS: ContextVar[Translations | None] = ContextVar("translations", default=None)
current_reader = _CURRENT_READER.get
"""The function that returns the current `Reader`. It has no wrapper, because every message calls it several times."""


@contextmanager
def use_reader(
    language: str | None = None, units: str | None = None, *, is_person: bool | None = None
) -> Iterator[None]:
    """Set the language, units and kind of reader for output within the block. An argument of None changes nothing.

    A language may have a region, as in de-CH. Raises InputError for an unknown language or system of units.
    """
    outer = current_reader()
    language_code = (language or outer.language).replace("_", "-").partition("-")[0].strip().lower()
    inner = Reader(language_code, units or outer.units, outer.is_person if is_person is None else is_person)
    if inner.language not in LANGUAGES:
        raise InputError(f"must be one of {', '.join(LANGUAGES)}", field="language")
    if inner.units not in UNITS:
        raise InputError(f"must be one of {', '.join(UNITS)}", field="units")
    # Loading here reports a company's broken file before any work is done.
    translations = load_translations(inner.language, os.environ.get(CORRECTIONS_VARIABLE))
    reader_token = _CURRENT_READER.set(inner)
    translations_token = _READERS_TRANSLATIONS.set(translations)
    try:
        yield
    finally:
        _READERS_TRANSLATIONS.reset(translations_token)
        _CURRENT_READER.reset(reader_token)


def _current_translations() -> Translations:
    """Return the translations for the current reader. Within `use_reader`, that saves reading the environment."""
    return _READERS_TRANSLATIONS.get() or load_translations("en", os.environ.get(CORRECTIONS_VARIABLE))


def check_corrections() -> None:
    """Raise InputError if a company's translations into any language are faulty.

    A server calls this as it starts, so that it does not find a broken file only when a visitor needs it.
    """
    if corrections_folder := os.environ.get(CORRECTIONS_VARIABLE):
        for language in LANGUAGES:
            load_translations(language, corrections_folder)


def unmatched_entries(language: str) -> list[UnmatchedEntry]:
    """Return the entries of a company's translations into this language that apply to none of our texts."""
    return load_translations(language, os.environ.get(CORRECTIONS_VARIABLE)).unmatched


def current_equivalent(english: str) -> str:
    """Return the current wording of an earlier release's text, so that it can be translated.

    The text is returned unchanged if it needs no translation, has one, or has no successor that takes the same values.
    """
    language = current_reader().language
    if language == "en" or english in load_translations(language, os.environ.get(CORRECTIONS_VARIABLE)).forms:
        return english
    for alias, _ in aliases.read_history(aliases.FOLDER).successors(english, current_texts(language)):
        needed = {(name, style) for name, style in placeholders(alias.now[0]) if not name.startswith("@")}
        if len(alias.now) == 1 and not alias.renamed and needed <= placeholders(english):
            return alias.now[0]
    return english


def translated(english: str, count: object = None) -> str:
    """Translate a text for the current reader. One that no catalogue has, such as a company's own rule, stays as it is.

    `count` chooses among a company's plural forms for a text that no longer has a plural in English.
    """
    translations = _current_translations()
    forms = translations.forms.get(english, (english,))
    return translations.form_for_count(forms, count) if isinstance(count, int) else forms[0]


def translate_plural(singular: str, plural: str, count: int) -> str:
    """Translate a text that has an English singular and plural, in the form that suits the count."""
    translations = _current_translations()
    if forms := translations.forms.get(singular):
        return translations.form_for_count(forms, count)
    return singular if count == 1 else plural
