"""Splits a saved e-mail (.eml, or any other MIME message) into its body and its attachments."""

import codecs
import email
import email.policy
from collections.abc import Iterator
from email.message import EmailMessage, MIMEPart
from typing import cast

from selector.files.sheet import MailPart
from selector.files.text import decode
from selector.i18n.messages import Message

MAX_ATTACHMENTS = 10
MAX_NESTING = 20
_IGNORED_CONTENT_TYPES = (
    "text/calendar",
    "text/vcard",
    "text/x-vcard",
    "application/pkcs7-signature",
    "application/pgp-signature",
)


def split_mail(content: bytes) -> list[MailPart]:
    """Return the e-mail's body, which has no name, and then its attachments.

    A forwarded e-mail adds its own body and attachments. Raises ValueError for too many or too deeply nested parts.
    """
    try:
        mail = email.message_from_bytes(content.removeprefix(codecs.BOM_UTF8), policy=email.policy.default)
    except RecursionError:
        raise ValueError(Message("document.too_deep", max_nesting=MAX_NESTING)) from None
    body = MailPart("", _mail_body(mail))
    attachments = list(_find_attachments(mail, depth=1))
    if len(attachments) > MAX_ATTACHMENTS:
        raise ValueError(Message("file.too_many_attachments", most=MAX_ATTACHMENTS))
    return [body, *attachments]


def _mail_body(mail: EmailMessage) -> bytes:
    """Return the body in UTF-8: as HTML if that has a table or is the only form, and otherwise as plain text."""
    html = _decode_part(mail.get_body(("html",)))
    plain = _decode_part(mail.get_body(("plain",)))
    # The plain form of a table runs its cells together.
    if "<table" in html.lower() or (html and not plain.strip()):
        return f"<html>{html}".encode()
    return plain.encode()


def _decode_part(part: MIMEPart | None) -> str:
    """Return the text of a MIME part, or an empty string for None. A wrong charset is replaced by a guess."""
    if part is None:
        return ""
    content = cast(bytes, part.get_payload(decode=True))
    try:
        return content.decode(part.get_content_charset() or "utf-8")
    except (LookupError, UnicodeDecodeError):
        return decode(content, "")


def _find_attachments(part: EmailMessage, depth: int) -> Iterator[MailPart]:
    """Yield the attachments and the bodies of forwarded e-mails within a MIME part that is nested `depth` deep."""
    if depth > MAX_NESTING:
        raise ValueError(Message("document.too_deep", max_nesting=MAX_NESTING))
    content_type = part.get_content_type()
    file_name = part.get_filename()
    if part.is_multipart():
        for child in cast(list[EmailMessage], part.get_payload()):
            if content_type == "message/rfc822":
                yield MailPart(file_name or str(child["subject"] or content_type), _mail_body(child))
            yield from _find_attachments(child, depth + 1)
    elif content_type not in _IGNORED_CONTENT_TYPES and (part.is_attachment() or not _is_shown_inline(part)):
        yield MailPart(file_name or content_type, cast(bytes, part.get_payload(decode=True)))


def _is_shown_inline(part: EmailMessage) -> bool:
    """Tell whether a MIME part is of a kind that belongs to the body: an image, or a text without a file name."""
    main_type = part.get_content_maintype()
    return main_type == "image" or (main_type == "text" and not part.get_filename())
