"""Column headings: which column each names, and the unit that it carries."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from selector.files.vocabulary import has_word, is_word, spellings_of, words
from selector.i18n.text import key_form

_YEAR = re.compile(r"(?<![^_])20\d\d(?![^_])")
_BRACKETED = re.compile(r"(.+?)\s*[\[(]\s*([^\])]*?)\s*[\])]\s*")
_FOLLOWED = tuple(map(re.compile, (r"(.+?)(?: in |, ?| / )(\S+)", r"(.+?)[ _]([^ _]+)", r"(.+?) ?([%€$£])")))
_OF_MOTION = r"[mc]?m/(?:s[2²]?|min)|in/s[2²]?|мм?/с[2²]?|k?n|lbf|m?s"
_UNITS = re.compile(
    rf"[%€$£°]|eur|usd|gbp|chf|rub|руб\.?|евро|шт\.?|k?g|lbs?|[mck]?m|in|inch|ft|мм|кг|км|h|hours|years|cycles|deg|°[cf]"
    rf"|{_OF_MOTION}",
    re.IGNORECASE,
)
_OF_LOAD = rf"{_OF_MOTION}|kgf?|кг|lbs?|t|dan|k?n[ ·]?m|н[ ·]?м|н|mm|cm|мм|°c?|deg|rpm|1/min|km|h"
_LONGEST = 80

Known = Mapping[str, tuple[str, int]]
"""Each way to head a table's columns, with the column that it means and its rank among that column's spellings."""


class Heading(NamedTuple):
    column: str
    rank: int
    unit: str


def spellings(names: tuple[str, ...], short_names: Mapping[str, str]) -> Known:
    found: dict[str, tuple[str, int]] = {}
    for name in names:
        for rank, spelling in enumerate(spellings_of(name)):
            found.setdefault(squeezed(spelling), (name, rank))
    # "part" spells the code in a price list, but is a column of its own in the catalogue.
    found |= {squeezed(name): (name, 0) for name in names if found.get(squeezed(name), ("",))[0] != name}
    return {squeezed(heading): (name, 99) for heading, name in short_names.items()} | found


def squeezed(heading: str) -> str:
    return key_form(heading.replace("€/", "eur/")).replace("_", "")


def unit_in(cell: str) -> str | None:
    """The unit, if the cell holds one and nothing else."""
    bare = cell.strip("[]() ")
    return bare if _UNITS.fullmatch(bare) else None


def may_carry_load(heading: str, cells: Iterable[str]) -> bool:
    """By its name, by its unit, or by what stands in it."""
    if has_word("load", heading):
        return True
    if has_word("aside", heading) or has_word("price", heading) or has_word("description", heading):
        return False
    if re.search(rf"(?:[\[(/]|, ?| in | |_)(?:{_OF_LOAD})[\])]?$", heading[:_LONGEST], re.IGNORECASE):
        return True
    measure = re.compile(rf"-?[\d.,]+ ?(?:{_OF_LOAD})", re.IGNORECASE)
    return any(len(cell) < 30 and (measure.fullmatch(cell) or is_word("orientation", cell)) for cell in cells)


def match_heading(heading: str, known: Known) -> Heading | None:
    """`Stroke [in]` is the stroke, in inches."""
    if len(heading) > _LONGEST:
        return None
    splits = list(_names_and_units(heading))
    # "price_mm" is a column of its own, not a price in millimetres.
    if squeezed(heading) in known and all(key_form(unit) for _, unit in splits):
        splits = []
    for name, unit in (*splits, (heading, "")):
        for form, demotion in ((name, 0), (_YEAR.sub("", words("neutral").sub("", key_form(name))), 100)):
            if found := known.get(squeezed(form)):
                return Heading(found[0], found[1] + demotion, unit)
    return None


def unit_of(heading: str) -> str:
    """What it ends in, if that is in brackets or is a unit."""
    return next((unit for _, unit in _names_and_units(heading[:_LONGEST])), "")


def _names_and_units(heading: str) -> Iterator[tuple[str, str]]:
    for form in (_BRACKETED, *_FOLLOWED):
        if (match := form.fullmatch(heading)) and (form is _BRACKETED or _UNITS.fullmatch(match[2])):
            yield match[1], match[2]
