"""Which rows of a table make one line, and which of our codes that line is about."""

from typing import NamedTuple

from selector.catalog.code_patterns import code_key
from selector.errors import Problem
from selector.paperwork.blocks import Block, Line
from selector.paperwork.meanings import Vocabulary
from selector.paperwork.spotting import Spot
from selector.wording import Message, say


class Record(NamedTuple):
    line: Line
    code: Spot | None
    mentions: list[Spot]
    """Other codes of ours in it."""


def records_of(block: Block, vocabulary: Vocabulary, ignored: set[int]) -> tuple[list[Record], list[Problem]]:
    lines = (
        [
            line._replace(spots={at: each for at, each in line.spots.items() if at not in ignored})
            for line in block.lines
        ]
        if ignored
        else block.lines
    )
    # A merged line is one line, whichever of its rows holds the description.
    lines = [
        line._replace(spots={})
        if line.spots
        and line.continued >= line.figures | line.spots.keys()
        and not line.texts[0] * (0 not in line.continued)
        and line.figures
        else line
        for line in lines
    ]
    for_codes = {at for at, each in enumerate(block.headings) if vocabulary.meaning_of(each).name == "code"}
    lines, problems = _joined(lines, for_codes)
    return [_record(line) for line in lines], problems


def _record(line: Line) -> Record:
    spots = [spot for each in line.spots.values() for spot in each]
    candidates = [each for each in spots if not each.is_mention]
    code = min(candidates, key=lambda each: (not each.is_alone, not each.is_real), default=None)
    return Record(line, code, [each for each in spots if not code or code_key(each.code) != code_key(code.code)])


def _has_code(line: Line) -> bool:
    return any(not spot.is_mention for each in line.spots.values() for spot in each)


def _joined(lines: list[Line], for_codes: set[int]) -> tuple[list[Line], list[Problem]]:
    """A code may stand on a row of its own, under its figures or over them."""
    first = min((line.filled[0] for line in lines if line.figures), default=0)

    def has_figures(line: Line) -> bool:
        return bool(line.figures - {first})

    def partner(at: int, step: int) -> int | None:
        for other in range(at + step, at + 6 * step, step):
            if not 0 <= other < len(lines) or _has_code(lines[other]):
                return None
            if has_figures(lines[other]):
                return other if len(lines[other].filled) > 2 or step > 0 else None
        return None

    bare = [at for at, line in enumerate(lines) if line.spots and _has_code(line) and not has_figures(line)]
    ups, downs = ({at: other for at in bare if (other := partner(at, step)) is not None} for step in (-1, 1))

    def begins(one: int, other: int) -> bool:
        """A line begins with the row that has something in the first column."""
        own = [bool(lines[each].text(first)) and first not in lines[each].continued for each in (one, other)]
        return own == [True, False]

    is_apart = not any(has_figures(line) for line in lines if line.spots)
    # Every code must find figures of its own, and all in the same direction.
    whole = [each for each in (ups, downs) if len(each) == len(bare)] if is_apart else []
    marked = [
        {at: other for at, other in ups.items() if begins(other, at)},
        {at: other for at, other in downs.items() if begins(at, other)},
    ]
    in_code_column = any(lines[at].spots.keys() & for_codes for at in bare)
    if len(whole) == 1 and len(bare) > 1 and not in_code_column:
        pairs = whole[0]
    else:
        pairs = max(marked, key=len) if not all(marked) else {}
    is_settled = len(pairs) == len(bare) or not is_apart or (in_code_column and not any(marked))
    problems = [
        Problem(say("line {number}", number=lines[at].number), Message("reading.code_apart"))
        for at in bare
        if not is_settled and at not in pairs and (at in ups or at in downs)
    ]
    joined = list(lines)
    for at, other in pairs.items():
        code, figures = lines[at], joined[other]
        width = max(len(code.texts), len(figures.texts))
        texts = [
            figures.text(each) if each in figures.figures else f"{figures.text(each)} {code.text(each)}".strip()
            for each in range(width)
        ]
        joined[other] = figures._replace(texts=texts, spots=figures.spots | code.spots)
    return [line for at, line in enumerate(joined) if at not in pairs], problems
