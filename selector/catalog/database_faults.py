"""What to tell the user when a database fails. Errors go by their codes, since a server words them in its language."""

import re
import sqlite3
from typing import Any

from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from selector.errors import StoreError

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
            return StoreError(f"the database {name} cannot be reached: {cause}")
    return StoreError(f"the database {name} refused a request: {cause}")


def _busy(name: str, waited_s: float) -> StoreError:
    return StoreError(f"the database {name} has been kept busy by another program for {waited_s:g} s")


def unwritable(name: str, cause: str) -> StoreError:
    return StoreError(
        f"the database {name} cannot be opened for writing ({cause}). If its folder is read-only, "
        "name another place with --database or SELECTOR_DATABASE"
    )


def damaged(name: str, cause: str) -> StoreError:
    return StoreError(
        f"the database {name} is damaged, or is not ours ({cause}). "
        "Restore it from a copy, or move it away to start afresh, without the rows and prices you imported"
    )


def view_refused(error: DBAPIError, name: str, view: str, owner: str) -> StoreError:
    """PostgreSQL would not drop a view, or would not make it again."""
    original: Any = error.orig
    if original.sqlstate == _POSTGRESQL_FORBIDDEN:
        return _view_in_the_way(
            name,
            f"its view {view}, which belongs to {owner}, must be dropped and made again, "
            f"and this account may not do that ({cause_of(error)})",
            "Run this once as a superuser. Or have the owner save the view's definition and drop it, "
            "run this again, and then have the view made anew",
        )
    if original.sqlstate == _POSTGRESQL_DEPENDED_ON:
        users = "; ".join(original.diag.message_detail.splitlines())
        return _view_in_the_way(
            name,
            f"its view {view} must be dropped and made again, but is in use ({users})",
            "Save the definition of what uses the view and drop that, run this again, and then make it anew",
        )
    return view_outdated(name, view, cause_of(error))


def view_outdated(name: str, view: str, cause: str) -> StoreError:
    return _view_in_the_way(
        name,
        f"its view {view} would not work with the new tables ({cause})",
        "Save the view's definition, remove it with DROP VIEW, run this again, and then make it anew to fit them",
    )


def view_materialized(name: str, view: str) -> StoreError:
    return _view_in_the_way(
        name,
        f"its materialized view {view} reads something that must change, and its rows cannot be kept",
        "Save the view's definition, remove it with DROP MATERIALIZED VIEW, run this again, and then make it anew",
    )


def _view_in_the_way(name: str, cause: str, remedy: str) -> StoreError:
    return StoreError(f"the database {name} cannot be migrated, and was left as it is: {cause}. {remedy}")


def foreign(name: str, table: str) -> StoreError:
    return StoreError(
        f"the database {name} belongs to another program (its table {table} is not ours), and was left as it is. "
        "Name a new file or an empty database with --database or SELECTOR_DATABASE"
    )
