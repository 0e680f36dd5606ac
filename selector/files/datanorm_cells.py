"""A price list in Datanorm 4, the German trades' format, as a sheet with a header."""

from selector.files.sheet_cells import Cell, Sheet
from selector.i18n.messages import Message

_VERSION, _CURRENCY = slice(123, 125), slice(125, 128)
_PIECES = {"": 1, "0": 1, "1": 10, "2": 100, "3": 1000}
_DELETED, _LIST_PRICE = "L", "1"
_FIELDS_OF_AN_ARTICLE = 11
_BEAR_ON_PRICES = ("P", "R", "Z")
"""Changes of price, discount groups, and scales or surcharges."""


def read_datanorm(content: bytes) -> dict[str, Sheet]:
    """One row for each line of the file, so that messages name the file's lines. Raises ValueError."""
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp850")
    head, *records = text.rstrip("\x1a").replace("\r", "").split("\n")
    if head.startswith("V;050") or head[_VERSION] not in ("04", ""):
        raise ValueError(Message("file.datanorm_version"))
    lines = [[field.strip() for field in record.split(";")] for record in records]
    other_numbers = {fields[2]: fields[4] for fields in lines if fields[0] == "B" and len(fields) > 4}
    rows: list[list[Cell]] = [["code", "part number", "description", "price", "price_unit", "currency"]]
    for number, fields in enumerate(lines, 2):
        is_article = fields[0] == "A" and fields[1:2] != [_DELETED]
        rows.append([*_article(fields, number, other_numbers), head[_CURRENCY].strip()] if is_article else [])
    if not any(rows[1:]):
        raise ValueError(Message("file.datanorm_no_articles"))
    remarks = []
    if unread := sorted({fields[0] for fields in lines}.intersection(_BEAR_ON_PRICES)):
        remarks.append(("reading.datanorm_records", {"kinds": unread}))
    if any(fields[0] == "A" and fields[6:7] == [_LIST_PRICE] and fields[10] for fields in lines if len(fields) > 10):
        remarks.append(("reading.datanorm_list_prices", {}))
    return {"": Sheet(rows, [], remarks=remarks)}


def _article(fields: list[str], number: int, other_numbers: dict[str, str]) -> list[Cell]:
    if len(fields) < _FIELDS_OF_AN_ARTICLE or fields[7] not in _PIECES or not (fields[9] or "0").isdecimal():
        raise ValueError(Message("file.datanorm_damaged", line=str(number)))
    _, _, code, _, first_text, second_text, _, unit, _, in_cents, *_ = fields
    price: Cell = int(in_cents) / 100 if in_cents.strip("0") else ""
    return [code, other_numbers.get(code, ""), f"{first_text} {second_text}", price, float(_PIECES[unit])]
