"""The lines of one table of a quote."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from selector.catalog.model.axes import Axis
from selector.catalog.model.codes import CodeBook
from selector.documents.arithmetic import Formula, figures_of, number_in, settled
from selector.documents.blocks import Block, SheetLine
from selector.documents.cells import read_money, read_quantity, row_currencies
from selector.documents.coded_lines import CodedLine, coded_lines_of
from selector.documents.columns import SheetColumn, TableReading, doubled, reading_of
from selector.documents.key_columns import KEY_COLUMNS, keys_in, refuse_misspelt_keys
from selector.documents.meanings import Vocabulary
from selector.documents.prose import amount_apart, amounts_in
from selector.documents.quote_lines import QuoteLine
from selector.errors import InputError, Problem
from selector.files.column_choices import IGNORE, ColumnChoices
from selector.files.headings import may_carry_load
from selector.files.numbers import NUMBER
from selector.files.sheet import is_error
from selector.files.tables import OVERFLOW, Row, Table, problem_on_line
from selector.files.vocabulary import currencies_in, has_word
from selector.i18n.messages import Message

OWN_COLUMNS = ("code", "quantity", "price", "amount", "discount", "price_unit", "currency", "description", "item")
# In a quote, "Reference" heads the codes, "Name" describes them, and "Maker" says whose each part is.
LOAD_COLUMNS = tuple(column for column in KEY_COLUMNS if column not in ("reference", "name", "maker"))
VOCABULARY = Vocabulary((*OWN_COLUMNS, *LOAD_COLUMNS), {"name": "description"})


class QuoteTable(NamedTuple):
    lines: list[QuoteLine]
    reading: TableReading
    problems: list[Problem]
    """These stop any verdict."""
    unread_amounts: list[Problem]
    may_carry_load: bool
    """Whether a column that was not read may."""


def quote_table(block: Block, codes: CodeBook, choices: ColumnChoices) -> QuoteTable:
    stated = choices.meanings_by_position(block.headings, VOCABULARY.columns)
    coded_lines, apart = coded_lines_of(block, VOCABULARY, stated)
    ours = [each for each in coded_lines if each.code]
    reading = reading_of(block, [each.line for each in ours or coded_lines], VOCABULARY, stated)
    problems = list(doubled(reading, ("item", "currency", "description")))
    unread_loads = list(_settle_loads(reading, ours, codes))
    all_lines = [each.line for each in coded_lines]
    figures = figures_of(block, reading, all_lines)
    our_figures = [row for row, each in zip(figures.rows, coded_lines, strict=True) if each.code]
    formula, unread = settled(reading, figures, our_figures)
    named = reading.named("quantity", "currency", "description", "item", *LOAD_COLUMNS)
    table = block.table({each.position: each.name for each in named}, all_lines)
    table.decimal_mark_source = figures
    lines, found = [], _misspelt(table, reading)
    for coded, row, numbers in zip(coded_lines, table.rows, figures.rows, strict=True):
        line, faults = _priced(_line(coded, reading, table, row), formula, figures, numbers, row)
        lines.append(line)
        found += _unreadable_cells(coded, block, reading, table, row)
        if coded.code and line.price is None:  # a fault in another maker's price stops nothing of ours
            apart += faults or _amounts_in_words(coded.line, stated)
    problems += unread_loads + reading.placed(found)
    return QuoteTable(lines, reading, problems, unread + reading.placed(apart), bool(unread_loads))


def _unreadable_cells(
    coded: CodedLine, block: Block, reading: TableReading, table: Table, row: Row
) -> Iterator[Problem]:
    needed = [name for name in row.cells if name in LOAD_COLUMNS or (name == "quantity" and coded.code)]
    yield from table.errors_in(row, needed)
    if not coded.code:
        for column in reading.named("code"):
            if is_error(text := coded.line.text(column.position)):
                cell = Message("place.code_cell", letter=column.letter, line=row.line)
                yield Problem(cell, Message("reading.error_cell", shown=text))
    elif block.header and any(at >= len(block.headings) for at in coded.line.figures):
        yield problem_on_line(row.line, OVERFLOW)


def _amounts_in_words(line: SheetLine, stated: dict[int, str]) -> list[Problem]:
    texts = (line.texts[at] for at in line.filled if at not in line.figures and stated.get(at) != IGNORE)
    return amount_apart(line.number, [each for text in texts for each in amounts_in(text[:2000])])


def _misspelt(table: Table, reading: TableReading) -> list[Problem]:
    table.ignored_cells = {each.heading: each.cells for each in reading.columns if each.heading and not each.name}
    try:
        refuse_misspelt_keys(table)
    except InputError as error:
        return list(error.problems)
    return []


def _settle_loads(reading: TableReading, ours: list[CodedLine], codes: CodeBook) -> Iterator[Problem]:
    """The parts' own weights are set aside. Any other column that may carry load is read, or stops the verdict."""
    has_application = any(each.name != "mass" for each in reading.named(*LOAD_COLUMNS))
    for column in reading.columns:
        may_be_own = not column.name or (column.name == "mass" and not has_application and column.by != "user")
        if may_be_own and has_word("weight", column.heading) and _weighs_the_parts(column, ours, codes):
            column.take_as("aside")
    for name in LOAD_COLUMNS:
        for column in reading.named(name)[1:]:
            column.take_as("")
    for column in reading.columns:
        is_unread = not column.name or (column.name in ("aside", "position") and column.by == "heading")
        if is_unread and column.cells and may_carry_load(column.heading, column.cells[:200]):
            column.take_as("")
            yield reading.problem(column, "reading.may_carry_load")


def _weighs_the_parts(column: SheetColumn, ours: list[CodedLine], codes: CodeBook) -> bool:
    """A payload is stated for an axis, or repeated for its accessories. Weights differ from part to part."""
    axes: set[str] = set()
    others: set[str] = set()
    for coded in ours:
        if coded.code and NUMBER.match(text := coded.line.text(column.position)):
            if isinstance(codes.find_orderable(coded.code.code), Axis) or codes.is_axis_code(coded.code.code):
                axes.add(text)
            else:
                others.add(text)
    return bool(others - axes) and not others & axes


def _line(coded: CodedLine, reading: TableReading, table: Table, row: Row) -> QuoteLine:
    in_code = [text for each in reading.named("code") if (text := coded.line.text(each.position))]
    words = " ".join(text for text in coded.line.texts if text and text not in in_code[:1])
    line = QuoteLine(
        row.line,
        coded.code.code if coded.code else "".join(in_code[:1])[:200],
        description=(row.cells.get("description") or words)[:300],
        item=row.cells.get("item", "")[:100],
        keys=tuple(keys_in(table, row).items()),
        mentions=tuple(each.code for each in coded.mentions if each.is_real or not coded.code),
        sheet=reading.sheet,
        is_ours=coded.code is not None,
    )
    try:
        return line._replace(quantity=read_quantity(table, row, "quantity"))
    except ValueError as error:
        return line._replace(faults=(str(error),))


def _priced(
    line: QuoteLine, formula: Formula, figures: Table, numbers: Row, row: Row
) -> tuple[QuoteLine, list[Problem]]:
    columns = [each for each in (formula.price, formula.amount, formula.price_unit, *formula.discounts) if each]
    if errors := figures.errors_in(numbers, [each.letter for each in columns]):
        return line, errors
    currencies: set[str] = set()
    column = None
    try:
        for column in filter(None, (formula.price, formula.amount)):
            currencies |= read_money(figures, numbers, column.letter)[1] | currencies_in(column.heading)
        currencies |= row_currencies(row)
        column = formula.amount or formula.price
        price = formula.net_price(figures, numbers)
    except ValueError as error:
        quantity, each, amount = (str(number_in(figures, numbers, term) or 1) for term in formula.terms)
        label, letter = (column.label, column.letter) if column else ("", "")
        mismatch = Message("reading.does_not_add_up", quantity=quantity, price=each, amount=amount, label=label)
        cell = Message("place.price_cell", value=letter, line=row.line)
        return line, [Problem(cell, str(error).partition(": ")[2] or mismatch)]
    if price is None:
        return line, []
    return _with_amount(line._replace(price=price, currencies=frozenset(currencies)), formula, figures, numbers), []


def _with_amount(line: QuoteLine, formula: Formula, figures: Table, numbers: Row) -> QuoteLine:
    """The amount as printed, unless it has tax in it. One that equals the price shows an empty quantity to be 1."""
    assert line.price is not None
    count, price, amount = (number_in(figures, numbers, each) for each in formula.terms)
    if amount is None or abs(amount - line.price * (count or 1)) > Decimal("0.01") * (1 + (count or 1)):
        return line
    if price is None:
        return line._replace(amount=amount)
    is_one = formula.quantity is not None and count is None and not line.faults
    return line._replace(
        quantity=1 if is_one else line.quantity, amount=amount, before_discount=price * count if count else None
    )
