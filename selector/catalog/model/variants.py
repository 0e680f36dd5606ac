"""An axis as the catalogue has it, in any stroke."""

import math
from dataclasses import dataclass, field
from typing import Literal

from pydantic import InstanceOf

from selector.catalog.model.code_patterns import STROKE, WORD_FIELDS, Pattern
from selector.catalog.model.families import Family
from selector.catalog.model.field_types import (
    Celsius,
    Code,
    Count,
    NotNegative,
    OrientationList,
    Positive,
    Stroke,
    whole_if_it_is,
)
from selector.catalog.model.guide_ratings import dynamic_ratings, static_ratings
from selector.catalog.model.rows import AFTER_SOURCE, NOT_STORED, Part
from selector.catalog.model.strokes import Stock
from selector.i18n.messages import Message
from selector.mechanics.drive import pulley_radius_m, screw_radius_m
from selector.mechanics.loads import Loads
from selector.runtime.lazy import cached_property


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Variant(Part):
    """An axis in any stroke. Its code has **** in the stroke's place."""

    family: InstanceOf[Family] = field(metadata=NOT_STORED)
    stock: InstanceOf[dict[float, Stock]] = field(default_factory=dict, metadata=NOT_STORED)
    """Empty, where it is made in any stroke."""
    series: Code
    size: Count
    size_letters: Code | None = None
    version: Code | None = None
    carriage: Literal["standard", "short"] = "standard"
    drive: Literal["screw", "belt", "none"]
    shock_option: Literal["none", "offered", "disputed"] = "none"
    min_stroke_mm: Stroke | None = None
    max_stroke_mm: Stroke | None = None
    max_speed_m_s: Positive | None = None
    max_acceleration_m_s2: Positive | None = None
    fy_n: Positive | None = None
    fz_n: Positive | None = None
    mx_nm: Positive | None = None
    my_nm: Positive | None = None
    mz_nm: Positive | None = None
    guide_c_n: Positive | None = None
    guide_c0_n: Positive | None = None
    kx_per_mm: Positive | None = None
    ky_per_mm: Positive | None = None
    kz_per_mm: Positive | None = None
    static_mx_nm: Positive | None = None
    static_my_nm: Positive | None = None
    static_mz_nm: Positive | None = None
    guide_offset_mm: NotNegative | None = None
    """From where the family measures offsets to the guide."""
    iy_mm4: Positive | None = None
    iz_mm4: Positive | None = None
    lead_mm: Positive | None = None
    dynamic_load_n: Positive | None = None
    fx_n: Positive | None = None
    static_load_n: Positive | None = None
    bearing_dynamic_load_n: Positive | None = None
    bearing_static_load_n: Positive | None = None
    shaft_torque_nm: Positive | None = None
    no_load_torque_nm: NotNegative | None = None
    max_speed_rpm: Positive | None = None
    screw_diameter_mm: Positive | None = None
    root_diameter_mm: Positive | None = None
    """Of the screw, for our estimates of whipping and buckling."""
    belt: Code | None = None
    belt_width_mm: Positive | None = None
    pulley_diameter_mm: Positive | None = None
    inertia_kgmm2: NotNegative | None = None
    inertia_per_stroke_kgmm2_mm: NotNegative | None = None
    moving_mass_kg: Positive
    mass_kg: Positive | None = None
    mass_per_stroke_kg_m: Positive | None = None
    length_mm: Positive | None = None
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
    orientations: OrientationList | None = field(default=None, metadata=AFTER_SOURCE)
    """The mounting positions that its maker allows. None allows all."""
    max_sag_mm: Positive | None = field(default=None, metadata=AFTER_SOURCE)
    """The sag between supports that its maker allows."""

    def __post_init__(self) -> None:
        for name in ("lead_mm", "min_stroke_mm", "max_stroke_mm"):
            if isinstance(value := getattr(self, name), float):
                object.__setattr__(self, name, whole_if_it_is(value))

    @cached_property
    def ratings(self) -> Loads:
        """Infinite where none is published, so that a load factor counts the others."""
        return dynamic_ratings(self)

    @cached_property
    def peak_ratings(self) -> Loads:
        """The dynamic one stands in for a static one that is not published."""
        pairs = zip(static_ratings(self), self.ratings, strict=True)
        return Loads._make(static if static < math.inf else dynamic for static, dynamic in pairs)

    @cached_property
    def has_static_ratings(self) -> bool:
        return math.inf not in static_ratings(self)

    @property
    def size_name(self) -> int | str:
        return f"{self.size}{self.size_letters}" if self.size_letters else self.size

    @cached_property
    def stroke_range_mm(self) -> tuple[float, float]:
        return (min(self.stock), max(self.stock)) if self.stock else (self.min_stroke_mm or 0, self.max_stroke_mm or 0)

    def stroke_for(self, travel_mm: float) -> float:
        """The shortest that covers it. Where none does, that is the longest in stock, or one that is not made."""
        if self.stock:
            return next((each for each in self.stock if each >= travel_mm - 1e-9), self.stroke_range_mm[1])
        return max(math.ceil(travel_mm - 1e-9), math.ceil(self.stroke_range_mm[0]))

    @cached_property
    def bare_length_mm(self) -> float:
        """At no stroke."""
        return self.length_mm or max((each.length_mm or 0) - stroke for stroke, each in self.stock.items())

    @cached_property
    def profile_kg_m(self) -> float:
        """Where a table of strokes has the masses, from its two ends."""
        if self.mass_per_stroke_kg_m:
            return self.mass_per_stroke_kg_m
        short, long = (self.stock[each] for each in self.stroke_range_mm)
        gained_kg = (long.mass_kg or 0) - (short.mass_kg or 0)
        if gained_kg <= 0:
            return 1000 * (long.mass_kg or 0) / (self.bare_length_mm + long.stroke_mm)
        return 1000 * gained_kg / (long.stroke_mm - short.stroke_mm)

    @property
    def carriage_start_mm(self) -> float:
        """The distance from the profile's motor end to the middle of the carriage, at the start of the stroke."""
        starts = dict(self.family.dimensions.carriage_start_mm)
        if self.carriage == "short":
            starts.update(self.family.dimensions.short_carriage_start_mm)
        # A figure for a whole size need not suit every carriage, so it is limited to what the profile holds.
        half_carriage = self.carriage_length_mm / 2
        farthest = self.bare_length_mm - half_carriage
        return max(half_carriage, min(starts.get(self.size, self.bare_length_mm / 2), farthest))

    @property
    def body_width_mm(self) -> float:
        return dict(self.family.dimensions.body_width_mm).get(self.size, 2 * self.size)

    def code_values(self, stroke: str = STROKE) -> dict[str, str]:
        """The fields of its code, as they are written there."""
        words = {name: getattr(self, name) or "" for name in WORD_FIELDS}
        written = {name: self.family.code.letters.get(word, word).upper() for name, word in words.items()}
        return written | {"size": str(self.size_name), "lead": f"{self.lead_mm or 0:g}", "stroke": stroke}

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
        return Message("part.variant", family=self.family.title, size=self.size_name, details=details)
