"""Asks of one slightly changed job after another whether anything complies."""

from selector.application.job import Job
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Setup
from selector.systems.machines import assemble_machine, search_for


class Trials:
    """A series of trials. It keeps the last machine that complied, which is much quicker to check than to search."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup._replace(prices=None)  # prices change the strokes offered, never whether something complies
        self._last_machine: dict[str, Parts] = {}

    def any_complies(self, job: Job) -> bool:
        """Search for a machine that complies with this job, and tell whether there is one."""
        found = search_for(self._setup, job).example
        self._last_machine = found or self._last_machine
        return found is not None

    def last_machine_complies(self, job: Job) -> bool:
        """Tell whether the parts that were last found to comply do so under this job too, with their strokes adapted.

        Call it only after a machine has been found, and with a job that needs the same kinds of part.
        """
        adapted = {}
        for role, parts in self._last_machine.items():
            axis = parts.axis.covering(job.duties[role].stroke_mm)
            adapted[role] = parts._replace(axis=axis, support=parts.support and parts.support.covering(axis.stroke_mm))
        return assemble_machine(self._setup, job, adapted).complies
