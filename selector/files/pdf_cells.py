"""The text of a PDF as one sheet. Letters become phrases by the gaps between them."""

import contextlib
import io
import math
import re
from collections.abc import Iterator
from typing import Any

from selector.errors import InputError
from selector.files.aligned_cells import Phrase, TextLine, aligned
from selector.files.sheet_cells import Sheet
from selector.files.text import decode
from selector.files.xml_cells import read_xml
from selector.i18n.messages import Message
from selector.i18n.text import quoted

_TRADE_DATA = re.compile(rb"urn:un:unece:uncefact|urn:ferd|urn:oasis:names:specification:ubl")
MAX_PAGES = 100
# In font sizes.
_WORD_GAP, _CELL_GAP = 0.15, 0.45


def read_pdf(content: bytes) -> dict[str, Sheet]:
    """Raises ValueError."""
    import pdfplumber
    from pdfminer.pdfdocument import PDFEncryptionError
    from pdfplumber.utils.exceptions import PdfminerException

    try:
        with pdfplumber.open(io.BytesIO(content)) as pdf:
            return {"": _trade_data(pdf.doc.catalog) or aligned(_lines(pdf.pages))}
    except PdfminerException as error:
        if isinstance(error.args[0], PDFEncryptionError):
            raise ValueError(Message("file.password")) from None
        raise ValueError(Message("file.damaged_pdf")) from None


def _trade_data(catalog: dict[str, Any]) -> Sheet | None:
    """The XML within a ZUGFeRD, Factur-X or Order-X file. Their smallest profiles have no lines."""
    for name, content in _embedded(catalog):
        with contextlib.suppress(ValueError, InputError):
            if _TRADE_DATA.search(content[:5000]):
                return read_xml(decode(content, name))[""]._replace(
                    remarks=[("reading.embedded", {"name": quoted(name)})]
                )
    return None


def _embedded(catalog: dict[str, Any]) -> Iterator[tuple[str, bytes]]:
    from pdfminer.pdftypes import dict_value, list_value, resolve1, stream_value
    from pdfminer.utils import decode_text

    tree = dict_value(dict_value(catalog.get("Names", {})).get("EmbeddedFiles", {}))
    for node in (tree, *map(dict_value, list_value(tree.get("Kids", [])))):
        entries = list_value(node.get("Names", []))
        for name, entry in zip(map(resolve1, entries[::2]), entries[1::2], strict=False):
            if stream := dict_value(dict_value(entry).get("EF", {})).get("F"):
                yield decode_text(name) if isinstance(name, bytes) else "", stream_value(stream).get_data()


def _lines(pages: list[Any]) -> list[TextLine]:
    if len(pages) > MAX_PAGES:
        raise ValueError(Message("file.too_many_pages", max_pages=MAX_PAGES))
    lines = []
    for page in pages:
        found = _lines_of(page.page_number, page.chars)
        pictured = sum(each["width"] * each["height"] for each in page.images) / (page.width * page.height)
        if len(found) < 3 and pictured > 0.3:
            raise ValueError(Message("file.scanned_page", page_number=page.page_number))
        if any("(cid:" in each.text for line in found for each in line.phrases if len(each.text) > 30):
            raise ValueError(Message("file.unreadable_font", page_number=page.page_number))
        lines += found
        page.close()
    if not lines:
        raise ValueError(Message("file.no_text"))
    return lines


def _lines_of(page: int, letters: list[dict[str, Any]]) -> list[TextLine]:
    groups: list[list[dict[str, Any]]] = []
    for letter in sorted((each for each in letters if each["upright"]), key=lambda each: each["bottom"]):
        if not groups or letter["bottom"] - groups[-1][0]["bottom"] > 0.4 * letter["size"]:
            groups.append([])
        groups[-1].append(letter)
    lines = (TextLine(page, min(one["top"] for one in each), each[-1]["bottom"], _phrases(each)) for each in groups)
    return [line for line in lines if line.phrases]


def _phrases(letters: list[dict[str, Any]]) -> list[Phrase]:
    phrases: list[Phrase] = []
    space = 0.0
    for letter in _printed_once(letters):
        if letter["text"].isspace():
            space = letter["width"]
            continue
        gap = letter["x0"] - phrases[-1].right if phrases else 0
        # In a typewriter font, one space is wider than the gap between some columns.
        if not phrases or gap > max(_CELL_GAP * letter["size"], 1.2 * space):
            phrases.append(Phrase(letter["x0"], letter["x1"], letter["text"]))
        else:
            left, _, text = phrases[-1]
            between = " " if space or gap > _WORD_GAP * letter["size"] else ""
            phrases[-1] = Phrase(left, letter["x1"], text + between + letter["text"])
        space = 0
    return phrases


def _printed_once(letters: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """From left to right. Some programs make a letter bold by printing it again, a little aside."""
    latest: dict[str, float] = {}
    for letter in sorted(letters, key=lambda each: each["x0"]):
        if letter["x0"] - latest.get(letter["text"], -math.inf) > min(1, letter["width"] / 2):
            latest[letter["text"]] = letter["x0"]
            yield letter
