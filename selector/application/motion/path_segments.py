"""Splits one segment of a machine's path, from a waypoint to the next, into phases that all axes share.

The axes start together, and one that arrives early waits for the others. A new phase begins for every axis whenever
the acceleration of any axis changes, so that their loads can be added phase by phase.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from selector.application.keys import Application
from selector.application.motion.cycle import Phase
from selector.application.motion.emergency_stops import emergency_states
from selector.mechanics.motion import Profile
from selector.mechanics.segments import time_segments


class SegmentMove(NamedTuple):
    """One axis's move in one segment of the path."""

    start_mm: float
    direction: float
    """The direction, 1 or -1. An axis that stands still keeps that of its last move."""
    profile: Profile | None
    """The motion profile, or None if the axis stands still."""

    def position_mm(self, elapsed_s: float) -> float:
        """Return the axis's path coordinate at this time after the start of the segment."""
        if not self.profile:
            return self.start_mm
        distance_m, _speed = self.profile.position_and_speed(elapsed_s)
        return self.start_mm + self.direction * 1000 * distance_m


class PathSegment(NamedTuple):
    """The part of a path from one waypoint to the next, including the rest on arrival."""

    number: int
    """The segment's place in the path, counted from 1."""
    moves: Mapping[str, SegmentMove]
    """The move of every axis, by role, from X up."""
    force_n: float | None
    """The process force on the last axis that the destination waypoint states, if it states one."""
    payload_kg: float
    next_payload_kg: float
    """The payload with which the machine leaves the destination."""
    rest_s: float
    """The settling time and dwell at the destination."""


class TimeSlice(NamedTuple):
    """The simultaneous phases of all axes, and the times in the segment's motion between which they occur."""

    start_s: float
    end_s: float
    phases: list[Phase]
    """One phase for each axis, from X up."""


class _SegmentLoads(NamedTuple):
    """One axis's loads in one segment, as phases that have no motion or duration yet."""

    moving: Phase
    waiting: Phase
    """The loads while the axis stands and other axes still move."""
    resting: Phase
    """The loads after all axes have arrived."""


def slice_segment(segment: PathSegment, applications: Mapping[str, Application]) -> Iterator[TimeSlice]:
    """Yield a segment's time slices in order, each followed by its emergency stops, and finally the rest on arrival.

    `applications` has the keys of every axis by role, from X up.
    """
    loads_by_axis = [_segment_loads(segment, role, application) for role, application in applications.items()]
    moves = segment.moves.values()
    decelerations_m_s2 = [application.emergency_deceleration for application in applications.values()]
    arrival_s = 0.0
    for step in time_segments([move.profile for move in moves]):
        duration_s = step.end_s - step.start_s
        phases = []
        for loads, move, state in zip(loads_by_axis, moves, step.states, strict=True):
            if move.profile and state:
                phases.append(loads.moving.with_motion(move.direction, move.profile, step, state))
            else:
                phases.append(loads.waiting._replace(time_s=duration_s))
        yield TimeSlice(step.start_s, step.end_s, phases)
        for emergency in emergency_states(phases, decelerations_m_s2):
            earliest_s = step.start_s + emergency.start_fraction * duration_s
            latest_s = step.start_s + emergency.end_fraction * duration_s
            yield TimeSlice(earliest_s, latest_s, emergency.phases)
        arrival_s = step.end_s

    resting = [loads.resting._replace(time_s=segment.rest_s) for loads in loads_by_axis]
    # The payload is picked up or put down during the rest, so the heavier of the two counts.
    resting[-1] = resting[-1]._replace(mass_kg=max(segment.payload_kg, segment.next_payload_kg))
    if segment.rest_s or any(phase.resistance_n for phase in resting):
        yield TimeSlice(arrival_s, arrival_s, resting)


def _segment_loads(segment: PathSegment, role: str, application: Application) -> _SegmentLoads:
    """Return the payload and forces on axis `role` while it moves, waits and rests in a segment.

    The payload and a waypoint's force act only on the last axis. A process force opposes the axis's motion or, if it
    stands still, its last motion. A waypoint's force acts all the way to that point, even while the axis waits.
    """
    *_, last_role = segment.moves
    waypoint_force_n = segment.force_n if role == last_role else None
    has_waypoint_force = waypoint_force_n is not None
    unsigned_force_n = (application.force or 0) if waypoint_force_n is None else waypoint_force_n
    force_n = segment.moves[role].direction * unsigned_force_n

    idle = Phase.dwell(segment.number, segment.payload_kg if role == last_role else 0, application.forces or ())
    holding = idle._replace(kind="hold", resistance_n=force_n) if force_n else idle
    holds_force = has_waypoint_force if application.hold is None else application.hold
    resting = holding if holds_force else idle
    return _SegmentLoads(
        moving=idle._replace(resistance_n=force_n),
        waiting=holding if has_waypoint_force else resting,
        resting=resting,
    )
