"""Connections, transactions and migrations, on SQLite and PostgreSQL."""

import contextlib
import logging
import os
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from selector.catalog.store import database_faults as faults
from selector.catalog.store import tables
from selector.catalog.store.database_names import default_file, read_name, shown_name
from selector.errors import StoreError
from selector.files.text import reason
from selector.i18n.messages import Message
from selector.runtime.resources import resource_folder

if TYPE_CHECKING:
    from alembic.config import Config

_WRITER_WAIT_S = 60
_READER_WAIT_S = 5
_CONNECT_S = 5
_LOCK_ID = 0x5E_5E1EC7
_REVISIONS = "alembic_version"

_log = logging.getLogger("selector")
# Kept for the whole process, because `open_store` may drop a store and open the same database again.
_required_urls: set[sa.URL] = set()


def database_url(given: str | None = None) -> sa.URL:
    """From --database, SELECTOR_DATABASE or the user's data folder. A plain path means SQLite."""
    return read_name(given or os.environ.get("SELECTOR_DATABASE") or str(default_file()))


class Database:
    """A SQLite file or a PostgreSQL database, whose failures are raised as `StoreError`."""

    def __init__(self, url: sa.URL) -> None:
        self._url = url
        self._is_sqlite = url.drivername == "sqlite"
        self.name = shown_name(url)
        try:
            self._engine = _sqlite_engine(url) if self._is_sqlite else _postgresql_engine(url)
        except (ArgumentError, TypeError, ValueError):
            raise StoreError(Message("admin_database.bad_option", name=self.name)) from None
        if self._is_sqlite:
            sa.event.listen(self._engine, "do_connect", self._open_file)

    def require_existing(self) -> None:
        """From now on, let this process treat the database's absence as an error, and never make it again.

        A new one would lack the user's prices and corrections, so that verdicts would change without notice.
        """
        _required_urls.add(self._url)

    @property
    def must_exist(self) -> bool:
        return self._url in _required_urls

    @contextlib.contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """A transaction that sees one state of the database throughout, and soon gives up on a lock."""
        with self._connection(_READER_WAIT_S) as connection:
            connection.exec_driver_sql(
                "BEGIN" if self._is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"
            )
            yield connection

    @contextlib.contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that waits for other writers, and takes effect whole or not at all."""
        with self._connection(_WRITER_WAIT_S) as connection:
            if self._is_sqlite:
                # Spilling a large import to the file would lock readers out until its commit.
                connection.exec_driver_sql("PRAGMA cache_spill = OFF")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                # At a stricter level, we would see the database as it was before the writer that we wait for.
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_LOCK_ID)))
            was_empty = revision_of(connection) is None
            yield connection
            is_made = was_empty and revision_of(connection) is not None
            connection.commit()
        if is_made and self.name != str(default_file()):  # its name may have been mistyped
            _log.warning("%s", Message("admin_database.made", name=self.name))

    @contextlib.contextmanager
    def _connection(self, wait_s: float) -> Iterator[sa.Connection]:
        setting = "PRAGMA busy_timeout" if self._is_sqlite else "SET LOCAL lock_timeout"
        try:
            with self._connect() as connection:
                connection.info["name"] = self.name  # for the messages of a migration
                connection.exec_driver_sql(f"{setting} = {round(wait_s * 1000)}")
                yield connection
        except SQLAlchemyError as error:
            raise faults.explained(error, self.name, wait_s) from None

    def _connect(self) -> sa.Connection:
        try:
            return self._engine.connect()
        except UnicodeError:  # the driver lets it through, for a host such as a..b
            raise StoreError(Message("admin_database.name_not_encodable", name=self.name)) from None

    def _open_file(self, _dialect: object, _record: object, _args: object, options: dict[str, Any]) -> Any:
        """Open the SQLite file for SQLAlchemy, making it and its folder only if it need not exist already."""
        mode = "rw" if self.must_exist else "rwc"
        if mode == "rwc":
            try:
                Path(self.name).parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise faults.unwritable(self.name, reason(error)) from None
        # Only a URI can tell SQLite not to create the file. Looking for it first would leave a race.
        uri = f"file:{quote(os.fsencode(self.name), safe='')}?mode={mode}"
        try:
            return sqlite3.connect(uri, **options)
        except sqlite3.OperationalError:
            if mode == "rw" and not os.path.exists(self.name):  # noqa: PTH110, since Path.exists can raise
                raise faults.lost(self.name) from None
            raise

    def revision(self, connection: sa.Connection) -> str | None:
        """None before our tables are made. Other programs use Alembic too, and may number their revisions as we do."""
        present = set(sa.inspect(connection).get_table_names())
        revision = _stored_revision(connection) if _REVISIONS in present else None
        is_ours = tables.state.name in present or {"axes", "kits", "mountings"} <= present
        if revision is not None and not is_ours:
            raise faults.foreign(self.name, _REVISIONS)
        if revision is None and (taken := present & set(tables.metadata.tables)):
            if is_ours:
                raise self.damaged(Message("admin_database.no_revision"))
            raise faults.foreign(self.name, min(taken))
        if revision == tables.REVISION and (missing := set(tables.metadata.tables) - present):
            raise self.damaged(Message("admin_database.no_table", table=min(missing)))
        return revision

    def damaged(self, cause: str) -> StoreError:
        return faults.damaged(self.name, cause)


def _sqlite_engine(url: sa.URL) -> sa.Engine:
    # With isolation_level None the driver leaves transactions to us, so they cover DDL too.
    return sa.create_engine(url, poolclass=sa.NullPool, connect_args={"isolation_level": None, "uri": True})


def _postgresql_engine(url: sa.URL) -> sa.Engine:
    try:
        from psycopg.pq import Conninfo
    except ImportError:
        raise StoreError(Message("admin_database.no_driver")) from None
    if unknown := set(url.query) - {option.keyword.decode() for option in Conninfo.get_defaults()}:
        # After a password among the options, it may be the piece that follows an & in that password.
        is_safe = min(unknown).isidentifier() and not any("password" in key for key in url.query)
        refusal = Message("admin_database.unknown_option", name=shown_name(url))
        raise StoreError(f"{refusal}: {min(unknown)}" if is_safe else refusal)
    defaults = {"connect_timeout": str(_CONNECT_S), "client_encoding": "utf8"}
    # A pooler such as PgBouncer may give each transaction another session, so we leave nothing in one:
    # no prepared statement, and no setting or lock that outlasts the transaction.
    return sa.create_engine(
        url.set(query=defaults | dict(url.query)), pool_pre_ping=True, connect_args={"prepare_threshold": None}
    )


def revision_of(connection: sa.Connection) -> str | None:
    return _stored_revision(connection) if sa.inspect(connection).has_table(_REVISIONS) else None


def _stored_revision(connection: sa.Connection) -> str | None:
    return connection.exec_driver_sql(f"SELECT version_num FROM {_REVISIONS}").scalar()


def alembic_config(connection: sa.Connection | None = None) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(resource_folder("migrations")).replace("%", "%%"))
    return config


def migrate(connection: sa.Connection, name: str) -> None:
    from alembic import command
    from alembic.script import ScriptDirectory

    config = alembic_config(connection)
    revision = revision_of(connection)
    if revision not in {None, *(each.revision for each in ScriptDirectory.from_config(config).walk_revisions())}:
        raise StoreError(Message("admin_database.newer", name=name, revision=revision))
    command.upgrade(config, "head")
