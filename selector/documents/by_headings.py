"""The lines of a quote from its tables' columns, or from its running text where it has no table."""

from selector.documents.blocks import Block
from selector.documents.figures import with_figures
from selector.documents.meanings import TAXED
from selector.documents.papers import Paper
from selector.documents.prose import prose_lines
from selector.documents.quote_lines import LinesRead
from selector.documents.quote_tables import LOAD_COLUMNS, VOCABULARY, QuoteTable
from selector.i18n.messages import Message


def is_table(block: Block) -> bool:
    """With no header, its codes must have cells of their own, and figures or words beside them."""
    if not block.header:
        return all(line.has_lone_code for line in block.ours) and any(line.figures for line in block.ours)
    if any(line.has_lone_code for line in block.ours):
        return True
    if not block.ours or _is_running_text(block):
        return False
    has_figures = any(line.figures for line in block.lines)
    return has_figures or any(VOCABULARY.meaning_of(each).is_spelt for each in block.headings)


def _is_running_text(block: Block) -> bool:
    """The commas of a letter can look like a table's."""
    named = sum(bool(VOCABULARY.meaning_of(each).name) for each in block.headings)
    is_ragged = any(len(line.texts) != len(block.header[-1].texts) for line in block.ours)
    return named < 2 and (len(block.headings) < 3 or is_ragged)


def needs_its_headings(table: QuoteTable) -> bool:
    """Assemblies, loads, prices with tax, and what the user has said of a column."""
    reading = table.reading
    money = reading.named("price", "amount")
    is_taxed = bool(money) and all(each.meaning.rank == TAXED for each in money)
    has_loads = any(each.cells for each in reading.named(*LOAD_COLUMNS)) or table.may_carry_load
    names = {cell for each in reading.named("item") for cell in each.cells}
    has_items = 1 < len(names) < sum(line.is_ours for line in table.lines)
    return is_taxed or has_loads or has_items or any(each.by == "user" for each in reading.columns)


def lines_of_tables(tables: list[QuoteTable], paper: Paper) -> LinesRead:
    around = [block for block in paper.blocks if not is_table(block)]
    return LinesRead(
        [line for table in tables for line in table.lines],
        with_figures(paper.rows_of_cells(), is_printed=paper.is_printed),
        [(each.sheet, line.number, spot.code) for each in around for line in each.ours for spot in line.all_spots],
        [table.reading.told for table in tables[:20]],
        problems=[each for table in tables for each in table.problems],
        unread_amounts=[each for table in tables for each in table.unread_amounts],
    )


def lines_of_text(paper: Paper) -> LinesRead:
    rows = paper.rows_of_text()
    read = LinesRead(
        [], with_figures(rows, is_printed=True), [], [Message("reading.as_text")], counts_may_be_unsaid=True
    )
    for sheet in dict.fromkeys(row.sheet for row in rows):
        texts = [(row.number, " | ".join(row.cells)) for row in rows if row.sheet == sheet]
        lines, unread = prose_lines(texts, paper.spotter, sheet)
        read.lines += lines
        read.unread_amounts += unread
    return read
