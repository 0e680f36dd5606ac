"""Reads a quote's lines by arithmetic: finds the line items, gives them their codes, and makes quote lines of them."""

from decimal import Decimal

from selector.documents.quotes.by_arithmetic.code_matching import LocatedCode, match_codes_to_items
from selector.documents.quotes.by_arithmetic.line_items import LineItem, find_verified_items
from selector.documents.quotes.by_arithmetic.numbering import find_numbered_rows
from selector.documents.quotes.by_arithmetic.unverified_items import find_unverified_items
from selector.documents.quotes.columns import QUOTE_VOCABULARY
from selector.documents.quotes.options import is_marked_as_option, is_price_on_request
from selector.documents.quotes.records import MAX_DESCRIPTION_LENGTH, CodeMention, QuoteLine, ReadingAttempt
from selector.documents.quotes.text_rows import TextRow
from selector.documents.tables.cells import PRECISION
from selector.documents.tables.columns import describe_line
from selector.documents.tables.meanings import HEADER_MEANINGS
from selector.errors import Problem
from selector.files.vocabulary import currencies_in, has_word
from selector.i18n.messages import Message

_MAX_HEADER_ROWS = 5
_MAX_WORDS_IN_WRAPPED_HEADING = 2
_ROWS_IN_DESCRIPTION = 2
_MIN_LETTERS_IN_DESCRIPTION_CELL = 4
_MAX_MONEY_CELL_LENGTH = 39
_CENT = Decimal("0.01")


def read_lines_by_arithmetic(rows: list[TextRow]) -> ReadingAttempt | None:
    """Read the quote's lines from its tokenized rows. Return None if no quantity and price make a line total."""
    numbered_rows = find_numbered_rows(rows)
    verified = find_verified_items(rows, numbered_rows)
    if not verified:
        return None
    unverified = find_unverified_items(rows, verified, set(numbered_rows))
    items = sorted([*verified, *unverified], key=lambda item: item.first_row)
    header_end = _find_header_end(rows, body_start=min([items[0].first_row, *numbered_rows[:1]]))
    matching = match_codes_to_items(rows, items, numbered_rows, header_end)

    lines = [
        _build_quote_line(rows, item, matching.codes_by_item.get(item))
        for item in items
        if item.line_total or item in matching.codes_by_item
    ]
    doubts = []
    for unmatched in matching.unmatched:
        row = rows[unmatched.row_index]
        lines.append(QuoteLine(row.number, unmatched.match.code, sheet=row.sheet))
        if matching.is_ambiguous:
            doubts.append(Problem(describe_line(row.sheet, row.number), Message("reading.code_apart")))
    sheets = list(dict.fromkeys(row.sheet for row in rows))
    lines.sort(key=lambda line: (sheets.index(line.sheet), line.line))
    mentions = [
        CodeMention(row.sheet, row.number, match.code) for row in rows for match in row.codes if match.is_mention
    ]
    return ReadingAttempt(lines, rows, mentions, [Message("reading.by_arithmetic")], doubts=doubts)


def _find_header_end(rows: list[TextRow], body_start: int) -> int | None:
    """Return the index of the last row of the table's header above `body_start`, or None if there is no header."""
    nearest = next((index for index in reversed(range(body_start)) if _is_header_row(rows[index])), None)
    if nearest is None:
        return None
    # The header may be repeated on each page, and its first appearance counts.
    first = next(index for index in range(body_start) if rows[index].cells == rows[nearest].cells)
    rows_between = rows[first + 1 : body_start]
    if len(rows_between) < _MAX_HEADER_ROWS and all(map(_has_wrapped_headings, rows_between)):
        return body_start - 1
    return first


def _is_header_row(row: TextRow) -> bool:
    """Tell whether the row has no codes or money, and at least two different headings that are typical of a table."""
    if row.codes or row.amounts:
        return False
    meanings = {QUOTE_VOCABULARY.meaning_of(cell).name for cell in row.cells}
    return len(meanings.intersection(HEADER_MEANINGS)) > 1


def _has_wrapped_headings(row: TextRow) -> bool:
    """Tell whether the row continues a header: it has only short cells without digits, and one is a known heading."""
    if row.codes or row.tokens:
        return False
    if any(len(cell.split()) > _MAX_WORDS_IN_WRAPPED_HEADING or _has_digit(cell) for cell in row.cells):
        return False
    return any(QUOTE_VOCABULARY.meaning_of(cell).name or has_word("tax", cell) or cell in "%€" for cell in row.cells)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _build_quote_line(rows: list[TextRow], item: LineItem, code: LocatedCode | None) -> QuoteLine:
    """Make a quote line of a line item and its code, if it has one. Only a verified item or an option gets a price."""
    own_rows = rows[item.first_row : item.last_row + 1]
    quantity = item.quantity.value if item.quantity else None
    first_row = min(item.first_row, code.row_index) if code else item.first_row
    line = QuoteLine(
        rows[first_row].number,
        code.match.code if code else "",
        quantity=int(quantity) if quantity and quantity % 1 == 0 else None,
        description=_extract_description(own_rows),
        sheet=own_rows[0].sheet,
        is_ours=code is not None,
        is_on_request=not item.unit_price and is_price_on_request(own_rows[-1]),
        line_span=range(own_rows[0].number, own_rows[-1].number + 1),
    )
    if item.line_total and item.unit_price and quantity:
        line_total = item.line_total.value
        before_discount = item.unit_price.value * quantity
        is_discounted = abs(before_discount - line_total) >= _CENT
        return line._replace(
            price=(line_total / quantity).quantize(PRECISION) if is_discounted else item.unit_price.value,
            line_total=line_total,
            total_before_discount=before_discount,
            currencies=_find_currencies(own_rows),
        )
    if item.unit_price and is_marked_as_option(rows, item.first_row, item.last_row):
        return line._replace(price=item.unit_price.value, currencies=_find_currencies(own_rows))
    return line


def _extract_description(item_rows: list[TextRow]) -> str:
    """Return the cells with words in them from the first rows of a line item, joined into one text."""
    cells = (cell for row in item_rows[:_ROWS_IN_DESCRIPTION] for cell in row.cells)
    worded = (cell for cell in cells if sum(map(str.isalpha, cell)) >= _MIN_LETTERS_IN_DESCRIPTION_CELL)
    return " ".join(worded)[:MAX_DESCRIPTION_LENGTH]


def _find_currencies(item_rows: list[TextRow]) -> frozenset[str]:
    """Return the currencies that a line item names in its short cells with digits, where its prices stand."""
    cells = (cell for row in item_rows for cell in row.cells)
    money_cells = (cell for cell in cells if len(cell) <= _MAX_MONEY_CELL_LENGTH and _has_digit(cell))
    return frozenset(currencies_in(" ".join(money_cells)))
