"""What a result must say besides its figures."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from selector.catalog.codes import Axis
from selector.catalog.columns import columns
from selector.catalog.records import Reading, Variant
from selector.loads import limits
from selector.loads.drive_train import holding_torque_nm
from selector.loads.load_case import LoadCase, Situation
from selector.mechanics import life
from selector.rulebook.checks import Check, apply_rules
from selector.search.bill import Needs
from selector.text import figure, listed, says_made_up

DUTY_UNKNOWN = "duty unknown"


class OpenPoint(NamedTuple):
    rule: str
    kind: str
    """unverified, disputed, waived, or duty unknown."""
    text: str


def other_readings(check: Check) -> list[Reading]:
    """What other editions print for the figures behind this check, misprints and a user's own figures aside."""
    variant = check.case.variant
    return [
        reading
        for reading in check.case.situation.catalogue.readings_for(variant.code)
        if not reading.misprint and ("axis", reading.field) in check.rule.fields and reading.field not in variant.edited
    ]


def dispute_text(reading: Reading) -> str:
    column = columns(Variant)[reading.field]
    return f"the {reading.editions} edition gives {column.label} {reading.value} {column.unit}".strip()


def _fails_with(check: Check, reading: Reading) -> bool:
    case, situation = check.case, check.case.situation
    try:
        changes: dict[str, object] = {reading.field: float(reading.value)}
    except ValueError:
        return False
    axis = case.axis._replace(variant=replace(case.variant, **changes))  # type: ignore[arg-type]
    fresh = Situation(situation.catalogue, situation.duty, situation.place, situation.burden)
    least = (case.duty.application.min_margin or 0) / 100
    again = apply_rules([check.rule], LoadCase(case.parts._replace(axis=axis), fresh), min_margin=least)
    return any(each.status == "fail" for each in again)


def _life_at_full_duty_km(case: LoadCase) -> float | None:
    """None unless the screw's factor rests on a duty that nobody has stated."""
    duty = case.duty
    if duty.duty_ratio is not None or duty.application.screw_factor is not None:
        return None
    fw = life.screw_factor(acceleration_m_s2=duty.cycle.acceleration_m_s2, speed_m_s=duty.cycle.speed_m_s, duty=1)
    return limits.screw_life_km(case, fw)


def _unknown_duty(life_km: float, remark: str = "") -> str:
    return f"The duty is unknown. At 100 % the screw would last {figure(life_km, 'km')}{remark}; state a dwell."


def open_points(case: LoadCase, checks: list[Check]) -> list[OpenPoint]:
    points = []
    for check in checks:
        rule = check.rule.id
        if check.status == "unverified":
            points.append(OpenPoint(rule, "unverified", f"{rule} is unverified: {check.message}."))
        elif check.status == "waived":
            points.append(OpenPoint(rule, "waived", f"{rule} is waived, and was an estimate: {check.message}."))
        elif check.status == "pass":
            points += [
                OpenPoint(
                    rule,
                    "disputed",
                    f"{rule} is disputed: {dispute_text(reading)}, which {check.demand_text} "
                    "would fail. Ask Camozzi which holds.",
                )
                for reading in other_readings(check)
                if _fails_with(check, reading)
            ]
    at_full_duty = _life_at_full_duty_km(case)
    if at_full_duty is not None and at_full_duty < case.duty.target_km:
        points.append(OpenPoint("screw_life", DUTY_UNKNOWN, _unknown_duty(at_full_duty, ", short of the target")))
    return list(dict.fromkeys(points))


def remarks(case: LoadCase, checks: list[Check], needs: Needs) -> list[str]:
    return [*case.duty.cycle.notes, *_on_drive(case), *_on_loads(case, checks), *_on_parts(case, needs)]


def _on_drive(case: LoadCase) -> Iterator[str]:
    if case.duty.gravity_m_s2[0] and case.variant.radius_m:
        holding = figure(holding_torque_nm(case.axis, case.duty, case.loads), "Nm")
        yield f"The axis is not self-locking: a brake must hold {holding} at the kit's input."
    if case.parts.kit:
        yield "Thrust and torque leave out friction and the no-load torque, which the datasheets do not give."


def _on_loads(case: LoadCase, checks: list[Check]) -> Iterator[str]:
    duty, variant = case.duty, case.variant
    if estimates := dict.fromkeys(c.rule.id for c in checks if c.basis == "estimate" and c.status in ("pass", "fail")):
        yield f"Our estimates, not Camozzi's ratings: {listed(estimates)}."
    at_full_duty = _life_at_full_duty_km(case)
    if at_full_duty is not None and at_full_duty >= duty.target_km:
        yield _unknown_duty(at_full_duty)
    if variant.drive == "belt":
        yield "For Series 5V, offset_z runs from the profile's centre line toward the guide, so its sign matters."
    if variant.series == "5E" and (duty.span_mm or case.situation.place.beam):
        yield "The life ratings assume a fully supported profile, and this one is not."


def _on_parts(case: LoadCase, needs: Needs) -> Iterator[str]:
    application, axis, parts = case.duty.application, case.axis, case.parts
    if axis.stroke_mm >= case.duty.cycle.travel_mm + 1:
        why = (
            "the shortest that can be ordered" if axis.stroke_mm == axis.variant.min_stroke_mm else "longer than needed"
        )
        yield f"The stroke of {axis.stroke_mm} mm is {why}; the checks are made at that stroke."
    if application.sensors:
        grooves = " Series 5E takes them in its own grooves." * (axis.variant.series == "5E")
        yield f"The sensors themselves are not in the catalogue: order them separately.{grooves}"
    is_in_a_system = case.situation.burden and case.situation.burden.mass_kg
    if application.carries and not is_in_a_system:
        yield f"The {application.carries} is not checked, and the mass must include it and its plate."
    if parts.plate and axis.variant.carriage == "short":
        yield "The datasheets do not say which plates suit the short carriage: compare the hole patterns."
    unweighed = [part.code for part, _ in needs if part.mass_kg is None] + ["the shock absorbers"] * axis.shock_absorber
    if unweighed:
        yield f"The mass leaves out {listed(unweighed)}, for which none is published."
    yield from (f"{code} is made up: it is an example, and cannot be ordered." for code in made_up(needs))


def made_up(needs: Needs) -> list[str]:
    parts = (part for part, _ in needs if not isinstance(part, Axis) and part.edited)
    return [part.code for part in parts if says_made_up(f"{part.source} {part.description}")]
