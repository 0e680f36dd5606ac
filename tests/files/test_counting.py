"""A file with too many rows is refused before they are interpreted, and so is a cell that is too long."""

import io

import docx
import pytest
import xlsxwriter

from selector import InputError
from selector.documents import papers
from selector.documents.quotes import read_quote
from selector.files import grids, sheets
from selector.files.grids import Source
from tests.support import run

LINE = "FR-5V-50,1,10.00\n"
HEADER = "code,quantity,price\n"


def fail(*_):
    pytest.fail("the rows were interpreted")


@pytest.mark.parametrize(("above", "below"), [("", ""), (HEADER, ""), (f"Quote 17\n{HEADER}", "Total,,1000010.00")])
def test_a_quote_with_one_line_too_many_is_not_parsed(setup, monkeypatch, above, below):
    parse = papers.lines_of
    monkeypatch.setattr(papers, "lines_of", lambda rows, spotter: parse(rows, spotter) if len(rows) <= 50 else fail())
    with pytest.raises(InputError, match=r"q\.csv: has more than the limit of 100000 lines"):
        read_quote(Source("q.csv", (above + LINE * 100_001 + below).encode()), setup.catalogue)


def test_title_header_totals_and_empty_rows_are_not_lines(setup):
    text = f"Quote 17\n{HEADER}" + f"{LINE},,\n" * 80 + "Subtotal,,800.00\nTotal,,800.00"
    assert len(read_quote(Source("q.csv", text.encode()), setup.catalogue, most_lines=80).lines) == 80


def test_the_rest_of_a_long_text_is_not_split(setup, monkeypatch):
    rows = ((number, ["FR-5V-50"]) for number in range(1, 1001))
    monkeypatch.setattr(grids, "_split", lambda *_: rows)
    with pytest.raises(InputError, match="limit of 100 lines"):
        read_quote(Source("q.csv", LINE.encode()), setup.catalogue, most_lines=100)
    assert len(list(rows)) > 800


def workbook(count):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        book.add_worksheet().write_column(0, 0, ["FR-5V-50"] * count)
    return saved.getvalue()


def word(count):
    document, saved = docx.Document(), io.BytesIO()
    for _ in range(count):
        document.add_paragraph("FR-5V-50")
    document.save(saved)
    return saved.getvalue()


def html(count):
    return b"<table>" + b"<tr><td>FR-5V-50</td></tr>" * count


def ubl(count):
    line = b"<InvoiceLine><ID>1</ID></InvoiceLine>"
    return b'<Invoice xmlns="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2">' + line * count + b"</Invoice>"


@pytest.mark.parametrize("content_of", [workbook, word, html, ubl])
def test_the_reader_of_a_format_stops_by_itself(content_of):
    with pytest.raises(ValueError, match="limit of 10 lines"):
        sheets.read_sheets(content_of(100), most_lines=10)


@pytest.mark.parametrize("words", [["validate"], ["validate", "FR-5V-50", "--prices"], ["select"]])
@pytest.mark.parametrize(("opening", "hint"), [("", False), ('"a\n', True)])
def test_a_long_cell_gets_our_own_message(write, words, opening, hint):
    ran = run(*words, write("long.csv", "code,price,mass,stroke\nFR-5V-50,1,1,1\n" + opening + "x" * 990_000))
    said = " ".join(ran.err.split())
    assert (ran.status, "quotation mark" in said) == (2, hint)
    assert "long.csv: line 3: a cell is longer than the limit of 131072 characters" in said
