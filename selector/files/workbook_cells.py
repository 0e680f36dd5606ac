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

from selector.files.sheet_cells import MAX_CELLS, TOO_MANY_CELLS, UNSAVED, Cell, Sheet, as_shown, sign_in_format
from selector.wording import say

_PASSWORD = say("is protected by a password; save a copy without one")
_BUILT_IN_FORMATS = {"9": "%", "10": "%"}


class _Mark(NamedTuple):
    row: int
    column: int
    sign: str = ""
    error: str = ""
    rows_spanned: int = 1


def read_workbook(content: bytes) -> dict[str, Sheet]:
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
            rows = [[_cell(each) for each in row] for row in sheet.to_python(skip_empty_area=False)]
            merged = [(first[0], last[0], first[1]) for first, last in sheet.merged_cell_ranges or ()]
            sheets[about.name] = _marked(Sheet(rows, merged), _marks(content, about.name))
    except PasswordError:
        raise ValueError(_PASSWORD) from None
    except CalamineError as error:
        said = (
            TOO_MANY_CELLS
            if "limit" in str(error)
            else say("is not a workbook that can be read: {error}", error=str(error)[:200])
        )
        raise ValueError(said) from None
    return sheets


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)


def _marked(sheet: Sheet, marks: Iterator[_Mark]) -> Sheet:
    rows = sheet.rows
    for row, column, sign, error, spanned in marks:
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


def _marks(content: bytes, sheet_name: str) -> Iterator[_Mark]:
    if not content.startswith(b"PK"):
        return _xls_marks(content, sheet_name)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return _ods_marks(archive, sheet_name)
    if "xl/workbook.xml" not in archive.namelist():
        raise ValueError(say("is a kind of workbook that cannot be read in full; save it as XLSX"))
    return _xlsx_marks(archive, sheet_name)


def _xlsx_marks(archive: zipfile.ZipFile, sheet_name: str) -> Iterator[_Mark]:
    def elements(part: str, path: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(archive.read(part)).findall(path) if part in archive.namelist() else []

    formats = _BUILT_IN_FORMATS | {
        each.attrib["numFmtId"]: sign_in_format(each.attrib["formatCode"])
        for each in elements("xl/styles.xml", "{*}numFmts/*")
    }
    styles = elements("xl/styles.xml", "{*}cellXfs/*")
    signs = {str(index): formats.get(each.get("numFmtId", ""), "") for index, each in enumerate(styles)}
    [sheet] = [each for each in elements("xl/workbook.xml", "{*}sheets/*") if each.get("name") == sheet_name]
    [relation] = [value for name, value in sheet.attrib.items() if name.endswith("}id")]
    [target] = [
        each.attrib["Target"] for each in elements("xl/_rels/workbook.xml.rels", "*") if each.get("Id") == relation
    ]
    part = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    if not any(signs.values()) and not re.search(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""", part):
        return
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(part)):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = sum((ord(each) - 64) * 26**power for power, each in enumerate(reversed(letters))) or column + 2
            column -= 1
            value, kind = cell.findtext("{*}v"), cell.get("t")
            # A formula whose result is empty text has the kind "str".
            is_unsaved = cell.find("{*}f") is not None and not value and (kind != "str" or value is None)
            error = UNSAVED if is_unsaved else (value or "#N/A") if kind == "e" else ""
            if (sign := signs.get(cell.get("s", "0"), "")) or error:
                yield _Mark(row, column, sign, error)
        element.clear()


def _xls_marks(content: bytes, sheet_name: str) -> Iterator[_Mark]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO())
    for row, cells in enumerate(book.sheet_by_name(sheet_name).get_rows()):
        for column, cell in enumerate(cells):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield _Mark(row, column, error=xlrd.error_text_from_code.get(cell.value, "#N/A"))
            elif cell.ctype == xlrd.XL_CELL_NUMBER:
                with contextlib.suppress(LookupError):  # a format that the file does not define
                    shown = book.format_map[book.xf_list[cell.xf_index].format_key]
                    # Built-in money formats show the reader's own currency, and xlrd spells them all with $.
                    if shown.format_key > 49 or "%" in shown.format_str:
                        yield _Mark(row, column, sign_in_format(shown.format_str))


def _ods_marks(archive: zipfile.ZipFile, sheet_name: str) -> Iterator[_Mark]:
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
            error = (
                (text or "#N/A")
                if kind == "error"
                else UNSAVED
                if "formula" in said and not kind and not len(cell)
                else ""
            )
            spanned = int(said.get("number-rows-spanned", 1))
            if sign or error or spanned > 1:
                yield from (
                    _Mark(row + y, column + x, sign, error, spanned) for y in range(height) for x in range(width)
                )
            column += width
        row += height
