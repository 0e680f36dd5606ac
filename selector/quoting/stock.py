"""Treats the quantities of one item as a stock, shares it out among the item's axes, and reports what runs out."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.records import Accessory, Plate
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.quoting.allocation import AcceptedParts, allocate
from selector.quoting.assembly import Assembly, is_driven
from selector.quoting.findings import Finding, QuotedPart, Severity
from selector.results.configurations import Configuration
from selector.search.part_counts import PartCounts

_MAX_AXES_NAMED = 5


class AxisGroup(NamedTuple):
    """A number of identical axes that need the same parts."""

    quoted: QuotedPart
    axis_count: int
    configuration: Configuration | None = None
    """The configuration in which their loads were checked, or None if they were not."""
    drive_parts: tuple[tuple[str, Orderable], ...] = ()
    """The drive parts that they have been given so far, each after the name of its slot."""


class PartDemand(NamedTuple):
    """A number of pieces that a group of axes needs, of any of the accepted parts."""

    group: AxisGroup
    accepted: AcceptedParts
    pieces: int


class Allocation(NamedTuple):
    """A demand, and the pieces of each part that it has received from the stock."""

    demand: PartDemand
    received: Counter[Orderable]

    @property
    def missing(self) -> int:
        """Return the number of pieces that the demand still lacks."""
        return self.demand.pieces - self.received.total()


class Shortfall(NamedTuple):
    """A part that runs out, all the demands that compete for it, and the pieces that they lack together."""

    part: Orderable
    demands: list[PartDemand]
    missing: int

    @property
    def needed(self) -> int:
        """Return the number of pieces that the competing demands need together."""
        return sum(demand.pieces for demand in self.demands)

    @property
    def present(self) -> int:
        """Return the number of pieces that the competing demands have received together."""
        return self.needed - self.missing


class ItemStock:
    """The pieces of each part that one item orders, with packs counted as their contents."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        self.pieces = {part: packs * _pieces_per_pack(part) for part, packs in assembly.quantities.items()}
        self.first_lines = {quoted.part: quoted for quoted in reversed(assembly.quoted_parts)}
        # In a bare list of codes, one code may stand for all the pieces of its kind.
        has_repeated_codes = len(self.first_lines) < len(assembly.quoted_parts)
        has_quantities = any(quoted.line.quantity is not None for quoted in assembly.quoted_parts)
        self.severity: Severity = "error" if has_repeated_codes or has_quantities else "warning"
        """The severity of a shortage of parts that the machines cannot run without."""

    def allocate(self, demands: list[PartDemand]) -> list[Allocation]:
        """Share out the whole stock among these demands, and return their shares. The stock is left unchanged."""
        shares = allocate(self.pieces, [(demand.accepted, demand.pieces) for demand in demands])
        return [Allocation(demand, share) for demand, share in zip(demands, shares, strict=True)]

    def spare_pieces(self, allocations: list[Allocation]) -> Counter[Orderable]:
        """Return the pieces of each part that these allocations leave over."""
        spare = Counter(self.pieces)
        for allocation in allocations:
            spare.subtract(allocation.received)
        return spare

    def shortfalls(self, demands: list[PartDemand]) -> Iterator[Shortfall]:
        """Yield each part that runs out under these demands. A demand that accepts no part at all is passed over."""
        allocations = self.allocate(demands)
        unmet = dict.fromkeys(allocation.demand.accepted for allocation in allocations if allocation.missing > 0)
        for accepted in filter(None, unmet):
            parts = set(accepted)
            competing = [allocation for allocation in allocations if not parts.isdisjoint(allocation.demand.accepted)]
            missing = sum(allocation.missing for allocation in competing)
            yield Shortfall(accepted[0], [allocation.demand for allocation in competing], missing)

    def report_shortfalls(self, demands: list[PartDemand], severity: Severity) -> Iterator[Finding]:
        """Yield a finding for each part that runs out under these demands, which names the axes that need it."""
        for shortfall in self.shortfalls(demands):
            message = Message(
                "shortage.of_pieces" if _pieces_per_pack(shortfall.part) > 1 else "shortage.of_part",
                missing=shortfall.missing,
                present=shortfall.present,
                needed=shortfall.needed,
                axes=_name_axes(shortfall.demands),
            )
            # A part whose quantity is 0 is as good as not quoted.
            is_quoted = shortfall.present > 0
            yield self.first_lines[shortfall.part].finding(severity if is_quoted else "warning", "quantity", message)


def machine_count(parts_per_machine: PartCounts, assembly: Assembly) -> int:
    """Return how many machines an item is for, going by the driven axis that suffices for most of them."""
    counts = [
        math.ceil(assembly.quantities[part] / quantity)
        for part, quantity in parts_per_machine
        if isinstance(part, Axis) and is_driven(part.variant)
    ]
    return max(1, *counts)


def series_and_size(variant: Variant) -> tuple[str, int]:
    return variant.series, variant.size


def is_interchangeable(part: Orderable, other: Orderable) -> bool:
    """Tell whether `other` can replace `part`, which is an axis, plate or accessory, on another machine of the item."""
    if isinstance(part, Axis) and isinstance(other, Axis):
        has_same_size = series_and_size(part.variant) == series_and_size(other.variant)
        return has_same_size and is_driven(part.variant) == is_driven(other.variant)
    if isinstance(part, Plate) and isinstance(other, Plate):
        has_same_hosts = (part.series, part.sizes) == (other.series, other.sizes)
        return has_same_hosts and (part.carried_series, part.carried_size) == (other.carried_series, other.carried_size)
    if isinstance(part, Accessory) and isinstance(other, Accessory):
        return (part.kind, part.thread, part.slot) == (other.kind, other.thread, other.slot)
    return False


def _pieces_per_pack(part: Orderable) -> int:
    return part.pack if isinstance(part, Accessory) else 1


def _name_axes(demands: list[PartDemand]) -> list[str]:
    """Return the axes that make these demands as texts such as "3 x CODE", with "…" in place of too many."""
    counts_by_code: Counter[str] = Counter()
    for demand in demands:
        counts_by_code[demand.group.quoted.part.code] += demand.group.axis_count
    names = [f"{count} x {code}" for code, count in counts_by_code.items()]
    if len(names) > _MAX_AXES_NAMED:
        names[_MAX_AXES_NAMED:] = ["…"]
    return names
