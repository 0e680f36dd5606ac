"""Bytes from a file, and text from bytes in whichever encoding they were saved."""

import codecs
import re
from itertools import pairwise
from pathlib import Path

from selector.errors import InputError
from selector.i18n.messages import Message

MEGABYTE = 1_000_000

# UTF-32 first: its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_PAGES = ("cp1251", "cp1253", "cp866", "koi8_r")
_USUAL_IN_WESTERN_TEXT = set("àáâäåæçèéêëìíîïñòóôõöøùúûüßãœÀÁÂÄÅÆÇÈÉÊÍÑÓÖØÚÜ€£°²µ±×·–—…’“”„«»№®\xa0")
_SAMPLE_BYTES = 200_000
_STRAY = re.compile("[\udc80-\udcff]")


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(Message("file.unreadable", error=reason(error)), source=str(path)) from None
    if len(content) > limit:
        raise InputError(Message("file.too_large", limit=f"{limit / MEGABYTE:g}"), source=str(path))
    return content


def reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()


def decode(content: bytes, source: str) -> str:
    """The text, with plain line ends."""
    encoding = _encoding(content)
    try:
        text = _as_utf8(content) if encoding == "utf-8" else content.decode(encoding)
    except UnicodeDecodeError:
        raise InputError(Message("file.damaged_text", encoding=encoding), source=source) from None
    if "\x00" in text:
        raise InputError(Message("file.not_text"), source=source)
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    if head.count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("utf-8", "surrogateescape")
        strays = len(_STRAY.findall(text))
        if len(text) - len(text.encode("ascii", "ignore")) < 2 * strays:
            return _code_page(content)
    return "utf-8"


def _as_utf8(content: bytes) -> str:
    """A stray byte, pasted in from a Western code page, must not spoil the rest."""
    text = content.decode("utf-8", "surrogateescape")
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _code_page(content: bytes) -> str:
    """Codes and numbers read the same in all of these, so a wrong guess can only spoil a name or a heading."""
    sample = content[:_SAMPLE_BYTES]
    # Latin alphabets have the odd high byte in a word. Cyrillic and Greek have whole words of them.
    words = re.findall(rb"(?<![A-Za-z])[\x80-\xff]{3,}(?![A-Za-z])", sample)
    if words:
        from charset_normalizer import from_bytes

        matches = from_bytes(b" ".join(words), cp_isolation=list(_OTHER_PAGES), threshold=1)
        best = matches.best()
        # A few words give the library little to go on: it must be sure to overrule the commonest page.
        sure = best is not None and (len(words) > 20 or not _reads_as_words(words, _OTHER_PAGES[0]))
        pages = [best.encoding, *_OTHER_PAGES] if best and sure else list(_OTHER_PAGES)
    else:
        accented = b" ".join(re.findall(rb"[A-Za-z]?[\x80-\xff]+", sample))
        pages = sorted(_LATIN_PAGES, key=lambda page: _oddness(accented.decode(page, "replace"), page))
    return next((page for page in pages if "\ufffd" not in content.decode(page, "replace")), "latin-1")


def _reads_as_words(words: list[bytes], page: str) -> bool:
    decoded = (word.decode(page, "replace") for word in words)
    return all(word.isalpha() and (word.islower() or word.istitle() or word.isupper()) for word in decoded)


def _oddness(text: str, page: str) -> int:
    """Counts rare characters, and capitals that follow a letter."""
    usual = _USUAL_IN_WESTERN_TEXT | set("ąćčďęěłńňőřśšťůűýźżžŁŚŠŽŻČŘ" if page == "cp1250" else "")
    pairs = [(before, each) for before, each in pairwise(" " + text) if not each.isascii()]
    rare = sum(each not in usual for _, each in pairs)
    return 2 * rare + sum(each.isupper() and before.isalpha() for before, each in pairs)
