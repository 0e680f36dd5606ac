"""Gives each order code the line item that it belongs to.

A code may stand in the rows of its numbers, below them, above them, or anywhere under the same item number. A quote
keeps to one of these layouts throughout, so each is tried on all the codes, and the one that fits is chosen.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from selector.catalog.model.code_patterns import code_key
from selector.documents.code_finder import CodeMatch
from selector.documents.quotes.by_arithmetic.line_items import LineItem
from selector.documents.quotes.text_rows import TextRow

_MAX_ROWS_FROM_CODE_TO_ITEM = 60

_ItemLookup = Callable[[int], LineItem | None]
"""A function that returns the line item for a code in the row with this index, assuming one layout."""


class LocatedCode(NamedTuple):
    """An order code, with the index of its row."""

    row_index: int
    match: CodeMatch


class CodeMatching(NamedTuple):
    """The result of giving a quote's codes to its line items."""

    codes_by_item: dict[LineItem, LocatedCode]
    unmatched: list[LocatedCode]
    """The codes that are ordered, and have no line item."""
    is_ambiguous: bool = False
    """True if the unmatched codes could belong to the numbers above them as well as to those below."""


def match_codes_to_items(
    rows: list[TextRow], items: list[LineItem], numbered_rows: list[int], header_end: int | None
) -> CodeMatching:
    """Give the codes in the rows to the line items, by the one layout that suits the whole quote.

    `items` are sorted from the top, and `numbered_rows` are the indices of the rows that begin with an item number.
    `header_end` is the index of the last row of the first table's header, or None if there is no header.
    """
    codes = [LocatedCode(index, match) for index, row in enumerate(rows) for match in row.codes if not match.is_mention]
    locator = _ItemLocator(rows, items, numbered_rows, header_end)
    row_after_header = None if header_end is None else header_end + 1
    # Item numbers can be trusted to begin their items only if the first follows the header directly. They may also
    # stand half way down an item, and then some of its text comes before them.
    if locator.has_number_for_each_item and numbered_rows[0] == row_after_header:
        return _match_with_lookup(codes, locator.find_item_under_same_number)
    in_same_rows = _match_with_lookup(codes, locator.find_item_containing)
    if not in_same_rows.unmatched:
        return in_same_rows

    above = _match_with_lookup(codes, locator.find_item_above)
    below = _match_with_lookup(codes, locator.find_item_below)
    if above.unmatched or below.unmatched or above.codes_by_item == below.codes_by_item:
        return min(above, below, key=lambda matching: len(matching.unmatched))
    # Both directions match every code, in different ways, so other evidence must decide.
    if items[0].first_row == row_after_header:
        return above
    plausible = [matching for matching in (above, below) if not _gives_code_to_freight(matching, rows)]
    if len(plausible) == 1:
        return plausible[0]
    if locator.has_number_for_each_item and locator.has_numbers_above_prices:
        return _match_with_lookup(codes, locator.find_item_under_same_number)
    return in_same_rows._replace(is_ambiguous=True)


def _gives_code_to_freight(matching: CodeMatching, rows: list[TextRow]) -> bool:
    """Tell whether the matching gives an order code to a line item that is a freight charge."""
    return any(rows[item.first_row].is_freight for item in matching.codes_by_item)


class _ItemLocator:
    """Finds the line item for a code's row, with one method for each layout. All rows are given by index.

    A *section* is the run of rows from one item number to the next. Section 0 lies before the first number.
    """

    def __init__(
        self, rows: list[TextRow], items: list[LineItem], numbered_rows: list[int], header_end: int | None
    ) -> None:
        self._items = items
        self._numbered_rows = numbered_rows
        self._header_end = -1 if header_end is None else header_end
        self._first_rows = [item.first_row for item in items]
        item_rows = {index for item in items for index in item.row_indices}
        self._total_rows = [index for index, row in enumerate(rows) if index not in item_rows and row.has_total]
        self._items_by_section: dict[int, list[LineItem]] = defaultdict(list)
        for item in items:
            self._items_by_section[self._find_section(item.first_row)].append(item)

    @property
    def has_number_for_each_item(self) -> bool:
        """Tell whether each verified item has an item number to itself, and no item runs past the next number."""
        if not self._numbered_rows:
            return False
        if any(self._find_section(item.first_row) != self._find_section(item.last_row) for item in self._items):
            return False
        verified_sections = [self._find_section(item.first_row) for item in self._items if item.line_total]
        return 0 not in verified_sections and len(set(verified_sections)) == len(verified_sections)

    @property
    def has_numbers_above_prices(self) -> bool:
        """Tell whether no item number is in an item's last row. Side by side, both could be centred on the text."""
        return {item.last_row for item in self._items}.isdisjoint(self._numbered_rows)

    def find_item_containing(self, row: int) -> LineItem | None:
        """Return the item whose rows include this one, or None."""
        item = self._find_last_item_begun(row)
        return item if item and row <= item.last_row else None

    def find_item_above(self, row: int) -> LineItem | None:
        """Return the item that includes the row, or else the nearest one above it if that is within reach, or None."""
        item = self._find_last_item_begun(row)
        if item and (row <= item.last_row or self._is_within_reach(item.last_row, row)):
            return item
        return None

    def find_item_below(self, row: int) -> LineItem | None:
        """Return the item that includes the row, or else the nearest one below it if that is within reach, or None."""
        if item := self.find_item_containing(row):
            return item
        next_index = bisect_right(self._first_rows, row)
        if next_index < len(self._items) and self._is_within_reach(row, self._items[next_index].first_row):
            return self._items[next_index]
        return None

    def find_item_under_same_number(self, row: int) -> LineItem | None:
        """Return the item that includes the row, or else one within reach under the same item number, or None."""
        section = self._find_section(row)
        items = self._items_by_section[section] if section else []
        if len(items) > 1:  # An option with no number of its own follows the item.
            begins_with_prices = items[0].first_row == self._numbered_rows[section - 1]
            item = self.find_item_above(row) if begins_with_prices else self.find_item_below(row)
            return item if item in items else None
        if item := self.find_item_containing(row):
            return item
        if items and self._is_within_reach(*sorted((row, items[0].last_row))):
            return items[0]
        return None

    def _find_section(self, row: int) -> int:
        """Return how many item numbers stand in or above the row."""
        return bisect_right(self._numbered_rows, row)

    def _find_last_item_begun(self, row: int) -> LineItem | None:
        """Return the last item that begins in or above the row, or None if all begin below it."""
        items_begun = bisect_right(self._first_rows, row)
        return self._items[items_begun - 1] if items_begun else None

    def _is_within_reach(self, upper_row: int, lower_row: int) -> bool:
        """Tell whether two rows can belong to one item: close enough, below the header, and with no total between."""
        has_total_between = bisect_right(self._total_rows, upper_row) != bisect_right(self._total_rows, lower_row)
        is_close = lower_row - upper_row <= _MAX_ROWS_FROM_CODE_TO_ITEM
        return is_close and upper_row > self._header_end and not has_total_between


def _match_with_lookup(codes: list[LocatedCode], find_item: _ItemLookup) -> CodeMatching:
    """Give each item the best of the codes for which `find_item` returns it, and list the codes that are left over.

    A code is not left over if it only repeats a matched one, within a text or in a matched code's row.
    """
    candidates_by_item: dict[LineItem, list[LocatedCode]] = defaultdict(list)
    for code in codes:
        if item := find_item(code.row_index):
            candidates_by_item[item].append(code)
    codes_by_item = {item: _choose_best_code(candidates, item) for item, candidates in candidates_by_item.items()}
    matched_keys = {code_key(code.match.code) for code in codes_by_item.values()}
    matched_rows = {code.row_index for code in codes_by_item.values()}
    unmatched = []
    for code in codes:
        may_be_repeat = not code.match.is_alone or code.row_index in matched_rows
        if not (may_be_repeat and code_key(code.match.code) in matched_keys):
            unmatched.append(code)
    return CodeMatching(codes_by_item, unmatched)


def _choose_best_code(candidates: list[LocatedCode], item: LineItem) -> LocatedCode:
    """Pick the item's code, preferring one with a cell to itself, then an exact one, and then the nearest."""

    def preference_key(code: LocatedCode) -> tuple[bool, bool, int]:
        """Return a sort key that is lowest for the code that most probably is the item's own."""
        distance = max(item.first_row - code.row_index, code.row_index - item.last_row, 0)
        return not code.match.is_alone, not code.match.is_exact, distance

    return min(candidates, key=preference_key)
