"""Connections, transactions and migrations, on SQLite and PostgreSQL."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError, SQLAlchemyError

from selector.errors import StoreError
from selector.files.text import reason
from selector.resources import resource_folder

if TYPE_CHECKING:
    from alembic.config import Config

_WAIT_S = 60
_CONNECT_S = 5
_LOCK_ID = 0x5E_5E1EC7
_START_AFRESH = "Restore it from a copy, or move it away to start afresh, without the rows and prices you imported"


def database_url(given: str | None = None) -> sa.URL:
    """From --database, SELECTOR_DATABASE or the user's data folder. A plain path means SQLite."""
    named = given or os.environ.get("SELECTOR_DATABASE")
    if not named:
        from platformdirs import user_data_path

        named = str(user_data_path("axis-selector", appauthor=False) / "catalogue.db")
    try:
        url = sa.make_url(named) if "://" in named else sa.URL.create("sqlite", database=named)
    except (ArgumentError, ValueError):
        raise StoreError("the database's URL cannot be read; it looks like postgresql://user@host/name") from None
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:") or url.host:
        raise StoreError("the database must be a SQLite file (a path, or sqlite:///path) or a postgresql:// URL")
    return url.set(drivername="sqlite", database=str(Path(url.database or "").expanduser().absolute()))


class Database:
    def __init__(self, url: sa.URL) -> None:
        self._is_sqlite = url.drivername == "sqlite"
        self.name = str(url.database) if self._is_sqlite else str(url.set(drivername="postgresql", query={}))
        if self._is_sqlite:
            # With isolation_level None the driver leaves transactions to us, so they cover DDL too.
            arguments = {"timeout": _WAIT_S, "isolation_level": None}
            self._engine = sa.create_engine(url, poolclass=sa.NullPool, connect_args=arguments)
            return
        try:
            self._engine = sa.create_engine(url, pool_pre_ping=True, connect_args={"connect_timeout": _CONNECT_S})
        except ImportError:
            raise StoreError('PostgreSQL needs its driver: in the checkout, run pip install ".[postgresql]"') from None

    @contextlib.contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """A transaction that sees one state of the database throughout."""
        with self._connection() as connection:
            connection.exec_driver_sql(
                "BEGIN" if self._is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"
            )
            yield connection

    @contextlib.contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that waits for other writers, and takes effect whole or not at all."""
        with self._connection() as connection:
            if self._is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{_WAIT_S}s'")
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_LOCK_ID)))
            yield connection
            connection.commit()

    @contextlib.contextmanager
    def _connection(self) -> Iterator[sa.Connection]:
        try:
            if self._is_sqlite:
                Path(self.name).parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise self._unwritable(reason(error)) from None
        try:
            with self._engine.connect() as connection:
                yield connection
        except SQLAlchemyError as error:
            raise self._explained(error) from None

    def _explained(self, error: SQLAlchemyError) -> StoreError:
        cause = str(error.orig if isinstance(error, DBAPIError) else error).strip().split("\n")[0]
        if re.search("locked|lock timeout", cause):
            return StoreError(f"the database {self.name} has been kept busy by another program for {_WAIT_S} s")
        if re.search("readonly|read-only|unable to open|permission denied|disk is full|disk I/O", cause):
            return self._unwritable(cause)
        if self._is_sqlite or isinstance(error, sa.exc.ProgrammingError):
            return self.damaged(cause)
        return StoreError(f"the database {self.name} cannot be reached: {cause}")

    def _unwritable(self, cause: str) -> StoreError:
        return StoreError(
            f"the database {self.name} cannot be opened for writing ({cause}). If its folder is read-only, "
            "name another place with --database or SELECTOR_DATABASE"
        )

    def damaged(self, cause: str) -> StoreError:
        return StoreError(f"the database {self.name} is damaged, or is not ours ({cause}). {_START_AFRESH}")


def revision_of(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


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
        raise StoreError(
            f"the database {name} was written by a newer release (its revision is {revision}). "
            "Upgrade axis-selector, or name another database with --database"
        )
    command.upgrade(config, "head")
