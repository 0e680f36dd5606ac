"""The `select` command for a table that has one application in each row."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from selector.api import SetupArguments
from selector.catalog.model.prices import PriceList
from selector.cli import EXIT_NO, EXIT_REFUSED, EXIT_YES, terminal
from selector.cli.batch_rows import BatchRequest, RowOutput, row_outputs
from selector.cli.options import OutputFormat
from selector.cli.outputs import Outputs
from selector.files.grids import Source
from selector.files.writing import write_csv
from selector.i18n.languages import current_reader
from selector.i18n.messages import Message
from selector.rendering import sheets
from selector.search.ranking import Rank


def run_batch(
    file: Path,
    keys: Mapping[str, Any],
    setup_arguments: SetupArguments,
    outputs: Outputs,
    *,
    rank: Rank,
    top: int,
    count: bool,
) -> int:
    """Select the axes for every row of a table, print and save the results, and return the worst row's exit status."""
    request = BatchRequest(
        table=Source.from_file(file),
        keys=keys,
        setup_arguments=setup_arguments,
        rank=rank,
        top=top,
        wants_total=count,
        format=outputs.format,
        wants_sheets=bool(outputs.files),
        reader=current_reader(),
    )
    batch = request.open_batch()
    setup_arguments["choices"].refuse_unused()
    outputs.check_translations(batch.setup)
    for remark in batch.table.remarks:
        terminal.print_notice(f"{file}: {remark}")
    for row in batch.table.rows:
        if row.is_total:
            terminal.print_notice(Message("admin_batch.total_left_out", file=file, line=row.line))
    result_rows = [sheets.BATCH_HEADER]
    bill_rows = [sheets.BATCH_BILL_HEADER]
    statuses: list[int] = []

    def row_texts() -> Iterator[str]:
        """Yield each row's text as soon as it is ready, while reporting its error and collecting its sheet rows."""
        for output in _with_progress_bar(row_outputs(request, batch), len(batch)):
            if output.error:
                terminal.print_notice(Message("admin_batch.row_error", file=file, line=output.line, about=output.error))
            statuses.append(output.status)
            result_rows.extend(output.results)
            bill_rows.extend(output.bill)
            yield output.text

    _print_results(row_texts(), batch.setup.prices, outputs.format)
    if outputs.results:
        outputs.save_table(outputs.results, {"results": result_rows, "bills of materials": bill_rows})
    if outputs.bill:
        outputs.save_table(outputs.bill, {"bills of materials": bill_rows})
    summary = Message(
        "admin_batch.tally",
        count=len(statuses),
        found=statuses.count(EXIT_YES),
        empty=statuses.count(EXIT_NO),
        unreadable=statuses.count(EXIT_REFUSED),
    )
    terminal.print_notice(summary)
    return max(statuses)


def _with_progress_bar(rows: Iterable[RowOutput], count: int) -> Iterable[RowOutput]:
    """Yield the rows unchanged, and show a progress bar meanwhile if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield from rows
        return
    from rich.console import Console
    from rich.progress import Progress

    # Results for the same terminal pass above the bar; those for a file or a pipe go there untouched.
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as progress:
        yield from progress.track(rows, total=count, description=Message("admin_batch.progress"))


def _print_results(row_texts: Iterator[str], prices: PriceList | None, format: OutputFormat) -> None:
    """Print the rows' finished texts as they come: inside a JSON object, under a CSV header or under price remarks."""
    if format is OutputFormat.json:
        terminal.stream_json({"prices": prices.about() if prices else None, "results": row_texts})
        return
    if format is OutputFormat.csv:
        write_csv(sys.stdout, [sheets.BATCH_HEADER])
    elif prices:
        terminal.print_bullets(prices.remarks, indent=0)
    for text in row_texts:
        print(text, end="")
