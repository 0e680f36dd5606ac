"""The lines of a quote whose positions run over rows and pages, whatever its headings."""

from collections.abc import Iterator
from decimal import Decimal

from selector.documents.cells import FINEST
from selector.documents.columns import line_of_sheet
from selector.documents.figures import Figure, TextRow
from selector.documents.meanings import TELLING
from selector.documents.options import is_marked_as_option, says_no_price
from selector.documents.owners import Owners, Placed, owners_of
from selector.documents.positions import Position, numbered_rows, proven_positions
from selector.documents.quote_lines import LinesRead, QuoteLine
from selector.documents.quote_tables import VOCABULARY
from selector.errors import Problem
from selector.files.vocabulary import currencies_in, has_word
from selector.i18n.messages import Message

_ROWS_IN_A_HEADER = 5
_ROWS_UP_TO_A_COUNT = 12


def lines_by_arithmetic(rows: list[TextRow]) -> LinesRead | None:
    """None for a paper without amounts."""
    numbered = numbered_rows(rows)
    proven = proven_positions(rows, numbered)
    unproven = list(_unproven(rows, proven, set(numbered)))
    positions = sorted([*proven, *unproven], key=lambda each: each.first)
    if not proven:
        return None
    owners = owners_of(rows, positions, numbered, _header_before(rows, positions[0].first, numbered))
    lines = [_line(rows, each, owners.codes.get(each)) for each in positions if each.amount or each in owners.codes]
    lines += [QuoteLine(rows[at].number, spot.code, sheet=rows[at].sheet) for at, spot in owners.strays]
    sheets = list(dict.fromkeys(row.sheet for row in rows))
    lines.sort(key=lambda line: (sheets.index(line.sheet), line.line))
    mentions = [(row.sheet, row.number, spot.code) for row in rows for spot in row.spots if spot.is_mention]
    return LinesRead(lines, rows, mentions, [Message("reading.by_arithmetic")], doubts=list(_doubts(rows, owners)))


def _doubts(rows: list[TextRow], owners: Owners) -> Iterator[Problem]:
    for at, _ in owners.strays if owners.is_in_doubt else ():
        yield Problem(line_of_sheet(rows[at].sheet, rows[at].number), Message("reading.code_apart"))


def _header_before(rows: list[TextRow], first_figures: int, numbered: list[int]) -> int | None:
    """The place of its last row."""

    def named(row: TextRow) -> int:
        if row.spots or row.money:
            return 0
        return len({name for cell in row.cells if (name := VOCABULARY.meaning_of(cell).name) in TELLING})

    end = min([first_figures, *numbered[:1]])
    header = next((at for at in reversed(range(end)) if named(rows[at]) > 1), None)
    if header is None:
        return None
    header = next(at for at in range(end) if rows[at].cells == rows[header].cells)  # it may head each page
    # Its words may wrap. A description has more of them.
    rest = rows[header + 1 : end]
    is_wrapped = all(not row.spots and not row.figures and _is_like_headings(row) for row in rest)
    return end - 1 if is_wrapped and len(rest) < _ROWS_IN_A_HEADER else header


def _is_like_headings(row: TextRow) -> bool:
    is_short = all(len(cell.split()) < 3 and not any(map(str.isdigit, cell)) for cell in row.cells)
    return is_short and any(
        VOCABULARY.meaning_of(cell).name or has_word("tax", cell) or cell in "%€" for cell in row.cells
    )


def _unproven(rows: list[TextRow], proven: list[Position], numbered: set[int]) -> Iterator[Position]:
    """Rows that sell something and show no amount that adds up. No code may reach past them to another position."""
    taken = {at for each in proven for at in range(each.first, each.last + 1)}
    count: Figure | None = None
    for at, row in enumerate(rows):
        if at in taken or any(each.is_total or each.is_carried for each in row.figures):
            count = None if at in taken else count
            continue
        own = _count_in(row, is_numbered=at in numbered)
        count = own or (count if count and at - count.row < _ROWS_UP_TO_A_COUNT and at not in numbered else None)
        money = [
            each for each in row.money if each != own and each.is_alone and not (at in numbered and each.cell == 0)
        ]
        is_adjustment = not row.spots and any(
            has_word(kind, row.text) for kind in ("discount", "surcharge", "net", "tax")
        )
        is_on_request = says_no_price(row) and bool(count or row.spots)
        if money and (is_on_request or ((own or row.spots) and not is_adjustment)):
            yield Position(at, at, own, money[0], None)
            count = None
        elif is_on_request:
            yield Position(count.row if count else at, at, count, None, None)
            count = None


def _count_in(row: TextRow, *, is_numbered: bool) -> Figure | None:
    counts = [
        each for each in row.counts if each.has_pieces or (each.is_alone and not (is_numbered and each.cell == 0))
    ]
    likely = (
        [each for each in counts if each.has_pieces][:1] or [each for each in counts if each.is_whole] or counts[:-1]
    )
    return likely[0] if len(likely) == 1 else None


def _line(rows: list[TextRow], position: Position, code: Placed | None) -> QuoteLine:
    own = rows[position.first : position.last + 1]
    texts = [cell for row in own[:2] for cell in row.cells if sum(map(str.isalpha, cell)) > 3]
    count = position.quantity.value if position.quantity else None
    line = QuoteLine(
        rows[min(position.first, code.row) if code else position.first].number,
        code.spot.code if code else "",
        quantity=int(count) if count and count % 1 == 0 else None,
        description=" ".join(texts)[:300],
        sheet=own[0].sheet,
        is_ours=code is not None,
        figure_lines=range(own[0].number, own[-1].number + 1),
        is_on_request=not position.price and says_no_price(own[-1]),
    )
    money = [cell for row in own for cell in row.cells if len(cell) < 40 and any(map(str.isdigit, cell))]
    currencies = frozenset(currencies_in(" ".join(money)))
    if position.amount and position.price and count:
        full, amount = position.price.value * count, position.amount.value
        price = position.price.value if abs(full - amount) < Decimal("0.01") else (amount / count).quantize(FINEST)
        return line._replace(price=price, amount=amount, before_discount=full, currencies=currencies)
    if position.price and is_marked_as_option(rows, position.first, position.last):
        return line._replace(price=position.price.value, currencies=currencies)
    return line
