"""Reads the lines of one table of a quote.

Every row is seen in two ways. Its *numbers* are the cells that may bear on the price, by column letter. Its *details*
are its quantity, currency, description, assembly and loads, by meaning.
"""

from collections.abc import Iterator
from typing import NamedTuple

from selector.catalog.model.codes import CodeBook
from selector.documents.amounts import find_amounts, report_stray_amounts
from selector.documents.key_columns import read_row_keys, refuse_misspelt_keys
from selector.documents.quotes.by_headings.formula_search import find_price_formula
from selector.documents.quotes.by_headings.load_columns import resolve_load_columns
from selector.documents.quotes.by_headings.price_formula import CENT, PriceFormula, read_cell_number
from selector.documents.quotes.columns import LOAD_COLUMNS, QUOTE_VOCABULARY
from selector.documents.quotes.records import MAX_CODE_LENGTH, MAX_DESCRIPTION_LENGTH, QuoteLine
from selector.documents.tables.blocks import TableBlock
from selector.documents.tables.cells import read_currency_cell, read_money, read_quantity
from selector.documents.tables.coded_rows import CodedRow, build_coded_rows
from selector.documents.tables.columns import (
    SheetColumn,
    TableReading,
    build_numeric_table,
    discard_duplicate_columns,
    identify_columns,
)
from selector.documents.tables.rows import SheetRow
from selector.errors import InputError, Problem
from selector.files.column_choices import IGNORE, ColumnChoices
from selector.files.sheet import is_error
from selector.files.tables import OVERFLOW, Row, Table, problem_on_line
from selector.files.vocabulary import currencies_in
from selector.i18n.messages import Message

_MAX_ASSEMBLY_NAME_LENGTH = 100
_MAX_CHARACTERS_SEARCHED_FOR_AMOUNTS = 2000


class QuoteTable(NamedTuple):
    """One table of a quote, as it was read by its headings."""

    lines: list[QuoteLine]
    reading: TableReading
    problems: list[Problem]
    """The problems that stop any verdict."""
    unread_amounts: list[Problem]
    """The problems with prices, which stop a verdict only where a price list is in use."""
    may_have_unread_loads: bool
    """True if a column that was not read may hold a load."""


def read_quote_table(block: TableBlock, codes: CodeBook, choices: ColumnChoices) -> QuoteTable:
    """Identify the block's columns, with the user's `choices` taking precedence, and read a line from each row."""
    user_meanings = choices.meanings_by_position(block.headings, QUOTE_VOCABULARY.columns)
    coded_rows, price_problems = build_coded_rows(block, QUOTE_VOCABULARY, user_meanings)
    all_rows = [coded.row for coded in coded_rows]
    our_rows = [coded for coded in coded_rows if coded.code]

    reading = identify_columns(block, [coded.row for coded in our_rows] or all_rows, QUOTE_VOCABULARY, user_meanings)
    column_problems = discard_duplicate_columns(reading, ("item", "currency", "description"))
    load_problems = resolve_load_columns(reading, our_rows, codes)
    numeric_table = build_numeric_table(block, reading, all_rows)
    our_numbers = [numbers for numbers, coded in zip(numeric_table.rows, coded_rows, strict=True) if coded.code]
    formula, formula_problems = find_price_formula(reading, numeric_table, our_numbers)

    detail_columns = reading.columns_for("quantity", "currency", "description", "item", *LOAD_COLUMNS)
    detail_table = block.to_table({column.index: column.name for column in detail_columns}, all_rows)
    detail_table.decimal_mark_source = numeric_table
    cell_problems = _report_misspelt_keys(detail_table, reading)
    lines = []
    for coded, details, numbers in zip(coded_rows, detail_table.rows, numeric_table.rows, strict=True):
        line = _read_line_without_price(coded, reading, detail_table, details)
        line, price_faults = _add_price(line, formula, numeric_table, numbers, details)
        lines.append(line)
        cell_problems += _report_unreadable_cells(coded, block, reading, detail_table, details)
        # A fault in another maker's price does not keep our lines from being judged.
        if coded.code and line.price is None:
            price_problems += price_faults or _report_amounts_in_text_cells(coded.row, user_meanings)
    return QuoteTable(
        lines,
        reading,
        problems=column_problems + load_problems + reading.add_sheet_to_problems(cell_problems),
        unread_amounts=formula_problems + reading.add_sheet_to_problems(price_problems),
        may_have_unread_loads=bool(load_problems),
    )


def _report_misspelt_keys(detail_table: Table, reading: TableReading) -> list[Problem]:
    """Return a problem for each unknown heading that resembles an application key."""
    unknown_columns = (column for column in reading.columns if column.heading and not column.name)
    detail_table.ignored_cells = {column.heading: column.cells for column in unknown_columns}
    try:
        refuse_misspelt_keys(detail_table)
    except InputError as error:
        return list(error.problems)
    return []


def _report_unreadable_cells(
    coded: CodedRow, block: TableBlock, reading: TableReading, detail_table: Table, details: Row
) -> Iterator[Problem]:
    """Yield a problem for a spreadsheet error in a load, quantity or code, and for numbers beyond the last heading."""
    needed = [name for name in details.cells if name in LOAD_COLUMNS or (name == "quantity" and coded.code)]
    yield from detail_table.errors_in(details, needed)
    if not coded.code:
        for column in reading.columns_for("code"):
            if is_error(text := coded.row.text(column.index)):
                cell = Message("place.code_cell", letter=column.letter, line=details.line)
                yield Problem(cell, Message("reading.error_cell", shown=text))
    elif block.header and any(index >= len(block.headings) for index in coded.row.numeric_columns):
        yield problem_on_line(details.line, OVERFLOW)


def _report_amounts_in_text_cells(row: SheetRow, user_meanings: dict[int, str]) -> list[Problem]:
    """Return one problem if money stands among the words of a cell that the user has not ignored, and else none."""
    amounts = []
    for column in row.filled_columns:
        if column not in row.numeric_columns and user_meanings.get(column) != IGNORE:
            amounts += find_amounts(row.texts[column][:_MAX_CHARACTERS_SEARCHED_FOR_AMOUNTS])
    return report_stray_amounts(row.number, amounts)


def _read_line_without_price(coded: CodedRow, reading: TableReading, detail_table: Table, details: Row) -> QuoteLine:
    """Read a row's code, quantity, description, assembly and loads. A bad quantity becomes a fault of the line."""
    texts_in_code_columns = (coded.row.text(column.index) for column in reading.columns_for("code"))
    code_cell = next(filter(None, texts_in_code_columns), "")
    other_cells = " ".join(text for text in coded.row.texts if text and text != code_cell)
    line = QuoteLine(
        details.line,
        coded.code.code if coded.code else code_cell[:MAX_CODE_LENGTH],
        description=(details.cells.get("description") or other_cells)[:MAX_DESCRIPTION_LENGTH],
        item=details.cells.get("item", "")[:_MAX_ASSEMBLY_NAME_LENGTH],
        keys=tuple(read_row_keys(detail_table, details).items()),
        mentions=tuple(match.code for match in coded.mentions if match.is_exact or not coded.code),
        sheet=reading.sheet,
        is_ours=coded.code is not None,
    )
    try:
        return line._replace(quantity=read_quantity(detail_table, details, "quantity"))
    except ValueError as error:
        return line._replace(faults=(str(error),))


def _add_price(
    line: QuoteLine, formula: PriceFormula, numeric_table: Table, numbers: Row, details: Row
) -> tuple[QuoteLine, list[Problem]]:
    """Return the line with its net price, currencies and total, or unchanged with the problems that prevent that."""
    price_columns = filter(None, (formula.unit_price, formula.line_total, formula.price_unit, *formula.discounts))
    if errors := numeric_table.errors_in(numbers, [column.letter for column in price_columns]):
        return line, errors
    currencies: set[str] = set()
    column = None  # An error is reported at the column that is being read.
    try:
        for column in filter(None, (formula.unit_price, formula.line_total)):
            currencies |= read_money(numeric_table, numbers, column.letter).currencies | currencies_in(column.heading)
        currencies |= read_currency_cell(details)
        price = formula.net_price(numeric_table, numbers)
    except ValueError as error:
        return line, [_report_price_error(error, column, formula, numeric_table, numbers)]
    if price is None:
        return line, []
    line = line._replace(price=price, currencies=frozenset(currencies))
    return _add_line_total(line, formula, numeric_table, numbers), []


def _report_price_error(
    error: ValueError, column: SheetColumn | None, formula: PriceFormula, numeric_table: Table, numbers: Row
) -> Problem:
    """Turn an error in reading a price into a problem at its cell. With no message, it means a total that is wrong."""
    cell = Message("place.price_cell", value=column.letter if column else "", line=numbers.line)
    # The cell's address takes the place of the column's name, with which the error begins.
    if reason := str(error).partition(": ")[2]:
        return Problem(cell, reason)
    terms = (read_cell_number(numeric_table, numbers, term) for term in formula.main_columns)
    quantity, price, total = ("1" if term is None else str(term) for term in terms)
    label = column.label if column else ""
    return Problem(cell, Message("reading.does_not_add_up", quantity=quantity, price=price, amount=total, label=label))


def _add_line_total(line: QuoteLine, formula: PriceFormula, numeric_table: Table, numbers: Row) -> QuoteLine:
    """Return the priced line with its printed total, unless that includes tax.

    A total that equals the unit price also shows that an empty quantity is 1.
    """
    assert line.price is not None
    quantity, printed_price, total = (read_cell_number(numeric_table, numbers, term) for term in formula.main_columns)
    pieces = quantity or 1
    if total is None or abs(total - line.price * pieces) > CENT * (1 + pieces):
        return line
    if printed_price is None:
        return line._replace(line_total=total)
    has_empty_quantity = formula.quantity is not None and quantity is None and not line.faults
    return line._replace(
        quantity=1 if has_empty_quantity else line.quantity,
        line_total=total,
        total_before_discount=printed_price * quantity if quantity else None,
    )
