"""Reads a price list in BMEcat 1.2 or 2005, the XML format for product catalogues, as a sheet with a header.

Version 1.2 calls a product an ARTICLE, and version 2005 a PRODUCT, so most elements are looked up under two names.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from selector.files.formats.xml_paths import find_all, find_number, find_text
from selector.files.sheet import ISO_DATE_LENGTH, Cell, Sheet, SheetRemark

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
_PRICE_TYPES_WITHOUT_TAX = ("net_customer", "net_list", "")
"""The types of price that a quote can be compared with, the best first."""


def read_bmecat(root: Element) -> Sheet:
    """Return a sheet with one row for each net price. Raises ValueError if a number cannot be read."""
    currency = find_text(root, "HEADER/CATALOG/CURRENCY")
    price_factor = find_number(root, "HEADER/CATALOG/PRICE_FACTOR") or 1
    rows: list[list[Cell]] = [list(_HEADER)]
    unpriced_count = 0
    for article in find_all(root, "*/ARTICLE", "*/PRODUCT"):
        if article.get("mode") == "delete":
            continue
        price_rows = list(_price_rows(article, currency, price_factor))
        rows += price_rows
        if not price_rows:
            unpriced_count += 1
    remarks = [SheetRemark("reading.bmecat_unpriced", {"count": unpriced_count})] if unpriced_count else []
    return Sheet(rows, [], remarks=remarks)


def _price_rows(article: Element, default_currency: str, default_factor: float) -> Iterator[list[Cell]]:
    """Yield a row for each of an article's net prices: one for every period of validity and quantity break."""
    code = find_text(article, "SUPPLIER_AID", "SUPPLIER_PID")
    part_number = find_text(article, "*/MANUFACTURER_AID", "*/MANUFACTURER_PID", "*/MANUFACTURER_TYPE_DESCR")
    description = find_text(article, "*/DESCRIPTION_SHORT")
    pieces_priced = find_number(article, "*/PRICE_QUANTITY") or 1.0
    for details in find_all(article, "ARTICLE_PRICE_DETAILS", "PRODUCT_PRICE_DETAILS"):
        valid_from = _validity_date(details, "valid_start_date")
        valid_to = _validity_date(details, "valid_end_date")
        for price in _prices_of_best_type(details):
            amount = find_number(price, "PRICE_AMOUNT")
            if amount is None:
                continue
            net_price = amount * (find_number(price, "PRICE_FACTOR") or default_factor)
            min_quantity = find_number(price, "LOWER_BOUND") or 1.0
            currency = find_text(price, "PRICE_CURRENCY") or default_currency
            yield [
                code,
                part_number,
                description,
                net_price,
                pieces_priced,
                min_quantity,
                currency,
                valid_from,
                valid_to,
            ]


def _prices_of_best_type(details: Element) -> list[Element]:
    """Return the price elements of the best type without tax that occurs, or none if no such type occurs."""
    prices = find_all(details, "ARTICLE_PRICE", "PRODUCT_PRICE")
    for price_type in _PRICE_TYPES_WITHOUT_TAX:
        if matching := [price for price in prices if price.get("price_type", "") == price_type]:
            return matching
    return []


def _validity_date(details: Element, date_type: str) -> str:
    """Return the ISO date on which prices start or cease to be valid, or an empty string if none is given.

    Version 2005 has an element named after `date_type`, and version 1.2 a DATETIME element of that type.
    """
    if date := find_text(details, date_type.upper()):
        return date[:ISO_DATE_LENGTH]
    for element in find_all(details, "DATETIME"):
        if element.get("type") == date_type:
            return find_text(element, "DATE")[:ISO_DATE_LENGTH]
    return ""
