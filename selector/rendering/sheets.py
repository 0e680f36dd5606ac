"""Turns selections, bills of materials, batches and quote findings into rows for CSV and XLSX files."""

from collections.abc import Iterator, Sequence

from selector.files.writing import Value
from selector.i18n.languages import current_reader
from selector.i18n.messages import Message, format_value, join_texts
from selector.mechanics.arrays import finite_or_none
from selector.quoting.batch import RowResult
from selector.quoting.validation import NOT_ORDERED, Validation
from selector.rendering.application_summary import is_default_value
from selector.rendering.descriptions import open_points_text
from selector.results.assumptions import defaults_that_matter
from selector.results.configurations import Solution
from selector.selection import Selection

Cells = list[Value]

_SOLUTION_COLUMNS = (
    "axis", "parts", "margin", "governing", "life_km", "mass_kg", "price", "currency", "open_points", "remarks",
)  # fmt: skip
# The mass is not called "mass_kg": if the bill were read back as a quote, that would be the payload.
_BILL_COLUMNS = ("code", "description", "quantity", "weight_kg", "unit_price", "price", "currency", "remarks")
_BILL_HEADING_IDS = ("code", "description", "quantity", "weight", "unit_price", "total", "currency", "notes")

BATCH_HEADER: Cells = ["line", "name", "status", *_SOLUTION_COLUMNS, "message"]
BATCH_BILL_HEADER: Cells = ["item", *_BILL_COLUMNS]


def _remarks_text(solution: Solution) -> str:
    """Join the remarks on the price list and a warning for each made-up part into one cell."""
    price_remarks = solution.prices.remarks if solution.prices else ()
    made_up = (Message("spreadsheet.made_up", code=code) for code in solution.made_up)
    return join_texts([*price_remarks, *made_up], " ")


def _solution_cells(solution: Solution) -> Cells:
    """Return a solution's cell for each of `_SOLUTION_COLUMNS`."""
    return [
        solution.axis,
        "; ".join(f"{quantity} x {part.code}" for part, quantity in solution.part_counts),
        solution.margin,
        solution.governed_by,
        finite_or_none(solution.life_km),
        solution.mass_kg,
        solution.price,
        solution.currency,
        open_points_text(solution),
        _remarks_text(solution),
    ]


def result_rows(selection: Selection) -> Iterator[Cells]:
    """Yield a header, and then a row for each of a selection's solutions in the order of the ranking."""
    yield ["rank", *_SOLUTION_COLUMNS]
    for rank, solution in enumerate(selection.stream(), 1):
        yield [rank, *_solution_cells(solution)]


def _bill_rows(solution: Solution) -> list[Cells]:
    """Return a row for each line of a solution's bill. Every row repeats the open points and the remarks."""
    points = open_points_text(solution)
    points_sentence = Message("spreadsheet.open_points", points=points) if points else ""
    remarks = f"{points_sentence} {_remarks_text(solution)}".strip()
    return [
        [
            line.code,
            format_value(line.description, "text"),
            line.quantity,
            line.mass_kg,
            line.unit_price,
            line.price,
            solution.currency,
            remarks,
        ]
        for line in solution.parts
    ]


def bill_sheet(solution: Solution | None, suffix: str) -> dict[str, list[Cells]]:
    """Return the rows of a bill of materials under the sheet's name. Without a solution there is only the header.

    The file's suffix decides the header: a workbook in another language has it translated, and a CSV file keeps ids.
    """
    header: Cells = list(_BILL_COLUMNS)
    if suffix.lower() == ".xlsx" and current_reader().language != "en":
        header = [Message(f"spreadsheet.{name}") for name in _BILL_HEADING_IDS]
    rows = _bill_rows(solution) if solution else []
    return {Message("spreadsheet.bill"): [header, *rows]}


def outcome_message(outcome: RowResult) -> str:
    """Say why a row of a batch got no axis: its error, or why the nearest axis fails. Return "" if it got one."""
    selection = outcome.selection
    if selection is None:
        return outcome.error or ""
    if selection.complies:
        return ""
    nearest = min(selection.rejected, key=lambda rejection: rejection.distance)
    message = Message("spreadsheet.nearest_axis", axis=nearest.shown_as, reasons=nearest.reasons)
    return f"{message}. {selection.rests_on}" if selection.rests_on else message


def assumption_texts(outcome: RowResult) -> list[str]:
    """Say what stood in for the empty cells of a batch's row, and which other assumptions could change its answer."""
    assumptions = outcome.selection.assumptions if outcome.selection else []
    influential = [assumption for assumption, _ in defaults_that_matter(assumptions)]
    defaults = [
        assumption
        for assumption in filter(is_default_value, assumptions)
        if assumption in influential or assumption.keys_named & outcome.left_empty
    ]
    texts: list[str] = [Message("terminal.assumed", about=join_texts(defaults, "; "))] if defaults else []
    return texts + [assumption for assumption in assumptions if assumption.topic.startswith("flange.")]


def outcome_rows(outcome: RowResult, remarks: list[str]) -> list[Cells]:
    """Return the output for one row of a batch: a row for each solution, or else one that says why there is none.

    The remarks are about the whole table, and are added to each solution's message.
    """
    if outcome.selection and outcome.selection.complies:
        message = " ".join([*assumption_texts(outcome), *remarks])
        return [
            [outcome.line, outcome.name, "ok", *_solution_cells(solution), message]
            for solution in outcome.selection.configurations
        ]
    status = "nothing complies" if outcome.selection else "error"
    empty_cells = [None] * len(_SOLUTION_COLUMNS)
    return [[outcome.line, outcome.name, status, *empty_cells, outcome_message(outcome)]]


def outcome_bill_rows(outcome: RowResult) -> list[Cells]:
    """Return the bill of the best solution for one row of a batch, with the item's name in front of each line."""
    if not outcome.selection or not outcome.selection.configurations:
        return []
    message_id = "admin_batch.named_item" if outcome.name else "admin_batch.item"
    item = Message(message_id, name=outcome.name, line=outcome.line)
    return [[item, *row] for row in _bill_rows(outcome.selection.configurations[0])]


def finding_rows(validation: Validation) -> Iterator[Sequence[Value]]:
    """Yield a header, a quote's findings, its unchecked or unordered lines, each item's verdict, and the notes."""
    yield ["severity", "line", "code", "rule", "message"]
    for finding in validation.findings:
        message = ": ".join(filter(None, (finding.sheet, finding.message)))
        yield [finding.severity, finding.line, finding.code, finding.rule, message]
    for line in validation.lines:
        if line.status in ("not checked", NOT_ORDERED):
            yield [line.status, line.given.line, line.code, None, line.description]
    for item in validation.items:
        proposal = f". {item.proposal.message}" if item.proposal else ""
        yield ["item", item.lines[0], item.name, None, item.status + proposal]
    for note in validation.notes:
        yield ["note", None, None, None, note]
