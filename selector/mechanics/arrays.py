"""Types and helpers that let one formula work on a single number and on an array alike.

The search evaluates many combinations of parts at once, as arrays, and a report evaluates one. For a single number
these helpers use plain Python, which is much faster than NumPy.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
BoolArray: TypeAlias = NDArray[np.bool_]
IndexArray: TypeAlias = NDArray[np.intp]
ObjectArray: TypeAlias = NDArray[np.object_]

Floats: TypeAlias = float | FloatArray
"""A float, or an array with one for each combination of parts or each load. NaN stands for an unknown figure."""
Bools: TypeAlias = bool | BoolArray
"""A bool, or an array shaped like the `Floats` that it was computed from."""


def where(condition: Bools, then: Floats, otherwise: Floats) -> Floats:
    """Choose `then` where the condition is true and `otherwise` elsewhere, like `numpy.where`."""
    if isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def logical_not(values: Bools) -> Bools:
    return ~values if isinstance(values, np.ndarray) else not values


def any_true(values: Bools) -> bool:
    return bool(values.any() if isinstance(values, np.ndarray) else values)


def is_nan(values: Floats) -> Bools:
    return np.isnan(values) if isinstance(values, np.ndarray) else math.isnan(values)


def maximum(first: Floats, second: Floats) -> Floats:
    """Return the larger of two values, element by element. If either is NaN, the result is `first`."""
    return where(first < second, second, first)


def minimum(first: Floats, second: Floats) -> Floats:
    """Return the smaller of two values, element by element. If either is NaN, the result is `first`."""
    return where(second < first, second, first)


def magnitude(values: Floats) -> Floats:
    """Return the absolute value. This is `abs` with a result type that a type checker can follow."""
    return cast(Floats, abs(values))


def cube_root(values: Floats) -> Floats:
    return np.cbrt(values) if isinstance(values, np.ndarray) else math.cbrt(values)


def map_to_floats(function: Callable[..., float], *arguments: object) -> Floats:
    """Call a function of single values for each element of its broadcast arguments, and collect its numbers."""
    if np.ndarray not in map(type, arguments):
        return function(*arguments)
    return _map_elements(function, arguments).astype(np.float64)


def map_to_bools(predicate: Callable[..., bool], *arguments: object) -> Bools:
    """Call a predicate of single values for each element of its broadcast arguments, and collect its answers."""
    if np.ndarray not in map(type, arguments):
        return predicate(*arguments)
    return _map_elements(predicate, arguments).astype(np.bool_)


def _map_elements(function: Callable[..., object], arguments: tuple[object, ...]) -> ObjectArray:
    arrays = [argument if isinstance(argument, np.ndarray) else object_array([argument]) for argument in arguments]
    return np.asarray(np.frompyfunc(function, len(arrays), 1)(*arrays))


def object_array(values: list[Any]) -> ObjectArray:
    """Make a one-dimensional array of any objects. Unlike in `numpy.array`, a tuple stays one element."""
    return np.fromiter(values, dtype=object, count=len(values))


def scalar_or_array(result: FloatArray | np.floating[Any]) -> Floats:
    """Convert a NumPy result without dimensions to a Python float, and leave an array as it is."""
    return result if isinstance(result, np.ndarray) and result.ndim else float(result)


def scalar(value: Floats) -> float:
    """Return a figure that was computed for one configuration, and so cannot be an array."""
    assert not isinstance(value, np.ndarray)
    return value


def finite_or_none(value: object) -> float | None:
    """Return a finite number as a float. Infinity, NaN, a bool and anything else give None."""
    if isinstance(value, bool) or not isinstance(value, float | int):
        return None
    return float(value) if math.isfinite(value) else None
