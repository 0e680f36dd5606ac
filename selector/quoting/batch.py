"""Reads a table that has one application in each row, and selects the best axes for each row."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from selector.application.job import Job
from selector.application.reading import apply_changes, read_job
from selector.documents.key_columns import KEY_COLUMNS, TEXT_KEYS, read_row_keys, refuse_misspelt_keys
from selector.errors import InputError, Problem
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source
from selector.files.headings import may_carry_load
from selector.files.tables import OVERFLOW, Row, Table, TableLayout, read_table
from selector.i18n.messages import Message, plain_data
from selector.i18n.text import quoted
from selector.rulebook.evaluation import Setup
from selector.search.ranking import Rank
from selector.selection import Selection, check_options

_LAYOUT = TableLayout(
    KEY_COLUMNS, ("mass", "stroke", "moves", "path"), dict.fromkeys(("item", "id", "project"), "name")
)
_MAX_LABEL_LENGTH = 80


class RowResult(NamedTuple):
    """The selection for one row of the table, or the error that prevented it."""

    line: int
    name: str
    selection: Selection | None
    error: str | None = None
    left_empty: frozenset[str] = frozenset()
    """The keys that have a column in the table, but no value in this row."""

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON data. A row with an error has no total and no configurations."""
        row = {"line": self.line, "name": self.name, "error": self.error}
        if self.selection is None:
            return row | {"total": None, "configurations": []}
        selection = self.selection
        return row | {
            "application": selection.application,
            "assumptions": plain_data(selection.assumptions),
            "total": selection.total,
            "rests_on": plain_data(selection.rests_on) or None,
            "configurations": [solution.to_dict() for solution in selection.configurations],
            "rejected": [rejection.to_dict() for rejection in selection.rejected],
        }


class Batch:
    """A table with one application in each row."""

    def __init__(
        self,
        source: Source,
        setup: Setup,
        overrides: Mapping[str, Any],
        *,
        rank: Rank,
        top: int = 1,
        count: bool = True,
        choices: ColumnChoices | None = None,
    ) -> None:
        """Read the table, and raise InputError if it cannot be used as a whole.

        `overrides` are keys that replace those of every row. `rank`, `top` and `count` are as for a `Selection`, and
        `choices` are the meanings that the user has given to columns.
        """
        check_options(setup, rank, top, every=False)
        self.table = read_table(source, _LAYOUT._replace(choices=choices))
        refuse_misspelt_keys(self.table)
        _refuse_ignored_load_columns(self.table)
        self._rows = [row for row in self.table.rows if row.cells and not row.is_total]
        if not self._rows:
            raise InputError(Message("batch.no_applications"), source=source.name)
        self.setup = setup
        self._overrides = overrides
        self._select = partial(Selection, setup, rank=rank, top=top, brief=True, count=count)

    def __len__(self) -> int:
        """Return the number of applications."""
        return len(self._rows)

    def outcomes(self, start: int = 0, stop: int | None = None) -> Iterator[RowResult]:
        """Yield a result for each application in the slice `start:stop`. A faulty row does not stop the others."""
        for row in self._rows[start:stop]:
            name = row.cells.get("name") or row.cells.get("reference", "")
            try:
                selection = self._select(self._read_row(row))
                result = RowResult(row.line, name, selection, left_empty=self._keys_left_empty(row))
            except InputError as error:
                result = RowResult(row.line, name, None, "; ".join(map(str, error.problems)))
            yield result

    def _read_row(self, row: Row) -> Job:
        """Read a row's application with the overrides applied, or raise InputError."""
        if row.overflow:
            raise InputError(OVERFLOW)
        if errors := self.table.errors_in(row, set(row.cells) - set(TEXT_KEYS)):
            raise InputError(errors)
        row_keys = apply_changes({}, read_row_keys(self.table, row))
        return read_job(apply_changes(row_keys, self._overrides), self.setup.catalogue)

    def _keys_left_empty(self, row: Row) -> frozenset[str]:
        """Return the keys whose cells are empty in this row, without an axis's prefix such as "x."."""
        return frozenset(column.rpartition(".")[2] for column in self.table.units if column not in row.cells)


def _refuse_ignored_load_columns(table: Table) -> None:
    """Raise InputError if a column that would be ignored looks as if it states a load."""
    header_line = Message("word.line", number=table.header_line)
    problems = []
    for heading, cells in table.ignored_cells.items():
        if any(cells) and may_carry_load(heading, cells):
            message = Message("reading.may_carry_load", heading=quoted(heading), label=heading[:_MAX_LABEL_LENGTH])
            problems.append(Problem(header_line, message))
    if problems:
        raise InputError(problems, source=table.source)
