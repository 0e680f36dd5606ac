"""One line of a calculation: its formula, the same with the numbers put in, and the result.

No formula is typed here a second time. A function of `mechanics` is called with terms in place of numbers, and
they note what is done to them.
"""

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from selector.i18n.text import format_significant

_DIGITS = 5
_MOST_TERMS = 10
_SUM, _PRODUCT, _POWER, _WHOLE = range(4)
_CONSTANTS = {math.pi: ("π", _WHOLE), math.tau: ("2 · π", _PRODUCT), 1e6: ("10^6", _POWER)}
_POWERS = {2: "{}²", 3: "{}³", 4: "{}⁴"}


class Step(NamedTuple):
    symbol: str
    formula: str
    numbers: str
    """The formula with the numbers put in."""
    result: float
    unit: str


Steps = Iterator[Step]


def largest_at(values: Sequence[float]) -> int:
    return max(range(len(values)), key=lambda index: abs(values[index]))


def _number(value: float) -> str:
    if not math.isfinite(value):
        return "∞"
    return f"({format_significant(value, _DIGITS)})" if value < 0 else format_significant(value, _DIGITS)


class Term(float):
    """A number that knows its formula, in symbols and in figures."""

    texts: tuple[str, str]
    binding: int

    def __new__(cls, value: float, formula: str, numbers: str = "", binding: int = _WHOLE) -> "Term":
        term = super().__new__(cls, value)
        term.texts, term.binding = (formula, numbers or _number(value)), binding
        return term

    def __add__(self, other: float) -> "Term":
        return _joined(self, "+", other)

    def __radd__(self, other: float) -> "Term":
        return _joined(other, "+", self)

    def __sub__(self, other: float) -> "Term":
        return _joined(self, "−", other)

    def __rsub__(self, other: float) -> "Term":
        return _joined(other, "−", self)

    def __mul__(self, other: float) -> "Term":
        return _joined(self, "·", other)

    def __rmul__(self, other: float) -> "Term":
        return _joined(other, "·", self)

    def __truediv__(self, other: float) -> "Term":
        return _joined(self, "/", other)

    def __rtruediv__(self, other: float) -> "Term":
        return _joined(other, "/", self)

    def __neg__(self) -> "Term":
        return self._within("−{}", -float(self), _PRODUCT, _SUM) if self else self

    def __abs__(self) -> "Term":
        return self._within("abs({})", abs(float(self)), _SUM, _WHOLE) if self < 0 else self

    def __pow__(self, power: float, _: None = None) -> "Term":
        if power == 0.5:
            return self._within("√({})", math.sqrt(self), _SUM, _WHOLE)
        return self._within(_POWERS[int(power)], float(self) ** power, _WHOLE, _POWER)

    def _within(self, form: str, value: float, needs: int, binding: int) -> "Term":
        formula, numbers = (form.format(text) for text in self.bracketed(needs))
        return Term(value, formula, numbers, binding)

    def bracketed(self, needs: int) -> tuple[str, ...]:
        return self.texts if self.binding >= needs else tuple(f"({text})" for text in self.texts)


_OPERATIONS: dict[str, tuple[Callable[[float, float], float], int, int]] = {
    "+": (operator.add, _SUM, _SUM),
    "−": (operator.sub, _SUM, _PRODUCT),
    "·": (operator.mul, _PRODUCT, _PRODUCT),
    "/": (operator.truediv, _PRODUCT, _POWER),
}
"""Each with how tightly it binds, and how tightly its right side must, to go without brackets."""


def _term(value: float) -> Term:
    if isinstance(value, Term):
        return value
    text, binding = _CONSTANTS.get(value, (_number(value), _WHOLE))
    return Term(value, text, text, binding)


def _joined(left: float, sign: str, right: float) -> Term:
    operation, binding, right_needs = _OPERATIONS[sign]
    first, second = _term(left), _term(right)
    # What is zero is left out, so that a line shows only the loads that act.
    if binding == _SUM and not (first and second):
        return first if not second else second if sign == "+" else -second
    if sign == "·" and not isinstance(left, Term) and abs(left) == 1:  # a direction
        return second if left > 0 else -second
    if sign in "·/" and not isinstance(right, Term) and right == 1:
        return first
    sides = zip(first.bracketed(binding), second.bracketed(right_needs), strict=True)
    formula, numbers = (f"{one} {sign} {other}" for one, other in sides)
    return Term(operation(float(left), float(right)), formula, numbers, binding)


def step(symbol: str, result: float, unit: str) -> Step:
    return Step(symbol, *_term(result).texts, float(result), unit)


def mean_step(
    symbol: str, values: Sequence[float], weights: Sequence[float], result: float, unit: str, *, cubic: bool
) -> Step:
    """Phases with the same load are added up. Too many for a line are summed beforehand."""
    terms: dict[float, float] = defaultdict(float)
    for value, weight in zip(values, weights, strict=True):
        if weight and value:
            terms[float(format_significant(abs(value), _DIGITS))] += weight
    power, raised, weight_symbol = (3, "³", "s") if cubic else (2, "²", "t")
    summed = " + ".join(f"{_number(value)}{raised} · {_number(weight)}" for value, weight in terms.items()) or "0"
    if len(terms) > _MOST_TERMS:
        summed = _number(sum(value**power * weight for value, weight in terms.items()))
    formula, numbers = (
        f"Σ {symbol[0]}{raised} · {weight_symbol} / Σ {weight_symbol}",
        f"({summed}) / {_number(sum(weights) or 1)}",
    )
    root = "({})^(1/3)" if cubic else "√({})"
    return Step(symbol, root.format(formula), root.format(numbers), result, unit)
