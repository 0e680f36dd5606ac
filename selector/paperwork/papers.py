"""A quote or a price list as a whole: its tables, and the text around them."""

from typing import NamedTuple

from selector.catalog.codes import CodeBook
from selector.errors import InputError
from selector.files.grids import Source, read_all_grids
from selector.files.vocabulary import currencies_in, has_word
from selector.paperwork.blocks import Block, SheetLine, blocks_of, lines_of
from selector.paperwork.meanings import Vocabulary
from selector.paperwork.spotting import Spotter
from selector.text import quoted
from selector.wording import Message


class Paper(NamedTuple):
    blocks: list[Block]
    spotter: Spotter
    remarks: list[Message]

    @property
    def title(self) -> str:
        """What stands before the first of our lines."""
        lines: list[SheetLine] = []
        for block in self.blocks:
            if block.ours and block.header:
                break
            lines += [*block.header, *block.lines[:50]]
        return " ".join(text for line in lines for text in line.texts if text)

    def currencies_of(self, sheet: str) -> set[str]:
        """Named in a title, a total or a footnote: on this sheet, or else on one without our codes, such as a cover."""
        with_ours = {block.sheet for block in self.blocks if block.ours}
        for sheets in ({sheet}, {block.sheet for block in self.blocks} - with_ours):
            rows = [
                " ".join(line.texts)
                for block in self.blocks
                if block.sheet in sheets
                for line in (*block.header, *block.lines[:200], *block.lines[200:][-50:])
                if not line.spots
            ]
            # A bank's details or a rate of exchange may name another.
            telling = [row for row in rows if any(has_word(kind, row) for kind in ("currency", "price", "amount"))]
            for each in (telling, rows):
                if found := {currency for row in each for currency in currencies_in(row)}:
                    return found
        return set()


def read_paper(source: Source, codes: CodeBook, vocabulary: Vocabulary, most_rows: int | None = None) -> Paper:
    grids, hidden = read_all_grids(source, vocabulary.known)
    if most_rows and sum(map(len, grids.values())) > most_rows + 50:
        raise InputError(Message("reading.too_long", most=str(most_rows)), source=source.name)
    spotter = Spotter(codes)
    blocks = [
        block
        for name, grid in grids.items()
        for block in blocks_of(name if len(grids) > 1 else "", lines_of(grid, spotter), vocabulary)
        if block.lines
    ]
    remarks = [Message("reading.hidden_sheets", names=list(map(quoted, hidden[:20])))] if hidden else []
    return Paper(blocks, spotter, remarks)
