"""An axis by itself, as a machine of one axis."""

from collections.abc import Iterable, Sequence

from selector.application.job import Job
from selector.catalog.model.axes import Axis
from selector.catalog.model.variants import Variant
from selector.loads.applied_loads import DriveMasses
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.domains import Domains, domains_for
from selector.search.machine import Machine, PlacedAxis


class SingleAxisMachine(Machine):
    """One axis that carries no other, so that all its loads are known from the start."""

    def __init__(self, setup: Setup, job: Job, among: Iterable[Variant] | None = None) -> None:
        """Offer the search the driven variants `among` these, by default among the whole catalogue's."""
        super().__init__(setup, job)
        self._evaluator = Evaluator(setup, job.payload_duty)
        offered = setup.catalogue.axes if among is None else among
        self._variants = [variant for variant in offered if variant.drive != "none"]

    def postures(self, role: str) -> list[str]:
        return [self._evaluator.placement.posture]

    def variants(self, role: str, posture: str | None = None) -> list[Variant]:
        return self._variants

    def domains(self, role: str, posture: str, axis: Axis) -> Domains:
        return domains_for(axis, self.job.payload_duty, self.setup.catalogue)

    def evaluator(self, role: str, posture: str) -> Evaluator:
        return self._evaluator

    def loaded_evaluator(self, stack: Sequence[PlacedAxis], masses: DriveMasses) -> Evaluator:
        return self._evaluator
