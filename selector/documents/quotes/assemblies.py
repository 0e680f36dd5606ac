"""Groups the lines of a quote into assemblies, whose parts must fit together. Users know an assembly as an "item"."""

import re
from enum import Enum, auto
from unicodedata import normalize

from selector.catalog.model.codes import CodeBook
from selector.documents.quotes.records import QuoteLine
from selector.i18n.messages import Message

_OUTLINE_NUMBER = re.compile(r"\d+(?:\.\d+)*\.?")  # 1, 1.2 or 1.2.3.


class _AssemblyGrouping(Enum):
    """The evidence by which lines are grouped."""

    NAMES = auto()
    """The item column names the assemblies."""
    OUTLINE = auto()
    """The item column has outline numbers, so that 1, 1.1 and 1.2 make one assembly."""
    LOADS = auto()
    """The item column is absent or only numbers the lines. Each axis with a load of its own begins an assembly."""


def assign_assemblies(lines: list[QuoteLine], codes: CodeBook) -> list[QuoteLine]:
    """Return the lines with the name of their assembly in `item`.

    The item column decides, or else the axes that state a load. If every sheet has an axis, sheets are assemblies too.
    """
    our_lines = [line for line in lines if line.is_ours]
    sheets = {line.sheet for line in our_lines}
    is_split_by_sheet = len(sheets) > 1 and sheets == {
        line.sheet for line in our_lines if codes.is_axis_code(line.code)
    }
    has_item_column = any(line.item for line in lines)
    grouping = _choose_grouping(our_lines, codes) if has_item_column else _AssemblyGrouping.LOADS

    first_spellings: dict[str, str] = {}
    assigned = []
    sheet = ""
    assembly = ""
    assembly_keys: tuple[tuple[str, str], ...] = ()
    for line in lines:
        if line.sheet != sheet:
            sheet = line.sheet
            assembly = ""
            assembly_keys = ()
        if grouping is _AssemblyGrouping.LOADS:
            has_load = any(key in ("mass", "moves") for key, _ in line.keys)
            if has_load and line.keys != assembly_keys and codes.is_axis_code(line.code):
                assembly = Message("word.line", number=line.line)
                assembly_keys = line.keys
        elif line.item:  # An empty cell continues the assembly above.
            name = _top_level_number(line.item) if grouping is _AssemblyGrouping.OUTLINE else line.item
            assembly = first_spellings.setdefault(_normalise_name(name), name)
        name_parts = (sheet, assembly) if is_split_by_sheet else (assembly,)
        assigned.append(line._replace(item=": ".join(filter(None, name_parts))))
    return assigned


def _choose_grouping(our_lines: list[QuoteLine], codes: CodeBook) -> _AssemblyGrouping:
    """Decide whether the item column holds names, an outline with an axis in each branch, or mere line numbers."""
    items = [line.item for line in our_lines]
    if len(set(items)) < len(items) or not all(_OUTLINE_NUMBER.fullmatch(item) for item in items):
        return _AssemblyGrouping.NAMES
    branches = {_top_level_number(item) for item in items}
    branches_with_axes = {_top_level_number(line.item) for line in our_lines if codes.is_axis_code(line.code)}
    if branches == branches_with_axes and (len(branches) < len(items) or len(items) <= 2):
        return _AssemblyGrouping.OUTLINE
    return _AssemblyGrouping.LOADS


def _top_level_number(outline_number: str) -> str:
    """Return the first part of an outline number: "1" for "1.2.3"."""
    return outline_number.partition(".")[0]


def _normalise_name(name: str) -> str:
    """Return the name in a form that ignores case, spacing, Unicode composition and a final full stop."""
    return " ".join(normalize("NFC", name).casefold().rstrip(".").split())
