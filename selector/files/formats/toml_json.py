"""Reads TOML and JSON documents, such as applications and rule files, and writes an application as TOML."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from selector.errors import InputError
from selector.files.text import MEGABYTE, decode, read_bytes
from selector.i18n.messages import Message
from selector.i18n.text import quoted

MAX_BYTES = MEGABYTE
MAX_NESTING = 20
_LONG_LINE_LENGTH = 2000
_MAX_INTEGER_LENGTH = 19
_MAX_DIAGNOSED_LENGTH = 200
_WRAP_WIDTH = 50
"""The length at which a written string is wrapped, so that its lines can be copied from a printed page."""

_TOML_ERROR_POSITION = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")
_CURLY_QUOTE = re.compile("[“”„‘’]")
_UNQUOTED_ASSIGNMENT = re.compile(r"\s*(?P<key>\w{1,40})\s*=\s*(?P<value>[\w.,+/²°% -]{1,40})")
_POSSIBLE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d\d0")
"""A pattern for numbers such as 1.500 or 10.000. No program writes them, and a person may mean thousands."""


def read_document(path: Path) -> dict[str, Any]:
    """Return the keys and values of a TOML or JSON file. Raises InputError if it cannot be read or parsed."""
    text = decode(read_bytes(path, MAX_BYTES), str(path))
    return parse_document(text, str(path), is_json=path.suffix.lower() == ".json")


def parse_document(text: str, source: str, *, is_json: bool = False) -> dict[str, Any]:
    """Parse text as JSON if `is_json` is set or it begins with a brace, and otherwise as TOML.

    Raises InputError, naming `source`, if the text is invalid or does not hold keys and values.
    """
    try:
        document = parse_json(text) if is_json or text.lstrip().startswith("{") else _parse_toml(text)
    except ValueError as error:
        raise InputError(str(error), source=source) from None
    if not isinstance(document, dict):
        raise InputError(Message("document.not_keys"), source=source)
    return document


def parse_json(text: str) -> Any:
    """Parse JSON. Raises ValueError for invalid syntax, naming the line, and for a repeated key or too deep nesting."""
    try:
        document = json.loads(
            text, parse_float=_parse_float, parse_int=_parse_integer, object_pairs_hook=_dict_with_unique_keys
        )
        _check_nesting(document)
    except json.JSONDecodeError as error:
        raise ValueError(Message("document.bad_json", lineno=error.lineno, msg=error.msg)) from None
    except RecursionError:
        raise _nesting_error() from None
    return document


def _parse_toml(text: str) -> dict[str, Any]:
    """Parse TOML. Raises ValueError for invalid syntax, naming the line, and for too deep nesting."""
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        # tomllib takes quadratic time and memory over a key with thousands of dots.
        if len(line) > _LONG_LINE_LENGTH and line.partition("=")[0].count(".") > MAX_NESTING:
            raise ValueError(Message("document.line_too_deep", number=number, too_deep=_nesting_error()))
    try:
        # Text pasted from an e-mail or a word processor is indented with no-break spaces.
        document = tomllib.loads(text.replace("\xa0", " "), parse_float=_parse_float)
        _check_nesting(document)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_explain_toml_error(str(error), lines)) from None
    except RecursionError:
        raise _nesting_error() from None
    return document


def _explain_toml_error(message: str, lines: list[str]) -> str:
    """Turn tomllib's error message into one that quotes the faulty line, with advice for the commonest mistakes."""
    position = _TOML_ERROR_POSITION.search(message)
    if not position:
        return Message("document.bad_toml", message=message)
    number = min(int(position[1] or len(lines)), len(lines))
    line = lines[number - 1]
    fault = Message("document.bad_toml_line", number=number, strip=quoted(line.strip()))
    if message.startswith("Cannot overwrite"):
        return Message("document.repeated_key_in_line", fault=fault)
    if _CURLY_QUOTE.search(line):
        return Message("document.curly_quotes", fault=fault)
    if assignment := _UNQUOTED_ASSIGNMENT.fullmatch(line[:_MAX_DIAGNOSED_LENGTH]):
        return Message("document.needs_quotes", fault=fault, bare=assignment["key"], strip=assignment["value"].strip())
    return f"{fault}: {message[: position.start()]}"


def _parse_float(text: str) -> float | str:
    """Convert a float literal, but leave one such as 1.500 as text, for its key to judge if thousands are meant."""
    return text if _POSSIBLE_THOUSANDS.fullmatch(text) else float(text)


def _parse_integer(text: str) -> int | float:
    """Convert an integer literal, but a very long one to a float, since Python limits the digits of an integer."""
    return int(text) if len(text) <= _MAX_INTEGER_LENGTH else float(text)


def _dict_with_unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Make a dictionary of a JSON object's members. Raises ValueError if a key is repeated."""
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise ValueError(Message("document.repeated_key", key=quoted(key)))
        members[key] = value
    return members


def _check_nesting(value: object, depth: int = 0) -> None:
    """Raise ValueError if lists and dictionaries are nested deeper than the limit."""
    if depth > MAX_NESTING:
        raise _nesting_error()
    if isinstance(value, dict | list):
        children = value.values() if isinstance(value, dict) else value
        for child in children:
            _check_nesting(child, depth + 1)


def _nesting_error() -> ValueError:
    """Return the error for a document that is nested too deeply."""
    return ValueError(Message("document.too_deep", max_nesting=MAX_NESTING))


def toml_text(document: Mapping[str, object], units: Mapping[str, str]) -> str:
    """Write an application as TOML, with a table for each axis. `units` has each key's unit, for a comment."""
    lines = []
    for key, value in document.items():
        if not isinstance(value, dict):
            comment = f"  # {units[key]}" if isinstance(value, float) and units.get(key) else ""
            lines.append(f"{key} = {_toml_literal(value)}{comment}")
    for key, table in document.items():
        if isinstance(table, dict):
            lines += ["", f"[{key}]", toml_text(table, units).rstrip("\n")]
    return "\n".join(lines) + "\n"


def _toml_literal(value: object) -> str:
    """Write one value in TOML. A dictionary becomes an inline table, and a list of them gets a line for each."""
    if isinstance(value, dict):
        members = ", ".join(f"{key} = {_toml_literal(member)}" for key, member in value.items())
        return "{ " + members + " }"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + "".join(f"  {_toml_literal(table)},\n" for table in value) + "]"
    if isinstance(value, str) and len(value) > _WRAP_WIDTH:
        return _wrapped_toml_string(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return json.dumps(value, ensure_ascii=False)


def _wrapped_toml_string(text: str) -> str:
    """Write a long text as a multi-line TOML string, whose lines are continued with backslashes."""
    # Each line takes the spaces that follow it, because TOML drops those that begin a continued line.
    lines = re.findall(rf".{{1,{_WRAP_WIDTH}}} *", text, re.DOTALL)
    escaped_lines = [json.dumps(line, ensure_ascii=False)[1:-1] for line in lines]
    return '"""' + "\\\n".join(escaped_lines) + '"""'
