"""The valid ways to build a system, from the top down to what stands on X."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from selector.catalog.axes import Axis
from selector.catalog.records import Plate, Variant
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Evaluator
from selector.search.candidates import Candidate
from selector.search.domains import strokes_to_try
from selector.search.interface import Rejection
from selector.search.single_axis import axis_to_explain
from selector.search.solver import closest, solve
from selector.systems.geometry import Stack, posture_on, stack_of
from selector.systems.machine import Machine


class Upper(NamedTuple):
    """Axes that comply among themselves, ready to stand on a plate."""

    axes: dict[str, Candidate]
    stack: Stack | None
    lowest: Axis | None


class UpperAxes:
    def __init__(self, machine: Machine, *, from_stock: bool) -> None:
        self.machine = machine
        self._prices = machine.setup.prices if from_stock else None
        self._roles = machine.system.sized_roles
        self._builds: dict[tuple[str, str], list[list[Parts]]] = {}
        self._uppers: dict[tuple[str, str], list[Upper]] = {}
        self._fitting: dict[tuple[str, Plate | None, Axis], list[Upper]] = {}

    def builds(self, role: str, posture: str) -> list[list[Parts]]:
        """What the solver allows before any load is known, in families that bear the same burden."""
        if (role, posture) not in self._builds:
            families = defaultdict(list)
            for variant in self.machine.variants(role, posture):
                for strokes in strokes_to_try(variant, self.machine.system.duties[role], self._prices):
                    for parts in self._builds_at(role, posture, strokes):
                        # A moving profile carries its own drive.
                        drive = (parts.kit, parts.gearbox, parts.motor) if posture == "inverted" else None
                        families[parts.axis, parts.plate, parts.support, drive].append(parts)
            self._builds[role, posture] = list(families.values())
        return self._builds[role, posture]

    def _builds_at(self, role: str, posture: str, strokes: list[Axis]) -> Iterator[Parts]:
        """The first stroke that will do, and each dearer one in stock that is shorter, and so lighter."""
        evaluator, shortest = self.machine.evaluator(role, posture), None
        for axis in strokes:
            is_priced = self._prices is not None and self._prices.unit_price(axis, 1) is not None
            if shortest is None or (is_priced and axis.stroke_mm < shortest):
                found = solve(evaluator, axis, self.machine.domains(role, posture, axis), with_loads=False)
                shortest = axis.stroke_mm if found else shortest
                yield from found

    def carried_by(self, role: str, posture: str, parts: Parts) -> list[Upper]:
        """What can stand on these parts' plate."""
        if role == self._roles[-1]:
            return [Upper({}, self.machine.on_top, None)]
        key = (role + posture, parts.plate, parts.axis)
        if key not in self._fitting:
            evaluator, uppers = self.machine.evaluator(role, posture), self._above(role, parts)
            groups = [
                group
                for group in evaluator.groups(parts.axis.variant.family, ("axis", "plate", "carried"))
                if "carried" in group.slots
            ]
            fits = {
                axis: all(evaluator.verdict(group, parts._replace(carried=axis)).complies for group in groups)
                for axis in {upper.lowest for upper in uppers}
            }
            self._fitting[key] = [upper for upper in uppers if fits[upper.lowest]]
        return self._fitting[key]

    def _above(self, role: str, parts: Parts) -> list[Upper]:
        assert parts.plate is not None
        above, posture = self._roles[self._roles.index(role) + 1], posture_on(parts.plate)
        return self.uppers(above, posture) if posture in self.machine.postures(above) else []

    def has_something_to_carry(self, role: str) -> bool:
        """Where the axis above has no solution, this one need not be built."""
        above = self._roles[self._roles.index(role) + 1 :][:1]
        return all(any(self.uppers(each, way) for way in self.machine.postures(each)) for each in above)

    def uppers(self, role: str, posture: str) -> list[Upper]:
        if (role, posture) not in self._uppers:
            system = self.machine.system
            self._uppers[role, posture] = [
                Upper(
                    above.axes | {role: each}, stack_of(system, role, posture, each.chosen, above.stack), family[0].axis
                )
                for family in (self.builds(role, posture) if self.has_something_to_carry(role) else ())
                for above in self.carried_by(role, posture, family[0])
                for each in complying(self.machine.loaded(role, posture, family[0], above.stack), family)
            ]
        return self._uppers[role, posture]

    def rejections(self, accepted_as_x: set[Variant]) -> list[Rejection]:
        """From the top down, as far as there is anything to carry: each axis that fails even its lightest load."""
        found = []
        for role in reversed(self._roles):
            uppers = (
                [] if role == "x" else [each for way in self.machine.postures(role) for each in self.uppers(role, way)]
            )
            accepted = accepted_as_x if role == "x" else {upper.axes[role].chosen.axis.variant for upper in uppers}
            found += [
                self._rejection(role, variant) for variant in self.machine.variants(role) if variant not in accepted
            ]
            if not accepted:
                break
        return sorted(found, key=lambda rejection: rejection.role)

    def _rejection(self, role: str, variant: Variant) -> Rejection:
        machine, attempts = self.machine, []
        postures = [each for each in machine.postures(role) if variant in machine.variants(role, each)]
        tried = [family[0].axis for family in self.builds(role, postures[0]) if family[0].axis.variant is variant]
        axis = min(
            tried, key=lambda each: each.stroke_mm, default=axis_to_explain(variant, machine.system.duties[role])
        )
        for posture in postures:
            domains = machine.domains(role, posture, axis)
            supports = domains.get("support") or [None]
            support = min(supports, key=lambda each: each is None or each.variant.carriage != variant.carriage)
            for plate in domains.get("plate") or [None]:
                parts = Parts(axis, plate=plate, support=support)
                uppers = self.carried_by(role, posture, parts) or self._above(role, parts)
                if uppers:
                    lightest = min(uppers, key=lambda upper: upper.stack.mass_kg if upper.stack else 0)
                    evaluator = machine.loaded(role, posture, parts, lightest.stack)
                    open_slots = {slot: each for slot, each in domains.items() if slot not in ("plate", "support")}
                    parts = closest(evaluator, parts._replace(carried=lightest.lowest), open_slots)
                    attempts.append(Rejection.of(Candidate(evaluator, parts), domains, role))
        return min(attempts, key=lambda attempt: attempt.distance, default=Rejection(axis.code, [], role, ("plate",)))


def complying(evaluator: Evaluator, family: list[Parts]) -> list[Candidate]:
    """Those of a family that bear this evaluator's loads."""
    first = family[0]
    groups = [group for group in evaluator.groups_of(first) if group.depends_on_load]
    if not all(evaluator.verdict(group, first).complies for group in groups if len(group.slots) == 1):
        return []
    if first.support and not Candidate(evaluator, Parts(first.support), is_support=True).verdict.complies:
        return []
    for group in groups:
        if len(group.slots) > 1:
            family = evaluator.passing(group, family)
    return [Candidate(evaluator, parts) for parts in family]
