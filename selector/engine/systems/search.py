"""Counts and ranks systems without building them all.

All that can stand on X is listed outright: some hundreds of uppers. X's loads grow with every mass and
lever arm of an upper, so a whole set of uppers is bracketed by two made-up ones, with the least and the
most of each. Where X fares the same under both, the set is counted at once. Where it does not, the set
is split. The same brackets bound each set's best rank, and the best bound is opened first.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count
from typing import Any

from selector.application.system import SystemDuty
from selector.catalog.records import Accessory
from selector.engine.bill import sum_known
from selector.engine.configuration import Configuration
from selector.engine.evaluation import Setup
from selector.engine.parts import Parts
from selector.engine.ranking import Ranking, Score
from selector.engine.search import Rejection
from selector.engine.systems.machine import Machine, System
from selector.engine.systems.stacking import Stack
from selector.engine.systems.stages import Stages, Upper, complying
from selector.mechanics.lumps import Lump

_SPLITS: tuple[Callable[[Upper], object], ...] = (
    lambda upper: "z" in upper.axes and upper.axes["z"].identity,
    lambda upper: upper.lowest and (upper.lowest.length_mm, upper.lowest.mass_kg),
    lambda upper: upper.lowest and upper.lowest.variant,
)


class _Set:
    """Some uppers, and the two that bracket them."""

    def __init__(self, uppers: list[Upper]) -> None:
        self.uppers = uppers
        stacks = {upper.stack for upper in uppers if upper.stack}
        self.light, self.heavy = _corner(stacks, min), _corner(stacks, max)
        self.bounds: dict[Ranking, Score] = {}

    @cached_property
    def parts(self) -> list["_Set"]:
        for split in _SPLITS:
            groups = defaultdict(list)
            for upper in self.uppers:
                groups[split(upper)].append(upper)
            if len(groups) > 1:
                return [_Set(group) for group in groups.values()]
        by_mass = sorted(self.uppers, key=lambda upper: upper.stack or ())
        return [_Set(by_mass[: len(by_mass) // 2]), _Set(by_mass[len(by_mass) // 2 :])]

    @cached_property
    def identity(self) -> tuple[object, ...] | None:
        """The axes of Y and Z, if all these uppers have the same."""
        found = {tuple(each.identity for _, each in sorted(upper.axes.items())) for upper in self.uppers}
        return found.pop() if len(found) == 1 else None


def _corner(stacks: set[Stack], pick: Callable[..., float]) -> Stack:
    if len(stacks) == 1:
        return next(iter(stacks))
    everything, with_y, with_z, tip, bridge = (tuple(map(pick, *field)) for field in zip(*stacks, strict=True))
    return Stack(Lump(*everything), Lump(*with_y), Lump(*with_z), (tip[0], tip[1], tip[2]), (bridge[0], bridge[1]))


class _Base:
    """The builds of X that share an axis, a plate and a support, and so a burden."""

    def __init__(self, machine: Machine, family: list[Parts]) -> None:
        self._machine, self.family = machine, family
        self._passing: dict[Stack, list[Configuration]] = {}

    def passing(self, stack: Stack) -> list[Configuration]:
        found = self._passing.get(stack)
        if found is None:
            found = self._passing[stack] = complying(
                self._machine.loaded("x", "horizontal", self.family[0], stack), self.family
            )
        return found

    def under(self, stack: Stack, configurations: list[Configuration]) -> list[Configuration]:
        """The same builds under another load, whether they bear it or not."""
        evaluator = self._machine.loaded("x", "horizontal", self.family[0], stack)
        return [Configuration(evaluator, each.chosen) for each in configurations]


class SystemSearch:
    def __init__(self, setup: Setup, system: SystemDuty, *, from_stock: bool = True) -> None:
        self._system, self._setup = system, setup
        self._machine = Machine(setup, system)
        self._stages = Stages(self._machine, from_stock=from_stock)
        # A rule that asks for more load, or a curve that gives way to our formula, breaks the brackets.
        has_curves = system.duties["x"].span_mm and any(each.curve == "deflection" for each in setup.catalogue.curves)
        self._brackets_hold = not has_curves and all(rule.is_monotone for rule in setup.rules.rules)
        self._least: dict[object, tuple[Any, float]] = {}
        for role in system.sized_roles:  # refuses unknown motors and waivers now, not at the first result
            self._machine.evaluator(role, "vertical" if role == "z" else "horizontal")

    @cached_property
    def _roots(self) -> list[tuple[_Base, _Set]]:
        roots, sets = [], {}
        for family in self._stages.builds("x", "horizontal"):
            if uppers := self._stages.carried_by("x", "horizontal", family[0]):
                key = tuple(map(id, uppers)) if uppers[0].axes else None
                if key not in sets:
                    sets[key] = _Set(uppers)
                roots.append((_Base(self._machine, family), sets[key]))
        return roots

    def _counts(self, base: _Base, uppers: _Set) -> Iterator[int]:
        if self._brackets_hold or uppers.light == uppers.heavy:
            most = len(base.passing(uppers.light))
            if not most or most == len(base.passing(uppers.heavy)):
                yield most * len(uppers.uppers)
                return
        for part in uppers.parts:
            yield from self._counts(base, part)

    @cached_property
    def total(self) -> int:
        return sum(sum(self._counts(*root)) for root in self._roots)

    def any(self) -> bool:
        return any(any(self._counts(*root)) for root in reversed(self._roots))

    @cached_property
    def rejected(self) -> list[Rejection]:
        return self._stages.rejections(
            {base.family[0].axis.variant for base, uppers in self._roots if any(self._counts(base, uppers))}
        )

    def containing(self, codes: set[str], ranking: Ranking) -> Iterator[System]:
        """The systems that have all these codes in their bill, best first."""

        def can_have(base: _Base, uppers: _Set) -> bool:
            missing = codes.difference(*(each.codes for upper in uppers.uppers for each in upper.axes.values()))
            return not missing.difference(part.code for parts in base.family for part in parts if part)

        return (each for each in self._ranked(ranking, can_have, set()) if codes.issubset(each.codes))

    def ranked(self, ranking: Ranking, *, every: bool = False) -> Iterator[System]:
        seen: set[object] = set()

        def is_new(base: _Base, uppers: _Set) -> bool:
            return not seen or uppers.identity is None or (base.family[0].axis.variant, *uppers.identity) not in seen

        for system in self._ranked(ranking, is_new, seen):
            if not every:
                seen.add(system.identity)
            yield system

    def _ranked(self, ranking: Ranking, wanted: Callable[[_Base, _Set], bool], seen: set[object]) -> Iterator[System]:
        # A set goes before a system of the same rank, since it may hold one with smaller codes.
        queue: list[tuple[Any, ...]] = []
        serial = count()

        def add_set(base: _Base, uppers: _Set) -> None:
            if not wanted(base, uppers):
                return
            if not self._brackets_hold:
                heapq.heappush(queue, ((), [], next(serial), base, uppers))
            elif base.passing(uppers.light):
                heapq.heappush(queue, (ranking.key(self._bound(ranking, base, uppers)), [], next(serial), base, uppers))

        def add_next(upper: Upper, waiting: list[Configuration]) -> None:
            if waiting:
                system = System(self._system, upper.axes | {"x": waiting.pop()})
                heapq.heappush(queue, (ranking.key(system.score), system.codes, next(serial), system, (upper, waiting)))

        def rank_on(upper: Upper, x: Configuration) -> tuple[Any, ...]:
            system = System(self._system, upper.axes | {"x": x})
            return ranking.key(system.score), system.codes

        for root in self._roots:
            add_set(*root)
        while queue:
            *_, first, second = heapq.heappop(queue)
            if isinstance(first, System):
                if first.identity not in seen:
                    yield first
                if first.identity not in seen:
                    add_next(*second)
            elif not wanted(first, second):
                continue
            elif len(second.uppers) > 1:
                for part in second.parts:
                    add_set(first, part)
            else:
                [upper] = second.uppers
                add_next(upper, sorted(first.passing(second.light), key=lambda x: rank_on(upper, x), reverse=True))

    def _bound(self, ranking: Ranking, base: _Base, uppers: _Set) -> Score:
        builds = base.passing(uppers.light)
        if ranking.by == "fit":  # the tightest margins come with the heaviest load
            builds = base.under(uppers.heavy, builds)
        return ranking.best_of([self._least_score(each) for each in builds]).plus(self._best_upper(ranking, uppers))

    def _best_upper(self, ranking: Ranking, uppers: _Set) -> Score:
        if ranking not in uppers.bounds:
            if len(uppers.uppers) > 1:
                score = ranking.best_of([self._best_upper(ranking, part) for part in uppers.parts])
            else:
                score = Score(sum_known(()), 0, False, [])
                for each in uppers.uppers[0].axes.values():
                    score = score.plus(self._least_score(each))
            uppers.bounds[ranking] = score
        return uppers.bounds[ranking]

    def _least_score(self, configuration: Configuration) -> Score:
        """Its score, with the least that it can add to a bill in which it shares lines with other axes."""
        chosen, prices = configuration.chosen, self._setup.prices
        key = (id(configuration.duty), chosen)
        if key not in self._least:
            price = prices and sum_known(
                prices.least_share(part.code, quantity, quantity + self._shared_at_most(part))
                for part, quantity in configuration.needs
            )
            self._least[key] = (price, configuration.mass_kg - 1e-9)
        price, mass_kg = self._least[key]
        return Score(price, mass_kg, configuration.unverified, configuration.margins)

    def _shared_at_most(self, part: object) -> int:
        """How many of a part the other axes can need."""
        if not isinstance(part, Accessory):
            return 2
        stated = [duty.application for duty in self._system.duties.values()]
        return sum(
            max(each.sensors or 1, each.centring_rings or 1, each.slot_nuts.pieces if each.slot_nuts else 1)
            for each in stated
        )
