"""The select command for a table of applications."""

import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from selector.cli import terminal
from selector.cli.batch_rows import Finished, Order, finished_rows
from selector.cli.options import Format
from selector.cli.outputs import Outputs
from selector.files.grids import Source
from selector.files.writing import write_csv
from selector.languages import reader
from selector.quoting.applications import Batch
from selector.rendering import sheets
from selector.search.ranking import Rank
from selector.text import counted


def run(
    file: Path,
    keys: Mapping[str, Any],
    sources: Mapping[str, Any],
    outputs: Outputs,
    *,
    rank: Rank,
    top: int,
    count: bool,
) -> int:
    """The status is the worst row's."""
    wants_sheets = bool(outputs.table or outputs.bill)
    order = Order(Source.from_file(file), keys, sources, rank, top, count, outputs.format, wants_sheets, reader())
    batch = order.opened()
    sources["choices"].refuse_unused()
    for remark in batch.table.remarks:
        terminal.tell(f"{file}: {remark}")
    for row in batch.table.rows:
        if row.is_total:
            terminal.tell(f"{file}: line {row.line}: taken as a total and left out. To keep it, give it another name.")
    results, bills = [sheets.BATCH_HEADER], [sheets.BATCH_BILL_HEADER]
    statuses: list[int] = []
    _begin(batch, outputs.format)
    for finished in _with_progress(finished_rows(order, batch), len(batch)):
        if finished.error:
            terminal.tell(f"error: {file}: {finished.error}")
        print(finished.text, end="")
        statuses.append(finished.status)
        results += finished.results
        bills += finished.bill
    if outputs.format is Format.json:
        print("\n  ]\n}")
    if outputs.table:
        outputs.save(outputs.table, {"results": results, "bills of materials": bills})
    if outputs.bill:
        outputs.save(outputs.bill, {"bills of materials": bills})
    terminal.tell(
        f"{counted(len(statuses), 'application')}: {statuses.count(0)} with a result, "
        f"{statuses.count(1)} where nothing complies, {statuses.count(2)} not readable"
    )
    return max(statuses)


def _with_progress(rows: Iterable[Finished], count: int) -> Iterable[Finished]:
    if not sys.stderr.isatty():
        yield from rows
        return
    from rich.console import Console
    from rich.progress import Progress

    # Results for the same terminal pass above the bar; those for a file or a pipe go there untouched.
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as progress:
        yield from progress.track(rows, total=count, description="Selecting")


def _begin(batch: Batch, format: Format) -> None:
    prices = batch.setup.prices
    if format is Format.json:
        print(f'{{\n  "prices": {json.dumps(prices.about() if prices else None)},\n  "results": [', end="")
    elif format is Format.csv:
        write_csv(sys.stdout, [sheets.BATCH_HEADER])
    else:
        terminal.bullets(prices.remarks if prices else (), 0)
