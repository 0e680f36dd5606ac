"""A family of axes: all that sets one product range apart from another, besides the figures in its tables."""

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal

from annotated_types import Interval, Len
from pydantic import AfterValidator, ConfigDict, StringConstraints, TypeAdapter, ValidationError

from selector.catalog.importing.validation_faults import validation_fault
from selector.catalog.model.code_patterns import Pattern
from selector.catalog.model.field_types import CurveName
from selector.errors import InputError, Problem
from selector.files.toml_json import parse_document
from selector.i18n.messages import Message
from selector.i18n.text import printable, suggestion
from selector.mechanics.life import interpolate

DEFINITION, RULES = "family.toml", "rules.toml"
DRIVES = ("screw", "belt")

Words = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=300), AfterValidator(printable)
]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=60), AfterValidator(printable)]
SeriesName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9-]{0,19}$", to_upper=True)]


def _rising(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if any(later[0] <= earlier[0] or later[1] < earlier[1] for earlier, later in pairwise(points)):
        raise ValueError(Message("admin_family.factors_fall"))
    return points


def _shares(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if points and points[-1][0] > 1:
        raise ValueError(Message("admin_family.duty_is_a_share"))
    return points


def _pattern(text: str) -> str:
    return Pattern(text).text


_Point = tuple[Annotated[float, Interval(ge=0, le=1e6)], Annotated[float, Interval(ge=1, le=10)]]
_Points = Annotated[tuple[_Point, ...], Len(0, 50), AfterValidator(_rising)]
_RulesByText = dict[Words, tuple[Name, ...]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Factors:
    """A maker's safety factor fw, as points (value, fw) for each criterion."""

    acceleration: _Points = ()
    speed: _Points = ()
    duty: Annotated[_Points, AfterValidator(_shares)] = ()

    def __bool__(self) -> bool:
        return bool(self.acceleration or self.speed or self.duty)

    def at(self, *, acceleration_m_s2: float, speed_m_s: float, duty: float) -> float:
        """The worst criterion counts. A maker who states none has 1."""
        criteria = ((self.acceleration, acceleration_m_s2), (self.speed, speed_m_s), (self.duty, duty))
        return max([interpolate(points, value) for points, value in criteria if points], default=1.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class LifeBasis:
    distance_km: Annotated[float, Interval(ge=1, le=1e6)] | None = None
    """How far the guide runs under its rated load."""
    guide_factor: Factors = Factors()
    screw_factor: Factors = Factors()


@dataclass(frozen=True, eq=False, kw_only=True)
class CodeKey:
    patterns: Annotated[tuple[Annotated[Words, AfterValidator(_pattern)], ...], Len(1, 20)]
    letters: dict[Name, Name] = field(default_factory=dict)
    """How a column's word is written in a code."""
    meanings: dict[Name, Name] = field(default_factory=dict)
    versions: dict[Name, Name] = field(default_factory=dict)
    """The first is the plain one."""
    shock_absorber: Name | None = None
    beginnings: Annotated[tuple[Name, ...], Len(0, 50)] = ()
    """What marks a code as meant to be this family's, with # for a digit and * for any rest."""


_Size = Annotated[float, Interval(ge=0, le=1e6)]
_Table = Annotated[tuple[tuple[_Size, _Size], ...], Len(0, 50), AfterValidator(lambda points: tuple(sorted(points)))]


@dataclass(frozen=True, eq=False, kw_only=True)
class NoLoad:
    """Estimates by size, for axes whose maker publishes no no-load torque."""

    torque_nm: _Table = ()
    force_n: _Table = ()
    """At the pulley."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Dimensions:
    """What places the parts of a system, as points (size, mm)."""

    carriage_start_mm: _Table = ()
    """From the motor's end to the middle of the carriage, at the start of the stroke."""
    short_carriage_start_mm: _Table = ()
    """The same for a short carriage, where that differs."""
    body_width_mm: _Table = ()
    """Of the part that stands still, where the profile moves."""
    standoffs_mm: Annotated[tuple[tuple[_Size, _Size, _Size, _Size], ...], Len(0, 100)] = ()
    """The carrier's size, this axis's, and the likely and cautious way from the carrier's guide to its centre line."""


@dataclass(frozen=True, eq=False, kw_only=True)
class UsualMotor:
    """What people put on a kit's flange."""

    name: Name
    peak_torque_nm: Annotated[_Table, Len(2, 50)] | None = None
    """By rpm, up to its top speed."""
    rated_torque_nm: _Size | None = None
    """A motor without one is taken for a stepper."""
    inertia_kgmm2: _Size = 0
    mass_kg: _Size | None = None
    mass_with_brake_kg: _Size | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Definition:
    """What family.toml states."""

    __pydantic_config__ = ConfigDict(extra="forbid")

    series: SeriesName
    name: Name
    maker: Name
    source: Words
    moving: Literal["carriage", "profile"]
    offsets_from: Literal["carriage", "centre_line", "guide"]
    """The guide lies `guide_offset_mm` under the carriage's face, or that far out from the profile's centre line."""
    code: CodeKey
    life: LifeBasis = LifeBasis()
    no_load: NoLoad = NoLoad()
    dimensions: Dimensions = Dimensions()
    usual_motors: dict[Name, UsualMotor] = field(default_factory=dict)
    """By flange."""
    aliases: Annotated[tuple[Name, ...], Len(0, 50)] = ()
    slots: tuple[Literal["kit", "gearbox", "mounting", "holder", "magnet"], ...] = ()
    places: tuple[Literal["x", "y", "z"], ...] = ()
    sensor_grooves: bool = False
    sources: _RulesByText = field(default_factory=dict)
    estimates: _RulesByText = field(default_factory=dict)
    """Rules that rest on a figure of the family's author, by the text that says so."""
    look_up: _RulesByText = field(default_factory=dict)
    not_in_method: Annotated[tuple[Name, ...], Len(0, 50)] = ()
    """Rules for which the maker has no limit. They hold only for an axis that has a figure all the same."""
    graph_for_each_size: Annotated[tuple[CurveName, ...], Len(0, 8)] = ()
    """The graphs that all leads of a size share."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Family(Definition):
    bundled: bool
    definition: str
    """The text of family.toml, which an export gives back as it came."""
    rules: str
    """That of rules.toml."""
    patterns: tuple[Pattern, ...]

    def __repr__(self) -> str:
        return f"Family({self.series})"

    @property
    def title(self) -> str:
        """Every output says whose the bundled families are. Another is named with its maker."""
        return self.name if self.bundled or self.maker in self.name else f"{self.maker} {self.name}"

    @property
    def has_kits(self) -> bool:
        return "kit" in self.slots


@cache
def _adapter() -> TypeAdapter[Definition]:
    return TypeAdapter(Definition)


def read_family(definition: str, rules: str, source: str, *, bundled: bool = False) -> Family:
    """Raises InputError with every fault."""
    try:
        stated = _adapter().validate_python(parse_document(definition, source))
    except ValidationError as error:
        raise InputError(_problems(error.errors()), source=source) from None
    if stated.series.lower() in (*DRIVES, "any"):
        raise InputError(Message("admin_family.reserved_series", series=stated.series), field="series", source=source)
    if any((place == "z") != (stated.moving == "profile") for place in stated.places):
        raise InputError(Message("admin_family.wrong_places"), field="places", source=source)
    if stated.places and stated.offsets_from == "guide":
        raise InputError(Message("admin_family.places_need_a_face"), field="offsets_from", source=source)
    patterns = tuple(map(Pattern, stated.code.patterns))
    return Family(**vars(stated), bundled=bundled, definition=definition, rules=rules, patterns=patterns)


def _problems(faults: list[Any]) -> list[Problem]:
    """A list whose entries are at fault is also found too short, which would mislead."""
    within = {fault["loc"][:depth] for fault in faults for depth in range(len(fault["loc"]))}
    return list(dict.fromkeys(_problem(fault) for fault in faults if fault["loc"] not in within))


def _problem(fault: Any) -> Problem:
    key = printable(".".join(str(part)[:60] for part in fault["loc"] if not isinstance(part, int)))
    if fault["type"] == "unexpected_keyword_argument":
        name = key.rpartition(".")[2]
        kinds = (Definition, CodeKey, LifeBasis, Factors, NoLoad, Dimensions, UsualMotor)
        known = [each for kind in kinds for each in kind.__dataclass_fields__]
        if name in Definition.__dataclass_fields__:
            return Problem(key, Message("admin_family.belongs_at_top"))
        return Problem(key, Message("admin_family.unknown_key", suggestion=suggestion(name, known)))
    if fault["type"] == "string_pattern_mismatch":
        return Problem(key, Message("admin_family.bad_series"))
    return Problem(key, validation_fault(fault))
