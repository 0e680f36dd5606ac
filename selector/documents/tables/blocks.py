"""Cuts a sheet into tables, which may follow one another or stand side by side."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from selector.documents.tables.headers import (
    ROWS_SEARCHED_FOR_DATA,
    begins_with_title,
    count_known_headings,
    find_header_at,
    join_headings,
)
from selector.documents.tables.meanings import HeadingVocabulary
from selector.documents.tables.rows import SheetRow
from selector.files.headings import unit_in_heading
from selector.files.sheet import column_letter
from selector.files.tables import Row, Table
from selector.runtime.lazy import cached_property


@dataclass
class TableBlock:
    """A header and the rows under it, up to the next header. The rows before a sheet's first header have none."""

    sheet: str
    header: list[SheetRow] = field(default_factory=list)
    rows: list[SheetRow] = field(default_factory=list)

    @cached_property
    def rows_with_codes(self) -> list[SheetRow]:
        """Return the rows that hold or mention an order code."""
        return [row for row in self.rows if row.codes]

    @cached_property
    def headings(self) -> list[str]:
        """Return one heading for each column. A block without a header has empty ones, as far as its codes' rows go."""
        if self.header:
            return join_headings(self.header)
        width = max((row.filled_columns[-1] + 1 for row in self.rows if row.codes), default=0)
        return [""] * width

    @property
    def header_line(self) -> int:
        """Return the number of the header's first row, or of the block's first row if it has no header."""
        return (self.header or self.rows)[0].number

    def to_table(self, names: dict[int, str], rows: list[SheetRow]) -> Table:
        """Return the rows as a `Table` with only the columns in `names`, which maps a column's index to its name."""
        headings = {name: self.headings[column] for column, name in names.items()}
        table_rows = [
            Row(row.number, {name: text for column, name in names.items() if (text := row.text(column))})
            for row in rows
        ]
        return Table(
            source=self.sheet,
            header_line=self.header_line,
            headings=headings,
            units={name: unit_in_heading(heading) for name, heading in headings.items()},
            rows=table_rows,
            letters={name: column_letter(column) for column, name in names.items()},
        )


def split_into_blocks(sheet: str, rows: list[SheetRow], vocabulary: HeadingVocabulary) -> Iterator[TableBlock]:
    """Yield the sheet's rows in blocks, beginning a new block at each new header. A block may have no rows."""
    block = TableBlock(sheet)
    has_data = False
    index = 0
    while index < len(rows):
        is_inside_table = has_data or count_known_headings(block.header, vocabulary) > 1
        header = find_header_at(rows, index, vocabulary, is_inside_table=is_inside_table)
        if not header:
            block.rows.append(rows[index])
            has_data |= bool(block.header and rows[index].codes)
            index += 1
            continue
        index += len(header)
        while len(header) > 1 and begins_with_title(header, rows[index : index + ROWS_SEARCHED_FOR_DATA], vocabulary):
            block.rows.append(header.pop(0))
        # The same header comes again at the top of each printed page.
        if join_headings(header) != join_headings(block.header):
            yield from _split_side_by_side_tables(block)
            block = TableBlock(sheet, header)
            has_data = False
    yield from _split_side_by_side_tables(block)


def _split_side_by_side_tables(block: TableBlock) -> list[TableBlock]:
    """Split the block wherever its first heading comes again to the right, if each part has codes of its own.

    A split ends with a block without a header, which may be empty. It has the rows with codes left of the first table.
    """
    texts = block.header[-1].texts if block.header else []
    first_heading = next(filter(None, texts), None)
    starts = [column for column, text in enumerate(texts) if text == first_heading]
    spans = [range(start, end) for start, end in pairwise([*starts, len(texts)])]
    if len(spans) < 2:
        return [block]
    code_columns = {column for row in block.rows for column in row.codes}
    if any(code_columns.isdisjoint(span) for span in spans):
        return [block]
    tables = [
        TableBlock(block.sheet, _crop_rows(block.header[-1:], span), _crop_rows(block.rows, span)) for span in spans
    ]
    covered_columns = range(starts[0], len(texts))
    with_codes_outside = [row for row in block.rows if any(column not in covered_columns for column in row.codes)]
    return [*tables, TableBlock(block.sheet, [], with_codes_outside)]


def _crop_rows(rows: list[SheetRow], columns: range) -> list[SheetRow]:
    """Return the rows with every cell outside the columns emptied, and drop those that have nothing left."""
    cropped = (
        row._replace(
            texts=[text if column in columns else "" for column, text in enumerate(row.texts[: columns.stop])],
            numeric_columns=row.numeric_columns.intersection(columns),
            codes={column: matches for column, matches in row.codes.items() if column in columns},
        )
        for row in rows
    )
    return [row for row in cropped if row.filled_columns]
