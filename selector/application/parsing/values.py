"""Parsers for the values that are more than a number with a unit: choices, lists, codes, lives and so on.

Every parser takes the value as the user gave it, and raises ValueError with a message for the user if it is invalid.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from selector.application.parsing import units
from selector.application.parsing.quantity_parser import QuantityParser, split_last_term, split_number_and_unit
from selector.application.parsing.quantity_text import expand_fractions, normalise_unit, split_phrase, strip_plus_minus
from selector.application.parsing.words import entry_pattern, means_any, means_none
from selector.files.booleans import yes_or_no
from selector.files.numbers import format_unambiguously
from selector.i18n.languages import translated
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.i18n.text import figure, join_words, key_form, printable, quoted

MAX_TEXT = 200
"""The largest number of characters in a text value."""
_MAX_LIST_ITEMS = 50
_LIKELY_INTENDED_UNITS = {"mm": "m", "m/s": "mm/s", "m/s²": "mm/s²"}
"""The unit that was probably meant by an implausible bare number, for each base unit."""
_MAX_LIFE_BY_UNIT = {"km": 1e9, "h": 1e7, "cycles": 1e12, "years": 500}
_MIN_PLAUSIBLE_LIFE_IN_METRES = 10_000
_ROOM_TEMPERATURE_C = 20
_RESTATED_TEMPERATURE_TOLERANCE_C = 1
_MM_PER_INCH = 25.4
_FLANGE_CODE_DIGITS = 4
_CYRILLIC_TO_LATIN = str.maketrans("ХМ", "XM")

# A comma, a semicolon or a word for "or". No list has an item of 0, so the comma in `0,63 in` is a decimal mark.
_LIST_SEPARATOR = re.compile(rf"(?<!\b0),|;| {entry_pattern('joining', 'or')} ")
# Dots, `÷`, or a dash that follows a digit or a scale's letter and so is not a minus sign. The last С is Cyrillic.
_TEMPERATURE_RANGE_SEPARATOR = r"\.{2,3}|…|÷|(?<=[\dCFС]) ?[-–] ?(?=[-+]?\d)"
# A metric thread with an optional count, as in `8 X M4`.
_SLOT_NUTS = r"(?:(?P<count>\d+) ?[X×*]? ?)?(?P<thread>M\d{1,2})"
# `IP40`, `IP 4X`, `IP69K` or the two digits alone.
_IP_CODE = r"(?:IP[ -]?)?(?P<solids>[0-6X])(?P<water>[0-9X])K?"
# A number followed by letters that are not a unit of length, as in `30h`.
_SIZE_WITH_LETTERS = r"\d{1,3}(?!mm|cm|in|m$)[a-z]{1,3}"
# Two numbers around a colon or a slash, as in `3:1` and `1/3`.
_RATIO = r"([\d.,]+)\s*[:∶/⁄]\s*([\d.,]+)"

T = TypeVar("T")


class Life(NamedTuple):
    """A required service life."""

    amount: float
    unit: str
    """One of "km", "h", "cycles" and "years"."""

    def plain(self) -> float | str:
        """Return the life as JSON or TOML stores it: a number for km, and otherwise text with the unit."""
        return self.amount if self.unit == "km" else f"{format_unambiguously(self.amount)} {self.unit}"

    def __str__(self) -> str:
        return figure(self.amount, self.unit)


class SlotNuts(NamedTuple):
    """The number of slot nuts that are wanted, and their thread if it matters."""

    pieces: int
    thread: str | None

    def plain(self) -> int | str:
        """Return the nuts as JSON or TOML stores them: the count alone, or text such as `8 x M4`."""
        return f"{self.pieces} x {self.thread}" if self.thread else self.pieces

    def __str__(self) -> str:
        return str(self.plain())


class PlausibleRangeParser(NamedTuple):
    """A quantity parser that refuses a bare number outside the usual range, as probably meant in another unit.

    A speed of 300, for example, is more likely in mm/s than in m/s. A value that has a unit is not questioned.
    """

    parser: QuantityParser
    usual_minimum: float
    usual_maximum: float
    accepts_plus_minus: bool = False
    """Whether a value such as ±1 is accepted, and read as the full span of 2."""

    def __call__(self, value: object) -> float:
        """Return the value in the base unit. Raise ValueError if it is invalid, or an implausible bare number."""
        if self.accepts_plus_minus and isinstance(value, str) and (half_span := strip_plus_minus(parse_text(value))):
            parse_unsigned = self._replace(accepts_plus_minus=False)
            return self.parser(2 * parse_unsigned(half_span))
        number, unit = split_last_term(value)
        if not unit and number.value > 0 and number.as_thousands is None and self.is_implausible(float(number.value)):
            base_unit = self.parser.kind.unit
            likely_unit = _LIKELY_INTENDED_UNITS[base_unit]
            digits = f"{number.value:g}"
            raise ValueError(
                Message("value.doubted", value=quoted(value), bare=base_unit, meant=likely_unit, value2=digits)
            )
        return self.parser(value)

    def is_implausible(self, amount: float) -> bool:
        """Tell whether an amount in the base unit is outside the usual range, and so must be written with its unit."""
        return not self.usual_minimum <= amount <= self.usual_maximum


def parse_text(value: object) -> str:
    """Return a value as trimmed, printable text. Raise ValueError for a list, a table or overlong text."""
    if isinstance(value, dict | list):
        raise ValueError(Message("value.not_text", value=quoted(value)))
    if len(str(value)) > MAX_TEXT:
        raise ValueError(Message("value.too_long", max_text=MAX_TEXT))
    return printable(str(value)).strip()


def parse_text_or_none(value: object) -> str | None:
    """Return a value as text, or None if it is a word for "none"."""
    return None if means_none(value) else parse_text(value)


def choice_parser(synonyms: Mapping[str, Iterable[str]]) -> Callable[[object], str]:
    """Return a parser that accepts a key of `synonyms` or any word listed for that key, and returns the key."""
    choices_by_word = {key_form(word): choice for choice, words in synonyms.items() for word in (choice, *words)}

    def parse_choice(value: object) -> str:
        """Return the choice that a word means. Raise ValueError, with a suggestion, for an unknown word."""
        typed_word = key_form(parse_text(value))
        if typed_word not in choices_by_word:
            translations = {word: translated(choice) for word, choice in choices_by_word.items()}
            raise ValueError(
                Message(
                    "value.not_a_choice",
                    value=quoted(value),
                    spellings=join_words(map(translated, synonyms), "or"),
                    hint=suggestion(typed_word, (), translations),
                )
            )
        return choices_by_word[typed_word]

    return parse_choice


def split_list(value: object) -> list[object]:
    """Return the non-empty items of a list, or of text separated by commas or "or". Any other value is one item."""
    items: Sequence[object]
    if isinstance(value, str):
        items = _LIST_SEPARATOR.split(parse_text(value))
    elif isinstance(value, list | tuple):
        items = value
    else:
        items = [value]
    return [item for item in items if item != ""]


def list_parser(parse_item: Callable[[object], T]) -> Callable[[object], tuple[T, ...] | None]:
    """Return a parser for one value, a list or comma-separated text, which applies `parse_item` to every item."""

    def parse_list(value: object) -> tuple[T, ...] | None:
        """Return the distinct parsed items, or None, meaning no restriction, if there are none or one is "any"."""
        items = split_list(value)
        if len(items) > _MAX_LIST_ITEMS:
            raise ValueError(Message("value.too_many", max_items=_MAX_LIST_ITEMS))
        if any(map(means_any, items)):
            return None
        return tuple(dict.fromkeys(parse_item(item) for item in items)) or None

    return parse_list


def _parse_integer(value: object, parser: QuantityParser) -> int:
    """Parse a quantity with `parser`, and raise ValueError unless it is a whole number of base units."""
    amount = parser(value)
    if not amount.is_integer():
        raise ValueError(Message("value.not_whole", value=quoted(value)))
    return int(amount)


def parse_count(value: object) -> int | None:
    """Return how many of an accessory are wanted, or None for none. `true` or `yes` means a pair."""
    if isinstance(value, bool) or (isinstance(value, str) and value.strip().isalpha()):
        return 2 if yes_or_no(value) else None
    return _parse_integer(value, QuantityParser(units.PIECES, 0, 999)) or None


def parse_slot_nuts(value: object) -> SlotNuts | None:
    """Parse a count of slot nuts, a thread (meaning a pair), or both, as in `8 x M4`. Return None for no nuts."""
    match = re.fullmatch(_SLOT_NUTS, parse_text(value).upper().translate(_CYRILLIC_TO_LATIN))
    typed_count = value
    thread = None
    if match:
        typed_count = match["count"] or True
        thread = match["thread"]
    try:
        count = parse_count(typed_count)
    except ValueError:
        raise ValueError(Message("value.not_nuts", value=quoted(value))) from None
    return SlotNuts(count, thread) if count else None


def parse_life(value: object) -> Life:
    """Parse a service life given as a distance, or in hours, cycles or years. A bare number is in km."""
    number, unit = split_last_term(value)
    # Nobody asks for a life of a few metres, while M and MM are both written for millions.
    if unit in ("m", "mm", "м") and 0 < (number.as_thousands or number.value) < _MIN_PLAUSIBLE_LIFE_IN_METRES:
        raise ValueError(Message("value.metres_or_millions", value=quoted(value)))
    kind = next((kind for kind in units.LIFE_KINDS if unit in kind.factors), units.LIFE)
    parser = QuantityParser(kind, 0.001, _MAX_LIFE_BY_UNIT[kind.unit], max, "either")
    return Life(parser(value), kind.unit)


def parse_temperatures(value: object) -> tuple[float, ...]:
    """Parse one temperature or a range, in °C or °F. Return one or two values in °C, the lower first."""
    if not isinstance(value, str):
        return _parse_to_celsius(value if isinstance(value, list | tuple) else [value])
    phrase = split_phrase(parse_text(value))
    ends = re.split(_TEMPERATURE_RANGE_SEPARATOR, phrase.quantity or value)
    celsius = _parse_to_celsius(ends)
    if phrase.bound:
        # Both heat and cold are demanding, so a bound must point back towards room temperature.
        is_open_to_cold = phrase.bound == "upper" and celsius[-1] < _ROOM_TEMPERATURE_C
        is_open_to_heat = phrase.bound == "lower" and celsius[0] > _ROOM_TEMPERATURE_C
        if is_open_to_cold or is_open_to_heat:
            raise ValueError(Message("value.open_bound", value=quoted(value)))
        if not split_number_and_unit(ends[-1]).unit:
            raise ValueError(Message("value.bound_without_unit", value=quoted(value), examples=units.CELSIUS.examples))
    if phrase.restatement:
        restated = parse_temperatures(phrase.restatement)
        if not _temperatures_agree(celsius, restated):
            both = join_words(join_words((figure(end, "°C") for end in stated), "to") for stated in (celsius, restated))
            raise ValueError(Message("value.restated_otherwise", value=quoted(value), both=both))
    return celsius


def _temperatures_agree(stated_c: Sequence[float], restated_c: Sequence[float]) -> bool:
    """Tell whether two temperatures, or the ends of two ranges, are the same to within a degree Celsius."""
    if len(stated_c) != len(restated_c):
        return False
    pairs = zip(stated_c, restated_c, strict=True)
    return all(abs(stated - restated) <= _RESTATED_TEMPERATURE_TOLERANCE_C for stated, restated in pairs)


def _parse_to_celsius(ends: Sequence[object]) -> tuple[float, ...]:
    """Parse one or two temperatures into ascending values in °C. The last unit that is given applies to both."""
    if not 1 <= len(ends) <= 2:
        raise ValueError(Message("value.not_temperatures"))
    stated_units = [unit for end in ends if (unit := split_number_and_unit(end).unit)]
    if stated_units and stated_units[-1] in units.FAHRENHEIT.factors:
        parse_fahrenheit = QuantityParser(units.FAHRENHEIT, -459, 999)
        return tuple(sorted(round((parse_fahrenheit(end) - 32) / 1.8, 2) for end in ends))
    parse_celsius = QuantityParser(units.CELSIUS, -273, 999)
    return tuple(sorted(parse_celsius(end) for end in ends))


def parse_protection(value: object) -> str:
    """Return an ingress protection class in the form `IP40`. An X, for an unrated digit, becomes 0."""
    match = re.fullmatch(_IP_CODE, parse_text(value).upper())
    if not match:
        raise ValueError(Message("value.not_protection", value=quoted(value)))
    return f"IP{match['solids']}{match['water']}".replace("X", "0")


def parse_repeatability(value: object) -> float:
    """Return a repeatability in mm. It is meant as plus or minus, whether or not the sign ± is written."""
    if isinstance(value, str):
        value = strip_plus_minus(parse_text(value)) or value
    return QuantityParser(units.LENGTH, 0.0001, 100, min, "either")(value)


def parse_size(value: object) -> int | str:
    """Return an axis's nominal size as a whole number of mm, or as upper-case text if it ends in letters."""
    if isinstance(value, str) and re.fullmatch(_SIZE_WITH_LETTERS, value.strip().lower()):
        return value.strip().upper()
    return _parse_integer(value, QuantityParser(units.LENGTH, 1, 999))


def parse_reduction(value: object) -> float:
    """Return a gear ratio as the motor's turns for each turn of the axis's shaft.

    Makers print the same reduction as 3:1, 1:3, 1/3 and 30:90, so only a plain decimal below 1 is a step-up.
    """
    parse_ratio = QuantityParser(units.PLAIN, 0.1, 999)
    if not isinstance(value, str):
        return parse_ratio(value)
    text = expand_fractions(re.sub(r"(?i)^i\s*=", "", parse_text(value)))  # datasheets write `i = 3`
    pair = re.fullmatch(_RATIO, text)
    if not pair:
        return parse_ratio(text)
    smaller, larger = sorted([parse_ratio(pair[1]), parse_ratio(pair[2])])
    return parse_ratio(larger / smaller)


def parse_lead(value: object) -> float:
    """Return a screw's lead in mm. It may also be written as in an order code, `05P`, or in threads per inch."""
    parse_mm = QuantityParser(units.LEAD, 0.1, 200)
    text = parse_text(value).lower().removesuffix("p")
    if is_in_threads_per_inch(text):
        threads_per_inch = QuantityParser(units.THREADS_PER_INCH, 0.127, 254)(text)
        lead_mm = parse_mm(_MM_PER_INCH / threads_per_inch)
    else:
        lead_mm = parse_mm(text)
    return int(lead_mm) if lead_mm.is_integer() else lead_mm


def is_in_threads_per_inch(lead: str) -> bool:
    """Tell whether the text of a lead ends in a unit such as `TPI` or `turns/in`."""
    return normalise_unit(lead).endswith(tuple(units.THREADS_PER_INCH.factors))


def parse_code(value: object) -> str:
    """Return a part's code in upper case, with hyphens in place of spaces."""
    return "-".join(parse_text(value).upper().split())


def parse_code_or_any(value: object) -> str | None:
    """Return a part's code, "any" for `true` or a word for "any", or None for `false` or a word for "none"."""
    code = parse_code(value)
    if code == "TRUE" or means_any(value):
        return "any"
    return None if code == "FALSE" or means_none(value) else code


def parse_flange(value: object) -> str:
    """Return a motor flange's name as the catalogue spells it: `400` becomes `0400`, and `nema 23` becomes `NEMA23`."""
    name = re.sub(r"^NEMA-", "NEMA", parse_code(value))
    return name.zfill(_FLANGE_CODE_DIGITS) if name.isdecimal() else name


def parse_rule_ids(value: object) -> tuple[str, ...] | None:
    """Return a list of rule ids in lower case with underscores, or None for a word such as "none"."""
    if means_none(value):
        return None
    return list_parser(lambda rule_id: parse_code(rule_id).lower().replace("-", "_"))(value)
