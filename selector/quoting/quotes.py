"""Reads a quote: a table, a plain list of codes, or codes typed on the command line."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import PurePath
from typing import NamedTuple
from unicodedata import normalize

from selector.catalog.codes import CodeError
from selector.catalog.snapshot import Catalogue
from selector.errors import InputError
from selector.files.grids import ROWS_ABOVE_HEADER, Grid, Source, cell_text, read_grids
from selector.files.tables import OVERFLOW, Layout, Row, Table, the_table
from selector.quoting.applications import KEY_COLUMNS, keys_in, refuse_misspelt_keys
from selector.quoting.cells import is_net, read_discount, read_money, read_quantity, row_currencies
from selector.text import printable

MAX_LINES = 100_000
_OWN_COLUMNS = ("code", "quantity", "price", "currency", "discount", "description", "item")
# In a quote, "Reference" heads the codes, "Name" describes them, and "Maker" says whose each part is.
_KEY_COLUMNS = tuple(column for column in KEY_COLUMNS if column not in ("reference", "name", "maker"))
_LAYOUT = Layout((*_OWN_COLUMNS, *_KEY_COLUMNS), ("code", "item"), {"name": "description"})
_WORDS_IN_A_CODE = 12
_TIMES = re.compile(r"([0-9]{1,6}) ?[x×*] ?(.+)|(.+) [x×] ?([0-9]{1,6})", re.IGNORECASE)
_COUNT = re.compile("[0-9]{1,6}")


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
    mentions: tuple[str, ...] = ()
    """Our codes in the description of a line that is not ours."""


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
    """`4 x CODE`."""
    match = _TIMES.fullmatch(text[:200])
    return (match[2] or match[3], int(match[1] or match[4])) if match else (text[:200], None)


def _is_code(text: str, catalogue: Catalogue) -> bool:
    return catalogue.codes.is_code(_with_quantity(text)[0])


def _joined(words: list[str], catalogue: Catalogue) -> Iterator[str]:
    """A shell splits a code that is typed with spaces. The longest run that makes one code is one code."""
    start = 0
    while start < len(words):
        ends = range(min(start + _WORDS_IN_A_CODE, len(words)), start + 1, -1)
        end = next((end for end in ends if _is_code(" ".join(words[start:end]), catalogue)), start + 1)
        yield " ".join(words[start:end])
        start = end


def _codes_among_words(text: str, catalogue: Catalogue) -> list[tuple[str, int | None]]:
    """Those that are ours or begin like ours, each with a quantity that stands before or after it."""
    words = [word.strip(",;:()") for word in text.partition(" #")[0].split()[:60] if word.strip(",;:()-–•")]
    found, joined = [], list(_joined(words, catalogue))
    for before, word, after in zip(["", *joined], joined, [*joined[1:], ""], strict=False):
        code, quantity = _with_quantity(word)
        if catalogue.codes.looks_ours(code) or _is_code(code, catalogue):
            counts = (before.lower().removesuffix("x") if before.lower().endswith("x") else "", after)
            found.append((code, quantity or next((int(each) for each in counts if _COUNT.fullmatch(each)), None)))
    return found


def read_quote(source: Source, catalogue: Catalogue, most_lines: int = MAX_LINES) -> Quote:
    too_long = InputError(f"has more than the limit of {most_lines} lines", source=source.name)
    sheets = read_grids(source, _LAYOUT.headings())
    if sum(map(len, sheets.values())) > most_lines + ROWS_ABOVE_HEADER:
        raise too_long
    table = the_table(source, sheets, _LAYOUT)
    if table is None:
        quote = _plain_list(source.name, [row for grid in sheets.values() for row in grid], catalogue)
    else:
        refuse_misspelt_keys(table)
        table.refuse_misspelt_columns(("quantity", "price", "discount"))
        quote = Quote(source.name, list(_lines(table, catalogue)), tuple(table.remarks), title=table.title)
    if not quote.lines:
        raise InputError("has no lines in it", source=source.name)
    if len(quote.lines) > most_lines:
        raise too_long
    return quote


def _groups_by_item(table: Table, catalogue: Catalogue) -> bool:
    """Not if the column holds the codes, or only numbers the lines 1, 2, 3."""
    items = [row.cells.get("item", "") for row in table.rows if catalogue.codes.looks_ours(row.cells.get("code", ""))]
    numbers_lines = len(items) > 2 and len(set(items)) == len(items) and all(map(str.isdecimal, items))
    return "item" in table.units and "code" in table.units and not numbers_lines


def _lines(table: Table, catalogue: Catalogue) -> Iterator[QuoteLine]:
    by_item, item = _groups_by_item(table, catalogue), ""
    sized: dict[str, str] = {}
    spellings: dict[str, str] = {}
    for row in table.rows:
        line, keys = _line(table, row, catalogue), keys_in(table, row)
        if by_item:
            name = row.cells.get("item", item)  # an empty cell continues the item above, as a merged one does
            item = spellings.setdefault(" ".join(normalize("NFC", name).casefold().rstrip(".").split()), name)
        elif keys.keys() & {"mass", "moves"} and keys != sized and catalogue.codes.is_axis_code(line.code):
            item, sized = f"line {row.line}", keys
        yield line._replace(item=item[:100], keys=tuple(keys.items()))


def _code_of(row: Row, catalogue: Catalogue) -> str:
    """Ours may follow the maker's name, or stand in another column beside a house number."""
    code = row.cells.get("code", "")[:200]
    if _is_code(code, catalogue):
        return code
    among = [each for each, _ in _codes_among_words(code, catalogue) if _is_code(each, catalogue)]
    if len(among) == 1 or catalogue.codes.looks_ours(code):
        return among[0] if len(among) == 1 else code
    elsewhere = (row.cells.get("description", ""), row.cells.get("item", ""), *row.others)
    return next(
        (cell for cell in elsewhere if _is_code(cell, catalogue) or (not code and catalogue.codes.looks_ours(cell))),
        code,
    )


def _line(table: Table, row: Row, catalogue: Catalogue) -> QuoteLine:
    faults = [OVERFLOW] * row.overflow
    description = row.cells.get("description") or ("" if "code" in row.cells else " ".join(row.others))
    line = QuoteLine(row.line, _code_of(row, catalogue)[:200], description=description[:300])
    if not _is_code(line.code, catalogue):
        line = line._replace(mentions=tuple(code for code, _ in _codes_among_words(description, catalogue)))
    try:
        line = line._replace(quantity=read_quantity(table, row, "quantity"))
    except ValueError as error:
        faults.append(str(error))
    try:
        price, currencies = read_money(table, row, "price")
        if price is not None:
            discount = 0 if is_net(table) else read_discount(table, row)
            price = price * (100 - discount) / 100 if discount else price
            line = line._replace(price=price, currencies=frozenset(currencies | row_currencies(row)))
    except ValueError as error:
        faults.append(str(error))
    return line._replace(faults=tuple(faults))


def _plain_list(name: str, grid: Grid, catalogue: Catalogue) -> Quote:
    """With no header: codes, each perhaps with its quantity."""
    lines, has_other_cells = [], False
    for number, row in grid:
        cells = [text for cell in row if (text := cell_text(cell))]
        if not cells or cells[0].startswith("#"):
            continue
        found: list[QuoteLine] = []
        for cell in cells:
            if found and found[-1].quantity is None and _COUNT.fullmatch(cell):
                found[-1] = found[-1]._replace(quantity=int(cell))
            elif codes := _codes_among_words(cell, catalogue) or _near_miss(cell, catalogue):
                found += [QuoteLine(number, *code) for code in codes]
            else:
                has_other_cells |= bool(found)
        lines += found or [QuoteLine(number, cells[0][:200])]
    remark = "There is no header with a 'code' column, so only codes and quantities were read."
    return Quote(name, lines, (remark,) * has_other_cells)


def _near_miss(cell: str, catalogue: Catalogue) -> list[tuple[str, int | None]]:
    code, quantity = _with_quantity(cell)
    try:
        catalogue.codes.decode(code)
    except CodeError as error:
        return [(code, quantity)] * (error.rule != "foreign")
    return [(code, quantity)]
