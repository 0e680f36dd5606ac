"""The keys of an application for one axis. docs/development.md says how to add one."""

from functools import cache
from typing import Annotated

from selector.application.axis_key import AxisKey, Relax, Scope
from selector.application.entries import (
    BODIES,
    DWELL,
    FORCE,
    FORCES,
    MASS,
    MOVES,
    OFFSET,
    RAMP,
    SETTLING,
    SPEED,
    TIME,
    Body,
    Force,
    Move,
)
from selector.application.model import Keys
from selector.application.parsing import units, values
from selector.application.parsing.quantity_parser import QuantityParser
from selector.application.parsing.values import Life, PlausibleRangeParser, SlotNuts, choice_parser, list_parser
from selector.application.parsing.words import means_any, synonyms
from selector.files.booleans import yes_or_no

_STROKE = PlausibleRangeParser(
    QuantityParser(units.LENGTH, 0.01, 20_000, max, "either"), 3, 1e9, accepts_plus_minus=True
)
_FACTOR = QuantityParser(units.PLAIN, 1, 10, max, "either")
_EMERGENCY_STOP = RAMP._replace(parser=RAMP.parser._replace(bounds="worst_case"))
# Too light a counterweight loads the axis just as too heavy a one does.
_COUNTERWEIGHT = MASS._replace(bounds="neither")
_YES_NO = ("true", "false")
_ORIENTATIONS = synonyms("orientation")
_CARRIAGES = synonyms("carriage")
_MOUNTS = synonyms("motor_mount")


# fmt: off
class Application(Keys):
    """The keys that a user has stated about one axis. A key that was not stated is None."""

    mass: Annotated[float | None, AxisKey(
        "Mass", MASS, "payload", "Basics", "required",
        scope=Scope.PAYLOAD, relax=Relax.LOWER, listed_in_summary=False, applies_to_cylinder=True)] = None
    stroke: Annotated[float | None, AxisKey(
        "Stroke", _STROKE, "travel needed", "Basics", "required",
        scope=Scope.AXIS, relax=Relax.SPECIAL, listed_in_summary=False, applies_to_cylinder=True)] = None
    life: Annotated[Life | None, AxisKey(
        "Life", values.parse_life, "in km, h (dwell included), cycles (out and back) or years", "Basics", "2000 km",
        unit_of_text="km",
        scope=Scope.SHARED, relax=Relax.SPECIAL, listed_in_summary=False)] = None

    stroke_reserve: Annotated[float | None, AxisKey(
        "Stroke reserve", QuantityParser(units.LENGTH, 0, 1000, max, "either"), "overtravel at each end", "Motion", "0",
        scope=Scope.SHARED, relax=Relax.LOWER_TO_ZERO)] = None
    speed: Annotated[float | None, AxisKey(
        "Speed", SPEED, "top speed of the travel", "Motion", "0.1",
        scope=Scope.SHARED, relax=Relax.SPECIAL, listed_in_summary=False, applies_to_cylinder=True)] = None
    acceleration: Annotated[float | None, AxisKey(
        "Acceleration", RAMP, "ramp up", "Motion", "1 or more",
        scope=Scope.SHARED, relax=Relax.SPECIAL, listed_in_summary=False, applies_to_cylinder=True,
        replaces=("ramp_time",))] = None
    deceleration: Annotated[float | None, AxisKey(
        "Deceleration", RAMP, "ramp down", "Motion", "the acceleration",
        scope=Scope.SHARED, relax=Relax.SPECIAL, listed_in_summary=False, applies_to_cylinder=True)] = None
    ramp_time: Annotated[float | None, AxisKey(
        "Ramp time", TIME, "of each ramp, in place of the acceleration", "Motion",
        scope=Scope.SHARED, relax=Relax.SPECIAL, applies_to_cylinder=True,
        replaces=("acceleration", "deceleration"))] = None
    jerk: Annotated[float | None, AxisKey(
        "Jerk", QuantityParser(units.JERK, 0.001, 1e6, bounds="either"), "for S-curve ramps", "Motion",
        "linear ramps",
        scope=Scope.SHARED, relax=Relax.NEVER)] = None
    move_time: Annotated[float | None, AxisKey(
        "Move time", TIME, "one way; alone, or with speed or acceleration", "Motion",
        scope=Scope.SHARED, relax=Relax.SPECIAL, listed_in_summary=False, applies_to_cylinder=True)] = None
    settling_time: Annotated[float | None, AxisKey(
        "Settling time", SETTLING, "the last part of the move time, spent at rest", "Motion", "0",
        scope=Scope.SHARED, relax=Relax.NEVER)] = None
    dwell: Annotated[float | None, AxisKey(
        "Dwell", DWELL, "rest after each move", "Motion",
        scope=Scope.SHARED, relax=Relax.SPECIAL, listed_in_summary=False, applies_to_cylinder=True)] = None
    cycles_per_minute: Annotated[float | None, AxisKey(
        "Cycle rate", QuantityParser(units.RATE, 0.001, 900, max, "either"), "in place of the dwell", "Motion",
        scope=Scope.SHARED, relax=Relax.SPECIAL, listed_in_summary=False, replaces=("cycle_time",))] = None
    cycle_time: Annotated[float | None, AxisKey(
        "Cycle time", TIME, "of the whole cycle with its rests, in place of the rate", "Motion",
        scope=Scope.SHARED, relax=Relax.SPECIAL, listed_in_summary=False, replaces=("cycles_per_minute",))] = None
    emergency_deceleration: Annotated[float | None, AxisKey(
        "Emergency stop", _EMERGENCY_STOP, "its deceleration, which counts for peak loads but not for life",
        "Motion", "none",
        scope=Scope.SHARED, relax=Relax.LOWER, applies_to_cylinder=True)] = None
    hours_per_day: Annotated[float | None, AxisKey(
        "Hours per day", QuantityParser(units.HOURS_A_DAY, 0.01, 24, max), "needed with a life in years", "Motion",
        scope=Scope.SHARED, relax=Relax.NEVER, listed_in_summary=False)] = None
    days_per_year: Annotated[float | None, AxisKey(
        "Days per year", QuantityParser(units.DAYS_A_YEAR, 1, 366, max),
        "working days in a whole year, for a life in years", "Motion", "365",
        scope=Scope.SHARED, relax=Relax.NEVER, listed_in_summary=False)] = None
    days_per_week: Annotated[float | None, AxisKey(
        "Days per week", QuantityParser(units.DAYS_A_WEEK, 0.1, 7, max), "working days, for a life in years", "Motion",
        scope=Scope.SHARED, relax=Relax.NEVER, listed_in_summary=False)] = None
    cycles_per_day: Annotated[float | None, AxisKey(
        "Cycles per day", QuantityParser(units.CYCLES_A_DAY, 0.01, 2e6, max),
        "in place of the hours, for a life in years", "Motion",
        scope=Scope.SHARED, relax=Relax.SPECIAL, listed_in_summary=False)] = None
    moves: Annotated[tuple[Move, ...] | None, AxisKey(
        "Moves", MOVES, "a real cycle, as in: 300 mm, mass = 5 kg; -300 mm, dwell = 1 s", "Motion", "out and back",
        scope=Scope.AXIS, relax=Relax.SPECIAL, listed_in_summary=False)] = None

    orientation: Annotated[str | None, AxisKey(
        "Orientation", choice_parser(_ORIENTATIONS), "how the axis is mounted", "Load", "horizontal",
        tuple(_ORIENTATIONS),
        scope=Scope.LAYOUT_OR_X, relax=Relax.SPECIAL, listed_in_summary=False)] = None
    incline: Annotated[float | None, AxisKey(
        "Incline", QuantityParser(units.ANGLE, 0, 90), "slope, in place of the orientation", "Load",
        scope=Scope.LAYOUT, relax=Relax.SPECIAL, listed_in_summary=False)] = None
    offset_x: Annotated[float | None, AxisKey(
        "Offset x", OFFSET, "centre of gravity along the travel", "Load", "0",
        scope=Scope.PAYLOAD, relax=Relax.LOWER_TO_ZERO, listed_in_summary=False)] = None
    offset_y: Annotated[float | None, AxisKey(
        "Offset y", OFFSET, "centre of gravity across the travel", "Load", "0",
        scope=Scope.PAYLOAD, relax=Relax.LOWER_TO_ZERO, listed_in_summary=False)] = None
    offset_z: Annotated[float | None, AxisKey(
        "Offset z", OFFSET, "centre of gravity: from the carriage, or from a moving profile's centre line", "Load", "0",
        scope=Scope.PAYLOAD, relax=Relax.LOWER_TO_ZERO, listed_in_summary=False)] = None
    force: Annotated[float | None, AxisKey(
        "Process force", FORCE, "against the motion, both ways", "Load", "0",
        scope=Scope.AXIS, relax=Relax.LOWER_TO_ZERO, listed_in_summary=False, applies_to_cylinder=True)] = None
    force_offset_x: Annotated[float | None, AxisKey(
        "Force at x", OFFSET, "where the process force acts", "Load", "offset x",
        scope=Scope.PAYLOAD, relax=Relax.LOWER_TO_ZERO, listed_in_summary=False)] = None
    force_offset_y: Annotated[float | None, AxisKey(
        "Force at y", OFFSET, "where the process force acts", "Load", "offset y",
        scope=Scope.PAYLOAD, relax=Relax.LOWER_TO_ZERO, listed_in_summary=False)] = None
    force_offset_z: Annotated[float | None, AxisKey(
        "Force at z", OFFSET, "where the process force acts", "Load", "offset z",
        scope=Scope.PAYLOAD, relax=Relax.LOWER_TO_ZERO, listed_in_summary=False)] = None
    hold: Annotated[bool | None, AxisKey(
        "Hold", yes_or_no, "the process force goes on through the dwell", "Load", "a move's own", _YES_NO,
        scope=Scope.SHARED, relax=Relax.NEVER, listed_in_summary=False)] = None
    bodies: Annotated[tuple[Body, ...] | None, AxisKey(
        "Bodies", BODIES, "tooling that moves with the payload, as in: 6 kg, name = gripper, offset_x = 80",
        "Load", "none",
        scope=Scope.PAYLOAD_OR_AXIS, relax=Relax.SPECIAL, listed_in_summary=False)] = None
    forces: Annotated[tuple[Force, ...] | None, AxisKey(
        "Forces", FORCES, "springs and side forces, as in: fx = -300 N; fy = 50 N, offset_z = 100", "Load", "none",
        scope=Scope.PAYLOAD_OR_AXIS, relax=Relax.SPECIAL, listed_in_summary=False)] = None
    counterweight: Annotated[float | None, AxisKey(
        "Counterweight", _COUNTERWEIGHT, "on a rope, for a vertical or inclined axis", "Load", "none",
        scope=Scope.Z_AXIS, relax=Relax.NEVER)] = None
    guided: Annotated[bool | None, AxisKey(
        "External guide", yes_or_no, "the load runs on its own rails, and the axis only drives it",
        "Load", "false", _YES_NO,
        scope=Scope.SINGLE_AXIS, relax=Relax.NEVER)] = None
    friction: Annotated[float | None, AxisKey(
        "Friction", QuantityParser(units.PLAIN, 0, 2, max), "coefficient, on the guide's loads", "Load", "0",
        scope=Scope.SHARED, relax=Relax.LOWER_TO_ZERO)] = None
    no_load_torque: Annotated[float | None, AxisKey(
        "No-load torque", QuantityParser(units.TORQUE, 0, 500, max), "to drive the unloaded axis; 0 ignores it", "Load",
        "estimated",
        scope=Scope.AXIS, relax=Relax.NEVER)] = None
    support_span: Annotated[float | None, AxisKey(
        "Support span", QuantityParser(units.LENGTH, 20, 20_000, max), "distance between supports", "Load",
        "fully supported",
        scope=Scope.X_AXIS, relax=Relax.LOWER)] = None

    temperature: Annotated[tuple[float, ...] | None, AxisKey(
        "Temperature", values.parse_temperatures, "of the site: one value or a range", "Site", unit_of_text="°C",
        scope=Scope.SHARED, relax=Relax.SPECIAL, in_rules=True)] = None
    protection: Annotated[str | None, AxisKey(
        "Protection", values.parse_protection, "class needed, such as IP40", "Site",
        scope=Scope.SHARED, relax=Relax.DROP, in_rules=True)] = None
    repeatability: Annotated[float | None, AxisKey(
        "Repeatability", values.parse_repeatability, "needed, plus or minus", "Site", unit_of_text="mm",
        scope=Scope.SHARED, relax=Relax.RAISE_LIMIT, in_rules=True)] = None
    max_length: Annotated[float | None, AxisKey(
        "Maximum length", QuantityParser(units.LENGTH, 10, 30_000, min, "either"),
        "of the axis with its kit, without the motor", "Site",
        scope=Scope.AXIS, relax=Relax.RAISE_LIMIT, in_rules=True)] = None

    series: Annotated[tuple[str, ...] | None, AxisKey(
        "Series", list_parser(values.parse_text), "as `catalog families` lists them; or screw, or belt", "Choice",
        "any",
        scope=Scope.AXIS, relax=Relax.DROP, in_rules=True)] = None
    maker: Annotated[tuple[str, ...] | None, AxisKey(
        "Maker", list_parser(values.parse_text), "one maker or several", "Choice", "any",
        scope=Scope.SHARED, relax=Relax.DROP, in_rules=True)] = None
    size: Annotated[tuple[int | str, ...] | None, AxisKey(
        "Size", list_parser(values.parse_size), "one size or several", "Choice", "any",
        scope=Scope.SHARED, relax=Relax.DROP, in_rules=True)] = None
    lead: Annotated[tuple[float, ...] | None, AxisKey(
        "Lead", list_parser(values.parse_lead), "of the ball screw", "Choice", "any", unit_of_text="mm",
        scope=Scope.AXIS, relax=Relax.DROP, in_rules=True)] = None
    carriage: Annotated[tuple[str, ...] | None, AxisKey(
        "Carriage", list_parser(choice_parser(_CARRIAGES)), "standard or short", "Choice", "any", tuple(_CARRIAGES),
        scope=Scope.SHARED, relax=Relax.DROP, in_rules=True)] = None
    motor_mount: Annotated[tuple[str, ...] | None, AxisKey(
        "Motor mount", list_parser(choice_parser(_MOUNTS)), "axial (AM), parallel (PM) or gearbox (FR)", "Choice",
        "any", tuple(_MOUNTS),
        scope=Scope.AXIS, relax=Relax.DROP, in_rules=True)] = None
    motor_flange: Annotated[tuple[str, ...] | None, AxisKey(
        "Motor flange", list_parser(values.parse_flange),
        "as the kit names it, or by its standard: 0400, GB-080, NEMA23", "Choice", "any",
        scope=Scope.AXIS, relax=Relax.DROP, in_rules=True)] = None
    mounting: Annotated[tuple[str, ...] | None, AxisKey(
        "Mounting", list_parser(values.parse_code), "its kind, its thread or its code", "Choice", "any",
        scope=Scope.X_AXIS, relax=Relax.DROP, in_rules=True)] = None
    shock_absorber: Annotated[bool | None, AxisKey(
        "Shock absorbers", lambda value: None if means_any(value) else yes_or_no(value), "where the series offers them",
        "Choice", "any", _YES_NO,
        scope=Scope.AXIS, relax=Relax.DROP, in_rules=True)] = None

    sensors: Annotated[int | None, AxisKey(
        "Sensors", values.parse_count, "how many are to be mounted", "Accessories", "none",
        scope=Scope.SHARED, relax=Relax.DROP)] = None
    slot_nuts: Annotated[SlotNuts | None, AxisKey(
        "Slot nuts", values.parse_slot_nuts, "how many, and the thread if it matters: 8 x M4", "Accessories", "none",
        scope=Scope.SHARED, relax=Relax.DROP)] = None
    centring_rings: Annotated[int | None, AxisKey(
        "Centring rings", values.parse_count, "how many, for the carriage", "Accessories", "none",
        scope=Scope.SHARED, relax=Relax.DROP)] = None
    carries: Annotated[str | None, AxisKey(
        "Carries", values.parse_text_or_none, "a cylinder or guide, by its series and size", "Accessories", "none",
        scope=Scope.LAST_AXIS, relax=Relax.DROP, in_rules=True, applies_to_cylinder=True)] = None

    motor: Annotated[str | None, AxisKey(
        "Motor", values.parse_code_or_any, "any, or a motor's code", "Motor", "none",
        scope=Scope.SHARED, relax=Relax.SPECIAL)] = None
    gearbox: Annotated[str | None, AxisKey(
        "Gearbox", values.parse_code_or_any, "a gearbox's code, where the kit takes one", "Motor", "any",
        scope=Scope.SHARED, relax=Relax.DROP)] = None
    max_inertia_ratio: Annotated[float | None, AxisKey(
        "Inertia ratio", QuantityParser(units.PLAIN, 0.1, 999, bounds="either"),
        "maximum ratio of load inertia to rotor inertia", "Motor", "the motor's, or 10",
        scope=Scope.SHARED, relax=Relax.SPECIAL)] = None
    motor_mass: Annotated[float | None, AxisKey(
        "Motor mass", MASS, "with its gearbox, where no motor is chosen", "Motor", "a typical motor's",
        scope=Scope.SHARED, relax=Relax.NEVER, applies_to_cylinder=True, only_in_systems=True)] = None
    reduction: Annotated[float | None, AxisKey(
        "Reduction", values.parse_reduction, "ratio of your own stage between motor and kit", "Motor", "none",
        scope=Scope.AXIS, relax=Relax.NEVER)] = None
    reduction_efficiency: Annotated[float | None, AxisKey(
        "Reduction efficiency", QuantityParser(units.SHARE, 0.01, 1, min), "as in 0.9 or 90 %", "Motor", "0.95",
        scope=Scope.AXIS, relax=Relax.NEVER)] = None
    reduction_inertia: Annotated[float | None, AxisKey(
        "Reduction inertia", QuantityParser(units.INERTIA, 0, 1e7, max), "at the motor", "Motor", "0",
        scope=Scope.AXIS, relax=Relax.NEVER)] = None

    safety_factor: Annotated[float | None, AxisKey(
        "Safety factor", _FACTOR, "on loads and life, in place of the 20 % load reserve", "Safety",
        scope=Scope.MACHINE, relax=Relax.SPECIAL)] = None
    min_margin: Annotated[float | None, AxisKey(
        "Minimum margin", QuantityParser(units.PERCENT, 0, 900, max, "either"), "required of every check", "Safety",
        "0",
        scope=Scope.SHARED, relax=Relax.LOWER_LIMIT_TO_ZERO)] = None
    guide_factor: Annotated[float | None, AxisKey(
        "Guide factor fw", _FACTOR, "for the guide's life alone, in place of the datasheet's fw", "Safety",
        "from the tables",
        scope=Scope.SHARED, relax=Relax.NEVER)] = None
    screw_factor: Annotated[float | None, AxisKey(
        "Screw factor fw", _FACTOR, "for the screw's life alone, in place of the datasheet's fw", "Safety",
        "from the tables",
        scope=Scope.SHARED, relax=Relax.NEVER)] = None
    own_mass: Annotated[bool | None, AxisKey(
        "Include moving mass", yes_or_no, "the axis's own moving mass", "Safety", "true", _YES_NO,
        scope=Scope.SHARED, relax=Relax.NEVER)] = None
    max_deflection: Annotated[float | None, AxisKey(
        "Maximum deflection", QuantityParser(units.LENGTH, 0.001, 500, min, "either"),
        "of a moving profile, a span or a cantilever", "Safety", "1 in a system",
        scope=Scope.SHARED, relax=Relax.RAISE_LIMIT)] = None
    min_frequency: Annotated[float | None, AxisKey(
        "Minimum frequency", QuantityParser(units.FREQUENCY, 0.1, 5000, max, "either"),
        "minimum natural frequency of a cantilever or a bridge", "Safety",
        scope=Scope.SHARED, relax=Relax.LOWER_LIMIT, in_rules=True)] = None
    waive: Annotated[tuple[str, ...] | None, AxisKey(
        "Waive", values.parse_rule_ids, "ids of estimated rules to waive", "Safety", "none",
        scope=Scope.SHARED, relax=Relax.NEVER)] = None

    name: Annotated[str | None, AxisKey(
        "Project", values.parse_text, "for reports", "Report",
        scope=Scope.MACHINE, relax=Relax.NEVER, listed_in_summary=False)] = None
    customer: Annotated[str | None, AxisKey(
        "Customer", values.parse_text, "for reports", "Report",
        scope=Scope.MACHINE, relax=Relax.NEVER, listed_in_summary=False, in_rules=True)] = None
    reference: Annotated[str | None, AxisKey(
        "Reference", values.parse_text, "for reports", "Report",
        scope=Scope.MACHINE, relax=Relax.NEVER, listed_in_summary=False)] = None

    @classmethod
    @cache
    def axis_keys(cls) -> dict[str, AxisKey]:
        """Return the declaration of each key by its name. Raise TypeError for one that is declared as a plain `Key`."""
        keys = {name: key for name, key in cls.declared().items() if isinstance(key, AxisKey)}
        if incomplete := cls.declared().keys() - keys.keys():
            raise TypeError(f"{sorted(incomplete)} must be declared as AxisKey")
        return keys
# fmt: on
