"""Reads a price list in Datanorm 4, the format of the German trades, as a sheet with a header.

The first line has fields of fixed width. Every other line is a record of fields separated by semicolons, the first of
which gives the record's type: A is an article, and B holds further data about one.
"""

from typing import NamedTuple

from selector.files.sheet import Cell, Sheet, SheetRemark
from selector.i18n.messages import Message

_HEADER = ("code", "part number", "description", "price", "price_unit", "currency")
_VERSION_IN_FIRST_LINE = slice(123, 125)
_CURRENCY_IN_FIRST_LINE = slice(125, 128)
_DOS_END_OF_FILE = "\x1a"
_PIECES_BY_PRICE_UNIT = {"": 1, "0": 1, "1": 10, "2": 100, "3": 1000}
_ACTION_DELETE = "L"
_PRICE_TYPE_LIST = "1"
_UNREAD_PRICE_RECORDS = ("P", "R", "Z")
"""The record types that affect prices but are not read: price changes, discount groups, and scales or surcharges."""
# The positions of two fields in a record of type B.
_B_CODE = 2
_B_PART_NUMBER = 4


class _ArticleRecord(NamedTuple):
    """The leading fields of a record of type A."""

    record_type: str
    action: str
    code: str
    text_flag: str
    first_text: str
    second_text: str
    price_type: str
    price_unit: str
    quantity_unit: str
    price_in_cents: str
    discount_group: str


_ARTICLE_FIELD_COUNT = len(_ArticleRecord._fields)


def read_datanorm(content: bytes) -> dict[str, Sheet]:
    """Return one sheet with a row for each line of the file, so that messages can name the file's lines.

    Raises ValueError for another version of Datanorm, a damaged article, or a file without articles.
    """
    first_line, *lines = _decode_lines(content)
    if first_line.startswith("V;050") or first_line[_VERSION_IN_FIRST_LINE] not in ("04", ""):
        raise ValueError(Message("file.datanorm_version"))
    currency = first_line[_CURRENCY_IN_FIRST_LINE].strip()
    records = [[field.strip() for field in line.split(";")] for line in lines]
    part_numbers = {
        fields[_B_CODE]: fields[_B_PART_NUMBER]
        for fields in records
        if fields[0] == "B" and len(fields) > _B_PART_NUMBER
    }
    rows: list[list[Cell]] = []
    for line_number, fields in enumerate(records, 2):
        is_current_article = fields[0] == "A" and fields[1:2] != [_ACTION_DELETE]
        rows.append([*_article_cells(fields, line_number, part_numbers), currency] if is_current_article else [])
    if not any(rows):
        raise ValueError(Message("file.datanorm_no_articles"))
    return {"": Sheet([list(_HEADER), *rows], [], remarks=_price_remarks(records))}


def _decode_lines(content: bytes) -> list[str]:
    """Split the file into lines, decoding it as UTF-8 if possible and otherwise as the DOS code page 850."""
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp850")
    return text.rstrip(_DOS_END_OF_FILE).replace("\r", "").split("\n")


def _parse_article(fields: list[str]) -> _ArticleRecord | None:
    """Give names to the fields of a record of type A, or return None if there are too few."""
    return _ArticleRecord(*fields[:_ARTICLE_FIELD_COUNT]) if len(fields) >= _ARTICLE_FIELD_COUNT else None


def _article_cells(fields: list[str], line_number: int, part_numbers: dict[str, str]) -> list[Cell]:
    """Return an article's code, part number, description, price, and the number of pieces that the price is for.

    A price of zero gives an empty cell. Raises ValueError if the record is damaged.
    """
    article = _parse_article(fields)
    if (
        not article
        or article.price_unit not in _PIECES_BY_PRICE_UNIT
        or not (article.price_in_cents or "0").isdecimal()
    ):
        raise ValueError(Message("file.datanorm_damaged", line=str(line_number)))
    description = f"{article.first_text} {article.second_text}"
    price: Cell = int(article.price_in_cents) / 100 if article.price_in_cents.strip("0") else ""
    pieces_priced = float(_PIECES_BY_PRICE_UNIT[article.price_unit])
    return [article.code, part_numbers.get(article.code, ""), description, price, pieces_priced]


def _price_remarks(records: list[list[str]]) -> list[SheetRemark]:
    """Return remarks on why the prices may not be final: records that are not read, and list prices with a discount."""
    remarks = []
    record_types = {fields[0] for fields in records}
    if unread_types := sorted(record_types.intersection(_UNREAD_PRICE_RECORDS)):
        remarks.append(SheetRemark("reading.datanorm_records", {"kinds": unread_types}))
    articles = (_parse_article(fields) for fields in records if fields[0] == "A")
    if any(article and article.price_type == _PRICE_TYPE_LIST and article.discount_group for article in articles):
        remarks.append(SheetRemark("reading.datanorm_list_prices", {}))
    return remarks
