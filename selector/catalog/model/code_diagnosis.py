"""Explains why a code that has the shape of a family's axis codes belongs to none of its axes."""

from collections.abc import Sequence
from itertools import combinations

from selector.catalog.model.code_patterns import CodePattern, CodePiece, code_key
from selector.catalog.model.families import Family
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message


def explain_missing_variant(
    family: Family, pattern: CodePattern, typed_pieces: Sequence[str], family_variants: list[Variant]
) -> Message:
    """Name the first piece of a code that no axis has, that its size lacks, or that conflicts with another piece.

    `typed_pieces` holds the normalised text that was typed for each piece of the pattern.
    """
    variants = [variant for variant in family_variants if variant.code_pattern is pattern]
    if not variants:
        return _explain_unused_pattern(family, pattern)
    typed = {piece: text for piece, text in zip(pattern.pieces, typed_pieces, strict=True) if piece.field != "stroke"}
    labels = {piece: _piece_label(piece, text) for piece, text in typed.items()}
    size_first = sorted(typed, key=lambda piece: piece.field != "size")
    matching = {piece: _variants_with_piece(variants, piece, typed[piece]) for piece in size_first}
    size_piece = next((piece for piece in size_first if piece.field == "size"), None)
    of_typed_size = set(variants) if size_piece is None else matching[size_piece]

    for piece, with_piece in matching.items():
        if not with_piece:
            others = _existing_values(piece, variants)
            return Message("code.no_such_piece", family=family.title, piece=labels[piece], others=others)
        if not with_piece & of_typed_size:
            smallest_first = sorted(with_piece, key=lambda variant: variant.size)
            sizes = list(dict.fromkeys(variant.size_name for variant in smallest_first))
            return Message("code.other_sizes", piece=labels[piece], sizes=sizes)
    for first, second in combinations(matching, 2):
        if not matching[first] & matching[second] & of_typed_size:
            return Message("code.clash", one=labels[first], other=labels[second])
    return Message("code.no_combination", family=family.title)


def _variants_with_piece(variants: list[Variant], piece: CodePiece, typed: str) -> set[Variant]:
    """Return the variants whose normalised code has the typed text in this piece."""
    return {variant for variant in variants if code_key(piece.fill_in(variant.code_fields())) == typed}


def _explain_unused_pattern(family: Family, pattern: CodePattern) -> Message:
    """Say that the family has no axes of this pattern, naming their kind by the pieces that no other pattern has."""
    shared = {piece for other in family.patterns if other is not pattern for piece in other.pieces}
    distinctive = [piece.prefix for piece in pattern.pieces if piece not in shared]
    meanings = [family.code.meanings.get(text, text) for text in distinctive]
    return Message("code.no_such_kind", family=family.title, kind=[meaning for meaning in meanings if meaning])


def _display_text(piece: CodePiece, text: str) -> str:
    """Return a piece's text for a message. A size with no fixed text around it loses its leading zeros."""
    is_bare_size = piece.field == "size" and not piece.prefix and not piece.suffix
    return text.lstrip("0") if is_bare_size else text


def _piece_label(piece: CodePiece, text: str) -> str:
    """Return the field's name with its text, such as "size 60", or the text alone for a fixed piece."""
    if not piece.field:
        return text
    return Message("code.piece", name=Message(f"piece.{piece.field}"), text=_display_text(piece, text))


def _existing_values(piece: CodePiece, variants: list[Variant]) -> list[str]:
    """Return the distinct texts that the variants' codes have in this piece, sorted by length and then by text."""
    texts = {piece.fill_in(variant.code_fields()) for variant in variants}
    return [_display_text(piece, text) for text in sorted(texts, key=lambda text: (len(text), text))]
