"""Whether the parts of one item go together, whatever they are to carry."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from selector.application.duty import DEFAULT_SPAN_MM
from selector.application.reading import Job, duties_of
from selector.catalog.axes import Axis, Orderable
from selector.catalog.records import Plate
from selector.catalog.variants import Variant
from selector.lazy import cached_property
from selector.loads.parts import Parts, slot_of
from selector.quoting.findings import Finding, Quoted
from selector.rulebook.checks import Check
from selector.rulebook.evaluation import Setup, part_checks
from selector.search.domains import candidates
from selector.search.needs import mountings_needed
from selector.wording import Message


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
        return not self.misfits(_any_stroke(variant).filled(slot, part), about=slot)


def _any_stroke(variant: Variant) -> Parts:
    return Parts(Axis(variant, variant.stroke_for(0)))


def _is_fit_unknown(check: Check, slot: str) -> bool:
    return check.status == "unverified" and check.rule.kind == "fit" and check.rule.slots[-1] == slot


def _carries(plate: Plate, variant: Variant) -> bool:
    return (plate.carried_series, plate.carried_size) == (variant.series, variant.size)


class Assembly:
    """The lines of one item that name our parts."""

    def __init__(self, lines: list[Quoted], fits: Fits) -> None:
        self.lines, self._fits = lines, fits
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
        has_reduction = any(duty.application.reduction for duty in duties_of(job))
        return Assembly(self.lines, Fits(self._fits.setup, has_reduction=True)) if has_reduction else self

    def in_slot(self, slot: str) -> list[Any]:
        return list(self._by_slot[slot])

    def fitting(self, variant: Variant, slot: str) -> list[Any]:
        return [part for part in self._by_slot[slot] if self._fits.fits(variant, part)]

    def drives(self, variant: Variant) -> list[Parts]:
        """Each kit that fits, with each gearbox and motor that fit it."""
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

    def findings(self, span_mm: float | None, *, is_whole_quote: bool, has_twins: bool) -> Iterator[Finding]:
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
        yield from self._missing_kits()
        yield from self._missing_mountings(span_mm, has_twins=has_twins)

    def _accessory_findings(self, each: Quoted) -> Iterator[Finding]:
        part, slot = each.part, each.slot
        hosts = [variant for variant in self.variants if self._fits.fits(variant, part)]
        plate = part if isinstance(part, Plate) and part.style != "cylinder" else None
        riders = [variant for variant in self.variants if plate and _carries(plate, variant)]
        if not hosts and riders and len(self.variants) == 1 and plate and plate.holds_upright:
            yield each.warning("plate_alone", Message("fit.no_host"))
        elif not hosts:
            yield self._misfit(each, [_any_stroke(variant).filled(slot, part) for variant in self.variants])
        elif plate:
            yield from self._plate_findings(each, plate, hosts, riders)
        for check in self._fits.objections(_any_stroke(hosts[0]).filled(slot, part), about=slot) if hosts else ():
            yield each.error(check.rule.id, check.message)

    def _plate_findings(
        self, each: Quoted, plate: Plate, hosts: list[Variant], riders: list[Variant]
    ) -> Iterator[Finding]:
        family = self._fits.setup.catalogue.families.get(plate.carried_series)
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
            yield self._misfit(each, [parts.filled(each.slot, each.part) for parts in drives])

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

    def _missing_kits(self) -> Iterator[Finding]:
        left = Counter(self.quantities)
        for each in self.axes:
            variant = each.axis.variant
            needs_kit = variant.drive != "none" and variant.family.has_kits
            if needs_kit and (short := _take(left, self.fitting(variant, "kit"), each.quantity)):
                offered = candidates(self._fits.setup.catalogue, "kits", variant)
                kits = [kit.code for kit in offered if self._fits.fits(variant, kit)] or [Message("fit.no_listed_kit")]
                said = "fit.without_kit" if short == each.quantity else "fit.kits_short"
                yield each.warning("motor_kit", Message(said, count=short, kits=kits))

        for each in self.lines:
            if each.slot == "kit" and left[each.part] > 0 and any(self._fits.fits(v, each.part) for v in self.variants):
                yield each.warning("spare_kit", Message("fit.spare_kit"))

    def _missing_mountings(self, span_mm: float | None, *, has_twins: bool) -> Iterator[Finding]:
        left = Counter(self.quantities)
        # An axis on a plate needs none. Of two that could be that axis, it is the one listed later.
        plates = [plate for plate in self.in_slot("plate") if not plate.holds_upright]
        for each in reversed(self.axes):
            variant, standing = each.axis.variant, each.quantity
            if "mounting" not in variant.family.slots:
                continue
            if variant.drive != "none" and self._count(self.variants) > 1:
                for plate in (plate for plate in plates if _carries(plate, variant)):
                    rails = 2 if has_twins or any(other.drive == "none" for other in self.variants) else 1
                    riding = min(standing, math.ceil(left[plate] / rails))
                    standing, left[plate] = standing - riding, max(0, left[plate] - riding * rails)
            needed = standing * mountings_needed(each.axis, span_mm)
            if short := _take(left, self.fitting(variant, "mounting"), needed):
                said = Message("fit.mountings", count=needed, span=span_mm or DEFAULT_SPAN_MM, present=needed - short)
                yield each.warning("mountings", said)


def _take(left: Counter[Orderable], parts: list[Orderable], needed: int) -> int:
    """Takes what it can from the stock. Gives the number still missing."""
    for part in parts:
        taken = min(left[part], needed)
        left[part] -= taken
        needed -= taken
    return needed
