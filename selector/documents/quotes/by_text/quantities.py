"""Finds a code's quantity in the words around it."""

import re

from selector.documents.amounts import amount_pattern
from selector.documents.quotes.by_text.unit_prices import PERCENTAGE
from selector.files.vocabulary import has_word, is_word

NUMBER_WITH_UNIT = re.compile(
    r"(?<![\w.,/-])(?P<number>\d{1,6}) ?(?:(?P<times>[x×*])|(?P<unit>[^\W\d]{1,8})\.?)(?!\w)", re.IGNORECASE
)
"""A whole number before a times sign or a short word: "4 x" or "4 pcs", but also "750 mm"."""
# A whole number after a times sign or a word: "x 4" or "Qty: 4".
_LABELLED_NUMBER = re.compile(
    r"(?<!\w)(?P<label>[x×]|[^\W\d]{2,12}\.?:?) ?(?P<number>\d{1,6})(?![\w]|[.,]\d)", re.IGNORECASE
)
_PRICE_BASIS = re.compile(r"(?:/|\b(?:per|pro|je|of|à) )\s*\d+")  # "per 100" is no quantity
_ITALIAN_QUANTITY = re.compile(r"(?<!\w)n[.°º] ?(\d{1,4}) *$", re.IGNORECASE)  # "n. 4", just before the code
# A number straight after the code, followed by nothing, a separator, another number or a currency code.
_BARE_NUMBER_AFTER = re.compile(r"^[\s,;:|\t-]*(\d{1,6})(?:[\s,;|]*$|\s*[;|\t]|\s+(?=\W*\d|[A-Z]{3}))")
# A number that begins the line, with only words between it and the code.
_BARE_NUMBER_BEFORE = re.compile(r"\W*(\d{1,3}) +(?:[^\W\d]+\W+)*")


def counts_pieces(match: re.Match[str]) -> bool:
    """Tell whether a match of NUMBER_WITH_UNIT is a quantity, as "4 x" and "4 pcs" are and "750 mm" is not."""
    return bool(match["times"]) or is_word("pieces", match["unit"])


def find_quantity(text_before: str, text_after: str) -> int | None:
    """Return the quantity in the texts before and after a code, or None. A marked one goes before a bare number."""
    text = f"{text_before} | {text_after}"
    for other_numbers in (amount_pattern(), PERCENTAGE, _PRICE_BASIS):
        text = other_numbers.sub("|", text)
    for match in NUMBER_WITH_UNIT.finditer(text):
        if counts_pieces(match):
            return int(match["number"])
    for match in _LABELLED_NUMBER.finditer(text):
        if match["label"] in "xX×" or has_word("quantity", match["label"]):
            return int(match["number"])
    number = (
        _ITALIAN_QUANTITY.search(text_before)
        or _BARE_NUMBER_AFTER.match(text_after)
        or _BARE_NUMBER_BEFORE.fullmatch(text_before)
    )
    return int(number[1]) if number else None
