"""Gives each of our codes its position, by one convention for the whole paper."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from selector.catalog.model.code_patterns import code_key
from selector.documents.figures import TextRow
from selector.documents.positions import Position
from selector.documents.spotting import Spot
from selector.files.vocabulary import begins_with

_FURTHEST = 60
"""In rows, from a code to its figures."""

Convention = Callable[[int], Position | None]
"""The position of a code in the row at this place."""


class Placed(NamedTuple):
    row: int
    spot: Spot


class Owners(NamedTuple):
    codes: dict[Position, Placed]
    strays: list[Placed]
    """Codes that are ordered, and have no position."""
    is_in_doubt: bool = False
    """Whether the strays could belong to the figures above them as well as to those below."""


def owners_of(rows: list[TextRow], positions: list[Position], numbered: list[int], header: int | None) -> Owners:
    """`header` is the place of the last row of the first table's header."""
    codes = [Placed(at, spot) for at, row in enumerate(rows) for spot in row.spots if not spot.is_mention]
    ways = _Conventions(rows, positions, numbered, -1 if header is None else header)
    within = _given(codes, ways.within)
    # Numbers may stand half way down a position, and then some of its text comes before the first of them.
    if ways.numbers_part_positions and header is not None and numbered[0] == header + 1:
        return _given(codes, ways.by_number)
    if not within.strays:
        return within
    above, below = _given(codes, ways.figures_above), _given(codes, ways.figures_below)
    if above.strays or below.strays or above.codes == below.codes:
        return min(above, below, key=lambda each: len(each.strays))
    if header is not None and positions[0].first == header + 1:
        return above
    plausible = [each for each in (above, below) if not any(is_freight(rows[one.first]) for one in each.codes)]
    if len(plausible) == 1:
        return plausible[0]
    if ways.numbers_part_positions and ways.numbers_stand_apart:
        return _given(codes, ways.by_number)
    return within._replace(is_in_doubt=True)


def is_freight(row: TextRow) -> bool:
    return not row.spots and any(begins_with("freight", cell) and len(cell.split()) < 7 for cell in row.cells)


class _Conventions:
    def __init__(self, rows: list[TextRow], positions: list[Position], numbered: list[int], header: int) -> None:
        self._positions, self._numbered, self._header = positions, numbered, header
        self._firsts = [each.first for each in positions]
        taken = {at for each in positions for at in range(each.first, each.last + 1)}
        self._totals = [
            at for at, row in enumerate(rows) if at not in taken and any(each.is_total for each in row.figures)
        ]
        self._by_number: dict[int, list[Position]] = defaultdict(list)
        for each in positions:
            self._by_number[bisect_right(numbered, each.first)].append(each)

    @property
    def numbers_part_positions(self) -> bool:
        """Whether each position with an amount has a number to itself."""
        is_cut = any(
            bisect_right(self._numbered, each.first) != bisect_right(self._numbered, each.last)
            for each in self._positions
        )
        is_shared = any(sum(bool(each.amount) for each in found) > 1 for found in self._by_number.values())
        return (
            bool(self._numbered)
            and not is_cut
            and not is_shared
            and not any(each.amount for each in self._by_number[0])
        )

    @property
    def numbers_stand_apart(self) -> bool:
        """Whether they stand over the figures. Beside them, both could be centred on the text."""
        return not set(self._numbered) & {each.last for each in self._positions}

    def _last_begun(self, row: int) -> int:
        return bisect_right(self._firsts, row) - 1

    def _is_near(self, upper: int, lower: int) -> bool:
        has_total_between = bisect_right(self._totals, upper) != bisect_right(self._totals, lower)
        return lower - upper <= _FURTHEST and upper > self._header and not has_total_between

    def within(self, row: int) -> Position | None:
        at = self._last_begun(row)
        return self._positions[at] if at >= 0 and row <= self._positions[at].last else None

    def figures_above(self, row: int) -> Position | None:
        at = self._last_begun(row)
        return self.within(row) or (
            self._positions[at] if at >= 0 and self._is_near(self._positions[at].last, row) else None
        )

    def figures_below(self, row: int) -> Position | None:
        at = self._last_begun(row) + 1
        is_near = at < len(self._positions) and self._is_near(row, self._positions[at].first)
        return self.within(row) or (self._positions[at] if is_near else None)

    def by_number(self, row: int) -> Position | None:
        number = bisect_right(self._numbered, row)
        found = self._by_number[number] if number else []
        if len(found) > 1:  # an option with no number of its own follows the position
            is_begun_by_figures = found[0].first == self._numbered[number - 1]
            own = self.figures_above(row) if is_begun_by_figures else self.figures_below(row)
            return own if own in found else None
        is_near = bool(found) and self._is_near(*sorted((row, found[0].last)))
        return self.within(row) or (found[0] if is_near else None)


def _given(codes: list[Placed], convention: Convention) -> Owners:
    """A code within a text may repeat one that has its position. Any other needs a position to itself."""
    claims: dict[Position, list[Placed]] = defaultdict(list)
    for each in codes:
        if position := convention(each.row):
            claims[position].append(each)
    owned = {position: min(each, key=lambda one: _precedence(one, position)) for position, each in claims.items()}
    keys, own_rows = {code_key(each.spot.code) for each in owned.values()}, {each.row for each in owned.values()}

    def is_repeat(each: Placed) -> bool:
        return code_key(each.spot.code) in keys and (not each.spot.is_alone or each.row in own_rows)

    return Owners(owned, [each for each in codes if not is_repeat(each)])


def _precedence(code: Placed, position: Position) -> tuple[bool, bool, int]:
    distance = max(position.first - code.row, code.row - position.last, 0)
    return not code.spot.is_alone, not code.spot.is_real, distance
