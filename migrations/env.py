"""Runs migrations under the store's write lock, in one transaction: a killed one leaves nothing behind."""

from alembic import context
from sqlalchemy import Connection

from selector.catalog.store.database import Database, database_url
from selector.catalog.store.migration_grants import extend_grants_to_new_tables
from selector.catalog.store.migration_views import migrate_postgresql_keeping_views, migrate_sqlite_keeping_views
from selector.catalog.store.tables import metadata
from selector.errors import StoreError


def run_migrations(connection: Connection) -> None:
    """Run the migrations that Alembic was asked for on this connection, keeping users' views and grants."""
    database_name = connection.info["name"]
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True, transactional_ddl=True)
    if connection.dialect.name == "sqlite":
        migrate_sqlite_keeping_views(connection, context.run_migrations, database_name)
    else:
        with extend_grants_to_new_tables(connection):
            migrate_postgresql_keeping_views(connection, context.run_migrations, database_name)


def run_from_command_line() -> None:
    """Open the database for the `alembic` command and migrate it. Exit with a message if that fails."""
    try:
        database = Database(database_url(context.config.get_main_option("sqlalchemy.url")))
        with database.writing() as connection:
            run_migrations(connection)
    except StoreError as error:
        raise SystemExit(f"error: {error}") from None


if context.is_offline_mode():
    context.configure(url=database_url(), literal_binds=True)
    context.run_migrations()
elif (store_connection := context.config.attributes.get("connection")) is not None:
    run_migrations(store_connection)
else:
    run_from_command_line()
