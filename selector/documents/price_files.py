"""Reads a user's price list."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER, code_key
from selector.catalog.model.codes import CodeBook
from selector.catalog.model.prices import PriceList, PriceRow
from selector.documents.blocks import Block
from selector.documents.columns import TableReading, Unsettled, line_of_sheet
from selector.documents.papers import Paper, read_paper
from selector.documents.price_tables import VOCABULARY, PriceEntry, PriceTable, is_unpriced, with_codes_down
from selector.errors import Problem
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source
from selector.files.tables import missing_header_error
from selector.files.vocabulary import currencies_in
from selector.i18n.messages import Message
from selector.i18n.text import is_marked_made_up, join_words, printable, quoted


def read_price_list(
    source: Source, codes: CodeBook, name: str | None = None, choices: ColumnChoices | None = None
) -> PriceList:
    """From every table in it. Raises InputError unless each row that names a part of ours has been read."""
    paper, choices = read_paper(source, codes, VOCABULARY), choices or ColumnChoices()
    blocks = [with_codes_down(block) for block in paper.blocks]
    tables = _tables(source, blocks, codes, choices)
    entries = [entry for table in tables for entry in table.entries]
    problems = [problem for table in tables for problem in table.problems] or list(_unread_rows(blocks, entries))
    skipped = [problem for table in tables for problem in table.skipped]
    readings = [table.reading for table in tables if table.entries or table.problems]
    currency = _currency(tables, paper, problems)
    rows = _without_repeats(entries, problems, codes)
    if problems or not rows:
        raise Unsettled(problems or skipped or [Problem("", Message("price_list.empty"))], readings, source.name)
    name, remarks = printable(name or Path(source.name).stem).strip()[:100], _remarks(readings, paper, skipped)
    return PriceList(
        name, rows, codes, currency=currency, made_up=_is_made_up(paper, blocks), unread=remarks, file_name=source.name
    )


def _tables(source: Source, blocks: list[Block], codes: CodeBook, choices: ColumnChoices) -> list[PriceTable]:
    blocks = [block for block in blocks if block.header or any(line.figures for line in block.ours)]
    tables = [PriceTable(block, codes, choices) for block in blocks]
    if not any(table.is_of_prices for table in tables):
        raise missing_header_error(source, Message("price_list.wanted_headings"))
    return tables


def _is_made_up(paper: Paper, blocks: list[Block]) -> bool:
    words = " ".join(text for block in blocks for line in block.lines[:5] for text in line.texts)
    return is_marked_made_up(f"{paper.title} {words}")


def _remarks(readings: list[TableReading], paper: Paper, skipped: list[Problem]) -> list[Message]:
    told = [each.told for each in readings if any(column.heading != column.name for column in each.columns)]
    remarks = [Message("prices.reading", about=each) for each in [*told[:5], *paper.remarks]]
    if skipped:
        remarks.append(Message("prices.skipped", count=len(skipped), example=str(skipped[0])))
    return remarks


def _currency(tables: list[PriceTable], paper: Paper, problems: list[Problem]) -> str | None:
    """Named by the rows, or else by the text around their table. Reports a mixture."""
    places: dict[str, str] = {}
    for table in tables:
        for entry in table.entries:
            for currency in entry.currencies:
                places.setdefault(currency, entry.place)
        if table.entries and not any(entry.currencies for entry in table.entries):
            title = table.reading.place(Message("place.title"))
            places = dict.fromkeys(paper.currencies_of(table.reading.sheet), title) | places
    if len(places) > 1:
        mixed = join_words(f"{currency} ({place})" for currency, place in places.items())
        problems.append(Problem("currency", Message("price_list.mixed_currencies", mixed=mixed)))
    return next(iter(places), None)


def _unread_rows(blocks: list[Block], entries: list[PriceEntry]) -> Iterator[Problem]:
    """Rows that name a part of ours which no row prices, other than those that say that it has no price."""
    priced = {code_key(entry.row.code) for entry in entries}
    for block in blocks:
        for line in block.ours:
            spots = line.all_spots
            is_a_row = bool(block.header) and len({code_key(each.code) for each in spots if not each.is_mention}) == 1
            for spot in spots:
                is_own = is_a_row and not spot.is_mention and (spot.is_alone or bool(line.figures) or is_unpriced(line))
                is_remark = (
                    spot.is_mention and STROKE_PLACEHOLDER not in spot.code and not any(map(currencies_in, line.texts))
                )
                if spot.is_real and not is_own and not is_remark and code_key(spot.code) not in priced:
                    place = line_of_sheet(block.sheet, line.number)
                    yield Problem(place, Message("reading.unread_row", code=quoted(spot.code)))


def _without_repeats(entries: list[PriceEntry], problems: list[Problem], codes: CodeBook) -> list[PriceRow]:
    """Drops rows that are said twice, and reports those that price one thing differently on the same day."""
    rivals: dict[tuple[object, int], dict[tuple[object, ...], PriceEntry]] = defaultdict(dict)
    for entry in entries:
        # Other makers' codes may differ in nothing but a hyphen.
        key = codes.find_orderable(entry.row.code) or entry.row.code.upper()
        rivals[key, entry.row.min_quantity].setdefault(entry.row[1:], entry)
    return [entry.row for group in rivals.values() for entry in _in_succession(list(group.values()), problems)]


def _in_succession(entries: list[PriceEntry], problems: list[Problem]) -> list[PriceEntry]:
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
            message = Message("price_list.duplicate", code=quoted(entry.row.code), place=longest.place)
            problems.append(Problem(entry.place, message))
    return entries
