"""The catalogue's rows. A field is a column of the CSV files and of the database, and ends in its unit."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from annotated_types import Ge, Interval, MaxLen

from selector.lazy import cached_property
from selector.mechanics.drive import pulley_radius_m, screw_radius_m
from selector.mechanics.loads import Loads

Text = Annotated[str, MaxLen(300)]
Code = Annotated[str, MaxLen(60)]
Count = Annotated[int, Interval(ge=1, le=9999)]
Positive = Annotated[float, Interval(ge=1e-6, le=1e12)]
NotNegative = Annotated[float, Interval(ge=0, le=1e12)]
Celsius = Annotated[float, Interval(ge=-273, le=999)]
Efficiency = Annotated[float, Interval(ge=0.01, le=1)]
Numbers = Annotated[tuple[Count, ...], MaxLen(500)]
Series = Literal["5E", "5V"]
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

    series: Series
    size: Count
    version: Literal["A", "D", "H"]
    carriage: Literal["standard", "short"]
    drive: Literal["screw", "belt", "none"]
    shock_option: Literal["none", "offered", "disputed"] = "none"
    min_stroke_mm: Count
    max_stroke_mm: Count
    max_speed_m_s: Positive | None = None
    max_acceleration_m_s2: Positive | None = None
    fy_n: Positive
    fz_n: Positive
    mx_nm: Positive
    my_nm: Positive
    mz_nm: Positive
    guide_offset_mm: NotNegative
    """h of Series 5E, K of Series 5V."""
    iy_mm4: Positive
    iz_mm4: Positive
    lead_mm: Count | None = None
    dynamic_load_n: Positive | None = None
    fx_n: Positive | None = None
    static_load_n: Positive | None = None
    shaft_torque_nm: Positive | None = None
    max_speed_rpm: Positive | None = None
    root_diameter_mm: Positive | None = None
    """Our estimate; the datasheets do not give it."""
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
    height_mm: Positive
    slot_mm: Count
    carriage_ring_mm: Count
    end_ring_mm: Count | None = None
    min_temperature_c: Celsius
    max_temperature_c: Celsius
    protection: Code
    repeatability_mm: Positive

    @cached_property
    def ratings(self) -> Loads:
        return Loads(self.fy_n, self.fz_n, self.mx_nm, self.my_nm, self.mz_nm)

    @cached_property
    def radius_m(self) -> float:
        """Travel for one radian of the shaft."""
        if self.lead_mm:
            return screw_radius_m(lead_mm=self.lead_mm)
        return pulley_radius_m(diameter_mm=self.pulley_diameter_mm or 0)

    @property
    def description(self) -> str:
        drive = {"screw": f"ball screw, lead {self.lead_mm} mm", "belt": "toothed belt", "none": "support axis"}
        detail = {"H": ", reinforced"}.get(self.version, "") + (", short carriage" if self.carriage == "short" else "")
        return f"Series {self.series} size {self.size}, {drive[self.drive]}{detail}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SizedPart(Part):
    """A part made for certain axes. Without a series or sizes, it is for all."""

    description: Text
    series: Series | None = None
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
    carried_series: Literal["5E", "5V", "6E", "45N"]
    carried_size: Count
    thickness_mm: Positive
    length_mm: Positive | None = None
    width_mm: Positive | None = None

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


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Gearbox(Part):
    """`flange` is its output, as an FR kit names it. Pilot, shaft and holes are those of the motor it takes."""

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
