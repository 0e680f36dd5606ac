"""Reads workbooks, documents, markup, PDF and e-mails in a child process, under limits of memory and time.

A tiny file of these kinds can demand gigabytes or hours, and a failed allocation ends the process. So the parent passes
the file to a child on standard input, and gets only JSON back: an object with the result, or a list with the id and
values of an error message.
"""

import base64
import contextlib
import io
import json
import sys
import time
from pathlib import Path
from typing import Any, Literal

from selector.errors import InputError
from selector.files.format_detection import detect_format, is_xml
from selector.files.sheet import MailPart, MergedRange, Sheet, SheetRemark, TextSpan
from selector.files.text import MEGABYTE, decode
from selector.i18n.messages import Message
from selector.runtime.deadline import stop_if_overdue

MAX_UNPACKED_BYTES = 300_000_000
_MAX_MEMORY_BYTES = 1_500_000_000
_MAX_SECONDS = 60
_POLL_SECONDS = 0.1
_MAX_ERROR_LENGTH = 300
_CHILD_SCRIPT = f"import sys; sys.path.append(sys.argv[1]); from {__name__} import child_main; child_main()"


def read_sheets(content: bytes, max_lines: int | None = None) -> dict[str, Sheet]:
    """Return the sheets of any file but plain text, by name.

    Raises ValueError if the file cannot be read within our limits, or is too long for a quote of `max_lines`.
    """
    if content.startswith(b"PK"):
        _check_unpacked_size(content)
    answer = _ask_child("sheets", content, max_lines)
    return {name: _sheet_from_json(fields) for name, fields in answer.items()}


def read_mail(content: bytes) -> list[MailPart]:
    """Return an e-mail's body and then its attachments. Raises ValueError if it cannot be read within our limits."""
    answer = _ask_child("mail", content)
    return [MailPart(name, base64.b64decode(encoded)) for name, encoded in answer["parts"]]


def _check_unpacked_size(content: bytes) -> None:
    """Raise ValueError if a ZIP archive is damaged, or declares more unpacked content than the limit."""
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise ValueError(Message("file.damaged_workbook")) from None
    if size > MAX_UNPACKED_BYTES:
        raise ValueError(Message("file.unpacks_too_large", max_unpacked_bytes=MAX_UNPACKED_BYTES // MEGABYTE))


def _sheet_from_json(fields: list[Any]) -> Sheet:
    """Rebuild a sheet from JSON, in which it and all of its named tuples have become lists."""
    rows, merged, is_hidden, spans, remarks = fields
    return Sheet(
        rows=rows,
        merged=[MergedRange(*merged_range) for merged_range in merged],
        is_hidden=is_hidden,
        spans=spans and [[TextSpan(*span) for span in row] for row in spans],
        remarks=[SheetRemark(*remark) for remark in remarks],
    )


def _ask_child(task: Literal["sheets", "mail"], content: bytes, max_lines: int | None = None) -> dict[str, Any]:
    """Have a child process read the file, and return its parsed answer. Its error message is raised as a ValueError."""
    import_root = Path(__file__).parents[2]
    # -P keeps the user's folder, and any numbers.py in it, off the child's path.
    command = [sys.executable, "-P", "-c", _CHILD_SCRIPT, str(import_root), task, str(max_lines or 0)]
    answer: list[Any] | dict[str, Any] = json.loads(_run_with_time_limit(command, content))
    if isinstance(answer, list):
        message_id, values = answer
        raise ValueError(Message(message_id, **values))
    return answer


def _run_with_time_limit(command: list[str], content: bytes) -> bytes:
    """Run a command with `content` as its input, and return its output.

    Raises ValueError if it fails or takes too long. It is also killed if the current request's deadline passes.
    """
    import subprocess
    import tempfile

    end_time = time.monotonic() + _MAX_SECONDS
    output = None
    # The input is a file because communicate() does not go on feeding a pipe after a timeout.
    with tempfile.TemporaryFile() as input_file:
        input_file.write(content)
        input_file.seek(0)
        with subprocess.Popen(command, stdin=input_file, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
            try:
                while output is None:
                    stop_if_overdue()
                    if time.monotonic() > end_time:
                        raise ValueError(Message("file.too_slow", max_seconds=_MAX_SECONDS))
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        output, _ = child.communicate(timeout=_POLL_SECONDS)
            finally:
                child.kill()
    if child.returncode != 0:
        raise ValueError(Message("file.out_of_memory"))
    return output


def child_main() -> None:
    """Run as the child process: read a file from standard input, and print its sheets, parts or error as JSON."""
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))
    task, max_lines = sys.argv[2:]
    answer: object
    try:
        content = sys.stdin.buffer.read()
        answer = _encode_mail_parts(content) if task == "mail" else _read_by_format(content, int(max_lines) or None)
    except (InputError, ValueError) as error:
        text = error.problems[0].message if isinstance(error, InputError) else str(error)
        message = text if isinstance(text, Message) else Message("admin_file.fault", fault=text[:_MAX_ERROR_LENGTH])
        answer = [message.id, message.values]
    sys.stdout.write(json.dumps(answer))


def _encode_mail_parts(content: bytes) -> dict[str, list[tuple[str, str]]]:
    """Split an e-mail, and return the name and the Base64 content of each part under the key "parts"."""
    from selector.files.formats.eml import split_mail

    return {"parts": [(part.name, base64.b64encode(part.content).decode()) for part in split_mail(content)]}


def _read_by_format(content: bytes, max_lines: int | None) -> dict[str, Sheet]:
    """Return a file's sheets from the reader for its format. Only that reader is imported, as some load slowly."""
    match detect_format(content):
        case "workbook":
            from selector.files.formats.workbook import read_workbook

            return read_workbook(content, max_lines)
        case "docx":
            from selector.files.formats.docx import read_docx

            return read_docx(content, max_lines)
        case "pdf":
            from selector.files.formats.pdf import read_pdf

            return read_pdf(content)
        case "datanorm":
            from selector.files.formats.datanorm import read_datanorm

            return read_datanorm(content)
    text = decode(content, "")
    if is_xml(text):
        from selector.files.formats.xml import read_xml

        return read_xml(text, max_lines)
    from selector.files.formats.html import read_html

    return read_html(text, max_lines)
