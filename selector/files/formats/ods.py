"""Finds the symbols, errors and merged rows of an OpenDocument sheet (ODS). `workbook.py` reads its values."""

from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from selector.files.formats.cell_details import CellDetail
from selector.files.sheet import UNSAVED


def read_ods_details(archive: ZipFile, sheet_name: str) -> Iterator[CellDetail]:
    """Yield the details of each cell that shows a per cent sign, a currency or an error, or spans several rows."""
    tables = ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}table")
    table = next(table for table in tables if _attributes(table).get("name") == sheet_name)
    first_row = 0
    for row_element in table.iterfind(".//{*}table-row"):
        # One element stands for a whole run of identical rows or cells.
        row_count = int(_attributes(row_element).get("number-rows-repeated", 1))
        first_column = 0
        for cell in row_element:
            attributes = _attributes(cell)
            column_count = int(attributes.get("number-columns-repeated", 1))
            symbol = "%" if attributes.get("value-type") == "percentage" else attributes.get("currency", "")
            error = _cell_error(cell, attributes)
            rows_spanned = int(attributes.get("number-rows-spanned", 1))
            if symbol or error or rows_spanned > 1:
                for row in range(first_row, first_row + row_count):
                    for column in range(first_column, first_column + column_count):
                        yield CellDetail(row, column, symbol, error, rows_spanned)
            first_column += column_count
        first_row += row_count


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    """Return an element's attributes by their names without namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _cell_error(cell: ElementTree.Element, attributes: dict[str, str]) -> str:
    """Return the error that a cell shows, `UNSAVED` for a formula without a saved value, or an empty string."""
    value_type = attributes.get("value-type")
    if value_type == "error":
        return "".join(cell.itertext()).strip() or "#N/A"
    has_content = len(cell) > 0
    return UNSAVED if "formula" in attributes and not value_type and not has_content else ""
