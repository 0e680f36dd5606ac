"""The entries under "Assumed" that say how a typed value was read, where another reading was possible."""

from collections.abc import Callable, Iterator
from typing import Any

from selector.application import units, values
from selector.application.spellings import either_way, phrase_of, unit_spelling
from selector.i18n.messages import Amount, Message


def interpretations(key: str, typed: object, read: Callable[[Any], Any], unit: str) -> Iterator[Message]:
    """Say how a key's value, which `read` accepts, was taken."""
    name = key.rpartition(".")[2]
    if name == "reduction":
        yield from _of_reduction(key, read(typed))
    elif name == "lead":
        for lead in filter(values.is_in_threads_per_inch, values.items_of(typed) if read(typed) else ()):
            shown = Amount(values.lead(lead), unit, 4)
            yield Message("assumed.threads_per_inch", key=key, value=shown, typed=lead.strip())
    elif isinstance(typed, str):
        yield from _of_quantity(key, typed, read(typed), unit)


def _of_reduction(key: str, turns: float) -> Iterator[Message]:
    """The entry leaves out the typed form, so that a saved application gives the same answer."""
    if turns != 1:
        yield Message("assumed.reduction" if turns > 1 else "assumed.step_up", key=key, turns=Amount(turns, "", 4))


def _of_quantity(key: str, typed: str, taken: Any, unit: str) -> Iterator[Message]:
    phrase = phrase_of(either_way(typed) or typed)
    is_temperature = unit == units.CELSIUS.unit  # both ends of its range are checked
    shown = Amount(*taken) if isinstance(taken, values.Life) else Amount(taken[-1] if is_temperature else taken, unit)
    if phrase.range_ends and not is_temperature:
        yield Message("assumed.range", key=key, value=shown, typed=typed)
    elif phrase.bound:
        yield Message("assumed.bound", key=key, value=shown, typed=typed)
    if unit == units.MASS.unit and any(units.split(term)[1] in units.WEIGHTS for term in phrase.terms):
        yield Message("assumed.weight", key=key, value=shown, typed=typed)
    if any(word in unit_spelling(typed) for word in units.STROKES):
        yield Message("assumed.strokes", key=key)
