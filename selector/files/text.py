"""Reads a file's bytes within a limit, and decodes them in whichever encoding they were saved.

The encoding is taken from a byte order mark if there is one. Otherwise many zero bytes mean UTF-16, and mostly valid
UTF-8 means UTF-8. Anything else is in a legacy code page, which is guessed from the bytes outside ASCII.
"""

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
_LATIN_CODE_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_CYRILLIC_AND_GREEK_CODE_PAGES = ("cp1251", "cp1253", "cp866", "koi8_r")
_USUAL_IN_WESTERN_TEXT = set("àáâäåæçèéêëìíîïñòóôõöøùúûüßãœÀÁÂÄÅÆÇÈÉÊÍÑÓÖØÚÜ€£°²µ±×·–—…’“”„«»№®\xa0")
_USUAL_IN_CENTRAL_EUROPEAN_TEXT = _USUAL_IN_WESTERN_TEXT | set("ąćčďęěłńňőřśšťůűýźżžŁŚŠŽŻČŘ")
_UTF16_SAMPLE_BYTES = 2000
_MIN_SHARE_OF_ZEROS_IN_UTF16 = 1 / 8
_CODE_PAGE_SAMPLE_BYTES = 200_000
_FEW_WORDS = 20
_DOS_END_OF_FILE = "\x1a"
_REPLACEMENT_CHARACTER = "\ufffd"
# The error handler "surrogateescape" turns each byte that is not UTF-8 into this offset plus the byte.
_ESCAPE_OFFSET = 0xDC00
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_NON_ASCII_WORD = re.compile(rb"(?<![A-Za-z])[\x80-\xff]{3,}(?![A-Za-z])")
_NON_ASCII_WITH_LETTER_BEFORE = re.compile(rb"[A-Za-z]?[\x80-\xff]+")


def read_bytes(path: Path, limit: int) -> bytes:
    """Return a file's content. Raises InputError if it cannot be read, or has more than `limit` bytes."""
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(Message("file.unreadable", error=error_reason(error)), source=str(path)) from None
    if len(content) > limit:
        raise InputError(Message("file.too_large", limit=f"{limit / MEGABYTE:g}"), source=str(path))
    return content


def error_reason(error: Exception) -> str:
    """Return an error's description in lower case, without the number and file name that an OSError adds."""
    return (getattr(error, "strerror", None) or str(error)).lower()


def decode(content: bytes, source: str) -> str:
    """Decode text of any usual encoding, and end every line with a line feed alone.

    Raises InputError, naming `source`, if the content is damaged or is not text.
    """
    encoding = _detect_encoding(content)
    try:
        text = _decode_utf8_leniently(content) if encoding == "utf-8" else content.decode(encoding)
    except UnicodeDecodeError:
        raise InputError(Message("file.damaged_text", encoding=encoding), source=source) from None
    if "\x00" in text:
        raise InputError(Message("file.not_text"), source=source)
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE))


def _detect_encoding(content: bytes) -> str:
    """Return the name of the codec that the content is most likely in."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:_UTF16_SAMPLE_BYTES]
    if sample.count(0) > _MIN_SHARE_OF_ZEROS_IN_UTF16 * len(sample):
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    return "utf-8" if _is_mostly_utf8(content) else _guess_code_page(content)


def _is_mostly_utf8(content: bytes) -> bool:
    """Tell whether at least half of the characters outside ASCII are valid UTF-8."""
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("utf-8", "surrogateescape")
        invalid_count = len(_ESCAPED_BYTE.findall(text))
        non_ascii_count = len(text) - len(text.encode("ascii", "ignore"))
        return non_ascii_count >= 2 * invalid_count
    return True


def _decode_utf8_leniently(content: bytes) -> str:
    """Decode UTF-8, reading any invalid byte as Windows-1252, so that one pasted character does not spoil the rest."""
    text = content.decode("utf-8", "surrogateescape")
    return _ESCAPED_BYTE.sub(lambda match: bytes([ord(match[0]) - _ESCAPE_OFFSET]).decode("cp1252", "replace"), text)


def _guess_code_page(content: bytes) -> str:
    """Return the likeliest single-byte code page that can decode all of the content.

    Order codes and numbers read the same in all of them, so a wrong guess can only spoil a name or a heading.
    """
    sample = content[:_CODE_PAGE_SAMPLE_BYTES]
    # Latin alphabets have the odd high byte in a word. Cyrillic and Greek have whole words of them.
    if words := _NON_ASCII_WORD.findall(sample):
        code_pages = _rank_cyrillic_and_greek_code_pages(words)
    else:
        accented = b" ".join(_NON_ASCII_WITH_LETTER_BEFORE.findall(sample))
        code_pages = sorted(_LATIN_CODE_PAGES, key=lambda code_page: _implausibility(accented, code_page))
    for code_page in code_pages:
        if _REPLACEMENT_CHARACTER not in content.decode(code_page, "replace"):
            return code_page
    return "latin-1"


def _rank_cyrillic_and_greek_code_pages(words: list[bytes]) -> list[str]:
    """Return the code pages that these non-Latin words may be in, the likeliest first."""
    from charset_normalizer import from_bytes

    code_pages = list(_CYRILLIC_AND_GREEK_CODE_PAGES)
    best_guess = from_bytes(b" ".join(words), cp_isolation=list(code_pages), threshold=1).best()
    # A few words give the library little to go on, so it then overrules the commonest page only if that gives nonsense.
    if best_guess and (len(words) > _FEW_WORDS or not _decode_to_words(words, code_pages[0])):
        return [best_guess.encoding, *code_pages]
    return code_pages


def _decode_to_words(words: list[bytes], code_page: str) -> bool:
    """Tell whether this code page turns all of the words into letters with ordinary capitalisation."""
    decoded = (word.decode(code_page, "replace") for word in words)
    return all(word.isalpha() and (word.islower() or word.istitle() or word.isupper()) for word in decoded)


def _implausibility(sample: bytes, code_page: str) -> int:
    """Score how odd the sample looks in a Latin code page: 2 for a rare character, 1 for a capital after a letter."""
    usual = _USUAL_IN_CENTRAL_EUROPEAN_TEXT if code_page == "cp1250" else _USUAL_IN_WESTERN_TEXT
    score = 0
    for previous, character in pairwise(" " + sample.decode(code_page, "replace")):
        if character.isascii():
            continue
        if character not in usual:
            score += 2
        if character.isupper() and previous.isalpha():
            score += 1
    return score
