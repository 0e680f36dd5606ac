"""A machine's own cycle: from the points of a path to the phases of each axis, all cut at the same moments."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from selector.application.cycle import Cycle, Leg, Phase, cycle_of, motion_assumed, stated_cycle_time
from selector.application.entries import Move, Waypoint
from selector.application.keys import Application
from selector.application.ramps import DEFAULT_SPEED_M_S, demanded_of, profile_for
from selector.errors import InputError
from selector.mechanics import motion
from selector.mechanics.motion import Profile
from selector.text import figure
from selector.wording import Message, say

_STILL_MM = 0.001
_ROUNDING_S = 1e-9

Shares = tuple[float, float]
"""Of Y's travel, and of Z's from the top."""


class MachinePath(NamedTuple):
    cycles: dict[str, Cycle]
    poses: tuple[tuple[Shares, Shares, Shares], ...]
    """At the start, the middle and the end of each phase."""
    time_s: float
    """The least that one cycle takes."""
    allowed_s: float | None


class _Run(NamedTuple):
    """One axis in one leg."""

    start_mm: float
    sign: float
    profile: Profile | None

    @property
    def moments_s(self) -> tuple[float, ...]:
        return (
            (self.profile.up_s, self.profile.time_s - self.profile.down_s, self.profile.time_s) if self.profile else ()
        )

    def speed_m_s(self, at_s: float) -> float:
        if self.profile is None or at_s >= self.profile.time_s - _ROUNDING_S:
            return 0
        speed, _, _, up_s, down_s, time_s = self.profile
        return self.sign * speed * min(at_s / up_s, 1, (time_s - at_s) / down_s)

    def position_mm(self, at_s: float) -> float:
        moments = [0, *(each for each in self.moments_s if each < at_s), at_s]
        return self.start_mm + 500 * sum(
            (self.speed_m_s(a) + self.speed_m_s(b)) * (b - a) for a, b in pairwise(moments)
        )

    def phase(self, idle: Phase, start_s: float, end_s: float) -> Phase:
        middle, idle = (start_s + end_s) / 2, idle._replace(time_s=end_s - start_s)
        if self.profile is None or middle >= self.profile.time_s:
            return idle
        first, last = self.speed_m_s(start_s), self.speed_m_s(end_s)
        moving = idle._replace(
            distance_m=abs(first + last) / 2 * idle.time_s, start_speed_m_s=first, end_speed_m_s=last
        )
        if middle < self.profile.up_s:
            return moving._replace(kind="accelerate", acceleration_m_s2=self.sign * self.profile.up_m_s2)
        if middle > self.moments_s[1]:
            return moving._replace(kind="decelerate", acceleration_m_s2=-self.sign * self.profile.down_m_s2)
        return moving._replace(kind="cruise")


def _carried_on(values: Sequence[float | None], first: float | None = None) -> list[float]:
    """What a point leaves out is as at the point before. The path is closed, so the first follows the last."""
    last = next((each for each in (first, *reversed(values)) if each is not None), 0)
    return [last := last if each is None else each for each in values]


def coordinates(points: Sequence[Waypoint], role: str) -> list[float]:
    return _carried_on([getattr(point, role) for point in points])


def span_mm(points: Sequence[Waypoint], role: str) -> float:
    found = coordinates(points, role)
    return round(max(found) - min(found), 6)


def masses_kg(points: Sequence[Waypoint], payload_kg: float | None) -> list[float]:
    """From each point on."""
    if payload_kg is None and all(point.mass is None for point in points):
        raise InputError(say("is missing, and no point of the path has a mass"), field="mass")
    masses = _carried_on([point.mass for point in points], payload_kg)
    if payload_kg is not None and payload_kg > max(masses):
        raise InputError(
            say("is never carried, since the path's points all have less; give it to a point"), field="mass"
        )
    return masses


def _zero_mm(found: list[float], role: str, stroke_mm: float) -> float:
    """The coordinate of the stroke's start: Y's motor end, or the top of Z. Coordinates count from 0 if they fit."""
    low, high = min(found), max(found)
    if high - low > stroke_mm + _STILL_MM:
        said = say(
            "the path covers {high}, more than this stroke of {stroke_mm}",
            high=figure(high - low, "mm"),
            stroke_mm=figure(stroke_mm, "mm"),
        )
        raise InputError(said, field=f"{role}.stroke")
    is_within = low >= 0 and high <= stroke_mm
    if role == "z":
        return stroke_mm if is_within and high > 0 else 0 if high <= 0 and low >= -stroke_mm else high
    return 0 if is_within else low


def _runs(role: str, application: Application, found: list[float]) -> tuple[list[_Run], list[Leg]]:
    """Speed and ramps are those of the axis's longest leg. A shorter one need not reach the speed."""
    distances = [end - start for start, end in pairwise([*found, found[0]])]
    runs, legs, longest = [], [], max(distances, key=abs)
    try:
        asked = demanded_of(application, Move.model_construct(distance=longest))
        top = profile_for(asked) if abs(longest) >= _STILL_MM else None
    except ValueError as error:
        raise InputError(str(error), field=f"{role}.ramp_time") from None
    for number, (start, distance) in enumerate(zip(found, distances, strict=True), 1):
        profile = None
        if top and abs(distance) >= _STILL_MM:
            profile = motion.profile_of(
                distance_m=abs(distance) / 1000,
                speed_m_s=top.speed_m_s,
                up_m_s2=top.up_m_s2,
                down_m_s2=top.down_m_s2,
                jerk_m_s3=application.jerk,
            )
            shorter = asked._replace(metres=abs(distance) / 1000, speed=asked.speed and profile.speed_m_s)
            legs.append(Leg(number, asked if abs(distance) == abs(longest) else shorter, profile))
        runs.append(_Run(start, math.copysign(1, distance), profile))
    return runs, legs


def plan_path(points: Sequence[Waypoint], applications: Mapping[str, Application], masses: list[float]) -> MachinePath:
    """`applications` are by role, from X up, each with its stroke."""
    found = {role: coordinates(points, role) for role in applications}
    planned = {role: _runs(role, each, found[role]) for role, each in applications.items()}
    if not any(legs for _, legs in planned.values()):
        raise InputError(say("goes nowhere: all its points are the same"), field="path")
    zeros = {role: _zero_mm(found[role], role, each.stroke or 0) for role, each in applications.items()}

    def shares(runs: Mapping[str, _Run], at_s: float) -> Shares:
        y, z = (
            round(abs(runs[role].position_mm(at_s) - zeros[role]) / (applications[role].stroke or 1), 9)
            if role in runs
            else 0
            for role in "yz"
        )
        return y, z

    rows, poses = [], []
    *_, last = applications
    way = next((run.sign for run in reversed(planned[last][0]) if run.profile), -1)
    for at in range(len(points)):
        runs, arrival = {role: each[at] for role, (each, _) in planned.items()}, (at + 1) % len(points)
        way = runs[last].sign if runs[last].profile else way
        for start_s, end_s, row in _leg(
            at + 1, runs, applications, points[arrival], (masses[at], masses[arrival]), way
        ):
            rows.append(row)
            poses.append((shares(runs, start_s), shares(runs, (start_s + end_s) / 2), shares(runs, end_s)))
    time_s = sum(row[0].time_s for row in rows)
    allowed_s = min(filter(None, (stated_cycle_time(each)[1] for each in applications.values())), default=None)
    if allowed_s and allowed_s > time_s:
        rows.append(
            [
                Phase(each.move, "dwell", 0, allowed_s - time_s, 0, 0, 0, each.mass_kg, 0, each.forces)
                for each in rows[-1]
            ]
        )
        poses.append((poses[0][0],) * 3)
    cycles = {}
    for (role, application), phases in zip(applications.items(), zip(*rows, strict=True), strict=True):
        legs = planned[role][1]
        assumed = motion_assumed(legs, Message("assumed.speed", speed=DEFAULT_SPEED_M_S))
        cycles[role] = cycle_of(phases, legs, application.stroke or 0, rest_is_stated=True, assumptions=assumed)
    return MachinePath(cycles, tuple(poses), time_s, allowed_s)


def _leg(
    number: int,
    runs: Mapping[str, _Run],
    applications: Mapping[str, Application],
    arrival: Waypoint,
    masses: tuple[float, float],
    way: float,
) -> Iterator[tuple[float, float, list[Phase]]]:
    """Each stretch of time, with the phase of each axis in it. A point's force is against the last axis's way."""
    *_, last = applications
    idle, pushing, holding = {}, {}, {}
    for role, application in applications.items():
        run, own = runs[role], arrival.force if role == last else None
        force = way * own if own is not None else run.sign * (application.force or 0) * bool(run.profile)
        idle[role] = Phase(number, "dwell", 0, 0, 0, 0, 0, masses[0] * (role == last), 0, application.forces or ())
        pushing[role] = idle[role]._replace(resistance_n=force)
        holds = force and (own is not None if application.hold is None else application.hold)
        holding[role] = pushing[role]._replace(kind="hold") if holds else idle[role]

    def phase(role: str, start_s: float, end_s: float) -> Phase:
        found = runs[role].phase(pushing[role], start_s, end_s)
        return (
            found if found.direction else (holding if runs[role].profile else idle)[role]._replace(time_s=found.time_s)
        )

    moments = sorted({0.0, *(each for run in runs.values() for each in run.moments_s)})
    stops = {role: each.emergency_deceleration for role, each in applications.items()}
    for start_s, end_s in pairwise(moments):
        if end_s - start_s > _ROUNDING_S:
            yield start_s, end_s, (row := [phase(role, start_s, end_s) for role in runs])
            if any(stop and each.direction for each, stop in zip(row, stops.values(), strict=True)):
                yield start_s, end_s, list(map(_stopped, row, stops.values()))
    settling_s = max((applications[role].settling_time or 0 for role, run in runs.items() if run.profile), default=0)
    dwell_s = max(each.dwell or 0 for each in applications.values()) if arrival.dwell is None else arrival.dwell
    # The payload changes hands during the rest, so the heavier one counts.
    rest = [
        each._replace(time_s=settling_s + dwell_s, mass_kg=max(masses) * (role == last))
        for role, each in holding.items()
    ]
    if settling_s + dwell_s or any(each.resistance_n for each in rest):
        yield moments[-1], moments[-1], rest


def _stopped(phase: Phase, deceleration: float | None) -> Phase:
    braking = -phase.direction * deceleration if deceleration else phase.acceleration_m_s2
    return phase._replace(kind="emergency", distance_m=0, time_s=0, acceleration_m_s2=braking)
