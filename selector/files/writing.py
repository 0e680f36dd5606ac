"""Tables as CSV and XLSX, and files that are written whole or not at all."""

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
from selector.files.numbers import unambiguous
from selector.files.text import reason
from selector.i18n.messages import Message

Value = str | int | float | Decimal | None
Rows = Iterable[Sequence[Value]]

_XLSX_ROWS = 1_048_576
_FORMULA_WITHIN = re.compile(r'[;\t\r\n][ "]*[-=+@]')


@contextlib.contextmanager
def _draft_for(path: Path) -> Iterator[Path]:
    """A name beside `path`, on which nothing is left afterwards."""
    draft = Path(os.path.realpath(path)).with_name(f".{secrets.token_hex(6)}.part")
    try:
        yield draft
    except OSError as error:
        # Windows denies access to a file that another program has open, whatever its permissions.
        is_held = isinstance(error, PermissionError) and os.access(path, os.W_OK) and os.access(draft.parent, os.W_OK)
        cause = Message("admin_file.held_open") if is_held else reason(error)
        raise InputError(Message("admin_file.unwritable", cause=cause), source=str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def check_writable(path: Path) -> None:
    """Raises InputError now, and not after the work. It changes nothing."""
    with _draft_for(path) as draft:
        draft.touch()
        with contextlib.suppress(FileNotFoundError):
            path.open("r+b").close()


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete."""
    with _draft_for(path) as draft:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.is_file():
            shutil.copymode(path, draft)
        draft.replace(os.path.realpath(path))


def write_csv(stream: TextIO, rows: Rows) -> None:
    csv.writer(stream, lineterminator="\n").writerows([_csv_cell(value) for value in row] for row in rows)


def _csv_cell(value: Value) -> Value:
    if isinstance(value, str) and _FORMULA_WITHIN.search(value):
        # Where Excel splits at semicolons, it pays no heed to the quotes around a cell between commas.
        value = " ".join(value.replace(";", "；").split())
    # A spreadsheet would run these as formulas.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return unambiguous(value) if isinstance(value, float) else value


def write_sheets(file: BinaryIO, sheets: Mapping[str, Rows], suffix: str) -> None:
    """Each sheet's first row is its header. A CSV file takes the first sheet."""
    if suffix == ".xlsx":
        file.write(_as_xlsx(sheets))
        return
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")  # Excel needs the mark to read UTF-8
    write_csv(text, next(iter(sheets.values())))
    text.detach()


def table_suffix(path: Path) -> str:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(Message("admin_file.table_suffix"), source=str(path))
    return path.suffix.lower()


def save_sheets(path: Path, sheets: Mapping[str, Rows]) -> None:
    suffix = table_suffix(path)
    with replacing(path) as file:
        write_sheets(file, sheets, suffix)


def _as_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """Raises OSError if the library's temporary files cannot be written."""
    from xlsxwriter.exceptions import XlsxFileError

    try:
        _write_xlsx(packed := io.BytesIO(), sheets)
    except XlsxFileError as error:
        raise OSError(str(error)) from None
    return packed.getvalue()


def _write_xlsx(file: BinaryIO, sheets: Mapping[str, Rows]) -> None:
    import xlsxwriter

    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with xlsxwriter.Workbook(file, options) as workbook:
        bold, cents = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "#,##0.00"})
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, 60, 21)
            for number, row in enumerate(rows):
                if number >= _XLSX_ROWS:
                    raise InputError(Message("admin_file.sheet_full", most=_XLSX_ROWS))
                for column, value in enumerate(row):
                    if isinstance(value, str):  # write() would still run "{=...}"
                        sheet.write_string(number, column, value, bold if number == 0 else None)
                    elif value is not None:
                        sheet.write_number(number, column, value, cents if isinstance(value, Decimal) else None)
