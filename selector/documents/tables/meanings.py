"""Works out a column's meaning from its heading alone. `columns.py` then checks that against the cells.

A heading is first looked up among the known spellings. Failing that, its meaning is guessed from keywords in it.
"""

import re
from collections.abc import Collection
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from selector.files.headings import known_headings, match_heading
from selector.files.vocabulary import currencies_in, has_word, is_word

UNKNOWN = ""
"""The meaning of a column that has not been identified."""
IRRELEVANT = "aside"
"""The meaning of a column that bears on neither the price nor the load, such as a delivery date."""
MONEY_MEANINGS = ("price", "amount", "price_per_mm")
HEADER_MEANINGS = (
    "code", "quantity", "price", "amount", "discount", "description", "price_per_mm", "position", "stroke",
)  # fmt: skip
"""The meanings that mark a row as the header of a table of parts. A "position" column numbers the lines."""
_POSSIBLE_TIER_MEANINGS = (UNKNOWN, "price", "quantity", "stroke", "min_quantity", "code", "position")

# Of several columns with one meaning, the lowest rank is used. For money, that is what the buyer pays before tax.
RANK_NET = 0
RANK_PLAIN = 1
RANK_LIST = 2
RANK_COST = 3
RANK_WITH_TAX = 4
_RANK_GUESSED = 200
"""The rank of any other meaning that was guessed from a keyword. It comes after every known spelling."""

_MAX_HEADING_LENGTH = 120
_MAX_TIER_LABEL_LENGTH = 39
_MAX_POSITION_HEADING_LENGTH = 14
_MAX_CURRENCY_HEADING_LENGTH = 6

# "/" or a word for "per", and one more word if that is needed, as in "per additional 100 mm".
_PER = r"(?:/|(?<![^\W\d])(?:per|pro|je|par|por|al|ogni|cada|за|za|each|every)[ _]) ?(?:\w+ )??"
_PER_LENGTH = re.compile(rf"{_PER}(?P<number>\d+)? ?(?P<unit>mm|мм|cm|m|m[eè]t\w+|м|in|inch)(?![^\W_])", re.IGNORECASE)
_PER_PIECES = re.compile(rf"{_PER}(?P<pieces>10{{1,3}})(?![\d.,])", re.IGNORECASE)  # per 10, 100 or 1000
_MM_PER_UNIT: dict[str, int | Decimal] = {"mm": 1, "мм": 1, "cm": 10, "in": Decimal("25.4"), "inch": Decimal("25.4")}
_MM_PER_METRE = 1000
_TIER = re.compile(
    r"(?<![\d.,])(?P<number>\d{1,5})(?![\d.,%]| %)"  # a whole number that is no percentage
    r"(?P<span> ?(?:[-–…]|\.\.\.?|to|bis|a|à) ?\d+| ?\+)?"  # the rest of "10-49" or "50+"
    r"(?P<unit> ?(?:mm|мм))?",
    re.IGNORECASE,
)
_YEAR = re.compile(r"20[1-4]\d")
_LEADING_INTEGER = re.compile(r"\d+(?![\d.,])")
_GREATER_SIGN = re.compile("[≥>]")
_STRICTLY_GREATER_SIGN = re.compile(r">(?!=)")


class ColumnMeaning(NamedTuple):
    """The kind of value that a column holds, with the details that its heading gives."""

    name: str = UNKNOWN
    rank: int = RANK_PLAIN
    """The order of preference among columns of the same name, lowest first."""
    price_basis: Decimal = Decimal(1)
    """The number of pieces, or of millimetres, that a price is for."""
    from_quantity: int | None = None
    """The least quantity for which the price holds, if the column is one of several quantity tiers."""
    stroke_mm: int | None = None
    """The stroke for which the price holds, if there is a column for each stroke."""
    is_exact: bool = False
    """True if the whole heading is a known one. Other meanings are guesses, which the cells must confirm."""


class HeadingVocabulary:
    """The headings that one kind of document can have.

    `columns` are the possible meanings, and `short_names` maps further headings to them. With `has_tiers`, headings
    such as "10-49" or "500 mm" are read as price tiers: columns with the price for a range of quantities or a stroke.
    """

    def __init__(self, columns: tuple[str, ...], short_names: dict[str, str], *, has_tiers: bool = False) -> None:
        self.columns = columns
        self.spellings = known_headings(columns, short_names)
        self.meaning_of = lru_cache(maxsize=4096)(self._interpret_heading)
        self._has_tiers = has_tiers

    def _interpret_heading(self, heading: str) -> ColumnMeaning:
        """Return the meaning that the heading suggests. Its name is UNKNOWN if the heading says nothing we know."""
        if not heading or len(heading) > _MAX_HEADING_LENGTH:
            return ColumnMeaning()
        if self._has_tiers and _PER_LENGTH.search(heading) and not has_word("weight", heading):
            return interpret_money_heading("price_per_mm", heading)._replace(is_exact=True)
        known = match_heading(heading, self.spellings)
        name = known.column if known else _guess_meaning(heading)
        if self._has_tiers and name in _POSSIBLE_TIER_MEANINGS and (tier := _interpret_tier_heading(heading)):
            return tier
        if name in MONEY_MEANINGS:
            return interpret_money_heading(name, heading)._replace(is_exact=bool(known))
        if name in (*self.columns, "position", IRRELEVANT, "tax"):
            return ColumnMeaning(name, known.rank if known else _RANK_GUESSED, is_exact=bool(known))
        return ColumnMeaning()

    def is_tier_header(self, texts: list[str], numeric_columns: Collection[int]) -> bool:
        """Tell whether a row's numbers head price tiers: rising strokes or quantities, with only headings beside."""
        if not self._has_tiers:
            return False
        matches = [_LEADING_INTEGER.match(texts[column]) for column in sorted(numeric_columns)]
        numbers = [int(match[0]) for match in matches if match]
        if len(numbers) < max(len(matches), 2) or any(left >= right for left, right in pairwise(numbers)):
            return False
        labels = [text for column, text in enumerate(texts) if text and column not in numeric_columns]
        has_heading = any(self.meaning_of(label).name or has_word("stroke", label) for label in labels)
        return (has_heading or not labels) and all(len(label) <= _MAX_TIER_LABEL_LENGTH for label in labels)


def find_pieces_per_price(text: str) -> int:
    """Return the number of pieces that a price is for, from words such as "per 100" in the text. The default is 1."""
    match = _PER_PIECES.search(text)
    return int(match["pieces"]) if match else 1


def interpret_money_heading(name: str, heading: str) -> ColumnMeaning:
    """Return the meaning of a money column called `name`, with the rank and price basis that its heading gives."""
    if name != "price_per_mm":
        basis = Decimal(find_pieces_per_price(heading))
    elif length := _PER_LENGTH.search(heading):
        basis = Decimal(length["number"] or 1) * _MM_PER_UNIT.get(length["unit"].lower(), _MM_PER_METRE)
    else:
        basis = Decimal(1)
    return ColumnMeaning(name, _rank_money_heading(heading), basis)


def _rank_money_heading(heading: str) -> int:
    """Return the RANK_ constant for the kind of price that the heading names: net, list, cost, with tax or plain."""
    names_tax = has_word("tax", heading)
    excludes_tax = names_tax and has_word("without", heading)
    if has_word("taxed", heading) or (names_tax and has_word("with", heading) and not excludes_tax):
        return RANK_WITH_TAX
    # "Before" is a word for list prices, but "net price before tax" is no list price.
    if has_word("list", heading) and not (excludes_tax and has_word("net", heading)):
        return RANK_LIST
    if has_word("net", heading) or has_word("discount", heading):
        return RANK_NET
    return RANK_COST if has_word("cost", heading) else RANK_PLAIN


def _interpret_tier_heading(heading: str) -> ColumnMeaning | None:
    """Read the heading as that of a price from some quantity up, or for one stroke. Return None if it is neither.

    A bare number is taken for a quantity here. A range of strokes gives the UNKNOWN meaning.
    """
    tiers = [match for match in _TIER.finditer(_PER_PIECES.sub("", heading)) if not _YEAR.fullmatch(match[0])]
    if len(tiers) != 1:
        return None
    [tier] = tiers
    number = int(tier["number"])
    price = interpret_money_heading("price", heading)
    if tier["unit"] or has_word("stroke", heading):
        return ColumnMeaning() if tier["span"] else price._replace(stroke_mm=number)
    is_bare_number = heading.strip().isdecimal()
    if tier["span"] or is_bare_number or _GREATER_SIGN.search(heading) or _has_any_word(heading, "from", "pieces"):
        least_quantity = number + 1 if _STRICTLY_GREATER_SIGN.search(heading) else number
        return price._replace(from_quantity=max(least_quantity, 1))
    return None


def _has_any_word(heading: str, *kinds: str) -> bool:
    """Tell whether the heading has a word from any of these lists of the vocabulary."""
    return any(has_word(kind, heading) for kind in kinds)


def _guess_meaning(heading: str) -> str:
    """Return the name of the meaning that keywords in the heading suggest, or UNKNOWN."""
    if has_word("tax", heading) and not _has_any_word(heading, "with", "without"):
        return "tax"
    if _has_any_word(heading, "surcharge", "weight"):
        return UNKNOWN
    if has_word("aside", heading) and not _has_any_word(heading, "price", "quantity"):
        return IRRELEVANT
    if name := _guess_numeric_meaning(heading):
        return name
    if is_word("position", heading) or heading in ("#", "№"):
        return "position"
    for name in ("currency", "description", "code"):
        if has_word(name, heading):
            return name
    if has_word("position", heading) and len(heading) <= _MAX_POSITION_HEADING_LENGTH:
        return "position"
    if currencies_in(heading) and (has_word("each", heading) or len(heading) <= _MAX_CURRENCY_HEADING_LENGTH):
        return "price"
    return UNKNOWN


def _guess_numeric_meaning(heading: str) -> str:
    """Return the kind of discount, quantity or money that keywords in the heading suggest, or UNKNOWN."""
    names_price = _has_any_word(heading, "price", "cost")
    names_amount = has_word("amount", heading)
    is_discounted_amount = names_amount and _has_any_word(heading, "with", "net", "list")
    if has_word("discount", heading) and not names_price and not is_discounted_amount:
        return "discount"
    if has_word("quantity", heading) and not names_price:
        if has_word("aside", heading):  # such as the quantity in stock
            return IRRELEVANT
        return "min_quantity" if has_word("from", heading) else "quantity"
    if names_amount and not has_word("each", heading):
        return "amount"
    if names_price or names_amount or _has_any_word(heading, "net", "list", "taxed"):
        return "price"
    return UNKNOWN
