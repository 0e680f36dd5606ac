"""Decides which blocks of a quote are tables, and gathers the lines of those tables into one reading."""

from selector.documents.document import Document
from selector.documents.quotes.by_headings.table import QuoteTable
from selector.documents.quotes.columns import LOAD_COLUMNS, QUOTE_VOCABULARY
from selector.documents.quotes.records import CodeMention, ReadingAttempt
from selector.documents.quotes.text_rows import rows_from_cells
from selector.documents.quotes.tokenizer import tokenize_rows
from selector.documents.tables.blocks import TableBlock
from selector.documents.tables.meanings import RANK_WITH_TAX

_MAX_TABLES_SUMMARISED = 20


def is_table(block: TableBlock) -> bool:
    """Tell whether the block is a table of parts, as opposed to running text or a table without codes.

    A block with no header must have its codes in cells of their own, and numbers beside some of them.
    """
    rows_with_codes = block.rows_with_codes
    if not block.header:
        return all(row.has_lone_code for row in rows_with_codes) and any(row.numeric_columns for row in rows_with_codes)
    if any(row.has_lone_code for row in rows_with_codes):
        return True
    if not rows_with_codes or _is_running_text(block):
        return False
    has_numbers = any(row.numeric_columns for row in block.rows)
    return has_numbers or any(QUOTE_VOCABULARY.meaning_of(heading).is_exact for heading in block.headings)


def _is_running_text(block: TableBlock) -> bool:
    """Tell whether a block with a header is really a letter, whose commas were taken for separators of cells."""
    known_headings = sum(bool(QUOTE_VOCABULARY.meaning_of(heading).name) for heading in block.headings)
    is_ragged = any(len(row.texts) != len(block.header[-1].texts) for row in block.rows_with_codes)
    return known_headings < 2 and (len(block.headings) < 3 or is_ragged)


def must_be_read_by_headings(table: QuoteTable) -> bool:
    """Tell whether the table has what arithmetic would miss: assemblies, loads, prices with tax or a user's choice."""
    reading = table.reading
    money_columns = reading.columns_for("price", "amount")
    includes_tax = bool(money_columns) and all(column.meaning.rank == RANK_WITH_TAX for column in money_columns)
    has_loads = any(column.cells for column in reading.columns_for(*LOAD_COLUMNS)) or table.may_have_unread_loads
    assembly_names = {cell for column in reading.columns_for("item") for cell in column.cells}
    has_assemblies = 1 < len(assembly_names) < sum(line.is_ours for line in table.lines)
    return includes_tax or has_loads or has_assemblies or any(column.by == "user" for column in reading.columns)


def read_lines_by_headings(tables: list[QuoteTable], document: Document) -> ReadingAttempt:
    """Combine the lines and problems of the document's tables, and note the codes in the text around them."""
    text_blocks = [block for block in document.blocks if not is_table(block)]
    mentions = [
        CodeMention(block.sheet, row.number, match.code)
        for block in text_blocks
        for row in block.rows_with_codes
        for match in row.all_codes
    ]
    return ReadingAttempt(
        lines=[line for table in tables for line in table.lines],
        rows=tokenize_rows(rows_from_cells(document), is_printed=document.is_printed),
        mentions=mentions,
        remarks=[table.reading.summary for table in tables[:_MAX_TABLES_SUMMARISED]],
        problems=[problem for table in tables for problem in table.problems],
        unread_amounts=[problem for table in tables for problem in table.unread_amounts],
    )
