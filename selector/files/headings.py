"""Interprets column headings: which column each one names, and which unit it carries."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from selector.files.vocabulary import column_spellings, has_word, is_word, word_pattern
from selector.i18n.text import key_form

_MAX_HEADING_LENGTH = 80
_MAX_QUANTITY_LENGTH = 30
_SHORT_NAME_RANK = 99
_QUALIFIER_PENALTY = 100
"""The amount added to the rank of a heading that matches only without its year or its words such as "net"."""

_YEAR_IN_KEY_FORM = re.compile(r"(?<![^_])20\d\d(?![^_])")
# Each of these patterns splits a heading into a name and what may be its unit.
_NAME_AND_BRACKETS = re.compile(r"(.+?)\s*[\[(]\s*([^\])]*?)\s*[\])]\s*")  # Stroke [mm]
_NAME_AND_SUFFIX = (
    re.compile(r"(.+?)(?: in |, ?| / )(\S+)"),  # Stroke in mm; Stroke, mm; Stroke / mm
    re.compile(r"(.+?)[ _]([^ _]+)"),  # Stroke mm; stroke_mm
    re.compile(r"(.+?) ?([%€$£])"),  # Discount%
)
_MOTION_UNITS = r"[mc]?m/(?:s[2²]?|min)|in/s[2²]?|мм?/с[2²]?|k?n|lbf|m?s"
"""A pattern for the units of speed, acceleration, force and time."""
_UNIT = re.compile(
    rf"[%€$£°]|eur|usd|gbp|chf|rub|руб\.?|евро|шт\.?|k?g|lbs?|[mck]?m|in|inch|ft|мм|кг|км|h|hours|years|cycles|deg|°[cf]"
    rf"|{_MOTION_UNITS}",
    re.IGNORECASE,
)
_LOAD_UNITS = rf"{_MOTION_UNITS}|kgf?|кг|lbs?|t|dan|k?n[ ·]?m|н[ ·]?м|н|mm|cm|мм|°c?|deg|rpm|1/min|km|h"
"""A pattern for the units of anything that can affect the load on an axis."""
_ENDS_IN_LOAD_UNIT = rf"(?:[\[(/]|, ?| in | |_)(?:{_LOAD_UNITS})[\])]?$"
_NUMBER_WITH_LOAD_UNIT = rf"-?[\d.,]+ ?(?:{_LOAD_UNITS})"


class HeadingSpelling(NamedTuple):
    """The column that a spelling means, and the spelling's rank among that column's spellings. The lowest is best."""

    column: str
    rank: int


KnownHeadings = Mapping[str, HeadingSpelling]
"""Every way to head the columns of one kind of table, by `heading_key`."""


class HeadingMatch(NamedTuple):
    """A recognised heading: the column that it names, the rank of its spelling, and its unit, which may be empty."""

    column: str
    rank: int
    unit: str


def known_headings(columns: tuple[str, ...], short_names: Mapping[str, str]) -> KnownHeadings:
    """Return every heading that may name one of these columns. `short_names` maps further headings to columns."""
    from_vocabulary: dict[str, HeadingSpelling] = {}
    for column in columns:
        for rank, spelling in enumerate(column_spellings(column)):
            from_vocabulary.setdefault(heading_key(spelling), HeadingSpelling(column, rank))
    # A column's own name always means that column: "part" spells the code in a price list, but not in the catalogue.
    own_names = {}
    for column in columns:
        listed_as = from_vocabulary.get(heading_key(column))
        if listed_as is None or listed_as.column != column:
            own_names[heading_key(column)] = HeadingSpelling(column, 0)
    further = {
        heading_key(heading): HeadingSpelling(column, _SHORT_NAME_RANK) for heading, column in short_names.items()
    }
    return further | from_vocabulary | own_names


def heading_key(heading: str) -> str:
    """Reduce a heading to its lower-case letters and digits, which is the form in which headings are compared."""
    return key_form(heading.replace("€/", "eur/")).replace("_", "")


def match_heading(heading: str, known: KnownHeadings) -> HeadingMatch | None:
    """Return the column and the unit that a heading such as "Stroke [in]" names, or None if it is not known."""
    if len(heading) > _MAX_HEADING_LENGTH:
        return None
    splits = list(_split_off_unit(heading))
    # "price_mm" is a column of its own, not a price in millimetres. A symbol such as % is always a unit.
    if heading_key(heading) in known and all(key_form(unit) for _, unit in splits):
        splits = []
    for name, unit in (*splits, (heading, "")):
        if spelling := known.get(heading_key(name)):
            return HeadingMatch(spelling.column, spelling.rank, unit)
        if spelling := known.get(heading_key(_without_qualifiers(name))):
            return HeadingMatch(spelling.column, spelling.rank + _QUALIFIER_PENALTY, unit)
    return None


def _without_qualifiers(name: str) -> str:
    """Return a heading's key form without years, and without words such as "net" that leave its meaning as it is."""
    return _YEAR_IN_KEY_FORM.sub("", word_pattern("neutral").sub("", key_form(name)))


def _split_off_unit(heading: str) -> Iterator[tuple[str, str]]:
    """Yield each way to split a heading into a name and a unit. Anything in closing brackets counts as a unit."""
    if match := _NAME_AND_BRACKETS.fullmatch(heading):
        yield match[1], match[2]
    for pattern in _NAME_AND_SUFFIX:
        if (match := pattern.fullmatch(heading)) and _UNIT.fullmatch(match[2]):
            yield match[1], match[2]


def unit_in_heading(heading: str) -> str:
    """Return the unit or the bracketed text that a heading ends in, or an empty string if there is neither."""
    return next((unit for _, unit in _split_off_unit(heading[:_MAX_HEADING_LENGTH])), "")


def unit_in_cell(cell: str) -> str | None:
    """Return the unit if the cell holds nothing but a unit, with or without brackets, and otherwise None."""
    text = cell.strip("[]() ")
    return text if _UNIT.fullmatch(text) else None


def may_carry_load(heading: str, cells: Iterable[str]) -> bool:
    """Tell whether a column could describe a load on an axis, judging by its heading, its unit or its cells."""
    if has_word("load", heading):
        return True
    if has_word("aside", heading) or has_word("price", heading) or has_word("description", heading):
        return False
    if re.search(_ENDS_IN_LOAD_UNIT, heading[:_MAX_HEADING_LENGTH], re.IGNORECASE):
        return True
    number_with_unit = re.compile(_NUMBER_WITH_LOAD_UNIT, re.IGNORECASE)
    short_cells = (cell for cell in cells if len(cell) < _MAX_QUANTITY_LENGTH)
    return any(number_with_unit.fullmatch(cell) or is_word("orientation", cell) for cell in short_cells)
