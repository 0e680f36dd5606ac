"""Maps the English texts of earlier releases to the current ones, so that users' translations survive a rewording.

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
    """Return a single text, or a singular and a plural, as a tuple."""
    return (text,) if isinstance(text, str) else tuple(text)


class Alias(NamedTuple):
    """One rewording of an English text, from `was` to `now`. `renamed` maps old names of placeholders to new ones."""

    was: Forms
    now: Forms
    renamed: Mapping[str, str]

    def adapt(self, translation: Forms) -> Forms | None:
        """Rewrite a translation of the earlier text with the later text's placeholders.

        Return None if the translation needs a value that the later text lacks.
        """
        styles = self._styles_by_placeholder()
        if len(translation) > 1 and "count" not in styles:
            return None
        adapted_forms = []
        for form in translation:
            adapted = self._adapt_form(form, styles)
            if adapted is None:
                return None
            adapted_forms.append(adapted)
        return tuple(adapted_forms)

    def _styles_by_placeholder(self) -> dict[str, set[str]]:
        """Return the styles in which the later text shows each value. A text with a plural always has a `count`."""
        styles: dict[str, set[str]] = defaultdict(set)
        for form in self.now:
            for name, style in placeholders(form):
                styles[name].add(style or "")
        if len(self.now) > 1:
            styles["count"].add("")
        return styles

    def _adapt_form(self, form: str, styles: dict[str, set[str]]) -> str | None:
        """Rename and restyle the placeholders of one translated form, or return None if one has no value any more."""
        text = ""
        for literal, earlier_name, style, _ in string.Formatter().parse(form):
            text += literal.replace("{", "{{").replace("}", "}}")
            if earlier_name is None:
                continue
            name = self.renamed.get(earlier_name, earlier_name)
            if name in styles:
                # The later style suits the later value, which may have become a list or changed its unit.
                style = style if style in styles[name] else min(styles[name])
            elif not name.startswith("@"):  # The label of a key needs no value.
                return None
            text += f"{{{name}:{style}}}" if style else f"{{{name}}}"
        return text

    def followed_by(self, later: "Alias") -> "Alias":
        """Combine this rewording and the next into one, from this one's earlier text to the next one's later text."""
        renamed_twice = {old: later.renamed.get(new, new) for old, new in self.renamed.items()}
        return Alias(self.was, later.now, {**later.renamed, **renamed_twice})


class RewordingHistory(NamedTuple):
    """All rewordings, by the earlier text's singular, and the singulars of the texts that have no successor."""

    aliases: Mapping[str, list[Alias]]
    retired: frozenset[str]

    def successors(self, english: str, current: Container[str]) -> Iterator[tuple[Alias, int]]:
        """Yield an alias from this text to each current text that replaced it, with the number of rewordings between.

        The search is breadth first. A chain ends at the first current text, because that text may have taken the place
        of another.
        """
        queue = deque((alias, 1) for alias in self.aliases.get(english, ()))
        followed = {english}
        while queue:
            alias, distance = queue.popleft()
            successor = alias.now[0]
            is_latest = successor not in self.aliases and successor not in self.retired
            if is_latest or successor in current:
                yield alias, distance
            elif successor not in followed:
                followed.add(successor)
                for later in self.aliases.get(successor, ()):
                    queue.append((alias.followed_by(later), distance + 1))


@cache
def read_history(folder: Path) -> RewordingHistory:
    """Read the rewordings and the retired texts from every TOML file in the folder."""
    aliases = defaultdict(list)
    retired = set()
    for path in sorted(folder.glob("*.toml")):
        document = tomllib.loads(path.read_text(encoding="utf-8"))
        retired |= {as_forms(text)[0] for text in document.get("retired", ())}
        for table in document.get("alias", ()):
            alias = Alias(as_forms(table["was"]), as_forms(table["now"]), table.get("renamed", {}))
            aliases[alias.was[0]].append(alias)
    return RewordingHistory(dict(aliases), frozenset(retired))
