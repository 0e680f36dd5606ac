"""The `select` command: it runs a selection, writes the files that were asked for, and prints the result."""

import sys
from pathlib import Path
from typing import Any

from selector import api
from selector.cli import EXIT_NO, EXIT_YES, selection_text, terminal
from selector.cli.options import OutputFormat
from selector.cli.outputs import Outputs
from selector.errors import InputError
from selector.files.suffixes import TABLE_SUFFIXES
from selector.files.writing import write_csv
from selector.i18n.languages import use_reader
from selector.i18n.messages import Message
from selector.results.configurations import Solution
from selector.search.ranking import Rank
from selector.selection import Selection


def run_select(
    arguments: list[str],
    keys: dict[str, Any],
    setup_arguments: api.SetupArguments,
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
    """Run the `select` command and return its exit status.

    `arguments` holds at most one file, an application or a table of them, and `keys` override what it states.
    """
    if brief and not outputs.report:
        raise InputError(Message("admin_command.brief_needs_report"))
    if len(arguments) > 1:
        raise InputError(Message("admin_command.left_over", word=arguments[-1]))
    if not arguments and not keys:
        raise InputError(Message("admin_command.no_application"))
    file = arguments[0] if arguments else None
    outputs.refuse_to_overwrite(file, setup_arguments["prices"])
    if file and file.lower().endswith(TABLE_SUFFIXES):
        if every or choose or outputs.report:
            raise InputError(Message("admin_command.not_for_tables"), source=file)
        from selector.cli import batch_command

        top_per_row = 1 if top is None else top
        return batch_command.run_batch(
            Path(file), keys, setup_arguments, outputs, rank=rank, top=top_per_row, count=count
        )

    setup = api.load_setup(**setup_arguments)
    setup_arguments["choices"].refuse_unused()
    outputs.check_translations(setup)
    selection = api.select_with(file, keys, setup, rank=rank, top=top, every=every, count=count)
    chosen = selection.choose(choose) if choose else None
    if outputs.files:
        _save_files(selection, chosen, outputs, brief=brief)
    _print_in_format(selection, chosen, outputs.format, in_full=explain, lists_all=every or bool(top))
    return EXIT_YES if selection.complies else EXIT_NO


def _save_files(selection: Selection, chosen: Solution | None, outputs: Outputs, *, brief: bool) -> None:
    """Write the requested report, results and bill of materials, about the chosen solution or else the first."""
    from selector.rendering.sheets import bill_sheet, result_rows

    subject = chosen.axis if chosen else _describe_first_solution(selection)
    chosen = chosen or selection.choose()
    if outputs.report:
        outputs.save_report(outputs.reporter.selection(selection, chosen, outputs.report_format, brief=brief), subject)
    if outputs.results:
        sheets = {"results": result_rows(selection), **bill_sheet(chosen, outputs.results.suffix)}
        # A CSV file holds only the results, and no bill.
        outputs.save_table(outputs.results, sheets, "" if outputs.results.suffix.lower() == ".csv" else subject)
    if outputs.bill:
        outputs.save_table(outputs.bill, bill_sheet(chosen, outputs.bill.suffix), subject)


def _describe_first_solution(selection: Selection) -> str:
    """Name the first solution's axis, and the recommended one too if they differ. It is empty if nothing complies."""
    first = selection.choose()
    recommended = selection.recommended
    if first is None or recommended is None or first.codes == recommended.codes:
        return first.axis if first else ""
    is_same_axis = first.axis == recommended.axis
    message_id = "admin_command.with_other_parts" if is_same_axis else "admin_command.not_the_recommended"
    return Message(message_id, axis=first.axis, recommended=recommended.axis)


def _print_in_format(
    selection: Selection, chosen: Solution | None, format: OutputFormat, *, in_full: bool, lists_all: bool
) -> None:
    """Print a selection as JSON, CSV or text. The other arguments apply to text only, as in `print_selection`."""
    if format is OutputFormat.json:
        # The configurations are printed one at a time, since a system may have millions.
        texts = (terminal.json_text(solution.to_dict()) for solution in selection.stream())
        terminal.stream_json({**selection.to_dict_with(()), "configurations": texts})
    elif format is OutputFormat.csv:
        from selector.rendering.sheets import result_rows

        write_csv(sys.stdout, result_rows(selection))
        if not selection.complies:
            terminal.print_notice(Message("admin_command.empty_csv"))
    else:
        with use_reader(is_person=True):
            selection_text.print_selection(selection, chosen, in_full=in_full, lists_all=lists_all)
