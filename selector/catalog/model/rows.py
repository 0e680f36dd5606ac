"""What all rows of the catalogue have in common."""

from dataclasses import dataclass, field

from selector.catalog.model.field_types import Code, Text

NOT_STORED = {"stored": False}
AFTER_SOURCE = {"after_source": True}
"""Marks a column that is newer than the released exports, whose columns keep their places."""


# Rows are compared and hashed by identity, which keeps them fast as keys of the engine's caches.
@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Record:
    edited: frozenset[str] = field(default=frozenset(), metadata=NOT_STORED)
    """The fields in which a user's row differs from the bundled one."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Part(Record):
    code: Code
    source: Text

    def __repr__(self) -> str:
        return self.code
