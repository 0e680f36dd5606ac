"""The open points of one axis: what somebody must still verify, or should know, before ordering."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from selector.catalog.importing.graph_sheet import has_graph
from selector.catalog.model.columns import columns
from selector.catalog.model.records import Reading
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.loads import limits
from selector.loads.bending import cantilever_deflection_mm, frequency_hz
from selector.loads.drive_train import shaft, typical_motor
from selector.loads.load_case import LoadCase
from selector.loads.motor_limits import is_typical_motor_a_stepper, typical_motor_torque
from selector.loads.point_loads import cautious_height_mm
from selector.mechanics.arrays import finite_or_none, scalar
from selector.mechanics.motion import GRAVITY_M_S2
from selector.rulebook.checks import Check
from selector.rulebook.outcomes import evaluate_rules
from selector.rulebook.quantities.axis import THRUST
from selector.rulebook.quantities.drive import TYPICAL_MOTOR_RATING
from selector.rulebook.quantities.system import CANTILEVER_DEFLECTION, FREQUENCY

DUTY_UNKNOWN = "duty unknown"
_KINDS_FOR_INFORMATION = ("moving profile", "high share")
_HIGH_MOTOR_UTILISATION = 0.8
_HIGHEST_INERTIA_RATIO = 30  # no bundled motor allows as much
_QUANTITY_LIMITED_BY = {"max_deflection": CANTILEVER_DEFLECTION, "min_frequency": FREQUENCY}


class OpenPoint(NamedTuple):
    """Something about one rule that is not settled, or is worth knowing."""

    rule: str
    kind: str
    """A check is unverified, doubtful, disputed or waived. Any other kind changes no verdict and no ranking."""
    message: Message

    @property
    def is_for_information(self) -> bool:
        """Whether it is too common, and too harmless, to be mentioned in a row of a list."""
        return self.kind in _KINDS_FOR_INFORMATION

    @property
    def bars_recommending(self) -> bool:
        """Whether a configuration that has it cannot be recommended."""
        return self.kind in ("doubtful", "unverified")

    @property
    def is_a_warning(self) -> bool:
        """Whether a quote gets a warning for it."""
        return not self.is_for_information and self.kind != DUTY_UNKNOWN

    @property
    def text(self) -> Message:
        """The message as a whole sentence."""
        return Message("word.sentence", about=self.message)


def open_points(case: LoadCase, checks: list[Check]) -> list[OpenPoint]:
    """List the open points of one configured axis, given its checks and its support's."""
    points = [point for check in checks for point in _check_points(case, check)]
    points += _motion_points(case)
    for find_points in (_life_points, _motor_points, _counterweight_points, _moving_profile_points):
        points += find_points(case, checks)
    return _without_repeats(points)


def _check_points(case: LoadCase, check: Check) -> Iterator[OpenPoint]:
    """Yield a point if a check is unverified, waived or doubtful, and one for each edition by which it would fail."""
    rule = check.rule.id
    if check.status in ("unverified", "waived"):
        message = Message(f"point.{check.status}", rule=rule, check=check.message)
        yield OpenPoint(rule, check.status, _with_graph_sheet_hint(check, message))
    elif check.status == "pass":
        if check.doubtful:
            yield OpenPoint(rule, "doubtful", _describe_doubt(case, check))
        for reading in other_readings(check):
            if _fails_with(check, reading):
                figures = {"reading": dispute_text(reading), "demand": check.shown(check.demand)}
                message = Message("point.disputed", rule=rule, maker=case.variant.family.maker, **figures)
                yield OpenPoint(rule, "disputed", message)


def other_readings(check: Check) -> list[Reading]:
    """Return what other editions of the datasheet print for a check's figures, misprints and edited figures aside."""
    variant = check.case.variant
    if not check.rule.fields:
        return []
    return [
        reading
        for reading in check.case.context.catalogue.readings_for(variant.code)
        if not reading.misprint and ("axis", reading.field) in check.rule.fields and reading.field not in variant.edited
    ]


def dispute_text(reading: Reading) -> Message:
    """Say which figure another edition of the datasheet gives."""
    column = columns(Variant)[reading.field]
    value = f"{reading.value} {column.unit}".strip()
    return Message("point.reading", editions=reading.editions, label=column.label, value=value)


@lru_cache(maxsize=256)
def _variant_as_read(variant: Variant, reading: Reading) -> Variant | None:
    """Return a variant with another edition's figure in place of its own, or None if that is no number."""
    try:
        changes: dict[str, Any] = {reading.field: float(reading.value)}
    except ValueError:
        return None
    return replace(variant, **changes)


def _fails_with(check: Check, reading: Reading) -> bool:
    """Tell whether a check would fail with the figure that another edition gives."""
    case = check.case
    variant = _variant_as_read(case.variant, reading)
    if variant is None:
        return False
    disputed = case.with_parts(case.parts._replace(axis=case.axis._replace(variant=variant)))
    return any(outcome.fails for outcome in evaluate_rules([check.rule], disputed))


def life_at_full_duty_km(case: LoadCase) -> float | None:
    """Return the screw's life if it never rested, or None unless its factor depends on a duty that was not stated."""
    duty = case.duty
    family = case.variant.family
    if duty.duty_ratio is not None or duty.application.screw_factor is not None or not family.life.screw_factor.duty:
        return None
    life_km = limits.screw_drive_life_km(case, duty._replace(duty_ratio=1).screw_factor(family))
    return None if life_km is None else scalar(life_km)


def _is_load_in_doubt(case: LoadCase, check: Check) -> bool:
    """Tell whether a doubtful check is so because of the cautious geometry, and not only of a cautious limit."""
    rule = check.rule
    if check.cautious is None or not case.loads.cautious or rule.capacity.doubt_message or rule.ranks_last:
        return False
    sides = zip((rule.demand, rule.capacity), (check.demand, check.capacity), check.cautious, strict=True)
    return any(quantity.with_load and likely != cautious for quantity, likely, cautious in sides)


def keys_that_settle(case: LoadCase, check: Check) -> list[str]:
    """List the unstated keys of the geometry that make a check doubtful. There are none if it has another cause."""
    if not _is_load_in_doubt(case, check):
        return []
    if not case.placement.role and cautious_height_mm(case.duty, case.axis):
        return ["offset_z"]
    return list(case.placement.unstated_geometry)


def _with_graph_sheet_hint(check: Check, message: Message) -> Message:
    """Add to an open check's message that the graph sheet can settle it, if the maker has a graph for it."""
    has_unused_graph = (
        check.is_open and has_graph(check.case.variant.family, check.rule.id) and not check.read_off_curve
    )
    return Message("point.with_graph_sheet", about=message) if has_unused_graph else message


def _describe_doubt(case: LoadCase, check: Check) -> Message:
    """Say why a check is doubtful, and what would settle it."""
    rule = check.rule
    about: dict[str, object] = {"rule": rule.id, "check": check.message}
    if rule.capacity.doubt_message:
        return Message(rule.capacity.doubt_message, **about, where=rule.look_up)
    if rule.ranks_last:
        return Message("point.doubtful_motor", **about, where=rule.look_up)
    if not _is_load_in_doubt(case, check):
        return _with_graph_sheet_hint(check, Message("point.doubtful", **about, where=rule.look_up))
    keys = keys_that_settle(case, check)
    return Message("point.doubtful_geometry" if keys else "point.doubtful_guide_offset", **about, keys=keys)


def _without_repeats(points: list[OpenPoint]) -> list[OpenPoint]:
    """Drop the doubts that a support repeats, and mention the graph sheet only in the last point that it settles."""
    distinct: dict[object, OpenPoint] = {}
    for point in points:
        distinct.setdefault((point.rule, point.kind) if point.kind == "doubtful" else point, point)
    with_hint = [key for key, point in distinct.items() if point.message.id == "point.with_graph_sheet"]
    for key in with_hint[:-1]:
        distinct[key] = distinct[key]._replace(message=distinct[key].message.values["about"])
    return list(distinct.values())


def _motion_points(case: LoadCase) -> Iterator[OpenPoint]:
    """Warn of moves that are too short to reach their speed, and of a life that an unknown duty could cut short."""
    for leg in case.duty.cycle.legs:
        if leg.speed_fraction_reached < 1:
            figures = {"speed": leg.spec.speed_m_s, "peak": leg.profile.speed_m_s}
            message = Message("point.not_reached", distance=leg.spec.distance_m * 1000, **figures)
            yield OpenPoint("speed", "not reached", message)
    at_full_duty = life_at_full_duty_km(case)
    if at_full_duty is not None and at_full_duty < case.duty.target_km:
        yield OpenPoint("screw_life", DUTY_UNKNOWN, Message("point.duty_unknown", life=at_full_duty))


def _life_points(case: LoadCase, checks: list[Check]) -> Iterator[OpenPoint]:
    """Warn of a stroke too short for the balls to circulate, and of a life that only a low stated factor reaches."""
    duty = case.duty
    family = case.variant.family
    if 0 < (reach_mm := duty.cycle.reach_mm) < case.variant.size:
        yield OpenPoint("guide_life", "short stroke", Message("point.short_stroke", reach=reach_mm, maker=family.maker))
    for check in checks:
        key = check.rule.capacity.life_factor_key
        if key and check.status == "pass" and (stated := getattr(duty.application, key)):
            tabled = getattr(duty.with_keys(**{key: None}), key)(family)
            life_km = (finite_or_none(check.capacity) or math.inf) * (stated / tabled) ** 3
            if life_km < duty.target_km:
                figures = {"key": key, "stated": stated, "tabled": tabled, "life": life_km}
                yield OpenPoint(check.rule.id, "low factor", Message("point.low_factor", rule=check.rule.id, **figures))


def _motor_points(case: LoadCase, checks: list[Check]) -> Iterator[OpenPoint]:
    """Warn of a typical motor that would work near its limits, and of a chosen one that needs a braking resistor."""
    for check in checks:
        if check.rule.capacity is TYPICAL_MOTOR_RATING and check.status == "pass" and not check.doubtful:
            torque = typical_motor_torque(case)
            utilisation = scalar(torque.needed_nm) / (scalar(torque.available_nm) or math.inf)
            if utilisation > _HIGH_MOTOR_UTILISATION and not is_typical_motor_a_stepper(case):
                message = Message("point.motor_share", share=round(utilisation * 100), check=check.message)
                yield OpenPoint(check.rule.id, "high share", message)
            yield from _typical_rotor_points(case)
    motor = case.parts.motor
    if motor and motor.regen_w is not None and case.has_drive:
        returned_w = shaft(case, "motor").figures().regenerated_energy_j / case.duty.cycle.time_s
        if returned_w > motor.regen_w:
            message = Message("point.braking_resistor", motor=motor.code, power=returned_w, absorbed=motor.regen_w)
            yield OpenPoint("braking", "resistor", message)


def _typical_rotor_points(case: LoadCase) -> Iterator[OpenPoint]:
    """Warn if the load's inertia is too large for the typical motor's rotor to control."""
    motor = typical_motor(case)
    if motor and motor.inertia_kgmm2:
        ratio = scalar(shaft(case, "kit").load_inertia_kgmm2) / motor.inertia_kgmm2
        if ratio > (case.duty.application.max_inertia_ratio or _HIGHEST_INERTIA_RATIO):
            message = Message("point.rotor_too_light", ratio=round(ratio), motor=motor.name)
            yield OpenPoint("inertia_ratio", "high share", message)


def _counterweight_points(case: LoadCase, checks: list[Check]) -> Iterator[OpenPoint]:
    """Warn of what a counterweight does outside the normal cycle: in an emergency stop, and without the payload."""
    if not case.duty.application.counterweight:
        return
    if (braking := case.duty.cycle.upward_acceleration_m_s2(in_emergency=True)) > GRAVITY_M_S2:
        yield OpenPoint("slack_rope", "counterweight", Message("point.slack_rope", deceleration=braking))
    pull_n = case.loads.thrusts.unloaded_pull_n
    ratings = [(finite_or_none(check.capacity), check.rule.id) for check in checks if check.rule.demand is THRUST]
    if exceeded := [(rating_n, rule) for rating_n, rule in ratings if rating_n and rating_n < pull_n]:
        rating_n, rule = min(exceeded)
        yield OpenPoint(rule, "counterweight", Message("point.unloaded_pull", pull=pull_n, rating=rating_n, rule=rule))


def _moving_profile_points(case: LoadCase, checks: list[Check]) -> Iterator[OpenPoint]:
    """Say how much room a moving profile needs, how far it bends and how fast it swings."""
    if case.beam != "moving_profile":
        return
    axis = case.axis
    if case.variant.family.moving == "profile":
        message = Message("point.profile_rises", reach=axis.variant.bare_length_mm / 2 + axis.stroke_mm)
    else:
        message = Message("point.profile_slides", reach=axis.reach_mm)
    if (deflection_mm := cantilever_deflection_mm(case)) is not None:
        figures = {"about": message, "bending": round(deflection_mm, 6), "frequency": frequency_hz(case)}
        message = Message("point.profile_bends" if round(deflection_mm, 6) else "point.profile_swings", **figures)
        checked = {quantity for check in checks for quantity in check.rule.quantities}
        if keys := [key for key, quantity in _QUANTITY_LIMITED_BY.items() if quantity not in checked]:
            message = Message("point.profile_unchecked", about=message, keys=keys)
    yield OpenPoint("cantilever_deflection", "moving profile", message)
