"""Plans the cycle of a machine that follows a closed path of waypoints, with point-to-point moves on all axes.

The result is one cycle for each axis, and their phases begin and end at the same moments. Speeds that are not
specified are raised by bisection until the path meets its cycle time. Axes are named by role: "x", "y" or "z".
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from selector.application.entries import MIN_MOVE_MM, Move, Waypoint
from selector.application.keys import Application
from selector.application.motion.cycle import Cycle, CycleLeg, Phase, assemble_cycle
from selector.application.motion.move_keys import resolve_move_spec
from selector.application.motion.move_profile import DEFAULT_SPEED_M_S, solve_profile
from selector.application.motion.path_segments import PathSegment, SegmentMove, slice_segment
from selector.application.motion.timing import MAX_FITTED_SPEED_M_S, motion_assumptions, stated_cycle_time
from selector.application.motion.waypoints import coordinates_mm, stroke_origin_mm
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.mechanics import motion
from selector.mechanics.bisection import smallest_where

_SPEED_PRECISION = 1e-7
"""The relative precision of a speed that is fitted to the cycle time."""


class StrokeFractions(NamedTuple):
    """The positions of Y and Z as fractions of their strokes, from Y's motor end and from the top of Z."""

    y: float
    z: float


class PhasePoses(NamedTuple):
    """The machine's positions at the start, the middle and the end of one phase."""

    start: StrokeFractions
    middle: StrokeFractions
    end: StrokeFractions


class MachinePath(NamedTuple):
    """A planned path: the synchronised cycles of all axes, and the machine's positions along them."""

    cycles: dict[str, Cycle]
    """The cycle of every axis, by role. All have the same number of phases."""
    poses: tuple[PhasePoses, ...]
    """The positions in every phase."""
    time_s: float
    """The shortest time that one cycle takes at the planned speeds."""
    allowed_s: float | None
    """The stated cycle time, if there is one."""
    is_fitted: bool
    """Whether unspecified speeds were chosen so that the path takes exactly the stated cycle time."""


class _AxisPlan(NamedTuple):
    """One axis's motion along the whole path."""

    moves: list[SegmentMove]
    """One move for every segment, including those in which the axis stands still."""
    legs: list[CycleLeg]
    """The moves of non-zero distance."""
    fitted_speed_m_s: float | None
    """The speed that was chosen to meet the cycle time, or None if the stated or default speed is used."""


def plan_path(
    points: Sequence[Waypoint], applications: Mapping[str, Application], payloads_kg: list[float]
) -> MachinePath:
    """Plan the motion of all axes through the waypoints and back to the first. Raise InputError if it is impossible.

    `applications` has the keys of every axis by role, from X up, each with its stroke. `payloads_kg` has the payload
    that is carried from each waypoint to the next.
    """
    coordinates = {role: coordinates_mm(points, role) for role in applications}

    def plan_axis_at_speed(role: str, fitted_speed_m_s: float | None) -> _AxisPlan:
        """Plan one axis with this speed in place of an unspecified one. None means the default speed."""
        return _plan_axis(role, applications[role], coordinates[role], fitted_speed_m_s)

    plans = {role: plan_axis_at_speed(role, None) for role in applications}
    if not any(plan.legs for plan in plans.values()):
        raise InputError(Message("path.goes_nowhere"), field="path")
    origins_mm = {
        role: stroke_origin_mm(coordinates[role], role, application.stroke or 0)
        for role, application in applications.items()
    }
    segments = _build_segments(points, applications, payloads_kg, plans)
    cycle_times_s = (stated_cycle_time(application).time_s for application in applications.values())
    allowed_s = min(filter(None, cycle_times_s), default=None)
    if allowed_s:
        available_s = allowed_s - sum(segment.rest_s for segment in segments)
        plans = _raise_unspecified_speeds(plans, plan_axis_at_speed, available_s)
        segments = _build_segments(points, applications, payloads_kg, plans)

    phase_rows = []  # one row for each time slice, with one phase for each axis
    poses = []
    for segment in segments:
        for start_s, end_s, phases in slice_segment(segment, applications):
            phase_rows.append(phases)
            times_s = (start_s, (start_s + end_s) / 2, end_s)
            positions = (_stroke_fractions(segment, elapsed_s, origins_mm, applications) for elapsed_s in times_s)
            poses.append(PhasePoses(*positions))
    time_s = sum(phases[0].time_s for phases in phase_rows)
    is_fitted = any(plan.fitted_speed_m_s for plan in plans.values())
    if allowed_s and allowed_s > time_s and not is_fitted:
        # The machine spends the rest of the cycle time at the first waypoint.
        spare_s = allowed_s - time_s
        phase_rows.append([Phase.dwell(phase.move, phase.mass_kg, phase.forces, spare_s) for phase in phase_rows[-1]])
        home = poses[0].start
        poses.append(PhasePoses(home, home, home))

    dwells_s = [point.dwell for point in points] + [application.dwell for application in applications.values()]
    rest_is_stated = bool(allowed_s) or any(dwell_s is not None for dwell_s in dwells_s)
    cycles = _assemble_cycles(phase_rows, plans, applications, rest_is_stated=rest_is_stated)
    return MachinePath(cycles, tuple(poses), time_s, allowed_s, is_fitted)


def _plan_axis(
    role: str, application: Application, coordinates: list[float], fitted_speed_m_s: float | None
) -> _AxisPlan:
    """Plan one axis's moves through its `coordinates`, in mm, and back to the first.

    The speed and ramps are solved for the longest move and used for all. A shorter move need not reach that speed.
    """
    distances_mm = [end - start for start, end in pairwise([*coordinates, coordinates[0]])]
    longest_mm = max(distances_mm, key=abs)
    try:
        longest_spec = resolve_move_spec(application, Move.model_construct(distance=longest_mm))
        longest_profile = solve_profile(longest_spec, fitted_speed_m_s) if abs(longest_mm) >= MIN_MOVE_MM else None
    except ValueError as error:
        raise InputError(str(error), field=f"{role}.ramp_time") from None

    # The path is closed, so until its first move the axis keeps the direction of its last.
    directions = [math.copysign(1, distance_mm) for distance_mm in distances_mm if abs(distance_mm) >= MIN_MOVE_MM]
    direction = directions[-1] if directions else -1
    moves = []
    legs = []
    for number, (start_mm, distance_mm) in enumerate(zip(coordinates, distances_mm, strict=True), 1):
        profile = None
        if longest_profile and abs(distance_mm) >= MIN_MOVE_MM:
            direction = math.copysign(1, distance_mm)
            distance_m = abs(distance_mm) / 1000
            profile = motion.plan_profile(
                distance_m=distance_m,
                speed_m_s=longest_profile.speed_m_s,
                up_m_s2=longest_profile.up_m_s2,
                down_m_s2=longest_profile.down_m_s2,
                jerk_m_s3=application.jerk,
            )
            spec = longest_spec
            if abs(distance_mm) != abs(longest_mm):
                spec = spec._replace(distance_m=distance_m, speed_m_s=profile.speed_m_s if spec.speed_m_s else None)
            legs.append(CycleLeg(number, spec, profile))
        moves.append(SegmentMove(start_mm, direction, profile))
    return _AxisPlan(moves, legs, fitted_speed_m_s)


def _build_segments(
    points: Sequence[Waypoint],
    applications: Mapping[str, Application],
    payloads_kg: list[float],
    plans: Mapping[str, _AxisPlan],
) -> list[PathSegment]:
    """Regroup the axes' planned moves into one segment for each waypoint, leading from that point to the next."""
    segments = []
    for index in range(len(points)):
        next_index = (index + 1) % len(points)
        destination = points[next_index]
        moves = {role: plan.moves[index] for role, plan in plans.items()}
        segments.append(
            PathSegment(
                number=index + 1,
                moves=moves,
                force_n=destination.force,
                payload_kg=payloads_kg[index],
                next_payload_kg=payloads_kg[next_index],
                rest_s=_rest_time_s(applications, moves, destination),
            )
        )
    return segments


def _rest_time_s(
    applications: Mapping[str, Application], moves: Mapping[str, SegmentMove], destination: Waypoint
) -> float:
    """Return the time spent at a waypoint: the longest settling time of the axes that moved there, plus the dwell."""
    settling_s = max((applications[role].settling_time or 0 for role, move in moves.items() if move.profile), default=0)
    if destination.dwell is not None:
        return settling_s + destination.dwell
    return settling_s + max(application.dwell or 0 for application in applications.values())


def _path_moving_time_s(plans: Mapping[str, _AxisPlan]) -> float:
    """Return the time of the whole path without its rests. Every segment takes as long as its slowest axis."""
    moves_by_segment = zip(*(plan.moves for plan in plans.values()), strict=True)
    return sum(max(move.profile.time_s if move.profile else 0 for move in moves) for moves in moves_by_segment)


def _raise_unspecified_speeds(
    default_plans: dict[str, _AxisPlan], plan_axis_at_speed: Callable[[str, float], _AxisPlan], available_s: float
) -> dict[str, _AxisPlan]:
    """Replan the axes that specify no speed, just fast enough for the path's moves to fit into `available_s`.

    Return the plans unchanged if they fit already, or if no speed is enough.
    """

    def replan(plans: dict[str, _AxisPlan], roles: Sequence[str], speed_m_s: float) -> dict[str, _AxisPlan]:
        """Return the plans with the axes in `roles` running at this speed, but no slower than the default."""
        if speed_m_s > DEFAULT_SPEED_M_S:
            return plans | {role: plan_axis_at_speed(role, speed_m_s) for role in roles}
        return plans | {role: default_plans[role] for role in roles}

    def lowest_sufficient_speed(plans: dict[str, _AxisPlan], roles: Sequence[str], max_speed_m_s: float) -> float:
        """Return the lowest common speed in m/s for the axes in `roles` with which the path fits into the time."""
        return smallest_where(
            lambda speed: _path_moving_time_s(replan(plans, roles, speed)) <= available_s,
            max_speed_m_s,
            tolerance=_SPEED_PRECISION,
        )

    if _path_moving_time_s(default_plans) <= available_s:
        return default_plans
    free_roles = [role for role, plan in default_plans.items() if plan.legs and plan.legs[0].spec.is_speed_unspecified]
    if _path_moving_time_s(replan(default_plans, free_roles, MAX_FITTED_SPEED_M_S)) > available_s:
        return default_plans
    common_speed_m_s = lowest_sufficient_speed(default_plans, free_roles, MAX_FITTED_SPEED_M_S)
    fitted_plans = replan(default_plans, free_roles, common_speed_m_s)
    for role in free_roles:  # an axis with short moves need not be as fast as the others
        own_speed_m_s = lowest_sufficient_speed(fitted_plans, [role], common_speed_m_s)
        fitted_plans = replan(fitted_plans, [role], own_speed_m_s)
    return fitted_plans


def _stroke_fractions(
    segment: PathSegment, elapsed_s: float, origins_mm: Mapping[str, float], applications: Mapping[str, Application]
) -> StrokeFractions:
    """Return how far along their strokes Y and Z are at this time in a segment. An absent axis is at 0.

    `origins_mm` has the path coordinate at which each axis's stroke begins.
    """

    def stroke_fraction(role: str) -> float:
        if role not in segment.moves:
            return 0
        from_origin_mm = abs(segment.moves[role].position_mm(elapsed_s) - origins_mm[role])
        return round(from_origin_mm / (applications[role].stroke or 1), 9)

    return StrokeFractions(stroke_fraction("y"), stroke_fraction("z"))


def _assemble_cycles(
    phase_rows: Sequence[Sequence[Phase]],
    plans: Mapping[str, _AxisPlan],
    applications: Mapping[str, Application],
    *,
    rest_is_stated: bool,
) -> dict[str, Cycle]:
    """Build every axis's cycle, by role, from a table of phases with a row per time slice and a column per axis."""
    phases_by_axis = zip(*phase_rows, strict=True)
    cycles = {}
    for (role, plan), phases in zip(plans.items(), phases_by_axis, strict=True):
        cycles[role] = assemble_cycle(
            phases,
            plan.legs,
            applications[role].stroke or 0,
            rest_is_stated=rest_is_stated,
            assumptions=motion_assumptions(plan.legs, plan.fitted_speed_m_s),
        )
    return cycles
