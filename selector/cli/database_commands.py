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

_UNKNOWN_CODES_SHOWN = 5


def export_tables(database: str | None, target: Path, series: str | None) -> None:
    """Write the whole catalogue, or the one family that `series` names, as tables that can be imported again."""
    contents = open_store(database).contents()
    if series:
        export_family(contents, series, target)
    elif incomplete := export_catalogue(contents, target):
        terminal.print_notice(Message("admin_upkeep.no_definition", families=[family.title for family in incomplete]))
    terminal.print_notice(Message("admin_command.wrote", path=target))


def write_graph_sheet(database: str | None, target: Path) -> None:
    """Write a sheet in which to enter points from the makers' graphs that the catalogue lacks. Overwrite nothing."""
    if target.exists():  # it may hold a quarter of an hour's work
        raise InputError(Message("admin_graphs.exists"), source=str(target))
    header, *rows = graph_sheet(open_store(database).catalogue())
    if not rows:
        terminal.print_notice(Message("admin_graphs.none_missing"))
        return
    save_sheets(target, {"graphs": [header, *rows]})
    graph_count = len({row[0] for row in rows})
    terminal.print_notice(Message("admin_graphs.wrote", path=target, points=len(rows), graphs=graph_count))


def import_tables(database: str | None, files: list[Path], *, dry_run: bool) -> None:
    """Import catalogue tables or families' folders, and print the changes. A dry run only prints them."""
    changes, remarks = import_catalogue(open_store(database), files, dry_run=dry_run)
    terminal.print_bullets(remarks, indent=0)
    _print_changes(changes, dry_run=dry_run)


def remove_imported_family(database: str | None, series: str, *, dry_run: bool) -> None:
    """Remove an imported family from the database, and print the changes. A dry run only prints them."""
    _print_changes(remove_family(open_store(database), series, dry_run=dry_run), dry_run=dry_run)


def _print_changes(changes: list[Change], *, dry_run: bool) -> None:
    """Print a line for each change to the catalogue, and then how many were made or, in a dry run, would be."""
    for change in changes:
        detail = f": {change.detail}" if change.detail else ""
        terminal.print_wrapped(change.key + detail, f"{change.action:<8}{change.table:<12}")
    message_id = "admin_upkeep.would_change" if dry_run else "admin_upkeep.changed"
    print(Message(message_id, count=len(changes)))


def import_prices(database: str | None, file: Path, name: str | None, choices: ColumnChoices) -> None:
    """Read a price list and store it under `name`, or under the file's name. Print a summary and any warnings."""
    store = open_store(database)
    prices = read_price_list(Source.from_file(file), store.catalogue().codes, name, choices)
    choices.refuse_unused()
    store.save_prices(prices)
    message_id = "admin_upkeep.stored" if prices.currency else "admin_upkeep.stored_without_currency"
    terminal.print_wrapped(Message(message_id, count=len(prices.rows), currency=prices.currency, name=prices.name))
    terminal.print_bullets([*prices.remarks, *_remarks_on_unknown_codes(prices, store.catalogue())], indent=0)


def _remarks_on_unknown_codes(prices: PriceList, catalogue: Catalogue) -> list[str]:
    """Return a remark, if one is needed, on listed codes that resemble ours but price nothing: most likely slips."""
    codes = catalogue.codes
    listed = dict.fromkeys(row.code for row in prices.rows)
    suspects = (code for code in listed if codes.resembles_known_code(code) and not codes.find_orderable(code))
    # One more than we show tells us whether there are more.
    unknown = list(islice(suspects, _UNKNOWN_CODES_SHOWN + 1))
    if not unknown:
        return []
    message_id = "admin_upkeep.many_strays" if len(unknown) > _UNKNOWN_CODES_SHOWN else "admin_upkeep.strays"
    return [Message(message_id, codes=unknown[:_UNKNOWN_CODES_SHOWN])]


def remove_prices(database: str | None, name: str) -> None:
    """Delete the stored price list of this name, and say so."""
    open_store(database).remove_prices(name)
    print(Message("admin_upkeep.removed", name=name))
