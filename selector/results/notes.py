"""The notes on one axis: what a result must say besides its figures and its open points."""

from collections.abc import Iterator
from typing import NamedTuple

from selector.catalog.model import estimates
from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.columns import columns
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.i18n.text import is_marked_made_up
from selector.loads.bending import frequency_hz, swinging_beam
from selector.loads.drive_train import assumed_motor_kg, needs_brake, no_load_torque, shaft
from selector.loads.load_case import LoadCase
from selector.loads.motor_limits import TYPICAL_RATED_RPM, rated_speed_rpm
from selector.loads.point_loads import cautious_height_mm
from selector.mechanics.arrays import finite_or_none, scalar
from selector.results.open_points import life_at_full_duty_km
from selector.results.torque_limit import torque_limit
from selector.rulebook.checks import Check
from selector.search.part_counts import PartCounts


class Note(NamedTuple):
    """A sentence about a result."""

    message: Message
    must_verify: bool = False
    """Whether a buyer should have it confirmed before ordering, so that even the shortest answer shows it."""


def _remark(message_id: str, /, **values: object) -> Note:
    """Make a note that is only for information."""
    return Note(Message(message_id, **values))


def _to_verify(message_id: str, /, **values: object) -> Note:
    """Make a note that a buyer should have confirmed."""
    return Note(Message(message_id, **values), must_verify=True)


def axis_notes(case: LoadCase, checks: list[Check], counts: PartCounts) -> list[Note]:
    """List all notes on one configured axis, given its checks and its parts."""
    return [
        *_drive_notes(case),
        *_motor_notes(case, checks),
        *_load_notes(case, checks),
        *_unpublished_figure_notes(case, checks),
        *_part_notes(case, counts),
    ]


def _drive_notes(case: LoadCase) -> Iterator[Note]:
    """Yield notes on the brake, the no-load torque and a reduction, and on a family without kits or mountings."""
    family = case.variant.family
    holding_n = scalar(case.loads.thrusts.holding_n)
    if holding_n > 1e-9 and case.variant.radius_m and needs_brake(case, holding_n):
        holding_nm = shaft(case, "kit").holding_torque_nm
        yield _to_verify("note.brake" if family.has_kits else "note.brake_at_shaft", torque=holding_nm)
    torque_nm, origin = no_load_torque(case.variant, case.duty)
    if case.has_drive and origin == "estimated":
        yield _remark("note.no_load_estimated", torque=torque_nm, maker=family.maker)
    if case.has_drive and origin == "unknown":
        yield _to_verify("note.no_load_unknown")
    if case.duty.application.reduction and case.has_drive and not case.parts.motor:
        at_motor = shaft(case, "motor")
        yield _to_verify(
            "note.behind_reduction", speed=at_motor.speed_rpm, peak=at_motor.peak_torque_nm, rms=at_motor.rms_torque_nm
        )
    if case.placement.role in ("y", "z") and (mass_kg := assumed_motor_kg(case)):
        yield _remark("note.usual_motor_carried", mass=mass_kg)
    if not family.has_kits:
        yield _to_verify("note.no_kit", family=family.title)
    if family.moving == "carriage" and "mounting" not in family.slots:
        yield _to_verify("note.no_mountings", family=family.title)


def _motor_notes(case: LoadCase, checks: list[Check]) -> Iterator[Note]:
    """Yield notes on a chosen motor: the torque limit to set, and the figures that its table lacks."""
    motor = case.parts.motor
    if not motor or not case.has_drive:
        return
    at_motor = shaft(case, "motor")
    if limit := torque_limit(case, checks):
        figures = {"motor": motor.code, "peak": motor.peak_torque_nm, "limit": limit.torque_nm}
        if limit.torque_nm >= at_motor.peak_torque_nm:
            advice = Message("note.limit_torque", **figures)
        else:
            advice = Message("note.no_torque_limit", **figures, needed=at_motor.peak_torque_nm)
        if limit.check.basis == "estimate":
            advice = Message("note.estimated_limit", about=advice, rule=limit.check.rule.id)
        yield Note(advice, must_verify=True)
    if motor.brake and motor.brake_torque_nm is None and (holding_nm := at_motor.holding_torque_nm):
        yield _to_verify("note.brake_unrated", motor=motor.code, torque=holding_nm)
    if motor.rated_speed_rpm is None and at_motor.speed_rpm > rated_speed_rpm(case):
        yield _remark("note.rated_speed", motor=motor.code, speed=TYPICAL_RATED_RPM)


def _load_notes(case: LoadCase, checks: list[Check]) -> Iterator[Note]:
    """Yield notes on what the checks of the loads assume."""
    duty = case.duty
    family = case.variant.family
    estimated = (check.rule.id for check in checks if check.basis == "estimate" and check.status in ("pass", "fail"))
    if rule_ids := list(dict.fromkeys(estimated)):
        yield _remark("note.estimates", maker=family.maker, rules=rule_ids)
    at_full_duty = life_at_full_duty_km(case)
    if at_full_duty is not None and at_full_duty >= duty.target_km:
        yield _remark("note.duty_unknown")
    yield from _frequency_notes(case)
    if height_mm := cautious_height_mm(duty, case.axis):
        yield _remark("note.cautious_height", height=round(height_mm))
    if duty.application.max_length:
        yield _to_verify("note.length_without_motor")
    if family.offsets_from == "guide":
        yield _to_verify("note.offset_from_guide", family=family.title)
    if family.offsets_from == "centre_line":
        yield _remark("note.offset_from_centre", family=family.title)
    if family.moving == "carriage" and (duty.span_mm or case.placement.beam):
        yield _to_verify("note.not_fully_supported")


def _frequency_notes(case: LoadCase) -> Iterator[Note]:
    """Give the natural frequency, or say that a limit on it is not checked. A moving profile's is an open point."""
    beam = swinging_beam(case)
    if beam is None and case.duty.application.min_frequency:
        yield _to_verify("note.frequency_unchecked")
    elif beam not in (None, "moving_profile") and (hertz := finite_or_none(frequency_hz(case))):
        yield _remark("note.frequency", frequency=hertz)


def _unpublished_figure_notes(case: LoadCase, checks: list[Check]) -> Iterator[Note]:
    """Yield notes on figures that we estimate or that the maker does not give, and on second-hand drive data."""
    variant = case.variant
    family = variant.family
    likely_mm, cautious_mm = estimates.guide_offset_mm(variant)
    if likely_mm != cautious_mm:
        yield _remark("note.guide_offset_estimated", likely=likely_mm, cautious=cautious_mm)
    if variant.drive != "none" and estimates.has_estimated_inertia(variant):
        yield _remark("note.inertia_estimated", inertia=estimates.inertia_kgmm2(case.axis))
    if zeros := estimates.suspect_zero_columns(variant):
        yield _to_verify("note.stated_as_zero", labels=[columns(Variant)[name].label for name in zeros])
    if unchecked := [name for name in family.not_in_method if all(check.rule.id != name for check in checks)]:
        yield _remark("note.not_in_method", maker=family.maker, rules=unchecked)
    for part in (case.parts.gearbox, case.parts.motor):
        if part and part.is_bundled:
            yield _to_verify("note.drive_source", code=part.code, source=part.source)


def _stroke_note(case: LoadCase) -> Note:
    """Say why the axis's stroke is longer than the travel needs."""
    axis = case.axis
    if axis.stroke_mm == axis.variant.stroke_for(0):
        return _remark("note.shortest_stroke", stroke=axis.stroke_mm)
    is_next_made = axis == axis.covering(case.duty.stroke_mm)
    return _remark("note.stock_stroke" if is_next_made else "note.longer_stroke", stroke=axis.stroke_mm)


def _part_notes(case: LoadCase, counts: PartCounts) -> Iterator[Note]:
    """Yield notes on the parts of the bill, and on what it leaves out."""
    application = case.duty.application
    axis = case.axis
    family = axis.variant.family
    if axis.stroke_mm >= case.duty.stroke_mm + 1:
        yield _stroke_note(case)
    if application.gearbox and case.parts.motor and "gearbox" not in family.slots:
        yield _remark("note.no_gearbox", family=family.title)
    if application.sensors:
        yield _remark("note.sensors_in_grooves" if family.sensor_grooves else "note.sensors", family=family.title)
    if application.carries and not case.placement.carries_z:
        yield _remark("note.carried", name=application.carries)
    if case.parts.plate and axis.variant.carriage == "short":
        yield _remark("note.plate_on_short_carriage")
    unweighed = [part.code for part, _ in counts if part.mass_kg is None]
    if axis.shock_absorber:
        unweighed.append(Message("note.shock_absorbers"))
    if unweighed:
        yield _remark("note.unweighed", parts=unweighed)
    yield from (_remark("note.made_up", code=code) for code in made_up_codes(counts))


def made_up_codes(counts: PartCounts) -> list[str]:
    """Return the codes of those parts whose source or description says that they are only examples."""

    def source_text(part: Orderable) -> str:
        if isinstance(part, Axis):
            return f"{part.variant.source} {part.variant.family.source}"
        return f"{part.source} {part.description}"

    return [part.code for part, _ in counts if is_marked_made_up(source_text(part))]
