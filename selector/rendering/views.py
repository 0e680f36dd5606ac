"""What the templates show, worked out here so that they only have to format it."""

from typing import Any, NamedTuple

from markupsafe import Markup

from selector.application.duty import Duty
from selector.loads.axis_loads import Worst
from selector.mechanics.loads import Loads, load_factor
from selector.rendering.descriptions import body_texts, forces_of, makers_of, process_force_text
from selector.rendering.sketches import Mark, SystemShape, axis_sketch, system_sketch
from selector.results.configurations import Configuration, Solution, System
from selector.results.notes import dispute_text, other_readings
from selector.results.selection import Selection
from selector.rulebook.checks import Check
from selector.search.candidates import Contender
from selector.text import counted, figure, listed, percent
from selector.wording import Message

_WHY = {
    "margin": "has the most margin",
    "fit": "is the tightest fit",
    "price": "is the cheapest",
    "mass": "is the lightest",
}
_WHY_HIGHLIGHTED = {
    "recommended": "is the one that we recommend of",
    "cheapest": "is the cheapest of",
    "lightest": "is the lightest of",
    "most_margin": "has the most margin, fully checked ones first, of",
}
_DEFAULTS_THAT_MATTER = (
    "assumed.speed",
    "assumed.speed_to_fit",
    "assumed.acceleration",
    "assumed.acceleration_to_reach",
    "assumed.range",
    "assumed.strokes",
    "assumed.life",
    "assumed.orientation",
)
_NOTES_TO_VERIFY = (
    "note.brake",
    "note.brake_at_shaft",
    "note.brake_unrated",
    "note.limit_torque",
    "note.limit_torque_at_rest",
    "note.no_kit",
    "note.no_load_unknown",
    "note.no_mountings",
    "note.not_fully_supported",
    "note.uncounted_motors",
)


def _matters(default: Message) -> bool:
    """One offset left out beside a stated one is meant to be 0."""
    has_no_offsets = default.id == "assumed.offsets" and len(default.values["keys"]) == 3
    return has_no_offsets or default.topic in _DEFAULTS_THAT_MATTER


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
    loads, drive = configuration.case.loads, configuration.drive
    return [
        PhaseRow(
            f"{phase.move} {phase.kind}",
            phase.time_s,
            phase.distance_m * 1000,
            phase.acceleration_m_s2,
            loads.thrusts_n[index],
            loads.guide[index],
            load_factor(loads=loads.guide[index], ratings=configuration.case.variant.ratings),
            drive.torques_nm[index] if drive else None,
        )
        for index, phase in enumerate(configuration.duty.cycle.phases)
    ]


def mean_row(configuration: Configuration) -> PhaseRow:
    loads = configuration.case.loads
    return PhaseRow("Cubic mean", None, None, None, loads.mean_thrust_n, loads.mean, loads.mean_factor, None)


def worst_instant(worst: Worst) -> str:
    """Where the other axes are, and how all accelerate."""
    places = {"y": "Y {} from its motor's end of the stroke", "z": "Z {} out"}
    words = [places[role].format(figure(mm, "mm")) for role, mm in worst.positions_mm.items()]
    words += [f"{role.upper()} at {figure(each, 'm/s²')}" for role, each in worst.accelerations_m_s2.items() if each]
    return listed(words) or "the machine at rest"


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
        legend = {
            role: f"stroke {each.chosen.axis.stroke_mm} mm, {figure(each.chosen.axis.length_mm, 'mm')} overall"
            for role, each in solution.axes.items()
        }
        system, z = solution.duty, solution.axes.get("z")
        far_end = "twin" if system.twin else "support" * system.gantry
        on_plate = z is not None and z.case.variant.family.moving == "carriage"
        return system_sketch(SystemShape(system.layout, far_end, system.on_wall, on_plate), legend=legend)
    axis, duty = solution.chosen.axis, solution.duty
    sizes = (f"stroke {axis.stroke_mm} mm", f"overall length {figure(axis.length_mm, 'mm', 5)}")
    return axis_sketch(
        duty.orientation,
        duty.application.incline or 0,
        duty.offsets_mm,
        from_centre_line=axis.variant.family.offsets_from == "centre_line",
        legend=sizes,
        marks=marks_of(duty),
    )


def why_chosen(selection: Selection, chosen: Solution) -> str:
    among = f"{counted(selection.total, 'configuration')} that meet the application"
    first = selection.choose()
    if first is None or first.codes != chosen.codes:
        for each in selection.highlights:
            if each.solution.codes == chosen.codes and each.key in _WHY_HIGHLIGHTED:
                return f"It {_WHY_HIGHLIGHTED[each.key]} the {among}."
        return f"It was chosen by name from the {among}."
    if selection.rank == "price" and chosen.price is None:
        return f"None of the {among} has a price for every part, so none is the cheapest. This one has most margin."
    checked = "fully checked ones among the " * (selection.rank in ("margin", "fit") and not chosen.unverified)
    priced = ", as far as the price list covers them" * (selection.rank == "price")
    motors = "" if chosen.ranks_last else ", leaving aside any that its usual motor may not drive"
    return f"It {_WHY[selection.rank]} of the {checked}{among}{priced}{motors}."


def to_verify(solution: Solution) -> list[str]:
    """What a buyer should have confirmed before ordering."""
    points: list[str] = [point.text for point in solution.open_points]
    points += [f"{code} has no price, so there is no total." for code in solution.unpriced]
    estimates = [
        (check.margin, f"{role.upper()} {check.rule.id}".strip(), check.rule.id)
        for role, each in solution.axes.items()
        for check in each.checks
        if check.basis == "estimate" and check.status == "pass" and check.margin is not None
    ]
    if estimates:
        (margin, tightest, _), rules = min(estimates), dict.fromkeys(rule for _, _, rule in estimates)
        points.append(
            f"Our estimates stand in for {makers_of(solution)}'s figures in {listed(rules)}. "
            f"The tightest is {tightest}, with a margin of {percent(margin)}."
        )
    points += [note for note in solution.notes if note.topic in _NOTES_TO_VERIFY]
    if defaults := [each for each in solution.duty.assumptions if _matters(each)]:
        points.append(f"Not stated, and so assumed: {'; '.join(defaults)}.")
    if solution.made_up:
        points.append(f"Made up as examples, and not to be ordered: {listed(solution.made_up)}.")
    return points


def other_notes(solution: Solution) -> list[str]:
    """Those that `to_verify` does not cover."""
    said = to_verify(solution)
    return [
        note for note in solution.notes if note not in said and note.topic not in ("note.estimates", "note.made_up")
    ]


def is_single(selection: Selection) -> bool:
    return isinstance(selection.job, Duty)


class Choice(NamedTuple):
    code: str
    description: str
    is_current: bool
    solution: Contender


def choices(selection: Selection, current: Solution) -> dict[str, list[Choice]]:
    """For each slot with a choice: its parts, each in the compliant configuration that is most like this one."""

    def slots(solution: Solution | Contender) -> dict[str, Any]:
        return {
            f"{role.upper()} {slot}".strip(): part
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
                nearest[slot][part.code] = (
                    distance,
                    Choice(part.code, part.description, part == have.get(slot), variation),
                )
    return {slot: [each[1] for _, each in sorted(found.items())] for slot, found in nearest.items() if len(found) > 1}


def margin_share(margin: float | None) -> float:
    """The length of a margin's bar in per cent: half at a margin of 100 %, and never quite full."""
    return 100 - used_share(margin)


def checks_side_by_side(solutions: list[Solution]) -> dict[str, list[Check | None]]:
    rows: dict[str, list[Check | None]] = {}
    for column, solution in enumerate(solutions):
        for role, each in solution.axes.items():
            for check in each.checks:
                rows.setdefault(f"{role.upper()} {check.rule.id}".strip(), [None] * len(solutions))[column] = check
    return rows
