"""Catalogue rows from tables, bundled or a user's, each checked by itself."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from selector.catalog.codes import code_key, variant_code
from selector.catalog.columns import RECORDS, TABLE_OF, Column, columns, values_of
from selector.catalog.records import CURVE_UNITS, Accessory, AnyPart, CurvePoint, Gearbox, Kit, Motor, Record, Variant
from selector.errors import InputError, Problem
from selector.files.booleans import yes_or_no
from selector.files.grids import Source
from selector.files.numbers import Number, read_number
from selector.files.tables import OVERFLOW, Layout, Row, Table, read_tables
from selector.text import key_form, listed, quoted

REMOVE = "remove"

# The column that tells each table from those after it.
_TELLING = {
    "axes": "fy_n", "kits": "mount", "mountings": "family", "plates": "style", "accessories": "kind",
    "gearboxes": "ratio", "curves": "curve", "readings": "editions", "motors": "peak_torque_nm",
}  # fmt: skip
_NEEDED_BY_DRIVE = {
    "screw": ("lead_mm", "dynamic_load_n", "inertia_kgmm2", "inertia_per_stroke_kgmm2_mm"),
    "belt": ("belt", "belt_width_mm", "pulley_diameter_mm", "inertia_kgmm2"),
    "none": (),
}
_NEEDED_BY_KIND = {"ring": ("diameter_mm",), "nut": ("thread", "slot"), "holder": (), "magnet": ()}
_ALL_COLUMNS = tuple(dict.fromkeys(name for record in RECORDS.values() for name in columns(record)))


class Entry(NamedTuple):
    table: str
    row: Record
    source: str
    line: int
    remove: bool


def read_bundled(folder: Path) -> dict[str, list[Record]]:
    found: dict[str, list[Record]] = {}
    for path in sorted(folder.glob("*.csv")):
        for table in catalogue_tables(Source.from_file(path)):
            for entry in entries_of(table, {}):
                found.setdefault(entry.table, []).append(entry.row)
    return found


def catalogue_tables(source: Source) -> list[Table]:
    stems = {column.stem: column.name for record in RECORDS.values() for column in columns(record).values()}
    tables = read_tables(source, Layout((*_ALL_COLUMNS, REMOVE), ("code", "part"), stems))
    if not tables:
        message = "has no table of the catalogue; `axis-selector catalog export` writes them with their headers"
        raise InputError(message, source=source.name)
    return tables


def entries_of(table: Table, parts: Mapping[str, AnyPart]) -> list[Entry]:
    """A row for one of `parts` needs only the columns that it changes. Raises InputError with every bad row."""
    told = next((name for name, column in _TELLING.items() if column in table.units), None)
    is_whole = told is not None and all(
        column.name in table.units
        for column in columns(RECORDS[told]).values()
        if column.required and column.name != "source"
    )
    entries, problems, checked = [], [], set()
    for row in (row for row in table.rows if row.cells and not row.is_total):
        existing = parts.get(code_key(row.cells.get("code", "")))
        kind = TABLE_OF[type(existing)] if existing and not is_whole else told
        try:
            if kind is None:
                raise ValueError(
                    f"{quoted(row.cells.get('code', ''))} is not in the catalogue, and a new part needs all its columns"
                )
            if kind not in checked:
                _check_header(table, kind)
                checked.add(kind)
            kept = values_of(existing) if type(existing) is RECORDS[kind] and existing else {}
            record = _record(kind, table, row, {name: each for name, each in kept.items() if name not in table.units})
            entries.append(Entry(kind, record, table.source, row.line, yes_or_no(row.cells.get(REMOVE, "no"))))
        except ValueError as error:
            problems.append(Problem(f"line {row.line}", str(error)))
    if problems:
        raise InputError(problems, source=table.source)
    return entries


def _check_header(table: Table, kind: str) -> None:
    known = columns(RECORDS[kind])
    table.refuse_misspelt_columns(known)
    for column in known.values():
        if (unit := table.units.get(column.name)) and column.unit and key_form(unit) != key_form(column.unit):
            message = f"{column.label} must be in {column.unit}, not in {quoted(unit)}"
            raise InputError(message, field=f"line {table.header_line}", source=table.source)


@cache
def _adapter(table: str) -> TypeAdapter[Record]:
    return TypeAdapter(RECORDS[table])


def _record(kind: str, table: Table, row: Row, kept: Mapping[str, Any]) -> Record:
    record = RECORDS[kind]
    if row.overflow:
        raise ValueError(OVERFLOW)
    values: dict[str, Any] = {"source": "imported by the user"} if "source" in columns(record) else {}
    values |= kept
    for name, column in columns(record).items():
        if row.cells.get(name, "-") != "-":
            try:
                values[name] = _value(table, column, row.cells[name])
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from None
    try:
        parsed = _adapter(kind).validate_python(values)
    except ValidationError as error:
        faults = (f"{each['loc'][0]}: {each['msg'].replace('Field required', 'is missing')}" for each in error.errors())
        raise ValueError("; ".join(faults).replace("Input should", "should")) from None
    _check_sense(parsed)
    if isinstance(parsed, CurvePoint):
        for name, unit in zip("xy", CURVE_UNITS[parsed.curve], strict=True):
            if key_form(table.units[name] or unit) != key_form(unit):
                raise ValueError(
                    f"{name} of a {parsed.curve} curve must be in {unit}, not in {quoted(table.units[name])}"
                )
    return parsed


def _value(table: Table, column: Column, text: str) -> Any:
    if column.choices:
        return next((each for each in column.choices if key_form(each) == key_form(text)), text)
    if column.type is bool:
        return yes_or_no(text)
    if column.type is tuple:
        return tuple(_whole(read_number(each)) for each in re.findall(r"[^\s,;/-]+", text))
    text = text.removesuffix(column.unit).strip() if column.type is not str else text
    if column.type is int:
        return _whole(Number(table.number(column.name, text), None))
    if column.type is float:
        return float(table.number(column.name, text))
    if column.name in ("code", "part", "family", "thread", "belt", "flange", "protection"):
        # A spreadsheet turns the flange 0400 into 400.
        return text.zfill(4) if column.name == "flange" and text.isdecimal() else text.upper()
    return text


def _whole(number: Number) -> int:
    if number.value != number.value.to_integral_value() or abs(number.value) > 10**9:
        raise ValueError(f"{number.value} is not a whole number of a usable size")
    return int(number.value)


def _check_sense(row: Record) -> None:
    needed: tuple[str, ...] = ()
    if isinstance(row, Variant):
        _check_variant(row)
        needed = _NEEDED_BY_DRIVE[row.drive]
    elif isinstance(row, Accessory):
        needed = _NEEDED_BY_KIND[row.kind] + ("slot_mm",) * (row.slot == "profile")
    elif isinstance(row, Kit | Motor | Gearbox):
        if row.bolt_circle_mm is None and row.hole_spacing_mm is None:
            raise ValueError("needs bolt_circle_mm or hole_spacing_mm")
        if row.rated_torque_nm and row.peak_torque_nm and row.rated_torque_nm > row.peak_torque_nm:
            raise ValueError("rated_torque_nm is above peak_torque_nm")
    elif isinstance(row, CurvePoint) and (row.curve == "deflection") != (row.load_n > 0):
        raise ValueError("load_n is the load that a deflection curve was drawn for, and is for no other curve")
    if missing := [name for name in needed if getattr(row, name) is None]:
        raise ValueError(f"{listed(missing)}: needed for this kind of part")


def _check_variant(row: Variant) -> None:
    expected_drive = "belt" if row.series == "5V" else "none" if row.version == "D" else "screw"
    if row.drive != expected_drive:
        raise ValueError(f"drive: Series {row.series} in version {row.version} has '{expected_drive}'")
    if row.drive != "screw" and row.lead_mm:
        raise ValueError("lead_mm: only a screw has a lead")
    if row.size > 999 or (row.lead_mm or 0) > 99:
        raise ValueError("the order code has three digits for the size and two for the lead")
    if row.code != variant_code(row):
        raise ValueError(f"code: the row's series, size, lead, version and carriage make {variant_code(row)}")
    if row.min_stroke_mm > row.max_stroke_mm or row.min_temperature_c > row.max_temperature_c:
        raise ValueError("a minimum is above its maximum")
    if row.carriage_length_mm > row.length_mm or row.moving_mass_kg > row.mass_kg:
        raise ValueError("the carriage is longer, or the moving mass greater, than the whole axis")
    if not re.fullmatch(r"IP[0-6][0-9]", row.protection):
        raise ValueError("protection: must look like IP40")
