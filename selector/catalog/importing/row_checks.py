"""Whether a row of the catalogue makes sense in itself."""

import re

from selector.catalog.model.code_patterns import STROKE, TYPED_STROKE
from selector.catalog.model.records import Accessory, CurvePoint, Gearbox, Kit, Motor, StockStrokes
from selector.catalog.model.rows import Record
from selector.catalog.model.strokes import MOST_STEPS, steps_in
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message

_NEEDED_BY_DRIVE = {"screw": ("lead_mm",), "belt": ("pulley_diameter_mm",), "none": ()}
_NEEDED_IN_SYSTEMS = ("height_mm", "guide_offset_mm")
_NEEDED_BY_KIND = {"ring": ("diameter_mm",), "nut": ("thread", "slot"), "holder": (), "magnet": ()}
# No guide's moment counts as a force at an arm of less than 1 mm, or of more than 1 m.
_MOMENT_FACTORS_PER_MM = (0.001, 1)


def check_sense(row: Record) -> None:
    """Raises ValueError."""
    needed: tuple[str, ...] = ()
    if isinstance(row, Variant):
        _check_variant(row)
        _check_guide(row)
        needed = _NEEDED_BY_DRIVE[row.drive] + (_NEEDED_IN_SYSTEMS if row.family.places else ())
    elif isinstance(row, Accessory):
        needed = _NEEDED_BY_KIND[row.kind] + (("slot_mm",) if row.slot == "profile" else ())
    elif isinstance(row, Kit | Motor | Gearbox):
        _check_drive(row)
    elif isinstance(row, StockStrokes):
        _check_strokes(row)
    elif isinstance(row, CurvePoint) and (row.curve == "deflection") != (row.load_n > 0):
        raise ValueError(Message("admin_row.misplaced_load"))
    if missing := [name for name in needed if getattr(row, name) is None]:
        raise ValueError(Message("admin_row.needed", columns=missing))


def _check_drive(row: Kit | Motor | Gearbox) -> None:
    if isinstance(row, Kit) and row.bolt_circle_mm is None and row.hole_spacing_mm is None:
        raise ValueError(Message("admin_row.no_holes"))
    if row.rated_torque_nm and row.peak_torque_nm and row.rated_torque_nm > row.peak_torque_nm:
        raise ValueError(Message("admin_row.rated_above_peak"))
    if isinstance(row, Motor) and row.brake_torque_nm and not row.brake:
        raise ValueError(Message("admin_row.torque_without_brake"))


def _is_reversed(least: float | None, most: float | None) -> bool:
    return least is not None and most is not None and least > most


def _check_variant(row: Variant) -> None:
    if row.drive != "screw" and row.lead_mm:
        raise ValueError(Message("admin_row.lead_without_screw"))
    if row.code != row.code_by(row.code_pattern):
        made = [row.code_by(pattern) for pattern in row.family.patterns]
        raise ValueError(Message("admin_row.other_code", codes=made))
    if row.shock_option != "none" and not row.family.code.shock_absorber:
        raise ValueError(Message("admin_row.option_not_defined"))
    if (row.min_temperature_c is None) != (row.max_temperature_c is None):
        raise ValueError(Message("admin_row.one_temperature"))
    if _is_reversed(row.min_stroke_mm, row.max_stroke_mm) or _is_reversed(row.min_temperature_c, row.max_temperature_c):
        raise ValueError(Message("admin_row.minimum_above_maximum"))
    if _is_reversed(row.carriage_length_mm, row.length_mm) or _is_reversed(row.moving_mass_kg, row.mass_kg):
        raise ValueError(Message("admin_row.carriage_too_large"))
    if row.protection and not re.fullmatch(r"IP[0-6][0-9]", row.protection):
        raise ValueError(Message("admin_row.bad_protection"))


def _check_guide(row: Variant) -> None:
    least, most = _MOMENT_FACTORS_PER_MM
    factors = [each for each in (row.kx_per_mm, row.ky_per_mm, row.kz_per_mm) if each]
    if factors and not (row.guide_c_n or row.guide_c0_n):
        raise ValueError(Message("admin_row.factor_without_rating"))
    if not all(least <= each <= most for each in factors):
        raise ValueError(Message("admin_row.factor_unit", least=least, most=most))
    if row.guide_offset_mm and row.family.offsets_from == "guide":
        raise ValueError(Message("admin_row.offset_from_guide"))
    if row.drive != "screw" and (row.bearing_dynamic_load_n or row.bearing_static_load_n):
        raise ValueError(Message("admin_row.bearing_without_screw"))


def _check_strokes(row: StockStrokes) -> None:
    if (row.step_mm is None) != (row.up_to_mm is None):
        raise ValueError(Message("admin_row.step_without_end"))
    if _is_reversed(row.stroke_mm, row.up_to_mm):
        raise ValueError(Message("admin_row.minimum_above_maximum"))
    if row.step_mm and (row.in_code or row.length_mm or row.mass_kg):
        raise ValueError(Message("admin_row.figures_for_steps"))
    if steps_in(row) > MOST_STEPS:
        raise ValueError(Message("admin_row.too_many_steps", most=MOST_STEPS))
    if row.step_mm and abs(row.stroke_mm + steps_in(row) * row.step_mm - (row.up_to_mm or 0)) > 1e-6:
        raise ValueError(Message("admin_row.steps_miss_the_end"))
    if row.in_code and (row.in_code == STROKE or not re.fullmatch(TYPED_STROKE, row.in_code)):
        raise ValueError(Message("admin_row.bad_piece"))
    if row.length_mm and row.length_mm <= row.stroke_mm:
        raise ValueError(Message("admin_row.shorter_than_stroke"))
