"""A machine's own cycle: from the points of a path to the phases of each axis, all cut at the same moments."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from selector.application.cycle import FASTEST_M_S, Cycle, Leg, Phase, cycle_of, motion_assumed, stated_cycle_time
from selector.application.emergencies import emergencies
from selector.application.entries import Move, Waypoint
from selector.application.keys import Application
from selector.application.ramps import DEFAULT_SPEED_M_S, demanded_of, profile_for
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import figure
from selector.mechanics import motion
from selector.mechanics.motion import Profile
from selector.mechanics.steps import steps_of

_STILL_MM = 0.001
_CLOSELY = 1e-7

Shares = tuple[float, float]
"""Of Y's travel, and of Z's from the top."""


class MachinePath(NamedTuple):
    cycles: dict[str, Cycle]
    poses: tuple[tuple[Shares, Shares, Shares], ...]
    """At the start, the middle and the end of each phase."""
    time_s: float
    """The least that one cycle takes."""
    allowed_s: float | None
    is_fitted: bool
    """Whether speeds that nobody stated were chosen to take just the time allowed."""


class _Run(NamedTuple):
    """One axis in one leg."""

    start_mm: float
    sign: float
    """Where it stands still, that of its last move."""
    profile: Profile | None

    def position_mm(self, at_s: float) -> float:
        return self.start_mm + (self.sign * 1000 * self.profile.reached(at_s)[0] if self.profile else 0)


class _Course(NamedTuple):
    """One axis along the whole path."""

    runs: list[_Run]
    legs: list[Leg]
    open_speed: float | None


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
        raise InputError(Message("path.no_mass"), field="mass")
    masses = _carried_on([point.mass for point in points], payload_kg)
    if payload_kg is not None and payload_kg > max(masses):
        raise InputError(Message("path.mass_never_carried"), field="mass")
    return masses


def _zero_mm(found: list[float], role: str, stroke_mm: float) -> float:
    """The coordinate of the stroke's start: Y's motor end, or the top of Z. Coordinates count from 0 if they fit."""
    low, high = min(found), max(found)
    if high - low > stroke_mm + _STILL_MM:
        said = Message("path.beyond_stroke", high=figure(high - low, "mm"), stroke_mm=figure(stroke_mm, "mm"))
        raise InputError(said, field=f"{role}.stroke")
    is_within = low >= 0 and high <= stroke_mm
    if role == "z":
        return stroke_mm if is_within and high > 0 else 0 if high <= 0 and low >= -stroke_mm else high
    return 0 if is_within else low


def _course(role: str, application: Application, found: list[float], open_speed: float | None) -> _Course:
    """Speed and ramps are those of the axis's longest leg. A shorter one need not reach the speed."""
    distances = [end - start for start, end in pairwise([*found, found[0]])]
    runs, legs, longest = [], [], max(distances, key=abs)
    try:
        asked = demanded_of(application, Move.model_construct(distance=longest))
        top = profile_for(asked, open_speed) if abs(longest) >= _STILL_MM else None
    except ValueError as error:
        raise InputError(str(error), field=f"{role}.ramp_time") from None
    sign = next((math.copysign(1, each) for each in reversed(distances) if abs(each) >= _STILL_MM), -1)
    for number, (start, distance) in enumerate(zip(found, distances, strict=True), 1):
        profile = None
        if top and abs(distance) >= _STILL_MM:
            sign = math.copysign(1, distance)
            profile = motion.profile_of(
                distance_m=abs(distance) / 1000,
                speed_m_s=top.speed_m_s,
                up_m_s2=top.up_m_s2,
                down_m_s2=top.down_m_s2,
                jerk_m_s3=application.jerk,
            )
            shorter = asked._replace(metres=abs(distance) / 1000, speed=asked.speed and profile.speed_m_s)
            legs.append(Leg(number, asked if abs(distance) == abs(longest) else shorter, profile))
        runs.append(_Run(start, sign, profile))
    return _Course(runs, legs, open_speed)


def _rest_s(applications: Mapping[str, Application], runs: Mapping[str, _Run], arrival: Waypoint) -> float:
    settling_s = max((applications[role].settling_time or 0 for role, run in runs.items() if run.profile), default=0)
    dwell_s = max(each.dwell or 0 for each in applications.values()) if arrival.dwell is None else arrival.dwell
    return settling_s + dwell_s


def _by_leg(courses: Mapping[str, _Course]) -> list[dict[str, _Run]]:
    return [
        dict(zip(courses, runs, strict=True)) for runs in zip(*(each.runs for each in courses.values()), strict=True)
    ]


def _moving_s(courses: Mapping[str, _Course]) -> float:
    return sum(max(run.profile.time_s if run.profile else 0 for run in runs.values()) for runs in _by_leg(courses))


def _hurried(
    courses: dict[str, _Course], at_speed: Callable[[str, float], _Course], moving_s: float
) -> dict[str, _Course]:
    """With the default speeds raised as far as the time needs. Where none is enough, they stay."""
    roles = [role for role, each in courses.items() if each.legs and each.legs[0].demanded.leaves_speed_open]

    def faster(those: Sequence[str], speed: float) -> dict[str, _Course]:
        return hurried | {role: at_speed(role, speed) if speed > DEFAULT_SPEED_M_S else courses[role] for role in those}

    def least_for(those: Sequence[str], most: float) -> float:
        return motion.least_where(lambda speed: _moving_s(faster(those, speed)) <= moving_s, most, closely=_CLOSELY)

    hurried = courses
    if _moving_s(courses) <= moving_s or _moving_s(faster(roles, FASTEST_M_S)) > moving_s:
        return courses
    common = least_for(roles, FASTEST_M_S)
    hurried = faster(roles, common)
    for role in roles:  # one with a short way need not be as fast as the others
        hurried = faster([role], least_for([role], common))
    return hurried


def plan_path(points: Sequence[Waypoint], applications: Mapping[str, Application], masses: list[float]) -> MachinePath:
    """`applications` are by role, from X up, each with its stroke."""
    found = {role: coordinates(points, role) for role in applications}

    def at_speed(role: str, open_speed: float | None) -> _Course:
        return _course(role, applications[role], found[role], open_speed)

    courses = {role: at_speed(role, None) for role in applications}
    if not any(each.legs for each in courses.values()):
        raise InputError(Message("path.goes_nowhere"), field="path")
    zeros = {role: _zero_mm(found[role], role, each.stroke or 0) for role, each in applications.items()}
    arrivals = [*points[1:], points[0]]
    rests_s = [_rest_s(applications, *each) for each in zip(_by_leg(courses), arrivals, strict=True)]
    allowed_s = min(filter(None, (stated_cycle_time(each)[1] for each in applications.values())), default=None)
    if allowed_s:
        courses = _hurried(courses, at_speed, allowed_s - sum(rests_s))

    def shares(runs: Mapping[str, _Run], at_s: float) -> Shares:
        y, z = (
            round(abs(runs[role].position_mm(at_s) - zeros[role]) / (applications[role].stroke or 1), 9)
            if role in runs
            else 0
            for role in "yz"
        )
        return y, z

    rows, poses = [], []
    for at, runs in enumerate(_by_leg(courses)):
        carried = (masses[at], masses[(at + 1) % len(points)])
        for start_s, end_s, row in _leg(at + 1, runs, applications, arrivals[at].force, carried, rests_s[at]):
            rows.append(row)
            poses.append((shares(runs, start_s), shares(runs, (start_s + end_s) / 2), shares(runs, end_s)))
    time_s = sum(row[0].time_s for row in rows)
    is_fitted = any(each.open_speed for each in courses.values())
    if allowed_s and allowed_s > time_s and not is_fitted:
        spare_s = allowed_s - time_s
        rows.append([Phase(each.move, "dwell", 0, spare_s, 0, 0, 0, each.mass_kg, 0, each.forces) for each in rows[-1]])
        poses.append((poses[0][0],) * 3)
    dwells = [point.dwell for point in points] + [application.dwell for application in applications.values()]
    rest_is_stated = bool(allowed_s) or any(dwell is not None for dwell in dwells)
    cycles = {}
    for (role, application), phases in zip(applications.items(), zip(*rows, strict=True), strict=True):
        _, legs, open_speed = courses[role]
        assumed = motion_assumed(legs, open_speed)
        cycles[role] = cycle_of(
            phases, legs, application.stroke or 0, rest_is_stated=rest_is_stated, assumptions=assumed
        )
    return MachinePath(cycles, tuple(poses), time_s, allowed_s, is_fitted)


class _Loaded(NamedTuple):
    """One axis's loads in one leg."""

    moving: Phase
    waiting: Phase
    """For the other axes to arrive."""
    resting: Phase


def _loaded(idle: Phase, application: Application, run: _Run, points_force: float | None) -> _Loaded:
    """A force is against the axis's motion or, where it stands, against its last. A point's acts all the way there."""
    force = run.sign * ((application.force or 0) if points_force is None else points_force)
    held = idle._replace(kind="hold", resistance_n=force) if force else idle
    is_held = points_force is not None if application.hold is None else application.hold
    resting = held if is_held else idle
    return _Loaded(idle._replace(resistance_n=force), resting if points_force is None else held, resting)


def _leg(
    number: int,
    runs: Mapping[str, _Run],
    applications: Mapping[str, Application],
    force: float | None,
    masses: tuple[float, float],
    rest_s: float,
) -> Iterator[tuple[float, float, list[Phase]]]:
    """Each stretch of time, with the phase of each axis in it. The force and the masses are the last axis's."""
    *_, last = applications
    loaded = []
    for role, application in applications.items():
        idle = Phase(number, "dwell", 0, 0, 0, 0, 0, masses[0] if role == last else 0, 0, application.forces or ())
        loaded.append(_loaded(idle, application, runs[role], force if role == last else None))
    stops, end_s = [each.emergency_deceleration for each in applications.values()], 0.0
    for step in steps_of([run.profile for run in runs.values()]):
        start_s, end_s, doings = step
        row = [
            loads.moving.moving(run.sign, run.profile, step, doing)
            if run.profile and doing
            else loads.waiting._replace(time_s=end_s - start_s)
            for loads, run, doing in zip(loaded, runs.values(), doings, strict=True)
        ]
        yield start_s, end_s, row
        for first, last_share, stopping in emergencies(row, stops):
            yield start_s + first * (end_s - start_s), start_s + last_share * (end_s - start_s), stopping
    rest = [each.resting._replace(time_s=rest_s) for each in loaded]
    rest[-1] = rest[-1]._replace(mass_kg=max(masses))  # the payload changes hands during the rest
    if rest_s or any(each.resistance_n for each in rest):
        yield end_s, end_s, rest
