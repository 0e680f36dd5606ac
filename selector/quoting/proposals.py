"""A replacement for an item that fails, or a cheaper choice for one that passes."""

from decimal import Decimal
from typing import Any, NamedTuple

from selector.catalog.prices import cents
from selector.engine.bill import Needs, as_text, sum_known, total_price
from selector.engine.parts import slot_of
from selector.engine.ranking import Ranking
from selector.engine.selection import Selection, Solution
from selector.quoting.fitting import Assembly
from selector.text import money, percent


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
    return ", ".join(line.code if line.quantity == 1 else f"{line.quantity} x {line.code}" for line in solution.parts)


def _described(solution: Solution) -> str:
    price = f"{money(solution.price, solution.currency)}, " if solution.price is not None else ""
    points = "".join(f"; {point.rule} {point.kind}" for point in solution.open_points)
    return f"{_bill(solution)} ({price}margin {percent(solution.margin)}{points})"


def _with_checked(selection: Selection, ranking: Ranking, best: Solution) -> str:
    checked = selection.best(ranking._replace(checked_first=True)) if best.unverified else None
    return f" Fully checked: {_described(checked)}." if checked and not checked.unverified else ""


def replacement(selection: Selection) -> Proposal:
    ranking = Ranking("price")
    best = selection.best(ranking) if selection.setup.prices else None
    title = "Cheapest compliant replacement"
    if best is None or best.price is None:
        ranking, title = Ranking("mass"), "Lightest compliant replacement, as there are no prices for one"
        best = selection.best(ranking)
    if best is None:
        return Proposal("none", "Nothing in the catalogue complies. `axis-selector select` says what would.")
    return Proposal("replacement", f"{title}: {_described(best)}.{_with_checked(selection, ranking, best)}", best)


def cheaper(selection: Selection, quoted: Solution, assembly: Assembly) -> Proposal | None:
    """Like for like: what the quote leaves out, such as its mountings, is left out of both sums."""
    prices, ranking = selection.setup.prices, Ranking("price")
    best = selection.best(ranking)
    if prices is None or best is None or best.price is None:
        return None
    slots = {slot_of(part) for part, _ in quoted.needs}
    other: Needs = [(part, quantity) for part, quantity in best.needs if slot_of(part) in slots]
    asked = {each.part: each.line.price for each in assembly.lines if each.line.price is not None}
    as_quoted = sum_known(
        cents(asked[part] * quantity) if part in asked else prices.line_price(part.code, quantity)
        for part, quantity in quoted.needs
    )
    at_list, alternative = total_price(quoted.needs, prices), total_price(other, prices)
    # A quote that is only overpriced has its own finding.
    if as_quoted is None or alternative is None or alternative >= min(as_quoted, at_list or as_quoted):
        return None
    saving = as_quoted - alternative
    message = f"A cheaper compliant choice saves {money(saving, prices.currency)} on each assembly: {_described(best)}."
    return Proposal("saving", message + _with_checked(selection, ranking, best), best, saving)
