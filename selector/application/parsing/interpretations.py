"""Writes the entries under "Assumed" that say how a typed value was read, where another reading was possible."""

from collections.abc import Callable, Iterator
from typing import Any

from selector.application.parsing import units, values
from selector.application.parsing.quantity_parser import split_number_and_unit
from selector.application.parsing.quantity_text import normalise_unit, split_phrase, strip_plus_minus
from selector.i18n.messages import Amount, Message

_SHOWN_DIGITS = 4


def interpretation_notes(key: str, typed: object, parse: Callable[[Any], Any], unit: str) -> Iterator[Message]:
    """Yield notes on how the value `typed` was interpreted, such as which end of a range was used.

    `key` is the key's full name, such as `y.reduction`. `parse` is its parser, which must accept the value, and `unit`
    is its base unit.
    """
    name = key.rpartition(".")[2]
    if name == "reduction":
        yield from _reduction_notes(key, parse(typed))
    elif name == "lead":
        if parse(typed):  # a list that includes "any" restricts nothing
            yield from _lead_notes(key, typed, unit)
    elif isinstance(typed, str):
        yield from _quantity_notes(key, typed, parse(typed), unit)


def _reduction_notes(key: str, ratio: float) -> Iterator[Message]:
    """Yield a note on whether a gear ratio was read as a reduction or a step-up, unless it is 1.

    The note leaves out the typed form, so that a saved application gives the same answer.
    """
    if ratio != 1:
        turns = Amount(ratio, "", _SHOWN_DIGITS)
        yield Message("assumed.reduction" if ratio > 1 else "assumed.step_up", key=key, turns=turns)


def _lead_notes(key: str, typed: object, unit: str) -> Iterator[Message]:
    """Yield a note with the converted value of every lead in the list `typed` that is in threads per inch."""
    for lead in values.split_list(typed):
        if isinstance(lead, str) and values.is_in_threads_per_inch(lead):
            shown = Amount(values.parse_lead(lead), unit, _SHOWN_DIGITS)
            yield Message("assumed.threads_per_inch", key=key, value=shown, typed=lead.strip())


def _quantity_notes(
    key: str, typed: str, parsed: float | values.Life | tuple[float, ...], unit: str
) -> Iterator[Message]:
    """Yield notes for a quantity that was typed as a range, a bound, a weight for a mass, or strokes for cycles.

    `parsed` is the value that was read from it, which is a tuple for temperatures.
    """
    phrase = split_phrase(strip_plus_minus(typed) or typed)
    if isinstance(parsed, values.Life):
        shown = Amount(parsed.amount, parsed.unit)
    elif isinstance(parsed, float | int):
        shown = Amount(parsed, unit)
    else:
        shown = Amount(parsed[-1], unit)
    # Both ends of a temperature range are checked, so no choice is made between them.
    if phrase.range_ends and unit != units.CELSIUS.unit:
        yield Message("assumed.range", key=key, value=shown, typed=typed)
    elif phrase.bound:
        yield Message("assumed.bound", key=key, value=shown, typed=typed)
    if unit == units.MASS.unit and any(split_number_and_unit(term).unit in units.WEIGHTS for term in phrase.terms):
        yield Message("assumed.weight", key=key, value=shown, typed=typed)
    if any(word in normalise_unit(typed) for word in units.STROKES):
        yield Message("assumed.strokes", key=key)
