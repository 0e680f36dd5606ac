"""Workbooks, markup and PDF as sheets of cells.

A tiny file of these kinds can ask for gigabytes or hours, and a failed allocation ends the process. So a child process
reads it, under limits of memory and time, and only its answer comes back.
"""

import contextlib
import io
import json
import re
import sys
from pathlib import Path

from selector.deadline import seconds_left, stop_if_overdue
from selector.files.sheet_cells import Sheet
from selector.files.text import decode
from selector.wording import Message

MAX_UNPACKED_BYTES = 300_000_000
_MAX_MEMORY_BYTES = 1_500_000_000
_MAX_SECONDS = 60
_CHILD = "import sys; sys.path.append(sys.argv[1]); from selector.files.sheets import answer_parent; answer_parent()"
_MARKUP = re.compile(rb"\s*<(?:\?xml|!doctype|!--|html|head|body|meta|style|table|div|p\b|workbook)", re.IGNORECASE)


def _kind(content: bytes) -> str | None:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    if content[:1024].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-"):
        return "pdf"
    return "markup" if _MARKUP.match(content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")) else None


def has_sheets(content: bytes) -> bool:
    """As opposed to plain text."""
    return _kind(content) is not None


def read_sheets(content: bytes) -> dict[str, Sheet]:
    """Raises ValueError."""
    import subprocess

    if content.startswith(b"PK"):
        _check_unpacked_size(content)
    try:
        # -P keeps the user's folder, and any numbers.py in it, off the child's path.
        command = [sys.executable, "-P", "-c", _CHILD, str(Path(__file__).parents[2])]
        seconds = min(_MAX_SECONDS, seconds_left())
        child = subprocess.run(command, input=content, capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        stop_if_overdue()
        raise ValueError(Message("file.too_slow", max_seconds=_MAX_SECONDS)) from None
    if child.returncode != 0:
        raise ValueError(Message("file.out_of_memory"))
    answer = json.loads(child.stdout)
    if isinstance(answer, list):
        id, values = answer
        raise ValueError(Message(id, **values))
    return {name: Sheet(*sheet) for name, sheet in answer.items()}


def answer_parent() -> None:
    """In the child: the file's bytes come in, and its sheets, or a message, go out as JSON."""
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))
    try:
        answer: object = _read(sys.stdin.buffer.read())
    except ValueError as error:
        said = str(error)
        message = said if isinstance(said, Message) else Message("admin_file.fault", fault=said[:300])
        answer = [message.id, message.values]
    sys.stdout.write(json.dumps(answer))


def _read(content: bytes) -> dict[str, Sheet]:
    if _kind(content) == "workbook":
        from selector.files.workbook_cells import read_workbook

        return read_workbook(content)
    if _kind(content) == "pdf":
        from selector.files.pdf_cells import read_pdf

        return read_pdf(content)
    from selector.files.markup_cells import read_html, read_spreadsheet_xml

    text = decode(content, "")
    is_xml = re.match(r"\s*<(?:\?xml|Workbook)", text) and "<html" not in text[:2000].lower()
    return read_spreadsheet_xml(text) if is_xml else read_html(text)


def _check_unpacked_size(content: bytes) -> None:
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise ValueError(Message("file.damaged_workbook")) from None
    if size > MAX_UNPACKED_BYTES:
        raise ValueError(Message("file.unpacks_too_large", max_unpacked_bytes=MAX_UNPACKED_BYTES // 10**6))
