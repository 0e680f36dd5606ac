"""Text that lines up, as cells: columns are where the figures of several lines stand over each other."""

import re
from itertools import groupby, pairwise
from typing import NamedTuple

from selector.files.sheet_cells import Cell, Sheet

_FIGURE = re.compile(r"(?:\W{1,2}|[A-Z]{3} ?)?\d[\d.,'’ \xa0\u202f+]*(?:\W{1,2}| ?[^\W\d]{1,4}\.?)?")
_WRAPPED_AT_HYPHEN = re.compile(r"(?<=\w)-\n")
_WRAP_GAP = 0.65
"""In heights of a line."""


class Phrase(NamedTuple):
    left: float
    right: float
    text: str

    def overlap(self, other: "Phrase") -> float:
        return min(self.right, other.right) - max(self.left, other.left)


class TextLine(NamedTuple):
    page: int
    top: float
    bottom: float
    phrases: list[Phrase]

    @property
    def has_figures(self) -> bool:
        return len(self.phrases) > 1 and any(_FIGURE.fullmatch(each.text) for each in self.phrases[1:])


def aligned(lines: list[TextLine]) -> Sheet:
    """One row for each line."""
    cells: list[list[Cell]] = []
    for run in _runs_of_pages(lines):
        bands = _bands(run)
        rows = _unwrapped(run, [_placed(line, bands) for line in run])
        used = sorted({slot for row in rows for slot in row})
        cells += [[row.get(slot, "") for slot in used] for row in rows]
    return Sheet(cells, [], printed=[[*line.phrases] for line in lines])


def aligned_text(text: str) -> Sheet:
    """Columns that are set with spaces."""
    matches = (re.finditer(r"\S+(?: \S+)*", line) for line in text.split("\n"))
    phrases = ([Phrase(*each.span(), each[0]) for each in line] for line in matches)
    return aligned([TextLine(1, 2 * at, 2 * at + 1, line) for at, line in enumerate(phrases)])


def _runs_of_pages(lines: list[TextLine]) -> list[list[TextLine]]:
    """Pages whose columns lie in the same places."""
    runs: list[list[TextLine]] = []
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


def _figure_count(line: TextLine) -> int:
    return sum(bool(_FIGURE.fullmatch(each.text)) for each in line.phrases)


def _bands(lines: list[TextLine]) -> list[Phrase]:
    """The columns' extents. The fullest lines of figures set them, and a line that cuts across them has no say."""
    bands: list[Phrase] = []
    for *_, phrases in sorted((line for line in lines if line.has_figures), key=_figure_count, reverse=True):
        met = [[band for band in bands if band.overlap(phrase) > 0] for phrase in phrases]
        touched = [band for each in met for band in each]
        fits = all(len(each) <= 1 for each in met) and len(set(touched)) == len(touched)
        if fits and (len(touched) > 1 or not bands):
            groups = ((phrase, *each) for phrase, each in zip(phrases, met, strict=True))
            widened = (Phrase(min(one.left for one in each), max(one.right for one in each), "") for each in groups)
            bands = sorted([*(band for band in bands if band not in touched), *widened])
    return bands


def _placed(line: TextLine, bands: list[Phrase]) -> dict[int, str]:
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
        place = slot if slot % 2 or len(slots) == 1 else next(free, slot)
        row[place] = f"{row.get(place, '')} {phrase.text}".strip()
    return row


def _unwrapped(lines: list[TextLine], rows: list[dict[int, str]]) -> list[dict[int, str]]:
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
        start = max(range(first, anchor + 1), key=lambda at: gaps[at] + 0.7 if at == anchor else gaps[at])
        owned[anchor] = list(range(start, anchor + 1))
        taken.update(owned[anchor])
    for anchor, own in owned.items():
        while wraps(own[-1] + 1, anchor) and own[-1] + 1 not in taken and is_tight(own[-1] + 1):
            own.append(own[-1] + 1)
    joined = list(rows)
    for anchor, own in owned.items():
        for at in own:
            joined[at] = {}
        joined[anchor] = _as_one_row([rows[at] for at in own])
    return joined


def _as_one_row(rows: list[dict[int, str]]) -> dict[int, str]:
    slots = {slot for row in rows for slot in row}
    texts = {slot: "\n".join(row[slot] for row in rows if slot in row) for slot in slots}
    return {slot: _WRAPPED_AT_HYPHEN.sub("-", text).replace("\n", " ") for slot, text in texts.items()}
