"""What a formula needs to take one number or an array of them alike. For one number, plain Python is the faster."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Numbers = Any
"""A float, or an array with one for each drive or each load. Where there is no figure, it is not a number."""
Truths = Any
"""A bool, or an array of them."""


def where(condition: Truths, then: Any, otherwise: Any) -> Any:
    if isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def negated(truths: Truths) -> Truths:
    return ~truths if isinstance(truths, np.ndarray) else not truths


def anywhere(truths: Truths) -> bool:
    return bool(truths.any() if isinstance(truths, np.ndarray) else truths)


def is_unknown(numbers: Numbers) -> Truths:
    return np.isnan(numbers) if isinstance(numbers, np.ndarray) else math.isnan(numbers)


def larger(one: Numbers, other: Numbers) -> Numbers:
    return where(one < other, other, one)


def smaller(one: Numbers, other: Numbers) -> Numbers:
    return where(other < one, other, one)


def cube_root(numbers: Numbers) -> Numbers:
    return np.cbrt(numbers) if isinstance(numbers, np.ndarray) else math.cbrt(numbers)


def each(function: Callable[..., Any], *values: Any, kind: type = float) -> Any:
    """A function that takes no arrays, for each of their elements."""
    if not any(isinstance(value, np.ndarray) for value in values):
        return function(*values)
    boxed = [value if isinstance(value, np.ndarray) else objects([value]) for value in values]
    return np.asarray(np.frompyfunc(function, len(values), 1)(*boxed)).astype(kind)


def objects(values: list[Any]) -> NDArray[np.object_]:
    """In which a tuple stays one element."""
    return np.fromiter(values, dtype=object, count=len(values))


def unboxed(array: Any) -> Numbers:
    """A float, where an array has come down to one number."""
    return array if array.ndim else float(array)
