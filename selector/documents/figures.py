"""The figures of a paper, row by row, with what their spelling and the words before them allow them to be."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from selector.documents.spotting import Spot
from selector.files.numbers import read_number
from selector.files.vocabulary import currency_pattern, has_word, is_word

_MOST_PIECES = 9999
_LEAST_HOUSE_NUMBER = 100_000
_MOST_IN_A_ROW = 60
_LONGEST_CELL = 2000
_WORDS_IN_A_TOTAL = 7
_SIGN = "¤"
"""Stands for any currency."""
_CODE = "§"
"""Stands for a code, whose digits are no figures."""
_DIGITS = r"\d{1,3}(?:[ '’]\d{3}(?!\d))+(?:[.,]\d+)?|\d+(?:[.,]\d+)*"
_FIGURE = re.compile(
    rf"""(?<![\w.,:-])(?P<bracket>[(\[]\ ?)?(?P<minus>[-−–])?(?P<sign_before>{_SIGN}\ ?)?(?P<inner_minus>[-−–])?
    (?P<times>[x×]\ ?)?(?P<digits>(?>{_DIGITS}))(?![-:]\d)(?P<chain>(?:\ ?%?\ ?\+\ ?\d+(?:[.,]\d+)?)*)
    (?P<no_cents>[.,][-–]+)?(?P<last_minus>-(?!\w))?\ ?(?P<percent>%)?(?P<sign_after>{_SIGN}(?!\ ?\d))?
    (?=(?P<unit>×|[^\W\d]\w*)?)""",
    re.VERBOSE,
)
_WORD = re.compile(rf"[^\W\d]{{2,}}|{_CODE}")


class Figure(NamedTuple):
    row: int
    """Its row's place in the paper."""
    place: int
    """Among the figures of its row."""
    cell: int
    value: Decimal
    """Without its sign."""
    label: str
    """The words before it."""
    is_money: bool
    is_count: bool
    is_percent: bool
    is_negative: bool
    is_bracketed: bool
    is_whole: bool
    """Whether it is written with no decimals and no currency."""
    has_pieces: bool
    """Whether a word such as "pcs" or "Qty" goes with it."""
    is_alone: bool
    """Whether its cell holds only figures and their units."""

    @property
    def is_carried(self) -> bool:
        return has_word("carried", self.label)

    @property
    def is_total(self) -> bool:
        """By its label. A total of the tax, the freight or the weight is not the paper's."""
        label = self.label
        if not self.is_money or not has_word("total", label) or len(label.split()) > _WORDS_IN_A_TOTAL:
            return False
        is_of_a_part = any(has_word(kind, label) for kind in ("tax", "freight", "discount", "surcharge"))
        is_qualified = any(has_word(kind, label) for kind in ("with", "without", "net", "list"))
        is_no_sum = any(has_word(kind, label) for kind in ("weight", "quantity", "carried", "from", "option"))
        return not is_no_sum and (is_qualified or not is_of_a_part)


class TextRow(NamedTuple):
    sheet: str
    number: int
    cells: list[str]
    """The filled ones."""
    spots: list[Spot]
    figures: tuple[Figure, ...] = ()
    indent: tuple[float, float] = (0, 1)
    """The left and right of its first cell."""

    @property
    def text(self) -> str:
        return " ".join(self.cells)

    @property
    def money(self) -> list[Figure]:
        return [each for each in self.figures if each.is_money]

    @property
    def counts(self) -> list[Figure]:
        return [each for each in self.figures if each.is_count]

    @property
    def percentages(self) -> list[Decimal]:
        return [each.value for each in self.figures if each.is_percent]


@cache
def _currency() -> re.Pattern[str]:
    return re.compile(rf"{currency_pattern()}(?:\.(?= |$))?")


def with_figures(rows: list[TextRow], *, is_printed: bool) -> list[TextRow]:
    """In print, money has its cents. A spreadsheet's cell drops them where they are 0."""
    rows = list(_unstacked(rows))
    cells = [[_plain(cell, row.spots) for cell in row.cells] for row in rows]
    marks = Counter(mark for row in cells for cell in row for mark in re.findall(r"\d([.,])\d\d(?![.,]?\d)", cell))
    mark = max(marks, key=marks.__getitem__, default=None)
    needs_cents = is_printed and mark is not None
    return [
        row._replace(figures=tuple(_figures(at, cells[at], mark, needs_cents=needs_cents)))
        for at, row in enumerate(rows)
    ]


def _unstacked(rows: list[TextRow]) -> Iterator[TextRow]:
    """Totals may stand side by side, each under its word. Each then becomes a row."""
    at = 0
    while at < len(rows):
        row, below = rows[at], rows[at + 1 : at + 2]
        if below and _heads_totals(row, below[0]):
            yield from (below[0]._replace(cells=list(pair)) for pair in zip(row.cells, below[0].cells, strict=True))
            at += 1
        else:
            yield row
        at += 1


def _heads_totals(row: TextRow, below: TextRow) -> bool:
    if len(row.cells) != len(below.cells) or row.spots or below.spots or re.search(r"\d[.,]\d\d(?! ?%)", row.text):
        return False
    is_of_positions = has_word("quantity", row.text) or has_word("price", row.text)
    has_words = _WORD.search(_currency().sub("", below.text))
    return has_word("total", row.text) and not is_of_positions and not has_words


def _plain(cell: str, spots: list[Spot]) -> str:
    text = cell[:_LONGEST_CELL]
    for spot in spots:
        text = text.replace(spot.code, _CODE)
    return _currency().sub(_SIGN, text)


def _figures(row: int, cells: list[str], mark: str | None, *, needs_cents: bool) -> Iterator[Figure]:
    label, place = "", 0
    for at, text in enumerate(cells):
        # The unit may have a column of its own.
        has_unit_beside = text[-1].isdigit() and at + 1 < len(cells) and is_word("pieces", cells[at + 1]) and at > 0
        cell = f"{text} {cells[at + 1]}" if has_unit_beside and not re.search(r"[.,]\d*[1-9]", text) else text
        is_alone, end = _has_only_figures(cell), 0
        for match in _FIGURE.finditer(cell):
            if not is_alone and _WORD.search(words := cell[end : match.start()]):
                label = _lengthened(label, words) if end else _last_clause(words)
            with contextlib.suppress(ValueError):  # a date, or a telephone's number
                figure = _figure(match, mark, label, is_alone=is_alone, needs_cents=needs_cents)
                if (figure.is_money or figure.is_count or figure.is_percent) and place < _MOST_IN_A_ROW:
                    yield figure._replace(row=row, place=place, cell=at)
                    place += 1
                label = "" if figure.is_money and not is_alone else label
            end = match.end()
        if not is_alone and _WORD.search(words := cell[end:]):
            label = _lengthened(label, words) if end else _last_clause(words)


def _lengthened(label: str, words: str) -> str:
    """A figure within a label, as in "Total with 19 % tax", does not end it."""
    return _last_clause(f"{label} {words}")


def _last_clause(words: str) -> str:
    return re.split(r"[;,] (?=\D)|(?<=\w{5})\. (?=[A-Z])", words.strip())[-1][-120:]


def _has_only_figures(cell: str) -> bool:
    """A figure may have one word after it, for its unit."""
    if len(cell) > 60:
        return False
    words = _WORD.findall(re.sub(r"\(\w{1,2}\)", "", cell))
    others = [each for each in words if not is_word("pieces", each) and not is_word("each", each)]
    has_unit = len(others) == 1 and others[0] != _CODE and len(others[0]) < 9 and cell[0].isdigit()
    return bool(_FIGURE.search(cell)) and (not others or has_unit)


def _figure(match: re.Match[str], mark: str | None, label: str, *, is_alone: bool, needs_cents: bool) -> Figure:
    """Raises ValueError."""
    unit, number = match["unit"] or "", read_number(match["digits"], mark)
    value = number.as_thousands or number.value
    has_sign = bool(match["sign_before"] or match["sign_after"] or match["no_cents"])
    has_cents = isinstance(exponent := value.as_tuple().exponent, int) and exponent <= -2
    is_percent = bool(match["percent"] or match["chain"])
    has_pieces = _names_pieces(match) and not has_sign
    is_part_of_a_word = bool(unit) and not match[0].endswith((" ", _SIGN)) and not has_pieces
    may_be_money = not is_percent and not has_pieces and not is_part_of_a_word and not is_word("measure", unit)
    may_count = not is_percent and not has_sign and not is_part_of_a_word and 0 < value <= _MOST_PIECES
    is_round_sum = not needs_cents and value < _LEAST_HOUSE_NUMBER
    # A count that stands close to the next column falls into one cell with it.
    begins_cell = match.start() == 0 and not unit[:1].islower() and not is_word("measure", unit)
    return Figure(
        row=0,
        place=0,
        cell=0,
        value=_chained(value, match["chain"]),
        label=label,
        is_money=has_sign or (may_be_money and (has_cents or (is_alone and not unit and is_round_sum))),
        is_count=may_count and (has_pieces or ((is_alone or begins_cell) and (value % 1 == 0 or bool(unit)))),
        is_percent=is_percent,
        is_negative=bool(match["minus"] or match["inner_minus"] or match["last_minus"]),
        is_bracketed=bool(match["bracket"]),
        is_whole=not has_sign and value.as_tuple().exponent == 0,
        has_pieces=has_pieces,
        is_alone=is_alone,
    )


def _names_pieces(match: re.Match[str]) -> bool:
    unit, before = match["unit"] or "", match.string[: match.start()].split()
    if unit == "×" or (is_word("pieces", unit) and not is_word("each", unit) and not is_word("measure", unit)):
        return True
    is_whole = match["digits"].isdecimal()
    return (is_whole and bool(match["times"])) or (bool(before) and has_word("quantity", before[-1]))


def _chained(first: Decimal, chain: str) -> Decimal:
    """Discounts such as 30+5 are taken off one after the other."""
    if not chain:
        return first
    left = 100 - first
    for link in re.findall(r"[\d.,]+", chain):
        left = left * (100 - Decimal(link.replace(",", "."))) / 100
    return 100 - left
