"""The commands that show the catalogue, the rules and the stored price lists."""

import sys
from collections.abc import Callable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from selector.catalog.store.store import StoredList, open_store
from selector.cli import terminal
from selector.cli.options import Format
from selector.files.writing import write_csv
from selector.i18n.messages import Message
from selector.i18n.text import join_words
from selector.rendering import catalogue as catalogue_views
from selector.rulebook.book import bundled_rules
from selector.rulebook.quantities import QUANTITIES
from selector.rulebook.rules import Rule


def _print(rows: Sequence[dict[str, Any]], format: Format, as_table: Callable[[], None]) -> None:
    if format is Format.json:
        terminal.print_json(rows)
    elif format is Format.csv:
        names = list(dict.fromkeys(name for row in rows for name in row))
        cells = ([row.get(name) for name in names] for row in rows)
        write_csv(sys.stdout, [names, *([str(c) if isinstance(c, list | dict) else c for c in row] for row in cells)])
    else:
        as_table()


def print_parts(database: str | None, table: str | None, format: Format) -> None:
    rows = catalogue_views.part_rows(open_store(database).catalogue(), table)

    def as_table() -> None:
        for index, (name, group) in enumerate(groupby(rows, lambda row: row["table"])):
            terminal.heading(name.capitalize(), first=not index)
            terminal.pairs([(row["code"], catalogue_views.one_line(row)) for row in group])
        if not rows:
            print(Message("admin_listing.no_parts", table=table))

    _print(rows, format, as_table)


def print_families(database: str | None, format: Format) -> None:
    rows = catalogue_views.family_rows(open_store(database).catalogue())
    _print(
        rows,
        format,
        lambda: terminal.pairs([(row["series"], catalogue_views.family_line(row)) for row in rows], indent=0),
    )


def print_part(database: str | None, code: str, format: Format) -> None:
    part = catalogue_views.part_details(open_store(database).catalogue(), code)

    def as_table() -> None:
        terminal.heading(f"{part['code']}: {part['description']}", first=True)
        terminal.pairs(catalogue_views.figures_of(part))
        for title, texts in catalogue_views.remarks_on(part).items():
            terminal.heading(title)
            terminal.bullets(texts)

    if format is Format.json:
        terminal.print_json(part)
    else:
        _print([part], format, as_table)


def print_conflicts(database: str | None, format: Format) -> None:
    rows = catalogue_views.conflict_rows(open_store(database).catalogue())

    def as_table() -> None:
        terminal.write(Message("admin_listing.how_editions_are_settled"))
        for part, group in groupby(rows, lambda row: row["part"]):
            terminal.heading(part)
            terminal.bullets(map(catalogue_views.conflict_text, group))

    _print(rows, format, as_table)


def print_price_lists(database: str | None, format: Format) -> None:
    lists = open_store(database).price_lists()
    rows = [each._asdict() | {"imported_at": each.imported_at.isoformat(timespec="seconds") + "Z"} for each in lists]

    def as_table() -> None:
        terminal.pairs([(each.name, _price_list_line(each, is_default=each is lists[0])) for each in lists], indent=0)
        if not lists:
            print(Message("admin_listing.no_price_lists"))

    _print(rows, format, as_table)


def _price_list_line(stored: StoredList, *, is_default: bool) -> str:
    currency = stored.currency or Message("admin_listing.no_currency")
    text = Message("admin_listing.price_list", count=stored.rows, currency=currency, day=stored.imported_at.date())
    if stored.made_up:
        text = Message("admin_listing.made_up", about=text)
    return Message("admin_listing.default", about=text) if is_default else text


def print_rules(database: str | None, files: list[Path], format: Format) -> None:
    book, catalogue = bundled_rules().with_files(files), open_store(database).catalogue()
    book.check_names(catalogue)
    rules = book.with_families(catalogue)

    def as_table() -> None:
        for rule in rules:
            terminal.heading(f"{rule.id} ({rule.basis}, {rule.kind})", first=rule is rules[0])
            terminal.write(rule.sentence, "  ")
            terminal.pairs(_rule_facts(rule))

    _print([rule.to_dict() for rule in rules], format, as_table)


def _rule_facts(rule: Rule) -> list[tuple[str, str]]:
    capacity = rule.capacity.name if rule.share == 1 else f"{rule.share:g} · {rule.capacity.name}"
    comparison = Message(f"comparison.{rule.comparison}")
    facts = [(Message("admin_listing.holds_if"), f"{rule.demand.name} {comparison} {capacity}")]
    if conditions := [
        Message("admin_listing.condition", quantity=each.name, values=join_words(values, "or"))
        for each, values in rule.applies_to
    ]:
        facts.append((Message("admin_listing.where"), join_words(conditions)))
    return [*facts, (Message("admin_listing.source"), rule.source)]


def print_quantities(format: Format) -> None:
    rows: list[dict[str, Any]] = [
        {"name": each.name, "label": each.label, "unit": each.unit, "values": list(each.choices)}
        for each in QUANTITIES.values()
    ]
    _print(rows, format, lambda: terminal.pairs([(row["name"], _quantity_line(row)) for row in rows], indent=0))


def _quantity_line(row: dict[str, Any]) -> str:
    if row["unit"]:
        return f"{row['label']} [{row['unit']}]"
    return f"{row['label']}: {join_words(row['values'], 'or')}" if row["values"] else f"{row['label']}"
