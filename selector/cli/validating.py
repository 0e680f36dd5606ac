"""The validate command."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from selector import api
from selector.cli import results, terminal
from selector.cli.options import Format
from selector.cli.outputs import Outputs
from selector.documents.amounts import find_amounts
from selector.files.writing import write_csv
from selector.i18n.languages import translated, use_reader
from selector.i18n.messages import Message, for_current_reader, format_value, join_texts
from selector.quoting.items import Item
from selector.quoting.validation import CheckedLine, Validation
from selector.rendering.descriptions import tally
from selector.rendering.sheets import finding_rows
from selector.results.assumptions import defaults_that_matter


def run(
    arguments: list[str],
    application: Path | None,
    keys: dict[str, Any],
    sources: Mapping[str, Any],
    outputs: Outputs,
    *,
    explain: bool = False,
) -> int:
    is_file = len(arguments) == 1 and api.names_a_file(arguments[0])
    outputs.refuse_to_overwrite(arguments[0] if is_file else None, sources["prices"])
    quote = Path(arguments[0]) if is_file else arguments
    validation = api.validate_with(quote, application, keys, sources)
    outputs.check_translations(validation.setup)
    if outputs.report:
        outputs.save_report(outputs.reporter.quote(validation, outputs.report_format))
    if outputs.results:
        outputs.save(outputs.results, {"findings": finding_rows(validation)})
    if outputs.format is Format.json:
        terminal.print_json(validation.to_dict())
    elif outputs.format is Format.csv:
        write_csv(sys.stdout, finding_rows(validation))
    else:
        with use_reader(is_person=True):
            _print(validation, in_full=explain)
    return 0 if validation.valid else 1


def _print(validation: Validation, *, in_full: bool) -> None:
    verdict = Message("label.valid") if validation.valid else Message("label.not_valid")
    terminal.heading(": ".join(filter(None, (verdict, tally(validation)))), first=True)
    terminal.bullets(validation.notes)
    terminal.bullets(
        f"{translated(finding.severity)}: {for_current_reader(finding.message)}"
        for finding in validation.findings
        if finding.line is None
    )
    terminal.heading(Message("label.lines"))
    sheet = ""
    for line in validation.lines:
        if line.given.sheet != sheet:
            sheet = line.given.sheet
            terminal.write(Message("terminal.sheet", name=sheet), "  ")
        if in_full or not _is_only_words(line):
            _print_line(line, in_full=in_full)
    if in_full:
        for item in validation.items:
            _print_item_in_full(item)
        return
    print()
    for item in validation.items:
        _print_item(item)
    if any(item.configurations for item in validation.items):
        terminal.write(Message("terminal.checks_elsewhere"))


def _is_only_words(line: CheckedLine) -> bool:
    """As a letter's sentences are. The headline counts them."""
    given = line.given
    has_figures = given.quantity is not None or given.price is not None or find_amounts(given.code)
    return line.status == "not checked" and not has_figures and len((given.code or given.description).split()) > 3


def _print_line(line: CheckedLine, *, in_full: bool) -> None:
    status = translated(line.status).upper() if line.status == "error" else translated(line.status)
    about = line.given._replace(code=line.code).as_read
    if in_full and line.code:
        about = ": ".join(filter(None, (about, format_value(line.description, "text"))))
    terminal.write(about, f"{line.given.line:>5}  {status:<11}  ")
    doubts = [] if in_full else [each for each in line.findings if each.is_a_doubt]
    for finding in (each for each in line.findings if each not in doubts):
        terminal.write(finding.message, f"{'':>7}{translated(finding.severity)}: ")
    if doubts:
        terminal.write(
            Message("summary.doubtful", rules=[each.rule for each in doubts]), f"{'':>7}{translated('warning')}: "
        )


def _title(item: Item) -> str:
    title = Message("terminal.item", name=item.name) if item.name else Message("label.result")
    return f"{title}: {translated(item.status)}"


def _print_item(item: Item) -> None:
    margins = [
        f"{Message('proposal.margin', margin=each.margin)}, {for_current_reader(each.governed_by)}"
        for each in item.configurations
        if item.status == "passes"
    ]
    terminal.heading("; ".join([_title(item), *margins]), first=True)
    # A pass that rests on a default must say so. A failure does in its findings.
    if margins and (defaults := [each for each, _ in defaults_that_matter(item.assumptions)]):
        terminal.write(Message("terminal.assumed", about=join_texts(defaults, "; ")), "  ")
    if item.proposal:
        terminal.write(item.proposal.message, "  ")


def _print_item_in_full(item: Item) -> None:
    terminal.heading(_title(item))
    if item.proposal:
        terminal.write(item.proposal.message, "  ")
    if item.job:
        results.print_job(item.job, item.assumptions)
    for solution in item.configurations:
        for role, configuration in solution.axes.items():
            results.print_checks(configuration, role)
        terminal.bullets(solution.notes)
