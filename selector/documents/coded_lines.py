"""Which rows of a table make one line, and which of our codes that line is about."""

from typing import NamedTuple

from selector.catalog.model.code_patterns import code_key
from selector.documents.blocks import Block, SheetLine
from selector.documents.meanings import Vocabulary
from selector.documents.spotting import Spot
from selector.errors import Problem
from selector.files.column_choices import IGNORE
from selector.files.tables import problem_on_line
from selector.i18n.messages import Message


class CodedLine(NamedTuple):
    line: SheetLine
    code: Spot | None
    mentions: list[Spot]
    """Other codes of ours in it."""


def coded_lines_of(
    block: Block, vocabulary: Vocabulary, stated: dict[int, str]
) -> tuple[list[CodedLine], list[Problem]]:
    lines = block.lines
    if ignored := {at for at, name in stated.items() if name == IGNORE}:
        lines = [
            line._replace(spots={at: each for at, each in line.spots.items() if at not in ignored}) for line in lines
        ]
    lines = [line._replace(spots={}) if _repeats_row_above(line) else line for line in lines]
    for_codes = {at for at, each in enumerate(block.headings) if vocabulary.meaning_of(each).name == "code"}
    lines, problems = _joined(lines, for_codes)
    return [_coded(line) for line in lines], problems


def _repeats_row_above(line: SheetLine) -> bool:
    """A merged line is one line, whichever of its rows holds the description."""
    if not line.spots or not line.figures:
        return False
    return line.continued >= line.figures | line.spots.keys() and not line.has_own_text(0)


def _coded(line: SheetLine) -> CodedLine:
    spots = line.all_spots
    candidates = [each for each in spots if not each.is_mention]
    code = min(candidates, key=lambda each: (not each.is_alone, not each.is_real), default=None)
    return CodedLine(line, code, [each for each in spots if not code or code_key(each.code) != code_key(code.code)])


def _has_code(line: SheetLine) -> bool:
    return any(not spot.is_mention for spot in line.all_spots)


def _joined(lines: list[SheetLine], for_codes: set[int]) -> tuple[list[SheetLine], list[Problem]]:
    """A code may stand on a row of its own, under its figures or over them."""
    first = min((line.filled[0] for line in lines if line.figures), default=0)
    with_figures = {at for at, line in enumerate(lines) if line.figures - {first}}
    pairs, unsure = _pairs(lines, first, with_figures, for_codes)
    joined = list(lines)
    for at, other in pairs.items():
        joined[other] = _as_one_line(lines[at], joined[other])
    problems = [problem_on_line(lines[at].number, Message("reading.code_apart")) for at in unsure]
    return [line for at, line in enumerate(joined) if at not in pairs], problems


def _pairs(
    lines: list[SheetLine], first: int, with_figures: set[int], for_codes: set[int]
) -> tuple[dict[int, int], list[int]]:
    """The row of figures for each row with a bare code, and the bare codes whose figures are in doubt."""
    bare = [at for at, line in enumerate(lines) if at not in with_figures and _has_code(line)]
    ups, downs = (_partners(lines, bare, with_figures, step) for step in (-1, 1))
    marked = [_begun_by_upper_row(lines, each, first) for each in (ups, downs)]
    is_apart = not any(lines[at].spots for at in with_figures)
    in_code_column = any(lines[at].spots.keys() & for_codes for at in bare)
    # Every code must find figures of its own, and all in the same direction.
    whole = [each for each in (ups, downs) if len(each) == len(bare)]
    if is_apart and len(whole) == 1 and len(bare) > 1 and not in_code_column:
        return whole[0], []
    pairs = {} if all(marked) else max(marked, key=len)
    if not is_apart or (in_code_column and not any(marked)):
        return pairs, []
    return pairs, sorted((ups.keys() | downs.keys()) - pairs.keys())


def _partners(lines: list[SheetLine], bare: list[int], with_figures: set[int], step: int) -> dict[int, int]:
    """The nearest row of figures in one direction, with no other code on the way."""
    found = {}
    for at in bare:
        for other in range(at + step, at + 6 * step, step):
            if not 0 <= other < len(lines) or _has_code(lines[other]):
                break
            if other in with_figures:
                if len(lines[other].filled) > 2 or step > 0:
                    found[at] = other
                break
    return found


def _begun_by_upper_row(lines: list[SheetLine], pairs: dict[int, int], first: int) -> dict[int, int]:
    """A line begins with the row that has something in the first column."""
    begins = {at: lines[at].has_own_text(first) for pair in pairs.items() for at in pair}
    return {at: other for at, other in pairs.items() if begins[min(at, other)] and not begins[max(at, other)]}


def _as_one_line(code: SheetLine, figures: SheetLine) -> SheetLine:
    texts = [
        figures.text(at) if at in figures.figures else f"{figures.text(at)} {code.text(at)}".strip()
        for at in range(max(len(code.texts), len(figures.texts)))
    ]
    return figures._replace(texts=texts, spots=figures.spots | code.spots)
