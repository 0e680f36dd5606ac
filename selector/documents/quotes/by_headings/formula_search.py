"""Finds the columns of a quote's table for which quantity × unit price − discount = line total.

The search is exhaustive. Every plausible assignment of columns is tried on a sample of the lines, and one that holds
there is *verified*. The verified formula that agrees best with the headings wins. If there is none, as in a table
without line totals, the headings alone decide.
"""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from selector.documents.quotes.by_headings.price_formula import PriceFormula, read_cell_number
from selector.documents.tables.cells import MAX_AMOUNT
from selector.documents.tables.columns import SheetColumn, TableReading, discard_duplicate_columns
from selector.documents.tables.meanings import IRRELEVANT, RANK_NET, RANK_WITH_TAX
from selector.errors import Problem
from selector.files.tables import Row, Table
from selector.files.vocabulary import currencies_in

_LINES_SAMPLED = 40
_ROWS_SAMPLED_FOR_OTHER_LINES = 200
_MAX_CANDIDATE_COLUMNS = 8
_MAX_QUANTITY_COLUMNS = 3
_MAX_DIGITS_IN_BARE_QUANTITY = 2
_MIN_RATIO_OF_LOWER_PRICE = 0.3
"""A number below this fraction of a price is not taken for that price less a discount."""
_RATIO_JUST_BELOW_ONE = 0.999
_RATIO_JUST_ABOVE_ONE = 1.001

_POWER_OF_TEN = re.compile(r"10{0,3}(?!\d)")  # 1, 10, 100 or 1000
_ONE_PIECE = re.compile(r"1(?:[.,]0+)?\D*")  # "1", "1.00" or "1 pc"


class _PricedQuantity(NamedTuple):
    """A line's quantity and net unit price, as one formula reads them."""

    quantity: Decimal
    net_price: Decimal


def find_price_formula(reading: TableReading, table: Table, our_rows: list[Row]) -> tuple[PriceFormula, list[Problem]]:
    """Return the table's price formula, and a problem for each column that leaves the prices in doubt.

    The meanings in `reading` are updated to match. `our_rows` are the rows of `table` that have a catalogue code.
    """
    sample = our_rows[:_LINES_SAMPLED]
    problems: list[Problem] = []
    verified = [formula for formula in _list_candidate_formulas(reading) if _is_verified(formula, table, sample)]
    if verified:
        least_disagreement = min(map(_rate_disagreement_with_headings, verified))
        finalists = [formula for formula in verified if _rate_disagreement_with_headings(formula) == least_disagreement]
        formula = _choose_likeliest_formula(finalists, reading, table, our_rows)
        if disputed := _find_disputed_column(formula, finalists, reading, table, sample):
            without_prices = PriceFormula(reading.best_column_for("quantity"), None, None)
            return without_prices, [reading.report_column(disputed, "reading.open_column")]
    else:
        _guess_quantity_column(reading)
        _guess_price_column(reading)
        problems += discard_duplicate_columns(reading, ("quantity", "price", "amount"))
        formula = _build_formula_from_headings(reading)
    problems += _report_unused_columns(formula, reading, table, sample, is_verified=bool(verified))
    problems += _report_used_columns(formula, reading, table)
    _assign_meanings_from_formula(reading, formula)
    if verified and not problems:
        for column in reading.unidentified_columns:
            column.reassign(IRRELEVANT)
    return formula, problems


def _list_candidate_formulas(reading: TableReading) -> Iterator[PriceFormula]:
    """Yield every plausible way to assign distinct columns to a formula that has a unit price and a line total."""
    unidentified = reading.unidentified_columns[:_MAX_CANDIDATE_COLUMNS]
    untaxed = [column for column in reading.columns_for("price", "amount") if column.meaning.rank != RANK_WITH_TAX]
    money = untaxed[:_MAX_CANDIDATE_COLUMNS]
    integers = [column for column in unidentified if column.has_only_whole_numbers]
    powers_of_ten = [column for column in integers if all(_POWER_OF_TEN.match(cell) for cell in column.cells)]
    headed_quantities = reading.columns_for("quantity")[:_MAX_QUANTITY_COLUMNS]
    headed_totals = [column for column in money if column.name == "amount"]
    headed_discounts = tuple(reading.columns_for("discount"))
    taxes = tuple(reading.columns_for("tax"))

    quantities: Sequence[SheetColumn | None] = headed_quantities or integers or (None,)
    unit_prices = _respect_user_choice(reading, "price", [*money, *unidentified])
    line_totals = _respect_user_choice(reading, "amount", headed_totals or [*money, *unidentified])
    price_units: Sequence[SheetColumn | None] = reading.columns_for("price_unit")[:1] or (None, *powers_of_ten)
    extra_discounts = [None, *unidentified]
    for columns in product(quantities, unit_prices, line_totals, price_units, extra_discounts):
        used = list(filter(None, columns))
        if len(set(used)) == len(used):
            quantity, unit_price, line_total, price_unit, extra_discount = columns
            discounts = (*headed_discounts, extra_discount) if extra_discount else headed_discounts
            yield PriceFormula(quantity, unit_price, line_total, discounts, price_unit, taxes)


def _respect_user_choice(reading: TableReading, name: str, candidates: list[SheetColumn]) -> list[SheetColumn]:
    """Return the columns to which the user gave this meaning, or else the candidates that the user has not named."""
    chosen = [column for column in reading.columns_for(name) if column.by == "user"]
    return chosen or [column for column in candidates if column.by != "user"]


def _holds_in_row(formula: PriceFormula, table: Table, row: Row) -> bool | None:
    """Tell whether the row's numbers satisfy the formula. Return None if one of its main numbers is missing or 0."""
    if not all(read_cell_number(table, row, column) for column in formula.main_columns if column):
        return None
    try:
        return formula.net_price(table, row) is not None
    except ValueError:
        return False


def _net_price_or_zero(formula: PriceFormula, table: Table, row: Row) -> Decimal:
    """Return the row's net unit price for comparing formulas, or 0 if it is missing, too large or does not add up.

    Even a verified formula can fail in a row with a 0 or an empty cell. That is reported when the line is priced.
    """
    try:
        price = formula.net_price(table, row) or Decimal(0)
    except ValueError:
        return Decimal(0)
    return price if abs(price) < MAX_AMOUNT else Decimal(0)


def _is_verified(formula: PriceFormula, table: Table, rows: list[Row]) -> bool:
    """Tell whether the formula fails in none of the rows, and holds in at least half of them for more than chance."""
    assert formula.unit_price and formula.line_total
    matching_rows = []
    for row in rows:
        holds = _holds_in_row(formula, table, row)
        if holds is False:
            return False
        if holds:
            matching_rows.append(row)
    quantities = [read_cell_number(table, row, formula.quantity) or 1 for row in matching_rows]
    prices = [read_cell_number(table, row, formula.unit_price) or 0 for row in matching_rows]
    if formula.quantity and formula.quantity.is_unidentified and sum(quantities) >= sum(prices):
        return False  # It is the same product, with the quantity and the price the wrong way round.
    # Where every quantity is 1, a price equals its total, which is no reason to overrule their headings.
    overrules_heading = formula.unit_price.name == "amount" or formula.line_total.name == "price"
    if overrules_heading and not any(quantity > 1 for quantity in quantities):
        return False
    return len(matching_rows) * 2 >= len(rows)


def _rate_disagreement_with_headings(formula: PriceFormula) -> tuple[int, ...]:
    """Return a sort key that is lower the fewer headings the formula has to overrule or do without."""
    assert formula.unit_price and formula.line_total
    key: list[int] = []
    for name, column in (("amount", formula.line_total), ("price", formula.unit_price)):
        key += [column.by != "user", column.name != name, column.meaning.rank]
    unidentified = sum(column.is_unidentified for column in (*formula.discounts, formula.price_unit) if column)
    return *key, formula.quantity is None, unidentified


def _choose_likeliest_formula(
    formulas: list[PriceFormula], reading: TableReading, table: Table, our_rows: list[Row]
) -> PriceFormula:
    """Pick the formula that holds for most lines of other makers. Beside a discount column, lower prices break ties."""
    our_lines = {row.line for row in our_rows}
    other_rows = [row for row in table.rows[:_ROWS_SAMPLED_FOR_OTHER_LINES] if row.line not in our_lines]
    discounted_rows = our_rows[:_LINES_SAMPLED] if reading.columns_for("discount") else []

    def likelihood_key(formula: PriceFormula) -> tuple[int, Decimal | int]:
        """Return a sort key that is higher for more matching lines of other makers, and then for lower prices."""
        matches = sum(_holds_in_row(formula, table, row) is True for row in other_rows)
        return matches, -sum(_net_price_or_zero(formula, table, row) for row in discounted_rows)

    return max(formulas, key=likelihood_key)


def _find_disputed_column(
    formula: PriceFormula, rivals: list[PriceFormula], reading: TableReading, table: Table, rows: list[Row]
) -> SheetColumn | None:
    """Return a column in which the formula differs from a rival that reads the rows otherwise, or None if all agree."""
    for rival in rivals:
        if reading.columns_for("discount") and formula.discounts and rival.discounts == formula.discounts:
            continue
        if _evaluate_rows(rival, table, rows) == _evaluate_rows(formula, table, rows):
            continue
        for column, rival_column in zip(formula.main_columns, rival.main_columns, strict=True):
            if column is not rival_column:
                return column or rival_column
        return formula.unit_price
    return None


def _evaluate_rows(formula: PriceFormula, table: Table, rows: list[Row]) -> list[_PricedQuantity]:
    """Return each row's quantity (1 if missing) and net unit price (to the cent, 0 if missing) by this formula."""
    return [
        _PricedQuantity(
            read_cell_number(table, row, formula.quantity) or Decimal(1),
            round(_net_price_or_zero(formula, table, row), 2),
        )
        for row in rows
    ]


def _guess_quantity_column(reading: TableReading) -> None:
    """Take an unidentified column for the quantity if it alone has units such as "pcs", or small bare numbers."""
    integers = [column for column in reading.unidentified_columns if column.has_only_whole_numbers]
    with_units = [column for column in integers if not any(cell[-1].isdigit() for cell in column.cells)]
    small_and_unheaded = [
        column
        for column in integers
        if not column.heading and all(len(cell) <= _MAX_DIGITS_IN_BARE_QUANTITY for cell in column.cells)
    ]
    candidates = with_units or small_and_unheaded
    if len(candidates) == 1 and not reading.columns_for("quantity"):
        candidates[0].reassign("quantity")


def _guess_price_column(reading: TableReading) -> None:
    """Take the only unidentified column for the price, if its cells name a currency and each line is for one piece."""
    unidentified = reading.unidentified_columns
    is_money = len(unidentified) == 1 and all(map(currencies_in, unidentified[0].cells))
    quantities = (cell for column in reading.columns_for("quantity") for cell in column.cells)
    if is_money and all(map(_ONE_PIECE.fullmatch, quantities)) and not reading.columns_for("price", "amount"):
        unidentified[0].reassign("price")


def _build_formula_from_headings(reading: TableReading) -> PriceFormula:
    """Return the formula of the preferred column for each meaning. Beside a price, a total with tax is left out."""
    unit_price = reading.best_column_for("price")
    line_total = reading.best_column_for("amount")
    if unit_price and line_total and line_total.meaning.rank == RANK_WITH_TAX:
        line_total = None
    return PriceFormula(
        quantity=reading.best_column_for("quantity"),
        unit_price=unit_price,
        line_total=line_total,
        discounts=tuple(reading.columns_for("discount")),
        price_unit=reading.best_column_for("price_unit"),
        taxes=tuple(reading.columns_for("tax")),
    )


def _assign_meanings_from_formula(reading: TableReading, formula: PriceFormula) -> None:
    """Give each of the formula's columns the meaning of its role, and mark their unused rivals as irrelevant."""
    columns_by_meaning = {
        "quantity": formula.quantity,
        "price": formula.unit_price,
        "amount": formula.line_total,
        "price_unit": formula.price_unit,
    }
    for name, column in columns_by_meaning.items():
        reading.discard_others(name, kept=list(filter(None, (*formula.main_columns, column))))
        if column and column.name != name:
            column.reassign(name)
    for column in formula.discounts:
        if column.name != "discount":
            column.reassign("discount")


def _report_unused_columns(
    formula: PriceFormula, reading: TableReading, table: Table, rows: list[Row], *, is_verified: bool
) -> Iterator[Problem]:
    """Yield a problem for each numeric column outside the formula that might still be the real price or quantity."""
    used = {*formula.main_columns, *formula.discounts, formula.price_unit}
    price_source = formula.unit_price or formula.line_total
    is_total_headed = is_verified and formula.line_total is not None and formula.line_total.name == "amount"
    has_real_quantities = is_verified and any(line.quantity > 1 for line in _evaluate_rows(formula, table, rows))
    for column in reading.columns:
        if column in used or not column.has_numbers:
            continue
        could_be_net = is_verified and _looks_like_lower_price(column, formula, table, rows)
        is_headed_as_net = column.name == "price" and column.meaning.rank == RANK_NET
        if column.is_unidentified and not is_total_headed and (could_be_net or not has_real_quantities):
            yield reading.report_column(column, "reading.open_column")
        elif is_headed_as_net and could_be_net and price_source and price_source.by != "user":
            yield reading.report_rival_column(column, price_source)


def _report_used_columns(formula: PriceFormula, reading: TableReading, table: Table) -> Iterator[Problem]:
    """Yield a problem if the prices include tax, a lone total may be a quantity, or the unit prices may be totals."""
    quantity, unit_price, line_total = formula.main_columns
    price_source = unit_price or line_total
    if price_source and price_source.meaning.rank == RANK_WITH_TAX:
        yield reading.report_column(price_source, "reading.taxed")
    if line_total and not unit_price and not quantity and line_total.by != "user" and line_total.has_only_whole_numbers:
        yield reading.report_column(line_total, "reading.open_column", "quantity")
    if unit_price and unit_price.by != "user" and not line_total and _is_price_column_summed(formula, table):
        yield reading.report_column(unit_price, "reading.price_or_amount")


def _looks_like_lower_price(column: SheetColumn, formula: PriceFormula, table: Table, rows: list[Row]) -> bool:
    """Tell whether the column's numbers could be the formula's unit prices, or its line totals, less a discount."""
    ratios_to_price = []
    ratios_to_total = []
    for row, line in zip(rows, _evaluate_rows(formula, table, rows), strict=True):
        if line.net_price and (number := read_cell_number(table, row, column)):
            ratio = number / line.net_price
            ratios_to_price.append(ratio)
            ratios_to_total.append(ratio / line.quantity)
    return _are_discount_ratios(ratios_to_price) or _are_discount_ratios(ratios_to_total)


def _are_discount_ratios(ratios: list[Decimal]) -> bool:
    """Tell whether every ratio of a net to a full price is plausible, and at least one is clearly below 1."""
    are_plausible = all(_MIN_RATIO_OF_LOWER_PRICE < ratio < _RATIO_JUST_ABOVE_ONE for ratio in ratios)
    return are_plausible and any(ratio < _RATIO_JUST_BELOW_ONE for ratio in ratios)


def _is_price_column_summed(formula: PriceFormula, table: Table) -> bool:
    """Tell whether a row adds up the unit prices above it, though some are for several pieces.

    Such a column may hold line totals, whatever its heading says.
    """
    running_sum = Decimal(0)
    has_several_pieces = False
    for row in table.rows:
        price = read_cell_number(table, row, formula.unit_price)
        if not price:
            continue
        quantity = read_cell_number(table, row, formula.quantity)
        if quantity is None and has_several_pieces and price == running_sum:
            return True
        running_sum += price
        if quantity and quantity > 1:
            has_several_pieces = True
    return False
