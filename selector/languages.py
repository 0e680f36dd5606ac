"""Who is reading: in which language and units, and whether a person or a program."""

import os
import string
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple

from selector.errors import InputError

LANGUAGES = {"en": "English", "de": "Deutsch", "es": "Español", "fr": "Français", "it": "Italiano", "ru": "Русский"}
UNITS = ("metric", "imperial")
CATALOGUES = Path(__file__).with_name("wording")
CORRECTIONS_VARIABLE = "SELECTOR_TRANSLATIONS"


class Reader(NamedTuple):
    language: str = "en"
    units: str = "metric"
    is_person: bool = False
    """A person gets names for ids, and three digits."""


_PROGRAM = Reader()
_READER = ContextVar("reader", default=_PROGRAM)
reader = _READER.get


@contextmanager
def reading(language: str | None = None, units: str | None = None, *, is_person: bool | None = None) -> Iterator[None]:
    """What is left out stays as it is."""
    now = reader()
    code = (language or now.language).replace("_", "-").partition("-")[0].strip().lower()
    for field, given, known in (("language", code, LANGUAGES), ("units", units or now.units, UNITS)):
        if given not in known:
            raise InputError(f"must be one of {', '.join(known)}", field=field)
    _catalogue(code, os.environ.get(CORRECTIONS_VARIABLE))  # a company's broken file is reported now
    token = _READER.set(Reader(code, units or now.units, now.is_person if is_person is None else is_person))
    try:
        yield
    finally:
        _READER.reset(token)


class _Catalogue(NamedTuple):
    forms: dict[str, tuple[str, ...]]
    form_for: Callable[[int], int]


def placeholders(wording: str) -> set[tuple[str, str | None]]:
    """Raises ValueError for a stray brace."""
    return {(name, style) for _, name, style, _ in string.Formatter().parse(wording) if name is not None}


@cache
def _catalogue(language: str, corrections: str | None) -> _Catalogue:
    """Ours, with a company's corrections laid over it."""
    if corrections and not Path(corrections).is_dir():
        raise InputError("is not a folder", field=CORRECTIONS_VARIABLE)
    paths = [folder / f"{language}.po" for folder in (CATALOGUES, *map(Path, filter(None, [corrections])))]
    forms = {english: each for path in paths if path.is_file() for english, each in _entries(path)}
    if language == "en":
        return _Catalogue(forms, lambda count: int(count != 1))
    from gettext import c2py

    from babel.messages.plurals import get_plural

    return _Catalogue(forms, c2py(get_plural(language).plural_expr))


def _entries(path: Path) -> Iterator[tuple[str, tuple[str, ...]]]:
    from babel.messages.pofile import PoFileError, read_po

    try:
        with path.open("rb") as file:
            entries = list(read_po(file, abort_invalid=True))
    except (OSError, ValueError, LookupError, PoFileError) as error:
        raise InputError(f"is not a gettext catalogue: {error}", source=str(path)) from None
    for entry in entries:
        english, forms = ([each] if isinstance(each, str) else list(each or ()) for each in (entry.id, entry.string))
        if english[0] and forms and all(forms) and not entry.fuzzy:
            if path.parent != CATALOGUES and not _has_placeholders_of(english[-1], forms):
                said = "must have the same placeholders as its English text"
                raise InputError(said, field=f"line {entry.lineno}", source=str(path))
            yield english[0], tuple(forms)


def _has_placeholders_of(english: str, forms: list[str]) -> bool:
    try:
        return all(placeholders(each) == placeholders(english) for each in forms)
    except ValueError:
        return False


def translated(english: str) -> str:
    """Text that the catalogue lacks, such as a company's own rule, stays as it is."""
    return _catalogue(reader().language, os.environ.get(CORRECTIONS_VARIABLE)).forms.get(english, (english,))[0]


def plural_form(one: str, other: str, count: int) -> str:
    catalogue = _catalogue(reader().language, os.environ.get(CORRECTIONS_VARIABLE))
    if forms := catalogue.forms.get(one):
        return forms[min(catalogue.form_for(count), len(forms) - 1)]
    return one if count == 1 else other
