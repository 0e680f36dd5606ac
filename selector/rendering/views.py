"""What the templates show, worked out here so that they only have to format it."""

from collections import defaultdict
from textwrap import shorten
from typing import Any, NamedTuple

from markupsafe import Markup

from selector.application.duty import Duty
from selector.i18n.languages import translated
from selector.i18n.messages import Message, for_current_reader, format_value, join_texts, rule_name
from selector.i18n.text import join_words
from selector.loads.worst_instant import WorstInstant
from selector.mechanics.arrays import scalar
from selector.mechanics.loads import Loads, load_factor
from selector.rendering.descriptions import body_texts, forces_of, makers_of, process_force_text, with_role
from selector.rendering.sketches import Mark, SystemShape, axis_sketch, system_sketch
from selector.results.assumptions import defaults_that_matter
from selector.results.configurations import Configuration, Solution, System
from selector.results.open_points import dispute_text, other_readings
from selector.rulebook.checks import Check
from selector.rulebook.worked.terms import WorkedStep
from selector.search.candidates import Candidate
from selector.search.ranking import RANKS
from selector.selection import Selection

RANKED = {rank: Message(f"ranked.{rank}") for rank in RANKS}
_MOST_PHASES_IN_PLACE, _LONGEST_SUM_IN_PLACE = 12, 150
_MOST_PHASES_PRINTED = 400
_MOST_FACTS, _LONGEST_FACT = 12, 400
_HIGHLIGHTED = {"cheapest": "price", "lightest": "mass", "most_margin": "margin"}


class PhaseRow(NamedTuple):
    name: str
    time_s: float | None
    distance_mm: float | None
    acceleration: float | None
    thrust_n: float
    loads: Loads
    factor: float
    torque_nm: float | None


def phase_rows(configuration: Configuration) -> list[PhaseRow]:
    """Return a row for each phase or, of a cycle with too many to print, for the heaviest phases of each move."""
    rows = _all_phase_rows(configuration)
    if not has_too_many_phases(configuration):
        return rows
    indices_by_move = defaultdict(list)
    for index, phase in enumerate(configuration.duty.cycle.phases):
        indices_by_move[phase.move].append(index)
    heaviest = set()
    for indices in indices_by_move.values():
        heaviest.add(max(indices, key=lambda index: rows[index].factor))
        heaviest.add(max(indices, key=lambda index: abs(rows[index].thrust_n)))
    return [rows[index] for index in sorted(heaviest)]


def has_too_many_phases(configuration: Configuration) -> bool:
    return len(configuration.duty.cycle.phases) > _MOST_PHASES_PRINTED


def _all_phase_rows(configuration: Configuration) -> list[PhaseRow]:
    loads, drive = configuration.case.loads, configuration.drive
    thrusts_n = loads.thrusts_n
    return [
        PhaseRow(
            f"{phase.move} {translated(phase.kind)}",
            phase.time_s,
            phase.distance_m * 1000,
            phase.acceleration_m_s2,
            scalar(thrusts_n[index]),
            loads.by_phase[index],
            scalar(load_factor(loads=loads.by_phase[index], ratings=configuration.case.variant.ratings)),
            drive.torques_nm[index] if drive else None,
        )
        for index, phase in enumerate(configuration.duty.cycle.phases)
    ]


def has_long_cycle(configuration: Configuration) -> bool:
    """Its phases and sums would bury the checks, and go to an appendix."""
    return len(configuration.duty.cycle.phases) > _MOST_PHASES_IN_PLACE


def is_long_sum(step: WorkedStep) -> bool:
    return len(step.numbers) > _LONGEST_SUM_IN_PLACE


def in_brief(facts: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """An application may have 200 moves and bodies. The full report has them all."""
    short = [
        (label, shorten(for_current_reader(text), _LONGEST_FACT, placeholder=" …"))
        for label, text in facts[:_MOST_FACTS]
    ]
    is_cut = len(facts) > _MOST_FACTS or any(text.endswith("…") for _, text in short)
    return [*short, ("", Message("solution.rest_in_full_report"))] if is_cut else short


def mean_row(configuration: Configuration) -> PhaseRow:
    loads = configuration.case.loads
    thrust_n = scalar(loads.thrusts.mean_n)
    return PhaseRow(
        Message("label.cubic_mean"), None, None, None, thrust_n, loads.mean, scalar(loads.mean_factor), None
    )


def worst_instant(worst: WorstInstant) -> str:
    """Where the other axes are, and how all accelerate."""
    words = [Message("solution.position", role=role, way=mm) for role, mm in worst.positions_mm.items()]
    words += [
        Message("solution.acceleration", role=role, ramp=each)
        for role, each in worst.accelerations_m_s2.items()
        if each
    ]
    return join_words(words) or Message("solution.at_rest")


def used_share(margin: float | None) -> float:
    """How much of a limit is used, in per cent, for a bar."""
    return 0 if margin is None else 100 if margin <= 0 else round(100 / (1 + margin), 1)


def disputes(check: Check) -> list[str]:
    return [dispute_text(reading) for reading in other_readings(check)]


def marks_of(duty: Duty) -> list[Mark]:
    marks = [Mark(text, body.at_mm) for text, body in zip(body_texts(duty), duty.application.bodies or (), strict=True)]
    if duty.cycle.force_n:
        marks.append(Mark(process_force_text(duty), duty.force_at_mm, (-1, 0, 0)))
    return marks + [Mark(text, force.at_mm, force.components_n) for text, force in forces_of(duty)]


def sketch_of(solution: Solution) -> Markup:
    if isinstance(solution, System):
        axes = {role: each.chosen.axis for role, each in solution.axes.items()}
        legend = {
            role: Message("sketch.stroke_and_length", stroke=each.stroke_mm, length=each.length_mm)
            for role, each in axes.items()
        }
        system, z = solution.job, solution.axes.get("z")
        far_end = "twin" if system.twin else "support" if system.gantry else ""
        on_plate = z is not None and z.case.variant.family.moving == "carriage"
        return system_sketch(SystemShape(system.layout, far_end, system.on_wall, on_plate), legend=legend)
    axis, duty = solution.axes[""].chosen.axis, solution.axes[""].duty
    sizes = (Message("sketch.stroke", stroke=axis.stroke_mm), Message("sketch.length", length=axis.length_mm))
    return axis_sketch(
        duty.orientation,
        duty.application.incline or 0,
        duty.offsets_mm,
        from_centre_line=axis.variant.family.offsets_from == "centre_line",
        legend=sizes,
        marks=marks_of(duty),
    )


def why_chosen(selection: Selection, chosen: Solution) -> str:
    number, is_exact = selection.count
    among = Message("compliant.exactly_as_sentence" if is_exact else "compliant.at_least_as_sentence", count=number)
    return join_texts((*_why(selection, chosen), among), " ")


def _why(selection: Selection, chosen: Solution) -> list[str]:
    if selection.recommended and selection.recommended.codes == chosen.codes:
        return [Message("why_chosen.recommended"), selection.recommendation]
    first = selection.choose()
    ranks: list[str] = [selection.rank] if first and first.codes == chosen.codes else []
    keys = (each.key for each in selection.highlights if each.solution.codes == chosen.codes)
    ranks += [_HIGHLIGHTED[key] for key in keys if key in _HIGHLIGHTED]
    if not ranks:
        return [Message("why_chosen.by_name")]
    if ranks[0] == "price" and chosen.price is None:
        return [Message("why_chosen.none_priced")]
    why = Message(f"why_chosen.{ranks[0]}")
    return [why] if chosen.ranks_last else [why, Message("why_chosen.motor_class_aside")]


def to_verify(solution: Solution) -> list[str]:
    """What a buyer should have confirmed before ordering."""
    points: list[str] = [point.text for point in solution.open_points]
    points += [Message("to_verify.unpriced", code=code) for code in solution.unpriced]
    estimates = [
        (check.margin, with_role(role, check.rule.id), check.rule.id)
        for role, each in solution.axes.items()
        for check in each.checks
        if check.basis == "estimate" and check.status == "pass" and check.margin is not None
    ]
    if estimates:
        (margin, tightest, _), rules = min(estimates), list(dict.fromkeys(rule for _, _, rule in estimates))
        maker = makers_of(solution)
        points.append(Message("to_verify.estimates", maker=maker, rules=rules, rule=tightest, margin=margin))
    points += notes_to_verify(solution)
    if defaults := [each for each, _ in defaults_that_matter(solution.job.assumptions)]:
        points.append(Message("to_verify.defaults", defaults=defaults))
    if solution.made_up:
        points.append(Message("to_verify.made_up", codes=solution.made_up))
    return points


def notes_to_verify(solution: Solution) -> list[Message]:
    return [remark.message for remark in solution.remarks if remark.must_verify]


def other_notes(solution: Solution) -> list[str]:
    """Those that `to_verify` does not cover."""
    said = set(map(for_current_reader, to_verify(solution)))
    notes = map(for_current_reader, solution.notes)
    return [note for note in notes if note not in said and note.topic not in ("note.estimates", "note.made_up")]


def is_single(selection: Selection) -> bool:
    return not selection.job.is_system


class Choice(NamedTuple):
    code: str
    description: str
    is_current: bool
    solution: Candidate


def choices(selection: Selection, current: Solution) -> dict[str, list[Choice]]:
    """For each slot with a choice: its parts, each in the compliant configuration that is most like this one."""

    def slots(solution: Solution | Candidate) -> dict[str, Any]:
        return {
            with_role(role, translated(slot)): part
            for role, each in solution.axes.items()
            for slot, part in each.chosen._asdict().items()
            if part is not None and slot != "carried"
        }

    have = slots(current)
    nearest: dict[str, dict[str, tuple[int, Choice]]] = {slot: {} for slot in have}
    for variation in selection.variations(current):
        parts = slots(variation)
        distance = sum(parts.get(slot) != part for slot, part in have.items())
        for slot, part in parts.items():
            known = nearest.setdefault(slot, {}).get(part.code)
            if known is None or distance < known[0]:
                choice = Choice(part.code, format_value(part.description, "text"), part == have.get(slot), variation)
                nearest[slot][part.code] = (distance, choice)
    return {slot: [each[1] for _, each in sorted(found.items())] for slot, found in nearest.items() if len(found) > 1}


def margin_share(margin: float | None) -> float:
    """The length of a margin's bar in per cent: half at a margin of 100 %, and never quite full."""
    return 100 - used_share(margin)


def checks_side_by_side(solutions: list[Solution]) -> dict[str, list[Check | None]]:
    rows: dict[str, list[Check | None]] = {}
    for column, solution in enumerate(solutions):
        for role, each in solution.axes.items():
            for check in each.checks:
                name = rule_name(with_role(role, check.rule.id))
                if name in rows and rows[name][column]:  # a company's rule may be called like one of ours
                    name = f"{name} ({check.source})"
                rows.setdefault(name, [None] * len(solutions))[column] = check
    return rows
