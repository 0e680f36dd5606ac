"""Decides whether redundant values agree, allowing for the number of digits that the user gave.

A speed, an acceleration and a ramp time, for example, rarely agree exactly, because each has been rounded.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from typing import Self, overload

FLOAT_TOLERANCE = 1e-9
"""The relative difference that is put down to floating-point error."""
_MAX_RELATIVE_ROUNDING = 0.125
"""The largest relative difference that rounding may explain, so that 1 s is not taken for a rounded 1.4 s."""


class TimeWithPrecision(float):
    """A time in seconds that remembers how precisely it was typed: 0.40 s is more precise than 0.4 s."""

    half_last_digit_s: float

    @classmethod
    def from_typed(cls, seconds: float, typed_number: Decimal, seconds_per_unit: Decimal) -> Self:
        """Return `seconds` with the precision of the number that was typed, in a unit of the given size."""
        time = cls(seconds)
        time.half_last_digit_s = float(seconds_per_unit) * 10.0 ** int(typed_number.as_tuple().exponent) / 2
        return time


def _shortest_decimal(value: float) -> Decimal:
    """Return the value to 12 significant digits, which hides floating-point error, without trailing zeros."""
    return Decimal(f"{value:.12g}").normalize()


def _half_last_digit(value: float) -> float:
    """Return half a unit in the value's last digit: 0.005 for 1.25, and 0.5 for a whole number such as 300."""
    exponent = int(_shortest_decimal(value).as_tuple().exponent)
    return min(10.0**exponent / 2, value.half_last_digit_s if isinstance(value, TimeWithPrecision) else 0.5)


def rounding_tolerance(value: float) -> float:
    """Return how far a value may have been rounded. One with a single significant digit, such as 1 m/s, is exact."""
    significant_digits = len(_shortest_decimal(value).as_tuple().digits)
    return _half_last_digit(value) if significant_digits > 1 else 0


@overload
def rounding_extremes(*values: float) -> Sequence[tuple[float, ...]]: ...
@overload
def rounding_extremes(*values: float | None) -> Sequence[tuple[float | None, ...]]: ...
def rounding_extremes(*values: float | None) -> Sequence[tuple[float | None, ...]]:
    """Return every combination of the lowest and highest numbers that these values may have been rounded from.

    Each combination has one item for each value. A value of None stays None.
    """
    extremes: list[tuple[float | None, ...]] = []
    for value in values:
        if value:
            tolerance = rounding_tolerance(value)
            extremes.append((value - tolerance, value + tolerance))
        else:
            extremes.append((None,))
    return list(product(*extremes))


def agrees_within_rounding(stated_s: float, possible_times_s: Sequence[float]) -> bool:
    """Tell whether a stated time could be the rounded form of one between the shortest and longest possible times."""
    nearest_s = min(max(stated_s, min(possible_times_s)), max(possible_times_s))
    is_within_last_digit = abs(stated_s - nearest_s) <= _half_last_digit(stated_s) * (1 + FLOAT_TOLERANCE)
    return is_within_last_digit and math.isclose(stated_s, nearest_s, rel_tol=_MAX_RELATIVE_ROUNDING)
