"""Makes sure that no column with the application's load is overlooked, or confused with the parts' own weights."""

from selector.catalog.model.axes import Axis
from selector.catalog.model.codes import CodeBook
from selector.documents.quotes.columns import LOAD_COLUMNS
from selector.documents.tables.coded_rows import CodedRow
from selector.documents.tables.columns import SheetColumn, TableReading
from selector.documents.tables.meanings import IRRELEVANT, UNKNOWN
from selector.errors import Problem
from selector.files.headings import may_carry_load
from selector.files.numbers import NUMBER
from selector.files.vocabulary import has_word

_CELLS_SAMPLED = 200


def resolve_load_columns(reading: TableReading, our_rows: list[CodedRow], codes: CodeBook) -> list[Problem]:
    """Mark the parts' own weights as irrelevant, and return a problem for each unread column that may hold a load."""
    has_other_keys = any(column.name != "mass" for column in reading.columns_for(*LOAD_COLUMNS))
    for column in reading.columns:
        is_lone_mass = column.name == "mass" and not has_other_keys and column.by != "user"
        may_be_part_weight = (not column.name or is_lone_mass) and has_word("weight", column.heading)
        if may_be_part_weight and _holds_part_weights(column, our_rows, codes):
            column.reassign(IRRELEVANT)
    for name in LOAD_COLUMNS:
        for duplicate in reading.columns_for(name)[1:]:
            duplicate.reassign(UNKNOWN)
    problems = []
    for column in reading.columns:
        is_unread = not column.name or (column.name in (IRRELEVANT, "position") and column.by == "heading")
        if is_unread and column.cells and may_carry_load(column.heading, column.cells[:_CELLS_SAMPLED]):
            column.reassign(UNKNOWN)
            problems.append(reading.report_column(column, "reading.may_carry_load"))
    return problems


def _holds_part_weights(column: SheetColumn, our_rows: list[CodedRow], codes: CodeBook) -> bool:
    """Tell whether a column of masses gives each part's own weight, and not the payload.

    A payload is stated for an axis, or repeated for its accessories. Weights differ from part to part.
    """
    axis_values: set[str] = set()
    accessory_values: set[str] = set()
    for coded in our_rows:
        text = coded.row.text(column.index)
        if coded.code and NUMBER.match(text):
            code = coded.code.code
            if isinstance(codes.find_orderable(code), Axis) or codes.is_axis_code(code):
                axis_values.add(text)
            else:
                accessory_values.add(text)
    return bool(accessory_values) and accessory_values.isdisjoint(axis_values)
