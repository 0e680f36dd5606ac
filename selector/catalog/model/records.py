"""The rows of all tables of the catalogue but the axes, which are in `variants`.

A field is a column of the CSV files and of the database, and its name ends in its unit.
"""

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
from selector.catalog.model.flanges import matching_nema_flanges
from selector.catalog.model.rows import AFTER_SOURCE, NOT_STORED, PartRecord, Record
from selector.catalog.model.variants import Variant


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SizedPart(PartRecord):
    """A part made for certain axes. If it names no sizes it suits all, and if no series, the bundled families."""

    description: Text
    series: Code | None = None
    sizes: Counts = ()
    mass_kg: NotNegative | None = None
    """The mass of one pack, as it is ordered."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Kit(SizedPart):
    """A mounting kit that connects a motor or a gearbox to an axis's drive shaft."""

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
    """The distance by which a parallel kit's housing stands out along the axis."""

    @property
    def added_length_mm(self) -> float | None:
        """Return the length that the kit adds to its axis, or None if unknown. A gearbox kit stands beside it."""
        return {"axial": self.length_mm, "parallel": self.depth_mm, "gearbox": 0}[self.mount]

    @property
    def flange_names(self) -> tuple[str, ...]:
        """Return the name of the kit's flange, and those of the NEMA flanges with the same pilot and holes."""
        return tuple(dict.fromkeys((self.flange, *matching_nema_flanges(self))))


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Mounting(SizedPart):
    """A clamp or bracket that fastens an axis to the machine's frame."""

    family: Code
    """The maker's name for this type of mounting. It is not a family of axes."""
    thread: Code | None = None
    lifts_profile: bool = False
    length_mm: Positive | None = None
    width_mm: Positive | None = None
    thickness_mm: Positive | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """Return every name by which an application may ask for this mounting: its code, type or thread."""
        by_thread = (self.thread, f"{self.family}-{self.thread}") if self.thread else ()
        return (self.code, self.family, self.family.replace("-", ""), *by_thread)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Plate(SizedPart):
    """An adapter plate, which joins the carriage of an axis of its size to the axis or cylinder that is carried."""

    style: Literal["carriage_on_carriage", "profile", "long_arm", "left", "right", "cylinder", "flange"]
    carried_series: Code
    carried_size: Count
    thickness_mm: Positive
    length_mm: Positive | None = None
    width_mm: Positive | None = None

    @property
    def holds_upright(self) -> bool:
        """Tell whether the plate carries the vertical Z of a system, which is an axis or a cylinder."""
        return self.style in ("cylinder", "flange")

    @property
    def carried_name(self) -> str:
        """Return the series and size of the axis or cylinder that the plate carries, written as one word."""
        return f"{self.carried_series}{self.carried_size}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Accessory(SizedPart):
    """A centring ring, a slot nut, a sensor holder or a sensor magnet."""

    kind: Literal["ring", "nut", "holder", "magnet"]
    pack: Count = 1
    """The number of pieces that one order code brings."""
    diameter_mm: Count | None = None
    thread: Code | None = None
    slot: Literal["profile", "sensor"] | None = None
    slot_mm: Count | None = None


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class DrivePart(PartRecord):
    """A motor or a gearbox. It belongs to no series, and fits by its flange."""

    is_bundled: bool = field(default=False, metadata=NOT_STORED)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Motor(DrivePart):
    """A servo or stepper motor."""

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
    """The highest ratio of the load's inertia to the rotor's that the maker allows."""
    power_w: Positive | None = None
    overload_time_s: Positive | None = None
    """The time for which the motor may exceed its rated torque."""
    regen_w: NotNegative | None = None
    """The braking power that the motor's drive absorbs without an external resistor."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Gearbox(DrivePart):
    """A gearbox. `flange` is its output, as a kit names it. Pilot, shaft and holes are those of its motor."""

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
    """The highest input speed for continuous running."""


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
    """One stroke in which an axis is made or, if it has a step, all such strokes up to `up_to_mm`."""

    part: Code
    stroke_mm: Stroke
    step_mm: Stroke | None = None
    up_to_mm: Stroke | None = None
    in_code: Code | None = None
    """The number that replaces **** in the order code, if that is not the stroke."""
    length_mm: Positive | None = None
    mass_kg: Positive | None = None
    max_speed_m_s: Positive | None = None
    source: Text


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Reading(Record):
    """A differing value that other editions of a datasheet print for one field of a part."""

    part: Code
    field: Code
    editions: Code
    value: Code
    misprint: bool = False
    note: Text = ""


AnyPart = Variant | Kit | Mounting | Plate | Accessory | Motor | Gearbox
"""Any row that has an order code."""
