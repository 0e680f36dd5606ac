"""Catalogue rows from tables, bundled or a user's, each checked by itself."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from selector.catalog.importing.graphs import SHEET_COLUMNS, is_graph_sheet
from selector.catalog.importing.row_checks import check_sense
from selector.catalog.importing.validation_faults import validation_fault
from selector.catalog.model.code_patterns import STROKE, code_key
from selector.catalog.model.columns import RECORDS, TABLE_OF, Column, columns, values_of
from selector.catalog.model.families import Family
from selector.catalog.model.field_types import CURVE_UNITS
from selector.catalog.model.records import AnyPart, CurvePoint, DrivePart
from selector.catalog.model.rows import Record
from selector.errors import InputError, Problem
from selector.files.booleans import yes_or_no
from selector.files.grids import Source, read_grids
from selector.files.numbers import Number, read_number
from selector.files.tables import OVERFLOW, Layout, Row, Table, tables_in
from selector.i18n.messages import Message
from selector.i18n.text import key_form, quoted, suggestion

REMOVE = "remove"

# The columns that tell each table from those after it.
_TELLING = {
    "axes": {"drive", "fy_n"}, "kits": {"mount"}, "mountings": {"family"}, "plates": {"style"},
    "accessories": {"kind"}, "gearboxes": {"ratio"}, "curves": {"curve"}, "readings": {"editions"},
    "motors": {"peak_torque_nm"}, "strokes": {"stroke_mm"},
}  # fmt: skip
_IN_CAPITALS = (
    "code",
    "part",
    "series",
    "carried_series",
    "version",
    "family",
    "thread",
    "belt",
    "flange",
    "protection",
    "size_letters",
)
_LETTERED_SIZE = re.compile(r"\b(\d{1,4})(?!mm)([A-Za-z]{1,3})\b")
_ALL_COLUMNS = tuple(dict.fromkeys(name for record in RECORDS.values() for name in columns(record)))


def _line(number: int) -> Message:
    return Message("admin_row.line", line_number=number)


class Entry(NamedTuple):
    table: str
    row: Record
    source: str
    line: int
    remove: bool
    is_from_graph_sheet: bool = False

    def refusal(self, message: str) -> InputError:
        return InputError(message, field=_line(self.line), source=self.source)


def catalogue_tables(source: Source) -> tuple[list[Table], list[str]]:
    """With the names of the sheets that hold something else."""
    stems = {column.stem: column.name for record in RECORDS.values() for column in columns(record).values()}
    layout = Layout((*_ALL_COLUMNS, *SHEET_COLUMNS, REMOVE), ("code", "part"), stems)
    sheets = read_grids(source, layout.headings())
    tables = tables_in(source, sheets, layout)
    if not tables:
        message = Message("admin_import.no_known_table")
        raise InputError(message, source=source.name)
    return list(tables.values()), [name for name, grid in sheets.items() if grid and name not in tables]


class TableReader:
    """Reads rows for a catalogue that has these families and parts. In a family's folder, `own` is that family."""

    def __init__(self, families: Mapping[str, Family], parts: Mapping[str, AnyPart], own: Family | None = None) -> None:
        self._families, self._parts, self._own = families, parts, own
        self.unread: list[str] = []
        """What was left out, file by file."""

    def entries_in(self, source: Source) -> list[Entry]:
        tables, other_sheets = catalogue_tables(source)
        if other_sheets and self._own:
            raise InputError(Message("admin_import.unknown_sheets", sheets=other_sheets), source=source.name)
        if other_sheets:
            self.unread.append(Message("admin_import.sheets_not_read", source=source.name, sheets=other_sheets))
        return [entry for table in tables for entry in self._entries_of(table)]

    def _entries_of(self, table: Table) -> list[Entry]:
        """A row for a known part needs only the columns that it changes. Raises InputError with every bad row."""
        told = next((name for name, telling in _TELLING.items() if table.units.keys() & telling), None)
        is_whole = told is not None and all(
            column.name in table.units
            for column in columns(RECORDS[told]).values()
            if column.required and column.name not in ("source", "series")
        )
        entries, problems, kinds, is_sheet = [], [], set(), is_graph_sheet(table)
        for row in _each_row(table):
            existing = self._parts.get(code_key(row.cells.get("code", "")))
            if is_whole and isinstance(existing, DrivePart) and existing.is_bundled:
                existing = None  # the user's own takes nothing from ours
            kind = TABLE_OF[type(existing)] if existing and not is_whole else told
            try:
                if kind is None:
                    raise ValueError(Message("admin_row.new_and_partial", code=row.cells.get("code", "")))
                if kind not in kinds:
                    self._check_columns(table, kind)
                    kinds.add(kind)
                kept = values_of(existing) if type(existing) is RECORDS[kind] and existing else {}
                values = self._values(kind, table, row, {name: kept[name] for name in kept.keys() - table.units})
                remove = yes_or_no(row.cells.get(REMOVE, "no"))
                entries.append(Entry(kind, _record(kind, table, values), table.source, row.line, remove, is_sheet))
            except ValueError as error:
                problems.append(Problem(_line(row.line), str(error)))
        if problems:
            raise InputError(dict.fromkeys(problems), source=table.source)
        return entries

    def _check_columns(self, table: Table, kind: str) -> None:
        known = [*columns(RECORDS[kind]), *(() if self._own else (REMOVE,))]
        known += SHEET_COLUMNS if is_graph_sheet(table) else ()
        _check_header(table, kind)
        headings = [*table.ignored, *(heading for name, heading in table.headings.items() if name not in known)]
        names = [quoted(heading) for heading in headings[:20]]
        if table.has_cells_without_heading:
            names.append(Message("admin_import.no_heading"))
        if names and self._own:
            hint = suggestion(key_form(headings[0]), known) if headings else ""
            message = Message("admin_import.unknown_columns", columns=names, hint=hint)
            raise InputError(message, field=_line(table.header_line), source=table.source)
        if names:
            self.unread.append(Message("admin_import.columns_not_read", source=table.source, columns=names))

    def _values(self, kind: str, table: Table, row: Row, kept: Mapping[str, Any]) -> dict[str, Any]:
        if row.overflow:
            raise ValueError(OVERFLOW)
        own, known = self._own, columns(RECORDS[kind])
        defaults = {"source": own.source, "series": own.series} if own else {"source": "imported by the user"}
        values: dict[str, Any] = {name: value for name, value in defaults.items() if name in known} | dict(kept)
        for name, column in known.items():
            if row.cells.get(name, "-") != "-":
                try:
                    values[name] = _value(table, column, row.cells[name])
                except ValueError as error:
                    raise ValueError(f"{name}: {error}") from None
        if "size" in known and (size := _LETTERED_SIZE.fullmatch(row.cells.get("size", ""))):
            values["size_letters"] = size[2].upper()
        series = values.get("series")
        if own and series not in (None, own.series):
            raise ValueError(Message("admin_row.other_series", series=series, own=own.series))
        if series and series not in self._families:
            raise ValueError(Message("admin_row.unknown_series", series=series, known=list(self._families)))
        if kind == "axes" and not series:
            raise ValueError(Message("admin_row.no_series"))
        return values | {"family": self._families[values["series"]]} if kind == "axes" else values


def _each_row(table: Table) -> Iterator[Row]:
    """A point of a curve, or a stroke, may be for several parts. In a sheet of graphs, one may be left out."""
    for row in (row for row in table.rows if row.cells and not row.is_total):
        if is_graph_sheet(table) and row.cells.get("y", "-") == "-":
            continue
        if parts := re.findall(r"[^;\s][^;]*", row.cells.get("part", "")):
            yield from (row._replace(cells=row.cells | {"part": each.strip()}) for each in parts)
        else:
            yield row


def _check_header(table: Table, kind: str) -> None:
    known = columns(RECORDS[kind])
    table.refuse_misspelt_columns(known)
    for column in known.values():
        if (unit := table.units.get(column.name)) and column.unit and key_form(unit) != key_form(column.unit):
            message = Message("admin_row.column_unit", column=column.label, unit=column.unit, given=unit)
            raise InputError(message, field=_line(table.header_line), source=table.source)


@cache
def _adapter(table: str) -> TypeAdapter[Record]:
    return TypeAdapter(RECORDS[table])


def _record(kind: str, table: Table, values: Mapping[str, Any]) -> Record:
    try:
        parsed = _adapter(kind).validate_python(values)
    except ValidationError as error:
        faults = (f"{each['loc'][0]}: {validation_fault(each)}" for each in error.errors())
        raise ValueError("; ".join(faults)) from None
    check_sense(parsed)
    if isinstance(parsed, CurvePoint):
        for name, unit in zip("xy", CURVE_UNITS[parsed.curve], strict=True):
            if key_form(table.units[name] or unit) != key_form(unit):
                raise ValueError(
                    Message("admin_row.curve_unit", column=name, curve=parsed.curve, unit=unit, given=table.units[name])
                )
    return parsed


def _value(table: Table, column: Column, text: str) -> Any:
    if column.choices:
        return next((each for each in column.choices if key_form(each) == key_form(text)), text)
    if column.type is bool:
        return yes_or_no(text)
    if column.name in ("size", "sizes", "carried_size"):
        text = _LETTERED_SIZE.sub(r"\1", text)
    if column.type is tuple:
        return tuple(sorted({_whole(read_number(each)) for each in re.findall(r"[^\s,;/-]+", text)}))
    text = text.removesuffix(column.unit).strip() if column.type is not str else text
    if column.type is int:
        return _whole(Number(table.number(column.name, text), None))
    if column.type is float:
        return float(table.number(column.name, text))
    if column.name == "flange" and text.isdecimal():  # a spreadsheet turns 0400 into 400
        return text.zfill(4)
    if column.name == "in_code":  # and some exports turn 150 into 150.0
        return re.sub(r"^(\d+)[.,]0+$", r"\1", text)
    return text.upper().replace("{STROKE}", STROKE) if column.name in _IN_CAPITALS else text


def _whole(number: Number) -> int:
    if number.value != number.value.to_integral_value() or abs(number.value) > 10**9:
        raise ValueError(Message("admin_row.not_whole", number=number.value))
    return int(number.value)
