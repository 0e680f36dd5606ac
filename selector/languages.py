"""Who is reading: in which language and units, and whether a person or a program."""

import codecs
import io
import os
import re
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

    is_ours = path.parent == CATALOGUES
    try:
        content = path.read_bytes()
        # An entry that is copied alone has no header to say how many plural forms its language has.
        text = content.decode() if is_ours else _checked(content, path)
        entries = list(read_po(io.StringIO(text), path.stem, abort_invalid=True))
    except (OSError, ValueError, LookupError, PoFileError) as error:
        raise InputError(f"is not a gettext catalogue: {error}", source=str(path)) from None
    for entry in entries:
        english, forms = ([each] if isinstance(each, str) else list(each or ()) for each in (entry.id, entry.string))
        if english[0] and forms and all(forms) and not entry.fuzzy:
            if not is_ours and not _has_placeholders_of(english, forms):
                said = "must have the same placeholders as its English text"
                raise InputError(said, field=f"line {entry.lineno}", source=str(path))
            yield english[0], tuple(forms)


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


def _has_placeholders_of(english: list[str], forms: list[str]) -> bool:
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


def translated(english: str) -> str:
    """Text that the catalogue lacks, such as a company's own rule, stays as it is."""
    return _catalogue(reader().language, os.environ.get(CORRECTIONS_VARIABLE)).forms.get(english, (english,))[0]


def plural_form(one: str, other: str, count: int) -> str:
    catalogue = _catalogue(reader().language, os.environ.get(CORRECTIONS_VARIABLE))
    if forms := catalogue.forms.get(one):
        return forms[min(catalogue.form_for(count), len(forms) - 1)]
    return one if count == 1 else other
