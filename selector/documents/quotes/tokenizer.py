"""Finds the numbers in a quote's rows, and classifies each as a possible amount, quantity or percentage.

Currencies and order codes are first masked by one character each, so that one pattern serves for every currency and
the digits in a code are not taken for numbers. A number's *label* is the run of words before it in its row.
"""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from selector.documents.code_finder import CodeMatch
from selector.documents.quotes.text_rows import NumberToken, TextRow
from selector.documents.tables.cells import MAX_AMOUNT
from selector.files.numbers import read_number
from selector.files.vocabulary import currency_pattern, has_word, is_word

_MAX_PLAUSIBLE_QUANTITY = 9999
_MIN_ARTICLE_NUMBER = 100_000
"""A number this large, with no cents and no currency, is taken for the seller's article number."""
_MAX_TOKENS_IN_ROW = 60
_MAX_CELL_LENGTH = 2000
_MAX_NUMERIC_CELL_LENGTH = 60
_MAX_LABEL_LENGTH = 120
_MAX_UNIT_LENGTH = 8

_CURRENCY_MASK = "¤"
_CODE_MASK = "§"
# "1 252,50" or "1'252.50", or any run of digits with points and commas between them.
_DIGITS = r"\d{1,3}(?:[ '’]\d{3}(?!\d))+(?:[.,]\d+)?|\d+(?:[.,]\d+)*"
_NUMBER_TOKEN = re.compile(
    rf"""
    (?<![\w.,:-])                                           # not within a word, a number or a time
    (?P<bracket>[(\[]\ ?)?
    (?P<minus>[-−–])?
    (?P<currency_before>{_CURRENCY_MASK}\ ?)?
    (?P<inner_minus>[-−–])?                                 # EUR -15
    (?P<times>[x×]\ ?)?                                     # x 4
    (?P<digits>(?>{_DIGITS}))
    (?![-:]\d)                                              # not a range, a date or a time
    (?P<further_discounts>(?:\ ?%?\ ?\+\ ?\d+(?:[.,]\d+)?)*)  # 30+5
    (?P<no_cents>[.,][-–]+)?                                # 120,-
    (?P<trailing_minus>-(?!\w))?
    \ ?(?P<percent>%)?
    (?P<currency_after>{_CURRENCY_MASK}(?!\ ?\d))?          # unless it begins the next amount
    (?=(?P<unit>×|[^\W\d]\w*)?)                             # the next word, which is not consumed
    """,
    re.VERBOSE,
)
_WORD = re.compile(rf"[^\W\d]{{2,}}|{_CODE_MASK}")
_MARK_BEFORE_CENTS = re.compile(r"\d([.,])\d\d(?![.,]?\d)")
_CENTS_WITHOUT_PERCENT = re.compile(r"\d[.,]\d\d(?! ?%)")
_NONZERO_DECIMALS = re.compile(r"[.,]\d*[1-9]")
_BRACKETED_PLURAL = re.compile(r"\(\w{1,2}\)")  # as in "piece(s)"
# A comma or a semicolon before a word, or a full stop after a word that is too long to be an abbreviation.
_CLAUSE_BREAK = re.compile(r"[;,] (?=\D)|(?<=\w{5})\. (?=[A-Z])")


class _MoneyStyle(NamedTuple):
    """The way in which one document writes its amounts."""

    decimal_mark: str | None
    always_has_cents: bool


def tokenize_rows(rows: list[TextRow], *, is_printed: bool) -> list[TextRow]:
    """Return the rows with their `tokens` filled in. Totals that stand side by side get a row each.

    With `is_printed`, amounts are expected to show their cents. A spreadsheet's cell drops them where they are 0.
    """
    rows = list(_split_side_by_side_totals(rows))
    masked_rows = [[_mask_codes_and_currencies(cell, row.codes) for cell in row.cells] for row in rows]
    marks = Counter(mark for cells in masked_rows for cell in cells for mark in _MARK_BEFORE_CENTS.findall(cell))
    commonest_mark = max(marks, key=marks.__getitem__, default=None)
    style = _MoneyStyle(commonest_mark, always_has_cents=is_printed and commonest_mark is not None)
    return [row._replace(tokens=_tokenize_row(index, masked_rows[index], style)) for index, row in enumerate(rows)]


@cache
def _currency_regex() -> re.Pattern[str]:
    """Return the pattern for any currency, with the full stop of an abbreviation."""
    return re.compile(rf"{currency_pattern()}(?:\.(?= |$))?")


def _split_side_by_side_totals(rows: list[TextRow]) -> Iterator[TextRow]:
    """Yield the rows, turning a row of labels over a row of totals into one row for each label and its total."""
    index = 0
    while index < len(rows):
        row = rows[index]
        if index + 1 < len(rows) and _labels_totals_below(row, rows[index + 1]):
            totals_row = rows[index + 1]
            for label, total in zip(row.cells, totals_row.cells, strict=True):
                yield totals_row._replace(cells=[label, total])
            index += 2
        else:
            yield row
            index += 1


def _labels_totals_below(row: TextRow, row_below: TextRow) -> bool:
    """Tell whether the row has labels such as "Net", "Tax" and "Total", each over a bare amount in the row below."""
    if len(row.cells) != len(row_below.cells) or row.codes or row_below.codes:
        return False
    text = row.text
    if _CENTS_WITHOUT_PERCENT.search(text) or not has_word("total", text):
        return False
    heads_line_items = has_word("quantity", text) or has_word("price", text)
    has_words_below = _WORD.search(_currency_regex().sub("", row_below.text))
    return not heads_line_items and not has_words_below


def _mask_codes_and_currencies(cell: str, codes: list[CodeMatch]) -> str:
    """Return the cell with each of the codes, and each currency, replaced by its mask character."""
    text = cell[:_MAX_CELL_LENGTH]
    for match in codes:
        text = text.replace(match.code, _CODE_MASK)
    return _currency_regex().sub(_CURRENCY_MASK, text)


def _tokenize_row(row_index: int, masked_cells: list[str], style: _MoneyStyle) -> tuple[NumberToken, ...]:
    """Return the row's amounts, quantities and percentages from left to right. A label carries over to later cells."""
    tokens: list[NumberToken] = []
    label = ""
    for cell_index in range(len(masked_cells)):
        cell = _append_unit_from_next_cell(masked_cells, cell_index)
        is_alone = _has_only_numbers(cell)
        end = 0
        for match in _NUMBER_TOKEN.finditer(cell):
            if not is_alone:
                label = _update_label(label, cell[end : match.start()], follows_number=end > 0)
            end = match.end()
            try:
                token = _classify_number(match, label, style, is_alone=is_alone)
            except ValueError:  # a date, or a telephone number
                continue
            if (token.may_be_money or token.may_be_quantity or token.is_percent) and len(tokens) < _MAX_TOKENS_IN_ROW:
                tokens.append(token._replace(row_index=row_index, index_in_row=len(tokens), cell_index=cell_index))
            if token.may_be_money and not is_alone:
                label = ""
        if not is_alone:
            label = _update_label(label, cell[end:], follows_number=end > 0)
    return tuple(tokens)


def _append_unit_from_next_cell(cells: list[str], index: int) -> str:
    """Return the cell at `index`, with the next cell appended if that is a unit such as "pcs" for its whole number."""
    text = cells[index]
    has_unit_beside = text[-1].isdigit() and 0 < index < len(cells) - 1 and is_word("pieces", cells[index + 1])
    if has_unit_beside and not _NONZERO_DECIMALS.search(text):
        return f"{text} {cells[index + 1]}"
    return text


def _update_label(label: str, text: str, *, follows_number: bool) -> str:
    """Return the label that holds after reading `text`: its last clause, or the old label if it has no words.

    Text that follows a number in the same cell continues the old label, as in "Total with 19 % tax".
    """
    if not _WORD.search(text):
        return label
    words = f"{label} {text}" if follows_number else text
    return _CLAUSE_BREAK.split(words.strip())[-1][-_MAX_LABEL_LENGTH:]


def _has_only_numbers(cell: str) -> bool:
    """Tell whether the cell has numbers and no other words than "pcs", "each", or one short unit after a number."""
    if len(cell) > _MAX_NUMERIC_CELL_LENGTH or not _NUMBER_TOKEN.search(cell):
        return False
    words = _WORD.findall(_BRACKETED_PLURAL.sub("", cell))
    others = [word for word in words if not is_word("pieces", word) and not is_word("each", word)]
    if not others:
        return True
    return len(others) == 1 and others[0] != _CODE_MASK and len(others[0]) <= _MAX_UNIT_LENGTH and cell[0].isdigit()


def _classify_number(match: re.Match[str], label: str, style: _MoneyStyle, *, is_alone: bool) -> NumberToken:
    """Make a token of a matched number, leaving its place at 0. Raise ValueError if its digits are no valid number."""
    number = read_number(match["digits"], style.decimal_mark)
    value = number.as_thousands or number.value
    exponent = value.as_tuple().exponent
    unit = match["unit"] or ""
    is_measurement = is_word("measure", unit)
    has_currency = bool(match["currency_before"] or match["currency_after"] or match["no_cents"])
    is_percent = bool(match["percent"] or match["further_discounts"])
    has_quantity_word = _has_quantity_word(match) and not has_currency
    is_part_of_word = bool(unit) and not match[0].endswith((" ", _CURRENCY_MASK)) and not has_quantity_word

    has_cents = isinstance(exponent, int) and exponent <= -2
    is_round_amount = is_alone and not unit and not style.always_has_cents and value < _MIN_ARTICLE_NUMBER
    cannot_be_money = is_percent or has_quantity_word or is_part_of_word or is_measurement
    looks_like_money = has_currency or ((has_cents or is_round_amount) and not cannot_be_money)

    # A quantity that is printed close to the next column falls into one cell with it.
    begins_cell = match.start() == 0 and not unit[:1].islower() and not is_measurement
    stands_like_quantity = has_quantity_word or ((is_alone or begins_cell) and (bool(unit) or _is_integer(value)))
    cannot_be_quantity = is_percent or has_currency or is_part_of_word or not 0 < value <= _MAX_PLAUSIBLE_QUANTITY

    return NumberToken(
        row_index=0,
        index_in_row=0,
        cell_index=0,
        value=_combine_discounts(value, match["further_discounts"]),
        label=label,
        may_be_money=looks_like_money and value < MAX_AMOUNT,
        may_be_quantity=stands_like_quantity and not cannot_be_quantity,
        is_percent=is_percent,
        is_negative=bool(match["minus"] or match["inner_minus"] or match["trailing_minus"]),
        is_bracketed=bool(match["bracket"]),
        is_bare_integer=not has_currency and exponent == 0,
        has_quantity_word=has_quantity_word,
        is_alone=is_alone,
    )


def _is_integer(value: Decimal) -> bool:
    """Tell whether the value is a whole number. Unlike `value % 1`, this works for any number of digits."""
    return value == value.to_integral_value()


def _has_quantity_word(match: re.Match[str]) -> bool:
    """Tell whether the matched number is marked as a quantity, as in "4 pcs", "4×", "x 4" or "Qty 4"."""
    unit = match["unit"] or ""
    if unit == "×" or (is_word("pieces", unit) and not is_word("each", unit) and not is_word("measure", unit)):
        return True
    if match["times"] and match["digits"].isdecimal():
        return True
    words_before = match.string[: match.start()].split()
    return bool(words_before) and has_word("quantity", words_before[-1])


def _combine_discounts(first: Decimal, further_discounts: str) -> Decimal:
    """Return the per cent that `first` and a text such as "+5+2" take off in turn, or `first` if the text is empty."""
    if not further_discounts:
        return first
    percent_left = 100 - first
    for discount in re.findall(r"[\d.,]+", further_discounts):
        percent_left = percent_left * (100 - Decimal(discount.replace(",", "."))) / 100
    return 100 - percent_left
