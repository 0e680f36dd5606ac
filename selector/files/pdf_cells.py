"""The text of a PDF as one sheet: words become cells by the gaps between them, and columns by where figures line up."""

import io
import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from selector.files.sheet_cells import Cell, Sheet

MAX_PAGES = 100
_FIGURE = re.compile(r"(?:\W{1,2}|[A-Z]{3} ?)?\d[\d.,'’ \xa0\u202f+]*(?:\W{1,2}| ?[^\W\d]{1,4}\.?)?")
_WRAPPED_AT_HYPHEN = re.compile(r"(?<=\w)-\n")
# In font sizes.
_WORD_GAP, _CELL_GAP, _WRAP_GAP = 0.15, 0.45, 0.65


class _Phrase(NamedTuple):
    left: float
    right: float
    text: str

    def overlap(self, other: "_Phrase") -> float:
        return min(self.right, other.right) - max(self.left, other.left)


class _Line(NamedTuple):
    page: int
    top: float
    bottom: float
    phrases: list[_Phrase]

    @property
    def has_figures(self) -> bool:
        return len(self.phrases) > 1 and any(_FIGURE.fullmatch(each.text) for each in self.phrases[1:])


def read_pdf(content: bytes) -> dict[str, Sheet]:
    """Raises ValueError."""
    cells: list[list[Cell]] = []
    for lines in _runs_of_pages(list(_lines(content))):
        bands = _bands(lines)
        rows = _unwrapped(lines, [_placed(line, bands) for line in lines])
        used = sorted({slot for row in rows for slot in row})
        cells += [[row.get(slot, "") for slot in used] for row in rows]
    return {"": Sheet(cells, [])}


def _runs_of_pages(lines: list[_Line]) -> list[list[_Line]]:
    """Pages whose columns lie in the same places."""
    runs: list[list[_Line]] = []
    for _, on_page in groupby(lines, lambda line: line.page):
        page = list(on_page)
        fullest = max(page, key=_figure_count)
        bands = _bands(runs[-1][:300]) if runs else []
        met = [[band for band in bands if band.overlap(each) > 0] for each in fullest.phrases] if runs else []
        fits = all(len(each) == 1 for each in met) and len({each[0] for each in met}) == len(met)
        if runs and (fits or _figure_count(fullest) < 2):
            runs[-1] += page
        else:
            runs.append(page)
    return runs


def _figure_count(line: _Line) -> int:
    return sum(bool(_FIGURE.fullmatch(each.text)) for each in line.phrases)


def _lines(content: bytes) -> Iterator[_Line]:
    import pdfplumber
    from pdfminer.pdfdocument import PDFEncryptionError
    from pdfplumber.utils.exceptions import PdfminerException

    has_text = False
    try:
        with pdfplumber.open(io.BytesIO(content)) as pdf:
            if len(pdf.pages) > MAX_PAGES:
                raise ValueError(f"has more than the limit of {MAX_PAGES} pages")
            for page in pdf.pages:
                found = _lines_of(page.page_number, page.dedupe_chars().chars if page.chars else [])
                pictured = sum(each["width"] * each["height"] for each in page.images) / (page.width * page.height)
                if len(found) < 3 and pictured > 0.3:
                    raise ValueError(f"page {page.page_number} is a scan, with no text to read; ask for the original")
                if any("(cid:" in each.text for line in found for each in line.phrases if len(each.text) > 30):
                    raise ValueError(f"page {page.page_number} has a font whose letters cannot be read")
                has_text |= bool(found)
                yield from found
                page.close()
    except PdfminerException as error:
        if isinstance(error.args[0], PDFEncryptionError):
            raise ValueError("is protected by a password; save a copy without one") from None
        raise ValueError("is damaged: it is not a whole PDF") from None
    if not has_text:
        raise ValueError("has no text to read, and may be a scan; ask for the original")


def _lines_of(page: int, letters: list[dict[str, Any]]) -> list[_Line]:
    groups: list[list[dict[str, Any]]] = []
    for letter in sorted((each for each in letters if each["upright"]), key=lambda each: each["bottom"]):
        if not groups or letter["bottom"] - groups[-1][0]["bottom"] > 0.4 * letter["size"]:
            groups.append([])
        groups[-1].append(letter)
    lines = (_Line(page, min(each["top"] for each in group), group[-1]["bottom"], _phrases(group)) for group in groups)
    return [line for line in lines if line.phrases]


def _phrases(letters: list[dict[str, Any]]) -> list[_Phrase]:
    phrases: list[_Phrase] = []
    space = 0.0
    for letter in sorted(letters, key=lambda each: each["x0"]):
        if letter["text"].isspace():
            space = letter["width"]
            continue
        gap = letter["x0"] - phrases[-1].right if phrases else 0
        # In a typewriter font, one space is wider than the gap between some columns.
        if not phrases or gap > max(_CELL_GAP * letter["size"], 1.2 * space):
            phrases.append(_Phrase(letter["x0"], letter["x1"], letter["text"]))
        else:
            left, _, text = phrases[-1]
            between = " " if space or gap > _WORD_GAP * letter["size"] else ""
            phrases[-1] = _Phrase(left, letter["x1"], text + between + letter["text"])
        space = 0
    return phrases


def _bands(lines: list[_Line]) -> list[_Phrase]:
    """The columns' extents. The fullest lines of figures set them, and a line that cuts across them has no say."""
    bands: list[_Phrase] = []
    for *_, phrases in sorted((line for line in lines if line.has_figures), key=_figure_count, reverse=True):
        met = [[band for band in bands if band.overlap(phrase) > 0] for phrase in phrases]
        touched = [band for each in met for band in each]
        if (
            all(len(each) <= 1 for each in met)
            and len(set(touched)) == len(touched)
            and (len(touched) > 1 or not bands)
        ):
            widened = (
                _Phrase(min(one.left for one in (phrase, *each)), max(one.right for one in (phrase, *each)), "")
                for phrase, each in zip(phrases, met, strict=True)
            )
            bands = sorted([*(band for band in bands if band not in touched), *widened])
    return bands


def _placed(line: _Line, bands: list[_Phrase]) -> dict[int, str]:
    """By slot: band n is slot 2n + 1, and the even slots lie between bands."""
    slots = []
    for phrase in line.phrases:
        met = [at for at, band in enumerate(bands) if band.overlap(phrase) > 0]
        best = max(met, key=lambda at: bands[at].overlap(phrase), default=0)
        slots.append(2 * best + 1 if met else 2 * sum(band.right <= phrase.left for band in bands))
    row: dict[int, str] = {}
    for phrase, slot in zip(line.phrases, slots, strict=True):
        # A heading on the left of its column may not reach over figures on the right.
        free = (each for each in (slot + 1, slot - 1) if each not in (*slots, *row) and 0 < each < 2 * len(bands))
        place = slot if slot % 2 else next(free, slot)
        row[place] = f"{row.get(place, '')} {phrase.text}".strip()
    return row


def _unwrapped(lines: list[_Line], rows: list[dict[int, str]]) -> list[dict[int, str]]:
    """Joins a wrapped description to its line of figures. An emptied row stays, so that lines keep their numbers."""
    anchors = [at for at, line in enumerate(lines) if line.has_figures]
    gaps = [0.0, *(below.top - above.bottom if above.page == below.page else 1e6 for above, below in pairwise(lines))]
    owned = {at: [at] for at in anchors}

    def wraps(at: int, anchor: int) -> bool:
        figures = {slot for slot, text in rows[anchor].items() if _FIGURE.fullmatch(text) and slot > min(rows[anchor])}
        return 0 <= at < len(lines) and at not in owned and bool(rows[at]) and not figures & rows[at].keys()

    def is_tight(at: int) -> bool:
        return gaps[at] < _WRAP_GAP * (lines[at].bottom - lines[at].top)

    taken: set[int] = set()
    for anchor in anchors:
        first = anchor
        while wraps(first - 1, anchor) and is_tight(first):
            first -= 1
        # Figures may be centred beside their text. The row then begins at the widest gap above them.
        start = max(range(first, anchor + 1), key=lambda at: gaps[at] + 0.7 * (at == anchor))
        owned[anchor] = list(range(start, anchor + 1))
        taken.update(owned[anchor])
    for anchor, own in owned.items():
        while wraps(own[-1] + 1, anchor) and own[-1] + 1 not in taken and is_tight(own[-1] + 1):
            own.append(own[-1] + 1)
    joined = [dict(row) for row in rows]
    for anchor, own in owned.items():
        slots = {slot for at in own for slot in rows[at]}
        for at in own:
            joined[at] = {}
        joined[anchor] = {
            slot: _WRAPPED_AT_HYPHEN.sub("-", "\n".join(rows[at][slot] for at in own if slot in rows[at])).replace(
                "\n", " "
            )
            for slot in slots
        }
    return joined
