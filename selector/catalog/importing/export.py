"""Writes the catalogue, or one family, in the form that an import reads."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from selector.catalog.model.columns import RECORDS, columns, key_of, values_of
from selector.catalog.model.families import DEFINITION, RULES, Family
from selector.catalog.model.records import DrivePart
from selector.catalog.model.rows import Record
from selector.catalog.store.layers import BUNDLED, USER, Contents, family_named, origin_of, rows_in, rows_of_family
from selector.errors import InputError
from selector.files.grids import TABLE_SUFFIXES
from selector.files.text import reason
from selector.files.writing import Rows, Value, replacing, save_sheets
from selector.i18n.messages import Message


def export_catalogue(contents: Contents, target: Path) -> list[Family]:
    """To a folder, with one inside it for each imported family. A workbook holds rows alone, and no definitions:
    the families that it therefore cannot bring back are returned.
    """
    catalogue = contents.catalogue()
    imported = [family for family in contents.families.values() if not family.bundled]
    # Imported again, the bundled drives would become the user's own.
    tables = {
        name: [row for row in rows if not (isinstance(row, DrivePart) and row.is_bundled)]
        for name, rows in catalogue.tables().items()
    }
    if target.suffix.lower() == ".xlsx":
        save_sheets(target, {name: _sheet(name, rows) for name, rows in tables.items()})
        return imported
    # A family's rows stand in its folder alone, or a change there would be undone by the same row outside it.
    outside = [contents.layers[BUNDLED], contents.layers[USER]]
    _write_tables(
        target,
        {
            name: [row for row in rows if any(key_of(row) in layer[name] for layer in outside)]
            for name, rows in tables.items()
        },
    )
    for family in imported:
        layer = contents.layers[origin_of(family)]
        _write_family(target / family.series, family, {name: rows_in(layer, name) for name in layer})
    return []


def export_family(contents: Contents, series: str, target: Path) -> None:
    """With the user's corrections and additions in it."""
    catalogue = contents.catalogue()
    family = family_named(catalogue, series)
    _write_family(target, family, rows_of_family(catalogue, family, contents.layers[origin_of(family)]))


def _write_family(folder: Path, family: Family, tables: Mapping[str, Sequence[Record]]) -> None:
    # An empty table is written only over that of an earlier export.
    _write_tables(folder, {name: rows for name, rows in tables.items() if rows or (folder / f"{name}.csv").exists()})
    for name, text in ((DEFINITION, family.definition), (RULES, family.rules)):
        if text or (folder / name).exists():
            with replacing(folder / name) as file:
                file.write(text.encode())


def _write_tables(folder: Path, tables: Mapping[str, Sequence[Record]]) -> None:
    if folder.suffix.lower() in TABLE_SUFFIXES:
        raise InputError(Message("admin_export.not_a_folder"), source=str(folder))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(Message("admin_export.no_folder_made", cause=reason(error)), source=str(folder)) from None
    for name, rows in tables.items():
        save_sheets(folder / f"{name}.csv", {name: _sheet(name, rows)})


def _sheet(table: str, rows: Sequence[Record]) -> Rows:
    return [list(columns(RECORDS[table])), *([cell(value) for value in values_of(row).values()] for row in rows)]


def cell(value: Value | tuple[int, ...]) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return " ".join(map(str, value)) if isinstance(value, tuple) else value
