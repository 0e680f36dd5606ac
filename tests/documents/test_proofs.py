"""A quote's total proves its reading, and a line that has lost a figure stops the verdict."""

import json
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest

from selector import InputError
from selector.documents.corrections import Correction
from selector.documents.quotes import read_quote
from selector.files.grids import Source
from selector.quoting.validation import Validation
from tests.documents.printed_quotes import printed
from tests.documents.test_accounting import LIST, validated
from tests.documents.test_documents import AXIS, FOLDER, KIT, LIFT, errors
from tests.support import run

CLAMP = "BGS-5E-M5"
HEADER = "Code;Qty;Price;Amount\n"
LINES = f"{HEADER}{AXIS};1;1252,50;1252,50\n{KIT};1;189,00;189,00\n{CLAMP};4;15,00;60,00\n"
FRESH = Path(__file__).with_name("fresh_quotes")
LABELS = json.loads((FRESH / "expected.json").read_text(encoding="utf-8"))


def ordered(ran):
    assert ran.status < 2, ran.err
    lines = (each for each in ran.json["lines"] if each["list_price"] and each["status"] != "not ordered")
    return [(each["code"], each["quantity"], each["price"]) for each in lines]


@pytest.mark.parametrize(
    ("name", "kit", "clamps", "total"),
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
def test_quotes_of_each_kind(name, kit, clamps, total):
    ran = run("validate", FOLDER / f"quote_{name}", "--application", LIFT, "--prices", LIST, "--format", "json")
    assert ordered(ran) == [(AXIS, 1, "1252.50"), (KIT, 1, kit), (CLAMP, clamps, "15.00")]
    assert errors(ran) == ([] if kit == "189.00" else [(KIT, "price")])
    assert (ran.json["proof"] or {}).get("total") == total
    assert ("and its item has 2" in str(ran.json["findings"])) == (clamps == 2)


def test_the_answer_tells_the_proof_and_each_line_as_read():
    said = run("validate", FOLDER / "quote_alternative_position.pdf", "--prices", LIST).words
    assert "The 4 lines add up to the stated 1586.50 EUR." in said
    assert ("not ordered 1 x 5ES080BS10P0750AS1, 1755.00" in said, f"4 x {CLAMP}, 15.00" in said) == (True, True)


@pytest.mark.parametrize(
    ("closing", "prices", "said"),
    [
        ("Total;;;1501,50", (1252.5, 189, 15), "The 3 lines add up to the stated 1501.50."),
        ("Freight;;;45,00\nVAT 19 %;;;293,84\nTotal;;;1840,34", (1252.5, 189, 15), "With freight, discounts and tax"),
        ("Total incl. 19 % VAT;;;1786,79", (1252.5, 189, 15), "stated 1786.79"),
        ("Subtotal;;;1501,50\nDiscount 10 %;;;-150,15\nTotal;;;1351,35", (1127.25, 170.1, 13.5), "add up"),
        ("Total;;;1501,50\n2 % Skonto;;;-30,03", (1252.5, 189, 15), "add up"),
        ("Total weight;;;12,50", (1252.5, 189, 15), "Nothing confirms the reading"),
        ("", (1252.5, 189, 15), "Nothing confirms the reading"),
    ],
)
def test_what_stands_under_the_lines(write, closing, prices, said):
    ran = validated(write, LINES + closing)
    assert ([float(price) for *_, price in ordered(ran)], said in ran.json["notes"][0]) == (list(prices), True)


@pytest.mark.parametrize(
    "closing",
    [
        "Total;;;1690,50",
        "Net total;;;1690,50\nVAT 19 %;;;285,29\nTotal;;;1786,79",
        "Subtotal;;;1501,50\nTotal;;;1690,50",
    ],
)
@pytest.mark.parametrize("prices", [("--prices", LIST), ()])
def test_a_total_that_the_lines_do_not_make_gives_no_verdict(write, closing, prices):
    ran = run("validate", write("quote.csv", LINES + closing), *prices)
    assert (ran.status, "1501.50" in ran.err, "1690.50" in ran.err, f"4 x {CLAMP}, 15.00" in ran.err) == (
        2,
        True,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("row", "with_list", "without"),
    [(f"{KIT};1;;", 2, 0), (f"{KIT};1;on request;", 0, 0), (f"{KIT};;189,00;", 2, 2), (f"{KIT};;189,00;189,00", 0, 0)],
)
def test_a_line_that_has_lost_a_figure(write, row, with_list, without):
    quote = write("quote.csv", f"{HEADER}{AXIS};1;1252,50;1252,50\n{row}")
    assert (run("validate", quote, "--prices", LIST).status, run("validate", quote).status) == (with_list, without)


@pytest.mark.parametrize(("text", "total"), [("Alternative: size 80", ""), ("Size 80", "Total;;;1501,50")])
def test_what_is_not_ordered_gets_warnings_and_is_no_part_of_the_assembly(write, text, total):
    quote = LINES.replace("Amount", "Amount;Description") + f"AM-5E-80-0750;1;999,00;999,00;{text}\n{total}"
    ran = validated(write, quote)
    assert [(each["severity"], each["rule"]) for each in ran.json["findings"]] == [("warning", "price")]
    assert (ran.json["lines"][3]["status"], ran.json["items"][0]["lines"]) == ("not ordered", [2, 3, 4])


def test_a_line_called_optional_that_is_in_the_total_is_ordered(write):
    quote = f"Code;Description;Qty;Price;Amount\n{AXIS};Axis;1;1252,50;1252,50\n"
    quote += f"{KIT};Optional kit;1;229,00;229,00\n;Total;;;1481,50"
    assert errors(validated(write, quote)) == [(KIT, "price")]


def test_a_forwarded_quote_is_read_under_its_covering_note(write):
    text = f"Is {KIT} the right kit?\n\n-----Original Message-----\n2 x {KIT}, 229.00 EUR each"
    assert ordered(validated(write, text, name="quote.txt")) == [(KIT, 2, "229.00")]


def reading(catalogue, content, name="quote.pdf"):
    try:
        quote = read_quote(Source(name, content), catalogue)
    except InputError:
        return None
    return None if quote.unread_amounts else quote


@pytest.mark.parametrize("first", [0, 30])
def test_printed_quotes_are_read_or_refused_and_never_misread(setup, first):
    outcomes = Counter()
    for seed in range(first, first + 30):
        content, lines, has_total = printed(seed)
        if quote := reading(setup.catalogue, content):
            found = [
                (each.code, each.quantity, f"{each.price:.2f}")
                for each in quote.lines
                if each.is_ours and each.is_ordered
            ]
            assert (found, bool(quote.proof)) == (lines, has_total), seed
        outcomes[bool(quote)] += 1
    assert outcomes[True] >= 0.95 * outcomes.total()


def test_a_printed_total_that_is_wrong_is_found(setup):
    wrong = [each for each in (printed(seed, error=7) for seed in range(8)) if each.has_total]
    assert [reading(setup.catalogue, each.content) for each in wrong] == [None] * max(len(wrong), 4)


@pytest.mark.parametrize("name", LABELS)
def test_quotes_made_without_sight_of_the_reader(setup, name):
    quote, label = read_quote(Source.from_file(FRESH / name), setup.catalogue), LABELS[name]
    ours = [each for each in quote.lines if each.is_ours]
    assert [[each.code, each.quantity] for each in ours if each.is_ordered] == [each[:2] for each in label["lines"]]
    assert [each.code for each in ours if not each.is_ordered] == label["not_ordered"]
    assert (quote.unread_amounts, bool(quote.proof)) == ((), bool(label["total"]))
    if name == "it_mail_elenco.eml":  # a discount that only a sentence gives is told, and not taken off
        assert any("is in no price" in each for each in quote.remarks)
    else:
        wanted = [price and pytest.approx(Decimal(price), abs=Decimal("0.01")) for *_, price in label["lines"]]
        assert [each.price for each in ours if each.is_ordered] == wanted


def test_corrections_stand_and_what_they_leave_open_is_told(setup):
    text = f"{LINES}Total;;;1690,50"
    typed = [Correction(AXIS, "1", "1252.50"), Correction(""), Correction(CLAMP, "4", "15,00")]
    found = Validation(setup, read_quote(Source("quote.csv", text.encode()), setup.catalogue, corrections=typed))
    assert [line.code for line in found.lines][:2] == [AXIS, CLAMP]
    assert "add up to 1312.50, and the stated total is 1690.50" in str([each.message for each in found.findings])
    assert any("as you have corrected" in each for each in found.notes)


@pytest.mark.parametrize("total", ["1501,48", "1501,52"])
def test_a_total_may_be_off_by_rounding(setup, total):
    assert read_quote(Source("q.csv", f"{LINES}Total;;;{total}".encode()), setup.catalogue).proof.holds


@pytest.mark.parametrize("total", ["1501,45", "1501,55", "1502,50", "1499,60"])
def test_a_total_that_is_off_by_more_than_rounding_gives_no_verdict(setup, total):
    # Three lines and their total, each rounded to the cent, cannot be five cents apart.
    with pytest.raises(InputError, match=r"add up to 1501\.50, and the stated total is"):
        read_quote(Source("q.csv", f"{LINES}Total;;;{total}".encode()), setup.catalogue)
