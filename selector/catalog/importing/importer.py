"""Imports families and a user's own rows into the store, and removes families from it. Each is one transaction."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from selector.catalog.importing.changes import Change
from selector.catalog.importing.consistency import check_codes_are_free, check_rows_in_catalogue
from selector.catalog.importing.family_folders import find_family_folders, read_family_folder, table_files
from selector.catalog.importing.family_warnings import family_warnings
from selector.catalog.importing.graph_checks import wide_gap_warnings
from selector.catalog.importing.merging import merge_family, merge_user_rows
from selector.catalog.importing.table_reader import TableReader
from selector.catalog.model.columns import row_key
from selector.catalog.model.families import Family
from selector.catalog.model.records import CurvePoint
from selector.catalog.store.layers import USER, StoreContents, family_origin, family_rows, find_family
from selector.catalog.store.store import Store
from selector.errors import InputError
from selector.files.grids import Source
from selector.i18n.messages import Message


class ImportReport(NamedTuple):
    """The report of an import: what it changed, and its warnings."""

    changes: list[Change]
    remarks: list[str]


def apply_import(
    store: Store, paths: Sequence[Path], check_rules: Callable[[Family, str], set[str]], *, dry_run: bool = False
) -> ImportReport:
    """Add or replace the families and rows in these files and folders. Raise InputError, changing nothing, at a fault.

    `check_rules` is called with each family and the name of its folder. It must raise if the family's rules are
    invalid, and otherwise return the columns that they name.
    """
    folders = [folder for path in paths for folder in find_family_folders(path)]
    user_files = _load_user_files([path for path in paths if path not in folders])
    report = ImportReport(changes=[], remarks=[])

    def import_into(contents: StoreContents) -> None:
        """Merge the families and then the user's rows into the contents, filling in the report."""
        used_bundled_drives = not contents.catalogue().drives_by_code_only
        for folder in folders:
            family, imported_rows = read_family_folder(folder)
            checked_columns = check_rules(family, str(folder))
            report.changes.extend(merge_family(contents, family, imported_rows, folder))
            warnings = family_warnings(family, contents.catalogue(), checked_columns)
            report.remarks.extend(f"{folder}: {warning}" for warning in warnings)
        _import_user_files(contents, user_files, report, used_bundled_drives=used_bundled_drives)

    store.change(import_into, dry_run=dry_run)
    return report


def _load_user_files(paths: list[Path]) -> list[Source]:
    """Load the named files, and the table files in the named folders.

    Raise InputError for a folder that holds neither tables nor families.
    """
    files = []
    for path in paths:
        file_paths = table_files(path) if path.is_dir() else [path]
        files += [Source.from_file(file_path) for file_path in file_paths]
    for path in paths:
        if path.is_dir() and not table_files(path) and not find_family_folders(path):
            raise InputError(Message("admin_import.no_tables"), source=str(path))
    return files


def _import_user_files(
    contents: StoreContents, files: list[Source], report: ImportReport, *, used_bundled_drives: bool
) -> None:
    """Merge the files' rows into the user's layer, check the resulting catalogue, and add to the report.

    `used_bundled_drives` tells whether `any` stood for the bundled motors and gearboxes before the import began.
    """
    catalogue_before = contents.catalogue()
    reader = TableReader(catalogue_before.families, catalogue_before.codes.by_key)
    imported_rows = [imported for file in files for imported in reader.read_rows(file)]
    report.changes.extend(merge_user_rows(contents, imported_rows, catalogue_before))
    report.remarks.extend(reader.skipped)

    check_codes_are_free(contents, imported_rows)
    catalogue_after = contents.catalogue()
    check_rows_in_catalogue(catalogue_after, imported_rows)

    from_graph_sheet = [imported.record for imported in imported_rows if imported.is_from_graph_sheet]
    report.remarks.extend(wide_gap_warnings(record for record in from_graph_sheet if isinstance(record, CurvePoint)))
    if used_bundled_drives and catalogue_after.drives_by_code_only:
        report.remarks.append(Message("admin_import.own_drives"))


def remove_family(store: Store, series: str, *, dry_run: bool = False) -> list[Change]:
    """Remove an imported family and the user's own rows for it, which would belong to nothing, and list the changes.

    Raise InputError if the family is unknown or bundled.
    """
    changes = []

    def remove_from(contents: StoreContents) -> None:
        """Take the family and the user's rows for it out of the contents, recording each change."""
        catalogue = contents.catalogue()
        family = find_family(catalogue, series)
        if family.bundled:
            raise InputError(Message("admin_import.bundled_stays", series=family.series))
        changes.append(Change("remove", "families", family.series, family.title))
        family_layer = contents.layers.pop(family_origin(family))
        for table, rows in family_rows(catalogue, family, family_layer).items():
            user_rows = contents.layers[USER][table]
            for key in map(row_key, rows):
                if user_rows.pop(key, None):
                    changes.append(Change("remove", table, key, Message("admin_import.own_row")))
        del contents.families[family.series]

    store.change(remove_from, dry_run=dry_run)
    return changes
