"""Reads the tables and the text of an HTML page as one sheet. Programs often save such pages under the name .xls."""

from html.parser import HTMLParser

from selector.files.sheet import MAX_CELL_SPAN, MAX_CELLS, TOO_MANY_CELLS, MergedRange, RowCounter, Sheet

_LINE_BREAKING_TAGS = {"p", "div", "br", "hr", "blockquote", "li", "h1", "h2", "h3", "h4", "table", "caption"}
_INVISIBLE_TAGS = ("style", "script", "title")
_MAX_SPAN_DIGITS = 6


def read_html(text: str, max_lines: int | None = None) -> dict[str, Sheet]:
    """Return the page as one sheet. Raises ValueError for too many cells or rows. `max_lines` limits a quote."""
    parser = _HtmlSheetParser(max_lines)
    parser.feed(text)
    parser.close()
    return {"": parser.sheet}


def _parse_span(attribute: str | None) -> int:
    """Return the value of a colspan or rowspan attribute within our limit, or 1 if it is missing or not a number."""
    if not attribute or not attribute.isdecimal():
        return 1
    return min(max(int(attribute[:_MAX_SPAN_DIGITS]), 1), MAX_CELL_SPAN)


class _HtmlSheetParser(HTMLParser):
    """A parser that collects a page's table rows in `sheet`. Text outside the tables becomes rows of one cell."""

    def __init__(self, max_lines: int | None) -> None:
        super().__init__()
        self.sheet = Sheet([[]], [])
        self._row_counter = RowCounter(max_lines)
        self._last_spanned_row: dict[int, int] = {}
        """The last row that a cell with a rowspan covers, by column."""
        self._next_column = 0
        self._cell_count = 0
        self._is_in_cell = False
        self._is_invisible = False

    def _start_row(self) -> None:
        """Finish the current row and begin another, unless the current one is still empty."""
        self._next_column = 0
        self._is_in_cell = False
        if self.sheet.rows[-1]:
            self._row_counter.add(self.sheet.rows[-1])
            self.sheet.rows.append([])

    def _start_cell(self, column_span: int, row_span: int) -> None:
        """Add an empty cell to the current row, in the next column that no cell from a row above covers."""
        row = len(self.sheet.rows) - 1
        cells = self.sheet.rows[row]
        column = self._next_column
        while self._last_spanned_row.get(column, -1) >= row:
            column += 1
        self._cell_count += column + column_span - len(cells)
        if self._cell_count > MAX_CELLS:
            raise ValueError(TOO_MANY_CELLS)
        cells.extend([""] * (column + 1 - len(cells)))
        if row_span > 1:
            last_row = row + row_span - 1
            self.sheet.merged.append(MergedRange(row, last_row, column))
            self._last_spanned_row |= dict.fromkeys(range(column, column + column_span), last_row)
        self._next_column = column + column_span
        self._is_in_cell = True

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Begin a cell or a row if the tag calls for one. A line break within a cell becomes a space."""
        self._is_invisible = tag in _INVISIBLE_TAGS
        if tag in ("td", "th"):
            attributes = dict(attrs)
            self._start_cell(_parse_span(attributes.get("colspan")), _parse_span(attributes.get("rowspan")))
        elif tag == "tr" or (tag in _LINE_BREAKING_TAGS and not self._is_in_cell):
            self._start_row()
        elif tag in _LINE_BREAKING_TAGS:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        """Begin a new row at the end of a table or of one of its rows."""
        self._is_invisible = False
        if tag in ("tr", "table"):
            self._start_row()

    def handle_data(self, data: str) -> None:
        """Append visible text to the last cell of the current row, or make it the row's first cell."""
        if self._is_invisible:
            return
        cells = self.sheet.rows[-1]
        if cells:
            cells[-1] = f"{cells[-1]}{data}"
        elif data.strip():
            cells.append(data)
