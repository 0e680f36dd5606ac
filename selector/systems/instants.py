"""The instants at which one axis of a machine is judged: where all axes are, and what each is doing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from selector.application.cycle import Phase
from selector.application.entries import Force
from selector.application.system import SystemDuty
from selector.errors import InputError
from selector.wording import Message

CAUTIOUS_FIXITY = 0.5
MAX_INSTANTS = 200_000
_MOST_STATES = 8
_ENDS, _QUARTERS = (0.0, 1.0), (0.0, 0.25, 0.5, 0.75, 1.0)

Indices = NDArray[np.intp]


class State(NamedTuple):
    """What one axis is doing."""

    acceleration_m_s2: float = 0
    resistance_n: float = 0
    mass_kg: float = 0
    forces: tuple[Force, ...] = ()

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


class Instant(NamedTuple):
    pose: Pose
    states: tuple[State, ...]
    """From X up."""
    has_gravity: bool = True


class Selection(NamedTuple):
    """The instants that count for each figure."""

    cycle: Indices
    """By way for the others to stand, by phase, and by instant within the phase."""
    peak: Indices
    standstill: Indices


def _states(phases: Iterable[Phase]) -> list[State]:
    """Loads are convex in these figures, so only the outermost can be the worst."""
    groups: dict[State, list[float]] = defaultdict(list)
    for phase in phases:
        groups[State.of(phase)._replace(acceleration_m_s2=0)].append(phase.acceleration_m_s2)
    found = {like._replace(acceleration_m_s2=pick(each)): None for like, each in groups.items() for pick in (min, max)}
    if len(found) <= _MOST_STATES:
        return list(found)
    ranges = [dict.fromkeys((min(each), max(each))) for each in list(zip(*found, strict=True))[:3]]
    return [State._make(each) for each in product(*ranges, dict.fromkeys(state.forces for state in found))]


class Instants:
    def __init__(self, system: SystemDuty, role: str) -> None:
        self._system, self._role, self._own = system, role, system.layout.index(role)
        self._numbers: dict[Instant, int] = {}
        self._phases = [duty.cycle.phases for duty in system.duties.values()]
        self.likely = self._selection(is_cautious=False)
        self.cautious = self._selection(is_cautious=True) if system.doubts_of(role) else None
        # With no weight and no force, a unit of acceleration tells the mass that the drive feels.
        ramps = [State(float(at == self._own)) for at in range(len(self._phases))]
        heaviest_kg = max(each.mass_kg for each in self._phases[-1])
        places = dict.fromkeys(
            (each.pose, each.states[-1].mass_kg if system.path else heaviest_kg)
            for each in self._numbers
            if not each.pose.is_cautious
        )
        self.inertia = self._indices(
            Instant(pose, (*ramps[:-1], ramps[-1]._replace(mass_kg=kg)), has_gravity=False) for pose, kg in places
        )
        resting = [dict.fromkeys(State.of(each).at_rest for each in phases) for phases in self._phases]
        self.holding = self._indices(Instant(Pose(), states) for states in product(*resting))
        self.all = list(self._numbers)

    def _indices(self, instants: Iterable[Instant]) -> Indices:
        found = []
        for instant in instants:
            found.append(self._numbers.setdefault(instant, len(self._numbers)))
            if len(self._numbers) > MAX_INSTANTS:
                raise InputError(Message("refusal.too_many_instants", most=MAX_INSTANTS), field="moves")
        return np.array(found, dtype=np.intp)

    def _selection(self, *, is_cautious: bool) -> Selection:
        above = self._phases[self._own + 1 :]
        ways = (
            (True, False) if any(force.fx for phases in above for each in phases for force in each.forces) else (True,)
        )
        bases = [Pose(0, 0, is_cautious, each) for each in ways]
        return self._along_path(bases) if self._system.path else self._at_worst(bases)

    def _along_path(self, bases: list[Pose]) -> Selection:
        assert self._system.path is not None
        cycle = self._indices(
            Instant(base._replace(y=y, z=z), tuple(map(State.of, phases)))
            for base in bases
            for poses, *phases in zip(self._system.path.poses, *self._phases, strict=True)
            for y, z in poses
        )
        return Selection(cycle.reshape(len(bases), len(self._phases[0]), -1), cycle, cycle[:0])

    def _at_worst(self, bases: list[Pose]) -> Selection:
        system, own = self._system, self._phases[self._own]
        is_clamped = CAUTIOUS_FIXITY if system.fixity is None and bases[0].is_cautious else system.fixity
        ys = _QUARTERS if is_clamped and self._role == "x" else _ENDS if "y" in system.layout[self._own :] else (0.0,)
        poses = [base._replace(y=y, z=z) for base in bases for y in ys for z in _ENDS[: 1 + ("z" in system.layout)]]
        running = [_states(each for each in phases if each.kind != "emergency") for phases in self._phases]
        stopping = [_states(phases) for phases in self._phases]
        resting = [list(dict.fromkeys(each.at_rest for each in states)) for states in running]
        phases, states = [State.of(each) for each in own], dict.fromkeys(map(State.of, own))

        def instants(others: list[list[State]], mine: Iterable[State]) -> Iterator[Instant]:
            for pose, rest in product(poses, product(*others[: self._own], *others[self._own + 1 :])):
                yield from (Instant(pose, (*rest[: self._own], each, *rest[self._own :])) for each in mine)

        if system.simultaneous:
            cycle, peak = self._indices(instants(running, phases)), self._indices(instants(stopping, states))
            return Selection(cycle.reshape(-1, len(own), 1), np.array(sorted({*cycle.flat, *peak.flat})), cycle[:0])
        cycle = self._indices(instants(resting, phases))
        one_moving = (
            [*resting[:at], stopping[at], *resting[at + 1 :]] for at in range(len(resting)) if at != self._own
        )
        standstill = self._indices(each for others in one_moving for each in instants(others, resting[self._own]))
        return Selection(cycle.reshape(-1, len(own), 1), cycle.ravel(), standstill)
