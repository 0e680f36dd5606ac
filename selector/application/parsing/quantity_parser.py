"""Parses a quantity as people type it, such as `1 1/2 in`, `3-4 in/s` or `max. 50 lbs (23 kg)`, into a number.

Input that is ambiguous, or that could lead to an undersized axis, raises ValueError with a message for the user.
"""

import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Literal, NamedTuple

from selector.application.parsing import units
from selector.application.parsing.quantity_text import (
    MAX_QUANTITY_LENGTH,
    Bound,
    QuantityPhrase,
    expand_fractions,
    is_connective,
    normalise_quantity,
    normalise_unit,
    split_phrase,
)
from selector.application.parsing.rounding import TimeWithPrecision
from selector.application.parsing.units import QuantityKind
from selector.files.numbers import NUMBER, Number, ambiguity_message, read_number
from selector.i18n.messages import Message
from selector.i18n.text import figure, join_words, quoted

# A fraction or mixed number such as `1/4` or `1-1/2`. The denominator is 2 to 8, 10, 16, 32 or 64, since a text such as
# `100/200` is two values and not a fraction.
_FRACTION = re.compile(
    r"(?P<minus>[-−])?(?:(?P<whole>\d{1,4})[ -]+)?"
    r"(?P<numerator>\d\d?)[/⁄](?P<denominator>64|32|16|10|[2-8])(?![\d.,/])",
    re.ASCII,
)
_RESTATEMENT_TOLERANCE = 0.03
"""The relative difference allowed between a value and its restatement, enough for `50 lbs (23 kg)`."""
_MAX_SLOPE_PERCENT = 900
_UNITS_OPTIONAL_IN_BOUND = ("", "%", "days")
"""The base units of the kinds in which a bound such as `max. 5` needs no unit."""
_COMMAND_LINE_KINDS = (
    *units.COMMON_KINDS,
    units.FAHRENHEIT,
    units.LEAD,
    units.THREADS_PER_INCH,
    units.RATE,
    units.HOURS_A_DAY,
    units.DAYS_A_YEAR,
    units.DAYS_A_WEEK,
    units.CYCLES_A_DAY,
)


class NumberWithUnit(NamedTuple):
    """A number as it was typed, and the unit that followed it."""

    number: Number
    unit: str
    """The unit's normalised spelling, which is empty for a bare number."""


def split_number_and_unit(value: object) -> NumberWithUnit:
    """Split a single quantity into its number and its unit. Raise ValueError if it does not start with a number."""
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal | str):
        raise ValueError(Message("value.not_a_number", value=quoted(value)))
    if not isinstance(value, str):
        exact = Decimal(repr(value) if isinstance(value, float) else value)
        if not exact.is_finite():
            raise ValueError(Message("value.not_finite", value=str(value)))
        return NumberWithUnit(Number(exact, None), "")

    text = expand_fractions(normalise_quantity(value[: MAX_QUANTITY_LENGTH + 1]))
    fraction = _FRACTION.match(text)
    if fraction and 0 < int(fraction["numerator"]) < int(fraction["denominator"]):
        magnitude = int(fraction["whole"] or 0) + Decimal(fraction["numerator"]) / int(fraction["denominator"])
        number = Number(-magnitude if fraction["minus"] else magnitude, None)
        return NumberWithUnit(number, normalise_unit(text[fraction.end() :]))
    match = NUMBER.match(text) if len(value) <= MAX_QUANTITY_LENGTH else None
    if not match:
        raise ValueError(Message("value.not_a_number", value=quoted(value)))
    return NumberWithUnit(read_number(match[0]), normalise_unit(text[match.end() :]))


def split_last_term(value: object) -> NumberWithUnit:
    """Return the number and unit of a value, or of the last term of a range or a sum. Raise ValueError if none."""
    return split_number_and_unit(split_phrase(value).terms[-1] or value)


def _fill_missing_units(terms: list[str]) -> list[str]:
    """Give every term that has no unit the last unit among the terms, so that `3-4 in` is read as 3 in to 4 in."""
    term_units = [split_number_and_unit(term).unit for term in terms]
    last_unit = next(filter(None, reversed(term_units)), "")
    return [term if unit else f"{term} {last_unit}" for term, unit in zip(terms, term_units, strict=True)]


def _round_to_12_digits(amount: float | Decimal) -> float:
    """Round to 12 significant digits, which keeps 18 m/min equal to 0.3 m/s and survives a link or a report."""
    return float(f"{amount:.12g}")


def farthest_from_zero(amounts: Iterable[float]) -> float:
    """Return the amount with the largest magnitude, keeping its sign."""
    return max(amounts, key=abs)


class QuantityParser(NamedTuple):
    """A callable that converts one key's value to the base unit of its kind, and checks that it is in range."""

    kind: QuantityKind
    minimum: float
    maximum: float
    worst_case: Callable[[Iterable[float]], float] | None = None
    """The function that picks the more demanding end of a range, such as `max`. If it is None, ranges are refused."""

    bounds: Literal["worst_case", "either", "neither"] = "worst_case"
    """The setting for which of `max.` and `min.` may qualify the value.

    An operating condition such as a mass accepts only the bound that limits its worst case. A target such as a life
    accepts either, since reaching the figure meets it.
    """

    def __call__(self, value: object) -> float:
        """Return a number or a typed quantity in the base unit. Raise ValueError if it is invalid or ambiguous."""
        phrase = split_phrase(value)
        amount = self._evaluate_phrase(phrase, value)
        if phrase.bound and not self._accepts_bound(phrase.bound, amount):
            raise ValueError(Message("value.open_bound", value=quoted(value)))
        # A table's heading lends its unit only to a cell that is a plain number, so the base unit could be wrong here.
        needs_unit = phrase.bound and self.kind.unit not in _UNITS_OPTIONAL_IN_BOUND
        if needs_unit and not any(split_number_and_unit(term).unit for term in phrase.terms):
            raise ValueError(Message("value.bound_without_unit", value=quoted(value), examples=self.kind.examples))
        if phrase.restatement:
            restated = self(phrase.restatement)
            if not math.isclose(amount, restated, rel_tol=_RESTATEMENT_TOLERANCE):
                both = join_words(figure(stated, self.kind.unit, 4) for stated in (amount, restated))
                raise ValueError(Message("value.restated_otherwise", value=quoted(value), both=both))
        return amount

    def _evaluate_phrase(self, phrase: QuantityPhrase, value: object) -> float:
        """Return, in the base unit, the worst-case end of a range, the total of a sum, or the single quantity.

        `value` is the original input that was split into `phrase`.
        """
        if ends := phrase.range_ends:
            if self.worst_case is None:
                raise ValueError(Message("value.range_refused", value=quoted(value)))
            return self.worst_case(map(self._parse_term, _fill_missing_units(ends)))
        if len(terms := phrase.terms) > 1:
            total = sum(map(self._parse_term, _fill_missing_units(terms)))
            return self._parse_term(_round_to_12_digits(total))
        return self._parse_term(phrase.quantity if phrase.bound or phrase.restatement else value)

    def _accepts_bound(self, bound: Bound, amount: float) -> bool:
        """Tell whether this key may be stated as an upper or lower limit of `amount`, as in `max. 20 kg`."""
        if self.bounds != "worst_case":
            return self.bounds == "either"
        if self.worst_case is farthest_from_zero:
            return bound == "upper" and amount >= 0
        return self.worst_case is (max if bound == "upper" else min)

    def _parse_term(self, value: object) -> float:
        """Convert one number with an optional unit to the base unit, and check that it is in range."""
        number, unit = split_number_and_unit(value)
        if self.kind is units.ANGLE and unit in units.PERCENT.factors:
            rise_over_run = QuantityParser(units.PERCENT, 0, _MAX_SLOPE_PERCENT)._parse_term(value) / 100
            return self._parse_term(math.degrees(math.atan(rise_over_run)))
        factor = self._conversion_factor(unit, value)
        if self._has_ambiguous_separator(number, unit, str(value)):
            raise ValueError(ambiguity_message(str(value), number))
        amount = _round_to_12_digits(number.value * factor) + 0.0  # adding zero turns -0.0 into 0.0
        if amount < 0 <= self.minimum:
            raise ValueError(Message("value.negative", value=quoted(value), name=self.kind.name))
        if not self.minimum <= amount <= self.maximum:
            bounds = join_words((figure(self.minimum, "", 4), figure(self.maximum, self.kind.unit, 4)), "to")
            raise ValueError(Message("value.out_of_range", value=quoted(value), bounds=bounds))
        if self.kind is units.TIME and isinstance(value, str):
            return TimeWithPrecision.from_typed(amount, number.value, factor)
        # A time that is parsed a second time keeps the precision that it was typed with.
        return value if isinstance(value, TimeWithPrecision) and value == amount else amount

    def _conversion_factor(self, unit: str, value: object) -> Decimal:
        """Return the size of a normalised unit in base units. Raise ValueError, quoting `value`, if it does not fit."""
        if not unit:
            return Decimal(1)
        if unit in self.kind.factors:
            return self.kind.factors[unit]
        if other_kind := next((kind for kind in units.COMMON_KINDS if unit in kind.factors), None):
            fault = Message("value.other_kind", other=other_kind.name, kind=self.kind.name)
        else:
            fault = Message("value.unknown_unit")
        raise ValueError(Message("value.wrong_unit", value=quoted(value), fault=fault, examples=self.kind.examples))

    def _has_ambiguous_separator(self, number: Number, unit: str, text: str) -> bool:
        """Tell whether the mark in a number such as `1,500` or `1.500` could plausibly be a thousands separator."""
        factor = self.kind.factors.get(unit, Decimal(1))
        if number.as_thousands is None or abs(number.as_thousands) * factor > self.maximum:
            return False
        if "," in text:
            return True
        # Three decimals are usual for a mass weighed to the gram, or a time taken to the millisecond. A mass of
        # several tonnes, by contrast, is stated as a round number.
        round_step = 10 if number.as_thousands < 2000 else 100
        is_mass = self.kind.unit == units.MASS.unit and unit not in units.WEIGHTS
        is_weighed_to_the_gram = is_mass and factor > 0.1 and number.as_thousands % round_step != 0
        is_timed_to_the_millisecond = self.kind is units.TIME and factor == 1
        return not (is_weighed_to_the_gram or is_timed_to_the_millisecond)


def continues_quantity(word: str) -> bool:
    """Tell whether a word on the command line belongs to the number before it, like `kg`, `per`, `million` or `1/2`."""
    # The dummy number lets forms such as `min-1` be recognised.
    unit = normalise_unit(normalise_quantity(f"1 {word[:MAX_QUANTITY_LENGTH]}")[1:])
    is_known_unit = unit in units.MULTIPLIERS or any(unit in kind.factors for kind in _COMMAND_LINE_KINDS)
    return is_known_unit or is_connective(word) or _FRACTION.match(word) is not None
