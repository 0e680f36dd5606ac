"""Reads a quote: a table, a plain list of codes, or codes typed on the command line."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import PurePath
from typing import NamedTuple

from selector.catalog.codes import CodeError, code_key, decode, is_axis_code, looks_ours
from selector.catalog.snapshot import Catalogue
from selector.errors import InputError
from selector.files.tables import OVERFLOW, Grid, Layout, Row, Source, Table, cell_text, read_grids, the_table
from selector.quoting.applications import KEY_COLUMNS, keys_in, refuse_misspelt_keys
from selector.quoting.cells import Discounts, read_money, read_quantity, row_currencies
from selector.text import printable

MAX_LINES = 100_000
_OWN_COLUMNS = ("code", "quantity", "price", "currency", "discount", "description", "item")
# In a quote, "Reference" heads the codes, and "Name" describes them.
_KEY_COLUMNS = tuple(column for column in KEY_COLUMNS if column not in ("reference", "name"))
_LAYOUT = Layout((*_OWN_COLUMNS, *_KEY_COLUMNS), ("code",), {"name": "description"})
_WORDS_IN_A_CODE = 12
_TIMES = re.compile(r"([0-9]{1,6}) ?[x×*] ?(.+)|(.+) [x×] ?([0-9]{1,6})", re.IGNORECASE)


class QuoteLine(NamedTuple):
    line: int
    code: str
    """As it was typed."""
    quantity: int | None = None
    price: Decimal | None = None
    """For one, after any discount."""
    currencies: frozenset[str] = frozenset()
    description: str = ""
    item: str = ""
    keys: tuple[tuple[str, str], ...] = ()
    faults: tuple[str, ...] = ()


class Quote(NamedTuple):
    name: str
    lines: list[QuoteLine]
    remarks: tuple[str, ...] = ()
    typed: bool = False
    """Codes typed one by one are all meant to be ours; a file may have freight and motors too."""
    title: str = ""

    @property
    def short_name(self) -> str:
        """Without the folders, which are nobody else's business."""
        return printable(PurePath(self.name).name)


def typed_quote(words: Sequence[str], catalogue: Catalogue) -> Quote:
    if len(words) > MAX_LINES:
        raise InputError(f"has more than the limit of {MAX_LINES} codes", field="codes")
    codes = _joined([printable(word).strip(" ,;") for word in words if word.strip(" ,;")], catalogue)
    lines = [QuoteLine(number, *_with_quantity(code)) for number, code in enumerate(codes, 1)]
    if not lines:
        raise InputError("give one order code at least, or a quote", field="codes")
    return Quote("the codes given", lines, typed=True)


def _with_quantity(text: str) -> tuple[str, int | None]:
    """`4 x BGS-5E-M5`."""
    match = _TIMES.fullmatch(text[:200])
    return (match[2] or match[3], int(match[1] or match[4])) if match else (text[:200], None)


def _joined(words: list[str], catalogue: Catalogue) -> Iterator[str]:
    """A shell splits `5ES 065 BS 10P 0750 AS1` into words. The longest run that makes one code is one code."""

    def is_code(text: str) -> bool:
        key = code_key(_with_quantity(text)[0])
        return key in catalogue.by_key or is_axis_code(key)

    start = 0
    while start < len(words):
        ends = range(min(start + _WORDS_IN_A_CODE, len(words)), start + 1, -1)
        end = next((end for end in ends if is_code(" ".join(words[start:end]))), start + 1)
        yield " ".join(words[start:end])
        start = end


def read_quote(source: Source, catalogue: Catalogue, most_lines: int = MAX_LINES) -> Quote:
    sheets = read_grids(source, _LAYOUT)
    if sum(map(len, sheets.values())) > most_lines + 50:
        raise InputError(f"has more than the limit of {most_lines} lines", source=source.name)
    table = the_table(source, sheets, _LAYOUT)
    if table is None:
        quote = _plain_list(source.name, [row for grid in sheets.values() for row in grid], catalogue)
    else:
        refuse_misspelt_keys(table)
        table.refuse_misspelt_columns(("quantity", "price", "discount"))
        quote = Quote(source.name, list(_lines(table)), tuple(table.remarks), title=table.title)
    if not quote.lines:
        raise InputError("has no lines in it", source=source.name)
    if len(quote.lines) > most_lines:
        raise InputError(f"has more than the limit of {most_lines} lines", source=source.name)
    return quote


def _lines(table: Table) -> Iterator[QuoteLine]:
    discounts, item = Discounts(table), ""
    sized: dict[str, str] = {}
    for row in table.rows:
        keys = keys_in(table, row)
        if "item" in table.units:
            item = row.cells.get("item", item)  # an empty cell continues the item above, as a merged one does
        elif keys and keys != sized and is_axis_code(code_key(row.cells.get("code", ""))):
            item, sized = f"line {row.line}", keys
        yield _line(table, row, discounts)._replace(item=item[:100], keys=tuple(keys.items()))


def _line(table: Table, row: Row, discounts: Discounts) -> QuoteLine:
    faults = [OVERFLOW] * row.overflow
    line = QuoteLine(row.line, row.cells.get("code", "")[:200], description=row.cells.get("description", "")[:300])
    try:
        line = line._replace(quantity=read_quantity(table, row, "quantity"))
    except ValueError as error:
        faults.append(str(error))
    try:
        price, currencies = read_money(table, row, "price")
        if price is not None:
            discount = discounts.read(row)
            price = price * (100 - discount) / 100 if discount else price
            line = line._replace(price=price, currencies=frozenset(currencies | row_currencies(row)))
    except ValueError as error:
        faults.append(str(error))
    return line._replace(faults=tuple(faults))


def _plain_list(name: str, grid: Grid, catalogue: Catalogue) -> Quote:
    """With no header: codes, each perhaps followed by its quantity."""
    lines, has_other_cells = [], False
    for number, row in grid:
        cells = [text for cell in row if (text := cell_text(cell))]
        if not cells or cells[0].startswith("#"):
            continue
        found: list[QuoteLine] = []
        for cell in cells:
            if found and found[-1].quantity is None and re.fullmatch("[0-9]{1,6}", cell):
                found[-1] = found[-1]._replace(quantity=int(cell))
            elif codes := _codes_in(cell, catalogue):
                found += [QuoteLine(number, *_with_quantity(code)) for code in codes]
            else:
                has_other_cells |= bool(found)
        lines += found or [QuoteLine(number, cells[0][:200])]
    remark = f"{name} has no header with a 'code' column, so only codes and quantities were read from it."
    return Quote(name, lines, (remark,) * has_other_cells)


def _codes_in(cell: str, catalogue: Catalogue) -> list[str]:
    words = list(_joined(cell.partition(" #")[0].split()[:100], catalogue))
    ours = [word for word in words if looks_ours(code_key(_with_quantity(word)[0]))]
    if (
        len(ours) > 1
        or (ours and is_axis_code(code_key(ours[0])))
        or any(code_key(w) in catalogue.by_key for w in ours)
    ):
        return ours
    try:
        decode(_with_quantity(cell)[0], catalogue)
    except CodeError as error:
        return [] if error.rule == "foreign" else [cell]
    return [cell]
