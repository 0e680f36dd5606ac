"""A replacement for an item that fails, or a cheaper choice for one that passes."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from selector.application.duty import Duty
from selector.application.job import Job
from selector.application.reading import apply_changes, read_job
from selector.catalog.model.prices import cents
from selector.catalog.model.variants import Variant
from selector.errors import InputError
from selector.i18n.messages import Message, Money, plain_data
from selector.loads.parts import slot_of
from selector.quoting.fitting import Assembly
from selector.results.bill import decimal_text, order_texts
from selector.results.configurations import Solution, make_solution
from selector.rulebook.evaluation import Setup
from selector.search.domains import domains_for
from selector.search.part_counts import sum_if_all_known, total_price
from selector.search.ranking import Ranking
from selector.search.search import Search
from selector.search.space import SearchSpace
from selector.systems.machines import assemble_machine, search_for
from selector.systems.single_axis import SingleAxisMachine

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
            "message": plain_data(self.message),
            "saving": decimal_text(self.saving),
            "configuration": self.solution.to_dict() if self.solution else None,
        }


def _described(solution: Solution) -> Message:
    said = "proposal.margin" if solution.price is None else "proposal.price_and_margin"
    figures = [Message(said, price=Money(solution.price, solution.currency), margin=solution.margin)]
    figures += [Message("proposal.point", rule=point.rule, kind=point.kind) for point in solution.open_points]
    return Message("proposal.choice", bill=order_texts(solution.part_counts), figures=figures)


def _best(search: Search, ranking: Ranking) -> Solution | None:
    """A system is judged afresh, so that a long quote does not keep every item's whole search alive."""
    best = next(search.ranked(ranking), None)
    if best and best.job.is_system:
        best = assemble_machine(best.setup, best.job, best.parts_by_role)
    return make_solution(best) if best else None


def _remarks(search: Search, ranking: Ranking, best: Solution, assembly: Assembly) -> Iterator[Message]:
    had = {kit.flange for kit in assembly.in_slot("kit")}
    if had and {each.chosen.kit.flange for each in best.axes.values() if each.chosen.kit} - had:
        yield Message("proposal.other_flange")
    checked = _best(search, ranking._replace(checked_first=True)) if best.unverified else None
    if checked and not checked.unverified:
        yield Message("proposal.checked", choice=_described(checked))


def _keeping_the_rest(setup: Setup, job: Job, assembly: Assembly) -> Search | None:
    """The choices with which the item's motor and accessories can stay."""
    try:
        if job.is_system:
            return search_for(setup, job)
        among = _of_the_same_size(setup, job.payload_duty, assembly)
        if motors := assembly.in_slot("motor"):
            job = read_job(apply_changes(job.stated(), {"motor": motors[0].code, "motor_mass": None}), setup.catalogue)
        return Search(SearchSpace(SingleAxisMachine(setup, job, among), setup.prices))
    except InputError:
        return None


def _of_the_same_size(setup: Setup, job: Duty, assembly: Assembly) -> list[Variant] | None:
    """None unless the item has accessories that the application does not ask for, and that fit only its size."""
    slots = [slot for slot in _TIED_TO_THE_SIZE if assembly.in_slot(slot)]
    if not assembly.axes or not slots or set(slots) <= domains_for(assembly.axes[0].axis, job, setup.catalogue).keys():
        return None
    own = assembly.variants[0]
    return [each for each in setup.catalogue.axes if (each.series, each.size) == (own.series, own.size)]


def replacement(setup: Setup, job: Job, assembly: Assembly) -> Proposal:
    search, remarks = _keeping_the_rest(setup, job, assembly), []
    if search is None or not search.complies:
        search, remarks = search_for(setup, job), [Message("proposal.parts_do_not_fit")]
    ranking, said = Ranking("price"), "proposal.cheapest"
    best = _best(search, ranking) if setup.prices else None
    if best is None or best.price is None:
        ranking, said = Ranking("mass"), "proposal.lightest"
        best = _best(search, ranking)
    if best is None:
        return Proposal("none", Message("proposal.none"))
    parts = [Message(said, choice=_described(best)), *remarks, *_remarks(search, ranking, best, assembly)]
    return Proposal("replacement", Message("word.sentences", parts=parts), best)


def cheaper(setup: Setup, job: Job, quoted: Solution, assembly: Assembly) -> Proposal | None:
    """Like for like: what the quote leaves out, such as its mountings, is left out of both sums."""
    prices, ranking, search = setup.prices, Ranking("price"), _keeping_the_rest(setup, job, assembly)
    best = _best(search, ranking) if search else None
    if prices is None or search is None or best is None or best.price is None:
        return None
    slots = {slot_of(part) for part, _ in quoted.part_counts} & {slot_of(part) for part, _ in best.part_counts}
    own, other = ([need for need in each.part_counts if slot_of(need[0]) in slots] for each in (quoted, best))
    asked = {each.part: each.line.price for each in assembly.lines if each.line.price is not None}
    as_quoted = sum_if_all_known(
        cents(asked[part] * quantity) if part in asked else prices.line_price(part, quantity) for part, quantity in own
    )
    at_list, alternative = total_price(own, prices), total_price(other, prices)
    # A quote that is only overpriced has its own finding.
    if as_quoted is None or alternative is None or alternative >= min(as_quoted, at_list or as_quoted):
        return None
    saving = as_quoted - alternative
    said = Message("proposal.saving", saving=Money(saving, prices.currency), choice=_described(best))
    parts = [said, *_remarks(search, ranking, best, assembly)]
    return Proposal("saving", Message("word.sentences", parts=parts), best, saving)
