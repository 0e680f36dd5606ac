"""A quote as plain rows of text and numbers, with no regard to columns, and the ways to get those from a document."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from selector.documents.code_finder import CodeFinder, CodeMatch
from selector.documents.document import Document
from selector.files.grids import cell_text
from selector.files.vocabulary import begins_with, has_word
from selector.i18n.text import printable

_MAX_WORDS_IN_TOTAL_LABEL = 7
_MAX_WORDS_IN_FREIGHT_LABEL = 6
_MAX_ROWS_TO_END_OF_CODE = 2
"""A row of numbers may stand between the two halves of a wrapped code."""
_GAP_BETWEEN_CELLS = re.compile(r"\t| {2,}| \| ")


class NumberToken(NamedTuple):
    """A number in a quote, with what its spelling and the words around it allow it to be."""

    row_index: int
    index_in_row: int
    """The token's place among the tokens of its row."""
    cell_index: int
    value: Decimal
    """The number without its sign."""
    label: str
    """The words before the number."""
    may_be_money: bool
    may_be_quantity: bool
    is_percent: bool
    is_negative: bool
    is_bracketed: bool
    is_bare_integer: bool
    """True if the number is written with no decimals and no currency."""
    has_quantity_word: bool
    """True if a word such as "pcs" or "Qty" goes with the number."""
    is_alone: bool
    """True if the number's cell holds only numbers and their units."""

    @property
    def is_carried_forward(self) -> bool:
        """Tell whether the number is labelled as a sum carried from one page to the next."""
        return has_word("carried", self.label)

    @property
    def is_total(self) -> bool:
        """Tell whether the number is labelled as the quote's total or subtotal, not as that of tax or freight."""
        label = self.label
        if not self.may_be_money or not has_word("total", label) or len(label.split()) > _MAX_WORDS_IN_TOTAL_LABEL:
            return False
        if any(has_word(kind, label) for kind in ("weight", "quantity", "carried", "from", "option")):
            return False
        # "Total tax" is not the quote's total, but "Total with tax" is.
        names_an_extra = any(has_word(kind, label) for kind in ("tax", "freight", "discount", "surcharge"))
        return not names_an_extra or any(has_word(kind, label) for kind in ("with", "without", "net", "list"))


class TextRow(NamedTuple):
    """One row of a quote, with the order codes and the numbers in it."""

    sheet: str
    number: int
    cells: list[str]
    """The row's filled cells."""
    codes: list[CodeMatch]
    tokens: tuple[NumberToken, ...] = ()
    """The row's numbers, once `tokenize_rows` has found them."""
    first_cell_left: float = 0
    """The left edge of the first filled cell: a position on the page, or a column's index in a sheet."""
    first_cell_right: float = 1

    @property
    def text(self) -> str:
        """Return the cells joined by spaces."""
        return " ".join(self.cells)

    @property
    def amounts(self) -> list[NumberToken]:
        """Return the numbers that may be money."""
        return [token for token in self.tokens if token.may_be_money]

    @property
    def quantities(self) -> list[NumberToken]:
        """Return the numbers that may be a count of pieces."""
        return [token for token in self.tokens if token.may_be_quantity]

    @property
    def percentages(self) -> list[Decimal]:
        """Return the values of the row's percentages, with 19 for "19 %"."""
        return [token.value for token in self.tokens if token.is_percent]

    @property
    def has_total(self) -> bool:
        """Tell whether one of the numbers is labelled as a total or subtotal of the quote."""
        return any(token.is_total for token in self.tokens)

    @property
    def has_total_or_carried_sum(self) -> bool:
        """Tell whether one of the numbers is labelled as a total, or as a sum carried to another page."""
        return any(token.is_total or token.is_carried_forward for token in self.tokens)

    @property
    def is_freight(self) -> bool:
        """Tell whether the row has no code, and has a short cell that begins with a word for freight or packing."""
        return not self.codes and any(
            begins_with("freight", cell) and len(cell.split()) <= _MAX_WORDS_IN_FREIGHT_LABEL for cell in self.cells
        )


def rows_from_cells(document: Document) -> list[TextRow]:
    """Return the rows of the document's sheets, with a merged cell counted in its first row alone."""
    text_rows = []
    for sheet, rows in document.sheets.items():
        for row in rows:
            columns = [column for column in row.filled_columns if column not in row.merged_columns]
            if columns:
                cells = [row.texts[column] for column in columns]
                left = columns[0]
                text_rows.append(
                    TextRow(sheet, row.number, cells, row.all_codes, first_cell_left=left, first_cell_right=left + 1)
                )
    return text_rows


def rows_from_print(document: Document) -> list[TextRow]:
    """Return the rows as they are printed, with a cell for each phrase. Fall back on the cells if it is not printed."""
    if document.printed_rows is None:
        return rows_from_cells(document)
    rows = (
        TextRow(
            sheet="",
            number=number,
            cells=[cell_text(phrase.text) for phrase in phrases],
            codes=[],
            first_cell_left=phrases[0].left,
            first_cell_right=phrases[0].right,
        )
        for number, phrases in document.printed_rows
    )
    return _find_codes_in_rows(rows, document.code_finder)


def rows_from_text(document: Document) -> list[TextRow]:
    """Return a text file's lines, cut into cells at tabs and wide gaps. Fall back on `rows_from_print` for others."""
    if document.text_lines is None:
        return rows_from_print(document)
    rows = (
        TextRow("", number, [printable(cell).strip() for cell in _GAP_BETWEEN_CELLS.split(text)], codes=[])
        for number, text in document.text_lines
    )
    return _find_codes_in_rows(rows, document.code_finder)


def _find_codes_in_rows(rows: Iterable[TextRow], finder: CodeFinder) -> list[TextRow]:
    """Return the rows with wrapped codes rejoined, all codes marked, and empty cells and rows dropped."""
    filled_rows = [row for row in rows if any(row.cells)]
    for index, row in enumerate(filled_rows):
        for row_below in filled_rows[index + 1 : index + 1 + _MAX_ROWS_TO_END_OF_CODE]:
            finder.rejoin_wrapped_codes(row.cells, row_below.cells)
    marked_rows = []
    for row in filled_rows:
        if cells := list(filter(None, row.cells)):
            codes = [match for cell in cells for match in finder.find(cell)]
            marked_rows.append(row._replace(cells=cells, codes=codes))
    return marked_rows
