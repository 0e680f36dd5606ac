"""Whether figures that fix each other agree, to the digits that they were given in."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from typing import Any, Self

_FARTHEST = 0.125
"""A time of 1 s is not taken for a rounded 1.4 s."""


class Typed(float):
    """A time that knows half its last digit, which a float forgets: 0.40 s is more exact than 0.4 s."""

    half_digit: float

    @classmethod
    def of(cls, amount: float, number: Decimal, factor: Decimal) -> Self:
        typed = cls(amount)
        typed.half_digit = float(factor) * 10.0 ** int(number.as_tuple().exponent) / 2
        return typed


def _half_digit(value: float) -> float:
    exponent = int(Decimal(f"{value:.12g}").normalize().as_tuple().exponent)
    return min(10.0**exponent / 2, value.half_digit if isinstance(value, Typed) else 0.5)


def leeway(value: float) -> float:
    """How far a figure may have been rounded. One of a single digit, such as 1 m/s, is taken to be meant exactly."""
    return _half_digit(value) if len(Decimal(f"{value:.12g}").normalize().as_tuple().digits) > 1 else 0


def corners(*values: float | None) -> list[tuple[Any, ...]]:
    """The values, each rounded as far as it may have been in either direction."""
    return list(product(*((each - leeway(each), each + leeway(each)) if each else (None,) for each in values)))


def agrees(stated_s: float, following_s: Sequence[float]) -> bool:
    """Whether a time is the rounding of one between the least and the most that follow from other figures."""
    nearest_s = min(max(stated_s, min(following_s)), max(following_s))
    is_within_digits = abs(stated_s - nearest_s) <= _half_digit(stated_s) * (1 + 1e-9)
    return is_within_digits and math.isclose(stated_s, nearest_s, rel_tol=_FARTHEST)
