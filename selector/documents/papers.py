"""A quote or a price list as a whole: its tables, and the text around them."""

import re
from collections.abc import Iterable, Iterator
from itertools import dropwhile, takewhile
from typing import NamedTuple

from selector.catalog.model.codes import CodeBook
from selector.documents.blocks import Block, SheetLine, blocks_of, lines_of
from selector.documents.figures import TextRow
from selector.documents.meanings import Vocabulary
from selector.documents.prose import amounts_in
from selector.documents.replies import MOST_ROWS_IN_A_MAIL, lines_of_the_quote
from selector.documents.spotting import Spotter
from selector.errors import InputError, Problem
from selector.files.format_detection import is_mail
from selector.files.grids import Grid, Source, SpanRows, cell_text, parts_of_mail, read_all_grids
from selector.files.sheet import ROWS_AROUND_LINES
from selector.files.vocabulary import currencies_in, has_word
from selector.i18n.messages import Message
from selector.i18n.text import printable, quoted

_GAP = re.compile(r"\t| {2,}| \| ")


class Paper(NamedTuple):
    blocks: list[Block]
    spotter: Spotter
    remarks: list[Message]
    sheets: dict[str, list[SheetLine]]
    printed: SpanRows | None
    """Of text that lines up: its phrases, with no guess at which rows or columns go together."""
    text: list[tuple[int, str]] | None
    """The lines of a plain text file."""

    @property
    def is_printed(self) -> bool:
        return self.printed is not None

    @property
    def has_codes(self) -> bool:
        return any(block.ours for block in self.blocks)

    @property
    def has_money(self) -> bool:
        return any(
            amounts_in(" ".join(line.texts)) or (line.spots and len(line.figures) > 1)
            for block in self.blocks
            for line in block.lines
        )

    @property
    def has_codes_beside_figures(self) -> bool:
        """As in a clean table, where each position is one row."""
        lines = (line for block in self.blocks if block.header or block is self.blocks[-1] for line in block.ours)
        return all(
            line.figures - {line.filled[0]} for line in lines if any(not each.is_mention for each in line.all_spots)
        )

    def rows_of_cells(self) -> list[TextRow]:
        """A merged cell counts in its first row alone."""
        return [
            TextRow(sheet, line.number, [line.texts[at] for at in own], line.all_spots, indent=(own[0], own[0] + 1))
            for sheet, lines in self.sheets.items()
            for line in lines
            if (own := [at for at in line.filled if at not in line.continued])
        ]

    def rows_as_printed(self) -> list[TextRow]:
        if self.printed is None:
            return self.rows_of_cells()
        return self._with_codes(
            TextRow("", number, [cell_text(each.text) for each in phrases], [], indent=phrases[0][:2])
            for number, phrases in self.printed
        )

    def rows_of_text(self) -> list[TextRow]:
        if self.text is None:
            return self.rows_as_printed()
        return self._with_codes(
            TextRow("", number, [printable(each).strip() for each in _GAP.split(text)], [])
            for number, text in self.text
        )

    def _with_codes(self, given: Iterable[TextRow]) -> list[TextRow]:
        rows = [row for row in given if any(row.cells)]
        for at, row in enumerate(rows):
            # A row of figures may stand between the two halves.
            for below in rows[at + 1 : at + 3]:
                self.spotter.mend_wrapped_code(row.cells, below.cells)
        return [
            row._replace(cells=filled, spots=[spot for cell in filled for spot in self.spotter.spots(cell)])
            for row in rows
            if (filled := list(filter(None, row.cells)))
        ]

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
    spotter = Spotter(codes)
    if is_mail(source.name, source.content):
        return _in_mail(source, spotter, vocabulary, most_rows)
    return _paper(source, spotter, vocabulary, most_rows)


def _paper(source: Source, spotter: Spotter, vocabulary: Vocabulary, most_rows: int | None) -> Paper:
    grids, printed, text, hidden, remarks = read_all_grids(source, vocabulary.known, most_rows)
    if most_rows and _has_more_lines(most_rows, [row for grid in grids.values() for row in grid], spotter):
        raise InputError(Message("reading.too_long", most=str(most_rows)), source=source.name)
    if hidden:
        remarks.append(Message("reading.hidden_sheets", names=list(map(quoted, hidden[:20]))))
    lines = None if text is None else list(enumerate(text.split("\n"), 1))
    if len(grids) == 1:
        [(name, grid)] = grids.items()
        if kept := lines_of_the_quote(lines or _as_text(grid), spotter):
            grids = {name: [row for row in grid if row[0] in kept]}
            printed = printed and [row for row in printed if row[0] in kept]
            lines = lines and [row for row in lines if row[0] in kept]
            remarks.append(Message("reading.one_message", first=str(kept[0]), last=str(kept[-1])))
    sheets = {name if len(grids) > 1 else "": lines_of(grid, spotter) for name, grid in grids.items()}
    blocks = [block for name, each in sheets.items() for block in blocks_of(name, each, vocabulary) if block.lines]
    return Paper(blocks, spotter, remarks, sheets, printed, lines)


def _has_more_lines(most: int, rows: Grid, spotter: Spotter) -> bool:
    """Count the rows from the first of our codes to the closing totals. Only the rows at both ends are parsed."""
    if not most < len(rows) <= most + ROWS_AROUND_LINES:
        return len(rows) > most
    above = takewhile(lambda line: not line.spots, lines_of(rows[:ROWS_AROUND_LINES], spotter))
    last_lines = lines_of(rows[-ROWS_AROUND_LINES:], spotter)
    after_codes = list(takewhile(lambda line: not line.spots, reversed(last_lines)))[::-1]
    closing = dropwhile(lambda line: not has_word("total", " ".join(line.texts)), after_codes)
    return len(rows) - len([*above, *closing]) > most


def _as_text(grid: Grid) -> list[tuple[int, str]]:
    return [(number, " ".join(filter(None, map(cell_text, cells)))) for number, cells in grid[:MOST_ROWS_IN_A_MAIL]]


def _in_mail(mail: Source, spotter: Spotter, vocabulary: Vocabulary, most_rows: int | None) -> Paper:
    """An attachment with our codes and prices, or else the e-mail's own text."""
    body, *attached = parts_of_mail(mail)
    papers, faults = {}, []
    for part in attached:
        try:
            papers[part.name] = _paper(part, spotter, vocabulary, most_rows)
        except InputError as error:
            faults += [Problem(quoted(part.name), str(each)) for each in error.problems]
    text = _paper(body, spotter, vocabulary, most_rows)
    with_codes = {name: each for name, each in papers.items() if each.has_codes}
    chosen = {name: each for name, each in with_codes.items() if each.has_money}
    if not chosen and not (text.has_codes and text.has_money):
        if faults:
            raise InputError(faults, source=mail.name)
        chosen = with_codes
    if len(chosen) > 1:
        raise InputError(Message("file.several_attachments", names=list(map(quoted, chosen))), source=mail.name)
    name, paper = next(iter(chosen.items()), ("", text))
    return paper._replace(remarks=[*_parts_told(name, attached), *paper.remarks])


def _parts_told(chosen: str, attached: list[Source]) -> Iterator[Message]:
    if chosen:
        yield Message("reading.attachment", name=quoted(chosen))
    if others := [quoted(each.name) for each in attached if each.name != chosen]:
        yield Message("reading.other_attachments", names=others)
