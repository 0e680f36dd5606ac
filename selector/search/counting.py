"""Counts the machines that comply without building them, by dynamic programming over the masses of their drives.

Combinations whose drives weigh the same load the axes beneath alike, so they share all the work there.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.loads.applied_loads import Bound, DriveMasses
from selector.mechanics.arrays import BoolArray, FloatArray, IndexArray
from selector.search.tree import CandidateStack, SearchTree

_FEW_SETS = 16
"""This many sets of masses are checked at once as quickly as their two bounds."""
_MAX_FLOATS_AT_A_TIME = 400_000
_FLOATS_PER_UNIT_OF_EFFORT = 20_000


class CountProgress(NamedTuple):
    """One step of a count."""

    found: int
    effort: float
    """The work that it took, which is about 1 for checking one axis under one load."""


class _UpperAxes(NamedTuple):
    """A stack of upper axes, with the number of valid ways to build it for each set of its drives' masses."""

    stack: CandidateStack
    masses_kg: FloatArray
    """The sets of masses, in the shape (sets, axes)."""
    ways: IndexArray


class _CheckedSets(NamedTuple):
    """The result of checking an axis under some sets of masses."""

    sets: IndexArray
    complies: BoolArray
    """Whether each of the axis's rows complies, in the shape (sets, rows), or (1, rows) if all sets agree."""
    effort: float


def count_in_steps(tree: SearchTree) -> Iterator[CountProgress]:
    """Count the machines that comply, yielding the progress step by step so that the caller can stop early."""
    return _count_beneath(tree, _UpperAxes((), np.zeros((1, 0)), np.ones(1, np.intp)))


def _count_beneath(tree: SearchTree, upper: _UpperAxes) -> Iterator[CountProgress]:
    """Count the machines that have these upper axes."""
    for candidate in reversed(tree.candidates_beneath(upper.stack)):
        stack = (*upper.stack, candidate)
        if len(stack) == tree.depth:
            for batch in _check_in_batches(tree, stack, upper.masses_kg):
                yield CountProgress(int((upper.ways[batch.sets] * batch.complies.sum(axis=-1)).sum()), batch.effort)
            continue
        if not tree.candidates_beneath(stack):
            continue
        rows = candidate.rows
        masses_kg, starts = np.unique(candidate.drive_kg[rows], return_index=True)
        ways = np.zeros((len(upper.ways), len(masses_kg)), np.intp)
        if candidate.carries_own_drive:  # each of its own masses is then another load
            for index, rows_of_mass in enumerate(np.split(rows, starts[1:])):
                with_own = np.column_stack([upper.masses_kg, np.full(len(upper.ways), masses_kg[index])])
                for batch in _check_in_batches(tree, stack, with_own):
                    ways[batch.sets, index] = batch.complies[:, rows_of_mass].sum(axis=-1)
                    yield CountProgress(0, batch.effort)
        else:
            for batch in _check_in_batches(tree, stack, upper.masses_kg):
                ways[batch.sets] = np.add.reduceat(batch.complies[:, rows], starts, axis=-1, dtype=np.intp)
                yield CountProgress(0, batch.effort)
        upper_sets, own_masses = np.nonzero(ways)
        if len(upper_sets):
            with_own = np.column_stack([upper.masses_kg[upper_sets], masses_kg[own_masses]])
            total_ways = upper.ways[upper_sets] * ways[upper_sets, own_masses]
            yield from _count_beneath(tree, _UpperAxes(stack, with_own, total_ways))


def _check_in_batches(tree: SearchTree, stack: CandidateStack, masses_kg: FloatArray) -> Iterator[_CheckedSets]:
    """Yield, batch by batch, which rows of a stack's lowest axis comply under each set of the drives' masses.

    `masses_kg` has the shape (sets, drives). If the axis's rules are monotone, and its two bounds agree for a batch,
    that is the result for all its sets. Otherwise the batch is checked exactly, or halved if it is too large.
    """
    candidate = stack[-1]
    roles = "".join(axis.role for axis in stack[: masses_kg.shape[1]])
    floats = tree.space.machine.floats_per_load_case(candidate.role, candidate.table.count)

    def complying(sets: FloatArray, bound: Bound | None = None) -> BoolArray:
        verdict = tree.evaluate_stack(stack, DriveMasses(roles, tuple(map(tuple, sets.tolist())), bound))
        return np.asarray(verdict.complies & np.ones((1, candidate.table.count), bool))

    pending = [np.arange(len(masses_kg))]
    while pending:
        sets = pending.pop()
        masses = masses_kg[sets]
        extremes = np.array([masses.min(axis=0), masses.max(axis=0)])
        if len(sets) > _FEW_SETS and candidate.is_monotone:
            at_best = complying(extremes, Bound.LOWER)
            if not at_best.any() or np.array_equal(at_best, complying(extremes, Bound.UPPER)):
                yield _CheckedSets(sets, at_best, 2 * (1 + floats / _FLOATS_PER_UNIT_OF_EFFORT))
                continue
        if len(sets) == 1 or len(sets) * floats <= _MAX_FLOATS_AT_A_TIME:
            yield _CheckedSets(sets, complying(masses), 1 + len(sets) * floats / _FLOATS_PER_UNIT_OF_EFFORT)
        else:
            widest = np.argmax(extremes[1] - extremes[0])
            pending += np.array_split(sets[np.argsort(masses[:, widest])], 2)
