"""Reports the parts of an item that fit none of its axes, or that a company's rules forbid."""

from collections.abc import Iterator

from selector.catalog.model.records import Plate
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.loads.parts import Parts
from selector.quoting.assembly import Assembly, bare_axis, can_carry, total_quantity
from selector.quoting.findings import Finding, QuotedPart
from selector.rulebook.checks import Check


def check_fit(assembly: Assembly, *, quote_has_axes: bool) -> Iterator[Finding]:
    """Yield the findings about an item's parts that hold whatever the load.

    If the whole quote has no axis, there is nothing to check the parts against, and each gets only a warning.
    """
    for quoted in assembly.axes:
        yield from _check_axis(assembly, quoted)
    if not assembly.axes and not quote_has_axes:
        yield from (quoted.warning("no_axis", Message("fit.no_axis")) for quoted in assembly.quoted_parts)
        return
    for quoted in assembly.quoted_parts:
        if quoted.slot in ("motor", "gearbox"):
            yield from _check_motor_or_gearbox(assembly, quoted)
        elif quoted.slot != "axis":
            yield from _check_attached_part(assembly, quoted)


def _errors_for_failed_rules(assembly: Assembly, quoted: QuotedPart, parts: Parts) -> Iterator[Finding]:
    """Yield an error for each rule that the quoted part fails in this combination of parts."""
    for check in assembly.checker.failures(parts, quoted.slot):
        yield quoted.error(check.rule.id, check.message)


def _check_axis(assembly: Assembly, quoted: QuotedPart) -> Iterator[Finding]:
    """Yield the rules that an axis fails by itself, and a warning if its shock absorber option is disputed."""
    axis = quoted.axis
    yield from _errors_for_failed_rules(assembly, quoted, Parts(axis))
    if axis.shock_absorber and axis.variant.shock_option == "disputed":
        family = axis.variant.family
        message = Message("fit.disputed_option", option=family.code.shock_absorber, maker=family.maker)
        yield quoted.warning("shock_absorber", message)


def _check_attached_part(assembly: Assembly, quoted: QuotedPart) -> Iterator[Finding]:
    """Yield the findings about a part that is fixed directly to an axis: a kit, mounting, plate or accessory."""
    part = quoted.part
    hosts = [variant for variant in assembly.variants if assembly.checker.fits(variant, part)]
    if not hosts:
        if _carries_the_only_axis_upright(assembly, quoted):
            yield quoted.warning("plate_alone", Message("fit.no_host"))
        else:
            attempts = [bare_axis(variant).with_part(quoted.slot, part) for variant in assembly.variants]
            yield _explain_misfit(assembly, quoted, attempts)
        return
    if isinstance(part, Plate) and part.style != "cylinder":
        yield from _check_carried_axis(assembly, quoted, part, hosts)
    yield from _errors_for_failed_rules(assembly, quoted, bare_axis(hosts[0]).with_part(quoted.slot, part))


def _carries_the_only_axis_upright(assembly: Assembly, quoted: QuotedPart) -> bool:
    """Tell whether the item has one variant of axis, and this part is a plate that holds it as the Z of a system."""
    plate = quoted.part
    if not isinstance(plate, Plate) or plate.style == "cylinder" or not plate.holds_upright:
        return False
    return len(assembly.variants) == 1 and can_carry(plate, assembly.variants[0])


def _check_carried_axis(
    assembly: Assembly, quoted: QuotedPart, plate: Plate, hosts: list[Variant]
) -> Iterator[Finding]:
    """Yield a finding if the item has no axis for a plate to carry. `hosts` are the variants that the plate fits on."""
    family = assembly.catalogue.families.get(plate.carried_series)
    title = family.title if family else plate.carried_series
    carried = [variant for variant in assembly.variants if can_carry(plate, variant)]
    host_count = total_quantity(host for host in assembly.axes if host.axis.variant in hosts)
    would_carry_its_own_host = carried == hosts and host_count < 2
    if total_quantity(assembly.driven_axes) < 2:
        yield quoted.warning("plate_alone", Message("fit.no_rider", family=title, size=plate.carried_size))
    elif not carried or would_carry_its_own_host:
        yield quoted.error("plate_carried_size", Message("fit.wrong_rider", family=title, size=plate.carried_size))


def _check_motor_or_gearbox(assembly: Assembly, quoted: QuotedPart) -> Iterator[Finding]:
    """Yield the findings about a motor or gearbox, which must fit into one of the item's drive trains."""
    trains = assembly.all_drive_trains()
    if not trains:
        yield quoted.warning("no_kit", Message("fit.no_kit"))
        return
    own_train = next((train for train in trains if getattr(train, quoted.slot) is quoted.part), None)
    if own_train is None:
        yield _explain_misfit(assembly, quoted, [train.with_part(quoted.slot, quoted.part) for train in trains])
        return
    yield from _errors_for_failed_rules(assembly, quoted, own_train)
    if unverified := [check for check in assembly.checker.checks(own_train) if _is_unverified_fit(check, quoted.slot)]:
        rule_id = unverified[0].rule.id
        yield quoted.warning(rule_id, Message("point.unverified", rule=rule_id, check=unverified[0].message))


def _is_unverified_fit(check: Check, slot: str) -> bool:
    """Tell whether a check could not verify that the part in this slot fits the parts before it."""
    return check.status == "unverified" and check.rule.kind == "fit" and check.rule.slots[-1] == slot


def _explain_misfit(assembly: Assembly, quoted: QuotedPart, attempts: list[Parts]) -> Finding:
    """Return the error for a part that fits nowhere, with the reason from the attempt that breaks the fewest rules."""
    if not attempts:
        return quoted.error("no_axis", Message("fit.item_without_axis"))
    fewest_misfits = min((assembly.checker.misfits(parts, quoted.slot) for parts in attempts), key=len)
    if fewest_misfits:
        return quoted.error(fewest_misfits[0].rule.id, Message("fit.misfit", about=fewest_misfits[0].message))
    # No rule is broken, so this is a motor that lacks its gearbox, or a gearbox for an axis that takes none.
    family = attempts[0].axis.variant.family
    if "gearbox" in family.slots:
        return quoted.error("gearbox_missing", Message("fit.needs_gearbox", family=family.title))
    return quoted.error("gearbox_flange", Message("fit.no_gearbox", family=family.title))
