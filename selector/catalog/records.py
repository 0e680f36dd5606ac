"""The catalogue's rows. A field is a column of the CSV files and of the database, and ends in its unit."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Literal

from annotated_types import Ge, Interval, MaxLen
from pydantic import InstanceOf

from selector.catalog.code_patterns import STROKE, WORD_FIELDS, Pattern
from selector.catalog.families import Family
from selector.lazy import cached_property
from selector.mechanics.drive import pulley_radius_m, screw_radius_m
from selector.mechanics.loads import Loads
from selector.wording import Message

Text = Annotated[str, MaxLen(300)]
Code = Annotated[str, MaxLen(60)]
Count = Annotated[int, Interval(ge=1, le=9999)]
Positive = Annotated[float, Interval(ge=1e-6, le=1e12)]
NotNegative = Annotated[float, Interval(ge=0, le=1e12)]
Celsius = Annotated[float, Interval(ge=-273, le=999)]
Efficiency = Annotated[float, Interval(ge=0.01, le=1)]
Numbers = Annotated[tuple[Count, ...], MaxLen(500)]
Stroke = Annotated[int, Interval(ge=1, le=99_999)]
CurveName = Literal[
    "critical_speed", "buckling", "deflection", "belt_force", "tooth_force", "kit_torque", "kit_power", "motor_torque"
]
CURVE_UNITS = {
    "critical_speed": ("mm", "m/s"),
    "buckling": ("mm", "N"),
    "deflection": ("mm", "mm"),
    "belt_force": ("m/s", "N"),
    "tooth_force": ("rpm", "N/cm"),
    "kit_torque": ("rpm", "Nm"),
    "kit_power": ("rpm", "W"),
    "motor_torque": ("rpm", "Nm"),
}
"""Of x and of y."""

# The pilot, and the side of the square of holes. Motors sold as NEMA 24 have the pattern of size 23.
_NEMA_FLANGES_MM = {
    "NEMA11": (22, 23),
    "NEMA14": (22, 26),
    "NEMA17": (22, 31),
    "NEMA23": (38.1, 47.14),
    "NEMA24": (38.1, 47.14),
    "NEMA34": (73.03, 69.6),
    "NEMA42": (55.52, 88.9),
}


# Rows are compared and hashed by identity, which keeps them fast as keys of the engine's caches.
@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Record:
    edited: frozenset[str] = field(default=frozenset(), metadata={"stored": False})
    """The fields in which a user's row differs from the bundled one."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Part(Record):
    code: Code
    source: Text

    def __repr__(self) -> str:
        return self.code


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Variant(Part):
    """An axis in any stroke. Its code has **** in the stroke's place."""

    family: InstanceOf[Family] = field(metadata={"stored": False})
    series: Code
    size: Count
    version: Code | None = None
    carriage: Literal["standard", "short"] = "standard"
    drive: Literal["screw", "belt", "none"]
    shock_option: Literal["none", "offered", "disputed"] = "none"
    min_stroke_mm: Stroke
    max_stroke_mm: Stroke
    max_speed_m_s: Positive | None = None
    max_acceleration_m_s2: Positive | None = None
    fy_n: Positive | None = None
    fz_n: Positive | None = None
    mx_nm: Positive | None = None
    my_nm: Positive | None = None
    mz_nm: Positive | None = None
    guide_offset_mm: NotNegative
    """From where the family measures offsets to the guide."""
    iy_mm4: Positive | None = None
    iz_mm4: Positive | None = None
    lead_mm: Positive | None = None
    dynamic_load_n: Positive | None = None
    fx_n: Positive | None = None
    static_load_n: Positive | None = None
    shaft_torque_nm: Positive | None = None
    no_load_torque_nm: NotNegative | None = None
    max_speed_rpm: Positive | None = None
    root_diameter_mm: Positive | None = None
    """Of the screw, for our estimates of whipping and buckling."""
    belt: Code | None = None
    belt_width_mm: Positive | None = None
    pulley_diameter_mm: Positive | None = None
    inertia_kgmm2: NotNegative | None = None
    inertia_per_stroke_kgmm2_mm: NotNegative | None = None
    moving_mass_kg: Positive
    mass_kg: Positive
    mass_per_stroke_kg_m: Positive
    length_mm: Positive
    """L1, at no stroke."""
    carriage_length_mm: Positive
    carriage_width_mm: Positive | None = None
    height_mm: Positive | None = None
    slot_mm: Count | None = None
    carriage_ring_mm: Count | None = None
    end_ring_mm: Count | None = None
    min_temperature_c: Celsius | None = None
    max_temperature_c: Celsius | None = None
    protection: Code | None = None
    repeatability_mm: Positive | None = None

    def __post_init__(self) -> None:
        if isinstance(self.lead_mm, float) and self.lead_mm.is_integer():  # programs have been given 10, not 10.0
            object.__setattr__(self, "lead_mm", int(self.lead_mm))

    @cached_property
    def ratings(self) -> Loads:
        """Infinite where none is published, so that a load factor counts the others."""
        return Loads(*(each or math.inf for each in (self.fy_n, self.fz_n, self.mx_nm, self.my_nm, self.mz_nm)))

    @property
    def carriage_start_mm(self) -> float:
        return dict(self.family.dimensions.carriage_start_mm).get(self.size, self.length_mm / 2)

    @property
    def body_width_mm(self) -> float:
        return dict(self.family.dimensions.body_width_mm).get(self.size, 2 * self.size)

    def code_values(self, stroke: str = STROKE) -> dict[str, str]:
        """The fields of its code, as they are written there."""
        words = {name: getattr(self, name) or "" for name in WORD_FIELDS}
        written = {name: self.family.code.letters.get(word, word).upper() for name, word in words.items()}
        return written | {"size": str(self.size), "lead": f"{self.lead_mm or 0:g}", "stroke": stroke}

    def code_by(self, pattern: Pattern) -> str:
        return pattern.written(self.code_values("*" * 9)).replace("*" * 9, STROKE)

    @cached_property
    def code_pattern(self) -> Pattern:
        patterns = self.family.patterns
        return next((each for each in patterns if self.code_by(each) == self.code), patterns[0])

    @cached_property
    def radius_m(self) -> float:
        """Travel for one radian of the shaft."""
        if self.lead_mm:
            return screw_radius_m(lead_mm=self.lead_mm)
        return pulley_radius_m(diameter_mm=self.pulley_diameter_mm or 0)

    @property
    def description(self) -> str:
        details: list[str] = [Message(f"part.{self.drive}", lead=self.lead_mm)]
        versions = self.family.code.versions
        if self.drive != "none" and self.version in list(versions)[1:]:
            details.append(versions[self.version or ""])
        if self.carriage == "short":
            details.append(Message("part.short_carriage"))
        return Message("part.variant", family=self.family.title, size=self.size, details=details)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SizedPart(Part):
    """A part made for certain axes. Without sizes it is for all, and without a series for the bundled ones."""

    description: Text
    series: Code | None = None
    sizes: Numbers = ()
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

    @property
    def flange_names(self) -> tuple[str, ...]:
        """Its own, and those of the standard flanges with its pilot and holes."""
        spacing_mm = self.hole_spacing_mm or (self.bolt_circle_mm or 0) / math.sqrt(2)
        standards = (
            name
            for name, (pilot, spacing) in _NEMA_FLANGES_MM.items()
            if abs(pilot - self.pilot_mm) <= 0.1 and abs(spacing - spacing_mm) <= 0.15
        )
        return tuple(dict.fromkeys((self.flange, *standards)))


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
class Motor(Part):
    description: Text = "Motor"
    pilot_mm: Positive
    shaft_mm: Positive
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


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Gearbox(Part):
    """`flange` is its output, as a kit names it. Pilot, shaft and holes are those of the motor it takes."""

    description: Text = "Gearbox"
    flange: Code
    pilot_mm: Positive
    shaft_mm: Positive
    bolt_circle_mm: Positive | None = None
    hole_spacing_mm: Positive | None = None
    ratio: Annotated[float, Interval(ge=1, le=10_000)]
    efficiency: Efficiency
    rated_torque_nm: Positive
    peak_torque_nm: Positive
    max_speed_rpm: Positive
    inertia_kgmm2: NotNegative
    mass_kg: Positive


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
class Reading(Record):
    """What other editions of a datasheet give for a field."""

    part: Code
    field: Code
    editions: Code
    value: Code
    misprint: bool = False
    note: Text = ""


AnyPart = Variant | Kit | Mounting | Plate | Accessory | Motor | Gearbox
