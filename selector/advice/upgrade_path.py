"""The upgrade path: from the cheapest solution up, each next cheapest that is clearly safer than those before it."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from selector.advice.solutions import RankedSolutions
from selector.i18n.text import MAX_MARGIN_SHOWN
from selector.results.configurations import Solution
from selector.search.ranking import Rank, Ranking, round_margin

MAX_STEPS = 6
MARGIN_GAIN = 0.2
"""How much more margin makes a solution a step up."""
# How far down a ranking to look for a solution with fewer doubts.
_MAX_SINGLE_AXES_TRIED = 100
_MAX_SYSTEMS_TRIED = 8


class UpgradePath:
    """Finds the steps worth paying for, in a search in which something complies.

    A step has clearly more margin than all before it, or has fewer doubts than the one before. The recommended
    solution is always a step, and no step above it has a doubt that the one before it has not.
    """

    def __init__(self, solutions: RankedSolutions, rank: Rank) -> None:
        """Order the steps by this rank, which is the price or the mass."""
        self._solutions = solutions
        self._rank = rank

    def steps(self, recommended: Solution | None) -> list[Solution]:
        """Return the steps in order, from the cheapest."""
        steps = [self._solutions.best(Ranking(self._rank))]
        while len(steps) < MAX_STEPS:
            is_past_recommended = recommended is not None and any(step.codes == recommended.codes for step in steps)
            still_due = [recommended] if recommended and not is_past_recommended else []
            if still_due and len(steps) == MAX_STEPS - 1:
                return steps + still_due
            step = self._next_step(steps, still_due, allows_new_doubts=not is_past_recommended)
            if step is None:
                break
            steps.append(step)
        return steps

    def _cost(self, solution: Solution) -> Decimal | float:
        """Return a solution's price or mass, whichever orders the steps. An unknown price is infinite."""
        if self._rank == "mass":
            return round(solution.mass_kg, 7)
        return math.inf if solution.price is None else solution.price

    def _next_step(self, steps: list[Solution], due: list[Solution], *, allows_new_doubts: bool) -> Solution | None:
        """Return the cheapest solution that is a step up. One that is `due` counts as such, and wins a tie."""
        last = steps[-1]

        def can_follow(solution: Solution) -> bool:
            is_new = all(solution.codes != step.codes for step in steps)
            return is_new and self._cost(last) <= self._cost(solution) < math.inf

        options = [*due, *filter(can_follow, self._with_more_margin(steps, allows_new_doubts=allows_new_doubts))]
        if last.open_rules:
            certain = self._solutions.best(Ranking(self._rank, certain_first=True))
            if can_follow(certain) and not certain.open_rules:
                options.append(certain)
            limit = min(map(self._cost, options), default=math.inf)
            for solution in self._leading(Ranking(self._rank)):
                if self._cost(solution) >= limit:
                    break
                if can_follow(solution) and solution.open_rules < last.open_rules:
                    options.append(solution)
                    break
        return min(options, key=self._cost, default=None)

    def _with_more_margin(self, steps: list[Solution], *, allows_new_doubts: bool) -> Iterator[Solution]:
        """Yield the cheapest solution with clearly more margin than all these steps, if there is one."""
        highest = max(map(_margin_or_infinity, steps))
        if highest > MAX_MARGIN_SHOWN:
            return
        wanted = highest + MARGIN_GAIN
        known_doubts = steps[-1].open_rules
        must_be_certain = not allows_new_doubts and not known_doubts
        ranking = Ranking(self._rank, above_margin=wanted, certain_first=must_be_certain)
        is_first_enough = allows_new_doubts or must_be_certain
        for solution in [self._solutions.best(ranking)] if is_first_enough else self._leading(ranking):
            if round_margin(_margin_or_infinity(solution)) < round_margin(wanted):
                return
            if allows_new_doubts or solution.open_rules <= known_doubts:
                yield solution
                return

    def _leading(self, ranking: Ranking) -> Iterator[Solution]:
        """Yield the top of a ranking. Systems come in thousands that differ by a clamp, so those come once each."""
        if self._solutions.job.is_system:
            return islice(self._solutions.ranked(ranking), _MAX_SYSTEMS_TRIED)
        return islice(self._solutions.ranked(ranking, every=True), _MAX_SINGLE_AXES_TRIED)


def _margin_or_infinity(solution: Solution) -> float:
    return math.inf if solution.margin is None else solution.margin
