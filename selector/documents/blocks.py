"""Cuts a sheet into tables by what stands in its rows. A header is a row of words over our codes and their figures."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from selector.documents.meanings import TELLING, Vocabulary
from selector.documents.spotting import Spot, Spotter
from selector.files.grids import Grid, cell_text
from selector.files.headings import unit_in_heading
from selector.files.numbers import NUMBER
from selector.files.sheet import MergedCellText, column_letter, is_error
from selector.files.tables import Row, Table
from selector.files.vocabulary import currency_pattern, has_word, is_word
from selector.runtime.lazy import cached_property

_ROWS_TO_DATA = 8
_ROWS_IN_A_HEADER = 4


@cache
def _figure() -> re.Pattern[str]:
    sign, chain = currency_pattern(), r"(?: ?%? ?\+ ?[\d.,]+)+"
    before, after = rf"(?:-?{sign}\.? ?|Fr\. ?|[x×] ?)?", rf"(?:[-–]+|{chain})? ?(?:%|{sign}\.?)?"
    return re.compile(rf"{before}(?:{NUMBER.pattern}){after} ?(.*)")


def is_figure(text: str) -> bool:
    """A number, perhaps of money, pieces or per cent. An error stands where one was meant."""
    match = _figure().fullmatch(text) if len(text) < 40 else None
    if not match or re.match(r"\d+([./])\d\d?\1\d", text):
        return is_error(text)
    if not match[1] or match[1][0] == "/":
        return True
    return any(is_word(kind, re.sub(r"\(\w+\)", "", match[1])) for kind in ("pieces", "each", "net"))


class SheetLine(NamedTuple):
    number: int
    texts: list[str]
    figures: frozenset[int]
    spots: dict[int, list[Spot]]
    continued: frozenset[int] = frozenset()
    """The cells that are merged with those above."""

    def text(self, position: int) -> str:
        return self.texts[position] if position < len(self.texts) else ""

    def has_own_text(self, position: int) -> bool:
        return bool(self.text(position)) and position not in self.continued

    @property
    def all_spots(self) -> list[Spot]:
        return [spot for each in self.spots.values() for spot in each]

    @property
    def has_lone_code(self) -> bool:
        """Whether a code has a cell to itself."""
        return any(each[0].is_alone for each in self.spots.values())

    @property
    def filled(self) -> list[int]:
        return [at for at, text in enumerate(self.texts) if text]


@dataclass
class Block:
    """One table, or the text before the first."""

    sheet: str
    header: list[SheetLine] = field(default_factory=list)
    lines: list[SheetLine] = field(default_factory=list)

    @cached_property
    def ours(self) -> list[SheetLine]:
        return [line for line in self.lines if line.spots]

    @cached_property
    def headings(self) -> list[str]:
        headings = headings_of(self.header)
        width = max((line.filled[-1] + 1 for line in self.lines if line.spots and not self.header), default=0)
        return headings + [""] * (width - len(headings))

    def table(self, names: dict[int, str], lines: list[SheetLine]) -> Table:
        """These lines, with the columns at these positions under these names."""
        headings = {name: self.headings[at] for at, name in names.items()}
        rows = [
            Row(line.number, {name: text for at, name in names.items() if (text := line.text(at))}) for line in lines
        ]
        return Table(
            source=self.sheet,
            header_line=self.header_line,
            headings=headings,
            units={name: unit_in_heading(heading) for name, heading in headings.items()},
            rows=rows,
            letters={name: column_letter(at) for at, name in names.items()},
        )

    @property
    def header_line(self) -> int:
        return (self.header or self.lines)[0].number


def headings_of(header: list[SheetLine]) -> list[str]:
    """Rows read downward. A word over several columns stands only over the first, and holds for the others too."""
    width = max((line.filled[-1] + 1 for line in header), default=0)
    parts: list[list[str]] = [[] for _ in range(width)]
    for line, below in zip(header, [*header[1:], None], strict=False):
        over = ""
        for at in range(width):
            is_split = below is not None and below.has_own_text(at)
            over = (line.text(at) or over) if is_split else ""
            if (text := line.text(at) or over) and at not in line.continued:
                parts[at].append(text)
    return [" ".join(each) for each in parts]


def lines_of(grid: Grid, spotter: Spotter) -> list[SheetLine]:
    lines = []
    for number, cells in grid:
        texts = [cell_text(cell) for cell in cells]
        figures = frozenset(at for at, text in enumerate(texts) if text and is_figure(text))
        spots = {
            at: found
            for at, text in enumerate(texts)
            if text and (at not in figures or (len(text) > 4 and text.isdecimal())) and (found := spotter.spots(text))
        }
        continued = frozenset(at for at, cell in enumerate(cells) if isinstance(cell, MergedCellText))
        if (any(texts) and not texts[0].startswith("# ")) or any(texts[1:]):
            lines.append(SheetLine(number, texts, figures - spots.keys(), spots, continued))
    return lines


def blocks_of(sheet: str, lines: list[SheetLine], vocabulary: Vocabulary) -> Iterator[Block]:
    block, has_data, at = Block(sheet), False, 0
    while at < len(lines):
        is_settled = has_data or _known(block.header, vocabulary) > 1
        header = _header_at(lines, at, vocabulary, is_settled=is_settled)
        if not header:
            block.lines.append(lines[at])
            has_data |= bool(block.header and lines[at].spots)
            at += 1
            continue
        at += len(header)
        while len(header) > 1 and _is_title(header, lines[at : at + _ROWS_TO_DATA], vocabulary):
            block.lines.append(header.pop(0))
        # The same header comes again at the top of each printed page.
        if headings_of(header) != headings_of(block.header):
            yield from _side_by_side(block)
            block, has_data = Block(sheet, header), False
    yield from _side_by_side(block)


def _side_by_side(block: Block) -> list[Block]:
    """Where the same headings come again to the right, with codes of their own under them."""
    texts = block.header[-1].texts if block.header else []
    starts = [at for at, text in enumerate(texts) if text and text == next(filter(None, texts))]
    spans = [range(start, end) for start, end in pairwise([*starts, len(texts)])]
    if len(spans) < 2 or not all(any(at in span for line in block.lines for at in line.spots) for span in spans):
        return [block]

    def within(lines: list[SheetLine], span: range) -> list[SheetLine]:
        cut = (
            line._replace(
                texts=[text if at in span else "" for at, text in enumerate(line.texts[: span.stop])],
                figures=line.figures.intersection(span),
                spots={at: each for at, each in line.spots.items() if at in span},
            )
            for line in lines
        )
        return [line for line in cut if line.filled]

    beyond = [line for line in block.lines if any(at < spans[0].start or at >= len(texts) for at in line.spots)]
    return [
        *(Block(block.sheet, within(block.header[-1:], span), within(block.lines, span)) for span in spans),
        Block(block.sheet, [], beyond),
    ]


def _known(header: list[SheetLine], vocabulary: Vocabulary) -> int:
    meanings = (vocabulary.meaning_of(each) for each in headings_of(header) if each)
    return len({each for each in meanings if each.name in TELLING or each.is_spelt})


def _may_head(line: SheetLine, vocabulary: Vocabulary) -> bool:
    if line.spots or any(len(text) > 100 for text in line.texts):
        return False
    return not line.figures or vocabulary.is_scale(line.texts, line.figures)


def _header_at(lines: list[SheetLine], at: int, vocabulary: Vocabulary, *, is_settled: bool) -> list[SheetLine]:
    """The rows of the header that begins here, if one does."""
    if not _may_head(lines[at], vocabulary):
        return []
    below = [line for line in lines[at + 1 : at + _ROWS_TO_DATA] if not _may_head(line, vocabulary)]
    data = next((line for line in below if line.figures and len(line.filled) > 1), below[0] if below else None)
    if data is None or (lines[at].figures and (not data.spots or lines[at].figures & data.spots.keys())):
        return []
    if not _begins_header(lines[at], data, vocabulary, is_settled=is_settled):
        return []
    header = [lines[at]]
    for line in lines[at + 1 : at + _ROWS_IN_A_HEADER]:
        is_more = _over_figures(line, data) or _known([*header, line], vocabulary) > _known(header, vocabulary)
        if not _may_head(line, vocabulary) or not (is_more or _known([line], vocabulary) > 1):
            break
        header.append(line)
    return header


def _begins_header(line: SheetLine, data: SheetLine, vocabulary: Vocabulary, *, is_settled: bool) -> bool:
    named, over_figures = [vocabulary.meaning_of(line.text(at)) for at in line.filled], _over_figures(line, data)
    if len(named) == 1:
        return named[0].is_spelt and named[0].name in ("code", "item") and not is_settled
    if is_settled:
        over_price = any(vocabulary.meaning_of(text).name in TELLING for text in over_figures)
        return over_price or len(over_figures) > 1 or sum(each.is_spelt for each in named) > 1
    return bool(_known([line], vocabulary) or over_figures or data.spots.keys() & line.filled)


def _over_figures(line: SheetLine, data: SheetLine) -> list[str]:
    return [text for at in data.figures if (text := line.text(at)) and not is_word("no_price", text)]


def _is_title(header: list[SheetLine], below: list[SheetLine], vocabulary: Vocabulary) -> bool:
    """Whether the top row adds nothing to those under it, as a letterhead does not."""
    whole, rest = headings_of(header), headings_of(header[1:])
    used = {at for line in below if line.spots or line.figures for at in line.filled}
    if any(whole[at] and (at >= len(rest) or not rest[at]) for at in used if at < len(whole)):
        return _known(header[1:], vocabulary) > _known(header, vocabulary) + 1
    is_units = all(unit_in_heading(f"x {each}") or has_word("pieces", each) for each in rest if each)
    return not is_units and _known(header[1:], vocabulary) >= _known(header, vocabulary)
