"""Counts whether an item has enough of every part for all the machines that it quotes.

Too few drive parts, or too few of the parts that make up a system, are errors: the loads are checked as if every
machine had them. A part that is not quoted at all may come from elsewhere, and so may mountings and accessories. Those
are warnings.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from selector.application.duty import DEFAULT_SPAN_MM
from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.records import Accessory, Plate
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.loads.parts import Parts, slot_of
from selector.quoting.allocation import Accepted, allocate
from selector.quoting.findings import Finding, Quoted, Severity
from selector.quoting.fitting import Assembly, carries
from selector.results.configurations import Configuration, Solution
from selector.search.domains import domains_for, parts_to_try
from selector.search.part_counts import PartCounts, mountings_needed, pieces_needed

_MOST_AXES_NAMED = 5
_ONE_FOR_EACH_AXIS = ("holder", "magnet")
"""The accessories that can be counted even if the application does not ask for them."""


class _AxisGroup(NamedTuple):
    """Identical axes that need the same parts."""

    line: Quoted
    pieces: int
    configuration: Configuration | None = None
    """How their loads were checked, if they were."""
    drive: tuple[tuple[str, Orderable], ...] = ()
    """The drive parts that they have been given so far, by slot."""


class _Demand(NamedTuple):
    """A number of pieces that a group of axes needs, of any of the accepted parts."""

    axes: _AxisGroup
    accepted: Accepted
    pieces: int


def machine_count(needs: PartCounts, assembly: Assembly) -> int:
    """Return how many systems an item is for, going by the driven axis that it has most of."""
    driven = ((part, count) for part, count in needs if isinstance(part, Axis) and part.variant.drive != "none")
    return max(1, *(math.ceil(assembly.quantities[axis] / count) for axis, count in driven))


class Shortages:
    """The comparison of one item's quantities with what its axes need."""

    def __init__(
        self, assembly: Assembly, solutions: list[Solution], span_mm: float | None, slots_in_quote: Collection[str]
    ) -> None:
        self._assembly, self._span_mm, self._slots_in_quote = assembly, span_mm, slots_in_quote
        self._system = next((solution for solution in solutions if "x" in solution.axes), None)
        self._configurations = [axis for solution in solutions for axis in solution.axes.values()]
        self._lines = {line.part: line for line in reversed(assembly.lines)}
        self._stock = {part: count * _pack(part) for part, count in assembly.quantities.items()}
        # The slots that the application wants filled, by identity since a configuration is not hashable.
        self._asked = {
            id(axis): set(domains_for(axis.chosen.axis, axis.duty, assembly.catalogue)) for axis in self._configurations
        }
        # In a bare list of codes, one code may stand for all the pieces of its kind.
        is_bare_list = len(self._lines) == len(assembly.lines) and all(
            line.line.quantity is None for line in assembly.lines
        )
        self._severity: Severity = "warning" if is_bare_list else "error"

    def findings(self) -> list[Finding]:
        if self._system:
            groups, findings = self._count_system(self._system)
        else:
            checked = {axis.chosen.axis: axis for axis in self._configurations}
            groups = [_AxisGroup(line, line.quantity, checked.get(line.axis)) for line in self._assembly.axes]
            findings = list(self._too_few(list(self._demands_of_unstated_layout()), "warning"))
        driven = [group for group in groups if group.pieces and group.line.axis.variant.drive != "none"]
        return [*findings, *self._count_drives(driven), *self._count_accessories(driven), *self._count_mountings()]

    def _allocated(self, demands: list[_Demand]) -> list[tuple[_Demand, Counter[Orderable]]]:
        shares = allocate(self._stock, [(demand.accepted, demand.pieces) for demand in demands])
        return list(zip(demands, shares, strict=True))

    def _pools(self, demands: list[_Demand]) -> Iterator[tuple[Orderable, list[_Demand], int]]:
        """Yield each part that runs out, with all the demands that compete for it and the pieces that they lack."""
        allocated = self._allocated(demands)
        for accepted in dict.fromkeys(demand.accepted for demand, got in allocated if got.total() < demand.pieces):
            rivals = [(demand, got) for demand, got in allocated if not set(accepted).isdisjoint(demand.accepted)]
            if rivals:
                missing = sum(demand.pieces - got.total() for demand, got in rivals)
                yield accepted[0], [demand for demand, _ in rivals], missing

    def _too_few(self, demands: list[_Demand], severity: Severity) -> Iterator[Finding]:
        for part, rivals, missing in self._pools(demands):
            needed = sum(demand.pieces for demand in rivals)
            axes: Counter[str] = Counter()
            for demand in rivals:
                axes[demand.axes.line.part.code] += demand.axes.pieces
            named = [f"{count} x {code}" for code, count in axes.items()]
            if len(named) > _MOST_AXES_NAMED:
                named[_MOST_AXES_NAMED:] = ["…"]
            said = "shortage.of_pieces" if _pack(part) > 1 else "shortage.of_part"
            message = Message(said, missing=missing, present=needed - missing, needed=needed, axes=named)
            # A part whose quantity is 0 is as good as not quoted.
            is_quoted = needed > missing
            yield self._lines[part].finding(severity if is_quoted else "warning", "quantity", message)

    def _count_system(self, system: Solution) -> tuple[list[_AxisGroup], list[Finding]]:
        """Count the axes, support axes and plates. The groups include missing axes, which need their parts too."""
        machines, used = machine_count(system.part_counts, self._assembly), dict(system.part_counts)
        unused = [part for part in self._lines if part not in used]
        demands = []
        for axis in system.axes.values():
            group = _AxisGroup(self._lines[axis.chosen.axis], machines * (2 if axis.duty.is_twin else 1), axis)
            pieces = pieces_needed(axis.chosen, axis.duty)
            for slot in ("axis", "support", "plate"):
                if part := getattr(axis.chosen, slot):
                    accepted = (part, *(other for other in unused if _is_alike(part, other)))
                    demands.append(_Demand(group, accepted, group.pieces * pieces[slot]))

        findings = []
        twin = system.axes["x"].chosen.axis if system.axes["x"].duty.is_twin else None
        for part, rivals, missing in self._pools(demands):
            needed = sum(demand.pieces for demand in rivals)
            message = Message("quote.system_needs", count=needed)
            if machines > 1:
                message = Message(
                    "shortage.of_systems", missing=missing, present=needed - missing, needed=needed, systems=machines
                )
            findings.append(self._lines[part].finding("error" if part == twin else self._severity, "quantity", message))

        groups = [_AxisGroup(line, line.quantity) for line in self._assembly.axes if line.part not in used]
        for demand, got in self._allocated(demands):
            if (part := demand.accepted[0]) == demand.axes.line.part:  # less those that other axes stand in for
                groups.append(demand.axes._replace(pieces=demand.pieces - (got.total() - got[part])))
        return groups, findings

    def _demands_of_unstated_layout(self) -> Iterator[_Demand]:
        """With no layout stated, a plate shows which axes go on which, and a support axis shows a gantry."""
        assembly = self._assembly
        driven = [line for line in assembly.axes if line.axis.variant.drive != "none"]
        supports = [axis for axis in assembly.in_slot("axis") if axis.variant.drive == "none"]
        plates = [plate for plate in assembly.in_slot("plate") if plate.style != "cylinder"]
        by_size: dict[tuple[str, int], list[Quoted]] = defaultdict(list)
        for line in driven:
            by_size[_size(line.axis.variant)].append(line)
        for size, hosts in by_size.items():
            beside = tuple(axis for axis in supports if _size(axis.variant) == size)
            fitting = [plate for plate in assembly.fitting(hosts[0].axis.variant, "plate") if plate in plates]
            # Of the axes that one size carries, the largest is the one that bridges a gantry.
            fitting.sort(key=lambda plate: (plate.holds_upright, -plate.carried_size))
            for carried in dict.fromkeys((plate.carried_series, plate.carried_size) for plate in fitting):
                accepted = tuple(plate for plate in fitting if (plate.carried_series, plate.carried_size) == carried)
                below, above = _quantity(hosts), _quantity(by_size.get(carried, []))
                group = _AxisGroup(hosts[0], below // 2 if carried == size else min(below, above))
                is_gantry = bool(beside) and not accepted[0].holds_upright
                yield _Demand(group, accepted, group.pieces * (2 if is_gantry else 1))
                if is_gantry:
                    yield _Demand(group, beside, group.pieces)
                    beside = ()
            for line in hosts:
                if same_stroke := tuple(axis for axis in beside if axis.stroke_mm == line.axis.stroke_mm):
                    yield _Demand(_AxisGroup(line, line.quantity), same_stroke, line.quantity)

    def _is_asked(self, group: _AxisGroup, slot: str) -> bool:
        return group.configuration is not None and slot in self._asked[id(group.configuration)]

    def _is_asked_elsewhere(self, group: _AxisGroup, slot: str) -> bool:
        """Whether the application asks for such a part, but only on other axes."""
        return not self._is_asked(group, slot) and any(slot in asked for asked in self._asked.values())

    def _count_drives(self, groups: list[_AxisGroup]) -> Iterator[Finding]:
        """Count kits, gearboxes and motors in turn, since each must fit the one before it."""
        for slot in ("kit", "gearbox", "motor"):
            takers = [group for group in groups if self._takes(group, slot)]
            groups = [group for group in groups if not self._takes(group, slot)]
            demands = [_Demand(group, self._drive_parts(group, slot), group.pieces) for group in takers]
            allocated = self._allocated(demands)
            spare = Counter(self._stock)
            for _, got in allocated:
                spare.subtract(got)
            yield from self._kit_findings(allocated, spare) if slot == "kit" else self._drive_findings(demands, slot)
            for demand, got in allocated:
                # With parts to spare, it stays open which of them are used.
                is_open = any(spare[part] > 0 for part in demand.accepted)
                given = Counter[Orderable]() if is_open else got
                group = demand.axes
                groups += [group._replace(pieces=n, drive=(*group.drive, (slot, part))) for part, n in given.items()]
                if rest := group.pieces - given.total():
                    groups.append(group._replace(pieces=rest))

    def _takes(self, group: _AxisGroup, slot: str) -> bool:
        family = group.line.axis.variant.family
        if slot == "kit":
            return family.has_kits
        return (slot == "motor" or slot in family.slots) and not self._is_asked_elsewhere(group, slot)

    def _drive_parts(self, group: _AxisGroup, slot: str) -> Accepted:
        def agrees(drive: Parts) -> bool:
            return all(getattr(drive, earlier) == part for earlier, part in group.drive)

        drives = filter(agrees, self._assembly.drives(group.line.axis.variant))
        return tuple(dict.fromkeys(part for drive in drives if (part := getattr(drive, slot))))

    def _kit_findings(
        self, allocated: list[tuple[_Demand, Counter[Orderable]]], spare: Counter[Orderable]
    ) -> Iterator[Finding]:
        assembly = self._assembly
        missing: Counter[Quoted] = Counter()
        for demand, got in allocated:
            missing[demand.axes.line] += demand.pieces - got.total()
        for line, count in (+missing).items():
            variant = line.axis.variant
            offered = parts_to_try(assembly.catalogue, "kits", variant)
            kits = [kit.code for kit in offered if assembly.fits(variant, kit)] or [Message("fit.no_listed_kit")]
            if any(self._stock[kit] for kit in assembly.fitting(variant, "kit")):
                yield line.finding(self._severity, "motor_kit", Message("fit.kits_short", count=count, kits=kits))
            else:
                yield line.warning("motor_kit", Message("fit.without_kit", kits=kits))
        fitting = {kit for variant in assembly.variants for kit in assembly.fitting(variant, "kit")}
        for line in assembly.lines:
            if line.part in fitting and spare[line.part] > 0:
                yield line.warning("spare_kit", Message("fit.spare_kit"))

    def _drive_findings(self, demands: list[_Demand], slot: str) -> Iterator[Finding]:
        """Report too few gearboxes or motors. A quote that has none at all is taken to leave them to the buyer."""
        yield from self._too_few(demands, self._severity)
        assembly = self._assembly
        if slot not in self._slots_in_quote or (slot == "gearbox" and assembly.has_reduction):
            return
        placed = {getattr(drive, slot) for variant in assembly.variants for drive in assembly.drives(variant)}
        # These have a finding of their own, such as that there is no kit to check them against.
        unplaced = tuple(part for part in assembly.in_slot(slot) if part not in placed)
        unserved = [demand for demand in demands if not demand.accepted]
        if unplaced:
            yield from self._too_few([demand._replace(accepted=unplaced) for demand in unserved], "warning")
            return
        for group in (demand.axes for demand in unserved):
            said = "shortage.no_motor" if slot == "motor" else "shortage.no_gearbox"
            yield group.line.warning("quantity", Message(said, pieces=group.pieces))

    def _count_accessories(self, groups: list[_AxisGroup]) -> Iterator[Finding]:
        for slot in ("holder", "magnet", "nut", "ring", *([] if self._system else ["plate"])):
            demands = []
            for group in groups:
                fitting = self._assembly.fitting(group.line.axis.variant, slot)
                axis = group.configuration
                if axis and self._is_asked(group, slot):
                    if chosen := getattr(axis.chosen, slot):
                        accepted = tuple(part for part in fitting if _is_alike(chosen, part))
                        pieces = pieces_needed(axis.chosen, axis.duty)[slot]
                        demands.append(_Demand(group, accepted, group.pieces * pieces))
                elif slot in _ONE_FOR_EACH_AXIS and not self._is_asked_elsewhere(group, slot):
                    demands.append(_Demand(group, tuple(fitting), group.pieces))
            yield from self._too_few(demands, self._severity if slot == "plate" else "warning")

    def _count_mountings(self) -> Iterator[Finding]:
        assembly, span_mm = self._assembly, self._span_mm
        has_twins = any(axis.duty.is_twin for axis in self._configurations)
        rails = 2 if has_twins or any(variant.drive == "none" for variant in assembly.variants) else 1
        plates = Counter({part: self._stock[part] for part in assembly.in_slot("plate") if not part.holds_upright})
        has_several_axes, demands = _quantity(assembly.axes) > 1, []
        # An axis on a plate needs none. Of two that could be that axis, it is the one listed later.
        for line in reversed(assembly.axes):
            variant, standing = line.axis.variant, line.quantity
            if "mounting" not in variant.family.slots:
                continue
            if variant.drive != "none" and has_several_axes:
                for plate in (plate for plate in plates if carries(plate, variant)):
                    riding = min(standing, math.ceil(plates[plate] / rails))
                    standing -= riding
                    plates[plate] = max(0, plates[plate] - riding * rails)
            needed = standing * mountings_needed(line.axis, span_mm)
            demands.append(_Demand(_AxisGroup(line, standing), tuple(assembly.fitting(variant, "mounting")), needed))
        for demand, got in self._allocated(demands):
            if got.total() < demand.pieces:
                span = span_mm or DEFAULT_SPAN_MM
                message = Message("fit.mountings", count=demand.pieces, span=span, present=got.total())
                yield demand.axes.line.warning("mountings", message)


def _pack(part: Orderable) -> int:
    return part.pack if isinstance(part, Accessory) else 1


def _quantity(lines: list[Quoted]) -> int:
    return sum(line.quantity for line in lines)


def _size(variant: Variant) -> tuple[str, int]:
    return variant.series, variant.size


def _is_alike(part: Any, other: Any) -> bool:
    """Whether `other` can take the place of `part` on another machine of the same item."""
    if slot_of(part) != slot_of(other):
        return False
    if isinstance(part, Axis):
        is_same_kind = (part.variant.drive == "none") == (other.variant.drive == "none")
        return is_same_kind and _size(part.variant) == _size(other.variant)
    names = ("series", "sizes", "carried_series", "carried_size") if isinstance(part, Plate) else ("thread", "slot")
    return all(getattr(part, name) == getattr(other, name) for name in names)
