"""The headline says when a quoted price could not be compared, and why."""

import re
from base64 import b64encode

import pytest
from fastapi.testclient import TestClient

from selector.web.server import create_app
from selector.web.settings import Settings
from tests.support import run

QUOTE = "code,quantity,price\n5VS065TBL0750AS1,1,2000.00\nFR-5V-65,1,175.00\n"
HEADER = "code,price,min_quantity,valid_from,valid_to,currency\n"
AXIS_ROW = "5VS065TBL0750AS1,2000,,,,EUR\n"
EXPIRED = HEADER + "5VS065TBL0750AS1,1,,,2001-12-31,EUR\nFR-5V-65,1,,,2001-12-31,EUR\n"


def headline(ran):
    """Return a command's output up to its first note, which begins with a dash, or up to the heading "Lines"."""
    return re.split(r" - | Lines ", ran.words)[0]


@pytest.mark.parametrize(
    ("prices", "explanation", "reasons"),
    [
        (EXPIRED, r"the price in the list 'list' expired on .*2001.*", ["expired"] * 2),
        (f"{HEADER}{AXIS_ROW}FR-5V-65,1,,2099-01-01,,EUR", r"1 of 2: .* not valid until .*2099.*", ["not_yet_valid"]),
        (HEADER + AXIS_ROW, "1 of 2: not in the list 'list'", ["not_in_list"]),
        (f"{HEADER}{AXIS_ROW}FR-5V-65,1,5,,,EUR", "1 of 2: .* only from a quantity of 5", ["below_min_quantity"]),
        (None, "no price list is in use", ["no_list"] * 2),
    ],
)
def test_a_valid_quote_says_why_prices_were_not_compared(write, prices, explanation, reasons):
    arguments = ["validate", write("quote.csv", QUOTE)]
    if prices:
        arguments += ["--prices", write("list.csv", prices)]
    ran = run(*arguments)
    answer = run(*arguments, "--format", "json").json
    assert ran.status == 0
    assert re.fullmatch(rf"Valid: .*load not checked, prices not checked \({explanation}\)", headline(ran))
    assert (answer["valid"], answer["prices_checked"]) == (True, False)
    assert [line["reason"] for line in answer["prices_not_compared"]] == reasons


@pytest.mark.parametrize(
    ("line", "explanation"),
    [("FR-5V-65,1,175.00 USD", "(the currencies differ)"), ("FR-5V-66,1,175.00", "(1 of 2: the code cannot be")],
)
def test_an_invalid_quote_says_why_prices_were_not_compared(write, line, explanation):
    quote = write("quote.csv", QUOTE.replace("FR-5V-65,1,175.00", line))
    ran = run("validate", quote, "--prices", write("list.csv", HEADER + AXIS_ROW))
    assert (ran.status, f"prices not checked {explanation}" in headline(ran)) == (1, True)


def test_nothing_is_said_if_all_were_compared_or_none_was_quoted(write):
    prices = write("list.csv", f"{HEADER}{AXIS_ROW}FR-5V-65,175,,,,EUR\nFR-5V-50,1,,,2001-12-31,EUR")
    arguments = ["validate", write("quote.csv", QUOTE), "--prices", prices]
    assert headline(run(*arguments)) == headline(run("validate", "5VS065TBL0750AS1", "FR-5V-65"))
    answer = run(*arguments, "--format", "json").json
    assert (answer["prices_checked"], answer["prices_not_compared"]) == (True, [])


def test_the_report_and_the_page_say_why_prices_were_not_compared(write, tmp_path):
    report = tmp_path / "report.html"
    run("validate", write("quote.csv", QUOTE), "--prices", write("list.csv", EXPIRED), "--report", report)
    verdict = r'verdict open">.*?"headline">Valid, with unchecked prices</div>\s*<div>[^<]*expired on'
    assert re.search(verdict, report.read_text(encoding="utf-8"), re.DOTALL)
    with TestClient(create_app(Settings()), base_url="http://localhost") as client:
        page = client.post("/quote", data={"quote": QUOTE, "price_base64": b64encode(EXPIRED.encode()).decode()})
    assert re.search(r"<h2>Valid <span[^<]*prices not checked \([^<]*expired on", page.text)
