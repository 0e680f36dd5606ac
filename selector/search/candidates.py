"""Machines whose parts are all chosen, whether they comply or not. Each figure is computed when it is first read."""

import math
from collections.abc import Iterator, Mapping
from functools import reduce
from operator import and_

from selector.application.job import Job
from selector.catalog.model.variants import Variant
from selector.loads.load_case import LoadCase
from selector.loads.parts import Parts
from selector.mechanics.arrays import scalar
from selector.rulebook.checks import Check
from selector.rulebook.evaluation import Evaluator, Setup
from selector.rulebook.groups import RuleGroup
from selector.rulebook.verdicts import ALL_CLEAR, Verdict
from selector.runtime.lazy import cached_property
from selector.search.part_counts import PartCounts, count_parts, merge_counts


class ConfiguredAxis:
    """One axis with its kit and accessories, under the loads that it has in its machine."""

    def __init__(self, evaluator: Evaluator, chosen: Parts, *, is_support: bool = False) -> None:
        self.evaluator = evaluator
        self.chosen = chosen
        self._is_support = is_support

    @cached_property
    def case(self) -> LoadCase:
        """The load case from which its figures are computed."""
        return LoadCase(self.chosen, self.evaluator.context)

    @cached_property
    def support(self) -> "ConfiguredAxis | None":
        """The undriven axis beside it in a gantry, or None."""
        support = self.chosen.support
        return ConfiguredAxis(self.evaluator, Parts(support), is_support=True) if support else None

    @cached_property
    def part_counts(self) -> PartCounts:
        """The parts of this axis, each with the number of packs to order."""
        return count_parts(self.chosen, self.evaluator.duty)

    @cached_property
    def _own_groups(self) -> tuple[RuleGroup, ...]:
        """The groups of rules on this axis. What the user asked for, such as a lead, is not asked of a support."""
        return self.evaluator.groups_for(self.chosen, with_filters=not self._is_support)

    def _groups_with_parts(self) -> Iterator[tuple[RuleGroup, Parts]]:
        """Yield each group of rules with the parts that it applies to: first this axis's, and then its support's."""
        for axis in (self, self.support) if self.support else (self,):
            for group in axis._own_groups:
                yield group, axis.chosen

    @property
    def complies(self) -> bool:
        """Whether it and its support comply. Unlike `verdict`, this stops at the first group of rules that fails."""
        return all(self.evaluator.verdict(group, parts).complies for group, parts in self._groups_with_parts())

    @property
    def is_certain(self) -> bool:
        """Whether it and its support comply with nothing doubtful or unverified."""
        verdicts = (self.evaluator.verdict(group, parts) for group, parts in self._groups_with_parts())
        return all(verdict.complies and not verdict.doubtful and not verdict.unverified for verdict in verdicts)

    @cached_property
    def verdict(self) -> Verdict:
        """The verdict of all rules on it and on its support."""
        verdicts = (self.evaluator.verdict(group, parts) for group, parts in self._groups_with_parts())
        return reduce(and_, verdicts, ALL_CLEAR)

    @cached_property
    def checks(self) -> list[Check]:
        """The checks of this axis, without its support's, in the order of the rule book."""
        checks = [check for group in self._own_groups for check in self.evaluator.checks(group, self.chosen)]
        return sorted(checks, key=lambda check: check.rule.position)

    @cached_property
    def failed_or_open_checks(self) -> list[Check]:
        """The checks of this axis and of its support that fail, are unverified or are doubtful."""
        found = []
        for group, parts in self._groups_with_parts():
            verdict = self.evaluator.verdict(group, parts)
            if not verdict.complies or verdict.unverified or verdict.doubtful:
                found += [check for check in self.evaluator.checks(group, parts) if check.rules_out(strict=True)]
        return found

    @property
    def objections(self) -> list[Check]:
        """The checks that rule it out, one for each rule, since what fails X often fails its support too."""
        by_rule = {check.rule: check for check in reversed(self.evaluator.objections(self.failed_or_open_checks))}
        return sorted(by_rule.values(), key=lambda check: check.rule.position)


class Candidate:
    """A whole machine for a job: one configured axis for each role."""

    def __init__(self, setup: Setup, job: Job, axes: Mapping[str, ConfiguredAxis]) -> None:
        self.setup = setup
        self.job = job
        self.axes = dict(sorted(axes.items()))
        """The axes by role, from the lowest up. A single axis has the empty role."""

    @property
    def parts_by_role(self) -> dict[str, Parts]:
        return {role: axis.chosen for role, axis in self.axes.items()}

    @cached_property
    def part_counts(self) -> PartCounts:
        """The whole machine's parts, with those that several axes have added up."""
        return merge_counts(count for axis in self.axes.values() for count in axis.part_counts)

    @property
    def complies(self) -> bool:
        return all(axis.complies for axis in self.axes.values())

    @property
    def is_certain(self) -> bool:
        """Whether it complies with nothing doubtful or unverified."""
        return all(axis.is_certain for axis in self.axes.values())

    @cached_property
    def verdict(self) -> Verdict:
        return reduce(and_, (axis.verdict for axis in self.axes.values()))

    @property
    def load_margin(self) -> float:
        """The least margin of its loads and lives, as the recommendation counts it. Without any, it is infinite."""
        reserves = (margin for axis in self.axes.values() for margin in axis.verdict.reserves(axis.evaluator.duty))
        return min((scalar(margin.value) for margin in reserves), default=math.inf)

    @property
    def identity(self) -> tuple[Variant, ...]:
        """The variants of its axes. The short list shows one machine for each, whatever its strokes and parts."""
        return tuple([axis.chosen.axis.variant for axis in self.axes.values()])

    @cached_property
    def codes(self) -> list[str]:
        """The order codes of its parts, axis by axis."""
        return [part.code for axis in self.axes.values() for part, _ in axis.part_counts]
