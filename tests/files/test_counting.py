"""A file with too many rows is refused before they are interpreted, and so is a cell that is too long."""

import io

import docx
import pytest
import xlsxwriter

from selector import InputError
from selector.documents import document as document_module
from selector.documents.quotes.reading import read_quote
from selector.files import child_process, grids
from selector.files.grids import Source
from tests.support import run

LINE = "FR-5V-50,1,10.00\n"
HEADER = "code,quantity,price\n"


@pytest.mark.parametrize(("above", "below"), [("", ""), (HEADER, ""), (f"Quote 17\n{HEADER}", "Total,,1000010.00")])
def test_a_quote_with_one_line_too_many_is_not_parsed(setup, monkeypatch, above, below):
    parse = document_module.parse_rows

    def parse_only_a_few(rows, finder):
        if len(rows) > 50:
            pytest.fail("the rows were interpreted")
        return parse(rows, finder)

    monkeypatch.setattr(document_module, "parse_rows", parse_only_a_few)
    with pytest.raises(InputError, match=r"q\.csv: has more than the limit of 100000 lines"):
        read_quote(Source("q.csv", (above + LINE * 100_001 + below).encode()), setup.catalogue)


def test_title_header_totals_and_empty_rows_are_not_lines(setup):
    text = f"Quote 17\n{HEADER}" + f"{LINE},,\n" * 80 + "Subtotal,,800.00\nTotal,,800.00"
    assert len(read_quote(Source("q.csv", text.encode()), setup.catalogue, most_lines=80).lines) == 80


def test_the_rest_of_a_long_text_is_not_split(setup, monkeypatch):
    rows = ((number, ["FR-5V-50"]) for number in range(1, 1001))
    monkeypatch.setattr(grids, "split_rows", lambda *_: rows)
    with pytest.raises(InputError, match="limit of 100 lines"):
        read_quote(Source("q.csv", LINE.encode()), setup.catalogue, most_lines=100)
    assert len(list(rows)) > 800


def xlsx_with_rows(count):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        book.add_worksheet().write_column(0, 0, ["FR-5V-50"] * count)
    return saved.getvalue()


def docx_with_rows(count):
    document = docx.Document()
    saved = io.BytesIO()
    for _ in range(count):
        document.add_paragraph("FR-5V-50")
    document.save(saved)
    return saved.getvalue()


def html_with_rows(count):
    return b"<table>" + b"<tr><td>FR-5V-50</td></tr>" * count


def ubl_with_rows(count):
    line = b"<InvoiceLine><ID>1</ID></InvoiceLine>"
    return b'<Invoice xmlns="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2">' + line * count + b"</Invoice>"


@pytest.mark.parametrize("make_file", [xlsx_with_rows, docx_with_rows, html_with_rows, ubl_with_rows])
def test_the_reader_of_a_format_stops_by_itself(make_file):
    with pytest.raises(ValueError, match="limit of 10 lines"):
        child_process.read_sheets(make_file(100), max_lines=10)


@pytest.mark.parametrize("arguments", [["validate"], ["validate", "FR-5V-50", "--prices"], ["select"]])
@pytest.mark.parametrize(("opening", "has_hint"), [("", False), ('"a\n', True)])
def test_a_long_cell_gets_our_own_message(write, arguments, opening, has_hint):
    result = run(*arguments, write("long.csv", "code,price,mass,stroke\nFR-5V-50,1,1,1\n" + opening + "x" * 990_000))
    message = " ".join(result.err.split())
    assert (result.status, "quotation mark" in message) == (2, has_hint)
    assert "long.csv: line 3: a cell is longer than the limit of 131072 characters" in message
