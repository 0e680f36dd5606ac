"""Reads a quote from a file of any layout: chooses the way of reading it, and refuses it if anything stays unclear."""

from collections.abc import Iterator

from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.code_patterns import code_key
from selector.catalog.model.codes import CodeBook
from selector.documents.document import Document, read_document
from selector.documents.quotes.assemblies import assign_assemblies
from selector.documents.quotes.by_arithmetic.lines import read_lines_by_arithmetic
from selector.documents.quotes.by_headings.lines import is_table, must_be_read_by_headings, read_lines_by_headings
from selector.documents.quotes.by_headings.table import QuoteTable, read_quote_table
from selector.documents.quotes.by_text.lines import read_lines_from_text
from selector.documents.quotes.columns import QUOTE_VOCABULARY
from selector.documents.quotes.corrections import Correction, apply_corrections
from selector.documents.quotes.missing_values import check_completeness
from selector.documents.quotes.records import (
    MAX_LINES,
    CodeMention,
    Quote,
    QuoteLine,
    ReadingAttempt,
    UnclearQuoteError,
)
from selector.documents.quotes.text_rows import rows_from_print
from selector.documents.quotes.tokenizer import tokenize_rows
from selector.documents.tables.columns import describe_line
from selector.errors import InputError, Problem
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source
from selector.i18n.messages import Message
from selector.i18n.text import quoted


def read_quote(
    source: Source,
    catalogue: Catalogue,
    most_lines: int = MAX_LINES,
    choices: ColumnChoices | None = None,
    corrections: list[Correction] | None = None,
) -> Quote:
    """Read a quote. Raise InputError unless every catalogue code and every load in it was read, and its total agrees.

    `choices` are the meanings that the user has given to columns. `corrections` replace the lines as they were read,
    and the user then answers for them: doubts about the lines no longer raise an error.
    """
    codes = catalogue.codes
    choices = choices or ColumnChoices()
    document = read_document(source, codes, QUOTE_VOCABULARY, most_lines)
    tables = [read_quote_table(block, codes, choices) for block in document.blocks if is_table(block)]
    attempt = _read_lines_in_best_way(document, tables, has_user_choices=choices.any_used)
    if not attempt.lines:
        raise InputError(Message("quote_lines.empty"), source=source.name)
    if len(attempt.lines) > most_lines:
        raise InputError(Message("reading.too_long", most=str(most_lines)), source=source.name)

    lines = assign_assemblies(_fill_in_currencies(attempt.lines, document), codes)
    quote = Quote(
        source.name,
        lines,
        remarks=(*attempt.remarks, *document.remarks),
        title=document.title,
        readings=tuple(table.reading for table in tables),
        unread_amounts=tuple(attempt.unread_amounts),
        proof=attempt.proof._replace(currency=_find_common_currency(lines)) if attempt.proof else None,
    )
    if corrections is not None and not attempt.problems:
        quote = apply_corrections(quote, corrections)
        unchecked_codes = map(str, _report_unchecked_codes(quote.lines, attempt.mentions, codes))
        return quote._replace(remarks=(*quote.remarks, *unchecked_codes))

    doubts = [*attempt.doubts, *_report_unchecked_codes(lines, attempt.mentions, codes)]
    if problems := [*attempt.problems, *(doubts or _report_wrong_total(quote))]:
        raise UnclearQuoteError(problems, quote, source.name)
    return quote


def _read_lines_in_best_way(document: Document, tables: list[QuoteTable], *, has_user_choices: bool) -> ReadingAttempt:
    """Read a clean table by its headings and plain text as text. Read anything else by arithmetic, if it has totals."""
    direct = read_lines_by_headings(tables, document) if tables else read_lines_from_text(document)
    direct = check_completeness(direct, has_user_choices=has_user_choices)
    if any(map(must_be_read_by_headings, tables)):
        return direct
    if not document.is_printed and _is_direct_reading_enough(direct, document, tables):
        return direct

    rows = tokenize_rows(rows_from_print(document), is_printed=document.is_printed) if tables else direct.rows
    by_arithmetic = read_lines_by_arithmetic(rows)
    if by_arithmetic is None or not _has_enough_line_totals(by_arithmetic):
        return direct
    by_arithmetic = check_completeness(by_arithmetic, has_user_choices=has_user_choices)
    # Headings can tell what a column is, but not which code the numbers in another row belong to.
    has_amounts_beside_codes = all(row.amounts for row in rows if any(not match.is_mention for match in row.codes))
    if direct.is_conclusive and not by_arithmetic.is_conclusive and has_amounts_beside_codes:
        return direct
    return by_arithmetic


def _is_direct_reading_enough(direct: ReadingAttempt, document: Document, tables: list[QuoteTable]) -> bool:
    """Tell whether arithmetic has nothing to add to `direct`, the reading by headings or as text."""
    if tables and document.has_numbers_beside_every_code:
        has_headings = any(column.heading for table in tables for column in table.reading.columns)
        return has_headings or direct.is_conclusive
    return direct.is_conclusive and not any(table.reading.columns_for("amount") for table in tables)


def _has_enough_line_totals(attempt: ReadingAttempt) -> bool:
    """Tell whether there are more than half as many line totals as catalogue lines.

    Fewer prove nothing: among bare prices and quantities, the odd product holds by chance.
    """
    line_totals = sum(line.line_total is not None for line in attempt.lines)
    return 2 * line_totals > sum(line.is_ours for line in attempt.lines)


def _report_unchecked_codes(
    lines: list[QuoteLine], outside_lines: list[CodeMention], codes: CodeBook
) -> Iterator[Problem]:
    """Yield a problem for each code that is mentioned, in a line or outside the lines, and has no line of its own."""
    inside_lines = [CodeMention(line.sheet, line.line, code) for line in lines for code in line.mentions]
    seen_keys = {code_key(line.code) for line in lines if line.is_ours}
    for sheet, number, code in [*inside_lines, *outside_lines]:
        if code_key(code) not in seen_keys and (codes.is_code(code) or codes.is_near_miss(code)):
            seen_keys.add(code_key(code))
            yield Problem(describe_line(sheet, number), Message("reading.unchecked_code", code=quoted(code)))


def _report_wrong_total(quote: Quote) -> list[Problem]:
    """Return one problem if the lines do not add up to the quote's stated total, and otherwise none."""
    if not quote.proof or quote.proof.holds:
        return []
    place = describe_line(quote.proof.row.sheet, quote.proof.row.number)
    return [Problem(place, Message("word.sentences", parts=[quote.proof.message, Message("proof.remedy")]))]


def _find_common_currency(lines: list[QuoteLine]) -> str | None:
    """Return the one currency that the lines name, or None if they name none or several."""
    currencies = {currency for line in lines for currency in line.currencies}
    return currencies.pop() if len(currencies) == 1 else None


def _fill_in_currencies(lines: list[QuoteLine], document: Document) -> list[QuoteLine]:
    """Give each priced line that names no currency the currencies that the document names for its sheet."""
    sheets = {line.sheet for line in lines}
    currencies_by_sheet = {sheet: frozenset(document.find_general_currencies(sheet)) for sheet in sheets}
    return [
        line if line.currencies or line.price is None else line._replace(currencies=currencies_by_sheet[line.sheet])
        for line in lines
    ]
