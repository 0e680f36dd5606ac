"""Quantity × price − discount = amount: which columns of a quote hold it, and what each line's price then is."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from selector.errors import Problem
from selector.files.numbers import NUMBER
from selector.files.tables import Row, Table
from selector.files.vocabulary import currencies_in
from selector.paperwork.blocks import Block, Line
from selector.paperwork.cells import read_discount
from selector.paperwork.columns import Column, Reading, doubled
from selector.paperwork.meanings import NET, TAXED, per_pieces
from selector.text import quoted

_SAMPLE_LINES = 40
_MOST_OPEN_COLUMNS = 8
_CENT = Decimal("0.01")


class Formula(NamedTuple):
    """The columns that give a line's price."""

    quantity: Column | None
    price: Column | None
    amount: Column | None
    discounts: tuple[Column, ...] = ()
    price_unit: Column | None = None
    taxes: tuple[Column, ...] = ()

    def net_price(self, table: Table, row: Row) -> Decimal | None:
        """For one piece. Raises ValueError where the amount is not what the other cells make it."""
        quantity, price, amount = (number_in(table, row, each) for each in self[:3])
        quantity = Decimal(1) if quantity is None else quantity
        if price is None or self.price is None:
            return amount / quantity if amount is not None and quantity else None
        per = number_in(table, row, self.price_unit) or per_pieces(row.cells[self.price.letter])
        price /= per if per != 1 else self.price.meaning.per
        if amount is None or not quantity:
            return price if self.price.meaning.rank == NET else price * self._left(table, row)
        for net in self._discounted(table, row, price, quantity):
            taxes = [tax for each in self.taxes if (tax := number_in(table, row, each))]
            totals = (
                net * quantity,
                *(each for tax in taxes for each in (net * quantity * (1 + tax / 100), net * quantity + tax)),
            )
            # A printed price may be rounded, and so may the price after its discount.
            if any(abs(total - amount) <= _CENT + quantity * _CENT / 2 for total in totals):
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
            yield from (price * (1 - off / 100), price * (1 - off)) if off <= 1 else ()
            yield from (price - off / quantity, price - off, price) if each.name == "discount" else ()


def number_in(table: Table, row: Row, column: Column | None) -> Decimal | None:
    match = NUMBER.search(row.cells.get(column.letter, "")[:80]) if column else None
    try:
        return (
            table.number(column.letter, match[0]) if column and match and row.cells[column.letter][0] != "#" else None
        )
    except ValueError:
        return None


def figures_of(block: Block, reading: Reading, lines: list[Line]) -> Table:
    """With its columns under their letters."""
    names = ("quantity", "price", "amount", "discount", "price_unit", "price_per_mm", "tax", "")
    return block.table(
        {each.position: each.letter for each in reading.named(*names) if each.name or each.has_figures}, lines
    )


def settled(reading: Reading, table: Table, ours: list[Row]) -> tuple[Formula, list[Problem]]:
    """Names the columns, and says which of them leave the prices in doubt."""
    # Other makers' lines are evidence too, but ours must all agree.
    numbers, proofs = {row.line for row in ours}, _proofs(reading, table, ours[:_SAMPLE_LINES])
    others = [row for row in table.rows[: 5 * _SAMPLE_LINES] if row.line not in numbers]
    problems: list[Problem] = []
    if proofs:
        best = min(map(_rank, proofs))
        proofs = [each for each in proofs if _rank(each) == best]
        formula = max(
            proofs,
            key=lambda each: (
                sum(_holds(each, table, row) is True for row in others),
                -sum(each.net_price(table, row) or 0 for row in ours[:_SAMPLE_LINES])
                if reading.named("discount")
                else 0,
            ),
        )
        rivals = [
            each
            for each in proofs
            if _results(each, table, ours) != _results(formula, table, ours)
            and not (each.discounts == formula.discounts != () and reading.named("discount"))
        ]
        if rivals:
            column = (
                next(
                    mine or theirs
                    for mine, theirs in zip(formula[:3], rivals[0][:3], strict=True)
                    if mine is not theirs
                )
                if formula[:3] != rivals[0][:3]
                else formula.price
            )
            assert column is not None
            return Formula(next(iter(reading.named("quantity")), None), None, None), [
                reading.problem(column, "reading.open_column")
            ]
    else:
        _guess_by_cells(reading)
        problems += doubled(reading, ("quantity", "price", "amount"))
        first = [next(iter(reading.named(name)), None) for name in ("quantity", "price", "amount", "price_unit")]
        if first[2] and first[2].meaning.rank == TAXED and first[1]:
            first[2] = None
        formula = Formula(
            first[0], first[1], first[2], tuple(reading.named("discount")), first[3], tuple(reading.named("tax"))
        )
    problems += _doubts(reading, table, ours[:_SAMPLE_LINES], formula, is_proven=bool(proofs))
    for name, column in zip(
        ("quantity", "price", "amount", "price_unit"), (*formula[:3], formula.price_unit), strict=True
    ):
        reading.keep(name, [each for each in (*formula[:3], column) if each])
        if column and column.name != name:
            column.take_as(name)
    for column in formula.discounts:
        if column.name != "discount":
            column.take_as("discount")
    for column in reading.columns if proofs and not problems else ():
        if column.is_open:
            column.take_as("aside")
    return formula, problems


def _holds(formula: Formula, table: Table, row: Row) -> bool | None:
    """None for a line that lacks one of the figures."""
    if not all(number_in(table, row, each) for each in formula[:3] if each):
        return None
    try:
        return formula.net_price(table, row) is not None
    except ValueError:
        return False


def _results(formula: Formula, table: Table, rows: list[Row]) -> list[tuple[Decimal, Decimal]]:
    return [
        (number_in(table, row, formula.quantity) or Decimal(1), round(formula.net_price(table, row) or Decimal(0), 2))
        for row in rows[:_SAMPLE_LINES]
    ]


def _rank(formula: Formula) -> tuple[object, ...]:
    """The fewer headings it has to overrule or do without, the better."""
    assert formula.price and formula.amount
    parts = zip(("amount", "price"), (formula.amount, formula.price), strict=True)
    ranks = [(column.by != "user", column.name != name, column.meaning.rank) for name, column in parts]
    return (
        *ranks,
        formula.quantity is None,
        sum(each.is_open for each in (*formula.discounts, formula.price_unit) if each),
    )


def _proofs(reading: Reading, table: Table, rows: list[Row]) -> list[Formula]:
    unknown = [each for each in reading.columns if each.is_open][:_MOST_OPEN_COLUMNS]
    money = [each for each in reading.named("price", "amount") if each.meaning.rank != TAXED][:_MOST_OPEN_COLUMNS]

    def choices(name: str, others: list[Column]) -> list[Column]:
        stated = [each for each in reading.named(name) if each.by == "user"]
        return stated or [
            each
            for each in others
            if each.by != "user" and not (each.name != name and each.name and name == "quantity")
        ]

    counts = [each for each in unknown if each.is_whole_numbers]
    quantities: Sequence[Column | None] = reading.named("quantity")[:3] or counts or (None,)
    in_tens = [each for each in counts if all(re.match(r"10{0,3}(?!\d)", cell) for cell in each.cells)]
    units: Sequence[Column | None] = reading.named("price_unit")[:1] or (None, *in_tens)
    amounts = choices("amount", [each for each in money if each.name == "amount"] or [*money, *unknown])
    headed, taxes, found = tuple(reading.named("discount")), tuple(reading.named("tax")), []
    for quantity, price, amount, unit, more in product(
        quantities, choices("price", [*money, *unknown]), amounts, units, [None, *unknown]
    ):
        used = [each for each in (quantity, price, amount, unit, more) if each]
        formula = Formula(quantity, price, amount, (*headed, more) if more else headed, unit, taxes)
        if len(set(used)) == len(used) and _is_proof(formula, table, rows):
            found.append(formula)
    return found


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


def _guess_by_cells(reading: Reading) -> None:
    """Cells that name their pieces or their currency need no heading. Nor does the one count in a bare list."""
    unknown = [each for each in reading.columns if each.is_open]
    counts = [each for each in unknown if each.is_whole_numbers]
    if not reading.named("quantity"):
        in_pieces = [each for each in counts if not any(cell[-1].isdigit() for cell in each.cells)]
        bare = [each for each in counts if not each.heading and all(len(cell) < 3 for cell in each.cells)]
        for column in (each[0] for each in (in_pieces or bare,) if len(each) == 1):
            column.take_as("quantity")
    unknown = [each for each in unknown if each.is_open]
    all_single = all(
        re.fullmatch(r"1(?:[.,]0+)?\D*", cell) for each in reading.named("quantity") for cell in each.cells
    )
    if (
        len(unknown) == 1
        and all_single
        and not reading.named("price", "amount")
        and all(map(currencies_in, unknown[0].cells))
    ):
        unknown[0].take_as("price")


def _doubts(reading: Reading, table: Table, rows: list[Row], formula: Formula, *, is_proven: bool) -> Iterator[Problem]:
    used = {*formula[:3], *formula.discounts, formula.price_unit}
    source = formula.price or formula.amount
    is_told = is_proven and formula.amount is not None and formula.amount.name == "amount"
    has_counts = is_proven and any(count > 1 for count, _ in _results(formula, table, rows))
    for column in (each for each in reading.columns if each not in used and each.has_figures):
        could_be_net = is_proven and _is_rival(column, formula, table, rows)
        if column.is_open and not is_told and (could_be_net or not has_counts):
            yield reading.problem(column, "reading.open_column")
        elif column.name == "price" and column.meaning.rank == NET and could_be_net and source and source.by != "user":
            yield reading.problem(column, "reading.two_columns", other=quoted(source.label))
    if source and source.meaning.rank == TAXED:
        yield reading.problem(source, "reading.taxed")
    if (
        formula.amount
        and not formula.price
        and not formula.quantity
        and formula.amount.by != "user"
        and formula.amount.is_whole_numbers
    ):
        yield reading.problem(formula.amount, "reading.open_column", "quantity")
    if formula.price and formula.price.by != "user" and not formula.amount and _adds_up(formula, table):
        yield reading.problem(formula.price, "reading.price_or_amount")


def _is_rival(column: Column, formula: Formula, table: Table, rows: list[Row]) -> bool:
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
