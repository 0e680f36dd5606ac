"""The solution to order, for someone who has stated little: the cheapest with a reserve and nothing in doubt."""

from typing import NamedTuple

from selector.advice.solutions import RankedSolutions
from selector.advice.trials import Trials
from selector.application.duty import DEFAULT_RESERVE
from selector.application.job import Job
from selector.application.reading import change_job
from selector.i18n.messages import Message
from selector.loads.drive_train import typical_motor
from selector.mechanics.bisection import largest_integer_where
from selector.results.configurations import Configuration, Solution, make_solution
from selector.results.open_points import OpenPoint
from selector.rulebook.evaluation import Setup
from selector.search.ranking import Rank, Ranking, round_margin
from selector.systems.machines import assemble_machine, search_for


class Recommendation(NamedTuple):
    """The recommended solution and why it is, or None and what stands in the way."""

    solution: Solution | None
    reason: Message


def wanted_reserve(job: Job) -> float:
    """Return the margin on loads and lives that a recommendation keeps: the safety factor's, or the default."""
    factor = job.application.safety_factor
    return DEFAULT_RESERVE if factor is None else factor - 1


def has_reserve(load_margin: float, job: Job) -> bool:
    """Tell whether a margin on loads and lives is enough for a recommendation."""
    return round_margin(load_margin) >= round_margin(wanted_reserve(job))


def cost_rank(setup: Setup) -> Rank:
    """Return what stands for cost: the price, or without a price list the mass."""
    return "price" if setup.prices else "mass"


def recommend(solutions: RankedSolutions) -> Recommendation:
    """Recommend one solution of a search in which something complies, or say why none can be."""
    job = solutions.job
    reserve = wanted_reserve(job)
    percent = round(reserve * 100, 6)

    def best_certain(rank: Rank, above_margin: float | None = None) -> Solution:
        return solutions.best(Ranking(rank, above_margin=above_margin, certain_first=True, loads_only=True))

    best = best_certain(cost_rank(solutions.setup), reserve)
    if best.unverified or best.doubtful:
        return _recommend_up_to_a_height(solutions.setup, job) or _no_recommendation(best_certain("margin"))
    if not has_reserve(best.load_margin, job):
        return Recommendation(best_certain("margin"), Message("summary.why_most_load_margin", margin=percent))
    if best.price is None:
        return Recommendation(best_certain("mass", reserve), Message("summary.why_lightest_safe", margin=percent))
    return Recommendation(best, Message("summary.why_cheapest_safe", margin=percent))


def _no_recommendation(nearest: Solution) -> Recommendation:
    """Say that nothing is recommended, and what is doubtful or unverified about the solution that comes nearest."""
    clauses = dict.fromkeys(
        _describe_open_point(point, role, axis)
        for role, axis in nearest.axes.items()
        for point in axis.open_points
        if point.bars_recommending
    )
    reason = Message("summary.none_recommended", axis=nearest.axis, points=list(clauses))
    if any(
        point.message.id == "point.with_graph_sheet" for axis in nearest.axes.values() for point in axis.open_points
    ):
        reason = Message("summary.graphs_would_settle", about=reason)
    return Recommendation(None, reason)


def _describe_open_point(point: OpenPoint, role: str, axis: Configuration) -> Message:
    """Word a doubtful or unverified check as a short clause. The role is empty for a single axis."""
    if (point.rule, point.kind) == ("motor_class", "doubtful") and (motor := typical_motor(axis.case)):
        if role:
            return Message("summary.motor_too_weak_for_role", motor=motor.name, role=role)
        return Message("summary.motor_too_weak", motor=motor.name)
    return Message("summary.is_open", rule=f"{role.upper()} {point.rule}" if role else point.rule, kind=point.kind)


def _recommend_up_to_a_height(setup: Setup, job: Job) -> Recommendation | None:
    """Recommend the solution that takes the highest payload, if only its unstated height keeps them all in doubt."""
    strict_trials = Trials(setup._replace(strict=True))

    def at_height(height_mm: int) -> Job:
        return change_job(job, {"offset_z": f"{height_mm} mm"})

    highest_mm = int(job.cautious_height_mm)
    height_mm = largest_integer_where(lambda height: strict_trials.any_complies(at_height(height)), 1, highest_mm)
    if height_mm is None:
        return None
    best = next(search_for(setup, at_height(height_mm)).ranked(Ranking(cost_rank(setup), certain_first=True)))
    as_stated = assemble_machine(setup, job, best.parts_by_role)
    if best.verdict.unverified or best.verdict.doubtful or not as_stated.complies:
        return None
    return Recommendation(make_solution(as_stated), Message("summary.why_greatest_height", height=height_mm))
