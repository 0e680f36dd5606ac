"""The select command."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from selector import api
from selector.cli import results, terminal
from selector.cli.options import Format
from selector.cli.outputs import Outputs
from selector.errors import InputError
from selector.files.grids import TABLE_SUFFIXES
from selector.languages import reading
from selector.results.selection import Selection
from selector.search.ranking import Rank
from selector.text import quoted
from selector.wording import say


def run(
    arguments: list[str],
    keys: dict[str, Any],
    sources: Mapping[str, Any],
    outputs: Outputs,
    *,
    rank: Rank,
    top: int | None,
    every: bool,
    count: bool,
    choose: list[str],
    explain: bool,
) -> int:
    if len(arguments) > 1:
        raise InputError(f"one file at most; {quoted(arguments[-1])} is left over. Quote a value that has spaces")
    if not arguments and not keys:
        raise InputError("give an application's file, or its keys, as in: select --mass 20 --stroke 500")
    file = arguments[0] if arguments else None
    outputs.refuse_to_overwrite(file, sources["prices"])
    if file and file.lower().endswith(TABLE_SUFFIXES):
        if every or choose or outputs.report:
            raise InputError("--all, --choose and --report are for one application, not a table of them", source=file)
        from selector.cli import batches

        return batches.run(Path(file), keys, sources, outputs, rank=rank, top=1 if top is None else top, count=count)

    setup = api.load_setup(**sources)
    sources["choices"].refuse_unused()
    selection = api.select_with(file, keys, setup, rank=rank, top=top, every=every, count=count)
    chosen = selection.choose(choose) if choose or outputs.report or outputs.bill or outputs.table else None
    if outputs.report:
        outputs.save_report(outputs.reporter.selection(selection, chosen, outputs.report_format))
    if outputs.table or outputs.bill or outputs.format is Format.csv:
        from selector.files.writing import write_csv
        from selector.rendering.sheets import bill_rows, result_rows

        if outputs.table:
            outputs.save(
                outputs.table,
                {"results": result_rows(selection), say("bill of materials"): bill_rows(chosen, outputs.table.suffix)},
            )
        if outputs.bill:
            outputs.save(outputs.bill, {say("bill of materials"): bill_rows(chosen, outputs.bill.suffix)})
        if outputs.format is Format.csv:
            write_csv(sys.stdout, result_rows(selection))
            if not selection.complies:
                terminal.tell("Nothing complies. Without --format csv, the result says why and what would.")
    if outputs.format is Format.json:
        _stream_json(selection)
    elif outputs.format is Format.table:
        with reading(is_person=True):
            results.print_selection(
                selection, chosen if choose else None, in_full=explain, lists_all=every or bool(top)
            )
    return 0 if selection.complies else 1


def _stream_json(selection: Selection) -> None:
    """Writes the configurations one at a time, since a system may have millions."""
    before, after = json.dumps(selection.dict_with(0), indent=2, allow_nan=False).split('\n  "configurations": 0')
    print(before + '\n  "configurations": [', end="")
    for index, solution in enumerate(selection.stream()):
        terminal.print_json_item(solution.to_dict(), is_first=not index)
    print("\n  ]" + after)
