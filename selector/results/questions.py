"""The one thing that is worth stating, because our caution about it costs the user something."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from selector.application.reading import Job
from selector.application.system import SystemDuty
from selector.i18n.messages import Amount, Message, Money
from selector.loads.instants import CAUTIOUS_BRIDGE_FIXITY
from selector.results.configurations import Solution, finished
from selector.results.recommendation import cost_rank, has_margin, wanted_margin
from selector.results.trials import greatest_whole, job_with, parts_of
from selector.rulebook.evaluation import Setup
from selector.search.ranking import Ranking
from selector.search.search import Search
from selector.systems.geometry import standoffs_mm
from selector.systems.searches import judged

_MOST_SEEN, _MOST_TRIED = 20, 3


class _Unstated(NamedTuple):
    key: str
    likely: float
    cautious: float
    step: float
    unit: str


def question_for(setup: Setup, job: Job, search: Search, recommended: Solution | None) -> Message | None:
    for rival in islice(_rivals(setup, job, search, recommended), _MOST_TRIED):
        for unstated in _unstated(job, rival):
            if (most := _most(setup, job, rival, unstated)) is not None:
                return _told(unstated, most, rival, recommended)
    return None


def _rivals(setup: Setup, job: Job, search: Search, recommended: Solution | None) -> Iterator[Solution]:
    """Those that would be recommended instead, if their loads were not in doubt. The cheapest is first."""
    if not (job.cautious_height_mm or (isinstance(job, SystemDuty) and job.doubts_of("x"))):
        return
    rank = "mass" if recommended and recommended.price is None else cost_rank(setup)
    ranking = Ranking(rank, checked_first=True, above_margin=wanted_margin(job), loads_only=True)
    for each in map(finished, islice(search.ranked(ranking), _MOST_SEEN)):
        if each.unverified or not has_margin(each.load_margin, job) or (recommended and not _saves(each, recommended)):
            return
        doubts = [point.message.topic for point in each.open_points if point.kind == "doubtful"]
        if set(doubts) == {"point.doubtful_geometry"}:
            yield each


def _saves(rival: Solution, recommended: Solution) -> bool:
    if recommended.price is None:
        return rival.mass_kg < recommended.mass_kg - 1e-6
    return rival.price is not None and rival.price < recommended.price


def _unstated(job: Job, rival: Solution) -> Iterator[_Unstated]:
    if job.cautious_height_mm:
        yield _Unstated("offset_z", 0, job.cautious_height_mm, 1, "mm")
    if isinstance(job, SystemDuty):
        carrier = rival.axes[job.layout[-2]].chosen
        if "z.standoff" in job.doubts_of("x") and carrier.plate and carrier.plate.holds_upright:
            yield _Unstated("z.standoff", *standoffs_mm(job, carrier), 1, "mm")
        if "x.bridge_fixity" in job.doubts_of("x"):
            yield _Unstated("x.bridge_fixity", 0, CAUTIOUS_BRIDGE_FIXITY, 0.05, "")


def _most(setup: Setup, job: Job, rival: Solution, unstated: _Unstated) -> float | None:
    key, likely, cautious, step, unit = unstated

    def holds(steps: int) -> bool:
        verdict = judged(setup, job_with(setup, job, {key: f"{steps * step:g} {unit}"}), parts_of(rival)).verdict
        is_certain = verdict.complies and not verdict.doubtful and not verdict.unverified
        return is_certain and has_margin(min(verdict.load_margins, default=math.inf), job)

    steps = greatest_whole(math.ceil(likely / step), math.floor(cautious / step), holds)
    return None if steps is None else steps * step


def _told(unstated: _Unstated, most: float, rival: Solution, recommended: Solution | None) -> Message:
    asked = {"ask": Message(f"question.{unstated.key.rpartition('.')[2]}"), "most": Amount(most, unstated.unit)}
    if recommended is None:
        return Message("question.settles", **asked, choice=rival.axis)
    choice = _difference(rival, recommended)
    if rival.price is None or recommended.price is None:
        return Message("question.saves_mass", **asked, choice=choice, saving=recommended.mass_kg - rival.mass_kg)
    return Message(
        "question.saves", **asked, choice=choice, saving=Money(recommended.price - rival.price, rival.currency)
    )


def _difference(rival: Solution, recommended: Solution) -> str:
    others = [code for code in rival.codes if code not in recommended.codes]
    one, other = (each.identity[0] for each in (rival, recommended))
    is_alike = all(getattr(one, name) == getattr(other, name) for name in ("series", "size", "lead_mm", "version"))
    if len(rival.axes) == len(others) == 1 and is_alike and one.carriage == "short":
        return Message("question.short_carriage")
    axes = [each.axis for each in rival.axes.values() if each.axis in others]
    return Message("question.choice", codes=axes or others or [rival.axis])
