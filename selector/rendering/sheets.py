"""Results as rows, for CSV and XLSX."""

from collections.abc import Iterator, Sequence

from selector.files.writing import Value
from selector.quoting.applications import Outcome
from selector.quoting.validation import Validation
from selector.rendering.descriptions import open_points_text
from selector.results.configurations import Solution
from selector.results.selection import Selection
from selector.rulebook.checks import finite

Row = list[Value]

_RESULT = ("axis", "parts", "margin", "governing", "life_km", "mass_kg", "price", "currency", "open_points", "remarks")
# Not "mass_kg": read back as a quote, that would be the payload.
_BILL = ("code", "description", "quantity", "weight_kg", "unit_price", "price", "currency", "remarks")


_UNEXPECTED = ("assumed.range", "assumed.strokes", "assumed.acceleration_to_reach", "assumed.speed_to_fit")


def _remarks(solution: Solution) -> str:
    prices = solution.prices
    return " ".join([*(prices.remarks if prices else ()), *(f"{code} is made up." for code in solution.made_up)])


def _result(solution: Solution) -> Row:
    parts = "; ".join(f"{quantity} x {part.code}" for part, quantity in solution.needs)
    figures: Row = [solution.margin, solution.governed_by, finite(solution.life_km), solution.mass_kg, solution.price]
    return [
        solution.axis,
        parts,
        *figures,
        solution.currency,
        open_points_text(solution),
        _remarks(solution),
    ]


def result_rows(selection: Selection) -> Iterator[Row]:
    yield ["rank", *_RESULT]
    for rank, solution in enumerate(selection.stream(), 1):
        yield [rank, *_result(solution)]


def _bill(solution: Solution) -> Iterator[Row]:
    points = open_points_text(solution)
    remarks = f"Open points: {points}. {_remarks(solution)}".strip() if points else _remarks(solution)
    return ([*line, solution.currency, remarks] for line in solution.parts)


def bill_rows(solution: Solution | None) -> list[Row]:
    return [list(_BILL), *(_bill(solution) if solution else ())]


BATCH_HEADER: Row = ["line", "name", "status", *_RESULT, "message"]
BATCH_BILL_HEADER: Row = ["item", *_BILL]


def outcome_message(outcome: Outcome) -> str:
    """Why a row has no axis."""
    if outcome.selection is None:
        return outcome.error or ""
    if outcome.selection.total:
        return ""
    nearest = min(outcome.selection.rejected, key=lambda rejection: rejection.distance)
    said = f"nearest is {nearest.axis}: {'; '.join(nearest.reasons)}"
    return f"{said}. {outcome.selection.rests_on}" if outcome.selection.rests_on else said


def choices_made(outcome: Outcome) -> list[str]:
    """The assumptions that are no plain defaults: a row's reader would not expect them."""
    assumptions = outcome.selection.assumptions if outcome.selection else []
    return [f"Assumed {each}." for each in assumptions if each.topic in _UNEXPECTED]


def outcome_rows(outcome: Outcome, remarks: list[str]) -> list[Row]:
    if outcome.selection and outcome.selection.total:
        return [
            [outcome.line, outcome.name, "ok", *_result(each), " ".join([*choices_made(outcome), *remarks])]
            for each in outcome.selection.configurations
        ]
    status = "nothing complies" if outcome.selection else "error"
    return [[outcome.line, outcome.name, status, *[None] * len(_RESULT), outcome_message(outcome)]]


def outcome_bill_rows(outcome: Outcome) -> list[Row]:
    best = outcome.selection.configurations[:1] if outcome.selection else []
    item = f"{outcome.name} (line {outcome.line})" if outcome.name else f"line {outcome.line}"
    return [[item, *row] for solution in best for row in _bill(solution)]


def finding_rows(validation: Validation) -> Iterator[Sequence[Value]]:
    """The findings, then the lines that were not checked, each item's verdict, and notes."""
    yield ["severity", "line", "code", "rule", "message"]
    yield from ([*each[:4], ": ".join(filter(None, (each.sheet, each.message)))] for each in validation.findings)
    for line in validation.lines:
        if line.status == "not checked":
            yield ["not checked", line.given.line, line.code, None, line.description]
    for item in validation.items:
        proposal = f". {item.proposal.message}" if item.proposal else ""
        yield ["item", item.lines[0], item.name, None, item.status + proposal]
    yield from (["note", None, None, None, note] for note in validation.notes)
