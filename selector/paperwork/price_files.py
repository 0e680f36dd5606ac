"""Reads a user's price list."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from selector.catalog.code_patterns import STROKE, code_key
from selector.catalog.codes import CodeBook
from selector.catalog.prices import PriceList, PriceRow
from selector.errors import Problem
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source
from selector.files.tables import no_header
from selector.files.vocabulary import currencies_in
from selector.paperwork.blocks import Block
from selector.paperwork.columns import Unsettled
from selector.paperwork.papers import read_paper
from selector.paperwork.price_tables import VOCABULARY, Entry, PriceTable, is_unpriced, with_codes_down
from selector.text import listed, printable, quoted, says_made_up
from selector.wording import Message, say


def read_price_list(
    source: Source, codes: CodeBook, name: str | None = None, choices: ColumnChoices | None = None
) -> PriceList:
    """From every table in it. Raises InputError unless each row that names a part of ours has been read."""
    paper, choices = read_paper(source, codes, VOCABULARY), choices or ColumnChoices()
    blocks = [with_codes_down(block) for block in paper.blocks]
    tables = [
        PriceTable(block, codes, choices)
        for block in blocks
        if block.header or any(each.figures for each in block.ours)
    ]
    entries = [entry for table in tables for entry in table.entries]
    problems = [problem for table in tables for problem in table.problems]
    skipped = [problem for table in tables for problem in table.skipped]
    readings = [table.reading for table in tables if table.entries or table.problems]
    if not (
        entries
        or problems
        or skipped
        or any(table.reading.named("price") and table.reading.named("code") for table in tables)
    ):
        raise no_header(source, say("'code' and 'price'"))
    problems = problems or list(_unread_rows(blocks, entries, codes))
    currencies: dict[str, str] = {}
    for table in tables:
        for entry in table.entries:
            for currency in entry.currencies:
                currencies.setdefault(currency, entry.place)
        if table.entries and not any(entry.currencies for entry in table.entries):
            currencies = (
                dict.fromkeys(paper.currencies_of(table.reading.sheet), table.reading.place(say("title"))) | currencies
            )
    if len(currencies) > 1:
        mixed = listed(f"{currency} ({place})" for currency, place in currencies.items())
        problems.append(Problem("currency", say("one list has one currency, and this one mixes {mixed}", mixed=mixed)))
    rows = _without_repeats(entries, problems, codes)
    if problems or not rows:
        raise Unsettled(problems or skipped or [Problem("", say("has no prices in it"))], readings, source.name)
    words = " ".join(text for block in blocks for line in block.lines[:5] for text in line.texts)
    told = [each.told for each in readings if any(column.heading != column.name for column in each.columns)]
    return PriceList(
        printable(name or Path(source.name).stem).strip()[:100],
        rows,
        codes,
        currency=next(iter(currencies), None),
        made_up=says_made_up(f"{paper.title} {words}"),
        unread=[Message("prices.reading", about=each) for each in [*told[:5], *paper.remarks]]
        + [Message("prices.skipped", count=len(skipped), example=str(each)) for each in skipped[:1]],
    )


def _unread_rows(blocks: list[Block], entries: list[Entry], codes: CodeBook) -> Iterator[Problem]:
    """Rows that name a part of ours which no row prices, other than those that say that it has no price."""
    priced = {code_key(entry.row.code) for entry in entries}
    for block in blocks:
        for line in block.ours:
            spots = [spot for each in line.spots.values() for spot in each]
            is_a_row = bool(block.header) and len({code_key(each.code) for each in spots if not each.is_mention}) == 1
            for spot in spots:
                is_own = is_a_row and not spot.is_mention and (spot.is_alone or bool(line.figures) or is_unpriced(line))
                is_remark = spot.is_mention and STROKE not in spot.code and not any(map(currencies_in, line.texts))
                if spot.is_real and not is_own and not is_remark and code_key(spot.code) not in priced:
                    place = (
                        say("sheet {sheet}, line {number}", sheet=quoted(block.sheet), number=line.number)
                        if block.sheet
                        else say("line {number}", number=line.number)
                    )
                    yield Problem(place, Message("reading.unread_row", code=quoted(spot.code)))


def _without_repeats(entries: list[Entry], problems: list[Problem], codes: CodeBook) -> list[PriceRow]:
    """Drops rows that are said twice, and reports those that price one thing differently on the same day."""
    rivals: dict[tuple[object, int], dict[tuple[object, ...], Entry]] = defaultdict(dict)
    for entry in entries:
        # Other makers' codes may differ in nothing but a hyphen.
        key = codes.named(entry.row.code) or entry.row.code.upper()
        rivals[key, entry.row.min_quantity].setdefault(entry.row[1:], entry)
    return [entry.row for group in rivals.values() for entry in _in_succession(list(group.values()), problems)]


def _in_succession(entries: list[Entry], problems: list[Problem]) -> list[Entry]:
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
            message = say(
                "{code} is a duplicate of {place}, with a conflicting price",
                code=quoted(entry.row.code),
                place=longest.place,
            )
            problems.append(Problem(entry.place, message))
    return entries
