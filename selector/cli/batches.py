"""The select command for a table of applications."""

import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from selector.cli import terminal
from selector.cli.options import Format
from selector.cli.outputs import Outputs
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source
from selector.files.writing import write_csv
from selector.quoting.applications import Batch, Outcome
from selector.rendering import descriptions, sheets
from selector.results.bill import as_order
from selector.rulebook.evaluation import Setup
from selector.search.ranking import Rank
from selector.text import counted, figure, money, percent


def run(
    file: Path, keys: Mapping[str, Any], setup: Setup, outputs: Outputs, choices: ColumnChoices, *, rank: Rank, top: int
) -> int:
    """The status is the worst row's."""
    batch = Batch(Source.from_file(file), setup, keys, rank=rank, top=top, choices=choices)
    choices.refuse_unused()
    for remark in batch.table.remarks:
        terminal.tell(f"{file}: {remark}")
    for row in batch.table.rows:
        if row.is_total:
            terminal.tell(f"{file}: line {row.line}: taken as a total and left out. To keep it, give it another name.")
    results, bills = [sheets.BATCH_HEADER], [sheets.BATCH_BILL_HEADER]
    statuses: list[int] = []
    _begin(batch, outputs.format)
    for outcome in _with_progress(batch):
        if outcome.error:
            terminal.tell(f"error: {file}: line {outcome.line}: {outcome.error}")
        _print(outcome, outputs.format, batch.table.remarks, is_first=not statuses)
        statuses.append(2 if outcome.selection is None else 0 if outcome.selection.total else 1)
        if outputs.table or outputs.bill:
            results += sheets.outcome_rows(outcome, batch.table.remarks)
            bills += sheets.outcome_bill_rows(outcome)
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


def _with_progress(batch: Batch) -> Iterable[Outcome]:
    if not sys.stderr.isatty():
        yield from batch
        return
    from rich.console import Console
    from rich.progress import Progress

    # Results for the same terminal pass above the bar; those for a file or a pipe go there untouched.
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as progress:
        yield from progress.track(batch, total=len(batch), description="Selecting")


def _begin(batch: Batch, format: Format) -> None:
    prices = batch.setup.prices
    if format is Format.json:
        print(f'{{\n  "prices": {json.dumps(prices.about() if prices else None)},\n  "results": [', end="")
    elif format is Format.csv:
        write_csv(sys.stdout, [sheets.BATCH_HEADER])
    else:
        terminal.bullets(prices.remarks if prices else (), 0)


def _print(outcome: Outcome, format: Format, remarks: list[str], *, is_first: bool) -> None:
    if format is Format.json:
        terminal.print_json_item(outcome.to_dict(), is_first=is_first)
        return
    if format is Format.csv:
        write_csv(sys.stdout, sheets.outcome_rows(outcome, remarks))
        return
    terminal.heading(f"Line {outcome.line}" + (f": {outcome.name}" if outcome.name else ""), first=is_first)
    if not outcome.selection or not outcome.selection.total:
        terminal.write(
            sheets.outcome_message(outcome), "  nothing complies; " if outcome.selection else "  not readable: "
        )
        return
    for solution in outcome.selection.configurations:
        terminal.write(", ".join(as_order(solution.needs)), "  ")
        figures = [
            f"margin {percent(solution.margin)}, {solution.governed_by}",
            f"life {figure(solution.life_km, 'km')}",
        ]
        figures += [figure(solution.mass_kg, "kg", 3)] + [money(solution.price, solution.currency)] * (
            solution.price is not None
        )
        terminal.write("; ".join(filter(None, [*figures, descriptions.open_points_text(solution)])), "    ")
    for text in sheets.choices_made(outcome):
        terminal.write(text, "    ")
