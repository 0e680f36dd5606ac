"""Families, the sizes that a part fits as rows, ratings that may be unknown, and more figures of motors"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

SIZED = ("kits", "mountings", "plates", "accessories")
NOW_OPTIONAL = {
    sa.Double: "fy_n fz_n mx_nm my_nm mz_nm iy_mm4 iz_mm4 height_mm "
    "min_temperature_c max_temperature_c repeatability_mm",
    sa.Integer: "slot_mm carriage_ring_mm",
    sa.Text: "version protection",
}


NEW_FIGURES = {
    "axes": ("no_load_torque_nm",),
    "motors": ("brake_torque_nm", "rated_speed_rpm", "inertia_ratio", "power_w"),
}


def _change_axes(batch, *, optional):
    for kind, names in NOW_OPTIONAL.items():
        for name in names.split():
            batch.alter_column(name, existing_type=kind(), nullable=optional)


def upgrade() -> None:
    connection = op.get_bind()
    families = op.create_table(
        "families",
        sa.Column("series", sa.Text(), primary_key=True),
        sa.Column("maker", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("bundled", sa.Boolean(), nullable=False),
        sa.Column("definition", sa.Text(), nullable=False),
        sa.Column("rules", sa.Text(), nullable=False),
    )
    # The rows of revision 0001 belong to these two. With its state gone, the store fills in their definitions.
    known = {"maker": "Camozzi", "bundled": True, "definition": "", "rules": ""}
    op.bulk_insert(families, [known | {"series": each, "name": f"Series {each}"} for each in ("5E", "5V")])
    op.execute("DELETE FROM catalogue_state")

    with op.batch_alter_table("axes") as batch:
        _change_axes(batch, optional=True)
        batch.alter_column("lead_mm", existing_type=sa.Integer(), type_=sa.Double())
        batch.create_foreign_key("axes_family", "families", ["series"], ["series"])

    for table, names in NEW_FIGURES.items():
        for name in names:
            op.add_column(table, sa.Column(name, sa.Double()))

    for name in SIZED:
        fits = [
            {"origin": origin, "code": code, "size": size}
            for origin, code, sizes in connection.exec_driver_sql(f"SELECT origin, code, sizes FROM {name}").all()
            for size in set(map(int, str(sizes).split()))
        ]
        with op.batch_alter_table(name) as batch:
            batch.drop_column("sizes")
            batch.create_foreign_key(f"{name}_family", "families", ["series"], ["series"])
        table = op.create_table(
            f"{name}_sizes",
            sa.Column("origin", sa.Text(), primary_key=True),
            sa.Column("code", sa.Text(), primary_key=True),
            sa.Column("size", sa.Integer(), primary_key=True, autoincrement=False),
            sa.ForeignKeyConstraint(["origin", "code"], [f"{name}.origin", f"{name}.code"]),
        )
        op.bulk_insert(table, fits)


def downgrade() -> None:
    connection = op.get_bind()
    if connection.exec_driver_sql("SELECT 1 FROM families WHERE NOT bundled").first():
        raise SystemExit("error: revision 0001 cannot hold an imported family; export and remove it first")
    if connection.exec_driver_sql("SELECT 1 FROM axes WHERE lead_mm <> ROUND(lead_mm)").first():
        raise SystemExit("error: revision 0001 cannot hold a fractional lead; export and remove that axis first")
    for name in SIZED:
        sizes = {}
        for origin, code, size in connection.exec_driver_sql(f"SELECT * FROM {name}_sizes ORDER BY size").all():
            sizes.setdefault((origin, code), []).append(str(size))
        op.drop_table(f"{name}_sizes")
        with op.batch_alter_table(name) as batch:
            batch.drop_constraint(f"{name}_family", type_="foreignkey")
            batch.add_column(sa.Column("sizes", sa.Text(), nullable=False, server_default=""))
        update = sa.text(f"UPDATE {name} SET sizes = :sizes WHERE origin = :origin AND code = :code")
        for (origin, code), each in sizes.items():
            connection.execute(update, {"sizes": " ".join(each), "origin": origin, "code": code})
    with op.batch_alter_table("axes") as batch:
        batch.drop_constraint("axes_family", type_="foreignkey")
        batch.alter_column("lead_mm", existing_type=sa.Double(), type_=sa.Integer())
        _change_axes(batch, optional=False)
    for table, names in NEW_FIGURES.items():
        with op.batch_alter_table(table) as batch:
            for name in names:
                batch.drop_column(name)
    op.drop_table("families")
    op.execute("DELETE FROM catalogue_state")
