"""Best-first branch and bound.

Partial machines are queued by an optimistic bound on their rank, so complete ones come out in ranking order. The bound
adds up a Pareto set for each axis: of its scores under load where it has been checked, and else of the best that any
candidate for its role could score.
"""

import heapq
import math
from collections.abc import Iterator
from decimal import Decimal
from functools import reduce
from itertools import count
from typing import NamedTuple

import numpy as np

from selector.loads.applied_loads import Bound
from selector.rulebook.verdicts import Margin, Verdict
from selector.runtime.deadline import stop_if_overdue
from selector.search.axis_candidates import AxisCandidate
from selector.search.candidates import Candidate
from selector.search.part_counts import total_mass_kg, total_price
from selector.search.ranking import ParetoSet, Ranking, Score, SortKey
from selector.search.scores import Scorer, best_score_of
from selector.search.tree import AxisChoice, Branch, BranchFilter, SearchTree, has_exact_loads, with_rows

_MAX_ROWS_QUEUED_SINGLY = 32
"""A branch with more rows than this gives up only its best ones at a time."""
_MIN_ROWS_TO_SCREEN = 50
"""An axis with fewer combinations of parts is checked in full at once, since screening it would save little."""
_NO_AXES = [Score(Decimal(0), 0, [])]


class _Node(NamedTuple):
    """A branch in the queue."""

    branch: Branch
    scores: tuple[ParetoSet, ...]
    """The scores of its upper axes, as far down as they have been checked under load."""
    needs_screening: bool = False
    """Whether to check its lowest axis first without the rules on kits and motors, for a quick, tighter bound."""


class _QueueEntry(NamedTuple):
    """A node with its place in the queue."""

    key: SortKey
    codes: list[str]
    """A branch has no codes, and so goes before a machine of the same rank: it may hold one with smaller codes."""
    tie_breaker: int
    node: _Node
    machine: Candidate | None = None


_BoundedNodes = Iterator[tuple[SortKey, _Node]]


class BestFirstSearch:
    """Walks a search tree in the order of one ranking."""

    def __init__(self, tree: SearchTree, scorer: Scorer, ranking: Ranking) -> None:
        self._tree = tree
        self._scorer = scorer
        self._ranking = ranking
        self._bounds_by_candidate: dict[AxisCandidate, ParetoSet] = {}
        self._bounds_by_carriers: dict[int, ParetoSet] = {}
        self.nodes_expanded = 0

    def machines(self, is_wanted: BranchFilter) -> Iterator[Candidate]:
        """Yield the machines that comply, best first. The filter is asked late, so it may go by those yielded."""
        serial = count()
        queue: list[_QueueEntry] = []

        def push(nodes: _BoundedNodes) -> None:
            for key, node in nodes:
                heapq.heappush(queue, _QueueEntry(key, [], -next(serial), node))

        push(self._add_axis(_Node((), ()), is_wanted))
        while queue:
            stop_if_overdue()
            key, _, _, node, machine = heapq.heappop(queue)
            if not is_wanted(node.branch):
                continue
            if machine:
                yield machine
            elif self._is_one_machine(node):
                machine = self._build(node.branch)
                exact_key = self._exact_key(node, machine)
                heapq.heappush(queue, _QueueEntry(exact_key, machine.codes, next(serial), node, machine))
            else:
                push(self._expand(node, key, is_wanted))

    def _is_one_machine(self, node: _Node) -> bool:
        """Tell whether a node has all its axes, each checked under load and with one row left."""
        return len(node.scores) == self._tree.depth and all(len(choice.rows) == 1 for choice in node.branch)

    def _build(self, branch: Branch) -> Candidate:
        """Make the machine of a branch that has one row left for each axis."""
        stack = [choice.candidate.placed._replace(parts=choice.first_parts) for choice in branch]
        return self._tree.space.machine.stack_up(stack)

    def _exact_key(self, node: _Node, machine: Candidate) -> SortKey:
        """Return a finished machine's sort key. Its margins are exact already, but its price was only a bound."""
        score = reduce(Score.plus, [scores[0] for scores in node.scores])
        counts = machine.part_counts
        exact = score._replace(price=total_price(counts, machine.setup.prices), mass_kg=total_mass_kg(counts))
        return self._ranking.sort_key(exact)

    def _expand(self, node: _Node, key: SortKey, is_wanted: BranchFilter) -> _BoundedNodes:
        """Take the next step with a node: check its axes, add one beneath, split its drives, or separate its rows."""
        branch, scores, _ = node
        self.nodes_expanded += 1
        if node.needs_screening:
            yield from self._screen(node)
        elif len(scores) < len(branch):
            yield from self._check_under_load(node)
        elif len(branch) < self._tree.depth:
            yield from self._add_axis(node, is_wanted)
        elif split := self._tree.split(branch):
            yield from ((key, _Node(half, scores[: split.level])) for half in split.halves)
        else:
            yield from self._separate_rows(node)

    def _screen(self, node: _Node) -> _BoundedNodes:
        """Check a node's lowest axis without the rules on kits and motors. Unless it fails, yield its tighter bound."""
        branch = node.branch
        verdict = self._tree.screen_lowest_axis(branch)
        if verdict.complies:
            under_load = [best_score_of(branch[-1].candidate, verdict, self._ranking)]
            bounds = (*node.scores, under_load, self._lower_bound_from_lowest(branch))
            yield from self._with_bound(_Node(branch, node.scores), *bounds)

    def _check_under_load(self, node: _Node) -> _BoundedNodes:
        """Check the axes of a node that have no scores yet, and yield what is left of it, if anything."""
        first_level = len(node.scores)
        if pruned := self._tree.prune(node.branch, first_level):
            branch, verdicts = pruned
            scores = node.scores
            for level, verdict in enumerate(verdicts, first_level):
                scores += (self._scores_under_load(branch[: level + 1], verdict),)
            yield from self._with_bound(_Node(branch, scores), *scores, self._lower_bound_beneath(branch))

    def _add_axis(self, node: _Node, is_wanted: BranchFilter) -> _BoundedNodes:
        """Yield a node for each candidate that can stand beneath this one's axes."""
        above = reduce(self._ranking.combine, node.scores) if node.scores else _NO_AXES
        can_screen = self._tree.depth > 1 and self._ranking.by != "fit"
        for branch in filter(is_wanted, self._tree.children(node.branch)):
            needs_screening = can_screen and len(branch[-1].rows) >= _MIN_ROWS_TO_SCREEN
            child = _Node(branch, node.scores, needs_screening)
            yield from self._with_bound(child, above, self._lower_bound_from_lowest(branch))

    def _separate_rows(self, node: _Node) -> _BoundedNodes:
        """Yield a node for each row of one axis, or for its best rows and the rest. All loads are exact by now."""
        branch, scores, _ = node
        level = next(level for level, choice in enumerate(branch) if len(choice.rows) > 1)
        candidate, rows = branch[level]
        verdict = self._tree.evaluate_lowest_axis(branch[: level + 1])
        table = self._scorer.table(branch[level], verdict, self._ranking)
        indices = range(len(rows)) if len(rows) <= _MAX_ROWS_QUEUED_SINGLY else table.best_indices(self._ranking)
        subsets = [(rows[index : index + 1], [table.score(index)]) for index in indices]
        if len(indices) < len(rows):
            rest = np.delete(rows, indices)
            subsets.append((rest, self._pareto_set(AxisChoice(candidate, rest), verdict)))
        others = scores[:level] + scores[level + 1 :]
        other_axes = reduce(self._ranking.combine, others) if others else _NO_AXES
        for some_rows, their_scores in subsets:
            child = _Node(with_rows(branch, level, some_rows), (*scores[:level], their_scores, *scores[level + 1 :]))
            yield from self._with_bound(child, other_axes, their_scores)

    def _with_bound(self, node: _Node, *score_sets: ParetoSet) -> _BoundedNodes:
        """Yield the node with the best sort key of any sum of one score from each set. An empty set yields nothing."""
        *others, sums = [scores for scores in score_sets if scores is not _NO_AXES]
        if others:
            sums = [one.plus(other) for one in reduce(self._ranking.combine, others) for other in sums]
        if sums:
            yield min(map(self._ranking.sort_key, sums)), node

    def _pareto_set(self, choice: AxisChoice, verdict: Verdict) -> ParetoSet:
        """Return those scores of a choice's rows under a verdict that can be part of the best machine."""
        table = self._scorer.table(choice, verdict, self._ranking)
        return table.pareto_set(self._ranking, is_whole_machine=self._tree.depth == 1)

    def _scores_under_load(self, branch: Branch, verdict: Verdict) -> ParetoSet:
        """Return the best scores that a branch's lowest axis can have, given its verdict under the least loads."""
        if self._ranking.by == "fit" and not has_exact_loads(branch):  # the tightest margins come with the most load
            heaviest = self._tree.evaluate_lowest_axis(branch, Bound.UPPER)
            if heaviest.complies is False or not branch[-1].candidate.is_monotone:
                verdict = _with_tightest_margin(verdict)
            else:
                verdict = verdict._replace(margins=heaviest.margins)
        return self._pareto_set(branch[-1], verdict)

    def _lower_bound_from_lowest(self, branch: Branch) -> ParetoSet:
        """Bound the scores of a branch's lowest axis together with any axes beneath it, before its loads are known."""
        candidate = branch[-1].candidate
        if candidate not in self._bounds_by_candidate:
            score = self._scorer.optimistic_score(candidate, self._ranking)
            bound = [score._replace(margins=[-math.inf]) if self._ranking.by == "fit" else score]
            if (
                self._ranking.by == "price" and self._tree.depth > 1
            ):  # beside an unpriced axis, its price decides nothing
                bound.append(score._replace(price=None))
            if len(branch) < self._tree.depth:
                bound = self._ranking.combine(bound, self._lower_bound_beneath(branch))
            self._bounds_by_candidate[candidate] = bound
        return self._bounds_by_candidate[candidate]

    def _lower_bound_beneath(self, branch: Branch) -> ParetoSet:
        """Bound the scores of all axes that can stand beneath a branch. Axes of one size share that bound."""
        if len(branch) == self._tree.depth:
            return _NO_AXES
        key = id(self._tree.space.carriers(branch[-1].candidate))
        if key not in self._bounds_by_carriers:
            bounds = map(self._lower_bound_from_lowest, self._tree.children(branch))
            self._bounds_by_carriers[key] = self._ranking.pareto_set(score for bound in bounds for score in bound)
        return self._bounds_by_carriers[key]


def _with_tightest_margin(verdict: Verdict) -> Verdict:
    """Replace a verdict's margins by one that no real one undercuts, as a bound for the ranking by tightest fit."""
    return verdict._replace(margins=(Margin(-math.inf, None),))
