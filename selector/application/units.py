"""Quantities as people type them. Each kind has its own small table, so `2 g` can be a mass or an acceleration."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Literal, NamedTuple

from selector.application.rounding import Typed
from selector.application.spellings import (
    LONGEST,
    Bound,
    Phrase,
    bare_quantity,
    is_connective,
    phrase_of,
    unit_spelling,
    with_plain_fractions,
)
from selector.application.words import words
from selector.files.numbers import NUMBER, Number, ambiguity, read_number
from selector.i18n.messages import Message
from selector.i18n.text import figure, listed, quoted
from selector.mechanics.motion import GRAVITY_M_S2

# Halves to sixty-fourths, thirds and tenths. 100/200 is two values, and no fraction.
_FRACTION = re.compile(r"([-−])?(?:(\d{1,4})[ -]+)?(\d\d?)[/⁄](64|32|16|10|[2-8])(?![\d.,/])", re.ASCII)
_AGREEING = 0.03
"""A value that is given twice must agree as closely as 50 lbs and 23 kg."""
_STANDARD_GRAVITY = Decimal("9.80665")

Factors = dict[str, Decimal]
"""The size of each unit, by its `unit_spelling`."""


class Kind(NamedTuple):
    """A kind of quantity. Its name and examples are translated only if it is a constant of this module."""

    name: str
    unit: str
    factors: Mapping[str, Decimal]
    examples: str


def _symbols(sizes: Mapping[str, float | Decimal]) -> Factors:
    """Make a table from spellings that are separated by spaces."""
    return {unit_spelling(word): Decimal(str(size)) for group, size in sizes.items() for word in group.split()}


def _named(table: str = "unit", /, **sizes: float) -> Factors:
    """Make a table from entries of words.toml, in every language."""
    return {unit_spelling(word): Decimal(str(size)) for name, size in sizes.items() for word in words(table, name)}


def _scaled(factors: Mapping[str, Decimal], scale: int | Decimal) -> Factors:
    return {word: size * scale for word, size in factors.items()}


def _product(first: Mapping[str, Decimal], second: Mapping[str, Decimal]) -> Factors:
    return {one + other: size * times for one, size in first.items() for other, times in second.items()}


def _quotient(above: Mapping[str, Decimal], below: Mapping[str, Decimal]) -> Factors:
    return _product(above, {f"/{word}": 1 / size for word, size in below.items()})


def _short(factors: Mapping[str, Decimal]) -> Factors:
    """Keep the symbols, such as kg and lb, and leave out the words."""
    return {word: size for word, size in factors.items() if len(word) <= 2}


_NOTHING = {"": Decimal(1)}
_IMPERIAL_METRES = _named(inch=0.0254, foot=0.3048)
_METRES = _named(metre=1, millimetre=0.001, centimetre=0.01, micrometre=1e-6) | _IMPERIAL_METRES
_MILLIMETRES = _scaled(_METRES, 1000)
_SECONDS = _named(second=1, millisecond=0.001, minute=60)
_KILOGRAMS = _named(kilogram=1, gram=0.001, tonne=1000, pound=0.45359237, ounce=0.028349523125)
_NEWTONS = _named(newton=1, decanewton=10, kilonewton=1000)
_COUNTS = _named(cycle=1, stroke=1, piece=1)
_DAYS = _named(day=1)
_DEGREES = _named(degree=1)
STROKES = _named(stroke=1)
WEIGHTS = _scaled(_NEWTONS, 1 / _STANDARD_GRAVITY)
"""These units of force stand for the mass, in kg, that weighs so much."""

MASS = Kind("a mass", "kg", _KILOGRAMS | _symbols({"lbm": 0.45359237}), "kg, g or lb")
MASS_OR_WEIGHT = MASS._replace(factors={**MASS.factors, **WEIGHTS})
LENGTH = Kind("a length", "mm", _MILLIMETRES, "mm, cm, m or in")
LEAD = LENGTH._replace(factors=_MILLIMETRES | _quotient(_MILLIMETRES, _named(turn=1)))
THREADS_PER_INCH = Kind(
    "a plain number", "", _symbols({"tpi": 1}) | _quotient(_named(thread=1, turn=1), _named(inch=1)), "no unit"
)
SPEED = Kind(
    "a speed",
    "m/s",
    _quotient(_METRES, _SECONDS)
    | _symbols({"ips": 0.0254, "ipm": Decimal("0.0254") / 60, "fps": 0.3048, "fpm": 0.00508}),
    "m/s, mm/s, m/min or in/s",
)
ACCELERATION = Kind(
    "an acceleration",
    "m/s²",
    _quotient(_METRES, _symbols({"s2 sec2 sek2 seg2 s/s sec/sec с2 сек2": 1})) | _named(gravity=GRAVITY_M_S2),
    "m/s², mm/s² or g",
)
FORCE = Kind(
    "a force",
    "N",
    _NEWTONS
    | _scaled(
        _KILOGRAMS | _symbols({"kp": 1, "gf гс": 0.001, "tf тс": 1000, "ozf": 0.028349523125}), _STANDARD_GRAVITY
    ),
    "N, kN, kgf or lbf",
)
TIME = Kind("a time", "s", _SECONDS | _named(hour=3600), "s, ms or min")
ANGLE = Kind("an angle", "°", _DEGREES | _named(radian=180 / math.pi), "°, rad or %")
PERCENT = Kind("a percentage", "%", _named(percent=1), "%")
CELSIUS = Kind("a temperature", "°C", _product(_DEGREES | _NOTHING, _named(celsius=1)) | _DEGREES, "°C or °F")
FAHRENHEIT = Kind("a temperature", "°F", _product(_DEGREES | _NOTHING, _named(fahrenheit=1)), "°F")
PLAIN = Kind("a plain number", "", {}, "no unit")
PIECES = PLAIN._replace(factors=_named(piece=1))
HOURS_A_DAY = Kind("hours a day", "h", _named(hour=1) | _quotient(_named(hour=1), _DAYS), "h")
DAYS_A_YEAR = Kind("days a year", "days", _DAYS | _quotient(_DAYS, _named(year=1)), "days")
DAYS_A_WEEK = Kind("days a week", "days", _DAYS | _quotient(_DAYS, _named(week=1)), "days")
CYCLES_A_DAY = PLAIN._replace(factors=_COUNTS | _quotient(_COUNTS | _NOTHING, _DAYS))
SHARE = Kind("a plain number", "", _named(percent=0.01), "%")
FREQUENCY = Kind("a frequency", "Hz", _named(hertz=1) | _symbols({"/s /с": 1}), "Hz")
INERTIA = Kind(
    "an inertia",
    "kg·mm²",
    _product(_short(_KILOGRAMS), {f"{word}2": mm**2 for word, mm in _short(_MILLIMETRES).items()}),
    "kg·mm², kg·cm² or g·cm²",
)
RATE = Kind(
    "a rate",
    "/min",
    _quotient(_scaled(_COUNTS | _NOTHING | _symbols({"x": 1}), 60), TIME.factors)
    | _symbols({"cpm": 1})
    | _named(hertz=60),
    "/min or /h",
)
_LEVER_FORCES = {
    word: newtons
    for word, newtons in FORCE.factors.items()
    if len(word) <= 3 or word.startswith(("newton", "pound", "ounce"))
} | _symbols({"mN мН": 0.001, "cN": 0.01})
# Only imperial units put the length first: mN is no torque.
TORQUE = Kind(
    "a torque",
    "Nm",
    _product(_LEVER_FORCES, _METRES) | _product(_IMPERIAL_METRES, _LEVER_FORCES),
    "Nm, Ncm or oz-in",
)
JERK = Kind("a jerk", "m/s³", _quotient(_METRES, _symbols({"s3 sec3 с3": 1})), "m/s³ or mm/s³")

_MULTIPLES = _named("multiple", thousand=1e3, million=1e6, billion=1e9)


def _with_multiples(factors: Factors) -> Factors:
    return _product(_MULTIPLES | _symbols({"k": 1e3, "M": 1e6}) | _NOTHING, factors)


# Without its space and capital, `5 M in` would be five minutes.
_LIFE_DISTANCES = {
    word: km
    for word, km in _with_multiples(_scaled(_METRES, Decimal("0.001")) | _named(kilometre=1, mile=1.609344)).items()
    if word not in TIME.factors
}
LIFE = Kind("a life", "km", _LIFE_DISTANCES, "km, h, cycles or years")
LIVES = (
    LIFE,
    LIFE._replace(unit="h", factors=_with_multiples(_named(hour=1)) | _symbols({"milhoras": 1000})),
    LIFE._replace(unit="cycles", factors=_with_multiples(_named(cycle=1, stroke=1)) | _symbols({"milciclos": 1000})),
    LIFE._replace(unit="years", factors=_with_multiples(_named(year=1))),
)
DISTANCE = LIFE._replace(name="a distance", examples="km")
_KINDS = (
    MASS,
    LENGTH,
    SPEED,
    ACCELERATION,
    FORCE,
    TIME,
    ANGLE,
    PERCENT,
    CELSIUS,
    TORQUE,
    JERK,
    *LIVES,
    FREQUENCY,
    INERTIA,
)


def split(value: object) -> tuple[Number, str]:
    """The number and the unit's plain spelling. Raises ValueError."""
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal | str):
        raise ValueError(Message("value.not_a_number", value=quoted(value)))
    if not isinstance(value, str):
        exact = Decimal(repr(value) if isinstance(value, float) else value)
        if not exact.is_finite():
            raise ValueError(Message("value.not_finite", value=str(value)))
        return Number(exact, None), ""
    text = with_plain_fractions(bare_quantity(value[: LONGEST + 1]))
    if (fraction := _FRACTION.match(text)) and 0 < int(fraction[3]) < int(fraction[4]):
        size = int(fraction[2] or 0) + Decimal(fraction[3]) / int(fraction[4])
        return Number(-size if fraction[1] else size, None), unit_spelling(text[fraction.end() :])
    match = NUMBER.match(text) if len(value) <= LONGEST else None
    if not match:
        raise ValueError(Message("value.not_a_number", value=quoted(value)))
    return read_number(match[0]), unit_spelling(text[match.end() :])


def last_term(value: object) -> tuple[Number, str]:
    """Return the number and unit of a value, or of the last term of a range or a sum. Raises ValueError."""
    return split(phrase_of(value).terms[-1] or value)


def _with_one_unit(terms: list[str]) -> list[str]:
    """A term with no unit has that of the last one that has."""
    units = [split(each)[1] for each in terms]
    last = next(filter(None, reversed(units)), "")
    return [each if unit else f"{each} {last}" for each, unit in zip(terms, units, strict=True)]


def farther(ends: Iterable[float]) -> float:
    return max(ends, key=abs)


class Measure(NamedTuple):
    """Reads one key's quantity into its kind's unit, and keeps it within bounds."""

    kind: Kind
    least: float
    most: float
    harder: Callable[[Iterable[float]], float] | None = None
    """Picks the more demanding end of a range. Without it, a range is refused."""

    bounds: Literal["closing", "either", "neither"] = "closing"
    """Which of `max.` and `min.` may qualify the value.

    A condition such as a mass takes only the bound that closes its demanding side. A target such as a life takes
    either, since reaching the figure meets it.
    """

    def __call__(self, value: object) -> float:
        phrase = phrase_of(value)
        amount = self._amount(phrase, value)
        if phrase.bound and not self._allows(phrase.bound, amount):
            raise ValueError(Message("value.open_bound", value=quoted(value)))
        # A table's heading lends its unit only to a cell that is a plain number, so the key's own could be wrong.
        if (
            phrase.bound
            and self.kind.unit not in ("", "%", "days")
            and not any(split(term)[1] for term in phrase.terms)
        ):
            raise ValueError(Message("value.bound_without_unit", value=quoted(value), examples=self.kind.examples))
        if phrase.restatement and not math.isclose(amount, second := self(phrase.restatement), rel_tol=_AGREEING):
            both = listed(figure(stated, self.kind.unit, 4) for stated in (amount, second))
            raise ValueError(Message("value.restated_otherwise", value=quoted(value), both=both))
        return amount

    def _amount(self, phrase: Phrase, value: object) -> float:
        if ends := phrase.range_ends:
            if self.harder is None:
                raise ValueError(Message("value.range_refused", value=quoted(value)))
            return self.harder(map(self._single, _with_one_unit(ends)))
        if len(terms := phrase.terms) > 1:
            return self._single(float(f"{sum(map(self._single, _with_one_unit(terms))):.12g}"))
        return self._single(phrase.quantity if phrase.bound or phrase.restatement else value)

    def _allows(self, bound: Bound, amount: float) -> bool:
        if self.bounds != "closing":
            return self.bounds == "either"
        if self.harder is farther:
            return bound == "upper" and amount >= 0
        return self.harder is (max if bound == "upper" else min)

    def _single(self, value: object) -> float:
        number, unit = split(value)
        if self.kind is ANGLE and unit in PERCENT.factors:  # a slope's rise over its run
            rise = Measure(PERCENT, 0, 900)._single(value) / 100
            return self._single(math.degrees(math.atan(rise)))
        if unit and unit not in self.kind.factors:
            other = next((kind.name for kind in _KINDS if unit in kind.factors), None)
            fault = (
                Message("value.other_kind", other=other, kind=self.kind.name)
                if other
                else Message("value.unknown_unit")
            )
            raise ValueError(Message("value.wrong_unit", value=quoted(value), fault=fault, examples=self.kind.examples))
        factor = self.kind.factors[unit] if unit else Decimal(1)
        if self._could_be_thousands(number, unit, str(value)):
            raise ValueError(ambiguity(str(value), number))
        # Twelve digits keep 18 m/min equal to 0.3 m/s, and survive the trip through a link or a report.
        amount = float(f"{number.value * factor:.12g}") + 0.0
        if amount < 0 <= self.least:
            raise ValueError(Message("value.negative", value=quoted(value), name=self.kind.name))
        if not self.least <= amount <= self.most:
            bounds = listed((figure(self.least, "", 4), figure(self.most, self.kind.unit, 4)), "to")
            raise ValueError(Message("value.out_of_range", value=quoted(value), bounds=bounds))
        if self.kind is TIME and isinstance(value, str):
            return Typed.of(amount, number.value, factor)
        return value if isinstance(value, Typed) and value == amount else amount

    def _could_be_thousands(self, number: Number, unit: str, text: str) -> bool:
        factor = self.kind.factors.get(unit, Decimal(1))
        if number.as_thousands is None or abs(number.as_thousands) * factor > self.most:
            return False
        if "," in text:
            return True
        # Masses are weighed to the gram and times taken to the millisecond, while tonnes are stated round.
        round_to = 10 if number.as_thousands < 2000 else 100
        is_mass = self.kind.unit == MASS.unit and unit not in WEIGHTS
        to_the_gram = is_mass and factor > 0.1 and number.as_thousands % round_to != 0
        return not (to_the_gram or (self.kind is TIME and factor == 1))


def kind_with_unit(unit: str) -> Kind:
    """The kind whose bare numbers are in this unit."""
    known = next((kind for kind in _KINDS if kind.unit == unit), None)
    if known in LIVES:
        return DISTANCE
    if known or not unit:
        return known or PLAIN
    return Kind(Message("value.in_unit", unit=unit), unit, _symbols({unit: 1}), unit)


def is_unit(word: str) -> bool:
    """Whether a word on the command line continues the number before it."""
    spelling = unit_spelling(bare_quantity(f"1 {word[:LONGEST]}")[1:])
    kinds = (*_KINDS, FAHRENHEIT, LEAD, THREADS_PER_INCH, RATE, HOURS_A_DAY, DAYS_A_YEAR, DAYS_A_WEEK, CYCLES_A_DAY)
    is_known = spelling in _MULTIPLES or any(spelling in kind.factors for kind in kinds)
    return is_known or is_connective(word) or _FRACTION.match(word) is not None
