"""What a heading says of its column. The cells have their say later."""

import re
from collections.abc import Callable, Collection
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from selector.files.headings import known_headings, match_heading
from selector.files.vocabulary import currencies_in, has_word, is_word

TELLING = ("code", "quantity", "price", "amount", "discount", "description", "price_per_mm", "position", "stroke")
NET, PLAIN, LIST, COST, TAXED = range(5)
"""The ranks of prices and amounts. The lowest is what the buyer pays, before tax."""

_PER = r"(?:/|(?<![^\W\d])(?:per|pro|je|par|por|al|ogni|cada|за|za|each|every)[ _]) ?(?:\w+ )??"
_PER_LENGTH = re.compile(rf"{_PER}(\d+)? ?(mm|мм|cm|m|m[eè]t\w+|м|in|inch)(?![^\W_])", re.IGNORECASE)
_PER_PIECES = re.compile(rf"{_PER}(10{{1,3}})(?![\d.,])", re.IGNORECASE)
_MM: dict[str, int | Decimal] = {"mm": 1, "мм": 1, "cm": 10, "in": Decimal("25.4"), "inch": Decimal("25.4")}
_STEP = re.compile(
    r"(?<![\d.,])(\d{1,5})(?![\d.,%]| %)( ?(?:[-–…]|\.\.\.?|to|bis|a|à) ?\d+| ?\+)?( ?(?:mm|мм))?", re.IGNORECASE
)


class Meaning(NamedTuple):
    name: str = ""
    """Empty where the heading says nothing that we know."""
    rank: int = PLAIN
    per: Decimal = Decimal(1)
    """For how many pieces, or millimetres, a price is."""
    from_quantity: int | None = None
    stroke_mm: int | None = None
    is_spelt: bool = False
    """Whether it is a whole heading that we know. Other meanings are clues, which the cells must bear out."""


def per_pieces(text: str) -> int:
    match = _PER_PIECES.search(text)
    return int(match[1]) if match else 1


def money_meaning(name: str, heading: str) -> Meaning:
    """With what the heading says of its kind and basis."""
    if name == "price_per_mm":
        per = _PER_LENGTH.search(heading)
        length = Decimal(per[1] or 1) * _MM.get(per[2].lower(), 1000) if per else Decimal(1)
        return Meaning(name, _rank(heading), length)
    return Meaning(name, _rank(heading), Decimal(per_pieces(heading)))


def _rank(heading: str) -> int:
    has_tax = has_word("tax", heading)
    if has_word("taxed", heading) or (has_tax and has_word("with", heading) and not has_word("without", heading)):
        return TAXED
    if has_word("list", heading) and not (has_tax and has_word("without", heading) and has_word("net", heading)):
        return LIST
    if has_word("net", heading) or has_word("discount", heading):
        return NET
    return COST if has_word("cost", heading) else PLAIN


class Vocabulary:
    """For one kind of paper, which can have these columns."""

    def __init__(self, columns: tuple[str, ...], short_names: dict[str, str], *, has_scales: bool = False) -> None:
        self.columns, self._has_scales = columns, has_scales
        self.known = known_headings(columns, short_names)
        self.meaning_of = lru_cache(maxsize=4096)(self._meaning_of)

    def _meaning_of(self, heading: str) -> Meaning:
        if not heading or len(heading) > 120:
            return Meaning()
        spelt = match_heading(heading, self.known)
        if self._has_scales and _PER_LENGTH.search(heading) and not has_word("weight", heading):
            return money_meaning("price_per_mm", heading)._replace(is_spelt=True)
        name = spelt.column if spelt else _clue(heading)
        may_be_step = name in ("", "price", "quantity", "stroke", "min_quantity", "code", "position")
        if self._has_scales and may_be_step and (step := _step_of_scale(heading)):
            return step
        if name in ("price", "amount", "price_per_mm"):
            return money_meaning(name, heading)._replace(is_spelt=bool(spelt))
        if name in (*self.columns, "position", "aside", "tax"):
            return Meaning(name, spelt.rank if spelt else 200, is_spelt=bool(spelt))
        return Meaning()

    def is_scale(self, texts: list[str], figures: Collection[int]) -> bool:
        """Whether a row's figures head columns: rising strokes or quantities, after a word that heads one too."""
        steps = [re.match(r"\d+(?![\d.,])", texts[at]) for at in sorted(figures)]
        numbers = [int(each[0]) for each in steps if each]
        if not self._has_scales or len(numbers) < max(len(steps), 2) or any(a >= b for a, b in pairwise(numbers)):
            return False
        words = [text for at, text in enumerate(texts) if text and at not in figures]
        is_headed = not words or any(self.meaning_of(each).name or has_word("stroke", each) for each in words)
        return is_headed and all(len(each) < 40 for each in words)


def _step_of_scale(heading: str) -> Meaning | None:
    """A price from some quantity up, or for one stroke. A bare number is taken for a quantity here."""
    steps = [each for each in _STEP.finditer(_PER_PIECES.sub("", heading)) if not re.fullmatch(r"20[1-4]\d", each[0])]
    if len(steps) != 1:
        return None
    number, span, unit = steps[0].groups()
    price = money_meaning("price", heading)
    if unit or has_word("stroke", heading):
        return Meaning() if span else price._replace(stroke_mm=int(number))
    is_bare = heading.strip().isdecimal()
    if span or is_bare or re.search("[≥>]", heading) or has_word("from", heading) or has_word("pieces", heading):
        least = int(number) + 1 if re.search(r">(?!=)", heading) else int(number)
        return price._replace(from_quantity=max(least, 1))
    return None


def _clue(heading: str) -> str:
    def says(*kinds: str) -> bool:
        return any(has_word(kind, heading) for kind in kinds)

    if says("tax") and not says("with", "without"):
        return "tax"
    if says("surcharge", "weight"):
        return ""
    if says("aside") and not says("price", "quantity"):
        return "aside"
    if name := _clue_to_figures(says):
        return name
    if is_word("position", heading) or heading in ("#", "№"):
        return "position"
    for name in ("currency", "description", "code"):
        if says(name):
            return name
    if says("position") and len(heading) < 15:
        return "position"
    return "price" if currencies_in(heading) and (says("each") or len(heading) < 7) else ""


def _clue_to_figures(says: Callable[..., bool]) -> str:
    is_price, is_amount = says("price", "cost"), says("amount")
    if says("discount") and not is_price and not (is_amount and says("with", "net", "list")):
        return "discount"
    if says("quantity") and not is_price:
        return "aside" if says("aside") else "min_quantity" if says("from") else "quantity"
    if is_amount and not says("each"):
        return "amount"
    return "price" if is_price or is_amount or says("net", "list", "taxed") else ""
