"""The commands that change or export what the database keeps."""

from pathlib import Path

from selector.catalog.codes import CodeError, code_key, decode, looks_ours
from selector.catalog.exchange import export_catalogue, import_catalogue
from selector.catalog.prices import PriceList
from selector.catalog.snapshot import Catalogue
from selector.catalog.store import open_store
from selector.cli import terminal
from selector.files.grids import Source
from selector.quoting.price_files import read_price_list
from selector.text import counted, listed, quoted

_SHOWN = 5


def export(database: str | None, target: Path) -> None:
    export_catalogue(open_store(database).catalogue(), target)
    terminal.tell(f"Wrote {target}")


def import_tables(database: str | None, files: list[Path], *, dry_run: bool) -> None:
    changes = import_catalogue(open_store(database), files, dry_run=dry_run)
    for change in changes:
        terminal.say(
            change.key + (f": {change.detail}" if change.detail else ""), f"{change.action:<8}{change.table:<12}"
        )
    print(f"{counted(len(changes), 'change')} {'would be made; nothing was written' if dry_run else 'made'}.")


def import_prices(database: str | None, file: Path, name: str | None) -> None:
    store = open_store(database)
    prices = read_price_list(Source.from_file(file), name)
    store.save_prices(prices)
    currency = f"in {prices.currency}" if prices.currency else "with no currency named"
    terminal.say(f"Stored {counted(len(prices.rows), 'price')} {currency} as '{prices.name}', now the default list.")
    terminal.bullets([*prices.remarks, *_doubts(prices, store.catalogue())], 0)


def _doubts(prices: PriceList, catalogue: Catalogue) -> list[str]:
    """Codes that begin like ours and price nothing, which is most likely a slip."""
    strays = []
    for code in dict.fromkeys(row.code for row in prices.rows):
        key = code_key(code)
        if looks_ours(key) and key.removesuffix("SA") not in catalogue.by_key:
            try:
                decode(code, catalogue)
            except CodeError:
                strays.append(quoted(code))
        if len(strays) > _SHOWN:
            return [f"These codes and more name nothing that can be ordered: {listed(strays[:_SHOWN])}."]
    return [f"These codes name nothing that can be ordered: {listed(strays)}."] * bool(strays)


def remove_prices(database: str | None, name: str) -> None:
    open_store(database).remove_prices(name)
    print(f"Removed {quoted(name)}.")
