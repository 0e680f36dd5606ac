"""Resolves parts that a price list prices more than once: repeats, prices that succeed each other, and conflicts."""

import datetime
from collections import defaultdict
from collections.abc import Hashable, Iterator
from decimal import Decimal
from itertools import pairwise

from selector.catalog.model.codes import CodeBook
from selector.catalog.model.prices import PriceRow
from selector.documents.prices.table import PriceEntry
from selector.errors import Problem
from selector.i18n.messages import Message
from selector.i18n.text import quoted


def resolve_duplicates(entries: list[PriceEntry], codes: CodeBook) -> tuple[list[PriceRow], list[Problem]]:
    """Return the price rows without repeats, and a problem wherever one part has two prices on the same day."""
    groups: dict[Hashable, dict[Hashable, PriceEntry]] = defaultdict(dict)
    for entry in entries:
        row = entry.row
        # Other makers' codes may differ in nothing but a hyphen.
        part = codes.find_orderable(row.code) or row.code.upper()
        groups[part, row.min_quantity].setdefault((_price_terms(row), row.valid_from, row.valid_to), entry)
    rows: list[PriceRow] = []
    problems: list[Problem] = []
    for group in groups.values():
        history = list(group.values())
        if len(history) > 1:
            history = _end_superseded_prices(sorted(history, key=_first_valid_day))
            problems += _report_conflicts(history)
        rows += [entry.row for entry in history]
    return rows, problems


def _price_terms(row: PriceRow) -> tuple[Decimal, Decimal, Decimal]:
    """Return the values that decide what a part costs: its price, its price per millimetre and its discount."""
    return row.price, row.price_per_mm, row.discount


def _first_valid_day(entry: PriceEntry) -> datetime.date:
    """Return the day from which the price holds, or the earliest possible date if it states none."""
    return entry.row.valid_from or datetime.date.min


def _last_valid_day(entry: PriceEntry) -> datetime.date:
    """Return the day until which the price holds, or the latest possible date if it states none."""
    return entry.row.valid_to or datetime.date.max


def _end_superseded_prices(history: list[PriceEntry]) -> list[PriceEntry]:
    """End each open-ended price on the day before a later open-ended one begins. `history` is sorted by first day."""
    ended = list(history)
    for index, (earlier, later) in enumerate(pairwise(history)):
        start = later.row.valid_from
        if start and start != earlier.row.valid_from and not earlier.row.valid_to and not later.row.valid_to:
            ended[index] = earlier._replace(row=earlier.row._replace(valid_to=start - datetime.timedelta(days=1)))
    return ended


def _report_conflicts(history: list[PriceEntry]) -> Iterator[Problem]:
    """Yield a problem for each price that begins while a different one holds. `history` is sorted by first day."""
    longest_lasting = history[0]
    for previous, entry in pairwise(history):
        longest_lasting = max(longest_lasting, previous, key=_last_valid_day)
        overlaps = _first_valid_day(entry) <= _last_valid_day(longest_lasting)
        if overlaps and _price_terms(entry.row) != _price_terms(longest_lasting.row):
            message = Message("price_list.duplicate", code=quoted(entry.row.code), place=longest_lasting.place)
            yield Problem(entry.place, message)
