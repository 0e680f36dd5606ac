"""The text of a PDF as one sheet. Letters become phrases by the gaps between them."""

import io
from collections.abc import Iterator
from typing import Any

from selector.files.aligned_cells import Phrase, TextLine, aligned
from selector.files.sheet_cells import Sheet
from selector.wording import Message

MAX_PAGES = 100
# In font sizes.
_WORD_GAP, _CELL_GAP = 0.15, 0.45


def read_pdf(content: bytes) -> dict[str, Sheet]:
    """Raises ValueError."""
    return {"": Sheet(aligned(list(_lines(content))), [])}


def _lines(content: bytes) -> Iterator[TextLine]:
    import pdfplumber
    from pdfminer.pdfdocument import PDFEncryptionError
    from pdfplumber.utils.exceptions import PdfminerException

    has_text = False
    try:
        with pdfplumber.open(io.BytesIO(content)) as pdf:
            if len(pdf.pages) > MAX_PAGES:
                raise ValueError(Message("file.too_many_pages", max_pages=MAX_PAGES))
            for page in pdf.pages:
                found = _lines_of(page.page_number, page.dedupe_chars().chars if page.chars else [])
                pictured = sum(each["width"] * each["height"] for each in page.images) / (page.width * page.height)
                if len(found) < 3 and pictured > 0.3:
                    raise ValueError(Message("file.scanned_page", page_number=page.page_number))
                if any("(cid:" in each.text for line in found for each in line.phrases if len(each.text) > 30):
                    raise ValueError(Message("file.unreadable_font", page_number=page.page_number))
                has_text |= bool(found)
                yield from found
                page.close()
    except PdfminerException as error:
        if isinstance(error.args[0], PDFEncryptionError):
            raise ValueError(Message("file.password")) from None
        raise ValueError(Message("file.damaged_pdf")) from None
    if not has_text:
        raise ValueError(Message("file.no_text"))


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
    for letter in sorted(letters, key=lambda each: each["x0"]):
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
