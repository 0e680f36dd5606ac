"""The cells of HTML pages and Excel 2003 XML, which programs often save under the name .xls."""

from html.parser import HTMLParser
from xml.etree import ElementTree

from selector.files.sheet_cells import (
    MAX_CELLS,
    TOO_MANY_CELLS,
    UNSAVED,
    Cell,
    RowCounter,
    Sheet,
    as_shown,
    sign_in_format,
)

_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
_BREAKS = {"p", "div", "br", "hr", "blockquote", "li", "h1", "h2", "h3", "h4", "table", "caption"}
_WIDEST_SPAN = 1000


class _Page(HTMLParser):
    """Text outside the tables becomes rows of one cell."""

    def __init__(self, most_lines: int | None) -> None:
        super().__init__()
        self._counter = RowCounter(most_lines)
        self.sheet = Sheet([[]], [])
        self._covered_until: dict[int, int] = {}
        self._column = self._cells = 0
        self._is_in_cell = self._is_unseen = False

    def _new_row(self) -> None:
        self._column, self._is_in_cell = 0, False
        if self.sheet.rows[-1]:
            self._counter.add(self.sheet.rows[-1])
            self.sheet.rows.append([])

    def _new_cell(self, across: int, down: int) -> None:
        row, cells = len(self.sheet.rows) - 1, self.sheet.rows[-1]
        while self._covered_until.get(self._column, -1) >= row:
            self._column += 1
        self._cells += self._column + across - len(cells)
        if self._cells > MAX_CELLS:
            raise ValueError(TOO_MANY_CELLS)
        cells.extend([""] * (self._column + 1 - len(cells)))
        if down > 1:
            self.sheet.merged.append((row, row + down - 1, self._column))
            self._covered_until |= dict.fromkeys(range(self._column, self._column + across), row + down - 1)
        self._column, self._is_in_cell = self._column + across, True

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_unseen = tag in ("style", "script", "title")
        if tag in ("td", "th"):
            spans = (dict(attrs).get(name) or "" for name in ("colspan", "rowspan"))
            self._new_cell(*(min(max(int(each[:6]), 1), _WIDEST_SPAN) if each.isdecimal() else 1 for each in spans))
        elif tag == "tr" or (tag in _BREAKS and not self._is_in_cell):
            self._new_row()
        elif tag in _BREAKS:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._is_unseen = False
        if tag in ("tr", "table"):
            self._new_row()

    def handle_data(self, data: str) -> None:
        cells = self.sheet.rows[-1]
        if not self._is_unseen and (cells or data.strip()):
            cells[-1:] = [f"{cells[-1] if cells else ''}{data}"]


def read_html(text: str, most_lines: int | None = None) -> dict[str, Sheet]:
    page = _Page(most_lines)
    page.feed(text)
    page.close()
    return {"": page.sheet}


def read_spreadsheet_xml(book: ElementTree.Element) -> dict[str, Sheet]:
    signs = {
        _said(style, "ID"): "%" if _said(shown, "Format") == "Percent" else sign_in_format(_said(shown, "Format"))
        for style in book.iterfind("{*}Styles/*")
        for shown in style.iterfind("{*}NumberFormat")
    }
    return {_said(each, "Name"): _worksheet(each, signs) for each in book.iterfind("{*}Worksheet")}


def _said(element: ElementTree.Element, name: str) -> str:
    return element.get(_SPREADSHEET + name) or element.get(name, "")


def _worksheet(worksheet: ElementTree.Element, signs: dict[str, str]) -> Sheet:
    if worksheet.findtext("{*}WorksheetOptions/{*}Visible", "").endswith("Hidden"):
        return Sheet([], [], is_hidden=True)
    sheet = Sheet([], [])
    for row in worksheet.iterfind("{*}Table/{*}Row"):
        sheet.rows.extend([] for _ in range(min(int(_said(row, "Index") or 0), MAX_CELLS) - 1 - len(sheet.rows)))
        cells: list[Cell] = []
        for cell in row.iterfind("{*}Cell"):
            cells += [""] * (min(int(_said(cell, "Index") or 0), _WIDEST_SPAN) - 1 - len(cells))
            if down := int(_said(cell, "MergeDown") or 0):
                sheet.merged.append((len(sheet.rows), len(sheet.rows) + down, len(cells)))
            cells += [_value(cell, signs), *[""] * min(int(_said(cell, "MergeAcross") or 0), _WIDEST_SPAN)]
        sheet.rows.append(cells)
    return sheet


def _value(cell: ElementTree.Element, signs: dict[str, str]) -> Cell:
    data = cell.find("{*}Data")
    if data is None:
        return UNSAVED if _said(cell, "Formula") else ""
    text, kind, sign = "".join(data.itertext()), _said(data, "Type"), signs.get(_said(cell, "StyleID"))
    if kind == "Number" and text.strip():
        return as_shown(float(text), sign) if sign else float(text)
    return text[:10] if kind == "DateTime" else text
