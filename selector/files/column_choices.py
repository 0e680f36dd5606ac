"""What a user has said that columns mean."""

from collections.abc import Collection, Iterable, Mapping

from selector.errors import InputError
from selector.text import key_form, listed, quoted, suggestion
from selector.wording import say

IGNORE = "ignore"
MAX_CHOICES = 500

GivenColumns = Mapping[str, str] | Iterable[str] | None


def _name(heading: str) -> str:
    return "".join(heading.casefold().split())


class ColumnChoices:
    """Each is HEADING=meaning. A column's letter may stand for its heading."""

    def __init__(self, given: GivenColumns = None) -> None:
        if isinstance(given, Mapping):
            pairs = [(str(heading), "=", str(meaning)) for heading, meaning in given.items()]
        else:
            pairs = [each.rpartition("=") for each in ([given] if isinstance(given, str) else given or ()) if each]
        if len(pairs) > MAX_CHOICES:
            raise InputError(
                say("has more than the limit of {max_choices} entries", max_choices=MAX_CHOICES), field="column"
            )
        for heading, _, meaning in pairs:
            if not heading.strip() or not meaning.strip():
                raise InputError(
                    say("{value} must be HEADING=meaning", value=quoted(heading or meaning)), field="column"
                )
        self._given = {_name(heading): (heading, meaning.strip()) for heading, _, meaning in pairs}
        self._used: set[str] = set()
        self._seen: dict[str, None] = {}

    def of(self, headings: list[str], letters: list[str], meanings: Collection[str]) -> dict[int, str]:
        """For one table, by position."""
        self._seen |= dict.fromkeys(filter(None, headings))
        names, chosen = list(map(_name, headings)), {}
        known = {key_form(each): each for each in (*meanings, IGNORE)}
        for position, (name, letter) in enumerate(zip(names, map(_name, letters), strict=True)):
            if found := next((e for e in (letter * (letter not in names), name) if e in self._given), None):
                meaning = self._given[found][1]
                if key_form(meaning) not in known:
                    hint = suggestion(meaning, known.values()) or f"; use {listed([*list(meanings)[:8], IGNORE], 'or')}"
                    raise InputError(
                        say("{meaning} is no meaning of a column here{hint}", meaning=quoted(meaning), hint=hint),
                        field="column",
                    )
                self._used.add(found)
                chosen[position] = known[key_form(meaning)]
        return chosen

    def unused(self) -> "ColumnChoices":
        rest = ColumnChoices(dict(pair for name, pair in self._given.items() if name not in self._used))
        rest._seen = self._seen
        return rest

    def refuse_unused(self) -> None:
        for heading, _ in self.unused()._given.values():
            hint = suggestion(heading, self._seen)
            raise InputError(
                say("no table has a column headed {heading}{hint}", heading=quoted(heading), hint=hint), field="column"
            )
