"""The steps worth paying for, as people are told them."""

from typing import NamedTuple

from selector.i18n.messages import Message, join_texts
from selector.i18n.text import figure, money
from selector.rendering.descriptions import open_points_text
from selector.results.configurations import Solution, System
from selector.selection import Selection


class Step(NamedTuple):
    solution: Solution
    cost: str
    parts: str
    """Of a system's later steps, only what changes."""
    points: str
    is_recommended: bool


def is_by_price(selection: Selection) -> bool:
    return bool(selection.steps) and selection.steps[0].price is not None


def title(selection: Selection) -> Message:
    return Message("staircase.by_price" if is_by_price(selection) else "staircase.by_mass")


def steps_of(selection: Selection) -> list[Step]:
    """None where the first is all there is."""
    steps, recommended = selection.steps, selection.recommended
    return [
        Step(
            each,
            money(each.price, each.currency) if is_by_price(selection) else figure(each.mass_kg, "kg"),
            _parts(each, steps[at - 1] if at else None),
            open_points_text(each, with_prices=False),
            recommended is not None and each.codes == recommended.codes,
        )
        for at, each in enumerate(steps if len(steps) > 1 else [])
    ]


def _parts(solution: Solution, before: Solution | None) -> str:
    if isinstance(solution, System):
        if before is None:
            return solution.axis
        changed = [code for code in dict.fromkeys(solution.codes) if code not in before.codes]
        return Message("terminal.with_parts", parts=changed) if changed else solution.axis
    chosen = solution.axes[""].chosen
    named = [part.code for part in (chosen.axis, chosen.kit, chosen.gearbox, chosen.motor) if part]
    changed = [code for code in solution.codes if before and before.axis == solution.axis and code not in before.codes]
    return join_texts(dict.fromkeys([*named, *changed]))
