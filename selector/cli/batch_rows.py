"""The rows of a table of applications, worked out and worded, in several processes if there are many."""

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
from selector.cli import terminal
from selector.cli.options import Format
from selector.errors import SelectorError
from selector.files.grids import Source
from selector.files.writing import write_csv
from selector.i18n.languages import Reader, use_reader
from selector.i18n.messages import Message
from selector.i18n.text import figure, money
from selector.quoting.applications import Batch, RowResult
from selector.rendering import descriptions, sheets
from selector.results.bill import order_texts
from selector.runtime.garbage import collect_less_often
from selector.search.ranking import Rank

# A new process takes about as long to start as this many rows.
_ROWS_FOR_A_PROCESS = 100
_ROWS_AT_A_TIME = 20
_MOST_PROCESSES = 8


class Assignment(NamedTuple):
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


class RowOutput(NamedTuple):
    line: int
    status: int
    error: str | None
    text: str
    results: list[sheets.Cells]
    bill: list[sheets.Cells]


def row_outputs(assignment: Assignment, batch: Batch) -> Iterator[RowOutput]:
    """In the table's order."""
    done = 0
    # Where no process can be started, or one cannot read the sources again, this one does the rest.
    with contextlib.suppress(BrokenExecutor, NotImplementedError, OSError, SelectorError):
        for row in _from_other_processes(assignment, len(batch)):
            done += 1
            yield row
    yield from _worked_out(assignment, batch, done)


def _from_other_processes(assignment: Assignment, count: int) -> Iterator[RowOutput]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    processes = min(cores, count // _ROWS_FOR_A_PROCESS, _MOST_PROCESSES)
    if processes < 2:
        return
    # A forked process would share our connection to the database.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start_worker, (assignment,))
    try:
        for rows in pool.map(_rows_from, range(0, count, _ROWS_AT_A_TIME)):
            yield from rows
    finally:
        pool.shutdown(cancel_futures=True)


_workers_assignment: Assignment
_workers_batch: Batch | None = None


def _start_worker(assignment: Assignment) -> None:
    global _workers_assignment
    _workers_assignment = assignment
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the first process answers Ctrl+C
    collect_less_often()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot end its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _rows_from(start: int) -> list[RowOutput]:
    global _workers_batch
    with use_reader(_workers_assignment.reader.language, _workers_assignment.reader.units):
        _workers_batch = _workers_batch or _workers_assignment.opened()
        return list(_worked_out(_workers_assignment, _workers_batch, start, start + _ROWS_AT_A_TIME))


def _worked_out(assignment: Assignment, batch: Batch, start: int, stop: int | None = None) -> Iterator[RowOutput]:
    for index, outcome in enumerate(batch.outcomes(start, stop), start):
        with contextlib.redirect_stdout(terminal.Recording()) as text:
            _print(outcome, assignment.format, batch.table.remarks, is_first=not index)
        status = 2 if outcome.selection is None else 0 if outcome.selection.complies else 1
        results = sheets.outcome_rows(outcome, batch.table.remarks) if assignment.wants_sheets else []
        bill = sheets.outcome_bill_rows(outcome) if assignment.wants_sheets else []
        yield RowOutput(outcome.line, status, outcome.error, text.getvalue(), _plain(results), _plain(bill))


def _plain(rows: list[sheets.Cells]) -> list[sheets.Cells]:
    """A message would take its values, such as whole records, along to the other process."""
    return [["".join(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]


def _print(outcome: RowResult, format: Format, remarks: list[str], *, is_first: bool) -> None:
    if format is Format.json:
        print(terminal.json_text(outcome.to_dict()), end="")
    elif format is Format.csv:
        write_csv(sys.stdout, sheets.outcome_rows(outcome, remarks))
    else:
        title = "admin_batch.named_heading" if outcome.name else "admin_batch.heading"
        terminal.heading(Message(title, line=outcome.line, name=outcome.name), first=is_first)
        _print_answer(outcome)


def _print_answer(outcome: RowResult) -> None:
    if not outcome.selection or not outcome.selection.complies:
        verdict = Message("admin_batch.nothing_complies" if outcome.selection else "admin_batch.unreadable")
        terminal.write(sheets.outcome_message(outcome), f"  {verdict}")
        return
    for each in outcome.selection.configurations:
        terminal.write(", ".join(order_texts(each.part_counts)), "  ")
        figures = Message(
            "admin_batch.figures", margin=each.margin, rule=each.governed_by, life=descriptions.life_of(each)
        )
        price = "" if each.price is None else money(each.price, each.currency)
        facts = (figures, figure(each.mass_kg, "kg", 3), price, descriptions.open_points_text(each))
        terminal.write("; ".join(filter(None, facts)), "    ")
    for text in sheets.assumptions_told(outcome):
        terminal.write(text, "    ")
