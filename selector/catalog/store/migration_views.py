"""Keeps users' views through a migration, or refuses the migration. The caller's transaction undoes a refused one.

On SQLite the views stay in place, and are tested before and after. On PostgreSQL, those that block the migration are
dropped, and created again afterwards.
"""

import contextlib
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError, OperationalError

from selector.catalog.store import database_errors
from selector.catalog.store.database import execute_verbatim


def migrate_sqlite_keeping_views(connection: sa.Connection, migration: Callable[[], None], database_name: str) -> None:
    """Run a migration on SQLite, and raise StoreError if it has broken a view that worked before."""
    broken_before = _broken_sqlite_views(connection)
    # Rebuilding a table ends in renaming its copy. In this mode SQLite does that without looking at the views,
    # so they can stay. Nor does it adjust foreign keys, so a migration that renames a table must do that itself.
    connection.exec_driver_sql("PRAGMA legacy_alter_table = ON")
    migration()
    connection.exec_driver_sql("PRAGMA legacy_alter_table = OFF")
    for (view, quote_mark), cause in _broken_sqlite_views(connection).items():
        if (view, quote_mark) not in broken_before:
            raise database_errors.outdated_view_error(database_name, view, cause)


def _broken_sqlite_views(connection: sa.Connection) -> dict[tuple[str, str], str]:
    """Try to read every view, and return the error messages by (view, quotation mark that it was tried with)."""
    failures = {}
    for view, sql in connection.exec_driver_sql("SELECT name, sql FROM sqlite_master WHERE type = 'view'").all():
        quoted_view = connection.dialect.identifier_preparer.quote_identifier(view)
        # SQLite silently reads a missing "column" as a string, but not a missing `column`.
        for quote_mark in ('"', "`"):
            with connection.begin_nested() as savepoint:
                connection.exec_driver_sql(f"DROP VIEW {quoted_view}")
                try:
                    connection.exec_driver_sql(sql.replace('"', quote_mark))
                    connection.exec_driver_sql(f"SELECT * FROM {quoted_view} LIMIT 0")
                except DBAPIError as error:
                    failures[view, quote_mark] = database_errors.driver_message(error)
                savepoint.rollback()
    return failures


# PostgreSQL's codes for a column that cannot change its type, or an object that cannot be dropped, while it is used.
_BLOCKED_BY_DEPENDENT = {"0A000", "2BP01"}

_VIEWS_SQL = """
SELECT oid, oid::regclass::text AS name, relkind = 'm' AS is_materialized, relowner::regrole::text AS owner,
    pg_describe_object('pg_class'::regclass, oid, 0) AS description,
    ARRAY(SELECT refobjid FROM pg_depend JOIN pg_rewrite r ON classid = 'pg_rewrite'::regclass AND objid = r.oid
        WHERE ev_class = c.oid AND rulename = '_RETURN' AND refclassid = 'pg_class'::regclass) AS reads
FROM pg_class c WHERE relkind IN ('v', 'm') ORDER BY oid
"""

# The statements that create a view again, with its options, comments, defaults, triggers and rules.
_DEFINITION_SQL = """
WITH v AS (SELECT *, oid::regclass AS name FROM pg_class WHERE oid = :oid),
    columns AS (SELECT a.* FROM pg_attribute a, v WHERE attrelid = v.oid)
SELECT 1, format('CREATE VIEW %s.%I %s AS %s', relnamespace::regnamespace, relname,
    'WITH (' || array_to_string(reloptions, ', ') || ')', pg_get_viewdef(oid)) FROM v
UNION ALL SELECT 2, format('COMMENT ON VIEW %s IS %L', name, obj_description(oid, 'pg_class')) FROM v
UNION ALL SELECT 2, format('COMMENT ON COLUMN %s.%I IS %L', name, attname, description)
    FROM v, columns, pg_description WHERE (classoid, objoid, objsubid) = ('pg_class'::regclass, v.oid, attnum)
UNION ALL SELECT 2, format('ALTER VIEW %s ALTER %I SET DEFAULT %s', name, attname, pg_get_expr(adbin, adrelid))
    FROM v, columns, pg_attrdef WHERE (adrelid, adnum) = (v.oid, attnum)
UNION ALL SELECT 2, pg_get_triggerdef(t.oid) FROM v, pg_trigger t WHERE tgrelid = v.oid
UNION ALL SELECT 2, pg_get_ruledef(r.oid) FROM v, pg_rewrite r WHERE ev_class = v.oid AND rulename <> '_RETURN'
ORDER BY 1
"""

# The privileges on a view, and on each of its columns.
_GRANTS_SQL = """
SELECT privilege_type || columns AS privilege, is_grantable,
    CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS role
FROM (
    SELECT '', coalesce(relacl, acldefault('r', relowner)) FROM pg_class WHERE oid = CAST(:view AS regclass)
    UNION ALL SELECT format(' (%I)', attname), attacl FROM pg_attribute WHERE attrelid = CAST(:view AS regclass)
) AS lists (columns, list), aclexplode(list)
"""


class _PostgresView(NamedTuple):
    """A row of `_VIEWS_SQL`."""

    oid: int
    name: str
    is_materialized: bool
    owner: str
    description: str
    """The words in which the server refers to the view, such as "view leads"."""
    reads: list[int]
    """The oids of the tables and views that it selects from."""


class _ViewGrant(NamedTuple):
    """A row of `_GRANTS_SQL`."""

    privilege: str
    is_grantable: bool
    role: str


class _DroppedView(NamedTuple):
    """A view that has been dropped, with all that is needed to create it again."""

    view: _PostgresView
    statements: list[str]
    grants: list[_ViewGrant]


def migrate_postgresql_keeping_views(
    connection: sa.Connection, migration: Callable[[], None], database_name: str
) -> None:
    """Run a migration on PostgreSQL, and raise StoreError if a view that blocks it cannot be dropped and recreated.

    The migration is retried until no view blocks it, so that only those that the server objects to are touched.
    """
    dropped_views = []
    while blocking_views := _try_migration(connection, migration):
        for view in blocking_views:
            if view.is_materialized:
                raise database_errors.materialized_view_error(database_name, view.name)
            with _report_view_errors(database_name, view):
                dropped_views.append(_drop_view(connection, view))
    for dropped in reversed(dropped_views):
        with _report_view_errors(database_name, dropped.view):
            _recreate_view(connection, dropped)


def _try_migration(connection: sa.Connection, migration: Callable[[], None]) -> list[_PostgresView]:
    """Run the migration in a savepoint, and return an empty list if it succeeds.

    If a view blocks it, roll it back, and return that view and its dependents in an order in which they can be dropped.
    """
    try:
        with connection.begin_nested():
            migration()
    except DBAPIError as error:
        original: Any = error.orig
        if original.sqlstate not in _BLOCKED_BY_DEPENDENT:
            raise
        detail = original.diag.message_detail or ""
        views = [_PostgresView(*row) for row in connection.execute(sa.text(_VIEWS_SQL))]
        blocking = next((view for view in views if _is_named_in_error(view, detail)), None)
        if blocking is None:
            raise
        views.remove(blocking)
        return _drop_order(blocking, views)
    return []


def _is_named_in_error(view: _PostgresView, error_detail: str) -> bool:
    """Tell whether the detail of a server's error names this view, and not just one whose name begins the same."""
    # The server describes a view in the same words as in its error, whatever its language.
    return bool(re.search(re.escape(view.description) + r"(?![\w.])", error_detail, re.ASCII))


def _drop_order(view: _PostgresView, unvisited: list[_PostgresView]) -> list[_PostgresView]:
    """Return a view and all that depend on it, each before the views that it reads. Remove them from `unvisited`."""
    dependents = []
    for other in list(unvisited):
        if view.oid in other.reads and other in unvisited:
            unvisited.remove(other)
            dependents += _drop_order(other, unvisited)
    return [*dependents, view]


def _drop_view(connection: sa.Connection, view: _PostgresView) -> _DroppedView:
    """Drop a view, and return its definition and grants."""
    statements: list[str] = list(connection.execute(sa.text(_DEFINITION_SQL), {"oid": view.oid}).scalars(1))
    grants = _view_grants(connection, view)
    execute_verbatim(connection, f"DROP VIEW {view.name}")
    return _DroppedView(view, statements, grants)


def _recreate_view(connection: sa.Connection, dropped: _DroppedView) -> None:
    """Create a dropped view again, with its owner and exactly the grants that it had."""
    view = dropped.view
    execute_verbatim(connection, *dropped.statements, f"ALTER VIEW {view.name} OWNER TO {view.owner}")
    # Default privileges may have given the new view to roles that the old one was closed to.
    for grant in _view_grants(connection, view):
        execute_verbatim(connection, f"REVOKE ALL ON {view.name} FROM {grant.role}")
    for grant in dropped.grants:
        option = " WITH GRANT OPTION" if grant.is_grantable else ""
        execute_verbatim(connection, f"GRANT {grant.privilege} ON {view.name} TO {grant.role}{option}")


def _view_grants(connection: sa.Connection, view: _PostgresView) -> list[_ViewGrant]:
    """Return the privileges that are currently granted on a view and on its columns."""
    return [_ViewGrant(*row) for row in connection.execute(sa.text(_GRANTS_SQL), {"view": view.name})]


@contextlib.contextmanager
def _report_view_errors(database_name: str, view: _PostgresView) -> Iterator[None]:
    """Turn the server's refusals within this context into a StoreError that names the view and a remedy."""
    try:
        yield
    except OperationalError:  # a lock or a lost connection is no fault of the view
        raise
    except DBAPIError as error:
        raise database_errors.view_rebuild_error(error, database_name, view.name, view.owner) from None
