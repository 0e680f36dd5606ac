"""Tables are read in the formats, encodings and spellings that people save, and are written safely."""

import datetime
import io
import struct
import zipfile
from decimal import Decimal

import pytest
import xlsxwriter

from selector import InputError
from selector.catalog.store.store import open_store
from selector.documents.prices.reading import read_price_list
from selector.files.grids import Source
from selector.files.tables import TableLayout, read_table
from selector.files.writing import replace_atomically, save_sheets

LAYOUT = TableLayout(("code", "quantity", "price", "stroke"), ("code",))
ROWS = [["code", "price"], ["FR-5V-50", 1234.5], ["FR-5V-65", 1.125]]


def read_prices(content, encoding="utf-8"):
    """Read bytes, or text saved in this encoding, as a price list."""
    content = content if isinstance(content, bytes) else content.encode(encoding)
    return read_price_list(Source("list.csv", content), open_store().catalogue().codes)


def read_amounts(content, encoding="utf-8"):
    """Return the price in each row of a price list, as a float."""
    return [float(row.price) for row in read_prices(content, encoding).rows]


def xlsx(rows, customise=lambda book, sheet: None):
    """Return an XLSX file of these rows. `customise` may change the workbook before it is saved."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        customise(book, sheet)
    return file.getvalue()


def ods(rows, repeated=1, percent=None):
    """Return an ODS file in which each row is repeated so often. Cells that equal `percent` are percentages."""

    def cell_xml(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        kind = "percentage" if value == percent else "float"
        return f'<table:table-cell office:value-type="{kind}" office:value="{value}"/>'

    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(map(cell_xml, row))}</table:table-row>'
        for row in rows
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content xmlns:office="o" xmlns:table="t" xmlns:text="x">'
            f'<table:table table:name="S">{body}</table:table></office:document-content>',
        )
    return file.getvalue()


def xls(rows):
    """Return a binary XLS file of these rows."""
    import xlwt

    book = xlwt.Workbook()
    file = io.BytesIO()
    sheet = book.add_sheet("S")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("make_workbook", [xlsx, ods, xls])
def test_every_workbook_format_is_read(make_workbook):
    assert read_amounts(make_workbook([["Price list 2026"], [""], *ROWS])) == [1234.5, 1.125]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('code,price\nFR-5V-50,"1,234.50"\nFR-5V-65,"2,000"', "utf-8-sig"),
        (
            "Preisliste, gültig 2026\r\n\r\nARTIKEL;Lager;Preis\r\nFR-5V-50;x;1.234,50 €\r\n;;\r\nFR-5V-65;;2.000 €",
            "cp1252",
        ),
        ("Código\tPrecio [EUR]\nFR-5V-50\t1234,5\nFR-5V-65\t2000", "utf-16"),
        ("Référence;Prix\nFR-5V-50;1 234,50\nFR-5V-65;2 000,-", "cp850"),
        ("Артикул;Цена\nFR-5V-50;1234,50\nFR-5V-65;2000", "cp1251"),
        ("Артикул;Цена\nFR-5V-50;1234,50\nFR-5V-65;2000", "koi8_r"),
        ("sep=;\rCodice;Prezzo\rFR-5V-50;1'234.50\rFR-5V-65;2000\r;Totale", "utf-16-le"),
    ],
)
def test_text_as_people_save_it(text, encoding):
    assert read_amounts(text, encoding) == [1234.5, 2000]


@pytest.mark.parametrize(
    "dates",
    [
        ("2026-02-01", "2026-12-31"),
        ("1.2.2026", "31.12.26"),
        ("01/02/2026", "31/12/2026"),
        ("2/1/2026", "12/31/2026 00:00"),
        ("Feb 1, 2026", "31 décembre 2026"),
    ],
)
def test_dates_are_judged_together(dates):
    [row] = read_prices("code;price;valid_from;valid_to\nFR-5V-50;1;{};{}".format(*dates)).rows
    assert (row.valid_from, row.valid_to) == (datetime.date(2026, 2, 1), datetime.date(2026, 12, 31))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("code;price\nFR-5V-50;1.234", "list.csv: line 2: price: '1.234' is ambiguous"),
        ("code;price;valid_to\nFR-5V-50;1;01/02/2026", "line 2: valid_to: .*ambiguous"),
        ("code,price\nFR-5V-50,12,50", "line 2: has more cells than the header"),
        ('code,price\nFR-5V-50,"1\nA,2\nB,3\nC,4', "line 2: a quotation mark"),
        ("code,price,price\nA,1,2", "both 'B' and 'C' could be the price"),
        ("code,price,discont\nA,1,2", "did you mean 'discount'"),
        ("thing,cost\nA,1", "no header with 'code' and 'price'"),
        ("PK\x03\x04 half a workbook", "is damaged"),
        ("\x89PNG\x00\x00" + "x" * 99, "not a text file"),
        ("<html><table><tr><td>code\x00</td></tr></table></html>", "list.csv: is not a text file"),
    ],
)
def test_what_is_ambiguous_or_broken_says_so(text, message):
    with pytest.raises(InputError, match=message):
        read_prices(text)


def test_a_heading_gives_its_unit_to_the_cells():
    table = read_table(Source("t", b"Code;Stroke [in];Menge\nA;1,5;2\nB;300 mm;1"), LAYOUT)
    assert [table.text_with_unit("stroke", row.cells["stroke"]) for row in table.rows] == ["1.5 in", "300 mm"]


def test_a_workbooks_formats_tell_per_cent_and_currency():
    def add_formatted_cells(book, sheet):
        sheet.write(1, 1, 200, book.add_format({"num_format": "#,##0.00 [$€-407]"}))
        sheet.write(1, 2, 0.15, book.add_format({"num_format": 9}))

    price_list = read_prices(
        xlsx([["code", "price", "discount [%]"], ["FR-5V-50"], ["FR-5V-65", 200, 0.5]], add_formatted_cells)
    )
    assert ([row.unit_price(0) for row in price_list.rows], price_list.currency) == ([170, 199], "EUR")
    in_ods = ods([["code", "price", "discount"], ["FR-5V-50", 200, 0.15]], percent=0.15)
    assert read_prices(in_ods).rows[0].unit_price(0) == 170


def test_an_xls_shows_its_formats_and_errors():
    import xlwt

    book = xlwt.Workbook()
    file = io.BytesIO()
    sheet = book.add_sheet("S")
    for column, heading in enumerate(["code", "price"]):
        sheet.write(0, column, heading)
    sheet.write(1, 0, "FR-5V-50")
    sheet.write(1, 1, 200, xlwt.easyxf(num_format_str="[$£-809]#,##0.00"))
    book.save(file)
    assert read_prices(file.getvalue()).currency == "GBP"
    sheet.write(2, 0, "FR-5V-65")
    sheet.row(2).set_cell_error(1, "#REF!")
    file = io.BytesIO()
    book.save(file)
    with pytest.raises(InputError, match="cell B3: shows the error #REF!"):
        read_prices(file.getvalue())


def test_one_stray_byte_spoils_no_unit():
    table = read_table(Source("t", "code,stroke [µm],größe\nA,5,".encode() + b"\xe9"), LAYOUT)
    assert (table.units["stroke"], table.rows[0].others) == ("µm", ("é",))


@pytest.mark.parametrize(
    "heading", ["Prix unitaire HT", "E-Preis", "Precio ud.", "Цена без НДС", "Цена, евро", "Preis 2026"]
)
def test_headings_with_qualifiers(heading):
    assert read_amounts(f"Cod. articolo;{heading};Total price\nFR-5V-50;12,50;25") == [12.5]


def test_units_may_stand_in_a_row_under_the_header():
    table = read_table(Source("t", b"code,stroke\n,[in]\nA,36"), LAYOUT)
    assert [table.text_with_unit("stroke", row.cells["stroke"]) for row in table.rows] == ["36 in"]


def test_a_hundred_thousand_prices():
    price_list = read_prices("code,price\n" + "".join(f"P{number},{number}.25\n" for number in range(100_000)))
    assert price_list.rows[99_999].price == Decimal("99999.25")


def test_a_tiny_workbook_that_spreads_over_the_whole_sheet_is_refused():
    with pytest.raises(InputError, match="limit of 10000000 cells"):
        read_prices(xlsx(ROWS, lambda _, sheet: sheet.write(1_048_575, 16_383, "x")))
    with pytest.raises(InputError, match=r"limit|can be read"):
        read_prices(ods([["x"] * 200], repeated=1_000_000_000))


def test_a_workbook_that_unpacks_to_too_much_is_refused():
    content = bytearray(xlsx(ROWS))
    # The unpacked size is 24 bytes into a member's entry in the ZIP file's central directory.
    size_offset = content.index(b"PK\x01\x02") + 24
    struct.pack_into("<I", content, size_offset, 2_000_000_000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_prices(bytes(content))


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_text_that_looks_like_a_formula_stays_text(tmp_path, name):
    texts = ["=1+1", "{=SUM(A1)}", "@cmd", "-2+3"]
    save_sheets(tmp_path / name, {"s": [["code"], *([text] for text in texts)]})
    assert [row.cells["code"] for row in read_table(Source.from_file(tmp_path / name), LAYOUT).rows] == texts
    if name.endswith("csv"):
        assert "\n'=1+1" in (tmp_path / name).read_text()
    else:
        assert b"<f" not in zipfile.ZipFile(tmp_path / name).read("xl/worksheets/sheet1.xml")


def test_a_failed_write_leaves_the_earlier_file_whole(write):
    path = write("report.pdf", "earlier")
    with pytest.raises(InputError, match="cannot be written: no space"), replace_atomically(path) as file:
        file.write(b"half")
        raise OSError(28, "No space left on device")
    assert (path.read_text(), list(path.parent.iterdir())) == ("earlier", [path])
