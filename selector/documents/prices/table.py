"""Reads the prices in one table of a price list, row by row."""

import datetime
import re
from decimal import Decimal
from typing import NamedTuple

from selector.catalog.model.axes import Axis
from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER
from selector.catalog.model.codes import CodeBook
from selector.catalog.model.prices import PriceRow
from selector.documents.prices.columns import (
    DATE_COLUMNS,
    DETAIL_COLUMNS,
    PRICE_LIST_VOCABULARY,
    group_price_columns_by_tier,
    resolve_price_columns,
)
from selector.documents.tables.blocks import TableBlock
from selector.documents.tables.cells import MoneyCell, read_currency_cell, read_discount, read_money, read_quantity
from selector.documents.tables.coded_rows import CodedRow, build_coded_rows
from selector.documents.tables.columns import SheetColumn, build_numeric_table, identify_columns
from selector.documents.tables.meanings import RANK_NET, RANK_WITH_TAX, find_pieces_per_price
from selector.errors import Problem
from selector.files.column_choices import ColumnChoices
from selector.files.tables import OVERFLOW, Row, Table
from selector.files.vocabulary import currencies_in
from selector.i18n.messages import Message
from selector.i18n.text import quoted

_MAX_CODE_LENGTH = 80
_DIGITS = re.compile(r"\d[\d.,]*")


class PriceEntry(NamedTuple):
    """One price, with the place in the file where it stands and the currencies that its row names."""

    row: PriceRow
    place: str
    currencies: frozenset[str]


class PriceTable:
    """One table of a price list, which is read when the object is made.

    `entries` are its prices. `problems` make the whole list unusable, while `skipped` has the faults in rows for parts
    outside the catalogue, which do not.

    Every row is seen in two ways. Its *numbers* are its prices and discounts by column letter, since there may be
    several of each. Its *details* are its other cells by meaning.
    """

    def __init__(self, block: TableBlock, codes: CodeBook, choices: ColumnChoices) -> None:
        self._codes = codes
        user_meanings = choices.meanings_by_position(block.headings, PRICE_LIST_VOCABULARY.columns)
        coded_rows, pairing_problems = build_coded_rows(block, PRICE_LIST_VOCABULARY, user_meanings)
        rows = [coded.row for coded in coded_rows]
        rows_with_codes = [coded.row for coded in coded_rows if coded.code]
        reading = identify_columns(block, rows_with_codes or rows, PRICE_LIST_VOCABULARY, user_meanings)

        self.reading = reading
        self.entries: list[PriceEntry] = []
        self.skipped: list[Problem] = []
        self.problems = resolve_price_columns(reading, rows_with_codes)
        if self.problems or not reading.columns_for("price"):
            if not rows_with_codes and not self._has_code_and_price_columns:
                self.problems = []  # The table is about something else.
            return
        self.problems += reading.add_sheet_to_problems(pairing_problems)

        self._numeric_table = build_numeric_table(block, reading, rows)
        detail_names = {column.index: column.name for column in reading.columns_for(*DETAIL_COLUMNS)}
        self._detail_table = block.to_table(detail_names, rows)
        self._detail_table.decimal_mark_source = self._numeric_table
        self._tiers = group_price_columns_by_tier(reading)
        self._per_mm_columns = reading.columns_for("price_per_mm")
        self._discount_columns = reading.columns_for("discount")
        self._code_columns = reading.columns_for("code")
        self._width = len(block.headings)
        for coded, numbers, details in zip(coded_rows, self._numeric_table.rows, self._detail_table.rows, strict=True):
            self._read_row(coded, numbers, details)

    @property
    def is_about_prices(self) -> bool:
        """Tell whether the table is meant to give prices, even if none of them could be read."""
        return bool(self.entries or self.problems or self.skipped) or self._has_code_and_price_columns

    @property
    def _has_code_and_price_columns(self) -> bool:
        return bool(self.reading.columns_for("code") and self.reading.columns_for("price"))

    def _read_row(self, coded: CodedRow, numbers: Row, details: Row) -> None:
        """Add the row's price for each tier to `entries`, and its faults to `problems` or `skipped`."""
        texts_in_code_columns = filter(None, (coded.row.text(column.index) for column in self._code_columns))
        code = coded.code.code if coded.code else next(texts_in_code_columns, "")
        place = self.reading.add_sheet_to_place(Message("word.line", number=details.line))
        if not code:
            return
        # A row such as "Training, by the hour" is no reason to refuse a list.
        faults = self.problems if coded.code else self.skipped
        try:
            if any(coded.row.texts[self._width :]):
                raise ValueError(OVERFLOW)
            for tier in self._tiers:
                price_column = _choose_price_column(tier, numbers)
                if errors := self._find_error_cells(price_column, numbers, details):
                    faults += self.reading.add_sheet_to_problems(errors)
                elif entry := self._read_entry(code, place, price_column, numbers, details):
                    self.entries.append(entry)
        except ValueError as error:
            faults.append(Problem(place, str(error)))

    def _find_error_cells(self, price_column: SheetColumn, numbers: Row, details: Row) -> list[Problem]:
        """Return a problem for each cell that this price depends on and that shows a spreadsheet error."""
        used_columns = (price_column, *self._per_mm_columns[:1], *self._discount_columns)
        errors = self._numeric_table.errors_in(numbers, [column.letter for column in used_columns])
        return errors + self._detail_table.errors_in(details, set(details.cells) - {"description"})

    def _read_entry(
        self, code: str, place: str, price_column: SheetColumn, numbers: Row, details: Row
    ) -> PriceEntry | None:
        """Read a row's price from one column, or return None if it has none. Raise ValueError if it is faulty."""
        price, price_currencies = self._read_unit_price(price_column, numbers)
        per_mm, per_mm_currencies = self._read_unit_price(self._choose_per_mm_column(price_column), numbers)
        if price is None and (per_mm is None or len(self._tiers) > 1):
            return None
        # No axis is free: a 0 there is what an export writes for "no price".
        if not price and not per_mm and self._codes.is_axis_code(code):
            return None
        if len(code) > _MAX_CODE_LENGTH:
            raise ValueError(Message("price_list.code_too_long", max_code=_MAX_CODE_LENGTH))
        if price is None:
            raise ValueError(Message("price_list.no_base_price"))
        self._check_stroke_placeholder(code, per_mm)

        table = self._detail_table
        if STROKE_PLACEHOLDER in code and not per_mm:
            code = self._fill_in_stroke(code, price_column.meaning.stroke_mm or read_quantity(table, details, "stroke"))
        valid_from, valid_to = _read_validity_period(table, details)
        pieces = _read_pieces_per_price(table, details)
        row = PriceRow(
            code,
            price=price / pieces if pieces != 1 else price,
            price_per_mm=per_mm or Decimal(0),
            min_quantity=price_column.meaning.from_quantity or read_quantity(table, details, "min_quantity") or 1,
            discount=self._read_total_discount(price_column, numbers),
            valid_from=valid_from,
            valid_to=valid_to,
        )
        return PriceEntry(row, place, frozenset(price_currencies | per_mm_currencies | read_currency_cell(details)))

    def _choose_per_mm_column(self, price_column: SheetColumn) -> SheetColumn | None:
        """Return the price-per-mm column of the price's own kind, net for net and list for list, or None."""
        rank = price_column.meaning.rank
        return min(self._per_mm_columns, key=lambda column: abs(column.meaning.rank - rank), default=None)

    def _read_unit_price(self, column: SheetColumn | None, numbers: Row) -> MoneyCell:
        """Read the row's price in the column, scaled to one piece or one mm if the heading or cell says "per 100"."""
        if column is None:
            return MoneyCell(None, set())
        try:
            amount, currencies = read_money(self._numeric_table, numbers, column.letter)
        except ValueError as error:
            # The message begins with the column's letter, and its meaning tells the user more.
            raise ValueError(f"{column.name}: {str(error).partition(': ')[2]}") from None
        basis = column.meaning.price_basis
        if amount and not basis:
            raise ValueError(Message("price_list.zero_length", heading=quoted(column.heading)))
        if basis == 1:
            basis *= find_pieces_per_price(numbers.cells.get(column.letter, ""))
        if amount and basis != 1:
            amount /= basis
        return MoneyCell(amount, currencies | currencies_in(column.heading))

    def _check_stroke_placeholder(self, code: str, price_per_mm: Decimal | None) -> None:
        """Raise ValueError if a code's **** is malformed, or if it has a price per mm and no **** for the stroke."""
        codes = self._codes
        if (
            "*" in code
            and codes.resembles_known_code(code)
            and (code.count("*") != len(STROKE_PLACEHOLDER) or STROKE_PLACEHOLDER not in code)
        ):
            raise ValueError(Message("price_list.asterisks", code=quoted(code)))
        if price_per_mm and STROKE_PLACEHOLDER not in code and codes.resembles_known_code(code):
            kind = Message("price_list.exact_code" if codes.is_axis_code(code) else "price_list.no_stroke")
            raise ValueError(Message("price_list.needless_per_mm", stroke=STROKE_PLACEHOLDER, kind=kind))

    def _fill_in_stroke(self, code: str, stroke_mm: int | None) -> str:
        """Return the code with the stroke in place of its ****, or unchanged if no stroke is given."""
        if not stroke_mm:
            return code
        part = self._codes.find_orderable(code)
        if isinstance(part, Axis):
            return part._replace(stroke_mm=stroke_mm).code
        return code.replace(STROKE_PLACEHOLDER, str(stroke_mm))

    def _read_total_discount(self, price_column: SheetColumn, numbers: Row) -> Decimal:
        """Return the row's discounts combined, in per cent.

        A net price has none, unless the user has chosen its column and it is the only price.
        """
        is_users_only_price = price_column.by == "user" and len(self._tiers[0]) == 1
        percent_left = Decimal(100)
        if price_column.meaning.rank != RANK_NET or is_users_only_price:
            for column in self._discount_columns:
                percent_left = percent_left * (100 - read_discount(self._numeric_table, numbers, column.letter)) / 100
        return 100 - percent_left


def _choose_price_column(tier: list[SheetColumn], numbers: Row) -> SheetColumn:
    """Return the first of a tier's columns that is filled in this row and excludes tax, or else its first column."""
    for column in tier:
        if column.letter in numbers.cells and column.meaning.rank != RANK_WITH_TAX:
            return column
    return tier[0]


def _read_pieces_per_price(table: Table, row: Row) -> int:
    """Return the number of pieces that the row's price is for, from its price unit column. The default is 1."""
    digits = _DIGITS.search(row.cells.get("price_unit", ""))
    return max(int(table.number("price_unit", digits[0])), 1) if digits else 1


def _read_validity_period(table: Table, row: Row) -> tuple[datetime.date | None, datetime.date | None]:
    """Return the first and the last day on which the row's price holds, with None for an end that is open."""
    start = _read_date(table, row, "valid_from")
    end = _read_date(table, row, "valid_to")
    if start and end and start > end:
        raise ValueError(Message("price_list.dates_reversed", start=start, end=end))
    return start, end


def _read_date(table: Table, row: Row, column: str) -> datetime.date | None:
    """Return the date in the row's cell, or None if the cell is empty. Raise ValueError if it is no date."""
    try:
        return table.date(DATE_COLUMNS, row.cells[column]) if column in row.cells else None
    except ValueError as error:
        raise ValueError(f"{column}: {error}") from None
