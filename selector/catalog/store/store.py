"""The store: the only code that reads or writes the database. It hands out immutable snapshots."""

import contextlib
import datetime
import hashlib
import secrets
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import sqlalchemy as sa

from selector.catalog.importing.curve_trends import with_safe_curves
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.prices import PriceList, PriceRow
from selector.catalog.store import database_faults, tables
from selector.catalog.store.database import Database, database_url, migrate
from selector.catalog.store.layers import Contents
from selector.catalog.store.stored_rows import load_contents, save_contents
from selector.errors import InputError, StoreError
from selector.i18n.messages import Message
from selector.version import __version__

BUNDLED_DATA = Path(__file__).parents[1] / "data"


class StoredList(NamedTuple):
    name: str
    currency: str | None
    made_up: bool
    imported_at: datetime.datetime
    rows: int


@cache
def _bundled_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(BUNDLED_DATA.glob("*/*.*")))).hexdigest()


def open_store(database: str | None = None) -> "Store":
    """One store for each database, so that its snapshots are read once and not for every selection."""
    return _shared_store(database_url(database))


@lru_cache(maxsize=8)
def _shared_store(url: sa.URL) -> "Store":
    return Store(Database(url))


class Store:
    """The catalogue and price lists of one database, which is made on first use and must exist from then on."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._cached: tuple[object, dict[object, Any]] = (None, {})

    def catalogue(self) -> Catalogue:
        with self._reading() as (connection, cached):
            return self._catalogue(connection, cached)

    def contents(self) -> Contents:
        with self._reading() as (connection, _):
            return self._contents(connection)

    def change(self, change: Callable[[Contents], None], *, dry_run: bool = False) -> None:
        """`change` alters the contents under the lock. All but the bundled data is then written back."""
        with self._writing() as connection:
            change(contents := self._contents(connection))
            if not dry_run:
                save_contents(connection, contents, bundled=False)

    def catalogue_and_prices(self, name: str | None = None) -> tuple[Catalogue, PriceList | None]:
        """Of one moment. Without a name, the list is the one imported last, if there is any."""
        with self._reading() as (connection, cached):
            key = ("prices", name, datetime.date.today())
            if key not in cached:
                about = _find_list(connection, name)
                try:
                    cached[key] = about and _price_list(connection, about, self._catalogue(connection, cached))
                except (ArithmeticError, ValueError, TypeError):
                    raise self.database.damaged(Message("admin_database.bad_price")) from None
            return self._catalogue(connection, cached), cached[key]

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
            must_exist = self.database.must_exist  # another thread may make the database after our snapshot begins
            with self.database.reading() as connection:
                if generation := self._generation(connection):
                    self.database.require_existing()
                    cached = self._cached
                    if cached[0] != generation:
                        cached = self._cached = (generation, {})
                    yield connection, cached[1]
                    return
                if must_exist:
                    self._refuse_if_emptied(connection)
            with self.database.writing() as connection:
                self._bring_up_to_date(connection)
        raise StoreError(Message("admin_database.contested", name=self.database.name))

    @contextlib.contextmanager
    def _writing(self) -> Iterator[sa.Connection]:
        with self.database.writing() as connection:
            self._bring_up_to_date(connection)  # a new database is made, and announced, even if the change is refused
        self.database.require_existing()
        with self.database.writing() as connection:
            self._bring_up_to_date(connection)
            yield connection
            connection.execute(tables.state.update().values(generation=secrets.token_hex(8)))

    def _refuse_if_emptied(self, connection: sa.Connection) -> None:
        """Raise StoreError if the database has lost its tables or, as during a restore, their rows."""
        revision = self.database.revision(connection)
        if revision is None or (revision == tables.REVISION and not connection.execute(tables.state.select()).first()):
            raise database_faults.lost(self.database.name)

    def _bring_up_to_date(self, connection: sa.Connection) -> None:
        if self.database.must_exist:
            self._refuse_if_emptied(connection)
        if self.database.revision(connection) != tables.REVISION:
            migrate(connection, self.database.name)
        if self._generation(connection):  # another process was first
            return
        from selector.catalog.importing.family_folders import read_bundled

        save_contents(connection, read_bundled(BUNDLED_DATA), bundled=True)
        connection.execute(tables.state.delete())
        state = {"bundled_digest": _bundled_digest(), "bundled_by": __version__, "generation": secrets.token_hex(8)}
        connection.execute(tables.state.insert(), state)

    def _generation(self, connection: sa.Connection) -> str | None:
        """A token that changes with every write. None when the tables or the bundled data are behind."""
        if self.database.revision(connection) != tables.REVISION:
            return None
        state = connection.execute(tables.state.select()).first()
        if state is None:
            return None
        # In a team, an older release must not put its data back over a newer one's.
        is_current = state.bundled_digest == _bundled_digest() or _release(state.bundled_by) > _release(__version__)
        return str(state.generation) if is_current else None

    def _catalogue(self, connection: sa.Connection, cached: dict[object, Any]) -> Catalogue:
        if "catalogue" not in cached:
            cached["catalogue"] = with_safe_curves(self._contents(connection).catalogue())
        catalogue: Catalogue = cached["catalogue"]
        return catalogue

    def _contents(self, connection: sa.Connection) -> Contents:
        try:
            return load_contents(connection)
        except ValueError as error:
            raise self.database.damaged(str(error)) from None


_NEWEST = tables.price_lists.c.imported_at.desc()


def _release(version: str) -> list[int]:
    return [int(part) for part in version.split(".") if part.isdecimal()]


def _find_list(connection: sa.Connection, name: str | None) -> Any:
    lists = connection.execute(tables.price_lists.select().order_by(_NEWEST)).all()
    found = next((about for about in lists if name in (None, about.name)), None)
    if found is None and name is not None:
        if not lists:
            raise InputError(Message("admin_database.no_price_lists", name=name), field="prices")
        stored = [about.name for about in lists]
        raise InputError(Message("admin_database.no_such_price_list", name=name, stored=stored), field="prices")
    return found


def _price_list(connection: sa.Connection, about: Any, catalogue: Catalogue) -> PriceList:
    table = tables.prices
    query = sa.select(*(table.c[name] for name in PriceRow._fields)).where(table.c.list_name == about.name)
    rows = [
        PriceRow(code, Decimal(price), Decimal(per_mm), least, Decimal(discount), start, end)
        for code, price, per_mm, least, discount, start, end in connection.execute(query.order_by(table.c.position))
    ]
    return PriceList(about.name, rows, catalogue.codes, currency=about.currency, made_up=about.made_up)


def _delete_list(connection: sa.Connection, name: str) -> None:
    connection.execute(tables.prices.delete().where(tables.prices.c.list_name == name))
    connection.execute(tables.price_lists.delete().where(tables.price_lists.c.name == name))
