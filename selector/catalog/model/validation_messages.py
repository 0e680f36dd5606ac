"""Translates pydantic's validation errors into plain messages, which follow the name of the key or column."""

from typing import TYPE_CHECKING

from selector.i18n.messages import Message

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

# Pydantic names an error of type after the type that it expected, as in "float_parsing".
_MESSAGE_BY_EXPECTED_TYPE = {
    "tuple": "not_a_list",
    "dict": "not_a_table",
    "dataclass": "not_a_table",
    "string": "not_text",
    "float": "not_a_number",
    "finite": "not_a_number",
    "int": "not_a_whole_number",
    "bool": "not_yes_or_no",
}
# A positive limit below this only stands for "more than 0".
_NEGLIGIBLE_LIMIT = 1e-3


def describe_validation_error(error: "ErrorDetails") -> str:
    """Return the message for one of pydantic's errors, such as "must be at least 1"."""
    error_type = error["type"]
    context = error.get("ctx", {})
    if error_type == "value_error":
        return str(context["error"])
    if error_type == "missing":
        # The only thing that can be missing within a list is one of a point's numbers.
        is_in_list = isinstance(error["loc"][-1], int)
        return Message("admin_value.too_few_numbers" if is_in_list else "admin_row.missing")
    if error_type == "literal_error":
        return Message("admin_value.not_a_choice", choices=context["expected"])
    if error_type == "greater_than_equal":
        return _describe_limit("admin_value.too_small", context["ge"])
    if error_type == "less_than_equal":
        return _describe_limit("admin_value.too_large", context["le"])
    if error_type in ("too_short", "string_too_short"):
        min_length = context["min_length"]
        return Message("admin_value.empty" if min_length == 1 else "admin_value.too_few", least=min_length)
    if error_type in ("too_long", "string_too_long"):
        is_text = isinstance(error["input"], str)
        return Message("admin_value.too_long" if is_text else "admin_value.too_many", most=context["max_length"])
    expected_type = error_type.partition("_")[0]
    return Message(f"admin_value.{_MESSAGE_BY_EXPECTED_TYPE.get(expected_type, 'unreadable')}")


def _describe_limit(message_id: str, limit: float) -> Message:
    """Return the message for a number that is beyond a limit, or "must be more than 0" if the limit is nearly 0."""
    if 0 < limit < _NEGLIGIBLE_LIMIT:
        message_id = "admin_value.not_positive"
    return Message(message_id, limit=f"{limit:.12g}")
