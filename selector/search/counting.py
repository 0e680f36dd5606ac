"""Counts the machines that comply, without building them. Drives of equal mass share all the work beneath them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.loads.burdens import HEAVY, LIGHT, DriveMasses
from selector.mechanics.numbers import Array, Indices
from selector.search.structure import Mechanism
from selector.search.tree import Tree

_FEW_SETS = 16
"""So many sets of masses are judged at once as quickly as their two bounds."""
_NUMBERS_AT_A_TIME = 400_000
_NUMBERS_IN_A_STEP = 20_000


class Step(NamedTuple):
    found: int
    effort: float
    """About 1 for judging one axis under one load."""


class _Above(NamedTuple):
    """The valid ways to build the upper axes, for each set of their drives' masses."""

    stack: tuple[Mechanism, ...]
    masses_kg: Array
    ways: Indices


def count_in_steps(tree: Tree) -> Iterator[Step]:
    return _beneath(tree, _Above((), np.zeros((1, 0)), np.ones(1, np.intp)))


def _beneath(tree: Tree, above: _Above) -> Iterator[Step]:
    for mechanism in reversed(tree.beneath(above.stack)):
        stack = (*above.stack, mechanism)
        if len(stack) == tree.depth:
            for sets, passes, effort in _verdicts(tree, stack, above.masses_kg):
                yield Step(int((above.ways[sets] * passes.sum(axis=-1)).sum()), effort)
            continue
        if not tree.beneath(stack):
            continue
        rows = mechanism.rows
        masses_kg, starts = np.unique(mechanism.drive_kg[rows], return_index=True)
        ways = np.zeros((len(above.ways), len(masses_kg)), np.intp)
        if mechanism.moves_its_drive:  # each mass is then a load of its own
            by_mass = zip(masses_kg, np.split(rows, starts[1:]), strict=True)
            for place, (mass_kg, own) in enumerate(by_mass):
                with_own = np.column_stack([above.masses_kg, np.full(len(above.ways), mass_kg)])
                for sets, passes, effort in _verdicts(tree, stack, with_own):
                    ways[sets, place] = passes[:, own].sum(axis=-1)
                    yield Step(0, effort)
        else:
            for sets, passes, effort in _verdicts(tree, stack, above.masses_kg):
                ways[sets] = np.add.reduceat(passes[:, rows], starts, axis=-1, dtype=np.intp)
                yield Step(0, effort)
        upper, own = np.nonzero(ways)
        if len(upper):
            with_own = np.column_stack([above.masses_kg[upper], masses_kg[own]])
            yield from _beneath(tree, _Above(stack, with_own, above.ways[upper] * ways[upper, own]))


def _verdicts(tree: Tree, stack: tuple[Mechanism, ...], masses_kg: Array) -> Iterator[tuple[Indices, Array, float]]:
    """For some sets of masses at a time: which builds of the last axis pass, in one row for all or in one for each."""
    mechanism, roles = stack[-1], "".join(each.role for each in stack[: masses_kg.shape[1]])
    numbers = tree.structure.numbers_for_one_load(mechanism)

    def passing(sets: Array, bound: int = 0) -> Array:
        passes = tree.tally_under(stack, DriveMasses(roles, tuple(map(tuple, sets.tolist())), bound)).passes
        return np.asarray(passes & np.ones((1, mechanism.builds.count), bool))

    waiting = [np.arange(len(masses_kg))]
    while waiting:
        sets = waiting.pop()
        some, effort = masses_kg[sets], 1 + numbers / _NUMBERS_IN_A_STEP
        ends = np.array([some.min(axis=0), some.max(axis=0)])
        if len(sets) > _FEW_SETS and mechanism.can_be_bounded:
            most = passing(ends, LIGHT)
            if not most.any() or np.array_equal(most, passing(ends, HEAVY)):
                yield sets, most, 2 * effort
                continue
        if len(sets) == 1 or len(sets) * numbers <= _NUMBERS_AT_A_TIME:
            yield sets, passing(some), 1 + len(sets) * numbers / _NUMBERS_IN_A_STEP
        else:
            waiting += np.array_split(sets[np.argsort(some[:, np.argmax(ends[1] - ends[0])])], 2)
