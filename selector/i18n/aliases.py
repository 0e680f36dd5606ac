"""Maps the English texts of earlier releases to today's, so that users' translations survive a rewording.

The data is in `i18n/earlier_texts/*.toml`, whose format is described in docs/development.md.
"""

import string
import tomllib
from collections import defaultdict, deque
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).with_name("earlier_texts")

Forms = tuple[str, ...]
"""A text, or the singular and plural forms of one."""


def placeholders(wording: str) -> set[tuple[str, str | None]]:
    """Return the name and style of each placeholder. Raises ValueError for a stray brace."""
    return {(name, style) for _, name, style, _ in string.Formatter().parse(wording) if name is not None}


def as_forms(text: str | Iterable[str]) -> Forms:
    return (text,) if isinstance(text, str) else tuple(text)


class Alias(NamedTuple):
    """One rewording. `renamed` gives the new name of each placeholder whose name changed."""

    was: Forms
    now: Forms
    renamed: Mapping[str, str]

    def adapt(self, translation: Forms) -> Forms | None:
        """Give a translation of the earlier text the later placeholders, or return None if it needs a lost value."""
        styles: dict[str, set[str]] = defaultdict(set)
        for name, style in set().union(*map(placeholders, self.now)):
            styles[name].add(style or "")
        if len(self.now) > 1:
            styles["count"].add("")
        if len(translation) > 1 and "count" not in styles:
            return None
        adapted = []
        for form in translation:
            text = ""
            for words, earlier_name, style, _ in string.Formatter().parse(form):
                text += words.replace("{", "{{").replace("}", "}}")
                if earlier_name is None:
                    continue
                name = self.renamed.get(earlier_name, earlier_name)
                if name in styles:
                    # The later style suits what the value is now, such as a list or a figure in another unit.
                    style = style if style in styles[name] else min(styles[name])
                elif not name.startswith("@"):  # the label of a key needs no value
                    return None
                text += f"{{{name}:{style}}}" if style else f"{{{name}}}"
            adapted.append(text)
        return tuple(adapted)


class History(NamedTuple):
    """All rewordings, by the earlier text's singular, and the singulars of the texts that have no successor."""

    aliases: Mapping[str, list[Alias]]
    retired: frozenset[str]

    def successors(self, english: str, current: Container[str]) -> Iterator[tuple[Alias, int]]:
        """Yield an alias from this text to each current text that replaced it, with the number of rewordings between.

        A chain ends at the first current text, since that text may since have taken another's place.
        """
        queue = deque((alias, 1) for alias in self.aliases.get(english, ()))
        followed = {english}
        while queue:
            alias, distance = queue.popleft()
            is_latest = alias.now[0] not in self.aliases and alias.now[0] not in self.retired
            if is_latest or alias.now[0] in current:
                yield alias, distance
            elif alias.now[0] not in followed:
                followed.add(alias.now[0])
                for later in self.aliases.get(alias.now[0], ()):
                    renamed = {old: later.renamed.get(new, new) for old, new in alias.renamed.items()}
                    queue.append((Alias(alias.was, later.now, {**later.renamed, **renamed}), distance + 1))


@cache
def read_history(folder: Path) -> History:
    """Read every TOML file in the folder."""
    aliases, retired = defaultdict(list), set()
    for path in sorted(folder.glob("*.toml")):
        document = tomllib.loads(path.read_text(encoding="utf-8"))
        retired |= {as_forms(text)[0] for text in document.get("retired", ())}
        for table in document.get("alias", ()):
            alias = Alias(as_forms(table["was"]), as_forms(table["now"]), table.get("renamed", {}))
            aliases[alias.was[0]].append(alias)
    return History(dict(aliases), frozenset(retired))
