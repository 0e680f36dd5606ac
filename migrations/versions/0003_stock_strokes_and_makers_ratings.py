"""Stock strokes, ratings as makers print them, and more figures that may be unknown"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

NEW_COLUMNS = {
    "axes": "size_letters guide_c_n guide_c0_n kx_per_mm ky_per_mm kz_per_mm static_mx_nm static_my_nm static_mz_nm "
    "bearing_dynamic_load_n bearing_static_load_n screw_diameter_mm",
    "motors": "overload_time_s regen_w",
    "gearboxes": "",
}
NOW_OPTIONAL = {
    "axes": "min_stroke_mm max_stroke_mm guide_offset_mm mass_kg mass_per_stroke_kg_m length_mm",
    "motors": "pilot_mm shaft_mm",
    "gearboxes": "flange pilot_mm shaft_mm",
}
NOW_FRACTIONAL = ("min_stroke_mm", "max_stroke_mm")


def _type(column):
    return sa.Text() if column in ("size_letters", "flange") else sa.Double()


def upgrade() -> None:
    for table, added in NEW_COLUMNS.items():
        with op.batch_alter_table(table) as batch:
            for name in NOW_FRACTIONAL if table == "axes" else ():
                batch.alter_column(name, existing_type=sa.Integer(), type_=sa.Double())
            for name in NOW_OPTIONAL[table].split():
                batch.alter_column(name, nullable=True)
            for name in added.split():
                batch.add_column(sa.Column(name, _type(name)))
    op.create_table(
        "strokes",
        sa.Column("origin", sa.Text(), primary_key=True),
        sa.Column("part", sa.Text(), primary_key=True),
        sa.Column("stroke_mm", sa.Double(), primary_key=True),
        sa.Column("step_mm", sa.Double()),
        sa.Column("up_to_mm", sa.Double()),
        sa.Column("in_code", sa.Text()),
        sa.Column("length_mm", sa.Double()),
        sa.Column("mass_kg", sa.Double()),
        sa.Column("max_speed_m_s", sa.Double()),
        sa.Column("source", sa.Text(), nullable=False),
    )
    op.execute("DELETE FROM catalogue_state")  # the store then brings in the bundled data anew


def downgrade() -> None:
    connection = op.get_bind()
    too_new = {
        table: [f"{name} IS NOT NULL" for name in added.split()]
        + [f"{name} IS NULL" for name in NOW_OPTIONAL[table].split()]
        for table, added in NEW_COLUMNS.items()
    }
    too_new["axes"] += [f"{name} <> ROUND({name})" for name in NOW_FRACTIONAL]
    for table, conditions in (*too_new.items(), ("strokes", ["1 = 1"])):
        query = f"SELECT 1 FROM {table} WHERE origin <> 'bundled' AND ({' OR '.join(conditions)})"
        if connection.exec_driver_sql(query).first():
            raise SystemExit(f"error: revision 0002 cannot hold some of your {table}; export and remove them first")
    op.drop_table("strokes")
    for table, added in NEW_COLUMNS.items():
        if table != "axes":
            op.execute(f"DELETE FROM {table} WHERE origin = 'bundled'")
        with op.batch_alter_table(table) as batch:
            for name in added.split():
                batch.drop_column(name)
            for name in NOW_OPTIONAL[table].split():
                batch.alter_column(name, nullable=False)
            for name in NOW_FRACTIONAL if table == "axes" else ():
                batch.alter_column(name, existing_type=sa.Double(), type_=sa.Integer())
    op.execute("DELETE FROM catalogue_state")
