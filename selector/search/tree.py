"""All machines as a tree: first the mechanisms from the top down, and then their drives.

A drive matters to the axes beneath only through its mass, and their loads are affine in it. So a whole range of
drives is judged by the least loads that any of them could give. A range is halved until it has a single mass.
"""

from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

import numpy as np

from selector.loads.burdens import LIGHT, DriveMasses
from selector.loads.parts import Parts
from selector.mechanics.numbers import Indices
from selector.rulebook.tallies import Tally
from selector.search.structure import Mechanism, Structure, passing_rows


class Choice(NamedTuple):
    """A mechanism, with those of its builds that are still in question."""

    mechanism: Mechanism
    rows: Indices

    @property
    def drives_kg(self) -> tuple[float, float]:
        """The lightest and the heaviest."""
        masses = self.mechanism.drive_kg
        return masses.item(self.rows[0]), masses.item(self.rows[-1])

    @property
    def first_parts(self) -> Parts:
        return self.mechanism.builds.completed(self.mechanism.parts, self.rows.item(0))


Branch = tuple[Choice, ...]
"""From the top down."""
Wanted = Callable[[Branch], bool]


def with_rows(branch: Branch, level: int, rows: Indices) -> Branch:
    return (*branch[:level], Choice(branch[level].mechanism, rows), *branch[level + 1 :])


def _weighing_on_the_last(branch: Branch) -> Branch:
    return branch if branch[-1].mechanism.moves_its_drive else branch[:-1]


def is_exact(branch: Branch) -> bool:
    """Whether the loads on its last axis are known, and not only bounded."""
    return all(light == heavy for light, heavy in (each.drives_kg for each in _weighing_on_the_last(branch)))


class Tree:
    def __init__(self, structure: Structure, depth: int | None = None) -> None:
        """With a depth, it leaves out the axes beneath."""
        self.structure, self.depth = structure, depth or len(structure.roles)

    def beneath(self, stack: tuple[Mechanism, ...]) -> list[Mechanism]:
        if not stack:
            return self.structure.mechanisms(self.structure.roles[0])
        return self.structure.carriers(stack[-1]) if len(stack) < self.depth else []

    def tally_under(self, stack: tuple[Mechanism, ...], masses: DriveMasses) -> Tally:
        carried = stack[-2].parts.axis if len(stack) > 1 else None
        return stack[-1].under(self.structure.evaluator_under(stack, masses), carried, is_bound=bool(masses.bound))

    def tally(self, branch: Branch, bound: int = LIGHT) -> Tally:
        """Of its last axis."""
        weighing = _weighing_on_the_last(branch)
        ranges, roles = [each.drives_kg for each in weighing], "".join([each.mechanism.role for each in weighing])
        light, heavy = tuple([each[0] for each in ranges]), tuple([each[1] for each in ranges])
        masses = DriveMasses(roles, (light,)) if light == heavy else DriveMasses(roles, (light, heavy), bound)
        return self.tally_under(tuple([each.mechanism for each in branch]), masses)

    def narrowed(self, branch: Branch, start: int) -> tuple[Branch, list[Tally]] | None:
        """Without the builds that fail whatever else is chosen, from this level down. None if a level has none left."""
        tallies = []
        for level in range(start, len(branch)):
            while True:
                tally, before = self.tally(branch[: level + 1]), branch[level].rows
                if not len(rows := passing_rows(before, tally.passes)):
                    return None
                branch = with_rows(branch, level, rows)
                if len(rows) == len(before) or not branch[level].mechanism.moves_its_drive:
                    break
            tallies.append(tally)
        return branch, tallies

    def extended(self, branch: Branch) -> list[Branch]:
        return [(*branch, Choice(each, each.rows)) for each in self.beneath(tuple([each.mechanism for each in branch]))]

    def halved(self, branch: Branch) -> tuple[int, list[Branch]] | None:
        """The level with the widest range of masses, and the branch with each half of it. None if all are exact."""
        ranges = [each.drives_kg for each in _weighing_on_the_last(branch)]
        widths = [heavy - light for light, heavy in ranges]
        if not any(widths):
            return None
        level = widths.index(max(widths))
        mechanism, rows = branch[level]
        cut = np.searchsorted(mechanism.drive_kg[rows], sum(ranges[level]) / 2)
        return level, [with_rows(branch, level, rows[:cut]), with_rows(branch, level, rows[cut:])]

    def complying(self, wanted: Wanted = lambda _: True) -> Iterator[Branch]:
        """Branches of which every combination of builds complies, in no order. The largest axes are tried first.

        Of upper axes that are alike to those beneath, one stands for all.
        """
        waiting, explored = [(each, 0) for each in self.extended(())], set[Hashable]()
        while waiting:
            branch, start = waiting.pop()
            if not wanted(branch) or not (found := self.narrowed(branch, start)):
                continue
            branch = found[0]
            if len(branch) < self.depth:
                if not explored and not all(map(self.structure.has_mechanisms, self.structure.roles[1 : self.depth])):
                    return
                if (likeness := self._likeness(branch)) not in explored:
                    explored.add(likeness)
                    waiting += [(each, len(branch)) for each in self.extended(branch)]
            elif halves := self.halved(branch):
                waiting += [(each, halves[0]) for each in reversed(halves[1])]
            else:
                yield branch

    def _likeness(self, branch: Branch) -> Hashable:
        masses = (frozenset(mechanism.drive_kg[rows].tolist()) for mechanism, rows in branch)
        return self.structure.likeness([each.mechanism for each in branch]), *masses
