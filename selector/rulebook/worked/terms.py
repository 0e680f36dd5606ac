"""One line of a calculation: its formula, the same with the numbers put in, and the result.

No formula is typed here a second time. A function of `mechanics` is called with terms in place of numbers, and
operator overloading records what it does to them.
"""

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from selector.i18n.text import format_significant
from selector.mechanics.arrays import Floats, scalar

_DIGITS = 5
_MAX_TERMS_IN_A_SUM = 10
# Operator precedence, from the loosest to a symbol or a bracket that never needs further brackets.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_CONSTANTS = {math.pi: ("π", _ATOM), math.tau: ("2 · π", _PRODUCT), 1e6: ("10^6", _POWER)}
_POWERS = {2: "{}²", 3: "{}³", 4: "{}⁴"}


class WorkedStep(NamedTuple):
    """One line of a worked calculation, which reads: symbol = formula = numbers = result unit."""

    symbol: str
    formula: str
    numbers: str
    """The formula with the numbers put in."""
    result: float
    unit: str


WorkedSteps = Iterator[WorkedStep]


def index_of_largest(values: Sequence[float]) -> int:
    """Return the index of the value with the largest magnitude."""
    return max(range(len(values)), key=lambda index: abs(values[index]))


def _format_operand(value: float) -> str:
    """Write a number as it stands in a formula, which is in brackets if it is negative."""
    if not math.isfinite(value):
        return "∞"
    return f"({format_significant(value, _DIGITS)})" if value < 0 else format_significant(value, _DIGITS)


class Term(float):
    """A number that knows its formula, in symbols and in figures."""

    texts: tuple[str, str]
    precedence: int

    def __new__(cls, value: Floats, formula: str, numbers: str = "", precedence: int = _ATOM) -> "Term":
        term = super().__new__(cls, scalar(value))
        term.texts = (formula, numbers or _format_operand(float(term)))
        term.precedence = precedence
        return term

    def __add__(self, other: float) -> "Term":
        return _binary(self, "+", other)

    def __radd__(self, other: float) -> "Term":
        return _binary(other, "+", self)

    def __sub__(self, other: float) -> "Term":
        return _binary(self, "−", other)

    def __rsub__(self, other: float) -> "Term":
        return _binary(other, "−", self)

    def __mul__(self, other: float) -> "Term":
        return _binary(self, "·", other)

    def __rmul__(self, other: float) -> "Term":
        return _binary(other, "·", self)

    def __truediv__(self, other: float) -> "Term":
        return _binary(self, "/", other)

    def __rtruediv__(self, other: float) -> "Term":
        return _binary(other, "/", self)

    def __neg__(self) -> "Term":
        return self._unary("−{}", -float(self), _PRODUCT, _SUM) if self else self

    def __abs__(self) -> "Term":
        return self._unary("abs({})", abs(float(self)), _SUM, _ATOM) if self < 0 else self

    def __pow__(self, power: float, _: None = None) -> "Term":
        if power == 0.5:
            return self._unary("√({})", math.sqrt(self), _SUM, _ATOM)
        return self._unary(_POWERS[int(power)], float(self) ** power, _ATOM, _POWER)

    def _unary(self, template: str, value: float, operand_precedence: int, precedence: int) -> "Term":
        """Return the term for an operation on this one alone, whose texts are put into the template."""
        formula, numbers = (template.format(text) for text in self.bracketed(operand_precedence))
        return Term(value, formula, numbers, precedence)

    def bracketed(self, needed_precedence: int) -> tuple[str, ...]:
        """Return both texts, in brackets if this term binds less tightly than its place needs."""
        return self.texts if self.precedence >= needed_precedence else tuple(f"({text})" for text in self.texts)


class _Operator(NamedTuple):
    """A binary operator, with the precedence that its right operand needs to go without brackets."""

    apply: Callable[[float, float], float]
    precedence: int
    right_precedence: int


_OPERATORS = {
    "+": _Operator(operator.add, _SUM, _SUM),
    "−": _Operator(operator.sub, _SUM, _PRODUCT),
    "·": _Operator(operator.mul, _PRODUCT, _PRODUCT),
    "/": _Operator(operator.truediv, _PRODUCT, _POWER),
}


def _as_term(value: float) -> Term:
    if isinstance(value, Term):
        return value
    text, precedence = _CONSTANTS.get(value, (_format_operand(value), _ATOM))
    return Term(value, text, text, precedence)


def _binary(left: float, sign: str, right: float) -> Term:
    """Return the term for `left sign right`. Adding zero and multiplying by a plain 1 leave no trace in it."""
    apply, precedence, right_precedence = _OPERATORS[sign]
    first, second = _as_term(left), _as_term(right)
    if precedence == _SUM and not second:
        return first
    if precedence == _SUM and not first:
        return second if sign == "+" else -second
    if sign == "·" and not isinstance(left, Term) and abs(left) == 1:  # a direction
        return second if left > 0 else -second
    if sign in "·/" and not isinstance(right, Term) and right == 1:
        return first
    sides = zip(first.bracketed(precedence), second.bracketed(right_precedence), strict=True)
    formula, numbers = (f"{one} {sign} {other}" for one, other in sides)
    return Term(apply(float(left), float(right)), formula, numbers, precedence)


def step(symbol: str, result: Floats, unit: str) -> WorkedStep:
    """Make the line that defines a symbol, from the term that a formula has returned."""
    term = _as_term(scalar(result))
    return WorkedStep(symbol, *term.texts, float(term), unit)


def mean_step(
    symbol: str, values: Sequence[float], weights: Sequence[float], result: Floats, unit: str, *, cubic: bool
) -> WorkedStep:
    """Make the line for a cubic mean over distances, or else for an RMS over times.

    Phases with the same load become one term. If there are still too many for a line, only their sum is shown.
    """
    weight_by_load: dict[float, float] = defaultdict(float)
    for value, weight in zip(values, weights, strict=True):
        if weight and value:
            weight_by_load[float(format_significant(abs(value), _DIGITS))] += weight
    power, exponent, weight_symbol = (3, "³", "s") if cubic else (2, "²", "t")
    if len(weight_by_load) > _MAX_TERMS_IN_A_SUM:
        total = _format_operand(sum(load**power * weight for load, weight in weight_by_load.items()))
    else:
        terms = (
            f"{_format_operand(load)}{exponent} · {_format_operand(weight)}" for load, weight in weight_by_load.items()
        )
        total = " + ".join(terms) or "0"
    formula = f"Σ {symbol[0]}{exponent} · {weight_symbol} / Σ {weight_symbol}"
    numbers = f"({total}) / {_format_operand(sum(weights) or 1)}"
    root = "({})^(1/3)" if cubic else "√({})"
    return WorkedStep(symbol, root.format(formula), root.format(numbers), scalar(result), unit)
