"""The select command."""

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
from selector.files.writing import write_csv
from selector.i18n.languages import use_reader
from selector.i18n.messages import Message
from selector.results.configurations import Solution
from selector.search.ranking import Rank
from selector.selection import Selection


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
    brief: bool = False,
) -> int:
    if brief and not outputs.report:
        raise InputError(Message("admin_command.brief_needs_report"))
    if len(arguments) > 1:
        raise InputError(Message("admin_command.left_over", word=arguments[-1]))
    if not arguments and not keys:
        raise InputError(Message("admin_command.no_application"))
    file = arguments[0] if arguments else None
    outputs.refuse_to_overwrite(file, sources["prices"])
    if file and file.lower().endswith(TABLE_SUFFIXES):
        if every or choose or outputs.report:
            raise InputError(Message("admin_command.not_for_tables"), source=file)
        from selector.cli import batches

        return batches.run(Path(file), keys, sources, outputs, rank=rank, top=1 if top is None else top, count=count)

    setup = api.load_setup(**sources)
    sources["choices"].refuse_unused()
    outputs.check_translations(setup)
    selection = api.select_with(file, keys, setup, rank=rank, top=top, every=every, count=count)
    chosen = selection.choose(choose) if choose else None
    if outputs.files:
        _save(selection, chosen, outputs, brief=brief)
    _print(selection, chosen, outputs.format, in_full=explain, lists_all=every or bool(top))
    return 0 if selection.complies else 1


def _save(selection: Selection, chosen: Solution | None, outputs: Outputs, *, brief: bool) -> None:
    from selector.rendering.sheets import bill_sheet, result_rows

    about = chosen.axis if chosen else _about_the_first(selection)
    chosen = chosen or selection.choose()
    if outputs.report:
        outputs.save_report(outputs.reporter.selection(selection, chosen, outputs.report_format, brief=brief), about)
    if outputs.results:
        sheets = {"results": result_rows(selection), **bill_sheet(chosen, outputs.results.suffix)}
        # A CSV file holds only the results, and no bill.
        outputs.save(outputs.results, sheets, "" if outputs.results.suffix.lower() == ".csv" else about)
    if outputs.bill:
        outputs.save(outputs.bill, bill_sheet(chosen, outputs.bill.suffix), about)


def _about_the_first(selection: Selection) -> str:
    first, recommended = selection.choose(), selection.recommended
    if first is None or recommended is None or first.codes == recommended.codes:
        return first.axis if first else ""
    said = "admin_command.with_other_parts" if first.axis == recommended.axis else "admin_command.not_the_recommended"
    return Message(said, axis=first.axis, recommended=recommended.axis)


def _print(selection: Selection, chosen: Solution | None, format: Format, *, in_full: bool, lists_all: bool) -> None:
    if format is Format.json:
        # One at a time, since a system may have millions.
        texts = (terminal.json_text(each.to_dict()) for each in selection.stream())
        terminal.stream_json({**selection.to_dict_with(()), "configurations": texts})
    elif format is Format.csv:
        from selector.rendering.sheets import result_rows

        write_csv(sys.stdout, result_rows(selection))
        if not selection.complies:
            terminal.tell(Message("admin_command.empty_csv"))
    else:
        with use_reader(is_person=True):
            results.print_selection(selection, chosen, in_full=in_full, lists_all=lists_all)
