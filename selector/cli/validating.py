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
from selector.quoting.items import Item
from selector.quoting.validation import Validation
from selector.rendering.descriptions import tally
from selector.rendering.sheets import finding_rows
from selector.text import percent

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
    if outputs.table:
        outputs.save(outputs.table, {"findings": finding_rows(validation)})
    if outputs.format is Format.json:
        terminal.print_json(validation.to_dict())
    elif outputs.format is Format.csv:
        write_csv(sys.stdout, finding_rows(validation))
    else:
        _print(validation)
    return 0 if validation.valid else 1


def _print(validation: Validation) -> None:
    terminal.heading(
        ": ".join(filter(None, ("Valid" if validation.valid else "Not valid", tally(validation)))), first=True
    )
    terminal.bullets(validation.notes)
    terminal.bullets(
        f"{finding.severity}: {finding.message}" for finding in validation.findings if finding.line is None
    )
    terminal.heading("Lines")
    sheet = ""
    for line in validation.lines:
        if line.given.sheet != sheet:
            sheet = line.given.sheet
            terminal.say(f"Sheet {sheet}", "  ")
        status = line.status.upper() if line.status == "error" else line.status
        quantity = f"{line.given.quantity} x " * (line.given.quantity not in (None, 1))
        about = ": ".join(filter(None, (quantity + line.code if line.code else "", line.description)))
        terminal.say(about, f"{line.given.line:>5}  {status:<11}  ")
        for finding in line.findings:
            terminal.say(finding.message, f"{'':>9}{finding.severity}: ")
    for item in validation.items:
        _print_item(item, in_full=len(validation.items) <= _ITEMS_IN_FULL)
    if len(validation.items) > _ITEMS_IN_FULL:
        print()
        terminal.say("Every check of every item is in --format json and in the --report.")


def _print_item(item: Item, *, in_full: bool) -> None:
    terminal.heading(f"{f'Item {item.name}' if item.name else 'Result'}: {item.status}")
    if item.proposal:
        terminal.say(item.proposal.message, "  ")
    if not in_full:
        for each in item.configurations:
            terminal.say(f"{each.axis}: margin {percent(each.margin)}, {each.governed_by}", "  ")
        return
    if item.job:
        results.print_job(item.job, item.assumptions)
    for solution in item.configurations:
        for role, configuration in solution.axes.items():
            results.print_checks(configuration, role)
        terminal.bullets(solution.notes)
