"""Loads the gettext catalogues (.po files) of translations: ours, with a company's corrections laid over them.

A translation is looked up by its English text. A company's file may have been written for an earlier release, so its
entries are carried over to the current texts through the rewordings in `aliases.py`.
"""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from selector.errors import InputError
from selector.i18n import aliases
from selector.i18n.aliases import Alias, Forms, as_forms, placeholders

CATALOGUES = Path(__file__).with_name("translations")
CORRECTIONS_VARIABLE = "SELECTOR_TRANSLATIONS"
"""The environment variable that names the folder of a company's own .po files."""

# A blank line, a comment, or a string in straight quotes that may follow a keyword such as msgid.
_VALID_PO_LINE = re.compile(r'|#.*|(?:msg(?:id|id_plural|ctxt|str(?:\[\d\])?)\s*)?"(?:[^"\\]|\\.)*"')
_BYTES_SEARCHED_FOR_CHARSET = 2000


class _PoEntry(NamedTuple):
    """A translated entry of a gettext catalogue, with the line on which it begins."""

    english: Forms
    translation: Forms
    line: int


class _RankedTranslation(NamedTuple):
    """A company's translation for one English text, and the number of rewordings through which it reached that text."""

    rewordings: int
    english: str
    translation: Forms


class UnmatchedEntry(NamedTuple):
    """A company's entry that applies to no text in our catalogues. It may translate a text of the company's own."""

    path: Path
    line: int
    english: str
    successor: str | None
    """The current text that replaced `english` but lacks a value that the entry needs, or None if there is none."""
    is_current: bool
    is_retired: bool


class Translations(NamedTuple):
    """All the translations into one language."""

    forms: dict[str, Forms]
    """The translated forms of each text, by its English singular."""
    plural_index: Callable[[int], int]
    """The language's plural rule, which gives the index of the form for a count."""
    unmatched: list[UnmatchedEntry]

    def form_for_count(self, forms: Forms, count: int) -> str:
        """Choose the plural form that suits the count, or the last form if that one is missing."""
        return forms[min(self.plural_index(count), len(forms) - 1)]


@cache
def load_translations(language: str, corrections_folder: str | None) -> Translations:
    """Load our catalogue for a language and a company's corrections to it. Raises InputError if those are faulty."""
    if corrections_folder and not Path(corrections_folder).is_dir():
        raise InputError("is not a folder", field=CORRECTIONS_VARIABLE)
    forms = {entry.english[0]: entry.translation for entry in _builtin_entries(language)}
    unmatched: list[UnmatchedEntry] = []
    if corrections_folder and (path := Path(corrections_folder, f"{language}.po")).is_file():
        corrections, unmatched = _read_corrections(path)
        forms |= corrections
    return Translations(forms, _plural_rule(language), unmatched)


def _plural_rule(language: str) -> Callable[[int], int]:
    """Return the function that gives the index of a language's plural form for a count."""
    if language == "en":  # English is spared the import of Babel.
        return lambda count: int(count != 1)
    from gettext import c2py

    from babel.messages.plurals import get_plural

    return c2py(get_plural(language).plural_expr)


@cache
def _builtin_entries(language: str) -> list[_PoEntry]:
    """Return the entries of our own catalogue for a language. English has none."""
    return [] if language == "en" else list(_read_entries(CATALOGUES / f"{language}.po"))


@cache
def current_texts(language: str) -> dict[str, Forms]:
    """Return this release's English texts by their singular. Every catalogue lists them all, so English borrows one."""
    return {entry.english[0]: entry.english for entry in _builtin_entries("de" if language == "en" else language)}


def _read_corrections(path: Path) -> tuple[dict[str, Forms], list[UnmatchedEntry]]:
    """Return a company's translations by the current English texts, and the entries that apply to none of ours.

    If several entries reach the same text, the one that went through the fewest rewordings wins.
    """
    current = current_texts(path.stem)
    history = aliases.read_history(aliases.FOLDER)
    candidates: list[_RankedTranslation] = []
    unmatched = []
    for entry in _read_entries(path):
        english = entry.english[0]
        is_current = english in current
        if not is_current:  # It may be a text of the company's own rules, families or templates.
            candidates.append(_RankedTranslation(0, english, entry.translation))
        routes = _routes_to_current_texts(entry.english, current, history)
        applied = list(_carry_over(entry.translation, routes))
        candidates += applied
        if not applied:
            successor = next((alias.now[-1] for alias, _ in routes), None)
            is_retired = english in history.retired
            unmatched.append(UnmatchedEntry(path, entry.line, english, successor, is_current, is_retired))
    # The best candidates come last, and so overwrite the others.
    candidates.sort(key=lambda candidate: candidate.rewordings, reverse=True)
    return {candidate.english: candidate.translation for candidate in candidates}, unmatched


def _routes_to_current_texts(
    english: Forms, current: dict[str, Forms], history: aliases.RewordingHistory
) -> list[tuple[Alias, int]]:
    """Return an alias to each current text that this text is or has become, with the number of rewordings between."""
    routes = list(history.successors(english[0], current))
    if current_forms := current.get(english[0]):
        # If only the plural differs, that counts as a rewording, because it may have other placeholders.
        rewordings = 0 if current_forms == english else 1
        routes.append((Alias(english, current_forms, {}), rewordings))
    return routes


def _carry_over(translation: Forms, routes: list[tuple[Alias, int]]) -> Iterator[_RankedTranslation]:
    """Yield the translation as adapted to the current text at the end of each route, if it can be adapted."""
    for alias, rewordings in routes:
        adapted = alias.adapt(translation) if rewordings else translation
        if adapted:
            yield _RankedTranslation(rewordings, alias.now[0], adapted)


def _read_entries(path: Path) -> Iterator[_PoEntry]:
    """Yield the entries of a .po file that are fully translated and not fuzzy. Raises InputError if it is faulty."""
    from babel.messages.pofile import PoFileError, read_po

    is_ours = path.parent == CATALOGUES
    try:
        content = path.read_bytes()
        if is_ours:
            text = content.decode()
        else:
            text = _decode_po_file(content)
            _check_po_syntax(text, path)
        # The language is passed because an entry that is copied alone has no header to give the plural forms.
        entries = list(read_po(io.StringIO(text), path.stem, abort_invalid=True))
    except (OSError, ValueError, LookupError, PoFileError) as error:
        raise InputError(f"is not a gettext catalogue: {error}", source=str(path)) from None
    for entry in entries:
        english = as_forms(entry.id)
        translation = as_forms(entry.string or ())
        if english[0] and translation and all(translation) and not entry.fuzzy:
            if not is_ours and not _has_same_placeholders(english, translation):
                problem = "must have the same placeholders as its English text"
                raise InputError(problem, field=f"line {entry.lineno}", source=str(path))
            yield _PoEntry(english, translation, entry.lineno or 0)


def _decode_po_file(content: bytes) -> str:
    """Decode a .po file as an editor may have saved it: in UTF-16, in UTF-8, or in the charset that it declares."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        declared = re.search(rb"charset=([\w-]+)", content[:_BYTES_SEARCHED_FOR_CHARSET])
        return content.decode(declared[1].decode() if declared else "utf-8")


def _check_po_syntax(text: str, path: Path) -> None:
    """Raise InputError for the first malformed line of a .po file.

    Babel would not notice, because it takes a string's first and last characters for its quotes, whatever they are.
    """
    for number, line in enumerate(text.split("\n"), 1):
        if not _VALID_PO_LINE.fullmatch(line.strip()):
            problem = 'must be a keyword such as msgstr and a text in straight quotes; within it, write a quote as \\"'
            raise InputError(problem, field=f"line {number}", source=str(path))


def _has_same_placeholders(english: Forms, translation: Forms) -> bool:
    """Tell whether every translated form has the English placeholders. It may omit those that the singular omits."""
    try:
        allowed = placeholders(english[-1])
        required = placeholders(english[0]) & allowed
        return all(required <= placeholders(form) <= allowed for form in translation)
    except ValueError:
        return False
