"""Every valid configuration of a single axis, and why the other axes are out."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from selector.application.duty import Duty
from selector.catalog.codes import Axis
from selector.catalog.records import Variant
from selector.lazy import cached_property
from selector.loads.parts import Parts
from selector.rulebook.checks import Check
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.candidates import Configuration
from selector.search.domains import Domains, domains_for, strokes_to_try
from selector.search.ranking import Ranking
from selector.search.solver import closest, solve


class Rejection(NamedTuple):
    axis: str
    checks: list[Check]
    role: str = ""
    lacking: tuple[str, ...] = ()
    """Slots for which the catalogue has no part at all."""

    @classmethod
    def of(cls, configuration: Configuration, domains: Domains, role: str = "") -> "Rejection":
        lacking = tuple(slot for slot, parts in domains.items() if not parts)
        return cls(configuration.axis, configuration.objections, role, lacking)

    @property
    def failed(self) -> list[str]:
        return list(dict.fromkeys([*(check.rule.id for check in self.checks), *self.lacking]))

    @property
    def reasons(self) -> list[str]:
        """Where an axis is out whatever it carries, its loads are beside the point."""
        decisive = [check for check in self.checks if check.rule.kind == "filter" or check.rule.id == "orientation"]
        reasons = [f"{check.name}: {check.message}" for check in decisive or self.checks]
        return list(dict.fromkeys(reasons)) + [f"{slot}: the catalogue has none; import one" for slot in self.lacking]

    @property
    def distance(self) -> tuple[int, float, int]:
        """Smaller is nearer to passing."""
        beside_the_point = sum(
            check.rule.kind in ("fit", "filter") or check.rule.id == "orientation" for check in self.checks
        )
        worst = min((-1 if check.margin is None else check.margin for check in self.checks), default=-1)
        return beside_the_point, -worst, len(self.failed)

    def to_dict(self) -> dict[str, Any]:
        shown = {"axis": self.axis, "failed": self.failed, "reasons": self.reasons}
        return (
            shown | {"checks": [check.to_dict() for check in self.checks]} | ({"role": self.role} if self.role else {})
        )


def axis_to_explain(variant: Variant, duty: Duty) -> Axis:
    """Made to measure, and with shock absorbers only if they are asked for."""
    options = strokes_to_try(variant, duty, None)
    return options[-1 if duty.application.shock_absorber else 0][0]


class AxisSearch:
    def __init__(self, setup: Setup, duty: Duty) -> None:
        self._setup, self._duty = setup, duty
        self._evaluator = Evaluator(setup, duty)
        self._variants = [variant for variant in setup.catalogue.axes if variant.drive != "none"]

    def _solutions(self) -> Iterator[Configuration]:
        for variant in self._variants:
            for strokes in strokes_to_try(variant, self._duty, self._setup.prices):
                domains = domains_for(strokes[0], self._duty, self._setup.catalogue)
                found = next(filter(None, (solve(self._evaluator, axis, domains) for axis in strokes)), [])
                yield from (Configuration(self._evaluator, parts) for parts in found)

    @cached_property
    def configurations(self) -> list[Configuration]:
        return list(self._solutions())

    @property
    def total(self) -> int:
        return len(self.configurations)

    def any(self) -> bool:
        return next(self._solutions(), None) is not None

    def ranked(self, ranking: Ranking, *, every: bool = False) -> Iterator[Configuration]:
        seen = set()
        keyed = sorted(((ranking.key(each.score), each) for each in self.configurations), key=itemgetter(0))
        for _, tied in groupby(keyed, key=itemgetter(0)):
            for configuration in sorted((each for _, each in tied), key=lambda each: each.codes):
                if every or configuration.identity not in seen:
                    seen.add(configuration.identity)
                    yield configuration

    def containing(self, codes: set[str], ranking: Ranking) -> Iterator[Configuration]:
        return (each for each in self.ranked(ranking, every=True) if codes.issubset(each.codes))

    @cached_property
    def rejected(self) -> list[Rejection]:
        accepted = {configuration.identity for configuration in self.configurations}
        return [self._rejection(variant) for variant in self._variants if variant not in accepted]

    def _rejection(self, variant: Variant) -> Rejection:
        axis = axis_to_explain(variant, self._duty)
        domains = domains_for(axis, self._duty, self._setup.catalogue)
        return Rejection.of(Configuration(self._evaluator, closest(self._evaluator, Parts(axis), domains)), domains)
