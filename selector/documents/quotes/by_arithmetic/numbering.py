"""Finds the rows that begin with a quote's own item numbers, as the longest rising sequence at one indentation."""

import re
from typing import NamedTuple

from selector.documents.quotes.text_rows import TextRow

_FIRST_NUMBERS = (1, 10, 100)
_STEPS = (0, 1, 10, 100)
"""The differences between successive main numbers. It is 0 from 1 to 1a, or from 1.1 to 1.2."""
_MAX_OPEN_SEQUENCES = 20
_MAX_CHARACTERS_READ = 300
_NUMBERED_CELL = re.compile(
    r"(?:(?:pos|item|line)\w*\.? ?)?"  # "Pos." or "Item"
    r"(?P<main>\d{1,6})(?:\.(?P<sub>\d{1,3}))?(?P<letter>[a-z])?"  # 1, 1.2 or 1a
    r"(?P<punctuation>[.):]?)(?: (?P<rest>.+))?",
    re.IGNORECASE,
)


class _ItemNumber(NamedTuple):
    """A number such as 1, 1.2 or 1a, in parts that sort in the order of the quote."""

    main: int
    sub: int
    letter: str


def find_numbered_rows(rows: list[TextRow]) -> list[int]:
    """Return the indices of the rows numbered 1, 1a, 2 or 10, 20 or 1.1, 1.2. Return none if fewer than two are."""
    numbers = {index: number for index, row in enumerate(rows) if (number := _parse_item_number(row))}
    sequences: list[list[int]] = []
    for index, number in numbers.items():
        for sequence in reversed(sequences[-_MAX_OPEN_SEQUENCES:]):
            previous = sequence[-1]
            if _are_aligned(rows[index], rows[previous]) and _is_successor(number, numbers[previous]):
                sequence.append(index)
                break
        else:
            if number.main in _FIRST_NUMBERS:
                sequences.append([index])
    # Of sequences that are equally long, the leftmost wins.
    longest = max(sequences, key=lambda sequence: (len(sequence), -rows[sequence[0]].first_cell_left), default=[])
    return longest if len(longest) > 1 else []


def _are_aligned(row: TextRow, other: TextRow) -> bool:
    """Tell whether the first cells of the two rows overlap horizontally."""
    return row.first_cell_left < other.first_cell_right and other.first_cell_left < row.first_cell_right


def _parse_item_number(row: TextRow) -> _ItemNumber | None:
    """Return the number that begins the row, or None if there is none or it only begins a phrase, as in "4 weeks"."""
    first_cell = row.cells[0]
    match = _NUMBERED_CELL.fullmatch(first_cell[:_MAX_CHARACTERS_READ])
    if not match:
        return None
    if not first_cell[0].isdigit():  # A word such as "Item" comes first.
        is_set_apart = True
    elif match["rest"]:
        is_set_apart = bool(match["punctuation"]) or not match["rest"][0].islower()
    else:
        is_set_apart = len(row.cells) > 1
    if not is_set_apart:
        return None
    return _ItemNumber(int(match["main"]), int(match["sub"] or 0), match["letter"] or "")


def _is_successor(number: _ItemNumber, previous: _ItemNumber) -> bool:
    """Tell whether `number` can come directly after `previous` in a quote's numbering."""
    return number > previous and number.main - previous.main in _STEPS
