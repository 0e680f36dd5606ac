"""The lines of one table of a quote."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from selector.catalog.axes import Axis
from selector.catalog.codes import CodeBook
from selector.errors import InputError, Problem
from selector.files.column_choices import IGNORE, ColumnChoices
from selector.files.headings import may_carry_load
from selector.files.numbers import NUMBER
from selector.files.sheet_cells import is_error
from selector.files.tables import OVERFLOW, Row, Table
from selector.files.vocabulary import currencies_in, has_word
from selector.paperwork.adjustments import adjusted
from selector.paperwork.arithmetic import Formula, figures_of, number_in, settled
from selector.paperwork.blocks import Block
from selector.paperwork.cells import read_money, read_quantity, row_currencies
from selector.paperwork.columns import Column, Reading, doubled, reading_of, stated_columns
from selector.paperwork.key_columns import KEY_COLUMNS, keys_in, refuse_misspelt_keys
from selector.paperwork.meanings import Vocabulary
from selector.paperwork.prose import amounts_in
from selector.paperwork.quote_lines import QuoteLine
from selector.paperwork.records import Record, records_of
from selector.text import quoted
from selector.wording import Message, say

OWN_COLUMNS = ("code", "quantity", "price", "amount", "discount", "price_unit", "currency", "description", "item")
# In a quote, "Reference" heads the codes, "Name" describes them, and "Maker" says whose each part is.
LOAD_COLUMNS = tuple(column for column in KEY_COLUMNS if column not in ("reference", "name", "maker"))
VOCABULARY = Vocabulary((*OWN_COLUMNS, *LOAD_COLUMNS), {"name": "description"})


class QuoteTable(NamedTuple):
    lines: list[QuoteLine]
    reading: Reading
    problems: list[Problem]
    """These stop any verdict."""
    unread_amounts: list[Problem]
    remarks: list[Message]


def quote_table(block: Block, codes: CodeBook, choices: ColumnChoices) -> QuoteTable:
    stated = stated_columns(block, VOCABULARY, choices)
    records, apart = records_of(block, VOCABULARY, {at for at, name in stated.items() if name == IGNORE})
    ours = [each for each in records if each.code]
    reading = reading_of(block, [each.line for each in ours or records], VOCABULARY, stated)
    problems = [*doubled(reading, ("item", "currency", "description")), *_settle_loads(reading, ours, codes)]
    all_lines = [each.line for each in records]
    figures = figures_of(block, reading, all_lines)
    formula, unread = settled(
        reading, figures, [row for row, each in zip(figures.rows, records, strict=True) if each.code]
    )
    named = {
        each.position: each.name for each in reading.named("quantity", "currency", "description", "item", *LOAD_COLUMNS)
    }
    table = block.table(named, all_lines)
    table.mark_from = figures
    lines, found = [], _misspelt(table, reading)
    for record, row, numbers in zip(records, table.rows, figures.rows, strict=True):
        line = _line(record, reading, table, row)
        found += table.errors_in(
            row, [name for name in row.cells if name in LOAD_COLUMNS or (name == "quantity" and record.code)]
        )
        if record.code:
            line, faults = _priced(line, formula, figures, numbers, row)
            apart += faults or _amounts_in_words(record, stated) * (line.price is None)
            if block.header and any(record.line.texts[len(block.headings) :]):
                found += [Problem(say("line {number}", number=row.line), OVERFLOW)] * any(
                    at >= len(block.headings) for at in record.line.figures
                )
        else:
            line = _priced(line, formula, figures, numbers, row)[0]  # a fault in it stops nothing of ours
            found += [
                Problem(
                    say("cell {letter}{line}", letter=each.letter, line=row.line),
                    Message("reading.error_cell", shown=text),
                )
                for each in reading.named("code")
                if is_error(text := record.line.text(each.position))
            ]
        lines.append(line)

    def placed(each: list[Problem]) -> list[Problem]:
        return [Problem(reading.place(problem.field), problem.message) for problem in each]

    lines, remarks = adjusted(lines, all_lines, [_worth(formula, figures, row) for row in figures.rows])
    return QuoteTable(lines, reading, problems + placed(found), unread + placed(apart), remarks)


def _amounts_in_words(record: Record, stated: dict[int, str]) -> list[Problem]:
    line = record.line
    texts = (line.texts[at] for at in line.filled if at not in line.figures and stated.get(at) != IGNORE)
    said = [Message("reading.amount_apart", text=quoted(each)) for text in texts for each in amounts_in(text[:2000])]
    return [Problem(say("line {number}", number=line.number), each) for each in said[:1]]


def _worth(formula: Formula, figures: Table, row: Row) -> Decimal | None:
    """Of a line that sells something, as a total or a discount does not."""
    quantity = number_in(figures, row, formula.quantity)
    try:
        price = formula.net_price(figures, row) if quantity or not formula.quantity else None
    except ValueError:
        return None
    return price and price * (quantity or 1)


def _misspelt(table: Table, reading: Reading) -> list[Problem]:
    table.ignored_cells = {each.heading: each.cells for each in reading.columns if each.heading and not each.name}
    try:
        refuse_misspelt_keys(table)
    except InputError as error:
        return list(error.problems)
    return []


def _settle_loads(reading: Reading, ours: list[Record], codes: CodeBook) -> Iterator[Problem]:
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


def _weighs_the_parts(column: Column, ours: list[Record], codes: CodeBook) -> bool:
    """A payload is stated for an axis, or repeated for its accessories. Weights differ from part to part."""
    axes: set[str] = set()
    others: set[str] = set()
    for record in ours:
        if record.code and NUMBER.match(text := record.line.text(column.position)):
            (
                axes
                if isinstance(codes.named(record.code.code), Axis) or codes.is_axis_code(record.code.code)
                else others
            ).add(text)
    return bool(others - axes) and not others & axes


def _line(record: Record, reading: Reading, table: Table, row: Row) -> QuoteLine:
    in_code = [text for each in reading.named("code") if (text := record.line.text(each.position))]
    words = " ".join(text for text in record.line.texts if text and text not in in_code[:1])
    line = QuoteLine(
        row.line,
        record.code.code if record.code else "".join(in_code[:1])[:200],
        description=(row.cells.get("description") or words)[:300],
        item=row.cells.get("item", "")[:100],
        keys=tuple(keys_in(table, row).items()),
        mentions=tuple(each.code for each in record.mentions if each.is_real or not record.code),
        sheet=reading.sheet,
        is_ours=record.code is not None,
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
        shown = {
            name: str(number_in(figures, numbers, each) or 1)
            for name, each in zip(("quantity", "price", "amount"), formula[:3], strict=True)
        }
        said = str(error).partition(": ")[2] or Message(
            "reading.does_not_add_up", **shown, label=column.label if column else ""
        )
        return line, [Problem(say("cell {value}{line}", value=column.letter if column else "", line=row.line), said)]
    return line._replace(price=price, currencies=frozenset(currencies if price is not None else ())), []
