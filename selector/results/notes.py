"""What a result must say besides its figures and its open points."""

from collections.abc import Iterator

from selector.catalog.model import estimates
from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.columns import columns
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.i18n.text import is_marked_made_up
from selector.loads.bending import frequency_hz, swinging_beam
from selector.loads.drive_train import assumed_motor_kg, needs_brake, no_load_torque, shaft
from selector.loads.load_case import LoadCase
from selector.loads.motor_limits import USUAL_RATED_RPM, rated_speed_rpm
from selector.loads.points import cautious_height_mm
from selector.results.open_points import life_at_full_duty_km
from selector.results.torque_limit import torque_limit
from selector.rulebook.check_words import finite
from selector.rulebook.checks import Check
from selector.search.needs import Needs


def remarks_on_axis(case: LoadCase, checks: list[Check], needs: Needs) -> list[Message]:
    return [
        *_on_drive(case),
        *_on_motor(case, checks),
        *_on_loads(case, checks),
        *_on_unpublished(case, checks),
        *_on_parts(case, needs),
    ]


def _on_drive(case: LoadCase) -> Iterator[Message]:
    family = case.variant.family
    holding_n = case.loads.thrusts.holding_n
    if holding_n > 1e-9 and case.variant.radius_m and needs_brake(case, holding_n):
        yield Message(
            "note.brake" if family.has_kits else "note.brake_at_shaft",
            torque=shaft(case, "kit").holding_torque_nm,
        )
    torque, origin = no_load_torque(case.variant, case.duty)
    if case.has_drive and origin in ("estimated", "unknown"):
        yield Message(f"note.no_load_{origin}", torque=torque, maker=family.maker)
    if case.duty.application.reduction and case.has_drive and not case.parts.motor:
        at_motor = shaft(case, "motor")
        figures = {"speed": at_motor.speed_rpm, "peak": at_motor.peak_torque_nm, "rms": at_motor.rms_torque_nm}
        yield Message("note.behind_reduction", **figures)
    if case.situation.place.role in ("y", "z") and (mass_kg := assumed_motor_kg(case)):
        yield Message("note.usual_motor_carried", mass=mass_kg)
    if not family.has_kits:
        yield Message("note.no_kit", family=family.title)
    if family.moving == "carriage" and "mounting" not in family.slots:
        yield Message("note.no_mountings", family=family.title)


def _on_motor(case: LoadCase, checks: list[Check]) -> Iterator[Message]:
    if not (motor := case.parts.motor) or not case.has_drive:
        return
    at_motor = shaft(case, "motor")
    if limit := torque_limit(case, checks):
        figures = {"motor": motor.code, "peak": motor.peak_torque_nm, "limit": limit.torque_nm}
        if limit.torque_nm >= at_motor.peak_torque_nm:
            advice = Message("note.limit_torque", **figures)
        else:
            advice = Message("note.no_torque_limit", **figures, needed=at_motor.peak_torque_nm)
        is_estimate = limit.check.basis == "estimate"
        yield Message("note.estimated_limit", about=advice, rule=limit.check.rule.id) if is_estimate else advice
    if motor.brake and motor.brake_torque_nm is None and (holding := at_motor.holding_torque_nm):
        yield Message("note.brake_unrated", motor=motor.code, torque=holding)
    if motor.rated_speed_rpm is None and at_motor.speed_rpm > rated_speed_rpm(case):
        yield Message("note.rated_speed", motor=motor.code, speed=USUAL_RATED_RPM)


def _on_loads(case: LoadCase, checks: list[Check]) -> Iterator[Message]:
    duty, variant = case.duty, case.variant
    if estimates := dict.fromkeys(c.rule.id for c in checks if c.basis == "estimate" and c.status in ("pass", "fail")):
        yield Message("note.estimates", maker=case.variant.family.maker, rules=list(estimates))
    at_full_duty = life_at_full_duty_km(case)
    if at_full_duty is not None and at_full_duty >= duty.target_km:
        yield Message("note.duty_unknown")
    yield from _on_swinging(case)
    if height := cautious_height_mm(duty, case.axis):
        yield Message("note.cautious_height", height=round(height))
    if duty.application.max_length:
        yield Message("note.length_without_motor")
    if variant.family.offsets_from != "carriage":
        said = "note.offset_from_guide" if variant.family.offsets_from == "guide" else "note.offset_from_centre"
        yield Message(said, family=variant.family.title)
    if variant.family.moving == "carriage" and (duty.span_mm or case.situation.place.beam):
        yield Message("note.not_fully_supported")


def _on_swinging(case: LoadCase) -> Iterator[Message]:
    """A moving profile's frequency is an open point."""
    if swinging_beam(case) is None and case.duty.application.min_frequency:
        yield Message("note.frequency_unchecked")
    elif swinging_beam(case) not in (None, "moving_profile") and (hertz := finite(frequency_hz(case))):
        yield Message("note.frequency", frequency=hertz)


def _on_unpublished(case: LoadCase, checks: list[Check]) -> Iterator[Message]:
    variant, family = case.variant, case.variant.family
    likely, cautious = estimates.guide_offset_mm(variant)
    if likely != cautious:
        yield Message("note.guide_offset_estimated", likely=likely, cautious=cautious)
    if variant.drive != "none" and estimates.has_estimated_inertia(variant):
        yield Message("note.inertia_estimated", inertia=estimates.inertia_kgmm2(case.axis))
    if zeros := estimates.suspect_zero_columns(variant):
        yield Message("note.stated_as_zero", labels=[columns(Variant)[name].label for name in zeros])
    if unchecked := [name for name in family.not_in_method if name not in {each.rule.id for each in checks}]:
        yield Message("note.not_in_method", maker=family.maker, rules=unchecked)
    for part in (case.parts.gearbox, case.parts.motor):
        if part and part.is_bundled:
            yield Message("note.drive_source", code=part.code, source=part.source)


def _on_parts(case: LoadCase, needs: Needs) -> Iterator[Message]:
    application, axis, parts = case.duty.application, case.axis, case.parts
    if axis.stroke_mm >= case.duty.stroke_mm + 1:
        said = "note.stock_stroke" if axis == axis.covering(case.duty.stroke_mm) else "note.longer_stroke"
        is_shortest = axis.stroke_mm == axis.variant.stroke_for(0)
        yield Message("note.shortest_stroke" if is_shortest else said, stroke=axis.stroke_mm)
    if application.gearbox and parts.motor and "gearbox" not in axis.variant.family.slots:
        yield Message("note.no_gearbox", family=axis.variant.family.title)
    if application.sensors:
        yield Message(
            "note.sensors_in_grooves" if axis.variant.family.sensor_grooves else "note.sensors",
            family=axis.variant.family.title,
        )
    if application.carries and not case.situation.place.carries_z:
        yield Message("note.carried", name=application.carries)
    if parts.plate and axis.variant.carriage == "short":
        yield Message("note.plate_on_short_carriage")
    unweighed = [part.code for part, _ in needs if part.mass_kg is None]
    if axis.shock_absorber:
        unweighed.append(Message("note.shock_absorbers"))
    if unweighed:
        yield Message("note.unweighed", parts=unweighed)
    yield from (Message("note.made_up", code=code) for code in made_up(needs))


def made_up(needs: Needs) -> list[str]:
    def marks(part: Orderable) -> str:
        return (
            f"{part.variant.source} {part.variant.family.source}"
            if isinstance(part, Axis)
            else f"{part.source} {part.description}"
        )

    return [part.code for part, _ in needs if is_marked_made_up(marks(part))]
