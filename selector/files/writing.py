"""Writes tables as CSV and XLSX, and replaces files atomically, so that none is ever left half written."""

import contextlib
import csv
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import BinaryIO, TextIO

from selector.errors import InputError
from selector.files.numbers import format_unambiguously
from selector.files.text import error_reason
from selector.i18n.messages import Message

Value = str | int | float | Decimal | None
"""The content of a cell to be written. A Decimal is an amount of money, and None leaves the cell empty."""
Rows = Iterable[Sequence[Value]]

_MAX_XLSX_ROWS = 1_048_576
_XLSX_COLUMN_WIDTH = 21
_LAST_WIDENED_COLUMN = 60
_FORMULA_STARTS = ("=", "+", "-", "@")
_FORMULA_AFTER_SEPARATOR = re.compile(r'[;\t\r\n][ "]*[-=+@]')


@contextlib.contextmanager
def _temporary_path_beside(path: Path) -> Iterator[Path]:
    """Provide an unused path in the folder of `path`, and delete any file that is left there afterwards.

    An OSError within the block becomes an InputError which says that `path` cannot be written.
    """
    temporary = Path(os.path.realpath(path)).with_name(f".{secrets.token_hex(6)}.part")
    try:
        yield temporary
    except OSError as error:
        # Windows denies access to a file that another program has open, whatever its permissions.
        is_open_elsewhere = (
            isinstance(error, PermissionError) and os.access(path, os.W_OK) and os.access(temporary.parent, os.W_OK)
        )
        cause = Message("admin_file.held_open") if is_open_elsewhere else error_reason(error)
        raise InputError(Message("admin_file.unwritable", cause=cause), source=str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def check_writable(path: Path) -> None:
    """Raise InputError if the file could not be written, so that it is known before the work. Nothing changes."""
    with _temporary_path_beside(path) as temporary:
        temporary.touch()
        with contextlib.suppress(FileNotFoundError):
            path.open("r+b").close()


@contextlib.contextmanager
def replace_atomically(path: Path) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only if the block ends without error. Raises InputError on failure."""
    with _temporary_path_beside(path) as temporary:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.is_file():
            shutil.copymode(path, temporary)
        temporary.replace(os.path.realpath(path))


def write_csv(stream: TextIO, rows: Rows) -> None:
    """Write rows separated by commas, in a form that a spreadsheet can open safely."""
    csv.writer(stream, lineterminator="\n").writerows([_escape_for_csv(value) for value in row] for row in rows)


def _escape_for_csv(value: Value) -> Value:
    """Rewrite text that a spreadsheet would run as a formula, and a float that it could misread as thousands."""
    if isinstance(value, float):
        return format_unambiguously(value)
    if not isinstance(value, str):
        return value
    if _FORMULA_AFTER_SEPARATOR.search(value):
        # Where Excel splits at semicolons, it ignores the quotes around a cell. A full-width semicolon splits nothing.
        value = " ".join(value.replace(";", "；").split())
    return "'" + value if value.lstrip().startswith(_FORMULA_STARTS) else value


def write_sheets(file: BinaryIO, sheets: Mapping[str, Rows], suffix: str) -> None:
    """Write all the sheets as XLSX if `suffix` is ".xlsx", or else the first as CSV. A sheet begins with its header."""
    if suffix == ".xlsx":
        file.write(_xlsx_bytes(sheets))
        return
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")  # Excel needs the byte order mark to read UTF-8.
    write_csv(text, next(iter(sheets.values())))
    text.detach()


def table_suffix(path: Path) -> str:
    """Return ".csv" or ".xlsx" according to the file's name. Raises InputError for any other suffix."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(Message("admin_file.table_suffix"), source=str(path))
    return path.suffix.lower()


def save_sheets(path: Path, sheets: Mapping[str, Rows]) -> None:
    """Save the sheets atomically, as CSV or XLSX according to the file's name. Raises InputError on failure."""
    suffix = table_suffix(path)
    with replace_atomically(path) as file:
        write_sheets(file, sheets, suffix)


def _xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """Return the sheets as an XLSX workbook. Raises OSError if the library's temporary files cannot be written."""
    from xlsxwriter.exceptions import XlsxFileError

    buffer = io.BytesIO()
    try:
        _write_xlsx(buffer, sheets)
    except XlsxFileError as error:
        raise OSError(str(error)) from None
    return buffer.getvalue()


def _write_xlsx(file: BinaryIO, sheets: Mapping[str, Rows]) -> None:
    """Write a workbook whose sheets have bold, frozen headers. Raises InputError if a sheet has too many rows."""
    import xlsxwriter

    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with xlsxwriter.Workbook(file, options) as workbook:
        header_format = workbook.add_format({"bold": True})
        money_format = workbook.add_format({"num_format": "#,##0.00"})
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, _LAST_WIDENED_COLUMN, _XLSX_COLUMN_WIDTH)
            for index, row in enumerate(rows):
                if index >= _MAX_XLSX_ROWS:
                    raise InputError(Message("admin_file.sheet_full", most=_MAX_XLSX_ROWS))
                for column, value in enumerate(row):
                    if isinstance(value, str):  # The general write() would still make a formula of "{=...}".
                        sheet.write_string(index, column, value, header_format if index == 0 else None)
                    elif value is not None:
                        sheet.write_number(index, column, value, money_format if isinstance(value, Decimal) else None)
