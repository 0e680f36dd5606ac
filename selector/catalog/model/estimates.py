"""Estimates from an axis's dimensions, for figures that its maker does not publish."""

from typing import NamedTuple

from selector.catalog.model.axes import Axis
from selector.catalog.model.variants import Variant
from selector.mechanics import drive

# No screw of the bundled or the example families is thicker than this share of its axis's size.
_MAX_SCREW_DIAMETER_PER_SIZE = 0.4
_OUTER_TO_ROOT_DIAMETER = 1.3


class EstimateRange(NamedTuple):
    """An estimate as two values: the most likely one, and one that errs on the safe side."""

    likely: float
    cautious: float


def guide_offset_mm(variant: Variant) -> EstimateRange:
    """Return the distance to the guide from where the family measures offsets, as published or else estimated.

    The guide lies within the axis, so the estimate is half of the axis's height, and cautiously all of it.
    """
    if variant.guide_offset_mm is not None or variant.family.offsets_from == "guide":
        known_mm = variant.guide_offset_mm or 0
        return EstimateRange(known_mm, known_mm)
    height_mm = variant.height_mm or variant.size
    return EstimateRange(height_mm / 2, height_mm)


def suspect_zero_columns(variant: Variant) -> list[str]:
    """Return the columns that hold a 0 which no real axis has, and which most likely stands for an unknown figure."""
    if variant.drive == "none":
        return []
    never_zero = ["inertia_kgmm2"]
    if variant.drive == "screw":
        never_zero.append("inertia_per_stroke_kgmm2_mm")
    if variant.family.offsets_from == "carriage":
        never_zero.insert(0, "guide_offset_mm")
    return [name for name in never_zero if getattr(variant, name) == 0]


def has_estimated_inertia(variant: Variant) -> bool:
    """Tell whether the catalogue lacks any of the figures for the inertia of the screw or pulleys."""
    return variant.inertia_kgmm2 is None or (variant.drive == "screw" and variant.inertia_per_stroke_kgmm2_mm is None)


def inertia_kgmm2(axis: Axis) -> float:
    """Return the inertia of the axis's rotating parts at its drive shaft, as published or else estimated.

    A screw is taken as a steel rod as long as the axis. Two pulleys are taken as steel discs, each half the size wide.
    Only a missing figure is estimated. A stated 0 is kept, and `suspect_zero_columns` has it pointed out to the user.
    """
    variant = axis.variant
    if not has_estimated_inertia(variant):
        return (variant.inertia_kgmm2 or 0) + (variant.inertia_per_stroke_kgmm2_mm or 0) * axis.stroke_mm
    if variant.drive == "screw":
        diameter_mm = _screw_diameter_mm(variant)
        at_zero_stroke = drive.steel_cylinder_kgmm2(diameter_mm=diameter_mm, length_mm=variant.bare_length_mm)
        per_mm = drive.steel_cylinder_kgmm2(diameter_mm=diameter_mm, length_mm=1)
    else:
        at_zero_stroke = drive.steel_cylinder_kgmm2(diameter_mm=variant.pulley_diameter_mm or 0, length_mm=variant.size)
        per_mm = 0
    if variant.inertia_kgmm2 is not None:
        at_zero_stroke = variant.inertia_kgmm2
    if variant.inertia_per_stroke_kgmm2_mm is not None:
        per_mm = variant.inertia_per_stroke_kgmm2_mm
    return at_zero_stroke + per_mm * axis.stroke_mm


def _screw_diameter_mm(variant: Variant) -> float:
    """Return the screw's outer diameter: as published, or else estimated from its root diameter or the axis's size."""
    if variant.screw_diameter_mm:
        return variant.screw_diameter_mm
    if variant.root_diameter_mm:
        return variant.root_diameter_mm * _OUTER_TO_ROOT_DIAMETER
    return variant.size * _MAX_SCREW_DIAMETER_PER_SIZE


def critical_speed_rpm(axis: Axis) -> EstimateRange | None:
    """Estimate the speed at which the screw begins to whirl. Return None if its root diameter is unknown."""
    diameter_mm = axis.variant.root_diameter_mm
    if not diameter_mm:
        return None
    carriage_mm = axis.variant.carriage_length_mm
    free_mm = drive.free_length_mm(stroke_mm=axis.stroke_mm, carriage_length_mm=carriage_mm)
    longest_free_mm = drive.longest_free_length_mm(stroke_mm=axis.stroke_mm, carriage_length_mm=carriage_mm)
    return EstimateRange(
        drive.critical_speed_rpm(root_diameter_mm=diameter_mm, length_mm=free_mm),
        drive.critical_speed_rpm(root_diameter_mm=diameter_mm, length_mm=longest_free_mm),
    )


def buckling_load_n(axis: Axis) -> EstimateRange | None:
    """Estimate the screw's limit in compression, which buckling sets. Return None if its root diameter is unknown."""
    diameter_mm = axis.variant.root_diameter_mm
    if not diameter_mm:
        return None
    free_mm = drive.free_length_mm(stroke_mm=axis.stroke_mm, carriage_length_mm=axis.variant.carriage_length_mm)
    return EstimateRange(
        drive.buckling_load_n(root_diameter_mm=diameter_mm, length_mm=free_mm),
        drive.buckling_load_n(root_diameter_mm=diameter_mm, length_mm=free_mm, end_factor=drive.CAUTIOUS_END_FACTOR),
    )
