"""What a user has said that columns mean."""

from collections.abc import Collection, Iterable, Mapping

from selector.errors import InputError
from selector.files.sheet_cells import column_letter
from selector.i18n.messages import Message
from selector.i18n.text import key_form, quoted, suggestion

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
            raise InputError(Message("column_choice.too_many", max_choices=MAX_CHOICES), field="column")
        for heading, _, meaning in pairs:
            if not heading.strip() or not meaning.strip():
                raise InputError(Message("column_choice.malformed", value=quoted(heading or meaning)), field="column")
        self._given = {_name(heading): (heading, meaning.strip()) for heading, _, meaning in pairs}
        self._used: set[str] = set()
        self._seen: dict[str, None] = {}

    def of(self, headings: list[str], meanings: Collection[str]) -> dict[int, str]:
        """For one table, by position."""
        self._seen |= dict.fromkeys(filter(None, headings))
        names, chosen = list(map(_name, headings)), {}
        known = {key_form(each): each for each in (*meanings, IGNORE)}
        for position, name in enumerate(names):
            letter = _name(column_letter(position))
            found = letter if letter in self._given and letter not in names else name
            if found in self._given:
                _, meaning = self._given[found]
                if key_form(meaning) not in known:
                    usual = Message("admin_file.known_meanings", meanings=[*list(meanings)[:8], IGNORE])
                    hint = suggestion(meaning, known.values()) or usual
                    message = Message("column_choice.unknown_meaning", meaning=quoted(meaning), hint=hint)
                    raise InputError(message, field="column")
                self._used.add(found)
                chosen[position] = known[key_form(meaning)]
        return chosen

    @property
    def has_any(self) -> bool:
        return bool(self._used)

    def unused(self) -> "ColumnChoices":
        rest = ColumnChoices(dict(pair for name, pair in self._given.items() if name not in self._used))
        rest._seen = self._seen
        return rest

    def refuse_unused(self) -> None:
        for heading, _ in self.unused()._given.values():
            hint = suggestion(heading, self._seen)
            message = Message("column_choice.unknown_heading", heading=quoted(heading), hint=hint)
            raise InputError(message, field="column")
