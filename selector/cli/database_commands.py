"""The commands that change or export what the database keeps."""

from pathlib import Path

from selector.api import import_catalogue
from selector.catalog.export import export_catalogue, export_family
from selector.catalog.importing import Change, remove_family
from selector.catalog.prices import PriceList
from selector.catalog.snapshot import Catalogue
from selector.catalog.store import open_store
from selector.cli import terminal
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source
from selector.paperwork.price_files import read_price_list
from selector.text import counted, listed, quoted

_SHOWN = 5


def export(database: str | None, target: Path, series: str | None) -> None:
    contents = open_store(database).contents()
    if series:
        export_family(contents, series, target)
    elif incomplete := export_catalogue(contents, target):
        titles = listed(family.title for family in incomplete)
        terminal.tell(
            f"A workbook holds the rows of {titles}, but no definition. To keep a family whole, name a folder."
        )
    terminal.tell(f"Wrote {target}")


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
    print(f"{counted(len(changes), 'change')} {'would be made; nothing was written' if dry_run else 'made'}.")


def import_prices(database: str | None, file: Path, name: str | None, choices: ColumnChoices) -> None:
    store = open_store(database)
    prices = read_price_list(Source.from_file(file), store.catalogue().codes, name, choices)
    choices.refuse_unused()
    store.save_prices(prices)
    currency = f"in {prices.currency}" if prices.currency else "with no currency named"
    terminal.write(f"Stored {counted(len(prices.rows), 'price')} {currency} as '{prices.name}', now the default list.")
    terminal.bullets([*prices.remarks, *_doubts(prices, store.catalogue())], 0)


def _doubts(prices: PriceList, catalogue: Catalogue) -> list[str]:
    """Codes that begin like ours and price nothing, which is most likely a slip."""
    strays = []
    for code in dict.fromkeys(row.code for row in prices.rows):
        if catalogue.codes.looks_ours(code) and not catalogue.codes.named(code):
            strays.append(quoted(code))
        if len(strays) > _SHOWN:
            return [f"These codes and more name nothing that can be ordered: {listed(strays[:_SHOWN])}."]
    return [f"These codes name nothing that can be ordered: {listed(strays)}."] * bool(strays)


def remove_prices(database: str | None, name: str) -> None:
    open_store(database).remove_prices(name)
    print(f"Removed {quoted(name)}.")
