"""Merges imported rows into the store's layers: a family into a layer of its own, and other rows into the user's."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from selector.catalog.importing.changes import Change, describe_difference, have_same_values
from selector.catalog.importing.consistency import (
    check_codes_are_free,
    check_family_names_are_free,
    check_rows_in_catalogue,
)
from selector.catalog.importing.curve_trends import check_trend
from selector.catalog.importing.table_reader import ImportedRow
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.code_patterns import code_key
from selector.catalog.model.columns import RECORDS, row_key
from selector.catalog.model.families import DEFINITION_FILE, Family
from selector.catalog.model.records import CurvePoint, DrivePart, Reading, StockStrokes
from selector.catalog.model.rows import PartRecord, Record
from selector.catalog.store.layers import USER, Layer, StoreContents, empty_layer, family_origin, layer_tables
from selector.i18n.messages import Message


def merge_family(
    contents: StoreContents, family: Family, imported_rows: list[ImportedRow], folder: Path
) -> list[Change]:
    """Add a family and its rows to the contents, replacing an earlier import of it, and return what has changed.

    Raise InputError if the family is inconsistent, or uses another's names or codes. The contents are then unusable.
    """
    check_family_names_are_free(family, contents.families.values(), str(folder / DEFINITION_FILE))
    old_family = contents.families.get(family.series)
    old_layer = contents.layers.pop(family_origin(family), empty_layer())
    new_layer = _build_family_layer(imported_rows, other_families=contents.base_layer())
    contents.layers[family_origin(family)] = new_layer
    contents.families[family.series] = family
    family_alone = Catalogue.from_tables({family.series: family}, layer_tables(new_layer))
    check_rows_in_catalogue(family_alone, imported_rows)
    check_codes_are_free(contents, imported_rows)

    if old_family is None:
        counts = ", ".join(f"{table} {len(keys)}" for table, keys in new_layer.items() if keys)
        return [Change("add", "families", family.series, f"{family.title}; {counts}")]
    changes = []
    if (old_family.definition, old_family.rules) != (family.definition, family.rules):
        changes.append(Change("change", "families", family.series, Message("admin_import.definition_changed")))
    for change in _compare_layers(old_layer, new_layer):
        if change.key in contents.layers[USER][change.table]:  # the user's own row hides the change
            changes.append(change._replace(detail=Message("admin_import.hidden", about=change.detail)))
        else:
            changes.append(change)
    return changes


def _build_family_layer(imported_rows: list[ImportedRow], other_families: Layer) -> Layer:
    """Arrange a family's rows as a layer. Raise InputError for another family's key, or a curve against its trend."""
    taken = {(table, code_key(key)) for table, keys in other_families.items() for key in keys}
    layer = empty_layer()
    for (table, key), group in _group_by_key(imported_rows, _first_spellings(imported_rows)).items():
        if (table, code_key(key)) in taken:
            raise group[0].error(Message("admin_row.of_another_family", key=key))
        check_trend(group)
        layer[table][key] = _sorted_records(group)
    return layer


def _compare_layers(old_layer: Layer, new_layer: Layer) -> Iterator[Change]:
    """Yield a change for each key that was removed, added or changed from the old layer to the new one."""
    for table in RECORDS:
        for key in old_layer[table]:
            if key not in new_layer[table]:
                yield Change("remove", table, key, "")
        for key, rows in new_layer[table].items():
            old_rows = old_layer[table].get(key)
            if not have_same_values(rows, old_rows):
                yield Change("change" if old_rows else "add", table, key, describe_difference(old_rows, rows))


def merge_user_rows(contents: StoreContents, imported_rows: list[ImportedRow], catalogue: Catalogue) -> list[Change]:
    """Add, replace or remove the user's own rows in the contents, and return what has changed.

    `catalogue` is that of the contents before the merge. Raise InputError for a row that cannot be applied.
    """
    base = contents.base_layer()
    user = contents.layers[USER]
    known_spellings = {key: part.code for key, part in catalogue.codes.by_key.items()}
    changes = []
    for (table, key), group in _group_by_key(imported_rows, _first_spellings(imported_rows) | known_spellings).items():
        base_rows = base[table].get(key)
        if not any(imported.remove for imported in group):
            if change := _set_user_rows(user, table, key, group, base_rows):
                changes.append(change)
        elif key in user[table]:
            del user[table][key]
            changes.append(Change("restore" if base_rows else "remove", table, key, ""))
        elif base_rows or isinstance(catalogue.codes.part(key), DrivePart):
            raise group[0].error(Message("admin_row.comes_with_family", key=key))
    return changes


def _set_user_rows(
    user: Layer, table: str, key: str, group: list[ImportedRow], base_rows: list[Record] | None
) -> Change | None:
    """Put the imported rows of one key into the user's layer, and return the change, or None if they change nothing.

    `base_rows` are the family's rows for that key. If the imported rows equal them, the user's rows are dropped.
    """
    rows = _sorted_records(group)
    current_rows = user[table].get(key, base_rows)
    restores_base = have_same_values(rows, base_rows)
    check_trend(group, replaced=() if restores_base else user[table].get(key, ()))
    if have_same_values(rows, current_rows):
        return None
    difference = describe_difference(current_rows, rows)
    if restores_base:
        del user[table][key]
        return Change("restore", table, key, difference)
    user[table][key] = rows
    return Change("change" if current_rows else "add", table, key, difference)


def _first_spellings(imported_rows: list[ImportedRow]) -> dict[str, str]:
    """Map the normalised code of each imported part to the way in which its first row spells it."""
    spellings: dict[str, str] = {}
    for imported in imported_rows:
        if isinstance(imported.record, PartRecord):
            spellings.setdefault(code_key(imported.record.code), imported.record.code)
    return spellings


def _group_by_key(
    imported_rows: list[ImportedRow], spellings: Mapping[str, str]
) -> dict[tuple[str, str], list[ImportedRow]]:
    """Group rows by (table, `row_key`), after respelling their codes as `spellings` has them by normalised code.

    An exact repeat of a row is dropped, and a repeat with other values raises InputError.
    """
    groups: dict[tuple[str, str], list[ImportedRow]] = defaultdict(list)
    first_by_identity: dict[object, ImportedRow] = {}
    for as_typed in imported_rows:
        imported = as_typed._replace(record=_respell_code(as_typed.record, spellings))
        key = row_key(imported.record)
        first = first_by_identity.setdefault((imported.table, key, _position_within_key(imported.record)), imported)
        if first is imported:
            groups[imported.table, key].append(imported)
        elif not have_same_values([first.record], [imported.record]):
            raise imported.error(Message("admin_row.repeated", key=key, source=first.source, line=first.line))
    return groups


def _respell_code(record: Record, spellings: Mapping[str, str]) -> Record:
    """Return the record with its own code, or that of the part it refers to, spelled as in `spellings`."""
    if isinstance(record, PartRecord):
        return replace(record, code=spellings[code_key(record.code)])
    if isinstance(record, CurvePoint | Reading | StockStrokes):
        return replace(record, part=spellings.get(code_key(record.part), record.part))
    return record


def _sorted_records(group: list[ImportedRow]) -> list[Record]:
    """Return the records of rows that share a key, with strokes and the points of curves in rising order."""
    return sorted((imported.record for imported in group), key=_position_within_key)


def _position_within_key(record: Record) -> tuple[float, ...]:
    """Return what orders the rows that share a key: the stroke, or a point's load and x. Other rows give ()."""
    if isinstance(record, StockStrokes):
        return (record.stroke_mm,)
    if isinstance(record, CurvePoint):
        return (record.load_n, record.x)
    return ()
