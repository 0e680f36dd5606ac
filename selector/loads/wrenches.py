"""Sums point loads into the wrench (force and moment) on one axis's guide, for all instants at once."""

from collections.abc import Sequence

import numpy as np

from selector.loads.instants import CAUTIOUS_BRIDGE_FIXITY, Instants
from selector.loads.point_loads import PointLoad
from selector.loads.resultants import MemoryBudget
from selector.mechanics.arrays import FloatArray, Floats
from selector.mechanics.bridges import bridge_end_loads
from selector.mechanics.frames import Frame, dot
from selector.mechanics.loads import force_at, mass_force_n, rope_pull_n
from selector.mechanics.motion import GRAVITY_M_S2

_FLOATS_PER_BLOCK = 100_000


class WrenchCalculator:
    """Computes the wrenches of point loads on an axis that lies in a given frame, at its instants."""

    def __init__(self, instants: Instants, frame: Frame, budget: MemoryBudget) -> None:
        kinematics = instants.kinematics
        self.instants = instants
        self.budget = budget
        self.roles = list(kinematics.cycles)
        self._to_own_frame = np.array(frame)
        y, z, is_cautious, self._passes_forces, self._has_gravity = instants.poses
        self._position_weights = np.array([np.ones(instants.count), y, z, is_cautious])
        self._fixity: Floats = CAUTIOUS_BRIDGE_FIXITY * is_cautious if kinematics.fixity is None else kinematics.fixity
        self.accelerations_m_s2: dict[str, FloatArray] = {}
        self._force_per_kg: dict[str, FloatArray] = {}
        """The weight plus the inertia force of 1 kg, of shape (3, instants), by the last axis that moves it."""
        self._process_force_n = np.zeros((3, instants.count))
        per_kg = np.outer(kinematics.gravity_m_s2, self._has_gravity)
        for role, direction in kinematics.directions.items():
            states, state_indices = instants.states(role)
            by_state = np.array([(state.acceleration_m_s2, state.resistance_n, state.mass_kg) for state in states])
            # The loop ends with the last axis, whose mass is the payload.
            self.accelerations_m_s2[role], resistance_n, self.payload_kg = by_state[state_indices].T
            accelerations = np.outer(direction, self.accelerations_m_s2[role])
            per_kg = np.array(mass_force_n(mass_kg=1, gravity_m_s2=per_kg, acceleration_m_s2=accelerations))
            self._force_per_kg[role] = per_kg
            self._process_force_n -= np.outer(direction, resistance_n)

    def positions_m(self, loads: Sequence[PointLoad]) -> FloatArray:
        """Return where the loads are in the machine's frame, as an array of shape (loads, 3, instants)."""
        terms = np.array(
            [(load.at_m, load.y_travel_m, load.z_travel_m, load.cautious_shift_m) for load in loads], float
        )
        return np.asarray(terms.transpose(0, 2, 1) @ self._position_weights)

    def force_n(self, load: PointLoad) -> FloatArray:
        """Return a load's force in the machine's frame, as an array of shape (3, instants)."""
        model = load.kind.model
        if model == "process force":
            return self._process_force_n
        if model == "counterweight":
            return self._counterweight_force_n(load)
        if load.force is None:
            mass_kg = self.payload_kg * load.factor if model == "payload" else load.mass_kg
            return self._force_per_kg[load.moved_by[-1]] * mass_kg
        stated, components = load.force
        force = np.array(components, float)[:, None]
        if load.role != self.instants.role:
            direction = self.instants.kinematics.directions[load.role]
            force = force - np.outer(direction, dot(components, direction) * (1 - self._passes_forces))
        states, state_indices = self.instants.states(load.role)
        return np.asarray(force * np.array([state.forces.count(stated) for state in states])[state_indices])

    def _counterweight_force_n(self, load: PointLoad) -> FloatArray:
        """Return the rope's pull for the counterweight's own axis, and the weight itself for the axes beneath."""
        gravity = GRAVITY_M_S2 * self._has_gravity
        acceleration = self.accelerations_m_s2[load.role]
        pull = rope_pull_n(mass_kg=load.mass_kg, gravity_m_s2=gravity, acceleration_m_s2=acceleration)
        pull = np.where(gravity, np.maximum(pull, 0), pull)  # a weightless instant asks for the inertia alone
        direction = np.array(self.instants.kinematics.directions[load.role], float)
        if load.role == self.instants.role:
            return np.outer(direction, pull)
        as_rigid_mass = self._force_per_kg[load.role] * load.mass_kg
        return np.asarray(as_rigid_mass - np.outer(direction, direction @ as_rigid_mass + pull))

    def coefficients(self, loads: Sequence[PointLoad], span_m: float = 0) -> FloatArray:
        """Sum the loads' wrenches into an array of shape (roles, carriages, 6 components, instants).

        A wrench is affine in the masses of the drives above. Index 0 of the first dimension is its constant term, and
        each further index is the coefficient for 1 kg of that role's drive. With a span, a bridge carries the loads
        to two carriages.
        """
        total = np.zeros((len(self.roles), 2 if span_m else 1, 6, self.instants.count))
        block_size = max(1, _FLOATS_PER_BLOCK // self.instants.count)
        for start in range(0, len(loads), block_size):
            block = loads[start : start + block_size]
            terms = [self.roles.index(load.role) if load.kind.model == "drive" else 0 for load in block]
            belongs_to_term = np.zeros((len(self.roles), len(block)))
            belongs_to_term[terms, range(len(block))] = 1
            total += (belongs_to_term @ self._wrench_of_each(block, span_m)).transpose(2, 0, 1, 3)
        return total

    def _wrench_of_each(self, loads: Sequence[PointLoad], span_m: float) -> FloatArray:
        """Return each load's wrench in the axis's frame, in the shape (carriages, 6 components, loads, instants)."""
        forces = (self._to_own_frame @ np.array([self.force_n(load) for load in loads])).transpose(1, 0, 2)
        x, y, z = (self._to_own_frame @ self.positions_m(loads)).transpose(1, 0, 2)
        if not span_m:
            return np.array([force_at(force_n=forces, at_m=(x, y, z))])
        on_ends = bridge_end_loads(
            load=force_at(force_n=forces, at_m=(x, 0, z)),
            position=y / span_m,
            span_m=span_m,
            fixity=self._fixity,
            both_driven=self.instants.kinematics.is_twin,
        )
        return np.array(on_ends)
