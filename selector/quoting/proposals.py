"""Proposes a replacement for an item that fails, or a cheaper choice for one that passes."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Literal, NamedTuple

from typing_extensions import TypedDict

from selector.application.duty import Duty
from selector.application.job import Job
from selector.application.reading import apply_changes, read_job
from selector.catalog.model.prices import PriceList, cents
from selector.catalog.model.variants import Variant
from selector.errors import InputError
from selector.i18n.messages import Message, Money, plain_data
from selector.loads.parts import slot_of
from selector.quoting.assembly import Assembly
from selector.results.bill import decimal_text, order_texts
from selector.results.configurations import Solution, make_solution
from selector.results.json_records import ConfigurationJson, SystemJson
from selector.rulebook.evaluation import Setup
from selector.search.domains import domains_for
from selector.search.part_counts import PartCounts, sum_if_all_known, total_price
from selector.search.ranking import Ranking
from selector.search.search import Search
from selector.search.space import SearchSpace
from selector.systems.machines import assemble_machine, search_for
from selector.systems.single_axis import SingleAxisMachine

ProposalKind = Literal["replacement", "saving", "none"]

_SLOTS_TIED_TO_AXIS_SIZE = ("plate", "holder", "magnet", "nut", "ring")


class ProposalJson(TypedDict):
    """Another choice for an item. The kind is "none" if nothing complies, and a saving is a decimal string."""

    kind: ProposalKind
    message: str
    saving: str | None
    configuration: ConfigurationJson | SystemJson | None


class Proposal(NamedTuple):
    """Another choice for an item. Its kind is "none", and it has no solution, if nothing complies."""

    kind: ProposalKind
    message: str
    solution: Solution | None = None
    saving: Decimal | None = None

    def to_dict(self) -> ProposalJson:
        return {
            "kind": self.kind,
            "message": plain_data(self.message),
            "saving": decimal_text(self.saving),
            "configuration": self.solution.to_dict() if self.solution else None,
        }


def propose_replacement(setup: Setup, job: Job, assembly: Assembly) -> Proposal:
    """Propose the cheapest compliant solution for a failed item or, if none has a price, the lightest.

    It keeps the item's motor and accessories usable if it can, and says so if it cannot.
    """
    remarks = []
    search = _search_keeping_other_parts(setup, job, assembly)
    if search is None or not search.complies:
        search = search_for(setup, job)
        remarks.append(Message("proposal.parts_do_not_fit"))
    ranking = Ranking("price")
    message_id = "proposal.cheapest"
    best = _best_solution(search, ranking) if setup.prices else None
    if best is None or best.price is None:
        ranking = Ranking("mass")
        message_id = "proposal.lightest"
        best = _best_solution(search, ranking)
    if best is None:
        return Proposal("none", Message("proposal.none"))
    remarks += _remarks_on(best, search, ranking, assembly)
    sentences = [Message(message_id, choice=_describe_solution(best)), *remarks]
    return Proposal("replacement", Message("word.sentences", parts=sentences), best)


def propose_saving(setup: Setup, job: Job, quoted: Solution, assembly: Assembly) -> Proposal | None:
    """Propose a compliant solution that is cheaper than the quoted one, counting only the kinds of part that both have.

    Return None if there is none, or if a price that the comparison needs is missing.
    """
    ranking = Ranking("price")
    search = _search_keeping_other_parts(setup, job, assembly)
    cheapest = _best_solution(search, ranking) if search else None
    if setup.prices is None or search is None or cheapest is None or cheapest.price is None:
        return None
    saving = _like_for_like_saving(quoted, cheapest, assembly, setup.prices)
    if saving is None:
        return None
    sentences = [
        Message("proposal.saving", saving=Money(saving, setup.prices.currency), choice=_describe_solution(cheapest)),
        *_remarks_on(cheapest, search, ranking, assembly),
    ]
    return Proposal("saving", Message("word.sentences", parts=sentences), cheapest, saving)


def _like_for_like_saving(
    quoted: Solution, alternative: Solution, assembly: Assembly, prices: PriceList
) -> Decimal | None:
    """Return how much less the alternative costs than the quote, or None if it is no cheaper or a price is missing.

    A kind of part that only one of them has, such as mountings that the quote leaves out, is left out of both sums.
    """
    shared_slots = _filled_slots(quoted) & _filled_slots(alternative)
    quoted_counts = _part_counts_in(quoted, shared_slots)
    price_as_quoted = _price_as_quoted(quoted_counts, assembly, prices)
    alternative_price = total_price(_part_counts_in(alternative, shared_slots), prices)
    if price_as_quoted is None or alternative_price is None:
        return None
    # A quote that is only overpriced has its own finding, so the alternative must beat the list prices too.
    price_by_list = total_price(quoted_counts, prices) or price_as_quoted
    if alternative_price >= min(price_as_quoted, price_by_list):
        return None
    return price_as_quoted - alternative_price


def _filled_slots(solution: Solution) -> set[str]:
    """Return the kinds of part on a solution's bill, such as "axis" and "kit"."""
    return {slot_of(part) for part, _ in solution.part_counts}


def _part_counts_in(solution: Solution, slots: set[str]) -> PartCounts:
    """List a solution's parts in these slots, as pairs of a part and its quantity."""
    return [(part, quantity) for part, quantity in solution.part_counts if slot_of(part) in slots]


def _price_as_quoted(counts: PartCounts, assembly: Assembly, prices: PriceList) -> Decimal | None:
    """Add up these parts at the quote's prices or, where it has none, the list's. Return None if neither has one."""
    unit_prices = {quoted.part: quoted.line.price for quoted in assembly.quoted_parts if quoted.line.price is not None}
    return sum_if_all_known(
        cents(unit_prices[part] * quantity) if part in unit_prices else prices.line_price(part, quantity)
        for part, quantity in counts
    )


def _search_keeping_other_parts(setup: Setup, job: Job, assembly: Assembly) -> Search | None:
    """Return a search among the axes that can use the item's motor and accessories, or None if the job forbids that.

    The search for a system is not restricted.
    """
    try:
        if job.is_system:
            return search_for(setup, job)
        variants = _variants_that_keep_accessories(setup, job.payload_duty, assembly)
        if motors := assembly.parts_in("motor"):
            job = read_job(apply_changes(job.stated(), {"motor": motors[0].code, "motor_mass": None}), setup.catalogue)
        return Search(SearchSpace(SingleAxisMachine(setup, job, variants), setup.prices))
    except InputError:
        return None


def _variants_that_keep_accessories(setup: Setup, duty: Duty, assembly: Assembly) -> list[Variant] | None:
    """Return the variants of the quoted axis's series and size, or None if an axis of any size may be proposed.

    The size must stay if the item has accessories that fit only that size, and that the application does not ask for.
    """
    quoted_slots = {slot for slot in _SLOTS_TIED_TO_AXIS_SIZE if assembly.parts_in(slot)}
    if not assembly.axes or not quoted_slots:
        return None
    axis = assembly.axes[0].axis
    if quoted_slots <= domains_for(axis, duty, setup.catalogue).keys():
        return None
    series_and_size = (axis.variant.series, axis.variant.size)
    return [variant for variant in setup.catalogue.axes if (variant.series, variant.size) == series_and_size]


def _best_solution(search: Search, ranking: Ranking) -> Solution | None:
    """Return the solution that ranks first, or None if nothing complies."""
    best = next(search.ranked(ranking), None)
    if best and best.job.is_system:
        # A system is assembled afresh, so that a long quote does not keep every item's whole search alive.
        best = assemble_machine(best.setup, best.job, best.parts_by_role)
    return make_solution(best) if best else None


def _remarks_on(proposed: Solution, search: Search, ranking: Ranking, assembly: Assembly) -> Iterator[Message]:
    """Yield a remark if a proposal needs another motor flange, and one if a fully verified alternative exists."""
    quoted_flanges = {kit.flange for kit in assembly.parts_in("kit")}
    proposed_flanges = {axis.chosen.kit.flange for axis in proposed.axes.values() if axis.chosen.kit}
    if quoted_flanges and proposed_flanges - quoted_flanges:
        yield Message("proposal.other_flange")
    if proposed.unverified:
        alternative = _best_solution(search, ranking._replace(checked_first=True))
        if alternative and not alternative.unverified:
            yield Message("proposal.checked", choice=_describe_solution(alternative))


def _describe_solution(solution: Solution) -> Message:
    """Return a phrase with a solution's order codes, its price if that is known, its margin and its open points."""
    message_id = "proposal.margin" if solution.price is None else "proposal.price_and_margin"
    figures = [Message(message_id, price=Money(solution.price, solution.currency), margin=solution.margin)]
    figures += [Message("proposal.point", rule=point.rule, kind=point.kind) for point in solution.open_points]
    return Message("proposal.choice", bill=order_texts(solution.part_counts), figures=figures)
