"""Reads order codes as people type them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fnmatch import translate
from itertools import accumulate, combinations
from typing import NamedTuple

from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.code_patterns import STROKE, TYPED_STROKE, Pattern, Piece, code_key
from selector.catalog.model.families import Family
from selector.catalog.model.field_types import whole_if_it_is
from selector.catalog.model.records import AnyPart, Gearbox, Motor
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.i18n.text import nearest
from selector.runtime.lazy import cached_property


class CodeError(ValueError):
    """`rule` is not_orderable or unknown_code for what is meant to be ours, and foreign for the rest."""

    def __init__(self, rule: str, message: str) -> None:
        super().__init__(message)
        self.rule = rule


class _Spelling(NamedTuple):
    """A variant's code, with whatever was typed in the stroke's place."""

    variant: Variant
    stroke: str
    shock_absorber: bool

    @property
    def axis(self) -> Axis:
        stock = (each.stroke_mm for each in self.variant.stock.values() if each.in_code == self.stroke)
        stroke_mm = 0 if self.stroke == STROKE else next(stock, None) or whole_if_it_is(float(self.stroke))
        return Axis(self.variant, stroke_mm, self.shock_absorber)

    @property
    def is_well_written(self) -> bool:
        return self.stroke == self.axis.stroke_in_code and ("." not in self.stroke or bool(self.variant.stock))

    @property
    def is_made(self) -> bool:
        axis, (shortest, longest) = self.axis, self.variant.stroke_range_mm
        if self.variant.stock:
            return axis.stock is not None
        return shortest <= axis.stroke_mm <= longest

    @property
    def nearest_in_stock(self) -> list[str]:
        """The codes on either side of the number that was typed."""
        axes = [Axis(self.variant, stroke, self.shock_absorber) for stroke in self.variant.stock]
        typed = 0 if self.stroke == STROKE else float(self.stroke)
        below = [each for each in axes if float(each.stroke_in_code) < typed]
        return [each.code for each in (*below[-1:], *axes[len(below) :][:1])]


class CodeBook:
    """The codes of one catalogue."""

    def __init__(self, families: Iterable[Family], parts: Iterable[AnyPart]) -> None:
        self.by_key = {code_key(part.code): part for part in parts}
        self._variants: dict[Family, list[Variant]] = {family: [] for family in families}
        self.makers = list(dict.fromkeys(family.maker for family in self._variants))
        self._by_head: dict[str, list[tuple[str, Variant, bool]]] = defaultdict(list)
        for key, variant in self.by_key.items():
            if isinstance(variant, Variant):
                self._variants[variant.family].append(variant)
                head, _, tail = key.partition(STROKE)
                self._by_head[head].append((tail, variant, False))
                if option := variant.family.code.shock_absorber:
                    self._by_head[head].append((tail + code_key(option), variant, True))
        self._head_lengths = sorted(set(map(len, self._by_head)))
        self._forms = [
            (family, pattern, _form(family, pattern, variants))
            for family, variants in self._variants.items()
            for pattern in family.patterns
        ]

    @cached_property
    def _beginnings(self) -> re.Pattern[str]:
        marks = (
            mark
            for family in self._variants
            for mark in family.code.beginnings or (f"{pattern.beginning}*" for pattern in family.patterns)
        )
        # Fewer than three characters would claim other makers' codes too.
        keys = (key for key in map(code_key, marks) if len(key.rstrip("*")) >= 3)
        return re.compile("|".join(translate(key.replace("#", "[0-9]")) for key in keys) or "(?!)")

    @cached_property
    def _any_axis(self) -> re.Pattern[str]:
        return re.compile("|".join(form for _, _, form in self._forms), re.ASCII)

    def looks_ours(self, text: str) -> bool:
        key = code_key(text)
        return bool(self._beginnings.match(key) or self._any_axis.fullmatch(key))

    def is_axis_code(self, text: str) -> bool:
        """In form, whether or not it can be ordered."""
        return bool(self._any_axis.fullmatch(code_key(text)) or self._spellings(text))

    def is_code(self, text: str) -> bool:
        return code_key(text) in self.by_key or self.is_axis_code(text)

    def is_near_miss(self, text: str) -> bool:
        return bool(self._nearest(code_key(text), cutoff=0.82))

    def part(self, text: str) -> AnyPart | None:
        """An axis is found by its pattern."""
        return self.by_key.get(code_key(text))

    def named(self, text: str) -> Orderable | None:
        """What a price list's code stands for. An axis in any stroke has the stroke 0."""
        part = self.part(text)
        if part is not None and not isinstance(part, Variant):
            return part
        found = [
            each for each in self._spellings(text) if each.stroke == STROKE or (each.is_well_written and each.is_made)
        ]
        return found[0].axis if len(found) == 1 else None

    def decode(self, text: str) -> Orderable:
        """Raises CodeError, saying why the code cannot be ordered or which real ones are near."""
        key, part = code_key(text), self.part(text)
        if part is not None and not isinstance(part, Variant):
            return part
        if spellings := self._spellings(text):
            return _orderable(spellings)
        for family, pattern, form in self._forms:
            if match := re.fullmatch(form, "-".join(_runs(text)), re.ASCII) or re.fullmatch(form, key, re.ASCII):
                why = _why_no_variant(family, pattern, match.groups(), self._variants[family])
                near = self._nearest(key.removesuffix(code_key(family.code.shock_absorber or "")), cutoff=0.5)
                raise CodeError("not_orderable", Message("code.not_orderable_near", about=why, near=near))
        looks_ours = self.looks_ours(key)
        if near := self._nearest(key, cutoff=0.5 if looks_ours else 0.8):
            raise CodeError("unknown_code", Message("code.unknown_near", near=near))
        raise CodeError("unknown_code" if looks_ours else "foreign", Message("code.unknown"))

    def _spellings(self, text: str) -> list[_Spelling]:
        key, found = code_key(text), []
        for length in self._head_lengths:
            for tail, variant, has_option in self._by_head.get(key[:length], ()):
                stroke = key[length : len(key) - len(tail)]
                if key.endswith(tail) and re.fullmatch(TYPED_STROKE, stroke):
                    spelling = _Spelling(variant, stroke, has_option)
                    if not _parted_otherwise(text, spelling.axis.pattern.replace(STROKE, stroke)):
                        found.append(spelling)
        return found

    def _nearest(self, key: str, cutoff: float) -> list[str]:
        codes = {}
        for part in self.by_key.values():
            code = _with_typed_stroke(part, key) if isinstance(part, Variant) else part.code
            # A motor that is like one of the user's own is still just another motor.
            if not isinstance(part, Motor | Gearbox):
                codes[code_key(code)] = code
        return [codes[match] for match in nearest(key, codes, count=3, cutoff=cutoff)]


def _form(family: Family, pattern: Pattern, variants: list[Variant]) -> str:
    option = re.escape(code_key(family.code.shock_absorber or ""))
    return f"{pattern.form(has_size_letters=any(each.size_letters for each in variants))}(?:{option})?"


def _with_typed_stroke(variant: Variant, key: str) -> str:
    head, _, tail = code_key(variant.code).partition(STROKE)
    digits = variant.code_pattern.stroke_digits
    # The stroke follows the last letter of the head and the digits that the head has after it.
    letter, fixed = re.split(r"(?=\d*$)", head, maxsplit=1)
    after = len(tail) - len(tail.lstrip("0123456789"))
    count = f"{digits - 1},{digits}" if digits > 1 else "2,5"
    typed = re.search(rf"{re.escape(letter[-1:])}\d{{{len(fixed)}}}(\d{{{count}}})\d{{{after}}}(?!\d)", key, re.ASCII)
    stroke = typed[1].zfill(digits) if typed else STROKE
    is_made = not variant.stock or any(each.in_code == stroke for each in variant.stock.values())
    return variant.code.replace(STROKE, stroke) if is_made else variant.code


def _runs(text: str) -> list[str]:
    """A code's key, cut wherever a hyphen or a space stood between two digits."""
    return [code_key(run) for run in re.split(r"(?<=\d)[\s_‐‑‒–—−-]+(?=\d)", text[:80])]


def _parted_otherwise(typed: str, code: str) -> bool:
    """X-100-25 is not X-1002-5, though their keys are the same. Hyphens may still be left out, or added."""

    def cuts(text: str) -> set[int]:
        return set(accumulate(map(len, _runs(text))))

    mine, theirs = cuts(typed), cuts(code)
    return bool(mine - theirs and theirs - mine)


def _orderable(spellings: list[_Spelling]) -> Axis:
    possible = [each for each in spellings if each.is_well_written and each.is_made]
    if len(possible) > 1:
        raise CodeError("unknown_code", Message("code.ambiguous", codes=[each.axis.code for each in possible]))
    spelling = (possible or spellings)[0]
    axis, variant = spelling.axis, spelling.variant
    if variant.stock and not possible:
        why = Message("code.not_in_stock", near=spelling.nearest_in_stock)
    elif not spelling.is_well_written:
        digits = variant.code_pattern.stroke_digits
        why = Message(
            "code.stroke_digits" if digits else "code.stroke_plain", digits=digits, example="750".zfill(digits)
        )
    elif not spelling.is_made:
        least, most = variant.stroke_range_mm
        why = Message("code.stroke_range", stroke=axis.stroke_mm, least=least, most=most)
    elif axis.shock_absorber and variant.shock_option == "none":
        why = Message("code.no_option", option=variant.family.code.shock_absorber)
    else:
        return axis
    raise CodeError("not_orderable", Message("code.not_orderable", about=why))


def _why_no_variant(family: Family, pattern: Pattern, typed: Sequence[str], variants: list[Variant]) -> Message:
    """The first piece that no axis has, that its size does not have, or that does not go with another."""
    variants = [each for each in variants if each.code_pattern is pattern]
    if not variants:
        return _no_such_kind(family, pattern)
    pieces = {piece: text for piece, text in zip(pattern.pieces, typed, strict=True) if piece.field != "stroke"}
    names = {piece: _piece_name(piece, text) for piece, text in pieces.items()}
    having = {
        piece: {each for each in variants if code_key(piece.written(each.code_values())) == pieces[piece]}
        for piece in sorted(pieces, key=lambda piece: piece.field != "size")
    }
    sized = next((those for piece, those in having.items() if piece.field == "size"), set(variants))
    for piece, those in having.items():
        if not those:
            return Message(
                "code.no_such_piece", family=family.title, piece=names[piece], others=_known(piece, variants)
            )
        if not those & sized:
            return Message(
                "code.other_sizes",
                piece=names[piece],
                sizes=list(dict.fromkeys(each.size_name for each in sorted(those, key=lambda each: each.size))),
            )
    for one, other in combinations(having, 2):
        if not having[one] & having[other] & sized:
            return Message("code.clash", one=names[one], other=names[other])
    return Message("code.no_combination", family=family.title)


def _no_such_kind(family: Family, pattern: Pattern) -> Message:
    """For a pattern that has no axes. Its kind is in the pieces that no other pattern has."""
    shared = {piece for other in family.patterns if other is not pattern for piece in other.pieces}
    kind = [family.code.meanings.get(each.before, each.before) for each in pattern.pieces if each not in shared]
    return Message("code.no_such_kind", family=family.title, kind=list(filter(None, kind)))


def _shown(piece: Piece, text: str) -> str:
    is_bare_size = piece.field == "size" and not piece.before and not piece.after
    return text.lstrip("0") if is_bare_size else text


def _piece_name(piece: Piece, text: str) -> str:
    return (
        Message("code.piece", name=Message(f"piece.{piece.field}"), text=_shown(piece, text)) if piece.field else text
    )


def _known(piece: Piece, variants: list[Variant]) -> list[str]:
    texts = sorted({piece.written(each.code_values()) for each in variants}, key=lambda text: (len(text), text))
    return [_shown(piece, each) for each in texts]
