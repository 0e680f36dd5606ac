"""What a search needs to know of the machine that it builds, be that one axis or three."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from selector.catalog.model.axes import Axis
from selector.loads.builds import Builds
from selector.loads.burdens import DriveMasses
from selector.loads.drive_train import drive_mass_kg
from selector.loads.load_case import LoadCase
from selector.loads.parts import Parts
from selector.mechanics.numbers import Indices, Numbers, Truths, anywhere
from selector.rulebook.evaluation import Evaluator, RuleGroup, Setup
from selector.rulebook.rules import ordered_slots
from selector.rulebook.tallies import NO_OBJECTION, Tally
from selector.runtime.lazy import cached_property
from selector.search.candidates import Contender
from selector.search.domains import Domains
from selector.search.rejections import Rejection
from selector.search.solver import is_for_the_solver, solve

_SHAPING_THE_LOADS = ("plate", "support")


def passing_rows(rows: Indices, passes: Truths) -> Indices:
    if isinstance(passes, np.ndarray) and len(passes) > 1:
        return np.asarray(rows[passes[rows]])
    return rows if passes else rows[:0]


class _Groups(NamedTuple):
    """A mechanism's groups of rules, by when they can be applied."""

    unloaded: list[RuleGroup]
    on_the_plate: list[RuleGroup]
    """Once it is known which axis it is to carry."""
    loaded: list[RuleGroup]


@lru_cache(maxsize=1024)
def _sorted(groups: tuple[RuleGroup, ...], open_slots: tuple[str, ...], may_not_fit: bool = False) -> _Groups:
    """The solver tells only what fits. Which fits are unverified is found by applying its rules again."""
    found = _Groups([], [], [])
    for group in (each for each in groups if may_not_fit or not is_for_the_solver(each, open_slots)):
        if "carried" in group.slots and group.is_fixed and set(group.slots).isdisjoint(open_slots):
            found.on_the_plate.append(group)
        else:
            (found.loaded if group.depends_on_load or "carried" in group.slots else found.unloaded).append(group)
    return found


class Mechanism:
    """An axis in its place, with the plate and support that shape its loads, and all builds that fit it."""

    def __init__(self, evaluator: Evaluator, parts: Parts, builds: Builds, slots: tuple[str, ...]) -> None:
        self.evaluator, self.parts, self.builds = evaluator, parts, builds
        self.role, self.posture = evaluator.situation.place.role, evaluator.situation.place.posture
        self.moves_its_drive = self.posture == "inverted"
        self._own = _sorted(
            evaluator.groups(parts.axis.variant.family, slots), tuple(builds.columns), builds.may_not_fit
        )
        self._support = _sorted(evaluator.groups_of(Parts(parts.support), filters=False) if parts.support else (), ())
        self.unloaded = self._tally(NO_OBJECTION, evaluator, parts, self._own.unloaded, self._support.unloaded)
        """Under the rules that no load changes."""

    def _tally(
        self,
        tally: Tally,
        evaluator: Evaluator,
        parts: Parts,
        own: Iterable[RuleGroup],
        of_support: Iterable[RuleGroup],
    ) -> Tally:
        for judged, groups in ((parts, own), (Parts(parts.support or parts.axis), of_support)):
            for group in groups:
                builds = None if self.builds.columns.keys().isdisjoint(group.slots) else self.builds
                if (tally := tally.plus(evaluator.tally(group, judged, builds))).passes is False:
                    return tally
        return tally

    @cached_property
    def drive_kg(self) -> Numbers:
        """Of each build."""
        return np.zeros(self.builds.count) + drive_mass_kg(LoadCase(self.parts, self.evaluator.situation, self.builds))

    @cached_property
    def rows(self) -> Indices:
        """The builds that may comply. For an axis that is carried, the lightest drive is first."""
        rows = self.drive_kg.argsort(kind="stable") if self.role in ("y", "z") else np.arange(self.builds.count)
        return passing_rows(rows, self.unloaded.passes)

    @cached_property
    def can_be_bounded(self) -> bool:
        """Whether more load can only make each of its rules harder to meet."""
        return all(map(self._is_monotone, (*self._own.loaded, *self._support.loaded)))

    @property
    def heeds_the_carried_axis(self) -> bool:
        """Beyond whether it fits on the plate, and what it weighs."""
        return any("carried" in group.slots for group in self._own.loaded)

    def _is_monotone(self, group: RuleGroup) -> bool:
        # A curve of the deflection may give way to our formula, which is no steady rise.
        return group.is_monotone and not (
            group.reads_deflection and "deflection" in self.evaluator.setup.catalogue.curve_names
        )

    def can_carry(self, axis: Axis) -> bool:
        parts = Parts(self.parts.axis, plate=self.parts.plate, support=self.parts.support, carried=axis)
        return all(self.evaluator.tally(group, parts).passes for group in self._own.on_the_plate)

    def under(self, evaluator: Evaluator, carried: Axis | None, *, is_bound: bool = False) -> Tally:
        """Under this evaluator's burden. A bound leaves out the rules of which it can say nothing."""
        parts = self.parts._replace(carried=carried) if carried else self.parts
        own, of_support = self._own.loaded, self._support.loaded
        if is_bound and not self.can_be_bounded:
            own, of_support = (list(filter(self._is_monotone, each)) for each in (own, of_support))
        return self._tally(self.unloaded, evaluator, parts, own, of_support)


def mechanisms_of(
    evaluator: Evaluator, axis: Axis, domains: Domains, *, carries_an_axis: bool = False
) -> Iterator[Mechanism]:
    """Those that no rule forbids before any load is known."""
    slots = ordered_slots(("axis", *domains, "carried") if carries_an_axis else ("axis", *domains))
    groups, alone = evaluator.groups(axis.variant.family, slots), Parts(axis)
    if not all(
        evaluator.tally(each, alone).passes for each in groups if len(each.slots) == 1 and not each.depends_on_load
    ):
        return
    shaping = {slot: domains[slot] for slot in _SHAPING_THE_LOADS if slot in domains}
    open_slots = {slot: parts for slot, parts in domains.items() if slot not in shaping}
    builds = solve(
        axis,
        tuple([each for each in groups if is_for_the_solver(each, open_slots)]),
        open_slots,
        evaluator.setup.strict,
    )
    for chosen in product(*shaping.values()) if builds.count else ():
        mechanism = Mechanism(evaluator, Parts(axis, **dict(zip(shaping, chosen, strict=True))), builds, slots)
        if anywhere(mechanism.unloaded.passes):
            yield mechanism


class Structure(ABC):
    setup: Setup
    roles: Sequence[str]
    """From the top down."""

    @abstractmethod
    def mechanisms(self, role: str) -> list[Mechanism]: ...

    def has_mechanisms(self, role: str) -> bool:
        return bool(self.mechanisms(role))

    def carriers(self, upper: Mechanism) -> list[Mechanism]:
        """Those on whose plate it can stand."""
        return []

    def likeness(self, stack: Sequence[Mechanism]) -> Hashable:
        """The same for stacks that the axes beneath cannot tell apart."""
        return tuple(stack)

    @abstractmethod
    def evaluator_under(self, stack: Sequence[Mechanism], masses: DriveMasses) -> Evaluator:
        """For the last of these, which carries the others."""

    @abstractmethod
    def contender(self, stack: Sequence[Mechanism], chosen: Sequence[Parts]) -> Contender: ...

    @abstractmethod
    def rejections(self) -> list[Rejection]: ...

    def shared_packs(self, part: object) -> int:
        """How many more of a part the other axes may order, which can lower its price."""
        return 0

    def numbers_for_one_load(self, mechanism: Mechanism) -> int:
        """How large the arrays are in which it is judged."""
        return mechanism.builds.count
