"""The words of vocabulary.toml, ready to be looked for."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from selector.i18n.text import key_form

_LONGEST = 300
_NO_CURRENCY = {"NET", "PER", "VAT", "PCS", "NEW", "OLD", "STK", "PCE", "SZT", "UDS"}


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def spellings_of(column: str) -> list[str]:
    return str(_vocabulary()["spellings"].get(column, column)).split(",")


@cache
def words(kind: str) -> re.Pattern[str]:
    """To be searched for in a text's `key_form`."""
    forms = ("[^_]*".join(map(key_form, each.split("*"))) for each in _vocabulary()["words"][kind].split(","))
    return re.compile(rf"(?<![^_])(?:{'|'.join(forms)})(?![^_])")


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    return key_form(re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:_LONGEST]).replace("%", " percent "))


def has_word(kind: str, text: str) -> bool:
    return words(kind).search(_plain(text)) is not None


def is_word(kind: str, text: str) -> bool:
    return words(kind).fullmatch(_plain(text)) is not None


def begins_with(kind: str, text: str) -> bool:
    return words(kind).match(_plain(text)) is not None


def currency_named(text: str) -> str | None:
    """Where a currency is expected, any three letters are taken for one."""
    word = text.strip().rstrip(".").upper()
    is_code = re.fullmatch("[A-Z]{3}", word) and word not in _NO_CURRENCY
    return _vocabulary()["currencies"]["signs"].get(word) or (word if is_code else None)


@cache
def currency_pattern() -> str:
    """Those that can be told within running text."""
    known = _vocabulary()["currencies"]
    signs = [re.escape(sign) for sign in sorted(known["signs"], key=len, reverse=True) if not sign.isalpha()]
    names = [sign for sign in known["signs"] if sign.isalpha() and sign not in ("FR", "Р")]
    word = f"{'|'.join(known['codes'].split())}|(?i:eur|{'|'.join(names)})"
    return rf"(?:{'|'.join(signs)}|(?<![^\W\d])(?:{word})(?![^\W\d]))"


def currencies_in(text: str) -> set[str]:
    return {name for match in re.finditer(currency_pattern(), text[:2000]) if (name := currency_named(match[0]))}
