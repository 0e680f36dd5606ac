"""The keys of an application for one axis."""

from typing import Annotated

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
from selector.application.model import Key, Keys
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
    mass: Annotated[float | None, Key("Mass", MASS, "payload", "Basics", "required")] = None
    stroke: Annotated[float | None, Key("Stroke", _STROKE, "travel needed", "Basics", "required")] = None
    life: Annotated[Life | None, Key(
        "Life", values.parse_life, "in km, h (dwell included), cycles (out and back) or years", "Basics", "2000 km",
        unit_of_text="km")] = None

    stroke_reserve: Annotated[float | None, Key(
        "Stroke reserve", QuantityParser(units.LENGTH, 0, 1000, max, "either"), "overtravel at each end", "Motion",
        "0")] = None
    speed: Annotated[float | None, Key("Speed", SPEED, "top speed", "Motion", "0.1")] = None
    acceleration: Annotated[float | None, Key("Acceleration", RAMP, "ramp up", "Motion", "1 or more")] = None
    deceleration: Annotated[float | None, Key(
        "Deceleration", RAMP, "ramp down", "Motion", "the acceleration")] = None
    ramp_time: Annotated[float | None, Key(
        "Ramp time", TIME, "of each ramp, in place of the acceleration", "Motion")] = None
    jerk: Annotated[float | None, Key(
        "Jerk", QuantityParser(units.JERK, 0.001, 1e6, bounds="either"), "for S-shaped ramps", "Motion",
        "straight ramps")] = None
    move_time: Annotated[float | None, Key(
        "Move time", TIME, "one way; alone, or with speed or acceleration", "Motion")] = None
    settling_time: Annotated[float | None, Key(
        "Settling time", SETTLING, "the last part of the move time, spent at rest", "Motion", "0")] = None
    dwell: Annotated[float | None, Key("Dwell", DWELL, "rest after each move", "Motion")] = None
    cycles_per_minute: Annotated[float | None, Key(
        "Cycle rate", QuantityParser(units.RATE, 0.001, 900, max, "either"), "in place of the dwell", "Motion")] = None
    cycle_time: Annotated[float | None, Key(
        "Cycle time", TIME, "of the whole cycle with its rests, in place of the rate", "Motion")] = None
    emergency_deceleration: Annotated[float | None, Key(
        "Emergency stop", _EMERGENCY_STOP, "its deceleration, which counts in peaks and not in lives", "Motion",
        "none")] = None
    hours_per_day: Annotated[float | None, Key(
        "Hours per day", QuantityParser(units.HOURS_A_DAY, 0.01, 24, max), "needed with a life in years",
        "Motion")] = None
    days_per_year: Annotated[float | None, Key(
        "Days per year", QuantityParser(units.DAYS_A_YEAR, 1, 366, max),
        "working days in a whole year, for a life in years", "Motion", "365")] = None
    days_per_week: Annotated[float | None, Key(
        "Days per week", QuantityParser(units.DAYS_A_WEEK, 0.1, 7, max), "working days, for a life in years",
        "Motion")] = None
    cycles_per_day: Annotated[float | None, Key(
        "Cycles per day", QuantityParser(units.CYCLES_A_DAY, 0.01, 2e6, max),
        "in place of the hours, for a life in years", "Motion")] = None
    moves: Annotated[tuple[Move, ...] | None, Key(
        "Moves", MOVES, "a real cycle, as in: 300 mm, mass = 5 kg; -300 mm, dwell = 1 s", "Motion",
        "out and back")] = None

    orientation: Annotated[str | None, Key(
        "Orientation", choice_parser(_ORIENTATIONS), "how the axis is mounted", "Load", "horizontal",
        tuple(_ORIENTATIONS))] = None
    incline: Annotated[float | None, Key(
        "Incline", QuantityParser(units.ANGLE, 0, 90), "slope, in place of the orientation", "Load")] = None
    offset_x: Annotated[float | None, Key(
        "Offset x", OFFSET, "centre of gravity along the travel", "Load", "0")] = None
    offset_y: Annotated[float | None, Key(
        "Offset y", OFFSET, "centre of gravity across the travel", "Load", "0")] = None
    offset_z: Annotated[float | None, Key(
        "Offset z", OFFSET, "centre of gravity: from the carriage, or from a moving profile's centre line", "Load",
        "0")] = None
    force: Annotated[float | None, Key(
        "Process force", FORCE, "against the motion, both ways", "Load", "0")] = None
    force_offset_x: Annotated[float | None, Key(
        "Force at x", OFFSET, "where the process force acts", "Load", "offset x")] = None
    force_offset_y: Annotated[float | None, Key(
        "Force at y", OFFSET, "where the process force acts", "Load", "offset y")] = None
    force_offset_z: Annotated[float | None, Key(
        "Force at z", OFFSET, "where the process force acts", "Load", "offset z")] = None
    hold: Annotated[bool | None, Key(
        "Hold", yes_or_no, "the process force goes on through the dwell", "Load", "a move's own", _YES_NO)] = None
    bodies: Annotated[tuple[Body, ...] | None, Key(
        "Bodies", BODIES, "tooling that rides along, as in: 6 kg, name = gripper, offset_x = 80", "Load",
        "none")] = None
    forces: Annotated[tuple[Force, ...] | None, Key(
        "Forces", FORCES, "springs and side forces, as in: fx = -300 N; fy = 50 N, offset_z = 100", "Load",
        "none")] = None
    counterweight: Annotated[float | None, Key(
        "Counterweight", _COUNTERWEIGHT, "on a rope, for a vertical or inclined axis", "Load", "none")] = None
    guided: Annotated[bool | None, Key(
        "Own rails", yes_or_no, "the load runs on rails of its own, and the axis only pushes", "Load", "false",
        _YES_NO)] = None
    friction: Annotated[float | None, Key(
        "Friction", QuantityParser(units.PLAIN, 0, 2, max), "coefficient, on the guide's loads", "Load", "0")] = None
    no_load_torque: Annotated[float | None, Key(
        "No-load torque", QuantityParser(units.TORQUE, 0, 500, max), "to turn the empty axis; 0 leaves it out", "Load",
        "estimated")] = None
    support_span: Annotated[float | None, Key(
        "Support span", QuantityParser(units.LENGTH, 20, 20_000, max), "distance between supports", "Load",
        "fully supported")] = None

    temperature: Annotated[tuple[float, ...] | None, Key(
        "Temperature", values.parse_temperatures, "of the site: one value or a range", "Site",
        unit_of_text="°C")] = None
    protection: Annotated[str | None, Key(
        "Protection", values.parse_protection, "class needed, such as IP40", "Site")] = None
    repeatability: Annotated[float | None, Key(
        "Repeatability", values.parse_repeatability, "needed, plus or minus", "Site", unit_of_text="mm")] = None
    max_length: Annotated[float | None, Key(
        "Largest length", QuantityParser(units.LENGTH, 10, 30_000, min, "either"),
        "of the axis with its kit, without the motor", "Site")] = None

    series: Annotated[tuple[str, ...] | None, Key(
        "Series", list_parser(values.parse_text), "as `catalog families` lists them; or screw, or belt", "Choice",
        "any")] = None
    maker: Annotated[tuple[str, ...] | None, Key(
        "Maker", list_parser(values.parse_text), "one maker or several", "Choice", "any")] = None
    size: Annotated[tuple[int | str, ...] | None, Key(
        "Size", list_parser(values.parse_size), "one size or several", "Choice", "any")] = None
    lead: Annotated[tuple[float, ...] | None, Key(
        "Lead", list_parser(values.parse_lead), "of the ball screw", "Choice", "any", unit_of_text="mm")] = None
    carriage: Annotated[tuple[str, ...] | None, Key(
        "Carriage", list_parser(choice_parser(_CARRIAGES)), "standard or short", "Choice", "any",
        tuple(_CARRIAGES))] = None
    motor_mount: Annotated[tuple[str, ...] | None, Key(
        "Motor mount", list_parser(choice_parser(_MOUNTS)), "axial (AM), parallel (PM) or gearbox (FR)", "Choice",
        "any", tuple(_MOUNTS))] = None
    motor_flange: Annotated[tuple[str, ...] | None, Key(
        "Motor flange", list_parser(values.parse_flange),
        "as the kit names it, or by its standard: 0400, GB-080, NEMA23", "Choice", "any")] = None
    mounting: Annotated[tuple[str, ...] | None, Key(
        "Mounting", list_parser(values.parse_code), "its kind, its thread or its code", "Choice", "any")] = None
    shock_absorber: Annotated[bool | None, Key(
        "Shock absorbers", lambda value: None if means_any(value) else yes_or_no(value),
        "where the series offers them", "Choice", "any", _YES_NO)] = None

    sensors: Annotated[int | None, Key(
        "Sensors", values.parse_count, "how many are to be mounted", "Accessories", "none")] = None
    slot_nuts: Annotated[SlotNuts | None, Key(
        "Slot nuts", values.parse_slot_nuts, "how many, and the thread if it matters: 8 x M4", "Accessories",
        "none")] = None
    centring_rings: Annotated[int | None, Key(
        "Centring rings", values.parse_count, "how many, for the carriage", "Accessories", "none")] = None
    carries: Annotated[str | None, Key(
        "Carries", values.parse_text_or_none, "a cylinder or guide, by its series and size", "Accessories",
        "none")] = None

    motor: Annotated[str | None, Key(
        "Motor", values.parse_code_or_any, "any, or a motor's code", "Motor", "none")] = None
    gearbox: Annotated[str | None, Key(
        "Gearbox", values.parse_code_or_any, "a gearbox's code, where the kit takes one", "Motor", "any")] = None
    max_inertia_ratio: Annotated[float | None, Key(
        "Inertia ratio", QuantityParser(units.PLAIN, 0.1, 999, bounds="either"),
        "largest load inertia over rotor inertia", "Motor", "the motor's, or 10")] = None
    motor_mass: Annotated[float | None, Key(
        "Motor mass", MASS, "with its gearbox, where no motor is chosen", "Motor", "the usual motor's")] = None
    reduction: Annotated[float | None, Key(
        "Reduction", values.parse_reduction, "ratio of your own stage between motor and kit", "Motor", "none")] = None
    reduction_efficiency: Annotated[float | None, Key(
        "Reduction's efficiency", QuantityParser(units.SHARE, 0.01, 1, min), "as in 0.9 or 90 %", "Motor",
        "0.95")] = None
    reduction_inertia: Annotated[float | None, Key(
        "Reduction's inertia", QuantityParser(units.INERTIA, 0, 1e7, max), "at the motor", "Motor", "0")] = None

    safety_factor: Annotated[float | None, Key(
        "Safety factor", _FACTOR, "on loads and lives, in place of the recommendation's 20 %", "Safety")] = None
    min_margin: Annotated[float | None, Key(
        "Least margin", QuantityParser(units.PERCENT, 0, 900, max, "either"), "that every check must leave", "Safety",
        "0")] = None
    guide_factor: Annotated[float | None, Key(
        "Guide factor fw", _FACTOR, "for the guide's life alone, in place of the datasheet's fw", "Safety",
        "from the tables")] = None
    screw_factor: Annotated[float | None, Key(
        "Screw factor fw", _FACTOR, "for the screw's life alone, in place of the datasheet's fw", "Safety",
        "from the tables")] = None
    own_mass: Annotated[bool | None, Key(
        "Count own mass", yes_or_no, "the axis's own moving mass", "Safety", "true", _YES_NO)] = None
    max_deflection: Annotated[float | None, Key(
        "Largest deflection", QuantityParser(units.LENGTH, 0.001, 500, min, "either"),
        "of a moving profile, a span or a cantilever", "Safety", "1 in a system")] = None
    min_frequency: Annotated[float | None, Key(
        "Least frequency", QuantityParser(units.FREQUENCY, 0.1, 5000, max, "either"),
        "at which a cantilever or a bridge may swing", "Safety")] = None
    waive: Annotated[tuple[str, ...] | None, Key(
        "Waive", values.parse_rule_ids, "ids of estimated rules to set aside", "Safety", "none")] = None

    name: Annotated[str | None, Key("Project", values.parse_text, "for reports", "Report")] = None
    customer: Annotated[str | None, Key("Customer", values.parse_text, "for reports", "Report")] = None
    reference: Annotated[str | None, Key("Reference", values.parse_text, "for reports", "Report")] = None
# fmt: on
