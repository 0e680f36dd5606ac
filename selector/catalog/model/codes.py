"""Looks up order codes as people type them, and suggests similar ones for codes that do not exist.

Codes are compared in the normalised form that `code_key` gives, which is called a key. A part other than an axis is
found by its key. An axis is found by the text before and after its stroke, and whatever lies between is the stroke.
"""

import fnmatch
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.code_diagnosis import explain_missing_variant
from selector.catalog.model.code_patterns import (
    MAX_CODE_LENGTH,
    STROKE_PLACEHOLDER,
    STROKE_REGEX,
    CodePattern,
    code_key,
)
from selector.catalog.model.families import Family
from selector.catalog.model.field_types import int_if_whole
from selector.catalog.model.records import AnyPart, Gearbox, Motor
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.i18n.spelling import close_matches
from selector.runtime.lazy import cached_property

# The least similarity, as difflib measures it, for a real code to be suggested in place of a typed one.
_SIMILARITY_IF_RECOGNISED = 0.5
_SIMILARITY_IF_UNRECOGNISED = 0.8
_SIMILARITY_OF_NEAR_MISS = 0.82
_MAX_SUGGESTIONS = 3
# A shorter prefix would claim other makers' codes too.
_MIN_PREFIX_LENGTH = 3
_MATCHES_NOTHING = "(?!)"
_SEPARATOR_BETWEEN_DIGITS = re.compile(r"(?<=\d)[\s_‐‑‒–—−-]+(?=\d)")


class CodeError(ValueError):
    """An order code that cannot be ordered.

    `rule` is "not_orderable" or "unknown_code" if the code seems meant for a part of the catalogue, and otherwise
    "foreign".
    """

    def __init__(self, rule: str, message: str) -> None:
        """Keep `rule`, the id under which a quote's finding reports the error, beside the message."""
        super().__init__(message)
        self.rule = rule


class _AxisCodeMatch(NamedTuple):
    """One way to read a typed code: a variant's code, with some text in place of the stroke."""

    variant: Variant
    typed_stroke: str
    shock_absorber: bool

    @property
    def axis(self) -> Axis:
        """Return the axis that the code would order. Its stroke is 0 if **** was typed."""
        return Axis(self.variant, self._stroke_mm, self.shock_absorber)

    @property
    def _stroke_mm(self) -> float:
        """Return the stock stroke that the typed text stands for, or else the typed number, or 0 for ****."""
        if self.typed_stroke == STROKE_PLACEHOLDER:
            return 0
        for item in self.variant.stock.values():
            if item.in_code == self.typed_stroke:
                return item.stroke_mm
        return int_if_whole(float(self.typed_stroke))

    @property
    def is_well_formatted(self) -> bool:
        """Tell whether the stroke is typed as the maker writes it. Only a stock stroke may have decimals."""
        if self.typed_stroke != self.axis.stroke_in_code:
            return False
        return "." not in self.typed_stroke or bool(self.variant.stock)

    @property
    def is_available(self) -> bool:
        """Tell whether the variant is made in the typed stroke."""
        if self.variant.stock:
            return self.axis.stock is not None
        shortest, longest = self.variant.stroke_range_mm
        return shortest <= self._stroke_mm <= longest

    @property
    def is_valid(self) -> bool:
        """Tell whether the stroke is both written correctly and available."""
        return self.is_well_formatted and self.is_available

    @property
    def neighbouring_stock_codes(self) -> list[str]:
        """Return the order codes of the stock strokes on either side of the number that was typed."""
        axes = [Axis(self.variant, stroke_mm, self.shock_absorber) for stroke_mm in self.variant.stock]
        typed = 0 if self.typed_stroke == STROKE_PLACEHOLDER else float(self.typed_stroke)
        shorter = [axis for axis in axes if float(axis.stroke_in_code) < typed]
        longer = axes[len(shorter) :]
        return [axis.code for axis in (*shorter[-1:], *longer[:1])]


class _CodeTail(NamedTuple):
    """The part of an axis's key that follows the stroke, with the variant and option that it belongs to."""

    text: str
    variant: Variant
    shock_absorber: bool


class _CodeShape(NamedTuple):
    """One of a family's patterns, with a regular expression for keys of that shape, whether valid or not."""

    family: Family
    pattern: CodePattern
    regex: str


class CodeBook:
    """An index of the order codes in one catalogue."""

    def __init__(self, families: Iterable[Family], parts: Iterable[AnyPart]) -> None:
        """Index all parts by key, and the axes also by the head of their key, which is the text before the stroke."""
        self.by_key = {code_key(part.code): part for part in parts}
        self._variants_by_family: dict[Family, list[Variant]] = {family: [] for family in families}
        self.makers = list(dict.fromkeys(family.maker for family in self._variants_by_family))
        self._tails_by_head: dict[str, list[_CodeTail]] = defaultdict(list)
        for key, part in self.by_key.items():
            if isinstance(part, Variant):
                self._index_variant(key, part)
        self._head_lengths = sorted({len(head) for head in self._tails_by_head})
        self._shapes = [
            _CodeShape(family, pattern, _shape_regex(family, pattern, variants))
            for family, variants in self._variants_by_family.items()
            for pattern in family.patterns
        ]

    def _index_variant(self, key: str, variant: Variant) -> None:
        """Add a variant to the indexes by family and by head, both with and without shock absorbers."""
        self._variants_by_family[variant.family].append(variant)
        head, _, tail = key.partition(STROKE_PLACEHOLDER)
        self._tails_by_head[head].append(_CodeTail(tail, variant, shock_absorber=False))
        if option := variant.family.code.shock_absorber:
            self._tails_by_head[head].append(_CodeTail(tail + code_key(option), variant, shock_absorber=True))

    @cached_property
    def _family_prefixes(self) -> re.Pattern[str]:
        """Return a regular expression for keys that begin like the codes of any family."""
        alternatives = []
        for family in self._variants_by_family:
            wildcards = family.code.beginnings or [f"{pattern.fixed_prefix}*" for pattern in family.patterns]
            for wildcard in map(code_key, wildcards):
                if len(wildcard.rstrip("*")) >= _MIN_PREFIX_LENGTH:
                    alternatives.append(fnmatch.translate(wildcard.replace("#", "[0-9]")))
        return re.compile("|".join(alternatives) or _MATCHES_NOTHING)

    @cached_property
    def _any_axis_shape(self) -> re.Pattern[str]:
        """Return a regular expression for keys that have the shape of any family's axis codes."""
        return re.compile("|".join(shape.regex for shape in self._shapes), re.ASCII)

    def resembles_known_code(self, text: str) -> bool:
        """Tell whether a text begins like a family's codes or has the shape of an axis code. It need not exist."""
        key = code_key(text)
        return bool(self._family_prefixes.match(key) or self._any_axis_shape.fullmatch(key))

    def is_axis_code(self, text: str) -> bool:
        """Tell whether a text has the shape of an axis code, whether or not that axis can be ordered."""
        return bool(self._any_axis_shape.fullmatch(code_key(text)) or self._match_axis_codes(text))

    def is_code(self, text: str) -> bool:
        """Tell whether a text is the code of a part, or has the shape of an axis code."""
        return code_key(text) in self.by_key or self.is_axis_code(text)

    def is_near_miss(self, text: str) -> bool:
        """Tell whether a text is so similar to a real code that it is probably that code, mistyped."""
        return bool(self._similar_codes(code_key(text), cutoff=_SIMILARITY_OF_NEAR_MISS))

    def part(self, text: str) -> AnyPart | None:
        """Return the catalogue's row with this code, or None. An axis's row has **** in place of the stroke."""
        return self.by_key.get(code_key(text))

    def find_orderable(self, text: str) -> Orderable | None:
        """Return the part that a price list's code stands for, or None if the code is unknown, invalid or ambiguous.

        A code with **** stands for an axis in any stroke, which is returned with the stroke 0.
        """
        part = self.part(text)
        if part is not None and not isinstance(part, Variant):
            return part
        matches = [
            match
            for match in self._match_axis_codes(text)
            if match.typed_stroke == STROKE_PLACEHOLDER or match.is_valid
        ]
        return matches[0].axis if len(matches) == 1 else None

    def decode(self, text: str) -> Orderable:
        """Return the part that a code orders, or raise CodeError with the reason and any similar real codes."""
        part = self.part(text)
        if part is not None and not isinstance(part, Variant):
            return part
        if matches := self._match_axis_codes(text):
            return _only_orderable_axis(matches)
        raise self._missing_variant_error(text) or self._unknown_code_error(text)

    def _missing_variant_error(self, text: str) -> CodeError | None:
        """Return the error for a text that is shaped like an axis code but fits no variant. None if it is not."""
        key = code_key(text)
        # Separators between digits show where one number ends, so they are tried first.
        separated_key = "-".join(_split_between_numbers(text))
        for family, pattern, regex in self._shapes:
            if match := re.fullmatch(regex, separated_key, re.ASCII) or re.fullmatch(regex, key, re.ASCII):
                reason = explain_missing_variant(family, pattern, match.groups(), self._variants_by_family[family])
                without_option = key.removesuffix(code_key(family.code.shock_absorber or ""))
                similar = self._similar_codes(without_option, cutoff=_SIMILARITY_IF_RECOGNISED)
                return CodeError("not_orderable", Message("code.not_orderable_near", about=reason, near=similar))
        return None

    def _unknown_code_error(self, text: str) -> CodeError:
        """Return the error for a text that is neither a part's code nor shaped like an axis code."""
        key = code_key(text)
        is_recognised = self.resembles_known_code(key)
        cutoff = _SIMILARITY_IF_RECOGNISED if is_recognised else _SIMILARITY_IF_UNRECOGNISED
        if similar := self._similar_codes(key, cutoff):
            return CodeError("unknown_code", Message("code.unknown_near", near=similar))
        return CodeError("unknown_code" if is_recognised else "foreign", Message("code.unknown"))

    def _match_axis_codes(self, text: str) -> list[_AxisCodeMatch]:
        """Return every way to read a text as a variant's code with some stroke in it, available or not."""
        key = code_key(text)
        matches = []
        for head_length in self._head_lengths:
            for tail, variant, shock_absorber in self._tails_by_head.get(key[:head_length], ()):
                stroke = key[head_length : len(key) - len(tail)]
                if key.endswith(tail) and re.fullmatch(STROKE_REGEX, stroke):
                    match = _AxisCodeMatch(variant, stroke, shock_absorber)
                    if not _separators_conflict(text, match.axis.pattern.replace(STROKE_PLACEHOLDER, stroke)):
                        matches.append(match)
        return matches

    def _similar_codes(self, key: str, cutoff: float) -> list[str]:
        """Return the few real codes most similar to a key, best first. `cutoff` is the least similarity, 0 to 1."""
        codes_by_key = {}
        for part in self.by_key.values():
            # A motor whose code resembles that of a known motor is no typing mistake, but simply another motor.
            if isinstance(part, Motor | Gearbox):
                continue
            code = _code_with_typed_stroke(part, key) if isinstance(part, Variant) else part.code
            codes_by_key[code_key(code)] = code
        return [
            codes_by_key[similar] for similar in close_matches(key, codes_by_key, count=_MAX_SUGGESTIONS, cutoff=cutoff)
        ]


def _shape_regex(family: Family, pattern: CodePattern, variants: list[Variant]) -> str:
    """Return a regular expression for keys shaped like the pattern, with or without the shock absorbers' suffix."""
    has_size_letters = any(variant.size_letters for variant in variants)
    option = re.escape(code_key(family.code.shock_absorber or ""))
    return f"{pattern.regex(has_size_letters=has_size_letters)}(?:{option})?"


def _code_with_typed_stroke(variant: Variant, key: str) -> str:
    """Return the variant's code with the stroke that a mistyped key seems to hold, to offer as a suggestion.

    The code keeps its **** if the key holds no stroke, or one that is not among the variant's stock strokes.
    """
    head, _, tail = code_key(variant.code).partition(STROKE_PLACEHOLDER)
    before_digits, head_digits = re.split(r"(?=\d*$)", head, maxsplit=1)  # splits off the digits that end the head
    tail_digit_count = len(tail) - len(tail.lstrip("0123456789"))
    stroke_digits = variant.code_pattern.stroke_digits
    stroke_lengths = f"{stroke_digits - 1},{stroke_digits}" if stroke_digits > 1 else "2,5"
    stroke_regex = (
        re.escape(before_digits[-1:])  # the last letter of the head
        + rf"\d{{{len(head_digits)}}}"  # as many digits as the head has after that letter
        + rf"(\d{{{stroke_lengths}}})"  # the stroke, which may lack a leading zero
        + rf"\d{{{tail_digit_count}}}(?!\d)"  # as many digits as begin the tail, and no more
    )
    match = re.search(stroke_regex, key, re.ASCII)
    stroke = match[1].zfill(stroke_digits) if match else STROKE_PLACEHOLDER
    is_available = not variant.stock or any(item.in_code == stroke for item in variant.stock.values())
    return variant.code.replace(STROKE_PLACEHOLDER, stroke) if is_available else variant.code


def _split_between_numbers(text: str) -> list[str]:
    """Split a code wherever a hyphen or a space stands between two digits, and return the normalised pieces."""
    return [code_key(piece) for piece in _SEPARATOR_BETWEEN_DIGITS.split(text[:MAX_CODE_LENGTH])]


def _separator_positions(text: str) -> set[int]:
    """Return the offsets in a code's key at which a separator stood between two digits, and the key's length."""
    return set(accumulate(map(len, _split_between_numbers(text))))


def _separators_conflict(typed: str, code: str) -> bool:
    """Tell whether two codes with the same key divide their digits differently, as X-100-25 and X-1002-5 do.

    It is no conflict if hyphens are only left out, or only added.
    """
    typed_positions = _separator_positions(typed)
    code_positions = _separator_positions(code)
    return bool(typed_positions - code_positions and code_positions - typed_positions)


def _only_orderable_axis(matches: list[_AxisCodeMatch]) -> Axis:
    """Return the one axis that can be ordered among the readings of a code. Raise CodeError for none or several."""
    valid = [match for match in matches if match.is_valid]
    if len(valid) > 1:
        raise CodeError("unknown_code", Message("code.ambiguous", codes=[match.axis.code for match in valid]))
    best = (valid or matches)[0]
    if reason := _reason_not_orderable(best):
        raise CodeError("not_orderable", Message("code.not_orderable", about=reason))
    return best.axis


def _reason_not_orderable(match: _AxisCodeMatch) -> Message | None:
    """Return what is wrong with the typed stroke or option, or None if the axis can be ordered."""
    variant = match.variant
    if variant.stock and not match.is_valid:
        return Message("code.not_in_stock", near=match.neighbouring_stock_codes)
    if not match.is_well_formatted:
        digits = variant.code_pattern.stroke_digits
        example = "750".zfill(digits)
        return Message("code.stroke_digits" if digits else "code.stroke_plain", digits=digits, example=example)
    if not match.is_available:
        shortest, longest = variant.stroke_range_mm
        return Message("code.stroke_range", stroke=match.axis.stroke_mm, least=shortest, most=longest)
    if match.shock_absorber and variant.shock_option == "none":
        return Message("code.no_option", option=variant.family.code.shock_absorber)
    return None
