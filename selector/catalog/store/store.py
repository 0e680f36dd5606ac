"""The store, through which all other code reads and writes the database. It hands out immutable snapshots.

Every write leaves a new random token, the generation, in the table `catalogue_state`. A reader compares it with the
generation of its cached snapshots, so it sees changes by other processes at the cost of one small query.
"""

import contextlib
import datetime
import hashlib
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import sqlalchemy as sa

from selector.catalog.importing.curve_trends import with_safe_curves
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.prices import PriceList
from selector.catalog.store import stored_prices, tables
from selector.catalog.store.database import Database, database_url, migrate
from selector.catalog.store.database_errors import damage_error, lost_database_error
from selector.catalog.store.layers import StoreContents
from selector.catalog.store.stored_rows import load_contents, save_contents
from selector.errors import StoreError
from selector.i18n.messages import Message
from selector.version import __version__

BUNDLED_DATA = Path(__file__).parents[1] / "data"
# Another release may put its own bundled data back between our update and our next read.
_MAX_READ_ATTEMPTS = 3


class StoredList(NamedTuple):
    """A summary of one stored price list."""

    name: str
    currency: str | None
    made_up: bool
    imported_at: datetime.datetime
    rows: int
    """The number of its rows."""


@dataclass
class _SnapshotCache:
    """The snapshots that have been read from one generation of the database."""

    generation: str | None = None
    catalogue: Catalogue | None = None
    price_lists: dict[tuple[str | None, datetime.date], PriceList | None] = field(default_factory=dict)
    """The price lists, by the name that was asked for and the day."""


@cache
def _bundled_digest() -> str:
    """Return a hash of the bundled data files, which tells whether a database holds this release's data."""
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(BUNDLED_DATA.glob("*/*.*")))).hexdigest()


def open_store(database: str | None = None) -> "Store":
    """Return the store for a path or URL, or for the default database. Nothing is read until it is used."""
    return _shared_store(database_url(database))


@lru_cache(maxsize=8)
def _shared_store(url: sa.URL) -> "Store":
    """Return one store for each database, so that its snapshots are read once and not for every selection."""
    return Store(Database(url))


class Store:
    """The catalogue and price lists of one database, which is made on first use and must exist from then on."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._cache = _SnapshotCache()

    def catalogue(self) -> Catalogue:
        """Return the current catalogue, which is the same object until the database changes."""
        with self._read_transaction() as (connection, snapshots):
            return self._cached_catalogue(connection, snapshots)

    def contents(self) -> StoreContents:
        """Return a fresh copy of all stored families and rows, in layers by origin."""
        with self._read_transaction() as (connection, _):
            return self._load_contents(connection)

    def change(self, edit: Callable[[StoreContents], None], *, dry_run: bool = False) -> None:
        """Let `edit` alter the contents under the write lock, and then save all but the bundled data.

        Nothing is saved if `edit` raises, or in a dry run.
        """
        with self._write_transaction() as connection:
            contents = self._load_contents(connection)
            edit(contents)
            if not dry_run:
                save_contents(connection, contents, bundled=False)

    def catalogue_and_prices(self, name: str | None = None) -> tuple[Catalogue, PriceList | None]:
        """Return the catalogue and the named price list, both read in one transaction.

        If no name is given, the list is the one imported last, or None if no list is stored.
        """
        with self._read_transaction() as (connection, snapshots):
            key = (name, datetime.date.today())
            if key not in snapshots.price_lists:
                snapshots.price_lists[key] = self._load_price_list(connection, snapshots, name)
            return self._cached_catalogue(connection, snapshots), snapshots.price_lists[key]

    def price_lists(self) -> list[StoredList]:
        """Return a summary of each stored price list, the newest first."""
        is_in_list = tables.prices.c.list_name == tables.price_lists.c.name
        row_count = sa.select(sa.func.count()).where(is_in_list).scalar_subquery()
        query = sa.select(tables.price_lists, row_count).order_by(stored_prices.NEWEST_FIRST)
        with self._read_transaction() as (connection, _):
            return [StoredList(*row) for row in connection.execute(query)]

    def save_prices(self, prices: PriceList) -> None:
        """Store a price list, replacing any of the same name."""
        now = datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
        header = stored_prices.PriceListHeader(prices.name, prices.currency, prices.made_up, imported_at=now)
        rows = stored_prices.price_rows_to_save(prices)
        with self._write_transaction() as connection:
            stored_prices.delete_price_list(connection, prices.name)
            connection.execute(tables.price_lists.insert(), header._asdict())
            connection.execute(tables.prices.insert(), rows)

    def remove_prices(self, name: str) -> None:
        """Delete a stored price list. Raise InputError if none has this name."""
        with self._write_transaction() as connection:
            stored_prices.find_price_list(connection, name)  # raises for an unknown name
            stored_prices.delete_price_list(connection, name)

    @contextlib.contextmanager
    def _read_transaction(self) -> Iterator[tuple[sa.Connection, _SnapshotCache]]:
        """Yield a connection for reading, and the cache of what has been read since the database last changed.

        A database that is new or out of date is first created or updated.
        """
        for _ in range(_MAX_READ_ATTEMPTS):
            must_exist = self.database.must_exist  # another thread may make the database after our snapshot begins
            with self.database.reading() as connection:
                if generation := self._current_generation(connection):
                    self.database.require_existing()
                    snapshots = self._cache  # a local, since another thread may replace the attribute
                    if snapshots.generation != generation:
                        snapshots = _SnapshotCache(generation)
                        self._cache = snapshots
                    yield connection, snapshots
                    return
                if must_exist:
                    self._refuse_if_emptied(connection)
            with self.database.writing() as connection:
                self._bring_up_to_date(connection)
        raise StoreError(Message("admin_database.contested", name=self.database.name))

    @contextlib.contextmanager
    def _write_transaction(self) -> Iterator[sa.Connection]:
        """Yield a connection to the up-to-date database under the write lock, and start a new generation on success."""
        # A transaction of its own, so that a new database is made, and announced, even if the change is refused.
        with self.database.writing() as connection:
            self._bring_up_to_date(connection)
        self.database.require_existing()
        with self.database.writing() as connection:
            self._bring_up_to_date(connection)
            yield connection
            connection.execute(tables.state.update().values(generation=_new_generation()))

    def _refuse_if_emptied(self, connection: sa.Connection) -> None:
        """Raise StoreError if the database has lost its tables or, as during a restore, their rows."""
        revision = self.database.checked_revision(connection)
        if revision is None or (revision == tables.REVISION and not connection.execute(tables.state.select()).first()):
            raise lost_database_error(self.database.name)

    def _bring_up_to_date(self, connection: sa.Connection) -> None:
        """Run any pending migrations, and load this release's bundled data if the database's is missing or older."""
        if self.database.must_exist:
            self._refuse_if_emptied(connection)
        if self.database.checked_revision(connection) != tables.REVISION:
            migrate(connection, self.database.name)
        if self._current_generation(connection):  # the data is current, perhaps because another process was first
            return
        from selector.catalog.importing.family_folders import read_bundled

        save_contents(connection, read_bundled(BUNDLED_DATA), bundled=True)
        connection.execute(tables.state.delete())
        state = {"bundled_digest": _bundled_digest(), "bundled_by": __version__, "generation": _new_generation()}
        connection.execute(tables.state.insert(), state)

    def _current_generation(self, connection: sa.Connection) -> str | None:
        """Return the token that changes with every write, or None if the tables or the bundled data need an update."""
        if self.database.checked_revision(connection) != tables.REVISION:
            return None
        state = connection.execute(tables.state.select()).first()
        if state is None:
            return None
        if state.bundled_digest == _bundled_digest():
            return str(state.generation)
        # In a team, an older release must not put its data back over a newer one's.
        is_from_newer_release = _version_numbers(state.bundled_by) > _version_numbers(__version__)
        return str(state.generation) if is_from_newer_release else None

    def _cached_catalogue(self, connection: sa.Connection, snapshots: _SnapshotCache) -> Catalogue:
        """Return the catalogue from the cache, first reading it from the database if it is not there."""
        if snapshots.catalogue is None:
            snapshots.catalogue = with_safe_curves(self._load_contents(connection).catalogue())
        return snapshots.catalogue

    def _load_contents(self, connection: sa.Connection) -> StoreContents:
        """Read all families and catalogue rows, and raise StoreError if they are damaged."""
        try:
            return load_contents(connection)
        except ValueError as error:
            raise damage_error(self.database.name, str(error)) from None

    def _load_price_list(
        self, connection: sa.Connection, snapshots: _SnapshotCache, name: str | None
    ) -> PriceList | None:
        """Read the named price list, or the newest if `name` is None. Return None if there is no newest one."""
        header = stored_prices.find_price_list(connection, name)
        if header is None:
            return None
        try:
            codes = self._cached_catalogue(connection, snapshots).codes
            return stored_prices.load_price_list(connection, header, codes)
        except (ArithmeticError, ValueError, TypeError):
            raise damage_error(self.database.name, Message("admin_database.bad_price")) from None


def _new_generation() -> str:
    """Return a random token to mark a new state of the database."""
    return secrets.token_hex(8)


def _version_numbers(version: str) -> list[int]:
    """Split a version such as "1.2.0" into numbers that can be compared. Parts that are not numbers are dropped."""
    return [int(part) for part in version.split(".") if part.isdecimal()]
