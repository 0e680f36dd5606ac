"""The instants at which one axis of a machine is checked. Each says where all axes are, and what each is doing.

Along a path, the instants follow the path. Otherwise the axes move independently, so every phase of this axis is
combined with the extreme positions and states of the others.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, product
from typing import NamedTuple, TypeVar

import numpy as np

from selector.application.entries import Force
from selector.application.motion.cycle import Cycle, Phase
from selector.application.motion.paths import MachinePath
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.mechanics.arrays import FloatArray, IndexArray
from selector.mechanics.motion import Vector

T = TypeVar("T")

CAUTIOUS_BRIDGE_FIXITY = 0.5
MAX_INSTANTS = 200_000
_MAX_EXTREME_STATES = 8
_STROKE_ENDS = (0.0, 1.0)
_STROKE_QUARTERS = (0.0, 0.25, 0.5, 0.75, 1.0)


class Kinematics(NamedTuple):
    """How a machine's axes move, whatever parts they are made of. A single axis has the one role "x"."""

    cycles: Mapping[str, Cycle]
    """The cycle of each axis by role, from X up."""
    directions: Mapping[str, Vector]
    """The direction of each axis's travel, in the machine's frame."""
    gravity_m_s2: Vector
    simultaneous: bool = True
    path: MachinePath | None = None
    fixity: float | None = 0
    """How firmly a bridge is clamped, from 0 to 1, or None if that was not stated."""
    is_twin: bool = False
    has_counterweight: bool = False
    """Whether the last axis has a counterweight."""
    is_guided: bool = False


class AxisState(NamedTuple):
    """All about one axis's phase that the loads depend on."""

    acceleration_m_s2: float = 0
    resistance_n: float = 0
    mass_kg: float = 0
    forces: tuple[Force, ...] = ()
    direction: int = 0
    """The direction of motion, which is kept only where it changes the guide's load: for a payload on its own rails."""

    @classmethod
    def in_phase(cls, phase: Phase) -> "AxisState":
        return cls(phase.acceleration_m_s2, phase.resistance_n, phase.mass_kg, phase.forces)

    @property
    def at_rest(self) -> "AxisState":
        """The same payload and forces, without acceleration and process force."""
        return AxisState(0, 0, self.mass_kg, self.forces)


class Pose(NamedTuple):
    """The positions of the upper axes at one instant, and which assumptions hold for it."""

    y: float = 0
    """The fraction of Y's travel from its motor's end."""
    z: float = 0
    """How far Z is out, as a fraction of its travel."""
    is_cautious: bool = False
    passes_forces: bool = True
    """Whether an upper axis's forces along its travel reach the axes beneath. A spring may act within that axis."""
    has_gravity: bool = True


class InstantIndices(NamedTuple):
    """The indices of the instants that count for each figure, in either the likely geometry or the cautious one."""

    cycle: IndexArray
    """The instants that count for life. The shape is (arrangements of the other axes, phases, samples in a phase)."""
    peak: IndexArray
    standstill: IndexArray
    """The instants at which this axis stands while another accelerates."""


class PhaseArrays(NamedTuple):
    """An axis's own cycle, as arrays of shape (phases,)."""

    distance_m: FloatArray
    time_s: FloatArray
    acceleration_m_s2: FloatArray
    direction: FloatArray
    peak_speed_m_s: FloatArray
    sample_weights: FloatArray
    """The weights of a phase's start, middle and end in a mean over its distance, of shape (phases, 3)."""

    @classmethod
    def from_cycle(cls, cycle: Cycle) -> "PhaseArrays":
        def row(phase: Phase) -> tuple[float, ...]:
            # Simpson's rule, with each sample weighted by the speed there.
            first, last = (phase.start_speed_m_s, phase.end_speed_m_s) if phase.direction else (1, 1)
            weights = (first / (3 * (first + last)), 2 / 3, last / (3 * (first + last)))
            motion = (phase.distance_m, phase.time_s, phase.acceleration_m_s2, phase.direction, phase.peak_speed_m_s)
            return (*motion, *weights)

        columns = np.array([row(phase) for phase in cycle.phases]).T
        return cls._make([*columns[:5], columns[5:].T])


def _extreme_states(phases: Iterable[Phase]) -> list[AxisState]:
    """Return the states of an axis that can be the worst for the other axes.

    Loads are convex in acceleration, process force and mass, so only extremes count. If there are many, the corners
    of the box around them take their place.
    """
    accelerations: dict[AxisState, list[float]] = defaultdict(list)
    for phase in phases:
        accelerations[AxisState(0, phase.resistance_n, phase.mass_kg, phase.forces)].append(phase.acceleration_m_s2)
    states = dict.fromkeys(
        state._replace(acceleration_m_s2=extreme(values))
        for state, values in accelerations.items()
        for extreme in (min, max)
    )
    if len(states) <= _MAX_EXTREME_STATES:
        return list(states)
    ranges = [dict.fromkeys((min(values), max(values))) for values in list(zip(*states, strict=True))[:3]]
    force_sets = dict.fromkeys(state.forces for state in states)
    return [AxisState._make(corner) for corner in product(*ranges, force_sets, [0])]


def _assign_numbers(numbers: dict[T, int], values: Iterable[T]) -> list[int]:
    """Return each value's number in this dictionary, adding those that are new with the next free one."""
    return [numbers.setdefault(value, len(numbers)) for value in values]


class Instants:
    """All instants at which the axis in one role is checked.

    An instant is a pose and a state of every axis. Instants, poses and states are each numbered as they first occur.
    """

    def __init__(self, kinematics: Kinematics, role: str, *, with_cautious: bool = False) -> None:
        self.kinematics = kinematics
        self.role = role
        self.own_phases = PhaseArrays.from_cycle(kinematics.cycles[role])
        self._phases = {name: cycle.phases for name, cycle in kinematics.cycles.items()}
        self._role_order = [*(name for name in kinematics.cycles if name != role), role]
        self._poses: dict[Pose, int] = {}
        self._states: dict[str, dict[AxisState, int]] = {name: {} for name in kinematics.cycles}
        self._instants: dict[tuple[int, ...], int] = {}

        self.likely = self._add_cycle(is_cautious=False)
        likely_poses = list(self._poses)
        self.cautious = self._add_cycle(is_cautious=True) if with_cautious else None
        self.inertia = self._add_unit_accelerations(likely_poses)
        resting = {
            name: dict.fromkeys(AxisState.in_phase(phase).at_rest for phase in phases)
            for name, phases in self._phases.items()
        }
        self.holding = self._add_product([Pose()], resting)
        self.unloaded = self.holding[:0]
        """The instants at rest with the payload taken off, for an axis that a counterweight then pulls up."""
        if kinematics.has_counterweight and role == list(kinematics.cycles)[-1]:
            without_payload = [state._replace(mass_kg=0) for state in resting[role]]
            self.unloaded = self._add_product([Pose()], resting | {role: without_payload})
            self.holding = np.concatenate([self.holding, self.unloaded])

        pose_numbers, *state_numbers = np.array(list(self._instants)).T
        self.count = len(self._instants)
        self._instants.clear()  # the largest object here, and needed only for the numbering
        self.poses: FloatArray = np.array(list(self._poses), float)[pose_numbers].T
        """The poses as an array of shape (fields of `Pose`, instants)."""
        self._state_numbers = dict(zip(self._role_order, state_numbers, strict=True))

    def states(self, role: str) -> tuple[list[AxisState], IndexArray]:
        """Return the distinct states of one axis, and for each instant the index of the state that it is in."""
        return list(self._states[role]), self._state_numbers[role]

    def _add(self, instants: Iterable[tuple[int, ...]]) -> IndexArray:
        """Register instants, each given as the numbers of its pose and states, and return their indices."""
        indices = []
        known = self._instants
        for instant in instants:
            indices.append(known.setdefault(instant, len(known)))
            if len(known) > MAX_INSTANTS:
                raise InputError(Message("refusal.too_many_instants", most=MAX_INSTANTS), field="moves")
        return np.array(indices, dtype=np.intp)

    def _numbers(self, poses: Iterable[Pose], states: Mapping[str, Iterable[AxisState]]) -> list[list[int]]:
        """Return the numbers of these poses, and then those of each axis's states, with this axis's last."""
        of_states = (_assign_numbers(self._states[role], states[role]) for role in self._role_order)
        return [_assign_numbers(self._poses, poses), *of_states]

    def _add_product(self, poses: Iterable[Pose], states: Mapping[str, Iterable[AxisState]]) -> IndexArray:
        """Register all combinations of these poses and states, with this axis's own state changing fastest."""
        return self._add(product(*self._numbers(poses, states)))

    def _add_unit_accelerations(self, poses: list[Pose]) -> IndexArray:
        """Register weightless instants in which only this axis accelerates, at 1 m/s². The thrust is then its mass."""
        *_, last = self._phases
        loaded_poses = [(pose, self.kinematics.cycles[last].heaviest_kg) for pose in poses]
        if path := self.kinematics.path:
            along_path = zip(path.poses, self._phases[last], strict=True)
            pairs = ((Pose(*position), phase.mass_kg) for positions, phase in along_path for position in positions)
            loaded_poses = list(dict.fromkeys(pairs))
        states = {role: [AxisState(float(role == self.role))] * len(loaded_poses) for role in self._phases}
        states[last] = [AxisState(float(last == self.role), 0, mass_kg) for _, mass_kg in loaded_poses]
        weightless = (pose._replace(has_gravity=False) for pose, _ in loaded_poses)
        return self._add(zip(*self._numbers(weightless, states), strict=True))

    def _add_cycle(self, *, is_cautious: bool) -> InstantIndices:
        """Register the instants of the whole cycle, in the likely geometry or the cautious one."""
        upper_phases = (phase for role, phases in self._phases.items() if role > self.role for phase in phases)
        has_axial_forces = any(force.fx for phase in upper_phases for force in phase.forces)
        force_cases = (True, False) if has_axial_forces else (True,)
        if path := self.kinematics.path:
            poses = [Pose(y, z, is_cautious, passes) for passes in force_cases for y, z in chain(*path.poses)]
            return self._add_path(poses)
        fixity = CAUTIOUS_BRIDGE_FIXITY if self.kinematics.fixity is None and is_cautious else self.kinematics.fixity
        y_positions: Sequence[float] = _STROKE_ENDS if "y" in self._phases and self.role != "z" else (0.0,)
        if fixity and self.role == "x":  # a clamped bridge rolls its carriages most when Y is between the ends
            y_positions = _STROKE_QUARTERS
        z_positions = _STROKE_ENDS if "z" in self._phases else (0.0,)
        combinations = product(force_cases, y_positions, z_positions)
        return self._add_worst_cases([Pose(y, z, is_cautious, passes) for passes, y, z in combinations])

    def _add_path(self, poses: list[Pose]) -> InstantIndices:
        """Register a path, given the poses at the start, middle and end of each phase, for one lap or for two."""
        phase_count = len(self._phases[self.role])
        laps = len(poses) // (3 * phase_count)
        states = {role: map(AxisState.in_phase, phases) for role, phases in self._phases.items()}
        pose_numbers, *state_numbers = self._numbers(poses, states)
        repeated = (np.repeat(numbers, 3).tolist() * laps for numbers in state_numbers)
        cycle = self._add(zip(pose_numbers, *repeated, strict=True))
        return InstantIndices(cycle.reshape(laps, phase_count, 3), cycle, cycle[:0])

    def _own_state(self, phase: Phase) -> AxisState:
        state = AxisState.in_phase(phase)
        return state._replace(direction=phase.direction) if self.kinematics.is_guided else state

    def _add_worst_cases(self, poses: list[Pose]) -> InstantIndices:
        """Register each of this axis's phases in each pose, with the other axes in their extreme states."""
        others = {role: phases for role, phases in self._phases.items() if role != self.role}
        running = {
            role: _extreme_states(phase for phase in phases if phase.kind != "emergency")
            for role, phases in others.items()
        }
        with_emergency = {role: _extreme_states(phases) for role, phases in others.items()}
        own = {self.role: [self._own_state(phase) for phase in self._phases[self.role]]}
        shape = (-1, len(own[self.role]), 1)
        if self.kinematics.simultaneous:
            cycle = self._add_product(poses, running | own)
            peak = set(cycle.tolist())
            if with_emergency != running:
                peak.update(self._add_product(poses, with_emergency | own).tolist())
            return InstantIndices(cycle.reshape(shape), np.array(sorted(peak)), cycle[:0])
        resting = {role: dict.fromkeys(state.at_rest for state in states) for role, states in (running | own).items()}
        cycle = self._add_product(poses, resting | own)
        standstill = [self._add_product(poses, resting | {role: with_emergency[role]}) for role in others]
        return InstantIndices(cycle.reshape(shape), cycle, np.concatenate(standstill))
