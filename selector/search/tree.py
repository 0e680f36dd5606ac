"""All machines as a search tree: first an axis candidate for each role from the top down, and then their drives.

A drive matters to the axes beneath only through its mass, and their loads are affine in that mass. So a whole range of
drives is checked under the least loads that any of them could give, and is halved until it has a single mass.
"""

from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

import numpy as np
from cachetools import FIFOCache

from selector.loads.applied_loads import Bound, DriveMasses
from selector.loads.parts import Parts
from selector.mechanics.arrays import IndexArray
from selector.rulebook.verdicts import Verdict
from selector.search.axis_candidates import AxisCandidate, complying_rows
from selector.search.space import SearchSpace

_MAX_CACHED_ROWS = 500_000


class AxisChoice(NamedTuple):
    """An axis candidate with those rows of its table that are still in question."""

    candidate: AxisCandidate
    rows: IndexArray

    @property
    def drive_range_kg(self) -> tuple[float, float]:
        """The lightest and the heaviest drive among the rows, for an axis whose rows are sorted by that mass."""
        masses = self.candidate.drive_kg
        return masses.item(self.rows[0]), masses.item(self.rows[-1])

    @property
    def first_parts(self) -> Parts:
        """The parts of the first row."""
        return self.candidate.table.complete(self.candidate.parts, self.rows.item(0))


Branch = tuple[AxisChoice, ...]
"""A partial machine, from the top down. It stands for every machine that its rows and any axes beneath can make."""
BranchFilter = Callable[[Branch], bool]
CandidateStack = tuple[AxisCandidate, ...]


class Split(NamedTuple):
    """A branch divided in two by the mass of one axis's drive."""

    level: int
    halves: list[Branch]


def with_rows(branch: Branch, level: int, rows: IndexArray) -> Branch:
    """Return a branch in which the axis at this level has these rows."""
    return (*branch[:level], AxisChoice(branch[level].candidate, rows), *branch[level + 1 :])


def _axes_whose_drives_load_the_lowest(branch: Branch) -> Branch:
    """Return the axes above a branch's lowest, and that one too if it moves its own motor."""
    return branch if branch[-1].candidate.carries_own_drive else branch[:-1]


def has_exact_loads(branch: Branch) -> bool:
    """Tell whether the loads on a branch's lowest axis are known, because every drive that it carries has one mass."""
    ranges = (choice.drive_range_kg for choice in _axes_whose_drives_load_the_lowest(branch))
    return all(lightest == heaviest for lightest, heaviest in ranges)


def _drive_masses(branch: Branch, bound: Bound) -> DriveMasses:
    """Return the masses of the drives that load a branch's lowest axis. While they vary, give their range and bound."""
    axes = _axes_whose_drives_load_the_lowest(branch)
    roles = "".join([choice.candidate.role for choice in axes])
    ranges = [choice.drive_range_kg for choice in axes]
    lightest = tuple([low for low, _ in ranges])
    heaviest = tuple([high for _, high in ranges])
    return DriveMasses(roles, (lightest,)) if lightest == heaviest else DriveMasses(roles, (lightest, heaviest), bound)


class SearchTree:
    """The operations that grow, prune and split branches. All searches of one selection share its verdicts."""

    def __init__(self, space: SearchSpace, depth: int | None = None) -> None:
        """Take the top `depth` roles only, or by default all."""
        self.space = space
        self.depth = depth or len(space.roles)
        self._verdicts: FIFOCache[Hashable, tuple[Verdict, int]] = FIFOCache(_MAX_CACHED_ROWS, lambda entry: entry[1])

    def candidates_beneath(self, stack: CandidateStack) -> list[AxisCandidate]:
        """Return the candidates for the next role down, which for an empty stack is the top one."""
        if not stack:
            return self.space.candidates(self.space.roles[0])
        return self.space.carriers(stack[-1]) if len(stack) < self.depth else []

    def evaluate_stack(self, stack: CandidateStack, masses: DriveMasses) -> Verdict:
        """Check a stack's lowest axis under the axes above it, with these masses of their drives."""
        carried = stack[-2].parts.axis if len(stack) > 1 else None
        loaded = self.space.machine.loaded_evaluator([candidate.placed for candidate in stack], masses)
        return stack[-1].verdict_under(loaded, carried, is_bound=masses.bound is not None)

    def evaluate_lowest_axis(self, branch: Branch, bound: Bound = Bound.LOWER) -> Verdict:
        """Check a branch's lowest axis under the loads from the axes above it, or under this bound on those loads."""
        stack = tuple([choice.candidate for choice in branch])
        masses = _drive_masses(branch, bound)
        key = (stack, masses)
        if entry := self._verdicts.get(key):
            return entry[0]
        verdict = self.evaluate_stack(stack, masses)
        self._verdicts[key] = verdict, min(stack[-1].table.count + 100, _MAX_CACHED_ROWS)
        return verdict

    def screen_lowest_axis(self, branch: Branch) -> Verdict:
        """Check a branch's lowest axis under its least loads, without the rules on its kits and motors."""
        stack = [choice.candidate for choice in branch]
        masses = _drive_masses(branch, Bound.LOWER)
        loaded = self.space.machine.loaded_evaluator([candidate.placed for candidate in stack], masses)
        return stack[-1].structural_verdict_under(loaded, stack[-2].parts.axis if len(stack) > 1 else None)

    def prune(self, branch: Branch, first_level: int) -> tuple[Branch, list[Verdict]] | None:
        """Drop the rows that fail whatever else is chosen, from this level down, and return those levels' verdicts.

        Return None if an axis has no row left.
        """
        verdicts = []
        for level in range(first_level, len(branch)):
            while True:
                verdict = self.evaluate_lowest_axis(branch[: level + 1])
                before = branch[level].rows
                rows = complying_rows(before, verdict.complies)
                if not len(rows):
                    return None
                if len(rows) == len(before):
                    break
                branch = with_rows(branch, level, rows)
                if not branch[level].candidate.carries_own_drive:  # otherwise its own loads have narrowed too
                    break
            verdicts.append(verdict)
        return branch, verdicts

    def children(self, branch: Branch) -> list[Branch]:
        """Extend a branch by each candidate that can stand beneath it."""
        beneath = self.candidates_beneath(tuple([choice.candidate for choice in branch]))
        return [(*branch, AxisChoice(candidate, candidate.rows)) for candidate in beneath]

    def split(self, branch: Branch) -> Split | None:
        """Halve the widest range of drive masses in a branch, or return None if every drive has one mass."""
        ranges = [choice.drive_range_kg for choice in _axes_whose_drives_load_the_lowest(branch)]
        widths = [heaviest - lightest for lightest, heaviest in ranges]
        if not any(widths):
            return None
        level = widths.index(max(widths))
        candidate, rows = branch[level]
        cut = np.searchsorted(candidate.drive_kg[rows], sum(ranges[level]) / 2)
        return Split(level, [with_rows(branch, level, rows[:cut]), with_rows(branch, level, rows[cut:])])

    def complying_branches(self, is_wanted: BranchFilter = lambda _: True) -> Iterator[Branch]:
        """Search depth first, the largest axes first, for complete branches in which every combination complies.

        Among upper axes that the axes beneath cannot tell apart, only one is explored.
        """
        pending = [(branch, 0) for branch in self.children(())]
        explored: set[Hashable] = set()
        while pending:
            branch, first_level = pending.pop()
            pruned = self.prune(branch, first_level) if is_wanted(branch) else None
            if pruned is None:
                continue
            branch, _ = pruned
            if len(branch) < self.depth:
                if not explored and not all(map(self.space.has_candidates, self.space.roles[1 : self.depth])):
                    return
                signature = self._signature(branch)
                if signature not in explored:
                    explored.add(signature)
                    pending += [(child, len(branch)) for child in self.children(branch)]
            elif split := self.split(branch):
                pending += [(half, split.level) for half in reversed(split.halves)]
            else:
                yield branch

    def _signature(self, branch: Branch) -> Hashable:
        """Return a value that is equal for branches which the axes beneath cannot tell apart."""
        masses = (frozenset(candidate.drive_kg[rows].tolist()) for candidate, rows in branch)
        return self.space.signature([choice.candidate for choice in branch]), *masses
