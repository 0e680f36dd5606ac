"""The prices in one table of a price list."""

import datetime
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from selector.catalog.model.axes import Axis
from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER
from selector.catalog.model.codes import CodeBook
from selector.catalog.model.prices import PriceRow
from selector.documents.arithmetic import figures_of
from selector.documents.blocks import Block, SheetLine
from selector.documents.cells import read_discount, read_money, read_quantity, row_currencies
from selector.documents.coded_lines import CodedLine, coded_lines_of
from selector.documents.columns import SheetColumn, doubled, reading_of
from selector.documents.meanings import NET, TAXED, Vocabulary, per_pieces
from selector.errors import Problem
from selector.files.column_choices import ColumnChoices
from selector.files.tables import OVERFLOW, Row, Table, problem_on_line
from selector.files.vocabulary import currencies_in, has_word
from selector.i18n.messages import Message
from selector.i18n.spelling import close_matches
from selector.i18n.text import quoted

_DATES = ("valid_from", "valid_to")
_SINGLE = ("price_unit", "min_quantity", "stroke", "currency", *_DATES, "description")
_COLUMNS = ("code", "price", "price_per_mm", "discount", *_SINGLE, "quantity")
VOCABULARY = Vocabulary(_COLUMNS, {"item": "code"}, has_scales=True)
_MAX_CODE = 80


class PriceEntry(NamedTuple):
    row: PriceRow
    place: str
    currencies: frozenset[str]


class PriceTable:
    def __init__(self, block: Block, codes: CodeBook, choices: ColumnChoices) -> None:
        self._codes = codes
        stated = choices.meanings_by_position(block.headings, VOCABULARY.columns)
        coded_lines, apart = coded_lines_of(block, VOCABULARY, stated)
        lines = [each.line for each in coded_lines]
        ours = [each.line for each in coded_lines if each.code]
        self.reading = reading = reading_of(block, ours or lines, VOCABULARY, stated)
        self.entries: list[PriceEntry] = []
        self.skipped: list[Problem] = []
        self.problems = list(self._settle(ours))
        if self.problems or not reading.named("price"):
            if not ours and not self._has_codes_and_prices:
                self.problems = []
            return
        self.problems += reading.placed(apart)
        self._figures = figures_of(block, reading, lines)
        self._table = block.table({each.position: each.name for each in reading.named(*_SINGLE)}, lines)
        self._table.decimal_mark_source = self._figures
        self._steps = self._price_steps()
        self._per_mm, self._discounts, self._code_columns = map(reading.named, ("price_per_mm", "discount", "code"))
        for coded, numbers, row in zip(coded_lines, self._figures.rows, self._table.rows, strict=True):
            self._read(coded, numbers, row, len(block.headings))

    @property
    def _has_codes_and_prices(self) -> bool:
        return bool(self.reading.named("code") and self.reading.named("price"))

    @property
    def is_of_prices(self) -> bool:
        return bool(self.entries or self.problems or self.skipped) or self._has_codes_and_prices

    def _price_steps(self) -> list[list[SheetColumn]]:
        """The columns of prices for each quantity or stroke, the best first."""
        return [list(each) for _, each in groupby(sorted(self.reading.named("price"), key=_step), _step)]

    def _name_columns(self) -> None:
        reading = self.reading
        # With none of our codes in it, the heading alone says where the codes are.
        headed = [each for each in reading.columns if VOCABULARY.meaning_of(each.heading).name == "code"]
        if headed and not reading.named("code"):
            headed[0].take_as("code")
        for column in reading.named("quantity"):
            column.take_as("min_quantity")
        for column in reading.open_columns:
            if set(column.cells) <= {"0", "1"}:  # yes or no
                column.take_as("aside")
        for column in reading.named("stroke"):
            if column.by != "user" and (has_word("neutral", column.heading) or has_word("from", column.heading)):
                column.take_as("aside")  # the longest or shortest stroke on offer

    def _settle(self, ours: list[SheetLine]) -> Iterator[Problem]:
        reading = self.reading
        self._name_columns()
        self._settle_scale(ours)
        unknown = reading.open_columns
        if not reading.named("price") and len(unknown) == 1 and all(map(currencies_in, unknown[0].cells)):
            unknown.pop().take_as("price")
        for column in reading.columns:
            if not column.name and (near := close_matches(column.heading.casefold(), _COLUMNS, cutoff=0.82)):
                yield reading.problem(column, "reading.misspelt", near[0])
            elif column.is_open and not has_word("weight", column.heading):
                yield reading.problem(column, "reading.open_column")
        yield from doubled(reading, _SINGLE)
        if not reading.named("price") and not unknown and not all(map(is_unpriced, ours)):
            yield from reading.placed([problem_on_line(ours[0].number, Message("reading.no_price_column"))])
        yield from self._doubts_of_prices()

    def _doubts_of_prices(self) -> Iterator[Problem]:
        reading = self.reading
        for best, *others in self._price_steps():
            for each in others:
                if (each.by, each.meaning.rank) == (best.by, best.meaning.rank) and each.cells not in ([], best.cells):
                    yield reading.problem(each, "reading.two_columns", other=quoted(best.label), other_label=best.label)
            if best.meaning.rank == TAXED:
                yield reading.problem(best, "reading.taxed")
            if best.meaning.rank == NET and best.by != "user" and not others and reading.named("discount"):
                yield reading.problem(best, "reading.net_and_discount")

    def _settle_scale(self, ours: list[SheetLine]) -> None:
        """Bare numbers head strokes over axes of any stroke, unless they begin where quantities do."""
        steps = (each for each in self.reading.named("price") if each.meaning.from_quantity)
        bare = [each for each in steps if re.fullmatch(r"\D*\d+", each.heading) and not has_word("from", each.heading)]
        all_any_stroke = all(STROKE_PLACEHOLDER in spot.code for line in ours for spot in line.all_spots)
        if bare and all_any_stroke and min(each.meaning.from_quantity or 0 for each in bare) >= 50:
            for each in bare:
                each.meaning = each.meaning._replace(from_quantity=None, stroke_mm=each.meaning.from_quantity)

    def _read(self, coded: CodedLine, numbers: Row, row: Row, width: int) -> None:
        in_code_columns = filter(None, (coded.line.text(each.position) for each in self._code_columns))
        code = coded.code.code if coded.code else next(in_code_columns, "")
        place = self.reading.place(Message("word.line", number=row.line))
        if not code:
            return
        # A row such as "Training, by the hour" is no reason to refuse a list.
        faults = self.problems if coded.code else self.skipped
        try:
            if any(coded.line.texts[width:]):
                raise ValueError(OVERFLOW)
            for columns in self._steps:
                filled = (each for each in columns if each.letter in numbers.cells and each.meaning.rank != TAXED)
                column = next(filled, columns[0])
                used = [each.letter for each in (column, *self._per_mm[:1], *self._discounts)]
                errors = self._figures.errors_in(numbers, used)
                errors += self._table.errors_in(row, set(row.cells) - {"description"})
                faults += self.reading.placed(errors)
                if not errors and (found := self._price(code, column, numbers, row)):
                    self.entries.append(PriceEntry(found[0], place, frozenset(found[1])))
        except ValueError as error:
            faults.append(Problem(place, str(error)))

    def _money(self, column: SheetColumn | None, numbers: Row) -> tuple[Decimal | None, set[str]]:
        if column is None:
            return None, set()
        try:
            amount, named = read_money(self._figures, numbers, column.letter)
        except ValueError as error:
            raise ValueError(f"{column.name}: {str(error).partition(': ')[2]}") from None
        per = column.meaning.per
        if per == 1:
            per *= per_pieces(numbers.cells.get(column.letter, ""))
        return amount and (amount / per if per != 1 else amount), named | currencies_in(column.heading)

    def _price(self, code: str, column: SheetColumn, numbers: Row, row: Row) -> tuple[PriceRow, set[str]] | None:
        """None for a row with no price, such as a subheading."""
        table = self._table
        price, named = self._money(column, numbers)
        # A surcharge goes with the price of its own kind: net with net, and list with list.
        per_mm_column = min(self._per_mm, key=lambda each: abs(each.meaning.rank - column.meaning.rank), default=None)
        per_mm, named_per_mm = self._money(per_mm_column, numbers)
        if price is None and (per_mm is None or len(self._steps) > 1):
            return None
        # No axis is free: a 0 there is what an export writes for "no price".
        if not price and not per_mm and self._codes.is_axis_code(code):
            return None
        if len(code) > _MAX_CODE:
            raise ValueError(Message("price_list.code_too_long", max_code=_MAX_CODE))
        if price is None:
            raise ValueError(Message("price_list.no_base_price"))
        self._check_stroke(code, per_mm)
        if STROKE_PLACEHOLDER in code and not per_mm:
            code = self._with_stroke(code, column.meaning.stroke_mm or read_quantity(table, row, "stroke"))
        start, end = _validity(table, row)
        per = _price_unit(table, row)
        least = column.meaning.from_quantity or read_quantity(table, row, "min_quantity") or 1
        discount = self._discount(column, numbers)
        found = PriceRow(code, price / per if per != 1 else price, per_mm or Decimal(0), least, discount, start, end)
        return found, named | named_per_mm | row_currencies(row)

    def _check_stroke(self, code: str, per_mm: Decimal | None) -> None:
        codes = self._codes
        if (
            "*" in code
            and codes.resembles_known_code(code)
            and (code.count("*") != len(STROKE_PLACEHOLDER) or STROKE_PLACEHOLDER not in code)
        ):
            raise ValueError(Message("price_list.asterisks", code=quoted(code)))
        if per_mm and STROKE_PLACEHOLDER not in code and codes.resembles_known_code(code):
            kind = Message("price_list.exact_code" if codes.is_axis_code(code) else "price_list.no_stroke")
            raise ValueError(Message("price_list.needless_per_mm", stroke=STROKE_PLACEHOLDER, kind=kind))

    def _with_stroke(self, code: str, stroke: int | None) -> str:
        if not stroke:
            return code
        axis = self._codes.find_orderable(code)
        return (
            axis._replace(stroke_mm=stroke).code
            if isinstance(axis, Axis)
            else code.replace(STROKE_PLACEHOLDER, str(stroke))
        )

    def _discount(self, column: SheetColumn, numbers: Row) -> Decimal:
        """In per cent. A net price has none, unless the user has named it and it is the only price."""
        left = Decimal(100)
        if column.meaning.rank != NET or (column.by == "user" and len(self._steps[0]) == 1):
            for each in self._discounts:
                left = left * (100 - read_discount(self._figures, numbers, each.letter)) / 100
        return 100 - left


def is_unpriced(line: SheetLine) -> bool:
    return any(has_word("no_price", text) for text in line.texts)


def _step(column: SheetColumn) -> tuple[int, int]:
    return column.meaning.from_quantity or 1, column.meaning.stroke_mm or 0


def _price_unit(table: Table, row: Row) -> int:
    digits = re.search(r"\d[\d.,]*", row.cells.get("price_unit", ""))
    return max(int(table.number("price_unit", digits[0])), 1) if digits else 1


def _validity(table: Table, row: Row) -> tuple[datetime.date | None, datetime.date | None]:
    start, end = (_date(table, row, name) for name in _DATES)
    if start and end and start > end:
        raise ValueError(Message("price_list.dates_reversed", start=start, end=end))
    return start, end


def _date(table: Table, row: Row, column: str) -> datetime.date | None:
    try:
        return table.date(_DATES, row.cells[column]) if column in row.cells else None
    except ValueError as error:
        raise ValueError(f"{column}: {error}") from None


def with_codes_down(block: Block) -> Block:
    """A matrix with our axes across the top and strokes down the side, as a table with a row for each price."""
    lines: list[SheetLine] = []
    codes = None
    for line in block.lines:
        if line.spots:
            all_any_stroke = all(STROKE_PLACEHOLDER in each[0].code for each in line.spots.values())
            codes = line if all_any_stroke and not line.figures and 0 not in line.spots else None
            if codes is None and lines:
                return block
        elif codes and (
            stroke := next((text for text in line.texts[: min(codes.spots)] if re.fullmatch(r"\d+(?: ?mm)?", text)), "")
        ):
            lines += [
                SheetLine(line.number, [codes.texts[at], stroke, line.text(at)], frozenset({1, 2}), {0: spots})
                for at, spots in codes.spots.items()
            ]
    if not lines or any(line.figures for line in block.ours):
        return block
    header = SheetLine(block.ours[0].number, ["code", "stroke", "price"], frozenset(), {})
    return Block(block.sheet, [header], lines)
