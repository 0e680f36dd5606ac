"""Recognises a table's header: one or more rows of words that stand over order codes and their numbers."""

from itertools import zip_longest

from selector.documents.tables.meanings import HEADER_MEANINGS, HeadingVocabulary
from selector.documents.tables.rows import SheetRow
from selector.files.headings import unit_in_heading
from selector.files.vocabulary import has_word, is_word

ROWS_SEARCHED_FOR_DATA = 8
"""The number of rows, from a header down, in which its table's data is looked for."""
_MAX_HEADER_ROWS = 4
_MAX_HEADING_LENGTH = 100


def join_headings(header: list[SheetRow]) -> list[str]:
    """Return one heading for each column, by reading the header's rows downward.

    A word over several columns stands only in the first of them, and is repeated here for the others.
    """
    width = max((row.filled_columns[-1] + 1 for row in header), default=0)
    words_by_column: list[list[str]] = [[] for _ in range(width)]
    for row, row_below in zip_longest(header, header[1:]):
        spanning_text = ""
        for column in range(width):
            has_subheading = row_below is not None and row_below.has_own_text(column)
            text = row.text(column)
            if has_subheading:
                text = text or spanning_text
            spanning_text = text if has_subheading else ""
            if text and column not in row.merged_columns:
                words_by_column[column].append(text)
    return [" ".join(words) for words in words_by_column]


def count_known_headings(header: list[SheetRow], vocabulary: HeadingVocabulary) -> int:
    """Count the distinct meanings in the header that are typical of a table, or whose heading is known exactly."""
    meanings = (vocabulary.meaning_of(heading) for heading in join_headings(header) if heading)
    return len({meaning for meaning in meanings if meaning.name in HEADER_MEANINGS or meaning.is_exact})


def find_header_at(
    rows: list[SheetRow], index: int, vocabulary: HeadingVocabulary, *, is_inside_table: bool
) -> list[SheetRow]:
    """Return the rows of the header that begins at `rows[index]`, or an empty list if none begins there.

    Inside a table, it takes more evidence to begin another one.
    """
    first_row = rows[index]
    if not _may_be_header_row(first_row, vocabulary):
        return []
    data_row = _find_data_row(rows[index + 1 : index + ROWS_SEARCHED_FOR_DATA], vocabulary)
    if data_row is None:
        return []
    # Numbers head price tiers only over a row with codes, and never over the codes themselves.
    if first_row.numeric_columns and (not data_row.codes or first_row.numeric_columns & data_row.codes.keys()):
        return []
    if not _begins_header(first_row, data_row, vocabulary, is_inside_table=is_inside_table):
        return []
    header = [first_row]
    for row in rows[index + 1 : index + _MAX_HEADER_ROWS]:
        if not _continues_header(row, header, data_row, vocabulary):
            break
        header.append(row)
    return header


def begins_with_title(header: list[SheetRow], rows_below: list[SheetRow], vocabulary: HeadingVocabulary) -> bool:
    """Tell whether the header's top row is a title or a letterhead, which adds nothing to the headings under it."""
    headings = join_headings(header)
    lower_headings = join_headings(header[1:])
    known_with_top = count_known_headings(header, vocabulary)
    known_without_top = count_known_headings(header[1:], vocabulary)
    data_columns = {column for row in rows_below if row.codes or row.numeric_columns for column in row.filled_columns}
    headed_by_top_alone = {
        column
        for column, (heading, lower_heading) in enumerate(zip_longest(headings, lower_headings))
        if heading and not lower_heading
    }
    if data_columns & headed_by_top_alone:
        return known_without_top > known_with_top + 1
    # `unit_in_heading` looks for a unit after a name, so "x" stands in for the name.
    has_only_units_below = all(
        unit_in_heading(f"x {text}") or has_word("pieces", text) for text in lower_headings if text
    )
    return not has_only_units_below and known_without_top >= known_with_top


def _may_be_header_row(row: SheetRow, vocabulary: HeadingVocabulary) -> bool:
    """Tell whether the row has no codes, no long texts, and no numbers other than the headings of price tiers."""
    if row.codes or any(len(text) > _MAX_HEADING_LENGTH for text in row.texts):
        return False
    return not row.numeric_columns or vocabulary.is_tier_header(row.texts, row.numeric_columns)


def _find_data_row(rows: list[SheetRow], vocabulary: HeadingVocabulary) -> SheetRow | None:
    """Return the first row that cannot be a header, preferring one with a number and another cell. None if all can."""
    data_rows = [row for row in rows if not _may_be_header_row(row, vocabulary)]
    for row in data_rows:
        if row.numeric_columns and len(row.filled_columns) > 1:
            return row
    return data_rows[0] if data_rows else None


def _begins_header(row: SheetRow, data_row: SheetRow, vocabulary: HeadingVocabulary, *, is_inside_table: bool) -> bool:
    """Tell whether the row's words, and how they line up with the data row below, make it a header's first row."""
    meanings = [vocabulary.meaning_of(row.text(column)) for column in row.filled_columns]
    if len(meanings) == 1:
        return meanings[0].is_exact and meanings[0].name in ("code", "item") and not is_inside_table
    over_numbers = _list_texts_over_numbers(row, data_row)
    if is_inside_table:
        has_known_over_number = any(vocabulary.meaning_of(text).name in HEADER_MEANINGS for text in over_numbers)
        return has_known_over_number or len(over_numbers) > 1 or sum(meaning.is_exact for meaning in meanings) > 1
    return bool(count_known_headings([row], vocabulary) or over_numbers or data_row.codes.keys() & row.filled_columns)


def _continues_header(row: SheetRow, header: list[SheetRow], data_row: SheetRow, vocabulary: HeadingVocabulary) -> bool:
    """Tell whether the row belongs to the header above it: it heads numbers, or brings headings that are known."""
    if not _may_be_header_row(row, vocabulary):
        return False
    return (
        bool(_list_texts_over_numbers(row, data_row))
        or count_known_headings([*header, row], vocabulary) > count_known_headings(header, vocabulary)
        or count_known_headings([row], vocabulary) > 1
    )


def _list_texts_over_numbers(row: SheetRow, data_row: SheetRow) -> list[str]:
    """Return the row's texts in the columns where the data row has numbers, except "on request" and the like."""
    texts = (row.text(column) for column in data_row.numeric_columns)
    return [text for text in texts if text and not is_word("no_price", text)]
