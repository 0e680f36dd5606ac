"""XLSX, XLS and ODS workbooks as rows of cells.

calamine lays a sheet out as one dense block, so a tiny file with a cell far out asks for
gigabytes, and a failed allocation ends the process. A child process reads the workbook,
under limits of memory and time, and only its answer comes back.
"""

import io
import json
import sys
from pathlib import Path

MAX_UNPACKED_BYTES = 300_000_000
_MAX_SECONDS = 60

Cell = str | float


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def hides_cell_formats(content: bytes) -> bool:
    """In XLS and ODS we cannot see that a cell shows 0.1 as 10 %."""
    return is_workbook(content) and b"xl/workbook.xml" not in content


def read_sheets(content: bytes) -> dict[str, list[list[Cell]]]:
    """The visible sheets by name. Raises ValueError."""
    import subprocess

    if content.startswith(b"PK"):
        _check_unpacked_size(content)
    try:
        # -P keeps this folder, whose numbers.py would hide the standard library's, off the child's path.
        command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_child.py"))]
        child = subprocess.run(command, input=content, capture_output=True, timeout=_MAX_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise ValueError(f"takes longer to read than the limit of {_MAX_SECONDS} s") from None
    if child.returncode != 0:
        raise ValueError("is damaged, or needs more than the limit of 1.5 GB of memory")
    answer = json.loads(child.stdout)
    if isinstance(answer, str):
        raise ValueError(answer)
    return dict(answer)


def _check_unpacked_size(content: bytes) -> None:
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise ValueError("is damaged: it is not a whole workbook") from None
    if size > MAX_UNPACKED_BYTES:
        raise ValueError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB")
