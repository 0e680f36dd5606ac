"""Catalogue and price lists"""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "accessories",
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("series", sa.Text(), nullable=True),
        sa.Column("sizes", sa.Text(), nullable=False),
        sa.Column("mass_kg", sa.Double(), nullable=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("pack", sa.Integer(), nullable=False),
        sa.Column("diameter_mm", sa.Integer(), nullable=True),
        sa.Column("thread", sa.Text(), nullable=True),
        sa.Column("slot", sa.Text(), nullable=True),
        sa.Column("slot_mm", sa.Integer(), nullable=True),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("origin", "code"),
    )
    op.create_table(
        "axes",
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("series", sa.Text(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("carriage", sa.Text(), nullable=False),
        sa.Column("drive", sa.Text(), nullable=False),
        sa.Column("shock_option", sa.Text(), nullable=False),
        sa.Column("min_stroke_mm", sa.Integer(), nullable=False),
        sa.Column("max_stroke_mm", sa.Integer(), nullable=False),
        sa.Column("max_speed_m_s", sa.Double(), nullable=True),
        sa.Column("max_acceleration_m_s2", sa.Double(), nullable=True),
        sa.Column("fy_n", sa.Double(), nullable=False),
        sa.Column("fz_n", sa.Double(), nullable=False),
        sa.Column("mx_nm", sa.Double(), nullable=False),
        sa.Column("my_nm", sa.Double(), nullable=False),
        sa.Column("mz_nm", sa.Double(), nullable=False),
        sa.Column("guide_offset_mm", sa.Double(), nullable=False),
        sa.Column("iy_mm4", sa.Double(), nullable=False),
        sa.Column("iz_mm4", sa.Double(), nullable=False),
        sa.Column("lead_mm", sa.Integer(), nullable=True),
        sa.Column("dynamic_load_n", sa.Double(), nullable=True),
        sa.Column("fx_n", sa.Double(), nullable=True),
        sa.Column("static_load_n", sa.Double(), nullable=True),
        sa.Column("shaft_torque_nm", sa.Double(), nullable=True),
        sa.Column("max_speed_rpm", sa.Double(), nullable=True),
        sa.Column("root_diameter_mm", sa.Double(), nullable=True),
        sa.Column("belt", sa.Text(), nullable=True),
        sa.Column("belt_width_mm", sa.Double(), nullable=True),
        sa.Column("pulley_diameter_mm", sa.Double(), nullable=True),
        sa.Column("inertia_kgmm2", sa.Double(), nullable=True),
        sa.Column("inertia_per_stroke_kgmm2_mm", sa.Double(), nullable=True),
        sa.Column("moving_mass_kg", sa.Double(), nullable=False),
        sa.Column("mass_kg", sa.Double(), nullable=False),
        sa.Column("mass_per_stroke_kg_m", sa.Double(), nullable=False),
        sa.Column("length_mm", sa.Double(), nullable=False),
        sa.Column("carriage_length_mm", sa.Double(), nullable=False),
        sa.Column("carriage_width_mm", sa.Double(), nullable=True),
        sa.Column("height_mm", sa.Double(), nullable=False),
        sa.Column("slot_mm", sa.Integer(), nullable=False),
        sa.Column("carriage_ring_mm", sa.Integer(), nullable=False),
        sa.Column("end_ring_mm", sa.Integer(), nullable=True),
        sa.Column("min_temperature_c", sa.Double(), nullable=False),
        sa.Column("max_temperature_c", sa.Double(), nullable=False),
        sa.Column("protection", sa.Text(), nullable=False),
        sa.Column("repeatability_mm", sa.Double(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("origin", "code"),
    )
    op.create_table(
        "catalogue_state",
        sa.Column("bundled_digest", sa.Text(), nullable=False),
        sa.Column("bundled_by", sa.Text(), nullable=False),
        sa.Column("generation", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("bundled_digest"),
    )
    op.create_table(
        "curves",
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("part", sa.Text(), nullable=False),
        sa.Column("curve", sa.Text(), nullable=False),
        sa.Column("load_n", sa.Double(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("origin", "part", "curve", "load_n", "x"),
    )
    op.create_table(
        "gearboxes",
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("flange", sa.Text(), nullable=False),
        sa.Column("pilot_mm", sa.Double(), nullable=False),
        sa.Column("shaft_mm", sa.Double(), nullable=False),
        sa.Column("bolt_circle_mm", sa.Double(), nullable=True),
        sa.Column("hole_spacing_mm", sa.Double(), nullable=True),
        sa.Column("ratio", sa.Double(), nullable=False),
        sa.Column("efficiency", sa.Double(), nullable=False),
        sa.Column("rated_torque_nm", sa.Double(), nullable=False),
        sa.Column("peak_torque_nm", sa.Double(), nullable=False),
        sa.Column("max_speed_rpm", sa.Double(), nullable=False),
        sa.Column("inertia_kgmm2", sa.Double(), nullable=False),
        sa.Column("mass_kg", sa.Double(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("origin", "code"),
    )
    op.create_table(
        "kits",
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("series", sa.Text(), nullable=True),
        sa.Column("sizes", sa.Text(), nullable=False),
        sa.Column("mass_kg", sa.Double(), nullable=True),
        sa.Column("mount", sa.Text(), nullable=False),
        sa.Column("flange", sa.Text(), nullable=False),
        sa.Column("pilot_mm", sa.Double(), nullable=False),
        sa.Column("shaft_mm", sa.Double(), nullable=False),
        sa.Column("bolt_circle_mm", sa.Double(), nullable=True),
        sa.Column("hole_spacing_mm", sa.Double(), nullable=True),
        sa.Column("rated_torque_nm", sa.Double(), nullable=True),
        sa.Column("peak_torque_nm", sa.Double(), nullable=True),
        sa.Column("inertia_kgmm2", sa.Double(), nullable=False),
        sa.Column("efficiency", sa.Double(), nullable=False),
        sa.Column("screws", sa.Text(), nullable=True),
        sa.Column("length_mm", sa.Double(), nullable=True),
        sa.Column("width_mm", sa.Double(), nullable=True),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("origin", "code"),
    )
    op.create_table(
        "motors",
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("pilot_mm", sa.Double(), nullable=False),
        sa.Column("shaft_mm", sa.Double(), nullable=False),
        sa.Column("bolt_circle_mm", sa.Double(), nullable=True),
        sa.Column("hole_spacing_mm", sa.Double(), nullable=True),
        sa.Column("rated_torque_nm", sa.Double(), nullable=False),
        sa.Column("peak_torque_nm", sa.Double(), nullable=False),
        sa.Column("max_speed_rpm", sa.Double(), nullable=True),
        sa.Column("inertia_kgmm2", sa.Double(), nullable=False),
        sa.Column("mass_kg", sa.Double(), nullable=False),
        sa.Column("brake", sa.Boolean(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("origin", "code"),
    )
    op.create_table(
        "mountings",
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("series", sa.Text(), nullable=True),
        sa.Column("sizes", sa.Text(), nullable=False),
        sa.Column("mass_kg", sa.Double(), nullable=True),
        sa.Column("family", sa.Text(), nullable=False),
        sa.Column("thread", sa.Text(), nullable=True),
        sa.Column("lifts_profile", sa.Boolean(), nullable=False),
        sa.Column("length_mm", sa.Double(), nullable=True),
        sa.Column("width_mm", sa.Double(), nullable=True),
        sa.Column("thickness_mm", sa.Double(), nullable=True),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("origin", "code"),
    )
    op.create_table(
        "plates",
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("series", sa.Text(), nullable=True),
        sa.Column("sizes", sa.Text(), nullable=False),
        sa.Column("mass_kg", sa.Double(), nullable=True),
        sa.Column("style", sa.Text(), nullable=False),
        sa.Column("carried_series", sa.Text(), nullable=False),
        sa.Column("carried_size", sa.Integer(), nullable=False),
        sa.Column("thickness_mm", sa.Double(), nullable=False),
        sa.Column("length_mm", sa.Double(), nullable=True),
        sa.Column("width_mm", sa.Double(), nullable=True),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("origin", "code"),
    )
    op.create_table(
        "price_lists",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=True),
        sa.Column("made_up", sa.Boolean(), nullable=False),
        sa.Column("imported_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "readings",
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("part", sa.Text(), nullable=False),
        sa.Column("field", sa.Text(), nullable=False),
        sa.Column("editions", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.Column("misprint", sa.Boolean(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("origin", "part", "field", "editions"),
    )
    op.create_table(
        "prices",
        sa.Column("list_name", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("price", sa.Text(), nullable=False),
        sa.Column("price_per_mm", sa.Text(), nullable=False),
        sa.Column("min_quantity", sa.Integer(), nullable=False),
        sa.Column("discount", sa.Text(), nullable=False),
        sa.Column("valid_from", sa.Date(), nullable=True),
        sa.Column("valid_to", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(
            ["list_name"],
            ["price_lists.name"],
        ),
        sa.PrimaryKeyConstraint("list_name", "position"),
    )


def downgrade() -> None:
    op.drop_table("prices")
    op.drop_table("readings")
    op.drop_table("price_lists")
    op.drop_table("plates")
    op.drop_table("mountings")
    op.drop_table("motors")
    op.drop_table("kits")
    op.drop_table("gearboxes")
    op.drop_table("curves")
    op.drop_table("catalogue_state")
    op.drop_table("axes")
    op.drop_table("accessories")
