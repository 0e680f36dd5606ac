"""A Word document as one sheet: a row for each row of its tables, and for each line of its text."""

import io
from collections.abc import Iterator
from typing import Any

import docx
from docx.oxml.ns import qn

from selector.files.sheet_cells import Cell, RowCounter, Sheet
from selector.i18n.messages import Message

_WIDEST_SPAN = 1000
_PARAGRAPH, _TABLE, _ROW, _CELL = map(qn, ("w:p", "w:tbl", "w:tr", "w:tc"))
_SIGNS = {qn("w:tab"): "\t", qn("w:br"): "\n", qn("w:cr"): "\n", qn("w:noBreakHyphen"): "-"}
# Struck out by tracked changes, a paragraph's settings, and the second copy of a text box.
_UNSEEN = {
    *map(qn, ("w:del", "w:moveFrom", "w:pPr")),
    "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback",
}


def read_word(content: bytes, most_lines: int | None = None) -> dict[str, Sheet]:
    """Raises ValueError."""
    try:
        body = docx.Document(io.BytesIO(content)).element.body
    except Exception:  # the library passes on whatever zipfile and lxml raise
        raise ValueError(Message("file.damaged_word")) from None
    rows, counter = [], RowCounter(most_lines)
    for row in _rows(body):
        counter.add(row)
        rows.append(row)
    return {"": Sheet(rows, [])}


def _within(element: Any, *tags: str) -> Iterator[Any]:
    """The library's own lists leave out what stands in content controls and tracked insertions."""
    for child in element:
        if child.tag in tags:
            yield child
        elif child.tag not in _UNSEEN:
            yield from _within(child, *tags)


def _rows(parent: Any) -> Iterator[list[Cell]]:
    for block in _within(parent, _PARAGRAPH, _TABLE):
        if block.tag == _PARAGRAPH:
            for line in _text(block).split("\n"):
                yield [*line.split("\t")]
        else:
            for row in _within(block, _ROW):
                yield from _table_row(row)


def _table_row(row: Any) -> Iterator[list[Cell]]:
    cells = list(_within(row, _CELL))
    if row.find(f"{qn('w:trPr')}/{qn('w:del')}") is not None:
        return
    if any(next(_within(cell, _TABLE), None) is not None for cell in cells):  # it only lays out the page
        for cell in cells:
            yield from _rows(cell)
        return
    texts: list[Cell] = [""] * min(row.grid_before, _WIDEST_SPAN)
    for cell in cells:
        texts += [" ".join(_text(cell).split()), *[""] * (min(cell.grid_span, _WIDEST_SPAN) - 1)]
    yield texts


def _text(element: Any) -> str:
    pieces = []
    for each in _within(element, qn("w:t"), _PARAGRAPH, *_SIGNS):
        pieces.append(f"{_text(each)}\n" if each.tag == _PARAGRAPH else _SIGNS.get(each.tag, each.text or ""))
    return "".join(pieces)
