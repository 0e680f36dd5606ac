"""Helps a reader to compare: the other parts that a solution could have, checks side by side, and bars for margins."""

from typing import NamedTuple

from selector.catalog.model.axes import Orderable
from selector.i18n.languages import translated
from selector.i18n.messages import format_value, rule_name
from selector.rendering.descriptions import with_role
from selector.results.configurations import Solution
from selector.rulebook.checks import Check
from selector.search.candidates import Candidate
from selector.selection import Selection


class PartOption(NamedTuple):
    """A part that a slot could hold, with the compliant machine that choosing it leads to."""

    code: str
    description: str
    is_current: bool
    solution: Candidate
    changed_slots: int
    """The number of the current solution's slots in which that machine has another part, or none."""


def part_options(selection: Selection, current: Solution) -> dict[str, list[PartOption]]:
    """List the parts that each slot could hold, by the slot's label. A slot with only one part is left out.

    A part comes with the compliant machine that has it and is otherwise most like the current solution.
    """
    current_parts = _parts_by_slot_label(current)
    options_by_slot: dict[str, dict[str, PartOption]] = {slot: {} for slot in current_parts}
    for variation in selection.variations(current):
        parts = _parts_by_slot_label(variation)
        changed_slots = sum(parts.get(slot) != part for slot, part in current_parts.items())
        for slot, part in parts.items():
            options = options_by_slot.setdefault(slot, {})
            nearest = options.get(part.code)
            if nearest is None or changed_slots < nearest.changed_slots:
                description = format_value(part.description, "text")
                is_current = part == current_parts.get(slot)
                options[part.code] = PartOption(part.code, description, is_current, variation, changed_slots)
    return {
        slot: [options[code] for code in sorted(options)]
        for slot, options in options_by_slot.items()
        if len(options) > 1
    }


def _parts_by_slot_label(machine: Solution | Candidate) -> dict[str, Orderable]:
    """Return the parts of all of a machine's axes, each under its role and translated slot, as in "X kit"."""
    return {
        with_role(role, translated(slot)): part
        for role, axis in machine.axes.items()
        for slot, part in axis.chosen._asdict().items()
        if part is not None and slot != "carried"
    }


def checks_side_by_side(solutions: list[Solution]) -> dict[str, list[Check | None]]:
    """Return a row for each check's name, with a cell for each solution. A solution without that check has None."""
    rows: dict[str, list[Check | None]] = {}
    for column, solution in enumerate(solutions):
        for role, axis in solution.axes.items():
            for check in axis.checks:
                name = rule_name(with_role(role, check.rule.id))
                if name in rows and rows[name][column]:  # a company's rule may be called like one of ours
                    name = f"{name} ({check.source})"
                rows.setdefault(name, [None] * len(solutions))[column] = check
    return rows


def utilisation_percent(margin: float | None) -> float:
    """Convert a margin to the share of the limit that is used, from 0 to 100, for a bar. A margin of None gives 0."""
    if margin is None:
        return 0
    if margin <= 0:
        return 100
    return round(100 / (1 + margin), 1)


def margin_bar_percent(margin: float | None) -> float:
    """Return the length of a margin's bar in per cent: half at a margin of 100 %, and nearly full for a large one."""
    return 100 - utilisation_percent(margin)
