"""Counts the parts that make up the structure of an item's systems: axes, support axes and adapter plates."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from selector.catalog.model.axes import Orderable
from selector.catalog.model.records import Plate
from selector.i18n.messages import Message
from selector.quoting.assembly import Assembly, total_quantity
from selector.quoting.findings import Finding, QuotedPart
from selector.quoting.stock import (
    AxisGroup,
    ItemStock,
    PartDemand,
    Shortfall,
    is_interchangeable,
    machine_count,
    series_and_size,
)
from selector.results.configurations import Configuration, Solution
from selector.search.part_counts import pieces_needed


class StructureCount(NamedTuple):
    """The shortages in an item's structure, and the groups of axes whose other parts remain to be counted."""

    groups: list[AxisGroup]
    findings: list[Finding]


def count_system_structure(stock: ItemStock, system: Solution) -> StructureCount:
    """Count the axes, support axes and plates for as many of this system as the item is for.

    The groups include missing axes, which need their parts too.
    """
    machines = machine_count(system.part_counts, stock.assembly)
    used_parts = {part for part, _ in system.part_counts}
    unused_parts = [part for part in stock.first_lines if part not in used_parts]
    demands: list[PartDemand] = []
    for configuration in system.axes.values():
        axis_count = machines * (2 if configuration.duty.is_twin else 1)
        group = AxisGroup(stock.first_lines[configuration.chosen.axis], axis_count, configuration)
        demands += _structure_demands(group, configuration, unused_parts)

    x_axis = system.axes["x"]
    findings = []
    for shortfall in stock.shortfalls(demands):
        lacks_twin_axis = x_axis.duty.is_twin and shortfall.part == x_axis.chosen.axis
        severity = "error" if lacks_twin_axis else stock.severity
        message = _describe_shortfall(shortfall, machines)
        findings.append(stock.first_lines[shortfall.part].finding(severity, "quantity", message))

    groups = [AxisGroup(quoted, quoted.quantity) for quoted in stock.assembly.axes if quoted.part not in used_parts]
    for demand, received in stock.allocate(demands):
        axis = demand.group.quoted.part
        if demand.accepted[0] == axis:
            # Other axes that stand in for this one are in the groups already.
            substitutes = received.total() - received[axis]
            groups.append(demand.group._replace(axis_count=demand.pieces - substitutes))
    return StructureCount(groups, findings)


def _structure_demands(
    group: AxisGroup, configuration: Configuration, unused_parts: list[Orderable]
) -> Iterator[PartDemand]:
    """Yield a group's demands for its axis, support axis and plate. Interchangeable unused parts can meet them too."""
    pieces_per_axis = pieces_needed(configuration.chosen, configuration.duty)
    for slot in ("axis", "support", "plate"):
        if part := getattr(configuration.chosen, slot):
            substitutes = [other for other in unused_parts if is_interchangeable(part, other)]
            yield PartDemand(group, (part, *substitutes), group.axis_count * pieces_per_axis[slot])


def _describe_shortfall(shortfall: Shortfall, machines: int) -> Message:
    """Return the message that says how many pieces of a part this number of systems needs."""
    if machines == 1:
        return Message("quote.system_needs", count=shortfall.needed)
    return Message(
        "shortage.of_systems",
        missing=shortfall.missing,
        present=shortfall.present,
        needed=shortfall.needed,
        systems=machines,
    )


def count_inferred_structure(stock: ItemStock, configurations: list[Configuration]) -> StructureCount:
    """Count the support axes and plates of an item that was not checked as a system. Shortages are only warnings.

    `configurations` are those in which its axes were checked one by one, if they were.
    """
    configurations_by_axis = {configuration.chosen.axis: configuration for configuration in configurations}
    groups = [
        AxisGroup(quoted, quoted.quantity, configurations_by_axis.get(quoted.axis)) for quoted in stock.assembly.axes
    ]
    demands = list(_inferred_demands(stock.assembly))
    return StructureCount(groups, list(stock.report_shortfalls(demands, "warning")))


def _inferred_demands(assembly: Assembly) -> Iterator[PartDemand]:
    """Yield the demands for plates and support axes that the parts themselves imply where no layout is stated.

    A plate shows which axes go on which, and a support axis shows a gantry.
    """
    axes_by_size: dict[tuple[str, int], list[QuotedPart]] = defaultdict(list)
    for quoted in assembly.driven_axes:
        axes_by_size[series_and_size(quoted.axis.variant)].append(quoted)
    support_axes = assembly.support_axes
    for size, hosts in axes_by_size.items():
        supports = tuple(axis for axis in support_axes if series_and_size(axis.variant) == size)
        host_count = total_quantity(hosts)
        for carried_size, plates in _plates_by_carried_size(assembly, hosts[0]).items():
            if carried_size == size:
                joints = host_count // 2
            else:
                joints = min(host_count, total_quantity(axes_by_size.get(carried_size, [])))
            group = AxisGroup(hosts[0], joints)
            is_gantry = bool(supports) and not plates[0].holds_upright
            yield PartDemand(group, tuple(plates), joints * (2 if is_gantry else 1))
            if is_gantry:
                yield PartDemand(group, supports, joints)
                supports = ()
        for host in hosts:
            if same_stroke := tuple(axis for axis in supports if axis.stroke_mm == host.axis.stroke_mm):
                yield PartDemand(AxisGroup(host, host.quantity), same_stroke, host.quantity)


def _plates_by_carried_size(assembly: Assembly, host: QuotedPart) -> dict[tuple[str, int], list[Plate]]:
    """Group the item's plates that fit on an axis by the series and size of the axis that they carry.

    The largest level axis comes first, because that is the one that bridges a gantry.
    """
    plates = [plate for plate in assembly.parts_that_fit(host.axis.variant, "plate") if plate.style != "cylinder"]
    plates.sort(key=lambda plate: (plate.holds_upright, -plate.carried_size))
    grouped = defaultdict(list)
    for plate in plates:
        grouped[plate.carried_series, plate.carried_size].append(plate)
    return grouped
