"""Quantities as people type them. Each kind has its own small table, so `2 g` can be a mass or an acceleration."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from selector.application.rounding import Typed
from selector.application.spellings import bare_quantity, unit_spelling
from selector.files.numbers import NUMBER, Number, ambiguity, read_number
from selector.mechanics.motion import GRAVITY_M_S2
from selector.text import figure, listed, quoted
from selector.wording import Message

_LONGEST = 100
_VULGAR = re.compile("[¼-¾⅐-⅞]")
# Halves to sixty-fourths, thirds and tenths. 100/200 is two values, and no fraction.
_FRACTION = re.compile(r"([-−])?(?:(\d{1,4})[ -]+)?(\d\d?)[/⁄](64|32|16|10|[2-8])(?![\d.,/])", re.ASCII)
_BETWEEN = re.compile(r"\.{2,3}|…|÷|~| to | bis |(?<=[^\s(eE/-]) ?[-–—] ?(?=\.?\d)(?!\d\d?/\d)")
_RESTATED = re.compile(r"([^()]+)\(\s*(?:[=~≈]|approx\.?|ca\.?)?([^()]+)\)")


_AGREEING = 0.03
"""As closely as 50 lbs and 23 kg."""


class Kind(NamedTuple):
    name: str
    unit: str
    factors: Mapping[str, Decimal]
    examples: str


def _factors(spellings: Mapping[str, float | Decimal]) -> dict[str, Decimal]:
    return {word: Decimal(str(factor)) for words, factor in spellings.items() for word in words.split()}


_METRES = _factors({
    "m meter meters metre metres м": 1,
    "mm millimeter millimeters millimetre millimetres мм": 0.001,
    "cm centimeter centimeters centimetre centimetres см": 0.01,
    "μm um micron microns": 1e-6,
    'in inch inches " ′′ ” zoll': 0.0254,
    "ft foot feet ' ′ ’": 0.3048,
})  # fmt: skip
_SECONDS = _factors({
    "s sec secs second seconds sekunde sekunden segundo segundos seconde secondes secondo secondi с секунду": 1,
    "ms msec мс": 0.001,
    "min mins minute minutes minuten minuto minutos minuti мин минуту": 60,
})  # fmt: skip
_HOURS = _factors({"h hr hour hours std stunde stunden hora horas heure heures ora ore ч час": 3600})
_SPEEDS = {f"{length}/{time}": metres / seconds for length, metres in _METRES.items()
           for time, seconds in _SECONDS.items()}  # fmt: skip
_ACCELERATIONS = {f"{length}/{time}": metres for length, metres in _METRES.items()
                  for time in ("s2", "sec2", "s/s", "sec/sec", "с2")}  # fmt: skip

_KILOGRAMS = """kg kgs kgf kilo kilos kilogram kilograms kilogramm kilogramo kilogramos kilogramme kilogrammes
    chilo chili chilogrammo chilogrammi кг килограмм килограмма килограммов"""
_GRAMS = "g gr gram grams gramm gramo gramos gramme grammes grammo grammi г грамм грамма граммов"
_TONNES = "t tonne tonnes tonnen tonelada toneladas tonnellata tonnellate т"
_TURNS = "rev revs r revolution turn u umdr umdrehung vuelta revolución tr tour giro об оборот"
_CYCLES = """cycles cycle parts takte takt zyklen hübe teile ciclos piezas coups pièces cicli pezzi
    циклов цикла цикл шт"""
_PER_CENT = "% percent prozent porciento pourcent percento процент процента процентов"

MASS = Kind("a mass", "kg", _factors({
    _KILOGRAMS: 1,
    _GRAMS: 0.001,
    _TONNES: 1000,
    "lb lbs lbm lbf pound pounds": 0.45359237,
    "oz": 0.028349523125,
}), "kg, g or lb")  # fmt: skip
LENGTH = Kind("a length", "mm", {word: metres * 1000 for word, metres in _METRES.items()}, "mm, cm, m or in")
LEAD = LENGTH._replace(
    factors={**LENGTH.factors}
    | {f"{word}/{turn}": mm for word, mm in LENGTH.factors.items() for turn in _TURNS.split()}
)
SPEED = Kind(
    "a speed",
    "m/s",
    _SPEEDS | _factors({"ips": 0.0254, "ipm": Decimal("0.0254") / 60, "fps": 0.3048, "fpm": 0.00508}),
    "m/s, mm/s, m/min or in/s",
)
ACCELERATION = Kind("an acceleration", "m/s²", _ACCELERATIONS | _factors({"g": GRAVITY_M_S2}), "m/s², mm/s² or g")
FORCE = Kind("a force", "N", _factors({
    "n newton newtons н": 1, "dan": 10, "kn кн": 1000, "lbf lb lbs pound pounds": 4.4482216152605,
    "ozf oz": 0.27801385095378125,
    f"{_KILOGRAMS} kp кгс": 9.80665, f"{_GRAMS} gf": 0.00980665, f"{_TONNES} tf": 9806.65,
}), "N, kN, kgf or lbf")  # fmt: skip
TIME = Kind("a time", "s", _SECONDS | _HOURS, "s, ms or min")
ANGLE = Kind("an angle", "°", _factors({"° o deg degree degrees": 1, "rad": 180 / math.pi}), "°, rad or %")
PERCENT = Kind("a percentage", "%", _factors({_PER_CENT: 1}), "%")
CELSIUS = Kind("a temperature", "°C", _factors({"°c oc c degc celsius ° °с": 1}), "°C or °F")
FAHRENHEIT = Kind("a temperature", "°F", _factors({"°f of f degf fahrenheit": 1}), "°F")
PLAIN = Kind("a plain number", "", {}, "no unit")
HOURS_A_DAY = Kind("hours a day", "h", _factors({"h hour hours h/d h/day hours/day": 1}), "h")
DAYS_A_YEAR = Kind("days a year", "days", _factors({"d day days d/y days/year": 1}), "days")
DAYS_A_WEEK = Kind("days a week", "days", _factors({"d day days d/w days/week": 1}), "days")
CYCLES_A_DAY = Kind("a plain number", "", _factors({f"{_CYCLES} /d /day cycles/d cycles/day": 1}), "no unit")
SHARE = Kind("a plain number", "", _factors({_PER_CENT: 0.01}), "%")
FREQUENCY = Kind("a frequency", "Hz", _factors({"hz hertz гц /s": 1}), "Hz")
INERTIA = Kind("an inertia", "kg·mm²", {
    f"{mass}{between}{length}2": kg * (metres * 1000) ** 2
    for mass, kg in MASS.factors.items() for between in ("", "·", "-") for length, metres in _METRES.items()
    if len(mass) <= 2 and len(length) <= 2
}, "kg·mm², kg·cm² or g·cm²")  # fmt: skip
RATE = Kind("a rate", "/min", {
    f"{counted}/{time}": 60 / seconds for counted in ("", *_CYCLES.split()) for time, seconds in TIME.factors.items()
} | _factors({"cpm": 1, "hz": 60}), "/min or /h")  # fmt: skip
TORQUE = Kind("a torque", "Nm", _factors({
    "nm n·m n-m нм": 1, "ncm": 0.01, "ozin oz-in in-oz": 0.00706155181,
    "lbin lbfin lbf·in lb-in in-lb inlb": 0.112984829,
}), "Nm, Ncm or oz-in")  # fmt: skip
JERK = Kind("a jerk", "m/s³", {f"{length}/s3": metres for length, metres in _METRES.items()}, "m/s³ or mm/s³")


def _life(unit: str, spellings: str, **other_units: float) -> Kind:
    multiples = _factors({"k thousand": 1e3, "m mio million millions": 1e6, "billion": 1e9}) | {"": Decimal(1)}
    sizes = _factors({spellings: 1} | other_units)
    factors = {prefix + word: times * size for prefix, times in multiples.items() for word, size in sizes.items()}
    return Kind("a life", unit, factors, "km, h, cycles or years")


LIVES = (
    _life("km", "km kilometer kilometers kilometre kilometres км", mi=1.609344, miles=1.609344),
    _life("h", "h hr hrs hour hours ч"),
    _life("cycles", "cycle cycles stroke strokes doublestrokes"),
    _life("years", "y yr yrs year years"),
)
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
    text = bare_quantity(value[: _LONGEST + 1])
    text = _VULGAR.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]), text).strip()
    if (fraction := _FRACTION.match(text)) and 0 < int(fraction[3]) < int(fraction[4]):
        size = int(fraction[2] or 0) + Decimal(fraction[3]) / int(fraction[4])
        return Number(-size if fraction[1] else size, None), unit_spelling(text[fraction.end() :])
    match = NUMBER.match(text) if len(value) <= _LONGEST else None
    if not match:
        raise ValueError(Message("value.not_a_number", value=quoted(value)))
    return read_number(match[0]), unit_spelling(text[match.end() :])


def range_ends(value: object) -> list[str]:
    """Both ends of `100-200 lbs`, or none for what is no range."""
    if not isinstance(value, str) or len(value) > _LONGEST:
        return []
    ends = _BETWEEN.split(bare_quantity(value.partition("(")[0]).strip())
    return ends if len(ends) == 2 and all(re.match(r"\s*[-+−]?[.,]?\d", each) for each in ends) else []


def last_term(value: object) -> object:
    """Of a range, the end that has the unit."""
    return ends[-1] if (ends := range_ends(value)) else value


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

    def __call__(self, value: object) -> float:
        text = bare_quantity(value).strip() if isinstance(value, str) and len(value) <= _LONGEST else ""
        if restated := _RESTATED.fullmatch(text):
            first, second = self(restated[1]), self(restated[2])
            if not math.isclose(first, second, rel_tol=_AGREEING):
                both = listed(figure(each, self.kind.unit, 4) for each in (first, second))
                raise ValueError(Message("value.restated_otherwise", value=quoted(value), both=both))
            return first
        if ends := range_ends(text):
            if self.harder is None:
                raise ValueError(Message("value.range_refused", value=quoted(value)))
            return self.harder(map(self._single, _with_one_unit(ends)))
        if len(terms := re.split(r"(?<=[^\seE]) ?\+ ?", text)) > 1:
            return self._single(float(f"{sum(map(self._single, _with_one_unit(terms))):.12g}"))
        return self._single(value)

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
        if self._could_be_thousands(number, factor, str(value)):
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

    def _could_be_thousands(self, number: Number, factor: Decimal, text: str) -> bool:
        if number.as_thousands is None or abs(number.as_thousands) * factor > self.most:
            return False
        if "," in text:
            return True
        # Masses are weighed to the gram and times taken to the millisecond, while tonnes are stated round.
        round_to = 10 if number.as_thousands < 2000 else 100
        to_the_gram = self.kind is MASS and factor > 0.1 and number.as_thousands % round_to != 0
        return not (to_the_gram or (self.kind is TIME and factor == 1))


def kind_with_unit(unit: str) -> Kind:
    """The kind whose bare numbers are in this unit."""
    known = next((kind for kind in _KINDS if kind.unit == unit), None)
    if known in LIVES:
        return LIVES[0]._replace(name="a distance", examples="km")
    return known or Kind(f"in {unit}" if unit else PLAIN.name, unit, _factors({unit.lower(): 1}), unit or "no unit")


def is_unit(word: str) -> bool:
    """Whether a word on the command line continues the number before it."""
    spelling = unit_spelling(bare_quantity(f"1 {word[:_LONGEST]}")[1:])
    is_known = any(spelling in kind.factors for kind in (*_KINDS, FAHRENHEIT, LEAD, RATE))
    return is_known or spelling in ("million", "thousand") or _FRACTION.match(word) is not None
