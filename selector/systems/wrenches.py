"""What each mass and force does to one axis's guide, at all instants at once.

The formulas are those of a single axis. Here they are given arrays, with one number for each instant.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from selector.application.system import SystemDuty
from selector.mechanics.bridges import on_ends
from selector.mechanics.frames import X, Y, dot
from selector.mechanics.loads import Wrench, force_at
from selector.mechanics.motion import GRAVITY_M_S2
from selector.systems.geometry import Point, frame_of, up_of
from selector.systems.instants import CAUTIOUS_FIXITY, Instants

Array = NDArray[np.float64]
_KEPT_NUMBERS = 10_000_000


class Wrenches:
    """For one role and posture. Each is an array by carriage, by component of the wrench, and by instant."""

    def __init__(self, system: SystemDuty, role: str, posture: str, instants: Instants) -> None:
        self.system, self.role, self.instants = system, role, instants
        self._frame = np.array(frame_of(system, role, posture))
        self._travels = {"x": X, "y": Y, "z": up_of(system)}
        poses = np.array([each.pose for each in instants.all], float).T
        self._shifted, self._passes = poses[:3], poses[3]
        self._fixity = CAUTIOUS_FIXITY * poses[2] if system.fixity is None else system.fixity
        self._payload_kg = np.array([each.states[-1].mass_kg for each in instants.all])
        felt = np.outer(up_of(system), [-GRAVITY_M_S2 * each.has_gravity for each in instants.all])
        self._felt: dict[str, Array] = {}
        self._on_tool = 0 * felt
        for at, each in enumerate(system.layout):
            acceleration, resistance = np.array([instant.states[at][:2] for instant in instants.all], float).T
            felt = self._felt[each] = felt - np.outer(self._travels[each], acceleration)
            self._on_tool -= np.outer(self._travels[each], resistance)
        self._known: dict[tuple[Point, float], Array] = {}

    def position_m(self, point: Point) -> Array:
        shifts = np.array([point.with_y_m, point.with_z_m, point.farther_m]).T
        return np.asarray(np.array(point.at_m)[:, None] + shifts @ self._shifted)

    def force_n(self, point: Point) -> Array:
        if point.kind == "tool":
            return self._on_tool
        if point.force is None:
            return self._felt[point.rides[-1]] * (self._payload_kg if point.kind == "payload" else point.mass_kg)
        (stated, components), owner = point.force, point.name[0]
        at, travel = self.system.layout.index(owner), self._travels[owner]
        held_back = np.outer(travel, dot(components, travel) * (1 - self._passes) * (owner != self.role))
        acts = [each.states[at].forces.count(stated) for each in self.instants.all]
        return np.asarray((np.array(components)[:, None] - held_back) * np.array(acts, float))

    def of(self, point: Point, span_m: float) -> Array:
        if (found := self._known.get((point, span_m))) is None:
            found = self._worked_out(point, span_m)
            if len(self._known) * found.size > _KEPT_NUMBERS:
                self._known.clear()
            self._known[point, span_m] = found
        return found

    def _worked_out(self, point: Point, span_m: float) -> Array:
        force: Any = self._frame @ self.force_n(point)
        at: Any = self._frame @ self.position_m(point)
        if not span_m:
            return np.array([force_at(force_n=force, at_m=at)])
        load: Wrench = force_at(force_n=force, at_m=(at[0], 0, at[2]))
        fixity: Any = self._fixity
        return np.array(
            on_ends(load=load, share=at[1] / span_m, span_m=span_m, fixity=fixity, both_driven=self.system.twin)
        )
