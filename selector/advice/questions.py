"""Finds the one figure that is worth stating, because our caution about it costs the user money or mass."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from selector.advice.recommendation import cost_rank, has_reserve, wanted_reserve
from selector.advice.solutions import RankedSolutions
from selector.application.job import Job
from selector.application.reading import change_job
from selector.i18n.messages import Amount, Message, Money
from selector.loads.instants import CAUTIOUS_BRIDGE_FIXITY
from selector.mechanics.bisection import largest_integer_where
from selector.results.configurations import Solution
from selector.results.open_points import keys_that_settle
from selector.search.ranking import Ranking
from selector.systems.geometry import z_standoff
from selector.systems.machines import assemble_machine

_MAX_SOLUTIONS_SEEN = 20
_MAX_RIVALS_TRIED = 3


class _UnstatedFigure(NamedTuple):
    """A key that was not stated, with the two values that it is checked at, and the step to search it in."""

    key: str
    likely: float
    cautious: float
    step: float
    unit: str


def find_question(solutions: RankedSolutions, recommended: Solution | None) -> Message | None:
    """Ask for a figure up to which a cheaper solution would be recommended, or return None if there is none."""
    for rival in islice(_rivals(solutions, recommended), _MAX_RIVALS_TRIED):
        for figure in _unstated_figures(solutions.job, rival):
            highest = _highest_safe_value(rival, figure)
            if highest is not None:
                return _word_question(figure, highest, rival, recommended)
    return None


def _rivals(solutions: RankedSolutions, recommended: Solution | None) -> Iterator[Solution]:
    """Yield the solutions that would be recommended instead if their geometry were stated, the cheapest first."""
    job = solutions.job
    if not job.unstated_geometry(job.roles[0]):
        return
    rank = "mass" if recommended and recommended.price is None else cost_rank(solutions.setup)
    ranking = Ranking(rank, checked_first=True, above_margin=wanted_reserve(job), loads_only=True)
    for solution in islice(solutions.ranked(ranking), _MAX_SOLUTIONS_SEEN):
        if recommended and not _costs_less(solution, recommended):
            return
        if solution.unverified or not has_reserve(solution.load_margin, job):
            return
        axes = solution.candidate.axes.values()
        doubts = [(axis.case, check) for axis in axes for check in axis.failed_or_open_checks]
        if doubts and all(keys_that_settle(case, check) for case, check in doubts):
            yield solution


def _costs_less(rival: Solution, recommended: Solution) -> bool:
    """Tell whether a rival is cheaper or, if the recommended solution has no price, lighter."""
    if recommended.price is None:
        return rival.mass_kg < recommended.mass_kg - 1e-6
    return rival.price is not None and rival.price < recommended.price


def _unstated_figures(job: Job, rival: Solution) -> Iterator[_UnstatedFigure]:
    """Yield the figures of the geometry that this solution is checked cautiously for."""
    keys = job.unstated_geometry(job.roles[0])
    if "offset_z" in keys:
        yield _UnstatedFigure("offset_z", 0, job.cautious_height_mm, 1, "mm")
    if "z.standoff" in keys:
        carrier = rival.candidate.axes[job.roles[-2]].chosen
        if carrier.plate and carrier.plate.holds_upright:
            likely_m, cautious_m = z_standoff(job, carrier)
            yield _UnstatedFigure("z.standoff", likely_m * 1000, cautious_m * 1000, 1, "mm")
    if "x.bridge_fixity" in keys:
        yield _UnstatedFigure("x.bridge_fixity", 0, CAUTIOUS_BRIDGE_FIXITY, 0.05, "")


def _highest_safe_value(rival: Solution, figure: _UnstatedFigure) -> float | None:
    """Return the highest value of a figure at which the rival could be recommended, or None if there is none."""
    key, likely, cautious, step, unit = figure

    def could_be_recommended(steps: int) -> bool:
        job = change_job(rival.job, {key: f"{steps * step:g} {unit}"})
        machine = assemble_machine(rival.candidate.setup, job, rival.candidate.parts_by_role)
        return machine.is_certain and has_reserve(machine.load_margin, job)

    steps = largest_integer_where(could_be_recommended, math.ceil(likely / step), math.floor(cautious / step))
    return None if steps is None else steps * step


def _word_question(figure: _UnstatedFigure, highest: float, rival: Solution, recommended: Solution | None) -> Message:
    """Ask for a figure, and say up to which value the rival will do and what that saves."""
    question = {"ask": Message(f"question.{figure.key.rpartition('.')[2]}"), "most": Amount(highest, figure.unit)}
    if recommended is None:
        return Message("question.settles", **question, choice=rival.axis)
    choice = _name_by_difference(rival, recommended)
    if rival.price is None or recommended.price is None:
        return Message("question.saves_mass", **question, choice=choice, saving=recommended.mass_kg - rival.mass_kg)
    saving = Money(recommended.price - rival.price, rival.currency)
    return Message("question.saves", **question, choice=choice, saving=saving)


def _name_by_difference(rival: Solution, recommended: Solution) -> str:
    """Name a rival by what sets it apart from the recommended solution: its short carriage, its axes or its parts."""
    other_codes = [code for code in rival.codes if code not in recommended.codes]
    own, theirs = rival.identity[0], recommended.identity[0]
    is_same_model = all(
        getattr(own, name) == getattr(theirs, name) for name in ("series", "size", "lead_mm", "version")
    )
    if len(rival.axes) == len(other_codes) == 1 and is_same_model and own.carriage == "short":
        return Message("question.short_carriage")
    other_axes = [axis.axis for axis in rival.axes.values() if axis.axis in other_codes]
    return Message("question.choice", codes=other_axes or other_codes or [rival.axis])
