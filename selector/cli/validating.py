"""The validate command."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from selector import api
from selector.cli import results, terminal
from selector.cli.options import Format
from selector.cli.outputs import Outputs
from selector.files.writing import write_csv
from selector.languages import reading, translated
from selector.quoting.items import Item
from selector.quoting.validation import Validation
from selector.rendering.descriptions import tally
from selector.rendering.sheets import finding_rows
from selector.rendering.views import defaults_that_matter
from selector.wording import Message, joined, reworded, worded

_ITEMS_IN_FULL = 3


def run(
    arguments: list[str], application: Path | None, keys: dict[str, Any], sources: Mapping[str, Any], outputs: Outputs
) -> int:
    is_file = len(arguments) == 1 and api.names_a_file(arguments[0])
    outputs.refuse_to_overwrite(arguments[0] if is_file else None, sources["prices"])
    quote = Path(arguments[0]) if is_file else arguments
    validation = api.validate_with(quote, application, keys, sources)
    if outputs.report:
        outputs.save_report(outputs.reporter.quote(validation, outputs.report_format))
    if outputs.results:
        outputs.save(outputs.results, {"findings": finding_rows(validation)})
    if outputs.format is Format.json:
        terminal.print_json(validation.to_dict())
    elif outputs.format is Format.csv:
        write_csv(sys.stdout, finding_rows(validation))
    else:
        with reading(is_person=True):
            _print(validation)
    return 0 if validation.valid else 1


def _print(validation: Validation) -> None:
    verdict = Message("label.valid") if validation.valid else Message("label.not_valid")
    terminal.heading(": ".join(filter(None, (verdict, tally(validation)))), first=True)
    terminal.bullets(validation.notes)
    terminal.bullets(
        f"{translated(finding.severity)}: {reworded(finding.message)}"
        for finding in validation.findings
        if finding.line is None
    )
    terminal.heading(Message("label.lines"))
    sheet = ""
    for line in validation.lines:
        if line.given.sheet != sheet:
            sheet = line.given.sheet
            terminal.write(Message("terminal.sheet", name=sheet), "  ")
        status = translated(line.status).upper() if line.status == "error" else translated(line.status)
        quantity = "" if line.given.quantity in (None, 1) else f"{line.given.quantity} x "
        about = ": ".join(filter(None, (quantity + line.code if line.code else "", worded(line.description, "text"))))
        terminal.write(about, f"{line.given.line:>5}  {status:<11}  ")
        for finding in line.findings:
            terminal.write(finding.message, f"{'':>9}{translated(finding.severity)}: ")
    for item in validation.items:
        _print_item(item, in_full=len(validation.items) <= _ITEMS_IN_FULL)
    if len(validation.items) > _ITEMS_IN_FULL:
        print()
        terminal.write(Message("terminal.checks_elsewhere"))


def _print_item(item: Item, *, in_full: bool) -> None:
    title = Message("terminal.item", name=item.name) if item.name else Message("label.result")
    terminal.heading(f"{title}: {translated(item.status)}")
    if item.proposal:
        terminal.write(item.proposal.message, "  ")
    if not in_full:
        for each in item.configurations:
            terminal.write(
                f"{each.axis}: {Message('proposal.margin', margin=each.margin)}, {reworded(each.governed_by)}", "  "
            )
        if defaults := [each for each, _ in defaults_that_matter(item.assumptions)]:
            terminal.write(Message("terminal.assumed", about=joined(defaults, "; ")), "  ")
        return
    if item.job:
        results.print_job(item.job, item.assumptions)
    for solution in item.configurations:
        for role, configuration in solution.axes.items():
            results.print_checks(configuration, role)
        terminal.bullets(solution.notes)
