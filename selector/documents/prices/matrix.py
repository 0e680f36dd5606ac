"""Unfolds a price matrix, with axes across the top and strokes down the side, into a table with a row per price."""

import re

from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER
from selector.documents.tables.blocks import TableBlock
from selector.documents.tables.rows import SheetRow

_STROKE_CELL = re.compile(r"\d+(?: ?mm)?")


def unfold_price_matrix(block: TableBlock) -> TableBlock:
    """Return a matrix as a table of code, stroke and price. Return any other block unchanged."""
    unfolded: list[SheetRow] = []
    axis_row: SheetRow | None = None
    for row in block.rows:
        if row.codes:
            axis_row = row if _heads_matrix(row) else None
            if axis_row is None and unfolded:
                return block
        elif axis_row:
            unfolded += _unfold_row(row, axis_row)
    if not unfolded or any(row.numeric_columns for row in block.rows_with_codes):
        return block
    header = SheetRow(block.rows_with_codes[0].number, ["code", "stroke", "price"], frozenset(), {})
    return TableBlock(block.sheet, [header], unfolded)


def _heads_matrix(row: SheetRow) -> bool:
    """Tell whether the row has only codes for any stroke, no numbers, and room for the strokes in the first column."""
    are_for_any_stroke = all(STROKE_PLACEHOLDER in matches[0].code for matches in row.codes.values())
    return are_for_any_stroke and not row.numeric_columns and 0 not in row.codes


def _unfold_row(row: SheetRow, axis_row: SheetRow) -> list[SheetRow]:
    """Return a row of code, stroke and price for each axis in `axis_row`, or nothing if `row` names no stroke."""
    left_of_prices = row.texts[: min(axis_row.codes)]
    stroke = next((text for text in left_of_prices if _STROKE_CELL.fullmatch(text)), None)
    if stroke is None:
        return []
    return [
        SheetRow(
            row.number,
            texts=[axis_row.texts[column], stroke, row.text(column)],
            numeric_columns=frozenset({1, 2}),
            codes={0: matches},
        )
        for column, matches in axis_row.codes.items()
    ]
