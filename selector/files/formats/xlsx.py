"""Finds the number formats, errors and unsaved formulas of an XLSX sheet. `workbook.py` reads its values."""

import io
import re
import string
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from selector.files.formats.cell_details import CellDetail, symbol_in_format
from selector.files.sheet import UNSAVED

_SYMBOLS_OF_BUILT_IN_FORMATS = {"9": "%", "10": "%"}
_ERROR_CELL_OR_FORMULA = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
"""The attribute t="e" of an error cell, or the opening tag <f> of a formula."""


def read_xlsx_details(archive: ZipFile, sheet_name: str) -> Iterator[CellDetail]:
    """Yield the details of each cell that shows a per cent sign, a currency or an error."""
    symbols = _symbols_by_style(archive)
    sheet_xml = _read_sheet_xml(archive, sheet_name)
    if not any(symbols.values()) and not _ERROR_CELL_OR_FORMULA.search(sheet_xml):
        return
    # XLSX counts rows and columns from 1, and may leave out the position of one that follows the previous.
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(sheet_xml)):
        if not element.tag.endswith("}row"):
            continue
        row = int(element.get("r", row + 1))
        column = 0
        for cell in element:
            column = _column_number(cell.get("r", "")) or column + 1
            symbol = symbols.get(cell.get("s", "0"), "")
            error = _cell_error(cell)
            if symbol or error:
                yield CellDetail(row - 1, column - 1, symbol, error)
        element.clear()


def _column_number(address: str) -> int:
    """Return the column of an address such as AB12, counted from 1, or 0 for an empty address."""
    number = 0
    for letter in address.rstrip(string.digits):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _find_elements(archive: ZipFile, member: str, path: str) -> list[ElementTree.Element]:
    """Return the elements at a path in one XML file of the archive, or none if the archive lacks that file."""
    if member not in archive.namelist():
        return []
    return ElementTree.fromstring(archive.read(member)).findall(path)


def _symbols_by_style(archive: ZipFile) -> dict[str, str]:
    """Return the per cent or currency symbol that each cell style shows, by the style's index as text."""
    symbols_by_format = _SYMBOLS_OF_BUILT_IN_FORMATS | {
        number_format.attrib["numFmtId"]: symbol_in_format(number_format.attrib["formatCode"])
        for number_format in _find_elements(archive, "xl/styles.xml", "{*}numFmts/*")
    }
    styles = _find_elements(archive, "xl/styles.xml", "{*}cellXfs/*")
    return {str(index): symbols_by_format.get(style.get("numFmtId", ""), "") for index, style in enumerate(styles)}


def _read_sheet_xml(archive: ZipFile, name: str) -> bytes:
    """Return the XML file of the sheet with this name, which the workbook's relationships lead to."""
    sheets = _find_elements(archive, "xl/workbook.xml", "{*}sheets/*")
    [sheet] = [sheet for sheet in sheets if sheet.get("name") == name]
    [relation_id] = [value for key, value in sheet.attrib.items() if key.endswith("}id")]
    relations = _find_elements(archive, "xl/_rels/workbook.xml.rels", "*")
    [target] = [relation.attrib["Target"] for relation in relations if relation.get("Id") == relation_id]
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _cell_error(cell: ElementTree.Element) -> str:
    """Return the error that a cell shows, `UNSAVED` for a formula without a saved value, or an empty string."""
    value = cell.findtext("{*}v")
    cell_type = cell.get("t")
    has_formula = cell.find("{*}f") is not None
    is_saved_empty_text = cell_type == "str" and value == ""
    if has_formula and not value and not is_saved_empty_text:
        return UNSAVED
    return (value or "#N/A") if cell_type == "e" else ""
