"""A family as a folder: family.toml, tables, and perhaps rules.toml."""

from pathlib import Path

from selector.catalog.importing.reading import Entry, TableReader
from selector.catalog.model.families import DEFINITION, RULES, Family, read_family
from selector.catalog.store.layers import BUNDLED, Contents
from selector.errors import InputError
from selector.files import toml_json as documents
from selector.files.grids import TABLE_SUFFIXES, Source
from selector.files.text import decode, read_bytes
from selector.i18n.messages import Message


def _files(folder: Path) -> dict[str, Path]:
    """By their names in small letters. Hidden files and a spreadsheet's locks aside."""
    return {each.name.lower(): each for each in sorted(folder.glob("[!.~]*")) if each.is_file()}


def table_files(folder: Path) -> list[Path]:
    return [path for name, path in _files(folder).items() if name.endswith(TABLE_SUFFIXES)]


def family_folders(path: Path) -> list[Path]:
    """The folder itself if it is a family's, or else the families' folders in it."""
    if path.name.lower() == DEFINITION:
        raise InputError(Message("admin_family.name_the_folder"), source=str(path))
    if not path.is_dir():
        return []
    if DEFINITION in _files(path):
        return [path]
    _refuse_other_documents(path, ())
    return [each for each in sorted(path.glob("[!.~]*")) if each.is_dir() and DEFINITION in _files(each)]


def _refuse_other_documents(folder: Path, known: tuple[str, ...]) -> None:
    for name, path in _files(folder).items():
        if (".toml" in name or name.partition(".")[0] in ("rules", "family")) and name not in known:
            raise InputError(
                Message("admin_family.other_document", definition=DEFINITION, rules=RULES), source=str(path)
            )


def read_family_folder(folder: Path, *, bundled: bool = False) -> tuple[Family, list[Entry]]:
    _refuse_other_documents(folder, (DEFINITION, RULES))
    files = _files(folder)
    definition, rules = (
        decode(read_bytes(files[name], documents.MAX_BYTES), str(files[name])) if name in files else ""
        for name in (DEFINITION, RULES)
    )
    family = read_family(definition, rules, str(files[DEFINITION]), bundled=bundled)
    reader = TableReader({family.series: family}, {}, family)
    entries = [entry for path in table_files(folder) for entry in reader.entries_in(Source.from_file(path))]
    if not any(entry.table == "axes" for entry in entries):
        raise InputError(Message("admin_family.no_axes"), source=str(folder))
    return family, entries


def read_bundled(data: Path) -> Contents:
    """A folder for each family, and `common` with the parts that they share."""
    contents, entries = Contents(), []
    for folder in family_folders(data):
        family, own = read_family_folder(folder, bundled=True)
        contents.families[family.series] = family
        entries += own
    reader = TableReader(contents.families, {})
    entries += [entry for path in table_files(data / "common") for entry in reader.entries_in(Source.from_file(path))]
    for entry in entries:
        contents.add(BUNDLED, entry.row)
    return contents
