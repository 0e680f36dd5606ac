"""Writes the catalogue, or one family, in the form that an import reads."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from selector.catalog.model.columns import RECORDS, columns, row_key, values_of
from selector.catalog.model.families import DEFINITION_FILE, RULES_FILE, Family
from selector.catalog.model.records import DrivePart
from selector.catalog.model.rows import Record
from selector.catalog.store.layers import (
    BUNDLED,
    USER,
    StoreContents,
    family_origin,
    family_rows,
    find_family,
    layer_tables,
)
from selector.errors import InputError
from selector.files.suffixes import TABLE_SUFFIXES
from selector.files.text import error_reason
from selector.files.writing import Rows, Value, replace_atomically, save_sheets
from selector.i18n.messages import Message


def export_catalogue(contents: StoreContents, target: Path) -> list[Family]:
    """Write the catalogue to an .xlsx workbook, or to a folder of CSV files with a subfolder for each imported family.

    Return the families that cannot be restored from the export. A workbook holds rows but no definitions, so for a
    workbook these are all the imported families, and for a folder there are none.
    """
    imported_families = [family for family in contents.families.values() if not family.bundled]
    # If they were imported again, the bundled drives would become the user's own.
    tables = {
        table: [row for row in rows if not (isinstance(row, DrivePart) and row.is_bundled)]
        for table, rows in contents.catalogue().tables().items()
    }
    if target.suffix.lower() == ".xlsx":
        save_sheets(target, {table: _sheet_cells(table, rows) for table, rows in tables.items()})
        return imported_families
    # A family's rows go into its folder alone, or a change there would be undone by the same row outside it.
    top_level_tables = {}
    for table, rows in tables.items():
        top_level_keys = contents.layers[BUNDLED][table].keys() | contents.layers[USER][table].keys()
        top_level_tables[table] = [row for row in rows if row_key(row) in top_level_keys]
    _write_csv_files(target, top_level_tables)
    for family in imported_families:
        _write_family_folder(target / family.series, family, layer_tables(contents.layers[family_origin(family)]))
    return []


def export_family(contents: StoreContents, series: str, target: Path) -> None:
    """Write one family to a folder, with the user's corrections and additions merged into its tables."""
    catalogue = contents.catalogue()
    family = find_family(catalogue, series)
    _write_family_folder(target, family, family_rows(catalogue, family, contents.layers[family_origin(family)]))


def _write_family_folder(folder: Path, family: Family, tables: Mapping[str, Sequence[Record]]) -> None:
    """Write a family's tables, definition and rules. An empty file is written only over that of an earlier export."""
    needed = {table: rows for table, rows in tables.items() if rows or (folder / f"{table}.csv").exists()}
    _write_csv_files(folder, needed)
    for file_name, text in ((DEFINITION_FILE, family.definition), (RULES_FILE, family.rules)):
        if text or (folder / file_name).exists():
            with replace_atomically(folder / file_name) as file:
                file.write(text.encode())


def _write_csv_files(folder: Path, tables: Mapping[str, Sequence[Record]]) -> None:
    """Create the folder and write a CSV file for each table. Raise InputError if the folder is named like a table."""
    if folder.suffix.lower() in TABLE_SUFFIXES:
        raise InputError(Message("admin_export.not_a_folder"), source=str(folder))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            Message("admin_export.no_folder_made", cause=error_reason(error)), source=str(folder)
        ) from None
    for table, rows in tables.items():
        save_sheets(folder / f"{table}.csv", {table: _sheet_cells(table, rows)})


def _sheet_cells(table: str, rows: Sequence[Record]) -> Rows:
    """Return the named table as lists of cells: its header, and then its rows."""
    header = list(columns(RECORDS[table]))
    body = [[to_cell_value(value) for value in values_of(row).values()] for row in rows]
    return [header, *body]


def to_cell_value(value: Value | tuple[int, ...]) -> Value:
    """Convert a field's value for a cell: a bool to "yes" or "no", and a tuple to numbers separated by spaces."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return " ".join(map(str, value)) if isinstance(value, tuple) else value
