"""The configuration to order, for someone who has stated little."""

from collections.abc import Callable
from typing import NamedTuple

from selector.application.duty import DEFAULT_RESERVE
from selector.application.reading import Job
from selector.i18n.messages import Message
from selector.results.configurations import Solution, finished
from selector.results.trials import greatest_whole, job_with, parts_of
from selector.rulebook.evaluation import Setup
from selector.search.ranking import Rank, Ranking, comparable
from selector.systems.searches import Trials, judged, search_for


class Recommendation(NamedTuple):
    solution: Solution | None
    reason: Message
    """Or, if there is none, what stands in the way."""


def wanted_margin(job: Job) -> float:
    factor = job.application.safety_factor
    return DEFAULT_RESERVE if factor is None else factor - 1


def has_margin(margin: float, job: Job) -> bool:
    return bool(comparable(margin) >= comparable(wanted_margin(job)))


def cost_rank(setup: Setup) -> Rank:
    return "price" if setup.prices else "mass"


def recommendation_for(setup: Setup, job: Job, best_by: Callable[[Ranking], Solution]) -> Recommendation:
    def first(rank: Rank, above: float | None = None) -> Solution:
        return best_by(Ranking(rank, above_margin=above, certain_first=True, loads_only=True))

    best, percent = first(cost_rank(setup), wanted_margin(job)), round(wanted_margin(job) * 100, 6)
    if best.unverified or best.doubtful:
        return _for_greatest_height(setup, job) or _none(first("margin"))
    if not has_margin(best.load_margin, job):
        return Recommendation(first("margin"), Message("summary.why_most_load_margin", margin=percent))
    if best.price is None:
        return Recommendation(first("mass", wanted_margin(job)), Message("summary.why_lightest_safe", margin=percent))
    return Recommendation(best, Message("summary.why_cheapest_safe", margin=percent))


def _none(nearest: Solution) -> Recommendation:
    points = dict.fromkeys((each.rule, each.kind) for each in nearest.open_points if each.bars_recommending)
    told = [Message("summary.is_open", rule=rule, kind=kind) for rule, kind in points]
    said = Message("summary.none_recommended", axis=nearest.axis, points=told)
    axes = nearest.axes.values()
    if any(point.message.id == "point.with_graph_sheet" for each in axes for point in each.open_points):
        said = Message("summary.graphs_would_settle", about=said)
    return Recommendation(None, said)


def _for_greatest_height(setup: Setup, job: Job) -> Recommendation | None:
    """Where nothing but the load's unstated height keeps every configuration in doubt."""
    certain = Trials(setup._replace(strict=True))

    def at(height_mm: int) -> Job:
        return job_with(setup, job, {"offset_z": f"{height_mm} mm"})

    height_mm = greatest_whole(1, int(job.cautious_height_mm), lambda each: certain.complies(at(each)))
    if height_mm is None:
        return None
    best = next(search_for(setup, at(height_mm)).ranked(Ranking(cost_rank(setup), certain_first=True)))
    as_stated = judged(setup, job, parts_of(best))
    if best.verdict.unverified or best.verdict.doubtful or not as_stated.verdict.complies:
        return None
    return Recommendation(finished(as_stated), Message("summary.why_greatest_height", height=height_mm))
