"""Takes users' views through a migration, or refuses it. The caller's transaction undoes a refused one."""

import contextlib
import re
from collections.abc import Callable, Iterator
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError, OperationalError

from selector.catalog.store import database_faults as faults


def run_on_sqlite(connection: sa.Connection, migration: Callable[[], None], name: str) -> None:
    before = _sqlite_faults(connection)
    # Rebuilding a table ends in renaming its copy. In this mode SQLite does that without looking at the views,
    # so they can stay. Nor does it adjust foreign keys, so a migration that renames a table must do that itself.
    connection.exec_driver_sql("PRAGMA legacy_alter_table = ON")
    migration()
    connection.exec_driver_sql("PRAGMA legacy_alter_table = OFF")
    for (view, quote), cause in _sqlite_faults(connection).items():
        if (view, quote) not in before:  # one that was broken already is not our doing
            raise faults.view_outdated(name, view, cause)


def _sqlite_faults(connection: sa.Connection) -> dict[tuple[str, str], str]:
    """Why each view that cannot be read fails, by its name and the quotation mark that it was tried with."""
    found = {}
    for view, sql in connection.exec_driver_sql("SELECT name, sql FROM sqlite_master WHERE type = 'view'").all():
        quoted = connection.dialect.identifier_preparer.quote_identifier(view)
        # SQLite silently reads a missing "column" as a string, but not a missing `column`.
        for quote in ('"', "`"):
            with connection.begin_nested() as trial:
                connection.exec_driver_sql(f"DROP VIEW {quoted}")
                try:
                    connection.exec_driver_sql(sql.replace('"', quote))
                    connection.exec_driver_sql(f"SELECT * FROM {quoted} LIMIT 0")
                except DBAPIError as error:
                    found[view, quote] = faults.cause_of(error)
                trial.rollback()
    return found


_BLOCKED = {"0A000", "2BP01"}  # a column cannot change its type, or something cannot be dropped, while it is used

_VIEWS = """
SELECT oid, oid::regclass::text AS name, relkind = 'm' AS is_materialized, relowner::regrole::text AS owner,
    pg_describe_object('pg_class'::regclass, oid, 0) AS description,
    ARRAY(SELECT refobjid FROM pg_depend JOIN pg_rewrite r ON classid = 'pg_rewrite'::regclass AND objid = r.oid
        WHERE ev_class = c.oid AND rulename = '_RETURN' AND refclassid = 'pg_class'::regclass) AS reads
FROM pg_class c WHERE relkind IN ('v', 'm') ORDER BY oid
"""

# The statements that make a view again, with all that hangs on it.
_DEFINITION = """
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

_GRANTS = """
SELECT privilege_type || columns AS privilege, is_grantable,
    CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS role
FROM (
    SELECT '', coalesce(relacl, acldefault('r', relowner)) FROM pg_class WHERE oid = CAST(:view AS regclass)
    UNION ALL SELECT format(' (%I)', attname), attacl FROM pg_attribute WHERE attrelid = CAST(:view AS regclass)
) AS lists (columns, list), aclexplode(list)
"""


def run_on_postgresql(connection: sa.Connection, migration: Callable[[], None], name: str) -> None:
    """Tries until no view is in the way, so that only those that the server objects to are dropped and made again."""
    dropped = []
    while in_the_way := _attempt(connection, migration):
        for view in in_the_way:
            if view.is_materialized:
                raise faults.view_materialized(name, view.name)
            with _refusing(name, view):
                definition = connection.execute(sa.text(_DEFINITION), {"oid": view.oid}).scalars(1).all()
                dropped.append((view, definition, _grants(connection, view)))
                _run_all(connection, [f"DROP VIEW {view.name}"])
    for view, definition, grants in reversed(dropped):
        with _refusing(name, view):
            _run_all(connection, [*definition, f"ALTER VIEW {view.name} OWNER TO {view.owner}"])
            # Default privileges may have given the new view to roles that the old one was closed to.
            statements = [f"REVOKE ALL ON {view.name} FROM {each.role}" for each in _grants(connection, view)]
            for each in grants:
                option = " WITH GRANT OPTION" if each.is_grantable else ""
                statements.append(f"GRANT {each.privilege} ON {view.name} TO {each.role}{option}")
            _run_all(connection, statements)


def _attempt(connection: sa.Connection, migration: Callable[[], None]) -> list[Any]:
    """The views that stopped the migration, in an order in which they can be dropped. Empty if it went through."""
    try:
        with connection.begin_nested():
            migration()
    except DBAPIError as error:
        original: Any = error.orig
        if original.sqlstate not in _BLOCKED:
            raise
        detail = original.diag.message_detail or ""
        views = list(connection.execute(sa.text(_VIEWS)))
        # The server describes a view in the same words as in its error, whatever its language.
        named = [view for view in views if re.search(re.escape(view.description) + r"(?![\w.])", detail, re.ASCII)]
        if not named:
            raise
        views.remove(named[0])
        return _with_dependents(named[0], views)
    return []


def _with_dependents(view: Any, others: list[Any]) -> list[Any]:
    """Each comes before the views that it reads, and is taken out of `others`."""
    found = []
    for other in list(others):
        if view.oid in other.reads and other in others:
            others.remove(other)
            found += _with_dependents(other, others)
    return [*found, view]


def _grants(connection: sa.Connection, view: Any) -> list[Any]:
    return list(connection.execute(sa.text(_GRANTS), {"view": view.name}))


def _run_all(connection: sa.Connection, statements: list[str]) -> None:
    for statement in statements:
        connection.exec_driver_sql(statement, execution_options={"no_parameters": True})  # a % is no placeholder


@contextlib.contextmanager
def _refusing(name: str, view: Any) -> Iterator[None]:
    try:
        yield
    except OperationalError:  # a lock or a lost connection is no fault of the view
        raise
    except DBAPIError as error:
        raise faults.view_refused(error, name, view.name, view.owner) from None
