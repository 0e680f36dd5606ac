"""The text and the attachments of a saved e-mail."""

import email
import email.policy
from collections.abc import Iterator
from email.message import EmailMessage, MIMEPart
from typing import cast

from selector.files.text import decode
from selector.i18n.messages import Message

MAX_ATTACHMENTS = 10
MAX_NESTING = 20
_UNREAD_TYPES = (
    "text/calendar",
    "text/vcard",
    "text/x-vcard",
    "application/pkcs7-signature",
    "application/pgp-signature",
)


def parts_of(content: bytes) -> list[tuple[str, bytes]]:
    """Its own text first, with no name. A forwarded e-mail gives its text and its attachments. Raises ValueError."""
    try:
        mail = email.message_from_bytes(content.removeprefix(b"\xef\xbb\xbf"), policy=email.policy.default)
    except RecursionError:
        raise ValueError(Message("document.too_deep", max_nesting=MAX_NESTING)) from None
    parts = [("", _text_of(mail)), *_attachments(mail, 1)]
    if len(parts) > 1 + MAX_ATTACHMENTS:
        raise ValueError(Message("file.too_many_attachments", most=MAX_ATTACHMENTS))
    return parts


def _text_of(mail: EmailMessage) -> bytes:
    """As HTML where that has a table, whose cells the plain text runs together."""
    html, plain = (_decoded(mail.get_body((kind,))) for kind in ("html", "plain"))
    return f"<html>{html}".encode() if "<table" in html.lower() or (html and not plain.strip()) else plain.encode()


def _decoded(part: MIMEPart | None) -> str:
    if part is None:
        return ""
    content = cast(bytes, part.get_payload(decode=True))
    try:
        return content.decode(part.get_content_charset() or "utf-8")
    except (LookupError, UnicodeDecodeError):
        return decode(content, "")


def _attachments(part: EmailMessage, depth: int) -> Iterator[tuple[str, bytes]]:
    if depth > MAX_NESTING:
        raise ValueError(Message("document.too_deep", max_nesting=MAX_NESTING))
    kind, name = part.get_content_type(), part.get_filename()
    if part.is_multipart():
        for each in cast(list[EmailMessage], part.get_payload()):
            if kind == "message/rfc822":
                yield name or str(each["subject"] or kind), _text_of(each)
            yield from _attachments(each, depth + 1)
    elif kind not in _UNREAD_TYPES and (part.is_attachment() or not _is_shown_within(part)):
        yield name or kind, cast(bytes, part.get_payload(decode=True))


def _is_shown_within(part: EmailMessage) -> bool:
    return part.get_content_maintype() == "image" or (part.get_content_maintype() == "text" and not part.get_filename())
