"""Run as a child process: a workbook's bytes come in, and its sheets, or a message, go out as JSON."""

import contextlib
import datetime
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MAX_CELLS = 10_000_000
_MAX_MEMORY_BYTES = 1_500_000_000
_TOO_MANY_CELLS = f"spreads over more than the limit of {MAX_CELLS} cells"
_BUILT_IN_FORMATS = {"9": "%", "10": "%"}

Rows = list[list[str | float]]


def _cell(value: object) -> str | float:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)


def _sign(number_format: str) -> str:
    """The per cent or currency sign that a format shows. Quoted, a per cent sign is only decoration."""
    if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return "%"
    found = re.search(r"[€£$₽]|\b(?:EUR|USD|GBP|CHF)\b", number_format.replace("[$", "["))
    return found[0] if found else ""


def _signed_cells(archive: zipfile.ZipFile, sheet_name: str) -> Iterator[tuple[int, int, str]]:
    """Row, column and sign of an XLSX sheet's formatted cells. calamine gives the bare numbers."""

    def elements(part: str, path: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(archive.read(part)).findall(path)

    own = {
        each.attrib["numFmtId"]: _sign(each.attrib["formatCode"]) for each in elements("xl/styles.xml", "{*}numFmts/*")
    }
    signs = [
        (_BUILT_IN_FORMATS | own).get(each.get("numFmtId", "")) for each in elements("xl/styles.xml", "{*}cellXfs/*")
    ]
    if not any(signs):
        return
    [sheet] = [each for each in elements("xl/workbook.xml", "{*}sheets/*") if each.get("name") == sheet_name]
    [relation] = [value for name, value in sheet.attrib.items() if name.endswith("}id")]
    [target] = [
        each.attrib["Target"] for each in elements("xl/_rels/workbook.xml.rels", "*") if each.get("Id") == relation
    ]
    for _, element in ElementTree.iterparse(archive.open(target[1:] if target.startswith("/") else f"xl/{target}")):
        place = re.fullmatch(r"([A-Z]+)([0-9]+)", element.get("r", ""))
        if place and (sign := signs[int(element.get("s", 0))]):
            column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(place[1])))
            yield int(place[2]) - 1, column - 1, sign
        element.clear()


def _add_signs(content: bytes, sheet_name: str, rows: Rows) -> None:
    with contextlib.suppress(zipfile.BadZipFile, KeyError):  # XLS, ODS, or an XLSX file with no styles
        for row, column, sign in _signed_cells(zipfile.ZipFile(io.BytesIO(content)), sheet_name):
            if row < len(rows) and column < len(rows[row]) and isinstance(value := rows[row][column], float):
                # Eight decimals cannot be taken for a group of thousands.
                rows[row][column] = f"{value * 100 if sign == '%' else value:.8f} {sign}"


def _read(content: bytes) -> str | dict[str, Rows]:
    sheets, cells = {}, 0
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in workbook.sheets_metadata:
            if about.visible != SheetVisibleEnum.Visible or about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            if cells > MAX_CELLS:
                return _TOO_MANY_CELLS
            sheets[about.name] = [[_cell(each) for each in row] for row in sheet.to_python(skip_empty_area=False)]
            _add_signs(content, about.name, sheets[about.name])
    except PasswordError:
        return "is protected by a password; save a copy without one"
    except CalamineError as error:
        return _TOO_MANY_CELLS if "limit" in str(error) else f"is not a workbook that can be read: {str(error)[:200]}"
    return sheets


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))
    sys.stdout.write(json.dumps(_read(sys.stdin.buffer.read())))
