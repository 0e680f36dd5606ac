"""Quantity × price − discount = amount: which columns of a quote hold it, and what each line's price then is."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from selector.documents.blocks import Block, SheetLine
from selector.documents.cells import read_discount
from selector.documents.columns import SheetColumn, TableReading, doubled
from selector.documents.meanings import NET, TAXED, per_pieces
from selector.errors import Problem
from selector.files.numbers import NUMBER
from selector.files.tables import Row, Table
from selector.files.vocabulary import currencies_in
from selector.i18n.text import quoted

_SAMPLE_LINES = 40
_MOST_OPEN_COLUMNS = 8
_CENT = Decimal("0.01")


class Formula(NamedTuple):
    """The columns that give a line's price."""

    quantity: SheetColumn | None
    price: SheetColumn | None
    amount: SheetColumn | None
    discounts: tuple[SheetColumn, ...] = ()
    price_unit: SheetColumn | None = None
    taxes: tuple[SheetColumn, ...] = ()

    @property
    def terms(self) -> tuple[SheetColumn | None, ...]:
        return self.quantity, self.price, self.amount

    def net_price(self, table: Table, row: Row) -> Decimal | None:
        """For one piece. Raises ValueError where the amount is not what the other cells make it."""
        quantity, price, amount = (number_in(table, row, each) for each in self.terms)
        quantity = Decimal(1) if quantity is None else quantity
        if price is None or self.price is None:
            return amount / quantity if amount is not None and quantity else None
        per = number_in(table, row, self.price_unit) or per_pieces(row.cells[self.price.letter])
        price /= per if per != 1 else self.price.meaning.per
        if amount is None or not quantity:
            return price if self.price.meaning.rank == NET else price * self._left(table, row)
        taxes = [tax for each in self.taxes if (tax := number_in(table, row, each))]
        for net in self._discounted(table, row, price, quantity):
            total = net * quantity
            totals = (total, *(total * (1 + tax / 100) for tax in taxes), *(total + tax for tax in taxes))
            # A printed price may be rounded, and so may the price after its discount.
            if any(abs(each - amount) <= _CENT + quantity * _CENT / 2 for each in totals):
                return net
        raise ValueError

    def _left(self, table: Table, row: Row) -> Decimal:
        left = Decimal(1)
        for each in self.discounts:
            left *= 1 - read_discount(table, row, each.letter) / 100
        return left

    def _discounted(self, table: Table, row: Row, price: Decimal, quantity: Decimal) -> Iterator[Decimal]:
        """Each thing that a discount may be: per cent, a fraction, money for the line or the piece, or already off."""
        with contextlib.suppress(ValueError):
            yield price * self._left(table, row)
        for each in self.discounts:
            off = abs(number_in(table, row, each) or Decimal(0))
            if off <= 1:
                yield from (price * (1 - off / 100), price * (1 - off))
            if each.name == "discount":
                yield from (price - off / quantity, price - off, price)


def number_in(table: Table, row: Row, column: SheetColumn | None) -> Decimal | None:
    if column and (text := row.cells.get(column.letter)) and text[0] != "#" and (match := NUMBER.search(text[:80])):
        with contextlib.suppress(ValueError):
            return table.number(column.letter, match[0])
    return None


def figures_of(block: Block, reading: TableReading, lines: list[SheetLine]) -> Table:
    """With its columns under their letters."""
    names = ("quantity", "price", "amount", "discount", "price_unit", "price_per_mm", "tax", "")
    columns = (each for each in reading.named(*names) if each.name or each.has_figures)
    return block.table({each.position: each.letter for each in columns}, lines)


def settled(reading: TableReading, table: Table, ours: list[Row]) -> tuple[Formula, list[Problem]]:
    """Names the columns, and says which of them leave the prices in doubt."""
    sample = ours[:_SAMPLE_LINES]
    problems: list[Problem] = []
    if proofs := [each for each in _formulas(reading) if _is_proof(each, table, sample)]:
        best = min(map(_rank, proofs))
        proofs = [each for each in proofs if _rank(each) == best]
        formula = _likeliest(proofs, reading, table, ours)
        if disputed := _disputed_column(formula, proofs, reading, table, sample):
            return Formula(reading.best("quantity"), None, None), [reading.problem(disputed, "reading.open_column")]
    else:
        _guess_quantity(reading)
        _guess_price(reading)
        problems += doubled(reading, ("quantity", "price", "amount"))
        formula = _by_headings(reading)
    problems += _doubts_of_unused(reading, table, sample, formula, is_proven=bool(proofs))
    problems += _doubts_of_used(reading, table, formula)
    _name_columns(reading, formula)
    if proofs and not problems:
        for column in reading.open_columns:
            column.take_as("aside")
    return formula, problems


def _likeliest(proofs: list[Formula], reading: TableReading, table: Table, ours: list[Row]) -> Formula:
    """Other makers' lines are evidence too. Beside a discount, the lower prices are the likelier."""
    numbers = {row.line for row in ours}
    others = [row for row in table.rows[: 5 * _SAMPLE_LINES] if row.line not in numbers]
    discounted = ours[:_SAMPLE_LINES] if reading.named("discount") else []

    def likelihood(formula: Formula) -> tuple[int, Decimal | int]:
        held = sum(_holds(formula, table, row) is True for row in others)
        return held, -sum(formula.net_price(table, row) or 0 for row in discounted)

    return max(proofs, key=likelihood)


def _disputed_column(
    formula: Formula, proofs: list[Formula], reading: TableReading, table: Table, rows: list[Row]
) -> SheetColumn | None:
    """Where it differs from a proof that gives our lines other results."""
    for rival in proofs:
        has_same_discounts = reading.named("discount") and formula.discounts and rival.discounts == formula.discounts
        if not has_same_discounts and _results(rival, table, rows) != _results(formula, table, rows):
            terms = zip(formula.terms, rival.terms, strict=True)
            return next((mine or theirs for mine, theirs in terms if mine is not theirs), formula.price)
    return None


def _by_headings(reading: TableReading) -> Formula:
    quantity, price, amount, unit = map(reading.best, ("quantity", "price", "amount", "price_unit"))
    if price and amount and amount.meaning.rank == TAXED:
        amount = None
    return Formula(quantity, price, amount, tuple(reading.named("discount")), unit, tuple(reading.named("tax")))


def _name_columns(reading: TableReading, formula: Formula) -> None:
    for name in ("quantity", "price", "amount", "price_unit"):
        column = getattr(formula, name)
        reading.keep(name, [each for each in (*formula.terms, column) if each])
        if column and column.name != name:
            column.take_as(name)
    for column in formula.discounts:
        if column.name != "discount":
            column.take_as("discount")


def _holds(formula: Formula, table: Table, row: Row) -> bool | None:
    """None for a line that lacks one of the figures."""
    if not all(number_in(table, row, each) for each in formula.terms if each):
        return None
    try:
        return formula.net_price(table, row) is not None
    except ValueError:
        return False


def _results(formula: Formula, table: Table, rows: list[Row]) -> list[tuple[Decimal, Decimal]]:
    return [
        (number_in(table, row, formula.quantity) or Decimal(1), round(formula.net_price(table, row) or Decimal(0), 2))
        for row in rows
    ]


def _rank(formula: Formula) -> tuple[object, ...]:
    """The fewer headings it has to overrule or do without, the better."""
    assert formula.price and formula.amount
    parts = zip(("amount", "price"), (formula.amount, formula.price), strict=True)
    ranks = [(column.by != "user", column.name != name, column.meaning.rank) for name, column in parts]
    unheaded = sum(each.is_open for each in (*formula.discounts, formula.price_unit) if each)
    return *ranks, formula.quantity is None, unheaded


def _choices(reading: TableReading, name: str, others: list[SheetColumn]) -> list[SheetColumn]:
    """What the user has said of a column holds."""
    return [each for each in reading.named(name) if each.by == "user"] or [each for each in others if each.by != "user"]


def _formulas(reading: TableReading) -> Iterator[Formula]:
    unknown = reading.open_columns[:_MOST_OPEN_COLUMNS]
    money = [each for each in reading.named("price", "amount") if each.meaning.rank != TAXED][:_MOST_OPEN_COLUMNS]
    counts = [each for each in unknown if each.is_whole_numbers]
    quantities: Sequence[SheetColumn | None] = reading.named("quantity")[:3] or counts or (None,)
    in_tens = [each for each in counts if all(re.match(r"10{0,3}(?!\d)", cell) for cell in each.cells)]
    units: Sequence[SheetColumn | None] = reading.named("price_unit")[:1] or (None, *in_tens)
    prices = _choices(reading, "price", [*money, *unknown])
    amounts = _choices(reading, "amount", [each for each in money if each.name == "amount"] or [*money, *unknown])
    headed, taxes = tuple(reading.named("discount")), tuple(reading.named("tax"))
    for quantity, price, amount, unit, more in product(quantities, prices, amounts, units, [None, *unknown]):
        used = list(filter(None, (quantity, price, amount, unit, more)))
        if len(set(used)) == len(used):
            yield Formula(quantity, price, amount, (*headed, more) if more else headed, unit, taxes)


def _is_proof(formula: Formula, table: Table, rows: list[Row]) -> bool:
    assert formula.price and formula.amount
    if any(_holds(formula, table, row) is False for row in rows):
        return False
    held = [row for row in rows if _holds(formula, table, row)]
    pairs = [(number_in(table, row, formula.quantity) or 1, number_in(table, row, formula.price) or 0) for row in held]
    if formula.quantity and formula.quantity.is_open and sum(count - price for count, price in pairs) >= 0:
        return False  # the same product, with the two the wrong way round
    is_overruling = formula.price.name == "amount" or formula.amount.name == "price"
    return len(held) * 2 >= len(rows) and (any(count > 1 for count, _ in pairs) or not is_overruling)


def _guess_quantity(reading: TableReading) -> None:
    """Cells that name their pieces need no heading. Nor does the one count in a bare list."""
    counts = [each for each in reading.open_columns if each.is_whole_numbers]
    in_pieces = [each for each in counts if not any(cell[-1].isdigit() for cell in each.cells)]
    found = in_pieces or [each for each in counts if not each.heading and all(len(cell) < 3 for cell in each.cells)]
    if len(found) == 1 and not reading.named("quantity"):
        found[0].take_as("quantity")


def _guess_price(reading: TableReading) -> None:
    """Cells that name their currency need no heading, where each line is for one piece."""
    unknown, counts = reading.open_columns, [cell for each in reading.named("quantity") for cell in each.cells]
    is_money = len(unknown) == 1 and all(map(currencies_in, unknown[0].cells))
    all_single = all(re.fullmatch(r"1(?:[.,]0+)?\D*", cell) for cell in counts)
    if is_money and all_single and not reading.named("price", "amount"):
        unknown[0].take_as("price")


def _doubts_of_unused(
    reading: TableReading, table: Table, rows: list[Row], formula: Formula, *, is_proven: bool
) -> Iterator[Problem]:
    used = {*formula.terms, *formula.discounts, formula.price_unit}
    source = formula.price or formula.amount
    is_told = is_proven and formula.amount is not None and formula.amount.name == "amount"
    has_counts = is_proven and any(count > 1 for count, _ in _results(formula, table, rows))
    for column in (each for each in reading.columns if each not in used and each.has_figures):
        could_be_net = is_proven and _is_rival(column, formula, table, rows)
        if column.is_open and not is_told and (could_be_net or not has_counts):
            yield reading.problem(column, "reading.open_column")
        elif column.name == "price" and column.meaning.rank == NET and could_be_net and source and source.by != "user":
            yield reading.problem(column, "reading.two_columns", other=quoted(source.label), other_label=source.label)


def _doubts_of_used(reading: TableReading, table: Table, formula: Formula) -> Iterator[Problem]:
    quantity, price, amount = formula.terms
    if (source := price or amount) and source.meaning.rank == TAXED:
        yield reading.problem(source, "reading.taxed")
    if amount and not price and not quantity and amount.by != "user" and amount.is_whole_numbers:
        yield reading.problem(amount, "reading.open_column", "quantity")
    if price and price.by != "user" and not amount and _adds_up(formula, table):
        yield reading.problem(price, "reading.price_or_amount")


def _is_rival(column: SheetColumn, formula: Formula, table: Table, rows: list[Row]) -> bool:
    """Whether it looks like a lower price, or a lower amount."""
    results = zip(rows, _results(formula, table, rows), strict=True)
    shares = [
        (number / net, count) for row, (count, net) in results if net and (number := number_in(table, row, column))
    ]
    return any(
        all(0.3 < each < 1.001 for each in scaled) and any(each < 0.999 for each in scaled)
        for scaled in ([share for share, _ in shares], [share / count for share, count in shares])
    )


def _adds_up(formula: Formula, table: Table) -> bool:
    """A column that is summed may hold the lines' amounts, whatever its heading."""
    total, has_counts = Decimal(0), False
    for row in table.rows:
        price, quantity = number_in(table, row, formula.price), number_in(table, row, formula.quantity)
        if price and quantity is None and has_counts and price == total:
            return True
        total, has_counts = total + (price or 0), has_counts or bool(price and quantity and quantity > 1)
    return False
