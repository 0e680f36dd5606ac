"""Warns about the entries of a company's translations that apply to nothing."""

import dataclasses
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from selector.errors import warn
from selector.i18n.languages import UnmatchedEntry, reader, unmatched_entries
from selector.i18n.messages import Message, wordings

if TYPE_CHECKING:
    from selector.rulebook.evaluation import Setup


def warn_about_unused_translations(
    setup: "Setup", templates: Path | None = None, languages: Iterable[str] = ()
) -> None:
    """Name each entry, once in a process, that translates no text of ours, of the setup or of the templates.

    Only the present reader's language is checked, unless `languages` names others.
    """
    entries = [entry for language in languages or [reader().language] for entry in unmatched_entries(language)]
    if not entries:
        return
    # The messages that stay in English are in no catalogue of ours, but a company may translate them.
    known = set(_strings_in(wordings()))
    known.update(_strings_in([setup.catalogue, setup.rules.with_families(setup.catalogue)]))
    known.update(family.title for family in setup.catalogue.families.values())
    if folder := templates or os.environ.get("SELECTOR_TEMPLATES"):
        known.update(_strings_in_templates(Path(folder)))
    for entry in entries:
        if entry.is_current or entry.english not in known:
            _warn_once(entry)


@cache
def _warn_once(entry: UnmatchedEntry) -> None:
    if entry.successor:
        cause = Message("admin_translation.lost_value", successor=entry.successor)
    else:
        cause = Message("admin_translation.retired" if entry.is_retired else "admin_translation.unknown")
    warn(Message("admin_translation.unused", file=str(entry.path), line=entry.line, text=entry.english, about=cause))


def _strings_in(value: object) -> Iterator[str]:
    """Yield every string in nested records, so that no list of translatable fields has to be kept."""
    pending, visited = [value], set()
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            yield item
        elif isinstance(item, Mapping):
            pending += [*item, *item.values()]
        elif isinstance(item, list | tuple | set | frozenset):
            pending += item
        elif dataclasses.is_dataclass(item) and id(item) not in visited:  # every axis refers to its family
            visited.add(id(item))
            pending += [getattr(item, field.name) for field in dataclasses.fields(item)]


def _strings_in_templates(folder: Path) -> Iterator[str]:
    """Yield the string literals of the templates. One that cannot be read gets its own warning when it is used."""
    from jinja2 import Environment, TemplateError, nodes

    for path in folder.rglob("*"):
        if path.suffix in (".html", ".htm", ".css", ".svg", ".txt", ".j2", ".jinja"):
            with suppress(OSError, UnicodeError, TemplateError):
                tree = Environment().parse(path.read_text(encoding="utf-8-sig"))
                yield from _strings_in([literal.value for literal in tree.find_all(nodes.Const)])
