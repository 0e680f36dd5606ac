"""The verdict of several rules together, for one configuration or for every row of a combination table."""

import math
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

import numpy as np

from selector.application.duty import Duty
from selector.mechanics.arrays import Bools, Floats, IndexArray, any_true, logical_not, where
from selector.rulebook.outcomes import Outcome
from selector.rulebook.rules import Rule

_RowValues = TypeVar("_RowValues", Bools, Floats)


class Margin(NamedTuple):
    """The margin that one rule leaves."""

    value: Floats
    rule: Rule | None
    """The rule, or None for a stand-in that the search uses as a bound."""
    row_map: IndexArray | None = None
    """The index into `value` of each row of the table, if `value` is an array for a smaller table."""


class Verdict(NamedTuple):
    """Whether parts comply with some rules, and how well.

    Each flag is one bool for all rows of a table, or an array of shape (..., rows).
    """

    complies: Bools = True
    unverified: Bools = False
    doubtful: Bools = False
    ranks_last: Bools = False
    """Whether a rule with `ranks_last` is doubtful."""
    margins: tuple[Margin, ...] = ()

    @staticmethod
    def from_outcomes(outcomes: Iterable[Outcome], strict: bool) -> "Verdict":
        """Sum up the outcomes of several rules. In strict mode, what is unverified or doubtful does not comply."""
        is_out: Bools = False
        unverified: Bools = False
        doubtful: Bools = False
        ranks_last: Bools = False
        margins = []
        for outcome in outcomes:
            is_out = is_out | outcome.rules_out(strict)
            unverified = unverified | outcome.unverified
            doubtful = doubtful | outcome.doubtful
            if outcome.rule.ranks_last:
                ranks_last = ranks_last | outcome.doubtful
            margin = where(outcome.waived, math.inf, outcome.margin)
            if isinstance(margin, np.ndarray) or margin < math.inf:
                margins.append(Margin(margin, outcome.rule))
        # An array that is false everywhere becomes a plain False, which is much quicker to combine.
        flags = [any_true(flag) and flag for flag in (is_out, unverified, doubtful, ranks_last)]
        if not margins and all(flag is False for flag in flags):
            return ALL_CLEAR
        return Verdict(logical_not(flags[0]), flags[1], flags[2], flags[3], tuple(margins))

    def __and__(self, other: "Verdict") -> "Verdict":
        """Return the verdict of both sets of rules together."""
        if other is ALL_CLEAR:
            return self
        if self is ALL_CLEAR:
            return other
        return Verdict(
            _both(self.complies, other.complies),
            _either(self.unverified, other.unverified),
            _either(self.doubtful, other.doubtful),
            _either(self.ranks_last, other.ranks_last),
            self.margins + other.margins,
        )

    def expanded(self, row_map: IndexArray) -> "Verdict":
        """Convert a verdict on a table's projection to one on the table itself, given each row's row there."""
        if self is ALL_CLEAR:
            return self
        return Verdict(
            expand_rows(self.complies, row_map),
            expand_rows(self.unverified, row_map),
            expand_rows(self.doubtful, row_map),
            expand_rows(self.ranks_last, row_map),
            tuple([Margin(value, rule, row_map) for value, rule, _ in self.margins]),
        )

    def reserves(self, duty: Duty) -> list[Margin]:
        """Return the margins as the recommendation counts them, which `Rule.reserve` explains."""
        return [
            Margin(rule.reserve(value, duty) if rule else value, rule, row_map)
            for value, rule, row_map in self.margins
            if not (rule and rule.is_commanded)
        ]


ALL_CLEAR = Verdict()
"""The verdict of rules that all hold and have no margin."""


def _both(one: Bools, other: Bools) -> Bools:
    """Return `one and other`, without making a new array where one of them is a plain bool."""
    if one is True or other is False:
        return other
    return one if other is True or one is False else one & other


def _either(one: Bools, other: Bools) -> Bools:
    """Return `one or other`, without making a new array where one of them is a plain False."""
    if one is False:
        return other
    return one if other is False else one | other


def expand_rows(values: _RowValues, row_map: IndexArray) -> _RowValues:
    """Convert values for the rows of a table's projection to values for the table's rows. One for all stays so."""
    if not isinstance(values, np.ndarray) or values.shape[-1] == 1:
        return values
    return values[..., row_map]
