"""Compares stored rows with imported ones, and describes the differences for the report of an import."""

from typing import NamedTuple

from selector.catalog.importing.export import to_cell_value
from selector.catalog.model.columns import values_of
from selector.catalog.model.records import CurvePoint, StockStrokes
from selector.catalog.model.rows import Record
from selector.files.writing import Value
from selector.i18n.messages import Message, join_texts


class Change(NamedTuple):
    """One line in the report of an import or a removal."""

    action: str
    """The word "add", "change" or "remove", or "restore" if the family's row applies again in place of the user's."""
    table: str
    key: str
    detail: str


def have_same_values(rows: list[Record], other_rows: list[Record] | None) -> bool:
    """Tell whether two lists hold rows with equal stored values, in the same order. None counts as an empty list."""
    return [values_of(row) for row in rows] == [values_of(row) for row in other_rows or ()]


def describe_difference(before: list[Record] | None, after: list[Record]) -> str:
    """Describe how the rows under one key have changed: a part's old and new values, or a curve's number of points.

    Return "" for stock strokes, and for any other row that is new.
    """
    if isinstance(after[0], CurvePoint):
        return Message("admin_import.points", points=len(after))
    if not before or isinstance(after[0], StockStrokes):
        return ""
    old = values_of(before[0])
    new = values_of(after[0])
    descriptions = [
        Message("admin_import.changed", column=name, old=_format_value(old[name]), new=_format_value(new[name]))
        for name in new
        if old[name] != new[name]
    ]
    return join_texts(descriptions, "; ")


def _format_value(value: Value | tuple[int, ...]) -> str:
    """Return a field's value as text for the report, with "empty" for None."""
    if value is None:
        return Message("admin_import.empty")
    return f"{value:.12g}" if isinstance(value, float) else str(to_cell_value(value))
