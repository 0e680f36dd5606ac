"""Applications in the columns of a table, and the best axis for each row."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from selector.application.reading import apply_changes, read_job
from selector.documents.key_columns import KEY_COLUMNS, TEXT_KEYS, read_row_keys, refuse_misspelt_keys
from selector.errors import InputError, Problem
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source
from selector.files.headings import may_carry_load
from selector.files.tables import OVERFLOW, TableLayout, read_table
from selector.i18n.messages import Message, plain_data
from selector.i18n.text import quoted
from selector.rulebook.evaluation import Setup
from selector.search.ranking import Rank
from selector.selection import Selection, check_options

_LAYOUT = TableLayout(
    KEY_COLUMNS, ("mass", "stroke", "moves", "path"), dict.fromkeys(("item", "id", "project"), "name")
)


class RowResult(NamedTuple):
    line: int
    name: str
    selection: Selection | None
    error: str | None = None
    left_empty: frozenset[str] = frozenset()
    """The keys that have a column, and nothing in this row."""

    def to_dict(self) -> dict[str, Any]:
        about = {"line": self.line, "name": self.name, "error": self.error}
        if self.selection is None:
            return about | {"total": None, "configurations": []}
        selection = self.selection
        return about | {
            "application": selection.application,
            "assumptions": plain_data(selection.assumptions),
            "total": selection.total,
            "rests_on": plain_data(selection.rests_on) or None,
            "configurations": [each.to_dict() for each in selection.configurations],
            "rejected": [each.to_dict() for each in selection.rejected],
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
        check_options(setup, rank, top, every=False)
        self.table = read_table(source, _LAYOUT._replace(choices=choices))
        refuse_misspelt_keys(self.table)
        if dropped := [
            heading
            for heading, cells in self.table.ignored_cells.items()
            if any(cells) and may_carry_load(heading, cells)
        ]:
            said = (Message("reading.may_carry_load", heading=quoted(each), label=each[:80]) for each in dropped)
            raise InputError(
                (Problem(Message("word.line", number=self.table.header_line), each) for each in said),
                source=self.table.source,
            )
        self._rows = [row for row in self.table.rows if row.cells and not row.is_total]
        if not self._rows:
            raise InputError(Message("batch.no_applications"), source=source.name)
        self.setup, self._overrides = setup, overrides
        self._select = partial(Selection, setup, rank=rank, top=top, brief=True, count=count)

    def __len__(self) -> int:
        return len(self._rows)

    def outcomes(self, start: int = 0, stop: int | None = None) -> Iterator[RowResult]:
        for row in self._rows[start:stop]:
            name = row.cells.get("name") or row.cells.get("reference", "")
            try:
                if row.overflow:
                    raise InputError(OVERFLOW)
                if errors := self.table.errors_in(row, set(row.cells) - set(TEXT_KEYS)):
                    raise InputError(errors)
                job = read_job(
                    apply_changes(apply_changes({}, read_row_keys(self.table, row)), self._overrides),
                    self.setup.catalogue,
                )
                empty = frozenset(column.rpartition(".")[2] for column in self.table.units if column not in row.cells)
                outcome = RowResult(row.line, name, self._select(job), left_empty=empty)
            except InputError as error:
                outcome = RowResult(row.line, name, None, "; ".join(map(str, error.problems)))
            yield outcome
