"""A price list in BMEcat 1.2 or 2005 as a sheet with a header."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from selector.files.sheet_cells import Cell, Sheet
from selector.files.xml_paths import all_at, number_at, text_at

_HEADER = (
    "code",
    "part number",
    "description",
    "price",
    "price_unit",
    "min_quantity",
    "currency",
    "valid_from",
    "valid_to",
)
_WITHOUT_TAX = ("net_customer", "net_list", "")
"""The kinds of price that a quote can be compared with, the best first."""


def read_bmecat(root: Element) -> Sheet:
    """Raises ValueError."""
    currency = text_at(root, "HEADER/CATALOG/CURRENCY")
    factor = number_at(root, "HEADER/CATALOG/PRICE_FACTOR") or 1
    articles = [each for each in all_at(root, "*/ARTICLE", "*/PRODUCT") if each.get("mode") != "delete"]
    priced = [list(_rows(each, currency, factor)) for each in articles]
    remarks = [("reading.bmecat_unpriced", {"count": count})] if (count := priced.count([])) else []
    return Sheet([list(_HEADER), *(row for rows in priced for row in rows)], [], remarks=remarks)


def _rows(article: Element, usual_currency: str, usual_factor: float) -> Iterator[list[Cell]]:
    about = [
        text_at(article, "SUPPLIER_AID", "SUPPLIER_PID"),
        text_at(article, "*/MANUFACTURER_AID", "*/MANUFACTURER_PID", "*/MANUFACTURER_TYPE_DESCR"),
        text_at(article, "*/DESCRIPTION_SHORT"),
    ]
    pieces = number_at(article, "*/PRICE_QUANTITY") or 1.0
    for details in all_at(article, "ARTICLE_PRICE_DETAILS", "PRODUCT_PRICE_DETAILS"):
        prices = all_at(details, "ARTICLE_PRICE", "PRODUCT_PRICE")
        kind = next((kind for kind in _WITHOUT_TAX if any(each.get("price_type", "") == kind for each in prices)), None)
        days = [_day(details, "valid_start_date"), _day(details, "valid_end_date")]
        for price in (each for each in prices if each.get("price_type", "") == kind):
            if (amount := number_at(price, "PRICE_AMOUNT")) is not None:
                net = amount * (number_at(price, "PRICE_FACTOR") or usual_factor)
                currency = text_at(price, "PRICE_CURRENCY") or usual_currency
                yield [*about, net, pieces, number_at(price, "LOWER_BOUND") or 1.0, currency, *days]


def _day(details: Element, kind: str) -> str:
    in_version_1 = (text_at(each, "DATE") for each in all_at(details, "DATETIME") if each.get("type") == kind)
    return (text_at(details, kind.upper()) or next(in_version_1, ""))[:10]
