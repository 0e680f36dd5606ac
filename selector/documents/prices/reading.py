"""Reads a user's price list from all the tables in a file, and refuses it if a catalogue part was left unread."""

from collections.abc import Iterator
from pathlib import Path

from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER, code_key
from selector.catalog.model.codes import CodeBook
from selector.catalog.model.prices import PriceList
from selector.documents.code_finder import CodeMatch
from selector.documents.document import Document, read_document
from selector.documents.prices.columns import PRICE_LIST_VOCABULARY, says_no_price
from selector.documents.prices.duplicates import resolve_duplicates
from selector.documents.prices.matrix import unfold_price_matrix
from selector.documents.prices.table import PriceEntry, PriceTable
from selector.documents.tables.blocks import TableBlock
from selector.documents.tables.columns import TableReading, UnclearDocumentError, describe_line
from selector.documents.tables.rows import SheetRow
from selector.errors import Problem
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source
from selector.files.tables import missing_header_error
from selector.files.vocabulary import currencies_in
from selector.i18n.messages import Message
from selector.i18n.text import is_marked_made_up, join_words, printable, quoted

_MAX_NAME_LENGTH = 100
_MAX_TABLES_SUMMARISED = 5
_ROWS_SEARCHED_FOR_DISCLAIMER = 5


def read_price_list(
    source: Source, codes: CodeBook, name: str | None = None, choices: ColumnChoices | None = None
) -> PriceList:
    """Read the prices from every table in the file. Raise InputError unless each row with a catalogue part was read.

    `name` defaults to the file's name. `choices` are the meanings that the user has given to columns.
    """
    document = read_document(source, codes, PRICE_LIST_VOCABULARY)
    blocks = [unfold_price_matrix(block) for block in document.blocks]
    tables = _read_tables(source, blocks, codes, choices or ColumnChoices())
    entries = [entry for table in tables for entry in table.entries]
    skipped = [problem for table in tables for problem in table.skipped]
    readings = [table.reading for table in tables if table.entries or table.problems]

    problems = [problem for table in tables for problem in table.problems] or list(_report_unread_rows(blocks, entries))
    currency_places = _locate_currencies(tables, document)
    if len(currency_places) > 1:
        mixed = join_words(f"{currency} ({place})" for currency, place in currency_places.items())
        problems.append(Problem("currency", Message("price_list.mixed_currencies", mixed=mixed)))
    rows, conflicts = resolve_duplicates(entries, codes)
    problems += conflicts
    if problems or not rows:
        reasons = problems or skipped or [Problem("", Message("price_list.empty"))]
        raise UnclearDocumentError(reasons, readings, source.name)

    return PriceList(
        printable(name or Path(source.name).stem).strip()[:_MAX_NAME_LENGTH],
        rows,
        codes,
        currency=next(iter(currency_places), None),
        made_up=_has_made_up_disclaimer(document, blocks),
        unread=_collect_remarks(readings, document, skipped),
        file_name=source.name,
    )


def _read_tables(source: Source, blocks: list[TableBlock], codes: CodeBook, choices: ColumnChoices) -> list[PriceTable]:
    """Read each block that has a header, or codes beside numbers. Raise InputError if none is a table of prices."""
    tables = [
        PriceTable(block, codes, choices)
        for block in blocks
        if block.header or any(row.numeric_columns for row in block.rows_with_codes)
    ]
    if not any(table.is_about_prices for table in tables):
        raise missing_header_error(source, Message("price_list.wanted_headings"))
    return tables


def _has_made_up_disclaimer(document: Document, blocks: list[TableBlock]) -> bool:
    """Tell whether the title, or the first rows of any block, say that the prices are made up."""
    top_rows = (row for block in blocks for row in block.rows[:_ROWS_SEARCHED_FOR_DISCLAIMER])
    top_text = " ".join(text for row in top_rows for text in row.texts)
    return is_marked_made_up(f"{document.title} {top_text}")


def _collect_remarks(readings: list[TableReading], document: Document, skipped: list[Problem]) -> list[Message]:
    """Return notes for the user on how unusual headings were read, and on the parts and rows that were not."""
    summaries = [
        reading.summary for reading in readings if any(column.heading != column.name for column in reading.columns)
    ]
    notes = [*summaries[:_MAX_TABLES_SUMMARISED], *document.remarks]
    remarks = [Message("prices.reading", about=note) for note in notes]
    if skipped:
        remarks.append(Message("prices.skipped", count=len(skipped), example=str(skipped[0])))
    return remarks


def _locate_currencies(tables: list[PriceTable], document: Document) -> dict[str, str]:
    """Return each currency of the list with a place that names it: a row, or else the text around a table."""
    places: dict[str, str] = {}
    for table in tables:
        for entry in table.entries:
            for currency in entry.currencies:
                places.setdefault(currency, entry.place)
        if table.entries and not any(entry.currencies for entry in table.entries):
            title = table.reading.add_sheet_to_place(Message("place.title"))
            places = dict.fromkeys(document.find_general_currencies(table.reading.sheet), title) | places
    return places


def _report_unread_rows(blocks: list[TableBlock], entries: list[PriceEntry]) -> Iterator[Problem]:
    """Yield a problem for each catalogue code that got no price, unless it was read as having none or is a remark."""
    priced_keys = {code_key(entry.row.code) for entry in entries}
    for block in blocks:
        for row in block.rows_with_codes:
            for match in row.all_codes:
                if not match.is_exact or code_key(match.code) in priced_keys:
                    continue
                if not _has_own_table_row(match, row, block) and not _is_passing_remark(match, row):
                    place = describe_line(block.sheet, row.number)
                    yield Problem(place, Message("reading.unread_row", code=quoted(match.code)))


def _has_own_table_row(match: CodeMatch, row: SheetRow, block: TableBlock) -> bool:
    """Tell whether the code is the one subject of a regular row under a header, whose price would have been read."""
    if not block.header or match.is_mention:
        return False
    subjects = {code_key(other.code) for other in row.all_codes if not other.is_mention}
    return len(subjects) == 1 and (match.is_alone or bool(row.numeric_columns) or says_no_price(row))


def _is_passing_remark(match: CodeMatch, row: SheetRow) -> bool:
    """Tell whether the code is only mentioned, with no stroke placeholder and no currency to suggest a price for it."""
    return match.is_mention and STROKE_PLACEHOLDER not in match.code and not any(map(currencies_in, row.texts))
