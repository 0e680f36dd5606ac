"""Extends PostgreSQL privileges to the tables that a migration adds.

A role that has a privilege on all of our existing tables is given it on the new ones too.
"""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import sqlalchemy as sa

from selector.catalog.store.database import execute_verbatim
from selector.catalog.store.tables import metadata

_VISIBLE_TABLES_SQL = """
SELECT oid, relname AS name, relowner::regrole::text AS owner,
    has_schema_privilege(relowner, relnamespace, 'CREATE') AS owner_may_create
FROM pg_class WHERE relkind = 'r' AND pg_table_is_visible(oid) AND relnamespace <> 'pg_catalog'::regnamespace
"""

# The tables on which each role has each privilege, and those on which it has it in its own name.
# Groups come before their members, who then need no grant of their own.
_PRIVILEGES_SQL = """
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
_NEW_TABLES_SQL = """
SELECT oid::regclass::text AS name,
    ARRAY(SELECT s.oid::regclass::text FROM pg_depend JOIN pg_class s ON s.oid = objid AND s.relkind = 'S'
        WHERE classid = 'pg_class'::regclass AND refobjid = c.oid) AS sequences
FROM pg_class c WHERE relkind = 'r' AND pg_table_is_visible(oid) AND oid <> ALL(CAST(:tables AS oid[]))
    AND oid IN (SELECT relation FROM pg_locks WHERE pid = pg_backend_pid() AND mode = 'AccessExclusiveLock')
"""


class _ExistingTable(NamedTuple):
    """A row of `_VISIBLE_TABLES_SQL`."""

    oid: int
    name: str
    owner: str
    owner_may_create: bool


class _RolePrivilege(NamedTuple):
    """A row of `_PRIVILEGES_SQL`: one privilege of one role."""

    role_name: str
    quoted_role: str
    privilege: str
    effective_on: list[int]
    """The oids of the tables on which the role has the privilege in any way, such as through a group."""
    granted_on: list[int] | None
    """The oids of the tables on which the role has it in its own name, or None if there are none."""


class _NewTable(NamedTuple):
    """A row of `_NEW_TABLES_SQL`: a table that the migration made, with the sequences of its serial columns."""

    name: str
    sequences: list[str]


@contextlib.contextmanager
def extend_grants_to_new_tables(connection: sa.Connection) -> Iterator[None]:
    """Give the tables that are created within this context the owner and privileges that our existing tables share."""
    tables_before = _visible_tables(connection)
    parameters = {"tables": [table.oid for table in tables_before]}
    privileges = [_RolePrivilege(*row) for row in connection.execute(sa.text(_PRIVILEGES_SQL), parameters)]
    yield
    names_after = {table.name for table in _visible_tables(connection)}
    # A table that the migration took away was ours too, though the models no longer name it.
    our_tables = [table for table in tables_before if table.name in metadata.tables or table.name not in names_after]
    if not our_tables:
        return
    our_oids = {table.oid for table in our_tables}
    has_one_owner = len({table.owner for table in our_tables}) == 1
    new_tables = [_NewTable(*row) for row in connection.execute(sa.text(_NEW_TABLES_SQL), parameters)]
    for new_table in new_tables:
        # Otherwise the owner could not run the next migration, after an administrator has run this one.
        if has_one_owner and our_tables[0].owner_may_create:
            execute_verbatim(connection, f"ALTER TABLE {new_table.name} OWNER TO {our_tables[0].owner}")
        for privilege in privileges:
            if _needs_grant(connection, privilege, our_oids, new_table):
                _grant_privilege(connection, privilege, new_table)


def _visible_tables(connection: sa.Connection) -> list[_ExistingTable]:
    """Return the ordinary tables on the connection's search path, whether they are ours or not."""
    return [_ExistingTable(*row) for row in connection.execute(sa.text(_VISIBLE_TABLES_SQL))]


def _needs_grant(connection: sa.Connection, held: _RolePrivilege, our_oids: set[int], new_table: _NewTable) -> bool:
    """Tell whether a role must be granted a privilege on a new table, because it has it on all our existing ones.

    A role that had it only with the help of a group needs no grant if it already has it on the new table.
    """
    if our_oids <= set(held.granted_on or ()):
        return True
    if not our_oids <= set(held.effective_on):
        return False
    return not connection.scalar(sa.select(sa.func.has_table_privilege(held.role_name, new_table.name, held.privilege)))


def _grant_privilege(connection: sa.Connection, held: _RolePrivilege, new_table: _NewTable) -> None:
    """Grant a role its privilege on a new table and, for INSERT, the use of that table's sequences."""
    execute_verbatim(connection, f"GRANT {held.privilege} ON {new_table.name} TO {held.quoted_role}")
    if held.privilege == "INSERT":
        for sequence in new_table.sequences:
            execute_verbatim(connection, f"GRANT USAGE ON SEQUENCE {sequence} TO {held.quoted_role}")
