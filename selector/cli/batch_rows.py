"""The rows of a table of applications, worked out and worded, in several processes if there are many."""

import contextlib
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import Any, NamedTuple

from selector import api
from selector.cli import terminal
from selector.cli.options import Format
from selector.errors import SelectorError
from selector.files.grids import Source
from selector.files.writing import Value, write_csv
from selector.garbage import collect_less_often
from selector.languages import Reader, reading
from selector.quoting.applications import Batch, Outcome
from selector.rendering import descriptions, sheets
from selector.results.bill import as_order
from selector.search.ranking import Rank
from selector.text import figure, money, percent

# A new process takes about as long to start as this many rows.
_ROWS_FOR_A_PROCESS = 100
_ROWS_AT_A_TIME = 20
_MOST_PROCESSES = 8


class Order(NamedTuple):
    """All that another process needs to work on the same table."""

    table: Source
    keys: Mapping[str, Any]
    sources: Mapping[str, Any]
    rank: Rank
    top: int
    wants_total: bool
    format: Format
    wants_sheets: bool
    reader: Reader

    def opened(self) -> Batch:
        setup = api.load_setup(**self.sources)
        return Batch(
            self.table,
            setup,
            self.keys,
            rank=self.rank,
            top=self.top,
            count=self.wants_total,
            choices=self.sources["choices"],
        )


class Finished(NamedTuple):
    status: int
    error: str | None
    text: str
    results: list[list[Value]]
    bill: list[list[Value]]


def finished_rows(order: Order, batch: Batch) -> Iterator[Finished]:
    """In the table's order."""
    done = 0
    # Where no process can be started, or one cannot read the sources again, this one does the rest.
    with contextlib.suppress(BrokenExecutor, NotImplementedError, OSError, SelectorError):
        for row in _from_other_processes(order, len(batch)):
            done += 1
            yield row
    yield from _finished(order, batch, done)


def _from_other_processes(order: Order, count: int) -> Iterator[Finished]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    processes = min(cores, count // _ROWS_FOR_A_PROCESS, _MOST_PROCESSES)
    if processes < 2:
        return
    # A forked process would share our connection to the database.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start_worker, (order,))
    try:
        for rows in pool.map(_rows_from, range(0, count, _ROWS_AT_A_TIME)):
            yield from rows
    finally:
        pool.shutdown(cancel_futures=True)


_workers_order: Order
_workers_batch: Batch | None = None


def _start_worker(order: Order) -> None:
    global _workers_order
    _workers_order = order
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the first process answers Ctrl+C
    collect_less_often()


def _rows_from(start: int) -> list[Finished]:
    global _workers_batch
    with reading(_workers_order.reader.language, _workers_order.reader.units):
        _workers_batch = _workers_batch or _workers_order.opened()
        return list(_finished(_workers_order, _workers_batch, start, start + _ROWS_AT_A_TIME))


def _finished(order: Order, batch: Batch, start: int, stop: int | None = None) -> Iterator[Finished]:
    for index, outcome in enumerate(batch.outcomes(start, stop), start):
        with contextlib.redirect_stdout(terminal.Recording()) as text:
            _print(outcome, order.format, batch.table.remarks, is_first=not index)
        yield Finished(
            2 if outcome.selection is None else 0 if outcome.selection.complies else 1,
            f"line {outcome.line}: {outcome.error}" if outcome.error else None,
            text.getvalue(),
            _plain(sheets.outcome_rows(outcome, batch.table.remarks) if order.wants_sheets else []),
            _plain(sheets.outcome_bill_rows(outcome) if order.wants_sheets else []),
        )


def _plain(rows: list[sheets.Row]) -> list[list[Value]]:
    """A message would take its values, such as whole records, along to the other process."""
    return [["".join(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]


def _print(outcome: Outcome, format: Format, remarks: list[str], *, is_first: bool) -> None:
    if format is Format.json:
        terminal.print_json_item(outcome.to_dict(), is_first=is_first)
        return
    if format is Format.csv:
        write_csv(sys.stdout, sheets.outcome_rows(outcome, remarks))
        return
    terminal.heading(f"Line {outcome.line}" + (f": {outcome.name}" if outcome.name else ""), first=is_first)
    if not outcome.selection or not outcome.selection.complies:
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
