"""One role in one posture, and the evaluators of its parts under what they carry."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from selector.loads.parts import Parts
from selector.mechanics.frames import Y, scaled
from selector.rulebook.evaluation import Evaluator
from selector.systems.burdens import Burden
from selector.systems.geometry import Point, Seat, Stack, far_end, riding, seat_on
from selector.systems.wrenches import Array, Wrenches

_OWN = ("carriage", "profile", "far_carriage")


class Mount(NamedTuple):
    """All about an axis's parts that its loads depend on."""

    own: tuple[Point, ...]
    far: tuple[Point, ...]
    seat: Seat


class Alternatives:
    """For each point of some stacks, the ways in which they have it, each with its bridge's span."""

    def __init__(self, stacks: Iterable[Stack]) -> None:
        self.stacks = list(dict.fromkeys(stacks))
        self.spans = {stack.span_m for stack in self.stacks}
        by_name: dict[object, list[tuple[Point, float]]] = defaultdict(list)
        for stack in self.stacks if len(self.stacks) > 1 else ():
            for point in stack.points:
                by_name[point.name].append((point, stack.span_m))
        self.points = [(set(each), len(each) < len(self.stacks)) for each in by_name.values()]
        """With whether some stack lacks it."""
        self.ranges: dict[Seat, tuple[Array, Array]] = {}


class Bearing:
    def __init__(self, evaluator: Evaluator, wrenches: Wrenches) -> None:
        self._evaluator, self._wrenches = evaluator, wrenches
        self._known: dict[tuple[Mount, Stack | None], Evaluator] = {}
        self._bounds: dict[tuple[Mount, Alternatives], tuple[Evaluator, Evaluator]] = {}

    def mount(self, parts: Parts) -> Mount:
        system, role, posture = self._wrenches.system, self._wrenches.role, self._evaluator.situation.place.posture
        own = riding(system, role, posture, parts)
        far = far_end(role, parts) if role == "x" and system.gantry else []
        if self._evaluator.duty.application.own_mass is False:
            own, far = ([point for point in each if point.name[1] not in _OWN] for each in (own, far))
        return Mount(tuple(own), tuple(far), seat_on(system, role, posture, parts))

    def _of_mount(self, mount: Mount, span_m: float) -> list[Point]:
        return [*mount.own, *(point.moved(scaled(Y, span_m)) for point in mount.far)]

    def _sum(self, points: Iterable[Point], span_m: float) -> Array:
        total: Array = np.sum([self._wrenches.of(point, span_m) for point in points], axis=0)
        return total

    def under(self, mount: Mount, above: Stack | None) -> Evaluator:
        if (found := self._known.get((mount, above))) is None:
            span_m = above.span_m if above else 0
            points = (*map(mount.seat.placed, above.points if above else ()), *self._of_mount(mount, span_m))
            total = self._sum(points, span_m)
            burden = Burden(self._wrenches, self._evaluator.duty, total, total)
            burden.points = points
            found = self._known[mount, above] = self._evaluator.under(burden)
        return found

    def bounds(self, mount: Mount, above: Alternatives) -> tuple[Evaluator, Evaluator]:
        """Under loads that are no more than any of these stacks', and under loads that are no less."""
        if len(above.stacks) == 1:
            return (self.under(mount, above.stacks[0]),) * 2
        if (mount, above) not in self._bounds:
            own = [self._sum(self._of_mount(mount, span_m), span_m) for span_m in above.spans]
            low, high = self._range(mount.seat, above)
            low, high = low + np.minimum.reduce(own), high + np.maximum.reduce(own)
            # Sums in another order round differently.
            slack = 1e-12 * np.maximum(high, -low)
            light, heavy = (
                self._evaluator.under(
                    Burden(self._wrenches, self._evaluator.duty, low - slack, high + slack, is_heavy=each)
                )
                for each in (False, True)
            )
            self._bounds[mount, above] = light, heavy
        return self._bounds[mount, above]

    def _range(self, seat: Seat, above: Alternatives) -> tuple[Array, Array]:
        if seat not in above.ranges:
            lows, highs = [], []
            for ways, may_lack in above.points:
                found = [self._wrenches.of(seat.placed(point), span_m) for point, span_m in ways]
                found += [0 * found[0]] * may_lack
                lows.append(np.minimum.reduce(found))
                highs.append(np.maximum.reduce(found))
            above.ranges[seat] = np.sum(lows, axis=0), np.sum(highs, axis=0)
        return above.ranges[seat]
