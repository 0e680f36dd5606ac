"""The store: the only code that reads or writes the database. It hands out immutable snapshots."""

import contextlib
import datetime
import hashlib
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import sqlalchemy as sa

from selector.catalog import tables
from selector.catalog.columns import RECORDS, columns, key_of, values_of
from selector.catalog.database import Database, database_url, migrate, revision_of
from selector.catalog.prices import PriceList, PriceRow
from selector.catalog.records import Part, Record
from selector.catalog.snapshot import Catalogue
from selector.errors import InputError
from selector.text import listed, quoted
from selector.version import __version__

BUNDLED_DATA = Path(__file__).parent / "data"

Layer = dict[str, dict[str, list[Record]]]
"""The rows of one origin, by table and key."""


class StoredList(NamedTuple):
    name: str
    currency: str | None
    made_up: bool
    imported_at: datetime.datetime
    rows: int


@cache
def _bundled_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(BUNDLED_DATA.glob("*.csv")))).hexdigest()


def open_store(database: str | None = None) -> "Store":
    """One store for each database, so that its snapshots are read once and not for every selection."""
    return _shared_store(database_url(database))


@lru_cache(maxsize=8)
def _shared_store(url: sa.URL) -> "Store":
    return Store(Database(url))


class Store:
    def __init__(self, database: Database) -> None:
        self.database = database
        self._cached: tuple[object, dict[object, Any]] = (None, {})

    def catalogue(self) -> Catalogue:
        with self._reading() as (connection, cached):
            if "catalogue" not in cached:
                cached["catalogue"] = combined(*self._layers(connection))
            catalogue: Catalogue = cached["catalogue"]
            return catalogue

    def change_user_rows(self, change: Callable[[Layer, Layer], Layer | None]) -> None:
        """`change` gets the bundled and the user's rows under the lock. It returns the user's new rows, or None."""
        with self._writing() as connection:
            changed = change(*self._layers(connection))
            if changed is not None:
                rows = {name: [row for rows in table.values() for row in rows] for name, table in changed.items()}
                _replace_rows(connection, tables.USER, rows)

    def prices(self, name: str | None = None) -> PriceList | None:
        """The named list. Without a name, the one imported last, if there is any."""
        with self._reading() as (connection, cached):
            key = ("prices", name, datetime.date.today())
            if key not in cached:
                about = _find_list(connection, name)
                try:
                    cached[key] = about and _price_list(connection, about)
                except (ArithmeticError, ValueError, TypeError):
                    raise self.database.damaged("a stored price cannot be read") from None
            found: PriceList | None = cached[key]
            return found

    def price_lists(self) -> list[StoredList]:
        """The newest first."""
        lists, prices = tables.price_lists, tables.prices
        rows = sa.select(sa.func.count()).where(prices.c.list_name == lists.c.name).scalar_subquery()
        with self._reading() as (connection, _):
            return [StoredList(*row) for row in connection.execute(sa.select(lists, rows).order_by(_NEWEST))]

    def save_prices(self, prices: PriceList) -> None:
        """Replaces the list of the same name."""
        now = datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
        about = {"name": prices.name, "currency": prices.currency, "made_up": prices.made_up, "imported_at": now}
        rows = [
            {name: str(value) if isinstance(value, Decimal) else value for name, value in row._asdict().items()}
            | {"list_name": prices.name, "position": position}
            for position, row in enumerate(prices.rows)
        ]
        with self._writing() as connection:
            _delete_list(connection, prices.name)
            connection.execute(tables.price_lists.insert(), about)
            connection.execute(tables.prices.insert(), rows)

    def remove_prices(self, name: str) -> None:
        with self._writing() as connection:
            _find_list(connection, name)
            _delete_list(connection, name)

    @contextlib.contextmanager
    def _reading(self) -> Iterator[tuple[sa.Connection, dict[object, Any]]]:
        """A connection, and what has been read since the database last changed."""
        for _ in range(3):
            with self.database.reading() as connection:
                if generation := _generation(connection):
                    cached = self._cached
                    if cached[0] != generation:
                        cached = self._cached = (generation, {})
                    yield connection, cached[1]
                    return
            with self.database.writing() as connection:
                self._bring_up_to_date(connection)
        raise self.database.damaged("it does not stay up to date")

    @contextlib.contextmanager
    def _writing(self) -> Iterator[sa.Connection]:
        with self.database.writing() as connection:
            self._bring_up_to_date(connection)
            yield connection
            connection.execute(tables.state.update().values(generation=secrets.token_hex(8)))

    def _bring_up_to_date(self, connection: sa.Connection) -> None:
        if revision_of(connection) != tables.REVISION:
            migrate(connection, self.database.name)
        if _generation(connection):  # another process was first
            return
        from selector.catalog.reading import read_bundled

        _replace_rows(connection, tables.BUNDLED, read_bundled(BUNDLED_DATA))
        connection.execute(tables.state.delete())
        state = {"bundled_digest": _bundled_digest(), "bundled_by": __version__, "generation": secrets.token_hex(8)}
        connection.execute(tables.state.insert(), state)

    def _layers(self, connection: sa.Connection) -> tuple[Layer, Layer]:
        layers: dict[str, Layer] = {origin: {name: {} for name in RECORDS} for origin in (tables.BUNDLED, tables.USER)}
        for name, table in tables.CATALOGUE.items():
            for stored in connection.execute(table.select().order_by(*table.primary_key)).mappings():
                try:
                    row = _record(RECORDS[name], stored)
                    layers[stored["origin"]][name].setdefault(key_of(row), []).append(row)
                except (ValueError, KeyError):
                    raise self.database.damaged(f"a row of {name} cannot be read") from None
        if not layers[tables.BUNDLED]["axes"]:
            raise self.database.damaged("it has no axes")
        return layers[tables.BUNDLED], layers[tables.USER]


_NEWEST = tables.price_lists.c.imported_at.desc()


def _generation(connection: sa.Connection) -> str | None:
    """A token that changes with every write. None when the tables or the bundled data are behind."""
    if revision_of(connection) != tables.REVISION:
        return None
    state = connection.execute(tables.state.select()).first()
    if state is None:
        return None
    # In a team, an older release must not put its data back over a newer one's.
    is_current = state.bundled_digest == _bundled_digest() or _release(state.bundled_by) > _release(__version__)
    return str(state.generation) if is_current else None


def _release(version: str) -> list[int]:
    return [int(part) for part in version.split(".") if part.isdecimal()]


def combined(bundled: Layer, user: Layer) -> Catalogue:
    """The user's rows laid over the bundled ones, each marked with the fields that it changes."""
    merged: dict[str, list[Record]] = defaultdict(list)
    for name in RECORDS:
        for key, rows in sorted((bundled[name] | user[name]).items()):
            if key in user[name]:
                before = bundled[name].get(key)
                old = values_of(before[0]) if before and isinstance(before[0], Part) else {}
                rows = [replace(row, edited=frozenset(dict(values_of(row).items() - old.items()))) for row in rows]
            merged[name] += rows
    return Catalogue.of(merged)


def _record(record: type[Record], stored: Mapping[Any, Any]) -> Record:
    values = {}
    for name, column in columns(record).items():
        value = stored[name]
        if column.type is tuple:
            value = tuple(int(each) for each in str(value).split())
        elif value is not None and not isinstance(value, column.type):  # SQLite keeps whatever it is given
            raise ValueError(name)
        values[name] = value
    return record(**values)


def _replace_rows(connection: sa.Connection, origin: str, rows: Mapping[str, Iterable[Record]]) -> None:
    for name, table in tables.CATALOGUE.items():
        connection.execute(table.delete().where(table.c.origin == origin))
        stored = [
            {key: " ".join(map(str, each)) if isinstance(each, tuple) else each for key, each in values_of(row).items()}
            | {"origin": origin}
            for row in rows.get(name, ())
        ]
        if stored:
            connection.execute(table.insert(), stored)


def _find_list(connection: sa.Connection, name: str | None) -> Any:
    lists = connection.execute(tables.price_lists.select().order_by(_NEWEST)).all()
    found = next((about for about in lists if name in (None, about.name)), None)
    if found is None and name is not None:
        stored = f"stored: {listed(about.name for about in lists)}" if lists else "none is stored"
        raise InputError(f"there is no price list {quoted(name)} ({stored})", field="prices")
    return found


def _price_list(connection: sa.Connection, about: Any) -> PriceList:
    table = tables.prices
    query = sa.select(*(table.c[name] for name in PriceRow._fields)).where(table.c.list_name == about.name)
    rows = [
        PriceRow(code, Decimal(price), Decimal(per_mm), least, Decimal(discount), start, end)
        for code, price, per_mm, least, discount, start, end in connection.execute(query.order_by(table.c.position))
    ]
    return PriceList(about.name, rows, currency=about.currency, made_up=about.made_up)


def _delete_list(connection: sa.Connection, name: str) -> None:
    connection.execute(tables.prices.delete().where(tables.prices.c.list_name == name))
    connection.execute(tables.price_lists.delete().where(tables.price_lists.c.name == name))
