"""What somebody must still verify, or should know, before ordering."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from selector.catalog.importing.graph_sheet import has_graph
from selector.catalog.model.columns import columns
from selector.catalog.model.records import Reading
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.loads import limits
from selector.loads.bending import beam_deflection_mm, frequency_hz
from selector.loads.drive_train import shaft, usual_motor
from selector.loads.load_case import LoadCase
from selector.loads.motor_limits import asked_of_usual_motor, is_usual_motor_a_stepper
from selector.loads.points import cautious_height_mm
from selector.mechanics.motion import GRAVITY_M_S2
from selector.rulebook.check_words import finite
from selector.rulebook.checks import Check, apply_rules

DUTY_UNKNOWN, SHORT_STROKE = "duty unknown", "short stroke"
_FOR_INFORMATION = ("moving profile", "high share")
_USUAL_MOTORS_SHARE = 0.8
_HIGHEST_INERTIA_RATIO = 30  # no bundled motor allows as much
_LIMIT_OF = {"max_deflection": "cantilever_deflection", "min_frequency": "frequency"}
_FACTOR_FOR = {"guide_life": "guide_factor", "screw_life": "screw_factor", "bearing_life": "screw_factor"}


class OpenPoint(NamedTuple):
    rule: str
    kind: str
    """Of a check: unverified, doubtful, disputed or waived. Any other changes no verdict and no order."""
    message: Message

    @property
    def is_for_information(self) -> bool:
        """Too common, and too harmless, for a row of a list."""
        return self.kind in _FOR_INFORMATION

    @property
    def bars_recommending(self) -> bool:
        return self.kind in ("doubtful", "unverified")

    @property
    def is_a_warning(self) -> bool:
        return not self.is_for_information and self.kind != DUTY_UNKNOWN

    @property
    def text(self) -> Message:
        return Message("word.sentence", about=self.message)


def other_readings(check: Check) -> list[Reading]:
    """What other editions print for the figures behind this check, misprints and a user's own figures aside."""
    variant = check.case.variant
    return [
        reading
        for reading in check.case.situation.catalogue.readings_for(variant.code)
        if not reading.misprint and ("axis", reading.field) in check.rule.fields and reading.field not in variant.edited
    ]


def dispute_text(reading: Reading) -> Message:
    column = columns(Variant)[reading.field]
    value = f"{reading.value} {column.unit}".strip()
    return Message("point.reading", editions=reading.editions, label=column.label, value=value)


def _fails_with(check: Check, reading: Reading) -> bool:
    case = check.case
    try:
        changes: dict[str, object] = {reading.field: float(reading.value)}
    except ValueError:
        return False
    axis = case.axis._replace(variant=replace(case.variant, **changes))  # type: ignore[arg-type]
    again = apply_rules([check.rule], LoadCase(case.parts._replace(axis=axis), case.situation))
    return any(each.status == "fail" for each in again)


def life_at_full_duty_km(case: LoadCase) -> float | None:
    """None unless the screw's factor rests on a duty that nobody has stated."""
    duty = case.duty
    family = case.variant.family
    if duty.duty_ratio is not None or duty.application.screw_factor is not None or not family.life.screw_factor.duty:
        return None
    return limits.screw_drive_life_km(case, duty._replace(duty_ratio=1).screw_factor(family))


def _doubts_the_load(check: Check) -> bool:
    assert check.cautious is not None
    sides = zip((check.rule.demand, check.rule.capacity), (check.demand, check.capacity), check.cautious, strict=True)
    return any(quantity.with_load and likely != cautious for quantity, likely, cautious in sides)


def _with_graph_sheet(check: Check, message: Message) -> Message:
    is_in_a_graph = check.is_open and has_graph(check.case.variant.family, check.rule.id) and not check.read_off
    return Message("point.with_graph_sheet", about=message) if is_in_a_graph else message


def _doubt(case: LoadCase, check: Check) -> Message:
    """With what would settle it."""
    about: dict[str, object] = {"rule": check.rule.id, "check": check.message}
    if check.rule.capacity.name == "motor_overload_rating":
        return Message("point.doubtful_overload", **about, where=check.rule.look_up)
    if check.rule.ranks_last:
        return Message("point.doubtful_motor", **about, where=check.rule.look_up)
    if not (case.loads.cautious and _doubts_the_load(check)):
        return _with_graph_sheet(check, Message("point.doubtful", **about, where=check.rule.look_up))
    keys = list(case.situation.place.doubts)
    if not case.situation.place.role and cautious_height_mm(case.duty, case.axis):
        keys = ["offset_z"]
    return Message("point.doubtful_geometry" if keys else "point.doubtful_guide_offset", **about, keys=keys)


def open_points(case: LoadCase, checks: list[Check]) -> list[OpenPoint]:
    points = []
    for check in checks:
        rule = check.rule.id
        if check.status in ("unverified", "waived"):
            message = Message(f"point.{check.status}", rule=rule, check=check.message)
            points.append(OpenPoint(rule, check.status, _with_graph_sheet(check, message)))
        elif check.status == "pass":
            if check.doubtful:
                points.append(OpenPoint(rule, "doubtful", _doubt(case, check)))
            for reading in (each for each in other_readings(check) if _fails_with(check, each)):
                figures = {"reading": dispute_text(reading), "demand": check.shown(check.demand)}
                points.append(
                    OpenPoint(
                        rule,
                        "disputed",
                        Message("point.disputed", rule=rule, maker=case.variant.family.maker, **figures),
                    )
                )
    for leg in (leg for leg in case.duty.cycle.legs if leg.speed_fraction_reached < 1):
        figures = {"distance": leg.spec.distance_m * 1000, "speed": leg.spec.speed_m_s, "peak": leg.profile.speed_m_s}
        points.append(OpenPoint("speed", "not reached", Message("point.not_reached", **figures)))
    at_full_duty = life_at_full_duty_km(case)
    if at_full_duty is not None and at_full_duty < case.duty.target_km:
        points.append(OpenPoint("screw_life", DUTY_UNKNOWN, Message("point.duty_unknown", life=at_full_duty)))
    for further_points in (_of_lives, _of_motor, _of_counterweight, _of_moving_profile):
        points += further_points(case, checks)
    return _each_once(points)


def _each_once(points: list[OpenPoint]) -> list[OpenPoint]:
    """A support repeats the doubts of the axis beside it, and one sheet of graphs settles several."""
    once: dict[object, OpenPoint] = {}
    for point in points:
        once.setdefault(point[:2] if point.kind == "doubtful" else point, point)
    with_sheet = [key for key, each in once.items() if each.message.id == "point.with_graph_sheet"]
    for key in with_sheet[:-1]:
        once[key] = once[key]._replace(message=once[key].message.values["about"])
    return list(once.values())


def _of_lives(case: LoadCase, checks: list[Check]) -> Iterator[OpenPoint]:
    duty, family = case.duty, case.variant.family
    if 0 < (reach_mm := duty.cycle.reach_mm) < case.variant.size:
        said = Message("point.short_stroke", reach=reach_mm, maker=family.maker)
        yield OpenPoint("guide_life", SHORT_STROKE, said)
    for check in checks:
        key = _FACTOR_FOR.get(check.rule.capacity.name)
        if key and check.status == "pass" and (stated := getattr(duty.application, key)):
            unstated = duty._replace(application=duty.application.model_copy(update={key: None}))
            tabled = getattr(unstated, key)(family)
            if (life_km := (finite(check.capacity) or math.inf) * (stated / tabled) ** 3) < duty.target_km:
                figures = {"key": key, "stated": stated, "tabled": tabled, "life": life_km}
                yield OpenPoint(check.rule.id, "low factor", Message("point.low_factor", rule=check.rule.id, **figures))


def _of_motor(case: LoadCase, checks: list[Check]) -> Iterator[OpenPoint]:
    for check in checks:
        if check.rule.capacity.name == "motor_class_rating" and check.status == "pass" and not check.doubtful:
            asked = asked_of_usual_motor(case)
            share = asked.needed_nm / (asked.available_nm or math.inf)
            if share > _USUAL_MOTORS_SHARE and not is_usual_motor_a_stepper(case):
                said = Message("point.motor_share", share=round(share * 100), check=check.message)
                yield OpenPoint(check.rule.id, "high share", said)
            yield from _of_usual_rotor(case)
    if (motor := case.parts.motor) and motor.regen_w is not None and case.has_drive:
        returned_w = shaft(case, "motor").figures().regenerated_energy_j / case.duty.cycle.time_s
        if returned_w > motor.regen_w:
            said = Message("point.braking_resistor", motor=motor.code, power=returned_w, absorbed=motor.regen_w)
            yield OpenPoint("braking", "resistor", said)


def _of_usual_rotor(case: LoadCase) -> Iterator[OpenPoint]:
    motor = usual_motor(case)
    if motor and motor.inertia_kgmm2:
        ratio = shaft(case, "kit").load_inertia_kgmm2 / motor.inertia_kgmm2
        if ratio > (case.duty.application.max_inertia_ratio or _HIGHEST_INERTIA_RATIO):
            said = Message("point.rotor_too_light", ratio=round(ratio), motor=motor.name)
            yield OpenPoint("inertia_ratio", "high share", said)


def _of_counterweight(case: LoadCase, checks: list[Check]) -> Iterator[OpenPoint]:
    """Warn of what a counterweight does outside the normal cycle: in an emergency stop, and without the payload."""
    if not case.duty.application.counterweight:
        return
    if (braking := case.duty.cycle.upward_acceleration_m_s2(in_emergency=True)) > GRAVITY_M_S2:
        yield OpenPoint("slack_rope", "counterweight", Message("point.slack_rope", deceleration=braking))
    pull_n = case.loads.thrusts.unloaded_pull_n
    ratings = [(finite(check.capacity), check.rule.id) for check in checks if check.rule.demand.name == "thrust"]
    if exceeded := [(rating_n, rule) for rating_n, rule in ratings if rating_n and rating_n < pull_n]:
        rating_n, rule = min(exceeded)
        yield OpenPoint(rule, "counterweight", Message("point.unloaded_pull", pull=pull_n, rating=rating_n, rule=rule))


def bending_mm(case: LoadCase) -> float | None:
    """Of a profile that is a cantilever."""
    if case.beam not in ("cantilever", "moving_profile"):
        return None
    return finite(beam_deflection_mm(case, case.beam).value)


def _of_moving_profile(case: LoadCase, checks: list[Check]) -> Iterator[OpenPoint]:
    if case.beam != "moving_profile":
        return
    axis = case.axis
    if case.variant.family.moving == "profile":
        said = Message("point.profile_rises", reach=axis.variant.bare_length_mm / 2 + axis.stroke_mm)
    else:
        said = Message("point.profile_slides", reach=axis.reach_mm)
    if (bending := bending_mm(case)) is not None:
        figures = {"about": said, "bending": round(bending, 6), "frequency": frequency_hz(case)}
        said = Message("point.profile_bends" if round(bending, 6) else "point.profile_swings", **figures)
        checked = {each.name for check in checks for each in check.rule.quantities}
        if keys := [key for key, name in _LIMIT_OF.items() if name not in checked]:
            said = Message("point.profile_unchecked", about=said, keys=keys)
    yield OpenPoint("cantilever_deflection", "moving profile", said)
