"""Finds a quote's positions by arithmetic: quantity × price − discount = amount, within a few rows."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from selector.documents.figures import Figure, TextRow
from selector.files.vocabulary import has_word
from selector.runtime.deadline import stop_if_overdue

_MOST_ROWS = 40
"""From a position's first figure to its last: a long description, and a page's foot and the next one's head."""
_MOST_FIGURES = 14
_NUMBERED = re.compile(
    r"(?:(?:pos|item|line)\w*\.? ?)?(\d{1,6})(?:\.(\d{1,3}))?([a-z])?([.):]?)(?: (.+))?", re.IGNORECASE
)


class Position(NamedTuple):
    first: int
    last: int
    """The places of the rows that hold its figures."""
    quantity: Figure | None
    price: Figure | None
    amount: Figure | None
    """None where no arithmetic proves the position."""


class _Order(NamedTuple):
    """How figures in different rows follow each other. One order holds for a whole paper."""

    count_is_above: bool
    amount_is_below: bool

    def allows(self, found: Position) -> bool:
        assert found.quantity and found.price and found.amount
        down_to_price, down_to_amount = found.price.row - found.quantity.row, found.amount.row - found.price.row
        return (down_to_price == 0 or (down_to_price > 0) == self.count_is_above) and (
            down_to_amount == 0 or (down_to_amount > 0) == self.amount_is_below
        )


def numbered_rows(rows: list[TextRow]) -> list[int]:
    """The places of the rows that begin with the positions' numbers: 1, 1a, 2, or 10, 20, or 1.1, 1.2."""
    numbers = {at: number for at, row in enumerate(rows) if (number := _number_of(row))}
    runs: list[list[int]] = []
    for at, number in numbers.items():
        above = (run for run in reversed(runs[-20:]) if _is_under(rows[at], rows[run[-1]]))
        if run := next((each for each in above if _follows(numbers[each[-1]], number)), None):
            run.append(at)
        elif number[0] in (1, 10, 100):
            runs.append([at])
    longest = max(runs, key=lambda run: (len(run), -rows[run[0]].indent[0]), default=[])
    return longest if len(longest) > 1 else []


def _is_under(row: TextRow, above: TextRow) -> bool:
    return row.indent[0] < above.indent[1] and above.indent[0] < row.indent[1]


def _number_of(row: TextRow) -> tuple[int, int, str] | None:
    match = _NUMBERED.fullmatch(row.cells[0][:300])
    if not match:
        return None
    main, part, letter, stop, rest = match.groups()
    has_word_before = not row.cells[0][0].isdigit()
    is_set_apart = (stop or has_word_before or not rest[0].islower()) if rest else len(row.cells) > 1 or has_word_before
    return (int(main), int(part or 0), letter or "") if is_set_apart else None


def _follows(earlier: tuple[int, int, str], later: tuple[int, int, str]) -> bool:
    return later > earlier and later[0] - earlier[0] in (0, 1, 10, 100)


def proven_positions(rows: list[TextRow], numbered: list[int]) -> list[Position]:
    """By the order of figures that proves the most. A position's number is its quantity only as a last resort."""
    numbers = {each for at in numbered for each in rows[at].figures[:1] if each.cell == 0 and not each.has_pieces}
    rows = _without_price_units(rows, set(numbered))

    @cache
    def proofs_within(first: int, last: int) -> list[Position]:
        return list(_proofs(rows, first, last, numbers))

    def merit(found: list[Position]) -> tuple[int, int, int]:
        return (
            sum(each.quantity not in numbers for each in found),
            len(found),
            sum(each.first - each.last for each in found),
        )

    def found_in(order: _Order) -> list[Position]:
        is_free, found = [True] * len(rows), []
        for takes_numbers in (False, True):
            for first, last in _windows(rows, is_free):
                proofs = [each for each in proofs_within(first, last) if order.allows(each)]
                if proofs := [each for each in proofs if takes_numbers or each.quantity not in numbers]:
                    found.append(_likeliest(proofs))
                    is_free[first : last + 1] = [False] * (last + 1 - first)
        return sorted(found, key=lambda each: each.first)

    orders = (_Order(*each) for each in product((True, False), repeat=2))
    return _in_one_order(max(map(found_in, orders), key=merit))


def _without_price_units(rows: list[TextRow], numbered: set[int]) -> list[TextRow]:
    """After a position's quantity, "1 pc" or "100 pcs" beside a price only says what the price is for."""
    kept, has_quantity = [], False
    for at, row in enumerate(rows):
        has_quantity &= at not in numbered
        figures: list[Figure] = []
        for each in row.figures:
            is_unit = (
                has_quantity
                and each.has_pieces
                and each.value in (1, 10, 100, 1000)
                and any(one.is_money for one in figures)
            )
            figures.append(each._replace(is_count=False) if is_unit else each)
            has_quantity |= each.has_pieces and bool(numbered)
        kept.append(row._replace(figures=tuple(figures)))
    return kept


def _windows(rows: list[TextRow], is_free: list[bool]) -> Iterator[tuple[int, int]]:
    """Runs of free rows that begin and end with figures, the shortest first."""
    starts = [at for at, row in enumerate(rows) if row.figures]
    for length in range(_MOST_ROWS):
        stop_if_overdue()
        starts = [at for at in starts if at + length < len(rows) and _may_be_one(rows, at, at + length, is_free)]
        for first in starts:
            if rows[first + length].figures and all(is_free[first : first + length + 1]):
                yield first, first + length


def _may_be_one(rows: list[TextRow], first: int, last: int, is_free: list[bool]) -> bool:
    if not is_free[first] or not is_free[last]:
        return False
    run = rows[first : last + 1]
    codes = {spot.code for row in run for spot in row.spots if spot.is_alone}
    return first == last or (len(codes) < 2 and sum(len(row.figures) for row in run) <= _MOST_FIGURES)


def _proofs(rows: list[TextRow], first: int, last: int, numbers: set[Figure]) -> Iterator[Position]:
    """Each uses the first row and the last."""
    figures = [each for row in rows[first : last + 1] for each in row.figures if not each.is_carried][-_MOST_FIGURES:]
    money = [each for each in figures if each.is_money and not each.is_negative and each not in numbers]
    prices = [each for each in money if not each.is_total or has_word("each", each.label)]
    counts = [each for each in figures if each.is_count]
    for count, price, amount in product(counts, prices, money):
        if len({count, price, amount}) < 3 or _is_only_a_number(count, counts, numbers):
            continue
        if (not amount.value and first != last) or (not price.value and not amount.is_alone):
            continue
        others = [each for each in figures if each not in (count, price, amount) and each not in numbers]
        for used in _ways_to(amount, count, price, others):
            if {first, last} <= {each.row for each in (count, price, amount, *used)}:
                yield Position(first, last, count, price, amount)
                break


def _is_only_a_number(count: Figure, counts: list[Figure], numbers: set[Figure]) -> bool:
    """One times a price proves nothing, so a 1 must not be preferred to what is plainly the quantity."""
    rivals = (each for each in counts if each.row == count.row and each.value != 1 and not each.is_money)
    is_first = count.value == 1 and count.cell == 0 and not count.has_pieces
    return is_first and any(each.has_pieces or count in numbers for each in rivals)


def _ways_to(amount: Figure, count: Figure, price: Figure, others: list[Figure]) -> Iterator[tuple[Figure, ...]]:
    """The further figures, such as a discount, with which the count and the price make the amount."""
    pieces, full, wanted = float(count.value), float(count.value * price.value), float(amount.value)
    # A printed price may be rounded, and so may the price after its discount.
    slack = 0.011 + min(0.005 * pieces, 0.002 * wanted)
    if wanted > full + slack:
        return
    shares = [(each, 1 - float(each.value) / 100) for each in others if 0 < each.value <= 100 and not each.has_pieces]
    units = [(each, 1 / float(each.value)) for each in others if each.value in (10, 100, 1000)]
    for size in range(3):
        for chosen in combinations([*shares, *units], size):
            left = full
            for _, factor in chosen:
                left *= factor
            if abs(left - wanted) <= slack and len({each for each, _ in chosen}) == size:
                yield tuple(each for each, _ in chosen)
    for each in (each for each in others if each.is_money and not each.is_whole and 0 < each.value < amount.value):
        if any(abs(full - float(each.value) * times - wanted) <= 0.011 for times in (1, pieces)):
            yield (each,)


def _likeliest(proofs: list[Position]) -> Position:
    """Of amounts before and after a discount, or with and without tax, the lower. A far lower one is no amount."""
    figures = [(each, *_figures_of(each)) for each in proofs]
    plain = [each for each in figures if _plainness(each[1], each[2]) == max(_plainness(*one[1:3]) for one in figures)]
    several = [each for each in plain if each[1].value != 1] or plain
    highest = max(amount.value for *_, amount in several)
    near = [each for each in several if each[3].value * 2 >= highest]
    return min(near, key=lambda each: (each[3].value, -each[3].place, -each[2].value))[0]


def _figures_of(position: Position) -> tuple[Figure, Figure, Figure]:
    assert position.quantity and position.price and position.amount
    return position.quantity, position.price, position.amount


def _plainness(count: Figure, price: Figure) -> bool:
    """Whether the two are not plainly the wrong way round."""
    is_written_as_price = count.is_money and not count.is_whole and price.is_whole
    return not is_written_as_price and (count.value <= price.value or not price.is_count)


def _in_one_order(found: list[Position]) -> list[Position]:
    """4.00 × 15.00 is also 15.00 × 4.00. The other positions tell which of the two comes first."""

    def is_open(count: Figure, price: Figure) -> bool:
        return count.is_money and price.is_count and count.value != 1 and count.is_whole == price.is_whole

    pairs = [_figures_of(each)[:2] for each in found]
    orders = {count[:2] < price[:2] for count, price in pairs if not is_open(count, price)} or {True}
    return [
        each._replace(quantity=price, price=count)
        if is_open(count, price) and (count[:2] < price[:2]) not in orders
        else each
        for each, (count, price) in zip(found, pairs, strict=True)
    ]
