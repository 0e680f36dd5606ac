"""What pydantic finds in a family or a row, in plain words that follow the name of the key or column."""

from typing import Any

from selector.i18n.messages import Message

_BY_BEGINNING = {
    "tuple": "not_a_list", "dict": "not_a_table", "dataclass": "not_a_table", "string": "not_text",
    "float": "not_a_number", "finite": "not_a_number", "int": "not_a_whole_number", "bool": "not_yes_or_no",
}  # fmt: skip


def validation_fault(fault: Any) -> str:
    kind, about = fault["type"], fault.get("ctx", {})
    if kind == "value_error":
        return str(about["error"])
    if kind == "missing":  # what is missed within a list is one of a point's numbers
        return Message("admin_value.too_few_numbers" if isinstance(fault["loc"][-1], int) else "admin_row.missing")
    if kind == "literal_error":
        return Message("admin_value.not_a_choice", choices=about["expected"])
    if kind in ("greater_than_equal", "less_than_equal"):
        said = "admin_value.too_small" if "ge" in about else "admin_value.too_large"
        limit = about.get("ge", about.get("le"))
        return Message("admin_value.not_positive" if 0 < limit < 1e-3 else said, limit=f"{limit:.12g}")
    if kind in ("too_short", "string_too_short"):
        least = about["min_length"]
        return Message("admin_value.empty" if least == 1 else "admin_value.too_few", least=least)
    if kind in ("too_long", "string_too_long"):
        said = "admin_value.too_long" if isinstance(fault["input"], str) else "admin_value.too_many"
        return Message(said, most=about["max_length"])
    return Message(f"admin_value.{_BY_BEGINNING.get(kind.partition('_')[0], 'unreadable')}")
