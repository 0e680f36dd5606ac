"""Opens a quote or a price list as a `Document`: its tables, and the text around them."""

from collections.abc import Iterator
from itertools import dropwhile, takewhile
from typing import NamedTuple

from selector.catalog.model.codes import CodeBook
from selector.documents.amounts import find_amounts
from selector.documents.code_finder import CodeFinder
from selector.documents.email_threads import MAX_LINES_IN_THREAD, NumberedLine, find_quote_message
from selector.documents.tables.blocks import TableBlock, split_into_blocks
from selector.documents.tables.meanings import HeadingVocabulary
from selector.documents.tables.rows import SheetRow, parse_rows
from selector.errors import InputError, Problem
from selector.files.format_detection import is_mail
from selector.files.grids import Grid, Source, SpanRows, cell_text, parts_of_mail, read_all_grids
from selector.files.sheet import ROWS_AROUND_LINES
from selector.files.vocabulary import currencies_in, has_word
from selector.i18n.messages import Message
from selector.i18n.text import quoted

_MAX_TITLE_ROWS_PER_BLOCK = 50
_TOP_ROWS_SEARCHED_FOR_CURRENCY = 200
_BOTTOM_ROWS_SEARCHED_FOR_CURRENCY = 50
_MAX_HIDDEN_SHEETS_LISTED = 20


class Document(NamedTuple):
    """The content of a quote or a price list, before its columns or lines are interpreted."""

    blocks: list[TableBlock]
    code_finder: CodeFinder
    remarks: list[Message]
    """Notes for the user on which parts of the file were read."""
    sheets: dict[str, list[SheetRow]]
    """The rows of each sheet. The only sheet of a file has the name ""."""
    printed_rows: SpanRows | None
    """The phrases of a PDF or of aligned text, with no guess at which rows or columns go together."""
    text_lines: list[NumberedLine] | None
    """The lines of a plain text file."""

    @property
    def is_printed(self) -> bool:
        """Tell whether the file is laid out on a page, as a PDF or aligned text is, and has no real cells."""
        return self.printed_rows is not None

    @property
    def has_codes(self) -> bool:
        """Tell whether an order code stands anywhere in the document."""
        return any(block.rows_with_codes for block in self.blocks)

    @property
    def has_prices(self) -> bool:
        """Tell whether any row has an amount of money, or a code with several numbers beside it."""
        return any(
            find_amounts(" ".join(row.texts)) or (row.codes and len(row.numeric_columns) > 1)
            for block in self.blocks
            for row in block.rows
        )

    @property
    def has_numbers_beside_every_code(self) -> bool:
        """Tell whether every code in the tables has a number in its own row, other than in the row's first cell."""
        tables = [block for block in self.blocks if block.header or block is self.blocks[-1]]
        return all(
            row.numeric_columns - {row.filled_columns[0]}
            for block in tables
            for row in block.rows_with_codes
            if row.has_own_code
        )

    @property
    def title(self) -> str:
        """Return the text that stands before the first table with a header and codes, joined into one string."""
        rows: list[SheetRow] = []
        for block in self.blocks:
            if block.rows_with_codes and block.header:
                break
            rows += [*block.header, *block.rows[:_MAX_TITLE_ROWS_PER_BLOCK]]
        return " ".join(text for row in rows for text in row.texts if text)

    def find_general_currencies(self, sheet: str) -> set[str]:
        """Return the currencies that a title, a total or a footnote names for the sheet as a whole.

        If the sheet names none, the sheets without codes are searched, such as a cover.
        """
        sheets_with_codes = {block.sheet for block in self.blocks if block.rows_with_codes}
        sheets_without_codes = {block.sheet for block in self.blocks} - sheets_with_codes
        for sheets in ({sheet}, sheets_without_codes):
            texts = [text for block in self.blocks if block.sheet in sheets for text in _list_surrounding_texts(block)]
            # Texts about prices come first, since a bank's details or a rate of exchange may name another currency.
            about_prices = [text for text in texts if _is_about_prices(text)]
            for candidates in (about_prices, texts):
                if currencies := {currency for text in candidates for currency in currencies_in(text)}:
                    return currencies
        return set()


def _list_surrounding_texts(block: TableBlock) -> list[str]:
    """Return the text of each row without a code in the block's header and near its top and bottom."""
    top = block.rows[:_TOP_ROWS_SEARCHED_FOR_CURRENCY]
    bottom = block.rows[_TOP_ROWS_SEARCHED_FOR_CURRENCY:][-_BOTTOM_ROWS_SEARCHED_FOR_CURRENCY:]
    return [" ".join(row.texts) for row in (*block.header, *top, *bottom) if not row.codes]


def _is_about_prices(text: str) -> bool:
    """Tell whether the text has a word for a currency, a price or an amount."""
    return any(has_word(kind, text) for kind in ("currency", "price", "amount"))


def read_document(
    source: Source, codes: CodeBook, vocabulary: HeadingVocabulary, max_lines: int | None = None
) -> Document:
    """Read a file of any supported format. Raise InputError if it is unreadable or has more than `max_lines` lines."""
    finder = CodeFinder(codes)
    if is_mail(source.name, source.content):
        return _read_email(source, finder, vocabulary, max_lines)
    return _read_single_file(source, finder, vocabulary, max_lines)


def _read_single_file(
    source: Source, finder: CodeFinder, vocabulary: HeadingVocabulary, max_lines: int | None
) -> Document:
    """Read a file that has no attachments. If it holds a thread of messages, keep only the one with the quote."""
    grids, printed_rows, text, hidden_sheets, remarks = read_all_grids(source, vocabulary.spellings, max_lines)
    if max_lines and _exceeds_line_limit([row for grid in grids.values() for row in grid], max_lines, finder):
        raise InputError(Message("reading.too_long", most=str(max_lines)), source=source.name)
    if hidden_sheets:
        names = [quoted(name) for name in hidden_sheets[:_MAX_HIDDEN_SHEETS_LISTED]]
        remarks.append(Message("reading.hidden_sheets", names=names))
    text_lines = None if text is None else list(enumerate(text.split("\n"), 1))
    if len(grids) == 1:
        [(name, grid)] = grids.items()
        if kept := find_quote_message(text_lines or _grid_to_text_lines(grid), finder):
            grids = {name: [(number, cells) for number, cells in grid if number in kept]}
            printed_rows = printed_rows and [(number, phrases) for number, phrases in printed_rows if number in kept]
            text_lines = text_lines and [(number, line) for number, line in text_lines if number in kept]
            remarks.append(Message("reading.one_message", first=str(kept[0]), last=str(kept[-1])))
    sheets = {name if len(grids) > 1 else "": parse_rows(grid, finder) for name, grid in grids.items()}
    blocks = [
        block for name, rows in sheets.items() for block in split_into_blocks(name, rows, vocabulary) if block.rows
    ]
    return Document(blocks, finder, remarks, sheets, printed_rows, text_lines)


def _exceeds_line_limit(grid: Grid, max_lines: int, finder: CodeFinder) -> bool:
    """Tell whether more than `max_lines` rows lie between the first code and the closing totals.

    Only the rows at both ends are parsed, so that a file that is too long is refused quickly.
    """
    if not max_lines < len(grid) <= max_lines + ROWS_AROUND_LINES:
        return len(grid) > max_lines
    first_rows = parse_rows(grid[:ROWS_AROUND_LINES], finder)
    last_rows = parse_rows(grid[-ROWS_AROUND_LINES:], finder)
    before_codes = list(takewhile(lambda row: not row.codes, first_rows))
    after_codes = list(takewhile(lambda row: not row.codes, reversed(last_rows)))[::-1]
    closing_rows = list(dropwhile(lambda row: not has_word("total", " ".join(row.texts)), after_codes))
    return len(grid) - len(before_codes) - len(closing_rows) > max_lines


def _grid_to_text_lines(grid: Grid) -> list[NumberedLine]:
    """Join the cells of each row into a line of text, for as many rows as an e-mail thread may have."""
    return [(number, " ".join(filter(None, map(cell_text, cells)))) for number, cells in grid[:MAX_LINES_IN_THREAD]]


def _read_email(email: Source, finder: CodeFinder, vocabulary: HeadingVocabulary, max_lines: int | None) -> Document:
    """Read the attachment that has codes and prices, or else the e-mail's own text.

    If neither has both, an attachment with codes alone is taken. Raise InputError if several attachments qualify.
    """
    body_source, *attachments = parts_of_mail(email)
    documents: dict[str, Document] = {}
    problems: list[Problem] = []
    for attachment in attachments:
        try:
            documents[attachment.name] = _read_single_file(attachment, finder, vocabulary, max_lines)
        except InputError as error:
            problems += [Problem(quoted(attachment.name), str(problem)) for problem in error.problems]
    body = _read_single_file(body_source, finder, vocabulary, max_lines)
    with_codes = {name: document for name, document in documents.items() if document.has_codes}
    candidates = {name: document for name, document in with_codes.items() if document.has_prices}
    if not candidates and not (body.has_codes and body.has_prices):
        if problems:
            raise InputError(problems, source=email.name)
        candidates = with_codes
    if len(candidates) > 1:
        raise InputError(Message("file.several_attachments", names=list(map(quoted, candidates))), source=email.name)
    chosen_name, chosen = next(iter(candidates.items()), ("", body))
    return chosen._replace(remarks=[*_describe_attachments(chosen_name, attachments), *chosen.remarks])


def _describe_attachments(chosen_name: str, attachments: list[Source]) -> Iterator[Message]:
    """Yield notes on which attachment was read and which were not. An empty name means that the body was read."""
    if chosen_name:
        yield Message("reading.attachment", name=quoted(chosen_name))
    if unused := [quoted(attachment.name) for attachment in attachments if attachment.name != chosen_name]:
        yield Message("reading.other_attachments", names=unused)
