"""Loads families and catalogue rows from the database, and saves them to it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from selector.catalog.model.columns import RECORDS, columns, values_of
from selector.catalog.model.families import Family, read_family
from selector.catalog.model.rows import Record
from selector.catalog.store import tables
from selector.catalog.store.layers import BUNDLED, StoreContents, table_rows
from selector.errors import InputError
from selector.i18n.messages import Message


def load_contents(connection: sa.Connection) -> StoreContents:
    """Read all families and catalogue rows. Raise ValueError if one is damaged, or if the bundled axes are missing."""
    contents = StoreContents()
    for row in connection.execute(tables.families.select()):
        try:
            contents.families[row.series] = read_family(row.definition, row.rules, row.series, bundled=row.bundled)
        except InputError as error:
            raise ValueError(Message("admin_database.bad_family", error=error)) from None
    for table_name in tables.CATALOGUE:
        _load_table(connection, table_name, contents)
    if not contents.layers[BUNDLED]["axes"]:
        raise ValueError(Message("admin_database.no_axes"))
    return contents


def _load_table(connection: sa.Connection, table_name: str, contents: StoreContents) -> None:
    """Add the rows of one table to `contents`, which must have its families. Raise ValueError for a damaged row."""
    has_sizes = table_name in tables.SIZES
    sizes_by_part = defaultdict(list)
    if has_sizes:
        for origin, code, size in _select_in_key_order(connection, tables.SIZES[table_name]):
            sizes_by_part[origin, code].append(size)
    for row in _select_in_key_order(connection, tables.CATALOGUE[table_name]):
        values = row._asdict()
        origin = values.pop("origin")
        try:
            if table_name == "axes":
                values["family"] = contents.families[row.series]
            elif has_sizes:
                values["sizes"] = tuple(sizes_by_part[origin, row.code])
            contents.add(origin, _build_record(RECORDS[table_name], values))
        except (ValueError, KeyError):
            raise ValueError(Message("admin_database.bad_row", table=table_name)) from None


def _select_in_key_order(connection: sa.Connection, table: sa.Table) -> Sequence[Any]:
    """Fetch all rows of a table, sorted by its primary key."""
    return connection.execute(table.select().order_by(*table.primary_key)).all()


def _build_record(record_class: type[Record], values: Mapping[str, Any]) -> Record:
    """Make a record from stored values. Raise ValueError if one has the wrong type, which SQLite does not prevent."""
    for name, column in columns(record_class).items():
        if values[name] is not None and not isinstance(values[name], column.type):
            raise ValueError(name)
    return record_class(**values)


def save_contents(connection: sa.Connection, contents: StoreContents, *, bundled: bool) -> None:
    """Replace the database's bundled families and rows with those in `contents` or, if not `bundled`, all others."""
    for table in (*tables.SIZES.values(), *tables.CATALOGUE.values()):
        is_replaced = table.c.origin == BUNDLED if bundled else table.c.origin != BUNDLED
        connection.execute(table.delete().where(is_replaced))
    families = [family for family in contents.families.values() if family.bundled == bundled]
    _save_families(connection, families, bundled=bundled)
    for table_name in tables.CATALOGUE:
        _insert_rows(connection, table_name, _rows_to_save(contents, table_name, bundled=bundled))


def _rows_to_save(contents: StoreContents, table_name: str, *, bundled: bool) -> list[dict[str, Any]]:
    """Return the values and origin of each bundled row of one table or, if not `bundled`, of each other row."""
    rows = []
    for origin, layer in contents.layers.items():
        if (origin == BUNDLED) == bundled:
            rows += [values_of(row) | {"origin": origin} for row in table_rows(layer, table_name)]
    if bundled:
        drives = [drive for drive in contents.bundled_drives if type(drive) is RECORDS[table_name]]
        rows += [values_of(drive) | {"origin": BUNDLED} for drive in drives]
    return rows


def _insert_rows(connection: sa.Connection, table_name: str, rows: list[dict[str, Any]]) -> None:
    """Insert rows into a catalogue table, moving their `sizes` out of them and into that table's table of sizes."""
    size_rows = []
    for row in rows:
        for size in row.pop("sizes", ()):
            size_rows.append({"origin": row["origin"], "code": row["code"], "size": size})
    if rows:
        connection.execute(tables.CATALOGUE[table_name].insert(), rows)
    if size_rows:
        connection.execute(tables.SIZES[table_name].insert(), size_rows)


def _save_families(connection: sa.Connection, families: list[Family], *, bundled: bool) -> None:
    """Update or insert these families. If they are the imported ones, first delete all stored imported families."""
    table = tables.families
    if not bundled:  # a bundled family is only ever updated, since users' rows refer to it
        connection.execute(table.delete().where(~table.c.bundled))
    for family in families:
        row = {column.name: getattr(family, column.name) for column in table.c}
        updated = connection.execute(table.update().where(table.c.series == family.series).values(row))
        if not updated.rowcount:
            connection.execute(table.insert(), row)
