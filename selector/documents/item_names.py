"""Which lines of a quote make one assembly."""

import re
from unicodedata import normalize

from selector.catalog.model.codes import CodeBook
from selector.documents.quote_lines import QuoteLine
from selector.i18n.messages import Message


def in_items(lines: list[QuoteLine], codes: CodeBook) -> list[QuoteLine]:
    """By the item column, or else by axes with a load of their own. A sheet with its own axis is an item too."""
    ours = [line for line in lines if line.is_ours]
    sheets = {line.sheet for line in ours}
    by_sheet = len(sheets) > 1 and sheets == {line.sheet for line in ours if codes.is_axis_code(line.code)}
    naming = _naming(ours, codes) if any(line.item for line in lines) else None
    item, sheet, named = "", "", []
    sized: tuple[tuple[str, str], ...] = ()
    spellings: dict[str, str] = {}
    for line in lines:
        if line.sheet != sheet:
            item, sized, sheet = "", (), line.sheet
        has_load = any(key in ("mass", "moves") for key, _ in line.keys)
        if naming and line.item:  # an empty cell continues the item above
            name = line.item.partition(".")[0] if naming == "outline" else line.item
            item = spellings.setdefault(" ".join(normalize("NFC", name).casefold().rstrip(".").split()), name)
        elif not naming and has_load and line.keys != sized and codes.is_axis_code(line.code):
            item, sized = Message("word.line", number=line.line), line.keys
        parts = (sheet, item) if by_sheet else (item,)
        named.append(line._replace(item=": ".join(filter(None, parts))))
    return named


def _naming(ours: list[QuoteLine], codes: CodeBook) -> str | None:
    """None if the item column only numbers the lines."""
    items = [line.item for line in ours]
    if len(set(items)) < len(items) or not all(re.fullmatch(r"\d+(?:\.\d+)*\.?", each) for each in items):
        return "names"
    tops = {each.partition(".")[0] for each in items}
    with_axes = {line.item.partition(".")[0] for line in ours if codes.is_axis_code(line.code)}
    return "outline" if tops == with_axes and (len(tops) < len(items) or len(items) <= 2) else None
