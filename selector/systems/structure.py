"""Which mechanisms can take each place in a system, which can carry which, and why the other axes are out."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from itertools import product

from selector.catalog.model.axes import Axis
from selector.catalog.model.prices import PriceList
from selector.catalog.model.records import Accessory, Plate
from selector.catalog.model.variants import Variant
from selector.loads.burdens import DriveMasses
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Evaluator
from selector.search.best_first import BestFirst
from selector.search.candidates import Candidate, Contender
from selector.search.closest import closest
from selector.search.domains import axis_to_explain, strokes_to_try
from selector.search.ranking import Ranking
from selector.search.rejections import Rejection
from selector.search.scores import Costs
from selector.search.structure import Mechanism, Structure, mechanisms_of
from selector.search.tree import Tree
from selector.systems.geometry import posture_on
from selector.systems.machine import Machine, Placed, SystemCandidate, can_lie

Seating = tuple[str, str, int]
"""How an axis lies, and its series and size: what a plate is made for."""


def _placed(mechanism: Mechanism, parts: Parts | None = None) -> Placed:
    return Placed(mechanism.role, mechanism.posture, parts or mechanism.parts)


def _seating_of(mechanism: Mechanism) -> Seating:
    variant = mechanism.parts.axis.variant
    return mechanism.posture, variant.series, variant.size


def _seating_on(plate: Plate) -> Seating:
    return posture_on(plate), plate.carried_series, plate.carried_size


class SystemStructure(Structure):
    def __init__(self, machine: Machine, stock: PriceList | None) -> None:
        """With a price list, its stock strokes are tried."""
        self.setup, self.roles = machine.setup, machine.system.sized_roles[::-1]
        self._machine, self._stock = machine, stock
        self._mechanisms = cache(lambda role: list(self._each_of(role)))
        self._by_seating, self._carriers = cache(self._sorted_by_seating), cache(self._all_carriers)
        self._lists: dict[tuple[Mechanism, ...], list[Mechanism]] = {}
        self._lightest = cache(self._lightest_upper)
        for role in self.roles:  # refuses unknown motors and waivers now, not at the first result
            machine.evaluator(role, machine.postures(role)[0])

    def mechanisms(self, role: str) -> list[Mechanism]:
        return self._mechanisms(role)

    def has_mechanisms(self, role: str) -> bool:
        return next(self._each_of(role), None) is not None

    def _each_of(self, role: str) -> Iterator[Mechanism]:
        machine, postures = self._machine, self._machine.postures(role)
        for variant in machine.variants(role):
            options = strokes_to_try(variant, machine.system.duties[role], self._stock)
            for posture, strokes in product((each for each in postures if can_lie(variant, each)), options):
                yield from self._at_strokes(role, posture, strokes)

    def _at_strokes(self, role: str, posture: str, strokes: list[Axis]) -> Iterator[Mechanism]:
        """The first stroke that will do, and each dearer one in stock that is shorter, and so lighter."""
        evaluator, shortest = self._machine.evaluator(role, posture), None
        for axis in strokes:
            is_priced = self._stock is not None and self._stock.unit_price(axis, 1) is not None
            if shortest is None or (is_priced and axis.stroke_mm < shortest):
                domains = self._machine.domains(role, posture, axis)
                found = list(mechanisms_of(evaluator, axis, domains, carries_an_axis=role != self.roles[0]))
                shortest = axis.stroke_mm if found else shortest
                yield from found

    def _sorted_by_seating(self, role: str) -> dict[Seating, list[Mechanism]]:
        found = defaultdict(list)
        for mechanism in self.mechanisms(role):
            assert mechanism.parts.plate is not None
            found[_seating_on(mechanism.parts.plate)].append(mechanism)
        return found

    def carriers(self, upper: Mechanism) -> list[Mechanism]:
        return self._carriers(self.roles[self.roles.index(upper.role) + 1], _seating_of(upper), upper.parts.axis)

    def _all_carriers(self, role: str, seating: Seating, axis: Axis) -> list[Mechanism]:
        found = [each for each in self._by_seating(role).get(seating, ()) if each.can_carry(axis)]
        return self._lists.setdefault(tuple(found), found)

    def likeness(self, stack: Sequence[Mechanism]) -> Hashable:
        carriers = self.carriers(stack[-1])
        is_told_apart = any(each.heeds_the_carried_axis for each in carriers)
        return self._machine.stack_of(*map(_placed, stack)), id(carriers), is_told_apart and stack[-1].parts.axis

    def evaluator_under(self, stack: Sequence[Mechanism], masses: DriveMasses) -> Evaluator:
        return self._machine.loaded([_placed(each) for each in stack], masses)

    def contender(self, stack: Sequence[Mechanism], chosen: Sequence[Parts]) -> SystemCandidate:
        return self._machine.stacked(list(map(_placed, stack, chosen)))

    def numbers_for_one_load(self, mechanism: Mechanism) -> int:
        instants = self._machine.instants(mechanism.role)
        return 12 * instants.count + mechanism.builds.count * len(instants.own.time_s)

    def shared_packs(self, part: object) -> int:
        if not isinstance(part, Accessory):
            return len(self.roles)
        stated = [duty.application for duty in self._machine.system.duties.values()]
        return 2 * sum(
            max(each.sensors or 1, each.centring_rings or 1, each.slot_nuts.pieces if each.slot_nuts else 1)
            for each in stated
        )

    def rejections(self) -> list[Rejection]:
        """From the top down, as far as there is anything to carry: each axis that fails even its lightest load."""
        found = []
        for depth, role in enumerate(self.roles, 1):
            accepted = self._accepted(depth)
            found += [self._rejection(role, each) for each in self._machine.variants(role) if each not in accepted]
            if not accepted:
                break
        return sorted(found, key=lambda rejection: rejection.role)

    def _accepted(self, depth: int) -> set[Variant]:
        found: set[Variant] = set()
        for branch in Tree(self, depth).complying(
            lambda branch: len(branch) < depth or branch[-1].mechanism.parts.axis.variant not in found
        ):
            found.add(branch[-1].mechanism.parts.axis.variant)
        return found

    def _lightest_upper(self, role: str, seating: Seating) -> list[Placed] | None:
        """Of the valid ones that this role could carry: those that fit, or else any that lie in that way."""
        depth = self.roles.index(role)
        order = BestFirst(Tree(self, depth), Costs(self), Ranking("mass", heeds_motor_size=False))

        def lightest(fits: Callable[[Seating], bool]) -> Contender | None:
            return next(
                order.contenders(lambda branch: len(branch) < depth or fits(_seating_of(branch[-1].mechanism))), None
            )

        upper = lightest(lambda each: each == seating) or lightest(lambda each: each[0] == seating[0])
        if upper is None:
            return None
        axes = ((each, upper.axes[each]) for each in self.roles[:depth])
        return [Placed(role, each.evaluator.situation.place.posture, each.chosen) for role, each in axes]

    def _rejection(self, role: str, variant: Variant) -> Rejection:
        machine, attempts = self._machine, []
        tried = [each.parts.axis for each in self.mechanisms(role) if each.parts.axis.variant is variant]
        axis = min(
            tried, key=lambda each: each.stroke_mm, default=axis_to_explain(variant, machine.system.duties[role])
        )
        for posture in (each for each in machine.postures(role) if can_lie(variant, each)):
            domains = machine.domains(role, posture, axis)
            supports = domains.get("support") or [None]
            support = min(supports, key=lambda each: each is None or each.variant.carriage != variant.carriage)
            open_slots = {slot: each for slot, each in domains.items() if slot not in ("plate", "support")}
            for plate in domains.get("plate") or [None]:
                upper = [] if role == self.roles[0] else self._lightest(role, _seating_on(plate)) if plate else None
                if upper is not None:
                    bare = machine.stacked(
                        [*upper, Placed(role, posture, Parts(axis, plate=plate, support=support))]
                    ).axes[role]
                    parts = closest(bare.evaluator, bare.chosen, open_slots)
                    attempts.append(Rejection.of(Candidate(bare.evaluator, parts), domains, role))
        return min(attempts, key=lambda attempt: attempt.distance, default=Rejection(axis.code, [], role, ("plate",)))
