"""How a family builds the order codes of its axes, as in `AX-{size:3}-{stroke}-{lead}P`."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from selector.i18n.messages import Message

STROKE = "****"
TYPED_STROKE = r"[0-9]{1,5}(?:\.[0-9]{1,3})?|\*{4}"
NUMBER_FIELDS = ("size", "lead", "stroke")
WORD_FIELDS = ("version", "carriage", "drive", "belt")
_LONGEST = 80
_LOOKALIKES = str.maketrans("OОАВСЕНКМРТХУ", "00ABCEHKMPTXY", " \t-_‐‑‒–—−\u200b\xad")
_PIECE = re.compile(r"([^ {}-]*)\{(\w+)(?::([1-9]))?\}([^ {}-]*)|([^ {}-]+)")


def code_key(text: str) -> str:
    """What is left of a code without case, spaces, hyphens and look-alike letters."""
    short = text[:_LONGEST]
    return (short if short.isascii() else unicodedata.normalize("NFKC", short)).upper().translate(_LOOKALIKES)


class Piece(NamedTuple):
    """Fixed text, or a field with the text that clings to it."""

    before: str
    field: str = ""
    digits: int = 0
    after: str = ""

    def written(self, values: Mapping[str, str]) -> str:
        return self.before + _padded(values[self.field], self.digits) + self.after if self.field else self.before

    def form(self, *, has_size_letters: bool) -> str:
        """A regular expression for what could be meant as this piece, right or wrong, in a code's key."""
        if not self.field:
            return rf"\d{{{len(self.before)}}}" if self.before.isdecimal() else re.escape(code_key(self.before))
        if self.field == "stroke":
            middle = f"(?:{TYPED_STROKE})"
        elif self.field in NUMBER_FIELDS:
            middle = rf"\d{{{self.digits or '1,4'}}}(?:\.\d{{1,3}})?"
            middle += "[A-Z]{0,3}?" if has_size_letters and self.field == "size" else ""
        else:
            middle = "[A-Z]{1,3}?" if self.field != "belt" else "[A-Z0-9]{1,8}?"
        return re.escape(code_key(self.before)) + middle + re.escape(code_key(self.after))


class Pattern:
    """Spaces and hyphens part the pieces. Hyphens are written in the code, and spaces are not."""

    def __init__(self, text: str) -> None:
        """Raises ValueError."""
        self.text = text
        self.pieces = [_piece(match) for match in _PIECE.finditer(text)]
        fields = [piece.field for piece in self.pieces if piece.field]
        for name in fields:
            if name not in (*NUMBER_FIELDS, *WORD_FIELDS):
                raise ValueError(Message("admin_family.not_one_of", name=name, known=(*NUMBER_FIELDS, *WORD_FIELDS)))
        if fields.count("stroke") != 1 or "*" in text or _PIECE.sub("", text).strip(" -"):
            raise ValueError(Message("admin_family.bad_pattern", pattern=text))
        if self.pieces[0].field and not self.pieces[0].before:
            raise ValueError(Message("admin_family.pattern_begins_with_field", pattern=text))
        self.stroke_digits = next(piece.digits for piece in self.pieces if piece.field == "stroke")

    def written(self, values: Mapping[str, str]) -> str:
        return _PIECE.sub(lambda match: _piece(match).written(values), self.text).replace(" ", "")

    def stroke_written(self, stroke: float | str) -> str:
        return _padded(str(stroke), self.stroke_digits)

    def form(self, *, has_size_letters: bool) -> str:
        return "-?".join(f"({piece.form(has_size_letters=has_size_letters)})" for piece in self.pieces)

    @property
    def beginning(self) -> str:
        return self.text.partition("{")[0]


def _padded(text: str, digits: int) -> str:
    """Decimals and letters after the whole number do not count."""
    rest = text.lstrip("0123456789")
    return text.zfill(digits + (len(rest) if rest != text else 0))


def _piece(match: re.Match[str]) -> Piece:
    before, field, digits, after, fixed = match.groups()
    return Piece(fixed.upper()) if fixed else Piece(before.upper(), field, int(digits or 0), after.upper())
