"""The search space: the axis candidates for each role of a machine, and which of them can carry which."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.families import Family
from selector.catalog.model.prices import PriceList
from selector.catalog.model.records import Accessory, Plate
from selector.catalog.model.variants import Variant
from selector.search.axis_candidates import AxisCandidate, find_axis_candidates
from selector.search.domains import strokes_to_try
from selector.search.machine import Machine, posture_on


class Interface(NamedTuple):
    """The posture, series and size of an axis, which is what a plate is made for."""

    posture: str
    series: str
    size: int

    @classmethod
    def needed_by(cls, candidate: AxisCandidate) -> "Interface":
        """Return what a plate must be made for, so that this candidate can stand on it."""
        variant = candidate.parts.axis.variant
        return cls(candidate.posture, variant.series, variant.size)

    @classmethod
    def offered_by(cls, plate: Plate) -> "Interface":
        """Return what this plate is made for."""
        return cls(posture_on(plate), plate.carried_series, plate.carried_size)


class SearchSpace:
    """The candidates for each role of one machine. The solver is run for a role when that is first needed."""

    def __init__(self, machine: Machine, stock: PriceList | None) -> None:
        """Try the strokes that the price list `stock` has, if one is given. Raise InputError for an unknown motor."""
        self.machine = machine
        self.roles = machine.job.sized_roles[::-1]
        """The roles from the top down."""
        self._stock = stock
        self._by_family: dict[tuple[str, Family], list[AxisCandidate]] = {}
        self._by_role: dict[str, list[AxisCandidate]] = {}
        self._by_interface: dict[str, dict[Interface, list[AxisCandidate]]] = {}
        self._carriers: dict[Hashable, list[AxisCandidate]] = {}
        self._distinct_lists: dict[tuple[AxisCandidate, ...], list[AxisCandidate]] = {}
        for role in self.roles:  # refuses unknown motors and waivers now, not at the first result
            machine.evaluator(role, machine.postures(role)[0])

    def candidates(self, role: str) -> list[AxisCandidate]:
        """Return the candidates for a role, in the catalogue's order of their axes."""
        if role not in self._by_role:
            position = {variant: index for index, variant in enumerate(self.machine.variants(role))}
            found = (candidate for family in self._families(role) for candidate in self._of_family(role, family))
            self._by_role[role] = sorted(found, key=lambda candidate: position[candidate.parts.axis.variant])
        return self._by_role[role]

    def has_candidates(self, role: str) -> bool:
        """Tell whether a role has any candidate, solving for no more families than it takes to find one."""
        return any(self._of_family(role, family) for family in self._families(role))

    def _families(self, role: str) -> list[Family]:
        return list(dict.fromkeys(variant.family for variant in self.machine.variants(role)))

    def _of_family(self, role: str, family: Family) -> list[AxisCandidate]:
        """Return one family's candidates for a role, in all postures."""
        if (role, family) not in self._by_family:
            found = []
            for posture in self.machine.postures(role):
                variants = [variant for variant in self.machine.variants(role, posture) if variant.family is family]
                found += self._solve(role, posture, variants)
            self._by_family[role, family] = found
        return self._by_family[role, family]

    def _solve(self, role: str, posture: str, variants: list[Variant]) -> list[AxisCandidate]:
        """Find the candidates among these variants of one family.

        With a price list, a variant has several strokes to try, the cheapest first. The solver is run once for the
        first stroke of all variants, and again for the next stroke of those where that is worth trying.
        """
        machine = self.machine
        duty = machine.job.duties[role]
        stroke_lists = [axes for variant in variants for axes in strokes_to_try(variant, duty, self._stock)]
        found: list[list[AxisCandidate]] = [[] for _ in stroke_lists]
        for axes in zip_longest(*stroke_lists):
            pairs = zip(axes, found, strict=True)
            to_try = {axis: so_far for axis, so_far in pairs if axis and self._is_worth_trying(axis, so_far)}
            if to_try:
                domains = {axis: machine.domains(role, posture, axis) for axis in to_try}
                evaluator = machine.evaluator(role, posture)
                by_axis = find_axis_candidates(evaluator, domains, carries_an_axis=role != self.roles[0])
                for axis, candidates in by_axis.items():
                    to_try[axis].extend(candidates)
        return [candidate for candidates in found for candidate in candidates]

    def _is_worth_trying(self, axis: Axis, found_at_cheaper_strokes: list[AxisCandidate]) -> bool:
        """Tell whether to try a stroke: if no cheaper one will do or, in a system, if it is in stock and lighter."""
        if not found_at_cheaper_strokes:
            return True
        if not self.machine.job.is_system or self._stock is None:
            return False
        is_shorter = axis.stroke_mm < found_at_cheaper_strokes[-1].parts.axis.stroke_mm
        return is_shorter and self._stock.unit_price(axis, 1) is not None

    def carriers(self, upper: AxisCandidate) -> list[AxisCandidate]:
        """Return the candidates on whose plate this one can stand. Equal lists are the same object."""
        key = (upper.role, upper.posture, upper.parts.axis)
        if key not in self._carriers:
            role = self.roles[self.roles.index(upper.role) + 1]
            with_plate = self._candidates_by_interface(role).get(Interface.needed_by(upper), ())
            found = [candidate for candidate in with_plate if candidate.can_carry(upper.parts.axis)]
            self._carriers[key] = self._distinct_lists.setdefault(tuple(found), found)
        return self._carriers[key]

    def _candidates_by_interface(self, role: str) -> dict[Interface, list[AxisCandidate]]:
        """Index a role's candidates by what their plates are made for."""
        if role not in self._by_interface:
            index = defaultdict(list)
            for candidate in self.candidates(role):
                assert candidate.parts.plate is not None
                index[Interface.offered_by(candidate.parts.plate)].append(candidate)
            self._by_interface[role] = index
        return self._by_interface[role]

    def signature(self, stack: Sequence[AxisCandidate]) -> Hashable:
        """Return a value that is equal for stacks of upper axes which the axes beneath cannot tell apart."""
        carriers = self.carriers(stack[-1])
        axis_matters = any(carrier.has_rules_on_carried_axis for carrier in carriers)
        loads = self.machine.load_signature([candidate.placed for candidate in stack])
        return loads, id(carriers), axis_matters and stack[-1].parts.axis

    def most_packs_on_other_axes(self, part: Orderable) -> int:
        """Return at least as many packs of a part as the other axes could order too, which may lower its price."""
        job = self.machine.job
        if not job.is_system:
            return 0
        if not isinstance(part, Accessory):
            return len(self.roles)
        applications = [duty.application for duty in job.duties.values()]
        return 2 * sum(
            max(keys.sensors or 1, keys.centring_rings or 1, keys.slot_nuts.pieces if keys.slot_nuts else 1)
            for keys in applications
        )
