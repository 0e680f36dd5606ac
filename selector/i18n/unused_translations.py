"""Warns about the entries of a company's translations that apply to nothing."""

import dataclasses
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from selector.errors import warn
from selector.i18n.gettext_catalogues import UnmatchedEntry
from selector.i18n.languages import current_reader, unmatched_entries
from selector.i18n.messages import Message, wordings

if TYPE_CHECKING:
    from selector.rulebook.evaluation import Setup

_TEMPLATE_SUFFIXES = (".html", ".htm", ".css", ".svg", ".txt", ".j2", ".jinja")


def warn_about_unused_translations(
    setup: "Setup", templates: Path | None = None, languages: Iterable[str] = ()
) -> None:
    """Warn, once in a process, of each entry that translates no text of ours, of the setup or of the templates.

    Only the current reader's language is checked, unless `languages` names others.
    """
    entries = [entry for language in languages or [current_reader().language] for entry in unmatched_entries(language)]
    if not entries:
        return
    # The messages that stay in English are in no catalogue of ours, but a company may translate them.
    known_texts = set(_strings_in(wordings()))
    known_texts.update(_strings_in([setup.catalogue, setup.rules.with_families(setup.catalogue)]))
    known_texts.update(family.title for family in setup.catalogue.families.values())
    if folder := templates or os.environ.get("SELECTOR_TEMPLATES"):
        known_texts.update(_strings_in_templates(Path(folder)))
    for entry in entries:
        if entry.is_current or entry.english not in known_texts:
            _warn_once(entry)


@cache
def _warn_once(entry: UnmatchedEntry) -> None:
    """Log why a translation is not used. The cache keeps the same entry from being logged again."""
    if entry.successor:
        cause = Message("admin_translation.lost_value", successor=entry.successor)
    else:
        cause = Message("admin_translation.retired" if entry.is_retired else "admin_translation.unknown")
    warn(Message("admin_translation.unused", file=str(entry.path), line=entry.line, text=entry.english, about=cause))


def _strings_in(value: object) -> Iterator[str]:
    """Yield every string in nested records, so that no list of translatable fields has to be kept."""
    pending = [value]
    visited_ids = set()
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            yield item
        elif isinstance(item, Mapping):
            pending += [*item, *item.values()]
        elif isinstance(item, list | tuple | set | frozenset):
            pending += item
        elif dataclasses.is_dataclass(item) and id(item) not in visited_ids:  # Every axis refers to its family.
            visited_ids.add(id(item))
            pending += [getattr(item, field.name) for field in dataclasses.fields(item)]


def _strings_in_templates(folder: Path) -> Iterator[str]:
    """Yield the string literals of the templates. One that cannot be read gets its own warning when it is used."""
    from jinja2 import Environment, TemplateError, nodes

    for path in folder.rglob("*"):
        if path.suffix in _TEMPLATE_SUFFIXES:
            with suppress(OSError, UnicodeError, TemplateError):
                tree = Environment().parse(path.read_text(encoding="utf-8-sig"))
                yield from _strings_in([literal.value for literal in tree.find_all(nodes.Const)])
