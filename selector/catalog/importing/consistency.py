"""Checks imported rows against each other and against the rest of the catalogue.

`row_checks` has the checks that need only one row. Every check here raises InputError at the first fault.
"""

from collections import defaultdict
from collections.abc import Iterable

from selector.catalog.importing.graph_checks import suspected_unit_error
from selector.catalog.importing.table_reader import ImportedRow
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.code_patterns import code_key
from selector.catalog.model.columns import PART_TABLES, columns, row_key
from selector.catalog.model.families import Family
from selector.catalog.model.records import (
    Accessory,
    AnyPart,
    CurvePoint,
    Kit,
    Motor,
    Reading,
    SizedPart,
    StockStrokes,
)
from selector.catalog.model.rows import PartRecord
from selector.catalog.model.variants import Variant
from selector.catalog.store.layers import StoreContents
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import key_form

_PART_CLASS_BY_CURVE = {"kit_torque": Kit, "kit_power": Kit, "motor_torque": Motor}
_MIN_CURVE_POINTS = 2


def check_family_names_are_free(family: Family, existing: Iterable[Family], source: str) -> None:
    """Raise InputError if the family's series or an alias names another family. An imported one may be replaced."""
    names = set(map(key_form, (family.series, *family.aliases)))
    for other in existing:
        is_replaced = other.series == family.series and not other.bundled
        if not is_replaced and names & set(map(key_form, (other.series, *other.aliases))):
            message = Message("admin_family.name_taken", family=other.title)
            raise InputError(message, field="series", source=source)


def check_codes_are_free(contents: StoreContents, imported_rows: list[ImportedRow]) -> None:
    """Raise InputError if an imported part has the code of another kind of part, in any layer."""
    tables_by_code = defaultdict(set)
    for layer in contents.layers.values():
        for table in PART_TABLES:
            for code in layer[table]:
                tables_by_code[code_key(code)].add(table)
    for imported in imported_rows:
        if imported.remove or not isinstance(imported.record, PartRecord):
            continue
        code = imported.record.code
        if other_tables := tables_by_code[code_key(code)] - {imported.table}:
            raise imported.error(Message("admin_row.code_taken", code=code, table=other_tables.pop()))


def check_rows_in_catalogue(catalogue: Catalogue, imported_rows: list[ImportedRow]) -> None:
    """Raise InputError if an imported row is inconsistent with the rest of a catalogue that already includes it."""
    _check_axes_and_strokes(catalogue, imported_rows)
    _check_size_numbers_are_distinct(catalogue)
    belts = {variant.belt for variant in catalogue.axes}
    for imported in imported_rows:
        if not imported.remove and (problem := _row_problem(catalogue, imported, belts)):
            raise imported.error(problem)


def _row_problem(catalogue: Catalogue, imported: ImportedRow, belts: set[str | None]) -> Message | None:
    """Return how one row conflicts with the catalogue, or None. `belts` holds the belt profiles of all its axes."""
    record = imported.record
    if isinstance(record, Motor):
        return _motor_problem(catalogue, record)
    if isinstance(record, SizedPart) and record.series and not catalogue.families[record.series].bundled:
        return _slot_problem(catalogue.families[record.series], record)
    if isinstance(record, CurvePoint):
        if problem := _curve_problem(catalogue, record, belts):
            return problem
        return suspected_unit_error(catalogue, record) if imported.is_from_graph_sheet else None
    if isinstance(record, Reading):
        part = catalogue.codes.part(record.part)
        if part is None or record.field not in columns(type(part)):
            return Message("admin_row.unknown_part_or_field", part=record.part, field=record.field)
    return None


def _motor_problem(catalogue: Catalogue, motor: Motor) -> Message | None:
    """Return a message if the motor has neither a top speed nor a torque curve, and otherwise None."""
    if motor.max_speed_rpm is not None:
        return None
    stored_code = catalogue.codes.by_key[code_key(motor.code)].code
    if catalogue.curves_for(stored_code, "motor_torque"):
        return None
    return Message("admin_row.no_top_speed", code=motor.code)


def _slot_problem(family: Family, part: SizedPart) -> Message | None:
    """Return a message if the family takes no such kind of part, which would never be offered. Otherwise None."""
    slot = part.kind if isinstance(part, Accessory) else type(part).__name__.lower()
    if slot in ("kit", "mounting", "holder", "magnet") and slot not in family.slots:
        return Message("admin_row.no_slot", family=family.title, slot=slot)
    if isinstance(part, Kit) and (part.mount == "gearbox") != ("gearbox" in family.slots):
        return Message("admin_row.wrong_mount")
    return None


def _curve_problem(catalogue: Catalogue, point: CurvePoint, belts: set[str | None]) -> Message | None:
    """Return a message if the point's part cannot have such a curve, or the curve is too short. Otherwise None."""
    part = catalogue.codes.part(point.part)
    is_possible = point.part in belts if point.curve == "tooth_force" else _can_have_curve(part, point.curve)
    if not is_possible:
        return Message("admin_row.curve_without_owner", part=point.part, curve=point.curve)
    curves = catalogue.curves_for(part.code if part else point.part, point.curve)
    if any(len(curve.points) < _MIN_CURVE_POINTS for curve in curves):
        return Message("admin_row.curve_too_short", part=point.part, curve=point.curve)
    return None


def _can_have_curve(part: AnyPart | None, curve: str) -> bool:
    """Tell whether a curve of this name makes sense for the part. An unknown part, given as None, can have none."""
    if curve in _PART_CLASS_BY_CURVE:
        return isinstance(part, _PART_CLASS_BY_CURVE[curve])
    if not isinstance(part, Variant):
        return False
    if curve == "deflection":
        return True
    return (part.drive == "belt") == (curve == "belt_force")


def _check_axes_and_strokes(catalogue: Catalogue, imported_rows: list[ImportedRow]) -> None:
    """Raise InputError unless all imported strokes fit an axis, and every axis has its strokes, length and mass.

    An axis's row and its stock strokes complete each other, so a change to either may leave a figure missing.
    """
    first_row_by_variant: dict[AnyPart | None, ImportedRow] = {}
    for imported in imported_rows:
        record = imported.record
        if not isinstance(record, Variant | StockStrokes):
            continue
        part = catalogue.codes.part(row_key(record))
        if isinstance(record, StockStrokes) and not imported.remove and (problem := _strokes_problem(record, part)):
            raise imported.error(problem)
        first_row_by_variant.setdefault(part, imported)
    for variant in catalogue.axes:
        if problem := _variant_problem(variant):
            culprit = first_row_by_variant.get(variant)
            raise culprit.error(problem) if culprit else InputError(problem)


def _strokes_problem(strokes: StockStrokes, part: AnyPart | None) -> Message | None:
    """Return a message if a row of strokes names no axis, or lies outside that axis's range. Otherwise None."""
    if not isinstance(part, Variant):
        return Message("admin_row.strokes_without_axis", part=strokes.part)
    if not part.stock or (not strokes.step_mm and strokes.stroke_mm not in part.stock):
        return Message("admin_row.stroke_out_of_range", part=part.code)
    return None


def _variant_problem(variant: Variant) -> Message | None:
    """Return a message if an axis lacks a figure that its stock strokes do not give, or two strokes share a code.

    Return None if neither is so.
    """
    stock = variant.stock.values()
    needed = []
    if not stock:
        needed += ["min_stroke_mm", "max_stroke_mm"]
    if not stock or not all(item.length_mm for item in stock):
        needed += ["length_mm"]
    if not stock or not all(item.mass_kg for item in stock):
        needed += ["mass_kg", "mass_per_stroke_kg_m"]
    if missing := [name for name in needed if not getattr(variant, name)]:
        return Message("admin_row.needed_without_strokes", columns=missing, code=variant.code)
    if len({item.in_code for item in stock}) < len(stock):
        return Message("admin_row.piece_repeated", code=variant.code)
    return None


def _check_size_numbers_are_distinct(catalogue: Catalogue) -> None:
    """Raise InputError if a family has sizes such as 45 and 45H, although its other parts go by the number alone."""
    for family in catalogue.families.values():
        if not family.slots and not family.places:
            continue
        number_by_name = {variant.size_name: variant.size for variant in catalogue.axes if variant.family is family}
        if len(set(number_by_name.values())) < len(number_by_name):
            raise InputError(Message("admin_row.sizes_alike", family=family.title, sizes=list(number_by_name)))
