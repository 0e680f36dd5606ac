"""Parses XML within limits, and passes it to the reader for its schema. Nothing is loaded from outside the file."""

import io
from xml.etree import ElementTree

from selector.files.formats.bmecat import read_bmecat
from selector.files.formats.cii import CII_LINE_ELEMENT, read_cii
from selector.files.formats.spreadsheet_xml import read_spreadsheet_xml
from selector.files.formats.ubl import UBL_LINE_ELEMENTS, read_ubl
from selector.files.sheet import RowCounter, Sheet
from selector.i18n.messages import Message

MAX_NESTING = 100
_ROW_ELEMENTS = frozenset((*UBL_LINE_ELEMENTS, CII_LINE_ELEMENT, "Row"))
"""The names of the elements that become one row each, in UBL, CII and Excel 2003 XML."""


def read_xml(text: str, max_lines: int | None = None) -> dict[str, Sheet]:
    """Return the sheets of an Excel 2003, BMEcat, UBL or CII file.

    Raises ValueError for any other XML, and for XML that is damaged or too long for a quote of `max_lines`.
    """
    root = _parse_within_limits(text, max_lines)
    namespace, _, name = root.tag.lstrip("{").rpartition("}")
    if name == "Workbook" and namespace.endswith("office:spreadsheet"):
        return read_spreadsheet_xml(root)
    if name == "BMECAT":
        return {"": read_bmecat(root)}
    if namespace.startswith("urn:oasis:names:specification:ubl"):
        return {"": read_ubl(root)}
    if namespace.startswith(("urn:un:unece:uncefact", "urn:ferd")):
        return {"": read_cii(root)}
    raise ValueError(Message("file.other_xml"))


def _parse_within_limits(text: str, max_lines: int | None) -> ElementTree.Element:
    """Return the root element. Raises ValueError for damage, entity definitions, too deep nesting or too many rows."""
    # The parser never fetches a DTD, so only entities that the file defines itself could make it swell.
    if "<!ENTITY" in text:
        raise ValueError(Message("file.xml_entities"))
    depth = 0
    row_counter = RowCounter(max_lines)
    try:
        for event, element in ElementTree.iterparse(io.StringIO(text.strip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING:
                raise ValueError(Message("document.too_deep", max_nesting=MAX_NESTING))
            closed_name = element.tag.rpartition("}")[2] if event == "end" else ""
            if closed_name in _ROW_ELEMENTS:
                row_counter.add(list(element.itertext()))
            elif closed_name == "Worksheet":
                row_counter = RowCounter(max_lines)
            root: ElementTree.Element = element  # The last event is the end of the root.
    except ElementTree.ParseError as error:
        raise ValueError(Message("file.damaged_xml", error=str(error))) from None
    return root
