"""Counts and ranks systems without building them all.

All that can stand on X is listed outright: some hundreds of uppers. For a whole set of them, each of X's loads lies
between a least and a most. Where X fares the same under both, the set is counted at once. Where it does not, the set is
split. The same brackets bound each set's best rank, and the best bound is opened first.
"""

import heapq
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, NamedTuple

from selector.application.system import SystemDuty
from selector.deadline import stop_if_overdue
from selector.lazy import cached_property
from selector.rulebook.evaluation import Setup
from selector.search.candidates import Candidate
from selector.search.interface import Rejection
from selector.search.ranking import Ranking
from selector.systems.machine import Machine, SystemCandidate
from selector.systems.rank_bounds import Bounds, LeastCosts
from selector.systems.upper_axes import Upper, UpperAxes
from selector.systems.upper_sets import Base, UpperSet


class _Ready(NamedTuple):
    """The best system on one base and one upper, and the builds of X that come after it, best last."""

    system: SystemCandidate
    upper: Upper
    waiting: list[Candidate]


class SystemSearch:
    def __init__(self, setup: Setup, system: SystemDuty, *, from_stock: bool = True) -> None:
        self._system, self._setup = system, setup
        self._machine = Machine(setup, system)
        self._upper_axes = UpperAxes(self._machine, from_stock=from_stock)
        # A rule that asks for more load, or a curve that gives way to our formula, breaks the brackets.
        has_curves = system.duties["x"].span_mm and any(each.curve == "deflection" for each in setup.catalogue.curves)
        self._brackets_hold = not has_curves and all(
            rule.is_monotone for rule in setup.rules.with_families(setup.catalogue)
        )
        self._costs = LeastCosts(system, setup.prices)
        for role in system.sized_roles:  # refuses unknown motors and waivers now, not at the first result
            self._machine.evaluator(role, self._machine.postures(role)[0])

    @cached_property
    def _roots(self) -> list[tuple[Base, UpperSet]]:
        roots, sets = [], {}
        if not self._upper_axes.has_something_to_carry("x"):
            return []
        for family in self._upper_axes.builds("x", "horizontal"):
            if uppers := self._upper_axes.carried_by("x", "horizontal", family[0]):
                key = tuple(map(id, uppers)) if uppers[0].axes else None
                if key not in sets:
                    sets[key] = UpperSet(uppers)
                roots.append((Base(self._machine, family), sets[key]))
        return roots

    def _counts(self, base: Base, uppers: UpperSet) -> Iterator[int]:
        if self._brackets_hold or len(uppers.alternatives.stacks) == 1:
            most = len(base.passing(uppers))
            if not most or most == len(base.passing(uppers, is_heavy=True)):
                yield most * len(uppers.uppers)
                return
        for part in uppers.parts:
            yield from self._counts(base, part)

    @cached_property
    def total(self) -> int:
        return sum(sum(self._counts(*root)) for root in self._roots)

    def any(self) -> bool:
        return any(any(self._counts(*root)) for root in reversed(self._roots))

    def rejections(self) -> list[Rejection]:
        return self._upper_axes.rejections(
            {base.family[0].axis.variant for base, uppers in self._roots if any(self._counts(base, uppers))}
        )

    def containing(self, codes: set[str], ranking: Ranking) -> Iterator[SystemCandidate]:
        def can_have(base: Base, uppers: UpperSet) -> bool:
            missing = codes.difference(*(each.codes for upper in uppers.uppers for each in upper.axes.values()))
            return not missing.difference(part.code for parts in base.family for part in parts if part)

        return (each for each in self._ranked(ranking, can_have, set()) if codes.issubset(each.codes))

    def ranked(self, ranking: Ranking, *, every: bool = False) -> Iterator[SystemCandidate]:
        seen: set[object] = set()

        def is_new(base: Base, uppers: UpperSet) -> bool:
            return not seen or uppers.identity is None or (base.family[0].axis.variant, *uppers.identity) not in seen

        for system in self._ranked(ranking, is_new, seen):
            if not every:
                seen.add(system.identity)
            yield system

    def _ranked(
        self, ranking: Ranking, wanted: Callable[[Base, UpperSet], bool], seen: set[object]
    ) -> Iterator[SystemCandidate]:
        # A set goes before a system of the same rank, since it may hold one with smaller codes.
        queue: list[tuple[Any, ...]] = []
        serial, bounds = count(), Bounds(ranking, self._costs)

        def add_set(base: Base, uppers: UpperSet) -> None:
            if not wanted(base, uppers):
                return
            if not self._brackets_hold:
                heapq.heappush(queue, ((), [], next(serial), (base, uppers)))
            elif base.passing(uppers):
                heapq.heappush(queue, (ranking.key(bounds.of(base, uppers)), [], next(serial), (base, uppers)))

        def add_next(upper: Upper, waiting: list[Candidate]) -> None:
            if waiting:
                system = SystemCandidate(self._system, upper.axes | {"x": waiting.pop()})
                heapq.heappush(
                    queue, (ranking.key(system.score), system.codes, next(serial), _Ready(system, upper, waiting))
                )

        def rank_on(upper: Upper, x: Candidate) -> tuple[Any, ...]:
            system = SystemCandidate(self._system, upper.axes | {"x": x})
            return ranking.key(system.score), system.codes

        for root in self._roots:
            add_set(*root)
        while queue:
            stop_if_overdue()
            *_, entry = heapq.heappop(queue)
            if isinstance(entry, _Ready):
                if entry.system.identity not in seen:
                    yield entry.system
                if entry.system.identity not in seen:  # the caller may have just ticked it off
                    add_next(entry.upper, entry.waiting)
                continue
            base, uppers = entry
            if len(uppers.uppers) > 1:
                for part in uppers.parts if wanted(base, uppers) else ():
                    add_set(base, part)
            elif wanted(base, uppers):
                [upper] = uppers.uppers
                add_next(upper, sorted(base.passing(uppers), key=lambda x: rank_on(upper, x), reverse=True))
