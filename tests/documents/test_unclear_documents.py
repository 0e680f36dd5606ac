"""Whatever cannot be read with certainty stops the verdict, and the user can settle it by naming columns."""

import io

import pypdf
import pytest

import selector
from selector.rendering.pdf import to_pdf
from tests.documents.support import (
    AXIS,
    CLAMP,
    KIT,
    PRICE_LIST,
    QUOTE_WITH_UNKNOWN_COLUMN,
    SAMPLES,
    list_catalogue_lines,
    list_errors,
    validate_content,
)
from tests.files.test_tables import xlsx
from tests.support import run


@pytest.mark.parametrize(
    ("text", "expected_text"),
    [
        (QUOTE_WITH_UNKNOWN_COLUMN, '--column "Zorp=price"'),
        (f"Code;Qty;Price;Amount\n{KIT};2;189,00;578,00", "cell D2: 2 × 189.00, less any discount, is not 578.00"),
        (f"Code;Qty;Price\n{KIT};2;ask Sales", "cell C2"),
        (f"Code;Qty;Price;Zorp\n{KIT};2;189,00;10", "Zorp"),
        (f"Code;Qty;Price incl. VAT\n{KIT};1;189,00", "includes tax"),
        (f"Code;Qty;Price\n{KIT};2;60,00\n{AXIS};1;100,00\nTotal;;160,00", "is summed"),
        (f"Code;Qty;Price;Text\n{AXIS};1;1252,50;with {KIT}", f"'{KIT}' appears here"),
        (f"Code;Qty;Price\n{AXIS};1;1252,50\nWe add {KIT} at 289.00 EUR", "line 3"),
        (f"Code;Text;Price\nM1;Motor for {AXIS};400,00\n{KIT};Kit;189,00", f"'{AXIS}' appears here"),
        (f"We offer 4 x {KIT} for EUR 189.00.", "price of one piece is not clear"),
        (f"We offer {AXIS} and {KIT}.\nTogether that is 1900.00 EUR.", "1900.00"),
    ],
)
def test_an_unclear_quote_gets_no_verdict(write, text, expected_text):
    result = validate_content(write, text)
    assert result.status == 2, result.err or result.out[:900]
    assert expected_text in result.err, result.err or result.out[:900]


def test_without_a_price_list_unread_amounts_are_only_noted(write):
    result = run("validate", write("quote.csv", QUOTE_WITH_UNKNOWN_COLUMN))
    assert result.status == 0
    assert "Zorp" in result.words
    assert "'Qty' as Quantity" in result.words


@pytest.mark.parametrize(("choice", "price"), [("zorp=price", "289.00"), ("C=Amount", "144.50"), ("Zorp=ignore", None)])
def test_the_user_says_what_a_column_is(write, choice, price):
    result = validate_content(write, QUOTE_WITH_UNKNOWN_COLUMN, "--column", choice)
    [reading] = result.json["reading"]
    assert list_catalogue_lines(result)[1] == (KIT, 2, price)
    assert reading["columns"][2]["by"] == "user"


@pytest.mark.parametrize(
    ("choice", "expected_text"),
    [("Zorb=price", "did you mean 'Zorp'"), ("Zorp=prize", "'price'"), ("Zorp", "HEADING=")],
)
def test_a_choice_that_fits_nothing_is_refused(write, choice, expected_text):
    result = validate_content(write, QUOTE_WITH_UNKNOWN_COLUMN, "--column", choice)
    assert result.status == 2, result.err
    assert expected_text in result.err, result.err


def test_a_choice_reaches_a_price_list_too(write, sqlite):
    price_list = write("list.csv", f"Code;Zorp\n{KIT};150,00")
    assert '--column "Zorp=price"' in run("prices", "import", price_list, "--database", sqlite).err
    assert (
        "'Zorp' as price" in run("prices", "import", price_list, "--database", sqlite, "--column", "Zorp=price").words
    )
    assert selector.validate([KIT], prices=price_list, columns={"Zorp": "price"}).lines[0].list_price == "150.00"


@pytest.mark.parametrize(
    "rows", [f"Code;Price\n{KIT};189\nBGS-5E-M5 / BGS-5E-M6;15", f"Code;Price\n{KIT};189\nThe {AXIS} costs 1252.50 EUR"]
)
def test_a_price_list_with_an_unread_row_is_refused(write, rows):
    result = run("validate", KIT, "--prices", write("list.csv", rows))
    assert result.status == 2
    assert "line 3" in result.err


def test_a_surcharge_under_the_lines_counts(write):
    text = f"Code;Qty;Price;Amount\n{AXIS};1;1200,00;1200,00\n{KIT};2;150,00;300,00\nSurcharge 10 %;;;150,00"
    assert list_errors(validate_content(write, text)) == [(AXIS, "price")]


def test_findings_stay_on_their_sheets(write):
    def add_more_sheets(book, _):
        sheet = book.add_worksheet("Slide")
        for number, row in enumerate([["Code", "Price"], [AXIS, 1252.5], [KIT, 289]]):
            sheet.write_row(number, 0, row)
        book.add_worksheet("Old").hide()

    result = validate_content(
        write, xlsx([["Code", "Price"], [AXIS, 1252.5], [KIT, 189]], add_more_sheets), name="quote.xlsx"
    )
    lines_in_error = [(line["sheet"], line["line"]) for line in result.json["lines"] if line["status"] == "error"]
    assert lines_in_error == [("Slide", 3)]
    assert [item["item"] for item in result.json["items"]] == ["Sheet1", "Slide"]
    assert "'Old'" in str(result.json["notes"])


def make_encrypted_pdf():
    writer = pypdf.PdfWriter(clone_from=SAMPLES / "q55_quote.pdf")
    file = io.BytesIO()
    writer.encrypt("secret")
    writer.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make_content", "expected_text"),
    [
        (make_encrypted_pdf, "password"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (lambda: to_pdf("<div style='height: 9cm; background: grey'></div>"), "scan"),
        (lambda: to_pdf("<p style='break-after: page'>x</p>" * 102), "limit of 100 pages"),
        (lambda: (SAMPLES / "q55_quote.pdf").read_bytes()[:900], "damaged"),
        (lambda: b"<?xml version='1.0'?><order/>", "is XML"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(write, make_content, expected_text):
    result = validate_content(write, make_content(), name="quote.pdf")
    assert result.status == 2, result.err
    assert expected_text in result.err, result.err


def test_a_missing_pdf_is_a_missing_file():
    assert "cannot be read" in run("validate", "nothere.pdf").err


def test_two_wrong_codes_typed_side_by_side_stay_two():
    result = run("validate", "5ES065BS10P0750", "AS1", "AM-5E-65", "BGS-5E-M5", "x", "4", "--format", "json")
    assert [(line["code"], line["quantity"]) for line in result.json["lines"]] == [
        (AXIS, None),
        ("AM-5E-65", None),
        ("BGS-5E-M5", 4),
    ]


@pytest.mark.parametrize(
    ("discount", "cells", "expected_text"),
    [
        ("", "1;189,00;0,00", "cell D3: 1 × 189.00, less any discount, is not 0.00"),
        ("", "1;0,00;189,00", "cell D3: 1 × 0.00, less any discount, is not 189.00"),
        ("", ";189,00;378,00", f"line 3: '{KIT}' has no quantity"),
        ("10 %", "1;189,00;0,00", "cell D3: 1 × 189.00, less any discount, is not 0.00"),
    ],
)
def test_a_line_with_a_zero_or_a_gap_must_still_add_up(write, discount, cells, expected_text):
    text = f"Code;Qty;Price;Amount;Discount\n{CLAMP};4;15,00;60,00;\n{KIT};{cells};{discount}"
    result = validate_content(write, text)
    assert result.status == 2, result.err
    assert expected_text in result.err


def test_a_line_with_a_full_discount_is_free_of_charge(write):
    text = f"Code;Qty;Price;Discount;Amount\n{CLAMP};4;15,00;;60,00\n{KIT};1;189,00;100 %;0,00"
    assert list_catalogue_lines(validate_content(write, text)) == [(CLAMP, 4, "15.00"), (KIT, 1, "0.00")]


@pytest.mark.parametrize("heading", ["Price per 0 mm", "Price / 00 m"])
def test_a_price_for_no_length_is_refused(write, heading):
    price_list = write("list.csv", f"Code;Price;{heading}\n5ES065BS10P****AS1;900,00;0,47")
    with pytest.raises(selector.InputError, match=f"line 2: the heading '{heading}' gives a price for a length of 0"):
        selector.validate([AXIS], prices=price_list)


@pytest.mark.parametrize(
    ("text", "expected_text"),
    [
        ("1 x {code}, {huge}.00 EUR = {huge}.00 EUR", r"line 1: '9+.*' is too large"),
        ("1 x {code}, {huge}.00 EUR", r"line 1: '9+.*' is too large"),
        ("Code;Qty;Price;Amount\n{code};1;{huge},00;{huge},00", r"cell C2: '9+.*' is too large"),
        ("Offer\n1  {code}  1 pcs  1{zeros}.00  10 %  9{zeros:.25}.00\nTotal 9{zeros:.25}.00", r"line 2: .*too large"),
    ],
)
def test_an_absurdly_large_amount_is_refused(write, text, expected_text):
    quote = write("quote.csv", text.format(code=KIT, huge="9" * 27, zeros="0" * 26))
    with pytest.raises(selector.InputError, match=expected_text):
        selector.validate(quote, prices=PRICE_LIST)
