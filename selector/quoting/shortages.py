"""Counts whether an item has enough of every part for all the machines that it quotes.

Too few drive parts, or too few of the parts that make up a system, are errors: the loads are checked as if every
machine had them. A part that is not quoted at all may come from elsewhere, and so may mountings and accessories. Those
are warnings.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator

from selector.application.duty import DEFAULT_SPAN_MM
from selector.catalog.model.axes import Orderable
from selector.catalog.model.records import Plate
from selector.i18n.messages import Message
from selector.loads.parts import DRIVE_SLOTS
from selector.quoting.allocation import AcceptedParts
from selector.quoting.assembly import Assembly, can_carry, is_driven, total_quantity
from selector.quoting.findings import Finding, QuotedPart
from selector.quoting.stock import Allocation, AxisGroup, ItemStock, PartDemand, is_interchangeable
from selector.quoting.structure_shortages import count_inferred_structure, count_system_structure
from selector.results.configurations import Solution
from selector.search.domains import domains_for, parts_to_try
from selector.search.part_counts import mountings_needed, pieces_needed

_ONE_FOR_EACH_AXIS = ("holder", "magnet")
"""The accessories that can be counted even if the application does not ask for them."""


class ShortageFinder:
    """The comparison of one item's quantities with what its axes need."""

    def __init__(
        self, assembly: Assembly, solutions: list[Solution], span_mm: float | None, slots_in_quote: Collection[str]
    ) -> None:
        """Prepare the comparison.

        `solutions` are the item's parts as their loads were checked, if they were. `span_mm` is the distance between
        mountings, or None for the default. `slots_in_quote` are the kinds of part that the whole quote has.
        """
        self._assembly = assembly
        self._span_mm = span_mm
        self._slots_in_quote = slots_in_quote
        self._stock = ItemStock(assembly)
        self._system = next((solution for solution in solutions if "x" in solution.axes), None)
        self._configurations = [axis for solution in solutions for axis in solution.axes.values()]
        # The slots that the application wants filled, by identity since a configuration is not hashable.
        self._required_slots = {
            id(configuration): set(domains_for(configuration.chosen.axis, configuration.duty, assembly.catalogue))
            for configuration in self._configurations
        }

    def findings(self) -> list[Finding]:
        """Return the item's shortages of structural parts, drive parts, accessories and mountings, in that order."""
        if self._system:
            structure = count_system_structure(self._stock, self._system)
        else:
            structure = count_inferred_structure(self._stock, self._configurations)
        driven = [group for group in structure.groups if group.axis_count and is_driven(group.quoted.axis.variant)]
        return [
            *structure.findings,
            *self._check_drive_parts(driven),
            *self._check_accessories(driven),
            *self._check_mountings(),
        ]

    def _is_required(self, group: AxisGroup, slot: str) -> bool:
        """Tell whether the application asks for a part in this slot on these axes."""
        return group.configuration is not None and slot in self._required_slots[id(group.configuration)]

    def _is_required_only_elsewhere(self, group: AxisGroup, slot: str) -> bool:
        """Tell whether the application asks for a part in this slot, but only on other axes."""
        return not self._is_required(group, slot) and any(slot in slots for slots in self._required_slots.values())

    def _check_drive_parts(self, groups: list[AxisGroup]) -> Iterator[Finding]:
        """Yield the shortages of kits, gearboxes and motors, counted in turn since each must fit the one before it."""
        for slot in DRIVE_SLOTS:
            demands = [
                PartDemand(group, self._accepted_drive_parts(group, slot), group.axis_count)
                for group in groups
                if self._takes_drive_part(group, slot)
            ]
            allocations = self._stock.allocate(demands)
            spare = self._stock.spare_pieces(allocations)
            if slot == "kit":
                yield from self._report_missing_kits(allocations)
                yield from self._report_spare_kits(spare)
            else:
                yield from self._report_missing_motors_or_gearboxes(demands, slot)
            groups = [group for group in groups if not self._takes_drive_part(group, slot)]
            for allocation in allocations:
                groups += _split_by_received_part(allocation, slot, spare)

    def _takes_drive_part(self, group: AxisGroup, slot: str) -> bool:
        """Tell whether these axes have a claim on the item's kits, gearboxes or motors, as `slot` says."""
        family = group.quoted.axis.variant.family
        if slot == "kit":
            return family.has_kits
        has_slot = slot == "motor" or slot in family.slots
        return has_slot and not self._is_required_only_elsewhere(group, slot)

    def _accepted_drive_parts(self, group: AxisGroup, slot: str) -> AcceptedParts:
        """Return the quoted parts for a slot that fit these axes and the drive parts that they have been given."""
        parts = []
        for train in self._assembly.drive_trains(group.quoted.axis.variant):
            has_given_parts = all(getattr(train, given_slot) == given for given_slot, given in group.drive_parts)
            if has_given_parts and (part := getattr(train, slot)):
                parts.append(part)
        return tuple(dict.fromkeys(parts))

    def _report_missing_kits(self, allocations: list[Allocation]) -> Iterator[Finding]:
        """Yield a finding on each line of axes that has too few motor kits, which names the kits that would fit."""
        assembly = self._assembly
        missing_by_line: Counter[QuotedPart] = Counter()
        for allocation in allocations:
            missing_by_line[allocation.demand.group.quoted] += allocation.missing
        for quoted, missing in missing_by_line.items():
            if missing <= 0:
                continue
            variant = quoted.axis.variant
            catalogue_kits = parts_to_try(assembly.catalogue, "kits", variant)
            codes = [kit.code for kit in catalogue_kits if assembly.checker.fits(variant, kit)]
            kits = codes or [Message("fit.no_listed_kit")]
            if any(self._stock.pieces[kit] for kit in assembly.parts_that_fit(variant, "kit")):
                message = Message("fit.kits_short", count=missing, kits=kits)
                yield quoted.finding(self._stock.severity, "motor_kit", message)
            else:
                yield quoted.warning("motor_kit", Message("fit.without_kit", kits=kits))

    def _report_spare_kits(self, spare: Counter[Orderable]) -> Iterator[Finding]:
        """Yield a warning on each line of motor kits that fit an axis of the item, but are left over."""
        assembly = self._assembly
        fitting_kits = {kit for variant in assembly.variants for kit in assembly.parts_that_fit(variant, "kit")}
        for quoted in assembly.quoted_parts:
            if quoted.part in fitting_kits and spare[quoted.part] > 0:
                yield quoted.warning("spare_kit", Message("fit.spare_kit"))

    def _report_missing_motors_or_gearboxes(self, demands: list[PartDemand], slot: str) -> Iterator[Finding]:
        """Yield the shortages in this slot. A quote with no such part at all is taken to leave them to the buyer."""
        yield from self._stock.report_shortfalls(demands, self._stock.severity)
        assembly = self._assembly
        if slot not in self._slots_in_quote or (slot == "gearbox" and assembly.checker.has_reduction):
            return
        parts_in_trains = {getattr(train, slot) for train in assembly.all_drive_trains()}
        # These have a finding of their own, such as that there is no kit to check them against.
        unmatched_parts = tuple(part for part in assembly.parts_in(slot) if part not in parts_in_trains)
        unserved = [demand for demand in demands if not demand.accepted]
        if unmatched_parts:
            unserved = [demand._replace(accepted=unmatched_parts) for demand in unserved]
            yield from self._stock.report_shortfalls(unserved, "warning")
            return
        message_id = "shortage.no_motor" if slot == "motor" else "shortage.no_gearbox"
        for demand in unserved:
            yield demand.group.quoted.warning("quantity", Message(message_id, pieces=demand.group.axis_count))

    def _check_accessories(self, groups: list[AxisGroup]) -> Iterator[Finding]:
        """Yield the shortages of sensor holders, magnets, slot nuts, centring rings and the plates of single axes."""
        slots = ["holder", "magnet", "nut", "ring"]
        if not self._system:  # A system's plates are counted with its structure.
            slots.append("plate")
        for slot in slots:
            demands = [demand for group in groups if (demand := self._accessory_demand(group, slot))]
            yield from self._stock.report_shortfalls(demands, self._stock.severity if slot == "plate" else "warning")

    def _accessory_demand(self, group: AxisGroup, slot: str) -> PartDemand | None:
        """Return the demand of these axes for one kind of accessory, or None if there is nothing to count."""
        fitting = self._assembly.parts_that_fit(group.quoted.axis.variant, slot)
        configuration = group.configuration
        if configuration and self._is_required(group, slot):
            chosen = getattr(configuration.chosen, slot)
            if not chosen:
                return None
            accepted = tuple(part for part in fitting if is_interchangeable(chosen, part))
            pieces_per_axis = pieces_needed(configuration.chosen, configuration.duty)[slot]
            return PartDemand(group, accepted, group.axis_count * pieces_per_axis)
        if slot in _ONE_FOR_EACH_AXIS and not self._is_required_only_elsewhere(group, slot):
            return PartDemand(group, tuple(fitting), group.axis_count)
        return None

    def _check_mountings(self) -> Iterator[Finding]:
        """Yield a warning on each line of axes that has too few mountings for its length."""
        span_mm = self._span_mm or DEFAULT_SPAN_MM
        for allocation in self._stock.allocate(list(self._mounting_demands())):
            if allocation.missing > 0:
                demand, received = allocation
                message = Message("fit.mountings", count=demand.pieces, span=span_mm, present=received.total())
                yield demand.group.quoted.warning("mountings", message)

    def _mounting_demands(self) -> Iterator[PartDemand]:
        """Yield each line's demand for mountings. An axis that is carried on another's plate needs none."""
        assembly = self._assembly
        has_twin_drive = any(configuration.duty.is_twin for configuration in self._configurations)
        rails = 2 if has_twin_drive or assembly.support_axes else 1
        free_plates = {
            plate: self._stock.pieces[plate] for plate in assembly.parts_in("plate") if not plate.holds_upright
        }
        has_several_axes = total_quantity(assembly.axes) > 1
        # If a plate could carry either of two axes, it is taken to carry the one that is listed later.
        for quoted in reversed(assembly.axes):
            variant = quoted.axis.variant
            if "mounting" not in variant.family.slots:
                continue
            mounted_count = quoted.quantity
            if is_driven(variant) and has_several_axes:
                mounted_count -= _place_on_plates(quoted, free_plates, rails)
            mountings = tuple(assembly.parts_that_fit(variant, "mounting"))
            needed = mounted_count * mountings_needed(quoted.axis, self._span_mm)
            yield PartDemand(AxisGroup(quoted, mounted_count), mountings, needed)


def _split_by_received_part(allocation: Allocation, slot: str, spare: Counter[Orderable]) -> Iterator[AxisGroup]:
    """Split a group of axes into one group for each drive part that it received, and one for the axes without any.

    If accepted parts are left over, it stays open which of them are used, and the group is kept whole.
    """
    group = allocation.demand.group
    is_choice_open = any(spare[part] > 0 for part in allocation.demand.accepted)
    received = Counter[Orderable]() if is_choice_open else allocation.received
    for part, pieces in received.items():
        yield group._replace(axis_count=pieces, drive_parts=(*group.drive_parts, (slot, part)))
    if remaining := group.axis_count - received.total():
        yield group._replace(axis_count=remaining)


def _place_on_plates(quoted: QuotedPart, free_plates: dict[Plate, int], plates_per_axis: int) -> int:
    """Return how many of a line's axes the free plates can carry, and deduct the plates used from `free_plates`."""
    carried_count = 0
    for plate, pieces in free_plates.items():
        if can_carry(plate, quoted.axis.variant):
            on_this_plate = min(quoted.quantity - carried_count, math.ceil(pieces / plates_per_axis))
            carried_count += on_this_plate
            free_plates[plate] = max(0, pieces - on_this_plate * plates_per_axis)
    return carried_count
