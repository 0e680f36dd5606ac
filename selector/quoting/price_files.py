"""Reads a user's price list."""

import datetime
from collections import defaultdict
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from selector.catalog.code_patterns import STROKE
from selector.catalog.codes import CodeBook
from selector.catalog.prices import PriceList, PriceRow
from selector.errors import InputError, Problem
from selector.files.grids import Source
from selector.files.tables import OVERFLOW, Layout, Row, Table, no_header, read_tables
from selector.quoting.cells import is_net, read_discount, read_money, read_quantity, row_currencies
from selector.text import listed, printable, quoted, says_made_up
from selector.wording import Message

_DATES = ("valid_from", "valid_to")
_PRICING = ("code", "price", "price_per_mm", "currency", "min_quantity", "discount", *_DATES)
_LAYOUT = Layout((*_PRICING, "description"), ("code",), {"item": "code"})
_MAX_CODE = 80


class _Entry(NamedTuple):
    row: PriceRow
    place: str


def read_price_list(source: Source, codes: CodeBook, name: str | None = None) -> PriceList:
    """From every sheet that has codes and prices. Raises InputError with all bad rows."""
    tables = [table for table in read_tables(source, _LAYOUT) if table.units.keys() & {"price", "price_per_mm"}]
    if not tables:
        raise no_header(source, "'code' and 'price'")
    entries: list[_Entry] = []
    problems: list[Problem] = []
    skipped: list[Problem] = []
    currencies: dict[str, str] = {}
    for table in tables:
        table.refuse_misspelt_columns(_PRICING)
        if is_net(table) and "discount" in table.units:
            message = f"{quoted(table.headings['price'])} beside a discount is ambiguous: is it taken off already? "
            raise InputError(message + "Head the column 'price', or remove the discounts", source=table.source)
        sheet = table.source.removeprefix(source.name).strip(", ")
        for row in table.rows:
            place = f"{sheet}, line {row.line}" if sheet else f"line {row.line}"
            try:
                if found := _price_row(table, row, codes):
                    entries.append(_Entry(found[0], place))
                    for currency in found[1]:
                        currencies.setdefault(currency, place)
            except ValueError as error:
                # A row such as "Training, by the hour" is no reason to refuse a list.
                is_ours = codes.looks_ours(row.cells.get("code", ""))
                (problems if is_ours else skipped).append(Problem(place, str(error)))
    if len(currencies) > 1:
        mixed = listed(f"{currency} ({place})" for currency, place in currencies.items())
        problems.append(Problem("currency", f"one list has one currency, and this one mixes {mixed}"))
    rows = _without_repeats(entries, problems, codes)
    if problems or not rows:
        raise InputError(problems or skipped or "has no prices in it", source=source.name)
    words = (
        f"{table.title} {' '.join(row.cells.get('description', '') for row in table.rows[:5])}" for table in tables
    )
    return PriceList(
        printable(name or Path(source.name).stem).strip()[:100],
        rows,
        codes,
        currency=next(iter(currencies), None),
        made_up=any(map(says_made_up, words)),
        unread=[Message("prices.unread_columns", headings=table.unread) for table in tables if table.unread]
        + [Message("prices.skipped", count=len(skipped), example=str(each)) for each in skipped[:1]],
    )


def _price_row(table: Table, row: Row, codes: CodeBook) -> tuple[PriceRow, set[str]] | None:
    """None for a row with no code or no price, such as a subheading or a total."""
    code = row.cells.get("code", "")
    if not code:
        return None
    if row.overflow:
        raise ValueError(OVERFLOW)
    price, named = read_money(table, row, "price")
    per_mm, named_per_mm = read_money(table, row, "price_per_mm")
    # No axis is free: a 0 there is what an export writes for "no price".
    if (price is None and per_mm is None) or (not price and not per_mm and codes.is_axis_code(code)):
        return None
    if len(code) > _MAX_CODE:
        raise ValueError(f"code: is longer than {_MAX_CODE} characters")
    if price is None:
        raise ValueError("price: is missing beside price_per_mm; write 0 if there is no base price")
    if "*" in code and codes.looks_ours(code) and (code.count("*") != len(STROKE) or STROKE not in code):
        raise ValueError(f"code: {quoted(code)} needs exactly four asterisks for the stroke")
    if per_mm and STROKE not in code and codes.looks_ours(code):
        kind = "an exact code has its whole price" if codes.is_axis_code(code) else "this part has no stroke"
        raise ValueError(f"price_per_mm: goes with {STROKE} in the code; {kind}")
    start, end = (_date(table, row, column) for column in _DATES)
    if start and end and start > end:
        raise ValueError(f"valid_from {start} is after valid_to {end}")
    least = read_quantity(table, row, "min_quantity") or 1
    price_row = PriceRow(code, price, per_mm or Decimal(0), least, read_discount(table, row), start, end)
    return price_row, named | named_per_mm | row_currencies(row)


def _date(table: Table, row: Row, column: str) -> datetime.date | None:
    try:
        return table.date(_DATES, row.cells[column]) if column in row.cells else None
    except ValueError as error:
        raise ValueError(f"{column}: {error}") from None


def _without_repeats(entries: list[_Entry], problems: list[Problem], codes: CodeBook) -> list[PriceRow]:
    """Drops rows that are said twice, and reports those that price one thing differently on the same day."""
    rivals: dict[tuple[object, int], dict[tuple[object, ...], _Entry]] = defaultdict(dict)
    for entry in entries:
        # Other makers' codes may differ in nothing but a hyphen.
        key = codes.named(entry.row.code) or entry.row.code.upper()
        rivals[key, entry.row.min_quantity].setdefault(entry.row[1:], entry)
    return [entry.row for group in rivals.values() for entry in _in_succession(list(group.values()), problems)]


def _in_succession(entries: list[_Entry], problems: list[Problem]) -> list[_Entry]:
    """An open-ended price ends where a later open-ended one begins."""
    if len(entries) == 1:
        return entries
    entries.sort(key=lambda entry: entry.row.valid_from or datetime.date.min)
    for index, (earlier, later) in enumerate(pairwise(list(entries))):
        start = later.row.valid_from
        if start and start != earlier.row.valid_from and not earlier.row.valid_to and not later.row.valid_to:
            entries[index] = earlier._replace(row=earlier.row._replace(valid_to=start - datetime.timedelta(days=1)))
    longest = entries[0]
    for previous, entry in pairwise(entries):
        longest = max(longest, previous, key=lambda each: each.row.valid_to or datetime.date.max)
        overlaps = (entry.row.valid_from or datetime.date.min) <= (longest.row.valid_to or datetime.date.max)
        if overlaps and entry.row[1:5] != longest.row[1:5]:
            message = f"{quoted(entry.row.code)} is a duplicate of {longest.place}, with a conflicting price"
            problems.append(Problem(entry.place, message))
    return entries
