"""The commands that show the catalogue, the rules and the stored price lists."""

import sys
from collections.abc import Callable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from selector.catalog.store import open_store
from selector.cli import terminal
from selector.cli.options import Format
from selector.files.writing import write_csv
from selector.rendering import catalogue as views
from selector.rulebook.book import bundled_rules
from selector.rulebook.quantities import QUANTITIES
from selector.rulebook.rules import Rule
from selector.text import counted, listed
from selector.wording import Message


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
    rows = views.part_rows(open_store(database).catalogue(), table)

    def as_table() -> None:
        for index, (name, group) in enumerate(groupby(rows, lambda row: row["table"])):
            terminal.heading(name.capitalize(), first=not index)
            terminal.pairs([(row["code"], views.one_line(row)) for row in group])
        if not rows:
            print(f"The catalogue has no {table}. `axis-selector catalog import FILE` adds yours.")

    _print(rows, format, as_table)


def print_families(database: str | None, format: Format) -> None:
    rows = views.family_rows(open_store(database).catalogue())
    _print(rows, format, lambda: terminal.pairs([(row["series"], views.family_line(row)) for row in rows], indent=0))


def print_part(database: str | None, code: str, format: Format) -> None:
    part = views.part_details(open_store(database).catalogue(), code)

    def as_table() -> None:
        terminal.heading(f"{part['code']}: {part['description']}", first=True)
        terminal.pairs(views.figures_of(part))
        for title, texts in views.remarks_on(part).items():
            terminal.heading(title)
            terminal.bullets(texts)

    if format is Format.json:
        terminal.print_json(part)
    else:
        _print([part], format, as_table)


def print_conflicts(database: str | None, format: Format) -> None:
    rows = views.conflict_rows(open_store(database).catalogue())

    def as_table() -> None:
        terminal.write("The majority of editions decides; on a tie, the lower rating; a plain misprint is corrected.")
        for part, group in groupby(rows, lambda row: row["part"]):
            terminal.heading(part)
            terminal.bullets(map(views.conflict_text, group))

    _print(rows, format, as_table)


def print_price_lists(database: str | None, format: Format) -> None:
    lists = open_store(database).price_lists()
    rows = [each._asdict() | {"imported_at": each.imported_at.isoformat(timespec="seconds") + "Z"} for each in lists]

    def as_table() -> None:
        terminal.pairs(
            [
                (
                    each.name,
                    f"{counted(each.rows, 'price')} in {each.currency or 'no named currency'}, imported "
                    f"{each.imported_at:%Y-%m-%d}" + ", made up" * each.made_up + " (default)" * (each is lists[0]),
                )
                for each in lists
            ],
            indent=0,
        )
        if not lists:
            print("No price list is stored. `axis-selector prices import FILE` stores one.")

    _print(rows, format, as_table)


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
    share = f"{rule.share:g} · " * (rule.share != 1)
    conditions = [f"{quantity.name} is {listed(values, 'or')}" for quantity, values in rule.applies_to]
    return [
        ("Holds if", f"{rule.demand.name} {Message(f'comparison.{rule.comparison}')} {share}{rule.capacity.name}"),
        *[("Where", listed(conditions))] * bool(conditions),
        ("Source", rule.source),
    ]


def print_quantities(format: Format) -> None:
    rows = [
        {"name": each.name, "label": each.label, "unit": each.unit, "values": list(each.choices)}
        for each in QUANTITIES.values()
    ]

    def as_table() -> None:
        terminal.pairs(
            [
                (
                    each.name,
                    each.label
                    + (f" [{each.unit}]" if each.unit else f": {listed(each.choices, 'or')}" * bool(each.choices)),
                )
                for each in QUANTITIES.values()
            ],
            indent=0,
        )

    _print(rows, format, as_table)
