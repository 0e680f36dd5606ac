"""Reads an application's keys, such as mass and stroke, from the columns of a quote or of a table of applications."""

from selector.application.keys import Application
from selector.application.parsing.quantity_text import normalise_quantity, strip_plus_minus
from selector.application.system import ROLES, SystemKeys, ZKeys, role_keys
from selector.files.numbers import format_unambiguously
from selector.files.tables import Row, Table
from selector.i18n.messages import Message

TEXT_KEYS = ("name", "customer", "reference")
"""The keys that only label an application, and have no effect on its result."""
_TOP_LEVEL_KEYS = (*Application.declared(), *SystemKeys.declared())
_PER_AXIS_KEYS = (*(f"{role}.{key}" for role in ROLES for key in Application.declared()), *role_keys())
KEY_COLUMNS = (*_TOP_LEVEL_KEYS, *_PER_AXIS_KEYS)
"""Every key that can head a column, including those for one axis of a system, such as `x.stroke`."""


def refuse_misspelt_keys(table: Table) -> None:
    """Raise InputError if an unknown heading resembles a key, since the column would otherwise be dropped silently."""
    keys = KEY_COLUMNS if "layout" in table.units else _TOP_LEVEL_KEYS
    table.refuse_misspelt_columns(key for key in keys if key not in TEXT_KEYS)


def read_row_keys(table: Table, row: Row) -> dict[str, str]:
    """Return the application keys in the row, each value as a user would type it alone: with its column's unit."""
    declared = Application.declared() | ZKeys.declared()
    values = {}
    for column, text in row.cells.items():
        key = declared.get(column.rpartition(".")[2])
        if key and key.unit == "%":
            values[column] = _format_percentage(table, column, text)
        elif key and (key.unit or key.measure) and not column.endswith(("lead", "temperature")):
            values[column] = _format_measurement(table, column, text)
        elif column.endswith("temperature") and not text[-1].isalpha():
            values[column] = f"{text} {table.units[column]}".strip()
        elif column in KEY_COLUMNS:
            values[column] = text
    return values


def _format_measurement(table: Table, column: str, text: str) -> str:
    """Return the cell with its column's unit added, even if "±" or a word such as "about" precedes the number."""
    if tolerance := strip_plus_minus(text):
        return f"±{table.text_with_unit(column, tolerance)}"
    return table.text_with_unit(column, normalise_quantity(text))


def _format_percentage(table: Table, column: str, text: str) -> str:
    """Return the cell in the form "10 %", or a message in its place if it is no clear percentage."""
    try:
        return f"{format_unambiguously(table.percentage(column, text).normalize())} %"
    except ValueError:
        # The key's reader refuses this text, and names the row as it does so.
        return Message("cell.percent_or_fraction", text=text)
