"""Checks that the values within one row of the catalogue agree. `consistency` compares rows with each other."""

import re

from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER, STROKE_REGEX
from selector.catalog.model.records import Accessory, CurvePoint, Gearbox, Kit, Motor, StockStrokes
from selector.catalog.model.rows import Record
from selector.catalog.model.strokes import MAX_STEPS, count_steps
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message

_NEEDED_BY_DRIVE = {"screw": ("lead_mm",), "belt": ("pulley_diameter_mm",), "none": ()}
_NEEDED_IN_SYSTEMS = ("height_mm", "guide_offset_mm")
_NEEDED_BY_KIND = {"ring": ("diameter_mm",), "nut": ("thread", "slot"), "holder": (), "magnet": ()}
# No guide's moment counts as a force at an arm of less than 1 mm, or of more than 1 m.
_MOMENT_FACTOR_RANGE_PER_MM = (0.001, 1)
_STROKE_TOLERANCE_MM = 1e-6
# An ingress protection code: a digit for solids, and one for water.
_IP_CODE = re.compile(r"IP[0-6][0-9]")


def check_row(row: Record) -> None:
    """Raise ValueError if a row's values contradict each other, or it lacks one that its kind of part needs."""
    if isinstance(row, Variant):
        _check_variant(row)
        _check_guide_and_bearing(row)
    elif isinstance(row, Kit | Motor | Gearbox):
        _check_drive_part(row)
    elif isinstance(row, StockStrokes):
        _check_strokes(row)
    elif isinstance(row, CurvePoint) and (row.curve == "deflection") != (row.load_n > 0):
        raise ValueError(Message("admin_row.misplaced_load"))
    if missing := [name for name in _conditionally_required_columns(row) if getattr(row, name) is None]:
        raise ValueError(Message("admin_row.needed", columns=missing))


def _conditionally_required_columns(row: Record) -> tuple[str, ...]:
    """Return the optional columns that this particular row must fill, such as `lead_mm` for a screw axis."""
    if isinstance(row, Variant):
        return _NEEDED_BY_DRIVE[row.drive] + (_NEEDED_IN_SYSTEMS if row.family.places else ())
    if isinstance(row, Accessory):
        return _NEEDED_BY_KIND[row.kind] + (("slot_mm",) if row.slot == "profile" else ())
    return ()


def _check_drive_part(row: Kit | Motor | Gearbox) -> None:
    """Raise ValueError for a kit without holes, a rated torque above the peak, or a brake torque without a brake."""
    if isinstance(row, Kit) and row.bolt_circle_mm is None and row.hole_spacing_mm is None:
        raise ValueError(Message("admin_row.no_holes"))
    if row.rated_torque_nm and row.peak_torque_nm and row.rated_torque_nm > row.peak_torque_nm:
        raise ValueError(Message("admin_row.rated_above_peak"))
    if isinstance(row, Motor) and row.brake_torque_nm and not row.brake:
        raise ValueError(Message("admin_row.torque_without_brake"))


def _exceeds(value: float | None, limit: float | None) -> bool:
    """Tell whether both numbers are known and the value is above the limit."""
    return value is not None and limit is not None and value > limit


def _check_variant(row: Variant) -> None:
    """Raise ValueError if an axis's code, lead, option, ranges or dimensions contradict its other columns."""
    if row.drive != "screw" and row.lead_mm:
        raise ValueError(Message("admin_row.lead_without_screw"))
    if row.code != row.code_from_pattern(row.code_pattern):
        expected_codes = [row.code_from_pattern(pattern) for pattern in row.family.patterns]
        raise ValueError(Message("admin_row.other_code", codes=expected_codes))
    if row.shock_option != "none" and not row.family.code.shock_absorber:
        raise ValueError(Message("admin_row.option_not_defined"))
    if (row.min_temperature_c is None) != (row.max_temperature_c is None):
        raise ValueError(Message("admin_row.one_temperature"))
    if _exceeds(row.min_stroke_mm, row.max_stroke_mm) or _exceeds(row.min_temperature_c, row.max_temperature_c):
        raise ValueError(Message("admin_row.minimum_above_maximum"))
    if _exceeds(row.carriage_length_mm, row.length_mm) or _exceeds(row.moving_mass_kg, row.mass_kg):
        raise ValueError(Message("admin_row.carriage_too_large"))
    if row.protection and not _IP_CODE.fullmatch(row.protection):
        raise ValueError(Message("admin_row.bad_protection"))


def _check_guide_and_bearing(row: Variant) -> None:
    """Raise ValueError if an axis's moment factors, guide offset or fixed bearing make no sense for it."""
    lowest, highest = _MOMENT_FACTOR_RANGE_PER_MM
    factors = [factor for factor in (row.kx_per_mm, row.ky_per_mm, row.kz_per_mm) if factor]
    if factors and not (row.guide_c_n or row.guide_c0_n):
        raise ValueError(Message("admin_row.factor_without_rating"))
    if not all(lowest <= factor <= highest for factor in factors):
        raise ValueError(Message("admin_row.factor_unit", least=lowest, most=highest))
    if row.guide_offset_mm and row.family.offsets_from == "guide":
        raise ValueError(Message("admin_row.offset_from_guide"))
    if row.drive != "screw" and (row.bearing_dynamic_load_n or row.bearing_static_load_n):
        raise ValueError(Message("admin_row.bearing_without_screw"))


def _check_strokes(row: StockStrokes) -> None:
    """Raise ValueError unless the row is either one plausible stroke, or a series of steps that reaches its end."""
    if (row.step_mm is None) != (row.up_to_mm is None):
        raise ValueError(Message("admin_row.step_without_end"))
    if _exceeds(row.stroke_mm, row.up_to_mm):
        raise ValueError(Message("admin_row.minimum_above_maximum"))
    if row.step_mm and (row.in_code or row.length_mm or row.mass_kg):
        raise ValueError(Message("admin_row.figures_for_steps"))
    if count_steps(row) > MAX_STEPS:
        raise ValueError(Message("admin_row.too_many_steps", most=MAX_STEPS))
    last_stroke_mm = row.stroke_mm + count_steps(row) * (row.step_mm or 0)
    if row.step_mm and abs(last_stroke_mm - (row.up_to_mm or 0)) > _STROKE_TOLERANCE_MM:
        raise ValueError(Message("admin_row.steps_miss_the_end"))
    if row.in_code and (row.in_code == STROKE_PLACEHOLDER or not re.fullmatch(STROKE_REGEX, row.in_code)):
        raise ValueError(Message("admin_row.bad_piece"))
    if row.length_mm and row.length_mm <= row.stroke_mm:
        raise ValueError(Message("admin_row.shorter_than_stroke"))
