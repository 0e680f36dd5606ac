"""The explanations that go with a solution: why it was chosen, what remains to be verified, and further notes."""

from typing import NamedTuple

from selector.i18n.messages import Message, for_current_reader, join_texts
from selector.i18n.text import join_words
from selector.loads.worst_instant import WorstInstant
from selector.rendering.descriptions import makers_text, with_role
from selector.results.assumptions import defaults_that_matter
from selector.results.configurations import Solution
from selector.results.open_points import dispute_text, other_readings
from selector.rulebook.checks import Check
from selector.search.ranking import RANKS
from selector.selection import Selection

RANK_LABELS = {rank: Message(f"ranked.{rank}") for rank in RANKS}
"""The words that say in which order a list is, for each way of ranking."""
_RANK_BY_HIGHLIGHT = {"cheapest": "price", "lightest": "mass", "most_margin": "margin"}
_TOPICS_AMONG_POINTS_TO_VERIFY = ("note.estimates", "note.made_up")


class _PassedEstimate(NamedTuple):
    """A check that passes against an estimated limit. These sort by margin."""

    margin: float
    rule_with_role: str
    rule_id: str


def why_chosen(selection: Selection, chosen: Solution) -> str:
    """Say why a report is about this solution, and how many configurations comply."""
    count, is_exact = selection.count
    among = Message("compliant.exactly_as_sentence" if is_exact else "compliant.at_least_as_sentence", count=count)
    return join_texts((*_reasons_for_choice(selection, chosen), among), " ")


def _reasons_for_choice(selection: Selection, chosen: Solution) -> list[str]:
    """Return sentences that say whether a solution is recommended, leads a ranking, or was asked for by its codes."""
    if selection.recommended and selection.recommended.codes == chosen.codes:
        return [Message("why_chosen.recommended"), selection.recommendation]
    ranks = _rankings_led_by(chosen, selection)
    if not ranks:
        return [Message("why_chosen.by_name")]
    if ranks[0] == "price" and chosen.price is None:
        return [Message("why_chosen.none_priced")]
    reason = Message(f"why_chosen.{ranks[0]}")
    return [reason] if chosen.ranks_last else [reason, Message("why_chosen.motor_class_aside")]


def _rankings_led_by(solution: Solution, selection: Selection) -> list[str]:
    """Name the rankings in which a solution comes first, beginning with the one that the user asked for."""
    first = selection.choose()
    ranks: list[str] = [selection.rank] if first and first.codes == solution.codes else []
    for highlight in selection.highlights:
        if highlight.solution.codes == solution.codes and highlight.key in _RANK_BY_HIGHLIGHT:
            ranks.append(_RANK_BY_HIGHLIGHT[highlight.key])
    return ranks


def to_verify(solution: Solution) -> list[str]:
    """List, as sentences, all that a buyer should have confirmed before ordering."""
    points: list[str] = [point.text for point in solution.open_points]
    points += [Message("to_verify.unpriced", code=code) for code in solution.unpriced]
    if estimates := _estimates_to_verify(solution):
        points.append(estimates)
    points += notes_to_verify(solution)
    if defaults := [assumption for assumption, _ in defaults_that_matter(solution.job.assumptions)]:
        points.append(Message("to_verify.defaults", defaults=defaults))
    if solution.made_up:
        points.append(Message("to_verify.made_up", codes=solution.made_up))
    return points


def _estimates_to_verify(solution: Solution) -> Message | None:
    """Name the checks that pass against an estimated limit, and the tightest of them. Return None if there are none."""
    estimates = [
        _PassedEstimate(check.margin, with_role(role, check.rule.id), check.rule.id)
        for role, axis in solution.axes.items()
        for check in axis.checks
        if check.basis == "estimate" and check.status == "pass" and check.margin is not None
    ]
    if not estimates:
        return None
    tightest = min(estimates)
    return Message(
        "to_verify.estimates",
        maker=makers_text(solution),
        rules=list(dict.fromkeys(estimate.rule_id for estimate in estimates)),
        rule=tightest.rule_with_role,
        margin=tightest.margin,
    )


def notes_to_verify(solution: Solution) -> list[Message]:
    """Return those of a solution's remarks that somebody must verify, although they are not open points."""
    return [remark.message for remark in solution.remarks if remark.must_verify]


def other_notes(solution: Solution) -> list[str]:
    """Return those of a solution's notes that `to_verify` does not cover."""
    covered = set(map(for_current_reader, to_verify(solution)))
    notes = map(for_current_reader, solution.notes)
    return [note for note in notes if note not in covered and note.topic not in _TOPICS_AMONG_POINTS_TO_VERIFY]


def disputes(check: Check) -> list[str]:
    """Describe each different figure that another edition of the datasheet prints for this check."""
    return [dispute_text(reading) for reading in other_readings(check)]


def worst_instant_text(worst: WorstInstant) -> str:
    """Say where a system's other axes are, and how all axes accelerate, when one guide is loaded most."""
    words = [Message("solution.position", role=role, way=position) for role, position in worst.positions_mm.items()]
    words += [
        Message("solution.acceleration", role=role, ramp=acceleration)
        for role, acceleration in worst.accelerations_m_s2.items()
        if acceleration
    ]
    return join_words(words) or Message("solution.at_rest")
