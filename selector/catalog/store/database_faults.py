"""What to tell the user when a database fails. Errors go by their codes, since a server words them in its language."""

import re
import sqlite3
from typing import Any

from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from selector.errors import StoreError
from selector.i18n.messages import Message

_SQLITE_BUSY = {sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED}
_SQLITE_UNWRITABLE = {
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_PERM,
    sqlite3.SQLITE_READONLY,
}
_SQLITE_DAMAGED = {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB}
_SQLITE_DAMAGED_WITHOUT_A_CODE = re.compile(
    r"no such (table|column)|table \S+ has no column|unsupported file format|Could not decode"
)

_POSTGRESQL_BUSY = "55P03"
_POSTGRESQL_DAMAGED = {"XX001", "XX002", "42P01", "42703"}  # corrupt data or index, missing table or column
_POSTGRESQL_UNREACHABLE = ("08", "57P")  # a broken connection, or a server that is shutting down
_POSTGRESQL_FORBIDDEN = "42501"
_POSTGRESQL_DEPENDED_ON = "2BP01"


def cause_of(error: SQLAlchemyError) -> str:
    original = error.orig if isinstance(error, DBAPIError) else error
    return str(original).strip().split("\n")[0]


def explained(error: SQLAlchemyError, name: str, waited_s: float) -> StoreError:
    """Only an error that is known to mean damage is called so, since the advice for damage loses the user's rows."""
    original = error.orig if isinstance(error, DBAPIError) else error
    cause = cause_of(error)
    if isinstance(original, sqlite3.Error):
        code = getattr(original, "sqlite_errorcode", 0) & 0xFF
        if code in _SQLITE_BUSY:
            return _busy(name, waited_s)
        if code in _SQLITE_UNWRITABLE:
            return unwritable(name, cause)
        if code in _SQLITE_DAMAGED or _SQLITE_DAMAGED_WITHOUT_A_CODE.match(cause):
            return damaged(name, cause)
    else:
        state = getattr(original, "sqlstate", None)
        if state == _POSTGRESQL_BUSY:
            return _busy(name, waited_s)
        if state in _POSTGRESQL_DAMAGED:
            return damaged(name, cause)
        if state is None or state.startswith(_POSTGRESQL_UNREACHABLE):
            return StoreError(Message("admin_database.unreachable", name=name, cause=cause))
    return StoreError(Message("admin_database.refused", name=name, cause=cause))


def _busy(name: str, waited_s: float) -> StoreError:
    return StoreError(Message("admin_database.busy", name=name, seconds=f"{waited_s:g}"))


def unwritable(name: str, cause: str) -> StoreError:
    return StoreError(Message("admin_database.unwritable", name=name, cause=cause))


def lost(name: str) -> StoreError:
    return StoreError(Message("admin_database.lost", name=name))


def damaged(name: str, cause: str) -> StoreError:
    return StoreError(Message("admin_database.damaged", name=name, cause=cause))


def view_refused(error: DBAPIError, name: str, view: str, owner: str) -> StoreError:
    """PostgreSQL would not drop a view, or would not make it again."""
    original: Any = error.orig
    if original.sqlstate == _POSTGRESQL_FORBIDDEN:
        return _view_in_the_way(
            name, Message("admin_database.view_forbidden", view=view, owner=owner, cause=cause_of(error))
        )
    if original.sqlstate == _POSTGRESQL_DEPENDED_ON:
        users = "; ".join(original.diag.message_detail.splitlines())
        return _view_in_the_way(name, Message("admin_database.view_in_use", view=view, users=users))
    return view_outdated(name, view, cause_of(error))


def view_outdated(name: str, view: str, cause: str) -> StoreError:
    return _view_in_the_way(name, Message("admin_database.view_outdated", view=view, cause=cause))


def view_materialized(name: str, view: str) -> StoreError:
    return _view_in_the_way(name, Message("admin_database.view_materialized", view=view))


def _view_in_the_way(name: str, about: Message) -> StoreError:
    return StoreError(Message("admin_database.not_migrated", name=name, about=about))


def foreign(name: str, table: str) -> StoreError:
    return StoreError(Message("admin_database.foreign", name=name, table=table))
