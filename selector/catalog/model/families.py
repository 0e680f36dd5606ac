"""The schema of family.toml, which holds all that sets one product range apart besides the figures in its tables.

The fields of these classes are the file's keys, and docs/families.md explains them to users.
"""

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal

from annotated_types import Interval, Len
from pydantic import AfterValidator, ConfigDict, StringConstraints, TypeAdapter, ValidationError

from selector.catalog.model.code_patterns import CodePattern
from selector.catalog.model.field_types import CurveName
from selector.catalog.model.validation_messages import describe_validation_error
from selector.errors import InputError, Problem
from selector.files.formats.toml_json import parse_document
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.i18n.text import printable
from selector.mechanics.life import interpolate

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

DEFINITION_FILE = "family.toml"
RULES_FILE = "rules.toml"
# An application's `series` may also be one of these words, so no family may be named so.
_RESERVED_SERIES = ("screw", "belt", "any")
_MAX_KEY_LENGTH_SHOWN = 60

_LongText = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=300), AfterValidator(printable)
]
_Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=60), AfterValidator(printable)]
# Up to 20 letters, digits and hyphens, with no hyphen first.
_SeriesName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9-]{0,19}$", to_upper=True)]


def _check_rising(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    """Return points (value, factor) unchanged. Raise ValueError unless the values rise and the factors never fall."""
    for (value, factor), (next_value, next_factor) in pairwise(points):
        if next_value <= value or next_factor < factor:
            raise ValueError(Message("admin_family.factors_fall"))
    return points


def _check_duty_ratios(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    """Return rising points (duty ratio, factor) unchanged. Raise ValueError if a ratio is above 1."""
    if points and points[-1][0] > 1:
        raise ValueError(Message("admin_family.duty_is_a_share"))
    return points


def _check_pattern(text: str) -> str:
    """Return a template for order codes unchanged. Raise ValueError if it cannot be parsed."""
    return CodePattern(text).text


_Number = Annotated[float, Interval(ge=0, le=1e6)]
_Factor = Annotated[float, Interval(ge=1, le=10)]
_FactorPoints = Annotated[tuple[tuple[_Number, _Factor], ...], Len(0, 50), AfterValidator(_check_rising)]
_SortedPoints = Annotated[
    tuple[tuple[_Number, _Number], ...], Len(0, 50), AfterValidator(lambda points: tuple(sorted(points)))
]
_RuleIdsByText = dict[_LongText, tuple[_Name, ...]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Factors:
    """A maker's safety factor fw, as points (value, fw) for each criterion."""

    acceleration: _FactorPoints = ()
    speed: _FactorPoints = ()
    duty: Annotated[_FactorPoints, AfterValidator(_check_duty_ratios)] = ()

    def __bool__(self) -> bool:
        """Tell whether the maker states a factor for any criterion."""
        return bool(self.acceleration or self.speed or self.duty)

    def at(self, *, acceleration_m_s2: float, speed_m_s: float, duty: float) -> float:
        """Return the highest fw that any criterion gives, or 1 if the maker states none. `duty` is from 0 to 1."""
        criteria = ((self.acceleration, acceleration_m_s2), (self.speed, speed_m_s), (self.duty, duty))
        return max([interpolate(points, value) for points, value in criteria if points], default=1.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class LifeBasis:
    """The basis on which a maker calculates service life."""

    distance_km: Annotated[float, Interval(ge=1, le=1e6)] | None = None
    """The distance that the guide runs under its rated load."""
    guide_factor: Factors = Factors()
    screw_factor: Factors = Factors()


@dataclass(frozen=True, eq=False, kw_only=True)
class CodeScheme:
    """The way in which a family writes its order codes, and what their pieces mean."""

    patterns: Annotated[tuple[Annotated[_LongText, AfterValidator(_check_pattern)], ...], Len(1, 20)]
    letters: dict[_Name, _Name] = field(default_factory=dict)
    """The letters that stand in a code for a column's word, such as C for "short"."""
    meanings: dict[_Name, _Name] = field(default_factory=dict)
    """The meaning of each fixed piece of a code."""
    versions: dict[_Name, _Name] = field(default_factory=dict)
    """The meaning of each version's letter. The first is the standard version."""
    shock_absorber: _Name | None = None
    """The suffix that orders an axis with shock absorbers."""
    beginnings: Annotated[tuple[_Name, ...], Len(0, 50)] = ()
    """Wildcard patterns that mark a code as meant for this family, with # for a digit and * for any remainder."""


@dataclass(frozen=True, eq=False, kw_only=True)
class NoLoadEstimates:
    """Estimates of friction as points (size, value), for axes whose maker publishes no no-load torque."""

    torque_nm: _SortedPoints = ()
    force_n: _SortedPoints = ()
    """The friction as a force at the pulley."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Dimensions:
    """The dimensions that locate the parts of a multi-axis system, mostly as points (size, mm)."""

    carriage_start_mm: _SortedPoints = ()
    """The distance from the motor's end to the middle of the carriage, at the start of the stroke."""
    short_carriage_start_mm: _SortedPoints = ()
    """The same distance for a short carriage, where that differs."""
    body_width_mm: _SortedPoints = ()
    """The width of the stationary body of an axis whose profile moves."""
    standoffs_mm: Annotated[tuple[tuple[_Number, _Number, _Number, _Number], ...], Len(0, 100)] = ()
    """The distance from a carrying axis's guide to this axis's centre line: (its size, this size, likely, cautious)."""


@dataclass(frozen=True, eq=False, kw_only=True)
class UsualMotor:
    """The typical motor for a kit's flange, which is assumed while no motor has been chosen."""

    name: _Name
    peak_torque_nm: Annotated[_SortedPoints, Len(2, 50)] | None = None
    """The peak torque as points (rpm, Nm), up to the motor's top speed."""
    rated_torque_nm: _Number | None = None
    """The continuous torque. A motor without one is taken for a stepper."""
    inertia_kgmm2: _Number = 0
    mass_kg: _Number | None = None
    mass_with_brake_kg: _Number | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class FamilyDefinition:
    """The contents of a family.toml."""

    __pydantic_config__ = ConfigDict(extra="forbid")

    series: _SeriesName
    name: _Name
    maker: _Name
    source: _LongText
    moving: Literal["carriage", "profile"]
    offsets_from: Literal["carriage", "centre_line", "guide"]
    """The origin of a load's offsets.

    The guide lies `guide_offset_mm` under the carriage's face, or that far out from the profile's centre line.
    """
    code: CodeScheme
    life: LifeBasis = LifeBasis()
    no_load: NoLoadEstimates = NoLoadEstimates()
    dimensions: Dimensions = Dimensions()
    usual_motors: dict[_Name, UsualMotor] = field(default_factory=dict)
    """The typical motors, by flange."""
    aliases: Annotated[tuple[_Name, ...], Len(0, 50)] = ()
    slots: tuple[Literal["kit", "gearbox", "mounting", "holder", "magnet"], ...] = ()
    """The kinds of part that each axis is ordered with."""
    places: tuple[Literal["x", "y", "z"], ...] = ()
    """The roles that its axes can take in a multi-axis system."""
    sensor_grooves: bool = False
    sources: _RuleIdsByText = field(default_factory=dict)
    """The ids of rules, by the text that they cite as their source."""
    estimates: _RuleIdsByText = field(default_factory=dict)
    """The ids of rules that rely on an estimate by the family's author, by the text that says so."""
    look_up: _RuleIdsByText = field(default_factory=dict)
    """The ids of rules, by the text that tells the reader where to look up their limit."""
    not_in_method: Annotated[tuple[_Name, ...], Len(0, 50)] = ()
    """The ids of rules for which the maker has no limit. They apply only to an axis that has a figure all the same."""
    graph_for_each_size: Annotated[tuple[CurveName, ...], Len(0, 8)] = ()
    """The graphs that all leads of a size share."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Family(FamilyDefinition):
    """One maker's range of axes: its validated definition, with the files that it was read from."""

    bundled: bool
    """Whether the family ships with the product, rather than having been imported."""
    definition: str
    """The text of family.toml, which an export writes back unchanged."""
    rules: str
    """The text of rules.toml, which is empty if the family has none."""
    patterns: tuple[CodePattern, ...]

    def __repr__(self) -> str:
        return f"Family({self.series})"

    @property
    def title(self) -> str:
        """Return the name for display. An imported family's includes its maker; outputs name the bundled one anyway."""
        return self.name if self.bundled or self.maker in self.name else f"{self.maker} {self.name}"

    @property
    def has_kits(self) -> bool:
        """Tell whether the family's axes are ordered with a kit for the motor or gearbox."""
        return "kit" in self.slots


@cache
def _definition_validator() -> TypeAdapter[FamilyDefinition]:
    """Return pydantic's validator for family.toml, which is built on first use."""
    return TypeAdapter(FamilyDefinition)


def read_family(definition: str, rules: str, source: str, *, bundled: bool = False) -> Family:
    """Build a family from the texts of its family.toml and rules.toml. The rules are kept without being parsed.

    Raise InputError with every fault in the definition, naming `source` as the file.
    """
    try:
        parsed = _definition_validator().validate_python(parse_document(definition, source))
    except ValidationError as error:
        raise InputError(_problems_from_errors(error.errors()), source=source) from None
    if parsed.series.lower() in _RESERVED_SERIES:
        raise InputError(Message("admin_family.reserved_series", series=parsed.series), field="series", source=source)
    if any((place == "z") != (parsed.moving == "profile") for place in parsed.places):
        raise InputError(Message("admin_family.wrong_places"), field="places", source=source)
    if parsed.places and parsed.offsets_from == "guide":
        raise InputError(Message("admin_family.places_need_a_face"), field="offsets_from", source=source)
    patterns = tuple(map(CodePattern, parsed.code.patterns))
    return Family(**vars(parsed), bundled=bundled, definition=definition, rules=rules, patterns=patterns)


def _problems_from_errors(errors: list["ErrorDetails"]) -> list[Problem]:
    """Convert pydantic's errors into distinct problems, leaving out those of a container that has errors inside it.

    A list whose entries are invalid is also reported as too short, which would mislead.
    """
    containers = {error["loc"][:depth] for error in errors for depth in range(len(error["loc"]))}
    innermost = [error for error in errors if error["loc"] not in containers]
    return list(dict.fromkeys(map(_problem_from_error, innermost)))


def _problem_from_error(error: "ErrorDetails") -> Problem:
    """Convert one of pydantic's errors into a problem that names the dotted key in family.toml."""
    path = [step[:_MAX_KEY_LENGTH_SHOWN] for step in error["loc"] if not isinstance(step, int)]
    key = printable(".".join(path))
    if error["type"] == "unexpected_keyword_argument":
        return Problem(key, _describe_unknown_key(key.rpartition(".")[2]))
    if error["type"] == "string_pattern_mismatch":
        return Problem(key, Message("admin_family.bad_series"))
    return Problem(key, describe_validation_error(error))


def _describe_unknown_key(name: str) -> Message:
    """Say that a key belongs at the top of family.toml, or else that it is unknown, suggesting a similar one."""
    if name in FamilyDefinition.__dataclass_fields__:
        return Message("admin_family.belongs_at_top")
    sections = (FamilyDefinition, CodeScheme, LifeBasis, Factors, NoLoadEstimates, Dimensions, UsualMotor)
    known = [key for section in sections for key in section.__dataclass_fields__]
    return Message("admin_family.unknown_key", suggestion=suggestion(name, known))
