"""The catalogue parts of one item of a quote, and the combinations in which they fit together, whatever the load."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import product
from typing import Any

from selector.application.job import Job
from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.records import Gearbox, Plate
from selector.catalog.model.variants import Variant
from selector.loads.parts import Parts, slot_of
from selector.quoting.findings import QuotedPart
from selector.rulebook.checks import Check
from selector.rulebook.evaluation import Setup, part_checks
from selector.runtime.lazy import cached_property


def is_driven(variant: Variant) -> bool:
    """Tell whether an axis has a drive, which the support axis of a gantry has not."""
    return variant.drive != "none"


def can_carry(plate: Plate, variant: Variant) -> bool:
    """Tell whether an adapter plate is made to carry an axis of this series and size."""
    return (plate.carried_series, plate.carried_size) == (variant.series, variant.size)


def total_quantity(quoted_parts: Iterable[QuotedPart]) -> int:
    return sum(quoted.quantity for quoted in quoted_parts)


def bare_axis(variant: Variant) -> Parts:
    """Return this variant in its shortest stroke and with no other part, for checks in which any stroke will do."""
    return Parts(Axis(variant, variant.stroke_for(0)))


class FitChecker:
    """The rules that need no application, with their failures cached, since a long quote repeats its parts."""

    def __init__(self, setup: Setup, *, has_reduction: bool = False) -> None:
        """Start with an empty cache. `has_reduction` says that the user's own stage lies between motor and kit."""
        self.setup = setup
        self.has_reduction = has_reduction
        self._failures: dict[tuple[Parts, str], list[Check]] = {}

    def checks(self, parts: Parts) -> list[Check]:
        """Return the checks of these parts by all rules that need no application, whether they pass or not."""
        return part_checks(self.setup, parts, has_reduction=self.has_reduction)

    def failures(self, parts: Parts, slot: str) -> list[Check]:
        """Return the failed checks that involve the part in this slot, including those of a company's rules."""
        key = (parts, slot)
        if key not in self._failures:
            checks = self.checks(parts)
            self._failures[key] = [check for check in checks if check.status == "fail" and slot in check.rule.slots]
        return self._failures[key]

    def misfits(self, parts: Parts, slot: str) -> list[Check]:
        """Return the failed checks which say that the part in this slot does not fit the others."""
        return [check for check in self.failures(parts, slot) if check.rule.kind == "fit"]

    def fits(self, variant: Variant, part: Orderable) -> bool:
        """Tell whether a part fits an axis of this variant."""
        slot = slot_of(part)
        return not self.misfits(bare_axis(variant).with_part(slot, part), slot)


class Assembly:
    """The catalogue parts that one item of a quote orders."""

    def __init__(self, quoted_parts: list[QuotedPart], checker: FitChecker) -> None:
        self.quoted_parts = quoted_parts
        self.checker = checker
        self.catalogue = checker.setup.catalogue
        self.axes = [quoted for quoted in quoted_parts if quoted.slot == "axis"]
        self.driven_axes = [quoted for quoted in self.axes if is_driven(quoted.axis.variant)]
        self.quantities: Counter[Orderable] = Counter()
        for quoted in quoted_parts:
            self.quantities[quoted.part] += quoted.quantity
        self._parts_by_slot: dict[str, list[Orderable]] = defaultdict(list)
        for part in self.quantities:
            self._parts_by_slot[slot_of(part)].append(part)
        self._drive_trains: dict[Variant, list[Parts]] = {}

    @cached_property
    def variants(self) -> list[Variant]:
        """Return the distinct variants of the item's axes, in the order of the quote."""
        return list(dict.fromkeys(quoted.axis.variant for quoted in self.axes))

    @property
    def support_axes(self) -> list[Axis]:
        """Return the item's distinct axes that have no drive."""
        return [axis for axis in self.parts_in("axis") if not is_driven(axis.variant)]

    def with_only(self, quoted: QuotedPart) -> "Assembly":
        """Return an assembly of this one line, without the item's other parts."""
        return Assembly([quoted], self.checker)

    def for_job(self, job: Job) -> "Assembly":
        """Return the assembly with the fit rules for a job: behind the user's own reduction, a motor needs no fit."""
        if any(duty.application.reduction for duty in job.sized_duties):
            return Assembly(self.quoted_parts, FitChecker(self.checker.setup, has_reduction=True))
        return self

    def parts_in(self, slot: str) -> list[Any]:
        """Return the item's distinct parts for a slot, in the order of the quote. The slot decides their type."""
        return list(self._parts_by_slot[slot])

    def parts_that_fit(self, variant: Variant, slot: str) -> list[Any]:
        """Return the item's distinct parts for a slot that fit an axis of this variant."""
        return [part for part in self._parts_by_slot[slot] if self.checker.fits(variant, part)]

    def drive_trains(self, variant: Variant) -> list[Parts]:
        """Return each quoted kit that fits this variant, combined with each quoted gearbox and motor that fit it.

        A train ends at the last part that fits. The list is empty if the axis needs a kit and none fits.
        """
        if variant not in self._drive_trains:
            kits = self.parts_that_fit(variant, "kit") if variant.family.has_kits else [None]
            axes_with_kits = (bare_axis(variant)._replace(kit=kit) for kit in kits)
            self._drive_trains[variant] = [train for parts in axes_with_kits for train in self._extend_drive(parts)]
        return self._drive_trains[variant]

    def all_drive_trains(self) -> list[Parts]:
        """Return the drive trains of all the item's axes."""
        return [train for variant in self.variants for train in self.drive_trains(variant)]

    def _extend_drive(self, axis_with_kit: Parts) -> list[Parts]:
        """Return an axis and its kit with each quoted gearbox and motor that fit or, failing that, without them."""
        geared = [axis_with_kit._replace(gearbox=gearbox) for gearbox in self._gearbox_options(axis_with_kit)]
        trains = (parts._replace(motor=motor) for parts, motor in product(geared, self.parts_in("motor")))
        with_fitting_motor = [train for train in trains if not self.checker.misfits(train, "motor")]
        return with_fitting_motor or geared or [axis_with_kit]

    def _gearbox_options(self, axis_with_kit: Parts) -> list[Gearbox | None]:
        """Return the quoted gearboxes that fit an axis and its kit, or [None] if a motor needs none to drive it."""
        if axis_with_kit.kit:
            takes_gearbox = axis_with_kit.kit.mount == "gearbox"
        else:
            takes_gearbox = "gearbox" in axis_with_kit.axis.variant.family.slots
        if not takes_gearbox:
            return [None]
        fitting = [
            gearbox
            for gearbox in self.parts_in("gearbox")
            if not self.checker.misfits(axis_with_kit._replace(gearbox=gearbox), "gearbox")
        ]
        if not fitting and self.checker.has_reduction:
            return [None]
        return fitting
