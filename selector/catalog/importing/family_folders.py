"""Finds and reads the folders of families. Such a folder holds family.toml, tables, and perhaps rules.toml."""

from pathlib import Path

from selector.catalog.importing.table_reader import ImportedRow, TableReader
from selector.catalog.model.families import DEFINITION_FILE, RULES_FILE, Family, read_family
from selector.catalog.store.layers import BUNDLED, StoreContents
from selector.errors import InputError
from selector.files.formats import toml_json
from selector.files.grids import Source
from selector.files.suffixes import TABLE_SUFFIXES
from selector.files.text import decode, read_bytes
from selector.i18n.messages import Message

# Skips hidden files, and the lock files of spreadsheet programs.
_VISIBLE_NAMES = "[!.~]*"


def _files_by_name(folder: Path) -> dict[str, Path]:
    """Return the visible files directly in a folder, by their names in lower case."""
    return {path.name.lower(): path for path in sorted(folder.glob(_VISIBLE_NAMES)) if path.is_file()}


def table_files(folder: Path) -> list[Path]:
    """Return the CSV files and spreadsheets directly in a folder, sorted by name."""
    return [path for name, path in _files_by_name(folder).items() if name.endswith(TABLE_SUFFIXES)]


def find_family_folders(path: Path) -> list[Path]:
    """Return the path itself if it is a family's folder, or else the families' folders directly in it, if any.

    Raise InputError if the path is a family.toml, or a folder with a misnamed one.
    """
    if path.name.lower() == DEFINITION_FILE:
        raise InputError(Message("admin_family.name_the_folder"), source=str(path))
    if not path.is_dir():
        return []
    if DEFINITION_FILE in _files_by_name(path):
        return [path]
    _refuse_stray_documents(path, allowed=())
    subfolders = [child for child in sorted(path.glob(_VISIBLE_NAMES)) if child.is_dir()]
    return [folder for folder in subfolders if DEFINITION_FILE in _files_by_name(folder)]


def _refuse_stray_documents(folder: Path, allowed: tuple[str, ...]) -> None:
    """Raise InputError for a file that looks like a family's definition or rules, but whose name is not allowed."""
    for name, path in _files_by_name(folder).items():
        looks_like_document = ".toml" in name or name.partition(".")[0] in ("rules", "family")
        if looks_like_document and name not in allowed:
            message = Message("admin_family.other_document", definition=DEFINITION_FILE, rules=RULES_FILE)
            raise InputError(message, source=str(path))


def read_family_folder(folder: Path, *, bundled: bool = False) -> tuple[Family, list[ImportedRow]]:
    """Return a folder's family and the rows of all its tables. Raise InputError if it is invalid or has no axes."""
    _refuse_stray_documents(folder, allowed=(DEFINITION_FILE, RULES_FILE))
    files = _files_by_name(folder)
    definition = _read_optional_text(files.get(DEFINITION_FILE))
    rules = _read_optional_text(files.get(RULES_FILE))
    family = read_family(definition, rules, str(files[DEFINITION_FILE]), bundled=bundled)
    reader = TableReader({family.series: family}, {}, folder_family=family)
    imported_rows = _read_tables(reader, folder)
    if not any(imported.table == "axes" for imported in imported_rows):
        raise InputError(Message("admin_family.no_axes"), source=str(folder))
    return family, imported_rows


def _read_optional_text(path: Path | None) -> str:
    """Return the decoded text of a TOML file, or "" if `path` is None."""
    return decode(read_bytes(path, toml_json.MAX_BYTES), str(path)) if path else ""


def _read_tables(reader: TableReader, folder: Path) -> list[ImportedRow]:
    """Return the rows of all table files directly in a folder."""
    return [imported for path in table_files(folder) for imported in reader.read_rows(Source.from_file(path))]


def read_bundled(data_folder: Path) -> StoreContents:
    """Read the bundled data, which is a folder for each family, and `common` with the parts that they share."""
    contents = StoreContents()
    imported_rows = []
    for folder in find_family_folders(data_folder):
        family, rows = read_family_folder(folder, bundled=True)
        contents.families[family.series] = family
        imported_rows += rows
    imported_rows += _read_tables(TableReader(contents.families, {}), data_folder / "common")
    for imported in imported_rows:
        contents.add(BUNDLED, imported.record)
    return contents
