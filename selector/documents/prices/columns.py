"""Decides which columns of a price list's table hold the prices, and reports any column that leaves them in doubt."""

import re
from collections.abc import Iterator
from itertools import groupby

from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER
from selector.documents.tables.columns import SheetColumn, TableReading, discard_duplicate_columns
from selector.documents.tables.meanings import IRRELEVANT, RANK_NET, RANK_WITH_TAX, HeadingVocabulary
from selector.documents.tables.rows import SheetRow
from selector.errors import Problem
from selector.files.tables import problem_on_line
from selector.files.vocabulary import currencies_in, has_word
from selector.i18n.messages import Message
from selector.i18n.spelling import close_matches

DATE_COLUMNS = ("valid_from", "valid_to")
DETAIL_COLUMNS = ("price_unit", "min_quantity", "stroke", "currency", *DATE_COLUMNS, "description")
"""The meanings that only one column of a table can have. Prices and discounts may have several columns."""
_ALL_COLUMNS = ("code", "price", "price_per_mm", "discount", *DETAIL_COLUMNS, "quantity")
PRICE_LIST_VOCABULARY = HeadingVocabulary(_ALL_COLUMNS, {"item": "code"}, has_tiers=True)

_MIN_SIMILARITY_OF_MISSPELLING = 0.82
_MIN_STROKE_TIER_MM = 50
_ENDS_IN_ITS_ONLY_NUMBER = re.compile(r"\D*\d+")


def resolve_price_columns(reading: TableReading, rows_with_codes: list[SheetRow]) -> list[Problem]:
    """Adjust the columns' meanings in place to suit a price list, and return the problems that prevent reading it."""
    _adapt_meanings_to_price_list(reading)
    _reinterpret_tiers_as_strokes(reading, rows_with_codes)
    unidentified = reading.unidentified_columns
    if not reading.columns_for("price") and len(unidentified) == 1 and all(map(currencies_in, unidentified[0].cells)):
        unidentified.pop().reassign("price")
    problems = list(_report_unknown_columns(reading))
    problems += discard_duplicate_columns(reading, DETAIL_COLUMNS)
    if not reading.columns_for("price") and not unidentified and not all(map(says_no_price, rows_with_codes)):
        no_price_column = problem_on_line(rows_with_codes[0].number, Message("reading.no_price_column"))
        problems += reading.add_sheet_to_problems([no_price_column])
    problems += _report_unclear_prices(reading)
    return problems


def group_price_columns_by_tier(reading: TableReading) -> list[list[SheetColumn]]:
    """Return the price columns in one group for each least quantity or stroke, with the preferred column first."""
    columns = sorted(reading.columns_for("price"), key=_tier_key)
    return [list(group) for _, group in groupby(columns, _tier_key)]


def says_no_price(row: SheetRow) -> bool:
    """Tell whether the row has words such as "on request" or "included" in place of a price."""
    return any(has_word("no_price", text) for text in row.texts)


def _tier_key(column: SheetColumn) -> tuple[int, int]:
    """Return the least quantity and the stroke in mm for which the column's prices hold. Any stroke is 0."""
    return column.meaning.from_quantity or 1, column.meaning.stroke_mm or 0


def _adapt_meanings_to_price_list(reading: TableReading) -> None:
    """Find the code column by its heading if need be, read quantities as minimums, and drop flags and stroke limits."""
    # Where the table has no catalogue codes, the heading alone says which column has the codes.
    headed_as_code = [
        column for column in reading.columns if PRICE_LIST_VOCABULARY.meaning_of(column.heading).name == "code"
    ]
    if headed_as_code and not reading.columns_for("code"):
        headed_as_code[0].reassign("code")
    for column in reading.columns_for("quantity"):
        column.reassign("min_quantity")
    for column in reading.unidentified_columns:
        if set(column.cells) <= {"0", "1"}:  # yes or no
            column.reassign(IRRELEVANT)
    for column in reading.columns_for("stroke"):
        # "Max. stroke" and "Min. stroke" give the longest and the shortest stroke on offer.
        is_stroke_limit = has_word("neutral", column.heading) or has_word("from", column.heading)
        if is_stroke_limit and column.by != "user":
            column.reassign(IRRELEVANT)


def _reinterpret_tiers_as_strokes(reading: TableReading, rows_with_codes: list[SheetRow]) -> None:
    """Take bare numbers in price headings for strokes, if every code is for any stroke and no number is small."""
    numbered_columns = [
        column
        for column in reading.columns_for("price")
        if column.meaning.from_quantity
        and _ENDS_IN_ITS_ONLY_NUMBER.fullmatch(column.heading)
        and not has_word("from", column.heading)
    ]
    are_for_any_stroke = all(STROKE_PLACEHOLDER in match.code for row in rows_with_codes for match in row.all_codes)
    smallest = min((column.meaning.from_quantity or 0 for column in numbered_columns), default=0)
    if are_for_any_stroke and smallest >= _MIN_STROKE_TIER_MM:
        for column in numbered_columns:
            column.meaning = column.meaning._replace(from_quantity=None, stroke_mm=column.meaning.from_quantity)


def _report_unknown_columns(reading: TableReading) -> Iterator[Problem]:
    """Yield a problem for each misspelt heading, and for each column of unidentified numbers that are no weights."""
    for column in reading.columns:
        if column.name:
            continue
        if similar := close_matches(column.heading.casefold(), _ALL_COLUMNS, cutoff=_MIN_SIMILARITY_OF_MISSPELLING):
            yield reading.report_column(column, "reading.misspelt", similar[0])
        elif column.is_unidentified and not has_word("weight", column.heading):
            yield reading.report_column(column, "reading.open_column")


def _report_unclear_prices(reading: TableReading) -> Iterator[Problem]:
    """Yield a problem for rival price columns, for prices with tax, and for a lone net price beside a discount."""
    for best, *others in group_price_columns_by_tier(reading):
        for other in others:
            is_equally_good = other.by == best.by and other.meaning.rank == best.meaning.rank
            if is_equally_good and other.cells not in ([], best.cells):
                yield reading.report_rival_column(other, best)
        if best.meaning.rank == RANK_WITH_TAX:
            yield reading.report_column(best, "reading.taxed")
        if best.meaning.rank == RANK_NET and best.by != "user" and not others and reading.columns_for("discount"):
            yield reading.report_column(best, "reading.net_and_discount")
