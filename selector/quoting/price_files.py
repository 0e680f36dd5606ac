"""Reads a user's price list."""

import datetime
from collections import defaultdict
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from selector.catalog.codes import STROKE, code_key, looks_ours, split_stroke
from selector.catalog.prices import PriceList, PriceRow
from selector.errors import InputError, Problem
from selector.files.tables import OVERFLOW, Layout, Row, Source, Table, no_header, read_tables
from selector.quoting.cells import Discounts, read_money, read_quantity, row_currencies
from selector.text import listed, printable, quoted, says_made_up

_DATES = ("valid_from", "valid_to")
_PRICING = ("code", "price", "price_per_mm", "currency", "min_quantity", "discount", *_DATES)
_LAYOUT = Layout((*_PRICING, "description"), ("code",), {"item": "code"})
_MAX_CODE = 80


class _Entry(NamedTuple):
    row: PriceRow
    place: str


def read_price_list(source: Source, name: str | None = None) -> PriceList:
    """From every sheet that has codes and prices. Raises InputError with all bad rows."""
    tables = [table for table in read_tables(source, _LAYOUT) if table.units.keys() & {"price", "price_per_mm"}]
    if not tables:
        raise no_header(source, "'code' and 'price'")
    entries: list[_Entry] = []
    problems: list[Problem] = []
    currencies: dict[str, str] = {}
    for table in tables:
        table.refuse_misspelt_columns(_PRICING)
        discounts, sheet = Discounts(table), table.source.removeprefix(source.name).strip(", ")
        for row in table.rows:
            place = f"{sheet}, line {row.line}" if sheet else f"line {row.line}"
            try:
                if found := _price_row(table, row, discounts):
                    entries.append(_Entry(found[0], place))
                    for currency in found[1]:
                        currencies.setdefault(currency, place)
            except ValueError as error:
                problems.append(Problem(place, str(error)))
    if len(currencies) > 1:
        mixed = listed(f"{currency} ({place})" for currency, place in currencies.items())
        problems.append(Problem("currency", f"one list has one currency, and this one mixes {mixed}"))
    rows = _without_repeats(entries, problems)
    if problems or not rows:
        raise InputError(problems or "has no prices in it", source=source.name)
    words = (
        f"{table.title} {' '.join(row.cells.get('description', '') for row in table.rows[:5])}" for table in tables
    )
    return PriceList(
        printable(name or Path(source.name).stem).strip()[:100],
        rows,
        currency=next(iter(currencies), None),
        made_up=any(map(says_made_up, words)),
    )


def _price_row(table: Table, row: Row, discounts: Discounts) -> tuple[PriceRow, set[str]] | None:
    """None for a row with no code or no price, such as a subheading or a total."""
    code = row.cells.get("code", "")
    if not code:
        return None
    if row.overflow:
        raise ValueError(OVERFLOW)
    price, named = read_money(table, row, "price")
    per_mm, named_per_mm = read_money(table, row, "price_per_mm")
    if price is None and per_mm is None:
        return None
    if len(code) > _MAX_CODE:
        raise ValueError(f"code: is longer than {_MAX_CODE} characters")
    if price is None:
        raise ValueError("price: is missing beside price_per_mm; write 0 if there is no base price")
    if "*" in code and looks_ours(code_key(code)) and (code.count("*") != len(STROKE) or STROKE not in code):
        raise ValueError(f"code: {quoted(code)} needs exactly four asterisks for the stroke")
    if per_mm and STROKE not in code and looks_ours(key := code_key(code)):
        kind = "an exact code has its whole price" if split_stroke(key) else "this part has no stroke"
        raise ValueError(f"price_per_mm: goes with {STROKE} in the code; {kind}")
    start, end = (_date(table, row, column) for column in _DATES)
    if start and end and start > end:
        raise ValueError(f"valid_from {start} is after valid_to {end}")
    least = read_quantity(table, row, "min_quantity") or 1
    price_row = PriceRow(code, price, per_mm or Decimal(0), least, discounts.read(row), start, end)
    return price_row, named | named_per_mm | row_currencies(row)


def _date(table: Table, row: Row, column: str) -> datetime.date | None:
    try:
        return table.date(_DATES, row.cells[column]) if column in row.cells else None
    except ValueError as error:
        raise ValueError(f"{column}: {error}") from None


def _without_repeats(entries: list[_Entry], problems: list[Problem]) -> list[PriceRow]:
    """Drops rows that are said twice, and reports those that price one thing differently on the same day."""
    rivals: dict[tuple[str, int], dict[tuple[object, ...], _Entry]] = defaultdict(dict)
    for entry in entries:
        # Other makers' codes may differ in nothing but a hyphen.
        key = code_key(entry.row.code)
        rivals[key if looks_ours(key) else entry.row.code.upper(), entry.row.min_quantity].setdefault(
            entry.row[1:], entry
        )
    for group in (list(each.values()) for each in rivals.values() if len(each) > 1):
        group.sort(key=lambda entry: entry.row.valid_from or datetime.date.min)
        longest = group[0]
        for previous, entry in pairwise(group):
            longest = max(longest, previous, key=lambda each: each.row.valid_to or datetime.date.max)
            overlaps = (entry.row.valid_from or datetime.date.min) <= (longest.row.valid_to or datetime.date.max)
            if overlaps and entry.row[1:5] != longest.row[1:5]:
                message = f"{quoted(entry.row.code)} is a duplicate of {longest.place}, with a conflicting price"
                problems.append(Problem(entry.place, message))
    return [entry.row for group in rivals.values() for entry in group.values()]
