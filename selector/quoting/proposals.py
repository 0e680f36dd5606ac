"""A replacement for an item that fails, or a cheaper choice for one that passes."""

from decimal import Decimal
from typing import Any, NamedTuple

from selector.application.duty import Duty
from selector.application.reading import Job, merged, read_job
from selector.catalog.prices import cents
from selector.errors import InputError
from selector.loads.parts import slot_of
from selector.quoting.fitting import Assembly
from selector.results.selection import Selection, Solution
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.bill import as_text, as_typed, sum_known, total_price
from selector.search.candidates import Configuration
from selector.search.domains import domains_for
from selector.search.ranking import Ranking
from selector.systems.machine import Machine, System
from selector.text import money, percent

_TIED_TO_THE_SIZE = ("plate", "holder", "magnet", "nut", "ring")


class Proposal(NamedTuple):
    kind: str
    """replacement, saving, or none where nothing complies."""
    message: str
    solution: Solution | None = None
    saving: Decimal | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "message": self.message,
            "saving": as_text(self.saving),
            "configuration": self.solution.to_dict() if self.solution else None,
        }


def _bill(solution: Solution) -> str:
    return ", ".join(as_typed(solution.needs))


def _described(solution: Solution) -> str:
    price = f"{money(solution.price, solution.currency)}, " if solution.price is not None else ""
    points = "".join(f"; {point.rule} {point.kind}" for point in solution.open_points)
    return f"{_bill(solution)} ({price}margin {percent(solution.margin)}{points})"


def _with_checked(selection: Selection, ranking: Ranking, best: Solution) -> str:
    checked = selection.best(ranking._replace(checked_first=True)) if best.unverified else None
    return f" Fully checked: {_described(checked)}." if checked and not checked.unverified else ""


def _keeping_the_rest(setup: Setup, job: Job, assembly: Assembly) -> Selection | None:
    """The choices with which the item's motor and accessories can stay."""
    keys: dict[str, Any] = {}
    if isinstance(job, Duty) and (motors := assembly.in_slot("motor")):
        keys |= {"motor": motors[0].code, "motor_mass": None}
    if isinstance(job, Duty) and assembly.axes and any(assembly.in_slot(slot) for slot in _TIED_TO_THE_SIZE):
        asked = domains_for(assembly.axes[0].axis, job, setup.catalogue)
        if any(assembly.in_slot(slot) and slot not in asked for slot in _TIED_TO_THE_SIZE):
            keys |= {"series": assembly.variants[0].series, "size": assembly.variants[0].size}
    try:
        return Selection(setup, read_job(merged(job.stated(), keys)) if keys else job)
    except InputError:
        return None


def _by_itself(solution: Solution) -> Solution:
    """Judged afresh, so that a long quote does not keep every item's whole search alive."""
    if isinstance(solution, System):
        return Machine(solution.setup, solution.duty).assemble(
            {role: each.chosen for role, each in solution.axes.items()}
        )
    return Configuration(Evaluator(solution.setup, solution.duty), solution.chosen)


def _flange_remark(assembly: Assembly, best: Solution) -> str:
    had = {kit.flange for kit in assembly.in_slot("kit")}
    has = {each.chosen.kit.flange for each in best.axes.values() if each.chosen.kit}
    return " Its kit takes another motor flange." * bool(had and has - had)


def replacement(setup: Setup, job: Job, assembly: Assembly) -> Proposal:
    selection, remark = _keeping_the_rest(setup, job, assembly), ""
    if selection is None or (selection.job is not job and not selection.total):
        selection, remark = Selection(setup, job), " The item's other parts do not fit it."
    ranking, title = Ranking("price"), "Cheapest compliant replacement"
    best = selection.best(ranking) if setup.prices else None
    if best is None or best.price is None:
        ranking, title = Ranking("mass"), "Lightest compliant replacement, as there are no prices for one"
        best = selection.best(ranking)
    if best is None:
        return Proposal("none", "Nothing in the catalogue complies. `axis-selector select` says what would.")
    remarks = remark + _flange_remark(assembly, best) + _with_checked(selection, ranking, best)
    return Proposal("replacement", f"{title}: {_described(best)}.{remarks}", _by_itself(best))


def cheaper(setup: Setup, job: Job, quoted: Solution, assembly: Assembly) -> Proposal | None:
    """Like for like: what the quote leaves out, such as its mountings, is left out of both sums."""
    prices, ranking, selection = setup.prices, Ranking("price"), _keeping_the_rest(setup, job, assembly)
    best = selection.best(ranking) if selection else None
    if prices is None or selection is None or best is None or best.price is None:
        return None
    slots = {slot_of(part) for part, _ in quoted.needs} & {slot_of(part) for part, _ in best.needs}
    own, other = ([need for need in each.needs if slot_of(need[0]) in slots] for each in (quoted, best))
    asked = {each.part: each.line.price for each in assembly.lines if each.line.price is not None}
    as_quoted = sum_known(
        cents(asked[part] * quantity) if part in asked else prices.line_price(part.code, quantity)
        for part, quantity in own
    )
    at_list, alternative = total_price(own, prices), total_price(other, prices)
    # A quote that is only overpriced has its own finding.
    if as_quoted is None or alternative is None or alternative >= min(as_quoted, at_list or as_quoted):
        return None
    saving = as_quoted - alternative
    message = f"A cheaper compliant choice saves {money(saving, prices.currency)} on each assembly: {_described(best)}."
    return Proposal(
        "saving",
        message + _flange_remark(assembly, best) + _with_checked(selection, ranking, best),
        _by_itself(best),
        saving,
    )
