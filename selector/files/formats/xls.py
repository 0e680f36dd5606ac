"""Finds the number formats and errors of a sheet in Excel's binary XLS format. `workbook.py` reads its values."""

import contextlib
import io
from collections.abc import Iterator

from selector.files.formats.cell_details import CellDetail, symbol_in_format

_LAST_BUILT_IN_FORMAT = 49


def read_xls_details(content: bytes, sheet_name: str) -> Iterator[CellDetail]:
    """Yield the details of each cell that shows an error, a percentage, or a number in a format of the file's own."""
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO())
    for row, cells in enumerate(book.sheet_by_name(sheet_name).get_rows()):
        for column, cell in enumerate(cells):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield CellDetail(row, column, error=xlrd.error_text_from_code.get(cell.value, "#N/A"))
            elif cell.ctype == xlrd.XL_CELL_NUMBER:
                with contextlib.suppress(LookupError):  # The file may not define the format.
                    number_format = book.format_map[book.xf_list[cell.xf_index].format_key]
                    # Built-in money formats show the user's own currency, and xlrd spells them all with $.
                    if number_format.format_key > _LAST_BUILT_IN_FORMAT or "%" in number_format.format_str:
                        yield CellDetail(row, column, symbol_in_format(number_format.format_str))
