"""An axis's loads from the wrenches on its guide: exactly, or as the least and the most for a set of stacks."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from selector.application.duty import Duty
from selector.catalog.axes import Axis
from selector.loads.axis_loads import AxisLoads, Borne, ThrustRange, Worst
from selector.mechanics import loads
from selector.mechanics.loads import Loads
from selector.systems.geometry import Point
from selector.systems.instants import Selection
from selector.systems.wrenches import Array, Wrenches
from selector.wording import Message


class _Guide(NamedTuple):
    by_phase: list[Loads]
    mean: Loads
    peak: Loads
    peaks: Loads
    at_rest: Loads | None
    worst: tuple[int, int]
    """The carriage and the instant of the peak."""


def _least(low: Array, high: Array) -> Array:
    return np.maximum(np.maximum(low, -high), 0)


def _most(low: Array, high: Array) -> Array:
    return np.maximum(high, -low)


class Burden:
    """Each wrench lies between `low` and `high`. Where those differ, this is a bound: the heavy one, or the light."""

    def __init__(self, wrenches: Wrenches, duty: Duty, low: Array, high: Array, *, is_heavy: bool = True) -> None:
        self._wrenches, self._instants, self._duty = wrenches, wrenches.instants, duty
        self._low, self._high, self._is_heavy = low, high, is_heavy
        self._size: Callable[[Array, Array], Array] = _most if is_heavy else _least
        self._sizes = self._size(low, high)
        self._known: dict[object, AxisLoads] = {}
        self.points: tuple[Point, ...] = ()

    def loads_on(self, axis: Axis) -> AxisLoads:
        variant, carriages = axis.variant, len(self._low)
        # Of two driven carriages, the worse counts.
        sides = (
            slice(1, 2) if variant.drive == "none" and carriages > 1 else slice(2 if self._wrenches.system.twin else 1)
        )
        if (found := self._known.get(key := (variant.ratings, sides.start))) is None:
            found = self._known[key] = self._loads(variant.ratings, sides)
        return found

    def _loads(self, ratings: Loads, sides: slice) -> AxisLoads:
        instants, distances = self._instants, [phase.distance_m for phase in self._duty.cycle.phases]
        low, high = self._thrusts(sides)
        is_exact = self._low is self._high
        thrust_range = None if is_exact else ThrustRange(low.tolist(), high.tolist(), self._is_heavy)
        thrusts = thrust_range.through(list) if thrust_range else high.tolist()
        along = self._sizes[sides, 0]
        driving: dict[str, Any] = {
            "thrusts_n": thrusts,
            "thrust_range": thrust_range,
            "mean_thrust_n": loads.cubic_mean(values=thrusts, distances=distances),
            "peak_thrust_n": max(map(abs, thrusts)),
            "extra_mass_kg": float(along[:, instants.inertia].max()) - self._duty.carried_kg,
            "holding_n": float(along[:, instants.holding].max()),
        }

        def with_guide(selection: Selection, cautious: AxisLoads | None) -> AxisLoads:
            guide = self._guide(selection, ratings, sides, np.array(distances))
            return AxisLoads(
                guide=guide.by_phase,
                mean=guide.mean,
                mean_factor=loads.load_factor(loads=guide.mean, ratings=ratings),
                peak=guide.peak,
                peaks=guide.peaks,
                at_rest=guide.at_rest,
                cautious=cautious,
                worst_at=guide.worst,
                **driving,
            )

        return with_guide(instants.likely, with_guide(instants.cautious, None) if instants.cautious else None)

    def _weights(self, instants_in_a_phase: int) -> Array:
        """Of each phase's start, middle and end in its mean over the way: Simpson's rule, times the speed there."""
        phases = self._duty.cycle.phases
        if instants_in_a_phase == 1:
            return np.ones((len(phases), 1))
        ends = [(each.start_speed_m_s, each.end_speed_m_s) if each.direction else (1, 1) for each in phases]
        return np.array([np.array([first, 2 * (first + last), last]) / (3 * (first + last)) for first, last in ends])

    def _guide(self, selection: Selection, ratings: Loads, sides: slice, distances: Array) -> _Guide:
        sizes = self._sizes[sides, 1:].transpose(0, 2, 1)  # by carriage, instant and component
        shares = 1 / np.array(ratings)
        factors, cubes = sizes @ shares, sizes * sizes * sizes
        weights = self._weights(selection.cycle.shape[2])
        in_phases = (weights[:, None] @ cubes[:, selection.cycle]).reshape(-1, len(distances), 5)
        means = np.cbrt(distances / (distances.sum() or 1) @ in_phases)
        way = int((means @ shares).argmax())

        def worst(indices: Any) -> tuple[int, int]:
            side, at = divmod(int(factors[:, indices].argmax()), len(indices))
            return side, int(indices[at])

        side, instant = worst(selection.peak)
        return _Guide(
            by_phase=list(map(Loads._make, np.cbrt(in_phases[way]).tolist())),
            mean=Loads._make(means[way].tolist()),
            peak=Loads._make(sizes[side, instant].tolist()),
            peaks=Loads._make(
                sizes[:, np.concatenate([selection.peak, selection.standstill])].max(axis=(0, 1)).tolist()
            ),
            at_rest=Loads._make(sizes[worst(selection.standstill)].tolist()) if len(selection.standstill) else None,
            worst=(side + (sides.start or 0), instant),
        )

    def _thrusts(self, sides: slice) -> tuple[Array, Array]:
        """The range of each phase's largest thrust."""
        cycle, friction = self._instants.likely.cycle, self._duty.application.friction or 0
        ends = [-self._high[sides, 0][:, cycle], -self._low[sides, 0][:, cycle]]
        if friction:
            directions = np.array([phase.direction for phase in self._duty.cycle.phases])[:, None]
            pressing = (size(self._low, self._high)[:, 1:3].sum(axis=1) for size in (_least, _most))
            # One drive overcomes the friction of both carriages.
            drags = [
                friction
                * directions
                * (each if self._wrenches.system.twin else each.sum(axis=0, keepdims=True))[:, cycle]
                for each in pressing
            ]
            ends = [ends[0] + np.minimum(*drags), ends[1] + np.maximum(*drags)]
        low, high = (each.transpose(2, 0, 1, 3).reshape(cycle.shape[1], -1) for each in ends)
        least, low, high = _least(low, high).max(axis=1), low.min(axis=1), high.max(axis=1)
        if self._low is self._high:
            largest = np.where(high >= -low, high, low)
            return largest, largest
        return np.where(low > -least, least, low), np.where(high < least, -least, high)

    def worst_of(self, on_axis: AxisLoads) -> Worst:
        wrenches, system = self._wrenches, self._wrenches.system
        _, index = on_axis.worst_at
        instant = self._instants.all[index]
        shares = {"y": instant.pose.y, "z": instant.pose.z}
        travels = {"y": [point.with_y_m for point in self.points], "z": [point.with_z_m for point in self.points]}
        reach = {role: max(max(map(abs, each)) for each in found) for role, found in travels.items()}
        borne: dict[tuple[str, str, int], Borne] = {}
        for point in self.points:
            (role, what, number), is_in_pieces = point.name, point.name[1] == "profile"
            mass_kg = instant.states[-1].mass_kg if point.kind == "payload" else point.mass_kg
            at, force = (each(point)[:, index] for each in (wrenches.position_m, wrenches.force_n))
            if other := borne.get(name := (role, what, 0 if is_in_pieces else number)):
                moment, mass_kg = at * mass_kg + np.array(other.at_mm) / 1000 * other.mass_kg, mass_kg + other.mass_kg
                at, force = moment / (mass_kg or 1), force + np.array(other.force_n)
            label = Message(f"borne.{what}", role=role, number=number)
            borne[name] = Borne(label, mass_kg, tuple((at * 1000).tolist()), tuple(force.tolist()))
        return Worst(
            {role: shares[role] * metres * 1000 for role, metres in reach.items() if metres},
            {role: state.acceleration_m_s2 for role, state in zip(system.layout, instant.states, strict=True)},
            [each for each in borne.values() if each.mass_kg or any(each.force_n)],
        )
