"""An axis by itself, as a machine of one axis."""

from collections.abc import Iterable, Iterator, Sequence

from selector.application.duty import Duty
from selector.catalog.model.axes import Axis
from selector.catalog.model.variants import Variant
from selector.loads.burdens import DriveMasses
from selector.loads.parts import Parts
from selector.mechanics.numbers import anywhere
from selector.rulebook.evaluation import Evaluator, Setup
from selector.runtime.lazy import cached_property
from selector.search.candidates import Candidate
from selector.search.closest import closest
from selector.search.domains import axis_to_explain, domains_for, strokes_to_try
from selector.search.rejections import Rejection
from selector.search.structure import Mechanism, Structure, mechanisms_of


class LoneAxis(Structure):
    roles = ("",)

    def __init__(self, setup: Setup, duty: Duty, among: Iterable[Variant] | None = None) -> None:
        """`among` are the variants to choose from, by default the whole catalogue's."""
        self.setup, self._duty, self._evaluator = setup, duty, Evaluator(setup, duty)
        self._variants = [
            variant for variant in (setup.catalogue.axes if among is None else among) if variant.drive != "none"
        ]

    def mechanisms(self, role: str) -> list[Mechanism]:
        return self._mechanisms

    @cached_property
    def _mechanisms(self) -> list[Mechanism]:
        options = (
            each for variant in self._variants for each in strokes_to_try(variant, self._duty, self.setup.prices)
        )
        return [mechanism for strokes in options for mechanism in self._at_first_stroke_that_will_do(strokes)]

    def _at_first_stroke_that_will_do(self, strokes: list[Axis]) -> Iterator[Mechanism]:
        domains = domains_for(strokes[0], self._duty, self.setup.catalogue)
        for axis in strokes:
            found = list(mechanisms_of(self._evaluator, axis, domains))
            if axis is strokes[-1] or any(map(self._complies, found)):
                return iter(found)
        return iter(())

    def _complies(self, mechanism: Mechanism) -> bool:
        return anywhere(mechanism.under(self._evaluator, None).passes)

    def evaluator_under(self, stack: Sequence[Mechanism], masses: DriveMasses) -> Evaluator:
        return self._evaluator

    def contender(self, stack: Sequence[Mechanism], chosen: Sequence[Parts]) -> Candidate:
        return Candidate(self._evaluator, chosen[0])

    def rejections(self) -> list[Rejection]:
        accepted = {each.parts.axis.variant for each in self._mechanisms if self._complies(each)}
        found = []
        for axis in (axis_to_explain(variant, self._duty) for variant in self._variants if variant not in accepted):
            domains = domains_for(axis, self._duty, self.setup.catalogue)
            found.append(
                Rejection.of(Candidate(self._evaluator, closest(self._evaluator, Parts(axis), domains)), domains)
            )
        return found
