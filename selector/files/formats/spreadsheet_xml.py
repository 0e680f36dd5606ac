"""Reads an Excel 2003 XML workbook (SpreadsheetML). Programs often save these under the name .xls."""

from xml.etree.ElementTree import Element

from selector.files.formats.cell_details import format_with_symbol, symbol_in_format
from selector.files.sheet import ISO_DATE_LENGTH, MAX_CELL_SPAN, MAX_CELLS, UNSAVED, Cell, MergedRange, Sheet

_NAMESPACE = "{urn:schemas-microsoft-com:office:spreadsheet}"


def read_spreadsheet_xml(workbook: Element) -> dict[str, Sheet]:
    """Return the workbook's sheets by name."""
    symbols = _symbols_by_style(workbook)
    return {
        _attribute(worksheet, "Name"): _read_worksheet(worksheet, symbols)
        for worksheet in workbook.iterfind("{*}Worksheet")
    }


def _attribute(element: Element, name: str) -> str:
    """Return an attribute that is written with or without the spreadsheet namespace, or an empty string."""
    return element.get(_NAMESPACE + name) or element.get(name, "")


def _integer_attribute(element: Element, name: str) -> int:
    """Return an attribute as an integer, or 0 if it is missing."""
    return int(_attribute(element, name) or 0)


def _symbols_by_style(workbook: Element) -> dict[str, str]:
    """Return the per cent or currency symbol that each style shows, by the style's id."""
    symbols = {}
    for style in workbook.iterfind("{*}Styles/*"):
        for number_format in style.iterfind("{*}NumberFormat"):
            format_code = _attribute(number_format, "Format")
            symbols[_attribute(style, "ID")] = "%" if format_code == "Percent" else symbol_in_format(format_code)
    return symbols


def _read_worksheet(worksheet: Element, symbols: dict[str, str]) -> Sheet:
    """Return one worksheet's cells and merged ranges. A hidden sheet is returned without its rows."""
    if worksheet.findtext("{*}WorksheetOptions/{*}Visible", "").endswith("Hidden"):
        return Sheet([], [], is_hidden=True)
    sheet = Sheet([], [])
    for row in worksheet.iterfind("{*}Table/{*}Row"):
        # A row or a cell that follows empty ones gives its position, counted from 1, as its Index.
        skipped_rows = min(_integer_attribute(row, "Index"), MAX_CELLS) - 1 - len(sheet.rows)
        sheet.rows.extend([] for _ in range(skipped_rows))
        cells: list[Cell] = []
        for cell in row.iterfind("{*}Cell"):
            skipped_cells = min(_integer_attribute(cell, "Index"), MAX_CELL_SPAN) - 1 - len(cells)
            cells += [""] * skipped_cells
            if rows_below := _integer_attribute(cell, "MergeDown"):
                sheet.merged.append(MergedRange(len(sheet.rows), len(sheet.rows) + rows_below, len(cells)))
            cells.append(_cell_value(cell, symbols))
            cells += [""] * min(_integer_attribute(cell, "MergeAcross"), MAX_CELL_SPAN)
        sheet.rows.append(cells)
    return sheet


def _cell_value(cell: Element, symbols: dict[str, str]) -> Cell:
    """Return a cell's number or text. A number whose style shows a symbol becomes text, and a date loses its time."""
    data = cell.find("{*}Data")
    if data is None:
        return UNSAVED if _attribute(cell, "Formula") else ""
    text = "".join(data.itertext())
    data_type = _attribute(data, "Type")
    if data_type == "Number" and text.strip():
        symbol = symbols.get(_attribute(cell, "StyleID"))
        return format_with_symbol(float(text), symbol) if symbol else float(text)
    return text[:ISO_DATE_LENGTH] if data_type == "DateTime" else text
