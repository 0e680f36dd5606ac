"""The base classes of the catalogue's rows."""

from dataclasses import dataclass, field

from selector.catalog.model.field_types import Code, Text

NOT_STORED = {"stored": False}
"""The metadata of a field that is not a column of the files or the database."""
AFTER_SOURCE = {"after_source": True}
"""The metadata of a column that is newer than the released exports, whose columns keep their places."""


# Rows are compared and hashed by identity, which keeps them fast as keys of the engine's caches.
@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Record:
    """A row of any table of the catalogue."""

    edited: frozenset[str] = field(default=frozenset(), metadata=NOT_STORED)
    """The fields in which a user's row differs from the bundled one."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class PartRecord(Record):
    """A row for a part that has an order code."""

    code: Code
    source: Text
    """The document that the row's figures come from."""

    def __repr__(self) -> str:
        return self.code
