"""The templates from which a family builds the order codes of its axes, such as `AX-{size:3}-{stroke}-{lead}P`.

A template is filled in to write a code, and turned into a regular expression to recognise one.
"""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from selector.i18n.messages import Message

STROKE_PLACEHOLDER = "****"
"""The text that stands in a variant's code in place of the stroke."""
STROKE_REGEX = r"[0-9]{1,5}(?:\.[0-9]{1,3})?|\*{4}"
"""A regular expression for a stroke within a code: a number with optional decimals, or the placeholder."""
NUMBER_FIELDS = ("size", "lead", "stroke")
WORD_FIELDS = ("version", "carriage", "drive", "belt")
MAX_CODE_LENGTH = 80
"""The number of characters of a typed code that are read. The rest is ignored."""

# Maps the letter O to zero and Cyrillic capitals to their Latin look-alikes, and deletes spaces, dashes and the like.
_KEY_TRANSLATION = str.maketrans("OОАВСЕНКМРТХУ", "00ABCEHKMPTXY", " \t-_‐‑‒–—−\u200b\xad")
_PIECE = re.compile(
    r"""
      (?P<prefix> [^ {}-]* ) \{ (?P<field> \w+ ) (?: : (?P<digits> [1-9] ) )? \} (?P<suffix> [^ {}-]* )  # S{size:3}X
    | (?P<fixed> [^ {}-]+ )  # text without a field, up to the next space or hyphen
    """,
    re.VERBOSE,
)


def code_key(text: str) -> str:
    """Normalise an order code for comparison: upper case, no spaces or hyphens, and look-alike letters unified."""
    code = text[:MAX_CODE_LENGTH]
    if not code.isascii():
        code = unicodedata.normalize("NFKC", code)
    return code.upper().translate(_KEY_TRANSLATION)


class CodePiece(NamedTuple):
    """One piece of a code pattern: either fixed text, or a field with the fixed text that is attached to it."""

    prefix: str
    """The text before the field, or the whole piece if it has no field."""
    field: str = ""
    digits: int = 0
    """The width to which the field is padded with zeros. 0 means no padding."""
    suffix: str = ""

    def fill_in(self, values: Mapping[str, str]) -> str:
        """Return the piece as it stands in an order code, given the text of each field by name."""
        if not self.field:
            return self.prefix
        return self.prefix + _pad_with_zeros(values[self.field], self.digits) + self.suffix

    def regex(self, *, has_size_letters: bool) -> str:
        """Return a regular expression for any text in a normalised code that could be meant as this piece.

        It matches wrong values too, so that they can be named in an error message.
        """
        if self.field:
            value = self._value_regex(has_size_letters=has_size_letters)
            return re.escape(code_key(self.prefix)) + value + re.escape(code_key(self.suffix))
        if self.prefix.isdecimal():
            return rf"\d{{{len(self.prefix)}}}"  # any number of the same length
        return re.escape(code_key(self.prefix))

    def _value_regex(self, *, has_size_letters: bool) -> str:
        """Return a regular expression for the field's value, without the text around it."""
        if self.field == "stroke":
            return f"(?:{STROKE_REGEX})"
        if self.field == "belt":
            return "[A-Z0-9]{1,8}?"
        if self.field not in NUMBER_FIELDS:
            return "[A-Z]{1,3}?"
        # The stated number of digits, or else one to four, and then optional decimals.
        number = rf"\d{{{self.digits or '1,4'}}}(?:\.\d{{1,3}})?"
        return number + "[A-Z]{0,3}?" if has_size_letters and self.field == "size" else number


class CodePattern:
    """A parsed template for order codes. Spaces and hyphens separate its pieces, but only hyphens appear in a code."""

    def __init__(self, text: str) -> None:
        """Parse a template, and raise ValueError unless it begins with fixed text and has {stroke} exactly once."""
        self.text = text
        self.pieces = [_piece_from_match(match) for match in _PIECE.finditer(text)]
        fields = [piece.field for piece in self.pieces if piece.field]
        for name in fields:
            if name not in (*NUMBER_FIELDS, *WORD_FIELDS):
                raise ValueError(Message("admin_family.not_one_of", name=name, known=(*NUMBER_FIELDS, *WORD_FIELDS)))
        unparsed = _PIECE.sub("", text).strip(" -")
        if fields.count("stroke") != 1 or "*" in text or unparsed:
            raise ValueError(Message("admin_family.bad_pattern", pattern=text))
        if self.pieces[0].field and not self.pieces[0].prefix:
            raise ValueError(Message("admin_family.pattern_begins_with_field", pattern=text))
        self.stroke_digits = next(piece.digits for piece in self.pieces if piece.field == "stroke")

    def fill_in(self, values: Mapping[str, str]) -> str:
        """Return the order code that has these texts, by name, in its fields."""
        return _PIECE.sub(lambda match: _piece_from_match(match).fill_in(values), self.text).replace(" ", "")

    def format_stroke(self, stroke: float | str) -> str:
        """Return a stroke as this pattern writes it, such as "0750" for 750 if it takes four digits."""
        return _pad_with_zeros(str(stroke), self.stroke_digits)

    def regex(self, *, has_size_letters: bool) -> str:
        """Return a regular expression for normalised codes of this shape, valid or not, with a group for each piece."""
        return "-?".join(f"({piece.regex(has_size_letters=has_size_letters)})" for piece in self.pieces)

    @property
    def fixed_prefix(self) -> str:
        """Return the template's text up to its first field."""
        return self.text.partition("{")[0]


def _pad_with_zeros(text: str, digits: int) -> str:
    """Pad the whole number that begins a text to this many digits. Decimals and letters after it do not count."""
    after_number = text.lstrip("0123456789")
    begins_with_number = after_number != text
    return text.zfill(digits + len(after_number) if begins_with_number else digits)


def _piece_from_match(match: re.Match[str]) -> CodePiece:
    """Convert a match of `_PIECE` in a template into a piece, with its fixed text in upper case."""
    prefix, field, digits, suffix, fixed = match.groups()
    if fixed:
        return CodePiece(fixed.upper())
    return CodePiece(prefix.upper(), field, int(digits or 0), suffix.upper())
