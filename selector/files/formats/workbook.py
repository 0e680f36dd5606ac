"""Reads XLSX, XLS and ODS workbooks in two passes.

The first pass, by the library calamine, gives bare values, and an empty cell for an error. The second, by the module
for the workbook's format, finds number formats, errors and formulas without a saved value.
"""

import datetime
import io
import zipfile
from collections.abc import Iterator

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from selector.files.formats.cell_details import CellDetail, apply_details
from selector.files.formats.ods import read_ods_details
from selector.files.formats.xls import read_xls_details
from selector.files.formats.xlsx import read_xlsx_details
from selector.files.sheet import ISO_DATE_LENGTH, MAX_CELLS, TOO_MANY_CELLS, Cell, MergedRange, RowCounter, Sheet
from selector.i18n.messages import Message

_PASSWORD_PROTECTED = Message("file.password")
_ENCRYPTED_STREAM_NAME = "EncryptedPackage".encode("utf-16-le")
_MAX_ERROR_LENGTH = 200


def read_workbook(content: bytes, max_lines: int | None = None) -> dict[str, Sheet]:
    """Return the worksheets by name, the hidden ones without their rows.

    Raises ValueError if the workbook is damaged, protected by a password, or too large. `max_lines` limits a quote.
    """
    if not content.startswith(b"PK") and _ENCRYPTED_STREAM_NAME in content:
        raise ValueError(_PASSWORD_PROTECTED)
    try:
        return _read_worksheets(content, max_lines)
    except PasswordError:
        raise ValueError(_PASSWORD_PROTECTED) from None
    except CalamineError as error:
        if "limit" in str(error):
            raise ValueError(TOO_MANY_CELLS) from None
        raise ValueError(Message("file.unreadable_workbook", error=str(error)[:_MAX_ERROR_LENGTH])) from None


def _read_worksheets(content: bytes, max_lines: int | None) -> dict[str, Sheet]:
    """Run both passes over every visible worksheet, and leave calamine's errors to the caller."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {}
    cell_count = 0
    for metadata in workbook.sheets_metadata:
        if metadata.typ != SheetTypeEnum.WorkSheet:
            continue
        if metadata.visible != SheetVisibleEnum.Visible:
            sheets[metadata.name] = Sheet([], [], is_hidden=True)
            continue
        worksheet = workbook.get_sheet_by_name(metadata.name)
        last_row, last_column = worksheet.end or (0, 0)
        cell_count += (last_row + 1) * (last_column + 1)
        if cell_count > MAX_CELLS:
            raise ValueError(TOO_MANY_CELLS)
        sheet = _read_bare_values(worksheet, max_lines)
        apply_details(sheet, _read_details(content, metadata.name))
        sheets[metadata.name] = sheet
    return sheets


def _read_bare_values(worksheet: CalamineSheet, max_lines: int | None) -> Sheet:
    """Return a worksheet's values and merged ranges as calamine sees them. Raises ValueError for too many rows."""
    value_rows = worksheet.to_python(skip_empty_area=False)
    row_counter = RowCounter(max_lines)
    for values in value_rows:
        row_counter.add(values)
    rows = [[_to_cell(value) for value in values] for values in value_rows]
    merged = [
        MergedRange(first_row, last_row, first_column)
        for (first_row, first_column), (last_row, _) in worksheet.merged_cell_ranges or ()
    ]
    return Sheet(rows, merged)


def _to_cell(value: object) -> Cell:
    """Convert a number to a float, a date to its ISO form, and anything else to text."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.date):
        return value.isoformat()[:ISO_DATE_LENGTH]
    return str(value)


def _read_details(content: bytes, sheet_name: str) -> Iterator[CellDetail]:
    """Return the details of a sheet's cells from the reader for its format. Raises ValueError if none fits."""
    if not content.startswith(b"PK"):
        return read_xls_details(content, sheet_name)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return read_ods_details(archive, sheet_name)
    if "xl/workbook.xml" not in archive.namelist():
        raise ValueError(Message("file.unknown_workbook"))
    return read_xlsx_details(archive, sheet_name)
