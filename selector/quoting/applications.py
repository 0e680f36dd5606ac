"""Applications in the columns of a table, and the best axis for each row."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from selector.application.keys import Application
from selector.application.reading import merged, read_job
from selector.application.system import ROLES, SystemKeys
from selector.errors import InputError
from selector.files.grids import Source
from selector.files.headings import has_unit_of_motion
from selector.files.numbers import unambiguous
from selector.files.tables import OVERFLOW, Layout, Row, Table, read_table
from selector.results.selection import Selection, check_options, selection_for
from selector.rulebook.evaluation import Setup
from selector.search.ranking import Rank
from selector.text import quoted

TEXT_KEYS = ("name", "customer", "reference")
_TOP_KEYS = (*Application.declared(), *SystemKeys.declared())
_AXIS_KEYS = tuple(f"{role}.{key}" for role in ROLES for key in (*Application.declared(), "support"))
KEY_COLUMNS = (*_TOP_KEYS, *_AXIS_KEYS)
_LAYOUT = Layout(KEY_COLUMNS, ("mass", "stroke", "moves"), dict.fromkeys(("item", "id", "project"), "name"))


def refuse_misspelt_keys(table: Table) -> None:
    keys = KEY_COLUMNS if "layout" in table.units else _TOP_KEYS
    table.refuse_misspelt_columns(key for key in keys if key not in TEXT_KEYS)
    for heading in filter(has_unit_of_motion, table.ignored if table.units.keys() & {"mass", "stroke"} else ()):
        message = (
            f"unknown column {quoted(heading)}; give it a key's name, such as speed or force, or take its unit away"
        )
        raise InputError(message, field=f"line {table.header_line}", source=table.source)


def keys_in(table: Table, row: Row) -> dict[str, str]:
    declared, keys = Application.declared(), {}
    for column, text in row.cells.items():
        key = declared.get(column.rpartition(".")[2])
        if key and key.unit == "%":
            keys[column] = _percentage(table, column, text)
        elif key and (key.unit or key.measure) and not column.endswith(("lead", "temperature")):
            keys[column] = table.measure(column, text)
        elif column.endswith("temperature") and not text[-1].isalpha():
            keys[column] = f"{text} {table.units[column]}".strip()
        elif column in KEY_COLUMNS:
            keys[column] = text
    return keys


def _percentage(table: Table, column: str, text: str) -> str:
    try:
        return f"{unambiguous(table.percentage(column, text).normalize())} %"
    except ValueError:
        return f"{text} (per cent, or a fraction?)"  # which the key's reader refuses, naming the row


class Outcome(NamedTuple):
    line: int
    name: str
    selection: Selection | None
    error: str | None = None

    def to_dict(self) -> dict[str, Any]:
        about = {"line": self.line, "name": self.name, "error": self.error}
        if self.selection is None:
            return about | {"total": None, "configurations": []}
        selection = self.selection
        return about | {
            "application": selection.application,
            "assumptions": selection.assumptions,
            "total": selection.total,
            "rests_on": selection.rests_on or None,
            "configurations": [each.to_dict() for each in selection.configurations],
            "rejected": [each.to_dict() for each in selection.rejected],
        }


class Batch:
    """A table with one application in each row."""

    def __init__(self, source: Source, setup: Setup, overrides: Mapping[str, Any], *, rank: Rank, top: int = 1) -> None:
        check_options(setup, rank, top, every=False)
        self.table = read_table(source, _LAYOUT)
        refuse_misspelt_keys(self.table)
        self._rows = [row for row in self.table.rows if row.cells and not row.is_total]
        if not self._rows:
            raise InputError("has a header, and no applications under it", source=source.name)
        self.setup, self._overrides, self._rank, self._top = setup, overrides, rank, top

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Outcome]:
        for row in self._rows:
            name = row.cells.get("name") or row.cells.get("reference", "")
            try:
                if row.overflow:
                    raise InputError(OVERFLOW)
                job = read_job(merged(merged({}, keys_in(self.table, row)), self._overrides), self.setup.catalogue)
                outcome = Outcome(
                    row.line, name, selection_for(self.setup, job, rank=self._rank, top=self._top, brief=True)
                )
            except InputError as error:
                outcome = Outcome(row.line, name, None, "; ".join(map(str, error.problems)))
            yield outcome
