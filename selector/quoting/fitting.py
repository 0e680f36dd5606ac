"""Whether the parts of one item go together, whatever they are to carry."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from selector.application.job import Job
from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.records import Plate
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.loads.parts import Parts, slot_of
from selector.quoting.findings import Finding, Quoted
from selector.rulebook.checks import Check
from selector.rulebook.evaluation import Setup, part_checks
from selector.runtime.lazy import cached_property


class Fits:
    """Remembers which part fits which variant, since a long quote asks the same again and again."""

    def __init__(self, setup: Setup, *, has_reduction: bool = False) -> None:
        self.setup, self.has_reduction = setup, has_reduction
        self._known: dict[object, list[Check]] = {}

    def checks(self, parts: Parts) -> list[Check]:
        return part_checks(self.setup, parts, has_reduction=self.has_reduction)

    def objections(self, parts: Parts, *, about: str) -> list[Check]:
        key = (parts, about)
        if key not in self._known:
            checks = self.checks(parts)
            self._known[key] = [check for check in checks if check.status == "fail" and about in check.rule.slots]
        return self._known[key]

    def misfits(self, parts: Parts, *, about: str) -> list[Check]:
        return [check for check in self.objections(parts, about=about) if check.rule.kind == "fit"]

    def fits(self, variant: Variant, part: Orderable) -> bool:
        slot = slot_of(part)
        return not self.misfits(_any_stroke(variant).with_part(slot, part), about=slot)


def _any_stroke(variant: Variant) -> Parts:
    return Parts(Axis(variant, variant.stroke_for(0)))


def _is_fit_unknown(check: Check, slot: str) -> bool:
    return check.status == "unverified" and check.rule.kind == "fit" and check.rule.slots[-1] == slot


def carries(plate: Plate, variant: Variant) -> bool:
    return (plate.carried_series, plate.carried_size) == (variant.series, variant.size)


class Assembly:
    """The lines of one item that name our parts."""

    def __init__(self, lines: list[Quoted], fits: Fits) -> None:
        self.lines, self._fits = lines, fits
        self.catalogue, self.has_reduction, self.fits = fits.setup.catalogue, fits.has_reduction, fits.fits
        self._drives: dict[Variant, list[Parts]] = {}
        self.axes = [each for each in lines if each.slot == "axis"]
        self.quantities: Counter[Orderable] = Counter()
        self._by_slot: dict[str, dict[Orderable, None]] = defaultdict(dict)
        for each in lines:
            self.quantities[each.part] += each.quantity
            self._by_slot[each.slot][each.part] = None

    @cached_property
    def variants(self) -> list[Variant]:
        return list(dict.fromkeys(each.axis.variant for each in self.axes))

    def only(self, line: Quoted) -> "Assembly":
        return Assembly([line], self._fits)

    def under(self, job: Job) -> "Assembly":
        """With the user's own stage before it, a motor need not fit the kit."""
        has_reduction = any(duty.application.reduction for duty in job.sized_duties)
        return Assembly(self.lines, Fits(self._fits.setup, has_reduction=True)) if has_reduction else self

    def in_slot(self, slot: str) -> list[Any]:
        return list(self._by_slot[slot])

    def fitting(self, variant: Variant, slot: str) -> list[Any]:
        return [part for part in self._by_slot[slot] if self._fits.fits(variant, part)]

    def drives(self, variant: Variant) -> list[Parts]:
        """Each kit that fits, with each gearbox and motor that fit it."""
        if variant not in self._drives:
            self._drives[variant] = self._find_drives(variant)
        return self._drives[variant]

    def _find_drives(self, variant: Variant) -> list[Parts]:
        found = []
        for kit in self.fitting(variant, "kit") if variant.family.has_kits else [None]:
            base = _any_stroke(variant)._replace(kit=kit)
            gearboxes = [None]
            takes_gearbox = (kit.mount == "gearbox") if kit else ("gearbox" in variant.family.slots)
            if takes_gearbox:
                gearboxes = [
                    each
                    for each in self.in_slot("gearbox")
                    if not self._fits.misfits(base._replace(gearbox=each), about="gearbox")
                ] or ([None] if self._fits.has_reduction else [])
            options = (
                base._replace(gearbox=each, motor=motor) for each, motor in product(gearboxes, self.in_slot("motor"))
            )
            motored = [parts for parts in options if not self._fits.misfits(parts, about="motor")]
            found += motored or [base._replace(gearbox=gearbox) for gearbox in gearboxes] or [base]
        return found

    def findings(self, *, is_whole_quote: bool) -> Iterator[Finding]:
        for each in self.axes:
            yield from (each.error(c.rule.id, c.message) for c in self._fits.objections(Parts(each.axis), about="axis"))
            if each.axis.shock_absorber and each.axis.variant.shock_option == "disputed":
                family = each.axis.variant.family
                said = Message("fit.disputed_option", option=family.code.shock_absorber, maker=family.maker)
                yield each.warning("shock_absorber", said)
        if not self.axes and is_whole_quote:
            yield from (each.warning("no_axis", Message("fit.no_axis")) for each in self.lines)
            return
        for each in self.lines:
            if each.slot in ("motor", "gearbox"):
                yield from self._drive_findings(each)
            elif each.slot != "axis":
                yield from self._accessory_findings(each)

    def _accessory_findings(self, each: Quoted) -> Iterator[Finding]:
        part, slot = each.part, each.slot
        hosts = [variant for variant in self.variants if self._fits.fits(variant, part)]
        plate = part if isinstance(part, Plate) and part.style != "cylinder" else None
        riders = [variant for variant in self.variants if plate and carries(plate, variant)]
        if not hosts and riders and len(self.variants) == 1 and plate and plate.holds_upright:
            yield each.warning("plate_alone", Message("fit.no_host"))
        elif not hosts:
            yield self._misfit(each, [_any_stroke(variant).with_part(slot, part) for variant in self.variants])
        elif plate:
            yield from self._plate_findings(each, plate, hosts, riders)
        for check in self._fits.objections(_any_stroke(hosts[0]).with_part(slot, part), about=slot) if hosts else ():
            yield each.error(check.rule.id, check.message)

    def _plate_findings(
        self, each: Quoted, plate: Plate, hosts: list[Variant], riders: list[Variant]
    ) -> Iterator[Finding]:
        family = self.catalogue.families.get(plate.carried_series)
        carried = {"family": family.title if family else plate.carried_series, "size": plate.carried_size}
        driven = sum(line.quantity for line in self.axes if line.axis.variant.drive != "none")
        if driven < 2:
            yield each.warning("plate_alone", Message("fit.no_rider", **carried))
        elif not riders or (riders == hosts and self._count(hosts) < 2):
            yield each.error("plate_carried_size", Message("fit.wrong_rider", **carried))

    def _count(self, variants: list[Variant]) -> int:
        return sum(line.quantity for line in self.axes if line.axis.variant in variants)

    def _drive_findings(self, each: Quoted) -> Iterator[Finding]:
        drives = [parts for variant in self.variants for parts in self.drives(variant)]
        used = [parts for parts in drives if getattr(parts, each.slot) is each.part]
        if used:
            yield from (each.error(c.rule.id, c.message) for c in self._fits.objections(used[0], about=each.slot))
            if unknown := [c for c in self._fits.checks(used[0]) if _is_fit_unknown(c, each.slot)]:
                yield each.warning(
                    unknown[0].rule.id, Message("point.unverified", rule=unknown[0].rule.id, check=unknown[0].message)
                )
        elif not drives:
            yield each.warning("no_kit", Message("fit.no_kit"))
        else:
            yield self._misfit(each, [parts.with_part(each.slot, each.part) for parts in drives])

    def _misfit(self, each: Quoted, attempts: list[Parts]) -> Finding:
        nearest = min((self._fits.misfits(parts, about=each.slot) for parts in attempts), key=len, default=[])
        if nearest:
            return each.error(nearest[0].rule.id, Message("fit.misfit", about=nearest[0].message))
        if not attempts:
            return each.error("no_axis", Message("fit.item_without_axis"))
        family = attempts[0].axis.variant.family
        if "gearbox" in family.slots:
            return each.error("gearbox_missing", Message("fit.needs_gearbox", family=family.title))
        return each.error("gearbox_flange", Message("fit.no_gearbox", family=family.title))
