"""The keys of an application for one axis."""

import re
from collections.abc import Mapping
from typing import Annotated

from selector.application import units, values
from selector.application.model import Key, Keys
from selector.application.units import Measure
from selector.application.values import Doubted, Life, SlotNuts, choice, several
from selector.errors import InputError
from selector.files.booleans import yes_or_no
from selector.files.documents import parse_json
from selector.text import quoted

MAX_MOVES = 200

_MASS = Measure(units.MASS, 0, 100_000)
_FORCE = Measure(units.FORCE, 0, 1_000_000)
_STROKE = Doubted(Measure(units.LENGTH, 0.01, 20_000), 3, 1e9)
_OFFSET = Measure(units.LENGTH, -10_000, 10_000)
_SPEED = Doubted(Measure(units.SPEED, 1e-6, 500), 0, 9.999)
_RAMP = Doubted(Measure(units.ACCELERATION, 1e-6, 900), 0, 99.99)
_MOVE_TIME = Measure(units.TIME, 0.001, 86_400)
_DWELL = Measure(units.TIME, 0, 86_400)
_FACTOR = Measure(units.PLAIN, 1, 10)
_YES_NO = ("true", "false")
_ORIENTATIONS = {
    "horizontal": "horizontale orizzontale waagerecht горизонтально",
    "side": "on-side on-its-side lateral wall",
    "inverted": "upside-down ceiling",
    "vertical": "verticale vertikal senkrecht вертикально",
}
_CARRIAGES = {"standard": "S", "short": "C"}
_MOUNTS = {"axial": "AM inline in-line", "parallel": "PM", "gearbox": "FR"}


class Move(Keys):
    """One move of a real cycle. What it does not state, it takes from the application."""

    distance: Annotated[float, Key("Distance", Measure(units.LENGTH, -20_000, 20_000), "signed travel")]
    mass: Annotated[float | None, Key("Mass", _MASS, "payload")] = None
    force: Annotated[float | None, Key("Force", _FORCE, "process force")] = None
    speed: Annotated[float | None, Key("Speed", _SPEED, "top speed")] = None
    acceleration: Annotated[float | None, Key("Acceleration", _RAMP, "ramp up")] = None
    deceleration: Annotated[float | None, Key("Deceleration", _RAMP, "ramp down")] = None
    move_time: Annotated[float | None, Key("Move time", _MOVE_TIME, "time for the move")] = None
    dwell: Annotated[float | None, Key("Dwell", _DWELL, "rest after the move")] = None


def _moves(value: object) -> tuple[Move, ...]:
    if isinstance(value, str):
        value = parse_json(value) if value.lstrip().startswith("[") else _moves_from_text(value)
    if not isinstance(value, list | tuple) or not 1 <= len(value) <= MAX_MOVES:
        raise ValueError(f"must be a list of 1 to {MAX_MOVES} moves")
    moves = []
    for number, given in enumerate(value, 1):
        try:
            moves.append(Move.read(given if isinstance(given, Mapping) else {"distance": given}))
        except InputError as error:
            raise ValueError(f"move {number}: {'; '.join(map(str, error.problems))}") from None
        if abs(moves[-1].distance) < 0.001:
            raise ValueError(f"move {number}: the distance is zero; a rest is the dwell of the move before")
    return tuple(moves)


def _moves_from_text(text: str) -> list[dict[str, str]]:
    """`300 mm, mass = 5 kg; -300 mm`, for a flag, a cell or a form."""
    moves = []
    for line in filter(str.strip, re.split(r"[;\n]", text)):
        parts = [part.rpartition("=") for part in re.split(r",(?=\s{0,9}[A-Za-z])", line)]
        moves.append({key.strip() or "distance": value.strip() for key, _, value in parts})
        if len(moves[-1]) < len(parts):
            raise ValueError(f"{quoted(line)} gives a key twice")
    return moves


# fmt: off
class Application(Keys):
    mass: Annotated[float | None, Key("Mass", _MASS, "payload", "Basics", "required")] = None
    stroke: Annotated[float | None, Key("Stroke", _STROKE, "travel needed", "Basics", "required")] = None
    life: Annotated[Life | None, Key(
        "Life", values.life, "in km, h (dwell included), cycles (out and back) or years", "Basics", "2000 km",
        unit_of_text="km")] = None

    speed: Annotated[float | None, Key("Speed", _SPEED, "top speed", "Motion", "0.1")] = None
    acceleration: Annotated[float | None, Key("Acceleration", _RAMP, "ramp up", "Motion", "1")] = None
    deceleration: Annotated[float | None, Key(
        "Deceleration", _RAMP, "ramp down", "Motion", "the acceleration")] = None
    move_time: Annotated[float | None, Key(
        "Move time", _MOVE_TIME, "one way; alone, or with speed or acceleration", "Motion")] = None
    dwell: Annotated[float | None, Key("Dwell", _DWELL, "rest after each move", "Motion")] = None
    cycles_per_minute: Annotated[float | None, Key(
        "Cycle rate", Measure(units.RATE, 0.001, 900), "in place of the dwell", "Motion")] = None
    hours_per_day: Annotated[float | None, Key(
        "Hours per day", Measure(units.HOURS_A_DAY, 0.01, 24), "needed with a life in years", "Motion")] = None
    days_per_year: Annotated[float | None, Key(
        "Days per year", Measure(units.DAYS_A_YEAR, 1, 366), "with a life in years", "Motion", "365")] = None
    moves: Annotated[tuple[Move, ...] | None, Key(
        "Moves", _moves, "a real cycle, as in: 300 mm, mass = 5 kg; -300 mm, dwell = 1 s", "Motion",
        "out and back")] = None

    orientation: Annotated[str | None, Key(
        "Orientation", choice(_ORIENTATIONS), "how the axis is mounted", "Load", "horizontal",
        tuple(_ORIENTATIONS))] = None
    incline: Annotated[float | None, Key(
        "Incline", Measure(units.ANGLE, 0, 90), "slope, in place of the orientation", "Load")] = None
    offset_x: Annotated[float | None, Key(
        "Offset x", _OFFSET, "centre of gravity along the travel", "Load", "0")] = None
    offset_y: Annotated[float | None, Key(
        "Offset y", _OFFSET, "centre of gravity across the travel", "Load", "0")] = None
    offset_z: Annotated[float | None, Key(
        "Offset z", _OFFSET, "centre of gravity: from the carriage, or from a moving profile's centre line", "Load",
        "0")] = None
    force: Annotated[float | None, Key(
        "Process force", _FORCE, "against the motion, both ways, at the offsets", "Load", "0")] = None
    support_span: Annotated[float | None, Key(
        "Support span", Measure(units.LENGTH, 20, 20_000), "distance between supports", "Load",
        "fully supported")] = None

    temperature: Annotated[tuple[float, ...] | None, Key(
        "Temperature", values.temperatures, "of the site: one value or a range", "Site", unit_of_text="°C")] = None
    protection: Annotated[str | None, Key("Protection", values.protection, "class needed, such as IP40", "Site")] = None
    repeatability: Annotated[float | None, Key(
        "Repeatability", values.repeatability, "needed, plus or minus", "Site", unit_of_text="mm")] = None

    series: Annotated[tuple[str, ...] | None, Key(
        "Series", several(values.text), "as `catalog families` lists them; or screw, or belt", "Choice", "any")] = None
    maker: Annotated[tuple[str, ...] | None, Key(
        "Maker", several(values.text), "one maker or several", "Choice", "any")] = None
    size: Annotated[tuple[int, ...] | None, Key(
        "Size", several(values.size), "one size or several", "Choice", "any")] = None
    lead: Annotated[tuple[float, ...] | None, Key(
        "Lead", several(values.lead), "of the ball screw", "Choice", "any", unit_of_text="mm")] = None
    carriage: Annotated[tuple[str, ...] | None, Key(
        "Carriage", several(choice(_CARRIAGES)), "standard or short", "Choice", "any", tuple(_CARRIAGES))] = None
    motor_mount: Annotated[tuple[str, ...] | None, Key(
        "Motor mount", several(choice(_MOUNTS)), "axial (AM), parallel (PM) or gearbox (FR)", "Choice", "any",
        tuple(_MOUNTS))] = None
    motor_flange: Annotated[tuple[str, ...] | None, Key(
        "Motor flange", several(values.flange), "as the kit names it: 0400, GB-080", "Choice", "any")] = None
    mounting: Annotated[tuple[str, ...] | None, Key(
        "Mounting", several(values.code), "its kind, its thread or its code", "Choice", "any")] = None
    shock_absorber: Annotated[bool | None, Key(
        "Shock absorbers", lambda value: None if str(value).lower() == "any" else yes_or_no(value),
        "where the series offers them", "Choice", "any", _YES_NO)] = None

    sensors: Annotated[int | None, Key(
        "Sensors", values.pieces, "how many are to be mounted", "Accessories", "none")] = None
    slot_nuts: Annotated[SlotNuts | None, Key(
        "Slot nuts", values.slot_nuts, "how many, and the thread if it matters: 8 x M4", "Accessories", "none")] = None
    centring_rings: Annotated[int | None, Key(
        "Centring rings", values.pieces, "how many, for the carriage", "Accessories", "none")] = None
    carries: Annotated[str | None, Key(
        "Carries", values.text_or_none, "a cylinder or guide, by its series and size", "Accessories", "none")] = None

    motor: Annotated[str | None, Key(
        "Motor", values.code_or_any, "any, or a code from your own table", "Motor", "none")] = None
    gearbox: Annotated[str | None, Key(
        "Gearbox", values.code_or_any, "a code from your own table, where the kit takes one", "Motor", "any")] = None
    max_inertia_ratio: Annotated[float | None, Key(
        "Inertia ratio", Measure(units.PLAIN, 0.1, 999), "largest load inertia over rotor inertia", "Motor",
        "10")] = None
    motor_mass: Annotated[float | None, Key(
        "Motor mass", _MASS, "with its gearbox, where no motor is chosen", "Motor", "not counted")] = None

    min_margin: Annotated[float | None, Key(
        "Least margin", Measure(units.PERCENT, 0, 900), "that every check must leave", "Safety", "0")] = None
    guide_factor: Annotated[float | None, Key(
        "Guide factor fw", _FACTOR, "the datasheet's safety factor", "Safety", "from the tables")] = None
    screw_factor: Annotated[float | None, Key(
        "Screw factor fw", _FACTOR, "the datasheet's safety factor", "Safety", "from the tables")] = None
    own_mass: Annotated[bool | None, Key(
        "Count own mass", yes_or_no, "the axis's own moving mass", "Safety", "true", _YES_NO)] = None
    max_deflection: Annotated[float | None, Key(
        "Largest deflection", Measure(units.LENGTH, 0.001, 500), "of a cantilever in a system", "Safety",
        "1")] = None
    waive: Annotated[tuple[str, ...] | None, Key(
        "Waive", several(lambda rule: values.code(rule).lower().replace("-", "_")),
        "ids of estimated rules to set aside", "Safety", "none")] = None

    name: Annotated[str | None, Key("Project", values.text, "for reports", "Report")] = None
    customer: Annotated[str | None, Key("Customer", values.text, "for reports", "Report")] = None
    reference: Annotated[str | None, Key("Reference", values.text, "for reports", "Report")] = None
# fmt: on
