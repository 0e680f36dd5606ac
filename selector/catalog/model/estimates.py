"""What we work out for an axis from its dimensions, where its maker publishes no figure."""

from typing import NamedTuple

from selector.catalog.model.axes import Axis
from selector.catalog.model.variants import Variant
from selector.mechanics import drive

# No screw of the bundled or the example families is thicker than this share of its axis's size.
_THICKEST_SCREW = 0.4
_OUTER_OVER_ROOT = 1.3


class Range(NamedTuple):
    likely: float
    cautious: float


def guide_offset_mm(variant: Variant) -> Range:
    """The guide lies within the axis, so no deeper than that is high."""
    if variant.guide_offset_mm is not None or variant.family.offsets_from == "guide":
        return Range(variant.guide_offset_mm or 0, variant.guide_offset_mm or 0)
    height = variant.height_mm or variant.size
    return Range(height / 2, height)


def zeros_in(variant: Variant) -> list[str]:
    """The columns with a 0 that no real axis has, and that most likely stands for an unknown figure."""
    offset = ["guide_offset_mm"] if variant.family.offsets_from == "carriage" else []
    return [name for name in (*offset, "inertia_kgmm2") if variant.drive != "none" and getattr(variant, name) == 0]


def has_estimated_inertia(variant: Variant) -> bool:
    return variant.inertia_kgmm2 is None or (variant.drive == "screw" and variant.inertia_per_stroke_kgmm2_mm is None)


def inertia_kgmm2(axis: Axis) -> float:
    """A screw is taken as a steel rod as long as the axis. Two pulleys are steel discs, half the size wide."""
    variant = axis.variant
    if not has_estimated_inertia(variant):
        return (variant.inertia_kgmm2 or 0) + (variant.inertia_per_stroke_kgmm2_mm or 0) * axis.stroke_mm
    if variant.drive == "screw":
        by_root = variant.root_diameter_mm and variant.root_diameter_mm * _OUTER_OVER_ROOT
        diameter = variant.screw_diameter_mm or by_root or variant.size * _THICKEST_SCREW
        bare, along = (
            drive.steel_cylinder_kgmm2(diameter_mm=diameter, length_mm=each) for each in (variant.bare_length_mm, 1)
        )
    else:
        bare, along = drive.steel_cylinder_kgmm2(diameter_mm=variant.pulley_diameter_mm or 0, length_mm=variant.size), 0
    return (variant.inertia_kgmm2 or bare) + (variant.inertia_per_stroke_kgmm2_mm or along) * axis.stroke_mm


def critical_speed_rpm(axis: Axis) -> Range | None:
    if not (diameter := axis.variant.root_diameter_mm):
        return None
    lengths = (
        formula(stroke_mm=axis.stroke_mm, carriage_length_mm=axis.variant.carriage_length_mm)
        for formula in (drive.free_length_mm, drive.longest_free_length_mm)
    )
    return Range._make(drive.critical_speed_rpm(root_diameter_mm=diameter, length_mm=each) for each in lengths)


def buckling_load_n(axis: Axis) -> Range | None:
    if not (diameter := axis.variant.root_diameter_mm):
        return None
    length = drive.free_length_mm(stroke_mm=axis.stroke_mm, carriage_length_mm=axis.variant.carriage_length_mm)
    return Range(
        drive.buckling_load_n(root_diameter_mm=diameter, length_mm=length),
        drive.buckling_load_n(root_diameter_mm=diameter, length_mm=length, end_factor=drive.CAUTIOUS_END_FACTOR),
    )
