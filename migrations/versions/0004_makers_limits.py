"""An axis's orientations and sag limit, a parallel kit's depth, and a gearbox's continuous speed"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

NEW_COLUMNS = (
    ("axes", "orientations", sa.Text),
    ("axes", "max_sag_mm", sa.Double),
    ("kits", "depth_mm", sa.Double),
    ("gearboxes", "rated_speed_rpm", sa.Double),
)


def upgrade() -> None:
    for table, name, column_type in NEW_COLUMNS:
        op.add_column(table, sa.Column(name, column_type()))
    op.execute("DELETE FROM catalogue_state")  # the store then loads the bundled data again


def downgrade() -> None:
    connection = op.get_bind()
    for table, name, _ in NEW_COLUMNS:
        query = f"SELECT 1 FROM {table} WHERE origin <> 'bundled' AND {name} IS NOT NULL"
        if connection.exec_driver_sql(query).first():
            raise SystemExit(f"error: revision 0003 cannot hold the {name} of your {table}; export and clear it first")
    for table, name, _ in NEW_COLUMNS:
        with op.batch_alter_table(table) as batch:
            batch.drop_column(name)
    op.execute("DELETE FROM catalogue_state")
