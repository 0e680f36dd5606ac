"""The commands that change or export what the database keeps."""

from itertools import islice
from pathlib import Path

from selector.api import import_catalogue
from selector.catalog.importing.changes import Change
from selector.catalog.importing.export import export_catalogue, export_family
from selector.catalog.importing.graph_sheet import graph_sheet
from selector.catalog.importing.importer import remove_family
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.prices import PriceList
from selector.catalog.store.store import open_store
from selector.cli import terminal
from selector.documents.prices.reading import read_price_list
from selector.errors import InputError
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source
from selector.files.writing import save_sheets
from selector.i18n.messages import Message

_SHOWN = 5


def export(database: str | None, target: Path, series: str | None) -> None:
    contents = open_store(database).contents()
    if series:
        export_family(contents, series, target)
    elif incomplete := export_catalogue(contents, target):
        terminal.tell(Message("admin_upkeep.no_definition", families=[each.title for each in incomplete]))
    terminal.tell(Message("admin_command.wrote", path=target))


def write_graph_sheet(database: str | None, target: Path) -> None:
    if target.exists():  # it may hold a quarter of an hour's work
        raise InputError(Message("admin_graphs.exists"), source=str(target))
    header, *rows = graph_sheet(open_store(database).catalogue())
    if not rows:
        terminal.tell(Message("admin_graphs.none_missing"))
        return
    save_sheets(target, {"graphs": [header, *rows]})
    terminal.tell(Message("admin_graphs.wrote", path=target, points=len(rows), graphs=len({row[0] for row in rows})))


def import_tables(database: str | None, files: list[Path], *, dry_run: bool) -> None:
    changes, remarks = import_catalogue(open_store(database), files, dry_run=dry_run)
    terminal.bullets(remarks, 0)
    _print_changes(changes, dry_run=dry_run)


def remove(database: str | None, series: str, *, dry_run: bool) -> None:
    _print_changes(remove_family(open_store(database), series, dry_run=dry_run), dry_run=dry_run)


def _print_changes(changes: list[Change], *, dry_run: bool) -> None:
    for change in changes:
        terminal.write(
            change.key + (f": {change.detail}" if change.detail else ""), f"{change.action:<8}{change.table:<12}"
        )
    said = "admin_upkeep.would_change" if dry_run else "admin_upkeep.changed"
    print(Message(said, count=len(changes)))


def import_prices(database: str | None, file: Path, name: str | None, choices: ColumnChoices) -> None:
    store = open_store(database)
    prices = read_price_list(Source.from_file(file), store.catalogue().codes, name, choices)
    choices.refuse_unused()
    store.save_prices(prices)
    said = "admin_upkeep.stored" if prices.currency else "admin_upkeep.stored_without_currency"
    terminal.write(Message(said, count=len(prices.rows), currency=prices.currency, name=prices.name))
    terminal.bullets([*prices.remarks, *_doubts(prices, store.catalogue())], 0)


def _doubts(prices: PriceList, catalogue: Catalogue) -> list[str]:
    """Codes that begin like ours and price nothing, which is most likely a slip."""
    codes, given = catalogue.codes, dict.fromkeys(row.code for row in prices.rows)
    strays = list(
        islice(
            (each for each in given if codes.resembles_known_code(each) and not codes.find_orderable(each)), _SHOWN + 1
        )
    )
    said = "admin_upkeep.many_strays" if len(strays) > _SHOWN else "admin_upkeep.strays"
    return [Message(said, codes=strays[:_SHOWN])] if strays else []


def remove_prices(database: str | None, name: str) -> None:
    open_store(database).remove_prices(name)
    print(Message("admin_upkeep.removed", name=name))
