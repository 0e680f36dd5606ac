"""Families and records to rows of the database, and back."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from selector.catalog.model.columns import RECORDS, columns, values_of
from selector.catalog.model.families import Family, read_family
from selector.catalog.model.rows import Record
from selector.catalog.store import tables
from selector.catalog.store.layers import BUNDLED, Contents, rows_in
from selector.errors import InputError
from selector.i18n.messages import Message


def load_contents(connection: sa.Connection) -> Contents:
    """Raises ValueError for what is damaged."""
    contents = Contents()
    for row in connection.execute(tables.families.select()):
        try:
            contents.families[row.series] = read_family(row.definition, row.rules, row.series, bundled=row.bundled)
        except InputError as error:
            raise ValueError(Message("admin_database.bad_family", error=error)) from None
    for name, table in tables.CATALOGUE.items():
        sizes = defaultdict(list)
        for origin, code, size in _in_order(connection, tables.SIZES[name]) if name in tables.SIZES else ():
            sizes[origin, code].append(size)
        for row in _in_order(connection, table):
            values = row._asdict()
            try:
                if name == "axes":
                    values["family"] = contents.families[row.series]
                elif name in tables.SIZES:
                    values["sizes"] = tuple(sizes[row.origin, row.code])
                contents.add(values.pop("origin"), _record(RECORDS[name], values))
            except (ValueError, KeyError):
                raise ValueError(Message("admin_database.bad_row", table=name)) from None
    if not contents.layers[BUNDLED]["axes"]:
        raise ValueError(Message("admin_database.no_axes"))
    return contents


def _in_order(connection: sa.Connection, table: sa.Table) -> Sequence[Any]:
    return connection.execute(table.select().order_by(*table.primary_key)).all()


def _record(record: type[Record], values: Mapping[str, Any]) -> Record:
    for name, column in columns(record).items():
        if values[name] is not None and not isinstance(values[name], column.type):  # SQLite keeps whatever it is given
            raise ValueError(name)
    return record(**values)


def save_contents(connection: sa.Connection, contents: Contents, *, bundled: bool) -> None:
    """Replaces the bundled families and rows, or all the others."""
    for table in (*tables.SIZES.values(), *tables.CATALOGUE.values()):
        connection.execute(table.delete().where(table.c.origin == BUNDLED if bundled else table.c.origin != BUNDLED))
    _save_families(connection, [each for each in contents.families.values() if each.bundled == bundled], bundled)
    layers = {origin: layer for origin, layer in contents.layers.items() if (origin == BUNDLED) == bundled}
    for name, table in tables.CATALOGUE.items():
        rows = [values_of(row) | {"origin": origin} for origin, layer in layers.items() for row in rows_in(layer, name)]
        drives = (each for each in contents.bundled_drives if bundled and type(each) is RECORDS[name])
        rows += [values_of(each) | {"origin": BUNDLED} for each in drives]
        sizes = [
            {"origin": row["origin"], "code": row["code"], "size": size}
            for row in rows
            for size in row.pop("sizes", ())
        ]
        if rows:
            connection.execute(table.insert(), rows)
        if sizes:
            connection.execute(tables.SIZES[name].insert(), sizes)


def _save_families(connection: sa.Connection, families: list[Family], bundled: bool) -> None:
    table = tables.families
    if not bundled:  # a bundled one is only ever updated, since users' rows refer to it
        connection.execute(table.delete().where(~table.c.bundled))
    for family in families:
        row = {column.name: getattr(family, column.name) for column in table.c}
        if not connection.execute(table.update().where(table.c.series == family.series).values(row)).rowcount:
            connection.execute(table.insert(), row)
