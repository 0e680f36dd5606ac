"""Turns the rows of a sheet into text, and marks which cells hold numbers and which hold order codes."""

import re
from functools import cache
from typing import NamedTuple

from selector.documents.code_finder import CodeFinder, CodeMatch
from selector.files.grids import Grid, cell_text
from selector.files.numbers import NUMBER
from selector.files.sheet import MergedCellText, is_error
from selector.files.vocabulary import currency_pattern, is_word

_MAX_NUMERIC_CELL_LENGTH = 39
_MIN_DIGITS_IN_NUMERIC_CODE = 5
_DATE = re.compile(r"\d+([./])\d\d?\1\d")  # 14.12.2026 or 14/12/26
_BRACKETED_ENDING = re.compile(r"\(\w+\)")  # as in "piece(s)"


class SheetRow(NamedTuple):
    """One row of a sheet. Columns are counted from 0."""

    number: int
    texts: list[str]
    numeric_columns: frozenset[int]
    codes: dict[int, list[CodeMatch]]
    """The codes in the row, by column."""
    merged_columns: frozenset[int] = frozenset()
    """The columns whose cell is merged with the one above, and so repeats its text."""

    def text(self, column: int) -> str:
        """Return the text in the column, or "" beyond the end of the row."""
        return self.texts[column] if column < len(self.texts) else ""

    def has_own_text(self, column: int) -> bool:
        """Tell whether the column has text that does not come from a merged cell above."""
        return bool(self.text(column)) and column not in self.merged_columns

    @property
    def all_codes(self) -> list[CodeMatch]:
        """Return the codes of all columns as one list."""
        return [match for matches in self.codes.values() for match in matches]

    @property
    def has_own_code(self) -> bool:
        """Tell whether the row is about a code, and does not merely mention one."""
        return any(not match.is_mention for match in self.all_codes)

    @property
    def has_lone_code(self) -> bool:
        """Tell whether a code has a cell to itself."""
        return any(matches[0].is_alone for matches in self.codes.values())

    @property
    def filled_columns(self) -> list[int]:
        """Return the indices of the cells that are not empty."""
        return [column for column, text in enumerate(self.texts) if text]


def parse_rows(grid: Grid, finder: CodeFinder) -> list[SheetRow]:
    """Return the grid's rows with their numbers and codes marked, leaving out empty rows and "# " comments."""
    rows = []
    for number, cells in grid:
        texts = [cell_text(cell) for cell in cells]
        numeric_columns = frozenset(column for column, text in enumerate(texts) if text and _is_numeric(text))
        codes = _find_codes_by_column(texts, numeric_columns, finder)
        merged_columns = frozenset(column for column, cell in enumerate(cells) if isinstance(cell, MergedCellText))
        if (any(texts) and not texts[0].startswith("# ")) or any(texts[1:]):
            rows.append(SheetRow(number, texts, numeric_columns - codes.keys(), codes, merged_columns))
    return rows


def _find_codes_by_column(
    texts: list[str], numeric_columns: frozenset[int], finder: CodeFinder
) -> dict[int, list[CodeMatch]]:
    """Return the codes in each cell that has any. A numeric cell is searched only if it is a long run of digits."""
    codes = {}
    for column, text in enumerate(texts):
        may_hold_code = column not in numeric_columns or (len(text) >= _MIN_DIGITS_IN_NUMERIC_CODE and text.isdecimal())
        if text and may_hold_code and (matches := finder.find(text)):
            codes[column] = matches
    return codes


@cache
def _numeric_cell_pattern() -> re.Pattern[str]:
    """Return the pattern for a number with its currency or per cent sign. The group `rest` takes what follows."""
    currency = currency_pattern()
    currency_or_times = rf"(?:-?{currency}\.? ?|Fr\. ?|[x×] ?)?"
    further_discounts = r"(?: ?%? ?\+ ?[\d.,]+)+"  # the "+5" of "30+5"
    ending = rf"(?:[-–]+|{further_discounts})? ?(?:%|{currency}\.?)?"
    return re.compile(rf"{currency_or_times}(?:{NUMBER.pattern}){ending} ?(?P<rest>.*)")


def _is_numeric(text: str) -> bool:
    """Tell whether a cell is a number, perhaps of money, pieces or per cent. An error such as #N/A stands for one."""
    match = _numeric_cell_pattern().fullmatch(text) if len(text) <= _MAX_NUMERIC_CELL_LENGTH else None
    if not match or _DATE.match(text):
        return is_error(text)
    rest = match["rest"]
    if not rest or rest.startswith("/"):
        return True
    word = _BRACKETED_ENDING.sub("", rest)
    return any(is_word(kind, word) for kind in ("pieces", "each", "net"))
