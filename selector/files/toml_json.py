"""TOML and JSON documents: applications and rule files."""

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
_PRINTED_LINE = 50
_MAX_LINE = 2000


def read_document(path: Path) -> dict[str, Any]:
    text = decode(read_bytes(path, MAX_BYTES), str(path))
    return parse_document(text, str(path), is_json=path.suffix.lower() == ".json")


def parse_document(text: str, source: str, *, is_json: bool = False) -> dict[str, Any]:
    try:
        document = parse_json(text) if is_json or text.lstrip().startswith("{") else _parse_toml(text)
    except ValueError as error:
        raise InputError(str(error), source=source) from None
    if not isinstance(document, dict):
        raise InputError(Message("document.not_keys"), source=source)
    return document


def parse_json(text: str) -> Any:
    """Raises ValueError, with the line."""
    try:
        return _shallow(json.loads(text, parse_float=_float, parse_int=_integer, object_pairs_hook=_no_repeats))
    except json.JSONDecodeError as error:
        raise ValueError(Message("document.bad_json", lineno=error.lineno, msg=error.msg)) from None
    except RecursionError:
        raise _too_deep() from None


def _parse_toml(text: str) -> Any:
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        # tomllib takes quadratic time and memory over a key with thousands of dots.
        if len(line) > _MAX_LINE and line.partition("=")[0].count(".") > MAX_NESTING:
            raise ValueError(Message("document.line_too_deep", number=number, too_deep=_too_deep()))
    try:
        # Text pasted from mail or a word processor is indented with hard spaces.
        return _shallow(tomllib.loads(text.replace("\xa0", " "), parse_float=_float))
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_toml_fault(str(error), lines)) from None
    except RecursionError:
        raise _too_deep() from None


def _toml_fault(message: str, lines: list[str]) -> str:
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", message)
    if not place:
        return Message("document.bad_toml", message=message)
    number = min(int(place[1] or len(lines)), len(lines))
    fault = Message("document.bad_toml_line", number=number, strip=quoted(lines[number - 1].strip()))
    if message.startswith("Cannot overwrite"):
        return Message("document.repeated_key_in_line", fault=fault)
    if re.search("[“”„‘’]", lines[number - 1]):
        return Message("document.curly_quotes", fault=fault)
    if bare := re.fullmatch(r"\s*(\w{1,40})\s*=\s*([\w.,+/²°% -]{1,40})", lines[number - 1][:200]):
        return Message("document.needs_quotes", fault=fault, bare=bare[1], strip=bare[2].strip())
    return f"{fault}: {message[: place.start()]}"


def _float(text: str) -> float | str:
    """No program writes 1.500 or 10.000, and a person may mean thousands: the key's reader judges these."""
    return text if re.fullmatch(r"-?[1-9]\d{0,2}\.\d\d0", text) else float(text)


def _integer(text: str) -> int | float:
    return int(text) if len(text) < 20 else float(text)


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(Message("document.repeated_key", key=quoted(key)))
        found[key] = value
    return found


def _shallow(value: Any, depth: int = 0) -> Any:
    if depth > MAX_NESTING:
        raise _too_deep()
    if isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            _shallow(child, depth + 1)
    return value


def _too_deep() -> ValueError:
    return ValueError(Message("document.too_deep", max_nesting=MAX_NESTING))


def toml_text(document: Mapping[str, Any], units: Mapping[str, str]) -> str:
    """An application as TOML: plain values, lists of inline tables, and a table for each axis."""
    lines = []
    for key, value in document.items():
        if not isinstance(value, dict):
            comment = f"  # {units[key]}" if isinstance(value, float) and units.get(key) else ""
            lines.append(f"{key} = {_toml_value(value)}{comment}")
    for key, table in document.items():
        if isinstance(table, dict):
            lines += ["", f"[{key}]", toml_text(table, units).rstrip("\n")]
    return "\n".join(lines) + "\n"


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml_value(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + "".join(f"  {_toml_value(each)},\n" for each in value) + "]"
    if isinstance(value, str) and len(value) > _PRINTED_LINE:
        # In lines short enough to be copied from a page. TOML drops the spaces that begin one.
        lines = re.findall(rf".{{1,{_PRINTED_LINE}}} *", value)
        return '"""' + "\\\n".join(json.dumps(line, ensure_ascii=False)[1:-1] for line in lines) + '"""'
    return json.dumps(int(value) if isinstance(value, float) and value.is_integer() else value, ensure_ascii=False)
