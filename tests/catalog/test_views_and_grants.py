"""Users' views and grants on the tables of release 1.0.0 survive migration 0002, and a made-up later one."""

import os
import secrets
import shutil
import subprocess
import sys

import pytest
import sqlalchemy as sa
from alembic import command

from selector.catalog.store.database import Database, alembic_config, database_url
from selector.errors import StoreError
from tests.promises.test_stored_files import copy_into
from tests.support import EXAMPLES, ROOT, run

LATER_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision = "later"
down_revision = "0002"

def upgrade():
    op.create_table("notes", sa.Column("id", sa.Integer(), primary_key=True), sa.Column("note", sa.Text()))
    with op.batch_alter_table("axes") as batch:
        batch.alter_column("size", type_=sa.BigInteger())
    with op.batch_alter_table("motors") as batch:
        batch.alter_column("description", type_=sa.String(500))
        batch.drop_column("brake")
    op.drop_table("readings")
"""
on_postgresql = pytest.mark.parametrize("database", ["postgresql"], indirect=True)


def execute(database, *statements):
    """Run SQL statements in one transaction, and return the rows of the last, or None if it gives none."""
    with Database(database_url(database)).writing() as connection:
        for statement in statements:
            result = connection.exec_driver_sql(statement, execution_options={"no_parameters": True})
        return result.all() if result.returns_rows else None


def migrate(database):
    """Run a command that migrates the database on opening it, and return the command's outcome."""
    return run("catalog", "list", "--database", database)


def url_for_role(database, role):
    return database.replace("tester@", f"{role}@")


@pytest.fixture
def old_database(database):
    """Return a database with the tables and rows of release 1.0.0."""
    copy_into(database, ROOT / "tests/promises/1.0.0/extended.db")
    return database


@pytest.fixture
def migrate_later(tmp_path):
    """Return a function that migrates a database to the made-up revision, which alters and drops columns."""
    folder = shutil.copytree(ROOT / "migrations", tmp_path / "migrations")
    (folder / "versions/later.py").write_text(LATER_MIGRATION)

    def upgrade(database):
        with Database(database_url(database)).writing() as connection:
            config = alembic_config(connection)
            config.set_main_option("script_location", str(folder))
            command.upgrade(config, "later")

    return upgrade


@pytest.fixture
def new_role(old_database):
    """Return a function that creates a PostgreSQL role with a login, and returns its name."""

    def create():
        name = f"role_{secrets.token_hex(4)}"  # the server's databases share their roles
        execute(old_database, f"CREATE ROLE {name} LOGIN")
        return name

    return create


@pytest.fixture
def owner(old_database, new_role):
    """Return a role that owns the schema and our tables, and is no superuser."""
    role = new_role()
    tables = execute(old_database, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
    execute(
        old_database,
        f"ALTER SCHEMA public OWNER TO {role}",
        *(f"ALTER TABLE {name} OWNER TO {role}" for [name] in tables),
    )
    return role


def assert_refused(database, *phrases):
    """Assert that the migration fails with these phrases in its message, and leaves the revision as it was."""
    result = migrate(database)
    assert result.status == 2
    expected = ("cannot be migrated", "run this again", *phrases)
    assert [phrase for phrase in expected if phrase not in result.err] == []
    assert execute(database, "SELECT version_num FROM alembic_version") == [("0001",)]


def test_views_and_views_on_them_survive_migrations(old_database, migrate_later):
    execute(
        old_database,
        """CREATE VIEW "Our: 100%" AS SELECT code, size, lead_mm FROM axes WHERE code LIKE '5E%' OR code = ':a'""",
        'CREATE VIEW leads AS SELECT code, lead_mm FROM "Our: 100%"',
        'CREATE VIEW joined AS SELECT code, size, leads.lead_mm FROM leads JOIN "Our: 100%" USING (code)',
        "CREATE VIEW leads2 AS SELECT * FROM axes",
    )
    query = "SELECT code, joined.size, joined.lead_mm FROM joined JOIN leads2 USING (code) ORDER BY code"
    before = execute(old_database, query)
    assert before
    assert migrate(old_database).status == 0
    assert execute(old_database, query) == before
    migrate_later(old_database)
    assert execute(old_database, query) == before


@pytest.mark.parametrize("column", ["sizes", '"sizes"'])
def test_a_view_of_a_dropped_column_is_named_and_the_remedy_works(old_database, column):
    execute(
        old_database, "CREATE VIEW leads AS SELECT lead_mm FROM axes", f"CREATE VIEW fits AS SELECT {column} FROM kits"
    )
    assert_refused(old_database, "view fits would not work", "sizes", "DROP VIEW")
    assert ("80 100",) in execute(old_database, "SELECT * FROM fits")
    execute(old_database, "DROP VIEW fits")
    assert migrate(old_database).status == 0
    assert execute(old_database, "SELECT * FROM leads")


def test_a_later_migration_names_the_view_that_it_would_break(old_database, migrate_later):
    execute(old_database, "CREATE VIEW braked AS SELECT code FROM motors WHERE brake")
    with pytest.raises(StoreError, match=r"view braked would not work.*brake"):
        migrate_later(old_database)


def test_alembic_refuses_in_the_same_words(old_database):
    execute(old_database, "CREATE VIEW fits AS SELECT sizes FROM kits")
    arguments = [sys.executable, "-m", "alembic", "upgrade", "head"]
    environment = os.environ | {"SELECTOR_DATABASE": old_database}
    result = subprocess.run(arguments, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert result.returncode != 0
    assert "view fits would not work" in result.stderr
    assert result.stderr.split() == migrate(old_database).err.split()


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_sqlite_keeps_triggers_on_views_and_passes_over_views_that_were_broken(old_database):
    execute(
        old_database,
        "CREATE VIEW broken AS SELECT * FROM gone",
        'CREATE VIEW leads AS SELECT lead_mm FROM axes WHERE origin = "bundled"',
        "CREATE TRIGGER ignored INSTEAD OF DELETE ON leads BEGIN SELECT 1; END",
    )
    query = "SELECT sql FROM sqlite_master WHERE type IN ('view', 'trigger') ORDER BY name"
    before = execute(old_database, query)
    assert migrate(old_database).status == 0
    assert execute(old_database, query) == before


@on_postgresql
def test_a_recreated_view_keeps_its_options_triggers_and_grants_and_gains_none(old_database, new_role):
    author = new_role()
    reader = new_role()
    stranger = new_role()
    execute(
        old_database,
        "CREATE SCHEMA ours",
        "CREATE VIEW ours.leads WITH (security_barrier) AS SELECT code, lead_mm FROM axes WITH LOCAL CHECK OPTION",
        f"ALTER VIEW ours.leads OWNER TO {author}",
        "COMMENT ON VIEW ours.leads IS 'Ana''s 100%'",
        "COMMENT ON COLUMN ours.leads.code IS 'The code'",
        "ALTER VIEW ours.leads ALTER code SET DEFAULT 'none'",
        "CREATE RULE ignored AS ON DELETE TO ours.leads DO INSTEAD NOTHING",
        "CREATE FUNCTION pass() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END'",
        "CREATE TRIGGER passed INSTEAD OF INSERT ON ours.leads FOR EACH ROW EXECUTE FUNCTION pass()",
        f"GRANT SELECT ON ours.leads TO {reader} WITH GRANT OPTION",
        "GRANT SELECT (code) ON ours.leads TO PUBLIC",
        f"ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO {stranger}",
    )
    query = """SELECT relowner, reloptions, relacl::text, obj_description(oid), relhastriggers, attacl::text, atthasdef,
        col_description(oid, 1), (SELECT count(*) FROM pg_rewrite WHERE ev_class = c.oid)
        FROM pg_class c JOIN pg_attribute ON (attrelid, attnum) = (oid, 1) WHERE relname = 'leads'"""
    before = execute(old_database, query)
    assert migrate(old_database).status == 0
    assert execute(old_database, query) == before


@on_postgresql
def test_views_that_are_not_in_the_way_are_not_touched(old_database, owner):
    execute(
        old_database,
        "CREATE VIEW leads2 AS SELECT code FROM axes",
        "CREATE MATERIALIZED VIEW m AS SELECT code FROM kits",
    )
    execute(url_for_role(old_database, owner), "CREATE VIEW leads AS SELECT lead_mm FROM axes")
    query = "SELECT 'leads2'::regclass::oid, 'm'::regclass::oid"
    before = execute(old_database, query)
    assert migrate(url_for_role(old_database, owner)).status == 0
    assert execute(old_database, query) == before


@on_postgresql
@pytest.mark.parametrize(
    ("statement", "phrases"),
    [
        ("CREATE MATERIALIZED VIEW kept AS SELECT * FROM leads", ["view kept", "DROP MATERIALIZED VIEW"]),
        ("CREATE FUNCTION listed() RETURNS SETOF leads LANGUAGE sql AS 'TABLE leads'", ["view leads", "listed()"]),
    ],
)
def test_a_dependent_object_that_cannot_be_recreated_is_named(old_database, statement, phrases):
    execute(old_database, "CREATE VIEW leads AS SELECT lead_mm FROM axes", statement)
    assert_refused(old_database, *phrases)


@on_postgresql
@pytest.mark.parametrize("schema", ["public", "theirs"])  # in its own schema, a role may drop it but not give it back
def test_a_view_of_another_role_needs_a_superuser(old_database, owner, schema):
    execute(old_database, "CREATE SCHEMA theirs", f"CREATE VIEW {schema}.leads AS SELECT lead_mm FROM axes")
    assert_refused(url_for_role(old_database, owner), "leads, which belongs to tester", "superuser")
    assert migrate(old_database).status == 0


@on_postgresql
def test_readers_writers_and_the_owner_keep_their_rights(old_database, owner, new_role, migrate_later):
    reader = new_role()
    writer = new_role()
    execute(
        old_database,
        f"GRANT SELECT ON ALL TABLES IN SCHEMA public TO {reader}",
        f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {writer}",
        "CREATE TABLE salaries (amount int)",
    )
    assert migrate(old_database).status == 0
    assert run("catalog", "list", "--database", url_for_role(old_database, reader)).status == 0
    assert (
        run("catalog", "import", EXAMPLES / "festo-elgd", "--database", url_for_role(old_database, writer)).status == 0
    )
    assert execute(old_database, "SELECT tableowner FROM pg_tables WHERE tablename = 'families'") == [(owner,)]
    migrate_later(url_for_role(old_database, owner))
    execute(url_for_role(old_database, writer), "INSERT INTO notes (note) VALUES ('new')")
    assert execute(url_for_role(old_database, reader), "SELECT note FROM notes") == [("new",)]
    for statement in ("DELETE FROM notes", "SELECT * FROM salaries"):
        with pytest.raises(StoreError, match="permission denied"):
            execute(url_for_role(old_database, reader), statement)


@on_postgresql
def test_only_those_who_could_read_everything_are_granted_the_new_tables(old_database, new_role, migrate_later):
    member = new_role()
    group = new_role()
    partial = new_role()
    combined = new_role()
    execute(
        old_database,
        f"GRANT SELECT ON ALL TABLES IN SCHEMA public TO {group}, {partial}",
        f"GRANT {group} TO {member}",
        f"REVOKE SELECT ON readings FROM {partial}",
        f"GRANT {partial} TO {combined}",
        f"GRANT SELECT ON readings TO {combined}",
        "GRANT INSERT ON ALL TABLES IN SCHEMA public TO PUBLIC",
    )
    migrate_later(old_database)
    query = """SELECT grantee, privilege_type FROM information_schema.table_privileges
        WHERE table_name = 'notes' AND grantee <> 'tester'"""
    assert set(execute(old_database, query)) == {(group, "SELECT"), (combined, "SELECT"), ("PUBLIC", "INSERT")}


@on_postgresql
def test_the_manuals_statement_repairs_a_reader(old_database, new_role):
    reader = new_role()
    execute(old_database, f"GRANT SELECT ON ALL TABLES IN SCHEMA public TO {reader}")
    migrate(old_database)
    with Database(database_url(old_database)).reading() as connection:
        added = [name for name in sa.inspect(connection).get_table_names() if name.endswith(("families", "_sizes"))]
    execute(old_database, f"REVOKE ALL ON {', '.join(added)} FROM {reader}")  # as release 1.1.0 leaves it
    assert "permission denied for table families" in migrate(url_for_role(old_database, reader)).err
    manual = (ROOT / "docs/catalogue.md").read_text(encoding="utf-8").splitlines()
    [repair] = [line for line in manual if line.startswith("GRANT SELECT ON families")]
    execute(old_database, repair.replace("reader", reader))
    assert migrate(url_for_role(old_database, reader)).status == 0
