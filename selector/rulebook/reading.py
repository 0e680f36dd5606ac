"""Reads rule files: ours, a family's and a company's alike."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from selector.application.model import tidy_keys
from selector.application.parsing.quantity_parser import QuantityParser
from selector.application.parsing.units import kind_with_unit
from selector.application.parsing.values import parse_code, parse_flange
from selector.catalog.model.families import Family
from selector.errors import InputError, Problem
from selector.files.booleans import yes_or_no
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.i18n.text import key_form, printable, quoted
from selector.rulebook.quantities import QUANTITIES, Quantity
from selector.rulebook.rules import COMPARISONS, KINDS, Rule

MAX_RULES = 500
_BASES = ("datasheet", "estimate", "user", "company", "application")
_KEYS = (
    *("id", "sentence", "kind", "applies_to", "demand", "comparison"),
    *("capacity", "limit", "share", "basis", "source", "look_up", "replaces", "ranks_last"),
)
# These two take a pair of temperatures and two protection classes, and nothing else.
_OPERANDS = {
    "between": ("application.temperature", "operating_temperature"),
    "digit_by_digit": ("application.protection", "axis.protection"),
}


def read_rules(
    document: Mapping[str, Any],
    source: str,
    taken: Sequence[str] = (),
    *,
    first_position: int = 0,
    family: Family | None = None,
) -> list[Rule]:
    """Raises InputError with every bad rule."""
    rules: list[Rule] = []
    problems, defaults = [], {"basis": "datasheet", "source": family.source} if family else {}
    for number, table in enumerate(_rule_tables(document, source), 1):
        try:
            rule = _rule(defaults | tidy_keys(table), source, first_position + len(rules))
            if rule.id in taken or any(rule.id == other.id for other in rules):
                raise ValueError(Message("rule_file.id_taken"))
            if rule.replaces and not family:
                raise ValueError(Message("rule_file.only_in_family"))
            rules.append(rule)
        except (ValueError, InputError) as error:
            name = quoted(table["id"]) if "id" in table else number
            problems.append(Problem(Message("rule_file.rule", name=name), error.args[0]))
    if problems:
        raise InputError(problems, source=source)
    return rules


def _rule_tables(document: Mapping[str, Any], source: str) -> list[dict[str, Any]]:
    for key in document:
        if key.lower() != "rule":
            raise InputError(Message("rule_file.not_a_rule", key=key), source=source)
    tables = next(iter(document.values()), None)
    if len(document) != 1 or not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError(Message("rule_file.no_rules"), source=source)
    if len(tables) > MAX_RULES:
        raise InputError(Message("rule_file.too_many", most=MAX_RULES), source=source)
    return tables


def _rule(table: dict[str, Any], source: str, position: int) -> Rule:
    for key in table:
        if key not in _KEYS:
            raise ValueError(Message("rule_file.unknown_key", key=key, hint=suggestion(key, _KEYS)))
    identifier = _text(table, "id")
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", identifier):
        raise ValueError(Message("rule_file.bad_id"))
    comparison = _word(table, "comparison", (*COMPARISONS, "at_least"), "at_most")
    demand, capacity = _operands(table, comparison)
    if comparison == "at_least":
        comparison, demand, capacity = "at_most", capacity, demand
    default_kind = "gate" if comparison != "at_most" else "life" if demand.unit == "km" else "load"
    kind = _word(table, "kind", KINDS, default_kind)
    if comparison != "at_most" and (kind in ("load", "life") or "share" in table):
        raise ValueError(Message("rule_file.no_margin"))
    applies_to = table.get("applies_to", {})
    if not isinstance(applies_to, dict):
        raise ValueError(Message("rule_file.applies_to"))
    replaces = table.get("replaces", [])
    if not isinstance(replaces, list) or not all(isinstance(each, str) for each in replaces):
        raise ValueError(Message("rule_file.replaces"))
    return Rule(
        id=identifier,
        sentence=_text(table, "sentence"),
        kind=kind,
        applies_to=_conditions(applies_to, demand, capacity),
        demand=demand,
        comparison=comparison,
        capacity=capacity,
        share=_number("share", table.get("share", 1), "", least=0.001, most=100),
        basis=_word(table, "basis", _BASES, "company"),
        source=_text(table, "source", Path(source).name),
        look_up=_text(table, "look_up", "the maker's documents"),
        position=position,
        origin=source,
        replaces=tuple(replaces),
        ranks_last=yes_or_no(table.get("ranks_last", False)),
    )


def _conditions(applies_to: Mapping[str, Any], *compared: Quantity) -> tuple[tuple[Quantity, tuple[Any, ...]], ...]:
    """What the quantities imply comes first, so that none is asked of an axis that does not have it."""
    stated = [
        (quantity := _quantity(name), _constants(values, quantity)) for name, values in _dotted(applies_to).items()
    ]
    named = (*compared, *(quantity for quantity, _ in stated))
    implied = [(QUANTITIES[name], values) for quantity in named for name, values in quantity.only_with.items()]
    conditions: dict[Quantity, tuple[Any, ...]] = {}
    for quantity, values in (*implied, *stated):
        conditions[quantity] = tuple(each for each in conditions.get(quantity, values) if each in values)
    return tuple(conditions.items())


def _dotted(table: Mapping[str, Any]) -> dict[str, Any]:
    """TOML reads an unquoted axis.series as a table within a table."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        flat |= {f"{name}.{key}": each for key, each in value.items()} if isinstance(value, dict) else {name: value}
    return flat


def _text(table: Mapping[str, Any], key: str, default: str | None = None) -> str:
    value = table.get(key, default)
    if not isinstance(value, str) or len(value) > 500:
        raise ValueError(Message("rule_file.missing" if value is None else "rule_file.not_text", key=key))
    return printable(value).strip()


def _word(table: Mapping[str, Any], key: str, words: tuple[str, ...], default: str) -> str:
    word = key_form(_text(table, key, default))
    if word not in words:
        raise ValueError(Message("rule_file.not_a_choice", key=key, word=word, words=words))
    return word


def _quantity(name: str) -> Quantity:
    found = QUANTITIES.get(name.strip().lower())
    if found is None:
        hint = suggestion(name.lower(), QUANTITIES) or Message("rule_file.see_quantities")
        raise ValueError(Message("rule_file.unknown_quantity", name=name, hint=hint))
    return found


def _operands(table: Mapping[str, Any], comparison: str) -> tuple[Quantity, Quantity]:
    demand = _quantity(_text(table, "demand"))
    if ("capacity" in table) == ("limit" in table):
        raise ValueError(Message("rule_file.capacity_or_limit"))
    if "limit" in table:
        values = _constants(table["limit"], demand)
        if len(values) > 1 and comparison not in ("one_of", "is_not"):
            raise ValueError(Message("rule_file.list_as_limit"))
        limit = values if len(values) > 1 else values[0]
        name = ", ".join(f"{value:g}" if isinstance(value, float) else str(value).lower() for value in values)
        capacity = Quantity(
            name,
            demand.unit,
            lambda _: limit,
            (),
            needs_duty=False,
            default_label=Message("quantity.limit"),
            constants=values,
        )
    elif isinstance(table["capacity"], str):
        capacity = _quantity(_text(table, "capacity"))
    else:
        raise ValueError(Message("rule_file.value_as_capacity"))
    if comparison in _OPERANDS and (demand.name, capacity.name) != _OPERANDS[comparison]:
        raise ValueError(Message("rule_file.operands", comparison=comparison, names=_OPERANDS[comparison]))
    if comparison == "at_least" or COMPARISONS[comparison].numeric:
        if demand.unit is None or capacity.unit is None:
            raise ValueError(Message("rule_file.not_numbers", comparison=comparison))
        if demand.unit != capacity.unit:
            raise ValueError(Message("rule_file.units_differ", demand=demand.name, capacity=capacity.name))
    return demand, capacity


def _constants(given: Any, quantity: Quantity) -> tuple[Any, ...]:
    """Values checked against what the quantity can be, since a misspelt one would never match."""
    values = given if isinstance(given, list) else [given]
    if not 1 <= len(values) <= 100:
        raise ValueError(Message("rule_file.value_count", name=quantity.name))
    return tuple(_constant(value, quantity) for value in values)


def _constant(value: Any, quantity: Quantity) -> Any:
    if quantity.unit is not None:
        return _number(quantity.name, value, quantity.unit, least=-273, most=1e12)
    if quantity.choices:
        word = next((each for each in quantity.choices if key_form(each) == key_form(str(value)[:60])), None)
        if word is None:
            raise ValueError(Message("rule_file.never", name=quantity.name, choices=quantity.choices, value=value))
        return word == "true" if word in ("true", "false") else word
    if not isinstance(value, str | int | float) or (isinstance(value, float) and not math.isfinite(value)):
        raise ValueError(Message("rule_file.bad_value", name=quantity.name, value=value))
    # The catalogue keeps its names in capitals, and a flange's number with four digits.
    if quantity.name.endswith("flange"):
        return parse_flange(value)
    if isinstance(value, str):
        return parse_code(value) if quantity.fields or quantity.name.endswith("series") else printable(value)
    return value


def _number(name: str, value: Any, unit: str, *, least: float, most: float) -> float:
    try:
        return QuantityParser(kind_with_unit(unit), least, most)(value)
    except ValueError as error:
        raise ValueError(Message("rule_file.bad_number", name=name, fault=error.args[0])) from None
