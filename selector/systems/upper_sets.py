"""Sets of uppers, each bracketed by a lightest and a heaviest stack, and the builds of X that they are tried on."""

from collections import defaultdict
from collections.abc import Callable

from selector.lazy import cached_property
from selector.loads.parts import Parts
from selector.mechanics.lumps import Lump
from selector.search.candidates import Candidate
from selector.systems.machine import Machine
from selector.systems.stacking import Stack
from selector.systems.upper_axes import Upper, complying

_SPLITS: tuple[Callable[[Upper], object], ...] = (
    lambda upper: "z" in upper.axes and upper.axes["z"].identity,
    lambda upper: upper.lowest and (upper.lowest.length_mm, upper.lowest.mass_kg),
    lambda upper: upper.lowest and upper.lowest.variant,
)


class UpperSet:
    """Some uppers, and the two that bracket them."""

    def __init__(self, uppers: list[Upper]) -> None:
        self.uppers = uppers
        stacks = {upper.stack for upper in uppers if upper.stack}
        self.light, self.heavy = _corner(stacks, min), _corner(stacks, max)

    @cached_property
    def parts(self) -> list["UpperSet"]:
        for split in _SPLITS:
            groups = defaultdict(list)
            for upper in self.uppers:
                groups[split(upper)].append(upper)
            if len(groups) > 1:
                return [UpperSet(group) for group in groups.values()]
        by_mass = sorted(self.uppers, key=lambda upper: upper.stack or ())
        return [UpperSet(by_mass[: len(by_mass) // 2]), UpperSet(by_mass[len(by_mass) // 2 :])]

    @cached_property
    def identity(self) -> tuple[object, ...] | None:
        """The axes of Y and Z, if all these uppers have the same."""
        found = {tuple(each.chosen.axis.variant for _, each in sorted(upper.axes.items())) for upper in self.uppers}
        return found.pop() if len(found) == 1 else None


def _corner(stacks: set[Stack], pick: Callable[..., float]) -> Stack:
    if len(stacks) == 1:
        return next(iter(stacks))
    everything, with_y, with_z, tip, bridge = (tuple(map(pick, *field)) for field in zip(*stacks, strict=True))
    return Stack(Lump(*everything), Lump(*with_y), Lump(*with_z), (tip[0], tip[1], tip[2]), (bridge[0], bridge[1]))


class Base:
    """The builds of X that share an axis, a plate and a support, and so a burden."""

    def __init__(self, machine: Machine, family: list[Parts]) -> None:
        self._machine, self.family = machine, family
        self._passing: dict[Stack, list[Candidate]] = {}

    def passing(self, stack: Stack) -> list[Candidate]:
        found = self._passing.get(stack)
        if found is None:
            found = self._passing[stack] = complying(
                self._machine.loaded("x", "horizontal", self.family[0], stack), self.family
            )
        return found

    def under(self, stack: Stack, configurations: list[Candidate]) -> list[Candidate]:
        """The same builds under another load, whether they bear it or not."""
        evaluator = self._machine.loaded("x", "horizontal", self.family[0], stack)
        return [Candidate(evaluator, each.chosen) for each in configurations]
