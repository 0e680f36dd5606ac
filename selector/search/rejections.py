"""The axes that are rejected, each with the checks that it fails in the configuration that comes closest."""

from collections.abc import Callable
from typing import NamedTuple, NotRequired

from typing_extensions import TypedDict

from selector.catalog.model.records import Plate
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message, plain_data
from selector.loads.parts import Parts
from selector.rulebook.checks import Check, CheckJson
from selector.search.best_first import BestFirstSearch
from selector.search.candidates import Candidate, ConfiguredAxis
from selector.search.closest import complete_with_fewest_faults
from selector.search.domains import Domains, axis_to_explain
from selector.search.machine import PlacedAxis
from selector.search.ranking import Ranking
from selector.search.scores import Scorer
from selector.search.space import Interface, SearchSpace
from selector.search.tree import Branch, SearchTree


class RejectionJson(TypedDict):
    """An axis that is rejected, and why."""

    axis: str
    failed: list[str]
    reasons: list[str]
    checks: list[CheckJson]
    role: NotRequired[str]


class Rejection(NamedTuple):
    """An axis that complies in no configuration, and the checks that rule out its closest one."""

    axis: str
    checks: list[Check]
    role: str = ""
    lacking: tuple[str, ...] = ()
    """The slots for which the catalogue has no part at all."""
    pattern: str = ""
    """The code with a placeholder for the stroke, if the stroke needed is too long to be ordered."""

    @classmethod
    def for_axis(cls, closest: ConfiguredAxis, domains: Domains, role: str) -> "Rejection":
        """Record why an axis is rejected, given its closest configuration and the domains that this was chosen from."""
        lacking = tuple(slot for slot, parts in domains.items() if not parts)
        axis = closest.chosen.axis
        pattern = axis.pattern if axis.stroke_mm > axis.variant.stroke_range_mm[1] else ""
        return cls(axis.code, closest.objections, role, lacking, pattern)

    @property
    def shown_as(self) -> str:
        """The code to show, which is never one that cannot be ordered."""
        return self.pattern or self.axis

    @property
    def failed(self) -> list[str]:
        """The ids of the rules that it fails, and the names of the slots that cannot be filled."""
        return list(dict.fromkeys([*(check.rule.id for check in self.checks), *self.lacking]))

    @property
    def _worst_first(self) -> list[Check]:
        """The checks to explain it by. If it is rejected whatever it carries, its loads are beside the point."""
        whatever_the_load = [check for check in self.checks if check.rule.rules_out_any_load]
        return sorted(whatever_the_load or self.checks, key=_margin_or_worst)

    @property
    def decisive(self) -> str:
        """The id of the rule that it fails worst, or else the first slot that cannot be filled."""
        return self._worst_first[0].rule.id if self.checks else self.lacking[0]

    @property
    def reasons(self) -> list[Message]:
        """The failed checks in words, the worst first, and then the slots that cannot be filled."""
        reasons = [check.reason for check in self._worst_first]
        return list(dict.fromkeys(reasons)) + [Message("check.lacking", slot=slot) for slot in self.lacking]

    @property
    def distance(self) -> tuple[int, float, int]:
        """A sort key that is smaller for an axis that is nearer to passing."""
        wrong_kind = sum(check.rule.kind == "fit" or check.rule.rules_out_any_load for check in self.checks)
        worst_margin = min(map(_margin_or_worst, self.checks), default=-1)
        return wrong_kind, -worst_margin, len(self.failed)

    def to_dict(self) -> RejectionJson:
        record: RejectionJson = {
            "axis": self.axis,
            "failed": self.failed,
            "reasons": plain_data(self.reasons),
            "checks": [check.to_dict() for check in self.checks],
        }
        if self.role:
            record["role"] = self.role
        return record


def _margin_or_worst(check: Check) -> float:
    """Return a failed check's margin. One without a margin counts as −100 %, which is as bad as any can be."""
    return -1 if check.margin is None else check.margin


class RejectionFinder:
    """Explains the axes of one search space that are in no machine."""

    def __init__(self, space: SearchSpace, scorer: Scorer) -> None:
        self._space = space
        self._machine = space.machine
        self._scorer = scorer
        self._lightest: dict[tuple[str, Interface], list[PlacedAxis] | None] = {}
        self._searches: dict[int, BestFirstSearch] = {}

    def rejections(self) -> list[Rejection]:
        """List each axis that fails even under its lightest load, for each role down to one that none can take."""
        found = []
        for depth, role in enumerate(self._space.roles, 1):
            accepted = self._accepted_variants(depth)
            rejected = [variant for variant in self._machine.variants(role) if variant not in accepted]
            found += [self._explain(role, variant) for variant in rejected]
            if not accepted:
                break
        return sorted(found, key=lambda rejection: rejection.role)

    def _accepted_variants(self, depth: int) -> set[Variant]:
        """Return the variants that comply as the lowest of this many axes from the top, under some of those above."""
        found: set[Variant] = set()

        def may_add_one(branch: Branch) -> bool:
            return len(branch) < depth or branch[-1].candidate.parts.axis.variant not in found

        for branch in SearchTree(self._space, depth).complying_branches(may_add_one):
            found.add(branch[-1].candidate.parts.axis.variant)
        return found

    def _explain(self, role: str, variant: Variant) -> Rejection:
        """Try a variant in each posture and with each plate, and return the rejection that is nearest to passing."""
        machine = self._machine
        tried = [found.parts.axis for found in self._space.candidates(role) if found.parts.axis.variant is variant]
        made_to_measure = axis_to_explain(variant, machine.job.duties[role])
        axis = min(tried, key=lambda axis: axis.stroke_mm, default=made_to_measure)
        attempts = []
        for posture in machine.postures(role):
            if variant not in machine.variants(role, posture):
                continue
            domains = machine.domains(role, posture, axis)
            supports = domains.get("support") or [None]
            support = min(supports, key=lambda other: other is None or other.variant.carriage != variant.carriage)
            other_slots = {slot: parts for slot, parts in domains.items() if slot not in ("plate", "support")}
            for plate in domains.get("plate") or [None]:
                upper_axes = self._lightest_upper_axes(role, plate)
                if upper_axes is not None:
                    placed = PlacedAxis(role, posture, Parts(axis, plate=plate, support=support))
                    bare = machine.stack_up([*upper_axes, placed]).axes[role]
                    parts = complete_with_fewest_faults(bare.evaluator, bare.chosen, other_slots)
                    attempts.append(Rejection.for_axis(ConfiguredAxis(bare.evaluator, parts), domains, role))
        return min(attempts, key=lambda attempt: attempt.distance, default=Rejection(axis.code, [], role, ("plate",)))

    def _lightest_upper_axes(self, role: str, plate: Plate | None) -> list[PlacedAxis] | None:
        """Return the lightest valid axes to put on this plate, or None if none will do. The top role needs none."""
        if role == self._space.roles[0]:
            return []
        if plate is None:
            return None
        key = (role, Interface.offered_by(plate))
        if key not in self._lightest:
            self._lightest[key] = self._search_lightest(*key)
        return self._lightest[key]

    def _search_lightest(self, role: str, offered: Interface) -> list[PlacedAxis] | None:
        """Find the lightest valid axes above a role that fit this interface, or else any that lie in its posture."""
        depth = self._space.roles.index(role)
        if depth not in self._searches:
            ranking = Ranking("mass", weak_motor_last=False)
            self._searches[depth] = BestFirstSearch(SearchTree(self._space, depth), self._scorer, ranking)

        def lightest(fits: Callable[[Interface], bool]) -> Candidate | None:
            def is_wanted(branch: Branch) -> bool:
                return len(branch) < depth or fits(Interface.needed_by(branch[-1].candidate))

            return next(self._searches[depth].machines(is_wanted), None)

        found = lightest(lambda needed: needed == offered) or lightest(lambda needed: needed.posture == offered.posture)
        if found is None:
            return None
        axes = ((upper_role, found.axes[upper_role]) for upper_role in self._space.roles[:depth])
        return [PlacedAxis(upper_role, axis.evaluator.placement.posture, axis.chosen) for upper_role, axis in axes]
