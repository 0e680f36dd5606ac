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

from selector.catalog.store import database_errors, tables
from selector.catalog.store.database_urls import default_database_file, display_name, parse_database_name
from selector.errors import StoreError
from selector.files.text import error_reason
from selector.i18n.messages import Message
from selector.runtime.resources import resource_folder

if TYPE_CHECKING:
    from alembic.config import Config

_WRITER_WAIT_S = 60
_READER_WAIT_S = 5
_CONNECT_TIMEOUT_S = 5
_ADVISORY_LOCK_ID = 0x5E_5E1EC7
_REVISION_TABLE = "alembic_version"
# Together these identify a database as ours, even if it has lost `catalogue_state`.
_IDENTIFYING_TABLES = {"axes", "kits", "mountings"}

_log = logging.getLogger("selector")
# Kept for the whole process, because `open_store` may drop a store and open the same database again.
_required_urls: set[sa.URL] = set()


def database_url(name: str | None = None) -> sa.URL:
    """Return the URL of the named database, or else of SELECTOR_DATABASE or the default file. A path means SQLite."""
    return parse_database_name(name or os.environ.get("SELECTOR_DATABASE") or str(default_database_file()))


class Database:
    """A SQLite file or a PostgreSQL database, whose failures are raised as `StoreError`."""

    def __init__(self, url: sa.URL) -> None:
        """Prepare an engine for the URL without connecting. Raise StoreError if the URL has a bad option."""
        self._url = url
        self._is_sqlite = url.drivername == "sqlite"
        self.name = display_name(url)
        try:
            self._engine = _sqlite_engine(url) if self._is_sqlite else _postgresql_engine(url)
        except (ArgumentError, TypeError, ValueError):
            raise StoreError(Message("admin_database.bad_option", name=self.name)) from None
        if self._is_sqlite:
            sa.event.listen(self._engine, "do_connect", self._open_sqlite_file)

    def require_existing(self) -> None:
        """Make this process treat the database's absence as an error from here on, and never create it again.

        A new one would lack the user's prices and corrections, so that verdicts would change without notice.
        """
        _required_urls.add(self._url)

    @property
    def must_exist(self) -> bool:
        """Tell whether this process has called `require_existing` for the database, and so may not create it."""
        return self._url in _required_urls

    @contextlib.contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Open a transaction that sees one state of the database throughout, and soon gives up on a lock."""
        with self._connect_with_lock_timeout(_READER_WAIT_S) as connection:
            connection.exec_driver_sql(
                "BEGIN" if self._is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"
            )
            yield connection

    @contextlib.contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """Open a transaction that waits for other writers, and takes effect whole or not at all."""
        with self._connect_with_lock_timeout(_WRITER_WAIT_S) as connection:
            if self._is_sqlite:
                # Spilling a large import to the file would lock readers out until its commit.
                connection.exec_driver_sql("PRAGMA cache_spill = OFF")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                # At a stricter level, we would see the database as it was before the writer that we wait for.
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_ADVISORY_LOCK_ID)))
            was_empty = current_revision(connection) is None
            yield connection
            was_created = was_empty and current_revision(connection) is not None
            connection.commit()
        if was_created and self.name != str(default_database_file()):  # its name may have been mistyped
            _log.warning("%s", Message("admin_database.made", name=self.name))

    @contextlib.contextmanager
    def _connect_with_lock_timeout(self, wait_s: float) -> Iterator[sa.Connection]:
        """Yield a connection that waits at most `wait_s` for a lock, and raise its failures as StoreError."""
        setting = "PRAGMA busy_timeout" if self._is_sqlite else "SET LOCAL lock_timeout"
        try:
            with self._connect() as connection:
                connection.info["name"] = self.name  # for the messages of a migration
                connection.exec_driver_sql(f"{setting} = {round(wait_s * 1000)}")
                yield connection
        except SQLAlchemyError as error:
            raise database_errors.to_store_error(error, self.name, wait_s) from None

    def _connect(self) -> sa.Connection:
        """Open a connection, and raise StoreError if the database's name cannot be encoded."""
        try:
            return self._engine.connect()
        except UnicodeError:  # the driver lets it through, for a host such as a..b
            raise StoreError(Message("admin_database.name_not_encodable", name=self.name)) from None

    def _open_sqlite_file(
        self, _dialect: object, _record: object, _args: object, options: dict[str, Any]
    ) -> sqlite3.Connection:
        """Open the SQLite file for SQLAlchemy, making it and its folder only if it need not exist already."""
        mode = "rw" if self.must_exist else "rwc"
        if mode == "rwc":
            try:
                Path(self.name).parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise database_errors.unwritable_error(self.name, error_reason(error)) from None
        # Only a URI can tell SQLite not to create the file. Looking for it first would leave a race.
        uri = f"file:{quote(os.fsencode(self.name), safe='')}?mode={mode}"
        try:
            connection: sqlite3.Connection = sqlite3.connect(uri, **options)
        except sqlite3.OperationalError:
            if mode == "rw" and not os.path.exists(self.name):  # noqa: PTH110, since Path.exists can raise
                raise database_errors.lost_database_error(self.name) from None
            raise
        return connection

    def checked_revision(self, connection: sa.Connection) -> str | None:
        """Return the database's migration revision, or None if our tables have not been made yet.

        Raise StoreError if the database is damaged or belongs to another program. Other programs use Alembic too, and
        may number their revisions as we do.
        """
        present = set(sa.inspect(connection).get_table_names())
        expected = set(tables.metadata.tables)
        revision = _select_revision(connection) if _REVISION_TABLE in present else None
        is_ours = tables.state.name in present or present >= _IDENTIFYING_TABLES
        if revision is not None and not is_ours:
            raise database_errors.foreign_database_error(self.name, _REVISION_TABLE)
        if revision is None and (taken := present & expected):
            if is_ours:
                raise database_errors.damage_error(self.name, Message("admin_database.no_revision"))
            raise database_errors.foreign_database_error(self.name, min(taken))
        if revision == tables.REVISION and (missing := expected - present):
            raise database_errors.damage_error(self.name, Message("admin_database.no_table", table=min(missing)))
        return revision


def _sqlite_engine(url: sa.URL) -> sa.Engine:
    """Create an engine for a SQLite file, which opens the file anew for each connection."""
    # With isolation_level None the driver leaves transactions to us, so they cover DDL too.
    return sa.create_engine(url, poolclass=sa.NullPool, connect_args={"isolation_level": None, "uri": True})


def _postgresql_engine(url: sa.URL) -> sa.Engine:
    """Create an engine for PostgreSQL. Raise StoreError if the driver is missing or the URL has an unknown option."""
    try:
        from psycopg.pq import Conninfo
    except ImportError:
        raise StoreError(Message("admin_database.no_driver")) from None
    known_options = {option.keyword.decode() for option in Conninfo.get_defaults()}
    if unknown := set(url.query) - known_options:
        option = min(unknown)
        # If the options hold a password, an unknown one may be the piece that follows an & in that password.
        is_safe_to_show = option.isidentifier() and not any("password" in key for key in url.query)
        message = Message("admin_database.unknown_option", name=display_name(url))
        raise StoreError(f"{message}: {option}" if is_safe_to_show else message)
    defaults = {"connect_timeout": str(_CONNECT_TIMEOUT_S), "client_encoding": "utf8"}
    # A pooler such as PgBouncer may give each transaction another session, so we leave nothing in one:
    # no prepared statement, and no setting or lock that outlasts the transaction.
    return sa.create_engine(
        url.set(query=defaults | dict(url.query)), pool_pre_ping=True, connect_args={"prepare_threshold": None}
    )


def current_revision(connection: sa.Connection) -> str | None:
    """Return the Alembic revision that the database records, or None if it has none. It may be another program's."""
    return _select_revision(connection) if sa.inspect(connection).has_table(_REVISION_TABLE) else None


def _select_revision(connection: sa.Connection) -> str | None:
    """Read the revision from Alembic's table, which must exist. Return None if the table is empty."""
    return connection.exec_driver_sql(f"SELECT version_num FROM {_REVISION_TABLE}").scalar()


def execute_verbatim(connection: sa.Connection, *statements: str) -> None:
    """Execute SQL statements as they are, so that a percent sign in a name is not taken for a placeholder."""
    for statement in statements:
        connection.exec_driver_sql(statement, execution_options={"no_parameters": True})


def alembic_config(connection: sa.Connection | None = None) -> "Config":
    """Return Alembic's configuration for our migrations, which will run on this connection if one is given."""
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(resource_folder("migrations")).replace("%", "%%"))
    return config


def migrate(connection: sa.Connection, database_name: str) -> None:
    """Upgrade the database to the newest revision. Raise StoreError if a newer release has written it."""
    from alembic import command
    from alembic.script import ScriptDirectory

    config = alembic_config(connection)
    revision = current_revision(connection)
    known_revisions = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    if revision is not None and revision not in known_revisions:
        raise StoreError(Message("admin_database.newer", name=database_name, revision=revision))
    command.upgrade(config, "head")
