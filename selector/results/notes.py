"""What a result must say besides its figures."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from selector.application.reading import Job, duties_of
from selector.application.system import SystemDuty
from selector.catalog import estimates
from selector.catalog.axes import Axis, Orderable
from selector.catalog.columns import columns
from selector.catalog.flanges import near_misses
from selector.catalog.graphs import has_graph
from selector.catalog.records import Reading
from selector.catalog.snapshot import Catalogue
from selector.catalog.variants import Variant
from selector.loads import limits
from selector.loads.bending import beam_deflection_mm
from selector.loads.drive_train import no_load_torque, shaft
from selector.loads.load_case import LoadCase
from selector.loads.motor_limits import USUAL_RATED_RPM, rated_speed_rpm, safe_motor_torque_nm
from selector.rulebook.check_words import finite
from selector.rulebook.checks import Check, apply_rules
from selector.rulebook.evaluation import Setup
from selector.search.candidates import Candidate
from selector.search.domains import named_drives
from selector.search.needs import Needs
from selector.systems.geometry import geometry_assumed
from selector.text import says_made_up
from selector.wording import Message

DUTY_UNKNOWN = "duty unknown"
_NAMED = 3


class OpenPoint(NamedTuple):
    """What somebody must still verify before ordering."""

    rule: str
    kind: str
    """unverified, doubtful, disputed, waived, not reached, or duty unknown."""
    message: Message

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


def _life_at_full_duty_km(case: LoadCase) -> float | None:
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
    if check.rule.ranks_last:
        return Message("point.doubtful_motor", **about, where=check.rule.look_up)
    if not (case.loads.cautious and _doubts_the_load(check)):
        return _with_graph_sheet(check, Message("point.doubtful", **about, where=check.rule.look_up))
    if keys := list(case.situation.place.doubts):
        return Message("point.doubtful_geometry", **about, keys=keys)
    return Message("point.doubtful_guide_offset", **about)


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
    for leg in (leg for leg in case.duty.cycle.legs if leg.share_reached < 1):
        figures = {"distance": leg.demanded.metres * 1000, "speed": leg.demanded.speed, "peak": leg.profile.speed_m_s}
        points.append(OpenPoint("speed", "not reached", Message("point.not_reached", **figures)))
    at_full_duty = _life_at_full_duty_km(case)
    if at_full_duty is not None and at_full_duty < case.duty.target_km:
        points.append(OpenPoint("screw_life", DUTY_UNKNOWN, Message("point.duty_unknown", life=at_full_duty)))
    return list(dict.fromkeys(points))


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
    if case.loads.thrusts.holding_n > 1e-9 and case.variant.radius_m:
        yield Message(
            "note.brake" if family.has_kits else "note.brake_at_shaft",
            torque=shaft(case, "kit").holding_torque_nm,
        )
    torque, origin = no_load_torque(case.variant, case.duty)
    if case.has_drive and origin in ("estimated", "unknown"):
        yield Message(f"note.no_load_{origin}", torque=torque, maker=family.maker)
    if not family.has_kits:
        yield Message("note.no_kit", family=family.title)
    if family.moving == "carriage" and "mounting" not in family.slots:
        yield Message("note.no_mountings", family=family.title)


def torque_limit_nm(case: LoadCase, checks: list[Check]) -> float | None:
    """What the motor may give against an obstacle. None where it cannot give more."""
    if not (motor := case.parts.motor) or not case.has_drive:
        return None
    limits: dict[str, float] = {}
    for check in checks:
        if check.rule.kind == "load" and isinstance(check.capacity, int | float) and check.status != "waived":
            name = check.rule.demand.name
            limits[name] = min(limits.get(name, math.inf), check.capacity)
    limit = safe_motor_torque_nm(case, limits)
    return limit if limit < motor.peak_torque_nm else None


def _on_motor(case: LoadCase, checks: list[Check]) -> Iterator[Message]:
    if not (motor := case.parts.motor) or not case.has_drive:
        return
    at_motor = shaft(case, "motor")
    needed = at_motor.peak_torque_nm
    if limit := torque_limit_nm(case, checks):
        said = "note.limit_torque" if limit >= needed else "note.limit_torque_at_rest"
        yield Message(said, motor=motor.code, peak=motor.peak_torque_nm, limit=limit, needed=needed)
    if motor.brake and motor.brake_torque_nm is None and (holding := at_motor.holding_torque_nm):
        yield Message("note.brake_unrated", motor=motor.code, torque=holding)
    if motor.rated_speed_rpm is None and at_motor.speed_rpm > rated_speed_rpm(case):
        yield Message("note.rated_speed", motor=motor.code, speed=USUAL_RATED_RPM)


def bending_mm(case: LoadCase) -> float | None:
    """Of a profile that is a cantilever."""
    if case.beam not in ("cantilever", "moving_profile"):
        return None
    return finite(beam_deflection_mm(case, case.beam).value)


def _on_loads(case: LoadCase, checks: list[Check]) -> Iterator[Message]:
    duty, variant = case.duty, case.variant
    if estimates := dict.fromkeys(c.rule.id for c in checks if c.basis == "estimate" and c.status in ("pass", "fail")):
        yield Message("note.estimates", maker=case.variant.family.maker, rules=list(estimates))
    at_full_duty = _life_at_full_duty_km(case)
    if at_full_duty is not None and at_full_duty >= duty.target_km:
        yield Message("note.duty_unknown", life=at_full_duty)
    is_checked = any(check.rule.demand.name == "cantilever_deflection" for check in checks)
    if not is_checked and (bending := bending_mm(case)) is not None:
        yield Message("note.bending", bending=bending)
    if variant.family.offsets_from != "carriage":
        said = "note.offset_from_guide" if variant.family.offsets_from == "guide" else "note.offset_from_centre"
        yield Message(said, family=variant.family.title)
    if variant.family.moving == "carriage" and (duty.span_mm or case.situation.place.beam):
        yield Message("note.not_fully_supported")


def _on_unpublished(case: LoadCase, checks: list[Check]) -> Iterator[Message]:
    variant, family = case.variant, case.variant.family
    likely, cautious = estimates.guide_offset_mm(variant)
    if likely != cautious:
        yield Message("note.guide_offset_estimated", likely=likely, cautious=cautious)
    if variant.drive != "none" and estimates.has_estimated_inertia(variant):
        yield Message("note.inertia_estimated", inertia=estimates.inertia_kgmm2(case.axis))
    if zeros := estimates.zeros_in(variant):
        yield Message("note.stated_as_zero", labels=[columns(Variant)[name].label for name in zeros])
    if unchecked := [name for name in family.not_in_method if name not in {each.rule.id for each in checks}]:
        yield Message("note.not_in_method", maker=family.maker, rules=unchecked)
    for part in (case.parts.gearbox, case.parts.motor):
        if part and part.is_bundled:
            yield Message("note.drive_source", code=part.code, source=part.source)


def _on_parts(case: LoadCase, needs: Needs) -> Iterator[Message]:
    application, axis, parts = case.duty.application, case.axis, case.parts
    if axis.stroke_mm >= case.duty.cycle.travel_mm + 1:
        said = "note.stock_stroke" if axis == axis.covering(case.duty.cycle.travel_mm) else "note.longer_stroke"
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


def without_motor(system: SystemDuty, chosen: Mapping[str, Candidate] | None = None) -> list[str]:
    """The axes whose motors' masses are not counted. X's loads nothing, and a quote may lack one that is asked for."""

    def has_motor(role: str) -> bool:
        asked = system.duties[role].application.motor and role in system.sized_roles
        return bool(chosen[role].chosen.motor if chosen and role in chosen else asked)

    roles = (role for role in system.layout[1:] if system.duties[role].application.motor_mass is None)
    return [role.upper() for role in roles if not has_motor(role)]


def assumptions_of(setup: Setup, job: Job) -> list[Message]:
    found = list(job.assumptions)
    if waived := dict.fromkeys(rule for duty in duties_of(job) for rule in duty.application.waive or ()):
        found.append(Message("assumed.waived", rules=list(waived)))
    if isinstance(job, SystemDuty):
        if roles := without_motor(job):
            found.append(Message("note.uncounted_motors", roles=roles))
        found += geometry_assumed(job)
    return [*found, *_near_misses(setup.catalogue, job), *(setup.prices.remarks if setup.prices else [])]


def _near_misses(catalogue: Catalogue, job: Job) -> Iterator[Message]:
    """Or the axes that take those kits would be missing from the answer for no reason that it shows."""
    for code in dict.fromkeys(filter(None, (duty.application.motor for duty in duties_of(job)))):
        kits = (kit for kit in catalogue.kits if kit.mount != "gearbox")
        for miss in islice(near_misses(kits, named_drives(code, catalogue.motors, catalogue)), _NAMED):
            figures = {"kits_mm": miss.kits_mm, "motors_mm": miss.motors_mm}
            yield Message("flange.near_miss", kits=_first_few(miss.kits), motors=_first_few(miss.motors), **figures)


def _first_few(codes: list[str]) -> list[str]:
    return (
        codes
        if len(codes) <= _NAMED
        else [*codes[: _NAMED - 1], Message("flange.further", count=len(codes) - _NAMED + 1)]
    )


_MOTION_DEFAULTS = ("speed", "speed_to_fit", "acceleration", "acceleration_to_reach", "thirds", "orientation", "range")
_LIFE_DEFAULTS = ("life", "no_dwell", "days_per_year", "strokes")


def defaults_behind(job: Job, objections: Iterable[Check]) -> list[Message]:
    """The defaults that a refusal rests on, and that a stated value could change."""
    kinds = {"load" if check.rule.demand.name == "orientation" else check.rule.kind for check in objections}
    names = (*(_MOTION_DEFAULTS if kinds & {"load", "life"} else ()), *(_LIFE_DEFAULTS if "life" in kinds else ()))
    return [each for each in job.assumptions if each.topic.removeprefix("assumed.") in names]


def made_up(needs: Needs) -> list[str]:
    def marks(part: Orderable) -> str:
        return (
            f"{part.variant.source} {part.variant.family.source}"
            if isinstance(part, Axis)
            else f"{part.source} {part.description}"
        )

    return [part.code for part, _ in needs if says_made_up(marks(part))]
