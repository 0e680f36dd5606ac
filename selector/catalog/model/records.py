"""The catalogue's rows. A field is a column of the CSV files and of the database, and ends in its unit."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from annotated_types import Ge, Interval

from selector.catalog.model.field_types import (
    Code,
    Count,
    Counts,
    CurveName,
    Efficiency,
    NotNegative,
    Positive,
    Stroke,
    Text,
)
from selector.catalog.model.flanges import standards_of
from selector.catalog.model.rows import AFTER_SOURCE, NOT_STORED, Part, Record
from selector.catalog.model.variants import Variant


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SizedPart(Part):
    """A part made for certain axes. Without sizes it is for all, and without a series for the bundled ones."""

    description: Text
    series: Code | None = None
    sizes: Counts = ()
    mass_kg: NotNegative | None = None
    """Of one pack, as it is ordered."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Kit(SizedPart):
    mount: Literal["axial", "parallel", "gearbox"]
    flange: Code
    pilot_mm: Positive
    shaft_mm: Positive
    bolt_circle_mm: Positive | None = None
    hole_spacing_mm: Positive | None = None
    rated_torque_nm: Positive | None = None
    peak_torque_nm: Positive | None = None
    inertia_kgmm2: NotNegative
    efficiency: Efficiency
    screws: Code | None = None
    length_mm: Positive | None = None
    width_mm: Positive | None = None
    depth_mm: Positive | None = field(default=None, metadata=AFTER_SOURCE)
    """How far a parallel kit's housing stands out along the axis."""

    @property
    def added_length_mm(self) -> float | None:
        """The length that the kit adds to its axis, or None if that is unknown. A gearbox kit stands beside it."""
        return {"axial": self.length_mm, "parallel": self.depth_mm, "gearbox": 0}[self.mount]

    @property
    def flange_names(self) -> tuple[str, ...]:
        """Its own, and those of the standard flanges with its pilot and holes."""
        return tuple(dict.fromkeys((self.flange, *standards_of(self))))


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Mounting(SizedPart):
    family: Code
    thread: Code | None = None
    lifts_profile: bool = False
    length_mm: Positive | None = None
    width_mm: Positive | None = None
    thickness_mm: Positive | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """All that an application may call it."""
        threaded = (self.thread, f"{self.family}-{self.thread}") if self.thread else ()
        return (self.code, self.family, self.family.replace("-", ""), *threaded)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Plate(SizedPart):
    """Joins the carriage of an axis of its size to what that axis carries."""

    style: Literal["carriage_on_carriage", "profile", "long_arm", "left", "right", "cylinder", "flange"]
    carried_series: Code
    carried_size: Count
    thickness_mm: Positive
    length_mm: Positive | None = None
    width_mm: Positive | None = None

    @property
    def holds_upright(self) -> bool:
        """Whether what it carries is a Z."""
        return self.style in ("cylinder", "flange")

    @property
    def takes(self) -> str:
        return f"{self.carried_series}{self.carried_size}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Accessory(SizedPart):
    kind: Literal["ring", "nut", "holder", "magnet"]
    pack: Count = 1
    diameter_mm: Count | None = None
    thread: Code | None = None
    slot: Literal["profile", "sensor"] | None = None
    slot_mm: Count | None = None


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class DrivePart(Part):
    is_bundled: bool = field(default=False, metadata=NOT_STORED)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Motor(DrivePart):
    description: Text = "Motor"
    pilot_mm: Positive | None = None
    shaft_mm: Positive | None = None
    bolt_circle_mm: Positive | None = None
    hole_spacing_mm: Positive | None = None
    rated_torque_nm: Positive
    peak_torque_nm: Positive
    max_speed_rpm: Positive | None = None
    inertia_kgmm2: Positive
    mass_kg: Positive
    brake: bool = False
    brake_torque_nm: Positive | None = None
    rated_speed_rpm: Positive | None = None
    inertia_ratio: Positive | None = None
    """The most that its maker allows."""
    power_w: Positive | None = None
    overload_time_s: Positive | None = None
    """For how long it may give more than its rated torque."""
    regen_w: NotNegative | None = None
    """What its drive absorbs in braking, without a further resistor."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Gearbox(DrivePart):
    """`flange` is its output, as a kit names it. Pilot, shaft and holes are those of the motor it takes."""

    description: Text = "Gearbox"
    flange: Code | None = None
    pilot_mm: Positive | None = None
    shaft_mm: Positive | None = None
    bolt_circle_mm: Positive | None = None
    hole_spacing_mm: Positive | None = None
    ratio: Annotated[float, Interval(ge=1, le=10_000)]
    efficiency: Efficiency
    rated_torque_nm: Positive
    peak_torque_nm: Positive
    max_speed_rpm: Positive
    inertia_kgmm2: NotNegative
    mass_kg: Positive
    rated_speed_rpm: Positive | None = field(default=None, metadata=AFTER_SOURCE)
    """The input speed that it bears continuously."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class CurvePoint(Record):
    """A point read off a graph. `part` is a code, or a belt's profile for the tooth force."""

    part: Code
    curve: CurveName
    load_n: Annotated[float, Ge(0)] = 0
    x: NotNegative
    y: NotNegative
    source: Text


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class StockStrokes(Record):
    """One stroke in which an axis is made or, with a step, all from that one up to another."""

    part: Code
    stroke_mm: Stroke
    step_mm: Stroke | None = None
    up_to_mm: Stroke | None = None
    in_code: Code | None = None
    """What the code has in the stroke's place, where that is not the stroke."""
    length_mm: Positive | None = None
    mass_kg: Positive | None = None
    max_speed_m_s: Positive | None = None
    source: Text


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Reading(Record):
    """What other editions of a datasheet give for a field."""

    part: Code
    field: Code
    editions: Code
    value: Code
    misprint: bool = False
    note: Text = ""


AnyPart = Variant | Kit | Mounting | Plate | Accessory | Motor | Gearbox
