"""A row of the table of axes: one model of axis, before its stroke is chosen."""

import math
from dataclasses import dataclass, field
from typing import Literal

from pydantic import InstanceOf

from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER, WORD_FIELDS, CodePattern
from selector.catalog.model.families import Family
from selector.catalog.model.field_types import (
    Celsius,
    Code,
    Count,
    NotNegative,
    OrientationList,
    Positive,
    Stroke,
    int_if_whole,
)
from selector.catalog.model.guide_ratings import dynamic_ratings, static_ratings
from selector.catalog.model.rows import AFTER_SOURCE, NOT_STORED, PartRecord
from selector.catalog.model.strokes import StockItem
from selector.i18n.messages import Message
from selector.mechanics.drive import pulley_radius_m, screw_radius_m
from selector.mechanics.loads import Loads
from selector.runtime.lazy import cached_property

_STROKE_TOLERANCE_MM = 1e-9
# No pattern pads a field to more than nine characters, so this never gains leading zeros.
_UNPADDED_STROKE = "*" * 9


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Variant(PartRecord):
    """One model of axis, in any stroke. Its code has **** in place of the stroke.

    docs/families.md explains the columns, and what follows if one is left empty.
    """

    family: InstanceOf[Family] = field(metadata=NOT_STORED)
    stock: InstanceOf[dict[float, StockItem]] = field(default_factory=dict, metadata=NOT_STORED)
    """The stock strokes by stroke in mm, shortest first. It is empty if the axis is made to the millimetre."""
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
    """The distance to the guide from where the family measures offsets."""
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
    """The screw's root diameter, for the estimates of critical speed and buckling."""
    belt: Code | None = None
    belt_width_mm: Positive | None = None
    pulley_diameter_mm: Positive | None = None
    inertia_kgmm2: NotNegative | None = None
    inertia_per_stroke_kgmm2_mm: NotNegative | None = None
    moving_mass_kg: Positive
    mass_kg: Positive | None = None
    mass_per_stroke_kg_m: Positive | None = None
    length_mm: Positive | None = None
    """The overall length at zero stroke, which datasheets call L1."""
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
    """The mounting positions that the maker allows, separated by spaces. None allows all."""
    max_sag_mm: Positive | None = field(default=None, metadata=AFTER_SOURCE)
    """The sag between supports that the maker allows."""

    def __post_init__(self) -> None:
        """Store the lead and the limits of the stroke as ints if they are whole numbers."""
        for name in ("lead_mm", "min_stroke_mm", "max_stroke_mm"):
            if isinstance(value := getattr(self, name), float):
                object.__setattr__(self, name, int_if_whole(value))

    @cached_property
    def ratings(self) -> Loads:
        """Return the guide's dynamic ratings. An unknown one is infinite, so that a load factor counts the others."""
        return dynamic_ratings(self)

    @cached_property
    def peak_ratings(self) -> Loads:
        """Return the guide's ratings for peak loads: the static ones, or the dynamic ones where those are unknown."""
        pairs = zip(static_ratings(self), self.ratings, strict=True)
        return Loads._make(static if static < math.inf else dynamic for static, dynamic in pairs)

    @cached_property
    def has_static_ratings(self) -> bool:
        """Tell whether the guide's static rating is known in all five directions."""
        return math.inf not in static_ratings(self)

    @property
    def size_name(self) -> int | str:
        """Return the size as the maker names it: a number, or a text such as "45H" if it has letters."""
        return f"{self.size}{self.size_letters}" if self.size_letters else self.size

    @cached_property
    def stroke_range_mm(self) -> tuple[float, float]:
        """Return the shortest and the longest stroke in which the axis is made."""
        if self.stock:
            return min(self.stock), max(self.stock)
        return self.min_stroke_mm or 0, self.max_stroke_mm or 0

    def stroke_for(self, travel_mm: float) -> float:
        """Return the shortest stroke, in mm, in which the axis is made and that covers the travel.

        If there is none, return the longest stock stroke or, for an axis made to the millimetre, one beyond its range.
        """
        needed_mm = travel_mm - _STROKE_TOLERANCE_MM
        shortest_mm, longest_mm = self.stroke_range_mm
        if self.stock:
            return next((stroke_mm for stroke_mm in self.stock if stroke_mm >= needed_mm), longest_mm)
        return max(math.ceil(needed_mm), math.ceil(shortest_mm))

    @cached_property
    def bare_length_mm(self) -> float:
        """Return the overall length at zero stroke: as stated, or else the largest that the stock strokes imply."""
        return self.length_mm or max((item.length_mm or 0) - stroke_mm for stroke_mm, item in self.stock.items())

    @cached_property
    def profile_kg_m(self) -> float:
        """Return the mass per metre of stroke: as stated, or else from the shortest and the longest stock stroke."""
        if self.mass_per_stroke_kg_m:
            return self.mass_per_stroke_kg_m
        shortest, longest = (self.stock[stroke_mm] for stroke_mm in self.stroke_range_mm)
        gained_kg = (longest.mass_kg or 0) - (shortest.mass_kg or 0)
        if gained_kg <= 0:  # the table shows no slope, so the mass is spread over the whole length
            return 1000 * (longest.mass_kg or 0) / (self.bare_length_mm + longest.stroke_mm)
        return 1000 * gained_kg / (longest.stroke_mm - shortest.stroke_mm)

    @property
    def carriage_start_mm(self) -> float:
        """Return the distance from the profile's motor end to the carriage's middle, at the start of the stroke."""
        starts_by_size = dict(self.family.dimensions.carriage_start_mm)
        if self.carriage == "short":
            starts_by_size.update(self.family.dimensions.short_carriage_start_mm)
        start_mm = starts_by_size.get(self.size, self.bare_length_mm / 2)
        # A figure for a whole size need not suit every carriage, so it is limited to what the profile holds.
        half_carriage_mm = self.carriage_length_mm / 2
        farthest_mm = self.bare_length_mm - half_carriage_mm
        return max(half_carriage_mm, min(start_mm, farthest_mm))

    @property
    def body_width_mm(self) -> float:
        """Return the width of the stationary body of an axis whose profile moves. The default is twice the size."""
        return dict(self.family.dimensions.body_width_mm).get(self.size, 2 * self.size)

    def code_fields(self, stroke: str = STROKE_PLACEHOLDER) -> dict[str, str]:
        """Return the text for each field of a code pattern, such as {"size": "65", ...}, not yet padded with zeros."""
        fields = {"size": str(self.size_name), "lead": f"{self.lead_mm or 0:g}", "stroke": stroke}
        for name in WORD_FIELDS:
            word = getattr(self, name) or ""
            fields[name] = self.family.code.letters.get(word, word).upper()
        return fields

    def code_from_pattern(self, pattern: CodePattern) -> str:
        """Return the code that a pattern builds from this row's columns, with **** in place of the stroke."""
        return pattern.fill_in(self.code_fields(_UNPADDED_STROKE)).replace(_UNPADDED_STROKE, STROKE_PLACEHOLDER)

    @cached_property
    def code_pattern(self) -> CodePattern:
        """Return the family's pattern that builds this variant's code, or its first pattern if none does."""
        patterns = self.family.patterns
        return next((pattern for pattern in patterns if self.code_from_pattern(pattern) == self.code), patterns[0])

    @cached_property
    def radius_m(self) -> float:
        """Return the effective radius of the screw or pulley, which is the travel for one radian of the shaft."""
        if self.lead_mm:
            return screw_radius_m(lead_mm=self.lead_mm)
        return pulley_radius_m(diameter_mm=self.pulley_diameter_mm or 0)

    @property
    def description(self) -> str:
        """Return a text that names the family, size and drive, and any special version or short carriage."""
        details: list[str] = [Message(f"part.{self.drive}", lead=self.lead_mm)]
        versions = self.family.code.versions
        special_versions = list(versions)[1:]
        if self.drive != "none" and self.version in special_versions:
            details.append(versions[self.version or ""])
        if self.carriage == "short":
            details.append(Message("part.short_carriage"))
        return Message("part.variant", family=self.family.title, size=self.size_name, details=details)
