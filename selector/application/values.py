"""Readers for the values that are more than a number with a unit. Each raises ValueError."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from selector.application import units
from selector.application.spellings import either_way, phrase_of, unit_spelling, with_plain_fractions
from selector.application.units import Measure
from selector.application.words import means_any, means_none, pattern
from selector.files.booleans import yes_or_no
from selector.files.numbers import unambiguous
from selector.i18n.languages import translated
from selector.i18n.messages import Message
from selector.i18n.text import figure, key_form, listed, printable, quoted, suggestion

MAX_TEXT = 200
_MAX_ITEMS = 50
_THOUSANDTHS = {"mm": "m", "m/s": "mm/s", "m/s²": "mm/s²"}
# No list has an item of 0, so the comma in `0,63 in` is a decimal mark.
_SEPARATOR = re.compile(rf"(?<!\b0),|;| {pattern('joining', 'or')} ")
_ROOM_TEMPERATURE_C = 20
_MM_PER_INCH = 25.4
_CYRILLIC_LOOKALIKES = str.maketrans("ХМ", "XM")


class Life(NamedTuple):
    amount: float
    unit: str

    def plain(self) -> float | str:
        return self.amount if self.unit == "km" else f"{unambiguous(self.amount)} {self.unit}"

    def __str__(self) -> str:
        return figure(self.amount, self.unit)


class SlotNuts(NamedTuple):
    pieces: int
    thread: str | None

    def plain(self) -> int | str:
        return f"{self.pieces} x {self.thread}" if self.thread else self.pieces

    def __str__(self) -> str:
        return str(self.plain())


class Doubted(NamedTuple):
    """A quantity whose bare number, outside the usual range, was more likely meant in another unit."""

    measure: Measure
    usual_least: float
    usual_most: float
    may_be_either_way: bool = False
    """Whether ±1 is read as 2."""

    def __call__(self, value: object) -> float:
        if self.may_be_either_way and isinstance(value, str) and (half := either_way(text(value))):
            return self.measure(2 * self._replace(may_be_either_way=False)(half))
        number, unit = units.last_term(value)
        if not unit and number.value > 0 and number.as_thousands is None and self.doubts(float(number.value)):
            bare, meant = self.measure.kind.unit, _THOUSANDTHS[self.measure.kind.unit]
            raise ValueError(
                Message("value.doubted", value=quoted(value), bare=bare, meant=meant, value2=f"{number.value:g}")
            )
        return self.measure(value)

    def doubts(self, amount: float) -> bool:
        return not self.usual_least <= amount <= self.usual_most


def text(value: object) -> str:
    if isinstance(value, dict | list):
        raise ValueError(Message("value.not_text", value=quoted(value)))
    if len(str(value)) > MAX_TEXT:
        raise ValueError(Message("value.too_long", max_text=MAX_TEXT))
    return printable(str(value)).strip()


def choice(spellings: Mapping[str, Iterable[str]]) -> Callable[[object], str]:
    """Reads one of the keys, or any of the other spellings listed beside it."""
    meant = {key_form(word): name for name, others in spellings.items() for word in (name, *others)}

    def read(value: object) -> str:
        word = key_form(text(value))
        if word not in meant:
            shown = {spelling: translated(name) for spelling, name in meant.items()}
            raise ValueError(
                Message(
                    "value.not_a_choice",
                    value=quoted(value),
                    spellings=listed(map(translated, spellings), "or"),
                    hint=suggestion(word, (), shown),
                )
            )
        return meant[word]

    return read


def items_of(value: object) -> list[Any]:
    """Return the items of a list, of text with commas, or the one value."""
    items = _SEPARATOR.split(text(value)) if isinstance(value, str) else value
    return [item for item in (items if isinstance(items, list | tuple) else [items]) if item != ""]


def several(read: Callable[[Any], Any]) -> Callable[[object], tuple[Any, ...] | None]:
    """Reads one value, a list, or text with commas. `any` narrows nothing."""

    def read_all(value: object) -> tuple[Any, ...] | None:
        items = items_of(value)
        if len(items) > _MAX_ITEMS:
            raise ValueError(Message("value.too_many", max_items=_MAX_ITEMS))
        if any(map(means_any, items)):
            return None
        return tuple(dict.fromkeys(read(item) for item in items)) or None

    return read_all


def whole(measure: Measure) -> Callable[[object], int]:
    def read(value: object) -> int:
        amount = measure(value)
        if not amount.is_integer():
            raise ValueError(Message("value.not_whole", value=quoted(value)))
        return int(amount)

    return read


def pieces(value: object) -> int | None:
    """How many of an accessory. `true` is a pair."""
    if isinstance(value, bool) or (isinstance(value, str) and value.strip().isalpha()):
        return 2 if yes_or_no(value) else None
    return whole(Measure(units.PIECES, 0, 999))(value) or None


def slot_nuts(value: object) -> SlotNuts | None:
    match = re.fullmatch(r"(?:(\d+) ?[X×*]? ?)?(M\d{1,2})", text(value).upper().translate(_CYRILLIC_LOOKALIKES))
    try:
        count = pieces((match[1] or True) if match else value)
    except ValueError:
        raise ValueError(Message("value.not_nuts", value=quoted(value))) from None
    return SlotNuts(count, match[2] if match else None) if count else None


def life(value: object) -> Life:
    number, unit = units.last_term(value)
    # Nobody asks for a life of a few metres, while M and MM are both written for millions.
    if unit in ("m", "mm", "м") and 0 < (number.as_thousands or number.value) < 10_000:
        raise ValueError(Message("value.metres_or_millions", value=quoted(value)))
    kind = next((kind for kind in units.LIVES if unit in kind.factors), units.LIFE)
    most = {"km": 1e9, "h": 1e7, "cycles": 1e12, "years": 500}[kind.unit]
    return Life(Measure(kind, 0.001, most, max, "either")(value), kind.unit)


def temperatures(value: object) -> tuple[float, ...]:
    """Read one temperature or a range, in °C."""
    if not isinstance(value, str):
        return _in_celsius(value if isinstance(value, list | tuple) else [value])
    phrase = phrase_of(text(value))
    ends = re.split(r"\.{2,3}|…|÷|(?<=[\dCFС]) ?[-–] ?(?=[-+]?\d)", phrase.quantity or value)
    found = _in_celsius(ends)
    if phrase.bound:
        # Both heat and cold are demanding, so a bound must point back towards room temperature.
        if found[-1] < _ROOM_TEMPERATURE_C if phrase.bound == "upper" else found[0] > _ROOM_TEMPERATURE_C:
            raise ValueError(Message("value.open_bound", value=quoted(value)))
        if not units.split(ends[-1])[1]:
            raise ValueError(Message("value.bound_without_unit", value=quoted(value), examples=units.CELSIUS.examples))
    if phrase.restatement:
        second = temperatures(phrase.restatement)
        if len(second) != len(found) or any(abs(one - other) > 1 for one, other in zip(found, second, strict=True)):
            both = listed(listed((figure(end, "°C") for end in stated), "to") for stated in (found, second))
            raise ValueError(Message("value.restated_otherwise", value=quoted(value), both=both))
    return found


def _in_celsius(ends: Sequence[object]) -> tuple[float, ...]:
    if not 1 <= len(ends) <= 2:
        raise ValueError(Message("value.not_temperatures"))
    units_given = [unit for end in ends if (unit := units.split(end)[1])]
    if units_given and units_given[-1] in units.FAHRENHEIT.factors:
        read = Measure(units.FAHRENHEIT, -459, 999)
        return tuple(sorted(round((read(end) - 32) / 1.8, 2) for end in ends))
    return tuple(sorted(Measure(units.CELSIUS, -273, 999)(end) for end in ends))


def protection(value: object) -> str:
    match = re.fullmatch(r"(?:IP[ -]?)?([0-6X])([0-9X])K?", text(value).upper())
    if not match:
        raise ValueError(Message("value.not_protection", value=quoted(value)))
    return f"IP{match[1]}{match[2]}".replace("X", "0")


def repeatability(value: object) -> float:
    bare = (either_way(text(value)) or value) if isinstance(value, str) else value
    return Measure(units.LENGTH, 0.0001, 100, min, "either")(bare)


def size(value: object) -> int | str:
    if isinstance(value, str) and re.fullmatch(r"\d{1,3}(?!mm|cm|in|m$)[a-z]{1,3}", value.strip().lower()):
        return value.strip().upper()
    return whole(Measure(units.LENGTH, 1, 999))(value)


def reduction(value: object) -> float:
    """Read the motor's turns for each turn of the axis's shaft.

    Makers print the same reduction as 3:1, 1:3, 1/3 and 30:90, so only a plain decimal below 1 is a step-up.
    """
    turns = Measure(units.PLAIN, 0.1, 999)
    if not isinstance(value, str):
        return turns(value)
    typed = with_plain_fractions(re.sub(r"(?i)^i\s*=", "", text(value)))
    if not (pair := re.fullmatch(r"([\d.,]+)\s*[:∶/⁄]\s*([\d.,]+)", typed)):
        return turns(typed)
    smaller, larger = sorted([turns(pair[1]), turns(pair[2])])
    return turns(larger / smaller)


def lead(value: object) -> float:
    """Read a lead in mm. It may be written as in an order code, `05P`, or in threads per inch."""
    millimetres = Measure(units.LEAD, 0.1, 200)
    typed = text(value).lower().removesuffix("p")
    if is_in_threads_per_inch(typed):
        amount = millimetres(_MM_PER_INCH / Measure(units.THREADS_PER_INCH, 0.127, 254)(typed))
    else:
        amount = millimetres(typed)
    return int(amount) if amount.is_integer() else amount


def is_in_threads_per_inch(lead: object) -> bool:
    return isinstance(lead, str) and unit_spelling(lead).endswith(tuple(units.THREADS_PER_INCH.factors))


def code(value: object) -> str:
    return "-".join(text(value).upper().split())


def code_or_any(value: object) -> str | None:
    word = code(value)
    if word == "TRUE" or means_any(value):
        return "any"
    return None if word == "FALSE" or means_none(value) else word


def flange(value: object) -> str:
    word = re.sub(r"^NEMA-", "NEMA", code(value))
    return word.zfill(4) if word.isdecimal() else word


def text_or_none(value: object) -> str | None:
    return None if means_none(value) else text(value)


def rule_ids(value: object) -> tuple[str, ...] | None:
    return None if means_none(value) else several(lambda rule: code(rule).lower().replace("-", "_"))(value)
