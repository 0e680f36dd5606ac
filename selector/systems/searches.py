"""The search that a job needs."""

from selector.application.duty import Duty
from selector.application.reading import Job
from selector.rulebook.evaluation import Setup
from selector.search.interface import Search
from selector.search.single_axis import AxisSearch


def search_for(setup: Setup, job: Job) -> Search:
    if isinstance(job, Duty):
        return AxisSearch(setup, job)
    from selector.systems.search import SystemSearch  # with NumPy, which a single axis does not wait for

    search = SystemSearch(setup, job)
    # Stock strokes that are too long to comply must not hide a system made to measure.
    if setup.prices and setup.prices.has_stock_strokes and not search.any():
        return SystemSearch(setup, job, from_stock=False)
    return search
