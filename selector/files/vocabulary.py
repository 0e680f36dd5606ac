"""Looks for the headings, words and currencies of `vocabulary.toml` in the text of users' files.

A `group` is a key of that file's table `words`, such as "price" or "total". Case and accents make no difference.
"""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import TypedDict, cast

from selector.i18n.text import key_form

_LENGTH_SEARCHED_FOR_WORDS = 300
_LENGTH_SEARCHED_FOR_CURRENCIES = 2000
_NOT_CURRENCY_CODES = {"NET", "PER", "VAT", "PCS", "NEW", "OLD", "STK", "PCE", "SZT", "UDS"}
_AMBIGUOUS_CURRENCY_NAMES = ("FR", "Р")
"""The abbreviations of franc and rouble, which in running text often mean something else."""
_CAMEL_CASE_BOUNDARY = re.compile("(?<=[a-z]{2})(?=[A-Z][a-z])")


class _CurrencyTable(TypedDict):
    """The table `currencies`: ISO codes separated by spaces, and the code for each symbol or name."""

    codes: str
    signs: dict[str, str]


class _VocabularyFile(TypedDict):
    """The content of `vocabulary.toml`. Each entry of `spellings` and `words` is a list separated by commas."""

    spellings: dict[str, str]
    words: dict[str, str]
    currencies: _CurrencyTable


@cache
def _load_vocabulary() -> _VocabularyFile:
    return cast(_VocabularyFile, tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")))


def column_spellings(column: str) -> list[str]:
    """Return the headings that name a column, the best first. A column that has no entry goes by its own name."""
    return _load_vocabulary()["spellings"].get(column, column).split(",")


@cache
def word_pattern(group: str) -> re.Pattern[str]:
    """Compile a pattern that finds any word of the group, as a whole word, in a text's `key_form`."""
    words = _load_vocabulary()["words"][group].split(",")
    # In key form an underscore separates words, so an asterisk stands for anything but an underscore.
    alternatives = ["[^_]*".join(map(key_form, word.split("*"))) for word in words]
    return re.compile(rf"(?<![^_])(?:{'|'.join(alternatives)})(?![^_])")


@lru_cache(maxsize=4096)
def _searchable_form(text: str) -> str:
    """Return the key form of the text's start, with CamelCase split into words and % spelt out."""
    spaced = _CAMEL_CASE_BOUNDARY.sub(" ", text[:_LENGTH_SEARCHED_FOR_WORDS])
    return key_form(spaced.replace("%", " percent "))


def has_word(group: str, text: str) -> bool:
    """Tell whether the text contains a word from this group of the vocabulary."""
    return word_pattern(group).search(_searchable_form(text)) is not None


def is_word(group: str, text: str) -> bool:
    """Tell whether the whole text is a word from this group of the vocabulary."""
    return word_pattern(group).fullmatch(_searchable_form(text)) is not None


def begins_with(group: str, text: str) -> bool:
    """Tell whether the text begins with a word from this group of the vocabulary."""
    return word_pattern(group).match(_searchable_form(text)) is not None


def currency_named(text: str) -> str | None:
    """Return the ISO code for a currency's symbol, name or code, or None if the text is none of these.

    This is for places where a currency is expected, so nearly any three letters are taken for a code.
    """
    word = text.strip().rstrip(".").upper()
    if code := _load_vocabulary()["currencies"]["signs"].get(word):
        return code
    return word if re.fullmatch("[A-Z]{3}", word) and word not in _NOT_CURRENCY_CODES else None


@cache
def currency_pattern() -> str:
    """Return a regular expression for the currency symbols, codes and names that are unmistakable in running text."""
    currencies = _load_vocabulary()["currencies"]
    longest_first = sorted(currencies["signs"], key=len, reverse=True)
    symbols = "|".join(re.escape(sign) for sign in longest_first if not sign.isalpha())
    names = "|".join(sign for sign in currencies["signs"] if sign.isalpha() and sign not in _AMBIGUOUS_CURRENCY_NAMES)
    codes = "|".join(currencies["codes"].split())
    # A code or a name may touch a digit, but not another letter. Of the codes, only EUR may be in lower case.
    return rf"(?:{symbols}|(?<![^\W\d])(?:{codes}|(?i:eur|{names}))(?![^\W\d]))"


def currencies_in(text: str) -> set[str]:
    """Return the ISO codes of the currencies that a running text mentions."""
    matches = re.finditer(currency_pattern(), text[:_LENGTH_SEARCHED_FOR_CURRENCIES])
    return {code for match in matches if (code := currency_named(match[0]))}
