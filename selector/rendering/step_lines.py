"""One line of a calculation: its formula, the same with the numbers put in, and the result."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from selector.text import digits

_DIGITS = 5
_MOST_TERMS = 10
_SYMBOL = re.compile(r"\{([^}]+)\}")


class Step(NamedTuple):
    symbol: str
    formula: str
    numbers: str
    """The formula with the numbers put in."""
    result: float
    unit: str


def _number(value: float) -> str:
    return f"({digits(value, _DIGITS)})" if value < 0 else digits(value, _DIGITS)


def step(symbol: str, template: str, result: float, unit: str, **values: float) -> Step:
    numbers = _SYMBOL.sub(lambda match: _number(values[match[1]]), template)
    return Step(symbol, _SYMBOL.sub(r"\1", template).replace("_", ","), numbers, result, unit)


def mean_step(
    symbol: str, values: Sequence[float], weights: Sequence[float], result: float, unit: str, *, cubic: bool
) -> Step:
    """Phases with the same load are added up. Too many for a line are summed beforehand."""
    terms: dict[float, float] = defaultdict(float)
    for value, weight in zip(values, weights, strict=True):
        if weight and value:
            terms[float(digits(abs(value), _DIGITS))] += weight
    power, raised, weight_symbol = (3, "³", "s") if cubic else (2, "²", "t")
    summed = " + ".join(f"{_number(value)}{raised} · {_number(weight)}" for value, weight in terms.items()) or "0"
    if len(terms) > _MOST_TERMS:
        summed = _number(sum(value**power * weight for value, weight in terms.items()))
    formula, numbers = (
        f"Σ {symbol[0]}{raised} · {weight_symbol} / Σ {weight_symbol}",
        f"({summed}) / {_number(sum(weights))}",
    )
    root = "({})^(1/3)" if cubic else "√({})"
    return Step(symbol, root.format(formula), root.format(numbers), result, unit)
