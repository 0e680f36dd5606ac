"""Joins the rows of a table that make one line, and picks the order code that each line is about.

A code may have a row to itself, above or below the row with its quantity and price. That is a *code-only row*.
"""

from typing import NamedTuple

from selector.catalog.model.code_patterns import code_key
from selector.documents.code_finder import CodeMatch
from selector.documents.tables.blocks import TableBlock
from selector.documents.tables.meanings import HeadingVocabulary
from selector.documents.tables.rows import SheetRow
from selector.errors import Problem
from selector.files.column_choices import IGNORE
from selector.files.tables import problem_on_line
from selector.i18n.messages import Message

_MAX_ROWS_FROM_CODE_TO_NUMBERS = 5
_MIN_CELLS_IN_ROW_ABOVE = 3
_UP = -1
_DOWN = 1

_RowPairs = dict[int, int]
"""The index of a row of numbers, by the index of the code-only row that belongs to it."""


class CodedRow(NamedTuple):
    """One line of a table, with the code that it is about."""

    row: SheetRow
    code: CodeMatch | None
    """The line's own code, or None for freight, another maker's part or a remark."""
    mentions: list[CodeMatch]
    """The other codes in the line."""


class _Pairing(NamedTuple):
    """The result of matching code-only rows with rows of numbers."""

    pairs: _RowPairs
    ambiguous: list[int]
    """The indices of the code-only rows whose numbers could not be told for sure."""


def build_coded_rows(
    block: TableBlock, vocabulary: HeadingVocabulary, user_meanings: dict[int, str]
) -> tuple[list[CodedRow], list[Problem]]:
    """Return the block's lines with their codes, and a problem for each code whose row of numbers is ambiguous.

    `user_meanings` has the user's choices by column index. Codes in a column that the user ignores do not count.
    """
    rows = block.rows
    if ignored_columns := {column for column, name in user_meanings.items() if name == IGNORE}:
        rows = [_drop_codes_in_columns(row, ignored_columns) for row in rows]
    rows = [row._replace(codes={}) if _repeats_merged_row(row) else row for row in rows]
    code_columns = {
        column for column, heading in enumerate(block.headings) if vocabulary.meaning_of(heading).name == "code"
    }
    pairing = _pair_code_only_rows(rows, code_columns)
    problems = [problem_on_line(rows[index].number, Message("reading.code_apart")) for index in pairing.ambiguous]
    return [_choose_code(row) for row in _join_paired_rows(rows, pairing.pairs)], problems


def _drop_codes_in_columns(row: SheetRow, columns: set[int]) -> SheetRow:
    return row._replace(codes={column: matches for column, matches in row.codes.items() if column not in columns})


def _repeats_merged_row(row: SheetRow) -> bool:
    """Tell whether the row's codes and numbers all come from merged cells above, so that it is no line of its own."""
    if not row.codes or not row.numeric_columns:
        return False
    return row.merged_columns >= row.numeric_columns | row.codes.keys() and not row.has_own_text(0)


def _choose_code(row: SheetRow) -> CodedRow:
    """Pick the code that the row is about, preferring one with a cell to itself, and then an exact one."""
    matches = row.all_codes
    candidates = [match for match in matches if not match.is_mention]
    code = min(candidates, key=lambda match: (not match.is_alone, not match.is_exact), default=None)
    mentions = [match for match in matches if not code or code_key(match.code) != code_key(code.code)]
    return CodedRow(row, code, mentions)


def _pair_code_only_rows(rows: list[SheetRow], code_columns: set[int]) -> _Pairing:
    """Decide which row of numbers, above or below, each code-only row belongs to.

    `code_columns` are the columns whose heading says that they hold codes.
    """
    # A number in the first column only numbers the line.
    first_column = min((row.filled_columns[0] for row in rows if row.numeric_columns), default=0)
    numeric_rows = {index for index, row in enumerate(rows) if row.numeric_columns - {first_column}}
    code_only_rows = [index for index, row in enumerate(rows) if index not in numeric_rows and row.has_own_code]
    upward = _pair_in_direction(rows, code_only_rows, numeric_rows, _UP)
    downward = _pair_in_direction(rows, code_only_rows, numeric_rows, _DOWN)
    are_codes_always_apart = not any(rows[index].codes for index in numeric_rows)
    is_in_code_column = any(rows[index].codes.keys() & code_columns for index in code_only_rows)

    # A direction is proven if it alone gives every code numbers of its own.
    complete = [pairs for pairs in (upward, downward) if len(pairs) == len(code_only_rows)]
    if are_codes_always_apart and len(complete) == 1 and len(code_only_rows) > 1 and not is_in_code_column:
        return _Pairing(complete[0], [])

    # Otherwise the first column must show where a line begins, and in one direction only.
    confirmed = [_keep_pairs_begun_by_upper_row(rows, pairs, first_column) for pairs in (upward, downward)]
    chosen = {} if all(confirmed) else max(confirmed, key=len)
    if not are_codes_always_apart or (is_in_code_column and not any(confirmed)):
        return _Pairing(chosen, [])
    return _Pairing(chosen, sorted((upward.keys() | downward.keys()) - chosen.keys()))


def _pair_in_direction(rows: list[SheetRow], code_only_rows: list[int], numeric_rows: set[int], step: int) -> _RowPairs:
    """Pair each code-only row with the nearest row of numbers above (`step` -1) or below (1), past no other code."""
    pairs = {}
    for code_index in code_only_rows:
        for distance in range(1, _MAX_ROWS_FROM_CODE_TO_NUMBERS + 1):
            index = code_index + distance * step
            if not 0 <= index < len(rows) or rows[index].has_own_code:
                break
            if index in numeric_rows:
                if step == _DOWN or len(rows[index].filled_columns) >= _MIN_CELLS_IN_ROW_ABOVE:
                    pairs[code_index] = index
                break
    return pairs


def _keep_pairs_begun_by_upper_row(rows: list[SheetRow], pairs: _RowPairs, first_column: int) -> _RowPairs:
    """Keep the pairs in which only the upper row has text in the first column, as the first row of a line does."""
    kept = {}
    for code_index, numbers_index in pairs.items():
        upper, lower = sorted((code_index, numbers_index))
        if rows[upper].has_own_text(first_column) and not rows[lower].has_own_text(first_column):
            kept[code_index] = numbers_index
    return kept


def _join_paired_rows(rows: list[SheetRow], pairs: _RowPairs) -> list[SheetRow]:
    """Return the rows with each paired code-only row merged into its row of numbers."""
    joined = list(rows)
    for code_index, numbers_index in pairs.items():
        joined[numbers_index] = _merge_code_row(rows[code_index], joined[numbers_index])
    return [row for index, row in enumerate(joined) if index not in pairs]


def _merge_code_row(code_row: SheetRow, numbers_row: SheetRow) -> SheetRow:
    """Return the row of numbers with the code row's codes, and with its texts added to the non-numeric cells."""
    texts = []
    for column in range(max(len(code_row.texts), len(numbers_row.texts))):
        text = numbers_row.text(column)
        if column not in numbers_row.numeric_columns:
            text = f"{text} {code_row.text(column)}".strip()
        texts.append(text)
    return numbers_row._replace(texts=texts, codes=numbers_row.codes | code_row.codes)
