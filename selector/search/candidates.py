"""Parts under a duty, as the searches handle them by the thousand: each figure is worked out when it is needed."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from selector.catalog.model.variants import Variant
from selector.loads.parts import Parts
from selector.rulebook.checks import Check
from selector.rulebook.evaluation import Evaluator, Setup, Verdict
from selector.runtime.lazy import cached_property
from selector.search.needs import Needs, needs_of, total_mass_kg, total_price
from selector.search.ranking import Ranking, Score, comparable


class Contender(ABC):
    """What one axis and a whole system have in common: parts to order, and a place in a ranking."""

    setup: Setup

    @property
    @abstractmethod
    def axes(self) -> Mapping[str, "Candidate"]:
        """By role. A lone axis has the empty one."""

    @property
    @abstractmethod
    def needs(self) -> Needs: ...

    @property
    @abstractmethod
    def verdict(self) -> Verdict: ...

    @property
    def identity(self) -> tuple[Variant, ...]:
        """What the short list shows once. With and without shock absorbers is one axis."""
        return tuple([each.chosen.axis.variant for each in self.axes.values()])

    @property
    def codes(self) -> list[str]:
        return [part.code for each in self.axes.values() for part, _ in each.needs]

    def score(self, ranking: Ranking) -> Score:
        needs, verdict = self.needs, self.verdict
        price, mass_kg = total_price(needs, self.setup.prices), total_mass_kg(needs)
        margins = [*map(comparable, verdict.load_margins if ranking.loads_only else verdict.margins)]
        return Score(price, mass_kg, margins, verdict.unverified, verdict.doubtful, verdict.ranks_last)


class Candidate(Contender):
    """An axis with its kit and accessories."""

    def __init__(self, evaluator: Evaluator, chosen: Parts, *, is_support: bool = False) -> None:
        self.evaluator, self.chosen, self.setup = evaluator, chosen, evaluator.setup
        self._is_support = is_support

    @property
    def axes(self) -> Mapping[str, "Candidate"]:
        return {"": self}

    @property
    def support(self) -> "Candidate | None":
        """A gantry's undriven axis."""
        return Candidate(self.evaluator, Parts(self.chosen.support), is_support=True) if self.chosen.support else None

    @cached_property
    def needs(self) -> Needs:
        return needs_of(self.chosen, self.evaluator.duty)

    @cached_property
    def verdict(self) -> Verdict:
        """With the support's."""
        support = self.support
        return Verdict.of_all([*self._own_verdicts(), *(support._own_verdicts() if support else ())])

    def _own_verdicts(self) -> list[Verdict]:
        groups = self.evaluator.groups_of(self.chosen, filters=not self._is_support)
        return [self.evaluator.verdict(group, self.chosen) for group in groups]

    @property
    def checks(self) -> list[Check]:
        return sorted((check for each in self._own_verdicts() for check in each.checks), key=lambda c: c.rule.position)

    @property
    def objections(self) -> list[Check]:
        """One for each rule: what fails X fails its support too, and saying so twice helps nobody."""
        by_rule = {check.rule: check for check in reversed(self.evaluator.objections(self.verdict.checks))}
        return sorted(by_rule.values(), key=lambda check: check.rule.position)
