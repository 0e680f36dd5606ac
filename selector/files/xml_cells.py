"""Parses XML within limits, and hands it to the reader of its kind. Nothing is loaded from outside."""

import io
from xml.etree import ElementTree

from selector.files.bmecat_cells import read_bmecat
from selector.files.markup_cells import read_spreadsheet_xml
from selector.files.sheet_cells import RowCounter, Sheet
from selector.files.trade_cells import LINE_ELEMENTS, read_cii, read_ubl
from selector.i18n.messages import Message

MAX_NESTING = 100


def read_xml(text: str, most_lines: int | None = None) -> dict[str, Sheet]:
    """Raises ValueError."""
    root = _parsed(text, most_lines)
    space, _, name = root.tag.lstrip("{").rpartition("}")
    if name == "Workbook" and space.endswith("office:spreadsheet"):
        return read_spreadsheet_xml(root)
    if name == "BMECAT":
        return {"": read_bmecat(root)}
    if space.startswith("urn:oasis:names:specification:ubl"):
        return {"": read_ubl(root)}
    if space.startswith(("urn:un:unece:uncefact", "urn:ferd")):
        return {"": read_cii(root)}
    raise ValueError(Message("file.other_xml"))


def _parsed(text: str, most_lines: int | None) -> ElementTree.Element:
    # The parser never fetches a DTD. Entities of the file's own are the way to make it swell.
    if "<!ENTITY" in text:
        raise ValueError(Message("file.xml_entities"))
    depth, counter = 0, RowCounter(most_lines)
    try:
        for event, element in ElementTree.iterparse(io.StringIO(text.strip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING:
                raise ValueError(Message("document.too_deep", max_nesting=MAX_NESTING))
            name = element.tag.rpartition("}")[2] if event == "end" else ""
            if name in LINE_ELEMENTS or name == "Row":
                counter.add(list(element.itertext()))
            elif name == "Worksheet":
                counter = RowCounter(most_lines)
            root: ElementTree.Element = element
    except ElementTree.ParseError as error:
        raise ValueError(Message("file.damaged_xml", error=str(error))) from None
    return root
