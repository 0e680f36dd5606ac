"""Finds the load cases of an emergency stop while several axes move together on a path.

All axes start to brake at once, but halt one after another. An axis that has halted no longer offsets the inertial
loads of the others, so every set of halted axes that can occur is a load case of its own.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from selector.application.motion.cycle import Phase


class EmergencyState(NamedTuple):
    """A state that the machine passes through in an emergency stop, with some axes braking and others halted.

    The state occurs if the stop begins between the two fractions, from 0 to 1, of the interrupted phases' duration.
    """

    start_fraction: float
    end_fraction: float
    phases: list[Phase]
    """One emergency phase for each axis."""


def emergency_states(phases: Sequence[Phase], decelerations_m_s2: Sequence[float | None]) -> Iterator[EmergencyState]:
    """Yield every state that the machine can pass through if an emergency stop interrupts these simultaneous phases.

    Both arguments have one item for each axis. A deceleration is None for an axis that has no emergency stop.
    """
    braking_m_s2 = {
        axis: deceleration
        for axis, deceleration in enumerate(decelerations_m_s2)
        if deceleration and phases[axis].direction
    }

    def stopping_time_s(axis: int, fraction: float) -> float:
        """Return how long the axis with this index takes to halt, if it brakes at this fraction of its phase."""
        phase = phases[axis]
        return abs(phase.start_speed_m_s * (1 - fraction) + phase.end_speed_m_s * fraction) / braking_m_s2[axis]

    # Stopping times are linear in the fraction, so the order of halting changes only where two of them cross.
    boundaries = {0.0, 1.0}
    for axis, other_axis in combinations(braking_m_s2, 2):
        gap_at_start_s = stopping_time_s(axis, 0) - stopping_time_s(other_axis, 0)
        gap_at_end_s = stopping_time_s(axis, 1) - stopping_time_s(other_axis, 1)
        if gap_at_start_s * gap_at_end_s < 0:
            boundaries.add(gap_at_start_s / (gap_at_start_s - gap_at_end_s))

    start_fractions: dict[frozenset[int], float] = {}
    end_fractions: dict[frozenset[int], float] = {}
    for start, end in pairwise(sorted(boundaries)):
        stopping_times_s = {axis: round(stopping_time_s(axis, (start + end) / 2), 9) for axis in braking_m_s2}
        for elapsed_s in stopping_times_s.values():
            halted_axes = frozenset(axis for axis in braking_m_s2 if stopping_times_s[axis] < elapsed_s)
            start_fractions.setdefault(halted_axes, start)
            end_fractions[halted_axes] = end

    for halted_axes, start in start_fractions.items():
        emergency_phases = []
        for axis, phase in enumerate(phases):
            interrupted = phase._replace(start_speed_m_s=0, end_speed_m_s=0) if axis in halted_axes else phase
            emergency_phases.append(interrupted.as_emergency_stop(decelerations_m_s2[axis]))
        yield EmergencyState(start, end_fractions[halted_axes], emergency_phases)
