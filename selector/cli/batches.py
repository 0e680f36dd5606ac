"""The select command for a table of applications."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from selector.catalog.model.prices import PriceList
from selector.cli import terminal
from selector.cli.batch_rows import Assignment, RowOutput, row_outputs
from selector.cli.options import Format
from selector.cli.outputs import Outputs
from selector.files.grids import Source
from selector.files.writing import write_csv
from selector.i18n.languages import current_reader
from selector.i18n.messages import Message
from selector.rendering import sheets
from selector.search.ranking import Rank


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
    assignment = Assignment(
        Source.from_file(file), keys, sources, rank, top, count, outputs.format, bool(outputs.files), current_reader()
    )
    batch = assignment.opened()
    sources["choices"].refuse_unused()
    outputs.check_translations(batch.setup)
    for remark in batch.table.remarks:
        terminal.tell(f"{file}: {remark}")
    for row in batch.table.rows:
        if row.is_total:
            terminal.tell(Message("admin_batch.total_left_out", file=file, line=row.line))
    results, bills = [sheets.BATCH_HEADER], [sheets.BATCH_BILL_HEADER]
    statuses: list[int] = []

    def texts() -> Iterator[str]:
        for output in _with_progress(row_outputs(assignment, batch), len(batch)):
            if output.error:
                terminal.tell(Message("admin_batch.row_error", file=file, line=output.line, about=output.error))
            statuses.append(output.status)
            results.extend(output.results)
            bills.extend(output.bill)
            yield output.text

    _print(texts(), batch.setup.prices, outputs.format)
    if outputs.results:
        outputs.save(outputs.results, {"results": results, "bills of materials": bills})
    if outputs.bill:
        outputs.save(outputs.bill, {"bills of materials": bills})
    found, empty, unreadable = map(statuses.count, (0, 1, 2))
    terminal.tell(Message("admin_batch.tally", count=len(statuses), found=found, empty=empty, unreadable=unreadable))
    return max(statuses)


def _with_progress(rows: Iterable[RowOutput], count: int) -> Iterable[RowOutput]:
    if not sys.stderr.isatty():
        yield from rows
        return
    from rich.console import Console
    from rich.progress import Progress

    # Results for the same terminal pass above the bar; those for a file or a pipe go there untouched.
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as progress:
        yield from progress.track(rows, total=count, description=Message("admin_batch.progress"))


def _print(texts: Iterator[str], prices: PriceList | None, format: Format) -> None:
    if format is Format.json:
        terminal.stream_json({"prices": prices.about() if prices else None, "results": texts})
        return
    if format is Format.csv:
        write_csv(sys.stdout, [sheets.BATCH_HEADER])
    elif prices:
        terminal.bullets(prices.remarks, 0)
    for text in texts:
        print(text, end="")
