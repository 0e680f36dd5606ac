"""How all builds of an axis fare under some rules, as arrays."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from selector.loads.builds import Builds
from selector.loads.load_case import LoadCase, Situation
from selector.loads.parts import Parts
from selector.mechanics.numbers import Indices, Numbers, Truths, anywhere, negated
from selector.rulebook.outcomes import Outcome, outcome_of
from selector.rulebook.rules import Rule
from selector.runtime.deadline import stop_if_overdue


class Margin(NamedTuple):
    value: Numbers
    places: Indices | None
    """Where it is an array, the place in it of every build's."""
    rule: Rule | None = None


class Tally(NamedTuple):
    """Each truth is one for all builds, or an array with one for each."""

    passes: Truths = True
    unverified: Truths = False
    doubtful: Truths = False
    ranks_last: Truths = False
    margins: tuple[Margin, ...] = ()

    def plus(self, other: "Tally") -> "Tally":
        if other is NO_OBJECTION:
            return self
        if other.passes is False:
            return other
        return Tally(
            other.passes if self.passes is True else self.passes & other.passes,
            other.unverified if self.unverified is False else self.unverified | other.unverified,
            other.doubtful if self.doubtful is False else self.doubtful | other.doubtful,
            other.ranks_last if self.ranks_last is False else self.ranks_last | other.ranks_last,
            self.margins + other.margins,
        )


NO_OBJECTION = Tally()


def outcomes_of(
    rules: Iterable[Rule], slots: Sequence[str], parts: Parts, builds: Builds | None, situation: Situation | None
) -> Iterator[tuple[Rule, Outcome, Indices | None]]:
    """Builds that are alike in these slots are judged once. With each outcome comes the place in it of every build."""
    stop_if_overdue()
    distinct, places = builds.distinct(slots) if builds else (None, None)
    case = LoadCase(parts, situation, distinct)
    for rule in rules:
        if outcome := outcome_of(rule, case):
            yield rule, outcome, places


def for_each_build(values: Numbers, places: Indices | None) -> Numbers:
    is_the_same = places is None or not isinstance(values, np.ndarray) or values.shape[-1] == 1
    return values if is_the_same else values[..., places]


def tally_of(
    rules: Iterable[Rule],
    slots: Sequence[str],
    parts: Parts,
    builds: Builds | None,
    situation: Situation | None,
    strict: bool,
) -> Tally:
    is_out, unverified, doubtful, ranks_last = False, False, False, False
    margins, places = [], None
    for rule, outcome, places in outcomes_of(rules, slots, parts, builds, situation):
        is_out = is_out | outcome.rules_out(strict)
        if is_out is True:
            return Tally(passes=False)
        unverified, doubtful = unverified | outcome.unverified, doubtful | outcome.doubtful
        ranks_last = ranks_last | outcome.doubtful if rule.ranks_last else ranks_last
        margin = outcome.counted_margin
        if isinstance(margin, np.ndarray) and places is not None:
            margins.append(Margin(margin, places, rule))
        elif not isinstance(margin, np.ndarray) and margin < math.inf:
            margins.append(Margin(margin, None, rule))
    is_out, unverified, doubtful, ranks_last = (
        anywhere(each) and for_each_build(each, places) for each in (is_out, unverified, doubtful, ranks_last)
    )
    tally = Tally(negated(is_out), unverified, doubtful, ranks_last, tuple(margins))
    return tally if margins or any(each is not False for each in (is_out, unverified, doubtful)) else NO_OBJECTION
