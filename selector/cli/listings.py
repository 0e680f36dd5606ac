"""The commands that show the catalogue, the rules and the stored price lists."""

import sys
from collections.abc import Callable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from selector.catalog.store.store import StoredList, open_store
from selector.cli import terminal
from selector.cli.options import OutputFormat
from selector.files.writing import write_csv
from selector.i18n.messages import Message
from selector.i18n.text import join_words
from selector.rendering import catalogue as catalogue_views
from selector.rulebook.book import bundled_rules
from selector.rulebook.quantities import QUANTITIES
from selector.rulebook.rules import Rule


def _print_in_format(rows: Sequence[dict[str, Any]], format: OutputFormat, print_table: Callable[[], None]) -> None:
    """Print the rows as JSON or CSV or, for the table format, call `print_table` instead."""
    if format is OutputFormat.json:
        terminal.print_json(rows)
    elif format is OutputFormat.csv:
        _print_csv(rows)
    else:
        print_table()


def _print_csv(rows: Sequence[dict[str, Any]]) -> None:
    """Print rows as CSV, with a column for every key that any row has. A nested list or dict is written as text."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    table: list[list[Any]] = [names]
    for row in rows:
        cells = map(row.get, names)
        table.append([str(cell) if isinstance(cell, list | dict) else cell for cell in cells])
    write_csv(sys.stdout, table)


def print_parts(database: str | None, table: str | None, format: OutputFormat) -> None:
    """Print the parts in one of the catalogue's tables, such as "kits", or in all of them if `table` is None."""
    rows = catalogue_views.part_rows(open_store(database).catalogue(), table)

    def print_table() -> None:
        """Print a line for each part, under a heading for each kind of part."""
        for index, (name, group) in enumerate(groupby(rows, lambda row: row["table"])):
            terminal.print_heading(name.capitalize(), first=not index)
            terminal.print_pairs([(row["code"], catalogue_views.part_line(row)) for row in group])
        if not rows:
            print(Message("admin_listing.no_parts", table=table))

    _print_in_format(rows, format, print_table)


def print_families(database: str | None, format: OutputFormat) -> None:
    """Print the catalogue's families of axes, with their makers."""
    rows = catalogue_views.family_rows(open_store(database).catalogue())

    def print_table() -> None:
        """Print a line for each family."""
        terminal.print_pairs([(row["series"], catalogue_views.family_line(row)) for row in rows], indent=0)

    _print_in_format(rows, format, print_table)


def print_part(database: str | None, code: str, format: OutputFormat) -> None:
    """Print the figures of the part with this order code, and their source."""
    part = catalogue_views.part_details(open_store(database).catalogue(), code)

    def print_table() -> None:
        """Print the part's figures under its code, and then the remarks on it."""
        terminal.print_heading(f"{part['code']}: {part['description']}", first=True)
        terminal.print_pairs(catalogue_views.part_facts(part))
        for title, texts in catalogue_views.part_remarks(part).items():
            terminal.print_heading(title)
            terminal.print_bullets(texts)

    if format is OutputFormat.json:
        terminal.print_json(part)  # an object, and not a list of one
    else:
        _print_in_format([part], format, print_table)


def print_conflicts(database: str | None, format: OutputFormat) -> None:
    """Print the figures on which the editions of a datasheet disagree, and which value we use."""
    rows = catalogue_views.conflict_rows(open_store(database).catalogue())

    def print_table() -> None:
        """Print how conflicts are settled, and then the conflicts under a heading for each part."""
        terminal.print_wrapped(Message("admin_listing.how_editions_are_settled"))
        for part, group in groupby(rows, lambda row: row["part"]):
            terminal.print_heading(part)
            terminal.print_bullets(map(catalogue_views.conflict_text, group))

    _print_in_format(rows, format, print_table)


def print_price_lists(database: str | None, format: OutputFormat) -> None:
    """Print a summary of each stored price list, beginning with the default one."""
    stored_lists = open_store(database).price_lists()
    rows = [
        stored._asdict() | {"imported_at": stored.imported_at.isoformat(timespec="seconds") + "Z"}
        for stored in stored_lists
    ]

    def print_table() -> None:
        """Print a line for each price list, or say that there is none."""
        lines = [
            (stored.name, _describe_price_list(stored, is_default=stored is stored_lists[0])) for stored in stored_lists
        ]
        terminal.print_pairs(lines, indent=0)
        if not stored_lists:
            print(Message("admin_listing.no_price_lists"))

    _print_in_format(rows, format, print_table)


def _describe_price_list(stored: StoredList, *, is_default: bool) -> str:
    """Return a line with a price list's size, currency and date, and whether it is made up or the default."""
    currency = stored.currency or Message("admin_listing.no_currency")
    text = Message("admin_listing.price_list", count=stored.rows, currency=currency, day=stored.imported_at.date())
    if stored.made_up:
        text = Message("admin_listing.made_up", about=text)
    return Message("admin_listing.default", about=text) if is_default else text


def print_rules(database: str | None, files: list[Path], format: OutputFormat) -> None:
    """Print the whole rule book: the bundled rules, those of the catalogue's families, and those in a user's files."""
    book = bundled_rules().with_files(files)
    catalogue = open_store(database).catalogue()
    book.check_names(catalogue)
    rules = book.with_families(catalogue)

    def print_table() -> None:
        """Print a section for each rule, with its sentence, comparison and source."""
        for rule in rules:
            terminal.print_heading(f"{rule.id} ({rule.basis}, {rule.kind})", first=rule is rules[0])
            terminal.print_wrapped(rule.sentence, "  ")
            terminal.print_pairs(_describe_rule(rule))

    _print_in_format([rule.to_dict() for rule in rules], format, print_table)


def _describe_rule(rule: Rule) -> list[tuple[str, str]]:
    """Return labels and texts for what a rule compares, the conditions under which it applies, and its source."""
    capacity = rule.capacity.name if rule.share == 1 else f"{rule.share:g} · {rule.capacity.name}"
    comparison = Message(f"comparison.{rule.comparison}")
    facts = [(Message("admin_listing.holds_if"), f"{rule.demand.name} {comparison} {capacity}")]
    conditions = [
        Message("admin_listing.condition", quantity=quantity.name, values=join_words(values, "or"))
        for quantity, values in rule.applies_to
    ]
    if conditions:
        facts.append((Message("admin_listing.where"), join_words(conditions)))
    return [*facts, (Message("admin_listing.source"), rule.source)]


def print_quantities(format: OutputFormat) -> None:
    """Print the quantities that a rule can name, each with its unit or its possible values."""
    rows: list[dict[str, Any]] = [
        {"name": quantity.name, "label": quantity.label, "unit": quantity.unit, "values": list(quantity.choices)}
        for quantity in QUANTITIES.values()
    ]

    def print_table() -> None:
        """Print a line for each quantity."""
        terminal.print_pairs([(row["name"], _describe_quantity(row)) for row in rows], indent=0)

    _print_in_format(rows, format, print_table)


def _describe_quantity(row: dict[str, Any]) -> str:
    """Return a quantity's label, followed by its unit or its possible values if it has either."""
    if row["unit"]:
        return f"{row['label']} [{row['unit']}]"
    if row["values"]:
        return f"{row['label']}: {join_words(row['values'], 'or')}"
    return f"{row['label']}"
