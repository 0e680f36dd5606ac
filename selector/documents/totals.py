"""Proves a quote's reading by its total. What lies outside the total is not ordered."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from selector.documents.cells import FINEST
from selector.documents.figures import TextRow
from selector.documents.ledger import Entry, Ledger, Stated
from selector.documents.options import heads_options, is_marked_as_option
from selector.documents.quote_lines import Proof, QuoteLine
from selector.files.vocabulary import begins_with, has_word
from selector.i18n.messages import Message

_MOST_MARKS_IN_DOUBT = 6
_MOST_LINES_IN_DOUBT = 30
_MOST_TAX_RATES = 3
_OF_NO_LINE = ("discount", "surcharge", "tax")

_Places = dict[tuple[str, int], int]
"""Where each sheet's line stands among the rows."""


class Totalled(NamedTuple):
    lines: list[QuoteLine]
    """With their prices after discounts in other rows, and without the rows of sums."""
    proof: Proof | None
    """None where the paper states no total."""
    remarks: list[Message]


def totalled(lines: list[QuoteLine], rows: list[TextRow]) -> Totalled:
    places = {(row.sheet, row.number): at for at, row in enumerate(rows)}
    spans = [_span(line, places) for line in lines]
    has_counts = any(line.quantity for line in lines if line.is_ours)
    entries = {
        at: _entry(at, line, span)
        for at, (line, span) in enumerate(zip(lines, spans, strict=True))
        if span and (line.is_ours or _sells(line, rows[span[0]], has_counts=has_counts))
    }
    marked = _marked(lines, entries, rows, places)
    ledger, proof = _best_ledger(rows, sorted(entries.values()), marked)
    kept = [
        _as_entered(line, entries[at], ledger) if at in entries else line
        for at, line in enumerate(lines)
        if at in entries or line.mentions or not (span := spans[at]) or not _is_sum(rows[span[0]], ledger)
    ]
    remarks = [Message("reading.not_applied", line=str(row.number)) for row in ledger.not_applied[:5]]
    return Totalled(kept, proof, remarks)


def _span(line: QuoteLine, places: _Places) -> tuple[int, int] | None:
    found = [places[line.sheet, each] for each in line.figure_lines or [line.line] if (line.sheet, each) in places]
    return (found[0], found[-1]) if found else None


def _sells(line: QuoteLine, row: TextRow, *, has_counts: bool) -> bool:
    """Of a line that is not ours. A table has its totals and discounts in the column of amounts too."""
    if line.before_discount is not None:
        return True
    if line.price is None or any(each.is_total or each.is_carried for each in row.figures):
        return False
    return bool(line.quantity) if has_counts else not any(has_word(kind, row.text) for kind in _OF_NO_LINE)


def _entry(index: int, line: QuoteLine, span: tuple[int, int]) -> Entry:
    amount = line.amount if line.amount is not None else (line.price or Decimal(0)) * line.pieces
    return Entry(*span, index, amount, line.before_discount or amount, line.pieces, line.is_ours)


def _marked(
    lines: list[QuoteLine], entries: dict[int, Entry], rows: list[TextRow], places: _Places
) -> frozenset[Entry]:
    """Those that are called options or alternatives, or that follow such a heading under the total."""
    first = min((each.first for each in entries.values()), default=0)
    total = next(
        (at for at in range(first + 1, len(rows)) if any(each.is_total for each in rows[at].figures)), len(rows)
    )
    heading = next((at for at in range(total, len(rows)) if _heads_what_is_outside(rows[at])), len(rows))
    marked = frozenset(
        entry
        for at, entry in entries.items()
        if entry.first > heading
        or is_marked_as_option(
            rows, places.get((lines[at].sheet, lines[at].line), entry.first), entry.last, lines[at].item
        )
    )
    return marked if any(each.is_ours for each in set(entries.values()) - marked) else frozenset()


def _heads_what_is_outside(row: TextRow) -> bool:
    return heads_options(row) or (not row.money and not row.spots and begins_with("variant", row.text))


def _best_ledger(rows: list[TextRow], entries: list[Entry], marked: frozenset[Entry]) -> tuple[Ledger, Proof | None]:
    """The words say what is left out of the total, unless the total says otherwise in just one way."""
    rates = _tax_rates(rows)
    ledger = Ledger(rows, entries, marked, rates)
    proof = _proof(ledger)
    if proof is None or proof.holds:
        return ledger, proof
    for choices in _other_choices(entries, marked):
        ledgers = (Ledger(rows, entries, each, rates) for each in choices)
        held = [(each, found) for each in ledgers if (found := _proof(each)) and found.holds]
        if held:
            return held[0] if len(held) == 1 else (ledger, proof)
    return ledger, proof


def _other_choices(entries: list[Entry], marked: frozenset[Entry]) -> Iterator[list[frozenset[Entry]]]:
    """Of what to leave out, in groups that are equally likely."""
    for size in range(len(marked)) if len(marked) <= _MOST_MARKS_IN_DOUBT else (0,):
        yield [frozenset(each) for each in combinations(sorted(marked), size)]
    others = [each for each in entries if each not in marked and each.amount]
    for size in (1, 2):
        if 2 * size <= len(others) <= _MOST_LINES_IN_DOUBT:
            choices = (marked.union(each) for each in combinations(others, size))
            yield [each for each in choices if any(one.is_ours and one not in each for one in others)]


def _tax_rates(rows: list[TextRow]) -> set[Decimal]:
    """Beside the word for tax, or else in a column under it."""
    taxed = [row for row in rows if has_word("tax", row.text)]
    rates = [each for row in taxed for each in row.percentages]
    if taxed and not rates:
        rates = [each for row in rows for each in row.percentages[-1:]]
    return set(list(dict.fromkeys(rates))[:_MOST_TAX_RATES])


def _proof(ledger: Ledger) -> Proof | None:
    if not ledger.sum:
        return None
    sums = ledger.sums or _sums_elsewhere(ledger)
    met = [each for each in sums if each.covers == len(ledger.worths)]
    # Sums above the one that the lines make as they stand are of some of them.
    start = next((at for at, each in enumerate(sums) if each in met and each.is_plain), 0)
    unmet = [each for each in sums[start:] if not ledger.is_explained(each)]
    # Beside a total that is met, a small sum is a deposit or the like.
    if unmet := [each for each in unmet if not met or each.figure.value * 2 > ledger.sum]:
        # Of a net and a gross total, the nearer tells more.
        figure = min(unmet, key=lambda each: abs(each.figure.value - ledger.sum)).figure
        return Proof(len(ledger.worths), ledger.sum, figure.value, ledger.row_of(figure))
    if not met:
        return None
    best = min(met, key=lambda each: each.is_of_section)
    value = best.figure.value
    return Proof(len(ledger.worths), value, value, ledger.row_of(best.figure), not best.is_plain, best.is_of_section)


def _sums_elsewhere(ledger: Ledger) -> list[Stated]:
    """With none under the lines: a total over them, as on a cover, or one among them that nothing explains."""
    first = next(iter(ledger.worths)).first
    printed = [each for each in ledger.earlier_sums if not each.figure.is_whole and not each.covers]
    return [ledger.compared(each.figure) if each.figure.row < first else each for each in printed]


def _is_sum(row: TextRow, ledger: Ledger) -> bool:
    return any(each.is_carried or each in ledger.figures_of_sums for each in row.money)


def _as_entered(line: QuoteLine, entry: Entry, ledger: Ledger) -> QuoteLine:
    if entry not in ledger.worths:
        return line._replace(is_ordered=False)
    if line.price is None or ledger.worths[entry] == entry.amount:
        return line
    share = ledger.worths[entry] / entry.amount
    return line._replace(price=(line.price * share).quantize(FINEST), amount=ledger.worths[entry])
