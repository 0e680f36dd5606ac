"""The instants at which one axis of a machine is judged: where all axes are, and what each is doing."""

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
from selector.mechanics.motion import Vector
from selector.mechanics.numbers import Array, Indices

T = TypeVar("T")

CAUTIOUS_BRIDGE_FIXITY = 0.5
MAX_INSTANTS = 200_000
_MOST_STATES = 8
_ENDS, _QUARTERS = (0.0, 1.0), (0.0, 0.25, 0.5, 0.75, 1.0)


class Rig(NamedTuple):
    """A machine as its loads see it. An axis by itself is a machine of one axis."""

    cycles: Mapping[str, Cycle]
    """By role, from X up."""
    travels: Mapping[str, Vector]
    gravity_m_s2: Vector
    simultaneous: bool = True
    path: MachinePath | None = None
    fixity: float | None = 0
    is_twin: bool = False
    has_counterweight: bool = False
    """Whether the last axis has one."""
    is_guided: bool = False


class State(NamedTuple):
    """What one axis is doing."""

    acceleration_m_s2: float = 0
    resistance_n: float = 0
    mass_kg: float = 0
    forces: tuple[Force, ...] = ()
    direction: int = 0
    """Kept only where it changes the guide's load, which is where the payload runs on rails of its own."""

    @classmethod
    def of(cls, phase: Phase) -> "State":
        return cls(phase.acceleration_m_s2, phase.resistance_n, phase.mass_kg, phase.forces)

    @property
    def at_rest(self) -> "State":
        return State(0, 0, self.mass_kg, self.forces)


class Pose(NamedTuple):
    y: float = 0
    """The share of Y's travel from its motor's end."""
    z: float = 0
    """How far Z is out, as a share of its travel."""
    is_cautious: bool = False
    passes_forces: bool = True
    """A spring may pull on the machine's frame, or only between the two parts of its own axis."""
    has_gravity: bool = True


class Sample(NamedTuple):
    """The instants that count for each figure, in the likely geometry or the cautious one."""

    cycle: Indices
    """By way for the others to stand, by phase, and by instant within the phase."""
    peak: Indices
    standstill: Indices


class PhaseArrays(NamedTuple):
    """An axis's own cycle, phase by phase."""

    distance_m: Array
    time_s: Array
    acceleration_m_s2: Array
    direction: Array
    peak_speed_m_s: Array
    within: Array
    """The weights of a phase's start, middle and end in a mean over its way: Simpson's rule, times the speed there."""

    @classmethod
    def of(cls, cycle: Cycle) -> "PhaseArrays":
        def row(phase: Phase) -> tuple[float, ...]:
            first, last = (phase.start_speed_m_s, phase.end_speed_m_s) if phase.direction else (1, 1)
            within = (first / (3 * (first + last)), 2 / 3, last / (3 * (first + last)))
            return (
                phase.distance_m,
                phase.time_s,
                phase.acceleration_m_s2,
                phase.direction,
                phase.peak_speed_m_s,
                *within,
            )

        rows = np.array([row(each) for each in cycle.phases]).T
        return cls._make([*rows[:5], rows[5:].T])


def _outermost(phases: Iterable[Phase]) -> list[State]:
    """Loads are convex in these figures, so only the outermost can be the worst."""
    groups: dict[State, list[float]] = defaultdict(list)
    for phase in phases:
        groups[State(0, phase.resistance_n, phase.mass_kg, phase.forces)].append(phase.acceleration_m_s2)
    found = {State(pick(each), *like[1:]): None for like, each in groups.items() for pick in (min, max)}
    if len(found) <= _MOST_STATES:
        return list(found)
    ranges = [dict.fromkeys((min(each), max(each))) for each in list(zip(*found, strict=True))[:3]]
    return [State._make(each) for each in product(*ranges, dict.fromkeys(state.forces for state in found), [0])]


def _numbered(known: dict[T, int], values: Iterable[T]) -> list[int]:
    return [known.setdefault(each, len(known)) for each in values]


class Instants:
    """Each is a pose and a state of every axis. All three are numbered as they first come up."""

    def __init__(self, rig: Rig, role: str, *, is_in_doubt: bool = False) -> None:
        self.rig, self.role, self.own = rig, role, PhaseArrays.of(rig.cycles[role])
        self._phases = {each: cycle.phases for each, cycle in rig.cycles.items()}
        self._order = [*(each for each in rig.cycles if each != role), role]
        self._poses: dict[Pose, int] = {}
        self._states: dict[str, dict[State, int]] = {each: {} for each in rig.cycles}
        self._instants: dict[tuple[int, ...], int] = {}
        self.likely = self._sample(is_cautious=False)
        likely_poses = list(self._poses)
        self.cautious = self._sample(is_cautious=True) if is_in_doubt else None
        self.inertia = self._of_inertia(likely_poses)
        resting = {role: {State.of(each).at_rest: None for each in phases} for role, phases in self._phases.items()}
        self.holding = self._every([Pose()], resting)
        self.unloaded = self.holding[:0]
        """The instants at rest with the payload taken off, for an axis that a counterweight then pulls up."""
        if rig.has_counterweight and role == list(rig.cycles)[-1]:
            without_payload = [state._replace(mass_kg=0) for state in resting[role]]
            self.unloaded = self._every([Pose()], resting | {role: without_payload})
            self.holding = np.concatenate([self.holding, self.unloaded])

        numbers = np.array(list(self._instants)).T
        self.count = len(self._instants)
        self._instants.clear()  # the largest object here, and needed only for the numbering
        self.poses: Array = np.array(list(self._poses), float)[numbers[0]].T
        """By field of a pose, and by instant."""
        self._state_numbers = dict(zip(self._order, numbers[1:], strict=True))

    def states(self, role: str) -> tuple[list[State], Indices]:
        """Those of one axis, and which of them it has at each instant."""
        return list(self._states[role]), self._state_numbers[role]

    def _indices(self, instants: Iterable[tuple[int, ...]]) -> Indices:
        found, known = [], self._instants
        for instant in instants:
            found.append(known.setdefault(instant, len(known)))
            if len(known) > MAX_INSTANTS:
                raise InputError(Message("refusal.too_many_instants", most=MAX_INSTANTS), field="moves")
        return np.array(found, dtype=np.intp)

    def _columns(self, poses: Iterable[Pose], states: Mapping[str, Iterable[State]]) -> list[list[int]]:
        return [_numbered(self._poses, poses), *(_numbered(self._states[each], states[each]) for each in self._order)]

    def _every(self, poses: Iterable[Pose], states: Mapping[str, Iterable[State]]) -> Indices:
        """All combinations, in which this axis's own state changes fastest."""
        return self._indices(product(*self._columns(poses, states)))

    def _of_inertia(self, poses: list[Pose]) -> Indices:
        """With no weight and no force, a unit of acceleration tells the mass that the drive feels."""
        *_, last = self._phases
        loaded = [(pose, self.rig.cycles[last].heaviest_kg) for pose in poses]
        if path := self.rig.path:
            along = zip(path.poses, self._phases[last], strict=True)
            loaded = list({(Pose(*each), phase.mass_kg): None for shares, phase in along for each in shares})
        states = {role: [State(float(role == self.role))] * len(loaded) for role in self._phases}
        states[last] = [State(float(last == self.role), 0, mass_kg) for _, mass_kg in loaded]
        weightless = (pose._replace(has_gravity=False) for pose, _ in loaded)
        return self._indices(zip(*self._columns(weightless, states), strict=True))

    def _sample(self, *, is_cautious: bool) -> Sample:
        above = (phase for role, phases in self._phases.items() if role > self.role for phase in phases)
        ways = (True, False) if any(force.fx for phase in above for force in phase.forces) else (True,)
        if self.rig.path:
            return self._along_path(
                [Pose(y, z, is_cautious, way) for way in ways for y, z in chain(*self.rig.path.poses)]
            )
        fixity = CAUTIOUS_BRIDGE_FIXITY if self.rig.fixity is None and is_cautious else self.rig.fixity
        ys: Sequence[float] = _ENDS if "y" in self._phases and self.role != "z" else (0.0,)
        ys = _QUARTERS if fixity and self.role == "x" else ys
        zs = _ENDS if "z" in self._phases else (0.0,)
        return self._at_worst([Pose(y, z, is_cautious, way) for way, y, z in product(ways, ys, zs)])

    def _along_path(self, poses: list[Pose]) -> Sample:
        """The poses are those at the start, the middle and the end of each phase, for one round or for two."""
        phases = len(self._phases[self.role])
        at, *states = self._columns(poses, {role: map(State.of, each) for role, each in self._phases.items()})
        rounds = len(poses) // (3 * phases)
        cycle = self._indices(zip(at, *(np.repeat(each, 3).tolist() * rounds for each in states), strict=True))
        return Sample(cycle.reshape(rounds, phases, 3), cycle, cycle[:0])

    def _own_state(self, phase: Phase) -> State:
        return State.of(phase)._replace(direction=phase.direction) if self.rig.is_guided else State.of(phase)

    def _at_worst(self, poses: list[Pose]) -> Sample:
        others = {role: phases for role, phases in self._phases.items() if role != self.role}
        running = {
            role: _outermost(each for each in phases if each.kind != "emergency") for role, phases in others.items()
        }
        stopping = {role: _outermost(phases) for role, phases in others.items()}
        own = {self.role: [self._own_state(phase) for phase in self._phases[self.role]]}
        shape = (-1, len(own[self.role]), 1)
        if self.rig.simultaneous:
            cycle = self._every(poses, running | own)
            peak = cycle if stopping == running else np.concatenate([cycle, self._every(poses, stopping | own)])
            return Sample(cycle.reshape(shape), np.array(sorted(set(peak.tolist()))), cycle[:0])
        resting = {role: dict.fromkeys(each.at_rest for each in states) for role, states in (running | own).items()}
        cycle = self._every(poses, resting | own)
        standstill = [self._every(poses, resting | {role: stopping[role]}) for role in others]
        return Sample(cycle.reshape(shape), cycle, np.concatenate(standstill))
