"""An application's keys in the columns of a table."""

from selector.application.keys import Application
from selector.application.parsing.quantity_text import normalise_quantity, strip_plus_minus
from selector.application.system import ROLES, SystemKeys, ZKeys, role_keys
from selector.files.numbers import format_unambiguously
from selector.files.tables import Row, Table
from selector.i18n.messages import Message

TEXT_KEYS = ("name", "customer", "reference")
_TOP_KEYS = (*Application.declared(), *SystemKeys.declared())
_AXIS_KEYS = (*(f"{role}.{key}" for role in ROLES for key in Application.declared()), *role_keys())
KEY_COLUMNS = (*_TOP_KEYS, *_AXIS_KEYS)


def refuse_misspelt_keys(table: Table) -> None:
    keys = KEY_COLUMNS if "layout" in table.units else _TOP_KEYS
    table.refuse_misspelt_columns(key for key in keys if key not in TEXT_KEYS)


def keys_in(table: Table, row: Row) -> dict[str, str]:
    declared, keys = Application.declared() | ZKeys.declared(), {}
    for column, text in row.cells.items():
        key = declared.get(column.rpartition(".")[2])
        if key and key.unit == "%":
            keys[column] = _percentage(table, column, text)
        elif key and (key.unit or key.measure) and not column.endswith(("lead", "temperature")):
            keys[column] = _measure(table, column, text)
        elif column.endswith("temperature") and not text[-1].isalpha():
            keys[column] = f"{text} {table.units[column]}".strip()
        elif column in KEY_COLUMNS:
            keys[column] = text
    return keys


def _measure(table: Table, column: str, text: str) -> str:
    """A word or a sign before the number must not part it from its column's unit."""
    if half := strip_plus_minus(text):
        return f"±{table.text_with_unit(column, half)}"
    return table.text_with_unit(column, normalise_quantity(text))


def _percentage(table: Table, column: str, text: str) -> str:
    try:
        return f"{format_unambiguously(table.percentage(column, text).normalize())} %"
    except ValueError:
        return Message("cell.percent_or_fraction", text=text)  # which the key's reader refuses, naming the row
