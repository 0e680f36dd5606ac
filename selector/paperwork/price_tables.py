"""The prices in one table of a price list."""

import datetime
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from selector.catalog.axes import Axis
from selector.catalog.code_patterns import STROKE
from selector.catalog.codes import CodeBook
from selector.catalog.prices import PriceRow
from selector.errors import Problem
from selector.files.column_choices import IGNORE, ColumnChoices
from selector.files.tables import OVERFLOW, Row, Table
from selector.files.vocabulary import currencies_in, has_word
from selector.paperwork.arithmetic import figures_of
from selector.paperwork.blocks import Block, Line
from selector.paperwork.cells import read_discount, read_money, read_quantity, row_currencies
from selector.paperwork.columns import Column, doubled, reading_of, stated_columns
from selector.paperwork.meanings import NET, TAXED, Vocabulary, per_pieces
from selector.paperwork.records import Record, records_of
from selector.text import nearest, quoted
from selector.wording import Message, say

_DATES = ("valid_from", "valid_to")
_SINGLE = ("price_unit", "min_quantity", "stroke", "currency", *_DATES, "description")
_COLUMNS = ("code", "price", "price_per_mm", "discount", *_SINGLE, "quantity")
VOCABULARY = Vocabulary(_COLUMNS, {"item": "code"}, has_scales=True)
_MAX_CODE = 80


class Entry(NamedTuple):
    row: PriceRow
    place: str
    currencies: frozenset[str]


class PriceTable:
    def __init__(self, block: Block, codes: CodeBook, choices: ColumnChoices) -> None:
        self._codes = codes
        stated = stated_columns(block, VOCABULARY, choices)
        ignored = {at for at, name in stated.items() if name == IGNORE}
        records, apart = records_of(block, VOCABULARY, ignored)
        lines = [each.line for each in records]
        ours = [each.line for each in records if each.code]
        self.reading = reading = reading_of(block, ours or lines, VOCABULARY, stated)
        # With none of our codes in it, the heading alone says where the codes are.
        if not reading.named("code"):
            for column in [each for each in reading.columns if VOCABULARY.meaning_of(each.heading).name == "code"][:1]:
                column.take_as("code")
        self.entries: list[Entry] = []
        self.skipped: list[Problem] = []
        self.problems = list(self._settle(ours))
        if self.problems or not reading.named("price"):
            self.problems = self.problems if ours or (reading.named("price") and reading.named("code")) else []
            return
        self.problems += [Problem(reading.place(each.field), each.message) for each in apart]
        self._figures = figures_of(block, reading, lines)
        self._table = block.table({each.position: each.name for each in reading.named(*_SINGLE)}, lines)
        self._table.mark_from = self._figures
        self._steps = [list(each) for _, each in groupby(sorted(reading.named("price"), key=_step), _step)]
        self._per_mm, self._discounts, self._code_columns = (
            reading.named(name) for name in ("price_per_mm", "discount", "code")
        )
        for record, numbers, row in zip(records, self._figures.rows, self._table.rows, strict=True):
            self._read(record, numbers, row, len(block.headings))

    def _settle(self, ours: list[Line]) -> Iterator[Problem]:
        reading = self.reading
        for column in reading.named("quantity"):
            column.take_as("min_quantity")
        for column in reading.named("stroke"):
            if column.by != "user" and (has_word("neutral", column.heading) or has_word("from", column.heading)):
                column.take_as("aside")  # the longest or shortest stroke on offer
        self._settle_scale(ours)
        unknown = [each for each in reading.columns if each.is_open]
        if not reading.named("price") and len(unknown) == 1 and all(map(currencies_in, unknown[0].cells)):
            unknown.pop().take_as("price")
        for column in reading.columns:
            if near := not column.name and nearest(column.heading.casefold(), _COLUMNS, cutoff=0.82):
                yield reading.problem(column, "reading.misspelt", near[0])
            elif column.is_open and not has_word("weight", column.heading):
                yield reading.problem(column, "reading.open_column")
        yield from doubled(reading, _SINGLE)
        prices = reading.named("price")
        if ours and not prices and not unknown and not all(is_unpriced(line) for line in ours):
            yield Problem(
                reading.place(say("line {number}", number=ours[0].number)), Message("reading.no_price_column")
            )
        for _, group in groupby(sorted(prices, key=_step), _step):
            best, *others = group
            for each in others:
                if (each.by, each.meaning.rank) == (best.by, best.meaning.rank) and each.cells not in ([], best.cells):
                    yield reading.problem(each, "reading.two_columns", other=quoted(best.label))
            if best.meaning.rank == TAXED:
                yield reading.problem(best, "reading.taxed")
            if best.meaning.rank == NET and best.by != "user" and not others and reading.named("discount"):
                yield reading.problem(best, "reading.net_and_discount")

    def _settle_scale(self, ours: list[Line]) -> None:
        """Bare numbers head strokes over axes of any stroke, unless they begin where quantities do."""
        bare = [
            each
            for each in self.reading.named("price")
            if re.fullmatch(r"\D*\d+", each.heading)
            and each.meaning.from_quantity
            and not has_word("from", each.heading)
        ]
        all_any_stroke = all(STROKE in spot.code for line in ours for each in line.spots.values() for spot in each)
        if bare and all_any_stroke and min(each.meaning.from_quantity or 0 for each in bare) >= 50:
            for each in bare:
                each.meaning = each.meaning._replace(from_quantity=None, stroke_mm=each.meaning.from_quantity)

    def _read(self, record: Record, numbers: Row, row: Row, width: int) -> None:
        code = (
            record.code.code
            if record.code
            else next(filter(None, (record.line.text(each.position) for each in self._code_columns)), "")
        )
        place = self.reading.place(say("line {number}", number=row.line))
        if not code:
            return
        # A row such as "Training, by the hour" is no reason to refuse a list.
        faults = self.problems if record.code else self.skipped
        try:
            if any(record.line.texts[width:]):
                raise ValueError(OVERFLOW)
            for columns in self._steps:
                column = next(
                    (each for each in columns if each.letter in numbers.cells and each.meaning.rank != TAXED),
                    columns[0],
                )
                used = [each.letter for each in (column, *self._per_mm[:1], *self._discounts)]
                errors = self._figures.errors_in(numbers, used) + self._table.errors_in(
                    row, set(row.cells) - {"description"}
                )
                faults += [Problem(self.reading.place(each.field), each.message) for each in errors]
                if not errors and (found := self._price(code, column, numbers, row)):
                    self.entries.append(Entry(found[0], place, frozenset(found[1])))
        except ValueError as error:
            faults.append(Problem(place, str(error)))

    def _money(self, column: Column | None, numbers: Row) -> tuple[Decimal | None, set[str]]:
        if column is None:
            return None, set()
        try:
            amount, named = read_money(self._figures, numbers, column.letter)
        except ValueError as error:
            raise ValueError(f"{column.name}: {str(error).partition(': ')[2]}") from None
        per = (
            column.meaning.per * per_pieces(numbers.cells.get(column.letter, ""))
            if column.meaning.per == 1
            else column.meaning.per
        )
        return amount and (amount / per if per != 1 else amount), named | currencies_in(column.heading)

    def _price(self, code: str, column: Column, numbers: Row, row: Row) -> tuple[PriceRow, set[str]] | None:
        """None for a row with no price, such as a subheading."""
        codes, table = self._codes, self._table
        price, named = self._money(column, numbers)
        # A surcharge goes with the price of its own kind: net with net, and list with list.
        per_mm_column = min(self._per_mm, key=lambda each: abs(each.meaning.rank - column.meaning.rank), default=None)
        per_mm, named_per_mm = self._money(per_mm_column, numbers)
        # No axis is free: a 0 there is what an export writes for "no price".
        if (price is None and (per_mm is None or len(self._steps) > 1)) or (
            not price and not per_mm and codes.is_axis_code(code)
        ):
            return None
        if len(code) > _MAX_CODE:
            raise ValueError(say("code: is longer than {max_code} characters", max_code=_MAX_CODE))
        if price is None:
            raise ValueError(say("price: is missing beside price_per_mm; write 0 if there is no base price"))
        if "*" in code and codes.looks_ours(code) and (code.count("*") != len(STROKE) or STROKE not in code):
            raise ValueError(say("code: {code} needs exactly four asterisks for the stroke", code=quoted(code)))
        if per_mm and STROKE not in code and codes.looks_ours(code):
            kind = (
                say("an exact code has its whole price") if codes.is_axis_code(code) else say("this part has no stroke")
            )
            raise ValueError(say("price_per_mm: goes with {stroke} in the code; {kind}", stroke=STROKE, kind=kind))
        if (
            STROKE in code
            and not per_mm
            and (stroke := column.meaning.stroke_mm or read_quantity(table, row, "stroke"))
        ):
            axis = codes.named(code)
            code = axis._replace(stroke_mm=stroke).code if isinstance(axis, Axis) else code.replace(STROKE, str(stroke))
        start, end = (_date(table, row, name) for name in _DATES)
        if start and end and start > end:
            raise ValueError(say("valid_from {start} is after valid_to {end}", start=start, end=end))
        per = _price_unit(table, row)
        least = column.meaning.from_quantity or read_quantity(table, row, "min_quantity") or 1
        left = Decimal(100)
        for each in (
            self._discounts if column.meaning.rank != NET or (column.by == "user" and not self._steps[0][1:]) else ()
        ):
            left = left * (100 - read_discount(self._figures, numbers, each.letter)) / 100
        found = PriceRow(code, price / per if per != 1 else price, per_mm or Decimal(0), least, 100 - left, start, end)
        return found, named | named_per_mm | row_currencies(row)


def is_unpriced(line: Line) -> bool:
    return any(has_word("no_price", text) for text in line.texts)


def _step(column: Column) -> tuple[int, int]:
    return column.meaning.from_quantity or 1, column.meaning.stroke_mm or 0


def _price_unit(table: Table, row: Row) -> int:
    digits = re.search(r"\d[\d.,]*", row.cells.get("price_unit", ""))
    return max(int(table.number("price_unit", digits[0])), 1) if digits else 1


def _date(table: Table, row: Row, column: str) -> datetime.date | None:
    try:
        return table.date(_DATES, row.cells[column]) if column in row.cells else None
    except ValueError as error:
        raise ValueError(f"{column}: {error}") from None


def with_codes_down(block: Block) -> Block:
    """A matrix with our axes across the top and strokes down the side, as a table with a row for each price."""
    lines: list[Line] = []
    codes = None
    for line in block.lines:
        if line.spots:
            is_top = (
                not line.figures and all(STROKE in each[0].code for each in line.spots.values()) and min(line.spots) > 0
            )
            codes = line if is_top else None
            if codes is None and lines:
                return block
        elif codes and (
            stroke := next((text for text in line.texts[: min(codes.spots)] if re.fullmatch(r"\d+(?: ?mm)?", text)), "")
        ):
            lines += [
                Line(line.number, [codes.texts[at], stroke, line.text(at)], frozenset({1, 2}), {0: spots}, frozenset())
                for at, spots in codes.spots.items()
            ]
    if not lines or any(line.figures for line in block.ours):
        return block
    header = Line(block.ours[0].number, ["code", "stroke", "price"], frozenset(), {}, frozenset())
    return Block(block.sheet, [header], lines)
