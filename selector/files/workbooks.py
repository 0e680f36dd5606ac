"""XLSX, XLS and ODS workbooks as rows of cells.

calamine lays a sheet out as one dense block, so a tiny file with a cell in the far corner asks for
hundreds of gigabytes, and a failed allocation ends the process. A child process reads the workbook,
under limits of memory and time, and only its answer comes back.
"""

import contextlib
import datetime
import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

MAX_UNPACKED_BYTES = 300_000_000
MAX_CELLS = 10_000_000
_MAX_MEMORY_BYTES = 1_500_000_000
_MAX_SECONDS = 60

Cell = str | float


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(content: bytes) -> dict[str, list[list[Cell]]]:
    """The visible sheets by name. Raises ValueError."""
    if content.startswith(b"PK"):
        _check_unpacked_size(content)
    try:
        # -P keeps this folder, whose numbers.py would hide the standard library's, off the child's path.
        command = [sys.executable, "-P", str(Path(__file__).resolve())]
        child = subprocess.run(command, input=content, capture_output=True, timeout=_MAX_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise ValueError(f"takes longer to read than the limit of {_MAX_SECONDS} s") from None
    if child.returncode != 0:
        raise ValueError(f"is damaged, or spreads over more than the limit of {MAX_CELLS} cells")
    answer = json.loads(child.stdout)
    if isinstance(answer, str):
        raise ValueError(answer)
    return dict(answer)


def _check_unpacked_size(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise ValueError("is damaged: it is not a whole workbook") from None
    if size > MAX_UNPACKED_BYTES:
        raise ValueError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB")


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)


def _read_in_child(content: bytes) -> str | dict[str, list[list[Cell]]]:
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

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
                return f"spreads over more than the limit of {MAX_CELLS} cells"
            sheets[about.name] = [[_cell(each) for each in row] for row in sheet.to_python(skip_empty_area=False)]
    except PasswordError:
        return "is protected by a password; save a copy without one"
    except CalamineError as error:
        return f"is not a workbook that can be read: {str(error)[:200]}"
    return sheets


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))
    sys.stdout.write(json.dumps(_read_in_child(sys.stdin.buffer.read())))
