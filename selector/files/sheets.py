"""Workbooks, documents, markup and PDF as sheets of cells, and e-mails as their parts.

A tiny file of these kinds can ask for gigabytes or hours, and a failed allocation ends the process. So a child process
reads it, under limits of memory and time, and only its answer comes back.
"""

import base64
import contextlib
import io
import json
import re
import sys
import time
from pathlib import Path
from typing import Any

from selector.files.kinds import kind_of
from selector.files.sheet_cells import Sheet
from selector.files.text import decode
from selector.i18n.messages import Message
from selector.runtime.deadline import stop_if_overdue

MAX_UNPACKED_BYTES = 300_000_000
_MAX_MEMORY_BYTES = 1_500_000_000
_MAX_SECONDS = 60
_CHILD = "import sys; sys.path.append(sys.argv[1]); from selector.files.sheets import answer_parent; answer_parent()"
_SECONDS_BETWEEN_LOOKS = 0.1


def has_sheets(content: bytes) -> bool:
    """As opposed to plain text. Raises ValueError."""
    return kind_of(content) is not None


def read_sheets(content: bytes, most_lines: int | None = None) -> dict[str, Sheet]:
    """`most_lines` is the limit for a quote. Raises ValueError."""
    if content.startswith(b"PK"):
        _check_unpacked_size(content)
    return {name: Sheet(*sheet) for name, sheet in _ask_child("sheets", content, most_lines).items()}


def read_mail(content: bytes) -> list[tuple[str, bytes]]:
    """Its text, and then its attachments by name. Raises ValueError."""
    return [(name, base64.b64decode(part)) for name, part in _ask_child("mail", content)["parts"]]


def _ask_child(wanted: str, content: bytes, most_lines: int | None = None) -> dict[str, Any]:
    import subprocess
    import tempfile

    # -P keeps the user's folder, and any numbers.py in it, off the child's path.
    command = [sys.executable, "-P", "-c", _CHILD, str(Path(__file__).parents[2]), wanted, str(most_lines or 0)]
    ends, said = time.monotonic() + _MAX_SECONDS, None
    # A file, since a wait that is taken up again does not go on feeding a pipe.
    with tempfile.TemporaryFile() as given:
        given.write(content)
        given.seek(0)
        with subprocess.Popen(command, stdin=given, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
            try:
                while said is None:
                    stop_if_overdue()
                    if time.monotonic() > ends:
                        raise ValueError(Message("file.too_slow", max_seconds=_MAX_SECONDS))
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        said, _ = child.communicate(timeout=_SECONDS_BETWEEN_LOOKS)
            finally:
                child.kill()
    if child.returncode != 0:
        raise ValueError(Message("file.out_of_memory"))
    answer: list[Any] | dict[str, Any] = json.loads(said)
    if isinstance(answer, list):
        id, values = answer
        raise ValueError(Message(id, **values))
    return answer


def answer_parent() -> None:
    """In the child: the file's bytes come in, and its sheets, its parts or a message go out as JSON."""
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))
    try:
        content = sys.stdin.buffer.read()
        answer: object = _mail(content) if sys.argv[2] == "mail" else _sheets(content, int(sys.argv[3]) or None)
    except ValueError as error:
        said = str(error)
        message = said if isinstance(said, Message) else Message("admin_file.fault", fault=said[:300])
        answer = [message.id, message.values]
    sys.stdout.write(json.dumps(answer))


def _mail(content: bytes) -> dict[str, list[tuple[str, str]]]:
    from selector.files.mail_parts import parts_of

    return {"parts": [(name, base64.b64encode(part).decode()) for name, part in parts_of(content)]}


def _sheets(content: bytes, most_lines: int | None) -> dict[str, Sheet]:
    match kind_of(content):
        case "workbook":
            from selector.files.workbook_cells import read_workbook

            return read_workbook(content, most_lines)
        case "word":
            from selector.files.word_cells import read_word

            return read_word(content, most_lines)
        case "pdf":
            from selector.files.pdf_cells import read_pdf

            return read_pdf(content)
        case "datanorm":
            from selector.files.datanorm_cells import read_datanorm

            return read_datanorm(content)
    from selector.files.markup_cells import read_html
    from selector.files.xml_cells import read_xml

    text = decode(content, "")
    is_xml = re.match(
        r"\s*(?:<!--.*?-->\s*)?<(?:\?xml|Workbook|(?:!DOCTYPE )?BMECAT|[\w:]+\s+xmlns)", text[:5000], re.DOTALL
    )
    read = read_xml if is_xml and "<html" not in text[:2000].lower() else read_html
    return read(text, most_lines)


def _check_unpacked_size(content: bytes) -> None:
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise ValueError(Message("file.damaged_workbook")) from None
    if size > MAX_UNPACKED_BYTES:
        raise ValueError(Message("file.unpacks_too_large", max_unpacked_bytes=MAX_UNPACKED_BYTES // 10**6))
