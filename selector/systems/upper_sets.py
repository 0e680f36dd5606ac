"""Sets of uppers, whose loads lie between two bounds, and the builds of X that they are tried on."""

from collections import defaultdict
from collections.abc import Callable

from selector.lazy import cached_property
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Evaluator
from selector.search.candidates import Candidate
from selector.systems.bearing import Alternatives
from selector.systems.machine import Machine
from selector.systems.upper_axes import Upper, complying

_SPLITS: tuple[Callable[[Upper], object], ...] = (
    lambda upper: "z" in upper.axes and upper.axes["z"].identity,
    lambda upper: upper.lowest and (upper.lowest.length_mm, upper.lowest.mass_kg),
    lambda upper: upper.lowest and upper.lowest.variant,
)


class UpperSet:
    def __init__(self, uppers: list[Upper]) -> None:
        self.uppers = uppers

    @cached_property
    def alternatives(self) -> Alternatives:
        return Alternatives(upper.stack for upper in self.uppers if upper.stack)

    @cached_property
    def parts(self) -> list["UpperSet"]:
        for split in _SPLITS:
            groups = defaultdict(list)
            for upper in self.uppers:
                groups[split(upper)].append(upper)
            if len(groups) > 1:
                return [UpperSet(group) for group in groups.values()]
        by_mass = sorted(self.uppers, key=lambda upper: upper.stack.mass_kg if upper.stack else 0)
        return [UpperSet(by_mass[: len(by_mass) // 2]), UpperSet(by_mass[len(by_mass) // 2 :])]

    @cached_property
    def identity(self) -> tuple[object, ...] | None:
        """The axes of Y and Z, if all these uppers have the same."""
        found = {tuple(each.chosen.axis.variant for _, each in sorted(upper.axes.items())) for upper in self.uppers}
        return found.pop() if len(found) == 1 else None


class Base:
    """The builds of X that share an axis, a plate and a support, and so a burden."""

    def __init__(self, machine: Machine, family: list[Parts]) -> None:
        self._bearing, self.family = machine.bearing("x", "horizontal"), family
        self._mount = self._bearing.mount(family[0])
        self._bounds: dict[UpperSet, tuple[Evaluator, Evaluator]] = {}
        self._passing: dict[Evaluator, list[Candidate]] = {}

    def _evaluator(self, uppers: UpperSet, *, is_heavy: bool) -> Evaluator:
        if uppers not in self._bounds:
            self._bounds[uppers] = self._bearing.bounds(self._mount, uppers.alternatives)
        return self._bounds[uppers][is_heavy]

    def passing(self, uppers: UpperSet, *, is_heavy: bool = False) -> list[Candidate]:
        """The builds that bear the light bound, which any might, or the heavy one, which all do."""
        evaluator = self._evaluator(uppers, is_heavy=is_heavy)
        if evaluator not in self._passing:
            self._passing[evaluator] = complying(evaluator, self.family)
        return self._passing[evaluator]

    def under_heaviest(self, uppers: UpperSet, configurations: list[Candidate]) -> list[Candidate]:
        """The same builds, whether they bear it or not."""
        return [Candidate(self._evaluator(uppers, is_heavy=True), each.chosen) for each in configurations]
