"""Who is reading: in which language and units, and whether a person or a program."""

import codecs
import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple

from selector.errors import InputError
from selector.i18n import aliases
from selector.i18n.aliases import Alias, Forms, as_forms, placeholders

LANGUAGES = {"en": "English", "de": "Deutsch", "es": "Español", "fr": "Français", "it": "Italiano", "ru": "Русский"}
UNITS = ("metric", "imperial")
CATALOGUES = Path(__file__).with_name("translations")
CORRECTIONS_VARIABLE = "SELECTOR_TRANSLATIONS"


class Reader(NamedTuple):
    language: str = "en"
    units: str = "metric"
    is_person: bool = False
    """A person gets names for ids, and three digits."""


_PROGRAM = Reader()
_READER = ContextVar("reader", default=_PROGRAM)
reader = _READER.get
_LINE_OF_A_CATALOGUE = re.compile(r'|#.*|(?:msg(?:id|id_plural|ctxt|str(?:\[\d\])?)\s*)?"(?:[^"\\]|\\.)*"')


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


class _Entry(NamedTuple):
    """A translated entry of a gettext catalogue."""

    english: Forms
    translation: Forms
    line: int


class UnmatchedEntry(NamedTuple):
    """A company's entry that applies to no text in our catalogues. It may translate a text of the company's own."""

    path: Path
    line: int
    english: str
    successor: str | None
    """Today's text, if there is one, which lacks a value that the entry needs."""
    is_current: bool
    is_retired: bool


class _Catalogue(NamedTuple):
    """The translations of one language, by their English singular, and its rule for choosing a plural form."""

    forms: dict[str, Forms]
    form_for: Callable[[int], int]
    unmatched: list[UnmatchedEntry]


@cache
def _catalogue(language: str, corrections: str | None) -> _Catalogue:
    """Load our catalogue, with a company's corrections laid over it."""
    if corrections and not Path(corrections).is_dir():
        raise InputError("is not a folder", field=CORRECTIONS_VARIABLE)
    forms = {entry.english[0]: entry.translation for entry in _builtin_entries(language)}
    unmatched: list[UnmatchedEntry] = []
    if corrections and (path := Path(corrections, f"{language}.po")).is_file():
        corrected, unmatched = _corrections_in(path)
        forms |= corrected
    if language == "en":
        return _Catalogue(forms, lambda count: int(count != 1), unmatched)
    from gettext import c2py

    from babel.messages.plurals import get_plural

    return _Catalogue(forms, c2py(get_plural(language).plural_expr), unmatched)


@cache
def _builtin_entries(language: str) -> list[_Entry]:
    return [] if language == "en" else list(_entries(CATALOGUES / f"{language}.po"))


@cache
def _current_texts(language: str) -> dict[str, Forms]:
    """Return today's English texts by their singular. Every catalogue lists them all, so English borrows one."""
    return {entry.english[0]: entry.english for entry in _builtin_entries("de" if language == "en" else language)}


def _corrections_in(path: Path) -> tuple[dict[str, Forms], list[UnmatchedEntry]]:
    """Key a company's translations by today's texts. Where several reach one text, the least reworded wins."""
    current, history = _current_texts(path.stem), aliases.read_history(aliases.FOLDER)
    candidates: list[tuple[int, str, Forms]] = []
    unmatched = []
    for entry in _entries(path):
        english = entry.english[0]
        routes = list(history.successors(english, current))
        if english not in current:
            candidates.append((0, english, entry.translation))  # for the company's own rules, families and templates
        elif entry.english == current[english]:
            routes.append((Alias(entry.english, entry.english, {}), 0))
        else:  # only the plural differs, and it may have other placeholders
            routes.append((Alias(entry.english, current[english], {}), 1))
        applied = [
            (distance, alias.now[0], translation)
            for alias, distance in routes
            if (translation := alias.adapt(entry.translation) if distance else entry.translation)
        ]
        candidates += applied
        if not applied:
            successor = routes[0][0].now[-1] if routes else None
            is_current, is_retired = english in current, english in history.retired
            unmatched.append(UnmatchedEntry(path, entry.line, english, successor, is_current, is_retired))
    candidates.sort(key=lambda candidate: candidate[0], reverse=True)
    return {english: translation for _, english, translation in candidates}, unmatched


def _entries(path: Path) -> Iterator[_Entry]:
    from babel.messages.pofile import PoFileError, read_po

    is_ours = path.parent == CATALOGUES
    try:
        content = path.read_bytes()
        # An entry that is copied alone has no header to say how many plural forms its language has.
        text = content.decode() if is_ours else _checked(content, path)
        entries = list(read_po(io.StringIO(text), path.stem, abort_invalid=True))
    except (OSError, ValueError, LookupError, PoFileError) as error:
        raise InputError(f"is not a gettext catalogue: {error}", source=str(path)) from None
    for entry in entries:
        english, forms = as_forms(entry.id), as_forms(entry.string or ())
        if english[0] and forms and all(forms) and not entry.fuzzy:
            if not is_ours and not _has_placeholders_of(english, forms):
                said = "must have the same placeholders as its English text"
                raise InputError(said, field=f"line {entry.lineno}", source=str(path))
            yield _Entry(english, forms, entry.lineno or 0)


def _checked(content: bytes, path: Path) -> str:
    """As an editor saved it. Babel takes a text's first and last letters for its quotes, whatever they are."""
    declared = re.search(rb"charset=([\w-]+)", content[:2000])
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode(declared[1].decode() if declared else "utf-8")
    for number, line in enumerate(text.split("\n"), 1):
        if not _LINE_OF_A_CATALOGUE.fullmatch(line.strip()):
            said = 'must be a keyword such as msgstr and a text in straight quotes; within it, write a quote as \\"'
            raise InputError(said, field=f"line {number}", source=str(path))
    return text


def _has_placeholders_of(english: Forms, forms: Forms) -> bool:
    """A form may leave out the count where the English singular does."""
    try:
        least, most = placeholders(english[0]) & placeholders(english[-1]), placeholders(english[-1])
        return all(least <= placeholders(each) <= most for each in forms)
    except ValueError:
        return False


def check_corrections() -> None:
    """Of every language, for a server, which must not find a broken file only when a visitor needs it."""
    corrections = os.environ.get(CORRECTIONS_VARIABLE)
    for language in LANGUAGES if corrections else ():
        _catalogue(language, corrections)


def unmatched_entries(language: str) -> list[UnmatchedEntry]:
    return _catalogue(language, os.environ.get(CORRECTIONS_VARIABLE)).unmatched


def current_equivalent(english: str) -> str:
    """Return today's text in place of an earlier one that has no translation, if it takes the same values."""
    language = reader().language
    if language == "en" or english in _catalogue(language, os.environ.get(CORRECTIONS_VARIABLE)).forms:
        return english
    for alias, _ in aliases.read_history(aliases.FOLDER).successors(english, _current_texts(language)):
        needed = {(name, style) for name, style in placeholders(alias.now[0]) if not name.startswith("@")}
        if len(alias.now) == 1 and not alias.renamed and needed <= placeholders(english):
            return alias.now[0]
    return english


def translated(english: str, count: object = None) -> str:
    """Translate a text. One that the catalogue lacks, such as a company's own rule, stays as it is.

    `count` chooses among a company's plural forms for a text that no longer has a plural in English.
    """
    catalogue = _catalogue(reader().language, os.environ.get(CORRECTIONS_VARIABLE))
    forms = catalogue.forms.get(english, (english,))
    return forms[min(catalogue.form_for(count), len(forms) - 1)] if isinstance(count, int) else forms[0]


def plural_form(one: str, other: str, count: int) -> str:
    catalogue = _catalogue(reader().language, os.environ.get(CORRECTIONS_VARIABLE))
    if forms := catalogue.forms.get(one):
        return forms[min(catalogue.form_for(count), len(forms) - 1)]
    return one if count == 1 else other
