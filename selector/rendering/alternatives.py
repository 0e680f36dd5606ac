"""The table of alternatives: a selection's upgrade path, from the cheapest or lightest solution to stronger ones."""

from typing import NamedTuple

from selector.i18n.messages import Message, join_texts
from selector.i18n.text import figure, money
from selector.rendering.descriptions import open_points_text
from selector.results.configurations import Solution
from selector.selection import Selection


class AlternativeRow(NamedTuple):
    """One solution of the upgrade path, with the texts of its row."""

    solution: Solution
    cost: str
    """The price or, if the path does not go by price, the mass."""
    parts: str
    """The main order codes. A system's later rows give only the codes that the row before lacks."""
    points: str
    """The summary of the solution's open points."""
    is_recommended: bool


def is_by_price(selection: Selection) -> bool:
    """Tell whether the upgrade path is ordered by price. Otherwise it is ordered by mass."""
    return bool(selection.steps) and selection.steps[0].price is not None


def title(selection: Selection) -> Message:
    """Return the heading of the table of alternatives, which says how it is ordered."""
    return Message("staircase.by_price" if is_by_price(selection) else "staircase.by_mass")


def alternative_rows(selection: Selection) -> list[AlternativeRow]:
    """Return a row for each solution of the upgrade path, or no rows if the path has only one solution."""
    if len(selection.steps) <= 1:
        return []
    recommended = selection.recommended
    by_price = is_by_price(selection)
    rows = []
    previous = None
    for solution in selection.steps:
        cost = money(solution.price, solution.currency) if by_price else figure(solution.mass_kg, "kg")
        parts = _system_codes(solution, previous) if solution.job.is_system else _axis_codes(solution, previous)
        is_recommended = recommended is not None and solution.codes == recommended.codes
        rows.append(
            AlternativeRow(solution, cost, parts, open_points_text(solution, with_prices=False), is_recommended)
        )
        previous = solution
    return rows


def _system_codes(system: Solution, previous: Solution | None) -> str:
    """List the codes that are new since the previous row. Name the axes instead in the first row, or if none is new."""
    if previous is None:
        return system.axis
    new_codes = [code for code in dict.fromkeys(system.codes) if code not in previous.codes]
    return Message("terminal.with_parts", parts=new_codes) if new_codes else system.axis


def _axis_codes(solution: Solution, previous: Solution | None) -> str:
    """List the codes of a single axis and its drive, and any new part if the previous row has the same axis."""
    chosen = solution.axes[""].chosen
    codes = [part.code for part in (chosen.axis, chosen.kit, chosen.gearbox, chosen.motor) if part]
    if previous and previous.axis == solution.axis:
        codes += [code for code in solution.codes if code not in previous.codes]
    return join_texts(dict.fromkeys(codes))
