"""Export of the catalogue as tables, and import of a user's changes to it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from selector.catalog.codes import code_key
from selector.catalog.columns import RECORDS, columns, key_of, values_of
from selector.catalog.reading import Entry, catalogue_tables, entries_of
from selector.catalog.records import CurvePoint, Kit, Motor, Part, Reading, Record, Variant
from selector.catalog.snapshot import Catalogue
from selector.catalog.store import Layer, Store, combined
from selector.errors import InputError, Problem
from selector.files.grids import TABLE_SUFFIXES, Source
from selector.files.text import reason
from selector.files.writing import Rows, Value, save_sheets

_CURVE_OWNERS = {"kit_torque": Kit, "kit_power": Kit, "motor_torque": Motor}


class Change(NamedTuple):
    action: str
    """add, change, remove, or restore where the bundled row holds again."""
    table: str
    key: str
    detail: str


def export_catalogue(catalogue: Catalogue, target: Path) -> None:
    """To one workbook, or to a folder with a CSV file for each table."""
    sheets: dict[str, Rows] = {
        name: [list(columns(RECORDS[name])), *([cell(value) for value in values_of(row).values()] for row in rows)]
        for name, rows in catalogue.tables().items()
    }
    if target.suffix.lower() == ".xlsx":
        save_sheets(target, sheets)
        return
    if target.suffix.lower() in TABLE_SUFFIXES:
        raise InputError("the catalogue is several tables: name a folder or an .xlsx file", source=str(target))
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made a folder: {reason(error)}", source=str(target)) from None
    for name, rows in sheets.items():
        save_sheets(target / f"{name}.csv", {name: rows})


def cell(value: Value | tuple[int, ...]) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return " ".join(map(str, value)) if isinstance(value, tuple) else value


def import_catalogue(store: Store, paths: Sequence[Path], *, dry_run: bool = False) -> list[Change]:
    """Adds and replaces rows; those that the files do not mention stay. Nothing changes unless all is well."""
    tables = [table for path in _files(paths) for table in catalogue_tables(Source.from_file(path))]
    changes: list[Change] = []

    def change(bundled: Layer, user: Layer) -> Layer | None:
        parts = combined(bundled, user).by_key
        entries = [entry for table in tables for entry in entries_of(table, parts)]
        changes.extend(_apply(entries, bundled, user))
        _check_whole(combined(bundled, user), entries)
        return None if dry_run else user

    store.change_user_rows(change)
    return changes


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        found = [each for each in sorted(path.glob("[!.~]*")) if each.suffix.lower() in TABLE_SUFFIXES]
        if not found:
            raise InputError("has no tables in it", source=str(path))
        yield from found


def _refusal(entry: Entry, message: str) -> InputError:
    return InputError([Problem(f"line {entry.line}", message)], source=entry.source)


def _apply(entries: list[Entry], bundled: Layer, user: Layer) -> Iterator[Change]:
    spelling = {code_key(row.code): row.code for row in combined(bundled, user).by_key.values()}
    for entry in entries:
        if isinstance(entry.row, Part):
            spelling.setdefault(code_key(entry.row.code), entry.row.code)
    for (table, key), group in _grouped(entries, spelling).items():
        rows = sorted((entry.row for entry in group), key=_position)
        original = bundled[table].get(key)
        before = user[table].get(key, original)
        if any(entry.remove for entry in group):
            if key not in user[table] and original:
                raise _refusal(group[0], f"{key} is bundled and cannot be removed; a rule can keep it out of results")
            if user[table].pop(key, None):
                yield Change("restore" if original else "remove", table, key, "")
        elif _same(rows, before):
            continue
        elif _same(rows, original):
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
        elif isinstance(row, CurvePoint | Reading):
            row = replace(row, part=spelling.get(code_key(row.part), row.part))
        entry = entry._replace(row=row)
        first = seen.setdefault((entry.table, key_of(row), _position(row)), entry)
        if first is entry:
            groups[entry.table, key_of(row)].append(entry)
        elif not _same([first.row], [row]):
            raise _refusal(entry, f"{key_of(row)} is also in {first.source}, line {first.line}, with other values")
    return groups


def _position(row: Record) -> tuple[float, ...]:
    return (row.load_n, row.x) if isinstance(row, CurvePoint) else ()


def _same(rows: list[Record], others: list[Record] | None) -> bool:
    return [values_of(row) for row in rows] == [values_of(row) for row in others or ()]


def _difference(before: list[Record] | None, after: list[Record]) -> str:
    if isinstance(after[0], CurvePoint):
        return f"{len(after)} points"
    if not before:
        return ""
    old, new = values_of(before[0]), values_of(after[0])
    return "; ".join(f"{name} {_told(old[name])} to {_told(new[name])}" for name in new if old[name] != new[name])


def _told(value: Value | tuple[int, ...]) -> str:
    return f"{value:.12g}" if isinstance(value, float) else "empty" if value is None else str(cell(value))


def _check_whole(catalogue: Catalogue, entries: list[Entry]) -> None:
    """What no row shows by itself."""
    homes = defaultdict(set)
    for table, rows in catalogue.tables().items():
        for row in rows:
            if isinstance(row, Part):
                homes[code_key(row.code)].add(table)
    belts = {variant.belt for variant in catalogue.axes}
    for entry in entries:
        row = entry.row
        if entry.remove:
            continue
        if isinstance(row, Part) and (others := homes[code_key(row.code)] - {entry.table}):
            raise _refusal(entry, f"{row.code} is already among the {others.pop()}")
        if isinstance(row, Motor) and row.max_speed_rpm is None:
            code = catalogue.by_key[code_key(row.code)].code
            if not catalogue.curves_for(code, "motor_torque"):
                raise _refusal(entry, f"{row.code} needs max_speed_rpm, or a motor_torque curve")
        if isinstance(row, CurvePoint):
            _check_curve(catalogue, entry, row, belts)
        if isinstance(row, Reading):
            part = catalogue.by_key.get(code_key(row.part))
            if part is None or row.field not in columns(type(part)):
                raise _refusal(entry, f"{row.part} is not in the catalogue, or has no field {row.field}")


def _check_curve(catalogue: Catalogue, entry: Entry, point: CurvePoint, belts: set[str | None]) -> None:
    owner = catalogue.by_key.get(code_key(point.part))
    if point.curve == "tooth_force":
        fits = point.part in belts
    elif point.curve in _CURVE_OWNERS:
        fits = isinstance(owner, _CURVE_OWNERS[point.curve])
    else:
        fits = isinstance(owner, Variant) and (owner.drive == "belt") == (point.curve == "belt_force")
    if not fits:
        raise _refusal(entry, f"{point.part} is not a part of the catalogue that can have a {point.curve} curve")
    if any(len(curve.points) < 2 for curve in catalogue.curves_for(owner.code if owner else point.part, point.curve)):
        raise _refusal(entry, f"the {point.curve} curve of {point.part} needs two points at least")
