"""Runs migrations under the store's write lock, in one transaction: a killed one leaves nothing behind."""

from alembic import context
from sqlalchemy import Connection

from selector.catalog.store import kept_grants, kept_views
from selector.catalog.store.database import Database, database_url
from selector.catalog.store.tables import metadata
from selector.errors import StoreError


def run(connection: Connection) -> None:
    name = connection.info["name"]
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True, transactional_ddl=True)
    if connection.dialect.name == "sqlite":
        kept_views.run_on_sqlite(connection, context.run_migrations, name)
    else:
        with kept_grants.extended_to_new_tables(connection):
            kept_views.run_on_postgresql(connection, context.run_migrations, name)


if context.is_offline_mode():
    context.configure(url=database_url(), literal_binds=True)
    context.run_migrations()
elif (given := context.config.attributes.get("connection")) is not None:
    run(given)
else:
    try:
        with Database(database_url(context.config.get_main_option("sqlalchemy.url"))).writing() as own:
            run(own)
    except StoreError as error:
        raise SystemExit(f"error: {error}") from None
