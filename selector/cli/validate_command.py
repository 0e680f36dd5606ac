"""The `validate` command: it checks a quote or order codes, writes the requested files, and prints the findings."""

import sys
from pathlib import Path
from typing import Any

from selector import api
from selector.cli import EXIT_NO, EXIT_YES, selection_text, terminal
from selector.cli.options import OutputFormat
from selector.cli.outputs import Outputs
from selector.documents.amounts import find_amounts
from selector.files.writing import write_csv
from selector.i18n.languages import translated, use_reader
from selector.i18n.messages import Message, for_current_reader, format_value, join_texts
from selector.quoting.items import Item
from selector.quoting.validation import CheckedLine, Validation
from selector.rendering.descriptions import findings_summary
from selector.rendering.sheets import finding_rows
from selector.results.assumptions import defaults_that_matter

_MAX_WORDS_IN_LABEL = 3
"""The most words that a line without figures can have and still be an item's label, and not a sentence."""
_FINDING_INDENT = " " * 7


def run_validate(
    arguments: list[str],
    application: Path | None,
    keys: dict[str, Any],
    setup_arguments: api.SetupArguments,
    outputs: Outputs,
    *,
    explain: bool = False,
) -> int:
    """Run the `validate` command on one quote's file or on order codes, and return its exit status."""
    is_file = len(arguments) == 1 and api.looks_like_file(arguments[0])
    outputs.refuse_to_overwrite(arguments[0] if is_file else None, setup_arguments["prices"])
    quote = Path(arguments[0]) if is_file else arguments
    validation = api.validate_with(quote, application, keys, setup_arguments)
    outputs.check_translations(validation.setup)
    if outputs.report:
        outputs.save_report(outputs.reporter.quote(validation, outputs.report_format))
    if outputs.results:
        outputs.save_table(outputs.results, {"findings": finding_rows(validation)})
    if outputs.format is OutputFormat.json:
        terminal.print_json(validation.to_dict())
    elif outputs.format is OutputFormat.csv:
        write_csv(sys.stdout, finding_rows(validation))
    else:
        with use_reader(is_person=True):
            _print_validation(validation, in_full=explain)
    return EXIT_YES if validation.valid else EXIT_NO


def _print_validation(validation: Validation, *, in_full: bool) -> None:
    """Print the verdict, the quote's lines with their findings, and each item's result. `in_full` adds every check."""
    verdict = Message("label.valid") if validation.valid else Message("label.not_valid")
    terminal.print_heading(": ".join(filter(None, (verdict, findings_summary(validation)))), first=True)
    terminal.print_bullets(validation.notes)
    terminal.print_bullets(
        f"{translated(finding.severity)}: {for_current_reader(finding.message)}"
        for finding in validation.findings
        if finding.line is None
    )
    terminal.print_heading(Message("label.lines"))
    sheet = ""
    for line in validation.lines:
        if line.given.sheet != sheet:
            sheet = line.given.sheet
            terminal.print_wrapped(Message("terminal.sheet", name=sheet), "  ")
        if in_full or not _is_prose(line):
            _print_line(line, in_full=in_full)
    if in_full:
        for item in validation.items:
            _print_item_in_full(item)
        return
    print()
    for item in validation.items:
        _print_item_summary(item)
    if any(item.configurations for item in validation.items):
        terminal.print_wrapped(Message("terminal.checks_elsewhere"))


def _is_prose(line: CheckedLine) -> bool:
    """Tell whether an unchecked line is a sentence without figures, as in a letter. The headline still counts it."""
    given = line.given
    has_figures = given.quantity is not None or given.price is not None or find_amounts(given.code)
    if line.status != "not checked" or has_figures:
        return False
    return len((given.code or given.description).split()) > _MAX_WORDS_IN_LABEL


def _print_line(line: CheckedLine, *, in_full: bool) -> None:
    """Print a quote's line with its status and findings. Unless `in_full`, its doubtful checks share one warning."""
    status = translated(line.status).upper() if line.status == "error" else translated(line.status)
    text = line.given._replace(code=line.code).as_read
    if in_full and line.code:
        text = ": ".join(filter(None, (text, format_value(line.description, "text"))))
    terminal.print_wrapped(text, f"{line.given.line:>5}  {status:<11}  ")
    doubts = [] if in_full else [finding for finding in line.findings if finding.is_a_doubt]
    for finding in line.findings:
        if finding not in doubts:
            terminal.print_wrapped(finding.message, f"{_FINDING_INDENT}{translated(finding.severity)}: ")
    if doubts:
        summary = Message("summary.doubtful", rules=[doubt.rule for doubt in doubts])
        terminal.print_wrapped(summary, f"{_FINDING_INDENT}{translated('warning')}: ")


def _item_title(item: Item) -> str:
    """Return the heading for one item of a quote: its name, if it has one, and its status."""
    title = Message("terminal.item", name=item.name) if item.name else Message("label.result")
    return f"{title}: {translated(item.status)}"


def _print_item_summary(item: Item) -> None:
    """Print an item's status and any proposed replacement. An item that passes also gets its margin and assumptions."""
    passing = item.configurations if item.status == "passes" else ()
    margins = [
        f"{Message('proposal.margin', margin=solution.margin)}, {for_current_reader(solution.governed_by)}"
        for solution in passing
    ]
    terminal.print_heading("; ".join([_item_title(item), *margins]), first=True)
    # A pass that depends on a default must say so. A failure already does, in its findings.
    if margins and (defaults := [assumption for assumption, _ in defaults_that_matter(item.assumptions)]):
        terminal.print_wrapped(Message("terminal.assumed", about=join_texts(defaults, "; ")), "  ")
    if item.proposal:
        terminal.print_wrapped(item.proposal.message, "  ")


def _print_item_in_full(item: Item) -> None:
    """Print an item's status, any proposed replacement, its application, and every check of its axes."""
    terminal.print_heading(_item_title(item))
    if item.proposal:
        terminal.print_wrapped(item.proposal.message, "  ")
    if item.job:
        selection_text.print_job(item.job, item.assumptions)
    for solution in item.configurations:
        for role, configuration in solution.axes.items():
            selection_text.print_checks(configuration, role)
        terminal.print_bullets(solution.notes)
