"""Reads rule files: ours, a family's and a company's alike."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from selector.application.keys import Application
from selector.application.model import normalise_keys
from selector.application.parsing.quantity_parser import QuantityParser
from selector.application.parsing.units import kind_with_unit
from selector.application.parsing.values import parse_code, parse_flange
from selector.catalog.model.families import Family
from selector.errors import InputError, Problem
from selector.files.booleans import yes_or_no
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.i18n.text import key_form, printable, quoted
from selector.rulebook.quantities import QUANTITIES
from selector.rulebook.quantities.quantity import Quantity, Value
from selector.rulebook.rules import COMPARISONS, KINDS, Conditions, Rule

MAX_RULES = 500
_BASES = ("datasheet", "estimate", "user", "company", "application")
_KEYS = (
    *("id", "sentence", "kind", "applies_to", "demand", "comparison"),
    *("capacity", "limit", "share", "basis", "source", "look_up", "replaces", "ranks_last", "when_stated"),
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
    """Read the rules of one TOML document, whose ids must differ from those `taken`. Raise InputError with every fault.

    With a `family`, they are its own rules, which cite its datasheet by default and may replace general ones.
    """
    rules: list[Rule] = []
    problems = []
    defaults = {"basis": "datasheet", "source": family.source} if family else {}
    for number, table in enumerate(_rule_tables(document, source), 1):
        try:
            rule = _read_rule(defaults | normalise_keys(table), source, first_position + len(rules))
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
    """Return the document's [[rule]] tables, and refuse a document that holds anything else."""
    for key in document:
        if key.lower() != "rule":
            raise InputError(Message("rule_file.not_a_rule", key=key), source=source)
    tables = next(iter(document.values()), None)
    if len(document) != 1 or not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError(Message("rule_file.no_rules"), source=source)
    if len(tables) > MAX_RULES:
        raise InputError(Message("rule_file.too_many", most=MAX_RULES), source=source)
    return tables


def _read_rule(table: dict[str, Any], source: str, position: int) -> Rule:
    """Make a rule from one table of a file. Raise ValueError with its first fault."""
    for key in table:
        if key not in _KEYS:
            raise ValueError(Message("rule_file.unknown_key", key=key, hint=suggestion(key, _KEYS)))
    identifier = _read_text(table, "id")
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", identifier):
        raise ValueError(Message("rule_file.bad_id"))
    comparison = _read_choice(table, "comparison", (*COMPARISONS, "at_least"), "at_most")
    demand, capacity = _read_operands(table, comparison)
    if comparison == "at_least":
        comparison, demand, capacity = "at_most", capacity, demand
    default_kind = "gate" if comparison != "at_most" else "life" if demand.unit == "km" else "load"
    kind = _read_choice(table, "kind", KINDS, default_kind)
    if comparison != "at_most" and (kind in ("load", "life") or "share" in table):
        raise ValueError(Message("rule_file.no_margin"))
    applies_to = table.get("applies_to", {})
    if not isinstance(applies_to, dict):
        raise ValueError(Message("rule_file.applies_to"))
    replaces = table.get("replaces", [])
    if not isinstance(replaces, list) or not all(isinstance(rule_id, str) for rule_id in replaces):
        raise ValueError(Message("rule_file.replaces"))
    return Rule(
        id=identifier,
        sentence=_read_text(table, "sentence"),
        kind=kind,
        applies_to=_read_conditions(applies_to, demand, capacity),
        demand=demand,
        comparison=comparison,
        capacity=capacity,
        share=_read_number("share", table.get("share", 1), "", least=0.001, most=100),
        basis=_read_choice(table, "basis", _BASES, "company"),
        source=_read_text(table, "source", Path(source).name),
        look_up=_read_text(table, "look_up", "the maker's documents"),
        position=position,
        origin=source,
        replaces=tuple(replaces),
        ranks_last=yes_or_no(table.get("ranks_last", False)),
        when_stated=_read_key_names(table.get("when_stated", [])),
    )


def _read_key_names(given: object) -> tuple[str, ...]:
    """Read the name of an application's key, or a list of them."""
    keys = Application.declared()
    names = [key_form(str(name)[:60]) for name in (given if isinstance(given, list) else [given])]
    for name in names:
        if name not in keys:
            raise ValueError(Message("rule_file.not_an_application_key", key=name, hint=suggestion(name, keys)))
    return tuple(dict.fromkeys(names))


def _read_conditions(applies_to: Mapping[str, Any], *compared: Quantity) -> Conditions:
    """Read a rule's `applies_to`, and add the conditions under which its quantities exist.

    Those come first, so that no quantity is asked of an axis that does not have it.
    """
    stated = []
    for name, values in _flatten_keys(applies_to).items():
        quantity = _find_quantity(name)
        stated.append((quantity, _read_constants(values, quantity)))
    named = (*compared, *(quantity for quantity, _ in stated))
    implied = [(QUANTITIES[name], values) for quantity in named for name, values in quantity.only_for.items()]
    conditions: dict[Quantity, tuple[Value, ...]] = {}
    for quantity, values in (*implied, *stated):
        conditions[quantity] = tuple(value for value in conditions.get(quantity, values) if value in values)
    return tuple(conditions.items())


def _flatten_keys(table: Mapping[str, Any]) -> dict[str, Any]:
    """Join nested keys with dots, since TOML reads an unquoted axis.series as a table within a table."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        flat |= {f"{name}.{key}": item for key, item in value.items()} if isinstance(value, dict) else {name: value}
    return flat


def _read_text(table: Mapping[str, Any], key: str, default: str | None = None) -> str:
    value = table.get(key, default)
    if not isinstance(value, str) or len(value) > 500:
        raise ValueError(Message("rule_file.missing" if value is None else "rule_file.not_text", key=key))
    return printable(value).strip()


def _read_choice(table: Mapping[str, Any], key: str, words: tuple[str, ...], default: str) -> str:
    word = key_form(_read_text(table, key, default))
    if word not in words:
        raise ValueError(Message("rule_file.not_a_choice", key=key, word=word, words=words))
    return word


def _find_quantity(name: str) -> Quantity:
    found = QUANTITIES.get(name.strip().lower())
    if found is None:
        hint = suggestion(name.lower(), QUANTITIES) or Message("rule_file.see_quantities")
        raise ValueError(Message("rule_file.unknown_quantity", name=name, hint=hint))
    return found


def _read_operands(table: Mapping[str, Any], comparison: str) -> tuple[Quantity, Quantity]:
    """Return a rule's demand and capacity, which must suit the comparison. A `limit` becomes a constant quantity."""
    demand = _find_quantity(_read_text(table, "demand"))
    if ("capacity" in table) == ("limit" in table):
        raise ValueError(Message("rule_file.capacity_or_limit"))
    if "limit" in table:
        values = _read_constants(table["limit"], demand)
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
        capacity = _find_quantity(_read_text(table, "capacity"))
    else:
        raise ValueError(Message("rule_file.value_as_capacity"))
    if comparison in _OPERANDS and (demand.name, capacity.name) != _OPERANDS[comparison]:
        raise ValueError(Message("rule_file.operands", comparison=comparison, names=_OPERANDS[comparison]))
    if comparison == "at_least" or COMPARISONS[comparison].is_numeric:
        if demand.unit is None or capacity.unit is None:
            raise ValueError(Message("rule_file.not_numbers", comparison=comparison))
        if demand.unit != capacity.unit:
            raise ValueError(Message("rule_file.units_differ", demand=demand.name, capacity=capacity.name))
    return demand, capacity


def _read_constants(given: Any, quantity: Quantity) -> tuple[Any, ...]:
    """Read one value or a list for comparing with this quantity. Refuse one that it can never have."""
    values = given if isinstance(given, list) else [given]
    if not 1 <= len(values) <= 100:
        raise ValueError(Message("rule_file.value_count", name=quantity.name))
    return tuple(_read_constant(value, quantity) for value in values)


def _read_constant(value: Any, quantity: Quantity) -> Any:
    if quantity.unit is not None:
        return _read_number(quantity.name, value, quantity.unit, least=-273, most=1e12)
    if quantity.choices:
        word = next((choice for choice in quantity.choices if key_form(choice) == key_form(str(value)[:60])), None)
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


def _read_number(name: str, value: Any, unit: str, *, least: float, most: float) -> float:
    try:
        return QuantityParser(kind_with_unit(unit), least, most)(value)
    except ValueError as error:
        raise ValueError(Message("rule_file.bad_number", name=name, fault=error.args[0])) from None
