"""Detects a file's format from its content, because file names are often wrong."""

import io
import re
from typing import Literal

from selector.i18n.messages import Message

FileFormat = Literal["workbook", "docx", "pdf", "datanorm", "markup"]
"""The formats other than plain text. A workbook is XLSX, XLS or ODS, and markup is HTML or XML."""

_ZIP_SIGNATURE = b"PK\x03\x04"
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
"""The start of the container that older Microsoft Office files use."""
_PICTURE_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*", b"GIF8")  # PNG, JPEG, TIFF twice, GIF
_UTF8_MARK = b"\xef\xbb\xbf"
_UTF16_MARK = b"\xff\xfe"

# A tag with which HTML or XML usually begins, or any element that declares a namespace.
_MARKUP_START = re.compile(
    rb"\s*<(?:\?xml|!doctype|!--|html|head|body|meta|style|table|div|p\b|workbook|bmecat|[\w:]+\s+xmlns)", re.IGNORECASE
)
# After an optional comment: an XML declaration, a root element that we know, or one that declares a namespace.
_XML_START = r"\s*(?:<!--.*?-->\s*)?<(?:\?xml|Workbook|(?:!DOCTYPE )?BMECAT|[\w:]+\s+xmlns)"
# Version 4 begins with V and a date, and has a record within the next two lines. Version 5 begins with "V;050;".
_DATANORM_START = re.compile(rb"(?:\xef\xbb\xbf)?V(?:[ ;]\d{6}[^\n]*\n(?:[^\n]*\n)?[A-Z];|;050;)")
# Any number of header fields, which may be folded over several lines, and then one that only MIME has.
_MAIL_HEADER = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?(?:MIME-Version|Content-Type):", re.IGNORECASE
)

# How far into a file each sign of a format is looked for.
_PDF_SEARCH_LENGTH = 1024
_DATANORM_SEARCH_LENGTH = 1000
_MARKUP_SEARCH_LENGTH = 400
_XML_SEARCH_LENGTH = 5000
_HTML_SEARCH_LENGTH = 2000
_ODT_SEARCH_LENGTH = 200
_MAIL_SEARCH_LENGTH = 50_000


def detect_format(content: bytes) -> FileFormat | None:
    """Return the file's format, or None for plain text. Raises ValueError for a format that we know but do not read."""
    if content.startswith(_PICTURE_SIGNATURES):
        raise ValueError(Message("file.picture"))
    if name := _unsupported_format_name(content):
        raise ValueError(Message("file.outlook") if name == "Outlook" else Message("file.unread_format", name=name))
    if content.startswith(_ZIP_SIGNATURE) and _zip_has_folder(content, "word/"):
        return "docx"
    if content.startswith((_ZIP_SIGNATURE, _OLE_SIGNATURE)):
        return "workbook"
    if content[:_PDF_SEARCH_LENGTH].lstrip(_UTF8_MARK + b" \r\n").startswith(b"%PDF-"):
        return "pdf"
    if _DATANORM_START.match(content[:_DATANORM_SEARCH_LENGTH]):
        return "datanorm"
    # Dropping the zero bytes lets one pattern match UTF-16 too.
    start = content[:_MARKUP_SEARCH_LENGTH].replace(b"\0", b"").lstrip(_UTF8_MARK + _UTF16_MARK)
    return "markup" if _MARKUP_START.match(start) else None


def is_xml(markup: str) -> bool:
    """Tell whether markup is XML and not HTML. XHTML counts as HTML."""
    begins_as_xml = re.match(_XML_START, markup[:_XML_SEARCH_LENGTH], re.DOTALL) is not None
    return begins_as_xml and "<html" not in markup[:_HTML_SEARCH_LENGTH].lower()


def is_mail(name: str, content: bytes) -> bool:
    """Tell whether a file is a saved e-mail, by its name or its MIME header.

    A page that a browser has saved as one file is MIME too, and is read in the same way.
    """
    if name.lower().endswith(".eml") and not content.startswith((_ZIP_SIGNATURE, _OLE_SIGNATURE, b"%PDF")):
        return True
    return _MAIL_HEADER.match(content[:_MAIL_SEARCH_LENGTH]) is not None


def _zip_has_folder(content: bytes, folder: str) -> bool:
    """Tell whether a ZIP archive lists a file in this folder. A damaged archive lists none."""
    import zipfile

    # Searching the bytes would not do, because one document may be embedded in another.
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return any(name.startswith(folder) for name in archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return False


def _ole_has_stream(content: bytes, name: str) -> bool:
    """Tell whether the name of a stream occurs in an OLE container."""
    return name.encode("utf-16-le") in content


def _unsupported_format_name(content: bytes) -> str | None:
    """Return the name of the file's format if it is an office format that we do not read, and otherwise None."""
    if content.startswith(_OLE_SIGNATURE):
        if _ole_has_stream(content, "__substg1.0_"):
            return "Outlook"
        is_word = _ole_has_stream(content, "WordDocument") and not _ole_has_stream(content, "Workbook")
        return "Word 97 (.doc)" if is_word else None
    if content.startswith(_ZIP_SIGNATURE):
        if b"opendocument.text" in content[:_ODT_SEARCH_LENGTH]:
            return "OpenDocument (.odt)"
        return "PowerPoint (.pptx)" if _zip_has_folder(content, "ppt/") else None
    return "RTF" if content.startswith(rb"{\rtf") else None
