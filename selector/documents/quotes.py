"""Reads a quote: a file of any layout, or codes typed on the command line."""

import re
from collections.abc import Iterator, Sequence

from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.code_patterns import code_key
from selector.catalog.model.codes import CodeBook
from selector.documents.by_arithmetic import lines_by_arithmetic
from selector.documents.by_headings import is_table, lines_of_tables, lines_of_text, needs_its_headings
from selector.documents.columns import line_of_sheet
from selector.documents.corrections import Correction, corrected
from selector.documents.figures import with_figures
from selector.documents.holes import accounted_for
from selector.documents.item_names import in_items
from selector.documents.papers import Paper, read_paper
from selector.documents.quote_lines import LinesRead, Quote, QuoteLine, UnsettledQuote
from selector.documents.quote_tables import VOCABULARY, QuoteTable, quote_table
from selector.documents.spotting import Spotter
from selector.errors import InputError, Problem
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source
from selector.i18n.messages import Message
from selector.i18n.text import printable, quoted

MAX_LINES = 100_000
_TIMES = re.compile(r"([0-9]{1,6}) ?[x×*] ?(.+)|(.+) [x×] ?([0-9]{1,6})", re.IGNORECASE)


def typed_quote(words: Sequence[str], catalogue: Catalogue) -> Quote:
    if len(words) > MAX_LINES:
        raise InputError(Message("quote_lines.too_many_codes", max_lines=MAX_LINES), field="codes")
    typed = _typed_codes(
        [printable(word).strip(" ,;") for word in words if word.strip(" ,;")], Spotter(catalogue.codes)
    )
    lines = [QuoteLine(number, *_with_quantity(code)) for number, code in enumerate(typed, 1)]
    if not lines:
        raise InputError(Message("quote_lines.no_codes"), field="codes")
    return Quote(Message("quote_lines.typed"), lines, typed=True)


def _with_quantity(text: str) -> tuple[str, int | None]:
    """`4 x CODE`."""
    match = _TIMES.fullmatch(text[:200])
    return (match[2] or match[3], int(match[1] or match[4])) if match else (text[:200], None)


def _typed_codes(words: list[str], spotter: Spotter) -> Iterator[str]:
    """A shell splits a code that is typed with spaces, and parts it from its quantity."""
    at = 0
    while at < len(words):
        counted = _words_matching(r"\d{1,6} ?[x×*]", words[at : at + 2])
        end = at + counted
        end += spotter.words_in_code(
            [_with_quantity(each)[0] for each in words[end : end + 1]] + words[end + 1 : end + 12]
        )
        if not counted:
            end += _words_matching(r"[x×] ?\d{1,6}", words[end : end + 2])
        yield " ".join(words[at:end])
        at = end


def _words_matching(pattern: str, words: list[str]) -> int:
    """How many from the start, at most."""
    return next((n for n in range(len(words), 0, -1) if re.fullmatch(pattern, " ".join(words[:n]), re.IGNORECASE)), 0)


def read_quote(
    source: Source,
    catalogue: Catalogue,
    most_lines: int = MAX_LINES,
    choices: ColumnChoices | None = None,
    corrections: list[Correction] | None = None,
) -> Quote:
    """Raises InputError unless every code of ours and every load in it has been read, and its total agrees."""
    codes, choices = catalogue.codes, choices or ColumnChoices()
    paper = read_paper(source, codes, VOCABULARY, most_lines)
    tables = [quote_table(block, codes, choices) for block in paper.blocks if is_table(block)]
    read = _lines_read(paper, tables, has_choices=choices.any_used)
    if not read.lines:
        raise InputError(Message("quote_lines.empty"), source=source.name)
    if len(read.lines) > most_lines:
        raise InputError(Message("reading.too_long", most=str(most_lines)), source=source.name)
    lines = in_items(_with_currencies(read.lines, paper), codes)
    quote = Quote(
        source.name,
        lines,
        (*read.remarks, *paper.remarks),
        title=paper.title,
        readings=tuple(table.reading for table in tables),
        unread_amounts=tuple(read.unread_amounts),
        proof=read.proof and read.proof._replace(currency=_currency(lines)),
    )
    if corrections is not None and not read.problems:
        quote = corrected(quote, corrections)
        left_out = map(str, _unchecked(quote.lines, read.mentions, codes))
        return quote._replace(remarks=(*quote.remarks, *left_out))
    doubts = [*read.doubts, *_unchecked(lines, read.mentions, codes)] or list(_unmet_total(quote))
    if problems := [*read.problems, *doubts]:
        raise UnsettledQuote(problems, quote, source.name)
    return quote


def _lines_read(paper: Paper, tables: list[QuoteTable], *, has_choices: bool) -> LinesRead:
    """A clean table is read by its headings. Anything else is read by arithmetic, where it has amounts."""
    plain = accounted_for(lines_of_tables(tables, paper) if tables else lines_of_text(paper), has_choices=has_choices)
    if any(map(needs_its_headings, tables)) or (not paper.is_printed and _is_clean(paper, tables, plain)):
        return plain
    rows = with_figures(paper.rows_as_printed(), is_printed=paper.is_printed) if tables else plain.rows
    found = lines_by_arithmetic(rows)
    if found is None or not _has_amounts(found):
        return plain
    found = accounted_for(found, has_choices=has_choices)
    # The headings may know what a column is. They cannot know whose the figures in another row are.
    has_codes_in_rows = all(row.money for row in rows if any(not spot.is_mention for spot in row.spots))
    return plain if not found.is_settled and plain.is_settled and has_codes_in_rows else found


def _is_clean(paper: Paper, tables: list[QuoteTable], plain: LinesRead) -> bool:
    """Whether arithmetic has nothing to add to what the headings or the sentences say."""
    has_headings = any(each.heading for table in tables for each in table.reading.columns)
    if tables and paper.has_codes_beside_figures:
        return has_headings or plain.is_settled
    return plain.is_settled and not any(table.reading.named("amount") for table in tables)


def _has_amounts(found: LinesRead) -> bool:
    """Among bare prices and quantities, the odd product holds by chance."""
    return 2 * sum(line.amount is not None for line in found.lines) > sum(line.is_ours for line in found.lines)


def _unchecked(lines: list[QuoteLine], around: list[tuple[str, int, str]], codes: CodeBook) -> Iterator[Problem]:
    """Codes that are mentioned in a line, or in the text around the lines, and have no line of their own."""
    mentions = [(line.sheet, line.line, code) for line in lines for code in line.mentions]
    checked = {code_key(line.code) for line in lines if line.is_ours}
    for sheet, number, code in [*mentions, *around]:
        if code_key(code) not in checked and (codes.is_code(code) or codes.is_near_miss(code)):
            checked.add(code_key(code))
            yield Problem(line_of_sheet(sheet, number), Message("reading.unchecked_code", code=quoted(code)))


def _unmet_total(quote: Quote) -> Iterator[Problem]:
    if quote.proof and not quote.proof.holds:
        place = line_of_sheet(quote.proof.row.sheet, quote.proof.row.number)
        yield Problem(place, Message("word.sentences", parts=[quote.proof.told, Message("proof.remedy")]))


def _currency(lines: list[QuoteLine]) -> str | None:
    named = {currency for line in lines for currency in line.currencies}
    return named.pop() if len(named) == 1 else None


def _with_currencies(lines: list[QuoteLine], paper: Paper) -> list[QuoteLine]:
    general = {sheet: frozenset(paper.currencies_of(sheet)) for sheet in {line.sheet for line in lines}}
    return [
        line if line.currencies or line.price is None else line._replace(currencies=general[line.sheet])
        for line in lines
    ]
