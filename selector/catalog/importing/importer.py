"""Imports families and a user's own rows, and removes them again."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from selector.catalog.importing.consistency import check_codes_are_free, check_entries, check_names, gaps_in
from selector.catalog.importing.curve_trends import check_trend
from selector.catalog.importing.export import cell
from selector.catalog.importing.family_folders import family_folders, read_family_folder, table_files
from selector.catalog.importing.graphs import wide_gaps
from selector.catalog.importing.reading import Entry, TableReader
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.code_patterns import code_key
from selector.catalog.model.columns import RECORDS, key_of, values_of
from selector.catalog.model.families import DEFINITION, Family
from selector.catalog.model.records import CurvePoint, DrivePart, Reading, StockStrokes
from selector.catalog.model.rows import Part, Record
from selector.catalog.store.layers import (
    USER,
    Contents,
    Layer,
    empty_layer,
    family_named,
    origin_of,
    rows_in,
    rows_of_family,
)
from selector.catalog.store.store import Store
from selector.errors import InputError
from selector.files.grids import Source
from selector.files.writing import Value
from selector.i18n.messages import Message, joined


class Change(NamedTuple):
    action: str
    """add, change, remove, or restore where the family's row holds again."""
    table: str
    key: str
    detail: str


class Imported(NamedTuple):
    changes: list[Change]
    remarks: list[str]


def apply_import(
    store: Store, paths: Sequence[Path], figures_checked: Callable[[Family, str], set[str]], *, dry_run: bool = False
) -> Imported:
    """Adds and replaces families and rows; the rest stay. Nothing changes unless all is well.

    `figures_checked` refuses a family whose rules are at fault, and gives the columns that they name.
    """
    folders = [folder for path in paths for folder in family_folders(path)]
    loose = [path for path in paths if path not in folders]
    files = [Source.from_file(file) for path in loose for file in (table_files(path) if path.is_dir() else [path])]
    for path in loose:
        if path.is_dir() and not table_files(path) and not family_folders(path):
            raise InputError(Message("admin_import.no_tables"), source=str(path))
    outcome = Imported([], [])

    def change(contents: Contents) -> None:
        had_bundled_drives = not contents.catalogue().only_by_name
        for folder in folders:
            family, entries = read_family_folder(folder)
            figures = figures_checked(family, str(folder))
            outcome.changes.extend(_put_family(contents, family, entries, folder))
            outcome.remarks.extend(f"{folder}: {gap}" for gap in gaps_in(family, contents.catalogue(), figures))
        catalogue = contents.catalogue()
        reader = TableReader(catalogue.families, catalogue.codes.by_key)
        entries = [entry for file in files for entry in reader.entries_in(file)]
        outcome.changes.extend(_apply(entries, catalogue, contents.base(), contents.layers[USER]))
        outcome.remarks.extend(reader.unread)
        check_codes_are_free(contents, entries)
        check_entries(changed := contents.catalogue(), entries)
        read_off = [each.row for each in entries if each.is_from_graph_sheet and isinstance(each.row, CurvePoint)]
        outcome.remarks.extend(wide_gaps(read_off))
        if had_bundled_drives and changed.only_by_name:
            outcome.remarks.append(Message("admin_import.own_drives"))

    store.change(change, dry_run=dry_run)
    return outcome


def remove_family(store: Store, series: str, *, dry_run: bool = False) -> list[Change]:
    """With the user's own rows for it, which would belong to nothing."""
    changes = []

    def change(contents: Contents) -> None:
        catalogue = contents.catalogue()
        family = family_named(catalogue, series)
        if family.bundled:
            raise InputError(Message("admin_import.bundled_stays", series=family.series))
        changes.append(Change("remove", "families", family.series, family.title))
        layer = contents.layers.pop(origin_of(family))
        for table, rows in rows_of_family(catalogue, family, layer).items():
            keys = dict.fromkeys(map(key_of, rows))
            changes.extend(
                Change("remove", table, key, Message("admin_import.own_row"))
                for key in keys
                if contents.layers[USER][table].pop(key, None)
            )
        del contents.families[family.series]

    store.change(change, dry_run=dry_run)
    return changes


def _put_family(contents: Contents, family: Family, entries: list[Entry], folder: Path) -> Iterator[Change]:
    before, origin = contents.families.get(family.series), origin_of(family)
    check_names(family, contents.families.values(), str(folder / DEFINITION))
    old, others = contents.layers.pop(origin, empty_layer()), contents.base()
    spelling = {code_key(row.code): row.code for entry in reversed(entries) if isinstance(row := entry.row, Part)}
    taken = {(table, code_key(key)) for table, keys in others.items() for key in keys}
    new = contents.layers[origin]
    for (table, key), group in _grouped(entries, spelling).items():
        if (table, code_key(key)) in taken:
            raise group[0].refusal(Message("admin_row.of_another_family", key=key))
        check_trend(group)
        new[table][key] = sorted((entry.row for entry in group), key=_position)
    contents.families[family.series] = family
    check_entries(Catalogue.of({family.series: family}, {name: rows_in(new, name) for name in new}), entries)
    check_codes_are_free(contents, entries)
    if before is None:
        counts = ", ".join(f"{table} {len(keys)}" for table, keys in new.items() if keys)
        yield Change("add", "families", family.series, f"{family.title}; {counts}")
        return
    if (before.definition, before.rules) != (family.definition, family.rules):
        yield Change("change", "families", family.series, Message("admin_import.definition_changed"))

    def change(action: str, table: str, key: str, detail: str = "") -> Change:
        is_hidden = key in contents.layers[USER][table]
        return Change(action, table, key, Message("admin_import.hidden", about=detail) if is_hidden else detail)

    for table in RECORDS:
        yield from (change("remove", table, key) for key in old[table] if key not in new[table])
        for key, rows in new[table].items():
            if not _same(rows, was := old[table].get(key)):
                yield change("change" if was else "add", table, key, _difference(was, rows))


def _apply(entries: list[Entry], catalogue: Catalogue, base: Layer, user: Layer) -> Iterator[Change]:
    spelling = {key: part.code for key, part in catalogue.codes.by_key.items()}
    for entry in entries:
        if isinstance(entry.row, Part):
            spelling.setdefault(code_key(entry.row.code), entry.row.code)
    for (table, key), group in _grouped(entries, spelling).items():
        rows = sorted((entry.row for entry in group), key=_position)
        original = base[table].get(key)
        before = user[table].get(key, original)
        if any(entry.remove for entry in group):
            if key not in user[table] and (original or isinstance(catalogue.codes.part(key), DrivePart)):
                raise group[0].refusal(Message("admin_row.comes_with_family", key=key))
            if user[table].pop(key, None):
                yield Change("restore" if original else "remove", table, key, "")
            continue
        is_restored = _same(rows, original)
        check_trend(group, replaced=() if is_restored else user[table].get(key, ()))
        if _same(rows, before):
            continue
        if is_restored:
            del user[table][key]
            yield Change("restore", table, key, _difference(before, rows))
        else:
            user[table][key] = rows
            yield Change("change" if before else "add", table, key, _difference(before, rows))


def _grouped(entries: list[Entry], spelling: Mapping[str, str]) -> dict[tuple[str, str], list[Entry]]:
    """By table and key, with codes spelled as the catalogue has them."""
    groups: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    seen: dict[object, Entry] = {}
    for entry in entries:
        row = entry.row
        if isinstance(row, Part):
            row = replace(row, code=spelling[code_key(row.code)])
        elif isinstance(row, CurvePoint | Reading | StockStrokes):
            row = replace(row, part=spelling.get(code_key(row.part), row.part))
        entry = entry._replace(row=row)
        first = seen.setdefault((entry.table, key_of(row), _position(row)), entry)
        if first is entry:
            groups[entry.table, key_of(row)].append(entry)
        elif not _same([first.row], [row]):
            raise entry.refusal(Message("admin_row.repeated", key=key_of(row), source=first.source, line=first.line))
    return groups


def _position(row: Record) -> tuple[float, ...]:
    if isinstance(row, StockStrokes):
        return (row.stroke_mm,)
    return (row.load_n, row.x) if isinstance(row, CurvePoint) else ()


def _same(rows: list[Record], others: list[Record] | None) -> bool:
    return [values_of(row) for row in rows] == [values_of(row) for row in others or ()]


def _difference(before: list[Record] | None, after: list[Record]) -> str:
    if isinstance(after[0], CurvePoint):
        return Message("admin_import.points", points=len(after))
    if not before or isinstance(after[0], StockStrokes):
        return ""
    old, new = values_of(before[0]), values_of(after[0])
    changed = (name for name in new if old[name] != new[name])
    return joined(
        (Message("admin_import.changed", column=name, old=_told(old[name]), new=_told(new[name])) for name in changed),
        "; ",
    )


def _told(value: Value | tuple[int, ...]) -> str:
    if value is None:
        return Message("admin_import.empty")
    return f"{value:.12g}" if isinstance(value, float) else str(cell(value))
