"""Results as rows, for CSV and XLSX."""

from collections.abc import Iterator, Sequence

from selector.files.writing import Value
from selector.i18n.languages import current_reader
from selector.i18n.messages import Message, format_value, join_texts
from selector.mechanics.arrays import finite_or_none
from selector.quoting.batch import RowResult
from selector.quoting.validation import NOT_ORDERED, Validation
from selector.rendering.descriptions import open_points_text
from selector.results.assumptions import defaults_that_matter
from selector.results.configurations import Solution
from selector.selection import Selection

Cells = list[Value]

_RESULT = ("axis", "parts", "margin", "governing", "life_km", "mass_kg", "price", "currency", "open_points", "remarks")
# Not "mass_kg": read back as a quote, that would be the payload.
_BILL = ("code", "description", "quantity", "weight_kg", "unit_price", "price", "currency", "remarks")


def _remarks(solution: Solution) -> str:
    prices = solution.prices
    made_up = (Message("spreadsheet.made_up", code=code) for code in solution.made_up)
    return join_texts([*(prices.remarks if prices else ()), *made_up], " ")


def _result(solution: Solution) -> Cells:
    parts = "; ".join(f"{quantity} x {part.code}" for part, quantity in solution.part_counts)
    figures: Cells = [
        solution.margin,
        solution.governed_by,
        finite_or_none(solution.life_km),
        solution.mass_kg,
        solution.price,
    ]
    return [solution.axis, parts, *figures, solution.currency, open_points_text(solution), _remarks(solution)]


def result_rows(selection: Selection) -> Iterator[Cells]:
    yield ["rank", *_RESULT]
    for rank, solution in enumerate(selection.stream(), 1):
        yield [rank, *_result(solution)]


def _bill(solution: Solution) -> Iterator[Cells]:
    points = open_points_text(solution)
    remarks = f"{Message('spreadsheet.open_points', points=points) if points else ''} {_remarks(solution)}".strip()
    return (
        [line.code, format_value(line.description, "text"), *line[2:], solution.currency, remarks]
        for line in solution.parts
    )


def bill_sheet(solution: Solution | None, suffix: str) -> dict[str, list[Cells]]:
    """A workbook in another language has headings in it. Those of a CSV file stay ids."""
    headings: Cells = list(_BILL)
    if suffix.lower() == ".xlsx" and current_reader().language != "en":
        names = ("code", "description", "quantity", "weight", "unit_price", "total", "currency", "notes")
        headings = [Message(f"spreadsheet.{name}") for name in names]
    return {Message("spreadsheet.bill"): [headings, *(_bill(solution) if solution else ())]}


BATCH_HEADER: Cells = ["line", "name", "status", *_RESULT, "message"]
BATCH_BILL_HEADER: Cells = ["item", *_BILL]


def outcome_message(outcome: RowResult) -> str:
    """Why a row has no axis."""
    if outcome.selection is None:
        return outcome.error or ""
    if outcome.selection.complies:
        return ""
    nearest = min(outcome.selection.rejected, key=lambda rejection: rejection.distance)
    said = Message("spreadsheet.nearest_axis", axis=nearest.shown_as, reasons=nearest.reasons)
    return f"{said}. {outcome.selection.rests_on}" if outcome.selection.rests_on else said


def assumptions_told(outcome: RowResult) -> list[str]:
    """What stood in for an empty cell, and the other assumptions that could change the answer."""
    assumptions = outcome.selection.assumptions if outcome.selection else []
    mattering = [each for each, _ in defaults_that_matter(assumptions)]
    defaults = [
        each
        for each in assumptions
        if each.topic.startswith("assumed.") and (each in mattering or each.keys_named & outcome.left_empty)
    ]
    flanges = [each for each in assumptions if each.topic.startswith("flange.")]
    return [Message("terminal.assumed", about=join_texts(defaults, "; ")), *flanges] if defaults else [*flanges]


def outcome_rows(outcome: RowResult, remarks: list[str]) -> list[Cells]:
    if outcome.selection and outcome.selection.complies:
        return [
            [outcome.line, outcome.name, "ok", *_result(each), " ".join([*assumptions_told(outcome), *remarks])]
            for each in outcome.selection.configurations
        ]
    status = "nothing complies" if outcome.selection else "error"
    return [[outcome.line, outcome.name, status, *[None] * len(_RESULT), outcome_message(outcome)]]


def outcome_bill_rows(outcome: RowResult) -> list[Cells]:
    best = outcome.selection.configurations[:1] if outcome.selection else []
    item = Message(
        "admin_batch.named_item" if outcome.name else "admin_batch.item", name=outcome.name, line=outcome.line
    )
    return [[item, *row] for solution in best for row in _bill(solution)]


def finding_rows(validation: Validation) -> Iterator[Sequence[Value]]:
    """The findings, then the lines that were not checked or not ordered, each item's verdict, and notes."""
    yield ["severity", "line", "code", "rule", "message"]
    yield from ([*each[:4], ": ".join(filter(None, (each.sheet, each.message)))] for each in validation.findings)
    for line in validation.lines:
        if line.status in ("not checked", NOT_ORDERED):
            yield [line.status, line.given.line, line.code, None, line.description]
    for item in validation.items:
        proposal = f". {item.proposal.message}" if item.proposal else ""
        yield ["item", item.lines[0], item.name, None, item.status + proposal]
    yield from (["note", None, None, None, note] for note in validation.notes)
