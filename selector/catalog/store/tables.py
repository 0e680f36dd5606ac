"""The SQLAlchemy tables. The catalogue's tables take their columns from the record classes."""

from typing import Any

import sqlalchemy as sa

from selector.catalog.model.columns import RECORDS, columns

REVISION = "0004"
"""The newest migration. It is named here because importing Alembic would double the time to start."""

metadata = sa.MetaData()
_SQL_TYPES: dict[type, Any] = {str: sa.Text, int: sa.Integer, float: sa.Double, bool: sa.Boolean}
# The columns that identify a row within one origin. Other tables go by `code`.
_KEY_COLUMNS = {
    "curves": ("part", "curve", "load_n", "x"),
    "readings": ("part", "field", "editions"),
    "strokes": ("part", "stroke_mm"),
}

families = sa.Table(
    "families",
    metadata,
    sa.Column("series", sa.Text, primary_key=True),
    sa.Column("maker", sa.Text, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("bundled", sa.Boolean, nullable=False),
    sa.Column("definition", sa.Text, nullable=False),
    sa.Column("rules", sa.Text, nullable=False),
)


def _catalogue_table(name: str) -> sa.Table:
    """Define the named table, with its record's columns except `sizes`, and a column for each row's origin."""
    stored = [column for column in columns(RECORDS[name]).values() if column.name != "sizes"]
    table = sa.Table(
        name,
        metadata,
        sa.Column("origin", sa.Text, nullable=False),
        *(sa.Column(column.name, _SQL_TYPES[column.type], nullable=column.nullable) for column in stored),
        sa.PrimaryKeyConstraint("origin", *_KEY_COLUMNS.get(name, ("code",))),
    )
    if "series" in table.c:
        table.append_constraint(sa.ForeignKeyConstraint(["series"], ["families.series"], name=f"{name}_family"))
    return table


def _sizes_table(name: str) -> sa.Table:
    """Define the table that has a row for each size of axis that a part of the named table fits."""
    return sa.Table(
        f"{name}_sizes",
        metadata,
        sa.Column("origin", sa.Text, primary_key=True),
        sa.Column("code", sa.Text, primary_key=True),
        sa.Column("size", sa.Integer, primary_key=True, autoincrement=False),
        sa.ForeignKeyConstraint(["origin", "code"], [f"{name}.origin", f"{name}.code"]),
    )


# A user's row stands beside the row that it replaces, so new bundled data never touches it.
CATALOGUE = {name: _catalogue_table(name) for name in RECORDS}
SIZES = {name: _sizes_table(name) for name, record in RECORDS.items() if "sizes" in columns(record)}
"""The tables that list the sizes of axis that each part fits, by the name of the parts' table."""

# One row: a hash of the bundled data, the release that wrote it, and a token that changes with every write.
state = sa.Table(
    "catalogue_state",
    metadata,
    sa.Column("bundled_digest", sa.Text, primary_key=True),
    sa.Column("bundled_by", sa.Text, nullable=False),
    sa.Column("generation", sa.Text, nullable=False),
)

price_lists = sa.Table(
    "price_lists",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("currency", sa.Text),
    sa.Column("made_up", sa.Boolean, nullable=False),
    sa.Column("imported_at", sa.DateTime, nullable=False),
)

# Money is kept as decimal text, since SQLite would round it to binary.
prices = sa.Table(
    "prices",
    metadata,
    sa.Column("list_name", sa.Text, sa.ForeignKey("price_lists.name"), primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("code", sa.Text, nullable=False),
    sa.Column("price", sa.Text, nullable=False),
    sa.Column("price_per_mm", sa.Text, nullable=False),
    sa.Column("min_quantity", sa.Integer, nullable=False),
    sa.Column("discount", sa.Text, nullable=False),
    sa.Column("valid_from", sa.Date),
    sa.Column("valid_to", sa.Date),
)
