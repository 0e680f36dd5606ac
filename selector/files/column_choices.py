"""The meanings that a user assigns to a table's columns, as with `--column HEADING=meaning`."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from selector.errors import InputError
from selector.files.sheet import column_letter
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.i18n.text import key_form, quoted

IGNORE = "ignore"
"""The meaning by which a user sets a column aside."""
MAX_CHOICES = 500
_MEANINGS_IN_HINT = 8

GivenColumns = Mapping[str, str] | Iterable[str] | None
"""A user's choices: meanings by heading, or texts of the form HEADING=meaning."""


class _ColumnChoice(NamedTuple):
    """One heading or column letter, and the meaning that the user gave it."""

    heading: str
    meaning: str


def _lookup_key(heading: str) -> str:
    """Return a heading without case or white space, which is the form in which choices are matched."""
    return "".join(heading.casefold().split())


def _parse_choices(given: GivenColumns) -> list[_ColumnChoice]:
    """Split the user's input into headings and meanings. Raises InputError for too many, or for an incomplete one."""
    if isinstance(given, Mapping):
        choices = [_ColumnChoice(str(heading), str(meaning)) for heading, meaning in given.items()]
    else:
        texts = [given] if isinstance(given, str) else given or ()
        splits = (text.rpartition("=") for text in texts if text)
        choices = [_ColumnChoice(heading, meaning) for heading, _, meaning in splits]
    if len(choices) > MAX_CHOICES:
        raise InputError(Message("column_choice.too_many", max_choices=MAX_CHOICES), field="column")
    for heading, meaning in choices:
        if not heading.strip() or not meaning.strip():
            raise InputError(Message("column_choice.malformed", value=quoted(heading or meaning)), field="column")
    return [_ColumnChoice(heading, meaning.strip()) for heading, meaning in choices]


class ColumnChoices:
    """A user's meanings for columns, with a record of which have been applied. A letter may stand for a heading."""

    def __init__(self, given: GivenColumns = None) -> None:
        self._choices = {_lookup_key(choice.heading): choice for choice in _parse_choices(given)}
        self._used_keys: set[str] = set()
        self._seen_headings: dict[str, None] = {}
        """The headings of all tables so far, as an ordered set, from which a misspelt choice gets its suggestion."""

    def meanings_by_position(self, headings: list[str], meanings: Collection[str]) -> dict[int, str]:
        """Return the chosen meanings of one table's columns by position, and mark those choices as used.

        Raises InputError if a choice that applies has a meaning that is neither among `meanings` nor `IGNORE`.
        """
        self._seen_headings |= dict.fromkeys(filter(None, headings))
        heading_keys = [_lookup_key(heading) for heading in headings]
        allowed = {key_form(meaning): meaning for meaning in (*meanings, IGNORE)}
        chosen = {}
        for position, heading_key in enumerate(heading_keys):
            letter = _lookup_key(column_letter(position))
            # A column that is headed "B" takes precedence over the column whose letter is B.
            key = letter if letter in self._choices and letter not in heading_keys else heading_key
            if key not in self._choices:
                continue
            meaning = self._choices[key].meaning
            if key_form(meaning) not in allowed:
                examples = Message("admin_file.known_meanings", meanings=[*list(meanings)[:_MEANINGS_IN_HINT], IGNORE])
                hint = suggestion(meaning, allowed.values()) or examples
                message = Message("column_choice.unknown_meaning", meaning=quoted(meaning), hint=hint)
                raise InputError(message, field="column")
            self._used_keys.add(key)
            chosen[position] = allowed[key_form(meaning)]
        return chosen

    @property
    def any_used(self) -> bool:
        """Tell whether any choice has been applied to a table so far."""
        return bool(self._used_keys)

    def unused(self) -> "ColumnChoices":
        """Return the choices that no table has used so far, so that they can be tried on another file."""
        remaining = ColumnChoices(dict(self._unused_choices()))
        remaining._seen_headings = self._seen_headings
        return remaining

    def refuse_unused(self) -> None:
        """Raise InputError if a choice names a column that none of the tables has."""
        if unused := self._unused_choices():
            heading = unused[0].heading
            hint = suggestion(heading, self._seen_headings)
            message = Message("column_choice.unknown_heading", heading=quoted(heading), hint=hint)
            raise InputError(message, field="column")

    def _unused_choices(self) -> list[_ColumnChoice]:
        return [choice for key, choice in self._choices.items() if key not in self._used_keys]
