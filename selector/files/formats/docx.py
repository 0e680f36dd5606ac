"""Reads a Word document (DOCX) as one sheet, with a row for each row of its tables and each line of its text."""

import io
from collections.abc import Iterator
from typing import Any

import docx
from docx.oxml.ns import qn

from selector.files.sheet import MAX_CELL_SPAN, Cell, RowCounter, Sheet
from selector.i18n.messages import Message

_WordElement = Any
"""An XML element of python-docx. These derive from lxml's elements, which have no type annotations."""

_PARAGRAPH = qn("w:p")
_TABLE = qn("w:tbl")
_ROW = qn("w:tr")
_CELL = qn("w:tc")
_TEXT = qn("w:t")
_ROW_DELETION_MARK = f"{qn('w:trPr')}/{qn('w:del')}"
_CHARACTERS_BY_TAG = {qn("w:tab"): "\t", qn("w:br"): "\n", qn("w:cr"): "\n", qn("w:noBreakHyphen"): "-"}
_INVISIBLE_TAGS = {
    qn("w:del"),  # struck out by tracked changes
    qn("w:moveFrom"),  # moved away by tracked changes
    qn("w:pPr"),  # a paragraph's settings
    "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback",  # the second copy of a text box
}


def read_docx(content: bytes, max_lines: int | None = None) -> dict[str, Sheet]:
    """Return the document as one sheet. Raises ValueError if it is damaged, or too long for a quote of `max_lines`."""
    try:
        body = docx.Document(io.BytesIO(content)).element.body
    except Exception:  # The library passes on whatever zipfile and lxml raise.
        raise ValueError(Message("file.damaged_word")) from None
    rows = []
    row_counter = RowCounter(max_lines)
    for row in _read_rows(body):
        row_counter.add(row)
        rows.append(row)
    return {"": Sheet(rows, [])}


def _find_visible(element: _WordElement, *tags: str) -> Iterator[_WordElement]:
    """Yield the outermost visible descendants that have one of these tags.

    The library's own lists would leave out what stands in content controls and tracked insertions.
    """
    for child in element:
        if child.tag in tags:
            yield child
        elif child.tag not in _INVISIBLE_TAGS:
            yield from _find_visible(child, *tags)


def _read_rows(parent: _WordElement) -> Iterator[list[Cell]]:
    """Yield a row of cells for each table row and each line of text in an element. Tabs split a line into cells."""
    for block in _find_visible(parent, _PARAGRAPH, _TABLE):
        if block.tag == _PARAGRAPH:
            for line in _visible_text(block).split("\n"):
                yield [*line.split("\t")]
        else:
            for row in _find_visible(block, _ROW):
                yield from _read_table_row(row)


def _read_table_row(row: _WordElement) -> Iterator[list[Cell]]:
    """Yield a table row's cells as one row. A deleted row gives none, and a row that holds tables gives their rows."""
    if row.find(_ROW_DELETION_MARK) is not None:
        return
    cells = list(_find_visible(row, _CELL))
    only_lays_out_page = any(next(_find_visible(cell, _TABLE), None) is not None for cell in cells)
    if only_lays_out_page:
        for cell in cells:
            yield from _read_rows(cell)
        return
    texts: list[Cell] = [""] * min(row.grid_before, MAX_CELL_SPAN)
    for cell in cells:
        texts.append(" ".join(_visible_text(cell).split()))
        texts += [""] * (min(cell.grid_span, MAX_CELL_SPAN) - 1)
    yield texts


def _visible_text(element: _WordElement) -> str:
    """Return the text within an element, with a line break after each paragraph that is nested in it."""
    pieces = []
    for child in _find_visible(element, _TEXT, _PARAGRAPH, *_CHARACTERS_BY_TAG):
        if child.tag == _PARAGRAPH:
            pieces.append(f"{_visible_text(child)}\n")
        else:
            pieces.append(_CHARACTERS_BY_TAG.get(child.tag, child.text or ""))
    return "".join(pieces)
