"""Reads catalogue rows from CSV files and spreadsheets, bundled or a user's, and validates each row by itself.

A file's name does not matter. Its columns tell which of the catalogue's tables it holds.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from selector.catalog.importing.cell_values import parse_cell, size_letters
from selector.catalog.importing.graph_sheet import GUIDANCE_COLUMNS, is_graph_sheet
from selector.catalog.importing.row_checks import check_row
from selector.catalog.model.code_patterns import code_key
from selector.catalog.model.columns import RECORDS, TABLE_OF, columns, values_of
from selector.catalog.model.families import Family
from selector.catalog.model.field_types import CURVE_UNITS
from selector.catalog.model.records import AnyPart, CurvePoint, DrivePart
from selector.catalog.model.rows import Record
from selector.catalog.model.validation_messages import describe_validation_error
from selector.errors import InputError, Problem
from selector.files.booleans import yes_or_no
from selector.files.grids import Source, read_grids
from selector.files.tables import OVERFLOW, Row, Table, TableLayout, find_tables
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.i18n.text import key_form, quoted

_REMOVE_COLUMN = "remove"
_NO_VALUE = "-"
_MAX_HEADINGS_SHOWN = 20
# Any one of these columns tells a table from all those after it, so the order matters.
_DISTINCTIVE_COLUMNS = {
    "axes": {"drive", "fy_n"},
    "kits": {"mount"},
    "mountings": {"family"},
    "plates": {"style"},
    "accessories": {"kind"},
    "gearboxes": {"ratio"},
    "curves": {"curve"},
    "readings": {"editions"},
    "motors": {"peak_torque_nm"},
    "strokes": {"stroke_mm"},
}
_COLUMNS_WITH_DEFAULTS = ("source", "series")
_ALL_COLUMNS = tuple(dict.fromkeys(name for record in RECORDS.values() for name in columns(record)))
# One code in a list that semicolons separate, from its first visible character.
_LISTED_CODE = re.compile(r"[^;\s][^;]*")


def _line_label(line_number: int) -> Message:
    """Return the words that locate an error in a file, such as "line 3"."""
    return Message("admin_row.line", line_number=line_number)


class ImportedRow(NamedTuple):
    """A validated row, with the file and line that it came from."""

    table: str
    """The name of the catalogue's table that the row belongs in."""
    record: Record
    source: str
    line: int
    remove: bool
    """Whether the row asks for the user's stored row with its key to be removed."""
    is_from_graph_sheet: bool = False

    def error(self, message: str) -> InputError:
        """Return an InputError with this message that points to the row's file and line."""
        return InputError(message, field=_line_label(self.line), source=self.source)


class TableReader:
    """A reader of files with rows for one catalogue."""

    def __init__(
        self, families: Mapping[str, Family], parts: Mapping[str, AnyPart], folder_family: Family | None = None
    ) -> None:
        """Prepare to read rows for a catalogue with these families, by series, and these parts, by normalised code.

        `folder_family` is the family whose folder is being read, if any. Its rows default to its series and source,
        and an unknown sheet or column is then an error rather than a remark.
        """
        self._families = families
        self._parts = parts
        self._folder_family = folder_family
        self.skipped: list[str] = []
        """Remarks on the sheets and columns that were not read, file by file."""

    def read_rows(self, source: Source) -> list[ImportedRow]:
        """Return the validated rows of all catalogue tables in a file. Raise InputError if any row is invalid."""
        tables, other_sheets = _find_catalogue_tables(source)
        if other_sheets and self._folder_family:
            raise InputError(Message("admin_import.unknown_sheets", sheets=other_sheets), source=source.name)
        if other_sheets:
            self.skipped.append(Message("admin_import.sheets_not_read", source=source.name, sheets=other_sheets))
        return [imported for table in tables for imported in self._read_table(table)]

    def _read_table(self, table: Table) -> list[ImportedRow]:
        """Return the validated rows of one sheet, or raise InputError with every bad row.

        A row for a known part needs only the columns that it changes, so a sheet may correct several kinds of part.
        """
        kind_by_header = _kind_by_header(table)
        is_complete = kind_by_header is not None and _has_required_columns(table, kind_by_header)
        imported_rows = []
        problems = []
        checked_kinds = set()
        for row in _expand_rows(table):
            code = row.cells.get("code", "")
            existing = self._part_to_correct(code, is_complete=is_complete)
            kind = TABLE_OF[type(existing)] if existing and not is_complete else kind_by_header
            try:
                if kind is None:
                    raise ValueError(Message("admin_row.new_and_partial", code=code))
                if kind not in checked_kinds:
                    self._check_header(table, kind)
                    checked_kinds.add(kind)
                imported_rows.append(self._read_row(table, row, kind, existing))
            except ValueError as error:
                problems.append(Problem(_line_label(row.line), str(error)))
        if problems:
            raise InputError(dict.fromkeys(problems), source=table.source)
        return imported_rows

    def _part_to_correct(self, code: str, *, is_complete: bool) -> AnyPart | None:
        """Return the known part that a row with this code corrects, or None if the row is a new part.

        A complete row with the code of a bundled motor or gearbox is the user's own part, and inherits nothing.
        """
        part = self._parts.get(code_key(code))
        if is_complete and isinstance(part, DrivePart) and part.is_bundled:
            return None
        return part

    def _check_header(self, table: Table, kind: str) -> None:
        """Check a sheet's headings against the catalogue table named `kind`.

        Raise InputError for a misspelt heading or a wrong unit. Unknown columns are an error in a family's folder, and
        are otherwise noted in `skipped`.
        """
        _check_spelling_and_units(table, kind)
        known = list(columns(RECORDS[kind]))
        if not self._folder_family:
            known.append(_REMOVE_COLUMN)
        if is_graph_sheet(table):
            known += GUIDANCE_COLUMNS
        unknown = [*table.ignored, *(heading for name, heading in table.headings.items() if name not in known)]
        labels = [quoted(heading) for heading in unknown[:_MAX_HEADINGS_SHOWN]]
        if table.has_cells_without_heading:
            labels.append(Message("admin_import.no_heading"))
        if labels and self._folder_family:
            hint = suggestion(key_form(unknown[0]), known) if unknown else ""
            message = Message("admin_import.unknown_columns", columns=labels, hint=hint)
            raise InputError(message, field=_line_label(table.header_line), source=table.source)
        if labels:
            self.skipped.append(Message("admin_import.columns_not_read", source=table.source, columns=labels))

    def _read_row(self, table: Table, row: Row, kind: str, existing: AnyPart | None) -> ImportedRow:
        """Convert a sheet's row into a record of the catalogue table named `kind`. Raise ValueError if it is invalid.

        Columns that the sheet lacks keep their values from `existing`, the part that the row corrects.
        """
        if row.overflow:
            raise ValueError(OVERFLOW)
        values = self._default_values(kind)
        if existing and type(existing) is RECORDS[kind]:
            values |= {name: value for name, value in values_of(existing).items() if name not in table.units}
        values |= _parse_cells(table, row, kind)
        self._check_series(values.get("series"), kind)
        if kind == "axes":
            values["family"] = self._families[values["series"]]
        remove = yes_or_no(row.cells.get(_REMOVE_COLUMN, "no"))
        record = _validate_record(kind, table, values)
        return ImportedRow(kind, record, table.source, row.line, remove, is_graph_sheet(table))

    def _default_values(self, kind: str) -> dict[str, Any]:
        """Return the default source and series, by column, for a row of the named catalogue table."""
        if family := self._folder_family:
            defaults = {"source": family.source, "series": family.series}
        else:
            defaults = {"source": "imported by the user"}
        return {name: value for name, value in defaults.items() if name in columns(RECORDS[kind])}

    def _check_series(self, series: str | None, kind: str) -> None:
        """Raise ValueError if a row's series is unknown or not that of its folder, or if an axis has none."""
        if self._folder_family and series not in (None, self._folder_family.series):
            raise ValueError(Message("admin_row.other_series", series=series, own=self._folder_family.series))
        if series and series not in self._families:
            raise ValueError(Message("admin_row.unknown_series", series=series, known=list(self._families)))
        if kind == "axes" and not series:
            raise ValueError(Message("admin_row.no_series"))


def _find_catalogue_tables(source: Source) -> tuple[list[Table], list[str]]:
    """Return a file's catalogue tables, and the names of its other filled sheets. Raise InputError if it has none."""
    names_by_stem = {column.stem: column.name for record in RECORDS.values() for column in columns(record).values()}
    layout = TableLayout((*_ALL_COLUMNS, *GUIDANCE_COLUMNS, _REMOVE_COLUMN), ("code", "part"), names_by_stem)
    sheets = read_grids(source, layout.headings())
    tables = find_tables(source, sheets, layout)
    if not tables:
        raise InputError(Message("admin_import.no_known_table"), source=source.name)
    return list(tables.values()), [name for name, grid in sheets.items() if grid and name not in tables]


def _kind_by_header(table: Table) -> str | None:
    """Return the name of the catalogue table that a sheet's columns point to, such as "kits", or None."""
    return next((kind for kind, distinctive in _DISTINCTIVE_COLUMNS.items() if table.units.keys() & distinctive), None)


def _has_required_columns(table: Table, kind: str) -> bool:
    """Tell whether a sheet has all the columns that a new row of the named catalogue table needs."""
    required = [column.name for column in columns(RECORDS[kind]).values() if column.required]
    return all(name in table.units for name in required if name not in _COLUMNS_WITH_DEFAULTS)


def _expand_rows(table: Table) -> Iterator[Row]:
    """Yield a sheet's data rows, repeating a row for each code that its cell `part` lists.

    Empty rows and totals are skipped, and so are the points in a graph sheet that the user has not filled in.
    """
    for row in table.rows:
        if not row.cells or row.is_total:
            continue
        if is_graph_sheet(table) and row.cells.get("y", _NO_VALUE) == _NO_VALUE:
            continue
        codes = _LISTED_CODE.findall(row.cells.get("part", ""))
        if not codes:
            yield row
        for code in codes:
            yield row._replace(cells=row.cells | {"part": code.strip()})


def _check_spelling_and_units(table: Table, kind: str) -> None:
    """Raise InputError if a heading misspells a column of the named catalogue table, or states another unit."""
    known = columns(RECORDS[kind])
    table.refuse_misspelt_columns(known)
    for column in known.values():
        stated_unit = table.units.get(column.name)
        if stated_unit and column.unit and key_form(stated_unit) != key_form(column.unit):
            message = Message("admin_row.column_unit", column=column.label, unit=column.unit, given=stated_unit)
            raise InputError(message, field=_line_label(table.header_line), source=table.source)


def _parse_cells(table: Table, row: Row, kind: str) -> dict[str, Any]:
    """Return the values of a row's filled cells by column of the named catalogue table, or raise ValueError."""
    known = columns(RECORDS[kind])
    values: dict[str, Any] = {}
    for name, column in known.items():
        text = row.cells.get(name, _NO_VALUE)
        if text == _NO_VALUE:
            continue
        try:
            values[name] = parse_cell(table, column, text)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    if "size" in known and (letters := size_letters(row.cells.get("size", ""))):
        values["size_letters"] = letters
    return values


@cache
def _record_validator(kind: str) -> TypeAdapter[Record]:
    """Return pydantic's validator for the rows of the named catalogue table, which is built on first use."""
    return TypeAdapter(RECORDS[kind])


def _validate_record(kind: str, table: Table, values: Mapping[str, Any]) -> Record:
    """Build a record of the named catalogue table. Raise ValueError if its values are invalid or contradictory."""
    try:
        record = _record_validator(kind).validate_python(values)
    except ValidationError as error:
        messages = [f"{detail['loc'][0]}: {describe_validation_error(detail)}" for detail in error.errors()]
        raise ValueError("; ".join(messages)) from None
    check_row(record)
    if isinstance(record, CurvePoint):
        _check_curve_units(table, record.curve)
    return record


def _check_curve_units(table: Table, curve: str) -> None:
    """Raise ValueError if the sheet's heading of x or y states a unit other than that of the named curve."""
    for column, unit in zip("xy", CURVE_UNITS[curve], strict=True):
        stated_unit = table.units[column]
        if stated_unit and key_form(stated_unit) != key_form(unit):
            raise ValueError(Message("admin_row.curve_unit", column=column, curve=curve, unit=unit, given=stated_unit))
