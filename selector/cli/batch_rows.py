"""Evaluates the rows of a table of applications and formats their output.

A long table is shared out in chunks among a pool of worker processes, each of which opens the table for itself.
"""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import Any, NamedTuple

from selector import api
from selector.cli import EXIT_NO, EXIT_REFUSED, EXIT_YES, terminal
from selector.cli.options import OutputFormat
from selector.errors import SelectorError
from selector.files.grids import Source
from selector.files.writing import write_csv
from selector.i18n.languages import Reader, use_reader
from selector.i18n.messages import Message
from selector.i18n.text import figure, money
from selector.quoting.batch import Batch, RowResult
from selector.rendering import descriptions, life_texts, sheets
from selector.results.bill import order_texts
from selector.runtime.garbage import collect_less_often
from selector.search.ranking import Rank

# A new process takes about as long to start as this many rows take to evaluate.
_MIN_ROWS_PER_PROCESS = 100
_ROWS_PER_CHUNK = 20
_MAX_PROCESSES = 8


class BatchRequest(NamedTuple):
    """A table of applications with the command's options: all that another process needs to work on the same table."""

    table: Source
    keys: Mapping[str, Any]
    """The keys from the command line, which override those of every row."""
    setup_arguments: api.SetupArguments
    rank: Rank
    top: int
    wants_total: bool
    format: OutputFormat
    wants_sheets: bool
    reader: Reader

    def open_batch(self) -> Batch:
        """Load the catalogue, rules and prices, and read the table."""
        setup = api.load_setup(**self.setup_arguments)
        return Batch(
            self.table,
            setup,
            self.keys,
            rank=self.rank,
            top=self.top,
            count=self.wants_total,
            choices=self.setup_arguments["choices"],
        )


class RowOutput(NamedTuple):
    """The finished output for one row of the table, which is cheap to send between processes."""

    line: int
    status: int
    """The exit status that this row alone would give."""
    error: str | None
    text: str
    """The text for standard output, in the requested format."""
    results: list[sheets.Cells]
    """The rows for the results sheet. Like `bill`, it is empty if no file is to be written."""
    bill: list[sheets.Cells]


def row_outputs(request: BatchRequest, batch: Batch) -> Iterator[RowOutput]:
    """Yield the output of every row in the table's order, from worker processes if they are worth starting."""
    rows_done = 0
    # If no process can be started, or one cannot read the input files again, this one does the rest.
    with contextlib.suppress(BrokenExecutor, NotImplementedError, OSError, SelectorError):
        for row in _evaluate_in_workers(request, len(batch)):
            rows_done += 1
            yield row
    yield from _evaluate_rows(request, batch, rows_done)


def _evaluate_in_workers(request: BatchRequest, row_count: int) -> Iterator[RowOutput]:
    """Yield the rows' outputs in order from a process pool, or nothing if there are too few rows or cores for one."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    processes = min(cores, row_count // _MIN_ROWS_PER_PROCESS, _MAX_PROCESSES)
    if processes < 2:
        return
    # A forked process would share our connection to the database.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start_worker, (request,))
    try:
        for rows in pool.map(_evaluate_chunk, range(0, row_count, _ROWS_PER_CHUNK)):
            yield from rows
    finally:
        pool.shutdown(cancel_futures=True)


# These two are set only in a worker process.
_worker_request: BatchRequest
_worker_batch: Batch | None = None


def _start_worker(request: BatchRequest) -> None:
    """Prepare a new worker process: keep the request, ignore Ctrl+C, and arrange to exit when the parent does."""
    global _worker_request
    _worker_request = request
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent process handles Ctrl+C
    collect_less_often()
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """Wait for the parent process to end, and then end this one. A parent that is killed cannot end its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _evaluate_chunk(start: int) -> list[RowOutput]:
    """Evaluate the chunk of rows that begins at index `start`, in a worker process. The first call opens the table."""
    global _worker_batch
    with use_reader(_worker_request.reader.language, _worker_request.reader.units):
        _worker_batch = _worker_batch or _worker_request.open_batch()
        return list(_evaluate_rows(_worker_request, _worker_batch, start, start + _ROWS_PER_CHUNK))


def _evaluate_rows(request: BatchRequest, batch: Batch, start: int, stop: int | None = None) -> Iterator[RowOutput]:
    """Select the axes for the rows from index `start` up to `stop`, or to the end, and yield each row's output."""
    for index, outcome in enumerate(batch.outcomes(start, stop), start):
        with contextlib.redirect_stdout(terminal.OutputBuffer()) as buffer:
            _print_row(outcome, request.format, batch.table.remarks, is_first=not index)
        results = sheets.outcome_rows(outcome, batch.table.remarks) if request.wants_sheets else []
        bill = sheets.outcome_bill_rows(outcome) if request.wants_sheets else []
        yield RowOutput(
            line=outcome.line,
            status=_exit_status(outcome),
            error=outcome.error,
            text=buffer.getvalue(),
            results=_with_plain_strings(results),
            bill=_with_plain_strings(bill),
        )


def _exit_status(outcome: RowResult) -> int:
    """Return the exit status for one row: 0 if something complies, 1 if nothing does, and 2 if it was refused."""
    if outcome.selection is None:
        return EXIT_REFUSED
    return EXIT_YES if outcome.selection.complies else EXIT_NO


def _with_plain_strings(rows: list[sheets.Cells]) -> list[sheets.Cells]:
    """Replace every Message in these rows by a plain string, so that its values are not pickled along with it."""
    # Those values can be whole records. Joining a string's characters gives a plain str, whatever its class.
    return [["".join(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]


def _print_row(outcome: RowResult, format: OutputFormat, remarks: list[str], *, is_first: bool) -> None:
    """Print the result for one row of the table as JSON, as CSV lines with the table's `remarks`, or as text."""
    if format is OutputFormat.json:
        print(terminal.json_text(outcome.to_dict()), end="")
    elif format is OutputFormat.csv:
        write_csv(sys.stdout, sheets.outcome_rows(outcome, remarks))
    else:
        message_id = "admin_batch.named_heading" if outcome.name else "admin_batch.heading"
        terminal.print_heading(Message(message_id, line=outcome.line, name=outcome.name), first=is_first)
        _print_row_as_text(outcome)


def _print_row_as_text(outcome: RowResult) -> None:
    """Print one row's solutions with their main figures and assumptions, or the reason why it has none."""
    if not outcome.selection or not outcome.selection.complies:
        verdict = Message("admin_batch.nothing_complies" if outcome.selection else "admin_batch.unreadable")
        terminal.print_wrapped(sheets.outcome_message(outcome), f"  {verdict}")
        return
    for solution in outcome.selection.configurations:
        terminal.print_wrapped(", ".join(order_texts(solution.part_counts)), "  ")
        life = life_texts.shortest_life_text(solution)
        figures = Message("admin_batch.figures", margin=solution.margin, rule=solution.governed_by, life=life)
        price = "" if solution.price is None else money(solution.price, solution.currency)
        facts = (figures, figure(solution.mass_kg, "kg", 3), price, descriptions.open_points_text(solution))
        terminal.print_wrapped("; ".join(filter(None, facts)), "    ")
    for text in sheets.assumption_texts(outcome):
        terminal.print_wrapped(text, "    ")
