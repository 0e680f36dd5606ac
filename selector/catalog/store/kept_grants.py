"""On PostgreSQL, what a role may do to all of our tables, it may do to those that a migration adds."""

import contextlib
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from selector.catalog.store.tables import metadata

_TABLES = """
SELECT oid, relname, relowner::regrole::text AS owner,
    has_schema_privilege(relowner, relnamespace, 'CREATE') AS owner_may_create
FROM pg_class WHERE relkind = 'r' AND pg_table_is_visible(oid) AND relnamespace <> 'pg_catalog'::regnamespace
"""

# The tables on which each role has each privilege, and those on which it has it in its own name.
# Groups come before their members, who then need no grant of their own.
_RIGHTS = """
SELECT rolname, role, privilege, array_agg(c.oid) AS tables,
    array_agg(c.oid) FILTER (WHERE (r.oid, privilege) IN (
        SELECT grantee, privilege_type FROM aclexplode(coalesce(relacl, acldefault('r', relowner))))) AS granted
FROM (SELECT oid, rolname, quote_ident(rolname) AS role FROM pg_roles UNION SELECT 0, 'public', 'PUBLIC') AS r,
    unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) AS privilege, pg_class c
WHERE c.oid = ANY(CAST(:tables AS oid[])) AND has_table_privilege(rolname, c.oid, privilege)
GROUP BY r.oid, rolname, role, privilege
ORDER BY r.oid <> 0, (SELECT count(*) FROM pg_roles g WHERE r.oid <> 0 AND pg_has_role(r.oid, g.oid, 'MEMBER'))
"""

# Our locks tell our new tables from one that somebody else has made meanwhile.
_MADE = """
SELECT oid::regclass::text AS name,
    ARRAY(SELECT s.oid::regclass::text FROM pg_depend JOIN pg_class s ON s.oid = objid AND s.relkind = 'S'
        WHERE classid = 'pg_class'::regclass AND refobjid = c.oid) AS sequences
FROM pg_class c WHERE relkind = 'r' AND pg_table_is_visible(oid) AND oid <> ALL(CAST(:tables AS oid[]))
    AND oid IN (SELECT relation FROM pg_locks WHERE pid = pg_backend_pid() AND mode = 'AccessExclusiveLock')
"""


@contextlib.contextmanager
def extended_to_new_tables(connection: sa.Connection) -> Iterator[None]:
    before = connection.execute(sa.text(_TABLES)).all()
    known = {"tables": [table.oid for table in before]}
    rights = connection.execute(sa.text(_RIGHTS), known).all()
    yield
    left = {table.relname for table in connection.execute(sa.text(_TABLES))}
    # A table that the migration took away was ours too, though the models no longer name it.
    ours = [table for table in before if table.relname in metadata.tables or table.relname not in left]
    if not ours:
        return
    oids = {table.oid for table in ours}
    for table in connection.execute(sa.text(_MADE), known).all():
        # Or else the owner could not run the next migration, after an administrator has run this one.
        if len({each.owner for each in ours}) == 1 and ours[0].owner_may_create:
            _run(connection, f"ALTER TABLE {table.name} OWNER TO {ours[0].owner}")
        for right in rights:
            if oids <= set(right.granted or ()) or (oids <= set(right.tables) and not _has(connection, right, table)):
                _grant(connection, right, table)


def _has(connection: sa.Connection, right: Any, table: Any) -> bool:
    return bool(connection.scalar(sa.select(sa.func.has_table_privilege(right.rolname, table.name, right.privilege))))


def _grant(connection: sa.Connection, right: Any, table: Any) -> None:
    _run(connection, f"GRANT {right.privilege} ON {table.name} TO {right.role}")
    if right.privilege == "INSERT":
        for sequence in table.sequences:
            _run(connection, f"GRANT USAGE ON SEQUENCE {sequence} TO {right.role}")


def _run(connection: sa.Connection, statement: str) -> None:
    connection.exec_driver_sql(statement, execution_options={"no_parameters": True})  # a name may hold a percent sign
