"""Reads a PDF as one sheet: from an embedded electronic invoice or order if it has one, and otherwise from its text.

Characters are grouped into lines by their heights on the page, and into spans by the gaps between them.
`aligned_text.py` then finds the columns.
"""

import contextlib
import io
import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from selector.errors import InputError
from selector.files.formats.aligned_text import TextLine, sheet_from_lines
from selector.files.formats.xml import read_xml
from selector.files.sheet import Sheet, SheetRemark, TextSpan
from selector.files.text import decode
from selector.i18n.messages import Message
from selector.i18n.text import quoted

if TYPE_CHECKING:
    from pdfplumber.page import Page

MAX_PAGES = 100
_TRADE_NAMESPACES = re.compile(rb"urn:un:unece:uncefact|urn:ferd|urn:oasis:names:specification:ubl")
_BYTES_SEARCHED_FOR_NAMESPACE = 5000

# These three distances are fractions of the font size.
_WORD_GAP = 0.15
_CELL_GAP = 0.45
_LINE_GAP = 0.4
_CELL_GAP_IN_SPACES = 1.2
_MAX_OVERPRINT_SHIFT_PT = 1

# A page is a scan if it has fewer lines of text than this, and pictures cover more than this share of it.
_MIN_LINES_OF_TEXT_PAGE = 3
_MIN_PICTURE_SHARE_OF_SCAN = 0.3
_UNMAPPED_GLYPH = "(cid:"
"""The start of what pdfminer writes for a glyph whose character it does not know."""
_MAX_LENGTH_WITH_UNMAPPED_GLYPHS = 30

_Character = dict[str, Any]
"""A character as pdfplumber describes it. `x0`, `x1`, `top`, `bottom`, `width` and `size` are in points."""


def read_pdf(content: bytes) -> dict[str, Sheet]:
    """Return the PDF as one sheet. Raises ValueError if it is damaged, encrypted, too long or has no readable text."""
    import pdfplumber
    from pdfminer.pdfdocument import PDFEncryptionError
    from pdfplumber.utils.exceptions import PdfminerException

    try:
        with pdfplumber.open(io.BytesIO(content)) as pdf:
            return {"": _read_embedded_trade_document(pdf.doc.catalog) or sheet_from_lines(_read_lines(pdf.pages))}
    except PdfminerException as error:
        if isinstance(error.args[0], PDFEncryptionError):
            raise ValueError(Message("file.password")) from None
        raise ValueError(Message("file.damaged_pdf")) from None


def _read_embedded_trade_document(pdf_catalog: dict[str, Any]) -> Sheet | None:
    """Return the XML within a ZUGFeRD, Factur-X or Order-X file as a sheet, or None if none can be read."""
    for name, content in _embedded_files(pdf_catalog):
        if not _TRADE_NAMESPACES.search(content[:_BYTES_SEARCHED_FOR_NAMESPACE]):
            continue
        # The smallest profiles of these formats have no lines, so the printed text must serve.
        with contextlib.suppress(ValueError, InputError):
            sheet = read_xml(decode(content, name))[""]
            return sheet._replace(remarks=[SheetRemark("reading.embedded", {"name": quoted(name)})])
    return None


def _embedded_files(pdf_catalog: dict[str, Any]) -> Iterator[tuple[str, bytes]]:
    """Yield the name and the content of each file that is attached to the PDF."""
    from pdfminer.pdftypes import dict_value, list_value, resolve1, stream_value
    from pdfminer.utils import decode_text

    root = dict_value(dict_value(pdf_catalog.get("Names", {})).get("EmbeddedFiles", {}))
    children = map(dict_value, list_value(root.get("Kids", [])))
    for node in (root, *children):
        # Names alternate with their file specifications in one flat list.
        entries = list_value(node.get("Names", []))
        for name, specification in zip(map(resolve1, entries[::2]), entries[1::2], strict=False):
            if stream := dict_value(dict_value(specification).get("EF", {})).get("F"):
                yield decode_text(name) if isinstance(name, bytes) else "", stream_value(stream).get_data()


def _read_lines(pages: "list[Page]") -> list[TextLine]:
    """Return the lines of text on all pages. Raises ValueError for too many pages, or for one that cannot be read."""
    if len(pages) > MAX_PAGES:
        raise ValueError(Message("file.too_many_pages", max_pages=MAX_PAGES))
    lines = []
    for page in pages:
        page_lines = _group_into_lines(page.page_number, page.chars)
        _check_readable(page, page_lines)
        lines += page_lines
        page.close()
    if not lines:
        raise ValueError(Message("file.no_text"))
    return lines


def _check_readable(page: "Page", lines: list[TextLine]) -> None:
    """Raise ValueError if the page is a scan, or is set in a font whose glyphs map to no characters."""
    picture_share = sum(image["width"] * image["height"] for image in page.images) / (page.width * page.height)
    if len(lines) < _MIN_LINES_OF_TEXT_PAGE and picture_share > _MIN_PICTURE_SHARE_OF_SCAN:
        raise ValueError(Message("file.scanned_page", page_number=page.page_number))
    texts = (span.text for line in lines for span in line.spans)
    if any(_UNMAPPED_GLYPH in text and len(text) > _MAX_LENGTH_WITH_UNMAPPED_GLYPHS for text in texts):
        raise ValueError(Message("file.unreadable_font", page_number=page.page_number))


def _group_into_lines(page_number: int, characters: list[_Character]) -> list[TextLine]:
    """Group a page's upright characters into lines, from top to bottom. Blank lines are left out."""
    upright = [character for character in characters if character["upright"]]
    groups: list[list[_Character]] = []
    for character in sorted(upright, key=lambda character: character["bottom"]):
        if not groups or character["bottom"] - groups[-1][0]["bottom"] > _LINE_GAP * character["size"]:
            groups.append([])
        groups[-1].append(character)
    lines = []
    for group in groups:
        if spans := _group_into_spans(group):
            top = min(character["top"] for character in group)
            lines.append(TextLine(page_number, top, group[-1]["bottom"], spans))
    return lines


def _group_into_spans(characters: list[_Character]) -> list[TextSpan]:
    """Join the characters of one line into spans, beginning a new span at each gap that is wide enough for a column."""
    spans: list[TextSpan] = []
    preceding_space_width = 0.0
    for character in _without_overprints(characters):
        if character["text"].isspace():
            preceding_space_width = character["width"]
            continue
        gap = character["x0"] - spans[-1].right if spans else 0
        # In a typewriter font, one space is wider than the gap between some columns.
        cell_gap = max(_CELL_GAP * character["size"], _CELL_GAP_IN_SPACES * preceding_space_width)
        if not spans or gap > cell_gap:
            spans.append(TextSpan(character["x0"], character["x1"], character["text"]))
        else:
            left, _, text = spans[-1]
            separator = " " if preceding_space_width or gap > _WORD_GAP * character["size"] else ""
            spans[-1] = TextSpan(left, character["x1"], text + separator + character["text"])
        preceding_space_width = 0
    return spans


def _without_overprints(characters: list[_Character]) -> Iterator[_Character]:
    """Yield a line's characters from left to right, without the shifted copies that some programs print as bold."""
    last_position: dict[str, float] = {}
    for character in sorted(characters, key=lambda character: character["x0"]):
        shift = character["x0"] - last_position.get(character["text"], -math.inf)
        if shift > min(_MAX_OVERPRINT_SHIFT_PT, character["width"] / 2):
            last_position[character["text"]] = character["x0"]
            yield character
