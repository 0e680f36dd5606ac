"""The search that a job needs."""

from collections.abc import Mapping

from selector.application.duty import Duty
from selector.application.reading import Job
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.candidates import Candidate, Contender
from selector.search.lone_axis import LoneAxis
from selector.search.search import Search
from selector.systems.machine import Machine
from selector.systems.structure import SystemStructure


def search_for(setup: Setup, job: Job) -> Search:
    if isinstance(job, Duty):
        return Search(LoneAxis(setup, job))
    machine = Machine(setup, job)
    search = Search(SystemStructure(machine, setup.prices))
    # Stock strokes that are too long to comply must not hide a system made to measure.
    if setup.prices and setup.prices.has_stock_strokes and not search.complies:
        return Search(SystemStructure(machine, None))
    return search


def judged(setup: Setup, job: Job, parts: Mapping[str, Parts]) -> Contender:
    """These parts, by role, whether they comply or not."""
    return Candidate(Evaluator(setup, job), parts[""]) if isinstance(job, Duty) else Machine(setup, job).assemble(parts)


class Trials:
    """Asks of one job after another whether anything complies. They differ little, so the last answer is kept."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup._replace(prices=None)  # prices change the strokes offered, never whether something complies
        self._last: dict[str, Parts] = {}

    def complies(self, job: Job) -> bool:
        found = search_for(self._setup, job).example
        self._last = found or self._last
        return found is not None

    def complies_as_before(self, job: Job) -> bool:
        """The job must ask for the same slots as the last that complied. Its strokes may differ."""
        parts = {}
        for role, each in self._last.items():
            duty = job if isinstance(job, Duty) else job.duties[role]
            axis = each.axis.covering(duty.stroke_mm)
            parts[role] = each._replace(axis=axis, support=each.support and each.support.covering(axis.stroke_mm))
        return judged(self._setup, job, parts).verdict.complies
