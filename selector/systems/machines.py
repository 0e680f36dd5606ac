"""Makes the machine and the search that a job needs."""

from collections.abc import Mapping

from selector.application.job import Job
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Setup
from selector.search.candidates import Candidate
from selector.search.machine import Machine
from selector.search.search import Search
from selector.search.space import SearchSpace
from selector.systems.multi_axis import MultiAxisMachine
from selector.systems.single_axis import SingleAxisMachine


def machine_for(setup: Setup, job: Job) -> Machine:
    """Return the job's machine, of one axis or of several, ready to check any parts."""
    return MultiAxisMachine(setup, job) if job.is_system else SingleAxisMachine(setup, job)


def search_for(setup: Setup, job: Job) -> Search:
    """Prepare the search for a job, among the price list's stock strokes unless none of those complies."""
    machine = machine_for(setup, job)
    search = Search(SearchSpace(machine, setup.prices))
    # A system's strokes are chosen before its loads are known, so long stock strokes could hide one made to measure.
    if job.is_system and setup.prices and setup.prices.has_stock_strokes and not search.complies:
        return Search(SearchSpace(machine, None))
    return search


def assemble_machine(setup: Setup, job: Job, parts_by_role: Mapping[str, Parts]) -> Candidate:
    """Put given parts under a job's loads, whether they comply or not."""
    return machine_for(setup, job).assemble(parts_by_role)
