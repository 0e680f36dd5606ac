"""The cells of XLSX, XLS and ODS workbooks.

calamine gives bare values, and an empty cell for an error. A second look finds formats, errors and unsaved formulas.
"""

import contextlib
import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from selector.files.sheet_cells import (
    MAX_CELLS,
    TOO_MANY_CELLS,
    UNSAVED,
    Cell,
    RowCounter,
    Sheet,
    as_shown,
    sign_in_format,
)
from selector.i18n.messages import Message

_PASSWORD = Message("file.password")
_BUILT_IN_FORMATS = {"9": "%", "10": "%"}


class _Detail(NamedTuple):
    row: int
    column: int
    sign: str = ""
    error: str = ""
    rows_spanned: int = 1


def read_workbook(content: bytes, most_lines: int | None = None) -> dict[str, Sheet]:
    """Raises ValueError."""
    if not content.startswith(b"PK") and "EncryptedPackage".encode("utf-16-le") in content:
        raise ValueError(_PASSWORD)
    sheets, cells = {}, 0
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            if about.visible != SheetVisibleEnum.Visible:
                sheets[about.name] = Sheet([], [], is_hidden=True)
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            if cells > MAX_CELLS:
                raise ValueError(TOO_MANY_CELLS)
            values, counter = sheet.to_python(skip_empty_area=False), RowCounter(most_lines)
            for row in values:
                counter.add(row)
            rows = [[_cell(value) for value in row] for row in values]
            merged = [(first[0], last[0], first[1]) for first, last in sheet.merged_cell_ranges or ()]
            sheets[about.name] = _with_details(Sheet(rows, merged), _details(content, about.name))
    except PasswordError:
        raise ValueError(_PASSWORD) from None
    except CalamineError as error:
        if "limit" in str(error):
            raise ValueError(TOO_MANY_CELLS) from None
        raise ValueError(Message("file.unreadable_workbook", error=str(error)[:200])) from None
    return sheets


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)


def _with_details(sheet: Sheet, details: Iterator[_Detail]) -> Sheet:
    rows = sheet.rows
    for row, column, sign, error, spanned in details:
        if error:
            if (row + 1) * (column + 1) > MAX_CELLS:
                raise ValueError(TOO_MANY_CELLS)
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = error
        elif sign and row < len(rows) and column < len(rows[row]) and isinstance(value := rows[row][column], float):
            rows[row][column] = as_shown(value, sign)
        if spanned > 1:
            sheet.merged.append((row, row + spanned - 1, column))
    return sheet


def _details(content: bytes, sheet_name: str) -> Iterator[_Detail]:
    if not content.startswith(b"PK"):
        return _xls_details(content, sheet_name)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return _ods_details(archive, sheet_name)
    if "xl/workbook.xml" not in archive.namelist():
        raise ValueError(Message("file.unknown_workbook"))
    return _xlsx_details(archive, sheet_name)


def _elements(archive: zipfile.ZipFile, part: str, path: str) -> list[ElementTree.Element]:
    return ElementTree.fromstring(archive.read(part)).findall(path) if part in archive.namelist() else []


def _xlsx_signs(archive: zipfile.ZipFile) -> dict[str, str]:
    """By the number of the style."""
    formats = _BUILT_IN_FORMATS | {
        each.attrib["numFmtId"]: sign_in_format(each.attrib["formatCode"])
        for each in _elements(archive, "xl/styles.xml", "{*}numFmts/*")
    }
    styles = _elements(archive, "xl/styles.xml", "{*}cellXfs/*")
    return {str(index): formats.get(each.get("numFmtId", ""), "") for index, each in enumerate(styles)}


def _xlsx_sheet(archive: zipfile.ZipFile, name: str) -> bytes:
    [sheet] = [each for each in _elements(archive, "xl/workbook.xml", "{*}sheets/*") if each.get("name") == name]
    [relation] = [value for key, value in sheet.attrib.items() if key.endswith("}id")]
    relations = _elements(archive, "xl/_rels/workbook.xml.rels", "*")
    [target] = [each.attrib["Target"] for each in relations if each.get("Id") == relation]
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _xlsx_details(archive: zipfile.ZipFile, sheet_name: str) -> Iterator[_Detail]:
    signs, part = _xlsx_signs(archive), _xlsx_sheet(archive, sheet_name)
    if not any(signs.values()) and not re.search(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""", part):
        return
    row = 0  # XLSX counts rows and columns from 1, and may leave out the number of the next
    for _, element in ElementTree.iterparse(io.BytesIO(part)):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = sum((ord(each) - 64) * 26**power for power, each in enumerate(reversed(letters))) or column + 1
            sign, error = signs.get(cell.get("s", "0"), ""), _xlsx_error(cell)
            if sign or error:
                yield _Detail(row - 1, column - 1, sign, error)
        element.clear()


def _xlsx_error(cell: ElementTree.Element) -> str:
    value, kind = cell.findtext("{*}v"), cell.get("t")
    # A formula whose result is empty text has the kind "str".
    if cell.find("{*}f") is not None and not value and (kind != "str" or value is None):
        return UNSAVED
    return (value or "#N/A") if kind == "e" else ""


def _xls_details(content: bytes, sheet_name: str) -> Iterator[_Detail]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO())
    for row, cells in enumerate(book.sheet_by_name(sheet_name).get_rows()):
        for column, cell in enumerate(cells):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield _Detail(row, column, error=xlrd.error_text_from_code.get(cell.value, "#N/A"))
            elif cell.ctype == xlrd.XL_CELL_NUMBER:
                with contextlib.suppress(LookupError):  # a format that the file does not define
                    shown = book.format_map[book.xf_list[cell.xf_index].format_key]
                    # Built-in money formats show the reader's own currency, and xlrd spells them all with $.
                    if shown.format_key > 49 or "%" in shown.format_str:
                        yield _Detail(row, column, sign_in_format(shown.format_str))


def _ods_details(archive: zipfile.ZipFile, sheet_name: str) -> Iterator[_Detail]:
    def attributes(element: ElementTree.Element) -> dict[str, str]:
        return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}

    tables = ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}table")
    table = next(each for each in tables if attributes(each).get("name") == sheet_name)
    row = 0
    for line in table.iterfind(".//{*}table-row"):
        height, column = int(attributes(line).get("number-rows-repeated", 1)), 0
        for cell in line:
            said, text = attributes(cell), "".join(cell.itertext()).strip()
            width, kind = int(said.get("number-columns-repeated", 1)), said.get("value-type")
            sign = "%" if kind == "percentage" else said.get("currency", "")
            error = UNSAVED if "formula" in said and not kind and not len(cell) else ""
            if kind == "error":
                error = text or "#N/A"
            spanned = int(said.get("number-rows-spanned", 1))
            if sign or error or spanned > 1:
                yield from (
                    _Detail(row + y, column + x, sign, error, spanned) for y in range(height) for x in range(width)
                )
            column += width
        row += height
