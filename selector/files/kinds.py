"""Tells a file's format by its content, since names lie."""

import io
import re

from selector.i18n.messages import Message

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*", b"GIF8")
_MARKUP = re.compile(
    rb"\s*<(?:\?xml|!doctype|!--|html|head|body|meta|style|table|div|p\b|workbook|bmecat|[\w:]+\s+xmlns)", re.IGNORECASE
)
_DATANORM = re.compile(rb"(?:\xef\xbb\xbf)?V(?:[ ;]\d{6}[^\n]*\n(?:[^\n]*\n)?[A-Z];|;050;)")
_MAIL_HEADER = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?(?:MIME-Version|Content-Type):", re.IGNORECASE
)


def kind_of(content: bytes) -> str | None:
    """None for plain text. Raises ValueError for a format that we know and do not read."""
    if content.startswith(_PICTURES):
        raise ValueError(Message("file.picture"))
    if name := _unread_format(content):
        raise ValueError(Message("file.outlook") if name == "Outlook" else Message("file.unread_format", name=name))
    if content.startswith((_ZIP, _OLE)):
        return "word" if content.startswith(_ZIP) and _has_member(content, "word/") else "workbook"
    if content[:1024].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-"):
        return "pdf"
    if _DATANORM.match(content[:1000]):
        return "datanorm"
    return "markup" if _MARKUP.match(content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")) else None


def _has_member(content: bytes, folder: str) -> bool:
    """By the archive's own list, since one document may be embedded in another."""
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return any(name.startswith(folder) for name in archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return False


def _unread_format(content: bytes) -> str | None:
    def has_stream(name: str) -> bool:
        return name.encode("utf-16-le") in content

    if content.startswith(_OLE):
        if has_stream("__substg1.0_"):
            return "Outlook"
        return "Word 97 (.doc)" if has_stream("WordDocument") and not has_stream("Workbook") else None
    if content.startswith(_ZIP):
        if b"opendocument.text" in content[:200]:
            return "OpenDocument (.odt)"
        return "PowerPoint (.pptx)" if _has_member(content, "ppt/") else None
    return "RTF" if content.startswith(rb"{\rtf") else None


def is_mail(name: str, content: bytes) -> bool:
    """A page that a browser has saved as one file is MIME too, and reads the same."""
    is_named = name.lower().endswith(".eml") and not content.startswith((_ZIP, _OLE, b"%PDF"))
    return is_named or _MAIL_HEADER.match(content[:50_000]) is not None
