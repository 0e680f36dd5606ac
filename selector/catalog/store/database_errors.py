"""Turns failures of the database into errors that tell the user what to do.

Failures are recognised by their codes, since a server words its messages in its own language.
"""

import re
import sqlite3
from typing import Any

from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from selector.errors import StoreError
from selector.i18n.messages import Message

_SQLITE_PRIMARY_CODE_MASK = 0xFF  # an extended result code has the primary one in its low byte
_SQLITE_BUSY = {sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED}
_SQLITE_UNWRITABLE = {
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_PERM,
    sqlite3.SQLITE_READONLY,
}
_SQLITE_DAMAGED = {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB}
# The beginnings of SQLite's messages for kinds of damage that have no code of their own.
_SQLITE_DAMAGE_MESSAGES = re.compile(
    r"no such (table|column)|table \S+ has no column|unsupported file format|Could not decode"
)

_POSTGRESQL_BUSY = "55P03"
_POSTGRESQL_DAMAGED = {"XX001", "XX002", "42P01", "42703"}  # corrupt data or index, missing table or column
_POSTGRESQL_UNREACHABLE = ("08", "57P")  # a broken connection, or a server that is shutting down
_POSTGRESQL_FORBIDDEN = "42501"
_POSTGRESQL_DEPENDED_ON = "2BP01"


def _driver_error(error: SQLAlchemyError) -> BaseException | None:
    """Return the driver's exception that SQLAlchemy has wrapped, or the error itself if it wraps none."""
    return error.orig if isinstance(error, DBAPIError) else error


def driver_message(error: SQLAlchemyError) -> str:
    """Return the first line of the driver's own message, without the SQL that SQLAlchemy adds."""
    return str(_driver_error(error)).strip().split("\n")[0]


def to_store_error(error: SQLAlchemyError, database_name: str, waited_s: float) -> StoreError:
    """Classify a failure, and return the error to show. `waited_s` is how long a lock was waited for.

    Only a failure that is known to mean damage is called so, since the advice for damage loses the user's rows.
    """
    original = _driver_error(error)
    cause = driver_message(error)
    if isinstance(original, sqlite3.Error):
        code = getattr(original, "sqlite_errorcode", 0) & _SQLITE_PRIMARY_CODE_MASK
        if code in _SQLITE_BUSY:
            return _busy_error(database_name, waited_s)
        if code in _SQLITE_UNWRITABLE:
            return unwritable_error(database_name, cause)
        if code in _SQLITE_DAMAGED or _SQLITE_DAMAGE_MESSAGES.match(cause):
            return damage_error(database_name, cause)
    else:
        state = getattr(original, "sqlstate", None)
        if state == _POSTGRESQL_BUSY:
            return _busy_error(database_name, waited_s)
        if state in _POSTGRESQL_DAMAGED:
            return damage_error(database_name, cause)
        if state is None or state.startswith(_POSTGRESQL_UNREACHABLE):
            return StoreError(Message("admin_database.unreachable", name=database_name, cause=cause))
    return StoreError(Message("admin_database.refused", name=database_name, cause=cause))


def _busy_error(database_name: str, waited_s: float) -> StoreError:
    """Return the error for a database that another program has kept locked for this long."""
    return StoreError(Message("admin_database.busy", name=database_name, seconds=f"{waited_s:g}"))


def unwritable_error(database_name: str, cause: str) -> StoreError:
    """Return the error for a SQLite file that cannot be opened for writing."""
    return StoreError(Message("admin_database.unwritable", name=database_name, cause=cause))


def lost_database_error(database_name: str) -> StoreError:
    """Return the error for a database that was removed or emptied while this process was using it."""
    return StoreError(Message("admin_database.lost", name=database_name))


def damage_error(database_name: str, cause: str) -> StoreError:
    """Return the error for a damaged database, which advises restoring it or starting afresh."""
    return StoreError(Message("admin_database.damaged", name=database_name, cause=cause))


def foreign_database_error(database_name: str, table: str) -> StoreError:
    """Return the error for a database that belongs to another program, as this table shows."""
    return StoreError(Message("admin_database.foreign", name=database_name, table=table))


def view_rebuild_error(error: DBAPIError, database_name: str, view: str, owner: str) -> StoreError:
    """Return the error for a user's view that PostgreSQL would not drop, or not create again, during a migration."""
    original: Any = error.orig
    cause = driver_message(error)
    if original.sqlstate == _POSTGRESQL_FORBIDDEN:
        reason = Message("admin_database.view_forbidden", view=view, owner=owner, cause=cause)
        return _migration_error(database_name, reason)
    if original.sqlstate == _POSTGRESQL_DEPENDED_ON:
        dependents = "; ".join(original.diag.message_detail.splitlines())
        return _migration_error(database_name, Message("admin_database.view_in_use", view=view, users=dependents))
    return outdated_view_error(database_name, view, cause)


def outdated_view_error(database_name: str, view: str, cause: str) -> StoreError:
    """Return the error for a user's view that would not work with the migrated tables."""
    return _migration_error(database_name, Message("admin_database.view_outdated", view=view, cause=cause))


def materialized_view_error(database_name: str, view: str) -> StoreError:
    """Return the error for a materialized view that blocks a migration, and whose rows could not be kept."""
    return _migration_error(database_name, Message("admin_database.view_materialized", view=view))


def _migration_error(database_name: str, reason: Message) -> StoreError:
    """Return the error for a database that cannot be migrated, and was left as it is."""
    return StoreError(Message("admin_database.not_migrated", name=database_name, about=reason))
