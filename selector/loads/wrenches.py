"""What masses and forces do to one axis's guide, at all instants at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from selector.loads.instants import CAUTIOUS_BRIDGE_FIXITY, Instants
from selector.loads.points import Point
from selector.loads.resultants import MemoryBudget
from selector.mechanics.bridges import on_ends
from selector.mechanics.frames import Frame, dot
from selector.mechanics.loads import force_at, mass_force_n, rope_pull_n
from selector.mechanics.motion import GRAVITY_M_S2
from selector.mechanics.numbers import Array

_NUMBERS_AT_A_TIME = 100_000


class Wrenches:
    """For an axis that lies in this frame."""

    def __init__(self, instants: Instants, frame: Frame, budget: MemoryBudget) -> None:
        self.budget = budget
        rig = instants.rig
        self.instants, self.roles, self._frame = instants, list(rig.cycles), np.array(frame)
        y, z, is_cautious, self._passes_forces, has_gravity = instants.poses
        self._has_gravity = has_gravity
        self._shares = np.array([np.ones(instants.count), y, z, is_cautious])
        self._fixity: Any = CAUTIOUS_BRIDGE_FIXITY * is_cautious if rig.fixity is None else rig.fixity
        self._on_a_kg: dict[str, Array] = {}
        """By the last of the axes that move it."""
        felt, self._on_tool = np.outer(rig.gravity_m_s2, has_gravity), np.zeros((3, instants.count))
        self.accelerations_m_s2: dict[str, Array] = {}
        for role, travel in rig.travels.items():
            states, at = instants.states(role)
            self.accelerations_m_s2[role], resistance, self.payload_kg = np.array([each[:3] for each in states])[at].T
            accelerations: Any = np.outer(travel, self.accelerations_m_s2[role])
            felt = self._on_a_kg[role] = np.array(
                mass_force_n(mass_kg=1, gravity_m_s2=felt, acceleration_m_s2=accelerations)
            )
            self._on_tool -= np.outer(travel, resistance)

    def positions_m(self, points: Sequence[Point]) -> Array:
        """By point, direction and instant."""
        shifts = np.array([(each.at_m, each.with_y_m, each.with_z_m, each.farther_m) for each in points], float)
        return np.asarray(shifts.transpose(0, 2, 1) @ self._shares)

    def force_n(self, point: Point) -> Array:
        """By direction and instant."""
        if point.kind == "tool":
            return self._on_tool
        if point.kind == "counterweight":
            return self._of_counterweight(point)
        if point.force is None:
            mass_kg = self.payload_kg * point.factor if point.kind == "payload" else point.mass_kg
            return self._on_a_kg[point.rides[-1]] * mass_kg
        (stated, components), owner = point.force, point.name[0]
        force = np.array(components, float)[:, None]
        if owner != self.instants.role:
            travel = self.instants.rig.travels[owner]
            force = force - np.outer(travel, dot(components, travel) * (1 - self._passes_forces))
        states, at = self.instants.states(owner)
        return np.asarray(force * np.array([each.forces.count(stated) for each in states])[at])

    def _of_counterweight(self, point: Point) -> Array:
        """Its own axis feels the rope. Those beneath carry the weight itself, which hangs on that rope."""
        owner, gravity = point.name[0], GRAVITY_M_S2 * self._has_gravity
        pull = rope_pull_n(
            mass_kg=point.mass_kg, gravity_m_s2=gravity, acceleration_m_s2=self.accelerations_m_s2[owner]
        )
        pull = np.where(gravity, np.maximum(pull, 0), pull)  # a weightless instant asks for the inertia alone
        travel = np.array(self.instants.rig.travels[owner], float)
        if owner == self.instants.role:
            return np.outer(travel, pull)
        felt = self._on_a_kg[owner] * point.mass_kg
        return np.asarray(felt - np.outer(travel, travel @ felt + pull))

    def of(self, points: Sequence[Point], span_m: float = 0) -> Array:
        """By share, carriage, component and instant. With a span, a bridge carries them to two carriages.

        Loads are affine in the drives' masses. So the first share is of all else, and the others are of 1 kg of each
        upper axis's drive.
        """
        total = np.zeros((len(self.roles), 2 if span_m else 1, 6, self.instants.count))
        step = max(1, _NUMBERS_AT_A_TIME // self.instants.count)
        for start in range(0, len(points), step):
            some = points[start : start + step]
            shares = np.zeros((len(self.roles), len(some)))
            share_of_each = [self.roles.index(each.name[0]) if each.kind == "drive" else 0 for each in some]
            shares[share_of_each, range(len(some))] = 1
            total += (shares @ self._of_each(some, span_m)).transpose(2, 0, 1, 3)
        return total

    def _of_each(self, points: Sequence[Point], span_m: float) -> Array:
        force: Any = (self._frame @ np.array([self.force_n(each) for each in points])).transpose(1, 0, 2)
        at: Any = (self._frame @ self.positions_m(points)).transpose(1, 0, 2)
        if not span_m:
            return np.array([force_at(force_n=force, at_m=at)])
        load, is_twin = force_at(force_n=force, at_m=(at[0], 0, at[2])), self.instants.rig.is_twin
        return np.array(
            on_ends(load=load, share=at[1] / span_m, span_m=span_m, fixity=self._fixity, both_driven=is_twin)
        )
