"""A quote's total confirms its reading, and a line that has lost its price or quantity stops the verdict."""

import json
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest

from selector import InputError
from selector.documents.quotes.corrections import Correction
from selector.documents.quotes.reading import read_quote
from selector.files.grids import Source
from selector.quoting.validation import Validation
from tests.documents.printed_quotes import make_printed_quote
from tests.documents.support import (
    AXIS,
    CLAMP,
    KIT,
    LIFT,
    PRICE_LIST,
    SAMPLES,
    list_errors,
    list_ordered_lines,
    validate_content,
)
from tests.support import run

HEADER = "Code;Qty;Price;Amount\n"
LINES = f"{HEADER}{AXIS};1;1252,50;1252,50\n{KIT};1;189,00;189,00\n{CLAMP};4;15,00;60,00\n"
INDEPENDENT_QUOTES = Path(__file__).with_name("fresh_quotes")
EXPECTED_READINGS = json.loads((INDEPENDENT_QUOTES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("name", "kit_price", "clamps", "total"),
    [
        ("prices_on_last_line.pdf", "229.00", 4, "1541.50"),
        ("page_break_in_position.pdf", "189.00", 4, "1501.50"),
        ("optional_clamps.pdf", "189.00", 2, "1471.50"),
        ("reply_above_enquiry.txt", "229.00", 4, None),
        ("alternative_position.pdf", "229.00", 4, "1586.50"),
        ("two_pages.pdf", "229.00", 4, "1541.50"),
        ("outlook_table.eml", "229.00", 4, "1541.50"),
        ("word_letter.docx", "229.00", 4, "1541.50"),
        ("ubl_quotation.xml", "229.00", 4, "1541.50"),
        ("invoice_layout.pdf", "229.00", 4, "1541.50"),
        ("surcharge.pdf", "207.90", 4, "1520.40"),
    ],
)
def test_quotes_of_each_kind_are_read_with_their_totals(name, kit_price, clamps, total):
    result = run(
        "validate", SAMPLES / f"quote_{name}", "--application", LIFT, "--prices", PRICE_LIST, "--format", "json"
    )
    assert list_ordered_lines(result) == [(AXIS, 1, "1252.50"), (KIT, 1, kit_price), (CLAMP, clamps, "15.00")]
    assert list_errors(result) == ([] if kit_price == "189.00" else [(KIT, "price")])
    assert (result.json["proof"] or {}).get("total") == total
    assert ("and its item has 2" in str(result.json["findings"])) == (clamps == 2)


def test_the_output_shows_the_total_check_and_each_line_as_read():
    output = run("validate", SAMPLES / "quote_alternative_position.pdf", "--prices", PRICE_LIST).words
    assert "The 4 lines add up to the stated 1586.50 EUR." in output
    assert "not ordered 1 x 5ES080BS10P0750AS1, 1755.00" in output
    assert f"4 x {CLAMP}, 15.00" in output


@pytest.mark.parametrize(
    ("closing_rows", "prices", "expected_text"),
    [
        ("Total;;;1501,50", (1252.5, 189, 15), "The 3 lines add up to the stated 1501.50."),
        ("Freight;;;45,00\nVAT 19 %;;;293,84\nTotal;;;1840,34", (1252.5, 189, 15), "With freight, discounts and tax"),
        ("Total incl. 19 % VAT;;;1786,79", (1252.5, 189, 15), "stated 1786.79"),
        ("Subtotal;;;1501,50\nDiscount 10 %;;;-150,15\nTotal;;;1351,35", (1127.25, 170.1, 13.5), "add up"),
        ("Total;;;1501,50\n2 % Skonto;;;-30,03", (1252.5, 189, 15), "add up"),
        ("Total weight;;;12,50", (1252.5, 189, 15), "has no total to confirm"),
        ("", (1252.5, 189, 15), "has no total to confirm"),
    ],
)
def test_totals_and_discounts_under_the_lines_are_accounted_for(write, closing_rows, prices, expected_text):
    result = validate_content(write, LINES + closing_rows)
    assert [float(price) for *_, price in list_ordered_lines(result)] == list(prices)
    assert expected_text in result.json["notes"][0]


@pytest.mark.parametrize(
    "closing_rows",
    [
        "Total;;;1690,50",
        "Net total;;;1690,50\nVAT 19 %;;;285,29\nTotal;;;1786,79",
        "Subtotal;;;1501,50\nTotal;;;1690,50",
    ],
)
@pytest.mark.parametrize("prices", [("--prices", PRICE_LIST), ()])
def test_a_total_that_the_lines_do_not_make_gives_no_verdict(write, closing_rows, prices):
    result = run("validate", write("quote.csv", LINES + closing_rows), *prices)
    assert result.status == 2
    assert "1501.50" in result.err
    assert "1690.50" in result.err
    assert f"4 x {CLAMP}, 15.00" in result.err


@pytest.mark.parametrize(
    ("row", "status_with_list", "status_without_list"),
    [(f"{KIT};1;;", 2, 0), (f"{KIT};1;on request;", 0, 0), (f"{KIT};;189,00;", 2, 2), (f"{KIT};;189,00;189,00", 0, 0)],
)
def test_a_missing_price_or_quantity_stops_the_verdict_where_it_matters(
    write, row, status_with_list, status_without_list
):
    quote = write("quote.csv", f"{HEADER}{AXIS};1;1252,50;1252,50\n{row}")
    assert run("validate", quote, "--prices", PRICE_LIST).status == status_with_list
    assert run("validate", quote).status == status_without_list


@pytest.mark.parametrize(("text", "total"), [("Alternative: size 80", ""), ("Size 80", "Total;;;1501,50")])
def test_what_is_not_ordered_gets_warnings_and_is_no_part_of_the_assembly(write, text, total):
    quote = LINES.replace("Amount", "Amount;Description") + f"AM-5E-80-0750;1;999,00;999,00;{text}\n{total}"
    result = validate_content(write, quote)
    assert [(finding["severity"], finding["rule"]) for finding in result.json["findings"]] == [("warning", "price")]
    assert result.json["lines"][3]["status"] == "not ordered"
    assert result.json["items"][0]["lines"] == [2, 3, 4]


def test_a_line_called_optional_that_is_in_the_total_is_ordered(write):
    quote = f"Code;Description;Qty;Price;Amount\n{AXIS};Axis;1;1252,50;1252,50\n"
    quote += f"{KIT};Optional kit;1;229,00;229,00\n;Total;;;1481,50"
    assert list_errors(validate_content(write, quote)) == [(KIT, "price")]


def test_a_forwarded_quote_is_read_under_its_covering_note(write):
    text = f"Is {KIT} the right kit?\n\n-----Original Message-----\n2 x {KIT}, 229.00 EUR each"
    assert list_ordered_lines(validate_content(write, text, name="quote.txt")) == [(KIT, 2, "229.00")]


def read_pdf_or_none(catalogue, content):
    """Return the quote in a PDF, or None if it is refused or has prices that could not be read."""
    try:
        quote = read_quote(Source("quote.pdf", content), catalogue)
    except InputError:
        return None
    return None if quote.unread_amounts else quote


@pytest.mark.parametrize("first_seed", [0, 30])
def test_printed_quotes_are_read_or_refused_and_never_misread(setup, first_seed):
    was_read = Counter()
    for seed in range(first_seed, first_seed + 30):
        printed = make_printed_quote(seed)
        if quote := read_pdf_or_none(setup.catalogue, printed.content):
            ordered = [line for line in quote.lines if line.is_ours and line.is_ordered]
            assert [(line.code, line.quantity, f"{line.price:.2f}") for line in ordered] == printed.lines, seed
            assert bool(quote.proof) == printed.has_total, seed
        was_read[bool(quote)] += 1
    assert was_read[True] >= 0.95 * was_read.total()


def test_a_printed_total_that_is_wrong_is_found(setup):
    quotes = [make_printed_quote(seed, total_error=7) for seed in range(8)]
    with_wrong_total = [quote for quote in quotes if quote.has_total]
    assert len(with_wrong_total) >= 4
    for quote in with_wrong_total:
        assert read_pdf_or_none(setup.catalogue, quote.content) is None


@pytest.mark.parametrize("name", EXPECTED_READINGS)
def test_quotes_made_without_sight_of_the_reader(setup, name):
    quote = read_quote(Source.from_file(INDEPENDENT_QUOTES / name), setup.catalogue)
    expected = EXPECTED_READINGS[name]
    our_lines = [line for line in quote.lines if line.is_ours]
    ordered = [line for line in our_lines if line.is_ordered]
    assert [[line.code, line.quantity] for line in ordered] == [[code, count] for code, count, _ in expected["lines"]]
    assert [line.code for line in our_lines if not line.is_ordered] == expected["not_ordered"]
    assert quote.unread_amounts == ()
    assert bool(quote.proof) == bool(expected["total"])
    if name == "it_mail_elenco.eml":  # A discount that only a sentence gives is reported, and not taken off.
        assert any("was not applied to any price" in remark for remark in quote.remarks)
    else:
        prices = [price and pytest.approx(Decimal(price), abs=Decimal("0.01")) for *_, price in expected["lines"]]
        assert [line.price for line in ordered] == prices


def test_corrections_are_applied_and_a_total_that_still_differs_is_reported(setup):
    source = Source("quote.csv", f"{LINES}Total;;;1690,50".encode())
    corrections = [Correction(AXIS, "1", "1252.50"), Correction(""), Correction(CLAMP, "4", "15,00")]
    validation = Validation(setup, read_quote(source, setup.catalogue, corrections=corrections))
    messages = [finding.message for finding in validation.findings]
    assert [line.code for line in validation.lines][:2] == [AXIS, CLAMP]
    assert "add up to 1312.50, and the stated total is 1690.50" in str(messages)
    assert any("as you have corrected" in note for note in validation.notes)


@pytest.mark.parametrize("total", ["1501,48", "1501,52"])
def test_a_total_may_be_off_by_rounding(setup, total):
    assert read_quote(Source("q.csv", f"{LINES}Total;;;{total}".encode()), setup.catalogue).proof.holds


@pytest.mark.parametrize("total", ["1501,45", "1501,55", "1502,50", "1499,60"])
def test_a_total_that_is_off_by_more_than_rounding_gives_no_verdict(setup, total):
    # Three lines and their total, each rounded to the cent, cannot be five cents apart.
    with pytest.raises(InputError, match=r"add up to 1501\.50, and the stated total is"):
        read_quote(Source("q.csv", f"{LINES}Total;;;{total}".encode()), setup.catalogue)
